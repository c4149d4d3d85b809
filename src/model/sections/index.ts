import { shown } from '../../base/fault.ts';
import { add, at, div, type Grid, mul, ONE, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import type { Variables } from '../../study/expression.ts';
import { formOf, ROTARY, type ShapeName, type TheorySpec, theoryOf } from '../../study/section-spec.ts';
import type { MemberSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import type { Stations } from '../centreline.ts';
import { dotVectors, times } from '../vectors.ts';
import { type Fields, fieldsOf } from './fields.ts';
import { FullSection } from './full.ts';
import { materialOf } from './material.ts';
import { diagonal, isotropy, type Matrix6, symmetric } from './matrix.ts';
import { angle, channel, tee } from './open-shapes.ts';
import { rectangle } from './rectangle.ts';
import { circle, tube } from './round.ts';
import { RIGIDITIES, type Rigidity, type Section } from './section.ts';
import { agree, type Shape, type Sizes } from './shape.ts';
import { shaped } from './shaped.ts';
import type { Curving } from './stress.ts';
import { box, iSection } from './thin-walled.ts';
import { aboutShearCenter, normalWeights, type Pretwist, type Warping } from './twisting.ts';

export type { Matrix6, Pretwist, Rigidity, Section, Warping };
export { RIGIDITIES };

const SHAPES: Record<ShapeName, (sizes: Sizes) => Shape> = {
  circle,
  tube,
  rectangle,
  box,
  i: iSection,
  channel,
  tee,
  angle,
};

function sizesOf({ values, place }: Fields, batch: Batch): Sizes {
  const get = (key: string): Grid => {
    const size = values[key];
    if (!size) throw new Error(`the section lacks ${key}, which the study check should have required`);
    return size;
  };
  return {
    get,
    require: (grid, sound, explain) => batch.require(grid, sound, place, explain),
    acts: (grid) => batch.acts(grid),
    limit(key, most, text, cure) {
      batch.require(
        div(most, get(key)),
        (room) => room >= 1 - 1e-12,
        place,
        (_, point, lane) => [
          `${key} is ${shown(at(get(key), point, lane))}, more than ${text} = ${shown(at(most, point, lane))}`,
          cure,
        ],
      );
    },
  };
}

const none = (): undefined => undefined;
const SHAPELESS = { fourthMoment: none, depth: none, stress: none };

function ofRigidities({ values }: Fields): Section {
  const { mass, EA, EI2, EI3, EIw } = values;
  return {
    ...SHAPELESS,
    rigidity: (name) => values[name],
    mass: () => mass,
    compliance: none,
    trapeze: () => EA && EI2 && EI3 && normalWeights(div(add(EI2, EI3), EA), ZERO, ZERO),
    warping: () => EIw && { rigidity: EIw, flexibility: ZERO },
    inertia: () => mass && diagonal([mass, mass, mass, ...ROTARY.map((key) => values[key] ?? ZERO)]),
  };
}

/** Whether each of the first three strains is rigid. */
export const rigidStrains = ({ length, shear }: TheorySpec): boolean[] =>
  [length, shear, shear].map((one) => one === 'rigid');

function ofMatrices(section: FullSection, theory: TheorySpec): Section {
  const rigid = rigidStrains(theory);
  const compliance = section.rodCompliance();
  return {
    ...SHAPELESS,
    rigidity(name) {
      const i = RIGIDITIES.indexOf(name);
      return div(1, compliance[i][i]);
    },
    mass: () => section.inertia()?.[0][0],
    // A rigid strain loses its row and column of the compliance, so the other rigidities stay as they are.
    compliance: once(() => symmetric((i, j) => (rigid[i] || rigid[j] ? ZERO : compliance[i][j]))),
    trapeze: () => section.trapeze(),
    warping: () => section.warping(),
    inertia: section.inertia,
  };
}

function underTheory(section: Section, theory: TheorySpec): Section {
  const { trapeze, vlasov } = theory;
  const rigid = rigidStrains(theory);
  return {
    ...section,
    rigidity: (name) => (rigid[RIGIDITIES.indexOf(name)] ? undefined : section.rigidity(name)),
    trapeze: once(() => {
      const weights = trapeze ? section.trapeze() : undefined;
      return weights && aboutShearCenter(weights, section.compliance());
    }),
    warping: vlasov ? once(section.warping) : none,
    pretwist: trapeze ? section.pretwist : undefined,
  };
}

export function isFull({ section }: MemberSpec): boolean {
  const { kind } = formOf(section);
  return kind === 'matrix' || kind === 'composite';
}

export function curvingOf(stations: Stations): Curving {
  const { curvature } = stations;
  if (curvature.every((part) => part === ZERO)) return [ZERO, ZERO];
  if (stations.isUpright) return [times(curvature[2], -1), ZERO];
  return [times(dotVectors(curvature, stations.axes[2]), -1), dotVectors(curvature, stations.axes[1])];
}

/**
 * `variables` come from the member's centreline. With `stations`, at the same places, a shape has the stiffness of curved
 * walls that flatten. Cases with an unsound section fail here, before anything is asked.
 */
export function sectionAt(member: MemberSpec, batch: Batch, variables: Variables, stations?: () => Stations): Section {
  const theory = theoryOf(member.section);
  if (isFull(member)) {
    const full = new FullSection(member, batch, variables);
    if (stations && full.composites.length > 0) full.requireShapeKept();
    return underTheory(ofMatrices(full, theory), theory);
  }
  const fields = fieldsOf(member.section, batch, variables);
  const { form, values } = fields;
  if (form.kind !== 'shape') return underTheory(ofRigidities(fields), theory);
  const sizes = sizesOf(fields, batch);
  const shape = SHAPES[form.shape](sizes);
  const material = materialOf(member, batch, variables);
  const curving = stations && (() => curvingOf(stations()));
  const shaping = { sizes, backend: batch.backend, material, shearFactor: values.shearFactor, theory, curving };
  return underTheory(shaped(shape, shaping), theory);
}

function alike(a: Grid | undefined, b: Grid | undefined): Grid {
  if (a && b) return zip(a, b, agree);
  return a || b ? ZERO : ONE;
}

/** 1 where the section bends and shears alike both ways, else 0. */
export function isRound(member: MemberSpec, batch: Batch, variables: Variables): Grid {
  if (isFull(member)) return isotropy(new FullSection(member, batch, variables).straightStiffness());
  const fields = fieldsOf(member.section, batch, variables);
  const { form, values } = fields;
  if (form.kind === 'shape') return SHAPES[form.shape](sizesOf(fields, batch)).alikeBothWays();
  return mul(alike(values.EI2, values.EI3), alike(values.GA2, values.GA3));
}
