import type { Kernel } from './graph.ts';
import { kernel } from './kernel.ts';
import type { Operand, Real } from './real.ts';

/** A kernel that turns one record of `input` into one record of `output`. */
export interface Pointwise {
  readonly kernel: Kernel;
  readonly outputs: number;
}

const outputCounts = new Map<string, number>();

/** `compute` gets a function that takes the next few inputs. */
export function pointwise(
  name: string,
  inputs: number,
  compute: (take: (count: number) => Real[]) => readonly Operand[],
): Pointwise {
  const traced = kernel(name, (k) => {
    const record = k.input('input').read(k.item.mul(inputs), inputs);
    const results = compute((count) => record.splice(0, count));
    outputCounts.set(name, results.length);
    k.output('output').write(k.item.mul(results.length), results);
  });
  return { kernel: traced, outputs: outputCounts.get(name) as number };
}
