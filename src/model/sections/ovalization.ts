// Von Kármán's flattening of a curved tube, which Vigness found to be the same for bending out of its plane. The stress
// along the tube is a series in the odd harmonics round it. Each pair of neighbours bends the wall in the even harmonic
// between them, so the least complementary energy is a continued fraction.
import { HARMONICS } from '../../../kernels/model/round-stress.ts';

/** Up to this `sharpness`, there are enough harmonics. */
export const SHARPEST = 50;

/**
 * 1 / λ, the curvature times the radius squared over the wall. The radius is the geometric mean of the outer and inner
 * ones, so that a tube without a bore is a solid bar.
 */
export const sharpnessOf = (curvature: number, d: number, wall: number): number =>
  (curvature * d * (d - 2 * wall)) / (4 * wall);

/**
 * How many times as flexible in bending the tube is for flattening. Writes into `shares[i]` the amplitude of harmonic
 * n = 2i + 1 over n times that of the first.
 */
export function karman(sharpness: number, nu: number, shares: Float64Array): number {
  const softness = 3 * (1 - nu * nu) * sharpness * sharpness;
  // The energy is kept as a fraction, so that no level waits for a division.
  let numerator = (2 * HARMONICS - 1) ** 2;
  let denominator = 1;
  for (let i = HARMONICS - 1; i > 0; i--) {
    const link = softness / (4 * i * i);
    const linked = link * denominator;
    denominator = linked + numerator;
    shares[i] = -linked / denominator;
    numerator = (2 * i - 1) ** 2 * denominator + link * numerator;
  }
  shares[0] = 1;
  for (let i = 1; i < HARMONICS; i++) shares[i] *= shares[i - 1];
  return numerator / denominator;
}
