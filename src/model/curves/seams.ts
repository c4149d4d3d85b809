import { type Grid, maximum, mul, scalar, stack, ZERO } from '../../base/grid.ts';
import { derivative } from '../../study/derivative.ts';
import { enclosed } from '../../study/enclose.ts';
import { namesIn } from '../../study/evaluate.ts';
import type { Formula, Variables } from '../../study/expression.ts';
import { switchesOf } from '../../study/switches.ts';
import type { Batch } from '../batch.ts';
import { type Along, ENDS, insideOf, leavesOf, placesIn, subdivided } from './cells.ts';
import { changesOf, merged } from './scan.ts';

/** A band narrower than this is no band. */
const NARROWEST = 1e-12;

export function uses(formula: Formula, names: readonly string[]): boolean {
  for (const name of namesIn(formula.expression)) if (names.includes(name)) return true;
  return false;
}

export const differentiated = (formula: Formula, variable: string): Formula => ({
  ...formula,
  expression: derivative(formula.expression, variable),
});

/**
 * The step in a parameter that is sure to carry a variable of this relative size clear of a switch. It is `ZERO` itself
 * for formulas that have none.
 */
export function marginOf(formulas: readonly Formula[], variables: readonly string[], size: Grid): Grid {
  const switching = formulas.some(({ expression }) => switchesOf(expression, variables).length > 0);
  return switching ? mul(size, 8 * Number.EPSILON) : ZERO;
}

const HAIR = scalar(1e-13);

/** The step in `s` that clears a switch. It is many margins wide, since the parameter need not keep pace with `s`. */
export const hairOf = (size?: Grid): Grid => (size ? maximum(HAIR, mul(size, 256 * Number.EPSILON)) : HAIR);

/** Interval arithmetic gives samples between which a switch cannot turn and turn back. */
export function seamsOfOne(formula: Formula, along: Along): Grid[] {
  const { variables, variablesAt, batch, marks } = along;
  const found: Grid[] = [];
  for (const expression of switchesOf(formula.expression, variables)) {
    const bounds = merged([marks ?? ENDS, ...found]);
    const term = enclosed(expression, variables);
    const spans = subdivided(formula, term, along, bounds, ({ unsure, width }) => unsure && width > NARROWEST);
    const cells = spans.map((own) => own.flatMap(leavesOf));
    const samples = merged([ENDS, placesIn(cells, 2, insideOf)]);
    const changes = changesOf((x) => batch.evaluate({ ...formula, expression }, variablesAt(x)), samples);
    if (changes.points > 0) found.push(changes);
  }
  return found;
}

/** The places from 0 to 1 where any of the formulas changes branch, in no order and padded with 0. */
export function seamsOf(
  formulas: readonly Formula[],
  variables: readonly string[],
  variablesAt: (x: Grid) => Variables,
  batch: Batch,
): Grid {
  return stack(formulas.flatMap((formula) => seamsOfOne(formula, { variables, variablesAt, batch })));
}
