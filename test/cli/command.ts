// Runs the built command in a folder of its own, as a user would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder } from '../scratch.ts';

export const CLI = resolve('dist/cli.js');

export function workspace(studies = {}) {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  const write = (name, content) =>
    writeFileSync(path(name), typeof content === 'string' ? content : JSON.stringify(content));
  const read = (name) => readFileSync(path(name), 'utf8');
  for (const [name, content] of Object.entries(studies)) write(name, content);

  function launch(program, args) {
    const child = spawn(program, args, { cwd: folder });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    return { child, ended: once(child, 'close').then(([status]) => ({ status, ...output })) };
  }
  const start = (...args) => launch(process.execPath, [CLI, ...args]);

  return {
    path,
    write,
    read,
    launch,
    start,
    arcsweep: (...args) => start(...args).ended,
    list: (name) => readdirSync(path(name)).sort(),
    lines: (name) => read(name).trimEnd().split('\n'),
    manifest: (name) => JSON.parse(read(`${name}/manifest.json`)),
  };
}

export const SQUARES = { parameters: { x: [1, 2, 3], k: 2 }, outputs: { y: 'k * x ^ 2' } };

export const cantilever = (parameters = {}, more = {}) => ({
  parameters: { d: 0.1, ...parameters },
  members: [
    {
      name: 'rib',
      curve: { arc: { radius: 5, angles: [0, '90 deg'] } },
      start: 'root',
      end: 'tip',
      material: { E: 2.1e11, nu: 0.3 },
      section: { circle: { d: 'd' } },
      element: 'element' in parameters ? '$element' : 'cbli3',
      divisions: 'n' in parameters ? 'n' : 4,
    },
  ],
  supports: { root: 'fixed' },
  loads: [{ at: 'tip', force: [0, 0, 10] }],
  outputs: { w: 'tip.uz' },
  ...more,
});
