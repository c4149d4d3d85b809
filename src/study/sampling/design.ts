// Where each sample lies in the unit cube, from its index alone.
import { keyOf, mix, shuffle, unitOf } from './hash.ts';
import { sobolCoordinate } from './sobol.ts';

export const METHODS = ['sobol', 'lhs', 'random', 'saltelli'] as const;

export interface Sampling {
  readonly method: (typeof METHODS)[number];
  readonly count: number;
  readonly seed: number;
}

export function designSize({ method, count }: Sampling, dimensions: number): number {
  return method === 'saltelli' ? count * (dimensions + 2) : count;
}

/** One coordinate, strictly between 0 and 1, by the index of the sample. */
export function coordinate({ method, count, seed }: Sampling, dimension: number, dimensions: number) {
  const key = keyOf(seed, dimension);
  if (method === 'sobol') return sobolCoordinate(dimension, key);
  if (method === 'saltelli') {
    // Each block is a point A, then A with one coordinate after another taken from B, then B.
    const [a, b] = [2 * dimension, 2 * dimension + 1].map((own) => sobolCoordinate(own, keyOf(seed, own)));
    return (index: number): number => {
      const block = Math.floor(index / (dimensions + 2));
      const row = index - block * (dimensions + 2);
      return row === dimension + 1 || row === dimensions + 1 ? b(block) : a(block);
    };
  }
  const second = keyOf(key, dimension);
  const random = (index: number): number => unitOf(mix(mix(index ^ key) + second));
  if (method === 'random') return random;
  const stratum = shuffle(count, key);
  return (index: number): number => Math.min((stratum(index) + random(index)) / count, 1 - Number.EPSILON);
}
