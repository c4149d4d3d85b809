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
 * places are listed from `result` on. `busy` and the next are the places of two flags that keep it going. Each stage's record
 * follows: its items, then where each argument starts.
 */
export const CYCLE_HEADER = {
  ...{ turn: 2, turns: 3, threads: 4, passes: 5, words: 6, firstRow: 7, rows: 8, result: 9, fetched: 10 },
  ...{ zero: 11, busy: 12, size: 14 },
} as const;
/** A row is a place among a thread's numbers, the place of the first thread's value, and the step to the next thread's. */
export const ROW_SIZE = 3;

export interface PrintedStage {
  readonly kernel: Kernel;
  /** By slot: whether each thread has the argument among its own numbers. Else all threads read it from the data. */
  readonly isOwn: readonly boolean[];
}

export type Phases<Stage> = Readonly<Record<'before' | 'pass' | 'after', readonly Stage[]>>;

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
    load: (address, type) =>
      type === 'index' ? WGSL.whole(`p${address.slot} + ${placeOf(address, 1)}`) : read(address),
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

function printStage({ kernel, isOwn }: PrintedStage): string {
  const place = (address: Address): string => `p${address.slot} + ${placeOf(address, 1)}`;
  const { pointers, body } = printPaired(kernel, {
    pointer: (slot) => WGSL.whole(`record + ${1 + slot}`),
    read: (address) => (isOwn[address.slot] ? `recall(${place(address)})` : `data[${place(address)}]`),
    store: (address, value) => `put(${place(address)}, ${value});`,
  });
  return `${pointers}
for (var item = 0i; item < ${WGSL.whole('record')}; item++) {
${body}
}`;
}

export function printCycle({ before, pass, after }: Phases<PrintedStage>, pairing: Pairing): string {
  const functions: string[] = [];
  let record: number = CYCLE_HEADER.size;
  // Like members have like stages, and a driver would compile each call apart.
  const [first, each, last] = [before, pass, after].map((stages) => {
    const runs: { body: string; size: number; count: number }[] = [];
    for (const stage of stages) {
      const body = printStage(stage);
      if (body === runs.at(-1)?.body) runs[runs.length - 1].count++;
      else runs.push({ body, size: 1 + stage.kernel.arguments.length, count: 1 });
    }
    const calls = runs.map(({ body, size, count }) => {
      const name = `stage${functions.length}`;
      functions.push(`fn ${name}(record: i32) {\n${body}\n}`);
      const [from, to] = [record, record + size * count];
      record = to;
      return count > 1 ? `for (var at = ${from}i; at < ${to}; at += ${size}) { ${name}(at); }` : `${name}(${from});`;
    });
    return calls.join('\n');
  });
  return wgslModule(
    [pairArithmetic(pairing), OWN, ...functions].join('\n'),
    `zero = u32(data[${CYCLE_HEADER.zero}]);
let threads = ${header('threads')};
let words = ${header('words')};
let fetched = ${header('fetched')};
let rank = thread - ${WGSL.whole(`${HEADER.firstThread}`)};
own = ${ownStart('fetched * threads', 'words')};
let turn = ${header('turn')};
if (turn == 0) {
  for (var i = 0i; i < ${header('rows')}; i++) {
    let row = ${header('firstRow')} + ${ROW_SIZE} * i;
    put(i32(data[row]), data[i32(data[row + 1]) + thread * i32(data[row + 2])]);
  }
  ${first}
}
for (var done = 0i; done < ${header('passes')}; done++) {
  if (turn + done > 0 && recall(${header('busy')}) + recall(${header('busy', 1)}) < 0.5) { break; }
  ${each}
}
if (turn + 1 < ${header('turns')}) { return; }
${last}
let list = ${header('result')};
var isFinite = true;
for (var i = 0i; i < fetched; i++) { isFinite &= (~bitcast<u32>(recall(i32(data[list + i]))) & ${EXPONENT}u) != 0u; }
for (var i = 0i; i < fetched; i++) { results[i * threads + thread] = select(0u, bitcast<u32>(recall(i32(data[list + i]))), isFinite); }`,
  );
}
