import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { saveReportFiles } from '../../src/results/attachments.ts';
import { readManifest } from '../../src/results/manifest.ts';
import { ResultFolder } from '../../src/results/reader.ts';
import { scratchFolder } from '../scratch.ts';
import { MIXED, runInto, tablesIn } from './runs.ts';

const formats = ['csv', 'arrow'];
const originals = fs.mkdtempSync(join(tmpdir(), 'arcsweep-'));
let unbroken = {};
let stoppedAt = 0;

beforeAll(async () => {
  const { tally } = await runInto(join(originals, 'finished'), MIXED, { formats });
  unbroken = { tables: tablesIn(join(originals, 'finished')), tally };
  stoppedAt = (await runInto(join(originals, 'stopped'), MIXED, { formats, stopAt: 200 })).run.range.to;
});
afterAll(() => fs.rmSync(originals, { recursive: true }));

function copyOf(original) {
  const folder = scratchFolder();
  fs.cpSync(join(originals, original), folder, { recursive: true });
  return folder;
}

async function expectUnbroken(folder) {
  const { tally, run } = await runInto(folder, MIXED, { resume: true });
  expect({ tables: tablesIn(folder), tally }).toEqual(unbroken);
  expect(fs.readdirSync(folder)).toEqual(fs.readdirSync(join(originals, 'finished')));
  return run;
}

const cut = (path, keep) => fs.truncateSync(path, Math.floor(keep * fs.statSync(path).size));

test('an interrupted run goes on where it stopped', async () => {
  expect(unbroken.tally).toMatchObject({ done: 569, failed: 32 });
  expect(stoppedAt).toBeLessThan(600);
  expect(await expectUnbroken(copyOf('stopped'))).toMatchObject({ resumedAt: stoppedAt, complete: true });
});

test.each([
  ['results.csv', 'is cut short', (path) => cut(path, 0.999)],
  [
    'shape.arrow',
    'has a wrong byte',
    (path) =>
      fs.writeFileSync(
        path,
        fs.readFileSync(path).map((byte, i, all) => byte ^ (i === all.length >> 1)),
      ),
  ],
  ['results.arrow', 'is gone', (path) => fs.rmSync(path)],
  ['journal', 'is cut short', (path) => cut(path, 0.999)],
  ['journal', 'is empty', (path) => cut(path, 0)],
])('when %s %s, those chunks are solved again', async (name, _, damage) => {
  const folder = copyOf('stopped');
  damage(join(folder, 'incomplete', name));
  expect((await expectUnbroken(folder)).resumedAt ?? 0).toBeLessThan(stoppedAt);
});

test('a report of the rows so far leaves with them', async () => {
  const folder = copyOf('stopped');
  saveReportFiles(join(folder, 'incomplete'), { 'report.html': 'so far' });
  await expectUnbroken(folder);
});

test('half a chunk after the last whole one, and torn descriptions, cost nothing', async () => {
  const folder = copyOf('stopped');
  fs.appendFileSync(join(folder, 'incomplete/results.csv'), '9999,0.1');
  for (const name of ['manifest.json', 'source.json']) cut(join(folder, 'incomplete', name), 0.5);
  expect((await expectUnbroken(folder)).resumedAt).toBe(stoppedAt);
});

test('a run that was killed while it moved into place has nothing left to solve', async () => {
  const folder = scratchFolder();
  await runInto(folder, MIXED, { formats, stopAt: 569 });
  const staged = join(folder, 'incomplete');
  fs.writeFileSync(join(staged, 'manifest.json'), JSON.stringify({ ...readManifest(staged), complete: true }));
  fs.renameSync(join(staged, 'results.csv'), join(folder, 'results.csv'));
  expect((await expectUnbroken(folder)).resumedAt).toBe(600);
});

test('a finished run is left alone, mended from its other format, or converted', async () => {
  const folder = copyOf('finished');
  const before = readManifest(folder);
  await expectUnbroken(folder);
  expect(readManifest(folder)).toEqual(before);

  cut(join(folder, 'results.csv'), 0.5);
  await expectUnbroken(folder);

  const rows = await new ResultFolder(folder).rows();
  await runInto(folder, MIXED, { resume: true, formats: ['parquet'] });
  expect(fs.readdirSync(folder)).toEqual([
    'manifest.json',
    'results.parquet',
    'shape.parquet',
    'source.json',
    'spread.parquet',
  ]);
  expect(await new ResultFolder(folder).rows()).toEqual(rows);

  cut(join(folder, 'shape.parquet'), 0.5);
  await expect(new ResultFolder(folder).rows('shape')).rejects.toThrow('shape.parquet: the file has changed');
  await runInto(folder, MIXED, { resume: true, formats });
  expect(tablesIn(folder)).toEqual(unbroken.tables);
});

test('a change is refused by name, and costs nothing', async () => {
  const folder = copyOf('stopped');
  const softer = structuredClone(MIXED);
  softer.members[0].material.E = 7e10;
  const resume = (study, options = {}) => runInto(folder, study, { resume: true, force: true, ...options });
  await expect(resume(softer)).rejects.toThrow(/members\[0\]\.material\.E was \S+ and is now 70000000000/);
  const { d, ...others } = MIXED.parameters;
  await expect(resume({ ...MIXED, parameters: { ...others, d } })).rejects.toThrow('parameters are in another order');
  await expect(resume(MIXED, { backend: 'js' })).rejects.toThrow('started with --backend wasm');
  await expect(resume(MIXED, { formats: ['csv'] })).rejects.toThrow('started with --format csv and arrow');
  await expect(resume(MIXED, { part: { shard: 1, of: 2 } })).rejects.toThrow('this is of shard 1/2');
  expect((await expectUnbroken(folder)).resumedAt).toBe(stoppedAt);
});

test('a changed input file is named, and a changed comment is no change', async () => {
  const folder = scratchFolder();
  const write = (name, text) => fs.writeFileSync(join(folder, name), text);
  const study =
    "parameters: { x: { linear: [0, 2], count: 99 }, z: sqrt(1 - x) }\noutputs: { y: \"table('t.csv', 'y', x)\" }\n";
  const run = (options) => runInto(join(folder, 'out'), join(folder, 's.yaml'), { resume: true, ...options });
  write('s.yaml', study);
  write('t.csv', 'x,y\n0,0\n2,2\n');
  await run({ stopAt: 1, backend: 'js' });
  write('s.yaml', `# checked\n${study}`);
  write('t.csv', 'x,y\n0,0\n2,4\n');
  await expect(run()).rejects.toThrow('since t.csv has changed.');
  write('t.csv', 'x,y\n0,0\n2,2\n');
  expect((await run()).run).toMatchObject({ complete: true, resumedAt: 32, backend: 'js' });
  expect(tablesIn(join(folder, 'out'))['results.csv'].trimEnd().split('\n').at(-1)).toContain('s.yaml:1:');
});
