// Sections with full matrices. Stations interpolate the stiffness, which is then inverted.

import { shown } from '../../base/fault.ts';
import { add, div, type Grid, isZero, map, mul, sub, type Vector, ZERO } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import type { Formula, Variables } from '../../study/expression.ts';
import { formulasIn } from '../../study/names.ts';
import { type PlainSectionSpec, plainSectionsOf, type SectionSpec, theoryOf } from '../../study/section-spec.ts';
import type { MemberSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { surroundingsOf } from '../curves/variables.ts';
import { Composites } from './composite.ts';
import { complianceOf, givenMatrix, requireInertia } from './given.ts';
import { magnitude } from './handbook-stress.ts';
import { inverse, type Matrix6, SIX, symmetric } from './matrix.ts';
import { layerWidth, withShearLayers } from './shear-layer.ts';
import { blendOf, varies } from './stations.ts';
import { type Warping, wagnerOfStiffness } from './twisting.ts';

const MOST_FLATTENING = 0.05;

/** A section without stations, or one station. */
interface Part {
  readonly stiffness: Matrix6;
  readonly composites?: Composites;
  inertia(): Matrix6 | undefined;
}

/** What does not vary along the member is worked out once per batch: a blade has some fifty stations. */
const constants = new WeakMap<Batch, Map<PlainSectionSpec, Part>>();
const formulas = new WeakMap<PlainSectionSpec, readonly Formula[]>();

/** The section's formulas that are not plain numbers. */
export function openFormulasOf(spec: PlainSectionSpec): readonly Formula[] {
  const open = formulas.get(spec) ?? formulasIn(spec).filter(({ expression }) => expression.kind !== 'number');
  formulas.set(spec, open);
  return open;
}

function newPart(spec: PlainSectionSpec, whole: SectionSpec, batch: Batch, variables: Variables): Part {
  if (spec.kind === 'composite') {
    const composites = new Composites(spec, theoryOf(whole).warping, batch, variables);
    return { composites, stiffness: composites.stiffness(), inertia: once(() => composites.inertia()) };
  }
  if (spec.kind !== 'matrix') throw new Error(`a ${spec.kind} section has no matrices`);
  const stiffness = givenMatrix(spec.stiffness, 'stiffness', batch, variables);
  complianceOf(stiffness, spec.stiffness.place, batch);
  const inertia = spec.inertia && givenMatrix(spec.inertia, 'inertia', batch, variables);
  if (inertia) requireInertia(inertia, spec.inertia.place, batch);
  return { stiffness, inertia: () => inertia };
}

/** Parts that are written with plain numbers alone are the same for every batch. */
const fixed = new WeakMap<PlainSectionSpec, Part>();

function partOf(spec: PlainSectionSpec, whole: SectionSpec, batch: Batch, variables: Variables): Part {
  const open = openFormulasOf(spec);
  if (open.some((formula) => varies(formula, variables))) return newPart(spec, whole, batch, variables);
  if (!constants.has(batch)) constants.set(batch, new Map());
  const known = open.length === 0 ? fixed : constants.get(batch);
  const part = known?.get(spec) ?? newPart(spec, whole, batch, variables);
  known?.set(spec, part);
  return part;
}

/** A member's 6×6 or composite section at some values of `s`, before any strain is made rigid. */
export class FullSection {
  readonly #member: MemberSpec;
  readonly #batch: Batch;
  readonly #variables: Variables;
  readonly #parts: readonly Part[];
  /** Interpolates values that are given for each station. */
  readonly blend: (values: readonly Grid[]) => Grid;
  /** Of each station; empty if the section is not composite. */
  readonly composites: readonly Composites[];

  constructor(member: MemberSpec, batch: Batch, variables: Variables) {
    const { section } = member;
    this.#member = member;
    this.#batch = batch;
    this.#variables = variables;
    this.blend = section.kind === 'stations' ? blendOf(section, batch, variables.s) : ([value]) => value;
    this.#parts = plainSectionsOf(section).map((spec) => partOf(spec, section, batch, variables));
    this.composites = this.#parts.flatMap(({ composites }) => composites ?? []);
  }

  #between(matrices: readonly Matrix6[]): Matrix6 {
    return symmetric((i, j) => this.blend(matrices.map((matrix) => matrix[i][j])));
  }

  #curvedStiffness(curvature: Vector): Matrix6 {
    const reaches = this.composites.map((station) => station.reach());
    const [reach2, reach3] = [0, 1].map((axis) => this.blend(reaches.map((reach) => reach[axis])));
    this.#batch.require(
      add(mul(reach2, magnitude(curvature[2])), mul(reach3, magnitude(curvature[1]))),
      (ratio) => ratio < 1,
      this.#member.section.place,
      (ratio) => [
        `the section reaches ${shown(ratio)} times as far as the centre of the member's curvature`,
        'Make it smaller',
      ],
    );
    return this.#between(this.composites.map((station) => station.curvedStiffness(curvature)));
  }

  /** A meshed section is taken to keep its shape, so the cases fail in which it would not. */
  requireShapeKept(): void {
    const { section, name } = this.#member;
    const theory = theoryOf(section);
    if (!theory.curvature || !theory.ovalization) return;
    const curvature = surroundingsOf(this.#variables).curvature();
    if (isZero(curvature[1]) && isZero(curvature[2])) return;
    this.#batch.require(
      this.blend(this.composites.map((station) => station.flattening(curvature))),
      (share) => share <= MOST_FLATTENING,
      section.place,
      (share) => [
        `the thin walls of member ${name} would flatten in its bend and soften it by some ${Math.ceil(100 * share)}%, which a meshed section cannot follow`,
        'Use a shape such as tube or box, which can, or add theory: { ovalization: false } if stiffeners keep its shape',
      ],
    );
  }

  /** As if the member were straight and untwisted. */
  readonly straightStiffness = once((): Matrix6 => this.#between(this.#parts.map(({ stiffness }) => stiffness)));

  readonly stiffness = once((): Matrix6 => {
    const curvature = theoryOf(this.#member.section).curvature
      ? surroundingsOf(this.#variables).curvature()
      : undefined;
    return curvature && !curvature.every(isZero) ? this.#curvedStiffness(curvature) : this.straightStiffness();
  });

  readonly compliance = once((): Matrix6 => {
    const { place } = this.#member.section;
    if (this.composites.length === 0) return complianceOf(this.stiffness(), place, this.#batch);
    return inverse(this.stiffness(), (faultyRow) =>
      this.#batch.require(
        faultyRow,
        (row) => row < 0,
        place,
        () => [
          'the member is curved or twisted too sharply for so thin a section',
          'Add theory: { curvature: false } to the section',
        ],
      ),
    );
  });

  readonly inertia = once((): Matrix6 | undefined => {
    const inertias = this.#parts.map((part) => part.inertia());
    return inertias.every((inertia) => inertia !== undefined) ? this.#between(inertias) : undefined;
  });

  #shearGradient(): Grid[] {
    const gradients = this.composites.map((station) => station.shearGradient());
    return [0, 1, 2].map((k) => this.blend(gradients.map((each) => each[k])));
  }

  /** Of the layer in which the shear strains rise from a held end, as a share of the member's length. */
  shearLayerWidth(): Grid {
    return div(layerWidth(this.compliance(), this.#shearGradient()), surroundingsOf(this.#variables).length);
  }

  /** With the shear-gradient terms, if the theory has them. */
  rodCompliance(): Matrix6 {
    const ends = [...new Set(theoryOf(this.#member.section).shearGradient)];
    if (ends.length === 0) return this.compliance();
    this.#batch.require(
      this.shearLayerWidth(),
      (width) => width <= 1 / 8,
      this.#member.section.place,
      (width) => [
        `the shear-gradient terms reach ${shown(width)} of the way along member ${this.#member.name}, which is more than 1/8`,
        'Leave them out for so short a member',
      ],
    );
    const { s } = this.#variables;
    const distances = ends.map((end) => mul(surroundingsOf(this.#variables).length, end === 'start' ? s : sub(1, s)));
    return withShearLayers(this.compliance(), this.#shearGradient(), distances);
  }

  /** ∫σ11 r² dA per unit of each resultant, with r from the member's axis. */
  trapeze(): Grid[] {
    const weights = this.composites.map((station) => station.trapeze());
    if (weights.length > 0) return SIX.map((j) => this.blend(weights.map((each) => each[j])));
    return wagnerOfStiffness(this.stiffness());
  }

  warping(): Warping | undefined {
    const restraints = this.composites.map((station) => station.restraint());
    if (restraints.every(([rigidity]) => rigidity === ZERO)) return undefined;
    const [rigidity, shear] = [0, 1].map((k) => this.blend(restraints.map((each) => each[k])));
    return { rigidity, flexibility: map(shear, (value) => (value > 0 ? 1 / value : 0)) };
  }
}
