// A condition as comparisons joined by logic, so that each comparison can be located as the root of a difference.
import { call, type Expression } from '../../study/expression.ts';

const COMPARISONS: Readonly<Record<string, (difference: number) => boolean>> = {
  '<': (difference) => difference < 0,
  '<=': (difference) => difference <= 0,
  '>': (difference) => difference > 0,
  '>=': (difference) => difference >= 0,
  '==': (difference) => difference === 0,
  '!=': (difference) => Math.abs(difference) > 0,
};

export interface Condition {
  /** The places of its differences among the watched expressions. */
  readonly differences: readonly number[];
  holds(values: readonly number[]): boolean;
}

/** Adds the differences to `watched`. */
export function conditionOf(expression: Expression, watched: Expression[]): Condition {
  if (expression.kind === 'call' && ['and', 'or', 'not'].includes(expression.name)) {
    const { name } = expression;
    const parts = expression.args.map((part) => conditionOf(part, watched));
    return {
      differences: parts.flatMap(({ differences }) => differences),
      holds: (values) =>
        name === 'and'
          ? parts.every((part) => part.holds(values))
          : parts.some((part) => part.holds(values)) !== (name === 'not'),
    };
  }
  const compares = expression.kind === 'call' && Object.hasOwn(COMPARISONS, expression.name);
  const place = watched.push(compares ? call('-', ...expression.args) : expression) - 1;
  const test = COMPARISONS[compares ? expression.name : '!='];
  return { differences: [place], holds: (values) => test(values[place]) };
}
