import { expect, test } from 'vitest';
import { solveOne } from '../solve.ts';

test('a beam on forks tips under end moments at k π √(EI GJ) / L, though one step could pass several of these', () => {
  const { first, second } = solveOne({
    members: [
      {
        curve: { line: { from: [0, 0], to: [1, 0] } },
        start: 'a',
        end: 'b',
        section: { rigidities: { EI3: 1e8, EI2: 1, GJ: 1 } },
        element: 'shooting3d',
      },
    ],
    supports: { a: ['ux', 'uy', 'uz', 'rx'], b: ['uy', 'uz', 'rx'] },
    loads: [
      { at: 'a', moment: [0, 0, 1] },
      { at: 'b', moment: [0, 0, -1] },
    ],
    analysis: 'path',
    outputs: { first: 'critical(factor)', second: 'critical(factor, 2)' },
  });
  expect(first).toBeCloseTo(Math.PI, 5);
  expect(second).toBeCloseTo(2 * Math.PI, 5);
});
