import type { Grid } from '../../base/grid.ts';
import type { Factors } from './product.ts';
import type { Curving, Resultants, Stressing } from './stress.ts';

export type Axis = 2 | 3;

/** How a shape that is not round warps. */
export interface Twisting {
  /** Iw. */
  warpingConstant(): Grid;
  /** ∫τ² dA of the shear stresses by which warping carries a unit torque. */
  warpingShear(): Grid;
  /** From the centroid; `ZERO` where symmetry says so, as in the next two. */
  shearCenter(): readonly [Grid, Grid];
  /** ∫σ11 (x2² + x3²) dA per unit of M2 and of M3. */
  wagner(): readonly [Grid, Grid];
  /** Of the `g` of `Pretwist`: ∫σ11 g dA per unit of M2 and of M3, and ∫g² dA of its part that is not plane. */
  helicalStretch(): { readonly bending: readonly [Grid, Grid]; readonly rest: Grid };
}

/** The geometry of a cross-section. A method fails the cases that its formula does not hold for. */
export interface Shape {
  area(): Factors;
  /** For bending about the axis; so too `fourthMoment` and `depth`. */
  inertia(axis: Axis): Factors;
  /** ∫y⁴dA / ∫y²dA, of a shape with two axes of symmetry. */
  fourthMoment?(axis: Axis): Grid;
  depth(axis: Axis): Grid;
  torsionConstant(): Factors;
  /** Left out by a shape that does not warp. */
  twisting?(): Twisting;
  /** For shear along the axis. */
  shearFactor(axis: Axis, nu: Grid): Grid;
  /** The largest von Mises stress. It is infinite where the section reaches the centre of curvature. */
  stress(stressing: Stressing): Grid;
  /** That of a straight beam without shear forces or a bimoment, where handbooks have a formula. */
  handbookStress?(resultants: Resultants): Grid;
  /** What flattening adds to E times the compliance: for M2, for M3, and between them. Left out by a solid shape. */
  flattening?(curving: Curving, nu: Grid): readonly Grid[];
  /** Whether the shear centre lies off the centroid. */
  readonly isEccentric?: boolean;
  /** Of a shape with no axis of symmetry: ∫x2 x3 dA, and G times the shear along one axis per force along the other. */
  skew?(): { readonly product: Grid; shear(nu: Grid): Grid };
  /** 1 where the shape is the same after a quarter turn. */
  alikeBothWays(): Grid;
}

export interface Sizes {
  /** Already known to be above zero. */
  get(key: string): Grid;
  /** Fails the cases where a size is more than `most`, which the message calls `text`. */
  limit(key: string, most: Grid, text: string, cure: string): void;
  /** Fails the cases that have an entry for which `sound` is false. */
  require(grid: Grid, sound: (value: number) => boolean, explain: (value: number) => readonly [string, string]): void;
  /** As `Batch.acts`. */
  acts(grid: Grid): boolean;
}

/** 1 where two positive values agree to rounding. */
export const agree = (a: number, b: number): number => +(Math.abs(a - b) <= 1e-12 * a);
