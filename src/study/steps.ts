import type { Expression } from './expression.ts';

type Table = Extract<Expression, { kind: 'table' }>;

/** A table that is constant between each pair of another's rows. `level` gets the index of the first of the pair. */
export function stepsOver({ xs, x }: Table, level: (row: number) => number): Table {
  const edges: number[] = [];
  const levels: number[] = [];
  for (let row = 0; row + 1 < xs.length; row++) {
    if (xs[row] === xs[row + 1]) continue;
    edges.push(xs[row], xs[row + 1]);
    levels.push(level(row), level(row));
  }
  return { kind: 'table', xs: Float64Array.from(edges), ys: Float64Array.from(levels), x };
}
