// The terms of a member's linear solution that the two screens read, each over all its spans.
import { PRESTRESS_TERMS } from '../../../kernels/assembly/span-fields.ts';
import { add, type Grid, maximum, maxOver, sumOver } from '../../base/grid.ts';
import type { Prestress } from '../../system/solved.ts';

type Term = (typeof PRESTRESS_TERMS)[number];

const termsOf = (all: readonly Prestress[], name: Term): Grid[] =>
  all.map(({ terms }) => terms[PRESTRESS_TERMS.indexOf(name)]);

export const totalOf = (all: readonly Prestress[], name: Term): Grid =>
  termsOf(all, name)
    .map(sumOver)
    .reduce((a, b) => add(a, b));

export const largestOf = (all: readonly Prestress[], name: Term): Grid =>
  termsOf(all, name)
    .map((grid) => maxOver(grid))
    .reduce(maximum);
