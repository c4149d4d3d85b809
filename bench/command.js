// What the trials of long runs share: starting the built command, measuring it, and comparing the folders it writes.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { fromRoot, measured } from './timed.js';

const scratch = mkdtempSync(join(tmpdir(), 'arcsweep-trial-'));
const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

export const pathOf = (...names) => join(scratch, ...names);
export const jobPath = (name) => fromRoot(`bench/jobs/${name}.yaml`);
export const manifestOf = (folder) => JSON.parse(readFileSync(pathOf(folder, 'manifest.json'), 'utf8'));

export function saveStudy(name, study) {
  writeFileSync(pathOf(`${name}.json`), JSON.stringify(study));
  return `${name}.json`;
}

/** `ended` gives the status, and the time and peak memory of the whole process unless it was killed. */
export function start(...args) {
  const began = performance.now();
  const options = { cwd: scratch, stdio: ['ignore', 'ignore', 'pipe', 'pipe'] };
  const child = spawn(process.execPath, measured(...args), options);
  children.add(child);
  const [said, usage] = [[], []];
  child.stderr.on('data', (text) => said.push(text));
  child.stdio[3].on('data', (text) => usage.push(text));
  const ended = once(child, 'close').then(([status]) => {
    const wallSeconds = (performance.now() - began) / 1000;
    return { status, stderr: said.join(''), wallSeconds, ...JSON.parse(usage.join('') || '{}') };
  });
  return { child, ended };
}

/** Throws unless the command gets to its end. */
export async function arcsweep(...args) {
  const ended = await start(...args).ended;
  if (ended.status !== 0 && ended.status !== 1) throw new Error(`arcsweep ${args.join(' ')}\n${ended.stderr}`);
  return ended;
}

/** A hash of every CSV file's bytes, and of the bits of every Arrow column as another reader finds them. */
export function digestOf(folder) {
  const hash = createHash('sha256');
  for (const name of readdirSync(pathOf(folder)).sort()) {
    hash.update(name);
    if (name.endsWith('.csv')) hash.update(readFileSync(pathOf(folder, name)));
    if (!name.endsWith('.arrow')) continue;
    const table = tableFromIPC(readFileSync(pathOf(folder, name)));
    for (let i = 0; i < table.numCols; i++) {
      const cells = [...table.getChildAt(i)];
      const isText = cells.some((cell) => typeof cell === 'string');
      hash.update(isText ? cells.join('\n') : Float64Array.from(cells, (cell) => cell ?? Number.NaN));
    }
  }
  return hash.digest('hex').slice(0, 16);
}

export function verdict(holds, text) {
  console.log(`${holds ? 'ok  ' : 'MISS'} ${text}`);
  if (!holds) process.exitCode = 1;
}

/** Several elements and meshes, with cases that fail, cases that are dropped, a series and a summary. */
export function mixedStudy(
  count,
  { elements = ['cbli3', 's3-2v', 's3-3c'], analysis = 'linear', force = [0, 0, 1e3] } = {},
) {
  return {
    parameters: {
      span: { linear: [30, 300], count: 7 },
      d: { linear: [-0.005, 0.3], count: Math.ceil(count / 14 / elements.length) },
      element: elements,
      n: [2, 5],
    },
    where: 'd < 0.2 or d > 0.21',
    members: [
      {
        curve: { arc: { radius: 2, angles: [0, 'span deg'] } },
        start: 'root',
        end: 'tip',
        material: { E: 2e11, nu: 0.3 },
        section: { circle: { d: 'if(d > 0, d + 0.02, d)' } },
        element: '$element',
        divisions: 'n',
      },
    ],
    supports: { root: 'fixed' },
    loads: [{ at: 'tip', force }],
    analysis,
    outputs: { tipMove: force[2] ? 'tip.uz' : 'tip.uy', stored: 'energy' },
    series: { shape: { over: 's', count: 3, values: { move: force[2] ? 'uz' : 'uy' } } },
    summary: { spread: { by: ['element'], values: { middle: 'mean(tipMove)' } } },
  };
}
