// A kernel in machine code of our own, written for each width of vector when that is first needed.
import { eachStatement, type Kernel } from '../../../kernels/language/graph.ts';
import { emitX64 } from '../../../kernels/targets/x64/emit.ts';
import type { Arguments, Block, Bound } from '../backend.ts';
import { isAliased, parametersOf, setLanes } from '../parameters.ts';
import type { Loader, NativeKernel, NativeRun } from './addon.ts';
import type { Extension } from './link.ts';

/** Code for two groups serves one as well, a little more slowly. After so many such calls, code for one has paid. */
const PATIENCE = 5000;
/**
 * A vector of two groups is loaded and stored in halves, except in scratch space, and needs twice the cache. So it is slower than
 * two vectors of one if more than this share of the statements do that, or with more scratch space than this.
 */
const MOST_HALVED = 0.45;
const MOST_SCRATCH_BYTES = 2 ** 15;

interface Version {
  readonly run: NativeRun;
  readonly frameBytes: number;
}

export class MachineKernel implements NativeKernel {
  readonly #kernel: Kernel;
  readonly #avx512: boolean;
  readonly #loader: Loader;
  #single?: Version;
  /** For two groups, by the slots that are joined. */
  readonly #paired = new Map<string, Version>();
  /** By slot: its loads and stores, as a share of all statements. */
  readonly #accesses: number[];
  readonly #parameters: Uint32Array;
  #halfEmpty = 0;

  constructor(kernel: Kernel, extension: Extension, loader: Loader) {
    this.#kernel = kernel;
    this.#avx512 = extension === 'AVX-512';
    this.#loader = loader;
    this.#parameters = new Uint32Array(4 + 3 * kernel.arguments.length);
    const accesses = kernel.arguments.map(() => 0);
    let statements = 0;
    eachStatement(kernel.body, (statement) => {
      const { slot } =
        statement.kind === 'define' ? statement.node : statement.kind === 'store' ? statement : { slot: -1 };
      statements++;
      if (slot >= 0) accesses[slot]++;
    });
    this.#accesses = accesses.map((count) => count / statements);
  }

  #write(groups: 1 | 2, joined?: readonly number[]): Version {
    const { bytes, entry, frameBytes } = emitX64(this.#kernel, { avx512: this.#avx512, groups, joined });
    const run = this.#loader(bytes, Uint32Array.of(entry, frameBytes, groups, this.#kernel.arguments.length));
    return { run, frameBytes };
  }

  bind(items: number, args: Arguments, borrow: (bytes: number) => number): Bound {
    const kernel = this.#kernel;
    const common = parametersOf(kernel, items, args);
    // Groups take turns in an output of one lane, so two that run at once need a copy of it.
    const blocks = kernel.arguments.map(({ name, kind }, slot) =>
      kind === 'output' && this.#accesses[slot] > 0 && (args[name] as Block).lanes === 1
        ? (args[name] as Block)
        : undefined,
    );
    const joined = [...blocks.keys()].filter((slot) => blocks[slot]);
    const sizes = blocks.map((block) => block?.data.byteLength ?? 0);
    const scratchBytes = sizes.reduce((sum, bytes) => sum + bytes, 0);
    const halved = this.#accesses.reduce((sum, share, slot) => sum + (blocks[slot] ? 0 : share), 0);
    const fits = scratchBytes === 0 || (scratchBytes <= MOST_SCRATCH_BYTES && !isAliased(kernel, args));
    const mayPair = this.#avx512 && halved <= MOST_HALVED && fits;
    // For one group, an output of one lane may be a result, which a copy would lose.
    const servesOne = blocks.every((block) => !block || block.scratch);
    const [key, parameters, own] = [joined.join(), this.#parameters, common.concat(0, sizes)];
    const versionFor = (groups: number): Version => {
      const known = this.#paired.get(key);
      if (mayPair && groups > 1) return known ?? (this.#paired.set(key, this.#write(2, joined)).get(key) as Version);
      if (mayPair && known && servesOne && !this.#single && this.#halfEmpty++ < PATIENCE) return known;
      this.#single ??= this.#write(1);
      return this.#single;
    };
    return (from, to) => {
      // An array of its own would cost more to make than most calls take.
      for (let i = 0; i < own.length; i++) parameters[i] = own[i];
      setLanes(parameters, from, to);
      const version = versionFor(parameters[1] - parameters[0]);
      parameters[common.length] = borrow(version.frameBytes + (version === this.#single ? 0 : 2 * scratchBytes));
      version.run(parameters);
    };
  }
}
