// A linear `auto` integrates each span's flexibility by quadrature. Fine shots of the same rod are another method.
import { expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';

const SHOTS = { element: { type: 'shooting3d', steps: 128 }, divisions: 4 };
const FIELDS = ['ux', 'uy', 'uz', 'rx', 'ry', 'rz', 'N', 'V2', 'V3', 'T', 'M2', 'M3'];

const studyOf = (member, more, fields = FIELDS) => ({
  members: [{ start: 'a', end: 'b', points: { p: 0.37 }, material: { E: 1e3, nu: 0.3, density: 2 }, ...member }],
  supports: { a: 'fixed', b: 'pinned' },
  analysis: 'linear',
  outputs: { energy: 'energy' },
  series: { along: { over: 's', count: 8, values: Object.fromEntries(fields.map((name) => [`${name}_`, name])) } },
  ...more,
});

const RODS = {
  'a tapered helix under every kind of load': [
    {
      curve: { parametric: { x: 'cos(t)', y: 'sin(t)', z: '0.3 * t', over: { t: [0, 4] } } },
      section: { circle: { d: '0.2 - 0.1 * s' } },
    },
    {
      loads: [
        { at: 'p', force: [1e-3, 2e-3, -1e-3], moment: [1e-3, 0, 2e-3] },
        { distributed: ['1e-3 * s', 0, '1e-3 * sin(3 * s)'], between: [0.1, 0.8] },
        { torque: [1e-3, 0, 0], constant: true },
        { strain: 1e-3 },
        { gravity: [0, 0.01, -0.02] },
      ],
    },
  ],
  'a twisted bar with coupled rigidities': [
    {
      curve: { line: { from: [0, 0, 0], to: [1, 2, 2] } },
      twist: '2 * s',
      section: { rigidities: { EA: 1e4, GA: 3e3, GJ: 2, EI2: 1, EI3: 5 } },
    },
    { loads: [{ at: 'p', force: [1, 0, -2], moment: [1, 0, 0] }, { distributed: [0, 1, 0] }] },
  ],
  'an arch under pressure, in its plane': [
    { curve: { arc: { radius: 2, angles: [0.2, 2.9] } }, section: { rigidities: { EI: 1, EA: 1e4 } } },
    { plane: 'xy', loads: [{ pressure: '1 + s' }, { at: 'p', force: [1, 0] }] },
    ['ux', 'uy', 'rz', 'N', 'V2', 'M3'],
  ],
  'a balcony, out of its plane': [
    { curve: { arc: { radius: 2, angles: [0, 2] } }, section: { rigidities: { EI2: 1, GJ: 0.4 } } },
    { loads: [{ distributed: [0, 0, -1] }] },
    ['uz', 'rx', 'ry', 'V3', 'T', 'M2'],
  ],
};

test.each(Object.keys(RODS))('%s has the fields of fine shots', (name) => {
  const [member, more, fields = FIELDS] = RODS[name];
  const spans = solve(studyOf(member, more, fields));
  // Shots in space need the rigidities in the plane too, which change nothing across it.
  const rigidities = member.section.rigidities && { EI3: 1, EA: 1e4, ...member.section.rigidities };
  const section = fields[0] === 'uz' ? { rigidities } : member.section;
  const shots = solve(studyOf({ ...member, section, ...SHOTS }, more, fields));
  expect(spans.rows[0].status).toBe('ok');
  expect(spans.rows[0].energy / shots.rows[0].energy).toBeCloseTo(1, 8);
  for (const field of fields.map((each) => `${each}_`)) {
    const size = Math.max(...shots.series.along.map((row) => Math.abs(row[field])));
    for (const [i, row] of spans.series.along.entries())
      expect(Math.abs(row[field] - shots.series.along[i][field]), field).toBeLessThan(1e-8 * size);
  }
});

test('a slender inclined bar keeps the digits of its stretch', () => {
  const row = solveOne({
    members: [
      {
        curve: { line: { from: [0, 0, 0], to: [1, 2, 2] } },
        start: 'a',
        end: 'b',
        points: { p: 0.25 },
        section: { rigidities: { EA: 1e11, GJ: 1, EI: 1 } },
      },
    ],
    supports: { a: 'fixed', b: 'fixed' },
    loads: [{ at: 'p', force: [1, 2, 2] }],
    analysis: 'linear',
    outputs: { N: 'a.N' },
  });
  expect(row.N).toBeCloseTo(3 * 0.75, 8);
});

test('a load that is not smooth at an end is still integrated to the tolerance', () => {
  const row = solveOne({
    members: [
      { curve: { line: { from: [0, 0], to: [1, 0] } }, start: 'a', end: 'b', section: { rigidities: { EI: 1 } } },
    ],
    supports: { a: 'fixed' },
    loads: [{ distributed: [0, 'sqrt(s)'] }],
    analysis: 'linear',
    outputs: { force: '-a.Fy', sag: 'b.uy' },
  });
  expect(row.status).toBe('ok');
  expect(Math.abs(row.force / (2 / 3) - 1)).toBeLessThan(1e-6);
  // The unit-load theorem: ∫ √s · s² (3 − s) / 6 ds.
  expect(Math.abs(row.sag / (1 / 7 - 1 / 27) - 1)).toBeLessThan(1e-6);
});

test('cases that share a curve have the bits that each has alone, and a faulty curve fails them all', () => {
  const study = {
    parameters: { element: ['cbli3', 'auto'], cusp: [1, 0, 2], d: [0.01, 0.02, 0.03] },
    members: [
      {
        curve: { parametric: { x: 't ^ 3 + cusp * t', y: 't ^ 2', over: { t: [-1, 1] } } },
        ...{ start: 'a', end: 'b', element: '$element', divisions: 8 },
        ...{ material: { E: 2e11, nu: 0.3 }, section: { circle: { d: 'd' } } },
      },
    ],
    supports: { a: 'fixed' },
    loads: [{ at: 'b', force: [0, 0, 1] }],
    analysis: 'linear',
    outputs: { w: 'b.uz' },
  };
  const { rows } = solve(study);
  expect(rows.map(({ status }) => status)).toEqual(rows.map(({ cusp }) => (cusp === 0 ? 'failed' : 'ok')));
  expect(rows).toEqual(rows.map((_, from) => solve(study, { from, to: from + 1 }).rows[0]));
});

test('a near-mechanism whose corrections are all rounding is not accepted by luck', () => {
  const turnsAt = (offset) =>
    solve({
      parameters: { offset },
      members: [
        {
          ...{ start: 'a', end: 'b', points: { c: 0.5 }, material: { E: 1e6, nu: 0.3 } },
          section: { rectangle: { d2: 0.02, d3: 0.01 } },
          curve: {
            spline: {
              through: [
                [0, 0, 0],
                [1, '1 + offset', 1],
                [2, 2, 2],
              ],
            },
          },
        },
      ],
      supports: { a: 'pinned', b: 'pinned', c: 'pinned' },
      loads: [{ distributed: [0, 1e-4, 0] }],
      analysis: 'linear',
      outputs: { turn: 'a.rx * offset' },
    }).rows;
  // Three pins in a line let the member spin. Within 2e-6 of one, the corrections stay above 1e-6 of the motion.
  const statuses = (range) => new Set(turnsAt({ log: range, count: 100 }).map(({ status }) => status));
  expect(statuses([2e-7, 2e-6])).toEqual(new Set(['failed']));
  expect(statuses([2e-5, 1e-3])).toEqual(new Set(['ok']));
});

test('spans that vibrate without loads have no forces and no motion', () => {
  const { rows } = solve({
    parameters: { L: [2, 3] },
    members: [
      {
        curve: { line: { from: [0, 0], to: ['L', 0] } },
        start: 'a',
        end: 'b',
        points: { p: 0.3 },
        section: { rigidities: { EI: 1, mass: 1 } },
      },
    ],
    plane: 'xy',
    supports: { a: 'fixed', b: 'fixed' },
    analysis: 'modal',
    outputs: { w: 'omega(1) * L^2', rest: 'abs(p.N) + abs(b.Mz) + maxAlong(abs(N) + abs(M3) + abs(uy)) + energy' },
  });
  for (const row of rows) {
    expect(row).toMatchObject({ status: 'ok', rest: 0 });
    expect(row.w).toBeCloseTo(4.730040745 ** 2, 4);
  }
});
