import { describe, expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';
import { beam, columns, expectClose } from './support.ts';

const section = { rigidities: { EI: 1, GJ: 1, EA: 1e6, GA: 1e12 } };

/** Loaded along y in the plane, or along z out of it. */
describe.each([
  ['shooting', 'y', 'M3', 1],
  ['shooting3d', 'y', 'M3', 1],
  ['shooting3d', 'z', 'M2', -1],
  ['cbli3', 'z', 'M2', -1],
])('a propped cantilever of %s, loaded along %s', (element, axis, moment, sign) => {
  const study = {
    members: [beam({ element, section, points: { p: 0.25 }, divisions: element === 'cbli3' ? 101 : 3 })],
    supports: { a: 'fixed', b: [`u${axis}`] },
    loads: [
      { distributed: axis === 'y' ? [0, -1, 0] : [0, 0, -1] },
      { at: 'b', force: axis === 'y' ? [0, -2, 0] : [0, 0, -2] },
    ],
  };

  test('has the textbook reactions, extremes and totals', () => {
    const outputs = {
      prop: `b.F${axis}`,
      clamp: `a.${moment} * ${sign}`,
      quarter: `p.${moment}`,
      sagging: `maxAlong(${sign} * ${moment})`,
      lowest: `minAlong(u${axis})`,
      mean: `meanAlong(u${axis})`,
      inflection: `minAlong(abs(${moment}) + (s > 0.9))`,
      U: 'energy',
    };
    const row = solveOne({ ...study, outputs });
    const lowest = -(39 + 55 * Math.sqrt(33)) / 65536;
    expectClose(
      Object.keys(outputs).map((name) => row[name]),
      [19 / 8, -1 / 8, 0, 9 / 128, lowest, -1 / 320, 0, 1 / 640],
      1e-7,
      1e-10,
    );
  });

  test('gives its diagram as a series', () => {
    const series = { diagram: { over: 's', count: 8, values: { M: `${sign} * ${moment}`, twice: '2 * M' } } };
    const { diagram } = solve({ ...study, outputs: { L: 'length' }, series }).series;
    const exact = diagram.map(({ s }) => (3 / 8) * (1 - s) - (1 - s) ** 2 / 2);
    expectClose(columns(diagram, 'M', 'twice'), [exact, exact.map((M) => 2 * M)], 1e-8, 1e-10);
    expect(diagram.at(-1)).toMatchObject({ case: 0, member: 'member1', s: 1 });
  });
});

test('the higher of two peaks is found, whichever the samples favour', () => {
  const peaks = 'exp(-((s - 0.25) * 12)^2) + 1.001 * exp(-((s - place) * 12)^2)';
  const { rows } = solve({
    parameters: { place: { linear: [0.7, 0.8], count: 23 } },
    members: [beam({ element: 'cbli3', divisions: 2 })],
    supports: { a: 'fixed' },
    outputs: { top: `maxAlong(${peaks})` },
  });
  expectClose(columns(rows, 'top'), new Array(23).fill(1.001), 1e-9);
});

test('resultants turn with the section, and positions are the deformed ones', () => {
  const row = solveOne({
    members: [beam({ element: 'shooting3d', section: { rigidities: { EI: 1, GJ: 1 } } })],
    supports: { a: 'fixed' },
    loads: [{ at: 'b', force: [0, 10, 0] }],
    analysis: 'static',
    outputs: { X: 'b.x', Y: 'b.y', tension: 'b.N', shear: 'b.V2', clamp: 'a.Mz' },
  });
  const expected = [0.445004, 0.810609, 10 * Math.sin(1.430286), 10 * Math.cos(1.430286), -4.45004];
  expectClose([row.X, row.Y, row.tension, row.shear, row.clamp], expected, 5e-6);
});

test('stress and mass follow a taper', () => {
  const row = solveOne({
    members: [beam({ material: { E: 1e9, nu: 0.3, density: 2 }, section: { circle: { d: '0.1 * (3 - 2 * s)' } } })],
    supports: { a: 'fixed' },
    loads: [{ at: 'b', force: [0, 0.6, 0.8] }],
    outputs: { most: 'maxAlong(stress)', m: 'mass' },
  });
  // The stress peaks where the bar is 1.5 times as thick as at the tip.
  expectClose([row.most, row.m], [(32 * 0.25) / (Math.PI * 0.15 ** 3), (Math.PI * 0.02 * 13) / 12], 1e-9);
});

describe('at a hinge', () => {
  const hinged = (outputs) => ({
    plane: 'xy',
    members: [
      beam({ name: 'arm', section }),
      beam({
        name: 'span',
        section,
        curve: { line: { from: 'b', to: [2, 0] } },
        start: 'b',
        end: 'c',
        releases: { start: ['M3'] },
      }),
      beam({ name: 'stub', section, curve: { line: { from: 'b', to: [1, 1] } }, start: 'b', end: 'd' }),
    ],
    supports: { a: 'fixed', c: ['uy'] },
    loads: [{ at: 'b', force: [0, 3] }],
    outputs,
  });

  test('a member picks its own side', () => {
    const row = solveOne(
      hinged({ joint: 'b.rz', own: 'span.b.rz', V: 'arm.b.V2', top: 'maxAlong(rz, span)', w: 'b.uz' }),
    );
    expectClose([row.joint, row.own, row.V, row.top, row.w], [1.5, -1, 3, -1, 0], 1e-8);
  });

  test('a resultant that two members could mean asks which', () => {
    expect(() => solve(hinged({ M: 'b.M3' }))).toThrow(/"b.M3" could be that of span or stub. Name the member/);
  });
});

test('a mode is scaled so that its largest displacement is +1', () => {
  const { series, rows } = solve({
    parameters: { k: [1, 2] },
    plane: 'xy',
    members: [beam({ section })],
    supports: { a: 'pinned', b: ['uy'] },
    loads: [{ at: 'b', force: [-1, 0] }],
    analysis: 'buckling',
    outputs: { P: 'buckling(k)' },
    series: { shape: { over: 's', count: 7, mode: 'k', values: { v: 'uy' } } },
  });
  expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok']);
  const exact = series.shape.map((row) => Math.sin((row.case + 1) * Math.PI * row.s));
  expectClose(columns(series.shape, 'v'), exact, 0, 1e-6);
});

test('an output that is not finite is left empty, with a warning', () => {
  const { rows } = solve({ parameters: { v: [1, 0] }, outputs: { inverse: '1 / v', next: 'v + 1' } });
  expect(rows[0].status).toBe('ok');
  expect(rows[1]).toMatchObject({
    inverse: null,
    next: 1,
    status: 'warning',
    message: expect.stringMatching(/inverse/),
  });
});

test('a fault of some elements fails their rows, and a side of if() that is not taken is no fault', () => {
  const study = (w) => ({
    parameters: { element: ['cbli3', 'shooting'], out: "element == 'cbli3'" },
    members: [beam({ element: '$element', section })],
    supports: { a: 'fixed' },
    loads: [{ at: 'b', force: [0, '3 * (1 - out)', '3 * out'] }],
    outputs: { w },
  });
  expect(solve(study('b.uz')).rows.map(({ status }) => status)).toEqual(['ok', 'failed']);
  expectClose(columns(solve(study('if(out, reference(b.uz), reference(b.uy))')).rows, 'w'), [1, 1], 1e-9);
});

test.each([
  [{ analysis: { type: 'static', increments: 0 } }, /increments is 0/],
  [{ analysis: { type: 'transient', duration: 1, step: -1 } }, /the step is -1/],
  [{ outputs: { count: 'spuriousConstraints' } }, /only for the s3 elements and cbli3/],
  [{ outputs: { most: 'maxAlong(stress)' } }, /needs a shape/],
  [{ members: [beam({ element: { tolerance: 0 } })] }, /tolerance is 0/],
  [{ members: [beam({ element: 'cbli3' })], loads: [{ distributed: [0, 1] }] }, /acts in the xy plane/],
])('a fault of every case is a study error (%#)', (change, message) => {
  const study = { parameters: { P: [1, 2] }, members: [beam()], supports: { a: 'fixed' }, outputs: { w: 'P * b.uz' } };
  expect(() => solve({ ...study, ...change })).toThrow(message);
});
