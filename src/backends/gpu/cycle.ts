// Turns a cycle of kernels into one request: each case's few numbers go to a thread of its own, and its result comes back.
import { createHash } from 'node:crypto';
import { eachStatement, GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import { inPairs } from '../../../kernels/targets/pairs.ts';
import { WORKGROUP } from '../../../kernels/targets/wgsl.ts';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';
import { CYCLE_HEADER, type PrintedStage, printCycle } from '../../../kernels/targets/wgsl-cycle.ts';
import type { Grid } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { argumentOf, type Block, type Cycle, type Step } from '../backend.ts';
import type { Plan } from './device.ts';
import { MOST_PASSES, sliceFor, THREAD_OPERATIONS } from './launcher.ts';
import { gridOf, Rows, writePair } from './rows.ts';
import { survey } from './survey.ts';

/** A model fits a thread if it can make the first of these many passes there. The second is enough for a long path. */
const PASSES = { least: 8, most: 200 };
/** What every adapter allows in one array. */
const MOST_RESULT_WORDS = 2 ** 25;
/** A thread copies a block of up to this size even if all share it, so that one program serves whatever is swept. */
const SMALL_BLOCK = 256;
/** The operations on floats that one on pairs takes. */
const PAIR_COST = 15;

type Value = Block | Int32Array | number;

const isBlock = (value: Value): value is Block => typeof value === 'object' && !(value instanceof Int32Array);
const valuesOf = ({ kernel, args }: Step): Value[] =>
  kernel.arguments.map(({ name }) => argumentOf(kernel, args, name));

/** A kernel in pairs, and by slot whether it reads or writes the low halves. */
interface Lowered {
  readonly kernel: Kernel;
  readonly usesLow: readonly boolean[];
}

function lower({ kernel, precision }: Step, holdsPairs: readonly boolean[]): Lowered {
  const lowered = inPairs(kernel, holdsPairs, precision);
  const slots = new Set<number>();
  eachStatement(lowered.body, (statement) => {
    if (statement.kind === 'store') slots.add(statement.slot);
    else if (statement.kind === 'define') slots.add(statement.node.slot);
  });
  return { kernel: lowered, usesLow: holdsPairs.map((_, slot) => slots.has(slot + holdsPairs.length)) };
}

function remembered<T>(known: Map<string, T>, key: string, make: () => T): T {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as T;
}

/** One for each worker. It remembers the programs that the device has been sent. */
export class CyclePlanner {
  readonly #pairing: Pairing;
  readonly #mostWords: number;
  readonly #lowered = new Map<string, Lowered>();
  readonly #costs = new Map<string, { operations: number; loops: number }>();
  readonly #printed = new Set<string>();

  constructor(pairing: Pairing, mostWords: number) {
    this.#pairing = pairing;
    this.#mostWords = mostWords;
  }

  /** Of some steps in one thread, at most. */
  #costOf(steps: readonly Step[]): { operations: number; loops: number } {
    const hash = createHash('sha1');
    for (const step of steps) {
      hash.update(`${step.kernel.name} ${step.precision} ${step.items}`);
      for (const value of valuesOf(step))
        if (!isBlock(value)) hash.update(typeof value === 'number' ? ` ${value}` : value);
    }
    return remembered(this.#costs, hash.digest('hex'), () => {
      const cost = { operations: 1, loops: 1 };
      for (const step of steps) {
        const { operations, passes } = survey(step.kernel, step.items, valuesOf(step));
        // The values are about a fifth of an element's work.
        cost.operations += step.items * operations * (step.precision === 'again' ? PAIR_COST / 5 : 1);
        cost.loops += step.items * (passes + 1);
      }
      return cost;
    });
  }

  /** Nothing if the model does not fit a thread. */
  plan({ lanes, before, pass, after, busy, blank, paired, result, halves }: Cycle): Plan<Grid> | undefined {
    const steps = [...before, ...pass, ...after];
    const values = steps.map(valuesOf);
    const written = new Set(
      steps.flatMap(({ kernel }, s) => values[s].filter((_, slot) => kernel.arguments[slot].kind === 'output')),
    );
    const holdsPairs = (value: Value): boolean => isBlock(value) && (!written.has(value) || paired.includes(value));
    const isOwn = (value: Value): boolean =>
      isBlock(value) && (written.has(value) || value.lanes > 1 || value.size <= SMALL_BLOCK);

    const [once, each] = [this.#costOf([...before, ...after]), this.#costOf(pass)];
    const ownWords = [...new Set(values.flat())].reduce<number>(
      (sum, value) => sum + (isOwn(value) ? 2 * (value as Block).size : 0),
      0,
    );
    const passes = Math.floor(
      Math.min(
        PASSES.most,
        (THREAD_OPERATIONS - PAIR_COST * once.operations) / each.operations,
        (MOST_PASSES - once.loops - 3 * ownWords) / each.loops,
      ),
    );
    if (passes < PASSES.least) return undefined;

    const names = steps.map(
      (step, s) => `${step.kernel.name} ${step.precision} ${values[s].map(holdsPairs).map(Number).join('')}`,
    );
    const lowered = steps.map((step, s) =>
      remembered(this.#lowered, names[s], () => lower(step, values[s].map(holdsPairs))),
    );
    const withLow = new Set<Value>([
      result,
      ...values.flatMap((list, s) => list.filter((_, slot) => lowered[s].usesLow[slot])),
    ]);

    // A block's low halves follow it, among a thread's own numbers or in the data.
    const rows = new Rows(lanes);
    const places = new Map<Value, number>();
    let words = 0;
    let end = steps.reduce<number>((sum, { kernel }) => sum + 1 + 2 * kernel.arguments.length, CYCLE_HEADER.size);
    for (const value of new Set(values.flat())) {
      if (typeof value === 'number') continue;
      const count = withLow.has(value) ? 2 : 1;
      places.set(value, isOwn(value) ? words : end);
      if (!isBlock(value)) end += value.length;
      else if (!isOwn(value)) end += count * value.size;
      else {
        if (!blank.includes(value)) rows.add(value, words, count);
        words += count * value.size;
      }
    }
    const resultPlace = places.get(result) as number;
    const list = [...halves].flatMap((count, i) => indices(count).map((half) => resultPlace + half * result.size + i));
    const [fetched, listed] = [list.length, end];
    end += fetched;
    const mostThreads = WORKGROUP * Math.floor((MOST_RESULT_WORDS - fetched * lanes) / (words * WORKGROUP));
    if (end + rows.words > this.#mostWords || mostThreads < WORKGROUP) return undefined;

    const data = new Float32Array(end + rows.words);
    const placeOf = (value: Value): number => places.get(value) ?? (value as number);
    const records = steps.flatMap(({ items }, s) => [
      items,
      ...values[s].map(placeOf),
      ...values[s].map((value) => placeOf(value) + (isBlock(value) ? value.size : 0)),
    ]);
    const head = [lanes, passes, words, end, rows.count, listed, fetched, 0, ...busy.map(placeOf)];
    data.set([...head, ...records], CYCLE_HEADER.threads);
    data.set(list, listed);
    rows.write(data, end);
    for (const [value, start] of places) {
      if (value instanceof Int32Array) data.set(value, start);
      else if (isBlock(value) && !isOwn(value))
        for (let i = 0; i < value.size; i++)
          writePair(data, start + i, withLow.has(value) ? value.size : 0, value.data[i * GROUP]);
    }

    const stages = lowered.map(
      ({ kernel }, s): PrintedStage => ({ kernel, isOwn: [...values[s], ...values[s]].map(isOwn) }),
    );
    const program = names.map((name, s) => `${name} ${stages[s].isOwn.map(Number).join('')}`).join('; ');
    const [first, last] = [before.length, before.length + pass.length];
    const phases = { before: stages.slice(0, first), pass: stages.slice(first, last), after: stages.slice(last) };
    const source = this.#printed.has(program) ? undefined : printCycle(phases, this.#pairing);
    this.#printed.add(program);
    return {
      request: {
        ...{ program, source, data, dataWords: data.length, threads: lanes, mostThreads },
        slice: sliceFor(PAIR_COST * once.operations + passes * each.operations),
        resultWords: fetched * lanes + words * Math.min(mostThreads, WORKGROUP * Math.ceil(lanes / WORKGROUP)),
        fetchedWords: fetched * lanes,
      },
      collect: ({ buffer, byteOffset }) => gridOf(new Float32Array(buffer, byteOffset, fetched * lanes), halves, lanes),
    };
  }
}
