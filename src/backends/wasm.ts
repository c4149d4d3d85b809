import type { Kernel } from '../../kernels/language/graph.ts';
import { fused } from '../../kernels/targets/fusion.ts';
import { emitWasm } from '../../kernels/targets/wasm.ts';
import { MOST_PAGES, moduleOf, OP, WasmBytes } from '../../kernels/targets/wasm-binary.ts';
import { OutOfMemory } from '../base/fault.ts';
import { type Arguments, type Backend, type Block, type Bound, padded } from './backend.ts';
import { canFuse, compileFused } from './fusing.ts';
import { parametersOf, setLanes } from './parameters.ts';
import { type Compilation, Shapes } from './shapes.ts';

const PAGE_BYTES = 65536;
const CACHE_LINE = 64;

type Run = (...parameters: number[]) => void;

/** `memory.fill` of zeros, from an address and a count of bytes. */
const CLEAR = new WasmBytes().op(OP.get, 0).integer(0).op(OP.get, 1).byte(0xfc).byte(0x0b).byte(0);

export class WasmBackend implements Backend {
  /** The work that is to come, over that done so far. Where that is not known, as much again is the safest guess. */
  outlook = 1;
  /** V8 compiles twice, and keeps a long-lived value worse than memory does. */
  compilation: Compilation = { longest: (statements) => 1.75 * statements, statementMs: 0.03, saving: 0.2, reach: 60 };
  // Shared only because a shared memory can grow without emptying the views that blocks already hold.
  readonly #memory = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true });
  readonly #fused = new WeakMap<Kernel, Kernel>();
  readonly #compiled = new WeakMap<Kernel, Run>();
  readonly #shapes: Shapes = new Shapes(this);
  #buffer = this.#memory.buffer;
  #used = 0;
  // From JavaScript, V8 fills a shared array several times more slowly.
  readonly #clear = this.#instantiate(new WebAssembly.Module(moduleOf(2, [], CLEAR.written)));

  readonly #mayFuse: boolean;

  /** Without fusing, it gives the bits of the JavaScript back end. */
  constructor(mayFuse = true) {
    this.#mayFuse = mayFuse;
  }

  /** The memory so far. It grows, but its start never moves. */
  protected get buffer(): ArrayBufferLike {
    return this.#buffer;
  }

  #instantiate(module: WebAssembly.Module): Run {
    return new WebAssembly.Instance(module, { env: { memory: this.#memory } }).exports.run as Run;
  }

  #compile(kernel: Kernel): Run {
    const bytes = emitWasm(kernel, this.#fuses);
    return this.#instantiate(this.#fuses ? compileFused(bytes) : new WebAssembly.Module(bytes));
  }

  get #fuses(): boolean {
    return this.#mayFuse && canFuse();
  }

  /** The address of some bytes that are free until the next block is made. */
  protected borrow(bytes: number): number {
    this.#used = this.#reserve(bytes);
    return this.#used;
  }

  #reserve(bytes: number): number {
    const start = this.#used;
    const end = start + Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    if (end > this.#buffer.byteLength) {
      try {
        this.#memory.grow(Math.ceil((end - this.#buffer.byteLength) / PAGE_BYTES));
      } catch (cause) {
        throw new OutOfMemory(`no room for ${bytes} bytes`, { cause });
      }
      this.#buffer = this.#memory.buffer;
    }
    this.#used = end;
    return start;
  }

  allocate(size: number, lanes: number): Block {
    const length = size * padded(lanes);
    const start = this.#reserve(8 * length);
    this.#clear(start, 8 * length);
    return { data: new Float64Array(this.#buffer, start, length), size, lanes };
  }

  table(values: ArrayLike<number>): Int32Array {
    const start = this.#reserve(4 * values.length);
    const table = new Int32Array(this.#buffer, start, values.length);
    table.set(values);
    return table;
  }

  scoped<T>(work: () => T): T {
    const used = this.#used;
    try {
      return work();
    } finally {
      this.#used = used;
    }
  }

  run(kernel: Kernel, lanes: number, items: number, args: Arguments): void {
    this.bind(kernel, items, args)(0, lanes);
  }

  bind(traced: Kernel, items: number, args: Arguments): Bound {
    const kernel = this.#fused.get(traced) ?? (this.#fuses ? fused(traced) : traced);
    this.#fused.set(traced, kernel);
    return this.#shapes.bind(kernel, items, args, (version) => this.link(version, items, args));
  }

  /** Binds a kernel just as it is. */
  protected link(kernel: Kernel, items: number, args: Arguments): Bound {
    const run = this.#compiled.get(kernel) ?? this.#compile(kernel);
    this.#compiled.set(kernel, run);
    const parameters = parametersOf(kernel, items, args);
    return (from, to) => {
      setLanes(parameters, from, to);
      run(...parameters);
    };
  }
}
