import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { expect, test } from 'vitest';
import { scratchFolder } from '../scratch.ts';
import { CLI } from './command.ts';

/** Says of each bundle that the main thread loads whether V8 took its bytecode. */
const SPY = `
const vm = require('node:vm');
vm.Script = class extends vm.Script {
  constructor(code, options) {
    super(code, options);
    console.log(options.filename, this.cachedDataRejected === false ? 'cached' : 'compiled');
  }
};`;

function runWithSpy(command: string, folder: string): { bundles: string[]; table: string } {
  const [spy, out] = [join(folder, 'spy.cjs'), join(folder, 'out')];
  writeFileSync(spy, SPY);
  const call = ['--require', spy, command, 'run', 'bench/jobs/l.yaml', '--set', 'count=3', '--no-report', '--out', out];
  const { status, stdout } = spawnSync(process.execPath, call, { encoding: 'utf8' });
  expect(status).toBe(0);
  return { bundles: stdout.trim().split('\n'), table: readFileSync(join(out, 'results.csv'), 'utf8') };
}

test('the bundles run from their bytecode, and without any the results are the same', () => {
  const folder = scratchFolder();
  const built = runWithSpy(CLI, folder);
  expect(built.bundles.length).toBeGreaterThan(1);
  expect(built.bundles.filter((line) => !line.endsWith(' cached'))).toEqual([]);

  for (const name of ['dist', 'package.json']) cpSync(name, join(folder, name), { recursive: true });
  const parts = join(folder, 'dist/parts');
  for (const name of readdirSync(parts)) if (!name.endsWith('.js')) rmSync(join(parts, name));
  const bare = runWithSpy(join(folder, 'dist/cli.js'), folder);
  expect(bare.bundles.filter((line) => !line.endsWith(' compiled'))).toEqual([]);
  expect(bare.table).toBe(built.table);
});

test("in a sandbox, such as Jest's, the bundles make the sandbox's own objects", () => {
  const loader = resolve('dist/load.cjs');
  const require = createRequire(loader);
  const host = { process, Buffer, URL, TextEncoder, TextDecoder, performance };
  const sandbox = createContext({ ...host, require, module: {}, __dirname: resolve('dist') });
  runInContext(readFileSync(loader, 'utf8'), sandbox);
  const library = readdirSync('dist/parts').find((name) => /^index-.*\.js$/.test(name));
  expect(runInContext(`module.exports.load('./${library}').StudyError.prototype instanceof Error`, sandbox)).toBe(true);
});

test('the bytecode does not name the folder in which it was built', () => {
  const naming = (name: string) => readFileSync(join('dist/parts', name)).includes(resolve('dist'));
  expect(readdirSync('dist/parts').filter(naming)).toEqual([]);
});
