// The cases of a vector, or of a GPU's warp, wait for the one with the longest path. Like cases have like paths, so those of a
// sampled study are solved in Morton's order, which keeps neighbours together. No result depends on the order.
import { allLanes, type Lanes, Sheet } from '../analysis/sheet.ts';
import type { Batch } from '../model/batch.ts';
import type { Fill } from './analyses.ts';

/** With fewer cases, neighbours are still far apart. */
const LEAST_CASES = 256;
/** A parameter is shuffled if over so many of the first cases it has crossed its range so many times. */
const SHUFFLED = { cases: 64, crossings: 8 };
/** A range with a larger ratio is likely to be sampled evenly in its logarithm. */
const WIDE_RATIO = 8;

/** Each case's value as a share of the range, or nothing if there is no range. */
function sharesOf(values: Float64Array, lanes: Lanes): Float64Array | undefined {
  const shares = new Float64Array(lanes.length);
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < shares.length; i++) {
    shares[i] = values[lanes[i]];
    least = Math.min(least, shares[i]);
    most = Math.max(most, shares[i]);
  }
  if (!(most > least)) return undefined;
  const isWide = least > 0 && most > WIDE_RATIO * least;
  const [from, to] = isWide ? [Math.log(least), Math.log(most)] : [least, most];
  for (let i = 0; i < shares.length; i++) shares[i] = ((isWide ? Math.log(shares[i]) : shares[i]) - from) / (to - from);
  return shares;
}

/** Judged by the first cases alone, so that a study in order pays nothing. */
function isShuffled(values: Float64Array, lanes: Lanes): boolean {
  const first = Array.from({ length: SHUFFLED.cases }, (_, i) => values[lanes[i]]);
  const travel = first.reduce((sum, value, i) => sum + Math.abs(value - first[Math.max(0, i - 1)]), 0);
  return travel > SHUFFLED.crossings * (Math.max(...first) - Math.min(...first));
}

function inMortonOrder(parameters: readonly Float64Array[], lanes: Lanes): Int32Array {
  const bits = Math.floor(Math.log2(lanes.length));
  const axes = parameters.slice(0, bits).flatMap((values) => sharesOf(values, lanes) ?? []);
  const keys = new Int32Array(lanes.length);
  for (const [a, shares] of axes.entries()) {
    const own = Math.ceil((bits - a) / axes.length);
    const spread = allLanes(2 ** own).map((cell) => {
      let key = 0;
      for (let bit = 0; bit < own; bit++) key |= ((cell >> (own - 1 - bit)) & 1) << (bits - 1 - a - bit * axes.length);
      return key;
    });
    for (let i = 0; i < keys.length; i++)
      keys[i] |= spread[Math.min(spread.length - 1, (shares[i] * spread.length) | 0)];
  }
  const starts = new Int32Array(2 ** bits + 1);
  for (const key of keys) starts[key + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const order = new Int32Array(lanes.length);
  for (let i = 0; i < keys.length; i++) order[starts[keys[i]]++] = lanes[i];
  return order;
}

/** `names` are those of the study's parameters. */
export function amongNeighbours(fill: Fill, names: readonly string[]): Fill {
  return (sheet: Sheet, whole: Batch, ids, lanes) => {
    const parameters = names.flatMap((name) => {
      const grid = lanes.length >= LEAST_CASES ? whole.parameter(name) : undefined;
      return grid && grid.lanes > 1 ? [grid.data] : [];
    });
    if (!parameters.some((values) => isShuffled(values, lanes))) return fill(sheet, whole, ids, lanes);
    const order = inMortonOrder(parameters, lanes);
    const sorted = new Sheet(order.length, sheet.columns.length, sheet.series.length);
    const sortedIds = new Float64Array(order.length);
    for (let i = 0; i < order.length; i++) sortedIds[i] = ids[order[i]];
    fill(sorted, whole.subset(order), sortedIds, allLanes(order.length));
    for (let i = 0; i < order.length; i++) sheet.copy(order[i], sorted, i);
  };
}
