import { isatty } from 'node:tty';

export const EXIT = { done: 0, failedCases: 1, badInput: 2, machine: 3, interrupted: 130 } as const;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Gives the status of `work`, or that of an interruption if it throws the signal's reason. */
export async function untilInterrupted(work: (signal: AbortSignal) => Promise<number>): Promise<number> {
  const interruption = new AbortController();
  const { signal } = interruption;
  // Node undoes nohup, but what nohup starts has no terminal.
  const hasTerminal = [0, 1, 2].some(isatty);
  // npm passes a Ctrl-C on, so it may come twice; the handlers therefore stay until the files are closed.
  const interrupt = (name: NodeJS.Signals) => {
    if (name !== 'SIGHUP' || hasTerminal) interruption.abort();
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(signal);
  } catch (error) {
    if (signal.aborted && error === signal.reason) return EXIT.interrupted;
    throw error;
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
  }
}
