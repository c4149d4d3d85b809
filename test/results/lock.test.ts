import { readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FolderLock } from '../../src/results/lock.ts';
import { scratchFolder } from '../scratch.ts';

test('of many that start together, one gets the folder', async () => {
  const folder = scratchFolder();
  const tries = await Promise.allSettled(Array.from({ length: 6 }, () => FolderLock.acquire(folder)));
  const locks = tries.flatMap(({ value }) => value ?? []);
  expect(locks).toHaveLength(1);
  locks[0].release();
  expect(readdirSync(folder)).toEqual([]);
});

test.skipIf(process.platform !== 'linux')(
  'a dead process is not taken for a later one of the same number',
  async () => {
    const folder = scratchFolder();
    const first = await FolderLock.acquire(folder);
    const [, machine] = readdirSync(folder)[0].split('-');
    first.release();
    writeFileSync(join(folder, `.lock-${machine}-${process.pid}-1-ab`), '');
    (await FolderLock.acquire(folder)).release();
    expect(readdirSync(folder)).toEqual([]);
  },
);

test("another machine's lock holds for as long as it is touched", async () => {
  const folder = scratchFolder();
  const lock = join(folder, '.lock-0a-1-1-ab');
  writeFileSync(lock, '');
  // Its clock is decades behind.
  let beat = 0;
  const heart = setInterval(() => utimesSync(lock, ++beat, beat), 20);
  onTestFinished(() => clearInterval(heart));
  await expect(FolderLock.acquire(folder)).rejects.toThrow('another run');
  clearInterval(heart);
  (await FolderLock.acquire(folder)).release();
  expect(readdirSync(folder)).toEqual([]);
});

test('a writer that wakes to find its lock gone stops', async () => {
  const folder = scratchFolder();
  const lock = await FolderLock.acquire(folder);
  onTestFinished(() => void vi.useRealTimers());
  rmSync(join(folder, readdirSync(folder)[0]));
  vi.setSystemTime(Date.now() + 60_000);
  expect(() => lock.confirm()).toThrow('taken over');
  lock.release();
});
