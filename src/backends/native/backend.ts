// Machine code on the wasm back end's memory. Both give the same bits, so a kernel can change over between two calls.
import { receiveMessageOnPort } from 'node:worker_threads';
import type { Kernel } from '../../../kernels/language/graph.ts';
import type { Arguments, Bound } from '../backend.ts';
import type { Compilation } from '../shapes.ts';
import { WasmBackend } from '../wasm.ts';
import { addonSource, isRefusal, loadKernel, loadLoader, type NativeKernel } from './addon.ts';
import type { NativeLink, Reply, Request } from './link.ts';
import { MachineKernel } from './machine-kernel.ts';

/** A run that will have less time than this in all its kernels never looks for a compiler. */
const LEAST_RUN_MS = 200;

const MACHINE_CODE: Compilation = { longest: (statements) => 5000 + 2 * statements, statementMs: 0.007, saving: 0.35 };

export class NativeBackend extends WasmBackend {
  readonly #link: NativeLink;
  readonly #kernels = new WeakMap<Kernel, NativeKernel | undefined>();
  /** Once the main thread has answered. It gives nothing for a kernel that stays on wasm. */
  #make?: (kernel: Kernel) => NativeKernel | undefined;
  #asked: boolean;
  #replies = 0;
  #wasmMs = 0;

  constructor(link: NativeLink) {
    super();
    this.#link = link;
    this.#asked = link.asked;
  }

  protected override link(kernel: Kernel, items: number, args: Arguments): Bound {
    let onWasm: Bound | undefined;
    let settled: Bound | undefined;
    return (from, to) => {
      if (!settled && this.#isAnswered()) {
        if (!this.#kernels.has(kernel)) this.#kernels.set(kernel, this.#make?.(kernel));
        const native = this.#kernels.get(kernel);
        settled = native?.bind(items, args, (bytes) => this.borrow(bytes)) ?? super.link(kernel, items, args);
      }
      try {
        if (settled) return settled(from, to);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        this.#tell({ kind: 'failed', cause: error.message });
        this.#kernels.set(kernel, undefined);
        settled = undefined;
      }
      onWasm ??= super.link(kernel, items, args);
      const start = performance.now();
      onWasm(from, to);
      this.#wasmMs += performance.now() - start;
      if (this.#asked || this.#wasmMs * Math.min(4, Math.max(1, this.outlook)) < LEAST_RUN_MS) return;
      this.#asked = true;
      this.#tell({ kind: 'library' });
    };
  }

  #tell(request: Request): void {
    this.#link.port.postMessage(request);
  }

  #awaitReply(): Reply {
    Atomics.wait(this.#link.replies, 0, this.#replies++);
    return (receiveMessageOnPort(this.#link.port) as { message: Reply }).message;
  }

  #isAnswered(): boolean {
    const { eager, replies } = this.#link;
    if (!this.#make && (eager || Atomics.load(replies, 0) > 0)) this.#make = this.#makerOf(this.#awaitReply());
    return this.#make !== undefined;
  }

  #makerOf({ library, extension }: Reply): (kernel: Kernel) => NativeKernel | undefined {
    const loader = library && this.#attempt(() => loadLoader(library, this.buffer));
    if (loader && extension) {
      this.#tell({ kind: 'running' });
      this.compilation = MACHINE_CODE;
      return (kernel) => new MachineKernel(kernel, extension, loader);
    }
    if (!this.#link.eager) return () => undefined;
    // A C compiler can take a minute over a specialised kernel.
    this.compilation = { ...MACHINE_CODE, saving: 0 };
    return (kernel) => {
      this.#tell({ kind: 'library', source: addonSource(kernel) });
      const compiled = this.#awaitReply().library;
      return compiled && this.#attempt(() => loadKernel(compiled, kernel, this.buffer));
    };
  }

  #attempt<T>(load: () => T): T | undefined {
    try {
      return load();
    } catch (error) {
      this.#tell({ kind: 'failed', cause: (error as Error).message });
      return undefined;
    }
  }
}
