import type { Theory } from '../../kernels/elements/formulation.ts';
import { SLOTS } from '../../kernels/math/space.ts';
import { div, type Grid, map, maximum, mul, mulAdd, ONE, scalar, sub, ZERO, zip } from '../base/grid.ts';
import { once } from '../base/once.ts';
import type { Member } from '../model/member.ts';
import type { Model } from '../model/model.ts';
import { lawOf } from '../model/rod-section.ts';
import { springsWithin } from '../model/scale-law.ts';
import { softest } from '../model/sections/matrix.ts';
import { runsInTime } from '../study/analysis.ts';

/** What 1 stands for in the kernels. With these every unknown is of order one near buckling, and fits f32. */
export interface Units {
  readonly length: Grid;
  readonly force: Grid;
  /** Of ux uy uz rx ry rz, and of the forces and moments on them. */
  readonly motions: readonly Grid[];
  readonly forces: readonly Grid[];
  /** The compliance of the softest member or spring, in these units. Rounding is measured against its stiffness. */
  pliancy(): Grid;
}

/** A spring counts as at most so many times as compliant as the softest member: it may have no stiffness at all. */
const SOFTEST_SPRING = 1e8;

/**
 * How far forces have to travel: the length of all members, or twice the longest way along them to a pinned joint, if that
 * is less. By the first alone, every member of a large frame would count as short and rigid.
 */
function reachOf({ length, members, joints, jointAt, action }: Model): Grid {
  if (members.length < 3) return length;
  const pinned = [...joints.keys()].filter((j) =>
    SLOTS[action].every((freedom, slot) => freedom >= 3 || joints[j].holds[slot]?.kind === 'held'),
  );
  const longestSpan = members
    .flatMap(({ stops, line }) => stops.slice(1).map(({ s }, i) => mul(sub(s, stops[i].s), line.length)))
    .reduce(maximum);
  const ways = new Map((pinned.length > 0 ? pinned : [0]).map((joint) => [joint, ZERO]));
  for (const [joint, way] of ways) {
    for (const { member, stop } of joints[joint].visits) {
      const { stops, line } = members[member];
      for (const next of [stop - 1, stop + 1].filter((i) => stops[i] && !ways.has(jointAt[member][i])))
        ways.set(jointAt[member][next], mulAdd(map(sub(stops[next].s, stops[stop].s), Math.abs), line.length, way));
    }
  }
  if (ways.size < joints.length) return length;
  return zip(length, [...ways.values()].reduce(maximum, longestSpan), (whole, way) => Math.min(whole, 2 * way));
}

/** Forces are sized by the first member; in dynamics, by the softest, whose modes are the lowest. */
export function unitsOf(model: Model, theory: Theory): Units {
  const { members, joints, variant, action } = model;
  const length = reachOf(model);
  const complianceOf = (member: Member): Grid => softest(lawOf(model, member, theory, scalar(0.5)).compliance);
  const ofSoftest = once(() => members.map(complianceOf).reduce(maximum));
  const dynamic = variant.analysis.type === 'modal' || runsInTime(variant.analysis.type);
  const compliance = dynamic ? ofSoftest() : complianceOf(members[0]);
  const moment = div(1, mul(compliance, length));
  const force = div(moment, length);
  const motions = [length, length, length, ONE, ONE, ONE];
  const forces = [force, force, force, moment, moment, moment];
  const pliancy = once(() => {
    const own = div(ofSoftest(), compliance);
    const ofSupports = joints.flatMap(({ holds }) =>
      holds.flatMap((hold, slot) => (hold?.kind === 'spring' ? [{ ...hold, freedom: SLOTS[action][slot] }] : [])),
    );
    return [...ofSupports, ...springsWithin(model)]
      .map(({ stiffness, freedom }) => div(mul(stiffness, motions[freedom]), forces[freedom]))
      .map((stiffness) => zip(stiffness, own, (k, c) => (k > 0 ? Math.min(1 / k, SOFTEST_SPRING * c) : 0)))
      .reduce(maximum, own);
  });
  return { length, force, motions, forces, pliancy };
}
