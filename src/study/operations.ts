// The operations of an expression, on whole columns. Each has a loop of its own, because a shared loop would call
// through a pointer and box a number for every entry.

type Unary = (out: Float64Array, x: Float64Array) => void;
type Binary = (out: Float64Array, a: Float64Array, b: Float64Array) => void;

const byName = <Loop>(loops: Record<string, Loop>): ReadonlyMap<string, Loop> => new Map(Object.entries(loops));
const eitherNaN = (a: number, b: number): boolean => Number.isNaN(a) || Number.isNaN(b);

export const UNARY = byName<Unary>({
  neg(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = -x[i];
  },
  not(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Number.isNaN(x[i]) ? Number.NaN : +(x[i] === 0);
  },
  sin(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.sin(x[i]);
  },
  cos(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.cos(x[i]);
  },
  tan(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.tan(x[i]);
  },
  asin(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.asin(x[i]);
  },
  acos(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.acos(x[i]);
  },
  atan(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.atan(x[i]);
  },
  sinh(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.sinh(x[i]);
  },
  cosh(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.cosh(x[i]);
  },
  tanh(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.tanh(x[i]);
  },
  exp(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.exp(x[i]);
  },
  log(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.log(x[i]);
  },
  log10(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.log10(x[i]);
  },
  sqrt(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.sqrt(x[i]);
  },
  abs(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.abs(x[i]);
  },
  sign(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.sign(x[i]);
  },
  floor(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.floor(x[i]);
  },
  ceil(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.ceil(x[i]);
  },
  round(out, x) {
    for (let i = 0; i < out.length; i++) out[i] = Math.sign(x[i]) * Math.round(Math.abs(x[i]));
  },
});

/** `min`, `max` and `hypot` take more arguments by folding from the left. */
export const BINARY = byName<Binary>({
  '^'(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = power(a[i], b[i]);
  },
  '<'(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = eitherNaN(a[i], b[i]) ? Number.NaN : +(a[i] < b[i]);
  },
  '<='(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = eitherNaN(a[i], b[i]) ? Number.NaN : +(a[i] <= b[i]);
  },
  '>'(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = eitherNaN(a[i], b[i]) ? Number.NaN : +(a[i] > b[i]);
  },
  '>='(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = eitherNaN(a[i], b[i]) ? Number.NaN : +(a[i] >= b[i]);
  },
  '=='(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = eitherNaN(a[i], b[i]) ? Number.NaN : +(a[i] === b[i]);
  },
  '!='(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = eitherNaN(a[i], b[i]) ? Number.NaN : +(a[i] !== b[i]);
  },
  and(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = eitherNaN(a[i], b[i]) ? Number.NaN : +(a[i] !== 0 && b[i] !== 0);
  },
  or(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = eitherNaN(a[i], b[i]) ? Number.NaN : +(a[i] !== 0 || b[i] !== 0);
  },
  min(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = Math.min(a[i], b[i]);
  },
  max(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = Math.max(a[i], b[i]);
  },
  atan2(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = Math.atan2(a[i], b[i]);
  },
  hypot(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = hypot(a[i], b[i]);
  },
});

/** Decided entry by entry, so that a swept exponent gives the same bits as a written one. */
function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (exponent === 3) return base * base * base;
  if (exponent === 4) return base * base * (base * base);
  return Number.isNaN(base) ? base : base ** exponent;
}

/** `Math.hypot` allocates, so it is kept for squares that leave the range of doubles. */
function hypot(a: number, b: number): number {
  const square = a * a + b * b;
  if (square > 1e-290 && square < 1e290) return Math.sqrt(square);
  return Number.isNaN(square) ? square : Math.hypot(a, b);
}

export function select(out: Float64Array, condition: Float64Array, yes: Float64Array, no: Float64Array): void {
  for (let i = 0; i < out.length; i++) {
    out[i] = condition[i] === 0 ? no[i] : Number.isNaN(condition[i]) ? Number.NaN : yes[i];
  }
}

/** How far beyond its ends rounding may carry the argument of a table. */
export function slackOf(xs: Float64Array): number {
  const [first, last] = [xs[0], xs[xs.length - 1]];
  return 1e-12 * (last - first) + 4 * Number.EPSILON * Math.max(Math.abs(first), Math.abs(last));
}

/** NaN beyond the ends, rounding apart. A repeated inner `xs` entry is a step, and takes the later value. */
export function interpolate(out: Float64Array, at: Float64Array, xs: Float64Array, ys: Float64Array): void {
  const last = xs.length - 1;
  const slack = slackOf(xs);
  for (let i = 0; i < out.length; i++) {
    const x = at[i];
    if (!(x >= xs[0] - slack && x <= xs[last] + slack)) out[i] = Number.NaN;
    else if (x <= xs[0]) out[i] = ys[0];
    else if (x >= xs[last]) out[i] = ys[last];
    else {
      let low = 0;
      let high = last;
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (xs[middle] <= x) low = middle;
        else high = middle;
      }
      out[i] = ys[low] + ((x - xs[low]) / (xs[high] - xs[low])) * (ys[high] - ys[low]);
    }
  }
}
