// WGSL for several kernels that take turns on one case, pass after pass, without the host.
import type { Kernel } from '../language/graph.ts';
import { PAIR_OPERATIONS } from './pairs.ts';
import { HEADER } from './shader.ts';
import { type Address, placeOf, printBody } from './text.ts';
import { WGSL, WORKGROUP, wgslModule } from './wgsl.ts';
import { type Pairing, pairArithmetic } from './wgsl-arithmetic.ts';

/**
 * After the two words of the dispatch. A thread runs in `turns` dispatches of so many `passes`, and keeps `words` numbers of its
 * own, which start as zeros. It is given the `rows` that are listed from `firstRow` on, and hands back the `fetched` numbers whose
 * places are listed from `result` on. `busy` and the next are the places of two flags that keep it going, and `rounding` is
 * the place where the rounding of its stations is noted. From `records` on are the places of each phase's first record. A stage's
 * record holds its items, then where each argument starts.
 */
export const CYCLE_HEADER = {
  ...{ turn: 2, turns: 3, threads: 4, passes: 5, words: 6, firstRow: 7, rows: 8, result: 9, fetched: 10 },
  ...{ zero: 11, busy: 12, rounding: 14, records: 15, size: 19 },
} as const;
/** A row is a place among a thread's numbers, the place of the first thread's value, and the step to the next thread's. */
export const ROW_SIZE = 3;

export const PHASES = ['stations', 'before', 'pass', 'after'] as const;
export type Phase = (typeof PHASES)[number];

/** All set in an infinity or a NaN, which a GPU's comparisons need not notice. */
const EXPONENT = 0x7f800000;

const header = (name: keyof typeof CYCLE_HEADER, more = 0): string => WGSL.whole(`${CYCLE_HEADER[name] + more}`);

/** The threads of a workgroup keep each number side by side, so that one access serves them all. */
export const OWN = `
var<private> own: i32;
fn recall(place: i32) -> f32 { return bitcast<f32>(results[own + place * ${WORKGROUP}]); }
fn put(place: i32, value: f32) { results[own + place * ${WORKGROUP}] = bitcast<u32>(value); }`;

/** Where the numbers of thread `rank` of a dispatch start. */
export const ownStart = (first: string, words: string): string =>
  `${first} + rank / ${WORKGROUP} * ${WORKGROUP} * ${words} + rank % ${WORKGROUP}`;

/** An address as an offset from its argument's pointer. */
export const place = (address: Address): string => `p${address.slot} + ${placeOf(address, 1)}`;

/** How a shader reaches its arguments. */
interface Access {
  pointer(slot: number): string;
  read(address: Address): string;
  store(address: Address, value: string): string;
}

/** The body of a kernel in pairs, and the definitions of the arguments that it uses. */
export function printPaired(kernel: Kernel, { pointer, read, store }: Access): { pointers: string; body: string } {
  const body = printBody(kernel.body, {
    ...WGSL,
    load: (address, type) => (type === 'index' ? WGSL.whole(place(address)) : read(address)),
    gather: (address) => read({ ...address, base: `i32(${address.base})` }),
    breakUnless: (mask) => `if (!${mask}) { break; }`,
    store,
    paired: (operation, operands) => `pair${PAIR_OPERATIONS[operation]}(${operands.join(', ')})`,
  });
  const used = new Set(body.match(/\b[np]\d+\b/g));
  const pointers = kernel.arguments.flatMap(({ kind }, slot) => {
    const name = `${kind === 'count' ? 'n' : 'p'}${slot}`;
    return used.has(name) ? `let ${name} = ${pointer(slot)};` : [];
  });
  return { pointers: pointers.join('\n'), body };
}

/**
 * Stations are worked out twice, first with so many bits less. What that changes shows their rounding: a curve far from the origin,
 * or a formula that cancels, loses digits. With more bits lost, a station beside a corner would often land on its other side.
 */
const LOST_BITS = 3;

/** A pair's low half is stored right after its high one. A change counts against the number's size, or else against 1. */
const WATCHED = `
var<private> highChange: f32;
var<private> highSize: f32;
var<private> mostChange: f32;
fn putHigh(place: i32, value: f32) { highChange = value - recall(place); highSize = max(1.0, abs(value)); put(place, value); }
fn putLow(place: i32, value: f32) {
  mostChange = max(mostChange, abs(keep(highChange) + keep(value - recall(place))) / highSize);
  put(place, value);
}`;

function printStage(kernel: Kernel, phase: Phase): string {
  const half = ({ slot }: Address): string => (2 * slot < kernel.arguments.length ? 'High' : 'Low');
  const { pointers, body } = printPaired(kernel, {
    pointer: (slot) => WGSL.whole(`record + ${1 + slot}`),
    read: (address) => `recall(${place(address)})`,
    store: (address, value) => `put${phase === 'stations' ? half(address) : ''}(${place(address)}, ${value});`,
  });
  return `${pointers}
for (var item = 0i; item < ${WGSL.whole('record')}; item++) {
${body}
}`;
}

/** What each phase does around the `calls` of its stages. */
const FRAMES: Readonly<Record<Phase, (calls: string) => string>> = {
  // The change from a coarse run to a fine one is doubled, since one sample of the rounding can be small by chance.
  stations: (calls) => `if (turn > 0) { return; }
for (var i = 0i; i < ${header('rows')}; i++) {
  let row = ${header('firstRow')} + ${ROW_SIZE} * i;
  put(i32(data[row]), data[i32(data[row + 1]) + thread * i32(data[row + 2])]);
}
for (var coarse = 1i + i32(zero); coarse >= 0; coarse--) {
  coarsen(f32(coarse), ${LOST_BITS}u);
  mostChange = 0.0;
  ${calls}
}
put(${header('rounding')}, 2.0 * mostChange);`,
  before: (calls) => `if (turn > 0) { return; }
${calls}`,
  pass: (calls) => `for (var done = 0i; done < ${header('passes')}; done++) {
  if (turn + done > 0 && recall(${header('busy')}) + recall(${header('busy', 1)}) < 0.5) { break; }
  ${calls}
}`,
  after: (calls) => `if (turn + 1 < ${header('turns')}) { return; }
${calls}
let list = ${header('result')};
var isFinite = true;
for (var i = 0i; i < fetched; i++) { isFinite &= (~bitcast<u32>(recall(i32(data[list + i]))) & ${EXPONENT}u) != 0u; }
for (var i = 0i; i < fetched; i++) { results[i * threads + thread] = select(0u, bitcast<u32>(recall(i32(data[list + i]))), isFinite); }`,
};

/** Each phase is a shader of its own, so all but the first are compiled once, whatever the curve. */
export function printPhase(phase: Phase, stages: readonly Kernel[], pairing: Pairing): string {
  // Like members have like stages, and a driver would compile each call apart.
  const runs: { body: string; size: number; count: number }[] = [];
  for (const kernel of stages) {
    const body = printStage(kernel, phase);
    if (body === runs.at(-1)?.body) runs[runs.length - 1].count++;
    else runs.push({ body, size: 1 + kernel.arguments.length, count: 1 });
  }
  let record = 0;
  const calls = runs.map(({ size, count }, i) => {
    const [from, to] = [`first + ${record}`, `first + ${record + size * count}`];
    record += size * count;
    return count > 1 ? `for (var at = ${from}; at < ${to}; at += ${size}) { stage${i}(at); }` : `stage${i}(${from});`;
  });
  const functions = runs.map(({ body }, i) => `fn stage${i}(record: i32) {\n${body}\n}`);
  const coarse = phase === 'stations';
  return wgslModule(
    [pairArithmetic(pairing, { coarse }), OWN, coarse ? WATCHED : '', ...functions].join('\n'),
    `zero = u32(data[${CYCLE_HEADER.zero}]);
let threads = ${header('threads')};
let words = ${header('words')};
let fetched = ${header('fetched')};
let rank = thread - ${WGSL.whole(`${HEADER.firstThread}`)};
own = ${ownStart('fetched * threads', 'words')};
let turn = ${header('turn')};
let first = ${header('records', PHASES.indexOf(phase))};
${FRAMES[phase](calls.join('\n'))}`,
  );
}
