import type { Grid, Vector } from '../../algebra/grid.ts';
import type { Variables } from '../batch.ts';
import type { Path } from './path.ts';

export const variableNames = ({ variable }: Path): string[] => (variable ? ['s', variable.name] : ['s']);

/** `s`, and the curve's own variable when it is read. */
export function variablesAt(path: Path, s: Grid): Variables {
  const { variable } = path;
  if (!variable) return { s };
  let value: Grid | undefined;
  return {
    s,
    get [variable.name](): Grid {
      value ??= variable.at(path.parameterAt(s));
      return value;
    },
  };
}

const CURVATURE = Symbol('initial curvature');

/** Lets a section whose stiffness depends on the member's curvature and twist ask for them where it is evaluated. */
export const withCurvature = (variables: Variables, curvature: () => Vector): Variables =>
  Object.assign(variables, { [CURVATURE]: curvature });

/** The rates of turn of the undeformed local axes about themselves, per length. */
export function initialCurvature(variables: Variables & { readonly [CURVATURE]?: () => Vector }): Vector {
  const curvature = variables[CURVATURE];
  if (!curvature) throw new Error('these variables do not come from a centreline');
  return curvature();
}
