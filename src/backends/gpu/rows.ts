// What the threads of a cycle start with. Most numbers of a block are zero or the same for all cases, and are sent once at most.
import { GROUP } from '../../../kernels/language/graph.ts';
import { LARGEST } from '../../../kernels/targets/shader.ts';
import { ROW_SIZE } from '../../../kernels/targets/wgsl-cycle.ts';
import { type Block, padded } from '../backend.ts';

/** An infinite bound goes on being a bound. */
const inRange = (value: number): number => Math.max(-LARGEST, Math.min(LARGEST, value));

/** Writes a number's larger half, and its smaller one so far on. */
export function writePair(data: Float32Array, at: number, toLow: number, value: number): void {
  const bounded = inRange(value);
  data[at] = bounded;
  if (toLow > 0) data[at + toLow] = bounded - data[at];
}

/** By entry, whether some case differs from the first. */
function varyingIn({ data, size }: Block, lanes: number): Uint8Array {
  const varies = new Uint8Array(size);
  for (let start = 0, end = padded(lanes) * size; start < end; start += GROUP * size) {
    for (let i = 0, at = start; i < size; i++, at += GROUP) {
      const first = data[i * GROUP];
      if (data[at] !== first || data[at + 1] !== first || data[at + 2] !== first || data[at + 3] !== first)
        varies[i] = 1;
    }
  }
  return varies;
}

interface Entry {
  readonly block: Block;
  readonly index: number;
  readonly place: number;
  readonly halves: number;
  /** 1, or one for each case. */
  readonly values: number;
}

export class Rows {
  count = 0;
  /** Of the list of rows and their values together. */
  words = 0;
  readonly #lanes: number;
  readonly #entries: Entry[] = [];

  constructor(lanes: number) {
    this.#lanes = lanes;
  }

  /** The low halves, if they are wanted, follow the whole block. */
  add(block: Block, place: number, halves: number): void {
    const varies = block.lanes >= this.#lanes ? varyingIn(block, this.#lanes) : undefined;
    for (let index = 0; index < block.size; index++) {
      const values = varies?.[index] ? this.#lanes : 1;
      if (values === 1 && block.data[index * GROUP] === 0) continue;
      this.#entries.push({ block, index, place: place + index, halves, values });
      this.count += halves;
      this.words += halves * (ROW_SIZE + values);
    }
  }

  write(data: Float32Array, firstRow: number): void {
    let row = firstRow;
    let at = firstRow + ROW_SIZE * this.count;
    for (const { block, index, place, halves, values } of this.#entries) {
      const { data: numbers, size } = block;
      const toLow = halves > 1 ? values : 0;
      for (let lane = 0; lane < values; lane++) {
        const inGroup = lane % GROUP;
        writePair(data, at + lane, toLow, numbers[(lane - inGroup) * size + index * GROUP + inGroup]);
      }
      for (let half = 0; half < halves; half++, row += ROW_SIZE, at += values)
        data.set([place + half * size, at, Number(values > 1)], row);
    }
  }
}
