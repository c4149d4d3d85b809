// Finding places along a curve. Cases differ in how many they have, so the lists are padded to a common length.
import { HALVINGS } from '../../../kernels/model/crossing.ts';
import { at, type Grid, pick, spanning, stack, zeros } from '../../base/grid.ts';

/** How many changes are looked for between two neighbouring samples. */
const MOST_PER_STEP = 64;

/** Lists of numbers, one per lane, filled in any order. */
export class Lists {
  readonly #counts: Int32Array;
  readonly #slots: number[] = [];
  readonly #values: number[] = [];
  #longest = 0;

  constructor(lanes: number) {
    this.#counts = new Int32Array(lanes);
  }

  push(lane: number, value: number): void {
    this.#slots.push(this.#counts[lane]++ * this.#counts.length + lane);
    this.#values.push(value);
    this.#longest = Math.max(this.#longest, this.#counts[lane]);
  }

  /** Has no points if all lists are empty. */
  padded(padding: number): Grid {
    const grid = zeros(this.#longest, this.#counts.length);
    grid.data.fill(padding);
    for (let i = 0; i < this.#slots.length; i++) grid.data[this.#slots[i]] = this.#values[i];
    return grid;
  }
}

/** From 0 to 1 in each case's number of equal steps, padded with 1. */
export function evenSteps(counts: Grid): Grid {
  const { lanes } = counts;
  const result = zeros(counts.data.reduce((a, b) => Math.max(a, b)) + 1, lanes);
  for (let point = 0, i = 0; point < result.points; point++) {
    for (let lane = 0; lane < lanes; lane++) result.data[i++] = Math.min(1, point / counts.data[lane]);
  }
  return result;
}

/** The points of all the grids, ascending in each case. */
export function merged(grids: readonly Grid[]): Grid {
  const result = stack(grids.filter((grid) => grid.points > 0));
  const { data, points, lanes } = result;
  const column = new Float64Array(points);
  for (let lane = 0; lane < lanes; lane++) {
    for (let point = 0; point < points; point++) column[point] = data[point * lanes + lane];
    column.sort();
    for (let point = 0; point < points; point++) data[point * lanes + lane] = column[point];
  }
  return result;
}

export const rowsOf = (grid: Grid): Grid[] => Array.from({ length: grid.points }, (_, point) => pick(grid, [point]));

const differ = (a: number, b: number): boolean => a !== b && !(Number.isNaN(a) && Number.isNaN(b));

/** The first place after `from` at which a piecewise constant function has left the value it has there. */
function bisect(levelAt: (x: Grid) => Grid, from: Grid, to: Grid): Grid {
  const initial = levelAt(from);
  const low = spanning([from, to, initial, levelAt(to)]);
  const { points, lanes } = low;
  const high = zeros(points, lanes);
  for (let point = 0, i = 0; point < points; point++) {
    for (let lane = 0; lane < lanes; lane++, i++) {
      low.data[i] = at(from, point, lane);
      high.data[i] = at(to, point, lane);
    }
  }
  for (let step = 0; step < HALVINGS; step++) {
    const middle = zeros(points, lanes);
    for (let i = 0; i < middle.data.length; i++) middle.data[i] = 0.5 * (low.data[i] + high.data[i]);
    const level = levelAt(middle);
    for (let point = 0, i = 0; point < points; point++) {
      for (let lane = 0; lane < lanes; lane++, i++) {
        if (differ(at(level, point, lane), at(initial, point, lane))) high.data[i] = middle.data[i];
        else low.data[i] = middle.data[i];
      }
    }
  }
  return high;
}

/** The intervals whose two ends are at different levels, padded with empty ones at 0. */
function bracketsOf(from: Grid, to: Grid, before: Grid, after: Grid): [Grid, Grid] {
  const lanes = Math.max(from.lanes, to.lanes, before.lanes, after.lanes);
  const [starts, ends] = [new Lists(lanes), new Lists(lanes)];
  for (let point = 0; point < from.points; point++) {
    for (let lane = 0; lane < lanes; lane++) {
      if (!differ(at(before, point, lane), at(after, point, lane))) continue;
      starts.push(lane, at(from, point, lane));
      ends.push(lane, at(to, point, lane));
    }
  }
  return [starts.padded(0), ends.padded(0)];
}

function rows(grid: Grid, first: number, points: number): Grid {
  const { data, lanes } = grid;
  return grid.points === 1 ? grid : { data: data.subarray(first * lanes, (first + points) * lanes), points, lanes };
}

/**
 * Where a piecewise constant function changes, in no order and padded with 0. A change that is undone before the next
 * of the ascending samples goes unseen.
 */
export function changesOf(
  levelAt: (x: Grid) => Grid,
  samples: Grid,
  firstChange = (from: Grid, to: Grid) => bisect(levelAt, from, to),
): Grid {
  const levels = levelAt(samples);
  const steps = samples.points - 1;
  let [from, to] = bracketsOf(
    rows(samples, 0, steps),
    rows(samples, 1, steps),
    rows(levels, 0, steps),
    rows(levels, 1, steps),
  );
  const found: Grid[] = [];
  while (from.points > 0 && found.length < MOST_PER_STEP) {
    const change = firstChange(from, to);
    found.push(change);
    [from, to] = bracketsOf(change, to, levelAt(change), levelAt(to));
  }
  return stack(found);
}
