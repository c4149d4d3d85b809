// WGSL in f32 for several kernels that take turns on one case, pass after pass, without the host.
import { GROUP, type Kernel } from '../language/graph.ts';
import { placeOf, printBody } from './text.ts';
import { WGSL, wgslModule } from './wgsl.ts';

/**
 * After the two words of the dispatch. Each thread's lane follows, then each stage's record: its items, and a start and a
 * stride for each argument. `flag` is the place of the number that keeps a thread going.
 */
export const CYCLE_HEADER = { threads: 2, passes: 3, flag: 4, size: 5 } as const;
export const stageRecordSize = ({ arguments: all }: Kernel): number => 1 + 2 * all.length;

export interface PrintedStage {
  readonly kernel: Kernel;
  /** By slot: whether some stage writes the argument. Those lie in `results`, where neighbouring threads are adjacent. */
  readonly written: readonly boolean[];
}

const whole = WGSL.whole;

function printStage({ kernel, written }: PrintedStage, s: number): string {
  const pointers = kernel.arguments.map(({ kind }, slot) => {
    const [start, stride] = [1, 2].map((field) => whole(`record + ${2 * slot + field}`));
    if (kind === 'count') return `let n${slot} = ${start};`;
    if (kind === 'table') return `let p${slot} = ${start};`;
    if (written[slot]) return `let p${slot} = ${start} * threads + thread;`;
    return `let p${slot} = ${start} + lane / ${GROUP} * ${stride} + lane % ${GROUP};`;
  });
  const body = printBody(kernel.body, {
    ...WGSL,
    load(address, type) {
      const { slot } = address;
      if (type === 'index') return whole(`p${slot} + ${placeOf(address, 1)}`);
      if (written[slot]) return `bitcast<f32>(results[p${slot} + (${placeOf(address, 1)}) * threads])`;
      return `data[p${slot} + ${placeOf(address, GROUP)}]`;
    },
    store: (address, value) =>
      `results[p${address.slot} + (${placeOf(address, 1)}) * threads] = bitcast<u32>(${value});`,
  });
  return `fn stage${s}(record: i32, threads: i32, thread: i32, lane: i32) {
${pointers.join('\n')}
let items = ${whole('record')};
for (var item = 0i; item < items; item++) {
${body}
}
}`;
}

export function printCycle(stages: readonly PrintedStage[]): string {
  let record = CYCLE_HEADER.size;
  const calls = stages.map(({ kernel }, s) => {
    record += stageRecordSize(kernel);
    return `  stage${s}(threads + ${record - stageRecordSize(kernel)}, threads, thread, lane);`;
  });
  return wgslModule(
    stages.map(printStage).join('\n'),
    `let threads = ${whole(`${CYCLE_HEADER.threads}`)};
let lane = ${whole(`${CYCLE_HEADER.size} + thread`)};
for (var left = ${whole(`${CYCLE_HEADER.passes}`)}; left > 0; left--) {
${calls.join('\n')}
  if (results[${whole(`${CYCLE_HEADER.flag}`)} * threads + thread] << 1u == 0u) { break; }
}`,
  );
}
