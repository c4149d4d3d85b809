import { expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';
import { bar, cantilever, expectNear } from './models.js';

const THREE = { a: 'buckling(1)', b: 'buckling(2)', c: 'buckling(3)' };
const FIRST = { P: 'buckling(1)' };
const THRUST = [{ at: 'tip', force: [-1, 0] }];
const EULER = Math.PI ** 2 / 4;

test('a clamped column of one element has all its modes', () => {
  const study = cantilever(THRUST, 'buckling', THREE, { divisions: 1, points: undefined });
  const series = { shape: { over: 's', count: 9, mode: 1, values: { v: 'uy' } } };
  const { rows, series: tables } = solve({ ...study, supports: { root: 'fixed', tip: ['uy', 'rz'] }, series });
  expectNear(rows[0].a, 4 * Math.PI ** 2, 1e-6);
  expectNear(rows[0].b, 4 * 4.493409457909 ** 2, 1e-6);
  expectNear(rows[0].c, 16 * Math.PI ** 2, 1e-6);
  for (const { s, v } of tables.shape) expect(v).toBeCloseTo(Math.sin(Math.PI * s) ** 2, 6);
});

test("factor times load does not depend on the load's size", () => {
  const study = cantilever([{ at: 'tip', force: ['-F', 0] }], 'buckling', { P: 'F * buckling(1)', N: 'root.N' });
  for (const { F, P, N } of solve({ ...study, parameters: { F: [1e-9, 1, EULER, 1e9] } }).rows) {
    expectNear(P, EULER, 1e-8);
    expectNear(N, -F, 1e-10);
  }
});

test('the twentieth mode, and a reference to nine digits', () => {
  const row = solveOne(cantilever(THRUST, 'buckling', { high: 'buckling(20)', exact: 'reference(buckling(2))' }));
  expectNear(row.high, 39 ** 2 * EULER, 1e-5);
  expectNear(row.exact, 9 * EULER, 1e-9);
});

test("Greenhill's column buckles under its own weight", () => {
  expectNear(solveOne(cantilever([{ distributed: [-1, 0] }], 'buckling', FIRST)).P, 7.837347439, 1e-7);
});

test('constant loads are not scaled, and may be too much', () => {
  const study = cantilever([...THRUST, { at: 'tip', force: ['-F', 0], constant: true }], 'buckling', FIRST);
  const [pulled, pushed, buckled] = solve({ ...study, parameters: { F: [-500, 2, 3] } }).rows;
  expectNear(pulled.P, EULER + 500, 1e-8);
  expectNear(pushed.P, EULER - 2, 1e-7);
  expect(buckled.P).toBeNull();
  expect(buckled.message).toMatch(/constant loads alone/);
});

test.each([[[1, 0]], [[0, 1]], [[0, 0]]])('a tip force of %j buckles nothing', (force) => {
  const row = solveOne(cantilever([{ at: 'tip', force }], 'buckling', FIRST));
  expect(row).toMatchObject({ P: null, status: 'warning' });
});

test('a soft spring gives a factor far below the first trial', () => {
  const study = {
    ...cantilever(THRUST, 'buckling', THREE),
    supports: { root: 'pinned', tip: { uy: { spring: 1e-4 } } },
  };
  const row = solveOne(study);
  expectNear(row.a, 1e-4, 1e-7);
  expectNear(row.b, Math.PI ** 2, 1e-7);
});

test('a prescribed shortening and heat buckle a bar alike', () => {
  const study = {
    members: [bar({ section: { rigidities: { EI: 1, EA: 1e4 } } })],
    analysis: 'buckling',
    outputs: FIRST,
  };
  const pushed = solveOne({ ...study, supports: { root: 'pinned', tip: { ux: -1e-4, uy: 0 } } });
  const heated = solveOne({ ...study, supports: { root: 'pinned', tip: 'pinned' }, loads: [{ strain: 1e-4 }] });
  // Linearised buckling keeps the shortening's effect on the stiffness, which is of the order of the strain.
  for (const { P } of [pushed, heated]) expectNear(P, Math.PI ** 2, 2e-3);
  expectNear(heated.P, pushed.P, 1e-8);
});

test('a round column in space has double factors', () => {
  const member = { section: { rigidities: { EI: 1, GJ: 1 } }, element: 'shooting3d' };
  const row = solveOne(cantilever(THRUST, 'buckling', THREE, member));
  expect(row.status).toBe('ok');
  for (const [name, multiple] of Object.entries({ a: 1, b: 1, c: 9 })) expectNear(row[name], multiple * EULER, 1e-6);
});

test('a cantilever tips sideways at 4.0126 √(EI GJ) / L²', () => {
  const member = { section: { rigidities: { EI2: 1, EI3: 1e9, GJ: 1 } }, element: 'shooting3d' };
  expectNear(solveOne(cantilever([{ at: 'tip', force: [0, 1, 0] }], 'buckling', FIRST, member)).P, 4.0125993, 1e-6);
});

test("a follower load is judged by the determinant's sign", () => {
  // Pflüger's pinned column under a uniform tangential load diverges at 18.96 EI / L³.
  const study = cantilever([{ distributed: [-1, 0], follower: true }], 'buckling', FIRST);
  const row = solveOne({ ...study, supports: { root: 'pinned', tip: ['uy'] } });
  expectNear(row.P, 18.96, 3e-4);
  expect(row.message).toMatch(/flutter is unchecked/);
});

test.each([
  ['buckling', 'buckling(1.5)', /outputs\.P.*whole number/],
  [{ type: 'static', increments: 0 }, 'tip.uy', /increments is 0/],
  [{ type: 'path', step: -1 }, 'limit(factor)', /step is -1/],
])('a bad count is refused: %j, %s', (analysis, P, message) => {
  const { rows } = solve(cantilever(THRUST, analysis, { P }), { preflight: false });
  expect(rows[0].status).toBe('failed');
  expect(rows[0].message).toMatch(message);
});
