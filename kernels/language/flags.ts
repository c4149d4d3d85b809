// Conditions as numbers, 1 or 0, so that they can be stored and combined like any other.
import { type Mask, type Operand, type Real, real, select } from './real.ts';

export type Flag = Real;

export const flag = (mask: Mask): Flag => select(mask, 1, 0);
export const isSet = (value: Flag): Mask => real(0).less(value);
export const not = (value: Flag): Flag => real(1).sub(value);
export const and = (...values: readonly Flag[]): Flag => values.reduce((a, b) => a.mul(b));
export const or = (...values: readonly Flag[]): Flag => values.reduce((a, b) => a.max(b));
export const choose = (value: Flag, ifSet: Operand, ifNot: Operand): Real => select(isSet(value), ifSet, ifNot);

/** These comparisons do not hold where either side is NaN. */
export const below = (a: Operand, b: Operand): Flag => flag(real(a).less(b));
export const above = (a: Operand, b: Operand): Flag => below(b, a);
/** A shader compiler may fold a constant side into the margin, and then equal sides do not count. */
export const atMost = (a: Operand, b: Operand): Flag => below(real(a).sub(b), Number.MIN_VALUE);
export const equal = (a: Operand, b: Operand): Flag => below(real(a).sub(b).abs(), Number.MIN_VALUE);

/** The first of its arguments if a later one is NaN. */
export const least = (first: Operand, ...others: readonly Operand[]): Real =>
  others.reduce<Real>((a, b) => select(real(b).less(a), b, a), real(first));
