import { expect, onTestFinished, test, vi } from 'vitest';
import { Solver } from '../../src/accuracy/solver.ts';
import { Continuation } from '../../src/analysis/path/continuation.ts';
import { cpuBackend } from '../../src/backends/index.ts';
import { readStudy } from '../../src/study/load.ts';

/** Around the kink of the limit load, where rough steps get stuck. Some cases have no stiffness, and fail. */
const ARCHES = {
  parameters: { opening: { uniform: [208, 213] }, EA: { uniform: [-1e5, 3e6] } },
  sampling: { method: 'sobol', count: 300 },
  members: [
    {
      curve: { arc: { radius: 1, angles: ['(90 + opening / 2) deg', '(90 - opening / 2) deg'] } },
      ...{ start: 'hinge', end: 'clamp', points: { crown: 0.5 }, section: { rigidities: { EA: 'EA', EI: 1 } } },
      ...{ element: { type: 'shooting', steps: 10 }, divisions: 2 },
    },
  ],
  supports: { hinge: 'pinned', clamp: 'fixed' },
  loads: [{ at: 'crown', force: [0, -1] }],
  analysis: 'path',
  outputs: { load: 'limit(factor)', id: 'case + 0 * limit(factor)' },
};

function solve(object, size) {
  const study = readStudy(object);
  const solver = new Solver(study, cpuBackend());
  const parts = Array.from({ length: 300 / size }, (_, i) => solver.solve(study.cases(i * size, (i + 1) * size)));
  return [0, 1].map((c) => parts.flatMap(({ outputs }) => [...outputs[c]]));
}

test('a sampled study is solved among neighbours, and each row keeps its place and its bits', () => {
  const [loads, ids] = solve(ARCHES, 300);
  expect([loads, ids]).toEqual(solve(ARCHES, 100));
  expect(ids.filter(Number.isNaN).length).toBeGreaterThan(3);
  expect(ids.filter((id, i) => id === i).length).toBeGreaterThan(280);
});

test('whole paths in one kernel have the bits of paths that return to the host after each pass', () => {
  for (const object of [ARCHES, { ...ARCHES, members: [{ ...ARCHES.members[0], element: 'auto' }] }])
    expect(solve(object, 300)).toEqual(solve(object, 10));
});

test('a path that the kernel goes on with by exact steps ends where short, watched steps do', () => {
  const [loads] = solve(ARCHES, 300);
  const [watched] = solve({ ...ARCHES, analysis: { type: 'path', step: 0.25 } }, 300);
  const errors = loads.map((load, i) => Math.abs(load / watched[i] - 1) || 0);
  expect(Math.max(...errors)).toBeLessThan(1e-6);
});

test('steps that jump to another branch near the kink are made again without the host', () => {
  const programs = vi.spyOn(Continuation, 'from');
  onTestFinished(() => programs.mockRestore());
  const [loads] = solve(ARCHES, 300);
  expect(loads.filter(Number.isFinite).length).toBeGreaterThan(280);
  expect(programs.mock.calls.length).toBeLessThan(3);
});
