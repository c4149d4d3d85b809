import type { Grid } from '../../algebra/grid.ts';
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
