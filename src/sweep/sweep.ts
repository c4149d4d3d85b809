// One run of a study, from opening the back end to closing the files.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { commonFault } from '../analysis/preflight.ts';
import { type BackendHost, type BackendName, cpuBackend, openBackend } from '../backends/index.ts';
import type { Encoding } from '../results/formats.ts';
import type { RunRecord } from '../results/manifest.ts';
import { schemasOf } from '../results/table.ts';
import { addTally, emptyTally, type Tally } from '../results/tally.ts';
import { type Destination, ResultsWriter, type Saved } from '../results/writer.ts';
import type { Study } from '../study/study.ts';
import type { Chunk, Order, Range, Row } from './chunk.ts';
import { WorkerPool } from './pool.ts';
import { chunksInOrder } from './schedule.ts';
import type { WorkerSetup } from './worker.ts';

export const BACKENDS = ['auto', 'wasm', 'webgpu', 'gpujs', 'js'] as const satisfies readonly BackendName[];
export const MOST_WORKERS = 512;

export interface Progress {
  /** Cases finished so far, the failed ones included. */
  readonly done: number;
  readonly failed: number;
  readonly total: number;
  /** Since the run began. */
  readonly seconds: number;
}

export interface SweepOptions {
  readonly backend?: BackendName;
  readonly workers?: number;
  /** Left out, nothing is written. */
  readonly destination?: Destination;
  /** What `onChunk` needs, beyond the destination's formats. */
  readonly encodings?: Partial<Order['encodings']>;
  readonly spotlight?: Order['spotlight'];
  /** Sees the chunks in order, and holds the run back until it returns. */
  onChunk?(chunk: Chunk): void | Promise<void>;
  /** Called before the first chunk, and after each. */
  onProgress?(progress: Progress): void;
  readonly signal?: AbortSignal;
}

export interface SweepReport {
  readonly run: RunRecord;
  readonly tally: Tally;
  readonly spotlit: readonly Row[];
  readonly saved?: Saved;
  /** What ended the run early: an error, or the signal's reason. */
  readonly stop?: { readonly reason: unknown };
}

/** A reason to stop after which the rows so far are not worth keeping. */
export class Abandoned extends Error {}

export function workersFor(cases: number, asked = availableParallelism()): number {
  return Math.max(1, Math.min(asked, cases));
}

/** Throws the fault that would fail every case, or that keeps the tables from being written. */
export function checkStudy(study: Study): void {
  schemasOf(study);
  const fault = commonFault(study, cpuBackend());
  if (fault) throw fault;
}

/** Throws if the run cannot start. Once it has, the report tells how it ended. */
export async function sweep(study: Study, options: SweepOptions): Promise<SweepReport> {
  const { signal } = options;
  signal?.throwIfAborted();
  const stopwatch = startStopwatch();
  const total = study.count();
  const workers = workersFor(total, options.workers);
  const host = await openBackend(options.backend ?? 'auto', study);
  let pool: WorkerPool<Range, Chunk> | undefined;
  const abort = () => void pool?.close(signal?.reason);
  try {
    // The workers load while the study is checked.
    pool = startPool(study, host, workers, options);
    checkStudy(study);
    signal?.throwIfAborted();
    signal?.addEventListener('abort', abort);
    return await collect({ study, total, workers, host, pool, stopwatch }, options);
  } finally {
    signal?.removeEventListener('abort', abort);
    await pool?.close();
    await host.close();
  }
}

function startPool(study: Study, host: BackendHost, size: number, options: SweepOptions): WorkerPool<Range, Chunk> {
  const withFormats = (more: readonly Encoding[] = []) => [
    ...new Set([...(options.destination?.formats ?? []), ...more]),
  ];
  const order: Order = {
    encodings: { cases: withFormats(options.encodings?.cases), series: withFormats(options.encodings?.series) },
    spotlight: options.spotlight ?? [],
  };
  return new WorkerPool({
    // package.json maps this name, so that it is found from the bundles and from the source alike.
    file: createRequire(import.meta.url).resolve('#worker'),
    size,
    equip() {
      const { link, transfer } = host.connect();
      return { data: { source: study.source, link, order } satisfies WorkerSetup, transfer };
    },
  });
}

interface Started {
  readonly study: Study;
  readonly total: number;
  readonly workers: number;
  readonly host: BackendHost;
  readonly pool: WorkerPool<Range, Chunk>;
  readonly stopwatch: () => RunRecord['timings'];
}

async function collect(started: Started, options: SweepOptions): Promise<SweepReport> {
  const { study, total, workers, host, pool, stopwatch } = started;
  const tally = emptyTally(study.outputs.length);
  const spotlit: Row[] = [];
  let reached = 0;
  let stop: SweepReport['stop'];

  const record = (stoppedBy: string | null): RunRecord => ({
    complete: reached === study.size,
    stoppedBy: reached === study.size ? null : stoppedBy,
    cases: { total, done: tally.done, failed: tally.failed, warned: tally.warned, gpu: tally.gpu },
    range: { from: 0, to: reached },
    referenceModels: tally.referenceModels,
    backend: host.name,
    adapter: host.adapter,
    precision: host.precision,
    workers,
    timings: stopwatch(),
    notices: [...study.notices, ...host.notices()],
  });
  const tellProgress = () =>
    options.onProgress?.({ done: tally.done, failed: tally.failed, total, seconds: stopwatch().wallSeconds });

  const writer = options.destination && new ResultsWriter(study, options.destination, record(null));
  try {
    tellProgress();
    const workload = { size: study.size, workers, hasSeries: study.series.length > 0 };
    for await (const chunk of chunksInOrder(workload, (range) => pool.run(range))) {
      writer?.append(chunk.tables);
      reached = chunk.to;
      addTally(tally, chunk.tally);
      spotlit.push(...chunk.spotlit);
      await options.onChunk?.(chunk);
      tellProgress();
    }
  } catch (reason) {
    stop = { reason };
  }

  const run = record(options.signal?.aborted ? 'interrupted' : String((stop?.reason as Error | undefined)?.message));
  if (run.complete || (tally.done > 0 && !(stop?.reason instanceof Abandoned))) {
    return { run, tally, spotlit, stop, saved: writer?.close(run) };
  }
  writer?.discard();
  return { run, tally, spotlit, stop };
}

function startStopwatch(): () => RunRecord['timings'] {
  const started = new Date().toISOString();
  const wall = performance.now();
  const cpu = process.cpuUsage();
  return () => {
    const { user, system } = process.cpuUsage(cpu);
    return { started, wallSeconds: Math.round(performance.now() - wall) / 1e3, cpuSeconds: (user + system) / 1e6 };
  };
}
