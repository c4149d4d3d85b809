// What solves a run's chunks: a pool of threads here, or the workers of a queue, each of which has such a pool.

import { hasHardwareAdapter } from '../backends/gpu/dawn.ts';
import type { BackendHost, BackendName } from '../backends/host.ts';
import { openBackend } from '../backends/index.ts';
import { BUILD } from '../base/build.ts';
import type { Study } from '../study/study.ts';
import { type Chunk, failedChunk, type Order, type Range } from './chunk.ts';
import { WorkerLost, WorkerPool } from './pool.ts';
import { WARM_UP_SECONDS, withRetries } from './retry.ts';
import type { Engine } from './schedule.ts';
import { requireShooting } from './scope.ts';
import { withGpuTrial } from './trial.ts';
import type { Task, WorkerSetup } from './worker.ts';

export interface EngineOptions {
  readonly backend: BackendName;
  readonly order: Order;
  /** Seconds that one case may take. */
  readonly timeout: number;
  /** A part of the name of the GPU to use. */
  readonly adapter?: string;
  /** Where the run's cases end, if `auto` may take a GPU for them. */
  readonly trialUntil?: number;
  /** The cases that it will be asked for, if they are known. */
  readonly cases?: Range;
}

export async function openPool(study: Study, workers: number, options: EngineOptions): Promise<Engine> {
  const { backend, adapter, trialUntil } = options;
  const engine = await openOn(study, workers, options);
  if (backend !== 'auto' || trialUntil === undefined) return engine;
  const openGpu = async (): Promise<Engine | undefined> =>
    (await hasHardwareAdapter(adapter)) ? openOn(study, workers, { ...options, backend: 'webgpu' }) : undefined;
  return withGpuTrial(engine, { end: trialUntil, openGpu });
}

async function openOn(
  study: Study,
  workers: number,
  { backend, adapter, order, timeout, cases }: EngineOptions,
): Promise<Engine> {
  if (backend === 'gpujs') requireShooting(study);
  const host = await openBackend(backend, { adapter, cases: cases && cases.to - cases.from });
  const pool = await startPool(study, host, workers, order);
  const notices = new Set<string>();
  let closed: Promise<void> | undefined;
  return {
    slots: () => workers,
    async check() {
      // A case that stops or holds its worker is no fault of the whole study. It is found again, and fails alone.
      await pool.run('check', timeout + WARM_UP_SECONDS).catch((error) => {
        if (!(error instanceof WorkerLost)) throw error;
      });
    },
    solve: withRetries({
      attempt: (range, patience) =>
        pool.run({ range, share: cases && (cases.to - range.from) / workers }, patience) as Promise<Chunk>,
      fail: (range, message) => failedChunk(study, order, range, message),
      notify: (notice) => notices.add(notice),
      workers,
      timeout,
    }),
    describe: () => ({
      build: BUILD,
      backend: host.name,
      adapter: host.adapter,
      precision: host.precision,
      workers,
      notices: [...host.notices(), ...notices],
    }),
    traffic: () => host.traffic(),
    close(reason) {
      // Workers may be waiting for the host's device, so they go first.
      closed ??= pool.close(reason).then(() => host.close());
      return closed;
    },
  };
}

async function startPool(
  study: Study,
  host: BackendHost,
  size: number,
  order: Order,
): Promise<WorkerPool<Task, Chunk | undefined>> {
  try {
    return new WorkerPool({
      size,
      equip() {
        const { link, transfer } = host.connect();
        return { data: { source: study.source, link, order } satisfies WorkerSetup, transfer };
      },
    });
  } catch (error) {
    await host.close();
    throw error;
  }
}
