import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { CLI, SQUARES, workspace } from './command.ts';

const ENDLESS = ['--set', 'x={ linear: [0, 1], count: 30000 }', '--set', 'k={ linear: [0, 1], count: 30000 }'];
const BOTH = ['--format', 'csv', '--format', 'arrow'];

function squares() {
  const space = workspace({ 'sq.json': SQUARES });
  const call = ['run', 'sq.json', '--out', 'out', '--no-report', '--workers', '1'];
  return {
    ...space,
    run: (...flags) => space.arcsweep(...call, ...flags),
    /** A run that has written rows, and now waits for its reader. */
    async stalled(...flags) {
      const running = space.start(...call, ...ENDLESS, '--print', 'csv', ...flags);
      await once(running.child.stdout, 'data');
      running.child.stdout.pause();
      running.child.once('exit', () => running.child.stdout.resume());
      return running;
    },
    expectReadableStart(folder) {
      const { complete, cases, range } = space.manifest(folder);
      expect(complete).toBe(false);
      expect(cases.done).toBeGreaterThan(0);
      expect(range).toEqual({ from: 0, to: cases.done });
      const lines = space.lines(`${folder}/results.csv`);
      expect(lines).toHaveLength(cases.done + 1);
      expect(lines.at(-1)).toMatch(new RegExp(`^${cases.done - 1},.*,ok,$`));
      expect(tableFromIPC(readFileSync(space.path(`${folder}/results.arrow`))).numRows).toBe(cases.done);
    },
  };
}

describe('a folder that is in use', () => {
  test('the same study replaces its finished run, even with a new comment or format', async () => {
    const { arcsweep, write, list } = workspace({ 'a.yaml': 'outputs: { y: 1 }' });
    await arcsweep('run', 'a.yaml');
    expect(list('results/a')).toContain('report.html');
    write('a.yaml', '# checked\noutputs: { y: 1 }');
    expect((await arcsweep('run', 'a.yaml', '--no-report', '--format', 'arrow')).status).toBe(0);
    expect(list('results/a')).toEqual(['manifest.json', 'results.arrow', 'source.json']);
  });

  test('two runs cannot share it, but a killed one can be forced out', async () => {
    const { run, stalled, list } = squares();
    const { child, ended } = await stalled();
    expect(await run('--force')).toMatchObject({ status: 2, stderr: expect.stringContaining('another run') });
    child.kill('SIGKILL');
    await ended;
    expect(await run()).toMatchObject({ status: 2, stderr: expect.stringContaining('unfinished') });
    expect((await run('--force')).status).toBe(0);
    expect(list('out')).toEqual(['manifest.json', 'results.csv', 'source.json']);
  });
});

describe.skipIf(process.platform === 'win32')('a run that ends early', () => {
  test('a disk that takes no more leaves whole rows, and spares the earlier run', async () => {
    const { run, launch, expectReadableStart, lines, manifest } = squares();
    await run();
    const call = [
      process.execPath,
      CLI,
      'run',
      'sq.json',
      '--out',
      'out',
      '--force',
      '--workers',
      '1',
      ...ENDLESS,
      ...BOTH,
    ];
    const { status, stderr } = await launch('bash', ['-c', 'ulimit -f 3000 && exec "$@"', 'bash', ...call]).ended;
    expect(status).toBe(3);
    expect(stderr).toMatch(/error: out: the results cannot be written/);
    expectReadableStart('out/incomplete');
    expect(manifest('out').complete).toBe(true);
    expect(lines('out/results.csv')).toHaveLength(4);
  });

  test.each(['SIGINT', 'SIGKILL'])('after %s, --resume prints and writes the whole table', async (signal) => {
    const { run, stalled, read, manifest, expectReadableStart } = squares();
    const smaller = ['--set', 'k=[1, 2, 3]'];
    const { child, ended } = await stalled(...smaller, ...BOTH);
    child.kill(signal);
    const stopped = await ended;
    if (signal === 'SIGINT') {
      expect(stopped).toMatchObject({ status: 130, stderr: expect.stringContaining('interrupted after') });
      expectReadableStart('out/incomplete');
      expect(manifest('out/incomplete').stoppedBy).toBe('interrupted');
    }
    const { status, stdout } = await run(...ENDLESS, ...smaller, '--resume', '--print', 'csv');
    expect([status, stdout === read('out/results.csv')]).toEqual([0, true]);
    expect(manifest('out').resumedAt).toBeGreaterThan(0);
    const rows = stdout
      .trimEnd()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number));
    expect(rows).toHaveLength(90000);
    expect(rows.filter(([id, x, k, y], i) => id !== i || k !== 1 + (i % 3) || y !== k * (x * x))).toEqual([]);
  });

  test('a closed pipe ends it quietly', async () => {
    const { stalled, list } = squares();
    const { child, ended } = await stalled();
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
    expect(list('out')).toEqual([]);
  });
});
