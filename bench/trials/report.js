// The report of large runs: its size, and the time and memory that drawing it takes. An argument replaces the ten
// million cases of the largest.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BROWSER, launch, open } from '../../test/report/browser.js';

const MOST_BYTES = 10e6;
const MOST_MEMORY = 500e6;
const TELL_USAGE =
  "data:text/javascript,process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))";
const largest = Number(process.argv[2] ?? 1e7);

const range = (count) => ({ linear: [1, 2], count });
const many = (count, formula) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`f${i}`, formula(i)]));
const STUDIES = {
  grid: {
    parameters: { a: range(largest / 1e4), b: range(1000), c: range(10) },
    outputs: { f: 'sin(9 * a) * cos(7 * b) + c', g: 'sqrt(a * b - 1.1)' },
  },
  'wide sample': {
    parameters: { a: { normal: [0, 1] }, b: { uniform: [0, 1] } },
    sampling: { method: 'sobol', count: 1e6 },
    outputs: many(12, (i) => `a * sin(${i + 1} * b)`),
  },
  'series and failures': {
    parameters: { R: range(300), d: { linear: [-0.1, 0.1], count: 200 } },
    members: [
      {
        curve: { arc: { radius: 'R', angles: [0, '90 deg'] } },
        start: 'root',
        end: 'tip',
        material: { E: 2.1e11, nu: 0.3 },
        section: { circle: { d: 'd' } },
        element: 'cbli3',
      },
    ],
    supports: { root: 'fixed' },
    loads: [{ at: 'tip', force: [0, 0, 10] }],
    outputs: many(16, (i) => `tip.uz + ${i}`),
    series: { along: { over: 's', count: 60, values: { uz: 'uz', T: 'T', M2: 'M2', rx: 'rx', ry: 'ry' } } },
  },
};

function arcsweep(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', TELL_USAGE, 'dist/cli.js', ...args], {
    encoding: 'utf8',
  });
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return JSON.parse(stdout.trim().split('\n').at(-1));
}

const scratch = mkdtempSync(join(tmpdir(), 'arcsweep-report-'));
const browser = BROWSER && (await launch());
try {
  for (const [name, study] of Object.entries(STUDIES)) {
    const [file, out] = ['study.json', 'out'].map((each) => join(scratch, each));
    writeFileSync(file, JSON.stringify(study));
    arcsweep('run', file, '--out', out, '--force', '--no-report', '--format', 'arrow');
    const { maxRSS, userCPUTime, systemCPUTime } = arcsweep('report', out);
    const { size } = statSync(join(out, 'report.html'));
    const seconds = ((userCPUTime + systemCPUTime) / 1e6).toFixed(1);
    console.log(
      `${name}: a page of ${(size / 1e6).toFixed(1)} MB, in ${seconds} CPU s and ${Math.round(maxRSS / 1e3)} MB`,
    );
    const faults = [
      size >= MOST_BYTES && 'the page is too large',
      1024 * maxRSS >= MOST_MEMORY && 'it took too much memory',
    ];
    if (browser) {
      const { page, complaints } = await open(browser, join(out, 'report.html'));
      console.log(`  ${await page.locator('#reduced').textContent()}`);
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
      faults.push(...complaints);
      await page.close();
    }
    for (const fault of faults.filter(Boolean)) {
      console.log(`MISSED: ${fault}`);
      process.exitCode = 1;
    }
  }
} finally {
  await browser?.close();
  rmSync(scratch, { recursive: true });
}
