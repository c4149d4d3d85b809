// What the threads of a cycle start and end with. Most numbers of a block are zero or the same for all cases, and are sent once at most.
import { GROUP } from '../../../kernels/language/graph.ts';
import { LARGEST } from '../../../kernels/targets/shader.ts';
import { ROW_SIZE } from '../../../kernels/targets/wgsl-cycle.ts';
import { type Grid, zeros } from '../../base/grid.ts';
import { type Block, padded } from '../backend.ts';

/** An infinite bound goes on being a bound. */
const inRange = (value: number): number => (Math.abs(value) > LARGEST ? Math.sign(value) * LARGEST : value);

/** Writes a number's larger half, and its smaller one so far on. */
function writePair(data: Float32Array, at: number, toLow: number, value: number): void {
  const bounded = inRange(value);
  data[at] = bounded;
  if (toLow > 0) data[at + toLow] = bounded - data[at];
}

export const SAME = -1;

/** For each entry: `SAME` if all cases agree on it, else the first entry that equals it in every case, which may be itself. */
export function sourcesIn({ data, size }: Block, lanes: number): Int32Array {
  const end = padded(lanes) * size;
  const [middle, last] = [padded(lanes >> 1) * size, end - GROUP * size];
  // A guess from three cases, which is then checked in one sweep through memory.
  const firsts = new Map<string, number>();
  const sources = new Int32Array(size).map((_, i) => {
    const sample = [0, Math.min(middle, last) + 1, last + GROUP - 1].map((start) => data[start + i * GROUP]);
    if (sample[0] === sample[1] && sample[0] === sample[2]) return SAME;
    if (!firsts.has(`${sample}`)) firsts.set(`${sample}`, i);
    return firsts.get(`${sample}`) as number;
  });
  for (let start = 0; start < end; start += GROUP * size) {
    for (let i = 0, at = start; i < size; i++, at += GROUP) {
      const source = sources[i];
      if (source === i) continue;
      const from = source === SAME ? i * GROUP : start + source * GROUP;
      const step = source === SAME ? 0 : 1;
      const agree =
        data[at] === data[from] && data[at + 1] === data[from + step] && data[at + 2] === data[from + 2 * step];
      if (!agree || data[at + 3] !== data[from + 3 * step]) sources[i] = i;
    }
  }
  return sources;
}

/** One entry of a block, as it is sent. */
interface Series {
  readonly block: Block;
  readonly index: number;
  readonly halves: number;
  /** 1, or one for each case. */
  readonly values: number;
  /** Among a thread's numbers: those of all the entries that are equal to it. */
  readonly places: number[];
}

export class Rows {
  count = 0;
  /** Of the list of rows and their values together. */
  words = 0;
  readonly #lanes: number;
  readonly #series: Series[] = [];

  constructor(lanes: number) {
    this.#lanes = lanes;
  }

  /** The low halves, if they are wanted, follow the whole block. */
  add(block: Block, place: number, halves: number): void {
    const sources = block.lanes >= this.#lanes ? sourcesIn(block, this.#lanes) : undefined;
    const series: Series[] = [];
    for (let index = 0; index < block.size; index++) {
      const source = sources?.[index] ?? SAME;
      if (source === SAME && block.data[index * GROUP] === 0) continue;
      if (source === SAME || source === index) {
        series[index] = { block, index, halves, values: source === SAME ? 1 : this.#lanes, places: [] };
        this.#series.push(series[index]);
        this.words += halves * series[index].values;
      }
      (series[index] ?? series[source]).places.push(place + index);
      this.count += halves;
      this.words += halves * ROW_SIZE;
    }
  }

  write(data: Float32Array, firstRow: number): void {
    let row = firstRow;
    let at = firstRow + ROW_SIZE * this.count;
    for (const { block, index, places, halves, values } of this.#series) {
      const { data: numbers, size } = block;
      const toLow = halves > 1 ? values : 0;
      for (let lane = 0; lane < values; lane++) {
        const inGroup = lane & (GROUP - 1);
        writePair(data, at + lane, toLow, numbers[(lane - inGroup) * size + index * GROUP + inGroup]);
      }
      for (let half = 0; half < halves; half++, at += values) {
        for (const place of places) {
          data[row++] = place + half * size;
          data[row++] = at;
          data[row++] = Number(values > 1);
        }
      }
    }
  }
}

/** From what comes back: for each point, so many `halves` of every case's number. */
export function gridOf(floats: Float32Array, halves: Uint8Array, lanes: number): Grid {
  const grid = zeros(halves.length, lanes);
  const { data } = grid;
  for (let point = 0, from = 0; point < halves.length; from += halves[point++] * lanes) {
    const to = point * lanes;
    if (halves[point] === 1) data.set(floats.subarray(from, from + lanes), to);
    else if (halves[point] === 2)
      for (let i = 0; i < lanes; i++) data[to + i] = floats[from + i] + floats[from + lanes + i];
  }
  return grid;
}
