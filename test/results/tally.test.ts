import { expect, test } from 'vitest';
import { addTally, emptyTally, patternOf, tallyOf } from '../../src/results/tally.ts';

function tallyRows(first, rows) {
  const columns = [
    Float64Array.from(rows, (_, i) => first + i),
    Float64Array.from(rows, ({ w = NaN }) => w),
    Uint8Array.from(rows, ({ status = 0 }) => status),
    rows.map(({ message }) => message),
  ];
  return { ...tallyOf({ count: rows.length, columns }, 1), gpu: 1 };
}

test('causes that differ only in their values are one; other elements and lines are not', () => {
  const failed = (message) => ({ status: 2, message });
  const total = emptyTally(1);
  addTally(total, tallyRows(0, [{ w: 3 }, failed('a.yaml:4: d is 0'), failed('s3-2v has no ux')]));
  addTally(
    total,
    tallyRows(3, [
      failed('a.yaml:4: d is -1.5e-7'),
      failed('a.yaml:9: d is 0'),
      failed('s3-3v has no ux'),
      { w: -2, status: 1, message: 'lost 5 digits' },
    ]),
  );
  expect(total).toMatchObject({ done: 7, failed: 5, warned: 1, gpu: 2 });
  expect(total.extents).toEqual([{ min: -2, max: 3, count: 2 }]);
  expect([...total.causes.values()].map(({ firstCase, count }) => [firstCase, count])).toEqual([
    [1, 2],
    [2, 1],
    [4, 1],
    [5, 1],
    [6, 1],
  ]);
});

test('the lines of a case file are one cause', () => {
  expect(patternOf('big.csv:9: the cell is empty')).toBe(patternOf('big.csv:10: the cell is empty'));
});
