// Which members warp, and where their warping is continuous, held or free.
import type { Theory } from '../../kernels/elements/formulation.ts';
import { StudyError, shown } from '../base/fault.ts';
import { add, combine, type Grid, map, maxOver, perPoint, ZERO } from '../base/grid.ts';
import { isLast, stationsOf, type Visit } from './joints.ts';
import type { Member } from './member.ts';
import type { Model } from './model.ts';
import { lawOf, torsionOf } from './rod-section.ts';
import { dotVectors } from './vectors.ts';

const SAMPLES = perPoint([0.02, 0.26, 0.5, 0.74, 0.98]);
/** As shares of the member's length: the thinnest layer that counts, and the least length whose twist it must take away. */
const NEGLIGIBLE = { width: 1e-6, twist: 1e-8 };
/** The sine of the kink or turn, and the relative change of the section, up to which a section goes straight on. */
const SAME = { angle: 0.02, section: 0.02 };

/** The `s` from a corner at which its sides are read. */
const BESIDE = 1e-13;

/** Whether restraining a member's warping changes anything. */
export function warps(model: Model, member: Member, theory: Theory): boolean {
  if (!theory.deformingSection || theory.action === 'in-plane') return false;
  const { compliance, warping } = torsionOf(model, member, theory, SAMPLES);
  if (!warping) return false;
  const given = [compliance, warping.flexibility, warping.rigidity, member.line.length];
  const [matters] = combine(given, 1, ([c, d, EIw, length], out) => {
    const width = Math.sqrt(EIw * (c + d)) / length;
    out[0] = Number(width > NEGLIGIBLE.width && (width * c) / (c + d) > NEGLIGIBLE.twist);
  });
  if (model.batch.shape(maxOver(matters))[0] === 0) return false;
  for (const { curvature, place } of member.loads) {
    const twist = curvature?.[0].expression;
    if (!twist || (twist.kind === 'number' && twist.value === 0)) continue;
    const cause = `member ${member.spec.name} takes no free twist, since its warping is restrained`;
    throw new StudyError(
      place,
      cause,
      'Write the first curvature as 0, or add theory: { vlasov: false } to the section',
    );
  }
  return true;
}

/** One value of the warping at a joint, shared by the members that go straight through it. */
export interface WarpingJoint {
  readonly joint: number;
  readonly visits: Visit[];
  /** At a corner within a member, each side has a value of its own. */
  readonly side?: 'before' | 'after';
  readonly held: boolean;
  /** Bimoment per unit of warping. */
  readonly spring?: Grid;
}

type Theories = readonly (Theory | undefined)[];

/** Whether two ends have the same section, face to face. Either may call its axes by other names. */
function goesStraightOn(model: Model, theories: Theories, ends: readonly [Visit, Visit]): boolean {
  const { members, batch } = model;
  const [own, other] = ends.map((visit) => stationsOf(members, visit).axes);
  const cosines = own.flatMap((axis) => other.map((each) => dotVectors(axis, each)));
  const facing = isLast(members, ends[0]) === isLast(members, ends[1]) ? -1 : 1;
  const laws = ends.flatMap(({ member, stop }) => {
    const [theory, { s }] = [theories[member] as Theory, members[member].stops[stop]];
    // Without the flattening and pretwist, which differ where a straight piece goes on as a bend.
    const { compliance } = lawOf(model, members[member], { ...theory, deformingSection: false }, s);
    const { warping } = torsionOf(model, members[member], theory, s);
    return [...compliance.flat(), warping?.rigidity ?? ZERO];
  });
  const [same] = combine([...cosines, ...laws], 1, (input, out) => {
    const [turn, first, second] = [input.subarray(0, 9), input.subarray(9, 46), input.subarray(46)];
    out[0] = 0;
    if (turn[0] * facing < 0.5 || turn.some((cosine) => Math.abs(cosine) > SAME.angle && Math.abs(cosine) < 0.9))
      return;
    // In a flat model both laws are in the axes of the plane already.
    const crossed = model.action === 'space' && Math.abs(turn[4]) < 0.5;
    const mate = (i: number): number => (crossed && i % 3 > 0 ? i + (i % 3 === 1 ? 1 : -1) : i);
    const sign = (i: number): number => Math.sign(turn[3 * (i % 3) + (mate(i) % 3)]);
    for (let i = 0; i < 6; i++) {
      for (let j = 0; j <= i; j++) {
        const seen = second[6 * mate(i) + mate(j)] * (i === j ? 1 : sign(i) * sign(j));
        if (Math.abs(seen - first[6 * i + j]) > SAME.section * Math.sqrt(first[7 * i] * first[7 * j])) return;
      }
    }
    out[0] = Number(Math.abs(second[36] - first[36]) <= SAME.section * first[36]);
  });
  return batch.shape(same)[0] === 1;
}

/** Whether a member turns sharply at a stop between its ends, as a polyline without fillets does. */
function hasCorner({ members, batch }: Model, { member, stop }: Visit): boolean {
  const { line, stops } = members[member];
  if (!line.hasCorners) return false;
  const [before, after] = [-BESIDE, BESIDE].map((step) => line.at(add(stops[stop].s, step)).tangent);
  return batch.shape(map(dotVectors(before, after), (cosine) => Number(cosine < Math.cos(SAME.angle))))[0] === 1;
}

function restraintAt({ variant, batch, jointOf }: Model, joint: number): Pick<WarpingJoint, 'held' | 'spring'> {
  const supports = variant.supports.filter(({ point }) => jointOf.get(point) === joint);
  const springs = supports.flatMap(({ warp, place }) => {
    if (warp?.kind !== 'spring') return [];
    const stiffness = batch.value(warp.stiffness);
    batch.require(
      stiffness,
      (k) => k >= 0,
      place,
      (k) => [`the spring's stiffness is ${shown(k)}`, 'Give zero or more'],
    );
    return [stiffness];
  });
  const held = supports.some(({ warp }) => warp?.kind === 'held');
  return { held, spring: held || springs.length === 0 ? undefined : springs.reduce((a, b) => add(a, b)) };
}

/** `theories` has those of the members that warp. A released end warps freely, whatever holds its joint. */
export function warpingJointsOf(model: Model, theories: Theories): WarpingJoint[] {
  const { members, joints } = model;
  const isEnd = (visit: Visit): boolean => visit.stop === 0 || isLast(members, visit);
  const isReleased = (visit: Visit): boolean =>
    isEnd(visit) && members[visit.member].spec.releases[visit.stop === 0 ? 'start' : 'end'].length > 0;
  return joints.flatMap((own, joint) => {
    const shared: WarpingJoint[] = [];
    for (const visit of own.visits.filter(({ member }) => theories[member])) {
      const continues = ({ visits: [first, second] }: WarpingJoint): boolean =>
        !second &&
        [first, visit].every((each) => isEnd(each) && !isReleased(each)) &&
        goesStraightOn(model, theories, [first, visit]);
      const before = shared.find(continues);
      if (before) before.visits.push(visit);
      else {
        const restraint = isReleased(visit) ? { held: false } : restraintAt(model, joint);
        const sides = !isEnd(visit) && hasCorner(model, visit) ? (['before', 'after'] as const) : [undefined];
        for (const side of sides) shared.push({ joint, visits: [visit], side, ...restraint });
      }
    }
    return shared;
  });
}
