// The script of a pool worker.

import { workerData } from 'node:worker_threads';
import type { BackendLink } from '../backends/host.ts';
import { createBackend } from '../backends/index.ts';
import { WasmBackend } from '../backends/wasm.ts';
import { BUILD } from '../base/build.ts';
import { MachineError } from '../base/fault.ts';
import { rowSolver } from '../goal/rows.ts';
import type { StudySource } from '../study/files.ts';
import { studyFrom } from '../study/load.ts';
import { checkStudy } from './check.ts';
import { type Chunk, chunkSolver, encodedBlocks, type Order, type Range } from './chunk.ts';
import { serve } from './messages.ts';

export interface WorkerSetup {
  readonly source: StudySource;
  readonly link: BackendLink;
  readonly order: Order;
}

/** `share` is how many cases the worker can expect from here on. */
export type Task = { readonly range: Range; readonly share?: number } | 'check';

serve<WorkerSetup, Task, Chunk | undefined>(({ source, link, order }) => {
  if (workerData !== BUILD) throw new MachineError('arcsweep was updated while it ran. Start it again.');
  const study = studyFrom(source);
  const backend = createBackend(link);
  const solve = chunkSolver(study, rowSolver(study, backend), order);
  let taken = 0;
  return (task) => {
    if (task === 'check') {
      checkStudy(study);
      return { value: undefined };
    }
    const { range, share } = task;
    taken += range.to - range.from;
    if (share !== undefined && backend instanceof WasmBackend) backend.outlook = share / taken;
    const chunk = solve(range);
    return { value: chunk, transfer: encodedBlocks(chunk).map(({ buffer }) => buffer as ArrayBuffer) };
  };
});
