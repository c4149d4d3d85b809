import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Newton } from '../../src/system/newton.ts';
import { solve, solveOne } from '../solve.ts';
import { bar, cantilever, expectNear, parabola } from './models.js';

const TIP = { x: 'tip.x', y: 'tip.y', turn: 'tip.rz', stable: 'stable' };
const FINE = { element: { type: 'shooting', steps: 48 } };
const UNBUCKLED = { type: 'static', branch: 'none' };
const thrust = (multiple) => [{ at: 'tip', force: [`-${multiple} * pi^2 / 4`, 0] }];

describe('large displacements', () => {
  test.each(['static', { type: 'static', increments: 7 }])('the elastica under P L² / EI = 10: %j', (analysis) => {
    const row = solveOne(cantilever([{ at: 'tip', force: [0, 10] }], analysis, TIP));
    expect(row).toMatchObject({ status: 'ok', stable: 1 });
    for (const [name, value] of Object.entries({ x: 0.445004, y: 0.810609, turn: 1.430286 })) {
      expect(row[name]).toBeCloseTo(value, 6);
    }
  });

  test('a moment rolls a bar up twice', () => {
    const row = solveOne(cantilever([{ at: 'tip', moment: [0, 0, '4 * pi'] }], 'static', TIP));
    expectNear(row.turn, 4 * Math.PI, 1e-10);
    expect(Math.hypot(row.x, row.y)).toBeLessThan(1e-8);
  });

  test('tiny loads keep their digits, and no load moves nothing', () => {
    const study = cantilever([{ at: 'tip', force: [0, 'P'] }], 'static', { u: 'tip.ux', v: 'tip.uy' });
    const [none, tiny] = solve({ ...study, parameters: { P: [0, 1e-9] } }).rows;
    expect(none).toMatchObject({ status: 'ok', u: 0, v: 0 });
    expectNear(tiny.v, 1e-9 / 3, 1e-9);
    expectNear(tiny.u, -1e-18 / 15, 1e-6);
  });

  test('high tension leaves a boundary layer', () => {
    // The elastica of a long rod: the tip falls short by (2 − √2) ℓ and lies √2 ℓ out, with ℓ² = EI / P.
    const row = solveOne(cantilever([{ at: 'tip', force: [0, 1e6] }], 'static', TIP, FINE));
    expect(row.status).toBe('ok');
    expectNear(row.x, Math.SQRT2 * 1e-3, 1e-5);
    expectNear(1 - row.y, (2 - Math.SQRT2) * 1e-3, 1e-5);
  });

  test('a piece that is too long at the full load is split without shorter steps first', () => {
    const section = { rigidities: { EA: 1e6, EI2: 1, EI3: 1, GJ: 1 } };
    const inPlane = solveOne(cantilever([{ at: 'tip', force: [0, 15] }], 'static', TIP, { ...FINE, section }));
    const passes = vi.spyOn(Newton.prototype, 'advance');
    onTestFinished(() => passes.mockRestore());
    const member = { element: { type: 'shooting3d', steps: 48 }, divisions: 1, points: {}, section };
    const study = cantilever([{ at: 'tip', force: [0, 12, 9] }], 'static', TIP, member);
    expectNear(solveOne(study).y, 0.8 * inPlane.y, 1e-6);
    expect(passes.mock.calls.length).toBeLessThan(20);
  });
});

describe('a buckled branch that ends on the unbuckled path', () => {
  test.each([undefined, 'shooting', 'simo-reissner'])('a bar that straightens again carries more: %s', (element) => {
    const [rise, EA, thrust, spring] = [0.05, 1e4, 9, 40];
    const length = Math.hypot(1, rise);
    const section = { rigidities: { EA, EI: (thrust * (1 - thrust / EA) * length ** 2) / Math.PI ** 2 } };
    const curve = { line: { from: [0, 0], to: [1, rise] } };
    const { rows } = solve({
      // The straight bar's load at each drop. The first lies just past the end of the branch.
      parameters: { drop: [0.0766, 0.09, 0.15], shortened: 'hypot(1, 0.05 - drop)' },
      plane: 'xy',
      members: [bar({ curve, section, element, ...(element && { divisions: 32 }) })],
      supports: { root: 'pinned', tip: { ux: 0, uy: { spring } } },
      loads: [{ at: 'tip', force: [0, `-${spring} * drop - ${EA} * (1 / shortened - 1 / ${length}) * (0.05 - drop)`] }],
      analysis: 'static',
      outputs: { found: '-tip.uy', stable: 'stable' },
    });
    for (const { drop, found, stable, message } of rows) {
      expect(message).toMatch(/^The structure buckles at factor [\d.]+, and straightens again at [\d.]+$/);
      expect(stable).toBe(1);
      expectNear(found, drop, 1e-6);
    }
  });

  const bowing = (EI2, more = []) => ({
    members: [
      bar({
        curve: { line: { from: [0, 0], to: [1, 0.05] } },
        element: undefined,
        section: { rigidities: { EA: 1e4, EI2, EI3: 0.9, GJ: 1 } },
      }),
      ...more,
    ],
    supports: { root: { ux: 0, uy: 0, uz: 0, rx: 0, axes: 'local' }, tip: { ux: 0, uy: { spring: 40 }, uz: 0 } },
    // The bar has its own length again at a drop of twice its rise.
    loads: [{ at: 'tip', force: [0, -4, 0] }],
    analysis: 'static',
    outputs: { drop: '-tip.uy' },
  });

  test('so does a round bar, which can bow any way', () => {
    const { drop, message } = solveOne(bowing(0.9));
    expect(message).toMatch(/straightens again/);
    expectNear(drop, 0.1, 1e-6);
  });

  test('a column beside it that stays buckled is still reported', () => {
    const section = { rigidities: { EA: 1e6, EI2: 9, EI3: 1, GJ: 9 } };
    const study = bowing(9, [{ start: 'foot', end: 'head', curve: { line: { from: [2, 0], to: [2, 1] } }, section }]);
    study.supports.foot = 'fixed';
    study.loads.push({ at: 'head', force: [0, -2.7, 0] });
    const { drop, message } = solveOne(study);
    expect(message).toMatch(/one side was taken/);
    expectNear(drop, 0.1, 1e-6);
  });

  test('an arch that is pushed through ends as one with a slight sway does', () => {
    const study = (sway) => ({
      plane: 'xy',
      members: [
        {
          ...{ start: 'left', end: 'right', points: { crown: 0.5 }, section: { rigidities: { EA: 1e4, EI: 1 } } },
          curve: { parametric: { x: 't', y: `0.1 * sin(pi * t) + ${sway} * sin(2 * pi * t)`, over: { t: [0, 1] } } },
        },
      ],
      supports: { left: 'pinned', right: 'pinned', crown: { uy: -0.22 } },
      analysis: 'static',
      outputs: { force: 'crown.Fy' },
    });
    const [perfect, swayed] = [0, 1e-5].map((sway) => solveOne(study(sway)));
    expect([perfect.message, swayed.message]).toEqual([expect.stringMatching(/straightens again/), '']);
    expectNear(perfect.force, swayed.force, 1e-5);
  });
});

describe('critical points on the way', () => {
  test('with branch: none a bifurcation is a warning, with stable 0', () => {
    const row = solveOne(cantilever(thrust(2), UNBUCKLED, TIP));
    expect(row).toMatchObject({ status: 'warning', stable: 0, y: 0 });
    expect(row.message).toMatch(/unstable.*bifurcation at factor 0\.5\b/);
  });

  test.each([
    [2, 'tip.uy', 0.7969614],
    [2, '-tip.uy', -0.7969614],
    [1.1, 'tip.uy', 0.5085342],
    // Just past the bifurcation the tip turns by √(8 (P / Pcr − 1)), and moves 2 / π times that.
    [1.000001, 'tip.uy', (2 / Math.PI) * Math.sqrt(8e-6)],
  ])('branch follows the buckled column at %f times its critical load toward %s', (multiple, toward, y) => {
    const row = solveOne(cantilever(thrust(multiple), { type: 'static', branch: { toward } }, TIP, FINE));
    expect(row).toMatchObject({ status: 'ok', stable: 1 });
    expectNear(row.y, y, 2e-5);
  });

  test('the second branch is unstable', () => {
    const row = solveOne(cantilever(thrust(18), { type: 'static', branch: { at: 2, toward: 'tip.uy' } }, TIP));
    expect(row).toMatchObject({ status: 'warning', stable: 0 });
    expectNear(row.y, 0.7969614 / 3, 1e-6);
  });

  test('a column passes a hundred bifurcations', () => {
    const row = solveOne(cantilever(thrust(4e4), UNBUCKLED, TIP));
    expect(row).toMatchObject({ status: 'warning', stable: 0, y: 0 });
    expect(row.message).toMatch(/bifurcation at factor 0\.000025\b/);
  });

  test.each([1e-2, 1e-4, 1e-6, 1e-9, 1e-11])('a side load of %f picks the buckled shape', (side) => {
    const row = solveOne(cantilever([...thrust(2), { at: 'tip', force: [0, side] }], 'static', TIP));
    expect(row).toMatchObject({ status: 'ok', stable: 1 });
    expectNear(row.y, 0.7969614, side + 1e-6);
  });

  test.each(['static', { type: 'static', increments: 2 }])(
    'a limit point fails the row and is named: %j',
    (analysis) => {
      const study = parabola(0.25, analysis, { w: 'crown.uy' });
      study.loads[0].force = [0, '-P'];
      const { rows } = solve({ ...study, parameters: { P: [36.33, 36.34, 100, 1e9] } });
      expect(rows.map(({ status }) => status)).toEqual(['ok', 'failed', 'failed', 'failed']);
      expect(rows[0].w).toBeGreaterThan(-0.14283);
      for (const { P, message } of rows.slice(1)) {
        expectNear(Number(/limit point at factor ([^,]+),/.exec(message)[1]) * P, 36.33099, 1e-5);
      }
    },
  );

  test('so does one under the constant loads', () => {
    const study = parabola(0.25, 'static', { w: 'crown.uy' });
    study.loads.push({ at: 'crown', force: [0, -100], constant: true });
    expect(solve(study, { preflight: false }).rows[0].message).toMatch(/0\.36331 times the constant loads/);
  });
});

describe('loads and supports', () => {
  test('a dead uniform load', () => {
    // Pai and Palazotto, case VI, which has EA L² / EI = 1.2e7.
    const member = { section: { rigidities: { EI: 1, EA: 1.2e7 } } };
    const row = solveOne(cantilever([{ distributed: [0, 9.25] }], 'static', TIP, member));
    expect(row.status).toBe('ok');
    expect(row.x).toBeCloseTo(1 - 0.3194504, 6);
    expect(row.y).toBeCloseTo(0.6803152, 6);
  });

  test('a follower force is a dead one seen from the tip, and warns of flutter', () => {
    const follower = solveOne(cantilever([{ at: 'tip', force: [0, 2], follower: true }], 'static', TIP));
    expect(follower.message).toMatch(/flutter is unchecked/);
    const force = [-2 * Math.sin(follower.turn), 2 * Math.cos(follower.turn)];
    const dead = solveOne(cantilever([{ at: 'tip', force }], 'static', TIP));
    expectNear(dead.y, follower.y, 1e-7);
    expectNear(dead.turn, follower.turn, 1e-7);
  });

  test('pressure on a rigid rod is a follower load, and its resultant acts on the chord', () => {
    const outputs = { ...TIP, Fx: 'root.Fx', Fy: 'root.Fy', M: 'root.Mz' };
    const row = solveOne(cantilever([{ pressure: 12 }], 'static', outputs));
    expectNear(row.Fx, 12 * row.y, 1e-7);
    expectNear(row.Fy, -12 * row.x, 1e-7);
    expectNear(row.M, -6 * (row.x ** 2 + row.y ** 2), 1e-7);
    const follower = solveOne(cantilever([{ distributed: [0, 12], follower: true }], 'static', TIP));
    expectNear(follower.y, row.y, 1e-7);
    for (const { message } of [row, follower]) expect(message).toMatch(/flutter/);
  });

  test('a uniform torque turns the tip by m L² / 2 EI', () => {
    expectNear(solveOne(cantilever([{ torque: [0, 0, 15] }], 'static', TIP)).turn, 7.5, 1e-9);
  });

  test('constant loads add to the scaled ones', () => {
    const loads = [
      { at: 'tip', force: [0, 4], constant: true },
      { at: 'tip', force: [0, 6] },
    ];
    expect(solveOne(cantilever(loads, 'static', TIP)).y).toBeCloseTo(0.810609, 6);
  });

  test('a spring at the root of a stiff bar: k θ = P L cos θ', () => {
    const study = cantilever([{ at: 'tip', force: [0, '2 / cos(1)'] }], 'static', TIP, {
      section: { rigidities: { EI: 1e10 } },
    });
    expectNear(solveOne({ ...study, supports: { root: { ux: 0, uy: 0, rz: { spring: 2 } } } }).turn, 1, 1e-8);
  });

  test('a prescribed turn of 3π, as a value or as a formula in the factor', () => {
    for (const rz of ['3 * pi', '3 * pi * factor^2']) {
      const study = cantilever([], 'static', { M: 'tip.Mz', y: 'tip.y' });
      const row = solveOne({ ...study, loads: undefined, supports: { root: 'fixed', tip: { rz } } });
      expectNear(row.M, 3 * Math.PI, 1e-9);
      expectNear(row.y, 2 / (3 * Math.PI), 1e-7);
    }
  });

  test('a turned support guides the end of an inclined bar as a plain one does a level bar', () => {
    const [level, inclined] = [0, 0.7].map((angle) =>
      solveOne({
        members: [bar({ place: { rotate: [0, 0, angle] } })],
        supports: { root: 'pinned', tip: { uy: 0, axes: 'local' } },
        loads: [{ at: 'middle', force: [0, 12], axes: 'local' }],
        analysis: 'static',
        outputs: { slide: 'tip.u1', sag: 'middle.u2' },
      }),
    );
    // Each half is a cantilever of length 1/2 under a force of 6.
    const half = solveOne(cantilever([{ at: 'tip', force: [0, 1.5] }], 'static', TIP));
    for (const row of [level, inclined]) {
      expectNear(row.sag, half.y / 2, 1e-7);
      expectNear(row.slide, half.x - 1, 1e-7);
    }
  });
});
