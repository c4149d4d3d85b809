// WGSL for one stage of a linear analysis, in double-single arithmetic. Each kernel is a shader of its own, so a driver compiles
// it once whatever lists it is in. What the stages hand on stays on the device.
import type { Kernel } from '../language/graph.ts';
import { HEADER } from './shader.ts';
import { WGSL, wgslModule } from './wgsl.ts';
import { type Pairing, pairArithmetic } from './wgsl-arithmetic.ts';
import { OWN, ownStart, place, printPaired } from './wgsl-cycle.ts';

/** A case's threads: its own, and two for coarse copies whose sums err opposite ways. One alone could agree with it by chance. */
export const COPIES = 3;
/** Those make 64 times the errors. */
const LOST_BITS = 6;

/**
 * After the three words of the dispatch. Each of the `threads` keeps so many
 * `words` of its own, after the `fetched` ones of them all. A case is given `width` numbers that differ from the others'.
 */
export const STAGE_HEADER = { threads: 3, words: 4, fetched: 5, width: 6, zero: 7, size: 8 } as const;
/** A stage's record holds its items, and then where each argument starts. Every device can bind at a multiple of this size. */
export const RECORD_WORDS = 256;

/** Where a block is: in the data, among each thread's own numbers, or among those that are fetched. */
export type Home = 'given' | 'own' | 'fetched';

const header = (name: keyof typeof STAGE_HEADER): string => WGSL.whole(`${STAGE_HEADER[name]}`);

/** A given block is a list of the places of its numbers. A negative one is that of the first case, and each case has its own. */
const GIVEN = `
@group(0) @binding(2) var<storage, read> record: array<f32, ${RECORD_WORDS}>;
var<private> toCase: i32;
fn given(place: i32) -> f32 {
  let at = i32(data[place]);
  return data[select(at, toCase - at, at < 0)];
}`;

/** The kernel is in pairs, and `homes` are by slot. The dispatch's second dimension shares out the items. */
export function printStage(kernel: Kernel, homes: readonly Home[], pairing: Pairing): string {
  const { pointers, body } = printPaired(kernel, {
    pointer: (slot) => `i32(record[${1 + slot}])`,
    read: (address) => `${homes[address.slot] === 'given' ? 'given' : 'recall'}(${place(address)})`,
    store: (address, value) =>
      homes[address.slot] === 'fetched'
        ? `results[(${place(address)}) * ${header('threads')} + thread] = bitcast<u32>(${value});`
        : `put(${place(address)}, ${value});`,
  });
  return wgslModule(
    [pairArithmetic(pairing, { coarse: true }), OWN, GIVEN].join('\n'),
    `zero = u32(data[${STAGE_HEADER.zero}]);
if (thread % ${COPIES} > 0) { coarsen(f32(2 * (thread % ${COPIES}) - 3), ${LOST_BITS}u); }
toCase = thread / ${COPIES} * ${header('width')};
let rank = thread - ${WGSL.whole(`${HEADER.firstThread}`)};
own = ${ownStart(header('fetched'), header('words'))};
${pointers}
for (var item = i32(invocation.y); item < i32(record[0]); item += i32(groups.y)) {
${body}
}`,
  );
}
