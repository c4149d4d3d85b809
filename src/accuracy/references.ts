// The exact rod's results, found once for each physical model, whatever elements and meshes are compared with it.

import { solveBatch, type Task } from '../analysis/attempt.ts';
import { type Questions, questionsFrom, questionsOf } from '../analysis/outputs/questions.ts';
import type { Solved } from '../analysis/outputs/scope.ts';
import { allLanes, groupLanes, type Lanes, type Sheet } from '../analysis/sheet.ts';
import type { StudyError } from '../base/fault.ts';
import { at, type Grid, perLane, scalar } from '../base/grid.ts';
import { Batch } from '../model/batch.ts';
import type { Variant } from '../study/spec.ts';
import type { Axis, Pins, Study } from '../study/study.ts';
import { Verdicts } from '../system/job.ts';
import { refinerOf, setupAt } from './in-time.ts';
import { HIDDEN, judgedOf } from './judged.ts';
import { ladderOf } from './ladder.ts';
import type { ReferenceCalls } from './reference-calls.ts';
import type { Refinement, Rung } from './refine.ts';
import { theoriesOf } from './theories.ts';

const TOLERANCE = 1e-9;
/** No affordable mesh resolves every wave, and a critical factor in time is itself located only to 1e-4. */
const TOLERANCES: Readonly<Record<string, number>> = { transient: 1e-5, 'dynamic-buckling': 3e-4 };
/** Past this many models the store starts again, so that memory does not grow with the sweep. */
const MOST_STORED = 100_000;
const RUNG = `${HIDDEN}rung`;
/** The parameter that tells trial points of one case apart. */
export const TRIAL = `${HIDDEN}trial`;

type Shelf = Map<number | string, Reference>;

interface Reference {
  readonly values: readonly number[];
  /** Undefined if it failed. */
  readonly rung?: Rung;
  readonly doubt?: string;
  readonly error?: StudyError;
  /** Whether its cases need no message. */
  readonly isPlain: boolean;
}

/** Shared by a study's variants: by rod theory, then by physical model. */
export class ReferenceStore {
  readonly #shelves = new Map<string, Shelf>();
  /** How many models have been solved. */
  solved = 0;
  #trials = 0;

  /** A number for each lane, which only lanes of this set with the same pins share. */
  trialsOf({ values, positions }: Pins, count: number): Grid {
    const grids = [...values.values(), ...positions.values()];
    const numbers = new Float64Array(count);
    for (const lanes of groupLanes(allLanes(count), (lane) => grids.map((grid) => at(grid, 0, lane)).join()).values()) {
      for (const lane of lanes) numbers[lane] = this.#trials;
      this.#trials++;
    }
    return perLane(numbers);
  }

  shelf(theories: string): Shelf {
    const shelf: Shelf = this.#shelves.get(theories) ?? new Map();
    if (shelf.size > MOST_STORED) shelf.clear();
    this.#shelves.set(theories, shelf);
    return shelf;
  }
}

function exactRefinement(
  written: Variant,
  questions: Questions,
  means: Pick<Task, 'backend' | 'rehearse'>,
): Refinement {
  const members = written.members.map((member) => ({
    ...member,
    element: { ...member.element, recovery: 'equilibrium' as const },
  }));
  const variant = { ...written, members };
  return {
    task: { backend: means.backend, rehearse: means.rehearse, variant, questions },
    judged: judgedOf(questions),
    ladder: ladderOf(variant, 'reference'),
    tolerance: () => scalar(TOLERANCES[variant.analysis.type] ?? TOLERANCE),
  };
}

/** Solves a variant's own outputs with the exact rod. It fills the given lanes of a sheet, which are those of `whole`. */
export function exactSolver(variant: Variant, means: Pick<Task, 'backend' | 'rehearse'>) {
  const refinement = exactRefinement(variant, questionsOf(variant), means);
  return (sheet: Sheet, whole: Batch, lanes: Lanes): void => {
    const refined = refinerOf(variant)(refinement, whole.subset(lanes)).sheet;
    for (let i = 0; i < lanes.length; i++) sheet.copy(lanes[i], refined, i);
  };
}

/** The references of one variant. */
export class References {
  readonly #store: ReferenceStore;
  readonly #refinement: Refinement;
  readonly #axes: readonly Axis[];
  readonly #theories: string;
  readonly #count: number;
  readonly #rungs: Rung[] = [];

  constructor(study: Study, calls: ReferenceCalls, task: Pick<Task, 'backend' | 'rehearse'>, store: ReferenceStore) {
    const { columns, series } = calls;
    const { variant } = calls;
    const named = columns.map((column) => ({ ...column, name: `reference() in ${column.name}` }));
    const questions = questionsFrom(named, series, variant.analysis.place);
    const asked = [...columns, ...series.flatMap(({ values }) => values)];
    const axes = [...variant.physicalAxes, ...asked.flatMap(({ formula }) => study.axesOf(formula.expression))];
    this.#store = store;
    this.#count = columns.length;
    this.#axes = [...new Set(axes)].sort((a, b) => a - b).flatMap((axis) => study.axes[axis] ?? []);
    this.#theories = JSON.stringify([
      variant.analysisName,
      theoriesOf(variant).map(({ theory }) => theory),
      this.#axes.map(({ name }) => name),
      asked.map(({ formula }) => formula.text),
    ]);
    this.#refinement = exactRefinement(variant, questions, task);
  }

  /** The first case of the same physical model. */
  #modelOf(id: number): number {
    let first = 0;
    for (let i = 0; i < this.#axes.length; i++) {
      const { size, stride } = this.#axes[i];
      // Without `%`, which is slow on numbers that are not known to be whole.
      const steps = Math.floor(id / stride);
      first += (steps - Math.floor(steps / size) * size) * stride;
    }
    return first;
  }

  #solve(batch: Batch): Reference[] {
    const { sheet, progress } = refinerOf(this.#refinement.task.variant)(this.#refinement, batch);
    const { failures, warnings } = sheet.verdicts;
    this.#store.solved += batch.lanes;
    return progress.map(({ rung, finding }, lane) => {
      const [failure, warning] = [failures.get(lane), warnings.get(lane)];
      const values = new Array<number>(this.#count).fill(Number.NaN);
      for (let c = 0; !failure && c < values.length; c++)
        values[c] = finding?.zeros?.includes(c) ? 0 : sheet.columns[c][lane];
      const doubt = failure
        ? `The reference could not be solved. ${failure}`
        : warning && `In the reference: ${warning}`;
      const isPlain = !doubt && !values.includes(0);
      return { values, rung: failure ? undefined : rung, doubt, error: sheet.errors.get(lane), isPlain };
    });
  }

  #rungIndex(rung: Rung | undefined): number {
    if (!rung) return -1;
    const known = this.#rungs.findIndex(
      ({ level, halvings, splits }) =>
        level === rung.level && halvings === rung.halvings && `${splits}` === `${rung.splits}`,
    );
    return known >= 0 ? known : this.#rungs.push(rung) - 1;
  }

  /** Gives the batch with the references among its parameters, and a function that enters their doubts once it is solved. */
  supply(whole: Batch, ids: Float64Array, lanes: Lanes): { batch: Batch; report(sheet: Sheet): void } {
    const shelf = this.#store.shelf(this.#theories);
    const trials = whole.parameter(TRIAL);
    const keyOf = (lane: number): number | string =>
      trials ? `${this.#modelOf(ids[lane])} ${at(trials, 0, lane)}` : this.#modelOf(ids[lane]);
    // Neighbouring cases often have one model. Each lane has the place of its run of such cases.
    const [keys, runs]: [(number | string)[], Int32Array] = [[], new Int32Array(lanes.length)];
    const missing = new Map<number | string, number>();
    const references: Reference[] = [];
    for (let i = 0; i < lanes.length; i++) {
      const key = keyOf(lanes[i]);
      if (i === 0 || key !== keys[keys.length - 1]) {
        keys.push(key);
        if (!shelf.has(key)) missing.set(key, lanes[i]);
      }
      runs[i] = keys.length - 1;
    }
    const found = missing.size > 0 ? this.#solve(whole.subset([...missing.values()])) : [];
    let next = 0;
    for (const model of missing.keys()) shelf.set(model, found[next++]);
    for (const key of keys) references.push(shelf.get(key) as Reference);

    const column = (of: (reference: Reference) => number): Grid => {
      const data = new Float64Array(whole.lanes);
      for (let i = 0; i < lanes.length; i++) data[lanes[i]] = of(references[runs[i]]);
      return perLane(data);
    };
    const lookUp = (name: string): Grid | undefined => {
      if (name === RUNG) return column(({ rung }) => this.#rungIndex(rung));
      const index = name.startsWith(HIDDEN) && /^.reference(\d+)$/.exec(name)?.[1];
      return index ? column(({ values }) => values[Number(index)]) : whole.parameter(name);
    };
    return {
      batch: new Batch(whole.lanes, lookUp, whole.chunk),
      report(sheet) {
        if (references.every(({ isPlain }) => isPlain)) return;
        for (let i = 0; i < lanes.length; i++) {
          const { values, doubt, error, isPlain } = references[runs[i]];
          if (isPlain || sheet.verdicts.failures.has(lanes[i])) continue;
          if (error && doubt) sheet.fail(lanes[i], doubt, error);
          else if (doubt) sheet.verdicts.warn(lanes[i], doubt);
          else if (values.includes(0) && sheet.columns.some((own) => !Number.isFinite(own[lanes[i]]))) {
            sheet.verdicts.warn(lanes[i], 'A reference is zero, so nothing can be measured relative to it.');
          }
        }
      },
    };
  }

  /** The exact rod of a supplied batch, solved again on the level that met the tolerance. Undefined where none did. */
  solution(batch: Batch): Solved | undefined {
    const { task, ladder } = this.#refinement;
    const rung = this.#rungs[batch.shape(batch.parameter(RUNG) as Grid)[0]] as Rung | undefined;
    return rung && solveBatch(task, setupAt(ladder, batch, rung), new Verdicts(), rung.splits);
  }
}
