// One batch, from its model to its outputs.

import type { Backend } from '../backends/backend.ts';
import type { Grid } from '../base/grid.ts';
import { once } from '../base/once.ts';
import type { Batch } from '../model/batch.ts';
import { discretisationOf } from '../model/discretisation.ts';
import { buildModel } from '../model/model.ts';
import { doubtTaper } from '../model/sections/taper.ts';
import { evaluate } from '../study/evaluate.ts';
import type { Variant } from '../study/spec.ts';
import type { Analysed, Job, Verdicts } from '../system/job.ts';
import { analyse } from './analyse.ts';
import { warnOfOpenForces } from './open-forces.ts';
import type { Questions } from './outputs/questions.ts';
import { type Known, type Solved, stateScope } from './outputs/scope.ts';
import { tableOf } from './outputs/series.ts';
import type { Attempt } from './regroup.ts';
import type { Answer } from './sheet.ts';

export interface Task {
  readonly variant: Variant;
  readonly questions: Questions;
  readonly backend: Backend;
  /** Stands in for the analyses, to check a study without solving it. */
  readonly rehearse?: (job: Job) => Analysed;
  /** Asks `auto` for `Sheet.coarser`, by which a derivative is seen to have converged. */
  readonly comparesMeshes?: boolean;
  readonly isDifferenced?: Job['isDifferenced'];
  /** The exact rod for the same cases, for a `reference()` that varies along the members. */
  readonly reference?: (batch: Batch) => Solved | undefined;
}

export type Setup = Pick<Job, 'model' | 'discretisation' | 'guess'>;

/** What it allocates lives until the caller's scope ends. */
export function solveBatch(task: Task, setup: Setup, verdicts: Verdicts, splits?: readonly number[]): Solved {
  const { questions, backend, reference } = task;
  for (const member of setup.model.members)
    doubtTaper(member, setup.model.batch, (lane, doubt) => verdicts.warn(lane, doubt));
  const known: Known = {
    outputs: new Map(),
    placeOf: questions.placeOf,
    reference: once(() => reference?.(setup.model.batch)),
  };
  const analysed = (task.rehearse ?? analyse)({
    ...setup,
    discretisation: splits ? { ...setup.discretisation, splits } : setup.discretisation,
    backend,
    verdicts,
    isDifferenced: task.isDifferenced,
    wanted: questions.wanted,
    gauge: (expression, solution, own) => evaluate(expression, stateScope(solution, known, own)),
  });
  if (!task.rehearse) warnOfOpenForces(analysed.solution, verdicts);
  known.analysed = analysed;
  return { analysed, known };
}

export function answerOf({ columns, wanted }: Questions, { analysed, known }: Solved): Answer {
  const scope = stateScope(analysed.solution, known);
  const values = columns.map(({ name, formula }) => {
    const value = evaluate(formula.expression, scope);
    known.outputs.set(name, value);
    return value;
  });
  return { columns: values, tables: wanted.series.map((series) => tableOf(series, analysed, known)) };
}

/** Nothing unless a GPU has given the last digits. */
export function perturbedAnswerOf(questions: Questions, { analysed, known }: Solved): Answer | undefined {
  if (!analysed.perturbed) return undefined;
  const moved = { ...analysed, ...analysed.perturbed() };
  return answerOf(questions, { analysed: moved, known: { ...known, outputs: new Map(), analysed: moved } });
}

/** A study without members just evaluates its outputs. */
function evaluateAlone({ columns }: Questions, batch: Batch): Answer {
  const outputs = new Map<string, Grid>();
  for (const { name, formula } of columns) outputs.set(name, batch.evaluate(formula, Object.fromEntries(outputs)));
  return { columns: [...outputs.values()], tables: [] };
}

/** With the elements and meshes that the study names. */
export function attemptAsWritten(task: Task): Attempt {
  const { variant, questions, backend } = task;
  if (variant.members.length === 0) return (batch) => evaluateAlone(questions, batch);
  return (batch, verdicts, splits) =>
    backend.scoped(() => {
      const discretisation = discretisationOf(variant, batch);
      const model = buildModel(variant, batch, discretisation.formulations[0].theory.action);
      const solved = solveBatch(task, { model, discretisation }, verdicts, splits);
      return { ...answerOf(questions, solved), perturbed: perturbedAnswerOf(questions, solved) };
    });
}
