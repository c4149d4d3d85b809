import type { Real } from '../../kernels/language/real.ts';
import type { Centreline as TracedCentreline } from '../../kernels/model/centreline.ts';
import type { Grid, Lazy, Vector } from '../base/grid.ts';
import type { Variables } from '../study/expression.ts';
import type { MemberSpec } from '../study/spec.ts';
import type { Batch } from './batch.ts';
import type { Traced } from './curves/traced.ts';

/** The undeformed axis at some values of `s`, in global axes, with imperfection and placement applied. */
export interface Stations {
  readonly position: Vector;
  /** The first of `axes`, for less work. */
  readonly tangent: Vector;
  /** The local axes 1, 2 and 3. */
  readonly axes: readonly [Vector, Vector, Vector];
  /** Set if axis 3 is known to be z, so that the axes need not be worked out to tell. */
  readonly isUpright?: boolean;
  /** Arc length per unit of `s`: the member's length, unless an imperfection stretches it. */
  readonly speed: Grid;
  /** The tangent's rate of turn per length, as a vector along the binormal. */
  readonly curvature: Vector;
}

/** What kernels of a member's geometry are made from. */
export interface Tracing {
  readonly batch: Batch;
  readonly member: MemberSpec;
  readonly centreline: Traced<TracedCentreline>;
  /** The curve's parameter at `s`, traced and on the host. */
  readonly inverse: Traced<(s: Real) => Real>;
  parameterAt(s: Grid): Grid;
  /** True only if z is constant along the member in every case, and the second only if its axis 3 is then z, too. */
  readonly isLevel: boolean;
  readonly isUpright: boolean;
  /** Given for lines and circles: places between which their tangent turns by under half a radian. */
  readonly survey?: () => Grid;
  /** Given if formulas shape the member. It fails the cases where one of them is not finite. */
  blame?(s: Grid): void;
}

/** A member's axis for a batch of cases. `s` is the fraction of arc length before any imperfection. */
export interface Centreline {
  readonly length: Grid;
  /** How far its tangent turns in all, if that is known without sampling it. */
  readonly turn?: Grid;
  /** The `s` of each of the member's `points`. They may coincide, with each other and with an end. */
  readonly points: ReadonlyMap<string, Grid>;
  /** The `s` of places where the curve is less than smooth, such as a spline's knots, in no order. */
  readonly knots: readonly Grid[];
  /** The `s` at which the pieces of a polyline meet. Each is a stop. */
  readonly corners: readonly Grid[];
  /** Whether the tangent may jump at a stop. Exactly there, `at` gives the side after it. */
  readonly hasCorners?: boolean;
  /** A step in `s` that carries a place clear of a jump, to read one side of it. */
  readonly hair: Grid;
  readonly tracing: Tracing;
  /** Each part is worked out only when it is read. */
  at(s: Lazy): Stations;
  /** `s`, and a parametric curve's own variable there. Each is worked out only when it is read. */
  variables(s: Lazy): Variables;
  /** Between `s` and the fraction of the range of the curve's variable. */
  parameterAt(s: Grid): Grid;
  fractionAt(parameter: Grid): Grid;
}
