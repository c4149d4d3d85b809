// A cheap test of whether a linear solution deflects so far that `static` might give other results.
import { SLOTS } from '../../../kernels/math/space.ts';
import { add, combine, div, type Grid, map, maximum, mul, scalar, sub, ZERO, zip } from '../../base/grid.ts';
import { stationsOf } from '../../model/joints.ts';
import type { Model } from '../../model/model.ts';
import { dotVectors, norm, subtractVectors } from '../../model/vectors.ts';
import type { Solution } from '../../system/solved.ts';
import { largestOf, totalOf } from './prestress.ts';

/** The name by which an output asks for it. No study can write it. */
export const DEFLECTION_SCREEN = '#deflectionScreen';

/**
 * Within each of these, deflection changes the results by about 5% at most: the largest rotation, N L² / EI in tension, and the
 * force that builds up between held ends as a share of the largest force.
 */
export const HARMLESS = { rotation: 0.04, tension: 0.1, membrane: 0.04 };

/** 1 where a loop of members, or two supports, may keep the members' ends from drawing together. */
function holdsEndsApart({ members, joints, jointAt, action }: Model): Grid {
  const spans = jointAt.reduce((count, stops) => count + stops.length - 1, 0);
  if (spans >= joints.length) return scalar(1);
  const slots = SLOTS[action];
  const supports = joints.filter(({ holds }) => slots.some((freedom, slot) => freedom < 3 && holds[slot]));
  const holdCount = joints.reduce((count, { holds }) => count + holds.filter(Boolean).length, 0);
  if (supports.length < 2 || holdCount <= slots.length) return ZERO;
  if (members.some(({ spec }) => spec.curve.kind !== 'line' || spec.imperfection)) return scalar(1);
  const tangents = members.map(({ line }) => line.at(ZERO).tangent);
  const isAxial = ({ holds, axes }: (typeof joints)[number]): Grid =>
    slots
      .flatMap((freedom, slot) => (freedom < 3 && holds[slot] ? tangents.map((t) => dotVectors(t, axes[freedom])) : []))
      .map((cosine) => map(cosine, (value) => Number(Math.abs(value) > 1e-9)))
      .reduce(maximum);
  return map(
    supports.map(isAxial).reduce((a, b) => add(a, b)),
    (count) => Number(count > 1),
  );
}

/** A bowed member lengthens by unbending. This is a low estimate of its bow: its mean distance from its chord, over its length. */
function bowOf({ members, joints, jointAt }: Model, member: number, spans: number): Grid {
  const { line, spec, stops } = members[member];
  const isHeldInside = jointAt[member]
    .slice(1, -1)
    .some((joint) => joints[joint].visits.length > 1 || joints[joint].holds.some(Boolean));
  if (isHeldInside || spec.curve.kind === 'line') return ZERO;
  if (line.turn) return map(line.turn, (turn) => Math.min(Math.abs(turn), 3) / 30);
  const [start, end] = [0, stops.length - 1].map((stop) => stationsOf(members, { member, stop }).position);
  const slack = sub(1, div(norm(subtractVectors(end, start)), line.length));
  // It may have a wave in each span.
  return map(slack, (share) => Math.sqrt(Math.max(0, share) / 30) / spans);
}

/** The largest of those three measures, in multiples of what is `HARMLESS`. It is infinite for the models that it does not cover. */
export function deflectionScreen({ model, members, sizes }: Solution): Grid {
  if (!sizes || !members.every((member) => member.prestress)) return scalar(Number.POSITIVE_INFINITY);
  const all = members.flatMap((member) => member.prestress?.() ?? []);
  const { units } = all[0];
  const nodal = sizes();
  // Within a span, a section turns away and back.
  const turning = largestOf(all, 'turning');
  const rotation = maximum(nodal.motions[3], mul(turning, 0.5));
  if (model.action === 'out-of-plane') return div(rotation, HARMLESS.rotation);

  const tension = mul(largestOf(all, 'tension'), units.pliancy());
  const isHeld = holdsEndsApart(model);
  const stiffnesses = (isHeld === ZERO ? [] : all).map((each, m) => {
    const length = div(model.members[m].line.length, units.length);
    const bow = mul(bowOf(model, m, members[m].segments.count), length);
    const flexibility = add(totalOf([each], 'axial'), mul(mul(bow, bow), totalOf([each], 'leastBending')));
    // A straight member without an EA has no membrane force that the model could tell.
    return zip(length, flexibility, (L, f) => (f > 0 ? L / f : 0));
  });
  const given = [rotation, tension, mul(isHeld, stiffnesses.reduce(maximum, ZERO)), div(nodal.forces[0], units.force)];
  return combine(given, 1, ([turn, taut, stiffness, force], out) => {
    const membrane = (stiffness * turn * turn) / (4 * force) || 0;
    out[0] = Math.max(turn / HARMLESS.rotation, taut / HARMLESS.tension, membrane / HARMLESS.membrane);
  })[0];
}
