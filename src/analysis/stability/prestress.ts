// The terms of a member's linear solution that the two screens read, each over all its spans.
import { PRESTRESS_TERMS } from '../../../kernels/assembly/span-fields.ts';
import { type Grid, zeros } from '../../base/grid.ts';
import type { Prestress } from '../../system/solved.ts';

type Term = (typeof PRESTRESS_TERMS)[number];

function overSpans(all: readonly Prestress[], name: Term, isSum: boolean): Grid {
  const grids = all.map(({ terms }) => terms[PRESTRESS_TERMS.indexOf(name)]);
  const result = zeros(
    1,
    grids.reduce((most, { lanes }) => Math.max(most, lanes), 1),
  );
  for (const { data, lanes } of grids) {
    for (let first = 0; first < data.length; first += lanes) {
      for (let lane = 0; lane < result.lanes; lane++) {
        const value = data[lanes > 1 ? first + lane : first];
        if (isSum) result.data[lane] += value;
        else if (!(value <= result.data[lane])) result.data[lane] = value;
      }
    }
  }
  return result;
}

export const totalOf = (all: readonly Prestress[], name: Term): Grid => overSpans(all, name, true);
export const largestOf = (all: readonly Prestress[], name: Term): Grid => overSpans(all, name, false);
