// Where a kernel's outputs stand on the device, and their way back into the blocks.
import { GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import { RETURNED } from '../../../kernels/targets/gpujs.ts';
import { MISSED, UNWRITTEN } from '../../../kernels/targets/wgsl.ts';
import { type Arguments, type Block, laneStart, padded } from '../backend.ts';
import type { Survey } from './survey.ts';

export interface Call {
  readonly kernel: Kernel;
  readonly lanes: number;
  readonly items: number;
  /** By slot. */
  readonly values: readonly Arguments[string][];
  /** The lanes that run. */
  readonly running: readonly number[];
  readonly survey: Survey;
}

interface Place {
  readonly start: number;
  readonly stride: number;
  /** Items that share a place take turns on the CPU. Here they run at once, so each needs its own. */
  readonly perThread: boolean;
}

export interface Results {
  readonly places: ReadonlyMap<number, Place>;
  readonly resultWords: number;
  readonly fetchedWords: number;
  /** How many times the device does each thread's work. */
  readonly repeats: number;
  /** The outputs as they are now. */
  seed?(): Uint32Array<ArrayBuffer>;
  /** False if the kernel needed a seed and had none. */
  collect(words: Uint32Array, seed: Uint32Array | undefined): boolean;
}

const floatsOf = ({ buffer, byteOffset, length }: Uint32Array) => new Float32Array(buffer, byteOffset, length);

/** For WGSL, which stores where the kernel says. */
export function storedResults({ kernel, lanes, items, values, running, survey }: Call): Results {
  const outputs = kernel.arguments.flatMap(({ kind }, slot) => {
    if (kind !== 'output') return [];
    const block = values[slot] as Block;
    const perThread = survey.contested.has(slot);
    const columns = running.length * (perThread ? items : 1);
    return { slot, block, perThread, columns, scratch: block.lanes === 1 && lanes > 1, start: 0 };
  });
  let end = MISSED + 1;
  const [fetchedWords, resultWords] = [false, true].map((scratch) => {
    for (const output of outputs.filter((output) => output.scratch === scratch)) {
      output.start = end;
      end += padded(output.columns) * output.block.size;
    }
    return end;
  });

  /** Visits each running lane's first number: where it is in the block, and where on the device. */
  function eachColumn(chosen: typeof outputs, visit: (block: Block, home: number, away: number) => void): void {
    for (const { block, columns, start } of chosen) {
      for (let column = 0; column < columns; column++) {
        const inGroup = column % GROUP;
        visit(
          block,
          laneStart(block, running[column % running.length]),
          start + (column - inGroup) * block.size + inGroup,
        );
      }
    }
  }

  return {
    places: new Map(
      outputs.map(({ slot, start, block, perThread }) => [slot, { start, stride: block.size * GROUP, perThread }]),
    ),
    resultWords,
    fetchedWords,
    repeats: 1,
    seed() {
      const words = new Uint32Array(resultWords);
      const floats = floatsOf(words);
      eachColumn(outputs, ({ data, size }, home, away) => {
        for (let i = 0; i < size * GROUP; i += GROUP) {
          floats[away + i] = data[home + i];
          words[away + i] ^= UNWRITTEN;
        }
      });
      return words;
    },
    collect(words, seed) {
      if (!seed && words[MISSED] !== 0) return false;
      const floats = floatsOf(words);
      eachColumn(
        outputs.filter(({ scratch }) => !scratch),
        ({ data, size }, home, away) => {
          for (let i = 0; i < size * GROUP; i += GROUP) {
            if (words[away + i] === (seed ? seed[away + i] : 0)) continue;
            words[away + i] ^= UNWRITTEN;
            data[home + i] = floats[away + i];
          }
        },
      );
      return true;
    },
  };
}

/** For gpu.js, whose threads return their stores in order. `stores` holds a slot and a position for each. */
export function returnedResults({ items, values, running }: Call, stores: readonly number[]): Results {
  const perItem = stores.length / 2 / items;
  const repeats = Math.ceil(perItem / RETURNED);
  const width = repeats * RETURNED;
  const words = width * items * running.length;
  return {
    places: new Map(),
    resultWords: words,
    fetchedWords: words,
    repeats,
    collect(returned) {
      const floats = floatsOf(returned);
      for (let store = 0; store < items * perItem; store++) {
        const block = values[stores[2 * store]] as Block;
        const place = stores[2 * store + 1] * GROUP;
        const first = Math.floor(store / perItem) * running.length * width + (store % perItem);
        for (let rank = 0; rank < running.length; rank++) {
          block.data[laneStart(block, running[rank]) + place] = floats[first + rank * width];
        }
      }
      return true;
    },
  };
}
