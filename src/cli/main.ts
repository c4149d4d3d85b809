#!/usr/bin/env node
// The command's entry: runs it and turns what goes wrong into a message and an exit status.
import { setFlagsFromString } from 'node:v8';
import { CommanderError } from 'commander';
import { MachineError, StudyError } from '../study/fault.ts';
import { startSpareWorker } from '../sweep/pool.ts';
import { hidePasswords } from '../sweep/queue/address.ts';
import { EXIT } from './exit.ts';

function statusOf(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof StudyError || error instanceof MachineError) {
    console.error(`error: ${hidePasswords(error.message)}`);
    return error instanceof StudyError ? EXIT.badInput : EXIT.machine;
  }
  console.error('error: this is a bug in arcsweep. Please report it, with the study and these lines.');
  console.error(error instanceof Error ? error.stack : error);
  return EXIT.machine;
}

/**
 * Each worker optimises its own code. At Node 20's threshold, that costs a run of a few seconds about as much as its
 * solving, on cores that the workers need; at ten times it, the hot loops still get there. Later Nodes lack this flag.
 */
function optimiseLater(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=700000');
}

// Left to Node, a crash would exit with 1, which here means a finished run.
process.on('uncaughtException', (error) => process.exit(statusOf(error)));
// A reader that has gone away is no reason to crash. Whoever writes a table sees the error of that write.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  if (process.argv[2] === 'run') startSpareWorker();
  const { program } = await import('./program.ts');
  // Not sooner: once a flag has changed, Node compiles its own modules without their cache.
  optimiseLater();
  await program().parseAsync();
} catch (error) {
  process.exitCode = statusOf(error);
}
// Rows that a stalled reader has not taken would keep the process alive.
if (process.exitCode === EXIT.interrupted) process.exit();
