// Prints src/study/sampling/sobol-candidates.ts. Run it with:
//   npx esbuild scripts/sobol-search.ts --bundle --platform=node | node
// Each dimension in turn takes the initial numbers whose pairs with the earlier dimensions are the most even.
import { directionNumbers } from '../src/study/sampling/sobol.ts';

const DIMENSIONS = 100;
const CANDIDATES = 128;
const MOST_DIGITS = 16;

/** Row r says which bits of a point's index make its digit r. */
function generatorRows(numbers: Int32Array): Int32Array {
  const digits = numbers.subarray(0, MOST_DIGITS);
  return digits.map((_, r) => digits.reduce((row, number, k) => row | (((number >> r) & 1) << k), 0));
}

const basis = new Int32Array(MOST_DIGITS);

function addIfIndependent(row: number): boolean {
  let rest = row;
  while (rest !== 0 && basis[31 - Math.clz32(rest)] !== 0) rest ^= basis[31 - Math.clz32(rest)];
  if (rest !== 0) basis[31 - Math.clz32(rest)] = rest;
  return rest !== 0;
}

/** The t of the (t, m, 2)-net that the first 2^m points make: boxes of 2^t points' area all hold 2^t points. */
function tValue(a: Int32Array, b: Int32Array, m: number): number {
  const mask = (1 << m) - 1;
  let strength = m;
  for (let fromA = 1; fromA < strength; fromA++) {
    basis.fill(0);
    for (let r = 0; r < fromA; r++) addIfIndependent(a[r] & mask);
    let fromB = 0;
    while (fromA + fromB < strength && addIfIndependent(b[fromB] & mask)) fromB++;
    strength = fromA + fromB;
  }
  return m - strength;
}

const chosen: Int32Array[] = [];
const winners = Array.from({ length: DIMENSIONS }, (_, dimension) => {
  let best = { candidate: 0, cost: Infinity };
  for (let candidate = 0; candidate < CANDIDATES; candidate++) {
    const rows = generatorRows(directionNumbers(dimension, candidate));
    let cost = 0;
    for (let other = 0; other < dimension && cost < best.cost; other++) {
      for (let m = 4; m <= MOST_DIGITS; m++) cost += 2 ** tValue(chosen[other], rows, m);
    }
    if (cost < best.cost) best = { candidate, cost };
  }
  chosen.push(generatorRows(directionNumbers(dimension, best.candidate)));
  return best.candidate;
});

console.log('// Printed by scripts/sobol-search.ts. Later dimensions take candidate 0.');
console.log(`export const BEST_CANDIDATES: readonly number[] = [${winners.join(', ')}];`);
