// Runs a list of kernels on the CPU much as a GPU thread would: all of them for a few cases, before the next few.
import { GROUP } from '../../kernels/language/graph.ts';
import { kernel } from '../../kernels/language/kernel.ts';
import { argumentOf, type Backend, type Block, padded, type Stage } from './backend.ts';

/** How many numbers the stages may hand on at once, so that they stay in the cache. */
const CACHED = 65_536;
/** The widest vectors take two groups. */
const LEAST_TILE = 2 * GROUP;

export type Value = Block | Int32Array | number;

export const isBlock = (value: Value | undefined): value is Block =>
  typeof value === 'object' && !(value instanceof Int32Array);

/** By slot. */
export const valuesOf = ({ kernel, args }: Stage): Value[] =>
  kernel.arguments.map(({ name }) => argumentOf(kernel, args, name));

export const writtenBy = (stages: readonly Stage[]): Set<Block> =>
  new Set(
    stages.flatMap((stage) =>
      valuesOf(stage).filter(
        (value, slot): value is Block => isBlock(value) && stage.kernel.arguments[slot].kind === 'output',
      ),
    ),
  );

/** Copies the numbers at some places of one block to as many places of another. */
export const copying = (
  backend: Backend,
  from: Block,
  sources: readonly number[],
  to: Block,
  targets: readonly number[],
): Stage => ({
  kernel: kernel('copy', (k) =>
    k.output('to').set(k.table('targets')(k.item), k.input('from').get(k.table('sources')(k.item))),
  ),
  items: sources.length,
  args: { from, to, sources: backend.table(sources), targets: backend.table(targets) },
});

export const scratchOf = (backend: Backend, size: number): Block => ({ ...backend.allocate(size, 1), scratch: true });

/** How many of the cases to run together, if the stages hand on so many numbers for each. */
export const tileOf = (lanes: number, numbers: number): number =>
  Math.min(lanes, LEAST_TILE * Math.ceil(CACHED / (LEAST_TILE * numbers)));

/**
 * Blocks of `tile` lanes carry numbers from stage to stage, and serve each tile of cases in turn. Wider ones have a place
 * for every case.
 */
export function runStages(backend: Backend, stages: readonly Stage[], lanes: number, tile = lanes): void {
  for (let first = 0; first < lanes; first += tile) {
    const count = Math.min(tile, lanes - first);
    const from = (block: Block): Block => ({
      ...block,
      data: block.data.subarray(first * block.size, (first + padded(count)) * block.size),
    });
    for (const { kernel, items, args } of stages) {
      const own = { ...args };
      for (const { name } of first > 0 ? kernel.arguments : []) {
        const value = args[name];
        if (isBlock(value) && value.lanes > tile) own[name] = from(value);
      }
      backend.run(kernel, count, items, own);
    }
  }
}
