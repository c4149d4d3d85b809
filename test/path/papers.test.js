// Converged values of published problems, from an independent eighth-order integration of the rod's equations.
import { describe, expect, test } from 'vitest';
import { solveOne } from '../solve.ts';
import { expectNear, parabola } from './models.js';

const FINE = { type: 'shooting', steps: 48 };

describe('the 215° arch of Horák et al., table 4', () => {
  // This rectangle has EA = 1e8 and EI = 1e6.
  const arch = (element, outputs, divisions = 8) => ({
    members: [
      {
        curve: { arc: { radius: 100, angles: ['-17.5 deg', '197.5 deg'] } },
        start: 'clamp',
        end: 'hinge',
        points: { crown: 0.5 },
        material: { E: 1e8, nu: 0.3 },
        section: { rectangle: { d2: 'sqrt(0.12)', d3: '1 / sqrt(0.12)' } },
        element,
        divisions,
      },
    ],
    supports: { hinge: 'pinned', clamp: 'fixed' },
    loads: [{ at: 'crown', force: [0, -1] }],
    analysis: 'path',
    outputs,
  });

  test('has its limit point', () => {
    const row = solveOne(arch(FINE, { P: 'limit(factor)', u: 'limit(crown.ux)', v: 'crown.uy', r: 'limit(hinge.rz)' }));
    expect(row.status).toBe('ok');
    expectNear(row.P, 897.2949476, 1e-8);
    expectNear(row.u, -61.14168837, 1e-6);
    expectNear(row.v, -113.7308296, 1e-6);
    expectNear(row.r, 2.266431132, 1e-6);
  });

  test('has it with the coupled law', () => {
    expectNear(solveOne(arch({ ...FINE, law: 'coupled' }, { P: 'limit(factor)' })).P, 897.29864, 3e-8);
  });

  test.each([
    [10, 873.5152],
    [40, 895.7899],
    [160, 897.2008],
  ])("follows the paper's scheme with %i steps", (steps, load) => {
    const element = { type: 'shooting', scheme: 'midpoint', steps };
    expectNear(solveOne(arch(element, { P: 'limit(factor)' }, 2)).P, load, 2e-7);
  });

  test('has a reference to nine digits', () => {
    const row = solveOne(arch('shooting', { P: 'reference(limit(factor))', u: 'reference(limit(crown.ux))' }));
    expect(row.status).toBe('ok');
    expectNear(row.P, 897.2949476, 1e-9);
    expectNear(row.u, -61.14168837, 1e-7);
  });
});

describe('the parabolic arches of Horák et al.', () => {
  test.each([
    ['simple', 0.25, [36.33098893, -5.597466], 32.77550995, 20.85326496],
    ['coupled', 0.25, [36.31144117, -5.57985158], 32.74889648, 20.93882447],
    ['simple', 0.5, [122.8685352, -180.7979741, 163.7019961, -130.0374256], 112.1923524, -10.9387595],
    ['coupled', 0.5, [122.8683208, -180.5981148, 163.5115388, -129.8797107], 112.1685199],
  ])('%s law, rise %f', (law, rise, limits, bifurcation, last) => {
    const outputs = { fork: 'bifurcation(factor)', first: 'critical(factor)', last: 'factor', w: 'crown.uy' };
    for (const k of limits.keys()) outputs[`limit${k}`] = `limit(factor, ${k + 1})`;
    const analysis = { type: 'path', until: `crown.uy <= ${-2 * rise}` };
    const row = solveOne(parabola(rise, analysis, outputs, { element: { ...FINE, law } }));
    expect(row.status).toBe('ok');
    for (const [k, limit] of limits.entries()) expectNear(row[`limit${k}`], limit, 2e-7);
    expectNear(row.fork, bifurcation, 1e-7);
    expect(row.first).toBe(rise === 0.5 ? row.fork : row.limit0);
    expectNear(row.w, -2 * rise, 1e-11);
    if (last) expectNear(row.last, last, 1e-7);
  });

  test('the deep one snaps back', () => {
    const outputs = { w: 'lowest(crown.uy)', second: 'limit(factor, 2)' };
    expectNear(solveOne(parabola(0.5, 'path', outputs)).w, -0.8520535486, 1e-7);
  });

  test('the reference of a bifurcation has nine digits', () => {
    const row = solveOne(parabola(0.5, 'path', { P: 'reference(critical(factor))' }));
    expect(row.status).toBe('ok');
    expectNear(row.P, 112.1923524, 1e-9);
  });
});

test.each([
  ['simple', -3.104105126, -1.843858324, -37.65703726],
  ['coupled', -3.10394057, -1.843669521, -37.6566231],
])('the spiral of Horák et al. unwinds by six turns, %s law', (law, x, y, turn) => {
  const row = solveOne({
    members: [
      {
        curve: {
          parametric: { x: '-exp(0.15 * t) * cos(t)', y: '-exp(0.15 * t) * sin(t)', over: { t: [0, '4 * pi'] } },
        },
        start: 'root',
        end: 'tip',
        material: { E: 10800, nu: 0.3 },
        section: { rectangle: { d2: '1 / 30', d3: 30 } },
        element: { type: 'shooting', steps: 64, law },
        divisions: 16,
      },
    ],
    supports: { root: 'fixed' },
    loads: [{ at: 'tip', moment: [0, 0, -1] }],
    analysis: 'static',
    outputs: { x: 'tip.x', y: 'tip.y', turn: 'tip.rz' },
  });
  expect(row.status).toBe('ok');
  expectNear(row.x, x, 1e-6);
  expectNear(row.y, y, 1e-6);
  expectNear(row.turn, turn, 1e-8);
});

const frame = (corners, rigidities, support, points) => ({
  members: [
    { curve: { line: { from: corners[0], to: corners[1] } }, start: 'a', end: 'knee' },
    { curve: { line: { from: 'knee', to: corners[2] } }, end: 'b', points },
  ].map((member) => ({ ...member, section: { rigidities }, element: 'shooting' })),
  supports: { a: support, b: support },
  loads: [{ at: points ? 'load' : 'knee', force: [0, -1] }],
  analysis: 'path',
  outputs: { up: 'limit(factor)', down: 'limit(factor, 2)', w: `limit(${points ? 'load' : 'knee'}.uy, 2)` },
});

test("Lee's frame", () => {
  const corners = [
    [0, 0],
    [0, 120],
    [120, 120],
  ];
  const row = solveOne(frame(corners, { EA: 4320, EI: 1440 }, 'pinned', { load: 0.2 }));
  expectNear(row.up, 1.855672754, 1e-7);
  expectNear(row.down, -0.9414431559, 1e-7);
  expectNear(row.w, -58.21681533, 1e-6);
});

test("Williams' toggle", () => {
  const corners = [
    [0, 0],
    [12.943, 0.386],
    [25.886, 0],
  ];
  const row = solveOne(frame(corners, { EA: 1884683.7, EI: 9274.057316774999 }, 'fixed'));
  expectNear(row.up, 33.87038518, 1e-7);
  expectNear(row.down, 31.28177446, 1e-7);
  expectNear(row.w, -0.3915942581, 1e-6);
});

describe('a ring under pressure', () => {
  const ring = (EA, whole, analysis, outputs) => ({
    members: [
      {
        curve: { arc: { radius: 1, angles: [0, whole ? '360 deg' : '90 deg'] } },
        start: 'east',
        end: whole ? 'east' : 'north',
        ...(whole && { points: { west: 0.5 } }),
        section: { rigidities: { EI: 1, ...(EA && { EA }) } },
        element: FINE,
      },
    ],
    supports: whole ? { east: 'pinned', west: ['uy'] } : { east: ['uy', 'rz'], north: ['ux', 'rz'] },
    loads: [{ pressure: 1 }],
    analysis,
    outputs,
  });

  test.each([
    [undefined, 3],
    [1e9, 3],
    [120000, 3.000125006],
  ])('bifurcates, with EA = %s', (EA, pressure) => {
    const row = solveOne(ring(EA, false, 'path', { p: 'bifurcation(factor)' }));
    expect(row.status).toBe('ok');
    expectNear(row.p, pressure, 1e-7);
  });

  test.each([
    ['path', (k) => `bifurcation(factor, ${k})`],
    ['buckling', (k) => `buckling(${k})`],
  ])('has double modes at n² − 1 when whole: %s', (analysis, output) => {
    const row = solveOne(ring(undefined, true, analysis, { a: output(1), b: output(2), c: output(3), d: output(4) }));
    expect(row.status).toBe('ok');
    for (const [name, pressure] of Object.entries({ a: 3, b: 3, c: 8, d: 8 })) expectNear(row[name], pressure, 1e-6);
  });
});
