// Vectors in space. A component that is the constant zero costs nothing, so the same code serves a flat model.
import { type Operand, type Real, real } from '../language/real.ts';

export type Vec = readonly [Real, Real, Real];
/** Three axes, each a vector. */
export type Triad = readonly [Vec, Vec, Vec];

export const vec = (component: (i: number) => Operand): Vec => [
  real(component(0)),
  real(component(1)),
  real(component(2)),
];
export const ORIGIN = vec(() => 0);
export const UNIT_AXES: Triad = [vec((i) => Number(i === 0)), vec((i) => Number(i === 1)), vec((i) => Number(i === 2))];

export const plus = (...terms: readonly Vec[]): Vec => terms.reduce((a, b) => vec((i) => a[i].add(b[i])), ORIGIN);
export const minus = (a: Vec, b: Vec): Vec => vec((i) => a[i].sub(b[i]));
export const times = (a: Vec, factor: Operand): Vec => vec((i) => a[i].mul(factor));

export const cross = (a: Vec, b: Vec): Vec =>
  vec((i) => a[(i + 1) % 3].mul(b[(i + 2) % 3]).sub(a[(i + 2) % 3].mul(b[(i + 1) % 3])));

/** `base` + a × b, in an order that lets every product join a sum. */
export const plusCross = (base: Vec, a: Vec, b: Vec): Vec =>
  vec((i) => base[i].add(a[(i + 1) % 3].mul(b[(i + 2) % 3])).sub(a[(i + 2) % 3].mul(b[(i + 1) % 3])));

/** From components along some axes, to global ones. */
export const fromAxes = (axes: Triad, a: Vec): Vec => plus(...axes.map((axis, i) => times(axis, a[i])));
export const toAxes = (axes: Triad, a: Vec): Vec =>
  vec((i) => a[0].mul(axes[i][0]).add(a[1].mul(axes[i][1])).add(a[2].mul(axes[i][2])));
