// The values of `linear` and `log` axes, computed from their indices so that no axis is ever held whole.
import { type Grid, spanning } from '../algebra/grid.ts';

/** A long log axis takes a power only at every so many values, and small exponentials in between. */
const ANCHOR_SPACING = 256;
const LONG_AXIS = 65_536;

/** Powers of ten, each as a double and the remainder that it misses. */
const TENS = Float64Array.from({ length: 45 }, (_, k) => Number(10n ** BigInt(k)));
const TENS_REMAINDER = TENS.map((ten, k) => Number(10n ** BigInt(k) - BigInt(ten)));

/** The ends are kept exactly. A log range through zero is NaN. */
export function rangeValues(scale: 'linear' | 'log', first: Grid, last: Grid, count: number, indices: Grid): Grid {
  const result = spanning([first, last, indices]);
  const [out, as, bs, is] = [result.data, first.data, last.data, indices.data];
  const [stepA, stepB, stepI] = [as, bs, is].map(({ length }) => (length > 1 ? 1 : 0));
  const steps = count - 1;
  const rounding = new Rounding();
  const geometric = new GeometricSeries(steps);
  const isLog = scale === 'log';
  for (let k = 0; k < out.length; k++) {
    const a = as[k * stepA];
    const b = bs[k * stepB];
    const i = is[k * stepI];
    if (isLog && !(b / a > 0 && b / a < Infinity)) out[k] = Number.NaN;
    else if (i === 0) out[k] = a;
    else if (i === steps) out[k] = b;
    else {
      const fromFirst = (a * (steps - i)) / steps;
      const fromLast = (b * i) / steps;
      const value = isLog ? geometric.term(a, b, i) : fromFirst + fromLast;
      // Where the two parts cancel, digits count from the larger, so that a range through zero hits 0 and not 1e-17.
      const size = isLog ? Math.abs(value) : Math.max(Math.abs(value), Math.abs(fromFirst), Math.abs(fromLast));
      out[k] = rounding.toFifteenDigits(value, size);
    }
  }
  return result;
}

/** Terms good to about one unit in the last place, which rounding to 15 digits needs to make 512 of 2^9. */
class GeometricSeries {
  readonly #steps: number;
  readonly #spacing: number;
  // The last anchor is remembered; a term does not depend on whether it was.
  #first = Number.NaN;
  #last = Number.NaN;
  #anchor = Number.NaN;
  #logRatio = Number.NaN;
  #anchorValue = Number.NaN;

  constructor(steps: number) {
    this.#steps = steps;
    this.#spacing = steps > LONG_AXIS ? ANCHOR_SPACING : 1;
  }

  term(first: number, last: number, index: number): number {
    const anchor = Math.floor(index / this.#spacing) * this.#spacing;
    if (anchor !== this.#anchor || first !== this.#first || last !== this.#last) this.#moveTo(first, last, anchor);
    return this.#anchorValue + this.#anchorValue * Math.expm1(((index - anchor) / this.#steps) * this.#logRatio);
  }

  #moveTo(first: number, last: number, anchor: number): void {
    const steps = this.#steps;
    if (first !== this.#first || last !== this.#last) this.#logRatio = Math.log(last / first);
    const fraction = anchor / steps;
    // The power magnifies the rounding of its exponent by the logarithm, so that part is put back.
    const lost = (anchor - fraction * steps - productError(fraction, steps)) / steps;
    const value = first * (last / first) ** fraction;
    this.#anchorValue = value + value * lost * this.#logRatio;
    this.#first = first;
    this.#last = last;
    this.#anchor = anchor;
  }
}

/** `toPrecision(15)` by arithmetic. The decade of the last value is remembered, as the next is nearly always in it. */
class Rounding {
  #low = Number.NaN;
  #high = Number.NaN;
  #decimals = 0;

  /** Rounds at the fifteenth digit of `size`. */
  toFifteenDigits(value: number, size: number): number {
    if (!(size >= this.#low && size < this.#high)) {
      if (!(size >= 1e-30 && size < 1e15)) return Math.abs(value) < 1e-15 * size ? 0 : Number(value.toPrecision(15));
      this.#findDecade(size);
    }
    const ten = TENS[this.#decimals];
    const remainder = TENS_REMAINDER[this.#decimals];
    const scaled = value * ten;
    let digits = Math.floor(scaled);
    if (scaled - digits + (productError(value, ten) + value * remainder) >= 0.5) digits++;
    const rounded = digits / ten;
    if (remainder === 0) return rounded + 0;
    return rounded + (digits - rounded * ten - productError(rounded, ten) - rounded * remainder) / ten;
  }

  #findDecade(size: number): void {
    let decimals = Math.max(0, 13 - Math.floor(Math.log10(size)));
    while (decimals < TENS.length - 1 && size < 1e14 / TENS[decimals]) decimals++;
    this.#decimals = decimals;
    this.#low = 1e14 / TENS[decimals];
    this.#high = decimals > 0 ? 1e14 / TENS[decimals - 1] : 1e15;
  }
}

/** What the rounded product a × b misses, by Dekker's splitting. */
function productError(a: number, b: number): number {
  const aHigh = 134217729 * a - (134217729 * a - a);
  const bHigh = 134217729 * b - (134217729 * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}
