import { withSlope } from '../language/differentiate.ts';
import { type Operand, type Real, range, real } from '../language/real.ts';

// π in two parts. The first is short, so its multiples are exact in f32 as well as in f64.
const PI_PARTS = [3.140625, 0.0009676535897932385];

/**
 * Eight coefficients in x² of Σ (−x²)ᵏ / (2k + first)!, enough for f64 on |x| ≤ π/2. Each further term of the series is
 * traded for lower ones, by the Chebyshev polynomial that starts with it.
 */
function economised(first: number): number[] {
  const coefficients = [1 / first];
  for (let n = first + 2; n <= 24; n += 2) coefficients.push(-coefficients[coefficients.length - 1] / (n * (n - 1)));
  for (let n = coefficients.length - 1; n >= 8; n--) {
    for (let k = n, term = coefficients[n]; k > 0; k--) {
      term *= (-(Math.PI ** 2) * k * (2 * k - 1)) / (8 * (n + k - 1) * (n - k + 1));
      coefficients[k - 1] -= term;
    }
  }
  return coefficients.slice(0, 8);
}

const [SINE, VERSINE] = [1, 2].map(economised);

/** Σ coefficientₖ xᵏ by Estrin's scheme, for a power of two of them. It has the shortest wait from x to the sum. */
function inPairs(x: Real, coefficients: readonly Operand[]): Real {
  const pairs = range(coefficients.length / 2).map((k) => x.mul(coefficients[2 * k + 1]).add(coefficients[2 * k]));
  return pairs.length === 1 ? pairs[0] : inPairs(x.square(), pairs);
}

/** Σ coefficientₖ xᵏ. Two interleaved chains halve the wait for each product. */
export function polynomial(x: Real, coefficients: readonly number[]): Real {
  const squared = x.square();
  const chain = (parity: number): Real =>
    coefficients.filter((_, k) => k % 2 === parity).reduceRight((total, c) => total.mul(squared).add(c), real(0));
  return chain(0).add(chain(1).mul(x));
}

/** A polynomial whose derivatives are polynomials too, found once and shared by all directions. */
function series(x: Real, coefficients: readonly number[]): Real {
  const value = polynomial(x, coefficients);
  if (value.constant !== undefined) return value;
  return withSlope(value, x, () =>
    series(
      x,
      coefficients.slice(1).map((c, k) => c * (k + 1)),
    ),
  );
}

/** What is left of the sine or cosine of θ from its term θⁿ on, over θⁿ. `squared` is θ², and θ is at most `reach`. */
export function remainder(squared: Real, n: number, reach: number): Real {
  const coefficients = [1];
  for (let k = 2; k <= n; k++) coefficients[0] /= k;
  for (let k = n + 2; ; k += 2) {
    const next = -coefficients[coefficients.length - 1] / (k * (k - 1));
    if (Math.abs(next) * reach ** (k - n) < 1e-19) return series(squared, coefficients);
    coefficients.push(next);
  }
}

/** A turn by an angle. `versine` is 1 − cos, which keeps its digits for a small angle. */
export interface Turn {
  readonly angle: Real;
  readonly sine: Real;
  readonly versine: Real;
}

/** By polynomials: WebAssembly has no sine, and WGSL's may be off in the fourth digit. */
export function turn(angle: Real): Turn {
  if (angle.constant !== undefined) {
    return { angle, sine: real(Math.sin(angle.constant)), versine: real(2 * Math.sin(angle.constant / 2) ** 2) };
  }
  const halfTurns = angle.mul(1 / Math.PI).round();
  const rest = PI_PARTS.reduce((left, part) => left.sub(halfTurns.mul(part)), angle);
  // An odd number of half turns reverses the sine and the cosine.
  const isOdd = halfTurns.sub(halfTurns.mul(0.5).round().mul(2)).abs();
  const sign = real(1).sub(isOdd.mul(2));
  const squared = rest.square();
  const sine: Real = withSlope(rest.mul(sign).mul(inPairs(squared, SINE)), angle, () => real(1).sub(versine));
  const versine: Real = withSlope(
    isOdd.add(isOdd).add(squared.mul(sign).mul(inPairs(squared, VERSINE))),
    angle,
    () => sine,
  );
  return { angle, sine, versine };
}
