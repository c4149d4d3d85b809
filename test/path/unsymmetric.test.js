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

const column = (EI3, rest) =>
  solveOne({
    members: [
      {
        curve: { line: { from: [0, 0], to: [1, 0] } },
        start: 'a',
        end: 'b',
        section: { rigidities: { EI3, EI2: 1, GJ: 1 } },
        element: 'shooting3d',
      },
    ],
    supports: { a: ['ux', 'uy', 'uz', 'rx'], b: ['uy', 'uz'] },
    loads: [{ distributed: [-20, 0, 0], follower: true }],
    ...rest,
  });

test.each([1, 1.001])("Pflüger's hinged column with EI3 = %f has both of its modes at q L³ / EI = 18.96", (EI3) => {
  const outputs = { first: '20 * buckling(1)', second: '20 * buckling(2)' };
  const { first, second } = column(EI3, { analysis: 'buckling', outputs });
  expect(first).toBeCloseTo(18.96, 2);
  expect(second / first).toBeCloseTo(EI3, 7);
});

test('statics tells of that double point', () => {
  expect(column(1, { analysis: 'static', outputs: { u: 'b.ux' } }).message).toMatch(/at once near factor 0\.9[45]/);
});
