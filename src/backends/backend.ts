import { GROUP, type Kernel } from '../../kernels/language/graph.ts';
import type { Accelerator } from './gpu/accelerator.ts';

/** `size` numbers per case, laid out for kernels. With one lane it is common to all cases, or serves as scratch space. */
export interface Block {
  readonly data: Float64Array;
  readonly size: number;
  readonly lanes: number;
}

/** Where a case's first number is; the next ones follow every `GROUP` places. */
export function laneStart(block: Block, lane: number): number {
  const inGroup = lane & (GROUP - 1);
  return block.lanes === 1 ? inGroup : (lane - inGroup) * block.size + inGroup;
}

/** Lanes rounded up to whole groups. */
export const padded = (lanes: number): number => Math.ceil(lanes / GROUP) * GROUP;

export type Arguments = Readonly<Record<string, Block | Int32Array | number | undefined>>;

/** A kernel with its arguments. It runs for the groups that hold the lanes from `from` up to `to`. */
export type Bound = (from: number, to: number) => void;

/** Runs kernels on the CPU in f64, and owns the memory that they work on. */
export interface Backend {
  readonly accelerator?: Accelerator;
  /** Filled with zeros. */
  allocate(size: number, lanes: number): Block;
  /** A copy that kernels can read. */
  table(values: ArrayLike<number>): Int32Array;
  /** Runs `work`, then frees all blocks and tables made in it. */
  scoped<T>(work: () => T): T;
  run(kernel: Kernel, lanes: number, items: number, args: Arguments): void;
  /** For a kernel that is run many times, on a few lanes each. */
  bind(kernel: Kernel, items: number, args: Arguments): Bound;
}

export function argumentOf(kernel: Kernel, args: Arguments, name: string): Block | Int32Array | number {
  const value = args[name];
  if (value === undefined) throw new Error(`Kernel ${kernel.name} was not given ${name}`);
  return value;
}
