// Moving along the points of grids.
import { at, type Grid, maximum, minimum, mul, mulAdd, perPoint, pick, spanning, stack, sub } from './grid.ts';

export function indices(count: number, first = 0, step = 1): number[] {
  const values: number[] = [];
  for (let i = 0; i < count; i++) values.push(first + i * step);
  return values;
}

/** Exact at both ends. */
export const between = (from: Grid, to: Grid, t: Grid): Grid => mulAdd(from, sub(1, t), mul(to, t));

export const clamp = (grid: Grid, least: Grid, most: Grid): Grid => minimum(maximum(grid, least), most);

/** Like `pick`, but each case may pick other points. */
export function gather(grid: Grid, points: Grid): Grid {
  if (grid.points === 1 || points.lanes === 1) return pick(grid, Array.from(points.data));
  const result = spanning([points]);
  const [source, chosen, target, step] = [grid.data, points.data, result.data, grid.lanes > 1 ? 1 : 0];
  for (let i = 0; i < target.length; )
    for (let lane = 0; lane < points.lanes; lane++, i++) target[i] = source[chosen[i] * grid.lanes + lane * step];
  return result;
}

/** Divides interval i between neighbouring points of `bounds` into `counts[i]` equal parts. */
export function subdivide(bounds: Grid, counts: readonly number[]): Grid {
  const interval = counts.flatMap((count, i) => new Array<number>(count).fill(i));
  const t = counts.flatMap((count) => indices(count).map((j) => j / count));
  interval.push(counts.length - 1);
  t.push(1);
  const next = interval.map((i) => i + 1);
  return between(pick(bounds, interval), pick(bounds, next), perPoint(t));
}

/** For each value, the interval of ascending `bounds` that holds it. One that is on a bound, to rounding, starts an interval. */
export function intervalOf(bounds: Grid, values: Grid): Grid {
  const result = spanning([values, { ...bounds, points: 1 }]);
  for (let i = 0; i < result.data.length; i++) {
    const lane = i % result.lanes;
    const value = at(values, Math.floor(i / result.lanes), lane) + 1e-13;
    let [low, high] = [0, bounds.points - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (at(bounds, middle, lane) <= value) low = middle;
      else high = middle;
    }
    result.data[i] = low;
  }
  return result;
}

/** A grid with all of `count` points spelled out, ready to be stacked. */
export function withPoints(grid: Grid, count: number): Grid {
  return grid.points === count ? grid : mul(grid, perPoint(new Array<number>(count).fill(1)));
}

const POINTS_AT_ONCE = 8192;

/** Calls `work` on a few of the grids' points at a time, so that the grids on its way stay small however many they are. */
export function eachTurn<T>(given: readonly Grid[], work: (some: readonly Grid[], points: number) => T): T[] {
  const count = Math.max(...given.map(({ points }) => points));
  if (count <= POINTS_AT_ONCE) return [work(given, count)];
  return indices(Math.ceil(count / POINTS_AT_ONCE), 0, POINTS_AT_ONCE).map((first) => {
    const rows = indices(Math.min(POINTS_AT_ONCE, count - first), first);
    return work(
      given.map((grid) => pick(grid, rows)),
      rows.length,
    );
  });
}

/** The same for something that is worked out point by point. */
export function inTurns(given: readonly Grid[], of: (...some: Grid[]) => Grid): Grid {
  const turns = eachTurn(given, (some, points) => ({ grid: of(...some), points }));
  return turns.length === 1 ? turns[0].grid : stack(turns.map(({ grid, points }) => withPoints(grid, points)));
}
