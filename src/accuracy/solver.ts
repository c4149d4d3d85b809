import { attemptAsWritten, type Task } from '../analysis/attempt.ts';
import { type Outcome, outcomeOf } from '../analysis/outcome.ts';
import { questionsOf } from '../analysis/outputs/questions.ts';
import { solveLanes } from '../analysis/regroup.ts';
import { allLanes, groupLanes, type Lanes, Sheet } from '../analysis/sheet.ts';
import type { Backend } from '../backends/backend.ts';
import { StudyError } from '../base/fault.ts';
import { at, perLane } from '../base/grid.ts';
import { Batch } from '../model/batch.ts';
import type { Variant } from '../study/spec.ts';
import type { CaseSet, Study } from '../study/study.ts';
import { analysesSolver, type Fill } from './analyses.ts';
import { autoSolver } from './auto.ts';
import { withSureDigits } from './gpu-rounding.ts';
import { lacksStep } from './in-time.ts';
import { amongNeighbours } from './neighbours.ts';
import { referenceCallsOf } from './reference-calls.ts';
import { exactSolver, ReferenceStore, References, TRIAL } from './references.ts';
import { isAuto } from './theories.ts';

/** Solves a study's cases, any number at a time. With a goal or derivatives, it gives the outputs that those are made from. */
export class Solver {
  readonly #study: Study;
  readonly #means: Pick<Task, 'backend' | 'rehearse' | 'comparesMeshes' | 'isDifferenced'>;
  readonly #plans = new WeakMap<Variant, Fill>();
  readonly #store = new ReferenceStore();

  constructor(study: Study, backend: Backend, rehearse?: Task['rehearse']) {
    this.#study = study;
    const comparesMeshes = study.split.derivatives.length > 0;
    this.#means = { backend, rehearse, comparesMeshes, isDifferenced: comparesMeshes || study.goal !== undefined };
  }

  solve(cases: CaseSet): Outcome {
    const before = this.#store.solved;
    const sheet = this.sheetOf(cases);
    return outcomeOf(this.#study, cases, sheet, this.#store.solved - before);
  }

  sheetOf({ count, ids, values, faults, variants, pins }: CaseSet): Sheet {
    const sheet = new Sheet(count, this.#study.split.solved.length, this.#study.series.length);
    const lookUp = (name: string) =>
      name === 'case' ? perLane(ids) : name === TRIAL ? pins && this.#store.trialsOf(pins, count) : values.get(name);
    const batch = new Batch(count, lookUp, this.#means.backend);
    for (const [lane, message] of faults) sheet.fail(lane, message);
    const sound = faults.size > 0 ? allLanes(count).filter((lane) => !faults.has(lane)) : allLanes(count);
    if (sound.length === 0) return sheet;
    const groups: Iterable<[number, Lanes]> =
      variants.lanes === 1 ? [[variants.data[0], sound]] : groupLanes(sound, (i) => at(variants, 0, sound[i]));
    for (const [index, lanes] of groups) {
      try {
        this.#planOf(this.#study.variant(index), batch)(sheet, batch, ids, lanes);
      } catch (error) {
        if (!(error instanceof StudyError)) throw error;
        for (let i = 0; i < lanes.length; i++) sheet.fail(lanes[i], error.message, error);
      }
    }
    return sheet;
  }

  #planOf(variant: Variant, batch: Batch): Fill {
    const known = this.#plans.get(variant);
    if (known) return known;
    const written = (one: Variant): Fill => this.#oneAnalysis(one, batch);
    const exact = (one: Variant): Fill => {
      const fill = exactSolver(one, this.#means);
      return (sheet, whole, _, lanes) => fill(sheet, whole, lanes);
    };
    const fill = variant.analyses ? analysesSolver(variant, variant.analyses, { written, exact }) : written(variant);
    const plan = withSureDigits(fill, this.#means.backend);
    this.#plans.set(variant, plan);
    return plan;
  }

  #oneAnalysis(written: Variant, batch: Batch): Fill {
    const calls = referenceCallsOf(written, (name) => batch.parameter(name) !== undefined);
    const { variant, columns, series } = calls;
    const references =
      columns.length + series.length > 0 ? new References(this.#study, calls, this.#means, this.#store) : undefined;
    const task: Task = {
      ...this.#means,
      variant,
      questions: questionsOf(variant),
      reference: (cases) => references?.solution(cases),
    };
    const fill =
      variant.members.some(isAuto) || lacksStep(variant)
        ? autoSolver(task)
        : (sheet: Sheet, whole: Batch, lanes: Lanes) => solveLanes(sheet, whole, lanes, attemptAsWritten(task));
    const withReferences: Fill = (sheet, whole, ids, lanes) => {
      const supplied = references?.supply(whole, ids, lanes);
      fill(sheet, supplied?.batch ?? whole, lanes);
      supplied?.report(sheet);
    };
    const followsPaths = variant.analysis.type === 'static' || variant.analysis.type === 'path';
    const names = this.#study.parameters.map(({ name }) => name);
    return followsPaths ? amongNeighbours(withReferences, names) : withReferences;
  }
}
