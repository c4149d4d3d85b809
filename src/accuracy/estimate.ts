// The error of the finest of two or three levels, and whether it is small enough.

/** How a ladder's levels converge. */
export interface Convergence {
  readonly order: number;
  /** Whether the error is known to be a series in the step, from the power `order` on. */
  readonly regular: boolean;
}

/** A difference may be small by accident, so the one before it always has a say. */
const FASTEST_FALL = { any: 40, eighthOrder: 400 };
/** Falls from this on are trusted as the scheme's own. */
const TRUSTED_FALL = 5;
/** An output below this share of its kind's size is measured against that share. */
const NEAR_ZERO = 1e-6;
/** The same for an output whose error finer meshes no longer lessen. */
const NEAR_NOISE = 1e-3;
/** Of a kind's size: what f64 leaves after a solve. */
const ROUNDING = 1e-12;

/** How far a result moved from one level to the next. Staying empty is no move. */
export function change(a: number, b: number): number {
  const gap = Math.abs(a - b);
  if (Number.isFinite(gap)) return gap;
  return Number.isFinite(a) || Number.isFinite(b) ? Number.POSITIVE_INFINITY : 0;
}

/** Twice what remains of a geometric series that begins with the two changes. A regular fall of 16 is no accident. */
export function errorAfter(earlier: number, later: number, { order, regular }: Convergence): number {
  const fall = earlier / later || 0;
  if (regular && order === 4 && Math.abs(fall - 16) <= 2) return (2 * later) / 15;
  const fastest = FASTEST_FALL[regular && order === 8 ? 'eighthOrder' : 'any'];
  return Math.max(earlier / fastest, (2 * later) / Math.max(0.2, Math.min(TRUSTED_FALL, fall) - 1));
}

/**
 * The share of a change between two levels of eighth order that the finer one is taken to be off by; 1/255 is usual. It
 * applies to a result's `own` change, and to the `drift` of the whole state, which is seldom small by accident.
 */
export const SHARES_LEFT = { regular: { own: 1 / 32, drift: 1 / 32 }, uneven: { own: 2, drift: 1 / 8 } };

/** The error below which an output of a kind of this size counts as exact. */
export const leastError = (size: number, tolerance: number): number => size * Math.max(ROUNDING, tolerance * NEAR_ZERO);

/** A value that is itself below `leastError` is zero, and need only stay so. */
export function allowedError(value: number, size: number, tolerance: number): number {
  const least = leastError(size, tolerance);
  return value <= least ? allowedNoise(value, size, tolerance) : Math.max(tolerance * value, least);
}

/** What a result may be off by if that is rounding, which a long solve or a poorly conditioned model magnifies. */
export function allowedNoise(value: number, size: number, tolerance: number): number {
  const nil = value <= 0.1 * tolerance * size;
  return Math.max(tolerance * value, size * Math.max(ROUNDING, tolerance * (nil ? 0.5 : NEAR_NOISE)));
}
