// The three theories of moderate rotations. Expected values are from independent implementations of each.
import { describe, expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';

const miss = (value, expected) => Math.abs(value / expected - 1);
const cantilever = (curve, element, divisions, more) => ({
  members: [
    {
      curve,
      start: 'a',
      end: 'b',
      section: { rigidities: { EA: 1e7, GA: 5e6, EI: 1e7 / 12, GJ: 1e7 / 12 } },
      element,
      divisions,
    },
  ],
  supports: { a: 'fixed' },
  ...more,
});
const BEND = { arc: { radius: 100, angles: [0, '45 deg'] } };

describe("Lee and Eum's constant strains", () => {
  test('the linear 45° bend', () => {
    const more = { parameters: { n: [2, 4, 8, 32] }, loads: [{ at: 'b', force: [0, 0, 1] }], outputs: { w: 'b.uz' } };
    const { rows } = solve(cantilever(BEND, 'constant-strain', 'n', more));
    for (const [i, w] of [0.17586529, 0.18489096, 0.18715828, 0.18786771].entries())
      expect(miss(rows[i].w, w)).toBeLessThan(1e-7);
  });

  test('the straight element is the limit of the curved one', () => {
    const tip = (curve) =>
      solveOne(
        cantilever(curve, 'constant-strain', 4, { loads: [{ at: 'b', force: [0, 0, 1] }], outputs: { w: 'b.uz' } }),
      ).w;
    const exact = (1e6 / (3 * (1e7 / 12))) * (1 - 1 / 64) + 100 / 5e6;
    expect(miss(tip({ line: { from: [0, 0], to: [60, 80] } }), exact)).toBeLessThan(1e-12);
    expect(miss(tip({ arc: { radius: 1e8, angles: [0, 1e-6] } }), exact)).toBeLessThan(1e-9);
  });

  test('hinged arches: the published term locks, and the averaged one does not', () => {
    const { rows } = solve('sweeps/lee-arches.yaml', { set: { perHalf: [2, 4, 6, 8] } });
    const loads = (membrane) => rows.filter((row) => row.membrane === membrane).map((row) => row.limitLoad);
    const published = [
      232358.8, 220857.4, 218742.1, 217972.7, 19592.16, 9540.896, 7550.649, 6974.561, 7565.645, 2293.759, 1469.812,
      1169.258,
    ];
    for (const [i, load] of loads('published').entries()) expect(miss(load, published[i])).toBeLessThan(1e-6);
    expect(loads('averaged').slice(8).map(Math.round)).toEqual([1304, 984, 927, 907]);
    for (const [i, exact] of [219826.3, 6386.282, 885.6019].entries())
      expect(miss(rows[8 * i].limitLoad / rows[8 * i].ratio, exact)).toBeLessThan(1e-6);
  });

  test('buckling in space warns under moments, which it cannot follow, and not under thrust', () => {
    const buckled = (force) =>
      solveOne(
        cantilever({ line: { from: [0, 0], to: [100, 0] } }, 'constant-strain', 4, {
          loads: [{ at: 'b', force }],
          analysis: 'buckling',
          outputs: { load: 'buckling(1)' },
        }),
      );
    expect(buckled([-1, 0, 0]).status).toBe('ok');
    expect(buckled([-1, 1, 0]).message).toContain('cannot buckle sideways');
  });

  test('arches pushed sideways', () => {
    const exact = { 250: [0.62397, 2.192794, 3.73603], 1000: [0.571715, 1.404614, 2.05655] };
    for (const [i, { R, element, lateral }] of solve('sweeps/lee-lateral.yaml').rows.entries())
      expect(miss(lateral, exact[R][i % 3])).toBeLessThan(element === 'simo-reissner' ? 2e-6 : 4e-3);
  });
});

describe("Sheinman's interlaced nets", () => {
  const arch = (radius, half, rigidities, foot) =>
    solve({
      parameters: { n: [64, 128] },
      members: [
        {
          curve: { arc: { radius, angles: [`${90 + half} deg`, '90 deg'] } },
          start: 'foot',
          end: 'crown',
          section: { rigidities },
          element: 'interlaced',
          divisions: 'n',
        },
      ],
      plane: 'xy',
      supports: { foot, crown: ['ux', 'rz'] },
      loads: [{ at: 'crown', force: [0, -0.5] }],
      analysis: 'path',
      outputs: { load: 'limit(factor)' },
    }).rows;
  const extrapolated = ([coarse, fine]) => (4 * fine.load - coarse.load) / 3;

  test.each([
    [515881.7, 33.9825],
    [515.8817, 17.8788],
  ])('the shallow arch with GA = %f', (GA, expected) => {
    const rows = arch(133.114, 7.3397, { EA: 1.875e6, EI: (1e7 * 0.1875 ** 3) / 12, GA }, 'fixed');
    expect(miss(extrapolated(rows), expected)).toBeLessThan(2e-5);
  });

  test.each([
    ['pinned', 7.234],
    ['fixed', 8.511],
  ])('a %s semicircle is past its range, and says so', (foot, expected) => {
    const rows = arch(1, 90, { EA: 120000, EI: 1, GA: 38461.53846153846 }, foot);
    expect(miss(extrapolated(rows), expected)).toBeLessThan(2e-4);
    expect(rows[0]).toMatchObject({ status: 'warning', message: expect.stringContaining('moderate rotations') });
  });
});

test.each(['constant-strain', 'lagrange', 'interlaced'])(
  '%s grows freely with heat, and warns once it turns far',
  (element) => {
    const flat = (loads, analysis) =>
      solveOne(cantilever(BEND, element, 32, { plane: 'xy', loads, analysis, outputs: { v: 'b.uy', turn: 'b.rz' } }));
    expect(flat([{ strain: 1e-3 }], 'linear')).toMatchObject({
      v: expect.closeTo(0.1 * Math.SQRT1_2, 4),
      turn: expect.closeTo(0, 10),
    });
    expect(flat([{ at: 'b', moment: [0, 0, 1000] }], 'static').status).toBe('ok');
    expect(flat([{ at: 'b', moment: [0, 0, 3000] }], 'static')).toMatchObject({
      status: 'warning',
      message: expect.stringContaining(element),
    });
  },
);

test.each([
  ['constant-strain', 1e-3],
  ['lagrange', 1e-9],
  ['interlaced', 1e-3],
])("%s finds Euler's load", (element, limit) => {
  const study = cantilever({ line: { from: [0, 0], to: [60, 80] } }, element, 16, {
    ...{
      plane: 'xy',
      loads: [{ at: 'b', force: [-0.6, -0.8] }],
      analysis: 'buckling',
      outputs: { load: 'buckling(1)' },
    },
  });
  const euler = (Math.PI ** 2 * 1e7) / 12 / 4e4;
  // These strains give Engesser's correction for shear.
  expect(miss(solveOne(study).load, euler / (1 + euler / 5e6))).toBeLessThan(limit);
});
