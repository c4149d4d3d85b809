import { describe, expect, test } from 'vitest';
import { columns, expectClose } from '../outputs/support.ts';
import { solve, studyOf } from '../solve.ts';
import { KIM, KIM_LOCKING, RING, RING_EXACT, RING_RATIOS, SEMICIRCLE } from './published.ts';

/** The exact rod's value of each of an example's outputs. */
function exactly(file, set, names) {
  const study = studyOf(file, set).resolved;
  const outputs = Object.fromEntries(names.map((name) => [`exact_${name}`, `reference(${name})`]));
  const [row] = solve({ ...study, outputs: { ...study.outputs, ...outputs } }, { to: 1 }).rows;
  return Object.keys(outputs).map((name) => row[name]);
}

describe('Kim, Min, Kim and Moon', () => {
  const file = 'sweeps/kim-cantilevers.yaml';

  test.each(Object.entries(KIM))('the %s cantilever', (axis, { exact, ...elements }) => {
    const { rows } = solve(file, { set: { axis } });
    for (const [element, table] of Object.entries(elements)) {
      const own = rows.filter((row) => row.element === element);
      expectClose(columns(own, 'w', 'twist', 'bend'), table, 1e-6);
    }
    expectClose(exactly(file, { axis }, ['w', 'twist', 'bend']), exact, 1e-7);
  });

  test.each(Object.entries(KIM_LOCKING))('locking on the %s', (axis, tables) => {
    for (const [[points, jacobian], table] of Object.entries(tables)) {
      const set = { axis, element: `s3-3${jacobian}`, points, n: [1, 2, 4, 8], d: [0.5, 0.05, 5e-3, 5e-4, 5e-5] };
      const { rows } = solve(file, { set });
      expectClose(
        set.d.map((d) =>
          columns(
            rows.filter((row) => row.d === d),
            'ratio',
          ),
        ),
        table,
        1e-5,
      );
    }
  });

  test('spurious constraints are the shear points past two, up to two, where the Jacobian varies', () => {
    const set = {
      axis: ['circle', 'spiral'],
      n: [1, 32],
      points: [2, 3, 4, 5, 10],
      element: ['s3-3v', 's3-3c', 'cbli3'],
    };
    for (const { element, points, spurious } of solve(file, { set }).rows) {
      expect(spurious).toBe(element === 's3-3v' ? Math.min(2, points - 2) : 0);
    }
  });

  test('the shear force from strain is right at two points, and oscillates elsewhere', () => {
    const study = studyOf(file, { axis: 'circle', n: 9 }).resolved;
    const { rows, series } = solve({ ...study, outputs: { most: 'maxAlong(V3)', least: 'minAlong(V3)' } });
    const [full, reduced] = [0, 1].map((id) => series.shear.filter((row) => row.case === id).map((row) => row.V3));
    expectClose([Math.min(...full), Math.max(...full)], [-603, 776], 1e-3);
    expectClose(reduced, new Array(18).fill(10), 1e-3);
    expectClose(
      columns(rows.slice(1), 'most', 'least'),
      [
        [832, 10],
        [-1634, 10],
      ],
      1e-3,
    );
  });

  test('s3-2v locks when bending and twist differ greatly', () => {
    const { rows } = solve('sweeps/stiffness-ratio.yaml', {
      set: { element: 's3-2v', bendingOverTwist: [100, 1e4, 1e-4] },
    });
    expectClose(columns(rows, 'ratio'), [0.469, 0.011, 0.013, 0.756, 0.04, 0.048, 0.979, 0.369, 0.424], 0, 5e-4);
  });
});

describe('Ribarić', () => {
  const file = 'sweeps/ribaric-ring.yaml';

  test.each(RING)('the ring under a $load, with $points points', ({ load, points, table }) => {
    const rows = solve(file, { set: { points } }).rows.filter((row) => row.load === load);
    expectClose(columns(rows, 'w', 'rx', 'ry'), table, ...(load === 'moment' ? [1e-6, 1e-7] : [2e-6]));
  });

  test('the exact ring', () => {
    expectClose(exactly(file, { load: 'moment' }, ['w', 'rx', 'ry']), RING_EXACT.moment, 1e-7);
    expectClose(exactly(file, { load: 'force' }, ['w', 'rx', 'ry']), RING_EXACT.force, 1e-6);
  });

  test.each([
    ['GJ', 'moment'],
    ['GA', 'force'],
  ])('the ring over eight decades of %s', (rigidity, load) => {
    const values = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((power) => 500 / 3 / 10 ** power);
    const { rows } = solve(file, { set: { points: 3, n: 8, [rigidity]: values } });
    expectClose(
      columns(
        rows.filter((row) => row.load === load),
        'ratio',
      ),
      RING_RATIOS[rigidity],
      1e-6,
    );
  });

  test.each(SEMICIRCLE)('the semicircle of radius $R', ({ R, table, exact }) => {
    const names = ['w', 'crownMoment', 'clampMoment', 'clampTorque', 'clampShear'];
    const set = { R, recovery: 'strain' };
    expectClose(columns(solve('sweeps/ribaric-semicircle.yaml', { set }).rows, ...names), table, 5e-5);
    expectClose(exactly('sweeps/ribaric-semicircle.yaml', set, names), exact, 1e-7);
  });
});
