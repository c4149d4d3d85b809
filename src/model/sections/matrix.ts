// Symmetric 6×6 matrices of grids, in the order N, V2, V3, T, M2, M3.

import { combine, div, type Grid, maximum, mul, sub, ZERO } from '../../base/grid.ts';
import { invertInPlace } from '../../sections/dense.ts';

/** In local axes. An entry that is zero by construction is the `ZERO` singleton, so that kernels can leave it out. */
export type Matrix6 = readonly (readonly Grid[])[];

export const SIX: readonly number[] = [0, 1, 2, 3, 4, 5];

/** The largest compliance in bending or twist. */
export const softest = (compliance: Matrix6): Grid => [3, 4, 5].map((i) => compliance[i][i]).reduce(maximum);

/** `entry` is asked once for each pair with i ≤ j. */
export function symmetric(entry: (i: number, j: number) => Grid): Matrix6 {
  const rows: Grid[][] = SIX.map(() => []);
  for (const i of SIX) for (let j = i; j < 6; j++) rows[i][j] = rows[j][i] = entry(i, j);
  return rows;
}

export const diagonal = (entries: readonly Grid[]): Matrix6 => symmetric((i, j) => (i === j ? entries[i] : ZERO));

/** The sets of rows that are coupled with each other, directly or through others. */
function blocksOf(matrix: Matrix6): number[][] {
  const left = new Set(SIX);
  const blocks: number[][] = [];
  for (const first of left) {
    const block = [first];
    left.delete(first);
    for (const i of block) for (const j of left) if (matrix[i][j] !== ZERO && left.delete(j)) block.push(j);
    blocks.push(block.sort());
  }
  return blocks;
}

/** `check` gets, for each block, a grid of the row at which it is not positive definite, or -1. */
export function inverse(matrix: Matrix6, check: (faultyRow: Grid, block: readonly number[]) => void): Matrix6 {
  const rows = SIX.map(() => SIX.map(() => ZERO));
  for (const block of blocksOf(matrix)) {
    const n = block.length;
    const pairs = block.flatMap((_, i) => block.slice(i).map((_, k) => [i, i + k]));
    const [work, start] = [new Float64Array(n * n), new Float64Array(n)];
    const entries = pairs.map(([i, j]) => matrix[block[i]][block[j]]);
    const results = combine(entries, pairs.length + 1, (input, output) => {
      for (let i = 0, k = 0; i < n; i++) for (let j = i; j < n; j++) work[i * n + j] = work[j * n + i] = input[k++];
      const faulty = invertInPlace(work, n, start);
      for (let i = 0, k = 0; i < n; i++) for (let j = i; j < n; j++) output[k++] = work[i * n + j];
      output[pairs.length] = faulty < 0 ? -1 : block[faulty];
    });
    check(results[pairs.length], block);
    for (const [k, [i, j]] of pairs.entries()) rows[block[i]][block[j]] = rows[block[j]][block[i]] = results[k];
  }
  return rows;
}

/** A quarter turn about axis 1 takes row i to `TURNED[i]`, with the sign `TURN_SIGNS[i]`. */
const TURNED = [0, 2, 1, 3, 5, 4];
const TURN_SIGNS = [1, 1, -1, 1, 1, -1];

/** 1 where the matrix is the same after any turn about axis 1, else 0. For such a tensor a quarter turn tells. */
export function isotropy(matrix: Matrix6): Grid {
  return combine(matrix.flat(), 1, (a, out) => {
    const same = (i: number, j: number): boolean =>
      Math.abs(a[i * 6 + j] - TURN_SIGNS[i] * TURN_SIGNS[j] * a[TURNED[i] * 6 + TURNED[j]]) <=
      1e-9 * Math.sqrt(a[i * 7] * a[j * 7]);
    out[0] = +SIX.every((i) => SIX.every((j) => same(i, j)));
  })[0];
}

/** Along axes 2 and 3: where a shear force twists the section not, or a tension bends it not, or the mass is. */
export function centreOf(name: 'shearCenter' | 'tensionCenter' | 'massCenter', matrix: Matrix6): [Grid, Grid] {
  if (name === 'massCenter') return [div(matrix[2][3], matrix[0][0]), div(matrix[0][4], matrix[0][0])];
  if (name === 'shearCenter') return [div(sub(0, matrix[3][2]), matrix[3][3]), div(matrix[3][1], matrix[3][3])];
  const [a, b, d, p, q] = [matrix[4][4], matrix[4][5], matrix[5][5], matrix[4][0], matrix[5][0]];
  const determinant = sub(mul(a, d), mul(b, b));
  return [div(sub(mul(a, q), mul(b, p)), determinant), div(sub(mul(b, q), mul(d, p)), determinant)];
}
