// What an element gives the solver. It states strains, or a step of the rod's equations, and never a tangent.

import { held, type Real } from '../language/real.ts';
import type { Pair } from '../math/plane.ts';
import type { Space } from '../math/space.ts';
import type { EnergyFormulation } from './energy.ts';
import type { Common } from './formulation.ts';
import type { Station } from './station.ts';

export const STATICS = ['linear', 'static', 'path', 'buckling'] as const;
export const ANALYSES = [...STATICS, 'modal', 'transient', 'dynamic-buckling'] as const;
export type Analysis = (typeof ANALYSES)[number];

export type Option =
  | { readonly kind: 'count'; readonly least: number; readonly most: number; readonly default?: number }
  | { readonly kind: 'word'; readonly words: readonly string[]; readonly default: string };

export interface Settings {
  readonly counts: Readonly<Record<string, number>>;
  readonly words: Readonly<Record<string, string>>;
  /** Whether the study holds the model in the xy plane. */
  readonly plane: boolean;
}

export interface Element {
  readonly name: string;
  readonly analyses: readonly Analysis[];
  readonly options: Readonly<Record<string, Option>>;
  formulate(settings: Settings): Formulation;
}

export type Triple = readonly [Real, Real, Real];

export type Formulation = StrainFormulation | ShotFormulation | EnergyFormulation;

/** The parabola through three nodes: x′(ξ) = a + b ξ on [−1, 1]. */
export interface Parabola {
  readonly a: Pair;
  readonly b: Pair;
  /** The true curve's unit tangents at the two ends. */
  readonly tangents: readonly [Pair, Pair];
}

/** A point of the same parabola, scaled so that a = (1, 0). Then b = (skew, bow). */
export interface UnitPoint {
  readonly xi: Real;
  readonly bow: Real;
  readonly jacobian: Real;
  /** The Jacobian less one, free of cancellation. */
  readonly excess: Real;
}

/**
 * A strain as Σ shapeₖ(ξ) · modeₖ(u). The stiffness is then a small factor on the modes. That factor is well conditioned
 * however slender the beam, and has no more rows than its rank, so it alone may pass through f32.
 */
export interface Strain {
  readonly gauss: number;
  /** Linear in the freedoms, which are in global axes. */
  modes(parabola: Parabola, u: readonly Real[]): Real[];
  shapes(point: UnitPoint): Real[];
  /** The Jacobian that weights the energy, if not the true one. */
  measure?(point: UnitPoint): Real;
}

/** A displacement element on three nodes. Its freedoms are the start's three, the inner ones, then the end's three. */
export interface StrainFormulation extends Common {
  readonly kind: 'strain';
  readonly innerFreedoms: number;
  /** In the order of a node's forces, in local axes: twist, bending, shear. */
  readonly strains: readonly [Strain, Strain, Strain];
  /** How many shear constraints a thin beam should have; any more are spurious. */
  readonly trueConstraints: number;
  motion(parabola: Parabola, u: readonly Real[], xi: Real): Triple;
}

export interface Step {
  readonly space: Space;
  /** At the formulation's `places`. */
  readonly stations: readonly Station[];
  /** The rotation of the element's first node, for schemes that work in its frame. */
  readonly frame: Real;
  /** Carry forces along the undeformed rod and let only their changes strain it, as linearised buckling does. */
  readonly prestress: boolean;
}

/** A strain as a step should use it: with prestress, only its change. */
export const strained = ({ prestress }: Pick<Step, 'prestress'>, strain: Real): Real =>
  prestress ? strain.sub(held(strain)) : strain;

/** An element that integrates the rod's equations. The forces at its start are unknowns of the global problem. */
export interface ShotFormulation extends Common {
  readonly kind: 'shot';
  readonly steps: number;
  /** Where a step has its stations, as shares of it from 0 to 1. */
  readonly places: readonly number[];
  /** Shoot each half from its own end, so that nothing depends on the member's direction. Else `frame` is supplied. */
  readonly mirrored: boolean;
  /**
   * The state is a pose's coordinates, the forces on the face that looks along the member, then what `begin` adds. On a
   * member that warps it ends with the piece's twist unknowns, and then the work that the forces have done on each.
   */
  begin?(state: readonly Real[], first: Step): Real[];
  advance(state: readonly Real[], step: Step): Real[];
  /** A crude step that is quick to trace. It is never run, and only shows which numbers `advance` changes. */
  sketch?(state: readonly Real[], step: Step): Real[];
}
