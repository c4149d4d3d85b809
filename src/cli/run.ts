// arcsweep run
import { join } from 'node:path';
import type { BackendName } from '../backends/index.ts';
import type { FileFormat } from '../results/formats.ts';
import { schemasOf } from '../results/table.ts';
import { readStudy } from '../study/load.ts';
import type { Study, StudySource } from '../study/study.ts';
import { Abandoned, type SweepOptions, type SweepReport, sweep } from '../sweep/sweep.ts';
import { EXIT } from './exit.ts';
import { type PrintFormat, TablePrinter } from './print.ts';
import { ProgressMeter } from './progress.ts';
import { Summary } from './summary.ts';

export interface StudyFlags {
  readonly set?: StudySource['overrides'];
  readonly workers?: number;
}

interface RunFlags extends StudyFlags {
  readonly out?: string;
  readonly backend?: BackendName;
  readonly format?: readonly FileFormat[];
  readonly print?: PrintFormat;
  readonly force?: boolean;
}

/** Gives the exit status. */
export async function run(path: string, flags: RunFlags): Promise<number> {
  const study = readStudy(path, { overrides: flags.set });
  for (const notice of study.notices) console.error(`notice: ${notice}`);
  const summary = new Summary(study);
  const interruption = new AbortController();
  const printer = flags.print && new TablePrinter(flags.print, schemasOf(study)[0].fields, interruption.signal);

  const report = await sweepInTerminal(study, interruption, {
    backend: flags.backend,
    workers: flags.workers,
    destination: {
      folder: flags.out ?? join('results', study.name),
      formats: flags.format ?? ['csv'],
      force: flags.force ?? false,
    },
    encodings: { cases: flags.print ? [flags.print] : [] },
    spotlight: printer ? [] : summary.spotlight,
    onChunk: printer && ((chunk) => printer.print(chunk.tables[0])),
  });
  if (!report) return EXIT.interrupted;
  if (report.stop?.reason instanceof Abandoned) return EXIT.done;

  printer?.end();
  const shown = new Set(study.notices);
  for (const notice of report.run.notices) if (!shown.has(notice)) console.error(`notice: ${notice}`);
  console.error(summary.describe(report, { withOutputs: !printer }));
  if (report.stop && interruption.signal.aborted) return EXIT.interrupted;
  if (report.stop) throw report.stop.reason;
  return report.tally.failed > 0 ? EXIT.failedCases : EXIT.done;
}

/** With a progress meter and Ctrl-C. Gives nothing if that came before the run began. */
async function sweepInTerminal(
  study: Study,
  interruption: AbortController,
  options: SweepOptions,
): Promise<SweepReport | undefined> {
  const { signal } = interruption;
  // A bar would be torn up by a table that is printed to the same terminal.
  const meter = new ProgressMeter(process.stderr, process.stderr.isTTY && !(options.onChunk && process.stdout.isTTY));
  // npm passes a Ctrl-C on, so it may come twice; the handlers therefore stay until the files are closed.
  const interrupt = () => interruption.abort();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const name of signals) process.on(name, interrupt);
  try {
    return await sweep(study, { ...options, signal, onProgress: (progress) => meter.update(progress) });
  } catch (error) {
    if (signal.aborted && error === signal.reason) return undefined;
    throw error;
  } finally {
    meter.stop();
    for (const name of signals) process.off(name, interrupt);
  }
}
