import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { BackendName } from '../backends/host.ts';
import { requireAdapter } from '../backends/index.ts';
import { usableCores } from '../base/cores.ts';
import { StudyError } from '../base/fault.ts';
import { latestRun } from '../results/folder.ts';
import { type FileFormat, streamsFor, withReadable } from '../results/formats.ts';
import { engineOf, joinEngines, type Manifest, mayMix, recordOf, STAGING } from '../results/manifest.ts';
import { requireRoomInSheets } from '../results/other-programs.ts';
import { ResultFolder } from '../results/reader.ts';
import { readSource } from '../results/source.ts';
import { schemasOf } from '../results/table.ts';
import { type Destination, ResultsWriter } from '../results/writer.ts';
import { studyFrom } from '../study/load.ts';
import type { Study } from '../study/study.ts';
import { type CollectOptions, Collector, orderOf, type SweepReport } from './collector.ts';
import { openPool } from './engine.ts';
import { carryOver } from './other-build.ts';
import { countIn, rangeOf } from './part.ts';
import { withQueuePackages } from './queue/packages.ts';
import { CASE_TIMEOUT_SECONDS } from './retry.ts';
import type { Engine } from './schedule.ts';
import { chunksInOrder } from './schedule.ts';

export const BACKENDS = ['auto', 'wasm', 'native', 'webgpu', 'gpujs', 'js'] as const satisfies readonly BackendName[];
export const MOST_WORKERS = 512;

export interface SweepOptions extends Omit<CollectOptions, 'destination'> {
  /** Without formats: those of the run that is resumed, or else CSV. */
  readonly destination?: Omit<Destination, 'formats'> & { readonly formats?: readonly FileFormat[] };
  readonly backend?: BackendName;
  readonly workers?: number;
  /** The URL of a Redis server, whose workers then do the solving. */
  readonly queue?: string;
  /** Seconds that one case may take. */
  readonly timeout?: number;
  /** A part of the name of the GPU to use. */
  readonly adapter?: string;
}

type Settled = SweepOptions &
  CollectOptions & { readonly backend: BackendName; readonly timeout: number; readonly cpuOnly: boolean };

export function workersFor(cases: number, asked = usableCores()): number {
  return Math.max(1, Math.min(asked, cases));
}

/** Throws if the run cannot start. Once it has, the report tells how it ended. */
export async function sweep(given: Study, asked: SweepOptions): Promise<SweepReport> {
  const study = asked.destination?.resume ? asBegun(given, asked.destination.folder) : given;
  const options = settle(asked);
  const { signal, destination, part = null } = options;
  signal?.throwIfAborted();
  await study.counted(signal);
  if (destination?.formats.includes('xlsx')) requireRoomInSheets(study, countIn(study, rangeOf(study, part)));
  const engine = await openEngine(study, options);
  const abort = () => void engine.close(signal?.reason);
  let writer: ResultsWriter | undefined;
  try {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', abort);
    await engine.check();
    writer = destination && (await ResultsWriter.claim(study, part, destination, signal));
    if (destination && writer?.earlier?.finished === false)
      checkResumable(writer.earlier.manifest, destination, engine);
    const sampling = { workers: workersFor(study.count(), options.workers), timeout: options.timeout, signal };
    const { earlier, notice } = writer ? await carryOver(study, writer, sampling) : {};
    if (notice) options.onRemark?.(notice);
    const reused = earlier?.finished && (await reuse(study, options, writer, earlier.manifest));
    if (reused) return reused;
    const before = earlier && !earlier.finished ? earlier.manifest : engine.describe();
    const inherited = { ...engineOf(before), workers: 0, notices: notice ? [notice] : [] };
    const collector = new Collector(study, options, writer, () => joinEngines([inherited, engine.describe()]));
    const report = await collector.collect(async () => {
      if (earlier && !earlier.finished) await collector.resume(earlier.manifest);
      else collector.begin();
      const workload = { range: collector.remaining, slots: engine.slots, hasSeries: study.series.length > 0 };
      for await (const chunk of chunksInOrder(workload, engine.solve)) await collector.add(chunk);
      void engine.close();
    });
    return { ...report, gpuTraffic: engine.traffic?.() };
  } finally {
    signal?.removeEventListener('abort', abort);
    writer?.release();
    await engine.close();
  }
}

/**
 * A run goes on under the rules of reading and with the columns that it began with, if it is still the same study. An
 * unfinished one also keeps its text, since messages name a file and a line.
 */
function asBegun(study: Study, folder: string): Study {
  const staged = readSource(join(folder, STAGING));
  const stored = staged ?? readSource(folder);
  if (!stored) return study;
  try {
    const begun = studyFrom(stored);
    if (recordOf(begun).fingerprint !== recordOf(study).fingerprint) return study;
    const now = studyFrom({ ...study.source, edition: stored.edition });
    const keepsText = staged && isDeepStrictEqual(begun.resolved, now.resolved);
    return keepsText || !isDeepStrictEqual(schemasOf(begun), schemasOf(now)) ? begun : now;
  } catch (error) {
    if (error instanceof StudyError) return study;
    throw error;
  }
}

/** A run that is resumed stays on the CPU or the GPU, as it was. The workers of a queue may differ, so each chooses anew. */
function settle({ destination, backend = 'auto', ...options }: SweepOptions): Settled {
  const earlier = destination?.resume ? latestRun(destination.folder)?.manifest : undefined;
  const before = BACKENDS.find((name) => name === earlier?.backend) ?? 'auto';
  const cpuOnly = before === 'wasm' || before === 'native';
  const pinned = cpuOnly || (before === 'webgpu' && options.queue !== undefined) ? 'auto' : before;
  return {
    ...options,
    cpuOnly,
    timeout: options.timeout ?? CASE_TIMEOUT_SECONDS,
    backend: backend === 'auto' ? pinned : backend,
    destination: destination && {
      ...destination,
      formats: withReadable(destination.formats ?? earlier?.formats ?? ['csv']),
    },
  };
}

async function openEngine(study: Study, options: Settled): Promise<Engine> {
  const { backend, adapter, queue, part = null, timeout } = options;
  const { from, to } = rangeOf(study, part);
  const shared = { backend, order: orderOf(options), timeout, trialUntil: options.cpuOnly ? undefined : to };
  if (adapter !== undefined) {
    const refuse = (cause: string, cure: string) => new StudyError({ file: '--adapter' }, cause, cure);
    if (queue !== undefined) throw refuse('the workers of the queue do the solving', 'Give it to arcsweep worker');
    if (['wasm', 'native', 'js'].includes(backend)) throw refuse(`${backend} uses no GPU`, 'Leave it out');
    await requireAdapter(adapter);
  }
  if (queue !== undefined) {
    const { openQueue } = await withQueuePackages(import('./queue/coordinator.ts'));
    return openQueue(study, queue, shared, options.onRemark);
  }
  return openPool(study, workersFor(Math.min(study.count(), to - from), options.workers), {
    ...shared,
    adapter,
    cases: { from, to },
  });
}

function checkResumable(earlier: Manifest, { folder, formats }: Destination, engine: Engine): void {
  const refuse = (option: string, before: string) =>
    new StudyError(
      { file: folder },
      `the run here was started with ${option} ${before}`,
      `Resume it without ${option}`,
    );
  if (!mayMix(earlier.backend, engine.describe().backend)) throw refuse('--backend', earlier.backend);
  if (String(streamsFor(earlier.formats)) !== String(streamsFor(formats)))
    throw refuse('--format', earlier.formats.join(' and '));
}

/** Resuming a finished run solves nothing, unless one of its tables is lost. Other formats are made from those it has. */
async function reuse(
  study: Study,
  options: Settled,
  writer: ResultsWriter | undefined,
  manifest: Manifest,
): Promise<SweepReport | undefined> {
  const { folder, formats } = options.destination as Destination;
  const source = new ResultFolder(folder, manifest);
  const intact = manifest.files.filter((file) => source.isIntact(file));
  const lost = manifest.tables.find(
    ({ name, kind }) => kind !== 'summary' && !intact.some(({ table }) => table === name),
  );
  if (lost) {
    options.onRemark?.(`the table ${lost.name} is missing or has changed, so the study is solved again`);
    return undefined;
  }
  options.onRemark?.('the run was already finished');
  const collector = new Collector(study, options, writer, () => ({ ...engineOf(manifest), notices: [] }));
  const sameFormats = String([...formats].sort()) === String([...manifest.formats].sort());
  const sameSummaries = JSON.stringify(manifest.study) === JSON.stringify(study.resolved);
  if (sameFormats && sameSummaries && intact.length === manifest.files.length && readSource(folder)) {
    const saved = { folder, files: manifest.files };
    return { ...(await collector.recount(source)), run: manifest, summaries: [], saved };
  }
  return collector.copyAll([source]);
}
