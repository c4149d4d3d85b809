// A study's formulas as kernels, against the host's own arithmetic and its symbolic derivatives.
import { describe, expect, test } from 'vitest';
import { ratesAlong } from '../../kernels/language/differentiate.ts';
import { held } from '../../kernels/language/real.ts';
import { JsBackend } from '../../src/backends/js.ts';
import { WasmBackend } from '../../src/backends/wasm.ts';
import { at, perLane, perPoint } from '../../src/base/grid.ts';
import { Batch } from '../../src/model/batch.ts';
import { tracedFormulas } from '../../src/model/curves/formulas.ts';
import { differentiated } from '../../src/model/curves/seams.ts';
import { forgetOldPrograms, Samples, traced } from '../../src/model/curves/traced.ts';
import { f } from './members.ts';

const A = [-2, -0.5, 0, 1, 2.5, 3];
const SIZES = [1e-200, 1e-9, 1e-3, 0.11, 0.31, 0.41, 0.7, 0.97, 1.3, 1.57, 2.41, 3.14, 7.3, 31.7, 700.3, 1e5 + 0.3];
const SMOOTH = SIZES.flatMap((size) => [size, -size]);
const SPECIAL = [0, 1, -1, 0.5, -0.5, 2.5, -2.5, Math.PI / 2, Math.PI, Number.NaN];

const withSlopes = (formulas) => (x) => {
  const t = held(x);
  const values = formulas(t);
  const slopes = ratesAlong(values, [[t, 1]]);
  return [...values, ...slopes, ...ratesAlong(slopes, [[t, 1]])];
};

describe.each([new WasmBackend(), new JsBackend()].map((backend) => [backend.constructor.name, backend]))(
  '%s',
  (_, backend) => {
    const batch = new Batch(A.length, () => perLane(Float64Array.from(A)), backend);

    /** The places where a derivative of the kernel differs from the host's by more than `tolerance` of its size. */
    function misses(formula, order, places, tolerance) {
      const t = perPoint(places);
      const sampler = traced('with slopes', withSlopes, tracedFormulas([formula], ['t'], batch));
      const found = new Samples(backend, sampler, () => t).result(order);
      let expected = formula;
      for (let i = 0; i < order; i++) expected = differentiated(expected, 't');
      const values = batch.evaluate(expected, { t });
      return places.flatMap((place, point) =>
        A.flatMap((a, lane) => {
          const [own, host] = [at(found, point, lane), at(values, point, lane)];
          const isClose = Math.abs(own - host) <= tolerance * (Math.abs(host) + order);
          return (Number.isFinite(host) ? isClose : order > 0 || !Number.isFinite(own)) ? [] : { place, a, own, host };
        }),
      );
    }

    const functions = 'sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt abs'.split(' ');
    test.each([...functions.map((name) => `${name}(t)`), 'atan2(t, a)', 'atan2(a, t)', 't^7', 't^2.5', 't^0.5'])(
      '%s keeps all but its last digit, and has two derivatives',
      (text) => {
        expect(misses(f(text), 0, [...SMOOTH, ...SPECIAL], 2e-15)).toEqual([]);
        for (const order of [1, 2]) expect(misses(f(text), order, SMOOTH.slice(2, -4), 1e-13)).toEqual([]);
      },
    );

    test.each(['t^a', 't^1.3', 't^(-3)', '(a + 3)^t', 'abs(t)^t', 'hypot(t, a, 2 * t + 1)'])('%s', (text) => {
      expect(misses(f(text), 0, [...SMOOTH.slice(2, -4), ...SPECIAL.slice(0, -1)], 1e-13)).toEqual([]);
      for (const order of [1, 2]) expect(misses(f(text), order, SMOOTH.slice(2, -4), 1e-12)).toEqual([]);
    });

    test.each([
      ...['floor', 'ceil', 'round', 'sign'].map((name) => `${name}(t)`),
      ...['<', '<=', '>', '>=', '==', '!=', 'and', 'or'].map((name) => `t ${name} a`),
      'not t',
      'min(t, a, 1)',
      'max(a, sqrt(t))',
      'if(t > a, sqrt(t - a), -t)',
      'if(sqrt(t) > 1, 1, 2)',
      '1 - 3 * t / a + t^2 - t^3 + t^4',
    ])('%s has the bits of the host, and its NaN', (text) => {
      expect(misses(f(text), 0, [...SMOOTH, ...SPECIAL], 0)).toEqual([]);
    });

    test('a root is not taken of what fusing a product would leave below zero', () => {
      expect(misses(f('(1 - 10 * t)^1.5'), 0, [0.1], 0)).toEqual([]);
    });

    test.each([
      '(exp(a) - exp(t))^2.5',
      '(2 * (cosh(a) - cosh(t)) / 3)^1.5',
      'sqrt(7^a - 7^t)',
      '(900^a - 900^t)^(a + 4.3)',
    ])('%s is defined at t = a, though the host works out its first term', (text) => {
      const sampler = traced('with slopes', withSlopes, tracedFormulas([f(text)], ['t'], batch));
      const found = new Samples(backend, sampler, perLane(Float64Array.from(A))).result(0);
      for (const value of found.data) expect(Math.abs(value)).toBeLessThan(1e-6);
    });

    test('a root of what is truly negative stays undefined, even to the power of zero', () => {
      for (const text of ['sqrt(1 - t)', 'sqrt(1 - t)^0', 'sqrt(1 - t)^a', '(1 - t)^1.5'])
        expect(misses(f(text), 0, [1 + 1e-12, Number.POSITIVE_INFINITY], 0)).toEqual([]);
    });

    test.each([
      'sqrt(a * t)',
      '(t * a / 2)^0.3',
      'hypot(a * t, 0 * t)',
      'acos(1 - a * t)',
      'a * sqrt(t)',
      'sqrt(0 * t)',
    ])('%s has no slope or curvature where a is 0', (text) => {
      const sampler = traced('with slopes', withSlopes, tracedFormulas([f(text)], ['t'], batch));
      const samples = new Samples(backend, sampler, perPoint([0, 0.3]));
      for (const order of [0, 1, 2])
        for (const point of [0, 1]) expect(Math.abs(at(samples.result(order), point, A.indexOf(0)))).toBe(0);
      for (const order of [1, 2]) expect(misses(f(text), order, [0.3], 1e-12)).toEqual([]);
    });

    test.each([
      'sqrt(max(0, t - 2))',
      'max(t - 2, 0)^0.3',
      'sqrt(abs(t^2 - 4) + (t^2 - 4))',
      'sqrt(t - min(t, 2))',
      'sqrt(floor(t / 2) * t)',
      'max(0, t - 2)^(1 + t)',
      '(t > 2) * sqrt(t)',
      'hypot(max(0, t - 2), if(t > 3, t, 0))',
      'acos(min(1, 3 - t))',
    ])('%s has no slope or curvature below 2, and its own above', (text) => {
      const sampler = traced('with slopes', withSlopes, tracedFormulas([f(text)], ['t'], batch));
      const samples = new Samples(backend, sampler, perPoint([0, 0.25, 1.5]));
      for (const order of [0, 1, 2]) expect([...samples.result(order).data].filter((x) => x !== 0)).toEqual([]);
      for (const order of [1, 2]) expect(misses(f(text), order, [2.3], 1e-12)).toEqual([]);
    });

    test.each(['sqrt(2 * t^2)', 'sqrt(abs(t)^2)'])('the kink of %s is not taken for flat', (text) => {
      const sampler = traced('with slopes', withSlopes, tracedFormulas([f(text)], ['t'], batch));
      expect(new Samples(backend, sampler, perPoint([0])).result(1).data[0]).toBeNaN();
    });

    test.each([1e-200, 1e200])('hypot takes sides of %d', (size) => {
      const sampler = traced(
        'with slopes',
        withSlopes,
        tracedFormulas([f(`hypot(${size} * t, 4 * ${size})`)], ['t'], batch),
      );
      const samples = new Samples(backend, sampler, perPoint([3]));
      for (const [order, value] of [5, 3 / 5, 16 / 125].entries())
        expect(samples.result(order).data[0] / size).toBeCloseTo(value, 14);
    });

    test('exponentials reach both ends of the range of numbers', () => {
      expect(misses(f('exp(t)'), 0, [709.7, 354.9, -354.9, -740, -800], 2e-15)).toEqual([]);
      for (const text of ['1 / cosh(t)', '1 / sinh(t)', 'tanh(t)'])
        expect(misses(f(text), 0, [709.7, 720, 720.4, -1e4, 1e300], 2e-15)).toEqual([]);
    });

    test('an angle whose turns cannot be counted has no sine', () => {
      const sampler = traced('with slopes', withSlopes, tracedFormulas([f('sin(t)')], ['t'], batch));
      const found = new Samples(backend, sampler, perPoint([1e18, -3e16, 1e200])).result(0);
      expect([...found.data]).toEqual([Number.NaN, Number.NaN, Number.NaN]);
    });

    test('a table has steps, and no value beyond its ends', () => {
      const [xs, ys] = [Float64Array.of(-1, 0.5, 0.5, 1, 2, 2.5), Float64Array.of(3, 1, 2, 7, 4, 5)];
      const table = { ...f('t'), text: 'table', expression: { kind: 'table', xs, ys, x: f('t').expression } };
      for (const order of [0, 1]) expect(misses(table, order, [...SMOOTH, ...SPECIAL], 1e-15)).toEqual([]);
    });
  },
);

test('a formula whose kernel V8 would not compile is refused by name', () => {
  const backend = new JsBackend();
  const formulas = tracedFormulas([f('t^1.3')], ['t'], new Batch(1, () => undefined));
  const atMany = (sample) => (t) => Array.from({ length: 1700 }, (_, i) => sample(t.add(i))[0]);
  expect(() => new Samples(backend, traced('at many', atMany, formulas), perPoint([1]))).toThrow(
    /too long to be compiled/,
  );
});

test('the kernels of formulas are shared, until a thread has met too many', () => {
  const backend = new JsBackend();
  const batch = new Batch(1, () => undefined, backend);
  const kernelOf = (text: string) => {
    const samples = new Samples(backend, tracedFormulas([f(text)], ['t'], batch), perPoint([1]));
    return samples.stage({ block: backend.allocate(1, 1), first: 0, stride: 1, columns: [0] }, 1).kernel;
  };
  const first = kernelOf('2 * t');
  for (let i = 0; i < 300; i++) kernelOf(`t^${1 + (i % 16)}${' + t'.repeat(i / 16)}`);
  expect(kernelOf('3 * t')).toBe(first);
  forgetOldPrograms();
  expect(kernelOf('3 * t')).not.toBe(first);
});
