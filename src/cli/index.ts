// The library. Whatever is exported here stays for good.
import type { ColumnTable } from 'arquero';
import { decodeBatches } from '../results/arrow.ts';
import { schemasOf } from '../results/table.ts';
import { StudyError } from '../study/fault.ts';
import { readStudy, type StudyInput } from '../study/load.ts';
import { BACKENDS, MOST_WORKERS, type Progress, sweep } from '../sweep/sweep.ts';

export { MachineError, StudyError } from '../study/fault.ts';
export type { Progress, StudyInput };

export interface RunOptions {
  /** Parameters to replace, each with any form that a study allows. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Default: `auto`. One that is named is used or refused, never swapped. */
  readonly backend?: 'auto' | 'wasm' | 'webgpu' | 'gpujs' | 'js';
  /** Default: one for each core. */
  readonly workers?: number;
  /** Called at the start, and after each chunk of cases. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** A folder for CSV files and a manifest. Without it, nothing is written. */
  readonly out?: string;
  /** Replace another run in `out`. */
  readonly force?: boolean;
}

/** An Arquero table with a row for each case. */
export type Results = ColumnTable & {
  /** The study's series, by name. */
  readonly series: Readonly<Record<string, ColumnTable>>;
  /** Remarks on the study and the back end, such as an unused parameter. */
  readonly notices: readonly string[];
};

/** Solves every case of a study, given as an object or as the path of a file. A failed case is a row, not an error. */
export async function run(study: StudyInput | string, options: RunOptions = {}): Promise<Results> {
  checkOptions(options);
  const { set = {}, backend, workers, onProgress, signal, out, force = false } = options;
  // JSON is YAML, which is what an override is written in.
  const overrides = Object.entries(set).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, JSON.stringify(value)] as const],
  );
  const loaded = readStudy(study, { overrides });
  const schemas = schemasOf(loaded);
  const batches = schemas.map((): Uint8Array[] => []);

  const report = await sweep(loaded, {
    backend,
    workers,
    onProgress,
    signal,
    destination: out === undefined ? undefined : { folder: out, formats: ['csv'], force },
    encodings: { cases: ['arrow'], series: ['arrow'] },
    onChunk({ tables }) {
      for (const [i, { bytes }] of tables.entries()) if (bytes.arrow) batches[i].push(bytes.arrow);
    },
  });
  if (report.stop) throw report.stop.reason;

  const { table } = await import('arquero');
  const [cases, ...series] = schemas.map(({ name, fields }, i) => {
    const names = fields.map((field) => field.name);
    const columns = decodeBatches(fields, batches[i]).map((column, k) => [names[k], column]);
    return [name, table(Object.fromEntries(columns), names)] as const;
  });
  return Object.assign(cases[1], { series: Object.fromEntries(series), notices: report.run.notices });
}

const OPTIONS: readonly (keyof RunOptions)[] = ['set', 'backend', 'workers', 'onProgress', 'signal', 'out', 'force'];

/** Plain JavaScript gets no help from the types, and a misspelt `set` would give the wrong study's numbers. */
function checkOptions(options: RunOptions): void {
  const refuse = (key: string, cause: string, cure: string) =>
    new StudyError({ file: 'run options', key }, cause, cure);
  const { backend = 'auto', workers = 1, out } = options;
  for (const key of Object.keys(options)) {
    if (!OPTIONS.some((known) => known === key)) throw refuse(key, 'unknown option', `Use ${OPTIONS.join(', ')}`);
  }
  if (!BACKENDS.includes(backend))
    throw refuse('backend', `unknown back end '${backend}'`, `Use ${BACKENDS.join(', ')}`);
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
    throw refuse('workers', `cannot start ${workers} workers`, `Give a count from 1 to ${MOST_WORKERS}`);
  }
  if (out !== undefined && (typeof out !== 'string' || out === '')) throw refuse('out', 'not a path', 'Name a folder');
}
