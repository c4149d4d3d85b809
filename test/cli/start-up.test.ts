// What the library does to the program that calls it.

import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { readStudy } from '../../src/study/load.ts';

/** Runs a program that has `run` and a small `study`, and gives what it prints as JSON. */
function host(program: string, ...flags: string[]): unknown {
  const head = `import { run } from '${pathToFileURL(resolve('dist/index.js'))}';
    import { cachedDataVersionTag } from 'node:v8';
    const study = {
      members: [{ curve: { arc: { radius: 1, angles: [0, 1] } }, start: 'a', end: 'b', section: { rigidities: { EA: 1e4, EI: 1 } } }],
      supports: { a: 'fixed' }, loads: [{ at: 'b', force: [0, 0.01] }], outputs: { v: 'b.uy' },
    };`;
  const { stdout, stderr } = spawnSync(process.execPath, [...flags, '--input-type=module', '-e', head + program]);
  expect(String(stderr)).toBe('');
  return JSON.parse(String(stdout));
}

// The tag is a hash of V8's version and flags.
const KEEPS_FLAGS = `const before = cachedDataVersionTag();
  const [status] = (await run(study, { workers: 1 })).array('status');
  console.log(JSON.stringify([status, cachedDataVersionTag() === before]));`;

test("a run leaves V8's flags as they were", () => {
  expect(host(KEEPS_FLAGS)).toEqual(['ok', true]);
});

test.runIf(process.versions.node.startsWith('20.'))('a flag that the host raised stays raised', () => {
  expect(host(KEEPS_FLAGS, '--experimental-wasm-relaxed-simd')).toEqual(['ok', true]);
});

test('the host gets its turn while cases are counted, and can stop the count then', async () => {
  const axis = { linear: [0, 1], count: 1000 };
  const study = readStudy({ parameters: { p: axis, q: axis }, where: 'p + q < 1.0005', outputs: { r: 'p * q' } });
  const stop = new AbortController();
  setImmediate(() => stop.abort('stopped'));
  await expect(study.counted(stop.signal)).rejects.toBe('stopped');
  await study.counted();
  expect(study.count()).toBe((1000 * 1001) / 2);
});
