import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { ChunkPlanner, chunksInOrder } from '../../src/sweep/schedule.ts';

/** A chunk as it would come back, with a made-up cost. */
function solved({ from, to }, secondsPerCase = 1e-6, bytesPerCase = 50) {
  const tables = [{ bytes: { csv: { length: (to - from) * bytesPerCase } } }];
  return { from, to, tables, tally: { gpu: 0 }, seconds: (to - from) * secondsPerCase };
}

const workloadOf = (size, hasSeries = false) => ({ range: { from: 0, to: size }, slots: () => 2, hasSeries });

function planLengths(workload, ...cost) {
  const planner = new ChunkPlanner(workloadOf(workload.size, workload.hasSeries));
  const lengths = [];
  for (let range = planner.take(); range; range = planner.take()) {
    lengths.push(range.to - range.from);
    planner.observe(solved(range, ...cost));
  }
  expect(lengths.reduce((sum, length) => sum + length)).toBe(workload.size);
  return lengths;
}

test('cheap cases soon come in the longest chunks', () => {
  expect(planLengths({ size: 1e7 }).slice(4, 140)).toEqual(Array(136).fill(65536));
});

test('dear cases come in short chunks, and the last are shared out', () => {
  const lengths = planLengths({ size: 5000 }, 5e-3);
  expect(Math.max(...lengths)).toBeLessThanOrEqual(64);
  expect(lengths.at(-1)).toBeLessThanOrEqual(6);
  expect(planLengths({ size: 4 }, 1)).toEqual([1, 1, 1, 1]);
});

test('a GPU that needs half a second for any chunk is still given the longest', () => {
  const planner = new ChunkPlanner(workloadOf(1e7));
  for (let i = 0; i < 8; i++) planner.observe({ ...solved(planner.take()), tally: { gpu: 1 }, seconds: 0.5 });
  const { from, to } = planner.take();
  expect(to - from).toBe(65536);
});

test('long series shorten the chunks', () => {
  expect(Math.max(...planLengths({ size: 1e4, hasSeries: true }, 1e-6, 1e5))).toBeLessThan(50);
});

test('chunks arrive in order, and a slow one holds the others back', async () => {
  const started = [];
  let release: () => void;
  const gate = new Promise((resolve) => {
    release = resolve;
  });
  const chunks = chunksInOrder(workloadOf(1e6), async (range) => {
    started.push(range);
    if (range.from === 0) await gate;
    return [solved(range)];
  });
  const head = chunks.next();
  await nextTurn();
  expect(started).toHaveLength(8);

  release();
  let reached = (await head).value.to;
  for await (const { from, to } of chunks) {
    expect(from).toBe(reached);
    reached = to;
  }
  expect(reached).toBe(1e6);
});

test('the chunks before a failed one are still delivered', async () => {
  const delivered = [];
  const consume = async () => {
    const solve = async (range) => {
      if (range.from > 0) throw new Error('lost');
      await nextTurn();
      return [solved(range)];
    };
    for await (const { from } of chunksInOrder(workloadOf(1000), solve)) delivered.push(from);
  };
  await expect(consume()).rejects.toThrow('lost');
  expect(delivered).toEqual([0]);
});
