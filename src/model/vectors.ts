// Vectors of grids. The `ZERO` grid is passed through, so that what is zero by construction stays known as such.
import { add, type Grid, mul, ONE, sub, type Vector, ZERO } from '../algebra/grid.ts';

export type Axes = readonly [Vector, Vector, Vector];

export const NOTHING: Vector = [ZERO, ZERO, ZERO];
export const GLOBAL_AXES: Axes = [
  [ONE, ZERO, ZERO],
  [ZERO, ONE, ZERO],
  [ZERO, ZERO, ONE],
];

/** Directions closer than this count as the same. */
export const ALIGNED = 1e-9;

export const plus = (a: Grid, b: Grid): Grid => (a === ZERO ? b : b === ZERO ? a : add(a, b));
export const minus = (a: Grid, b: Grid): Grid => (b === ZERO ? a : sub(a, b));
export const times = (a: Grid, b: Grid | number): Grid => (a === ZERO || b === ZERO ? ZERO : b === ONE ? a : mul(a, b));

export const vectorOf = (component: (i: number) => Grid): Vector => [component(0), component(1), component(2)];
export const addVectors = (a: Vector, b: Vector): Vector => vectorOf((i) => plus(a[i], b[i]));
export const scaleVector = (a: Vector, factor: Grid | number): Vector => vectorOf((i) => times(a[i], factor));
export const dotVectors = (a: Vector, b: Vector): Grid => a.map((part, i) => times(part, b[i])).reduce(plus);

export const crossVectors = (a: Vector, b: Vector): Vector =>
  vectorOf((i) => minus(times(a[(i + 1) % 3], b[(i + 2) % 3]), times(a[(i + 2) % 3], b[(i + 1) % 3])));

export const fromLocal = (axes: Axes, v: Vector): Vector =>
  axes.map((axis, i) => scaleVector(axis, v[i])).reduce(addVectors);
export const toLocal = (axes: Axes, v: Vector): Vector => vectorOf((i) => dotVectors(v, axes[i]));
