// A notice for angles that look as if their `deg` was forgotten. Many turns are allowed, so this cannot be an error.
import type { Expression, Formula } from './expression.ts';
import type { StudyContext } from './variant-reader.ts';

const SEARCH_DEPTH = 4;

/** The numbers that an expression is, as they were typed: with any sign, through parameters, or as a factor of `s`. */
function typedNumbers(node: Expression, context: StudyContext, depth: number): number[] {
  if (node.kind === 'number') return [node.value];
  if (depth === 0) return [];
  const within = (inner: Expression): number[] => typedNumbers(inner, context, depth - 1);
  if (node.kind === 'name') {
    const parameter = context.parameters.get(node.name);
    if (!parameter) return [];
    const { kind, formulas, cells } = parameter;
    if (kind === 'column') return [...(cells?.subarray(0, 1000) ?? [])];
    const values = kind === 'linear' || kind === 'log' ? formulas.slice(0, 2) : formulas.slice(0, 100);
    return values.flatMap(({ expression }) => within(expression));
  }
  if (node.kind !== 'call') return [];
  const others = node.args.filter((arg) => !(arg.kind === 'name' && arg.name === 's'));
  return (node.name === 'neg' || node.name === '*') && others.length === 1 ? within(others[0]) : [];
}

export function noteDegrees(angles: readonly (Formula | undefined)[], context: StudyContext): void {
  for (const angle of angles) {
    const numbers = angle ? typedNumbers(angle.expression, context, SEARCH_DEPTH) : [];
    const suspect = numbers.find((value) => Number.isInteger(2 * value) && Math.abs(value) > 2 * Math.PI);
    if (!angle || suspect === undefined) continue;
    const cause = `the angle "${angle.text}" takes ${suspect} as radians, which is more than a full turn`;
    context.notices.add(angle.place, cause, 'If degrees are meant, put "deg" after it');
  }
}
