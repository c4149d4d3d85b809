import { expect, test } from 'vitest';
import { inline } from '../../kernels/language/inline.ts';
import { newKernel } from '../../kernels/language/kernel.ts';
import { range } from '../../kernels/language/real.ts';
import { specialised } from '../../kernels/language/specialise.ts';
import { ITEMS, randomArguments, randomKernel } from './random-kernel.ts';
import { BACKENDS } from './run.ts';

const LANES = 8;

test.each(['js', 'wasm'])('on %s, kernels within a kernel give the bits of one call after the other', (name) => {
  const backend = BACKENDS[name];
  for (const seed of range(12)) {
    const [first, second] = [randomKernel(seed), randomKernel(seed + 1)];
    const apart = randomArguments(backend, seed, LANES);
    const last = backend.allocate(apart.output.size, LANES);
    backend.run(first, LANES, ITEMS, apart);
    backend.run(second, LANES, 1, { ...apart, input: apart.output, output: last });

    const body = (k) => {
      inline(k, first, k.count('items'));
      inline(k, second, undefined, (own) => ({ input: 'output', output: 'last' })[own] ?? own);
    };
    const whole = newKernel('both', body, seed % 2 === 0);
    for (const version of [
      whole,
      name === 'js' ? specialised(whole, { values: { ...apart, items: ITEMS } }, 1e5) : whole,
    ]) {
      const args = { ...randomArguments(backend, seed, LANES), last: backend.allocate(last.size, LANES), items: ITEMS };
      backend.run(version, LANES, 1, args);
      expect([...args.last.data]).toEqual([...last.data]);
    }
  }
});
