import { describe, expect, test } from 'vitest';
import { CLASSICAL, EIGHTH_ORDER } from '../../kernels/elements/runge-kutta.ts';
import { gaussRule } from '../../kernels/math/gauss.ts';
import { errorAfter } from '../../src/accuracy/estimate.ts';
import { beam, columns, expectClose } from '../outputs/support.ts';
import { solve, solveOne } from '../solve.ts';
import { difference, MESHES, randomRods } from './random-rods.js';

const bending = { rigidities: { EI: 1 } };
const cantilever = (rest, member = {}) => ({
  members: [beam({ section: bending, ...member })],
  supports: { a: 'fixed' },
  loads: [{ at: 'b', force: [0, 1] }],
  ...rest,
});
const arch = (rest, member = {}) => ({
  members: [
    beam({
      curve: { arc: { radius: 1, angles: ['197.5 deg', '-17.5 deg'] } },
      points: { c: 0.5 },
      section: bending,
      ...member,
    }),
  ],
  supports: { a: 'fixed', b: 'fixed' },
  loads: [{ at: 'c', force: [0, -1] }],
  ...rest,
});
const statuses = (rows) => [...new Set(rows.map(({ status, message }) => `${status} ${message}`.trim()))];

test.each([CLASSICAL, EIGHTH_ORDER])('a Runge–Kutta rule has its order of $order', ({ order, places, stages }) => {
  // y′ = −2 t y², from y(0) = 1, is 1 / (1 + t²).
  const errorWith = (steps) => {
    let y = 1;
    for (let step = 0; step < steps; step++) {
      const slopes = [];
      const ahead = (shares) => shares.reduce((total, share, j) => total + (share * slopes[j]) / steps, y);
      for (const [at, , ...earlier] of stages) slopes.push(((-2 * (step + places[at])) / steps) * ahead(earlier) ** 2);
      y = ahead(stages.map(([, weight]) => weight));
    }
    return Math.abs(y - 0.5);
  };
  expect(Math.log2(errorWith(8) / errorWith(16))).toBeGreaterThan(order - 0.3);
});

describe('the estimate', () => {
  test.each([1, 1.5, 2, 4, 8])('bounds an error of order %d', (order) => {
    const [first, second, third] = [1, 0.5, 0.25].map((step) => step ** order);
    for (const regular of [false, true])
      for (const claimed of [4, 8])
        expect(errorAfter(first - second, second - third, { regular, order: claimed })).toBeGreaterThan(third);
  });

  test('does not believe two levels that agree by accident', () => {
    expect(errorAfter(1e-3, 0, { regular: true, order: 4 })).toBeGreaterThan(1e-5);
  });
});

test('each tolerance is kept, without much to spare', () => {
  const { rows } = solve(
    cantilever(
      {
        parameters: { tolerance: [1e-2, 1e-4, 1e-6, 1e-8], P: { linear: [1, 10], count: 10 } },
        loads: [{ at: 'b', force: [0, 'P'] }],
        analysis: 'static',
        outputs: { w: 'b.uy', share: 'max(error(w), error(b.ux), error(a.M3)) / tolerance' },
      },
      { element: { tolerance: 'tolerance' } },
    ),
  );
  expect(statuses(rows)).toEqual(['ok']);
  const [shares] = columns(rows, 'share');
  expect(Math.max(...shares)).toBeLessThan(1);
  // One level fewer would have had 256 times the error.
  expect(Math.max(...shares.slice(20, 30))).toBeGreaterThan(0.32 / 256);
  expectClose(rows[29].w, 0.810609, 2e-6);
});

test('two levels are not believed where the error of one step changes its sign', () => {
  // That is at a twist of 3.49 in a step, where the next level is off by 8e-7.
  const { rows } = solve(
    cantilever(
      {
        parameters: { turn: { linear: [6.94, 7.02], count: 41 } },
        supports: { a: 'fixed', b: ['uy', 'uz', 'ry', 'rz'] },
        loads: [{ at: 'b', moment: ['turn / 10', 0, 0] }],
        analysis: 'static',
        outputs: { miss: 'abs(b.rx / turn - 1)' },
      },
      { section: { rigidities: { EI: 1, GJ: 0.1 } }, element: { tolerance: 3e-7 } },
    ),
  );
  expect(statuses(rows)).toEqual(['ok']);
  expect(Math.max(...columns(rows, 'miss')[0])).toBeLessThan(3e-7);
});

test('a case has the same result alone and in a batch', () => {
  const study = cantilever({
    parameters: { P: { log: [0.1, 300], count: 9 } },
    loads: [{ at: 'b', force: [0, 'P'] }],
    analysis: 'static',
    outputs: { w: 'b.uy', u: 'maxAlong(abs(V2))' },
  });
  const { rows } = solve(study);
  for (const from of [0, 5, 8]) expect(solveOne(study, { from, to: from + 1 })).toEqual(rows[from]);
});

test('outputs that are zero by symmetry, or in a rod that does not move, draw no warning', () => {
  const symmetric = solveOne(arch({ analysis: 'static', outputs: { u: 'c.ux', r: 'c.rz', F: 'a.Fy - b.Fy' } }));
  const pressed = solveOne(
    arch({ loads: [{ pressure: -1 }], outputs: { v: 'c.uy', M: 'maxAlong(abs(M3))', force: 'c.N' } }),
  );
  expect(statuses([symmetric, pressed])).toEqual(['ok']);
  expectClose(
    [symmetric.u, symmetric.r, symmetric.F, pressed.v, pressed.M, pressed.force],
    [0, 0, 0, 0, 0, -1],
    1e-6,
    1e-6,
  );
});

test('the tiny moments of an arch under pressure are right to the tolerance', () => {
  // So slight a pressure that the linear closed form holds. The thrust is p R, less a redundant that undoes the shortening.
  const { rows } = solve(
    arch(
      {
        parameters: { half: { linear: [0.5, 1.5], count: 9 }, EA: [1e5, 1e7, 1e8] },
        supports: { a: 'pinned', b: 'pinned' },
        loads: [{ pressure: -1e-8 }],
        analysis: 'static',
        outputs: {
          found: 'abs(c.M3)',
          bending: 'half * (2 + cos(2 * half)) - 1.5 * sin(2 * half)',
          exact: '1e-8 * 2 * sin(half) * (1 - cos(half)) / (EA * bending + half + sin(2 * half) / 2)',
        },
      },
      {
        curve: { arc: { radius: 1, angles: ['pi / 2 + half', 'pi / 2 - half'] } },
        section: { rigidities: { EI: 1, EA: 'EA' } },
      },
    ),
  );
  expect(statuses(rows)).toEqual(['ok']);
  for (const { found, exact } of rows) expectClose(found / exact, 1, 1e-6);
});

test('so are those between the nodes of a linear parabola', () => {
  // The thrust that the shortening releases bends the arch by that force times its height, most at the crown.
  const { rows } = solve(
    arch(
      {
        parameters: { f: { linear: [0.1, 1], count: 19 } },
        supports: { a: 'pinned', b: 'pinned' },
        loads: [{ distributed: [0, -1], per: 'x' }],
        analysis: 'linear',
        outputs: { found: 'maxAlong(abs(M3))' },
      },
      {
        curve: { parametric: { x: 't', y: 'f * (1 - t^2)', over: { t: [-1, 1] } } },
        section: { rigidities: { EI: 1, EA: 1e8 } },
        points: {},
      },
    ),
  );
  const { points, weights } = gaussRule(48);
  for (const { f, found, status } of rows) {
    const over = (rate) => points.reduce((total, t, i) => total + weights[i] * rate(t, Math.hypot(1, 2 * f * t)), 0);
    const flexibility = over((t, ds) => (f * (1 - t * t)) ** 2 * ds + 1e-8 / ds);
    expect(status).toBe('ok');
    expectClose(found / ((1e-8 * over((_, ds) => ds)) / 2 / flexibility), 1, 1e-6);
  }
});

test.each([
  ['a narrow bump', '3000 / sqrt(pi) * exp(-(3000 * (s - 0.3719))^2)', 1],
  ['a wave in step with the mesh', 'sin(160 * pi * s)^2', 0.5],
  ['an ellipse', 'sqrt(1 - s^2)', Math.PI / 4],
  ['a step', 'if(s > 0.317, 1, 0)', 0.683],
])('%s is not missed', (_, q, total) => {
  const row = solveOne(cantilever({ loads: [{ distributed: [0, q] }], outputs: { F: '-a.Fy' } }));
  expect(row.status).toBe('ok');
  expectClose(row.F, total, 1e-6);
});

test('a tolerance that cannot be met is a warning that names the output', () => {
  const loads = [{ distributed: [0, '(1 + 1e-14 - s)^-0.5'] }];
  const row = solveOne(cantilever({ loads, outputs: { F: '-a.Fy' } }, { element: { tolerance: 1e-10 } }));
  expect(row.message).toMatch(/tolerance of 1e-10 was not met: F may be off by/);
  expectClose(row.F, 2, 1e-4);
});

test('an event is refined like any output', () => {
  const row = solveOne(
    arch({
      supports: { a: 'pinned', b: 'fixed' },
      analysis: 'path',
      outputs: { P: 'limit(factor)', exact: 'reference(P)' },
      series: { path: { over: 'path', values: { v: 'c.uy' } } },
    }),
  );
  expect(row.status).toBe('ok');
  expectClose(row.P, 8.97308997, 1e-6);
  expectClose(row.exact, 8.97308997, 1e-8);
});

test('the state at a limit point is placed anew on each level', () => {
  const { rows } = solve(
    arch(
      {
        parameters: { half: 1.676231164764613, tolerance: [1e-6, 1e-9] },
        plane: 'xy',
        supports: { a: 'pinned', b: 'fixed' },
        analysis: 'path',
        outputs: { M: 'limit(b.Mz)' },
      },
      {
        curve: { arc: { radius: 1, angles: ['pi / 2 + half', 'pi / 2 - half'] } },
        points: { c: 0.4111703085713088 },
        section: { rigidities: { EI: 1, EA: 3334405.9329831996 } },
        element: { tolerance: 'tolerance' },
      },
    ),
  );
  expect(statuses(rows)).toEqual(['ok']);
  // From steps of fourth order, refined to 1e-10.
  for (const [i, tolerance] of [1e-6, 1e-9].entries()) expectClose(rows[i].M, -0.41607056655, tolerance);
});

test('a limit point behind a sharp turn meets the tolerance, on both sides of the jump in the load', () => {
  const arch = (element) => ({
    parameters: { opening: [209.5, 210, 210.3, 210.6, 228] },
    members: [
      {
        curve: { arc: { radius: 1, angles: ['(90 + opening / 2) deg', '(90 - opening / 2) deg'] } },
        ...{ start: 'hinge', end: 'clamp', points: { crown: 0.5 }, section: { rigidities: { EA: 1.2e6, EI: 1 } } },
        ...element,
      },
    ],
    plane: 'xy',
    supports: { hinge: 'pinned', clamp: 'fixed' },
    loads: [{ at: 'crown', force: [0, -1] }],
    analysis: 'path',
    outputs: { load: 'limit(factor)', sag: 'limit(crown.uy)' },
  });
  const fine = solve(arch({ element: { type: 'shooting', steps: 128 }, divisions: 8 })).rows;
  for (const [i, { load, sag, status }] of solve(arch({})).rows.entries()) {
    expect(status).toBe('ok');
    expect(Math.max(Math.abs(load / fine[i].load - 1), Math.abs(sag / fine[i].sag - 1))).toBeLessThan(1e-6);
  }
});

test('frequencies are refined too', () => {
  const section = { rigidities: { EI: 1, mass: 1 } };
  const row = solveOne(
    cantilever({ loads: [], analysis: 'modal', outputs: { w: 'omega(3)', exact: 'reference(w)' } }, { section }),
  );
  expect(row.status).toBe('ok');
  expectClose(row.w, 7.854757438238 ** 2, 1e-6);
  expectClose(row.exact, 7.854757438238 ** 2, 1e-9);
});

describe('a flat model without "plane"', () => {
  test('with in-plane rigidities alone stays in the plane, and counts whole turns', () => {
    const study = cantilever({ parameters: { k: [1, 2] }, analysis: 'static', outputs: { turns: 'b.rz / (2 * pi)' } });
    expectClose(
      columns(solve({ ...study, loads: [{ at: 'b', moment: [0, 0, '2 * pi * k'] }] }).rows, 'turns'),
      [1, 2],
      1e-6,
    );
    expect(() => solve({ ...study, loads: [{ at: 'b', force: [0, 0, 'k'] }] })).toThrow(/works in space once .* GJ/);
  });

  test('with a full section may buckle out of it', () => {
    const column = (rigidities) =>
      cantilever(
        { loads: [{ at: 'b', force: [-1, 0] }], analysis: 'buckling', outputs: { P: 'buckling(1)' } },
        { section: { rigidities } },
      );
    expectClose(solveOne(column({ EI2: 1, EI3: 4, GJ: 1 })).P, Math.PI ** 2 / 4, 1e-6);
    expect(() => solve(column({ EI2: 1, EI3: 4 }))).toThrow(/needs a finite GJ/);
  });
});

test.each([
  ['cbli3', 'z'],
  ['shooting', 'y'],
])('auto stands beside %s', (element, axis) => {
  const curve = { arc: { radius: 1, center: [1, 1], angles: ['-90 deg', 0] } };
  const row = solveOne({
    members: [beam({ element }), beam({ curve, start: 'b', end: 'c' })],
    supports: { a: 'fixed' },
    loads: [{ at: 'c', force: axis === 'y' ? [0, 1, 0] : [0, 0, 1] }],
    outputs: { miss: `error(c.u${axis})` },
  });
  expect(row.status).toBe('ok');
  expect(row.miss).toBeLessThan(1e-6);
});

test.each([6, 9, 19])('random rods of family %i', (family) => {
  const [shot, simo, auto] = ['shooting', 'simo', 'auto'].map(
    (mesh) => solve(randomRods(family, 2, MESHES[mesh])).rows,
  );
  expect(auto.map(({ message }) => message)).toEqual(['', '']);
  for (const rows of [simo, auto])
    for (const [i, row] of rows.entries()) expect(difference(row, shot[i], 1e-3)).toBeLessThan(1e-6);
});

describe('reference()', () => {
  test('is solved once for each physical model', () => {
    const { outcome, rows } = solve('sweeps/locking-map.yaml', { set: { slenderness: [10, 100, 1000], n: [2, 4] } });
    expect([rows.length, outcome.referenceModels]).toEqual([72, 3]);
  });

  test("has the element's rigid strains, and may use the mesh's parameters", () => {
    const { rows } = solve(
      cantilever(
        {
          parameters: { element: ['shooting', 'shooting3d'], n: [1, 2] },
          plane: 'xy',
          outputs: { w: 'reference(n * b.uy)' },
        },
        { element: '$element', divisions: 'n', section: { rigidities: { EI: 1, GA: 1 } } },
      ),
    );
    expectClose(columns(rows, 'w'), [1 / 3, 2 / 3, 4 / 3, 8 / 3], 1e-9);
  });

  test('along a member is the exact field, on the same side of a jump', () => {
    const series = { shear: { over: 's', count: 5, values: { exact: 'reference(V2)' } } };
    const loads = [{ at: 'p', force: [0, 1] }];
    const result = solve(
      cantilever(
        { loads, series, outputs: { gap: 'maxAlong(abs(V2 - reference(V2)))' } },
        { element: 'shooting', points: { p: 0.5 } },
      ),
    );
    expectClose([result.rows[0].gap, ...columns(result.series.shear, 'exact')], [0, 1, 1, 0, 0, 0], 1e-9, 1e-9);
  });

  test('of zero leaves an error empty', () => {
    const row = solveOne(arch({ outputs: { miss: 'error(c.ux)' } }));
    expect(row).toMatchObject({ miss: null, status: 'warning', message: expect.stringMatching(/reference is zero/) });
  });

  test('refuses what the exact rod cannot give', () => {
    expect(() => solve(arch({ outputs: { n: 'reference(dofs)' } }))).toThrow(/has no mesh/);
    expect(() => solve(arch({ analysis: 'path', outputs: { n: 'limit(error(c.uy))' } }))).toThrow(
      /around a whole output/,
    );
  });
});
