// Cuts a study into chunks, keeps the workers busy, and hands the chunks back in order.

import type { Traffic } from '../backends/index.ts';
import type { EngineRecord } from '../results/manifest.ts';
import { type Chunk, encodedBlocks, type Range } from './chunk.ts';

export interface Workload {
  readonly range: Range;
  /** How many chunks to keep under way. */
  slots(): number;
  readonly hasSeries: boolean;
}

const FIRST_CHUNK = 32;
/** A solver shares work among the cases of a chunk, so chunks grow until progress would look jerky. */
const TARGET_SECONDS = 0.25;
/** A GPU takes as long for a few cases as for thousands. Cutting chunks down to a short time would only leave it idle. */
const TARGET_SECONDS_ON_GPU = 2;
/** A large model's set-up and vectors are only shared by several cases, so that many may take longer. */
const FEW_CASES = 64;
const PATIENT_SECONDS = 4;
const TARGET_BYTES = 4 << 20;
/** Shorter chunks than this are not worth making just to end all workers together. */
const SHORTEST_SECONDS = 0.025;
/** Chunks that may be under way or waiting for their turn, for each worker. This is what bounds memory. */
const WINDOW = 4;

/** Sizes each chunk by what the last one cost. */
export class ChunkPlanner {
  readonly #workload: Workload;
  #next: number;
  #length: number;
  #shortest = 1;

  constructor(workload: Workload) {
    this.#workload = workload;
    this.#next = workload.range.from;
    // One case may have a million rows of a series.
    this.#length = workload.hasSeries ? 1 : FIRST_CHUNK;
  }

  take(): Range | undefined {
    const [end, workers] = [this.#workload.range.to, this.#workload.slots()];
    const from = this.#next;
    if (from >= end) return undefined;
    const fairShare = Math.max(this.#shortest, (end - from) / (2 * workers));
    this.#next = Math.min(end, from + Math.ceil(Math.min(this.#length, fairShare)));
    return { from, to: this.#next };
  }

  observe(chunk: Chunk): void {
    const length = chunk.to - chunk.from;
    const bytes = encodedBlocks(chunk).reduce((total, block) => total + block.length, 0);
    const inTime = (seconds: number): number => (length * seconds) / chunk.seconds;
    const target = chunk.tally.gpu > 0 ? TARGET_SECONDS_ON_GPU : TARGET_SECONDS;
    const timely = Math.max(inTime(target), Math.min(FEW_CASES, inTime(PATIENT_SECONDS)));
    const affordable = Math.min(timely, (length * TARGET_BYTES) / bytes);
    // Failed or dropped cases are cheap and have no series, so they say little of the next: hence the fixed limits.
    const longest = this.#workload.hasSeries ? 2048 : 65536;
    this.#length = Math.max(1, Math.min(affordable, 8 * Math.max(length, this.#length / 8), longest));
    this.#shortest = (length * SHORTEST_SECONDS) / chunk.seconds;
  }
}

/** No chunk is started while the consumer is more than a window behind. */
export async function* chunksInOrder(
  workload: Workload,
  solve: (range: Range) => Promise<Chunk[]>,
): AsyncGenerator<Chunk> {
  const planner = new ChunkPlanner(workload);
  const queue: Promise<Chunk[]>[] = [];
  let running = 0;
  let stopped = false;

  const dispatch = (): void => {
    while (!stopped && running < workload.slots() && queue.length < WINDOW * workload.slots()) {
      const range = planner.take();
      if (!range) return;
      running++;
      const chunks = solve(range);
      queue.push(chunks);
      chunks.then(
        (solved) => {
          running--;
          for (const chunk of solved) planner.observe(chunk);
          dispatch();
        },
        // The error is thrown when this chunk's turn comes, so that those before it are not lost.
        () => {
          stopped = true;
        },
      );
    }
  };

  try {
    for (dispatch(); queue.length > 0; dispatch()) {
      yield* await queue[0];
      queue.shift();
    }
  } finally {
    stopped = true;
  }
}

export interface Engine {
  /** How many chunks to keep under way. It may change during a run. */
  slots(): number;
  /** `checkStudy`, in a worker: it can take seconds, and the calling thread stays free. */
  check(): Promise<void>;
  /** The chunks that cover a range, in order. */
  solve(range: Range): Promise<Chunk[]>;
  describe(): EngineRecord;
  traffic?(): Traffic | null;
  /** Rejects the ranges that remain with `reason`. */
  close(reason?: unknown): Promise<void>;
}
