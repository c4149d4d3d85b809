// A solved state, as outputs see it. `Values` are always in global axes and the order of `FREEDOMS_OF[model.action]`.
import type { Block } from '../backends/backend.ts';
import type { Grid } from '../base/grid.ts';
import type { Values } from '../model/freedoms.ts';
import type { Model } from '../model/model.ts';
import type { Places, Segments } from './segments.ts';
import type { Units } from './units.ts';

/** Each of `PRESTRESS_TERMS` over a member's spans, in the kernels' units. */
export interface Prestress {
  readonly units: Units;
  readonly terms: readonly Grid[];
}

export interface MemberSolution {
  readonly segments: Segments;
  /** Set if a segment may hold a jump or a narrow feature of the section or of a load. */
  readonly spansBreaks?: boolean;
  /** The bound between segments at which each stop lies. */
  readonly stops: readonly number[];
  /** The element's own nodes, or the points at which it integrates. */
  landmarks(kind: 'nodes' | 'gauss'): Places;
  /** The displacement and rotation vector at a stop, on this member's side of any release. */
  stopMotion(stop: number): Values;
  motion(places: Places): Values;
  /** From equilibrium, on the face that looks along the member. */
  forces(places: Places): Values;
  /**
   * The same at `segments.stations`, in a new block with a record for each. They are in the section's axes, which in a flat
   * model are the tangent, its left normal and z.
   */
  stationForces?(): Block;
  /** Rigidity times strain; absent where that is the same as `forces`. */
  strainForces?(places: Places): Values;
  /** The warping, the bimoment and the part of the torque that warping carries. Absent unless the member warps. */
  warping?(places: Places): Values;
  /** By segment: the share of its length within which a restraint of warping falls to 1/e. */
  layerWidths?(): Grid;
  /** Only linear spans have it. */
  prestress?(): Prestress;
  /** Strain energy. */
  energy(): Grid;
}

/** The sums of the spins that led to each place, which tell a rotation in space from those whole turns away. */
export interface Turns {
  atJoint(joint: number): readonly Grid[];
  atStop(member: number, stop: number): readonly Grid[];
  along(member: number, places: Places): readonly Grid[];
}

/** The largest displacement and the largest force of a state, as a measure for each of ux uy uz rx ry rz. */
export interface Sizes {
  readonly motions: readonly Grid[];
  readonly forces: readonly Grid[];
}

export interface Solution {
  readonly model: Model;
  readonly members: readonly MemberSolution[];
  /** Whether sections have turned with the motion. */
  readonly finite: boolean;
  /** The multiple of the scaled loads. */
  readonly factor: Grid;
  /** How many nodal freedoms are solved for. */
  readonly freedoms: number;
  /** The hub's turn from the fixed frame and its rate, if there is a hub. */
  readonly hub?: { readonly angle: Grid; readonly speed: Grid };
  /** For finite rotations in space. The vectors among the motions are at most π long. */
  readonly turns?: Turns;
  /** Only the mixed system has them. */
  sizes?(): Sizes;
  jointMotion(joint: number): Values;
  /** All that acts on a joint but its members and its support. */
  jointLoad(joint: number): Values;
}
