// Comparing one case's rows of a series.
import { type Rows, valueAt } from '../analysis/sheet.ts';
import { change } from './estimate.ts';

export const NO_ROWS: Rows = {
  table: { counts: [0], position: { data: new Float64Array(), points: 0, lanes: 1 }, values: [] },
  lane: 0,
};

export function changeOfRows(a: Rows, b: Rows, column: number): number {
  const count = a.table.counts[a.lane];
  if (count !== b.table.counts[b.lane]) return Number.POSITIVE_INFINITY;
  let most = 0;
  for (let row = 0; row < count; row++) most = Math.max(most, change(valueAt(a, column, row), valueAt(b, column, row)));
  return most;
}

export function largestOfRows(rows: Rows, column: number): number {
  let most = 0;
  for (let row = 0; row < rows.table.counts[rows.lane]; row++)
    most = Math.max(most, Math.abs(valueAt(rows, column, row)) || 0);
  return most;
}
