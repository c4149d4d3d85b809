// The rods that the tests of dynamics share.
import { expect } from 'vitest';

export const QUARTIC = { type: 'simo-reissner', nodes: 5 };

/** From a to b along x. Length, rigidities and mass are 1; it is rigid in shear and length, and has no rotary inertia. */
export const rod = (rigidities = {}, others = {}) => ({
  curve: { line: { from: [0, 0], to: [1, 0] } },
  start: 'a',
  end: 'b',
  section: { rigidities: { EI: 1, GJ: 1, mass: 1, ...rigidities } },
  element: QUARTIC,
  divisions: 6,
  ...others,
});

export const numbered = (count: number, expression: (k: number) => string) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`v${i + 1}`, expression(i + 1)]));

export const valuesOf = (row: Record<string, number>, count: number) =>
  Array.from({ length: count }, (_, i) => row[`v${i + 1}`]);

/** Each within a relative tolerance, or an absolute one. */
export function expectNear(
  actual: readonly number[],
  expected: readonly number[],
  tolerance: number,
  absolute = false,
) {
  expect(actual.length).toBe(expected.length);
  const misses = expected.map(
    (value, i) => Math.abs((actual[i] ?? Number.NaN) - value) / (absolute ? 1 : Math.abs(value) || 1),
  );
  expect(Math.max(...misses), `${actual} against ${expected}`).toBeLessThan(tolerance);
}

/** Pan and Liu's aluminium arc, which leaves (offset, 0) along x and curves to the left. */
export function panBeam(R: number, degrees: number, A: number, I: number, offset = 0) {
  const [E, density] = [68.952e9, 2766.7];
  return {
    curve: { arc: { radius: R, center: [offset, R], angles: ['-90 deg', `${degrees - 90} deg`] } },
    start: 'root',
    end: 'tip',
    section: {
      rigidities: {
        EA: E * A,
        GA: (E * A * 5) / 6 / 2.6,
        EI: E * I,
        GJ: E * I,
        mass: density * A,
        rotary: [2, 1, 1].map((k) => k * density * I),
      },
    },
  };
}
