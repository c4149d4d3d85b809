// Sobol's indices of one output, from the blocks A, AB₁ … ABₖ, B of a Saltelli design. The estimators are Saltelli's
// for the first order and Jansen's for the total (Saltelli et al., Computer Physics Communications 181, 2010).

/** 95% of a normal distribution lies within this many standard deviations. */
const Z = 1.959963984540054;

export class VarianceShares {
  #count = 0;
  #mean = 0;
  #least = Infinity;
  #most = -Infinity;
  #v = 0;
  #vv = 0;
  /** For the first-order and then the total term g of each parameter: the sums of g, g² and g v. */
  readonly #sums: Float64Array;

  constructor(parameters: number) {
    this.#sums = new Float64Array(6 * parameters);
  }

  /** Whether the output varies by more than rounding. */
  get varies(): boolean {
    return this.#most - this.#least > 1e-13 * Math.abs(this.#mean);
  }

  /** The first reading. Without the mean taken off, the first-order estimates would drown in it. */
  centre(f: Float64Array): void {
    const [a, b] = [f[0], f[f.length - 1]];
    this.#mean += ((a + b) / 2 - this.#mean) / ++this.#count;
    this.#least = Math.min(this.#least, a, b);
    this.#most = Math.max(this.#most, a, b);
  }

  /** The second reading. */
  add(f: Float64Array): void {
    const range = this.#most - this.#least;
    const a = (f[0] - this.#mean) / range;
    const b = (f[f.length - 1] - this.#mean) / range;
    const v = (a * a + b * b) / 2;
    this.#v += v;
    this.#vv += v * v;
    for (let i = 0; i < f.length - 2; i++) {
      const change = (f[i + 1] - f[0]) / range;
      this.#addTerm(6 * i, b * change, v);
      this.#addTerm(6 * i + 3, (change * change) / 2, v);
    }
  }

  /** The first-order index, its interval's ends, and the same for the total index. */
  indices(parameter: number): number[] {
    return [0, 3].flatMap((offset) => {
      const [g, gg, gv] = this.#sums.subarray(6 * parameter + offset);
      const index = this.varies ? g / this.#v : Number.NaN;
      // The standard error of a ratio of two means, by the delta method.
      const residual = Math.max(0, gg - 2 * index * gv + index * index * this.#vv);
      const reach =
        this.#count > 1 ? (Z * Math.sqrt((residual * this.#count) / (this.#count - 1))) / this.#v : Number.NaN;
      return [index, index - reach, index + reach];
    });
  }

  #addTerm(at: number, g: number, v: number): void {
    this.#sums[at] += g;
    this.#sums[at + 1] += g * g;
    this.#sums[at + 2] += g * v;
  }
}
