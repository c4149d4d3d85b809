import type { Grid } from '../../base/grid.ts';
import type { RigidityName } from '../../study/section-spec.ts';
import type { Matrix6 } from './matrix.ts';
import type { Axis } from './shape.ts';
import type { Curving, Loads } from './stress.ts';
import type { Pretwist, Warping } from './twisting.ts';

export type Rigidity = Exclude<RigidityName, 'mass' | 'EIw'>;
export const RIGIDITIES: readonly Rigidity[] = ['EA', 'GA2', 'GA3', 'GJ', 'EI2', 'EI3'];

/** A member's cross-section at some values of `s`. */
export interface Section {
  /** Undefined if it is not given. Of a coupled section, 1 over the diagonal entry of its compliance. */
  rigidity(name: Rigidity): Grid | undefined;
  /** Per length. */
  mass(): Grid | undefined;
  /** Strains per resultant. Only a section that couples them has it; entries that are zero by construction are `ZERO`. */
  compliance(): Matrix6 | undefined;
  /** Per length: translations, then rotations about the member's axis point. Undefined without a mass. */
  inertia(): Matrix6 | undefined;
  /**
   * ∫σ11 r² dA per unit of each resultant, with r from the shear centre: Wagner's terms, by which normal stress stiffens
   * torsion. The torque's is `ZERO`. Undefined unless the section's theory has them.
   */
  trapeze(): readonly Grid[] | undefined;
  /** Undefined if the section does not warp, or its theory leaves that out. */
  warping(): Warping | undefined;
  /** Of a shape that warps, if its theory has Wagner's terms. A meshed section has this in its stiffness. */
  pretwist?(): Pretwist;
  /** ∫y⁴dA / ∫y²dA for bending about the axis. This and the next two are undefined without a shape. */
  fourthMoment(axis: Axis): Grid | undefined;
  /** The overall size across which it bends about the axis. */
  depth(axis: Axis): Grid | undefined;
  /** The largest von Mises stress in the section. That of a straight beam takes no packed resultants. */
  stress(resultants: Loads, curving: () => Curving): Grid | undefined;
}
