// What an analysis is given, and what it gives back.

import type { Backend } from '../backends/backend.ts';
import type { Grid } from '../base/grid.ts';
import { LaneSet } from '../base/lane-set.ts';
import type { Discretisation } from '../model/discretisation.ts';
import type { Model } from '../model/model.ts';
import type { Call } from '../study/calls.ts';
import { isAnalysisCall } from '../study/calls.ts';
import { nodesOf } from '../study/evaluate.ts';
import type { Expression } from '../study/expression.ts';
import type { SeriesSpec } from '../study/spec.ts';
import type { Solution } from './solved.ts';

/** What is wrong with each case, by lane. */
export class Verdicts {
  readonly failures = new Map<number, string>();
  readonly warnings = new Map<number, string>();
  /** Lanes whose kernel results came from the GPU, and lanes for which some had to be replaced. */
  readonly fromGpu = new LaneSet();
  readonly backToCpu = new LaneSet();
  /** Lanes that must be solved again with these `Discretisation.splits`; their results so far are void. */
  readonly splits = new Map<number, readonly number[]>();

  fail(lane: number, message: string): void {
    if (!this.failures.has(lane)) this.failures.set(lane, message);
  }

  warn(lane: number, message: string): void {
    const earlier = this.warnings.get(lane);
    if (!earlier?.includes(message)) this.warnings.set(lane, earlier ? `${earlier} ${message}` : message);
  }

  /** For a lane that is to be solved again. */
  forget(lane: number): void {
    for (const record of [this.failures, this.warnings, this.fromGpu, this.backToCpu]) record.delete(lane);
  }

  /** Takes over the verdicts of a subset of the lanes. */
  adopt(other: Verdicts, lanes: ArrayLike<number>): void {
    for (const [lane, message] of other.failures) this.fail(lanes[lane], message);
    for (const [lane, message] of other.warnings) this.warn(lanes[lane], message);
    this.fromGpu.adopt(other.fromGpu, lanes);
    this.backToCpu.adopt(other.backToCpu, lanes);
  }
}

export interface Job {
  readonly model: Model;
  readonly discretisation: Discretisation;
  readonly backend: Backend;
  readonly verdicts: Verdicts;
  /** Whether a goal or a derivative will take differences of close results, which magnify their rounding. */
  readonly isDifferenced?: boolean;
  /** All that will be asked of the result, with earlier outputs written out, so that events can be looked for. */
  readonly wanted: { readonly expressions: readonly Expression[]; readonly series: readonly SeriesSpec[] };
  /** `Analysed.reusable` from coarser solutions of the same cases, where it had so many points. */
  readonly guess?: (points: number) => Grid;
  /** An expression's value in any state. `own` gives names that only the analysis knows, such as `time` or `stable`. */
  gauge(expression: Expression, solution: Solution, own?: Readonly<Record<string, Grid>>): Grid;
}

/** Whether a GPU evaluates elements for Newton's method. It has nothing to add to a reference's digits, or to a coarser mesh's state. */
export const usesGpu = ({ backend, discretisation, model, guess }: Job): boolean =>
  backend.accelerator !== undefined && !discretisation.thorough && !guess && model.variant.analysis.type !== 'linear';

/** Below this, the rounding of double-single would show in the changes from mesh to mesh. */
const LEAST_GPU_TOLERANCE = 1e-8;

/** Whether double-single is good enough for what is asked. A reference is not: it tells results from zero at 1e-13 of their kind. */
function suitsGpu({ backend, discretisation: { thorough, tolerances } }: Job): boolean {
  const isLoose = (tolerance: number): boolean => (tolerance > 0 ? tolerance >= LEAST_GPU_TOLERANCE : !thorough);
  return backend.accelerator !== undefined && (tolerances ? tolerances.data.every(isLoose) : !thorough);
}

/** Whether a GPU follows plain paths to their ends, if the model fits a thread. */
export const followsOnGpu = (job: Job): boolean => job.model.variant.analysis.type !== 'linear' && suitsGpu(job);

/** Whether a GPU solves a linear model, if it fits a thread. It leaves more rounding than differences allow for. */
export const solvesOnGpu = (job: Job): boolean => !job.isDifferenced && suitsGpu(job);

/** A series over the path or over time. Each grid is rows × cases, and a case has the first `counts[lane]` rows. */
export interface History {
  readonly counts: ArrayLike<number>;
  /** The load factor or the time. */
  readonly position: Grid;
  /** What happens at a row, such as `limit`. */
  event?(row: number, lane: number): string;
  readonly values: readonly Grid[];
}

/** What a motion's history shows of the error in its results. A node is a call of the analysis, or a quantity of the last state. */
export interface TimeRecord {
  steps(lane: number): number;
  /** Whether a small disturbance grows. */
  isUnstable(lane: number): boolean;
  /** The largest rotation, or displacement over the length, and the largest moment, or force times the length. */
  reach(): { readonly turn: Grid; readonly moment: Grid };
  /** The largest size that what a node reads has had. */
  largest(node: Expression): Grid | undefined;
  /** The amplitude of the vibration that the scheme has damped out of it, or out of a column of a series. */
  lost(node: Expression): Grid | undefined;
  lostInRows(series: SeriesSpec, column: number): Grid;
}

export interface Analysed {
  /** The last state. */
  readonly solution: Solution;
  /**
   * A name or call that belongs to the analysis, such as `stable`, `limit(e, k)` or `omega(k)`; else undefined. It is
   * one of the nodes of `wanted`. Where it is not found it is NaN, and the case has been warned why.
   */
  value?(node: Expression): Grid | undefined;
  /** For each case, a bound on the error that the mesh leaves in any motion or force, as a share of the size of its kind. */
  readonly errorBound?: Grid;
  /** If a GPU has given the last digits: what differs once each case's state is moved by the error that may be left in it. */
  readonly perturbed?: () => Partial<Analysed>;
  /** What a finer solution of the same case may start from, for the cases whose first point is positive. */
  readonly reusable?: Grid;
  /** For a case that has started from a guess, how far its motions or its forces lie from that, by their size. Else infinite. */
  drift?(lane: number): number;
  /**
   * The least radius of a lane's path, where 1 is a gentle bend. It shrinks with the imperfection that breaks a bifurcation.
   * Nothing if the case started from a guess, and followed no path.
   */
  sharpestTurn?(lane: number): number | undefined;
  /** Where the way to a static state first met a critical point, for the lanes in which it did. */
  readonly critical?: { readonly lanes: ReadonlySet<number>; solution(): Solution };
  /** The k-th mode, at any scale. */
  mode?(k: Grid): Solution;
  /** Of one of `wanted.series`. */
  history?(series: SeriesSpec): History;
  readonly inTime?: TimeRecord;
}

/** The calls of the analysis in all outputs and series. */
export function callsOf({ wanted }: Job): Call[] {
  const columns = wanted.series.flatMap(({ values }) => values.map(({ formula }) => formula.expression));
  return [...nodesOf([...wanted.expressions, ...columns])].filter((node): node is Call => isAnalysisCall(node));
}
