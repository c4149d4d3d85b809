// How long each step along a path is, and whether it is taken.
import { above, and, atMost, below, choose, equal, type Flag, least, not, or } from '../../language/flags.ts';
import { when } from '../../language/kernel.ts';
import { type Real, range, real, select } from '../../language/real.ts';
import { LOOSE, SINGLE_ENOUGH } from '../newton.ts';
import { type Arc, arcOf, type Blend, blendAt, isInside } from './arc.ts';
import { alike, determinantRatio, loadAlong, type Path, type Point, type Sizes } from './path.ts';
import { EVENT } from './records.ts';
import { CLEARANCE, DIP, EXACT_STEP, FINAL, GAIN, PEAK, STEP } from './tuning.ts';

/** Long steps stay safe only while the determinant keeps away from zero. */
function allowedLength({ own, setting, points, arc }: Path): Real {
  const fall = determinantRatio(points.previous, points.last).sub(1);
  const safe = arc.length
    .div(fall)
    .mul(STEP.overshoot)
    .max(arc.length.mul(0.25))
    .max(least(1, own.travelled).mul(5 * CLEARANCE));
  return choose(
    and(setting.watchesDeterminant, above(arc.length, 0), above(fall, 0)),
    least(own.length, safe),
    own.length,
  );
}

/** At t past the arc's end. Where Newton's method leaves a force open, the chord would multiply its error at every step. */
function blendBeyond({ arc, model }: Path, t: Real): Blend {
  const bend = t.square().mul(0.5);
  const byTangents = [real(1), bend.mul(arc.startPace).neg(), t.add(bend).mul(arc.endPace)];
  const [a, b, c] = blendAt(arc, t.add(1)).map((share, i) => choose(model.rigid, byTangents[i], share));
  return [a, b, c];
}

/** Large and growing forces, a growing determinant and a settled shape: the host must judge whether anything is to come. */
function mayBeStiffening({ own, setting, points, arc }: Path, [, rotation, force]: Sizes, [, turning]: Sizes): Flag {
  const { previous, last } = points;
  return and(
    setting.watchesStiffening,
    above(arc.length, 0),
    atMost(1 - 1e-9, determinantRatio(last, previous)),
    above(last.sense, 0),
    atMost(last.factor.mul(turning), least(1, rotation).mul(0.6).add(1e-9)),
    or(above(force, setting.forceScale.mul(2)), above(own.travelled, 25)),
  );
}

function orderStep(path: Path, tangent: Sizes): void {
  const { own, setting, solve, arc } = path;
  const { previous, last } = path.points;
  const pace = last.sense.div(path.tangentLength(tangent));
  // The metric has grown since the arc was measured.
  const stretch = pace.mul(arc.length).div(arc.endPace);
  let length = allowedLength(path);
  const curved = and(above(arc.length, 0), below(length.mul(stretch), arc.length.mul(3)));
  const perLength = choose(curved, stretch.div(arc.length), pace);
  const load = loadAlong(arc, previous, last);
  const riseOver = (distance: Real): Real => {
    const t = distance.mul(perLength);
    return choose(curved, load.at(t.add(1)).sub(last.factor), t.mul(last.slope));
  };

  const wanted = setting.target.sub(last.factor);
  // A step may stretch a little to reach the target, but not back to a length that has just been rejected.
  const aimed = and(
    above(pace, 0),
    above(wanted, 0),
    atMost(wanted, riseOver(length).mul(choose(own.rejections, 1, 1.3))),
  );
  for (const _ of range(3)) {
    const rise = riseOver(length);
    length = length.mul(choose(and(aimed, above(rise, 0)), least(1.3, wanted.div(rise)), 1));
  }
  // A short step on to the target says nothing against longer ones after it.
  own.length = choose(and(aimed, equal(own.rejections, 0)), length.max(own.length.mul(0.5)), length);
  own.aimed = aimed;
  own.away = real(1);

  const t = length.mul(perLength);
  const [a, b, c] = blendBeyond(path, t).map((share, i) => choose(curved, share, [1, 0, t][i]));
  const size = least(1, own.travelled.add(length));
  const steepness = last.slope.mul(pace).abs().div(own.parameter);
  const share = (set: Real, name: keyof typeof EXACT_STEP): Real =>
    choose(own.careful, least(set, EXACT_STEP[name]), set);
  const tolerance = choose(
    aimed,
    size.mul(FINAL.tolerance),
    least(share(setting.stepTolerance, 'tolerance').mul(length), share(setting.blur, 'blur').mul(steepness)),
  );
  const reach = length.mul(STEP.reach);
  // A solve that ends at once gains nothing from a GPU, and such solves come in runs. The rounding of f32 goes with the size.
  const brief = and(equal(solve.iterations, 1), above(tolerance, LOOSE));
  solve.single = and(setting.onGpu, not(brief), above(reach, size.mul(SINGLE_ENOUGH)));
  path.order([a, b, c], { tolerance, accuracy: aimed.mul(setting.finalAccuracy).mul(size), reach });
}

/** Rough points may be the cause of rejections, so two in a row end the rough steps. */
export const isStuck = ({ own }: Path): Flag => and(above(own.rejections, 1), not(own.exact));

/** Orders the next step from the last point, or stops the case. */
export function planStep(path: Path, starting: Flag): void {
  const { own, setting } = path;
  const [state, tangent] = path.sizes();
  when(starting, () => {
    path.startMetric(tangent);
    own.length = least(setting.stepFactor, 2).mul(STEP.first);
  });
  path.growMetric(state);

  const alone = above(setting.budget, 0);
  const hopeful = and(
    atMost(own.allRejections, own.travelled.mul(10).add(STEP.mostRejections)),
    above(own.length, least(1, own.travelled).mul(1e-11).add(1e-30)),
  );
  const pauses = choose(
    alone,
    or(
      equal(path.points.last.factor, setting.target),
      atMost(setting.budget, own.steps),
      isStuck(path),
      mayBeStiffening(path, state, tangent),
    ),
    starting,
  );
  when(pauses, () => path.stop('paused'));
  when(and(not(pauses), not(hopeful)), () => path.stop('lost'));
  when(and(not(pauses), hopeful), () => orderStep(path, tangent));
}

export function rejectStep({ own }: Path, shrink: Real): void {
  own.length = own.length.mul(shrink);
  own.rejections = own.rejections.add(1);
  own.allRejections = own.allRejections.add(1);
}

/** Drops the last point, to make most of its step again with care. */
export function backUp(path: Path): void {
  const { own, arc } = path;
  path.copy('previous', 'last');
  const [length, travelled] = [arc.length.mul(STEP.again), own.travelled.sub(arc.length)];
  Object.assign(own, { careful: 1, rejections: 0, arcLength: 0, length, travelled, steps: own.steps.sub(1) });
}

/** The ends of the step in which a limit point was looked for lie on different branches, so a shorter one is tried. */
export function takeBack(path: Path): void {
  const { own } = path;
  path.copy('before', 'previous');
  path.copy('before', 'last');
  Object.assign(own, { event: EVENT.none, arcLength: 0, length: own.wholeLength });
  rejectStep(path, real(1 / 3));
  path.enter('step');
}

/** Sets the length of the next step from one that went well. */
function acceptStep({ own, setting, solve }: Path, { length, angle }: Arc & { angle: Real }): void {
  const factor = least(setting.stepFactor, 1.3);
  // Rounding in the tangents can make the cubic miss on a straight path, and shorter steps would not cure that.
  const miss = least(solve.moved, angle.mul(length));
  const growth = least(
    choose(own.rejections, 1.2, 2),
    factor.mul(STEP.angle).div(angle),
    factor.mul(length.mul(STEP.miss).div(miss).sqrt()),
  );
  own.length = least(least(setting.stepFactor, 2).mul(STEP.longest), own.length.mul(growth.max(0.5)));
  own.rejections = real(0);
}

/** Stability can be lost and regained within a step: where the load all but turns back, or the determinant dips. */
function isSuspect(path: Path, arc: Arc, end: Point): Flag {
  const { previous, last } = path.points;
  const load = loadAlong(arc, last, end);
  const rateAt = (t: Real | number): Real => load.slope(t).mul(last.sense);
  const flat = and(
    isInside(load.inflection),
    below(rateAt(load.inflection), least(rateAt(0), rateAt(1)).mul(DIP.load)),
  );

  // The parabola through three determinants is 1 + slope t + curve t².
  const back = path.arc.length.div(arc.length);
  const [behind, ahead] = [previous, end].map((point) => determinantRatio(point, last));
  const curve = ahead.sub(1).add(behind.sub(1).div(back)).div(back.add(1));
  const slope = ahead.sub(1).sub(curve);
  const t = slope.div(curve.mul(-2));
  const lowest = slope.mul(t).mul(0.5).add(1);
  const dips = [path.setting.watchesDeterminant, above(back, 0), above(behind, 1), above(curve, 0), below(t, 1)];
  const isOfMany = and(above(behind, DIP.ofOneMode), below(ahead, 1));
  return or(flat, and(...dips, not(isOfMany), below(lowest, least(1, ahead).mul(DIP.determinant))));
}

/** Whether there is room to shorten it. */
const isLong = ({ own }: Path, { length }: Arc): Flag => above(length, least(1, own.travelled).mul(5 * CLEARANCE));

/** A bifurcation is announced by a falling determinant. A change of stability without that is likely a jump to another branch. */
function isUnannounced(path: Path, arc: Arc): Flag {
  const { setting, points, arc: behind } = path;
  const fall = determinantRatio(points.previous, points.last).sub(1).mul(arc.length).div(behind.length);
  return and(setting.watchesDeterminant, above(behind.length, 0), isLong(path, arc), below(fall, STEP.announcing));
}

/** The share of a step that may be taken. It is under 1 where a thrust peaks on the way. */
function shareToPeak(path: Path, arc: Arc, end: Point): Real {
  const { own, setting, points } = path;
  const change = determinantRatio(end, points.last);
  const isMasked = or(path.model.severalMembers, above(change, PEAK.masking), below(change, 1 / DIP.ofOneMode));
  // Noise in a force that the equations leave open must not use up the rejections.
  const mayReject = below(own.allRejections, STEP.mostRejections / 2);
  // Forces peak with the load at a limit point. A change of stability is no reason to pass: an exact solve may take it back.
  const goesOn = equal(points.last.sense, end.sense);
  own.toPeak = real(1);
  when(and(setting.watchesDeterminant, isMasked, mayReject, isLong(path, arc), goesOn), () => {
    own.toPeak = path.firstPeak(arc);
  });
  return own.toPeak;
}

/** What follows from a step that has converged. Unless the host must see it, its end becomes the last point. */
export function judgeStep(path: Path): void {
  const { own, setting } = path;
  const { last } = path.points;
  const products = path.products('last', 'present');
  const end = path.present(select(products.cq.less(0), -1, 1));
  const arc = arcOf(last.sense, end.sense, products);
  const [sound] = path.gainsWithin(GAIN.sound);
  const turning = and(not(equal(last.sense, end.sense)), equal(end.instability.sub(last.instability).abs(), 1));
  const astray = and(above(setting.budget, 0), not(or(alike(last, end), turning)), isUnannounced(path, arc));
  const share = shareToPeak(path, arc, end);
  const smooth = and(arc.smooth, not(astray));
  // Shorter steps put off splitting a piece, in case the path ends first. That is in vain if they lead to the same target.
  const mustSplit = or(not(last.easy), and(own.aimed, above(setting.budget, 0), alike(last, end)));
  const [taken, unsound] = [and(smooth, sound, not(below(share, 1))), and(smooth, not(sound), mustSplit)];
  // Without symmetry the count of pivots is no inertia, but a jump in it still hints at roots that the determinant hides.
  const clear = or(setting.symmetric, atMost(end.negatives.sub(last.negatives).abs(), 1));
  const alone = and(taken, clear, above(setting.budget, 0));
  const plain = and(alone, alike(last, end), not(isSuspect(path, arc, end)), atMost(end.factor, setting.target));
  const turns = and(alone, turning);

  when(unsound, () => path.stop('unsound'));
  when(not(or(taken, unsound)), () =>
    rejectStep(path, choose(smooth, choose(sound, least(share, 0.9).max(0.1), 0.5), 0.4)),
  );
  when(taken, () => acceptStep(path, arc));
  when(and(taken, not(or(plain, turns))), () => path.stop('stepped'));
  when(or(plain, turns), () => {
    path.push(end);
    path.arc = arc;
  });
  when(plain, () => {
    own.steps = own.steps.add(1);
    own.exact = own.careful;
    own.travelled = own.travelled.add(arc.length);
    const radius = arc.length.div(arc.angle.mul(2)).div(least(1, own.travelled));
    when(and(atMost(0.05, arc.angle), below(radius, own.sharpestRadius)), () => {
      Object.assign(own, { sharpestRadius: radius, sharpestFactor: end.factor });
    });
  });
  when(turns, () => path.enter('locate'));
}
