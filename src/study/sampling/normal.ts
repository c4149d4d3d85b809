const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

/** The standard normal value that a fraction p of the distribution lies below, to about 1e-13. */
export function normalQuantile(p: number): number {
  const tail = Math.min(p, 1 - p);
  // Abramowitz and Stegun 26.2.23 starts within 4.5e-4, and one step of the inverse's Taylor series does the rest.
  const t = Math.sqrt(-2 * Math.log(tail));
  const x = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  const density = Math.exp((-x * x) / 2) / ROOT_TWO_PI;
  const d = x < 3 ? (0.5 - tail) / density - centralRatio(x) : tailRatio(x) - tail / density;
  const step = d * (1 + d * (x / 2 + d * ((1 + 2 * x * x) / 6 + (d * x * (7 + 6 * x * x)) / 24)));
  return p < 0.5 ? -(x + step) : x + step;
}

/** The probability between 0 and x over the density at x, by its power series. */
function centralRatio(x: number): number {
  let sum = x;
  for (let term = x, k = 3; Math.abs(term) > 1e-17; k += 2) {
    term *= (x * x) / k;
    sum += term;
  }
  return sum;
}

/** The probability beyond x over the density at x, by Laplace's continued fraction. */
function tailRatio(x: number): number {
  let denominator = x;
  for (let k = 50; k > 0; k--) denominator = x + k / denominator;
  return 1 / denominator;
}
