// The determinant of a large frame falls by many powers of ten, far from any critical point.
import { expect, onTestFinished, test, vi } from 'vitest';
import { Continuation } from '../../src/analysis/path/continuation.ts';
import { solveOne } from '../solve.ts';

const EULER = Math.PI ** 2 / 4;

/** Cantilevers side by side. The first carries `share` of its buckling load, and the others half of it and a force across. */
const colonnade = (share: number, count = 100) => ({
  members: [
    {
      ...{ name: `column{i = 1..${count}}`, start: 'foot{i}', end: 'head{i}', element: { type: 'shooting', steps: 9 } },
      ...{
        curve: { line: { from: ['i', 0], to: ['i', 1] } },
        divisions: 1,
        section: { rigidities: { EA: 1e7, EI: 1 } },
      },
    },
  ],
  plane: 'xy',
  supports: { [`foot{i = 1..${count}}`]: 'fixed' },
  loads: [
    { at: 'head1', force: [0, -share * EULER] },
    { at: `head{i = 2..${count}}`, force: [0.3, -EULER / 2] },
  ],
  analysis: { type: 'static', branch: 'none' },
  outputs: { sway: 'head2.ux' },
});

test('modes that all soften a little are not taken for a hidden critical point', () => {
  const programs = vi.spyOn(Continuation, 'from');
  onTestFinished(() => programs.mockRestore());
  const { sway, status } = solveOne(colonnade(0.25));
  expect(status).toBe('ok');
  expect(programs).not.toHaveBeenCalled();
  expect(sway / solveOne(colonnade(0.25, 2)).sway).toBeCloseTo(1, 8);
});

test.each([1.05, 2, 8])('one that buckles among them, at %d times its Euler load, is found', (share) => {
  const { message } = solveOne(colonnade(share));
  expect(Number(/bifurcation at factor ([\d.]*\d)/.exec(message)?.[1]) * share).toBeCloseTo(1, 2);
});
