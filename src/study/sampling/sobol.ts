// Sobol's sequence with a nested scramble. Words hold binary fractions backwards: the first digit is the lowest bit.
import { keyOf, mix, unitOf } from './hash.ts';
import { BEST_CANDIDATES } from './sobol-candidates.ts';

const DIGITS = 32;
const primitives: number[] = [];

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

/** Over GF(2), a polynomial of degree d is primitive if the powers of x first return to 1 after 2^d − 1 steps. */
function isPrimitive(polynomial: number): boolean {
  const top = 1 << degreeOf(polynomial);
  let power = 1;
  let order = 0;
  do {
    power <<= 1;
    if (power & top) power ^= polynomial;
    order++;
  } while (power !== 1);
  return order === top - 1;
}

export function primitivePolynomial(index: number): number {
  for (let next = (primitives.at(-1) ?? 1) + 2; primitives.length <= index; next += 2) {
    if (isPrimitive(next)) primitives.push(next);
  }
  return primitives[index];
}

/** Any initial numbers give a Sobol sequence. `candidate` picks a set, and the best give the most even pairs of axes. */
export function directionNumbers(dimension: number, candidate = BEST_CANDIDATES[dimension] ?? 0): Int32Array {
  if (dimension === 0) return Int32Array.from({ length: DIGITS }, (_, k) => 1 << k);
  const polynomial = primitivePolynomial(dimension - 1);
  const degree = degreeOf(polynomial);
  const numbers = new Int32Array(DIGITS);
  for (let k = 0; k < degree; k++) numbers[k] = (1 << k) | (keyOf(dimension, candidate, k) & ((1 << k) - 1));
  for (let k = degree; k < DIGITS; k++) {
    numbers[k] = numbers[k - degree] << degree;
    for (let back = 1; back <= degree; back++) if ((polynomial >> (degree - back)) & 1) numbers[k] ^= numbers[k - back];
  }
  return numbers;
}

/** One coordinate of the scrambled sequence, by the index of the point. */
export function sobolCoordinate(dimension: number, key: number): (index: number) => number {
  const numbers = directionNumbers(dimension);
  const keys = Int32Array.from({ length: 3 }, (_, round) => keyOf(key, round));
  const factors = keys.map((word) => mix(word) & ~1);
  return (index) => {
    let x = 0;
    for (let bits = index | 0; bits !== 0; bits &= bits - 1) x ^= numbers[31 - Math.clz32(bits & -bits)];
    // Sums and even multiples carry only upwards, so each digit flips by those before it, as in Owen's scramble.
    for (let round = 0; round < keys.length; round++) {
      x = (x + keys[round]) | 0;
      x ^= Math.imul(x, factors[round]);
    }
    return unitOf(reversed(x));
  };
}

function reversed(word: number): number {
  let x = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  x = ((x >>> 8) & 0x00ff00ff) | ((x & 0x00ff00ff) << 8);
  return (x >>> 16) | (x << 16);
}
