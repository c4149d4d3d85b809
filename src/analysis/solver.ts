import { at, perLane } from '../algebra/grid.ts';
import type { Backend } from '../backends/backend.ts';
import { Batch } from '../model/batch.ts';
import { discretisationOf } from '../model/discretisation.ts';
import { StudyError } from '../study/fault.ts';
import type { Variant } from '../study/spec.ts';
import type { CaseSet, Study } from '../study/study.ts';
import { attemptOf, type Task } from './attempt.ts';
import { type Outcome, outcomeOf } from './outcome.ts';
import { questionsOf } from './outputs/questions.ts';
import { solveLanes } from './regroup.ts';
import { allLanes, groupLanes, type Lanes, Sheet } from './sheet.ts';

/** Solves a study's cases, any number at a time. */
export class Solver {
  readonly #study: Study;
  readonly #backend: Backend;
  readonly #analyse: Task['analyse'];
  readonly #tasks = new Map<Variant, Task>();

  /** `analyse` stands in for the analyses, to check a study without solving it. */
  constructor(study: Study, backend: Backend, analyse?: Task['analyse']) {
    this.#study = study;
    this.#backend = backend;
    this.#analyse = analyse;
  }

  solve(cases: CaseSet): Outcome {
    return outcomeOf(this.#study, cases, this.sheetOf(cases), 0);
  }

  sheetOf(cases: CaseSet): Sheet {
    const { count, faults, variants } = cases;
    const sheet = new Sheet(count, this.#study.outputs.length, this.#study.series.length);
    const batch = new Batch(count, (name) => (name === 'case' ? perLane(cases.ids) : cases.values.get(name)));
    for (const [lane, message] of faults) sheet.fail(lane, message);
    const sound = faults.size > 0 ? allLanes(count).filter((lane) => !faults.has(lane)) : allLanes(count);
    const groups: Iterable<[number, Lanes]> =
      variants.lanes === 1 ? [[variants.data[0], sound]] : groupLanes(sound, (i) => at(variants, 0, sound[i]));
    for (const [index, lanes] of groups) {
      try {
        solveLanes(sheet, batch, lanes, attemptOf(this.#taskOf(this.#study.variant(index))));
      } catch (error) {
        if (!(error instanceof StudyError)) throw error;
        for (let i = 0; i < lanes.length; i++) sheet.fail(lanes[i], error.message, error);
      }
    }
    return sheet;
  }

  #taskOf(variant: Variant): Task {
    const task = this.#tasks.get(variant) ?? {
      variant,
      questions: questionsOf(variant),
      backend: this.#backend,
      discretise: (batch) => discretisationOf(variant, batch),
      analyse: this.#analyse,
    };
    this.#tasks.set(variant, task);
    return task;
  }
}
