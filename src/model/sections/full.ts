// Sections with full matrices. Stations interpolate the stiffness, which is then inverted.
import { ZERO } from '../../algebra/grid.ts';
import { formulasIn } from '../../study/names.ts';
import type { PlainSectionSpec } from '../../study/section-spec.ts';
import type { MemberSpec } from '../../study/spec.ts';
import type { Batch, Variables } from '../batch.ts';
import { complianceOf, givenMatrix, requireInertia } from './given.ts';
import { type Matrix6, symmetric } from './matrix.ts';
import { once } from './shape.ts';
import { interpolate, locate, positionsOf, varies } from './stations.ts';

export interface Matrices {
  readonly stiffness: Matrix6;
  readonly compliance: Matrix6;
  inertia(): Matrix6 | undefined;
}

/** What does not vary along the member is worked out once per batch: a blade has some fifty stations. */
const constants = new WeakMap<Batch, Map<PlainSectionSpec, Matrices>>();

function plainMatrices(spec: PlainSectionSpec, batch: Batch, variables: Variables): Matrices {
  if (spec.kind !== 'matrix') throw new Error(`a ${spec.kind} section has no matrices`);
  const known = constants.get(batch) ?? new Map<PlainSectionSpec, Matrices>();
  constants.set(batch, known);
  const cached = known.get(spec);
  if (cached) return cached;

  const stiffness = givenMatrix(spec.stiffness, 'stiffness', batch, variables);
  const inertia = spec.inertia && givenMatrix(spec.inertia, 'inertia', batch, variables);
  if (inertia) requireInertia(inertia, spec.inertia.place, batch);
  const matrices = {
    stiffness,
    compliance: complianceOf(stiffness, spec.stiffness.place, batch),
    inertia: () => inertia,
  };
  if (!formulasIn(spec).some((formula) => varies(formula, variables))) known.set(spec, matrices);
  return matrices;
}

export function matricesOf({ section }: MemberSpec, batch: Batch, variables: Variables): Matrices {
  if (section.kind !== 'stations') return plainMatrices(section, batch, variables);
  const { before, weight } = locate(positionsOf(section, batch), variables.s);
  const between = (matrices: readonly Matrix6[]): Matrix6 =>
    symmetric((i, j) => {
      const entries = matrices.map((matrix) => matrix[i][j]);
      return entries.every((entry) => entry === ZERO) ? ZERO : interpolate(entries, before, weight);
    });
  const stations = section.stations.map((station) => plainMatrices(station.section, batch, variables));
  const stiffness = between(stations.map((station) => station.stiffness));
  return {
    stiffness,
    compliance: complianceOf(stiffness, section.place, batch),
    inertia: once(() => {
      const inertias = stations.map((station) => station.inertia());
      return inertias.every((inertia) => inertia !== undefined) ? between(inertias) : undefined;
    }),
  };
}
