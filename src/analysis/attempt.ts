// One batch, from its model to its outputs.
import type { Grid } from '../algebra/grid.ts';
import type { Backend } from '../backends/backend.ts';
import type { Batch } from '../model/batch.ts';
import type { Discretisation } from '../model/discretisation.ts';
import { buildModel } from '../model/model.ts';
import { evaluate } from '../study/evaluate.ts';
import type { Variant } from '../study/spec.ts';
import { analyse } from './analyse.ts';
import type { Analysed, Job } from './job.ts';
import type { Questions } from './outputs/questions.ts';
import { type Known, stateScope } from './outputs/scope.ts';
import { tableOf } from './outputs/series.ts';
import type { Answer, Attempt } from './regroup.ts';

export interface Task {
  readonly variant: Variant;
  readonly questions: Questions;
  readonly backend: Backend;
  discretise(batch: Batch): Discretisation;
  readonly analyse?: (job: Job) => Analysed;
}

/** A study without members just evaluates its outputs. */
function evaluateAlone({ columns }: Questions, batch: Batch): Answer {
  const outputs = new Map<string, Grid>();
  for (const { name, formula } of columns) outputs.set(name, batch.evaluate(formula, Object.fromEntries(outputs)));
  return { columns: [...outputs.values()], tables: [] };
}

export function attemptOf(task: Task): Attempt {
  const { variant, questions, backend } = task;
  if (variant.members.length === 0) return (batch) => evaluateAlone(questions, batch);
  return (batch, verdicts, splits) =>
    backend.scoped(() => {
      const chosen = task.discretise(batch);
      const discretisation = splits ? { ...chosen, splits } : chosen;
      const model = buildModel(variant, batch, discretisation.formulations[0].theory.action);
      const outputs = new Map<string, Grid>();
      const known: Known = { outputs, placeOf: questions.placeOf };
      const job: Job = {
        model,
        discretisation,
        backend,
        verdicts,
        wanted: questions.wanted,
        gauge: (expression, solution, own) => evaluate(expression, stateScope(solution, known, own)),
      };
      const analysed = (task.analyse ?? analyse)(job);
      known.analysed = analysed;
      const scope = stateScope(analysed.solution, known);
      const columns = questions.columns.map(({ name, formula }) => {
        const value = evaluate(formula.expression, scope);
        outputs.set(name, value);
        return value;
      });
      return { columns, tables: questions.wanted.series.map((series) => tableOf(series, analysed, known)) };
    });
}
