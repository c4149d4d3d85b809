// The shader of a cycle: its kernels in double-single arithmetic where they need it, and what a pass of them costs.
import { createHash } from 'node:crypto';
import { eachStatement, type Kernel } from '../../../kernels/language/graph.ts';
import { inPairs, isPairArithmetic } from '../../../kernels/targets/pairs.ts';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';
import { type PrintedStage, printCycle } from '../../../kernels/targets/wgsl-cycle.ts';
import type { Cycle, Step } from '../backend.ts';
import { isBlock, type Value, valuesOf, writtenBy } from '../stages.ts';
import { survey } from './survey.ts';

/** A thread copies a block of up to this size even if all share it, so that one program serves whatever is swept. */
const SMALL_BLOCK = 256;
/** The operations on floats that one on pairs takes. */
export const PAIR_COST = 15;

export function remembered<T>(known: Map<string, T>, key: string, make: () => T): T {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as T;
}

interface Lowered {
  readonly kernel: Kernel;
  /** By slot: whether it reads or writes the low halves. */
  readonly usesLow: readonly boolean[];
  readonly statements: number;
  /** Of those, the sums, products, quotients and roots of pairs. */
  readonly paired: number;
}

const lowerings = new Map<string, Lowered>();

function lower({ kernel, precision }: Step, holdsPairs: readonly boolean[]): Lowered {
  const lowered = inPairs(kernel, holdsPairs, precision);
  const slots = new Set<number>();
  let [statements, paired] = [0, 0];
  eachStatement(lowered.body, (statement) => {
    statements++;
    if (statement.kind === 'store') slots.add(statement.slot);
    if (statement.kind !== 'define') return;
    slots.add(statement.node.slot);
    if (isPairArithmetic(statement.node)) paired++;
  });
  const usesLow = holdsPairs.map((_, slot) => slots.has(slot + holdsPairs.length));
  return { kernel: lowered, usesLow, statements, paired };
}

/** In one thread, at most. */
export interface Cost {
  readonly operations: number;
  readonly loops: number;
}

const costs = new Map<string, Cost>();

export class CycleProgram {
  readonly name: string;
  readonly steps: readonly Step[];
  /** By step and slot. */
  readonly values: readonly (readonly Value[])[];
  /** The blocks whose low halves are needed. */
  readonly withLow: ReadonlySet<Value>;
  readonly #cycle: Cycle;
  readonly #written: ReadonlySet<Value>;
  readonly #lowered: readonly Lowered[];

  constructor(cycle: Cycle) {
    const steps = [...cycle.before, ...cycle.pass, ...cycle.after];
    const values = steps.map(valuesOf);
    const written: ReadonlySet<Value> = writtenBy(steps);
    const pairs = values.map((list) =>
      list.map((value) => isBlock(value) && (!written.has(value) || cycle.paired.includes(value))),
    );
    const names = steps.map(
      ({ kernel, precision }, s) => `${kernel.name} ${precision} ${pairs[s].map(Number).join('')}`,
    );
    const lowered = steps.map((step, s) => remembered(lowerings, names[s], () => lower(step, pairs[s])));
    [this.#cycle, this.steps, this.values, this.#written, this.#lowered] = [cycle, steps, values, written, lowered];
    this.withLow = new Set([
      cycle.result,
      ...values.flatMap((list, s) => list.filter((_, slot) => lowered[s].usesLow[slot])),
    ]);
    this.name = names
      .map((name, s) => `${name} ${values[s].map((value) => Number(this.isOwn(value))).join('')}`)
      .join('; ');
  }

  /** Whether each thread has it among its own numbers. */
  isOwn(value: Value): boolean {
    if (!isBlock(value)) return false;
    return (
      this.#written.has(value) || this.#cycle.blank.includes(value) || value.lanes > 1 || value.size <= SMALL_BLOCK
    );
  }

  /** In operations on floats. A driver's time to compile it grows faster. */
  get length(): number {
    return [...new Set(this.#lowered)].reduce(
      (sum, { statements, paired }) => sum + statements + PAIR_COST * paired,
      0,
    );
  }

  costOf(some: readonly Step[]): Cost {
    const hash = createHash('sha1');
    for (const step of some) {
      hash.update(`${step.kernel.name} ${step.precision} ${step.items}`);
      for (const value of valuesOf(step))
        if (!isBlock(value)) hash.update(typeof value === 'number' ? ` ${value}` : value);
    }
    return remembered(costs, hash.digest('hex'), () => {
      const cost = { operations: 1, loops: 1 };
      for (const step of some) {
        const { statements, paired } = this.#lowered[this.steps.indexOf(step)];
        const { operations, passes } = survey(step.kernel, step.items, valuesOf(step));
        cost.operations +=
          step.items * operations * (step.precision === 'single' ? 1 : 1 + (PAIR_COST * paired) / statements / 2);
        cost.loops += step.items * (passes + 1);
      }
      return cost;
    });
  }

  source(pairing: Pairing): string {
    const stages = this.#lowered.map(({ kernel }, s): PrintedStage => {
      const isOwn = this.values[s].map((value) => this.isOwn(value));
      return { kernel, isOwn: [...isOwn, ...isOwn] };
    });
    const [first, last] = [this.#cycle.before.length, stages.length - this.#cycle.after.length];
    return printCycle(
      { before: stages.slice(0, first), pass: stages.slice(first, last), after: stages.slice(last) },
      pairing,
    );
  }
}
