// The elementary functions, to a few units in the last place, from the operations that every target has.
import { withShortcut, withSlope } from '../language/differentiate.ts';
import { held, type Real, range, real, select } from '../language/real.ts';
import { polynomial } from './trigonometry.ts';

// Constants in parts. All but the last are short, so their multiples are exact in f32 as well as in f64.
const HALF_PI = [1.5703125, 0.0004837512969970703, 7.549789415861596e-8, 5.390302858158119e-15];
const LN2 = [0.693359375, -0.00021219444005469057];

/** The language cannot reach a number's exponent, so it is taken apart by comparisons with these powers of two. */
const EXPONENTS = [512, 512, 256, 128, 64, 32, 16, 8, 4, 2, 1];
/** Beyond this, eˣ is zero or infinite. */
const LARGEST_POWER = 750;
/** Beyond this, an angle's last digit is a good part of a turn, so whole turns cannot be taken out of it. */
const LARGEST_ANGLE = 1e15;
/** A whole exponent up to this size is taken by multiplying. */
const MOST_FACTORS = 16;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const series = (x: Real, terms: number, term: (k: number) => number): Real => polynomial(x, range(terms).map(term));
const reduced = (x: Real, times: Real, parts: readonly number[]): Real =>
  parts.reduce((rest, part) => rest.sub(times.mul(part)), x);
const signedAs = (sign: Real, value: Real): Real => select(sign.less(0), value.neg(), value);

/** NaN stays. */
export const clamp = (x: Real, least: Real, most: Real): Real => select(most.less(x), most, x.max(least));

/** Each keeps its digits near its zeros. They are NaN beyond `LARGEST_ANGLE`. */
export function cosineAndSine(angle: Real): [Real, Real] {
  const known = select(angle.abs().less(LARGEST_ANGLE), angle, angle.mul(Number.MAX_VALUE));
  const quarters = known.mul(2 / Math.PI).round();
  const x = reduced(known, quarters, HALF_PI);
  const squared = x.square();
  const tail = (first: number): Real => series(squared, 8, (k) => (-1) ** k / factorial(2 * k + first)).mul(squared);
  const [c, s] = [real(1).sub(tail(2)), x.sub(x.mul(tail(3)))];
  // From −2 to 2. Its own cosine and sine are each 0 or ±1.
  const quadrant = quarters.sub(quarters.mul(0.25).round().mul(4));
  const [along, across] = [real(1).sub(quadrant.abs()), quadrant.mul(real(2).sub(quadrant.abs()))];
  const cosine: Real = withSlope(along.mul(c).sub(across.mul(s)), angle, () => sine.neg());
  const sine: Real = withSlope(across.mul(c).add(along.mul(s)), angle, () => cosine);
  return [cosine, sine];
}

/** eˣ is `scale` · (1 + `rest`) · `far`. That last is a factor of its own, so that `scale` cannot overflow before eˣ does. */
function exponential(power: Real): { scale: Real; rest: Real; far: Real } {
  const x = clamp(power, real(-LARGEST_POWER), real(LARGEST_POWER));
  const doublings = x.mul(Math.LOG2E).round();
  let left = doublings.abs();
  const [far, ...factors] = EXPONENTS.map((exponent) => {
    const fits = real(exponent - 0.5).less(left);
    left = left.sub(select(fits, exponent, 0));
    return select(fits, 2 ** exponent, 1);
  });
  const scale = factors.reduce((product, factor) => product.mul(factor));
  const small = reduced(x, doublings, LN2);
  const rest = small.add(small.square().mul(series(small, 12, (k) => 1 / factorial(k + 2))));
  return { scale: select(x.less(0), scale.reciprocal(), scale), rest, far: select(x.less(0), far.reciprocal(), far) };
}

export function exp(x: Real): Real {
  const { scale, rest, far } = exponential(x);
  const value: Real = withSlope(scale.mul(rest.add(1)).mul(far), x, () => value);
  return value;
}

/** eˣ − 1, with its digits near zero. */
function expm1(x: Real): Real {
  const { scale, rest, far } = exponential(x);
  return scale.mul(rest).add(scale.sub(far.reciprocal())).mul(far);
}

export function hyperbolicCosineAndSine(x: Real): [Real, Real] {
  const grown = expm1(x.abs());
  const shrunk = grown.add(1).reciprocal();
  const half = grown.mul(0.5).mul(shrunk.add(1));
  const cosine: Real = withSlope(grown.add(1).add(shrunk).mul(0.5), x, () => sine);
  const sine: Real = withSlope(signedAs(x, half), x, () => cosine);
  return [cosine, sine];
}

export function tanh(x: Real): Real {
  const shrunk = expm1(x.abs().mul(-2).max(-80));
  const value: Real = withSlope(signedAs(x, shrunk.neg().div(shrunk.add(2))), x, () => real(1).sub(value.square()));
  return value;
}

export function log(x: Real): Real {
  let [mantissa, doublings] = [x, real(0)];
  for (const exponent of EXPONENTS) {
    const [large, small] = [real(2 ** (exponent - 0.5)).less(mantissa), mantissa.less(2 ** (0.5 - exponent))];
    mantissa = mantissa.mul(select(large, 2 ** -exponent, select(small, 2 ** exponent, 1)));
    doublings = doublings.add(select(large, exponent, select(small, -exponent, 0)));
  }
  const z = mantissa.sub(1).div(mantissa.add(1));
  const value = reduced(z.mul(series(z.square(), 11, (k) => 2 / (2 * k + 1))), doublings.neg(), LN2.toReversed());
  // A shader cannot spell −∞ or NaN, so they are computed.
  const elsewhere = x.sqrt().abs().reciprocal().neg();
  const bounded = select(real(Number.MAX_VALUE).less(x), x, value);
  return withSlope(select(real(0).less(x), bounded, elsewhere), x, () => x.reciprocal());
}

export function atan2(y: Real, x: Real): Real {
  const [a, b] = [y.abs(), x.abs()];
  const [steep, flat] = [b.mul(Math.SQRT2 + 1).less(a), a.less(b.mul(Math.SQRT2 - 1))];
  const byOctant = (ifSteep: Real, ifFlat: Real, between: Real): Real =>
    select(steep, ifSteep, select(flat, ifFlat, between));
  const z = byOctant(b.neg(), a, a.sub(b)).div(byOctant(a, b, a.add(b)));
  const angle = byOctant(real(Math.PI / 2), real(0), real(Math.PI / 4)).add(
    z.mul(series(z.square(), 21, (k) => (-1) ** k / (2 * k + 1))),
  );
  const first = select(real(0).less(a.add(b)), angle, a.add(b));
  return withShortcut(signedAs(y, select(x.less(0), real(Math.PI).sub(first), first)), (rateOf) =>
    x
      .mul(rateOf(y))
      .sub(y.mul(rateOf(x)))
      .div(x.square().add(y.square())),
  );
}

function wholePower(x: Real, n: number): Real {
  if (n < 2) return n === 1 ? x : n === 0 ? real(1) : wholePower(x, -n).reciprocal();
  const square = wholePower(x, n >> 1).square();
  return n % 2 === 1 ? square.mul(x) : square;
}

function anyPower(x: Real, y: Real): Real {
  const size = select(real(0).less(y.abs()), exp(y.mul(log(x.abs()))), y.add(1));
  const isOdd = real(0.5).less(y.sub(y.mul(0.5).round().mul(2)).abs());
  const ofNegative = select(real(0).less(y.sub(y.round()).abs()), x.sqrt(), select(isOdd, size.neg(), size));
  return select(x.less(0), ofNegative, size);
}

export function power(x: Real, y: Real): Real {
  const n = y.constant ?? Number.NaN;
  const isSimple = Number.isInteger(2 * n) && Math.abs(n) <= MOST_FACTORS;
  if (isSimple && Number.isInteger(n)) return wholePower(x, n);
  const positive = isSimple ? wholePower(x, Math.abs(n) - 0.5).mul(x.sqrt()) : anyPower(x, y);
  const value: Real = withShortcut(isSimple && n < 0 ? positive.reciprocal() : positive, (rateOf) => {
    // Repeated derivatives bring a whole exponent to 0, and 0 × x⁻¹ would be NaN at x = 0.
    const slope = y.mul(power(x, y.sub(1)));
    const byBase = rateOf(x).mul(isSimple ? slope : select(real(0).less(y.abs()), slope, 0));
    return rateOf(y).constant === 0 ? byBase : byBase.add(rateOf(y).mul(value).mul(log(x)));
  });
  return value;
}

export function floor(x: Real): Real {
  const nearest = x.round();
  return held(nearest.sub(select(x.less(nearest), 1, 0)));
}
