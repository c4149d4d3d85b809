// Between grids and the blocks that kernels work on.
import { GROUP, type Kernel } from '../../kernels/language/graph.ts';
import { at, type Grid, zeros } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { type Backend, type Block, laneStart, padded } from './backend.ts';

export const widest = (parts: readonly { readonly lanes: number }[]): number =>
  parts.reduce((most, { lanes }) => Math.max(most, lanes), 1);

/** Lanes of a block that are filled with all their fields before the next, while they are in the cache. */
const TILE = 4 * GROUP;

function scatterLanes(
  { data, size }: Block,
  grid: Grid,
  first: number,
  step: number,
  count: number,
  start: number,
  end: number,
): void {
  const source = grid.data;
  const last = grid.lanes - 1;
  const pointStep = grid.points > 1 ? grid.lanes : 0;
  const stride = step * GROUP;
  for (let lane = start; lane < end; lane += GROUP) {
    const a = Math.min(lane, last);
    const b = Math.min(lane + 1, last);
    const c = Math.min(lane + 2, last);
    const d = Math.min(lane + 3, last);
    let to = lane * size + first * GROUP;
    for (let point = 0, from = 0; point < count; point++, from += pointStep, to += stride) {
      data[to] = source[from + a];
      data[to + 1] = source[from + b];
      data[to + 2] = source[from + c];
      data[to + 3] = source[from + d];
    }
  }
}

/** Writes `count` points of a grid at `first`, `first + step`, … Spare lanes repeat the last case. */
export function scatter(block: Block, grid: Grid, first: number, step = 1, count = 1): void {
  scatterLanes(block, grid, first, step, count, 0, padded(block.lanes));
}

/** `scatter` for several grids, each with its own first place. */
export function scatterAll(
  block: Block,
  grids: readonly Grid[],
  firsts: readonly number[],
  step: number,
  count = 1,
): void {
  const lanes = padded(block.lanes);
  for (let lane = 0; lane < lanes; lane += TILE) {
    const end = Math.min(lanes, lane + TILE);
    for (let i = 0; i < grids.length; i++) scatterLanes(block, grids[i], firsts[i], step, count, lane, end);
  }
}

/** Adds point i of a grid to place `places[i]`. */
function accumulate(block: Block, grid: Grid, places: readonly number[]): void {
  const lanes = padded(block.lanes);
  for (const [point, place] of places.entries()) {
    for (let lane = 0; lane < lanes; lane++) {
      const inGroup = lane % GROUP;
      block.data[(lane - inGroup) * block.size + place * GROUP + inGroup] += at(
        grid,
        point,
        Math.min(lane, grid.lanes - 1),
      );
    }
  }
}

/** A block of zeros with the given contributions added. */
export function assemble(
  backend: Backend,
  size: number,
  parts: readonly (readonly [Grid, places: readonly number[]])[],
): Block {
  const block = backend.allocate(size, widest(parts.map(([grid]) => grid)));
  for (const [grid, places] of parts) accumulate(block, grid, places);
  return block;
}

/** A record of the given fields for each of `items` points. */
export function pack(backend: Backend, fields: readonly Grid[], items: number, lanes = widest(fields)): Block {
  const block = backend.allocate(fields.length * items, lanes);
  scatterAll(block, fields, indices(fields.length), fields.length, items);
  return block;
}

/** A block with each case's numbers of some others, one after another. */
export function joined(backend: Backend, blocks: readonly Block[]): Block {
  if (blocks.length === 1) return blocks[0];
  const whole = backend.allocate(
    blocks.reduce((total, { size }) => total + size, 0),
    widest(blocks),
  );
  for (let lane = 0, at = 0; lane < whole.lanes; lane += GROUP) {
    for (const block of blocks) {
      const start = laneStart(block, lane);
      whole.data.set(block.data.subarray(start, start + block.size * GROUP), at);
      at += block.size * GROUP;
    }
  }
  return whole;
}

/** The inverse of `scatter`. */
export function unpack({ data, size, lanes }: Block, first: number, step = 1, count = 1): Grid {
  const grid = zeros(count, lanes);
  const target = grid.data;
  const [whole, stride] = [lanes - (lanes % GROUP), step * GROUP];
  for (let start = 0; start < whole; start += TILE) {
    const end = Math.min(whole, start + TILE);
    for (let point = 0; point < count; point++) {
      let from = start * size + first * GROUP + point * stride;
      for (let to = point * lanes + start; to < point * lanes + end; to += GROUP, from += size * GROUP) {
        target[to] = data[from];
        target[to + 1] = data[from + 1];
        target[to + 2] = data[from + 2];
        target[to + 3] = data[from + 3];
      }
    }
  }
  for (let lane = whole; lane < lanes; lane++) {
    const from = whole * size + first * GROUP + lane - whole;
    for (let point = 0; point < count; point++) target[point * lanes + lane] = data[from + point * stride];
  }
  return grid;
}

/** The numbers at some places of a block, as the points of a grid. Each case may name other places. */
export function readAt(block: Block, places: Grid): Grid {
  const grid = zeros(places.points, Math.max(block.lanes, places.lanes));
  const [source, target, { points, lanes }] = [block.data, grid.data, grid];
  for (let lane = 0; lane < lanes; lane++) {
    const [start, first] = [laneStart(block, lane), places.lanes > 1 ? lane : 0];
    for (let point = 0; point < points; point++)
      target[point * lanes + lane] = source[start + places.data[first + point * places.lanes] * GROUP];
  }
  return grid;
}

export function unpackAll(block: Block, items: number): Grid[] {
  const fields = block.size / items;
  return Array.from({ length: fields }, (_, i) => unpack(block, i, fields, items));
}

/** Runs a kernel made by `pointwise` over every entry of some grids. */
export function applyKernel(
  backend: Backend,
  { kernel, outputs }: { kernel: Kernel; outputs: number },
  inputs: readonly Grid[],
): Grid[] {
  return backend.scoped(() => {
    const items = inputs.reduce((most, { points }) => Math.max(most, points), 1);
    const input = pack(backend, inputs, items);
    const output = backend.allocate(outputs * items, input.lanes);
    backend.run(kernel, input.lanes, items, { input, output });
    return unpackAll(output, items);
  });
}
