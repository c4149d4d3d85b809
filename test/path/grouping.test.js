import { expect, test } from 'vitest';
import { solve } from '../solve.ts';

test.each(['shooting', 'shooting3d'])(
  'with %s, a case without a line load has the same bits beside one that has it',
  (element) => {
    const study = {
      parameters: { q: [0, 1] },
      members: [
        {
          curve: { arc: { radius: 1, angles: [0, 1] } },
          start: 'root',
          end: 'tip',
          section: { rigidities: { EI: 1, GJ: 1 } },
          element,
          divisions: 1,
        },
      ],
      supports: { root: 'fixed' },
      loads: [{ at: 'tip', force: [2, 0] }, { distributed: [0, 'q'] }],
      analysis: 'static',
      outputs: { u: 'tip.ux' },
    };
    expect(solve(study).rows[0].u).toBe(solve(study, { to: 1 }).rows[0].u);
  },
);

test('a column of one long shot finds the same bifurcations as Euler', () => {
  const { rows } = solve({
    parameters: { k: [1, 2, 3] },
    members: [
      {
        curve: { line: { from: [0, 0], to: [1, 0] } },
        start: 'foot',
        end: 'head',
        section: { rigidities: { EI: 1 } },
        element: { type: 'shooting', steps: 129 },
        divisions: 1,
      },
    ],
    supports: { foot: 'fixed' },
    loads: [{ at: 'head', force: [-1, 0] }],
    analysis: 'path',
    outputs: { ratio: 'bifurcation(factor, k) / ((k - 0.5) * pi)^2' },
  });
  for (const { ratio } of rows) expect(ratio).toBeCloseTo(1, 7);
});
