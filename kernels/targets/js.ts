// Plain JavaScript, one case at a time. It does the wasm target's operations in the same order, but never fuses them.
import { GROUP, type Kernel, type Node, resolved, type Statement } from '../language/graph.ts';

/** `arrays` and `numbers` go by argument slot. A number is a count, or an array's step from one group to the next. */
export type JsKernel = (
  from: number,
  to: number,
  items: number,
  arrays: readonly (Float64Array | Int32Array | undefined)[],
  numbers: readonly number[],
) => void;

const INFIX: Partial<Record<Node['operation'], string>> = { add: '+', sub: '-', mul: '*', div: '/', less: '<' };
/** Adding this to a double leaves no fraction. */
const WHOLE = 1.5 * 2 ** 52;

function name(original: Node): string {
  const node = resolved(original);
  if (node.operation === 'constant') return `(${node.value})`;
  if (node.operation === 'count') return `n${node.slot}`;
  return node.operation === 'item' ? 'item' : `v${node.id}`;
}

const entry = (slot: number, base: Node, offset: number): string =>
  `a${slot}[p${slot} + (${name(base)} + ${offset}) * ${GROUP}]`;

function expression(node: Node): string {
  const [a, b, c] = node.args.map(name);
  switch (node.operation) {
    case 'load':
      return node.type === 'index' ? `a${node.slot}[${a} + ${node.value}]` : entry(node.slot, node.args[0], node.value);
    case 'neg':
      return `-${a}`;
    case 'sqrt':
    case 'abs':
      return `Math.${node.operation}(${a})`;
    case 'max':
      return `${a} < ${b} ? ${b} : ${a}`;
    case 'round':
      return `${a} + ${WHOLE} - ${WHOLE}`;
    case 'select':
      return `${a} ? ${b} : ${c}`;
    default:
      return `(${a} ${INFIX[node.operation]} ${b})${node.type === 'index' ? ' | 0' : ''}`;
  }
}

function print(statement: Statement): string {
  switch (statement.kind) {
    case 'define':
      return statement.node.operation === 'alias'
        ? ''
        : `const ${name(statement.node)} = ${expression(statement.node)};`;
    case 'store':
      return `${entry(statement.slot, statement.base, statement.offset)} = ${name(statement.value)};`;
    case 'guard':
      return `if (${name(statement.mask)}) {\n${block(statement.body)}\n}`;
    case 'switch': {
      const label = (i: number): string => (i + 1 < statement.bodies.length ? `case ${i}` : 'default');
      const cases = statement.bodies.map((body, i) => `${label(i)}: {\n${block(body)}\nbreak; }`);
      return `switch (${name(statement.index)}) {\n${cases.join('\n')}\n}`;
    }
    case 'loop': {
      const { carried } = statement;
      const counter = name(statement.counter);
      return [
        ...carried.map(({ variable, initial }) => `let ${name(variable)} = ${name(initial)};`),
        `for (let ${counter} = 0; ${counter} < ${name(statement.count)}; ${counter}++) {`,
        block(statement.body),
        ...carried.map(({ variable, next }) => `const next${variable.id} = ${name(next)};`),
        ...carried.map(({ variable }) => `${name(variable)} = next${variable.id};`),
        '}',
      ].join('\n');
    }
  }
}

const block = (body: readonly Statement[]): string => body.map(print).filter(Boolean).join('\n');

/** The source holds only numbers and generated names: no text from a study can reach it. */
export function compileJs(kernel: Kernel): JsKernel {
  const slots = kernel.arguments.map((_, slot) => slot);
  const perCase = slots.filter((slot) => ['input', 'output'].includes(kernel.arguments[slot].kind));
  const source = [
    ...slots.map((slot) => `const a${slot} = arrays[${slot}], n${slot} = numbers[${slot}] | 0;`),
    'for (let lane = from; lane < to; lane++) {',
    ...perCase.map((slot) => `const p${slot} = ((lane / ${GROUP}) | 0) * n${slot} + (lane % ${GROUP});`),
    'for (let item = 0; item < items; item++) {',
    block(kernel.body),
    '}}',
  ];
  return new Function('from', 'to', 'items', 'arrays', 'numbers', source.join('\n')) as JsKernel;
}
