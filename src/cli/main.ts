#!/usr/bin/env node
// The command's entry: runs it and turns what goes wrong into a message and an exit status.
import { MachineError, StudyError } from '../base/fault.ts';
import { startSpareWorker, whenWorkersLoad } from '../sweep/pool.ts';
import { hidePasswords } from '../sweep/queue/address.ts';
import { EXIT } from './exit.ts';
import { optimiseLater } from './tuning.ts';

function statusOf(error: unknown): number {
  if (error instanceof StudyError || error instanceof MachineError) {
    console.error(`error: ${hidePasswords(error.message)}`);
    return error instanceof StudyError ? EXIT.badInput : EXIT.machine;
  }
  console.error('error: this is a bug in arcsweep. Please report it, with the study and these lines.');
  console.error(error instanceof Error ? error.stack : error);
  return EXIT.machine;
}

// Left to Node, a crash would exit with 1, which here means a finished run.
process.on('uncaughtException', (error) => process.exit(statusOf(error)));
// A reader that has gone away is no reason to crash. Whoever writes a table sees the error of that write.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

async function main(): Promise<void> {
  try {
    if (process.argv[2] === 'run') startSpareWorker();
    whenWorkersLoad(optimiseLater);
    await (await import('./program.ts')).obeyCommand();
  } catch (error) {
    process.exitCode = statusOf(error);
  }
  // Rows that a stalled reader has not taken would keep the process alive.
  if (process.exitCode === EXIT.interrupted) process.exit();
}

void main();
