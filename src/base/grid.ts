import {
  DIFFERENCE,
  type Loops,
  MAXIMUM,
  MINIMUM,
  MINUS_PRODUCT,
  PLUS_PRODUCT,
  PRODUCT,
  QUOTIENT,
  SUM,
} from './loops.ts';

/**
 * Numbers over points × cases, at `data[point * lanes + lane]`. A dimension of 1 broadcasts, so a value that no swept
 * parameter touches is computed once per batch, by the same arithmetic. Grids are never changed once returned.
 */
export interface Grid {
  readonly data: Float64Array;
  readonly points: number;
  readonly lanes: number;
}

export type Vector = readonly [Grid, Grid, Grid];

/** A grid, or a function that makes it if it is needed and gives the same one every time. */
export type Lazy = Grid | (() => Grid);
export const gridOf = (lazy: Lazy): Grid => (typeof lazy === 'function' ? lazy() : lazy);

/** The engine keeps so few numbers in its own heap. Any more cost a call to the system's allocator. */
const IN_HEAP = 8;
const MOST_SHARED = 1024;
const SLAB_BYTES = 1 << 16;

let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** Short arrays are cut from a common buffer. No part of it is given out twice. */
function allocate(length: number): Float64Array {
  if (length <= IN_HEAP || length > MOST_SHARED) return new Float64Array(length);
  if (slabUsed + 8 * length > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  const data = new Float64Array(slab, slabUsed, length);
  slabUsed += 8 * length;
  return data;
}

export function zeros(points: number, lanes: number): Grid {
  return { data: allocate(points * lanes), points, lanes };
}

export function scalar(value: number): Grid {
  const grid = zeros(1, 1);
  grid.data[0] = value;
  return grid;
}

export const ZERO = scalar(0);
export const ONE = scalar(1);

/** One value per point, the same for every case. */
export function perPoint(values: ArrayLike<number>): Grid {
  return { data: new Float64Array(values), points: values.length, lanes: 1 };
}

/** One value per case; collapses to a single number when all are the same. */
export function perLane(data: Float64Array): Grid {
  for (let i = 1; i < data.length; i++)
    if (!Object.is(data[i], data[0])) return { data, points: 1, lanes: data.length };
  return scalar(data[0]);
}

export function at(grid: Grid, point: number, lane: number): number {
  return grid.data[(grid.points > 1 ? point * grid.lanes : 0) + (grid.lanes > 1 ? lane : 0)];
}

/** A grid of zeros that all the given ones broadcast to. */
export function spanning(grids: readonly Grid[]): Grid {
  let points = 1;
  let lanes = 1;
  for (const grid of grids) {
    points = Math.max(points, grid.points);
    lanes = Math.max(lanes, grid.lanes);
  }
  return zeros(points, lanes);
}

/** Applies scalar code to every entry. `compute` reads `input` and fills `output`; both arrays are reused. */
export function combine(
  inputs: readonly Grid[],
  outputCount: number,
  compute: (input: Float64Array, output: Float64Array) => void,
): Grid[] {
  const first = spanning(inputs);
  const { points, lanes } = first;
  const results = [first];
  while (results.length < outputCount) results.push(zeros(points, lanes));
  const input = new Float64Array(inputs.length);
  const output = new Float64Array(outputCount);
  const sources = inputs.map(({ data }) => data);
  const targets = results.map(({ data }) => data);
  const pointSteps = inputs.map((grid) => (grid.points > 1 ? grid.lanes : 0));
  const laneSteps = inputs.map((grid) => (grid.lanes > 1 ? 1 : 0));
  for (let point = 0, k = 0; point < points; point++) {
    for (let lane = 0; lane < lanes; lane++, k++) {
      for (let i = 0; i < sources.length; i++) input[i] = sources[i][point * pointSteps[i] + lane * laneSteps[i]];
      compute(input, output);
      for (let i = 0; i < outputCount; i++) targets[i][k] = output[i];
    }
  }
  return results;
}

export function map(grid: Grid, compute: (value: number) => number): Grid {
  const result = zeros(grid.points, grid.lanes);
  for (let i = 0; i < grid.data.length; i++) result.data[i] = compute(grid.data[i]);
  return result;
}

export function zip(a: Grid, b: Grid, compute: (a: number, b: number) => number): Grid {
  const result = spanning([a, b]);
  for (let point = 0, i = 0; point < result.points; point++) {
    for (let lane = 0; lane < result.lanes; lane++) result.data[i++] = compute(at(a, point, lane), at(b, point, lane));
  }
  return result;
}

/** Whether `grid` has an entry for each of `other`'s. */
const covers = (grid: Grid, other: Grid): boolean => grid.points >= other.points && grid.lanes >= other.lanes;

/** The result is new, so its maker may change it, unless it is given. That one must cover both operands. */
function arithmetic(loops: Loops, left: Grid | number, right: Grid | number, given?: Grid): Grid {
  const a = typeof left === 'number' ? scalar(left) : left;
  const b = typeof right === 'number' ? scalar(right) : right;
  const x = a.data;
  const y = b.data;
  const result = given ?? zeros(Math.max(a.points, b.points), Math.max(a.lanes, b.lanes));
  const out = result.data;
  const flat = (x.length === 1 || x.length === out.length) && (y.length === 1 || y.length === out.length);
  const length = flat ? out.length : result.lanes;
  const stepA = a.points > 1 ? a.lanes : 0;
  const stepB = b.points > 1 ? b.lanes : 0;
  const runsA = (flat ? x.length : a.lanes) > 1;
  const runsB = (flat ? y.length : b.lanes) > 1;
  for (let k = 0, i = 0, j = 0; k < out.length; k += length, i += stepA, j += stepB) {
    if (!runsB) loops.runAndValue(out, k, length, x, i, y[j]);
    else if (!runsA) loops.valueAndRun(out, k, length, y, j, x[i]);
    else loops.runs(out, k, length, x, i, y, j);
  }
  return result;
}

export const add = (a: Grid | number, b: Grid | number): Grid => arithmetic(SUM, a, b);
export const sub = (a: Grid | number, b: Grid | number): Grid => arithmetic(DIFFERENCE, a, b);
export const mul = (a: Grid | number, b: Grid | number): Grid => arithmetic(PRODUCT, a, b);
export const div = (a: Grid | number, b: Grid | number): Grid => arithmetic(QUOTIENT, a, b);
export const maximum = (a: Grid, b: Grid): Grid => arithmetic(MAXIMUM, a, b);
export const minimum = (a: Grid, b: Grid): Grid => arithmetic(MINIMUM, a, b);

/** Two operations in the memory of one: fresh memory costs more than the arithmetic. */
function chained(first: Loops, second: Loops, a: Grid, b: Grid, c: Grid): Grid {
  const partial = arithmetic(first, a, b);
  return arithmetic(second, partial, c, covers(partial, c) ? partial : undefined);
}

/** a · b + c, rounded twice. */
export const mulAdd = (a: Grid, b: Grid, c: Grid): Grid => chained(PRODUCT, SUM, a, b, c);

export type Product = readonly [a: Grid, b: Grid, sign?: -1];

/** In the order given, and in the memory of the first product where that is large enough. */
export function sumOfProducts([[a, b], ...others]: readonly Product[]): Grid {
  let total = mul(a, b);
  for (const [c, d, sign] of others) {
    const isRun = c.data.length === total.data.length || d.data.length === total.data.length;
    if (isRun && covers(total, c) && covers(total, d)) arithmetic(sign ? MINUS_PRODUCT : PLUS_PRODUCT, c, d, total);
    else total = (sign ? sub : add)(total, mul(c, d));
  }
  return total;
}

/** From this length on, a row is faster copied whole. */
const LONG_ROW = 48;

/** The listed points of a grid. One that is the same at all points stays as it is. */
export function pick(grid: Grid, points: readonly number[]): Grid {
  if (grid.points === 1) return grid;
  const { lanes } = grid;
  const result = zeros(points.length, lanes);
  const source = grid.data;
  const target = result.data;
  for (let i = 0; i < points.length; i++) {
    const from = points[i] * lanes;
    if (lanes >= LONG_ROW) target.set(source.subarray(from, from + lanes), i * lanes);
    else for (let lane = 0; lane < lanes; lane++) target[i * lanes + lane] = source[from + lane];
  }
  return result;
}

/** Joins grids along their points. */
export function stack(grids: readonly Grid[]): Grid {
  const lanes = grids.reduce((most, grid) => Math.max(most, grid.lanes), 1);
  const result = zeros(
    grids.reduce((total, grid) => total + grid.points, 0),
    lanes,
  );
  let k = 0;
  for (const grid of grids) {
    if (grid.lanes === lanes) result.data.set(grid.data.subarray(0, grid.points * lanes), k);
    else
      for (let point = 0; point < grid.points; point++)
        result.data.fill(grid.data[point], k + point * lanes, k + (point + 1) * lanes);
    k += grid.points * lanes;
  }
  return result;
}

/** Folds the points of each case into one value. */
export function reducePoints(grid: Grid, fold: (total: number, value: number) => number, initial: number): Grid {
  const result = zeros(1, grid.lanes);
  result.data.fill(initial);
  for (let point = 0, i = 0; point < grid.points; point++) {
    for (let lane = 0; lane < grid.lanes; lane++) result.data[lane] = fold(result.data[lane], grid.data[i++]);
  }
  return result;
}

function foldOver(loops: Loops, { data, lanes }: Grid, initial: number): Grid {
  const result = zeros(1, lanes);
  result.data.fill(initial);
  for (let i = 0; i < data.length; i += lanes) loops.runs(result.data, 0, lanes, result.data, 0, data, i);
  return result;
}

/** The sum of each case's points, the largest, and the smallest. */
export const sumOver = (grid: Grid): Grid => foldOver(SUM, grid, 0);
export const maxOver = (grid: Grid, atLeast = 0): Grid => foldOver(MAXIMUM, grid, atLeast);
export const minOver = (grid: Grid, atMost = Number.POSITIVE_INFINITY): Grid => foldOver(MINIMUM, grid, atMost);

export function isZero(grid: Grid): boolean {
  const { data } = grid;
  for (let i = 0; i < data.length; i++) if (data[i] !== 0) return false;
  return true;
}

export function squareRoot({ data, points, lanes }: Grid): Grid {
  const result = zeros(points, lanes);
  for (let i = 0; i < data.length; i++) result.data[i] = Math.sqrt(data[i]);
  return result;
}

export function allFinite({ data }: Grid): boolean {
  for (let i = 0; i < data.length; i++) if (!Number.isFinite(data[i])) return false;
  return true;
}

/** Turns −0 into 0, so that a shortcut that only some batches take gives the same bits as the long way. */
export const unsigned = (grid: Grid): Grid => add(grid, ZERO);
