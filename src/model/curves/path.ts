import type { Real } from '../../../kernels/language/real.ts';
import type { Curve as TracedCurve } from '../../../kernels/model/curves.ts';
import type { Grid } from '../../base/grid.ts';
import type { Batch } from '../batch.ts';
import { Geometry } from './geometry.ts';
import { type Traced, traced } from './traced.ts';

/** A curve over a parameter that runs from 0 to 1. */
export interface Curve {
  readonly length: Grid;
  /** The `s` of places where it is less than smooth, padded with 0. */
  readonly knots: readonly Grid[];
  /** True only if z is constant along it in every case. */
  readonly flat: boolean;
  /** If measuring it has shown them: how far its tangent turns in all, and the largest size of the tangent's z. */
  readonly turn?: Grid;
  readonly steepest?: Grid;
  at(parameter: Grid): Geometry;
  /** Parameters from 0 to 1 so close that the tangent turns by under half a radian between them, padded with 1. */
  survey(): Grid;
}

/** The variable of a parametric curve. */
export interface OwnVariable {
  readonly name: string;
  /** Its size over its range, by which its rounding is coarser than that of the parameter. */
  readonly size: Grid;
  at(parameter: Grid): Grid;
  parameterOf(value: Grid): Grid;
}

/** A member's perfect curve. */
export interface Path extends Curve {
  readonly traced: Traced<TracedCurve>;
  /** `parameterAt`, traced. */
  readonly inverse: Traced<(s: Real) => Real>;
  readonly variable?: OwnVariable;
  /** Fails the cases where one of its formulas is not finite. */
  blame?(parameter: Grid): void;
  /** Of a polyline: the `s` at which its pieces meet. */
  readonly corners?: readonly Grid[];
  /** Of a curve through points: the `s` of an inner one, counted from 0. */
  vertexAt?(index: number): Grid;
  parameterAt(s: Grid): Grid;
  fractionAt(parameter: Grid): Grid;
}

const ITSELF = traced('itself', () => (s: Real) => s);

/** The parts of a path whose parameter is `s` itself. */
export const uniform = (curve: Traced<TracedCurve>, batch: Batch) => ({
  traced: curve,
  inverse: ITSELF,
  knots: [],
  at: (s: Grid) => new Geometry(batch, curve, s),
  parameterAt: (s: Grid) => s,
  fractionAt: (parameter: Grid) => parameter,
});
