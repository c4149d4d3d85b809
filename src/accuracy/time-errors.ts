// One case's results from one run in time, and their errors as runs on other meshes and steps show them.

import { answerOf, type Setup } from '../analysis/attempt.ts';
import { type Solved, stateScope } from '../analysis/outputs/scope.ts';
import type { Answer } from '../analysis/sheet.ts';
import { add, at, type Grid, mul } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { evaluate } from '../study/evaluate.ts';
import type { Expression } from '../study/expression.ts';
import { change } from './estimate.ts';
import type { Judged } from './judged.ts';
import { NUDGE, nudged } from './nudge.ts';

/** A value below this share of its own peak is measured against that share. */
const NEAR_ZERO = 1e-3;
/** Second order gives 4. From `regular` on a fall is the scheme's own, and one above `fastest` may be an accident. */
const FALL = { regular: 3, fastest: 12 };
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** An output, or a column of a series. */
export interface Result {
  readonly name: string;
  readonly values: ArrayLike<number>;
  /** The largest of its values, and the largest that it has been at any time. */
  readonly size: number;
  readonly peak: number;
  /** The size of its kind. */
  readonly kind: number;
  /** The vibration that the scheme has damped out of it. */
  readonly lost: number;
}

function largestChange(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let most = a.length === b.length ? 0 : Number.POSITIVE_INFINITY;
  for (let i = 0; i < a.length; i++) most = Math.max(most, change(a[i], b[i]));
  return most;
}

/**
 * Twice the rest of a second-order series that begins with two changes. Until they fall in that way, fast modes come at any
 * phase, and each change is but one sample of the error.
 */
function errorAfter(earlier: number, later: number, oneWay: boolean): number {
  const regular = oneWay && earlier >= FALL.regular * later;
  return regular ? Math.max((2 * later) / 3, earlier / FALL.fastest) : Math.max(2 * later, earlier / 2);
}

/** The outputs with each quantity moved, by another multiple for each so that the moves do not cancel in a difference. */
function shifted(
  { questions }: Judged,
  { analysed, known }: Solved,
  by: (node: Expression) => Grid | undefined,
): Grid[] {
  const outputs = new Map<string, Grid>();
  const scope = stateScope(analysed.solution, { ...known, outputs });
  return questions.columns.map(({ name, formula }) => {
    let count = 0;
    const value = evaluate(formula.expression, (node) => {
      const shift = by(node);
      return shift ? add(scope(node), mul(shift, 1 + ((count++ * GOLDEN) % 1))) : scope(node);
    });
    outputs.set(name, value);
    return value;
  });
}

/** Gives each lane's results. A probe serves only to be compared with others, and has its values alone. */
export function resultsOf(judged: Judged, solved: Solved, setup: Setup, answer: Answer): (lane: number) => Result[] {
  const { questions } = judged;
  const record = setup.discretisation.probe ? undefined : solved.analysed.inTime;
  const moved = record ? answerOf(questions, nudged(solved, setup)) : answer;
  const nudge = (grid: Grid | undefined): Grid | undefined => grid && mul(grid, NUDGE);
  const blurred = record ? shifted(judged, solved, record.lost) : answer.columns;
  const swollen = record ? shifted(judged, solved, (node) => nudge(record.largest(node))) : answer.columns;
  const lostInRows = judged.series.map(([k, c]) => record?.lostInRows(questions.wanted.series[k], c));
  const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
  return (lane) => [
    ...judged.columns.map(([c, name]): Result => {
      const value = at(answer.columns[c], 0, lane);
      const [kind, lost, peak] = [moved.columns, blurred, swollen].map((all) =>
        finite(Math.abs(at(all[c], 0, lane) - value)),
      );
      return { name, values: [value], size: finite(Math.abs(value)), peak: peak / NUDGE, kind: kind / NUDGE, lost };
    }),
    ...judged.series.map(([k, c, name], i): Result => {
      const rows = indices(answer.tables[k].counts[lane]);
      const [values, other] = [answer, moved].map(({ tables }) =>
        Float64Array.from(rows, (row) => at(tables[k].values[c], row, lane)),
      );
      const size = values.reduce((most, value) => Math.max(most, finite(Math.abs(value))), 0);
      const lost = lostInRows[i];
      return {
        name,
        values,
        size,
        peak: size,
        kind: finite(largestChange(values, other)) / NUDGE,
        lost: lost ? at(lost, 0, lane) : 0,
      };
    }),
  ];
}

/** Of a run, unless it failed. */
export type Results = readonly Result[] | undefined;

/** Compares other runs of a case with one that may be its answer. */
export class Comparison {
  readonly #results: readonly Result[];
  readonly #tolerance: number;
  readonly #grain: number;

  /** Changes below the share `grain` of a result are those of a search for it. */
  constructor(results: readonly Result[], tolerance: number, grain: number) {
    this.#results = results;
    this.#tolerance = tolerance;
    this.#grain = grain;
  }

  #change(a: Results, b: Results, r: number): number {
    if (!a || !b) return Number.POSITIVE_INFINITY;
    return Math.max(0, largestChange(a[r].values, b[r].values) - this.#grain * b[r].size);
  }

  changes(a: Results, b: Results): number[] {
    return this.#results.map((_, r) => this.#change(a, b, r));
  }

  /** From the runs with four times and twice the step. */
  stepErrors(coarse: Results, middle: Results): number[] {
    return this.#results.map(({ lost }, r) => {
      const [earlier, later] = [this.#change(coarse, middle, r), this.#change(middle, this.#results, r)];
      return errorAfter(earlier, later, this.#change(coarse, this.#results, r) >= earlier) + lost;
    });
  }

  /** Of the mesh of `own`, from three meshes in a row that end no coarser. All have one step, whose error cancels. */
  meshErrors(own: Results, [first, second, third]: readonly Results[]): number[] {
    return this.#results.map(
      (_, r) =>
        this.#change(own, third, r) + errorAfter(this.#change(first, second, r), this.#change(second, third, r), true),
    );
  }

  /** Whether a result is lost in its error and has never been anything beside its kind, as by symmetry. */
  isZero(r: number, error: number): boolean {
    const { size, peak, kind } = this.#results[r];
    return size <= Math.max(3 * error, 1e-12 * kind) && Math.max(size, peak) <= 0.1 * this.#tolerance * kind;
  }

  /** The largest of the errors as a multiple of what is allowed, and the result that has it. */
  excess(errors: readonly number[]): { excess: number; name: string } {
    let worst = { excess: 0, name: '' };
    for (const [r, { name, size, peak, kind }] of this.#results.entries()) {
      const measure = this.isZero(r, errors[r]) ? 0.5 * kind : Math.max(size, NEAR_ZERO * peak);
      const allowed = Math.max(this.#tolerance * measure, 1e-12 * kind);
      const excess = errors[r] === 0 ? 0 : errors[r] / allowed || Number.POSITIVE_INFINITY;
      if (excess > worst.excess) worst = { excess, name };
    }
    return worst;
  }
}
