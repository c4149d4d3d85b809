import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { merge, openShards } from '../../src/sweep/merge.ts';
import { SQUARES, workspace } from '../cli/command.ts';
import { scratchFolder } from '../scratch.ts';
import { MIXED, runInto, tablesIn } from './runs.ts';

test('shards in any order and format merge into the table of one run', async () => {
  const root = scratchFolder();
  const formats = ['csv', 'arrow'];
  const whole = await runInto(join(root, 'whole'), MIXED, { formats });
  const folders = [];
  for (const [i, format] of ['parquet', 'csv', 'arrow'].entries()) {
    folders.unshift(join(root, format));
    await runInto(folders[0], MIXED, { formats: [format], part: { shard: i + 1, of: 3 } });
  }
  const destination = { folder: join(root, 'merged'), formats, force: false, resume: false };
  const merged = await merge(openShards(folders), { destination });
  expect(tablesIn(destination.folder)).toEqual(tablesIn(join(root, 'whole')));
  expect(merged.tally).toEqual(whole.tally);
  expect(merged.run).toMatchObject({ complete: true, part: null, cases: whole.run.cases, range: whole.run.range });
});

test('gaps, overlaps, mixed studies and unfinished or damaged shards are refused', async () => {
  const root = scratchFolder();
  const study = { ...SQUARES, parameters: { x: { linear: [0, 1], count: 300 }, k: 2 } };
  const shard = async (name, shard, options = {}, input = study) => {
    await runInto(join(root, name), input, { part: { shard, of: 3 }, ...options });
  };
  await Promise.all([
    shard('a', 1),
    shard('b', 2),
    shard('c', 3),
    shard('other', 3, {}, { ...study, parameters: { ...study.parameters, k: 3 } }),
    shard('js', 3, { backend: 'js' }),
    shard('stopped', 3, { stopAt: 1 }),
  ]);
  const open = (names) => openShards(names.split(' ').map((name) => join(root, name)));
  expect(() => open('a c')).toThrow('no folder holds cases 100 to 199 (1 shard missing: 2/3)');
  expect(() => open('b')).toThrow('cases 0 to 99, cases 200 to 299');
  expect(() => open('a b b c')).toThrow(/shard 2\/3 overlaps shard 2\/3 .* cases 100 to 199/);
  expect(() => open('a b other')).toThrow('parameters.k was 2 and is now 3');
  expect(() => open('a b js')).toThrow('solved on js');
  expect(() => open('a b stopped')).toThrow('not finished');
  expect(() => open('a b stopped/incomplete')).toThrow('not finished');

  const into = (name) => ({ destination: { folder: join(root, name), formats: ['csv'], force: true, resume: false } });
  await expect(merge(open('a b c'), into('b'))).rejects.toThrow('would replace this shard');
  cpSync(join(root, 'c'), join(root, 'edited'), { recursive: true });
  const file = join(root, 'edited/results.csv');
  writeFileSync(file, readFileSync(file, 'utf8').replace('299,1,2,2', '299,1,2,3'));
  await expect(merge(open('a b edited'), into('out'))).rejects.toThrow('has changed since the run wrote it');
  expect(tablesIn(join(root, 'out'))).toEqual({});
});

test('from the command line, with more shards than cases', async () => {
  const { arcsweep, list, lines } = workspace({ 'sq.json': { ...SQUARES, parameters: { x: 3, k: 2 } } });
  const [empty] = await Promise.all(
    ['1/2', '2/2'].map((shard) => arcsweep('run', 'sq.json', '--shard', shard, '--print', 'json')),
  );
  expect(empty).toMatchObject({ status: 0, stdout: '[]\n' });
  expect(list('results')).toEqual(['sq.shard-1-of-2', 'sq.shard-2-of-2']);
  const merged = await arcsweep('merge', ...list('results').map((name) => `results/${name}`), '--print', 'csv');
  expect(merged).toMatchObject({ status: 0, stdout: 'case,x,k,y,status,message\n0,3,2,18,ok,\n' });
  expect(lines('results/sq/results.csv')).toHaveLength(2);
});
