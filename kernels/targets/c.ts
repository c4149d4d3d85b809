// C for GCC and Clang, for processors that have no target of their own, with a group of cases per vector. It does the wasm
// target's operations, fused in the same places, so it gives the same bits as long as the compiler contracts nothing itself.
import { GROUP, type Kernel } from '../language/graph.ts';
import { type Dialect, placeOf, printBody } from './text.ts';

const eachLane = (of: (lane: number) => string): string =>
  `((real){${Array.from({ length: GROUP }, (_, lane) => of(lane)).join(', ')}})`;

const PRELUDE = `typedef double real __attribute__((vector_size(${8 * GROUP})));
typedef __typeof__((real){0} < (real){0}) mask;
#define all(x) ${eachLane(() => 'x')}
#define abs(a) ((real)((mask)a & 0x7fffffffffffffff))
#define fused(a, b, c) ${eachLane((i) => `__builtin_fma((a)[${i}], b[${i}], c[${i}])`)}
#define sqrt(a) ${eachLane((i) => `__builtin_sqrt(a[${i}])`)}
#define round(a) ${eachLane((i) => `__builtin_rint(a[${i}])`)}
#define max(a, b) choose((a < b), b, a)
#define choose(m, a, b) ((real)(m & (mask)a | ~m & (mask)b))
#define any(m) (${Array.from({ length: GROUP }, (_, i) => `m[${i}]`).join(' | ')})
#ifdef __clang__
#if __has_builtin(__builtin_elementwise_sqrt)
#undef fused
#undef sqrt
#define fused(a, b, c) __builtin_elementwise_fma(a, b, c)
#define sqrt(a) __builtin_elementwise_sqrt(a)
#endif
#endif`;

function realLiteral(value: number): string {
  if (Number.isNaN(value)) return '__builtin_nan("")';
  const size = Number.isFinite(value) ? Math.abs(value).toExponential() : '__builtin_inf()';
  return value < 0 || Object.is(value, -0) ? `-${size}` : size;
}

const C: Dialect = {
  literal: ({ type, value }) => (type === 'index' ? `(${value})` : `all(${realLiteral(value)})`),
  constant: (name, value, type) => `${type === 'index' ? 'long' : type} ${name} = ${value};`,
  variable: (name, value) => `real ${name} = ${value};`,
  load: (address) => `a${address.slot}[${placeOf(address, 1)}]`,
  gather: ({ slot, base, offset }) => eachLane((i) => `a${slot}[(long)${base}[${i}] + ${offset}][${i}]`),
  store: (address, value) => `a${address.slot}[${placeOf(address, 1)}] = ${value};`,
  choose: (mask, ifTrue, ifFalse) => `choose(${mask}, ${ifTrue}, ${ifFalse})`,
  call: (operation, argument) => `${operation}(${argument})`,
  max: (a, b) => `max(${a}, ${b})`,
  repeat: (counter, count, body) => `for (long ${counter} = 0; ${counter} < ${count}; ${counter}++) {\n${body}\n}`,
  breakUnless: (mask) => `if (!any(${mask})) break;`,
  guard: (mask, body) => `if (any(${mask})) {\n${body}\n}`,
};

/** Defines `run(memory, parameters)`. The parameters are those of the wasm target, and addresses count from `memory`. */
export function printC(kernel: Kernel): string {
  const declarations = kernel.arguments.map(({ kind }, slot) => {
    const [first, stride] = [`parameters[${3 + 2 * slot}]`, `parameters[${4 + 2 * slot}]`];
    if (kind === 'count') return `long n${slot} = (int)${first};`;
    if (kind === 'table') return `int *a${slot} = (int *)(memory + ${first});`;
    return `real *a${slot} = (real *)(memory + ${first} + group * ${stride});`;
  });
  return `${PRELUDE}
static void run(char *memory, const unsigned *parameters) {
for (long group = parameters[0], end = parameters[1], items = parameters[2]; group < end; group++) {
${declarations.join('\n')}
for (long item = 0; item < items; item++) {
${printBody(kernel.body, C)}
}}}
`;
}
