// The shaders of a cycle: its kernels in double-single arithmetic where they need it, and what a pass of them costs.
import { createHash } from 'node:crypto';
import { eachStatement, type Kernel } from '../../../kernels/language/graph.ts';
import { inPairs, isPairArithmetic } from '../../../kernels/targets/pairs.ts';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';
import { PHASES, type Phase, printPhase } from '../../../kernels/targets/wgsl-cycle.ts';
import type { Cycle, Step } from '../backend.ts';
import { isBlock, type Value, valuesOf, writtenBy } from '../stages.ts';
import { survey } from './survey.ts';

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
  readonly steps: readonly Step[];
  /** By step and slot. */
  readonly values: readonly (readonly Value[])[];
  /** The blocks whose low halves are needed. */
  readonly withLow: ReadonlySet<Value>;
  readonly #cycle: Cycle;
  readonly #names: readonly string[];
  readonly #lowered: readonly Lowered[];

  constructor(cycle: Cycle) {
    const steps = PHASES.flatMap((phase) => cycle[phase]);
    const values = steps.map(valuesOf);
    const written: ReadonlySet<Value> = writtenBy(steps);
    const pairs = values.map((list) =>
      list.map((value) => isBlock(value) && (!written.has(value) || cycle.paired.includes(value))),
    );
    const names = steps.map(
      ({ kernel, precision }, s) => `${kernel.name} ${precision} ${pairs[s].map(Number).join('')}`,
    );
    const lowered = steps.map((step, s) => remembered(lowerings, names[s], () => lower(step, pairs[s])));
    [this.#cycle, this.steps, this.values, this.#names, this.#lowered] = [cycle, steps, values, names, lowered];
    this.withLow = new Set([
      cycle.result,
      ...values.flatMap((list, s) => list.filter((_, slot) => lowered[s].usesLow[slot])),
    ]);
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

  /** A phase's shader: its name, the first of its steps, and what prints it. */
  shader(phase: Phase, pairing: Pairing): { name: string; first: number; print(): string } {
    const steps = this.#cycle[phase].map((step) => this.steps.indexOf(step));
    return {
      name: [phase, ...steps.map((s) => this.#names[s])].join('; '),
      first: steps[0] ?? 0,
      print: () =>
        printPhase(
          phase,
          steps.map((s) => this.#lowered[s].kernel),
          pairing,
        ),
    };
  }
}
