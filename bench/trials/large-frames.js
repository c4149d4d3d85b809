// Single cases of large models, with their reports: time and memory must stay within their limits.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromRoot, timed } from '../timed.js';

const folder = mkdtempSync(join(tmpdir(), 'arcsweep-frames-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

/** Job F with more ribs each way, an odd number. */
function gridshell(ribs) {
  const half = (ribs + 1) / 2;
  return readFileSync(fromRoot('bench/jobs/gridshell.yaml'), 'utf8')
    .replaceAll('1..7', `1..${ribs}`)
    .replaceAll('/ 4 -', `/ ${half} -`)
    .replace('n4_4', `n${half}_${half}`)
    .replace('{ linear: [2, 4], count: count }', '3');
}

/** As a CAD export has them, if the points are rounded to some `decimals`. */
function spline(count, { inline = false, decimals } = {}) {
  const points = Array.from({ length: count }, (_, i) =>
    [Math.cos((3 * i) / count), Math.sin((3 * i) / count), (i / count) ** 2].map((x) =>
      decimals ? Number(x.toFixed(decimals)) : x,
    ),
  );
  const file = `points${decimals ?? ''}.csv`;
  writeFileSync(join(folder, file), ['x,y,z', ...points].join('\n'));
  return JSON.stringify({
    members: [
      {
        curve: { spline: { through: inline ? points : file } },
        start: 'root',
        end: 'tip',
        section: { rigidities: { EI: 1, GJ: 1 } },
      },
    ],
    supports: { root: 'fixed' },
    loads: [{ at: 'tip', force: [0, 0, 1] }],
    analysis: 'linear',
    outputs: { w: 'tip.uz' },
  });
}

const MODELS = [
  { title: '924 spans', text: gridshell(21), seconds: 3, most: 500 },
  { title: '10,224 spans', text: gridshell(71), seconds: 60, most: 2000 },
  { title: 'a spline of 10,000 points', text: spline(10_000), seconds: 10, most: 300 },
  { title: 'the same, written in the study', text: spline(10_000, { inline: true }), seconds: 10, most: 300 },
  { title: 'the same, to 8 decimals', text: spline(10_000, { decimals: 8 }), seconds: 10, most: 300 },
  { title: 'the same, to 4 decimals', text: spline(10_000, { decimals: 4 }), seconds: 10, most: 300 },
];

for (const { title, text, seconds, most } of MODELS) {
  const file = join(folder, 'study.yaml');
  writeFileSync(file, text);
  const { cpuSeconds, megabytes, cases } = timed(file, []);
  console.log(
    `${title}: ${cpuSeconds.toFixed(1)} CPU-seconds of ${seconds}, and ${Math.round(megabytes)} MB of ${most}`,
  );
  if (cases.done - cases.failed - cases.warned !== 1 || cpuSeconds > seconds || megabytes > most) process.exitCode = 1;
}
