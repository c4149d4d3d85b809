// A member of very many pieces has them joined into a few spans.
import { expect, test } from 'vitest';
import { gaussRule } from '../../kernels/math/gauss.ts';
import { solve, solveOne } from '../solve.ts';

const range = (count) => Array.from({ length: count }, (_, i) => i);

test('a closed spline through rounded points has the deflection of its own cubics', () => {
  const count = 1200;
  const points = range(count).map((i) => {
    const angle = (2 * Math.PI * i) / count;
    return [2 * Math.cos(angle), Math.sin(angle)].map((x) => Number(x.toFixed(3)));
  });
  // The periodic spline over chord length, by its second derivatives.
  const at = (list, i) => list[(i + count) % count];
  const h = points.map(([x, y], i) => Math.hypot(at(points, i + 1)[0] - x, at(points, i + 1)[1] - y));
  const cubics = [0, 1].map((axis) => {
    const chords = h.map((width, i) => (at(points, i + 1)[axis] - points[i][axis]) / width);
    let bends = h.map(() => 0);
    for (const _ of range(60)) {
      bends = h.map((after, i) => {
        const before = at(h, i - 1);
        const rest = 6 * (chords[i] - at(chords, i - 1)) - before * at(bends, i - 1) - after * at(bends, i + 1);
        return rest / (2 * (before + after));
      });
    }
    return (i, u) => {
      const [a, jerk] = [bends[i], (at(bends, i + 1) - bends[i]) / h[i]];
      const slope = chords[i] - (h[i] * (2 * a + at(bends, i + 1))) / 6;
      return [points[i][axis] + u * (slope + u * (a / 2 + (u * jerk) / 6)), slope + u * (a + (u * jerk) / 2)];
    };
  });
  // Cut open at its first point and pulled along x there: by virtual work, with M = y and N = dx/ds.
  const rule = gaussRule(12);
  let expected = 0;
  for (const i of range(count)) {
    for (const [g, place] of rule.points.entries()) {
      const [[, dx], [y, dy]] = cubics.map((cubic) => cubic(i, (h[i] * (place + 1)) / 2));
      const speed = Math.hypot(dx, dy);
      expected += ((y * y + (dx / speed) ** 2 / 5) * speed * h[i] * rule.weights[g]) / 2;
    }
  }
  const curve = { spline: { through: [...points, points[0]] } };
  const row = solveOne({
    members: [{ curve, start: 'root', end: 'tip', section: { rigidities: { EI: 1, EA: 5 } } }],
    plane: 'xy',
    supports: { root: 'fixed' },
    loads: [{ at: 'tip', force: [1, 0] }],
    analysis: 'linear',
    outputs: { u: 'tip.ux', energy: 'energy', dofs: 'dofs' },
  });
  expect(row.status).toBe('ok');
  expect(row.dofs).toBeLessThan(20);
  expect(row.u / expected).toBeCloseTo(1, 9);
  expect((2 * row.energy) / expected).toBeCloseTo(1, 9);
});

const FIELDS = ['ux', 'uy', 'uz', 'rx', 'ry', 'rz', 'N', 'V2', 'V3', 'T', 'M2', 'M3'];

const AT_POINTS = ['p.uz', 'p.N', 'p.V2', 'p.M3', 'b.N', 'b.V3', 'a.Mx', 'b.Fx', 'b.Fz'];
const columnOf = (quantity) => quantity.replace('.', '_');

const helixOf = (section) => ({
  parameters: { q: [1e-3, -3e-3] },
  members: [
    {
      curve: { parametric: { x: 'cos(t)', y: 'sin(t)', z: '0.3 * t', over: { t: [0, 4] } } },
      ...{ start: 'a', end: 'b', points: { p: 0.37 }, section, material: { E: 1e3, nu: 0.3, density: 2 } },
    },
  ],
  supports: { a: 'fixed', b: 'pinned' },
  loads: [
    { at: 'p', force: [1e-3, 2e-3, -1e-3], moment: [1e-3, 0, 2e-3] },
    { distributed: ['1e-3 * s', 0, 'q * sin(3 * s)'], between: [0.5, 0.8] },
    { strain: 1e-3 },
    { gravity: [0, 0.01, -0.02] },
  ],
  analysis: 'linear',
  outputs: {
    stress: 'maxAlong(stress)',
    sag: 'minAlong(uz)',
    dofs: 'dofs',
    ...Object.fromEntries(AT_POINTS.map((quantity) => [columnOf(quantity), quantity])),
  },
  series: { along: { over: 's', count: 14, values: Object.fromEntries(FIELDS.map((name) => [`${name}_`, name])) } },
});

test('a taper as a long table has the fields of the same taper as a formula, whatever its neighbours', () => {
  const stations = range(1101).map((i) => ({ s: i / 1100, circle: { d: 0.2 - (0.1 * i) / 1100 } }));
  const [table, formula] = [{ stations }, { circle: { d: '0.2 - 0.1 * s' } }].map((own) => solve(helixOf(own)));
  for (const [i, row] of table.rows.entries()) {
    expect(row.status).toBe('ok');
    expect(row.dofs).toBeLessThan(40);
    for (const name of ['stress', 'sag', ...AT_POINTS.map(columnOf)])
      expect(row[name] / formula.rows[i][name], name).toBeCloseTo(1, 8);
  }
  for (const name of FIELDS) {
    const [own, expected] = [table, formula].map(({ series }) => series.along.map((row) => row[`${name}_`]));
    const size = Math.max(...expected.map(Math.abs));
    for (const [i, value] of own.entries()) expect((value - expected[i]) / size, name).toBeCloseTo(0, 9);
  }
  expect(solve(helixOf({ stations }), { from: 1 }).rows).toEqual([table.rows[1]]);
});

test.each([
  ['a long table', { stations: range(1101).map((i) => ({ s: i / 1100, rigidities: { EI: 1 + (9 * i) / 1100 } })) }],
  ['a formula', { rigidities: { EI: '1 + 9 * s' } }],
])('a taper as %s that is rigid in length shares an open normal force by its whole compliance', (_, section) => {
  const row = solveOne({
    members: [
      {
        curve: { line: { from: [0, 0], to: [2, 0] } },
        start: 'a',
        end: 'b',
        points: { p: 0.3 },
        section,
      },
    ],
    plane: 'xy',
    supports: { a: 'fixed', b: 'fixed' },
    loads: [{ at: 'p', force: [1, 0] }],
    analysis: 'linear',
    outputs: { far: '-b.Fx' },
  });
  expect(row.status).toBe('warning');
  // The far end takes the near part's share of the integral of 1 / EI.
  expect(row.far).toBeCloseTo(Math.log(3.7) / Math.log(10), 4);
});
