import { GROUP, type Kernel } from '../../kernels/language/graph.ts';
import type { Precision } from '../../kernels/targets/pairs.ts';
import type { Grid } from '../base/grid.ts';

/** `size` numbers per case, laid out for kernels. With one lane it is common to all cases, or serves as scratch space. */
export interface Block {
  readonly data: Float64Array;
  readonly size: number;
  readonly lanes: number;
  /** Only the kernel that writes it reads it, within one call. */
  readonly scratch?: boolean;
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

export interface Hints {
  /**
   * The inputs that may have changed since this kernel last ran with the same blocks. The other inputs and the tables
   * then stay on the device. Left out, everything is sent.
   */
  readonly changing?: readonly string[];
  /** Work for the CPU while the device is busy. It must not change the kernel's inputs. */
  meanwhile?(): void;
}

export interface Stage {
  readonly kernel: Kernel;
  readonly items: number;
  readonly args: Arguments;
}

export type Step = Stage & { readonly precision: Precision };

/** A whole case for each GPU thread: some kernels once, then passes while a `busy` flag is set, then some more once. */
export interface Cycle {
  readonly lanes: number;
  /** These only write pairs, each once. The most that rounding may have changed one by goes to entry `rounding` of the result. */
  readonly stations: readonly Step[];
  readonly rounding: number;
  readonly before: readonly Step[];
  readonly pass: readonly Step[];
  readonly after: readonly Step[];
  readonly busy: readonly Block[];
  /** These start as zeros. Any other starts as it is for the case, or for the first case if it has too few lanes. */
  readonly blank: readonly Block[];
  /** The written blocks that hold double-single numbers, as all that are only read do. */
  readonly paired: readonly Block[];
  /** One of those, and how many halves of each of its numbers come back. */
  readonly result: Block;
  readonly halves: Uint8Array;
}

/** Numbers from a GPU, and how each changes if the same kernels have 64 times the rounding. That may be NaN. */
export interface Estimated {
  readonly values: Grid;
  readonly errors: Grid;
}

export interface Accelerator {
  /**
   * Like `Backend.run`, in f32. If there is an input named `wanted`, only the cases where it is positive run, and the
   * others keep their outputs. Where the device cannot do the work the CPU does it, and the answer is false.
   */
  run(kernel: Kernel, lanes: number, items: number, args: Arguments, hints?: Hints): boolean;
  /**
   * Each case's `answers`, which the stages write and do not read, in double-single arithmetic. Every block that they write starts
   * as zeros, and stays on the device. Nothing if the model does not fit.
   */
  stages(stages: readonly Stage[], lanes: number, answers: Block, meanwhile: () => void): Estimated | undefined;
  /** Each case's `result`, after as many passes as a thread may make; zeros unless it is finite. Nothing if it does not fit. */
  cycle(cycle: Cycle, meanwhile: () => void): Grid | undefined;
  /** Runs `work` as if there were no device. */
  without(work: () => void): void;
  /** Gives the device up for the rest of the run, because its results are wrong. */
  distrust(reason: string): void;
}
