// The main thread's side of the native back end: it finds or compiles each library once, for all workers.
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { BackendHost } from '../host.ts';
import { Unavailable } from '../unavailable.ts';
import { LOADER } from './addon.ts';
import { cacheFolder, keyOf, readCached, writeCached } from './cache.ts';
import { Compiler } from './compiler.ts';
import type { NativeLink, Reply, Request } from './link.ts';
import { testCompiler } from './self-test.ts';

/** For so many cases, native code costs less than V8 would spend on optimising wasm. */
const MANY_CASES = 5000;

export class NativeHost implements BackendHost {
  readonly adapter = null;
  readonly precision = 'f64';
  readonly #eager: boolean;
  readonly #atOnce: boolean;
  readonly #closing = new AbortController();
  readonly #ports: MessagePort[] = [];
  readonly #compiled = new Map<string, Promise<Uint8Array>>();
  readonly #notices = new Set<string>();
  #compiler?: Promise<Compiler>;
  #used = false;

  /** Unless it is `eager`, it looks for a compiler only for many cases or when a worker asks, and does without one. */
  constructor(eager: boolean, cases = 0) {
    this.#atOnce = eager || cases >= MANY_CASES;
    this.#eager = eager;
  }

  get name(): 'native' | 'wasm' {
    return this.#eager || this.#used ? 'native' : 'wasm';
  }

  /** Rejects with `Unavailable`. */
  compiler(): Promise<Compiler> {
    this.#compiler ??= Compiler.find(this.#closing.signal).then(async (compiler) => {
      await testCompiler(compiler.extension, (source) => this.#libraryOf(compiler, source));
      return compiler;
    });
    return this.#compiler;
  }

  notices(): string[] {
    return [...this.#notices];
  }

  traffic(): null {
    return null;
  }

  connect(): { link: NativeLink; transfer: MessagePort[] } {
    const { port1, port2 } = new MessageChannel();
    const replies = new Int32Array(new SharedArrayBuffer(4));
    const reply = async (source?: string): Promise<void> => {
      port1.postMessage(await this.#answer(source));
      Atomics.add(replies, 0, 1);
      Atomics.notify(replies, 0);
    };
    port1.on('message', (request: Request) => {
      if (request.kind === 'failed') this.#staysOnWasm(request.cause);
      else if (request.kind === 'running') this.#used = true;
      else void reply(request.source);
    });
    if (this.#atOnce) void reply();
    this.#ports.push(port1);
    const link = { name: 'native', port: port2, replies, eager: this.#eager, asked: this.#atOnce } as const;
    return { link, transfer: [port2] };
  }

  async close(): Promise<void> {
    this.#closing.abort();
    for (const port of this.#ports) port.close();
    await Promise.allSettled([this.#compiler, ...this.#compiled.values()]);
  }

  async #answer(source?: string): Promise<Reply> {
    const compiler = await this.compiler().catch(() => undefined);
    if (!compiler || (source === undefined && !compiler.extension)) return {};
    const library = this.#libraryOf(compiler, source ?? LOADER).catch((error) => void this.#staysOnWasm(error.message));
    return { library: await library, extension: compiler.extension };
  }

  #libraryOf(compiler: Compiler, source: string): Promise<Uint8Array> {
    const key = keyOf(compiler.identity, source);
    const library = this.#compiled.get(key) ?? this.#make(compiler, source, key);
    this.#compiled.set(key, library);
    return library;
  }

  async #make(compiler: Compiler, source: string, key: string): Promise<Uint8Array> {
    const cached = await readCached(key);
    if (cached) return cached;
    const library = await compiler.compile(source).catch((error) => {
      throw error instanceof Unavailable ? error : new Unavailable(error.message, 'Set TMPDIR to a folder with room');
    });
    await writeCached(key, library).catch(({ code }: NodeJS.ErrnoException) => {
      if (this.#eager)
        this.#notices.add(
          `compiled kernels cannot be kept in ${cacheFolder()} (${code}). Set ARCSWEEP_CACHE to another folder.`,
        );
    });
    return library;
  }

  #staysOnWasm(cause: string): void {
    if (!this.#closing.signal.aborted) this.#notices.add(`a kernel stays on wasm, with the same results: ${cause}.`);
  }
}
