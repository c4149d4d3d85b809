// Turns a list of stages into one request: the numbers that differ between cases go to the device, and the answers come back.
import { createHash } from 'node:crypto';
import { GROUP, type Kernel, type Statement, statementCount, withBodies } from '../../../kernels/language/graph.ts';
import { prune } from '../../../kernels/language/prune.ts';
import { inPairs } from '../../../kernels/targets/pairs.ts';
import { SMALLEST } from '../../../kernels/targets/shader.ts';
import { WORKGROUP } from '../../../kernels/targets/wgsl.ts';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';
import { COPIES, type Home, printStage, RECORD_WORDS, STAGE_HEADER } from '../../../kernels/targets/wgsl-stage.ts';
import { zeros } from '../../base/grid.ts';
import { type Block, type Estimated, laneStart, type Stage } from '../backend.ts';
import { isBlock, type Value, valuesOf, writtenBy } from '../stages.ts';
import { LONGEST_PROGRAM, MOST_RESULT_WORDS } from './cycle.ts';
import { type Cost, PAIR_COST, remembered } from './cycle-program.ts';
import { type Plan, type Shader, Shaders } from './device.ts';
import { MOST_PASSES, sliceFor, THREAD_OPERATIONS } from './launcher.ts';
import { SAME, sourcesIn } from './rows.ts';
import { survey } from './survey.ts';

/** What every adapter allows in each dimension of a dispatch. */
const MOST_GROUPS = 65_535;
/** A case that is given a larger number is left to the CPU. */
const LARGEST_GIVEN = 1e30;

/** `bySize` unrolls for a CPU's sake. In pairs that would only keep a driver compiling, so each keeps its general body alone. */
function rolledUp(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) =>
    statement.kind === 'switch' ? rolledUp(statement.bodies.at(-1) ?? []) : withBodies(statement, rolledUp),
  );
}

const rolled = new WeakMap<Kernel, { kernel: Kernel; length: number }>();

function shortened(traced: Kernel): { kernel: Kernel; length: number } {
  const known = rolled.get(traced);
  if (known) return known;
  const kernel = { ...traced, body: prune(rolledUp(traced.body)) };
  const short = { kernel, length: PAIR_COST * statementCount(kernel.body) };
  rolled.set(traced, short);
  return short;
}

const costs = new Map<string, Cost & { readonly rows: number }>();

/** In one thread, and how many `rows` of threads share the items. Items that take turns with some scratch space stay in one. */
function costOf(stage: Stage): Cost & { readonly rows: number } {
  const [{ kernel, items }, values] = [stage, valuesOf(stage)];
  const hash = createHash('sha1').update(`${kernel.name} ${items}`);
  for (const value of values) if (!isBlock(value)) hash.update(typeof value === 'number' ? ` ${value}` : value);
  return remembered(costs, hash.digest('hex'), () => {
    const { operations, passes, contested } = survey(shortened(kernel).kernel, items, values);
    const rows = contested.size > 0 ? 1 : Math.max(1, Math.min(items, MOST_GROUPS));
    const turns = Math.ceil(items / rows);
    return { operations: turns * PAIR_COST * operations, loops: turns * (passes + 1), rows };
  });
}

/** Writes both halves, and tells whether the number is within range. One that is too small stays other than zero. */
function writeGiven(data: Float32Array, at: number, value: number): boolean {
  const size = Math.abs(value);
  data[at] = size < SMALLEST ? Math.sign(value) * SMALLEST : value;
  if (size >= SMALLEST) data[at + 1] = value - data[at];
  return size <= LARGEST_GIVEN;
}

/** The blocks that the stages only read. Each has a list of places for its high halves, and then one for its low halves. */
class Given {
  readonly #lanes: number;
  readonly #blocks: { block: Block; list: number; sources: Int32Array; swept: number[] }[] = [];
  /** Of the numbers that all cases share, and of each case's own. */
  shared = 0;
  width = 0;

  constructor(lanes: number) {
    this.#lanes = lanes;
  }

  add(block: Block, list: number): void {
    const sources = block.lanes > 1 ? sourcesIn(block, this.#lanes) : new Int32Array(block.size).fill(SAME);
    const swept: number[] = [];
    for (let i = 0; i < block.size; i++) {
      if (sources[i] === SAME) this.shared += 2;
      else if (sources[i] === i) swept.push(i * GROUP);
    }
    this.width += 2 * swept.length;
    this.#blocks.push({ block, list, sources, swept });
  }

  /** Gives the cases that have a number out of range. */
  write(data: Float32Array, start: number): Uint8Array {
    const isOut = new Uint8Array(this.#lanes);
    let [shared, own] = [start, start + this.shared];
    for (const { block, list, sources, swept } of this.#blocks) {
      const { data: numbers, size } = block;
      for (let lane = 0; swept.length > 0 && lane < isOut.length; lane++) {
        const [from, to] = [laneStart(block, lane), own + lane * this.width];
        for (let i = 0; i < swept.length; i++)
          if (!writeGiven(data, to + 2 * i, numbers[from + swept[i]])) isOut[lane] = 1;
      }
      for (let i = 0; i < size; i++) {
        if (sources[i] === SAME) {
          if (!writeGiven(data, shared, numbers[i * GROUP])) isOut.fill(1);
          data[list + i] = shared;
          shared += 2;
        } else if (sources[i] === i) {
          data[list + i] = -own;
          own += 2;
        } else data[list + i] = data[list + sources[i]];
        data[list + size + i] = data[list + i] + Math.sign(data[list + i]);
      }
    }
    return isOut;
  }
}

function estimatedFrom(floats: Float32Array, points: number, isOut: Uint8Array): Estimated {
  const lanes = isOut.length;
  const [values, errors] = [zeros(points, lanes), zeros(points, lanes)];
  const toLow = COPIES * points * lanes;
  for (let point = 0, i = 0; point < points; point++) {
    for (let lane = 0; lane < lanes; lane++, i++) {
      const value = floats[COPIES * i] + floats[toLow + COPIES * i];
      let error = isOut[lane] ? Number.NaN : 0;
      for (let at = COPIES * i + 1; at < COPIES * (i + 1); at++) {
        const change = floats[at] + floats[toLow + at] - value;
        if (Number.isNaN(change) || Math.abs(change) > Math.abs(error)) error = change;
      }
      values.data[i] = value;
      errors.data[i] = error;
    }
  }
  return { values, errors };
}

/** One for each worker. */
export class StagePlanner {
  readonly #pairing: Pairing;
  readonly #mostWords: number;
  readonly #shaders = new Shaders();

  constructor(pairing: Pairing, mostWords: number) {
    this.#pairing = pairing;
    this.#mostWords = mostWords;
  }

  /** Nothing if the model does not fit a thread. */
  plan(stages: readonly Stage[], lanes: number, answers: Block): Plan<Estimated> | undefined {
    const values = stages.map(valuesOf);
    const written: ReadonlySet<Value> = writtenBy(stages);
    const isTooLong = ({ kernel }: Stage): boolean =>
      shortened(kernel).length > LONGEST_PROGRAM || 2 * kernel.arguments.length >= RECORD_WORDS;
    if (stages.some(isTooLong)) return undefined;

    const homeOf = (value: Value): Home => (value === answers ? 'fetched' : written.has(value) ? 'own' : 'given');
    const places = new Map<Value, number>([[answers, 0]]);
    const given = new Given(lanes);
    let [words, end] = [0, (1 + stages.length) * RECORD_WORDS];
    for (const value of values.flat()) {
      if (typeof value === 'number' || places.has(value)) continue;
      const size = isBlock(value) ? 2 * value.size : value.length;
      places.set(value, written.has(value) ? words : end);
      if (written.has(value)) words += size;
      else {
        if (isBlock(value)) given.add(value, end);
        end += size;
      }
    }
    const threads = COPIES * lanes;
    const [dataWords, fetchedWords] = [end + given.shared + lanes * given.width, 2 * answers.size * threads];
    const groups = Math.min(
      Math.floor((MOST_RESULT_WORDS - fetchedWords) / (words * WORKGROUP)),
      Math.ceil(threads / WORKGROUP),
    );
    if (groups < 1 || Math.max(dataWords, fetchedWords) > this.#mostWords) return undefined;
    const each = stages.map(costOf);
    if (each.some(({ operations, loops }) => operations > THREAD_OPERATIONS || loops > MOST_PASSES)) return undefined;

    const data = new Float32Array(dataWords);
    data.set([threads, words, fetchedWords, given.width], STAGE_HEADER.threads);
    for (const [value, start] of places) if (value instanceof Int32Array) data.set(value, start);
    const isOut = given.write(data, end);
    const steps = stages.map(({ kernel, items }, s) => {
      const highs = values[s].map((value) => places.get(value) ?? (value as number));
      const lows = values[s].map((value, slot) => highs[slot] + (isBlock(value) ? value.size : 0));
      data.set([items, ...highs, ...lows], (1 + s) * RECORD_WORDS);
      return { ...this.#shader(kernel, values[s].map(homeOf)), rows: each[s].rows };
    });
    return {
      request: {
        ...{ program: 'stages', steps, data, dataWords, threads, fetchedWords },
        slice: Math.max(WORKGROUP, sliceFor(each.reduce((sum, { operations, rows }) => sum + rows * operations, 0))),
        resultWords: fetchedWords + words * groups * WORKGROUP,
        resident: { mostThreads: groups * WORKGROUP, words, turns: 1, busyTurns: 1 },
      },
      collect: ({ buffer, byteOffset }) =>
        estimatedFrom(new Float32Array(buffer, byteOffset, fetchedWords), answers.size, isOut),
    };
  }

  #shader(kernel: Kernel, homes: readonly Home[]): Shader {
    return this.#shaders.of(`${kernel.name} ${this.#pairing} ${homes}`, () => {
      const holdsPairs = kernel.arguments.map(({ kind }) => kind === 'input' || kind === 'output');
      const paired = inPairs(shortened(kernel).kernel, holdsPairs, 'throughout');
      return printStage(paired, [...homes, ...homes], this.#pairing);
    });
  }
}
