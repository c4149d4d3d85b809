// Arithmetic on positions and directions. Unlike ../vectors.ts it takes no shortcut past the `ZERO` grid, so a result
// spans the points and cases of all its operands.
import { add, div, type Grid, mul, sub, type Vector, ZERO, zeros } from '../../algebra/grid.ts';
import type { VectorSpec } from '../../study/spec.ts';
import type { Batch, Variables } from '../batch.ts';
import { vectorOf } from '../vectors.ts';

export const vectorFrom = (spec: VectorSpec, batch: Batch, variables?: Variables): Vector =>
  vectorOf((axis) => batch.value(spec[axis], variables));

export const plus = (a: Vector, b: Vector): Vector => vectorOf((axis) => add(a[axis], b[axis]));
export const minus = (a: Vector, b: Vector): Vector => vectorOf((axis) => sub(a[axis], b[axis]));
export const times = (a: Vector, factor: Grid): Vector => vectorOf((axis) => mul(a[axis], factor));
export const over = (a: Vector, divisor: Grid): Vector => vectorOf((axis) => div(a[axis], divisor));

export const dot = (a: Vector, b: Vector): Grid => add(add(mul(a[0], b[0]), mul(a[1], b[1])), mul(a[2], b[2]));

export const cross = (a: Vector, b: Vector): Vector => [
  sub(mul(a[1], b[2]), mul(a[2], b[1])),
  sub(mul(a[2], b[0]), mul(a[0], b[2])),
  sub(mul(a[0], b[1]), mul(a[1], b[0])),
];

export function squareRoot({ data, points, lanes }: Grid): Grid {
  const result = zeros(points, lanes);
  for (let i = 0; i < data.length; i++) result.data[i] = Math.sqrt(data[i]);
  return result;
}

export const norm = (a: Vector): Grid => squareRoot(dot(a, a));
export const unit = (a: Vector): Vector => over(a, norm(a));

export function cosineAndSine({ data, points, lanes }: Grid): [Grid, Grid] {
  const cosine = zeros(points, lanes);
  const sine = zeros(points, lanes);
  for (let i = 0; i < data.length; i++) {
    cosine.data[i] = Math.cos(data[i]);
    sine.data[i] = Math.sin(data[i]);
  }
  return [cosine, sine];
}

/** Turns −0 into 0, so that a shortcut that only some batches take gives the same bits as the long way. */
export const unsigned = (grid: Grid): Grid => add(grid, ZERO);
