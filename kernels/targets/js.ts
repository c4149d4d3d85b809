// Plain JavaScript, one case at a time. It does the wasm target's operations in the same order, but never fuses them.

import { GROUP, type Kernel } from '../language/graph.ts';
import { type Address, type Dialect, placeOf, printBody } from './text.ts';

/** `arrays` and `numbers` go by argument slot. A number is a count, or an array's step from one group to the next. */
export type JsKernel = (
  from: number,
  to: number,
  items: number,
  arrays: readonly (Float64Array | Int32Array | undefined)[],
  numbers: readonly number[],
) => void;

/** Adding this to a double leaves no fraction. */
const WHOLE = 1.5 * 2 ** 52;

const entry = (address: Address): string => `a${address.slot}[p${address.slot} + ${placeOf(address, GROUP)}]`;

const JAVASCRIPT: Dialect = {
  literal: ({ value }) => `(${value})`,
  constant: (name, value, type) => `const ${name} = ${type === 'index' ? `(${value}) | 0` : value};`,
  variable: (name, value) => `let ${name} = ${value};`,
  load: (address, type) => (type === 'index' ? `a${address.slot}[${placeOf(address, 1)}]` : entry(address)),
  gather: (address) => entry({ ...address, base: `(${address.base} | 0)` }),
  store: (address, value) => `${entry(address)} = ${value};`,
  choose: (mask, ifTrue, ifFalse) => `${mask} ? ${ifTrue} : ${ifFalse}`,
  call: (operation, argument) =>
    operation === 'round' ? `${argument} + ${WHOLE} - ${WHOLE}` : `Math.${operation}(${argument})`,
  repeat: (counter, count, body) => `for (let ${counter} = 0; ${counter} < ${count}; ${counter}++) {\n${body}\n}`,
  breakUnless: (mask) => `if (!${mask}) break;`,
  guard: (mask, body) => `if (${mask}) {\n${body}\n}`,
};

export function compileJs(kernel: Kernel): JsKernel {
  const slots = kernel.arguments.map((_, slot) => slot);
  const perCase = slots.filter((slot) => ['input', 'output'].includes(kernel.arguments[slot].kind));
  const source = [
    ...slots.map((slot) => `const a${slot} = arrays[${slot}], n${slot} = numbers[${slot}] | 0;`),
    'for (let lane = from; lane < to; lane++) {',
    ...perCase.map((slot) => `const p${slot} = ((lane / ${GROUP}) | 0) * n${slot} + (lane % ${GROUP});`),
    'for (let item = 0; item < items; item++) {',
    printBody(kernel.body, JAVASCRIPT),
    '}}',
  ];
  return new Function('from', 'to', 'items', 'arrays', 'numbers', source.join('\n')) as JsKernel;
}
