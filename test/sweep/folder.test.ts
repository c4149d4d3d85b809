import { existsSync, mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SQUARES, workspace } from '../cli/command.ts';
import { runInto } from './runs.ts';

const PLAIN = { ...SQUARES, parameters: { ...SQUARES.parameters, k: 1 } };

test('other values need --force, which spares what no manifest lists', async () => {
  const { path, write, lines, list } = workspace();
  await runInto(path('out'), SQUARES, { formats: ['csv', 'arrow'] });
  await expect(runInto(path('out'), PLAIN)).rejects.toThrow(/parameters\.k was 2 and is now 1.*--force/);
  expect(lines('out/results.csv')[1]).toBe('0,1,2,2,ok,');
  write('out/notes.txt', 'mine');
  await expect(runInto(path('out'), SQUARES)).rejects.toThrow('notes.txt');
  await runInto(path('out'), PLAIN, { force: true });
  expect(list('out')).toEqual(['manifest.json', 'notes.txt', 'results.csv', 'source.json']);
  expect(lines('out/results.csv')[1]).toBe('0,1,1,1,ok,');
});

test('a changed data file makes a different study', async () => {
  const { path, write } = workspace({
    't.json': { outputs: { y: "table('t.csv', 'y', 1)" } },
    't.csv': 'x,y\n0,0\n2,2\n',
  });
  await runInto(path('out'), path('t.json'));
  write('t.csv', 'x,y\n0,0\n2,4\n');
  await expect(runInto(path('out'), path('t.json'))).rejects.toThrow('t.csv has changed');
});

test.each(['results.csv', 'manifest.json', 'source.json', 'incomplete/old.csv'])(
  "even --force never touches the user's own %s",
  async (name) => {
    const { path, write, read } = workspace();
    mkdirSync(path('out/incomplete'), { recursive: true });
    write(`out/${name}`, '{}');
    await expect(runInto(path('out'), SQUARES, { force: true })).rejects.toThrow('is in the way');
    expect(read(`out/${name}`)).toBe('{}');
  },
);

test('missing parents are made', async () => {
  const { path, list } = workspace();
  await runInto(path('a/b/../b/c/'), SQUARES);
  expect(list('a/b/c')).toContain('results.csv');
});

test('an edited manifest cannot remove a file outside its folder', async () => {
  const { path, write, manifest } = workspace({ 'mine.txt': '' });
  await runInto(path('out'), SQUARES);
  const original = manifest('out');
  write('out/manifest.json', { ...original, files: [...original.files, { name: '../mine.txt' }] });
  await runInto(path('out'), SQUARES, { force: true });
  expect(existsSync(path('mine.txt'))).toBe(true);
});
