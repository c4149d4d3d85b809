// Turns a cycle of kernels into one request: each case's numbers go to a thread of its own, and come back after many passes.
import { GROUP } from '../../../kernels/language/graph.ts';
import { CYCLE_HEADER, printCycle, stageRecordSize } from '../../../kernels/targets/wgsl-cycle.ts';
import { argumentOf, type Block, type Cycle, type CycleResults, laneStart } from '../backend.ts';
import type { Plan } from './device.ts';
import { MOST_PASSES, numbersOf, sliceFor, THREAD_OPERATIONS } from './launcher.ts';
import { survey } from './survey.ts';

/** A model fits a thread if it can make the first of these many passes there. The second is enough for a long path. */
const PASSES = { least: 8, most: 200 };

/** Nothing if the model does not fit a thread. `printed` holds the programs that the device has been sent. */
export function planCycle(
  { stages, lanes, kept, flag }: Cycle,
  mostWords: number,
  printed: Set<string>,
): Plan<CycleResults> | undefined {
  const values = stages.map(({ kernel, args }) => kernel.arguments.map(({ name }) => argumentOf(kernel, args, name)));
  const surveys = stages.map(({ kernel, items }, s) => survey(kernel, items, values[s]));
  const [operations, loops] = (['operations', 'passes'] as const).map((key) =>
    surveys.reduce((total, own, s) => total + stages[s].items * (own[key] + 1), 1),
  );
  const passes = Math.floor(Math.min(PASSES.most, THREAD_OPERATIONS / operations, MOST_PASSES / loops));

  // A thread's own numbers: those that it is given and hands back, then its scratch space.
  const places = new Map<unknown, number>();
  let words = 0;
  const place = (block: Block): void => {
    if (places.has(block)) return;
    places.set(block, words);
    words += block.size;
  };
  kept.forEach(place);
  const keptWords = words;
  for (const [s, { kernel }] of stages.entries())
    for (const [slot, { kind }] of kernel.arguments.entries()) if (kind === 'output') place(values[s][slot] as Block);

  const threads = lanes.length;
  const starts = new Map<Block | Int32Array, number>();
  let end = CYCLE_HEADER.size + threads + stages.reduce((total, { kernel }) => total + stageRecordSize(kernel), 0);
  const records = stages.flatMap(({ items }, s) => [
    items,
    ...values[s].flatMap((value) => {
      if (typeof value === 'number' || places.has(value)) return [places.get(value) ?? (value as number), 0];
      if (!starts.has(value)) {
        starts.set(value, end);
        end += numbersOf(value).length;
      }
      return [starts.get(value) as number, value instanceof Int32Array || value.lanes === 1 ? 0 : value.size * GROUP];
    }),
  ]);
  if (passes < PASSES.least || Math.max(end, words * threads) > mostWords) return undefined;

  const data = new Float32Array(end);
  data.set([threads, passes, places.get(flag) as number], CYCLE_HEADER.threads);
  data.set(lanes, CYCLE_HEADER.size);
  data.set(records, CYCLE_HEADER.size + threads);
  for (const [value, start] of starts) data.set(numbersOf(value), start);

  const seed = new Float32Array(keptWords * threads);
  for (let thread = 0; thread < threads; thread++) {
    let to = thread;
    for (const block of kept) {
      const { data: numbers, size } = block;
      for (let i = 0, from = laneStart(block, lanes[thread]); i < size; i++, from += GROUP, to += threads)
        seed[to] = numbers[from];
    }
  }

  const layout = stages.map(({ kernel }, s) => ({ kernel, written: values[s].map((value) => places.has(value)) }));
  const program = layout.map(({ kernel, written }) => `${kernel.name} ${written.map(Number).join('')}`).join('; ');
  const source = printed.has(program) ? undefined : printCycle(layout);
  printed.add(program);
  return {
    request: {
      ...{ program, source, data, dataWords: end, threads, seed: new Uint32Array(seed.buffer) },
      slice: sliceFor(operations * passes),
      resultWords: words * threads,
      fetchedWords: seed.length,
    },
    collect({ buffer, byteOffset }) {
      const floats = new Float32Array(buffer, byteOffset, keptWords * threads);
      return {
        read: (thread, block, i) => floats[((places.get(block) as number) + i) * threads + thread],
        adopt(thread) {
          let from = thread;
          for (const block of kept) {
            const { data: numbers, size } = block;
            for (let i = 0, to = laneStart(block, lanes[thread]); i < size; i++, from += threads, to += GROUP)
              numbers[to] = floats[from];
          }
        },
      };
    },
  };
}
