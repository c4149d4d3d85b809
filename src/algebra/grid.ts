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

export function zeros(points: number, lanes: number): Grid {
  return { data: new Float64Array(points * lanes), points, lanes };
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
  for (let point = 0; point < points; point++) {
    for (let lane = 0; lane < lanes; lane++) {
      for (let i = 0; i < inputs.length; i++) input[i] = at(inputs[i], point, lane);
      compute(input, output);
      for (let i = 0; i < outputCount; i++) results[i].data[point * lanes + lane] = output[i];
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

/** The four hot operations get loops of their own: a callback per entry would cost ten times the arithmetic. */
function arithmetic(operator: '+' | '-' | '*' | '/', left: Grid | number, right: Grid | number): Grid {
  const a = typeof left === 'number' ? scalar(left) : left;
  const b = typeof right === 'number' ? scalar(right) : right;
  const result = zeros(Math.max(a.points, b.points), Math.max(a.lanes, b.lanes));
  const flat = [a, b].every(({ data }) => data.length === 1 || data.length === result.data.length);
  const [rows, length] = flat ? [1, result.data.length] : [result.points, result.lanes];
  const stepA = (flat ? a.data.length : a.lanes) > 1 ? 1 : 0;
  const stepB = (flat ? b.data.length : b.lanes) > 1 ? 1 : 0;
  const [x, y, out] = [a.data, b.data, result.data];
  for (let row = 0; row < rows; row++) {
    let i = a.points > 1 ? row * a.lanes : 0;
    let j = b.points > 1 ? row * b.lanes : 0;
    let k = row * length;
    const end = k + length;
    if (operator === '*') for (; k < end; k++, i += stepA, j += stepB) out[k] = x[i] * y[j];
    else if (operator === '+') for (; k < end; k++, i += stepA, j += stepB) out[k] = x[i] + y[j];
    else if (operator === '-') for (; k < end; k++, i += stepA, j += stepB) out[k] = x[i] - y[j];
    else for (; k < end; k++, i += stepA, j += stepB) out[k] = x[i] / y[j];
  }
  return result;
}

export const add = (a: Grid | number, b: Grid | number): Grid => arithmetic('+', a, b);
export const sub = (a: Grid | number, b: Grid | number): Grid => arithmetic('-', a, b);
export const mul = (a: Grid | number, b: Grid | number): Grid => arithmetic('*', a, b);
export const div = (a: Grid | number, b: Grid | number): Grid => arithmetic('/', a, b);

/** The listed points of a grid. One that is the same at all points stays as it is. */
export function pick(grid: Grid, points: readonly number[]): Grid {
  if (grid.points === 1) return grid;
  const { lanes } = grid;
  const result = zeros(points.length, lanes);
  for (let i = 0; i < points.length; i++) {
    for (let lane = 0; lane < lanes; lane++) result.data[i * lanes + lane] = grid.data[points[i] * lanes + lane];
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
    for (let point = 0; point < grid.points; point++) {
      for (let lane = 0; lane < lanes; lane++) result.data[k++] = at(grid, point, lane);
    }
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

export function isZero(grid: Grid): boolean {
  return grid.data.every((value) => value === 0);
}
