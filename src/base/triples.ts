// Vectors of three plain numbers, for geometry that is worked out one case at a time.

export type Triple = readonly [number, number, number];

export const scaled = (a: Triple, factor: number): Triple => [a[0] * factor, a[1] * factor, a[2] * factor];

/** `from`, moved by a multiple of `step`. */
export const along = (from: Triple, step: Triple, times: number): Triple => [
  from[0] + times * step[0],
  from[1] + times * step[1],
  from[2] + times * step[2],
];

export const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const cross = (a: Triple, b: Triple): Triple => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** `Math.hypot` is slow, so it is kept for squares that leave the range of doubles. */
export function lengthOf(vector: readonly number[]): number {
  let square = 0;
  for (let i = 0; i < vector.length; i++) square += vector[i] * vector[i];
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(...vector);
}

export function unit(vector: Triple): Triple {
  const length = lengthOf(vector);
  return [vector[0] / length, vector[1] / length, vector[2] / length];
}
