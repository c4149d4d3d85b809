// What the two GPU targets share: one thread for each case and item, and all arguments in one array of floats.

import { GROUP, type Kernel } from '../language/graph.ts';
import { type Address, type Dialect, placeOf, printBody } from './text.ts';

/** The start of `data`. A record for each argument follows, then the list of the lanes that run. */
export const HEADER = { firstThread: 0, endThread: 1, running: 2, size: 3 } as const;
/** `start` is also where a count stands. An output with `perThread` set has a copy for each thread. */
export const RECORD = { start: 0, stride: 1, perThread: 2, size: 3 } as const;
export const recordOf = (slot: number): number => HEADER.size + RECORD.size * slot;

export interface ShaderDialect extends Omit<Dialect, 'load' | 'store'> {
  /** Entry `place` of `data`, as a whole number. */
  whole(place: string): string;
  /** Rounded down; neither side is negative. */
  quotient(a: string, b: string): string;
  readOutput(place: string): string;
  writeOutput(place: string, value: string): string;
}

export const SMALLEST = 1.2e-38;
export const LARGEST = 3.4e38;

/** A constant beyond the range of f32 is a guard against zero or overflow, and goes on being one. */
export function withinSingle(value: number): number {
  return value === 0 ? 0 : Math.sign(value) * Math.min(LARGEST, Math.max(SMALLEST, Math.abs(value)));
}

/** The statements of one thread, whose number is in `thread`. */
export function printThread(kernel: Kernel, dialect: ShaderDialect): string {
  const { whole, quotient } = dialect;
  const constant = (name: string, value: string): string => dialect.constant(name, value, 'index');
  const place = (address: Address, step = GROUP): string => `p${address.slot} + ${placeOf(address, step)}`;
  const body = printBody(kernel.body, {
    ...dialect,
    load(address, type) {
      if (type === 'index') return whole(place(address, 1));
      return kernel.arguments[address.slot].kind === 'output'
        ? dialect.readOutput(place(address))
        : `data[${place(address)}]`;
    },
    store: (address, value) => dialect.writeOutput(place(address), value),
  });

  // Inputs stay where their lane puts them, so that they can stay on the device. Outputs close up, to be fewer.
  const pointers = kernel.arguments.flatMap(({ kind }, slot) => {
    const field = (key: keyof typeof RECORD): string => whole(`${recordOf(slot) + RECORD[key]}`);
    if (kind === 'table' || kind === 'count') return constant(`${kind === 'count' ? 'n' : 'p'}${slot}`, field('start'));
    return [
      constant(`c${slot}`, kind === 'input' ? 'lane' : `rank + ${field('perThread')} * item * running`),
      constant(`g${slot}`, quotient(`c${slot}`, `${GROUP}`)),
      constant(`p${slot}`, `${field('start')} + g${slot} * (${field('stride')} - ${GROUP}) + c${slot}`),
    ];
  });
  return [
    constant('running', whole(`${HEADER.running}`)),
    constant('item', quotient('thread', 'running')),
    constant('rank', 'thread - item * running'),
    constant('lane', whole(`rank + ${recordOf(kernel.arguments.length)}`)),
    ...pointers,
    body,
  ].join('\n');
}
