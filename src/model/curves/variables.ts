import { type Grid, gridOf, type Lazy, type Vector } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import type { Variables } from '../../study/expression.ts';
import type { Path } from './path.ts';

export const variableNames = ({ variable }: Path): string[] => (variable ? ['s', variable.name] : ['s']);

/** `s` and the curve's own variable, each worked out when it is read. */
export function variablesAt({ variable, parameterAt }: Path, s: Lazy): Variables {
  const variables: Record<string, Grid> = {};
  if (typeof s === 'function') Object.defineProperty(variables, 's', { enumerable: true, get: s });
  else variables.s = s;
  if (!variable) return variables;
  const get = once(() => variable.at(parameterAt(gridOf(s))));
  return Object.defineProperty(variables, variable.name, { enumerable: true, get });
}

/** What some sections need to know of the member where they are evaluated. */
export interface Surroundings {
  readonly length: Grid;
  /** The rates of turn of the undeformed local axes about themselves, per length. */
  curvature(): Vector;
  /** The first of those, for less work. */
  twistRate(): Grid;
}

const SURROUNDINGS = Symbol('surroundings');

export const withSurroundings = (variables: Variables, surroundings: Surroundings): Variables =>
  Object.assign(variables, { [SURROUNDINGS]: surroundings });

export function surroundingsOf(variables: Variables & { readonly [SURROUNDINGS]?: Surroundings }): Surroundings {
  const surroundings = variables[SURROUNDINGS];
  if (!surroundings) throw new Error('these variables do not come from a centreline');
  return surroundings;
}
