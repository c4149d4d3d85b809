// Closes in on a limit point within a step: the load's turning point on the cubic through the last two samples.
import { above, and, atMost, below, choose, equal, type Flag, least, not, or } from '../../language/flags.ts';
import { when } from '../../language/kernel.ts';
import { type Real, real, select } from '../../language/real.ts';
import { type Arc, arcOf, blendAt } from './arc.ts';
import { alike, loadAlong, type Path, type Point } from './path.ts';
import { BEYOND, MOST_SAMPLES, PARABOLA } from './tuning.ts';

/** Where the load turns on an arc. On a short one the difference of the loads is mostly rounding. */
function turningPlace({ own, points, resident }: Path, arc: Arc, start: Point, end: Point): Real {
  const load = loadAlong(arc, start, end);
  const bySlopes = load.slope(0).div(load.slope(0).sub(load.slope(1)));
  return select(arc.length.less(own.wholeLength.mul(resident ? 0.1 : 0.003)), bySlopes, load.turn(points.before.sense));
}

/** The kept arc is the step. The load is stationary at its turn, so half the digits of the place may be enough. */
export function beginSearch(path: Path): void {
  const { own, setting, points, arc } = path;
  path.copy('previous', 'before');
  path.copy('last', 'past');
  Object.assign(own, { wholeLength: arc.length, samples: 0, way: 1 });
  const load = loadAlong(arc, points.previous, points.last);
  const steepness = load.slope(0).abs().max(load.slope(1).abs()).div(arc.length).div(own.parameter);
  own.sampleTolerance = nearness(path)
    .mul(setting.sampleShare)
    .mul(least(1, steepness.mul(3).div(arc.length)));
  own.t = turningPlace(path, arc, points.previous, points.last);
}

/** How closely the limit point is to be placed. */
const nearness = ({ own, setting }: Path): Real => own.wholeLength.mul(setting.limitShare);

/**
 * Right at the limit point a tangent in f32 is singular. So a GPU thread samples beside it, on the other side from its last
 * sample, and at three distances in turn, which keeps any three samples apart.
 */
function aside(path: Path): Real {
  const { own, points } = path;
  const turn = own.samples.sub(own.samples.div(3).round().mul(3));
  const distance = nearness(path).mul(turn.mul(PARABOLA.stagger).add(PARABOLA.aside));
  return choose(alike(points.last, points.before), distance, distance.neg());
}

/**
 * There a tangent in f32 can also put the load's turn a thousandth of a step off. The loads themselves are exact, so a thread
 * takes its slopes from the parabola through its last three samples. Tells whether that has placed the limit point.
 */
function fitParabola(path: Path, joinsSamples: Flag): Flag {
  const { own, arc } = path;
  const { previous, last, before } = path.points;
  const [behind, ahead] = [own.earlierLength, arc.length.mul(own.way)];
  const rise = last.factor.sub(previous.factor);
  const bow = rise.div(ahead).sub(own.earlierSlope).div(behind.add(ahead)).mul(ahead.square());
  const gaps = [behind, ahead, behind.add(ahead)].map((gap) => gap.abs().div(nearness(path)));
  const spaced = gaps.map((gap) => and(above(gap, PARABOLA.leastGap), below(gap, PARABOLA.mostGap)));
  const fits = and(joinsSamples, ...spaced, below(bow.mul(before.sense), 0));
  when(fits, () => {
    previous.slope = rise.sub(bow).div(arc.startPace);
    last.slope = rise.add(bow).div(arc.endPace);
    own.t = real(0.5).sub(rise.div(bow.mul(2)));
  });
  own.earlierLength = joinsSamples.mul(ahead);
  own.earlierSlope = rise.div(ahead);
  return and(fits, atMost(own.t.sub(1).abs().mul(gaps[1]), PARABOLA.reach));
}

export function orderSample(path: Path): void {
  const { own, arc } = path;
  const t = path.resident ? own.t.add(aside(path).mul(own.way).div(arc.length)) : own.t;
  own.away = below(own.t, 0.5);
  own.aimed = path.solve.single = real(0);
  path.order(blendAt(arc, t), { tolerance: own.sampleTolerance, accuracy: 0, reach: arc.length.mul(0.2) });
}

/** Joins the last point to the sample, and finds the turn on that arc. Beyond its end, the turn must be near. */
function join(path: Path, sample: Point, isBefore: Flag): void {
  const { own, points } = path;
  const sameSide = alike(sample, points.last);
  const way = choose(equal(sameSide, isBefore), 1, -1);
  const arc = arcOf(points.last.sense.mul(way), sample.sense.mul(way), path.products('last', 'present'));
  const t = turningPlace(path, arc, points.last, sample);
  const farthest = least(own.wholeLength.mul(BEYOND.ofStep).div(arc.length), BEYOND.mostArcs).max(1);
  path.arc = arc;
  Object.assign(own, {
    way,
    t,
    astray: and(sameSide, not(and(above(t, 1 - 1e-3), below(t.sub(1), farthest)))),
    apart: and(above(arc.length, nearness(path).mul(2)), not(arc.smooth)),
  });
}

/** What follows from a sample that has converged. It becomes the last point, unless it lies past another critical point. */
export function judgeSample(path: Path): void {
  const { own, setting, points } = path;
  const sample = path.present(select(path.alongChord().mul(own.way).less(0), -1, 1));
  const isBefore = alike(sample, points.before);
  const belongs = or(isBefore, alike(sample, points.past));
  when(not(belongs), () => path.stop('split'));
  when(belongs, () => {
    // The ends of a rough step are only near the path. They may not bracket a limit point at all, and cannot place one.
    const [first, rough] = [equal(own.samples, 0), above(setting.budget, 0)];
    when(not(first), () => join(path, sample, isBefore));
    const toBracket = or(first, and(own.astray, not(rough)));
    when(toBracket, () => {
      when(isBefore, () => path.copy('past', 'last'));
      when(not(isBefore), () => path.copy('before', 'last'));
      join(path, sample, isBefore);
    });
    path.push(sample);
    when(and(not(rough), isBefore), () => path.copy('last', 'before'));
    when(and(not(rough), not(isBefore)), () => path.copy('last', 'past'));

    const near = nearness(path).div(own.arcLength);
    const settled = path.resident ? fitParabola(path, not(toBracket)) : atMost(own.t.sub(1).abs(), near);
    const early = and(settled, first, rough);
    own.t = choose(early, real(1).sub(near), own.t);
    own.samples = own.samples.add(1);
    when(and(settled, not(early)), () => path.stop('limit'));
    when(or(own.astray, own.apart, above(own.samples, MOST_SAMPLES)), () => path.stop('jumped'));
  });
}
