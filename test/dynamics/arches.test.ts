// Sheinman's shallow arch and Humphreys', against converged values of an independent solution for the exact rod.
import { describe, expect, test } from 'vitest';
import { firstExcess, firstJump, type Search } from '../../src/analysis/dynamics/snapping.ts';
import { solve, solveOne } from '../solve.ts';
import { expectNear, numbered, QUARTIC, valuesOf } from './studies.ts';

function arch(R: number, half: number, member: object, foot: string, whole: boolean) {
  const curve = { arc: { radius: R, angles: [`${90 + half} deg`, `${whole ? 90 - half : 90} deg`] } };
  const ends = whole ? { end: 'other', points: { crown: 0.5 } } : { end: 'crown' };
  return {
    members: [{ curve, start: 'foot', ...ends, element: QUARTIC, divisions: whole ? 8 : 3, ...member }],
    plane: 'xy',
    supports: whole ? { foot, other: foot } : { foot, crown: ['ux', 'rz'] },
  };
}

const frequencies = { analysis: 'modal', loads: [], outputs: numbered(2, (k) => `frequency(${k})`) };

describe("Sheinman's shallow arch", () => {
  const [A, I] = [0.1875, 0.1875 ** 3 / 12];
  const rigidities = { EA: 1e7 * A, GA: 515881.7, EI: 1e7 * I, mass: 2.44e-4 * A, rotary: [0, 0, 2.44e-4 * I] };
  const shallow = (others: object, member = {}, whole = false) => ({
    ...arch(133.114, 7.3397, { section: { rigidities }, ...member }, 'fixed', whole),
    loads: [{ at: 'crown', force: [0, -0.5] }],
    ...others,
  });
  const differences = { element: 'interlaced', divisions: 60 };

  test('its frequencies', () =>
    expectNear(valuesOf(solveOne(shallow(frequencies, {}, true)), 2), [92.164, 152.219], 1e-5));

  // His strains are another theory than the exact rod's, and come within 1% of it.
  test.each([
    ['generalized-alpha', {}, 5e-3],
    ['houbolt', {}, 5e-3],
    ['houbolt', differences, 1e-2],
  ])('its response to a step, by %s with %j', (scheme, member, tolerance) => {
    const study = {
      parameters: { P: [15, 25, 32] },
      loads: [{ at: 'crown', force: [0, '-P / 2'] }],
      analysis: { type: 'transient', duration: 0.006, step: 5e-6, scheme },
      outputs: numbered(3, (k) => `-at(crown.uy, ${0.002 * k})`),
    };
    const { rows } = solve(shallow(study, member));
    expectNear(
      rows.flatMap((row) => valuesOf(row, 3)),
      [0.0667, 0.1338, 0.1023, 0.1145, 0.2681, 0.35, 0.149, 0.3737, 0.5746],
      tolerance,
    );
  });

  test.each([
    ['exact', {}, 28.74],
    ['his own', { ...differences, divisions: 45 }, 28.66],
  ])('its snapping load with %s strains', (_, member, expected) => {
    const analysis = {
      type: 'dynamic-buckling',
      duration: 0.03,
      step: 3e-5,
      watch: 'crown.uy',
      exceeds: 1.5,
      between: [26, 31],
      increments: 7,
    };
    const row = solveOne(shallow({ analysis, outputs: { v1: 'critical(factor)', v2: 'factor' } }, member));
    expectNear(valuesOf(row, 2), [expected, expected], 2e-3);
  });

  test('its static limits, with stiff and soft shear', () => {
    const study = {
      analysis: 'path',
      outputs: { v1: 'limit(factor)', v2: '-limit(crown.uy)', v3: 'limit(factor, 2)', v4: '-limit(crown.uy, 2)' },
    };
    expectNear(valuesOf(solveOne(shallow(study, { divisions: 6 })), 4), [34.0506, 0.3847, 14.2754, 1.35012], 1e-4);
    const soft = { section: { rigidities: { ...rigidities, GA: 515.8817 } }, divisions: 6 };
    expectNear([solveOne(shallow({ ...study, outputs: { v1: 'limit(factor)' } }, soft)).v1], [20.294], 1e-4);
  });
});

describe("Humphreys' arch", () => {
  const member = {
    material: { E: 1e7, nu: 0.2, density: 2.44e-4 },
    section: { rectangle: { d2: 1, d3: 1 }, shearFactor: '5 / 6' },
  };
  const pressure = (P0: number | string) => [{ distributed: [0, `-${P0} * 1e7 / 67.115^2`], axes: 'local' }];
  const humphreys = (others: object, whole = false) => ({
    ...arch(67.115, 15, member, 'pinned', whole),
    loads: pressure(1),
    ...others,
  });
  const snapping = (options: object, outputs = {}) =>
    humphreys({
      analysis: {
        type: 'dynamic-buckling',
        duration: 0.005,
        step: 2e-5,
        watch: 'crown.uy',
        between: [0.18, 0.22],
        increments: 7,
        ...options,
      },
      outputs: { v1: 'critical(factor)', ...outputs },
    });

  test('its frequencies and static loads', () => {
    expectNear(valuesOf(solveOne(humphreys(frequencies, true)), 2), [290.718, 420.959], 1e-5);
    const row = solveOne(
      humphreys({ analysis: 'path', outputs: { v1: 'limit(factor)', v2: 'bifurcation(factor)' } }, true),
    );
    expectNear(valuesOf(row, 2), [0.250676, 0.161177], 1e-4);
  });

  test('its mean deflection under a step', () => {
    const { rows } = solve(
      humphreys({
        parameters: { P0: [0.1, 0.15, 0.19, 0.21, 0.25] },
        loads: pressure('P0'),
        analysis: { type: 'transient', duration: 0.003, step: 2e-6 },
        outputs: numbered(3, (k) => `-at(meanAlong(u2), ${0.001 * k})`),
      }),
    );
    const expected = [
      0.19408, 0.12574, 0.03537, 0.30561, 0.27439, 0.10887, 0.40268, 0.46385, 0.4622, 0.45399, 0.58755, 0.88093,
      0.56245, 0.91583, 2.29499,
    ];
    expectNear(
      rows.flatMap((row) => valuesOf(row, 3)),
      expected,
      1e-3,
    );
  });

  test('its snapping load, by a value and by the jump', () => {
    expectNear([solveOne(snapping({ watch: 'meanAlong(u2)', exceeds: 1.715 })).v1], [0.2057], 2e-3);
    expectNear([solveOne(snapping({ between: [0, 0.5], increments: 40 })).v1], [0.2057], 0.015);
  });

  test('in 20 ms it snaps near 0.19, though not at 0.195 or 0.2', () => {
    expectNear([solveOne(snapping({ duration: 0.02, step: 1e-5, exceeds: 2.5, increments: 8 })).v1], [0.19], 0.01);
  });

  test('a range that misses the snap leaves it empty', () => {
    const [low, high] = [
      [0.05, 0.15],
      [0.24, 0.3],
    ].map((between) => solveOne(snapping({ between, exceeds: 2.5 })));
    expect(low).toMatchObject({ v1: null, message: expect.stringContaining('does not pass 2.5') });
    expect(high).toMatchObject({ v1: null, message: expect.stringContaining('already past') });
    expect(solveOne(snapping({ between: [0.05, 0.18] }))).toMatchObject({
      v1: null,
      message: expect.stringContaining('does not jump'),
    });
  });
});

test.each([
  [
    'pinned',
    { v1: 'limit(factor)', v2: '-limit(crown.uy)', v3: 'bifurcation(factor)', v4: '-bifurcation(crown.uy)' },
    [10.1478, 0.73187, 5.8601, 0.19475],
  ],
  ['fixed', { v1: 'limit(factor)', v2: '-limit(crown.uy)' }, [10.4531, 0.47667]],
])('the %s semicircle', (foot, outputs, expected) => {
  const member = { section: { rigidities: { EI: 1, EA: 12e4, GA: 38461.53846 } }, divisions: 16 };
  const row = solveOne({
    ...arch(1, 90, member, foot, true),
    loads: [{ at: 'crown', force: [0, -1] }],
    analysis: 'path',
    outputs,
  });
  expectNear(valuesOf(row, expected.length), expected, 1e-4);
});

describe('the search', () => {
  function found(search: Search<unknown>, peak: (factor: number) => number) {
    let step = search.next([]);
    while (!step.done) step = search.next(step.value.map(peak));
    return step.value as { factor: number };
  }
  const island = (f: number) => f * ((f > 2.03 && f < 2.4) || f > 7 ? 4 : 1);

  test('finds the first of two snaps', () => {
    expectNear(
      [found(firstJump(0, 10, 40), island).factor, found(firstExcess(0, 10, 40, 7.5), island).factor],
      [2.03, 2.03],
      1e-4,
    );
  });

  test('takes neither steady growth nor a small step for a jump', () => {
    for (const peak of [(f: number) => f ** 4, (f: number) => f * (f > 5.1 ? 1.1 : 1), () => 0])
      expect(found(firstJump(0, 10, 40), peak)).toBe('above');
  });
});
