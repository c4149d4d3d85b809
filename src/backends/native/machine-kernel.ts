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
 * A vector of two groups is loaded and stored in halves, and needs twice the cache. So it is slower than two vectors of one
 * if more than this share of the statements do that, or with more scratch space than this.
 */
const MOST_ACCESSES = 0.45;
const MOST_COPIED_BYTES = 2 ** 15;

export class MachineKernel implements NativeKernel {
  readonly #kernel: Kernel;
  readonly #avx512: boolean;
  readonly #loader: Loader;
  /** By the number of groups in a vector. */
  readonly #versions: { run: NativeRun; frameBytes: number }[] = [];
  /** The slots that it loads from or stores to. */
  readonly #touched = new Set<number>();
  readonly #gainsByPairs: boolean;
  readonly #parameters: Uint32Array;
  #halfEmpty = 0;

  constructor(kernel: Kernel, extension: Extension, loader: Loader) {
    this.#kernel = kernel;
    this.#avx512 = extension === 'AVX-512';
    this.#loader = loader;
    this.#parameters = new Uint32Array(4 + 3 * kernel.arguments.length);
    let [statements, accesses] = [0, 0];
    eachStatement(kernel.body, (statement) => {
      const { slot } =
        statement.kind === 'define' ? statement.node : statement.kind === 'store' ? statement : { slot: -1 };
      statements++;
      if (slot < 0) return;
      accesses++;
      this.#touched.add(slot);
    });
    this.#gainsByPairs = this.#avx512 && accesses <= MOST_ACCESSES * statements;
  }

  #write(groups: 1 | 2): { run: NativeRun; frameBytes: number } {
    const { bytes, entry, frameBytes } = emitX64(this.#kernel, { avx512: this.#avx512, groups });
    const run = this.#loader(bytes, Uint32Array.of(entry, frameBytes, groups, this.#kernel.arguments.length));
    this.#versions[groups] = { run, frameBytes };
    return this.#versions[groups];
  }

  bind(items: number, args: Arguments, borrow: (bytes: number) => number): Bound {
    const kernel = this.#kernel;
    const common = parametersOf(kernel, items, args);
    // Groups take turns in an output of one lane, so two that run at once need a copy of it.
    const copied = kernel.arguments.map(({ name, kind }, slot) =>
      kind === 'output' && this.#touched.has(slot) && (args[name] as Block).lanes === 1
        ? (args[name] as Block).data.byteLength
        : 0,
    );
    const copiedBytes = copied.reduce((sum, bytes) => sum + bytes, 0);
    const mayPair =
      this.#gainsByPairs && (copiedBytes === 0 || (copiedBytes <= MOST_COPIED_BYTES && !isAliased(kernel, args)));
    const parameters = this.#parameters;
    const own = common.concat(0, copied);
    return (from, to) => {
      // An array of its own would cost more to make than most calls take.
      for (let i = 0; i < own.length; i++) parameters[i] = own[i];
      setLanes(parameters, from, to);
      const several = parameters[1] - parameters[0] > 1;
      const pairs =
        mayPair && (several || (this.#versions[2] !== undefined && !this.#versions[1] && this.#halfEmpty++ < PATIENCE));
      const { run, frameBytes } = this.#versions[pairs ? 2 : 1] ?? this.#write(pairs ? 2 : 1);
      parameters[common.length] = borrow(frameBytes + (pairs && several ? copiedBytes : 0));
      run(parameters);
    };
  }
}
