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

/** What is wrong with a reference, or that it is zero. */
interface Remark {
  readonly doubt?: string;
  readonly error?: StudyError;
  readonly isZero: boolean;
}

/** Solved models, by their place. They are columns, since an object for each would keep the garbage collector busy. */
class Shelf {
  readonly places = new Map<number | string, number>();
  /** All of one model's, and then the next one's. */
  readonly values: number[] = [];
  /** Undefined if it failed. */
  readonly rungs: (Rung | undefined)[] = [];
  readonly remarks = new Map<number, Remark>();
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
    const known = this.#shelves.get(theories);
    const shelf = known && known.rungs.length <= MOST_STORED ? known : new Shelf();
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

  /** Puts each lane's model on the shelf, after those that are there. */
  #solve(batch: Batch, { values, rungs, remarks }: Shelf): void {
    const { sheet, progress } = refinerOf(this.#refinement.task.variant)(this.#refinement, batch);
    const { failures, warnings } = sheet.verdicts;
    this.#store.solved += batch.lanes;
    for (let lane = 0; lane < batch.lanes; lane++) {
      const { rung, finding } = progress[lane];
      const [failure, warning] = [failures.get(lane), warnings.get(lane)];
      let isZero = false;
      for (let c = 0; c < this.#count; c++) {
        const value = failure ? Number.NaN : finding?.zeros?.includes(c) ? 0 : sheet.columns[c][lane];
        isZero ||= value === 0;
        values.push(value);
      }
      const doubt = failure
        ? `The reference could not be solved. ${failure}`
        : warning && `In the reference: ${warning}`;
      if (doubt || isZero) remarks.set(rungs.length, { doubt, error: sheet.errors.get(lane), isZero });
      rungs.push(failure ? undefined : rung);
    }
  }

  /** Each lane's place on the shelf. The models that are not there yet are solved. */
  #placesOf(shelf: Shelf, whole: Batch, ids: Float64Array, lanes: Lanes): Int32Array {
    const trials = whole.parameter(TRIAL);
    const places = new Int32Array(lanes.length);
    const added = new Map<number | string, number>();
    const missing: number[] = [];
    let last: number | string | undefined;
    for (let i = 0; i < lanes.length; i++) {
      const model = this.#modelOf(ids[lanes[i]]);
      const key = trials ? `${model} ${at(trials, 0, lanes[i])}` : model;
      // Neighbouring cases often have one model.
      const known = key === last ? places[i - 1] : (shelf.places.get(key) ?? added.get(key));
      places[i] = known ?? shelf.rungs.length + missing.length;
      if (known === undefined) {
        missing.push(lanes[i]);
        added.set(key, places[i]);
      }
      last = key;
    }
    if (missing.length > 0) this.#solve(whole.subset(missing), shelf);
    added.forEach((place, key) => void shelf.places.set(key, place));
    return places;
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
    const places = this.#placesOf(shelf, whole, ids, lanes);
    const column = (of: (place: number) => number): Grid => {
      const data = new Float64Array(whole.lanes);
      for (let i = 0; i < lanes.length; i++) data[lanes[i]] = of(places[i]);
      return perLane(data);
    };
    const lookUp = (name: string): Grid | undefined => {
      if (name === RUNG) return column((place) => this.#rungIndex(shelf.rungs[place]));
      const index = name.startsWith(HIDDEN) && /^.reference(\d+)$/.exec(name)?.[1];
      if (!index) return whole.parameter(name);
      const [first, step] = [Number(index), this.#count];
      return column((place) => shelf.values[first + place * step]);
    };
    return {
      batch: new Batch(whole.lanes, lookUp, whole.chunk),
      report(sheet) {
        for (let i = 0; shelf.remarks.size > 0 && i < lanes.length; i++) {
          const remark = shelf.remarks.get(places[i]);
          if (!remark || sheet.verdicts.failures.has(lanes[i])) continue;
          const { doubt, error, isZero } = remark;
          if (error && doubt) sheet.fail(lanes[i], doubt, error);
          else if (doubt) sheet.verdicts.warn(lanes[i], doubt);
          else if (isZero && sheet.columns.some((own) => !Number.isFinite(own[lanes[i]]))) {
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
