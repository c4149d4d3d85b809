import { describe, expect, test } from 'vitest';
import { readStudy, studyFrom } from '../../src/study/load.ts';
import { normalQuantile } from '../../src/study/sampling/normal.ts';
import { primitivePolynomial } from '../../src/study/sampling/sobol.ts';
import { columnOf, refusal, rowsOf } from './support.js';

const METHODS = ['sobol', 'lhs', 'random', 'saltelli'];
const UNIT = { uniform: [0, 1] };
const cube = (dimensions, sampling) =>
  readStudy({
    parameters: Object.fromEntries(Array.from({ length: dimensions }, (_, i) => [`u${i}`, UNIT])),
    sampling,
  });
const columnsOf = (study) => study.cases(0, study.size).shown.map(({ data }) => data);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const stdev = (values, centre = mean(values)) => Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));

describe('designs', () => {
  test.each(METHODS)('%s: a case depends on the seed and its index alone', (method) => {
    const study = cube(3, { method, count: 50, seed: 7 });
    const whole = rowsOf(study);
    const again = studyFrom(JSON.parse(JSON.stringify(study.source)));
    for (let i = study.size - 1; i >= 0; i--) expect(rowsOf(again, i, i + 1)).toEqual([whole[i]]);
    expect(rowsOf(cube(3, { method, count: 50, seed: 8 }))[0].u0).not.toBe(whole[0].u0);
    const huge = cube(3, { method, count: 1e9 });
    expect(Math.abs(rowsOf(huge, huge.size - 1)[0].u2 - 0.5)).toBeLessThan(0.5);
  });

  test('a stored seed draws the same cases in every version', () => {
    expect(METHODS.map((method) => rowsOf(cube(3, { method, count: 10 }), 7, 8)[0].u2)).toMatchInlineSnapshot(`
      [
        0.39290203561540693,
        0.27254900691332296,
        0.7254900691332296,
        0.5125520554138348,
      ]
    `);
  });

  test.each([
    ['sobol', 1024],
    ['lhs', 1000],
    ['lhs', 3],
  ])('%s puts one of %i points in every stratum', (method, count) => {
    for (const column of columnsOf(cube(120, { method, count })))
      expect(new Set(column.map((u) => Math.floor(u * count))).size).toBe(count);
  });

  test("Sobol's first two axes fill every box of any shape", () => {
    const [x, y] = columnsOf(cube(2, { count: 256 }));
    for (let columns = 1; columns <= 256; columns *= 2) {
      const boxes = x.map((u, i) => Math.floor(u * columns) + columns * Math.floor((y[i] * 256) / columns));
      expect(new Set(boxes).size).toBe(256);
    }
  });

  test('there are φ(2^d − 1) / d primitive polynomials of degree d', () => {
    const degrees = Array.from({ length: 53 }, (_, i) => Math.floor(Math.log2(primitivePolynomial(i))));
    expect([1, 2, 3, 4, 5, 6, 7, 8].map((d) => degrees.filter((degree) => degree === d).length)).toEqual([
      1, 1, 2, 2, 6, 6, 18, 16,
    ]);
  });

  test.each(['sobol', 'lhs', 'random'])('%s: no two axes are correlated', (method) => {
    const columns = columnsOf(cube(20, { method, count: 2048 }));
    for (const [i, x] of columns.entries())
      for (const y of columns.slice(0, i))
        expect(Math.abs(12 * mean(x.map((u, k) => (u - 0.5) * (y[k] - 0.5))))).toBeLessThan(4.5 / Math.sqrt(2048));
  });

  test('Sobol integrates a smooth function far better than chance', () => {
    const error = (method) =>
      stdev(
        Array.from({ length: 8 }, (_, seed) => {
          const columns = columnsOf(cube(6, { method, count: 4096, seed }));
          return mean(columns[0].map((_, i) => columns.reduce((product, u) => product * (0.5 + u[i]), 1)));
        }),
        1,
      );
    expect(error('sobol')).toBeLessThan(error('random') / 20);
  });

  test('a Saltelli block is A, A with each coordinate of B, and B', () => {
    const study = cube(2, { method: 'saltelli', count: 5 });
    expect(study.size).toBe(20);
    const [a, first, second, b] = rowsOf(study, 8, 12);
    expect([first.u0, first.u1, second.u0, second.u1]).toEqual([b.u0, a.u1, a.u0, b.u1]);
    expect(a.u0).not.toBe(b.u0);
  });
});

describe('distributions', () => {
  test.each([
    [{ uniform: [2, 8] }, 5, Math.sqrt(3)],
    [{ logUniform: [1, Math.E] }, Math.E - 1, Math.sqrt((Math.E ** 2 - 1) / 2 - (Math.E - 1) ** 2)],
    [{ normal: [-3, 0.5] }, -3, 0.5],
    [{ logNormal: [2, 0.6] }, 2, 0.6],
  ])('%j has its mean and deviation', (x, expectedMean, expectedDeviation) => {
    const [values] = columnsOf(readStudy({ parameters: { x }, sampling: { count: 65536 } }));
    expect(mean(values)).toBeCloseTo(expectedMean, 4);
    expect(stdev(values)).toBeCloseTo(expectedDeviation, 3);
  });

  // From scipy.special.ndtri.
  test.each([
    [0.5, 0],
    [0.975, 1.959963984540054],
    [0.001, -3.090232306167813],
    [1e-10, -6.361340902404056],
  ])('the normal quantile of %f', (p, z) => expect(normalQuantile(p)).toBeCloseTo(z, 12));

  test('the sampled axis is slower than written ones, and may depend on them', () => {
    const study = readStudy({ parameters: { m: [0, 100], x: { normal: ['m', 1] }, n: 3 }, sampling: { count: 'n' } });
    expect(study.axes.map(({ name, parameters, size }) => [name, parameters, size])).toEqual([
      ['sampling', ['x'], 3],
      ['m', ['m'], 2],
    ]);
    const x = columnOf(study, 'x');
    for (const i of [0, 2, 4]) expect(x[i + 1] - x[i]).toBeCloseTo(100, 12);
  });

  test('numbers that make no sense in some cases fail only those', () => {
    const study = readStudy({ parameters: { sd: [1, -1], x: { normal: [0, 'sd'] } }, sampling: { count: 2 } });
    expect([...study.cases(0, 4).faults.keys()]).toEqual([1, 3]);
  });

  test('--set may fix every sampled parameter', () => {
    expect(readStudy({ parameters: { x: UNIT }, sampling: { count: 9 } }, { overrides: [['x', '1']] }).size).toBe(1);
  });

  test.each([
    [UNIT, undefined, 'no "sampling"'],
    [1, { count: 4 }, 'no parameter is sampled'],
    [{ uniform: [2, 1] }, { count: 4 }, 'lower first'],
    [{ logUniform: [0, 1] }, { count: 4 }, 'one side of zero'],
    [{ normal: [0, -1] }, { count: 4 }, 'not negative'],
    [{ logNormal: [0, 1] }, { count: 4 }, 'above zero'],
    [{ ...UNIT, count: 4 }, { count: 4 }, 'under the top-level key'],
    [UNIT, { count: 2.5 }, 'whole number'],
    [UNIT, { count: 'x' }, 'varies between cases'],
    [UNIT, { count: 4, seed: -1 }, 'the seed is -1'],
    [UNIT, { count: 4, method: 'sobel' }, 'Did you mean "sobol"'],
  ])('refuses %j with %j', (x, sampling, message) => {
    expect(refusal(() => readStudy({ parameters: { x }, sampling }))).toContain(message);
  });
});
