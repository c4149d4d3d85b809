// Runs in this process, for tests of what happens to folders.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { readStudy } from '../../src/study/load.ts';
import { sweep } from '../../src/sweep/sweep.ts';
import { cantilever } from '../cli/command.ts';

/** With dropped cases, failed ones, labels, a series and a summary. */
export const MIXED = cantilever(
  { d: { linear: [-0.02, 0.4], count: 150 }, element: ['s3-2v', 'cbli3'], n: [1, 3] },
  {
    where: 'case < 100 or case > 130',
    series: { shape: { over: 's', count: 2, values: { deflection: 'uz' } } },
    summary: { spread: { by: ['element'], values: { middle: 'mean(w)' } } },
  },
);

/** `stopAt` interrupts it once that many cases are done. */
export function runInto(folder, input, { formats, force = false, resume = false, stopAt = Infinity, ...options } = {}) {
  const interruption = new AbortController();
  return sweep(readStudy(input), {
    workers: 1,
    destination: { folder, formats, force, resume },
    signal: interruption.signal,
    onProgress({ done }) {
      if (done < stopAt) return;
      interruption.abort();
      throw interruption.signal.reason;
    },
    ...options,
  });
}

/** CSV as text, and Arrow as the rows that another reader finds. */
export function tablesIn(folder) {
  const entries = readdirSync(folder).flatMap((name) => {
    if (name.endsWith('.csv')) return [[name, readFileSync(join(folder, name), 'utf8')]];
    if (!name.endsWith('.arrow')) return [];
    return [[name, [...tableFromIPC(readFileSync(join(folder, name)))].map((row) => JSON.stringify(row)).join('\n')]];
  });
  return Object.fromEntries(entries);
}
