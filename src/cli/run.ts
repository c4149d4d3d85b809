// arcsweep run, and arcsweep merge
import { join } from 'node:path';
import type { BackendName } from '../backends/host.ts';
import type { FileFormat } from '../results/formats.ts';
import type { Part } from '../results/manifest.ts';
import { schemasOf } from '../results/table.ts';
import type { StudySource } from '../study/files.ts';
import { readStudy } from '../study/load.ts';
import type { Study } from '../study/study.ts';
import { Abandoned, type CollectOptions, type SweepReport } from '../sweep/collector.ts';
import { folderNameOf } from '../sweep/part.ts';
import { sweep } from '../sweep/sweep.ts';
import { EXIT, untilInterrupted } from './exit.ts';
import { loadPlugins } from './plugins.ts';
import { type PrintFormat, TablePrinter } from './print.ts';
import { ProgressMeter } from './progress.ts';
import { checkPlots, reportAfterRun } from './report.ts';
import { Summary } from './summary.ts';
import { fitHeapTo } from './tuning.ts';

export interface StudyFlags {
  readonly set?: StudySource['overrides'];
  readonly plugin?: readonly string[];
  readonly workers?: number;
}

export async function loadStudy(path: string, flags: StudyFlags): Promise<Study> {
  return readStudy(path, { overrides: flags.set, elements: await loadPlugins(flags.plugin) });
}

interface OutputFlags extends Pick<StudyFlags, 'plugin'> {
  readonly out?: string;
  readonly format?: readonly FileFormat[];
  readonly print?: PrintFormat;
  readonly force?: boolean;
  readonly report: boolean;
}

interface RunFlags extends StudyFlags, OutputFlags {
  readonly backend?: BackendName;
  readonly adapter?: string;
  readonly resume?: boolean;
  readonly shard?: Part;
  readonly case?: number;
  readonly queue?: string;
  readonly timeout?: number;
}

/** Gives the exit status. */
export async function run(path: string, flags: RunFlags): Promise<number> {
  const { backend, adapter, workers, queue, timeout, format: formats, force = false, resume = false } = flags;
  const study = await loadStudy(path, flags);
  const part = flags.shard ?? (flags.case === undefined ? null : { case: flags.case });
  const destination = { folder: flags.out ?? join('results', folderNameOf(study, part)), formats, force, resume };
  return inTerminal(study, part, flags, (options) =>
    sweep(study, { ...options, destination, backend, adapter, workers, queue, timeout }),
  );
}

export async function mergeFolders(paths: readonly string[], flags: OutputFlags): Promise<number> {
  const { merge, openShards } = await import('../sweep/merge.ts');
  const shards = openShards(paths);
  const destination = {
    folder: flags.out ?? join('results', shards.study.name),
    formats: flags.format ?? shards.folders[0].manifest.formats,
    force: flags.force ?? false,
    resume: false,
  };
  return inTerminal(shards.study, null, flags, (options) => merge(shards, { ...options, destination }));
}

/** With a progress meter, Ctrl-C, the printed table, the closing summary and the report. */
async function inTerminal(
  study: Study,
  part: Part,
  flags: OutputFlags,
  work: (options: Omit<CollectOptions, 'destination'>) => Promise<SweepReport>,
): Promise<number> {
  for (const notice of study.notices) console.error(`notice: ${notice}`);
  const withReport = flags.report && !(part && 'shard' in part);
  // Shards too, so that a fault in a plot does not wait for the merge.
  if (flags.report) await checkPlots(study);
  const summary = new Summary(study, part);
  // A bar would be torn up by a table that is printed to the same terminal.
  const meter = new ProgressMeter(process.stderr, process.stderr.isTTY && !(flags.print && process.stdout.isTTY));

  let finished: string | undefined;
  const status = await untilInterrupted(async (signal) => {
    const printer = flags.print && new TablePrinter(flags.print, schemasOf(study)[0].fields, signal);
    const shown = new Set(study.notices);
    const report = await work({
      part,
      signal,
      encodings: { cases: flags.print ? [flags.print] : [] },
      spotlight: printer ? [] : summary.spotlight,
      onRows: printer && (([cases]) => printer.print(cases)),
      onProgress(progress) {
        meter.update(progress);
        fitHeapTo(progress.done - progress.resumed);
      },
      onRemark(remark) {
        shown.add(remark);
        meter.say(`notice: ${remark}`);
      },
    })
      .catch((error) => {
        if (!(error instanceof Abandoned)) throw error;
      })
      .finally(() => {
        meter.stop();
        fitHeapTo(0);
      });
    if (!report || report.stop?.reason instanceof Abandoned) return EXIT.done;

    printer?.end(report.run.complete);
    for (const notice of report.run.notices) if (!shown.has(notice)) console.error(`notice: ${notice}`);
    console.error(summary.describe(report, { withOutputs: !printer }));
    if (report.stop) throw signal.aborted ? signal.reason : report.stop.reason;
    finished = report.saved?.folder;
    return report.tally.failed > 0 ? EXIT.failedCases : EXIT.done;
  });
  // The results are safe by now, so Ctrl-C may simply end the process.
  if (withReport && finished) await reportAfterRun(study, finished, flags.plugin);
  return status;
}
