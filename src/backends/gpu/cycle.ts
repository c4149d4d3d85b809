// Turns a cycle of kernels into one request: each case's few numbers go to a thread of its own, and its result comes back.
import { WORKGROUP } from '../../../kernels/targets/wgsl.ts';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';
import { CYCLE_HEADER, PHASES } from '../../../kernels/targets/wgsl-cycle.ts';
import type { Grid } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Cycle } from '../backend.ts';
import { isBlock, type Value } from '../stages.ts';
import { CycleProgram } from './cycle-program.ts';
import { type Plan, Shaders } from './device.ts';
import { MOST_PASSES, sliceFor, THREAD_OPERATIONS } from './launcher.ts';
import { gridOf, Rows } from './rows.ts';

/** A thread gives up after `most` passes. A batch's longest path seldom has fewer than `usual`. */
const PASSES = { usual: 10, most: 120 };
/** A thread's passes are spread over several dispatches of at most so many operations, a tenth of a second. */
const TURN_OPERATIONS = 1e7;
/** A longer program takes a driver minutes to compile. */
export const LONGEST_PROGRAM = 120_000;
/** What every adapter allows in one array, and the fewest threads that must have room there. */
export const MOST_RESULT_WORDS = 2 ** 25;
const LEAST_THREADS = 1024;

/**
 * Where each argument is. Tables are in the data. Blocks are among a thread's own numbers even if all cases share them, so that one
 * shader serves whatever is swept. A block's low halves follow it.
 */
function layOut(program: CycleProgram, { lanes, blank }: Cycle) {
  const rows = new Rows(lanes);
  const places = new Map<Value, number>();
  let words = 0;
  let end = program.values.reduce<number>((sum, { length }) => sum + 1 + 2 * length, CYCLE_HEADER.size);
  for (const value of new Set(program.values.flat())) {
    if (typeof value === 'number') continue;
    const halves = program.withLow.has(value) ? 2 : 1;
    const size = isBlock(value) ? halves * value.size : value.length;
    if (isBlock(value)) {
      places.set(value, words);
      if (!blank.includes(value)) rows.add(value, words, halves);
      words += size;
    } else {
      places.set(value, end);
      end += size;
    }
  }
  return { rows, places, words, end };
}

/** One for each worker. */
export class CyclePlanner {
  readonly #pairing: Pairing;
  readonly #mostWords: number;
  readonly #shaders = new Shaders();

  constructor(pairing: Pairing, mostWords: number) {
    this.#pairing = pairing;
    this.#mostWords = mostWords;
  }

  /** Nothing if the model does not fit a thread. */
  plan(cycle: Cycle): Plan<Grid> | undefined {
    const { lanes, stations, rounding, before, pass, after, busy, result, halves } = cycle;
    const program = new CycleProgram(cycle);
    if (program.length > LONGEST_PROGRAM) return undefined;
    const { rows, places, words, end: listed } = layOut(program, cycle);
    const placeOf = (value: Value): number => places.get(value) ?? (value as number);
    const list = [...halves].flatMap((count, i) =>
      indices(count).map((half) => placeOf(result) + half * result.size + i),
    );
    const [fetchedWords, firstRow] = [list.length * lanes, listed + list.length];
    const mostThreads = WORKGROUP * Math.floor((MOST_RESULT_WORDS - fetchedWords) / (words * WORKGROUP));
    if (mostThreads < LEAST_THREADS || firstRow + rows.words > this.#mostWords) return undefined;

    const [once, each] = [program.costOf([...stations, ...stations, ...before, ...after]), program.costOf(pass)];
    const room = (MOST_PASSES - once.loops - rows.count - 2 * list.length) / each.loops;
    if (room < 1 || once.operations + each.operations > THREAD_OPERATIONS) return undefined;
    const passes = Math.floor(Math.min(PASSES.most, room, Math.max(1, TURN_OPERATIONS / each.operations)));
    const turns = Math.ceil(PASSES.most / passes);

    const data = new Float32Array(firstRow + rows.words);
    const records = program.values.map((values, s) => [
      program.steps[s].items,
      ...values.map(placeOf),
      ...values.map((value) => placeOf(value) + (isBlock(value) ? value.size : 0)),
    ]);
    const head = [turns, lanes, passes, words, firstRow, rows.count, listed, list.length, 0, ...busy.map(placeOf)];
    data.set([...head, placeOf(result) + rounding], CYCLE_HEADER.turns);
    data.set(records.flat(), CYCLE_HEADER.size);
    data.set(list, listed);
    rows.write(data, firstRow);
    for (const [value, start] of places) if (value instanceof Int32Array) data.set(value, start);

    const steps = PHASES.map((phase, p) => {
      const { name, first, print } = program.shader(phase, this.#pairing);
      data[CYCLE_HEADER.records + p] = CYCLE_HEADER.size + records.slice(0, first).flat().length;
      return { ...this.#shaders.of(name, print), rows: 1 };
    });
    return {
      request: {
        ...{ program: 'cycle', steps, data, dataWords: data.length, threads: lanes, fetchedWords },
        slice: sliceFor(once.operations + passes * each.operations),
        resultWords: fetchedWords + words * Math.min(mostThreads, WORKGROUP * Math.ceil(lanes / WORKGROUP)),
        resident: { mostThreads, words, turns, busyTurns: Math.ceil(PASSES.usual / passes) },
      },
      collect: ({ buffer, byteOffset }) => gridOf(new Float32Array(buffer, byteOffset, fetchedWords), halves, lanes),
    };
  }
}
