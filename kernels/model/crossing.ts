// Where a curve turns back along an axis, or passes a coordinate.
import { fold } from '../language/kernel.ts';
import { type Real, real, select } from '../language/real.ts';
import type { Centreline } from './centreline.ts';
import type { Curve } from './curves.ts';
import { sign } from './operations.ts';

/** Enough halvings to pin any place between 0 and 1 to rounding. */
export const HALVINGS = 54;

/** A piecewise constant function along a curve. */
export type Level = (parameter: Real) => Real;

export const risingAlong =
  (axis: number) =>
  (curve: Curve): Level =>
  (u) =>
    sign(curve(u).tangent[axis]);

/** A tangent this little against an axis is across it, but for rounding. */
const ACROSS = -1e-14;

/** By `s`: whether a member runs against an axis. */
export const runningAgainst =
  (axis: number) =>
  (line: Centreline, parameterAt: (s: Real) => Real): Level =>
  (s) =>
    select(line(parameterAt(s), s).tangent[axis].less(ACROSS), 1, 0);

export const sideOf =
  (axis: number) =>
  (curve: Curve, target: Real): Level =>
  (u) =>
    sign(curve(u).position[axis].sub(target));

/** The first place after `from` at which the function has left its `initial` value. */
export const firstChange =
  (level: Level) =>
  (from: Real, to: Real, initial: Real): Real[] => {
    const [, change] = fold(HALVINGS, [from, to], (_, [low, high]) => {
      const middle = low.add(high).mul(0.5);
      const differs = real(0).less(level(middle).sub(initial).abs());
      return [select(differs, low, middle), select(differs, middle, high)];
    });
    return [change];
  };
