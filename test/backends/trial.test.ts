// The choice that `auto` makes, on made-up timings.
import { expect, test } from 'vitest';
import { isSoftware } from '../../src/backends/gpu/dawn.ts';
import { studyFrom } from '../../src/study/load.ts';
import { chooseBackend } from '../../src/sweep/trial.ts';

function studyOf(count, analysis) {
  const member = { curve: { line: { from: [0, 0], to: [1, 0] } }, start: 'root', end: 'tip', element: 'shooting' };
  const object = {
    parameters: { P: { linear: [1, 2], count } },
    members: [{ ...member, section: { rigidities: { EI: 1 } } }],
    supports: { root: 'fixed' },
    loads: [{ at: 'tip', force: [0, 'P'] }],
    analysis,
    outputs: { v: 'tip.uy' },
  };
  return studyFrom({ file: 'study', folder: '.', content: { object }, overrides: [], files: {} });
}

async function choice({ count = 100_000, analysis = 'static', hardware = true, cpu = 1e-3, gpu = 5e-4, kept = 1 }) {
  const tried = [];
  const rehearsal = async (backend, signal, onProgress) => {
    tried.push(backend);
    const [start, pace] = backend === 'webgpu' ? [5, gpu] : [0.2, cpu];
    if (Number.isNaN(pace)) throw new Error('no device');
    for (let done = 0; !signal.aborted && done <= count; done += 50) onProgress({ done, seconds: start + done * pace });
    return { run: { cases: { gpu: kept } } };
  };
  return [await chooseBackend(studyOf(count, analysis), rehearsal, undefined, async () => hardware), tried.length];
}

test.each([
  ['a faster GPU is taken, though it starts slowly', {}, 'webgpu', 2],
  ['a GPU that is barely faster is not', { gpu: 9e-4 }, 'auto', 2],
  ['nor one that fails', { gpu: Number.NaN }, 'auto', 2],
  ['nor one that did none of the work', { kept: 0 }, 'auto', 2],
  ['a short run stays on the CPU', { cpu: 1e-4, gpu: 1e-6 }, 'auto', 1],
  ['a small study has no trial', { count: 100 }, 'auto', 0],
  ['nor has a linear one', { analysis: 'linear' }, 'auto', 0],
  ['nor has a machine without a real GPU', { hardware: false }, 'auto', 0],
])('%s', async (_, setting, name, trials) => {
  expect(await choice(setting)).toEqual([name, trials]);
});

test('software adapters are known by name', () => {
  const names = ['SwiftShader Device', 'llvmpipe (LLVM 15)', 'Microsoft Basic Render Driver', 'Apple M2', 'RTX 4090'];
  expect(names.map(isSoftware)).toEqual([true, true, true, false, false]);
});
