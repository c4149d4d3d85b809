import { expect, test } from 'vitest';
import { FullRank } from '../../src/base/full-rank.ts';

const [COLUMNS, BAND] = [12, 2];
const rank = new FullRank(COLUMNS, BAND);

/** Rows of three entries that the vector `hidden` all but satisfies, and `more`. */
function isProven(hidden: readonly number[], miss: number, more: readonly number[] = []): boolean {
  for (let i = 0; i + 2 < COLUMNS; i++) {
    for (const weight of [0.3, -0.8]) {
      const last = -(hidden[i] + weight * hidden[i + 1]) / hidden[i + 2];
      const scale = Math.max(1, Math.abs(last));
      const values = Float64Array.of(last / scale + miss, 1 / scale, weight / scale);
      rank.add(Int32Array.of(i + 2, i, i + 1), values, 3);
    }
  }
  for (const column of more) rank.add(Int32Array.of(column), Float64Array.of(1), 1);
  return rank.isProven();
}

const graded = (ratio: number): number[] => Array.from({ length: COLUMNS }, (_, i) => ratio ** i * (2 + Math.sin(i)));

test.each([1, -1, 0.1, 10, 1e-3])('a null vector whose entries change by %d is never missed', (ratio) => {
  for (const miss of [0, 1e-9, 1e-7]) expect(isProven(graded(ratio), miss)).toBe(false);
});

test('one more row that the null vector fails gives the proof', () => {
  expect([isProven(graded(1), 0, [5]), isProven(graded(1), 0)]).toEqual([true, false]);
});
