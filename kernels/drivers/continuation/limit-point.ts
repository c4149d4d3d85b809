// Closes in on a limit point within a step: the load's turning point on the cubic through the last two samples.
import { above, and, atMost, below, choose, equal, type Flag, least, not, or } from '../../language/flags.ts';
import { when } from '../../language/kernel.ts';
import { type Real, real, select } from '../../language/real.ts';
import { type Arc, arcOf, blendAt } from './arc.ts';
import { alike, loadAlong, type Path, type Point } from './path.ts';
import { MOST_SAMPLES } from './tuning.ts';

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
  const near = arc.length.mul(setting.limitShare);
  own.sampleTolerance = near.mul(setting.sampleShare).mul(least(1, steepness.mul(3).div(arc.length)));
  own.t = turningPlace(path, arc, points.previous, points.last);
}

export function orderSample(path: Path): void {
  const { own, arc, setting } = path;
  // Right at the limit point the tangent is singular within the rounding of f32, and Newton's method would not converge.
  const short = own.wholeLength.mul(setting.limitShare).mul(path.resident ? 0.6 : 0);
  const t = own.t.sub(short.mul(own.way).div(arc.length));
  own.away = below(own.t, 0.5);
  own.aimed = path.solve.single = real(0);
  path.order(blendAt(arc, t), { tolerance: own.sampleTolerance, accuracy: 0, reach: arc.length.mul(0.2) });
}

/** Joins the last point to the sample, and finds the turn on that arc. Beyond its end, the turn must be near. */
function join(path: Path, sample: Point, isBefore: Flag): void {
  const { own, points, setting } = path;
  const sameSide = alike(sample, points.last);
  const way = choose(equal(sameSide, isBefore), 1, -1);
  const arc = arcOf(points.last.sense.mul(way), sample.sense.mul(way), path.products('last', 'present'));
  const t = turningPlace(path, arc, points.last, sample);
  path.arc = arc;
  Object.assign(own, {
    way,
    t,
    astray: and(sameSide, not(and(above(t, 1 - 1e-3), below(t, 2)))),
    apart: and(above(arc.length, own.wholeLength.mul(setting.limitShare).mul(2)), not(arc.smooth)),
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
    when(or(first, and(own.astray, not(rough))), () => {
      when(isBefore, () => path.copy('past', 'last'));
      when(not(isBefore), () => path.copy('before', 'last'));
      join(path, sample, isBefore);
    });
    path.push(sample);
    when(and(not(rough), isBefore), () => path.copy('last', 'before'));
    when(and(not(rough), not(isBefore)), () => path.copy('last', 'past'));

    const near = own.wholeLength.mul(setting.limitShare).div(own.arcLength);
    const settled = atMost(own.t.sub(1).abs(), near);
    const early = and(settled, first, rough);
    own.t = choose(early, real(1).sub(near), own.t);
    own.samples = own.samples.add(1);
    when(and(settled, not(early)), () => path.stop('limit'));
    when(or(own.astray, own.apart, above(own.samples, MOST_SAMPLES)), () => path.stop('jumped'));
  });
}
