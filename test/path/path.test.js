import { describe, expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';
import { judge, studiesOf } from './arches.js';
import { bar, cantilever, expectNear, parabola } from './models.js';

const CRITICAL = { P: 'critical(factor)' };

/**
 * A shallow pinned sine arch of rise e gyration radii under a sine load. With the load in π⁴ EI r / L⁴ and the rise that
 * is left as z, shallow theory gives q = (e − z) + z (e² − z²) / 4, and a bifurcation where e² − z² = 16.
 */
const sineArch = (e, analysis, outputs, r = 1e-5) => ({
  parameters: { e },
  members: [
    bar({
      curve: { parametric: { x: 't', y: `e * ${r} * sin(pi * t)`, over: { t: [0, 1] } } },
      section: { rigidities: { EI: 1, EA: r ** -2 } },
      element: { type: 'shooting', steps: 32 },
    }),
  ],
  supports: { root: 'pinned', tip: 'pinned' },
  loads: [{ distributed: [0, `-pi^4 * ${r} * sin(pi * s)`] }],
  analysis,
  outputs,
});
const sineLoad = (e, z) => e - z + (z * (e * e - z * z)) / 4;
const sineLimit = (e, side = 1) => sineLoad(e, side * Math.sqrt((e * e - 4) / 3));
const sineFork = (e, side = 1) => sineLoad(e, side * Math.sqrt(e * e - 16));

describe('the right critical point', () => {
  test('two limit points that have only just appeared', () => {
    const outputs = { up: 'limit(factor)', down: 'limit(factor, 2)' };
    for (const { e, up, down } of solve(sineArch([2.001, 2.01, 2.1, 3], 'path', outputs)).rows) {
      expectNear(up, sineLimit(e), 1e-6);
      expectNear(down, sineLimit(e, -1), 1e-6);
    }
    for (const { e, P } of solve(sineArch([2.001, 2.01, 2.1], 'path', CRITICAL)).rows)
      expectNear(P, sineLimit(e), 1e-6);
  });

  test('none, in an arch that is only just too flat', () => {
    const row = solveOne(sineArch(1.999, 'path', CRITICAL));
    expect(row).toMatchObject({ P: null, status: 'warning' });
    expect(row.message).toMatch(/no critical point.*stiffening for good/);
  });

  test('two bifurcations that have only just appeared', () => {
    const outputs = { one: 'bifurcation(factor)', other: 'bifurcation(factor, 2)' };
    for (const { e, one, other } of solve(sineArch([4.001, 4.01, 4.1], 'path', outputs)).rows) {
      expectNear(one, sineFork(e), 1e-5);
      expectNear(other, sineFork(e, -1), 1e-5);
    }
  });

  test('a limit point and a bifurcation that change places at e² = 22', () => {
    const rises = [-1e-1, -1e-3, -1e-4, 1e-4, 1e-3, 1e-1].map((shift) => Math.sqrt(22) + shift);
    const outputs = { first: 'critical(middle.uy)', limit: 'limit(middle.uy)', fork: 'bifurcation(middle.uy)' };
    for (const { e, first, limit, fork } of solve(sineArch(rises, 'path', outputs)).rows) {
      // With EA L² / EI = 1e10, rounding leaves the symmetric stiffness, and so this place, five digits.
      expectNear(limit, 1e-5 * (Math.sqrt((e * e - 4) / 3) - e), 1e-4);
      expectNear(fork, 1e-5 * (Math.sqrt(e * e - 16) - e), 1e-6);
      expect(first).toBe(e * e < 22 ? limit : fork);
    }
  });

  test("an imperfection turns the bifurcation into a limit point, by Koiter's two-thirds law", () => {
    const imperfection = [0, 'size * sin(2 * pi * s)'];
    const study = parabola(0.5, 'path', { P: 'limit(factor)' }, { imperfection });
    const drops = solve({ ...study, parameters: { size: [1e-6, 8e-6] } }).rows.map(({ P }) => 112.1923524 - P);
    expectNear(drops[1] / drops[0], 4, 0.01);
  });

  test('the size of the load and the units do not matter', () => {
    const study = parabola(0.5, 'path', { P: 'critical(factor) * load / unit^2' });
    const [member] = study.members;
    member.curve.parametric = { x: 'unit * t', y: 'unit * 0.5 * (1 - (t / 5)^2)', over: { t: [-5, 5] } };
    member.section.rectangle = { d2: '0.2 * unit', d3: '0.2 * unit' };
    study.loads[0].force = [0, '-load'];
    const { rows } = solve({ ...study, parameters: { unit: [1e-6, 1, 1e3], load: [1e-9, 1, 1e11] } });
    for (const { P } of rows) expectNear(P, 112.1923524, 1e-7);
  });

  test('a mesh that breaks the symmetry is refined away by auto, and otherwise warned of', () => {
    const study = (member) => {
      const arch = parabola(10, 'path', CRITICAL, { points: { crown: 0.5, aside: 0.3 }, ...member });
      return {
        ...arch,
        members: [{ ...arch.members[0], material: undefined, section: { rigidities: { EI: 1, EA: 1e6 } } }],
      };
    };
    const { P } = solveOne(study({ points: { crown: 0.5 } }));
    expectNear(solveOne(study({ element: 'auto' })).P, P, 1e-6);
    const coarse = solveOne(study({ element: { type: 'shooting', steps: 8 } }));
    expect(coarse.message).toMatch(/bends sharply.*unsymmetric mesh/);
  });

  test('a seeded sweep of arches agrees with finer runs', () => {
    const runs = Object.entries(studiesOf(60)).map(([name, study]) => [name, solve(study).rows]);
    const { found, wrong, doubtful } = judge(Object.fromEntries(runs));
    expect([...wrong, ...doubtful]).toEqual([]);
    expect(found).toBeGreaterThan(50);
  }, 60_000);

  test('a case gives the same bits alone as in a batch', () => {
    const study = sineArch([1, 3, 4.5, 6, 9], 'path', { P: 'critical(factor)', w: 'lowest(middle.uy)' });
    for (const [i, row] of solve(study).rows.entries()) expect(solveOne(study, { from: i, to: i + 1 })).toEqual(row);
  });
});

describe('branches', () => {
  test('the unsymmetric branch of the sine arch is straight, and ends on the second bifurcation', () => {
    // Along it q = e + 3 z, and the second mode has the amplitude √(e² − 16 − z²) / 2.
    const analysis = { type: 'path', branch: { at: 1, toward: 'middle.rz' } };
    const outputs = { half: 'when(factor, middle.y < 0)', tilt: 'highest(middle.rz)', end: 'bifurcation(factor, 2)' };
    const row = solveOne(sineArch(6, analysis, outputs));
    expect(row.status).toBe('ok');
    expectNear(row.half, 6, 1e-6);
    expectNear(row.tilt, Math.PI * 1e-5 * Math.sqrt(20), 1e-6);
    expectNear(row.end, sineFork(6, -1), 1e-6);
  });

  test("the load on Roorda's frame rises one way and falls the other", () => {
    const { rows } = solve({
      parameters: { way: [1, -1] },
      members: [
        bar({ curve: { line: { from: [0, 0], to: [0, 1] } }, points: undefined }),
        bar({ curve: { line: { from: 'tip', to: [1, 1] } }, start: undefined, end: 'far', points: undefined }),
      ],
      supports: { root: 'pinned', far: 'pinned' },
      loads: [{ at: 'tip', force: [0, -1] }],
      analysis: { type: 'path', branch: { toward: 'way * tip.rz' }, until: 'abs(tip.rz) > 1e-3' },
      outputs: { ...CRITICAL, slope: '(factor / P - 1) / tip.rz', stable: 'stable' },
    });
    for (const { way, P, slope, stable } of rows) {
      // Koiter's solution: P = 1.407 π² EI / L², and P / Pcr = 1 ± 0.3805 θ.
      expectNear(P, 1.407 * Math.PI ** 2, 1e-4);
      expectNear(slope, -0.3805, 2e-3);
      expect(stable).toBe(way < 0 ? 1 : 0);
    }
  });

  test('a branch that never comes is a warning', () => {
    const row = solveOne(sineArch(3, { type: 'path', branch: { at: 1 } }, { P: 'limit(factor)' }));
    expect(row.message).toMatch(/no bifurcation for "branch"/);
  });
});

describe('conditions and extremes', () => {
  const roll = (until, outputs) => cantilever([{ at: 'tip', moment: [0, 0, 1] }], { type: 'path', until }, outputs);

  test.each([
    ['factor >= 2', 2],
    ['tip.rz == 7', 7],
    ['factor > 1 and factor < 1.0001', 1],
    ['not (tip.x > 0) or factor > 5', Math.PI],
    ['factor >= 0', 0],
  ])('until %s', (until, factor) => {
    const row = solveOne(roll(until, { end: 'factor' }));
    expect(row.status).toBe('ok');
    expect(row.end).toBeCloseTo(factor, 7);
  });

  test('extremes lie between steps, and a condition may hold only briefly', () => {
    // The tip is at (sin λ, 1 − cos λ) / λ. Its height peaks where tan(λ / 2) = λ, and x is least where tan λ = λ.
    const outputs = { top: 'highest(tip.y)', back: 'lowest(tip.x)', near: 'when(factor, tip.y > 0.724611)' };
    const row = solveOne(roll('factor >= 6', outputs));
    expectNear(row.top, Math.sin(2.331122370414), 1e-8);
    expectNear(row.back, Math.cos(4.493409457909), 1e-7);
    expectNear((1 - Math.cos(row.near)) / row.near, 0.724611, 1e-8);
    expect(row.near).toBeLessThan(2.331122);
  });

  test('events past `until` do not count', () => {
    const row = solveOne(parabola(0.5, { type: 'path', until: 'factor > 112.19' }, CRITICAL));
    expect(row.P).toBeNull();
    expect(row.message).toMatch(/"until" ended it at factor 112\.19\b/);
  });

  test('`stable` ends a path at its first critical point', () => {
    const row = solveOne(parabola(0.5, { type: 'path', until: 'stable == 0' }, { end: 'factor', ...CRITICAL }));
    expectNear(row.end, 112.1923524, 1e-7);
    expect(row.P).toBe(row.end);
  });

  test('`maxSteps` ends it, and `step` shortens it', () => {
    const ends = [1, 0.1].map((step) =>
      solveOne({ ...roll(undefined, { end: 'factor' }), analysis: { type: 'path', maxSteps: 3, step } }),
    );
    expect(ends.map(({ status }) => status)).toEqual(['ok', 'ok']);
    expect(ends[1].end).toBeLessThan(ends[0].end / 5);
    const short = solveOne({ ...roll(undefined, CRITICAL), analysis: { type: 'path', maxSteps: 3 } });
    expect(short.message).toMatch(/ended after 3 steps/);
  });

  test.each([undefined, 30])('a series lies on the path and marks its events: count %s', (count) => {
    const study = sineArch(5, { type: 'path', until: 'middle.y < -5e-5' }, { end: 'factor' });
    const { path } = solve({
      ...study,
      series: { path: { over: 'path', count, values: { z: 'middle.y * 1e5' } } },
    }).series;
    if (count) expect(path).toHaveLength(count);
    expect(path.flatMap(({ event }) => event || [])).toEqual(['bifurcation', 'limit', 'limit', 'bifurcation']);
    for (const [i, { factor, z }] of path.entries()) {
      expect(factor).toBeCloseTo(sineLoad(5, z), 5);
      if (i > 0) expect(z).toBeLessThan(path[i - 1].z);
    }
  });
});

describe('loads and supports', () => {
  test('under displacement control the reaction peaks at the limit load', () => {
    const study = parabola(
      0.25,
      { type: 'path', until: 'factor >= 0.5' },
      { top: 'highest(-crown.Fy)', dip: 'lowest(-crown.Fy)' },
    );
    const row = solveOne({ ...study, loads: undefined, supports: { ...study.supports, crown: { uy: -1 } } });
    expectNear(row.top, 36.33098893, 1e-7);
    expectNear(row.dip, -5.597466, 1e-6);
  });

  test('and snap-back is a limit point of the displacement', () => {
    const study = parabola(0.5, 'path', { w: 'limit(factor)' });
    const row = solveOne({ ...study, loads: undefined, supports: { ...study.supports, crown: { uy: -1 } } });
    expectNear(row.w, 0.8520535486, 1e-7);
  });

  test('heat buckles a clamped bar at a strain of 4 π² r² / L²', () => {
    const members = [bar({ section: { rigidities: { EI: 1, EA: 1e6 } } })];
    const study = { members, supports: { root: 'fixed', tip: 'fixed' }, loads: [{ strain: 1e-6 }] };
    expectNear(solveOne({ ...study, analysis: 'path', outputs: CRITICAL }).P, 4 * Math.PI ** 2, 1e-6);
  });

  test('a constant load takes its share of the critical one', () => {
    const study = parabola(0.5, 'path', CRITICAL);
    study.loads.push({ at: 'crown', force: [0, -100], constant: true });
    expectNear(solveOne(study).P, 12.1923524, 1e-6);
  });

  test('a hinged pair of bars snaps as a von Mises truss', () => {
    const section = { rigidities: { EA: 1, EI: 1 } };
    const row = solveOne({
      members: [
        { curve: { line: { from: [-0.8, 0], to: [0, 0.6] } }, start: 'a', end: 'top', releases: { end: ['M3'] } },
        { curve: { line: { from: 'top', to: [0.8, 0] } }, end: 'b' },
      ].map((member) => ({ ...member, section, element: 'shooting' })),
      supports: { a: 'pinned', b: 'pinned' },
      loads: [{ at: 'top', force: [0, -1] }],
      analysis: 'path',
      outputs: { P: 'limit(factor)' },
    });
    // At the limit each bar's length is the cube root of 0.8².
    expectNear(row.P, 2 * (1 - 0.8 ** (2 / 3)) ** 1.5, 1e-7);
  });

  test('a stiff strut is still found beside a slender tie that stiffens', () => {
    const row = solveOne({
      members: [
        bar({ points: undefined, section: { rigidities: { EI: 1e3, EA: 1e9 } } }),
        bar({
          curve: { line: { from: 'tip', to: [2, 0] } },
          start: undefined,
          end: 'far',
          points: undefined,
          section: { rigidities: { EI: 1, EA: 1e9 } },
        }),
      ],
      supports: { root: 'pinned', tip: ['uy', 'rz'], far: 'pinned' },
      loads: [{ at: 'tip', force: [-2, 0] }],
      analysis: 'path',
      outputs: CRITICAL,
    });
    expectNear(row.P * (1 - row.P / 1e9), 1e3 * 4.493409457909 ** 2, 1e-6);
  });

  test.each([0.5, 0.4, 0.3])('a rigid bar between fixed ends shares a load at %f as an elastic one does', (middle) => {
    const loads = [{ at: 'middle', force: [-1, 0] }];
    const study = { members: [bar({ points: { middle } })], supports: { root: 'fixed', tip: 'fixed' }, loads };
    const row = solveOne({ ...study, analysis: 'path', outputs: { ...CRITICAL, N: 'root.N' } });
    // A flexibility of 1e-10 settles the share, so rounding leaves it the four digits that the manual promises.
    expectNear(row.N, -row.P * (1 - middle), 1e-4);
    expectNear(row.P, solveOne({ ...study, analysis: 'buckling', outputs: { P: 'buckling(1)' } }).P, 1e-4);
  });

  test("Beck's column has no static critical point, and warns of flutter", () => {
    const loads = [{ at: 'tip', force: [-1, 0], follower: true }];
    const row = solveOne(cantilever(loads, { type: 'path', until: 'factor > 100' }, CRITICAL));
    expect(row.P).toBeNull();
    expect(row.message).toMatch(/flutter is unchecked/);
  });

  test('a cantilever in space buckles sideways', () => {
    const section = { rigidities: { EI2: 1, EI3: 100, GJ: 1.5 } };
    const study = cantilever([{ at: 'tip', force: [0, 'sqrt(1.5)', 0] }], 'path', CRITICAL, {
      section,
      element: 'shooting3d',
    });
    expectNear(solveOne(study).P, 4.0732332, 1e-6);
  });

  test('a round column in space leaves its double bifurcation the way that is asked', () => {
    const member = { section: { rigidities: { EI: 1, GJ: 1 } }, element: 'shooting3d' };
    const analysis = { type: 'static', branch: { toward: 'tip.uz' } };
    const row = solveOne(
      cantilever([{ at: 'tip', force: ['-pi^2 / 2', 0, 0] }], analysis, { y: 'tip.y', z: 'tip.z' }, member),
    );
    expectNear(row.z, 0.7969614, 1e-6);
    expect(Math.abs(row.y)).toBeLessThan(1e-6);
  });
});
