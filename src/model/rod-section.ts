// A section's law as an element's theory takes it.
import type { Theory } from '../../kernels/elements/formulation.ts';
import { SLOTS } from '../../kernels/math/space.ts';
import {
  add,
  combine,
  div,
  type Grid,
  type Lazy,
  maxOver,
  mul,
  scalar,
  sub,
  type Vector,
  ZERO,
  zip,
} from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import type { Variables } from '../study/expression.ts';
import { formOf, theoryOf } from '../study/section-spec.ts';
import type { Batch } from './batch.ts';
import type { Stations } from './centreline.ts';
import { surroundingsOf } from './curves/variables.ts';
import type { Member } from './member.ts';
import type { Model } from './model.ts';
import { FlatSection, requiredRigidity } from './rigidities.ts';
import { lentBySprings, lentToBar } from './scale-law.ts';
import { isRound, type Matrix6, type Pretwist, type Section, sectionAt, type Warping } from './sections/index.ts';
import { centreOf, softest, symmetric } from './sections/matrix.ts';
import { ALIGNED, minus, plus, times } from './vectors.ts';

/** In the section's axes; in a flat model, those are the tangent, its left normal and z. */
export interface Law {
  readonly compliance: Matrix6;
  readonly trapeze?: readonly Grid[];
  warping?(): Warping | undefined;
}

const SIX = indices(6);
const SHEARS = [1, 2];
/** The strains that `plane: xy` keeps at zero, in the axes of the plane. */
const HELD = [3, 4, 2];
const RIGIDITIES = ['EA', 'GA2', 'GA3', 'GJ', 'EI2', 'EI3'] as const;

function localCompliance(section: Section, member: Member, required: readonly number[]): Matrix6 {
  const flexibility = (i: number): Grid => {
    const rigidity = required.includes(i)
      ? requiredRigidity(section, member, RIGIDITIES[i])
      : section.rigidity(RIGIDITIES[i]);
    return rigidity ? div(1, rigidity) : ZERO;
  };
  return section.compliance() ?? SIX.map((i) => SIX.map((j) => (i === j ? flexibility(i) : ZERO)));
}

function turn(values: Float64Array, i: number, j: number, cosine: number, sine: number): void {
  [values[i], values[j]] = [cosine * values[i] - sine * values[j], sine * values[i] + cosine * values[j]];
}

/** Turns a compliance, row by row in `c`, from the section's axes to those of the plane. */
function turnFlat(c: Float64Array, cosine: number, sine: number): void {
  for (const [along, across] of [
    [1, 6],
    [6, 1],
  ]) {
    for (const first of [1, 4]) {
      for (let k = 0; k < 6; k++) turn(c, k * across + first * along, k * across + (first + 1) * along, cosine, sine);
    }
  }
}

/** Leaves the compliance that remains when one strain is kept at zero. */
function holdStrain(c: Float64Array, k: number): void {
  for (let i = 0; i < 6 && c[7 * k] > 0; i++) {
    for (let j = 0; j < 6; j++) if (i !== k && j !== k) c[6 * i + j] -= (c[6 * i + k] * c[6 * k + j]) / c[7 * k];
  }
  for (let j = 0; j < 6; j++) c[6 * k + j] = c[6 * j + k] = 0;
}

/** Whether the section of a flat model couples its resultants, or stands skew to the plane. */
function isCoupled(
  { variant, batch }: Model,
  { spec, line }: Member,
  s: Lazy,
  section: Section,
  stations: () => Stations,
): boolean {
  if (section.compliance()) return true;
  if (!variant.plane || !(spec.up || spec.twist || spec.placement)) return false;
  const [, [, , z2], [, , z3]] = stations().axes;
  const anywhere = (flags: Grid): boolean => batch.shape(maxOver(flags))[0] === 1;
  const isSkew = anywhere(zip(z2, z3, (a, b) => Number(Math.abs(a * b) > ALIGNED)));
  return isSkew && anywhere(sub(1, isRound(spec, batch, line.variables(s))));
}

/**
 * Adds to a flat model's resultants those by which `plane: xy` holds the section: the torque that keeps a channel from
 * twisting, or the moment that keeps an angle from bending sideways. All are in the section's axes.
 */
export function heldInPlane(
  model: Model,
  member: Member,
  s: Grid,
  section: Section,
  stations: () => Stations,
  given: Grid[],
): Grid[] {
  const isHeld = model.variant.plane && model.action === 'in-plane' && !member.spec.carries;
  if (!isHeld || !isCoupled(model, member, s, section, stations)) return given;
  const { axes } = stations();
  const local = localCompliance(section, member, [4, 5]);
  return combine([...local.flat(), axes[2][2], axes[1][2], ...given], 6, (c, out) => {
    const [cosine, sine] = [c[36], c[37]];
    turnFlat(c, cosine, sine);
    out.set(c.subarray(38, 44));
    for (const i of [1, 4]) turn(out, i, i + 1, cosine, sine);
    // Rounding is all that holding the twist leaves of a rigid shear's compliance.
    const least = HELD.map((k) => 1e-9 * c[7 * k]);
    const rows = HELD.map((k) => {
      const row = c.slice(6 * k, 6 * k + 6);
      holdStrain(c, k);
      return row;
    });
    for (let n = HELD.length - 1; n >= 0; n--) {
      const [k, row] = [HELD[n], rows[n]];
      if (row[k] > least[n]) out[k] -= row.reduce((strain, entry, j) => strain + entry * out[j], 0) / row[k];
    }
    for (const i of [1, 4]) turn(out, i, i + 1, cosine, -sine);
  });
}

/** The law of a coupled section in a flat model. */
function flattened(
  { variant, batch }: Model,
  member: Member,
  theory: Theory,
  local: Matrix6,
  { axes }: Stations,
): Matrix6 {
  const own = SLOTS[theory.action];
  const kept = own.filter((i) => !(theory.rigidShear && SHEARS.includes(i)));
  const held = SIX.filter((i) => !kept.includes(i) && (variant.plane || own.includes(i)));
  const [coupling, ...entries] = combine([...local.flat(), axes[2][2], axes[1][2]], 37, (c, out) => {
    turnFlat(c, c[36], c[37]);
    out[0] = 0;
    for (const i of own) {
      for (const j of SIX) if (!own.includes(j) && c[6 * i + j] ** 2 > 1e-18 * c[7 * i] * c[7 * j]) out[0] = 1;
    }
    for (const k of held) holdStrain(c, k);
    out.set(c.subarray(0, 36), 1);
  });
  batch.require(
    coupling,
    (coupled) => variant.plane || !coupled,
    member.spec.section.place,
    () => [
      `the section of member ${member.spec.name} couples motions in and out of the xy plane, which ${member.spec.element.type} cannot follow`,
      `Use shooting3d${theory.action === 'in-plane' ? ', or hold the model flat with "plane: xy"' : ''}`,
    ],
  );
  return SIX.map((i) => SIX.map((j) => (kept.includes(i) && kept.includes(j) ? entries[6 * i + j] : ZERO)));
}

/** Twisting a pretwisted section stretches its outer fibres, which stiffens it and lets tension untwist it. */
function pretwisted(straight: Matrix6, { weights, rigidity }: Pretwist, rate: Grid): Matrix6 {
  const stiffening = mul(rigidity, mul(rate, rate));
  const share = div(stiffening, add(1, mul(stiffening, straight[3][3])));
  const c = symmetric((i, j) => minus(straight[i][j], times(times(straight[i][3], straight[3][j]), share)));
  const stretch = weights.map((weight) => times(weight, rate));
  return symmetric((i, j) =>
    minus(
      plus(c[i][j], times(times(stretch[i], stretch[j]), c[3][3])),
      plus(times(stretch[i], c[3][j]), times(stretch[j], c[3][i])),
    ),
  );
}

/** A section warps along its line of shear centres, which on a curve is longer or shorter than the member's axis. */
function onShearCenter({ rigidity, flexibility }: Warping, compliance: Matrix6, [, k2, k3]: Vector): Warping {
  const [x2, x3] = centreOf('shearCenter', compliance);
  const ratio = add(1, sub(mul(k2, x3), mul(k3, x2)));
  return { rigidity: div(rigidity, mul(ratio, mul(ratio, ratio))), flexibility: mul(flexibility, ratio) };
}

function lawInSpace(batch: Batch, member: Member, theory: Theory, section: Section, variables: Variables): Law {
  const compliance = localCompliance(section, member, [3, 4, 5]);
  if (!theory.deformingSection) {
    const asked = member.spec.section.theory?.trapeze ?? formOf(member.spec.section).kind === 'composite';
    return { compliance, trapeze: asked ? section.trapeze() : undefined };
  }
  const { length, twistRate, curvature } = surroundingsOf(variables);
  const bent = formOf(member.spec.section).kind === 'composite' && theoryOf(member.spec.section).curvature;
  const { pretwist } = section;
  const exact = pretwist ? twistRate() : ZERO;
  // A flat curve in a tilted plane has a trace of twist, from rounding.
  const rate = exact === ZERO ? ZERO : zip(exact, length, (k, L) => (Math.abs(k * L) > ALIGNED ? k : 0));
  return {
    compliance: pretwist && batch.acts(rate) ? pretwisted(compliance, pretwist(), rate) : compliance,
    trapeze: section.trapeze(),
    warping() {
      const warping = section.warping();
      return warping && bent ? onShearCenter(warping, compliance, curvature()) : warping;
    },
  };
}

/** A bar's or a link's. It only sets scales: a link's is that of the first member that can deform. */
function lentLaw(model: Model, member: Member, theory: Theory): Law {
  const lender = member.spec.isRigid ? model.members.find(({ spec }) => !spec.isRigid) : member;
  const flexibility =
    lender && !lender.spec.carries
      ? softest(lawOf(model, lender, theory, scalar(0.5)).compliance)
      : div(1, lender ? lentToBar(lender, model) : lentBySprings(model));
  return {
    compliance: symmetric((i, j) => (i === j && i >= 3 && SLOTS[theory.action].includes(i) ? flexibility : ZERO)),
  };
}

/** The compliance in torsion, and the warping. Flattening, which is costly, changes neither. */
export function torsionOf(
  model: Model,
  member: Member,
  theory: Theory,
  s: Grid,
): { compliance: Grid; warping?: Warping } {
  const { compliance, warping } = lawOf(model, member, theory, s, undefined, false);
  return { compliance: compliance[3][3], warping: warping?.() };
}

/** `stations` are at the same places as `s`, and are asked for only if they matter. */
export function lawOf(
  model: Model,
  member: Member,
  theory: Theory,
  s: Lazy,
  stations = (): Stations => member.line.at(s),
  flattens = theory.deformingSection,
): Law {
  const { batch } = model;
  const { spec } = member;
  if (spec.carries || spec.isRigid) return lentLaw(model, member, theory);
  const variables = member.line.variables(s);
  const section = sectionAt(spec, batch, variables, flattens ? stations : undefined);
  if (theory.action === 'space') return lawInSpace(batch, member, theory, section, variables);

  if (theory.law === 'simple' && isCoupled(model, member, s, section, stations)) {
    return { compliance: flattened(model, member, theory, localCompliance(section, member, [4, 5]), stations()) };
  }
  const warping = theory.deformingSection && theory.action === 'out-of-plane' ? section.warping : undefined;
  return { compliance: new FlatSection(member, batch, s, stations, section).compliance(theory), warping };
}
