import { expect, onTestFinished, test, vi } from 'vitest';
import { eachStatement, GROUP } from '../../kernels/language/graph.ts';
import { kernel, loop } from '../../kernels/language/kernel.ts';
import { range } from '../../kernels/language/real.ts';
import { specialised } from '../../kernels/language/specialise.ts';
import { WasmBackend } from '../../src/backends/wasm.ts';
import { ITEMS, randomArguments, randomKernel } from './random-kernel.ts';
import { BACKENDS } from './run.ts';

const LANES = 8;

function outputOf(traced, items: number, seed: number): number[] {
  const args = randomArguments(BACKENDS.js, seed, LANES);
  BACKENDS.js.run(traced, LANES, items, args);
  return [...args.output.data];
}

test.each([
  ['everything', (values) => ({ values, items: ITEMS, scratch: ['scratch'] })],
  ['all but the items', (values) => ({ values, scratch: ['scratch'] })],
  ['the counts alone', ({ few, places }) => ({ values: { few, places } })],
])('a kernel keeps its bits when it knows %s', (_, knownOf) => {
  for (const seed of range(25)) {
    const known = knownOf(randomArguments(BACKENDS.js, seed, LANES));
    const special = specialised(randomKernel(seed), known, 1e5);
    expect(outputOf(special, 'items' in known ? 1 : ITEMS, seed)).toEqual(outputOf(randomKernel(seed), ITEMS, seed));
  }
});

const histogram = kernel('histogram', (k) => {
  const [sums, count] = [k.output('sums'), k.count('count')];
  sums.write(0, [0, 0]);
  loop(count, (i) => sums.increase(k.table('bins')(i), k.input('input').get(i)));
  k.output('output').set(0, sums.get(1));
});
const known = { values: { count: 3, bins: Int32Array.of(1, 0, 1) }, scratch: ['sums'] };

test('tables, loops, scratch space and zeros leave no trace', () => {
  const steps: string[] = [];
  eachStatement(specialised(histogram, { ...known, dropsZeros: true }, 100).body, (statement) =>
    steps.push(statement.kind === 'define' ? statement.node.operation : statement.kind),
  );
  expect(steps).toEqual(['load', 'load', 'add', 'store']);
});

test('a model that is too large is given up early', () => {
  expect(specialised(histogram, { values: { count: 2 ** 30 } }, 100)).toBeUndefined();
});

test('wasm without fusing gives the bits of JavaScript, before and after it specialises', () => {
  const backend = new WasmBackend(false);
  backend.compilation = { ...backend.compilation, longest: () => 1e5, reach: 30 };
  for (const seed of range(25)) {
    const args = randomArguments(backend, seed, LANES);
    const start = args.output.data.slice();
    const run = backend.bind(randomKernel(seed), ITEMS, args);
    const expected = outputOf(randomKernel(seed), ITEMS, seed);
    // Each call seems to take a minute.
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => 6e4 * clock.mock.calls.length);
    const results = range(3).map(() => {
      args.output.data.set(start);
      run(0, LANES);
      return [...args.output.data];
    });
    clock.mockRestore();
    expect(results).toEqual([expected, expected, expected]);
  }
});

test('a busy kernel is specialised for each shape, but not for blocks that overlap', () => {
  const backend = new WasmBackend();
  backend.compilation = { ...backend.compilation, longest: () => 100 };
  const linked = vi.spyOn(backend, 'link');
  const [input, output, sums] = [3, 1, 2].map((size) => backend.allocate(size, 1));
  for (const [i, value] of [1, 10, 100].entries()) input.data[GROUP * i] = value;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => 6e4 * clock.mock.calls.length);
  onTestFinished(() => clock.mockRestore());
  const outcome = (bins: number[], own = { ...sums, scratch: true }) => {
    const run = backend.bind(histogram, 1, { input, output, sums: own, count: 3, bins: backend.table(bins) });
    for (const _ of range(3)) run(0, 1);
    return [output.data[0], linked.mock.lastCall[0].body.some(({ kind }) => kind === 'loop')];
  };
  expect(outcome([1, 0, 1])).toEqual([101, false]);
  expect(outcome([1, 1, 0])).toEqual([11, false]);
  // The sums now start by clearing the first two inputs.
  expect(outcome([1, 0, 1], { ...input, scratch: true })).toEqual([100, true]);
});
