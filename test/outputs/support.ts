import { expect } from 'vitest';

/** Relative, for numbers or nested lists of them. Meeting `absolute` passes too. */
export function expectClose(actual, expected, relative, absolute = 0) {
  const [got, wanted] = [actual, expected].map((values) => [values].flat(3));
  expect(got).toHaveLength(wanted.length);
  const misses = wanted.flatMap((value, i) =>
    typeof got[i] === 'number' && Math.abs(got[i] - value) <= Math.max(relative * Math.abs(value), absolute)
      ? []
      : [{ i, got: got[i], wanted: value }],
  );
  expect(misses).toEqual([]);
}

export const columns = (rows, ...names) => names.map((name) => rows.map((row) => row[name]));

/** A beam along x from `a` to `b`, of unit bending stiffness. */
export const beam = (member = {}) => ({
  curve: { line: { from: [0, 0], to: [1, 0] } },
  start: 'a',
  end: 'b',
  section: { rigidities: { EA: 1e6, GA: 1e5, EI: 1, GJ: 1, mass: 1 } },
  ...member,
});
