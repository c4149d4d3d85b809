// Pieces of studies that the tests of the nonlinear analyses share.
import { expect } from 'vitest';

export function expectNear(actual, expected, tolerance) {
  const miss = Math.abs(actual / expected - 1);
  expect(miss, `${actual} against ${expected}`).toBeLessThan(tolerance);
}

/** Along x, of unit length and bending stiffness, and rigid in length unless `more` says otherwise. */
export const bar = (more = {}) => ({
  curve: { line: { from: [0, 0], to: [1, 0] } },
  start: 'root',
  end: 'tip',
  points: { middle: 0.5 },
  section: { rigidities: { EI: 1 } },
  element: 'shooting',
  ...more,
});

export const cantilever = (loads, analysis, outputs, member) => ({
  members: [bar(member)],
  supports: { root: 'fixed' },
  loads,
  analysis,
  outputs,
});

/** Horák et al., section 4.4, in kN and m. */
export const parabola = (rise, analysis, outputs, member) => ({
  members: [
    {
      curve: { parametric: { x: 't', y: `${rise} * (1 - (t / 5)^2)`, over: { t: [-5, 5] } } },
      start: 'left',
      end: 'right',
      points: { crown: 0.5 },
      material: { E: 1e7, nu: 0.3 },
      section: { rectangle: { d2: 0.2, d3: 0.2 } },
      element: { type: 'shooting', steps: 48 },
      ...member,
    },
  ],
  plane: 'xy',
  supports: { left: 'pinned', right: 'pinned' },
  loads: [{ at: 'crown', force: [0, -1] }],
  analysis,
  outputs,
});
