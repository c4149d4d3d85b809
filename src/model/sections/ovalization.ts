// Von Kármán's flattening of a curved tube, which Vigness found to be the same for bending out of its plane. The stress
// along the tube is a series in the odd harmonics round it. Each pair of neighbours bends the wall in the even harmonic
// between them, so the least complementary energy is a continued fraction.
import { HARMONICS, LEAST_SHARE } from '../../../kernels/model/round-stress.ts';

/** Up to this `sharpness`, there are enough harmonics. */
export const SHARPEST = 50;

/**
 * 1 / λ, the curvature times the radius squared over the wall. The radius is the geometric mean of the outer and inner
 * ones, so that a tube without a bore is a solid bar.
 */
export const sharpnessOf = (curvature: number, d: number, wall: number): number =>
  (curvature * d * (d - 2 * wall)) / (4 * wall);

const softnessOf = (sharpness: number, nu: number): number => 3 * (1 - nu * nu) * sharpness * sharpness;

/** How many harmonics matter. Each is at most so much of the one before as the wall between them is soft. */
export function harmonicsOf(sharpness: number, nu: number): number {
  let count = 0;
  for (let share = 1; share >= LEAST_SHARE / 2 && count < HARMONICS; ) {
    const stiffness = 2 * ++count * (2 * count + 1);
    share *= softnessOf(sharpness, nu) / (stiffness * stiffness);
  }
  return count;
}

/** How many times as flexible in bending the tube is for flattening. */
export function karman(sharpness: number, nu: number): number {
  const softness = softnessOf(sharpness, nu);
  const last = Math.min(HARMONICS - 1, harmonicsOf(sharpness, nu));
  // The energy is kept as a fraction, so that no level waits for a division.
  let numerator = (2 * last + 1) * (2 * last + 1);
  let denominator = 1;
  for (let i = last; i > 0; i--) {
    const link = softness / (4 * i * i);
    denominator = link * denominator + numerator;
    numerator = (2 * i - 1) * (2 * i - 1) * denominator + link * numerator;
  }
  return numerator / denominator;
}
