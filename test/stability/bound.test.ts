import { expect, test } from 'vitest';
import { ladderOf } from '../../src/accuracy/ladder.ts';
import { solveBatch } from '../../src/analysis/attempt.ts';
import { questionsOf } from '../../src/analysis/outputs/questions.ts';
import { bucklingBound } from '../../src/analysis/stability/bound.ts';
import { WasmBackend } from '../../src/backends/wasm.ts';
import { Batch } from '../../src/model/batch.ts';
import { Verdicts } from '../../src/system/job.ts';
import { solveOne, studyOf } from '../solve.ts';
import { cantilever, expectNear, rod, shallowArch } from './models.ts';

const backend = new WasmBackend();

function boundOf(study: object): number {
  const variant = studyOf({ ...study, outputs: { L: 'length' } }).variant(0);
  const batch = new Batch(1, () => undefined, backend);
  const task = { variant, backend, questions: questionsOf(variant) };
  const { analysed } = solveBatch(task, ladderOf(variant, 'auto').setup(batch, 0), new Verdicts());
  return bucklingBound(analysed.solution).data[0];
}

const THRUST = [{ at: 'b', force: [-1, 0, 0] }];
const STRIP = { EI: undefined, EI2: 1, EI3: 50, GJ: 1.5 };
const held = (supports: object, rigidities = {}, loads: object[] = THRUST) => ({
  members: [rod(rigidities)],
  supports,
  loads,
});

test('the bound on the buckling factor of a cantilever is EI / L²', () => {
  expectNear(boundOf(cantilever({}, THRUST, {})), 1, 1e-12);
});

test('a beam in the plane that nothing compresses is far from buckling', () => {
  expect(boundOf(held({ a: 'pinned', b: ['uy'] }, { EA: 1e8 }, [{ distributed: [0, -1] }]))).toBeGreaterThan(1e3);
});

test.each([
  ['a pinned strut', held({ a: 'pinned', b: ['uy'] })],
  ['a strut on a soft spring', held({ a: 'pinned', b: { uy: { spring: 0.01 } } })],
  ['a strut on a soft hinge', held({ a: { ux: 0, uy: 0, rz: { spring: 0.01 } } })],
  ['a strut that is soft in shear', cantilever({ GA: 0.01, EA: 100 }, THRUST, {})],
  ['a tie that is soft in shear', cantilever({ GA: 0.01, EA: 100 }, [{ at: 'b', force: [1, 0] }], {})],
  ['a heavy column', cantilever({ GJ: 1 }, [{ distributed: [-1, 0, 0] }], {})],
  ['a strip that tips', cantilever(STRIP, [{ at: 'b', force: [0, 1, 0] }], {})],
  [
    'a strip on forks',
    held({ a: ['ux', 'uy', 'uz', 'rx'], b: ['uy', 'uz', 'rx'] }, STRIP, [{ distributed: [0, 1, 0] }]),
  ],
  ['a shaft', held({ a: 'fixed', b: ['uy', 'uz', 'ry', 'rz'] }, { GJ: 100 }, [{ at: 'b', moment: [1, 0, 0] }])],
  [
    'a strut that twists off',
    cantilever({}, THRUST, {}, { section: { rigidities: { EA: 1, EI: 1, GJ: 0.1 }, theory: { trapeze: true } } }),
  ],
  ['a heated bar between walls', held({ a: 'fixed', b: 'fixed' }, { EA: 1e4 }, [{ strain: 1e-3 }])],
  ['a shallow arch', shallowArch(5, {})],
  [
    'a column on two close supports',
    {
      members: [rod({}, { points: { c: 0.01 } })],
      supports: { a: 'pinned', c: { uy: { spring: 10 } } },
      loads: THRUST,
    },
  ],
])('it is below the factor of %s, and not far below', (_, study) => {
  const { first: factor } = solveOne({ ...study, analysis: 'buckling', outputs: { first: 'buckling(1)' } });
  expect(boundOf(study)).toBeLessThan(factor);
  expect(boundOf(study)).toBeGreaterThan(factor / 300);
});
