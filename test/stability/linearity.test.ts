import { describe, expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';
import { cantilever, expectNear, rod, STEEL } from './models.ts';

const EULER = Math.PI ** 2 / 4;
const SWAY = { outputs: { v: 'b.uy' } };
const beamColumn = (rest: object = {}, member?: object) =>
  cantilever({}, [{ at: 'b', force: [`-share * ${EULER}`, 0.001] }], { ...SWAY, ...rest }, member);

test('a study that names no analysis fails where buckling is near enough to matter', () => {
  const { rows } = solve(beamColumn({ parameters: { share: [-0.05, 0.05, 0.09, 0.11, 0.89, 2] } }));
  expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok', 'failed', 'failed', 'failed']);
  for (const { v } of rows.slice(0, 3)) expectNear(v, 0.001 / 3, 1e-9);
  expect(rows[4].message).toMatch(/deflection changes v by .*"analysis: static".*"analysis: linear"/);
  expect(rows[5].message).toMatch(/buckles at 0\.5 times the loads/);
});

test('a moment is judged against moments, however large the thrust', () => {
  const { rows } = solve(beamColumn({ parameters: { share: [0.105, 0.12] }, outputs: { M: 'a.Mz' } }));
  // tan(k L) / k L is 1.096 and 1.112.
  expect(rows.map(({ status }) => status)).toEqual(['ok', 'failed']);
});

test('an arch that the pressure neither bends nor moves is not failed for its rounding', () => {
  const arc = { curve: { arc: { radius: 1, angles: ['180 deg', 0] } }, points: { c: 0.5 } };
  const { rows } = solve({
    parameters: { p: [0.5, 2.9, 3.1] },
    members: [rod({}, arc)],
    supports: { a: 'pinned', b: 'pinned' },
    loads: [{ pressure: '-p' }],
    outputs: { v: 'c.uy', M: 'maxAlong(abs(M3))', N: 'c.N' },
  });
  expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok', 'failed']);
});

test('a named analysis or element is taken at its word', () => {
  const parameters = { share: 2 };
  for (const study of [
    beamColumn({ parameters, analysis: 'linear' }),
    beamColumn({ parameters }, { element: 'shooting' }),
  ])
    expect(solveOne(study).status).toBe('ok');
});

test('a straight column is as good as linear up to its buckling load, constant loads included', () => {
  const loads = [false, true].map((constant) => ({ at: 'b', force: [`-share * ${EULER / 2}`, 0], constant }));
  const { rows } = solve(
    cantilever({ EA: 1e4 }, loads, { parameters: { share: [0.99, 1.01] }, outputs: { u: 'b.ux' } }),
  );
  expect(rows.map(({ status }) => status)).toEqual(['ok', 'failed']);
});

test('a round column does not hide behind a slight torque', () => {
  const row = solveOne(cantilever({ GJ: 1 }, [{ at: 'b', force: [-5, 0, 0], moment: [0.01, 0, 0] }], SWAY));
  expect(row).toMatchObject({ status: 'failed', message: expect.stringContaining('buckles at 0.49') });
});

test('the brace that buckles is named', () => {
  const bar = (name: string, from: unknown, to: unknown, section: object, more: object) => ({
    ...{ name, curve: { line: { from, to } }, material: STEEL, section },
    ...more,
  });
  const [tube, wire] = [{ tube: { d: 0.2, wall: 0.01 } }, { circle: { d: 0.02 } }];
  const pinned = { releases: { start: ['M3'], end: ['M3'] } };
  const row = solveOne({
    plane: 'xy',
    members: [
      bar('left', [0, 0], [0, 3], tube, { start: 'a', end: 'b' }),
      bar('right', [4, 0], [4, 3], tube, { start: 'd', end: 'c' }),
      bar('beam', 'b', 'c', tube, pinned),
      bar('tie', 'a', 'c', wire, pinned),
      bar('strut', 'd', 'b', wire, pinned),
    ],
    supports: { a: 'pinned', d: 'pinned' },
    loads: [{ at: 'b', force: [1e5, 0] }],
    outputs: { sway: 'b.ux' },
  });
  const euler = (Math.PI ** 3 * STEEL.E * 0.02 ** 4) / 64 / 25;
  expectNear(Number(/member strut buckles at ([\d.]+)/.exec(row.message)?.[1]), euler / 63322, 5e-3);
});

test('a mast is named, and not the guy that pulls harder than it is pushed', () => {
  const guy = { name: 'guy', curve: { line: { from: 'b', to: [0, 1] } }, end: 'c', carries: 'tension' };
  const row = solveOne({
    members: [rod({ EA: 1e6 }, { name: 'mast' }), { ...guy, section: { rigidities: { EA: 1e5 } } }],
    plane: 'xy',
    supports: { a: 'pinned', c: 'pinned' },
    loads: [{ at: 'b', force: [0, -100] }],
    ...SWAY,
  });
  expect(row.message).toMatch(/member mast buckles at 0\.0987 times/);
});

describe('far from buckling', () => {
  const statusesOf = (study: object): string[] => solve(study).rows.map(({ status }) => status);

  test('a large deflection draws a warning, and keeps its linear value', () => {
    const parameters = { P: [0.01, 1, 1.1, 30] };
    const { rows } = solve(cantilever({}, [{ at: 'b', force: [0, 'P'] }], { parameters, ...SWAY }));
    // The elastica moves by 0.3017 at P = 1, which is 9.5% less than P / 3, and by 11.1% less at 1.1.
    expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok', 'warning', 'warning']);
    for (const { P, v } of rows) expectNear(v, P / 3, 1e-9);
    expect(rows[2].message).toMatch(/deflection changes v by 11%.*"analysis: static".*"analysis: linear"/);
    expect(rows[3].message).toMatch(/a section turns by 15 rad/);
  });

  test('so does tension that stiffens, however small the deflection', () => {
    // 3 (k L − tanh k L) / (k L)³ is 0.910 and 0.886.
    expect(statusesOf(beamColumn({ parameters: { share: [-0.1, -0.13, -50] } }))).toEqual(['ok', 'warning', 'warning']);
  });

  test.each([
    ['pinned', ['ok', 'warning']],
    [['uy'], ['ok', 'ok']],
  ])('and the membrane force of a beam whose far end is %j', (b, expected) => {
    // Between pins, a half wave of linear height w₀ has the height w with w + w³ EA / 4 EI = w₀. That is 8.3% and 12.0% less.
    const study = {
      parameters: { w0: [0.66e-3, 0.84e-3] },
      members: [rod({ EA: 1e6 }, { points: { c: 0.5 } })],
      supports: { a: 'pinned', b },
      loads: [{ distributed: [0, 'w0 * pi^4 * sin(pi * s)'] }],
      outputs: { v: 'c.uy' },
    };
    expect(statusesOf(study)).toEqual(expected);
  });

  test('a flat model that is loaded out of its plane is judged by its rotation', () => {
    const { rows } = solve({
      parameters: { q: [0.3 * 24, 0.5 * 24] },
      members: [rod({}, { section: { rigidities: { EI2: 1, GJ: 1 } } })],
      supports: { a: ['uz', 'rx'], b: ['uz'] },
      loads: [{ distributed: [0, 0, 'q'] }],
      outputs: { w: 'maxAlong(uz)' },
    });
    expect(rows.map(({ status }) => status)).toEqual(['ok', 'warning']);
    expect(rows[1].message).toMatch(/a section turns by 0\.5 rad/);
  });
});
