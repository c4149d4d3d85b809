// What passes between a worker's native back end and the main thread, which has the C compiler.
import type { MessagePort } from 'node:worker_threads';

/** The vectors for which a worker can write machine code itself. */
export type Extension = 'AVX2' | 'AVX-512';

export interface NativeLink {
  readonly name: 'native';
  readonly port: MessagePort;
  /** Counts the replies, so that a worker can see or await one in the middle of its work. */
  readonly replies: Int32Array;
  /** Whether no kernel may run on wasm. Otherwise they do until the loader has come. */
  readonly eager: boolean;
  /** Whether the loader is on its way already. */
  readonly asked: boolean;
}

export type Request =
  /** Without a source, it is for the loader of machine code. */
  | { readonly kind: 'library'; readonly source?: string }
  | { readonly kind: 'running' }
  | { readonly kind: 'failed'; readonly cause: string };

/** Empty if there is no compiler, or no machine code for this processor. */
export interface Reply {
  readonly library?: Uint8Array;
  readonly extension?: Extension;
}
