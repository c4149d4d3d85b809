// The native back end: wasm's bits, a change in mid-run, the cache, and machines without a good compiler.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { fold, kernel } from '../../kernels/language/kernel.ts';
import { range } from '../../kernels/language/real.ts';
import { specialised } from '../../kernels/language/specialise.ts';
import { fused } from '../../kernels/targets/fusion.ts';
import { canFuse } from '../../src/backends/fusing.ts';
import { addonSource, LOADER, loadKernel, loadLoader } from '../../src/backends/native/addon.ts';
import { NativeBackend } from '../../src/backends/native/backend.ts';
import { keyOf, readCached, writeCached } from '../../src/backends/native/cache.ts';
import { NativeHost } from '../../src/backends/native/host.ts';
import { MachineKernel } from '../../src/backends/native/machine-kernel.ts';
import { WasmBackend } from '../../src/backends/wasm.ts';
import { CLI, workspace } from '../cli/command.ts';
import { ITEMS, randomArguments, randomKernel } from '../kernels/random-kernel.ts';
import { scratchFolder } from '../scratch.ts';
import { describeIfPresent } from './adapter.ts';
import { archLimit, lockingMap } from './studies.ts';

afterEach(() => vi.unstubAllEnvs());

const noCompiler = process.platform === 'win32' || spawnSync('cc', ['--version']).status !== 0;

/** With this one, kernels are compiled from C. */
const PLAIN_CC = process.arch === 'x64' ? 'cc -mno-avx2' : 'cc';

/** Runs a.json with some variables set, into a folder named like the back end. */
const runOn = ({ launch }, backend: string, variables: string[] = []) =>
  launch('env', [
    ...[...variables, process.execPath, CLI, 'run', 'a.json', '--backend', backend],
    ...['--out', backend, '--force', '--no-report', '--workers', '1'],
  ]).ended;

/** Repeats a chaotic map, which shows any change in rounding, until the kernel is native or `patience` calls have passed. */
async function chaos(patience: number): Promise<{ name: string; results: Set<string>; notices: string[] }> {
  const logistic = kernel('logistic map', (signature) => {
    const start = signature.input('input').get(0);
    const [x] = fold(signature.count('passes'), [start], (_, [x]) => [x.sub(x.square()).mul(3.9)]);
    signature.output('output').set(0, x);
  });
  const host = new NativeHost(false);
  onTestFinished(() => host.close());
  const backend = new NativeBackend(host.connect().link);
  const [input, output] = [backend.allocate(1, 7), backend.allocate(1, 7)];
  input.data.set([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
  const run = backend.bind(logistic, 1, { input, output, passes: 1e6 });
  const results = new Set<string>();
  // One more call takes the library in, and the next uses it.
  for (let calls = 0, after = 0; calls < patience && after < 3; calls++) {
    output.data.fill(0);
    run(0, 7);
    results.add(output.data.join());
    if (host.name === 'native') after++;
    await sleep(10);
  }
  return { name: host.name, results, notices: host.notices() };
}

describeIfPresent('with a C compiler', noCompiler && 'cc is missing', 'Install GCC or Clang', () => {
  test.each([
    ['a locking map', lockingMap(['cbli3'])],
    ['limit loads', archLimit(9)],
  ])("it gives wasm's table of %s", async (_, study) => {
    const folder = workspace({ 'a.json': study });
    await Promise.all([runOn(folder, 'wasm'), runOn(folder, 'native')]);
    expect(folder.manifest('native')).toMatchObject({ backend: 'native', notices: [] });
    expect(folder.read('native/results.csv')).toBe(folder.read('wasm/results.csv'));
  });

  test.for([
    ['AVX-512', 'cc', 30],
    ['AVX2', 'cc -mno-avx512f', 30],
    [undefined, PLAIN_CC, 1],
  ] as const)(
    "random kernels have wasm's bits with the extension %s",
    async ([extension, command, count], { skip }) => {
      if (extension && process.arch !== 'x64') skip();
      vi.stubEnv('CC', command);
      vi.stubEnv('ARCSWEEP_CACHE', scratchFolder());
      const compiler = await new NativeHost(true).compiler();
      if (compiler.extension !== extension) skip();
      const backend = new WasmBackend();
      const { buffer, byteOffset } = backend.allocate(4000, 1).data;
      const loader = extension && loadLoader(await compiler.compile(LOADER), buffer);
      for (const seed of range(count)) {
        const general = canFuse() ? fused(randomKernel(seed)) : randomKernel(seed);
        // One group, a pair, and a pair with one left over.
        const lanes = 4 * (1 + (seed % 3));
        const expected = randomArguments(backend, seed, lanes);
        backend.run(randomKernel(seed), lanes, ITEMS, expected);
        expect(expected.output.data.every(Number.isFinite)).toBe(true);
        for (const version of loader ? [general, specialised(general, { values: expected }, 1e5)] : [general]) {
          const args = randomArguments(backend, seed, lanes);
          const native = loader
            ? new MachineKernel(version, extension, loader)
            : loadKernel(await compiler.compile(addonSource(version)), version, buffer);
          native.bind(ITEMS, args, () => byteOffset)(0, lanes);
          expect([...args.output.data]).toEqual([...expected.output.data]);
        }
      }
    },
  );

  test('a busy kernel changes over between two calls, and keeps its bits', async ({ skip }) => {
    vi.stubEnv('ARCSWEEP_CACHE', scratchFolder());
    if (!(await new NativeHost(true).compiler()).extension) skip();
    const { name, results } = await chaos(Number.POSITIVE_INFINITY);
    expect([name, results.size]).toEqual(['native', 1]);
  });

  test('kernels that are refused executable memory in mid-run stay on wasm', async ({ skip }) => {
    vi.stubEnv('ARCSWEEP_CACHE', scratchFolder());
    if (!(await new NativeHost(true).compiler()).extension) skip();
    const folder = workspace({ 'a.json': archLimit(2) });
    const header = join(scratchFolder(), 'refuse.h');
    const refusal = 'static int calls;\n#define mprotect(a, b, c) (calls++ > 1 ? -1 : mprotect(a, b, c))';
    fs.writeFileSync(header, `#include <sys/mman.h>\n${refusal}\n`);
    await Promise.all([runOn(folder, 'wasm'), runOn(folder, 'native', [`CC=cc -include ${header}`])]);
    expect(folder.manifest('native').notices).toEqual([expect.stringContaining('refuses memory')]);
    expect(folder.read('native/results.csv')).toBe(folder.read('wasm/results.csv'));
  });

  test.skipIf(process.platform !== 'linux')('run after run loads an addon only once', async () => {
    const mapped = () => fs.readFileSync('/proc/self/maps', 'utf8').match(/kernel\.node/g)?.length;
    vi.stubEnv('ARCSWEEP_CACHE', scratchFolder());
    await new NativeHost(true).compiler();
    const before = mapped();
    await new NativeHost(true).compiler();
    expect(mapped()).toBeLessThanOrEqual(before);
  });

  test('a damaged entry is compiled again, and a sound one is not', async () => {
    const cache = scratchFolder();
    vi.stubEnv('ARCSWEEP_CACHE', cache);
    const open = () => new NativeHost(true).compiler();
    await open();
    const entry = join(cache, fs.readdirSync(cache)[0]);
    const [bytes, { ino }] = [fs.readFileSync(entry), fs.statSync(entry)];
    await open();
    expect(fs.statSync(entry).ino).toBe(ino);
    fs.truncateSync(entry, 2000);
    await open();
    expect(fs.statSync(entry).size).toBe(bytes.length);
  });

  test('a cache that cannot be written costs only time', async () => {
    const file = join(scratchFolder(), 'file');
    fs.writeFileSync(file, '');
    vi.stubEnv('ARCSWEEP_CACHE', join(file, 'cache'));
    const host = new NativeHost(true);
    await host.compiler();
    expect(host.notices()).toEqual([expect.stringContaining('Set ARCSWEEP_CACHE')]);
  });

  test('a compiler that rounds in its own way is refused', async () => {
    const folder = scratchFolder();
    fs.writeFileSync(
      join(folder, 'cc'),
      `#!/bin/sh\nexec ${PLAIN_CC} "$@" -O2 -fassociative-math -fno-signed-zeros -fno-trapping-math\n`,
      { mode: 0o755 },
    );
    vi.stubEnv('CC', join(folder, 'cc'));
    vi.stubEnv('ARCSWEEP_CACHE', folder);
    await expect(new NativeHost(true).compiler()).rejects.toThrow('rounds differently');
  });
});

describe.skipIf(process.platform === 'win32')('without a C compiler', () => {
  test('auto stays on wasm, and says nothing', async () => {
    vi.stubEnv('CC', 'no-such-compiler');
    expect(await chaos(50)).toMatchObject({ name: 'wasm', notices: [] });
  });

  test('native by name is refused, with the cure', async () => {
    const folder = workspace({ 'a.json': archLimit(2) });
    const { status, stderr } = await runOn(folder, 'native', ['CC=no-such-compiler']);
    expect(status).toBe(3);
    expect(stderr).toMatch(/there is no C compiler named no-such-compiler\. Install GCC or Clang/);
  });
});

describe.skipIf(process.platform === 'win32')('an entry of the cache is not believed if it', () => {
  const [key, otherKey] = ['a', 'b'].map((source) => keyOf('compiler', source));
  const flip = (path: string) =>
    fs.writeFileSync(
      path,
      fs.readFileSync(path).map((byte, i) => byte ^ Number(i === 40)),
    );
  const linkTo = (path: string) => {
    fs.renameSync(path, `${path}.real`);
    fs.symlinkSync(`${path}.real`, path);
  };
  const harms: [string, (path: string, other: string) => void][] = [
    ['has one bit changed', flip],
    ['is empty', (path) => fs.truncateSync(path)],
    ['was made for another kernel or processor', (path, other) => fs.renameSync(other, path)],
    ['may be written by others', (path) => fs.chmodSync(path, 0o664)],
    ['is a link', linkTo],
  ];
  if (process.geteuid?.() === 0) harms.push(['belongs to another user', (path) => fs.chownSync(path, 12345, 12345)]);

  test.each(harms)('%s', async (_, harm) => {
    const cache = scratchFolder();
    vi.stubEnv('ARCSWEEP_CACHE', cache);
    const library = Buffer.alloc(100, 7);
    for (const each of [key, otherKey]) await writeCached(each, library);
    expect(await readCached(key)).toEqual(library);
    harm(join(cache, `${key}.kernel`), join(cache, `${otherKey}.kernel`));
    expect(await readCached(key)).toBeUndefined();
    await writeCached(key, library);
    expect(await readCached(key)).toEqual(library);
  });
});
