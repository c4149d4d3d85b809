// Turns calls of one kernel into requests, and remembers which of its inputs the device already has.
import { GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import { gpujsObstacle, printGpujs } from '../../../kernels/targets/gpujs.ts';
import { HEADER, RECORD, recordOf } from '../../../kernels/targets/shader.ts';
import { printWgsl } from '../../../kernels/targets/wgsl.ts';
import { type Arguments, argumentOf, type Block, laneStart, padded } from '../backend.ts';
import type { GpuLink, Plan } from './device.ts';
import { type Call, returnedResults, storedResults } from './results.ts';
import { type Survey, survey } from './survey.ts';

/** Operations in one dispatch: a tenth of a second on a weak GPU, far within a display driver's watchdog. */
const DISPATCH_OPERATIONS = 2e9;
/** One thread cannot be split, and runs at perhaps 1e8 operations a second. */
export const THREAD_OPERATIONS = 2e7;
/** Mesa's software drivers silently leave a thread's loops after 65,535 passes. */
export const MOST_PASSES = 60_000;

export const sliceFor = (operations: number): number => Math.floor(DISPATCH_OPERATIONS / Math.max(1, operations));

/** Why the device cannot make a call. */
export interface Refusal {
  readonly obstacle: string;
}

const TOO_LARGE: Refusal = { obstacle: 'needs a longer array than the device has' };

type Value = NonNullable<Arguments[string]>;

/** What holds for as long as the steady arguments are the same objects. */
interface Binding {
  readonly identity: readonly unknown[];
  readonly survey: Survey;
  /** Slot and position of every store, for a device that returns its results instead. */
  readonly stores: readonly number[];
  sent: boolean;
}

export const numbersOf = (value: Value): ArrayLike<number> =>
  typeof value === 'number' ? [] : value instanceof Int32Array ? value : value.data;

function runningLanes(lanes: number, wanted: Block | undefined): number[] {
  const running: number[] = [];
  for (let lane = 0; lane < padded(lanes); lane++) {
    if (!wanted || wanted.data[laneStart(wanted, lane)] > 0) running.push(lane);
  }
  return running;
}

export class Launcher {
  readonly #kernel: Kernel;
  readonly #device: Pick<GpuLink, 'name' | 'mostWords'>;
  readonly #obstacle: string | undefined;
  #binding: Binding | undefined;
  #printed = false;
  /** Set once the kernel has read an output that it had not written. */
  #seeded = false;

  constructor(kernel: Kernel, device: Pick<GpuLink, 'name' | 'mostWords'>) {
    this.#kernel = kernel;
    this.#device = device;
    this.#obstacle = device.name === 'gpujs' ? gpujsObstacle(kernel) : undefined;
  }

  /** Nothing if no lane is wanted. If `collect` gives false it has changed nothing, and the call must be planned again. */
  plan(
    lanes: number,
    items: number,
    args: Arguments,
    changing?: readonly string[],
  ): Plan<boolean> | Refusal | undefined {
    const kernel = this.#kernel;
    if (this.#obstacle) return { obstacle: this.#obstacle };
    const values = kernel.arguments.map(({ name }) => argumentOf(kernel, args, name));
    const running = runningLanes(lanes, values[kernel.arguments.findIndex(({ name }) => name === 'wanted')] as Block);
    if (running.length * items === 0) return undefined;

    const fresh = kernel.arguments.map(({ name, kind }) => kind === 'input' && (changing?.includes(name) ?? true));
    const binding = this.#bind(lanes, items, values, fresh, changing === undefined);
    const { operations, passes, contested } = binding.survey;
    if (operations > THREAD_OPERATIONS || passes > MOST_PASSES)
      return { obstacle: 'has too many steps for one thread' };
    if (this.#seeded && contested.size > 0) return { obstacle: 'adds up results across its items' };

    const call: Call = { kernel, lanes, items, values, running, survey: binding.survey };
    const results = this.#device.name === 'gpujs' ? returnedResults(call, binding.stores) : storedResults(call);
    const { starts, freshWords, dataWords } = this.#placeInputs(lanes, values, fresh);
    if (Math.max(dataWords, results.resultWords) > this.#device.mostWords) return TOO_LARGE;

    const data = new Float32Array(binding.sent ? freshWords : dataWords);
    data[HEADER.running] = running.length;
    data.set(running, recordOf(values.length));
    for (const [slot, value] of values.entries()) {
      const record = data.subarray(recordOf(slot));
      const output = results.places.get(slot);
      if (typeof value === 'number') record[RECORD.start] = value;
      else if (output) record.set([output.start, output.stride, Number(output.perThread)]);
      else if (kernel.arguments[slot].kind !== 'output') {
        record[RECORD.start] = starts[slot];
        record[RECORD.stride] = value instanceof Int32Array || value.lanes === 1 ? 0 : value.size * GROUP;
        if (fresh[slot] || !binding.sent) data.set(numbersOf(value), starts[slot]);
      }
    }

    const source = this.#printed ? undefined : (this.#device.name === 'gpujs' ? printGpujs : printWgsl)(kernel);
    const seed = this.#seeded ? results.seed?.() : undefined;
    this.#printed = binding.sent = true;
    return {
      request: {
        ...{ program: kernel.name, source, data, dataWords, seed },
        threads: running.length * items,
        slice: sliceFor(operations * results.repeats),
        resultWords: results.resultWords,
        fetchedWords: results.fetchedWords,
      },
      collect: (words) => {
        const complete = results.collect(words, seed);
        this.#seeded ||= !complete;
        return complete;
      },
    };
  }

  #bind(lanes: number, items: number, values: readonly Value[], fresh: readonly boolean[], anew: boolean): Binding {
    const identity = [
      lanes,
      items,
      ...values.flatMap((value, slot): unknown[] =>
        fresh[slot] || this.#kernel.arguments[slot].kind === 'output'
          ? [fresh[slot], numbersOf(value).length]
          : [0, value],
      ),
    ];
    if (!anew && this.#binding?.identity.every((part, i) => part === identity[i])) return this.#binding;
    const stores: number[] = [];
    const onStore =
      this.#device.name === 'gpujs' ? (slot: number, at: number) => void stores.push(slot, at) : undefined;
    this.#binding = { identity, survey: survey(this.#kernel, items, values, onStore), stores, sent: false };
    return this.#binding;
  }

  /** The changing inputs come first, so that they are all that a later request sends. */
  #placeInputs(lanes: number, values: readonly Value[], fresh: readonly boolean[]) {
    const starts: number[] = [];
    let end = recordOf(values.length) + padded(lanes);
    const [freshWords, dataWords] = [true, false].map((changes) => {
      for (const [slot, value] of values.entries()) {
        if (fresh[slot] !== changes || this.#kernel.arguments[slot].kind === 'output') continue;
        starts[slot] = end;
        end += numbersOf(value).length;
      }
      return end;
    });
    return { starts, freshWords, dataWords };
  }
}
