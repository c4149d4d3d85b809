// Series of Legendre polynomials on [−1, 1], with plain numbers.

export function legendreSum(terms: ArrayLike<number>, x: number): number {
  let [total, previous, value] = [0, 0, 1];
  for (let n = 0; n < terms.length; n++) {
    total += terms[n] * value;
    // The division is kept off the chain of terms, which would else wait for it.
    const share = n / (n + 1);
    const next = (1 + share) * x * value - share * previous;
    previous = value;
    value = next;
  }
  return total;
}

/** The first `count` polynomials at x. */
export function legendreValues(x: number, count: number, values: Float64Array): void {
  for (let n = 0, previous = 0, value = 1; n < count; n++) {
    values[n] = value;
    const share = n / (n + 1);
    value = (1 + share) * x * value - share * previous;
    previous = values[n];
  }
}

export const legendreAt = (degree: number, x: number): number =>
  legendreSum(new Array<number>(degree + 1).fill(0).with(degree, 1), x);

/** (2r choose r) / 4ʳ, as far as it has been asked for. */
const centralShares = [1];

function centralShare(r: number): number {
  for (let n = centralShares.length; n <= r; n++) centralShares.push((centralShares[n - 1] * (2 * n - 1)) / (2 * n));
  return centralShares[r];
}

/** ∫ Pₗ Pₘ Pₙ dx, by Adams' formula. */
export function tripleProduct(l: number, m: number, n: number): number {
  const half = (l + m + n) / 2;
  if (!Number.isInteger(half) || half < Math.max(l, m, n)) return 0;
  return (
    (2 * centralShare(half - l) * centralShare(half - m) * centralShare(half - n)) /
    ((2 * half + 1) * centralShare(half))
  );
}

/** Adds the product of a short series and a long one to `total`. */
export function addProduct(total: number[], short: ArrayLike<number>, long: ArrayLike<number>): void {
  for (let l = 0; l < short.length; l++) {
    for (let m = 0; m < long.length; m++) {
      for (let n = Math.abs(l - m); n <= l + m; n += 2)
        total[n] += short[l] * long[m] * (n + 0.5) * tripleProduct(l, m, n);
    }
  }
}

/** The integral from −1. */
export function integralOf(terms: readonly number[]): number[] {
  const integral = new Array<number>(terms.length + 1).fill(0);
  for (let n = 0; n < terms.length; n++) {
    integral[n + 1] += terms[n] / (2 * n + 1);
    if (n === 0) integral[0] += terms[0];
    else integral[n - 1] -= terms[n] / (2 * n + 1);
  }
  return integral;
}

/** The integrals of the first polynomials from −1 to x, as many as `integrals` has room for. */
export function legendreIntegrals(x: number, integrals: Float64Array): Float64Array {
  integrals[0] = x + 1;
  for (let degree = 1, before = 1, own = x; degree < integrals.length; degree++) {
    const share = degree / (degree + 1);
    const next = (1 + share) * x * own - share * before;
    integrals[degree] = (next - before) / (2 * degree + 1);
    before = own;
    own = next;
  }
  return integrals;
}
