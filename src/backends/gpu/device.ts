// What passes between a worker and the thread that owns the device.
import type { MessagePort } from 'node:worker_threads';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';

export type GpuName = 'webgpu' | 'gpujs';

/** For threads that keep numbers of their own through several dispatches. Those follow what is fetched, and serve each slice anew. */
export interface Residence {
  readonly mostThreads: number;
  readonly words: number;
  /** The dispatches of a slice, and about how many of them have work to do. */
  readonly turns: number;
  readonly busyTurns: number;
}

export interface Shader {
  readonly program: string;
  /** Given the first time that a worker uses the program. */
  readonly source?: string;
}

/** Remembers which shaders a worker has sent. */
export class Shaders {
  readonly #sent = new Set<string>();

  of(program: string, print: () => string): Shader {
    if (this.#sent.has(program)) return { program };
    this.#sent.add(program);
    return { program, source: print() };
  }
}

/** One round trip: send numbers, run a program's threads, and fetch the results. */
export interface Request extends Shader {
  /** Shaders that run in turn, in place of the program's own. Each has the next record of the data, and so many `rows` of threads. */
  readonly steps?: readonly (Shader & { readonly rows: number })[];
  /** The start of the program's `data`, whose whole length is `dataWords`. The rest is as the last request left it. */
  readonly data: Float32Array<ArrayBuffer>;
  readonly dataWords: number;
  readonly threads: number;
  /** The threads that even a weak GPU can run in one dispatch. */
  readonly slice: number;
  readonly resident?: Residence;
  readonly resultWords: number;
  /** How many of those come back. */
  readonly fetchedWords: number;
  /** What the results start as; else they start as zeros. */
  readonly seed?: Uint32Array<ArrayBuffer>;
}

/** A request, and how to read its answer. */
export interface Plan<Result> {
  readonly request: Request;
  collect(words: Uint32Array): Result;
}

export interface Traffic {
  bytesUp: number;
  bytesDown: number;
  dispatches: number;
  roundTrips: number;
}

export const noTraffic = (): Traffic => ({ bytesUp: 0, bytesDown: 0, dispatches: 0, roundTrips: 0 });

/** Runs one client's requests, one after the other, and keeps its data between them. */
export type Session = (request: Request) => Promise<Uint32Array<ArrayBuffer>>;

export interface Device {
  readonly name: GpuName;
  readonly adapter: string;
  /** False where the CPU stands in for a GPU. */
  readonly hardware: boolean;
  /** The longest array that a program can have. */
  readonly mostWords: number;
  readonly traffic: Traffic;
  session(): Session;
  close(): Promise<void>;
}

/** Positions travel as floats, which count exactly up to here. */
export const MOST_WORDS = 2 ** 24;

/** What a worker needs to reach the device. */
export interface GpuLink {
  readonly name: GpuName;
  readonly port: MessagePort;
  /** Set to 1 when an answer is waiting. */
  readonly signal: Int32Array;
  readonly mostWords: number;
  /** The double-single arithmetic that passed its test. */
  readonly pairing: Pairing | undefined;
}

export type Question = { readonly request: Request } | { readonly notice: string } | { readonly distrust: string };
/** `lost` holds for the rest of the run. */
export type Answer = { readonly words?: Uint32Array; readonly lost: boolean };

export const firstLine = (error: unknown): string =>
  String(error instanceof Error ? error.message : error)
    .trim()
    .split('\n')[0]
    .replace(/[.:]$/, '');
