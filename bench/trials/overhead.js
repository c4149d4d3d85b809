// What a run costs apart from solving: its start, each row's way to the disk, and sharing work between two threads.
// The wall times need two idle cores.
import { rmSync } from 'node:fs';
import { arcsweep, jobPath, pathOf, saveStudy, verdict } from '../command.js';

async function run(study, count, workers, format = 'arrow') {
  const ended = await arcsweep(
    'run',
    study,
    '--set',
    `count=${count}`,
    '--workers',
    workers,
    '--format',
    format,
    '--out',
    'out',
    '--no-report',
  );
  rmSync(pathOf('out'), { recursive: true });
  return ended;
}

const starts = [];
for (let i = 0; i < 9; i++) starts.push((await run(jobPath('l'), 1, 2, 'csv')).wallSeconds);
const start = starts.sort((a, b) => a - b)[4];
verdict(start <= 0.5, `one case: ${start.toFixed(2)} s, the median of 9`);

const nothing = saveStudy('nothing', {
  parameters: { count: 1, x: { log: [10, 1e4], count: 'count' } },
  outputs: { y: '1 / x' },
});
for (const [format, count] of [
  ['arrow', 3e7],
  ['csv', 1e7],
  ['parquet', 5e6],
]) {
  const nanoseconds =
    (1e9 * ((await run(nothing, count, 1, format)).cpuSeconds - (await run(nothing, 1, 1, format)).cpuSeconds)) / count;
  verdict(
    format !== 'arrow' || nanoseconds < 200,
    `${format}: ${nanoseconds.toFixed(0)} ns of CPU for a case with no model`,
  );
}

for (const [job, trial] of [
  ['l', 2e7],
  ['n3', 2e6],
]) {
  const count = Math.round((20 * trial) / ((await run(jobPath(job), trial, 1)).wallSeconds - start));
  const [one, two] = [await run(jobPath(job), count, 1), await run(jobPath(job), count, 2)];
  const times = [one, two]
    .map(({ wallSeconds, cpuSeconds }) => `${wallSeconds.toFixed(1)} s (${cpuSeconds.toFixed(1)} s of CPU)`)
    .join(' against ');
  verdict(
    one.wallSeconds >= 1.8 * two.wallSeconds,
    `${job}: two workers are ${(one.wallSeconds / two.wallSeconds).toFixed(2)} times one; ${count} cases in ${times}`,
  );
}
