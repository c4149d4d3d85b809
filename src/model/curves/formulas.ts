// A study's formulas as traced code. The parts that use no variable are worked out on the host, once for each case, so
// formulas that differ only in those share a kernel.
import { type Real, real } from '../../../kernels/language/real.ts';
import type { Formulas } from '../../../kernels/model/curves.ts';
import { type Operated, operate } from '../../../kernels/model/operations.ts';
import type { Pieces } from '../../../kernels/model/pieces.ts';
import { perPoint } from '../../base/grid.ts';
import { namesIn } from '../../study/evaluate.ts';
import type { Expression, Formula } from '../../study/expression.ts';
import { slackOf } from '../../study/operations.ts';
import type { Batch } from '../batch.ts';
import { entriesOf, longer, type Traced, traced, tracedPieces } from './traced.ts';

type Table = Extract<Expression, { kind: 'table' }>;

/** A row of a table: where it starts to hold, and a point and the slope of its line. */
const ROW = { start: 0, x: 1, y: 2, slope: 3, size: 4 };

/** NaN beyond the ends, rounding apart. */
function rowsOf({ xs, ys }: Table): Traced<Pieces> {
  const [last, slack] = [xs.length - 1, slackOf(xs)];
  const beyond = (start: number): number[] => [start, 0, Number.NaN, Number.NaN];
  const rows = [beyond(xs[0] - 2 * slack)];
  for (let i = 0; i < last; i++) {
    if (xs[i] === xs[i + 1]) continue;
    rows.push([rows.length > 1 ? xs[i] : xs[0] - slack, xs[i], ys[i], (ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i])]);
  }
  rows.push(beyond(xs[last] + slack));
  return tracedPieces(ROW.size, rows.length, entriesOf(perPoint(rows.flat())));
}

type Term = (variables: readonly Real[], constants: readonly Real[], tables: readonly Pieces[]) => Operated;

const fixed = (value: Real): Operated => ({ value, isFixed: real(1) });

interface Plan {
  readonly key: string;
  readonly constants: readonly Formula[];
  readonly tables: readonly Traced<Pieces>[];
  readonly terms: readonly Term[];
}

function planOf(formulas: readonly Formula[], variables: readonly string[]): Plan {
  const constants: Formula[] = [];
  const tables: Traced<Pieces>[] = [];
  const key: (string | number)[] = [];
  /** Equal parts share a number, so that cos(a * t) and sin(a * t) share their work. */
  const places = new Map<string, number>();

  function termOf(node: Expression, formula: Formula): Term {
    const names = namesIn(node);
    if (!variables.some((name) => names.has(name))) {
      const text = JSON.stringify(node);
      const place = (node.kind === 'number' ? undefined : places.get(text)) ?? constants.length;
      if (place === constants.length) constants.push({ ...formula, expression: node });
      places.set(text, place);
      key.push(`#${place}`);
      return (_, values) => fixed(values[place]);
    }
    if (node.kind === 'table') {
      key.push('table');
      const [place, argument] = [tables.push(rowsOf(node)) - 1, termOf(node.x, formula)];
      return (...inputs) => {
        const { value: x, ...traits } = argument(...inputs);
        const row = inputs[2][place](x);
        return { value: row(ROW.y).add(x.sub(row(ROW.x)).mul(row(ROW.slope))), ...traits, hasBranches: true };
      };
    }
    if (node.kind !== 'call') {
      const place = variables.findLastIndex((name) => names.has(name));
      key.push(`$${place}`);
      return (values) => ({ value: values[place], isFixed: real(0) });
    }
    const { name, args } = node;
    key.push(`${name}${args.length}`);
    const operands = args.map((arg, i): Term => {
      if (name !== '^' || i === 0 || arg.kind !== 'number') return termOf(arg, formula);
      key.push(arg.value);
      return () => fixed(real(arg.value));
    });
    return (...inputs) =>
      operate(
        name,
        operands.map((operand) => operand(...inputs)),
        inputs[0],
      );
  }

  const terms = formulas.map((formula) => termOf(formula.expression, formula));
  return { key: key.join(' '), constants, tables, terms };
}

const plans = new WeakMap<Formula, Map<string, Plan>>();

/** The traced formulas take the values of `variables`, in that order. */
export function tracedFormulas(
  formulas: readonly Formula[],
  variables: readonly string[],
  batch: Batch,
): Traced<Formulas> {
  const known = plans.get(formulas[0]) ?? new Map<string, Plan>();
  const use = `${variables} ${formulas.map(({ text }) => text)}`;
  const { key, constants, tables, terms } = known.get(use) ?? planOf(formulas, variables);
  plans.set(formulas[0], known.set(use, { key, constants, tables, terms }));
  const make =
    (values: readonly Real[], ...lists: readonly Pieces[]): Formulas =>
    (...given) =>
      terms.map((term) => term(given, values, lists).value);
  const values = constants.map((formula) => batch.evaluate(formula));
  return { ...traced(key, make, values, ...tables), longest: formulas.reduce<Formula | undefined>(longer, undefined) };
}
