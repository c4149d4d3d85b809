// One small shader that interprets any pointwise kernel in double-single arithmetic. A locking map has many such kernels,
// and written out in line, each would take a driver seconds to compile.
import { type Kernel, type Node, resolved } from '../language/graph.ts';
import { withinSingle } from './shader.ts';
import { wgslModule } from './wgsl.ts';
import { type Pairing, pairArithmetic } from './wgsl-arithmetic.ts';

/** After the two words of the dispatch. The instructions follow, then each field's record, then the fields. */
export const PAIRED_HEADER = { lanes: 2, threads: 3, instructions: 4, zero: 5, size: 6 } as const;
/** An instruction is an operation, the register for its result, and three operands. */
export const INSTRUCTION_SIZE = 5;
/** A field's record is its start, its step from point to point, and its step from lane to lane. */
export const FIELD_SIZE = 3;
const REGISTERS = 64;

const OPERATIONS = {
  constant: 'vec2f(data[at + 2], data[at + 3])',
  load: 'fetch(fields + first * 3, thread)',
  add: 'pairAdd(a, b)',
  sub: 'pairSub(a, b)',
  mul: 'pairMul(a, b)',
  div: 'pairDiv(a, b)',
  neg: '-a',
  sqrt: 'pairSqrt(a)',
  abs: 'pairAbs(a)',
  max: 'pairMax(a, b)',
  less: 'vec2f(f32(pairLess(a, b)), 0.0)',
  select: 'select(registers[i32(data[at + 4])], b, a.x > 0.0)',
} as const;
const CODES: readonly string[] = Object.keys(OPERATIONS);
const STORE = CODES.length;

const FETCH = `
fn fetch(record: i32, thread: i32) -> vec2f {
  let lanes = i32(data[${PAIRED_HEADER.lanes}]);
  let at = i32(data[record]) + (thread / lanes) * i32(data[record + 1]) + (thread % lanes) * i32(data[record + 2]);
  return vec2f(data[at], data[at + 1]);
}`;

/** Output k of a thread goes to the pair of words `k * threads + thread`. */
export const printInterpreter = (pairing: Pairing): string =>
  wgslModule(
    pairArithmetic(pairing) + FETCH,
    `zero = u32(data[${PAIRED_HEADER.zero}]);
var registers: array<vec2f, ${REGISTERS}>;
let fields = ${PAIRED_HEADER.size} + ${INSTRUCTION_SIZE} * i32(data[${PAIRED_HEADER.instructions}]);
for (var at = ${PAIRED_HEADER.size}i; at < fields; at += ${INSTRUCTION_SIZE}) {
  let first = i32(data[at + 2]);
  let second = i32(data[at + 3]);
  let a = registers[clamp(first, 0, ${REGISTERS - 1})];
  let b = registers[clamp(second, 0, ${REGISTERS - 1})];
  var value = a;
  switch (i32(data[at])) {
${Object.values(OPERATIONS)
  .map((value, code) => `    case ${code}: { value = ${value}; }`)
  .join('\n')}
    default: {
      let place = 2 * (second * i32(data[${PAIRED_HEADER.threads}]) + thread);
      results[place] = bitcast<u32>(a.x);
      results[place + 1] = bitcast<u32>(a.y);
    }
  }
  registers[i32(data[at + 1])] = value;
}`,
  );

/** The instructions for a kernel made by `pointwise`. Nothing if it is not a plain sequence that fits the registers. */
export function pairedInstructions({ body }: Kernel): number[] | undefined {
  // To keep few values alive, an input is fetched when it is first needed, and a constant each time.
  const operand = (node: Node): Node =>
    resolved(node).operation === 'constant' ? { ...resolved(node) } : resolved(node);
  const steps: { node: Node; reads: Node[]; output?: number }[] = [];
  const made = new Set<Node>();
  const make = (node: Node): void => {
    if (made.has(node)) return;
    made.add(node);
    const reads = node.operation === 'load' ? [] : node.args.map(operand);
    reads.forEach(make);
    steps.push({ node, reads });
  };
  for (const statement of body) {
    if (statement.kind === 'store') {
      const node = operand(statement.value);
      make(node);
      steps.push({ node, reads: [node], output: statement.offset });
    } else if (statement.kind !== 'define') return undefined;
    else if (statement.node.type !== 'index' && !['load', 'alias'].includes(statement.node.operation))
      make(statement.node);
  }

  const lastRead = new Map(steps.flatMap(({ reads }, i) => reads.map((node) => [node, i] as const)));
  const holders: (Node | undefined)[] = [];
  const instructions: number[] = [];
  for (const [i, { node, reads, output }] of steps.entries()) {
    const [a = 0, b = 0, c = 0] = reads.map((read) => holders.indexOf(read));
    for (const read of new Set(reads)) if (lastRead.get(read) === i) holders[holders.indexOf(read)] = undefined;
    if (output !== undefined) {
      instructions.push(STORE, a, a, output, 0);
      continue;
    }
    const target = holders.includes(undefined) ? holders.indexOf(undefined) : holders.length;
    holders[target] = node;
    const code = CODES.indexOf(node.operation);
    if (code < 0 || target >= REGISTERS) return undefined;
    const value = withinSingle(node.value);
    if (node.operation === 'constant') instructions.push(code, target, value, value - Math.fround(value), 0);
    else instructions.push(code, target, node.operation === 'load' ? node.value : a, b, c);
  }
  return instructions;
}
