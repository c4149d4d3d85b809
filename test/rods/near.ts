import { expect } from 'vitest';

/** Within `tolerance` of the expected vector's length, or of `scale` where that is larger. */
export function expectNear(actual, expected, tolerance, scale = 0) {
  const [got, wanted] = [[actual].flat(), [expected].flat()];
  const error = Math.hypot(...wanted.map((value, i) => (got[i] ?? Number.NaN) - value));
  expect(error / Math.max(scale, Math.hypot(...wanted)), `${got} against ${wanted}`).toBeLessThan(tolerance);
}
