// Vectors in the plane.
import { withSlope } from '../language/differentiate.ts';
import type { Operand, Real } from '../language/real.ts';
import type { Turn } from './trigonometry.ts';

export type Pair = readonly [Real, Real];

export const plus = (a: Pair, b: Pair): Pair => [a[0].add(b[0]), a[1].add(b[1])];
export const minus = (a: Pair, b: Pair): Pair => [a[0].sub(b[0]), a[1].sub(b[1])];
export const times = (a: Pair, factor: Operand): Pair => [a[0].mul(factor), a[1].mul(factor)];
export const cross = (a: Pair, b: Pair): Real => a[0].mul(b[1]).sub(a[1].mul(b[0]));
export const norm = (a: Pair): Real => a[0].square().add(a[1].square()).sqrt();
const quarterTurn = (a: Pair): Pair => [a[1].neg(), a[0]];

/** From components along a unit `axis` and its left normal, to x and y. */
export const fromFrame = (axis: Pair, a: Pair): Pair => plus(times(axis, a[0]), times(quarterTurn(axis), a[1]));
export const toFrame = (axis: Pair, a: Pair): Pair => fromFrame([axis[0], axis[1].neg()], a);

const tipMotion = ({ sine, versine }: Turn, a: Pair): Pair => minus(times(quarterTurn(a), sine), times(a, versine));
export const turned = (by: Turn, a: Pair): Pair => plus(a, tipMotion(by, a));

/** How far the tip of a fixed vector moves when it is turned. Its derivative takes two products instead of six. */
export function swing(by: Turn, a: Pair): Pair {
  const motion = tipMotion(by, a);
  const slope = (i: number) => (): Real => quarterTurn(plus(a, motion))[i];
  return [withSlope(motion[0], by.angle, slope(0)), withSlope(motion[1], by.angle, slope(1))];
}
