// Runs every example sweep and template whole, through the command, and opens each report in Chromium, light and dark.
// It also turns their controls at random. Arguments pick some by name.
// With SCREENSHOTS=<folder>, a picture of each page is left there.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { EXPECTED_FAILURE, STUDIES } from '../../test/docs/studies.js';
import { BROWSER, launch, open } from '../../test/report/browser.js';

const TURNS = 40;
const names = process.argv.slice(2);
const files = STUDIES.flatMap(({ file }) => file ?? []).filter(
  (file) => names.length === 0 || names.includes(basename(file, '.yaml')),
);
const scratch = mkdtempSync(join(tmpdir(), 'arcsweep-examples-'));
const browser = BROWSER && (await launch());

/** Runs in the page: a seeded walk through the figures' controls. */
function turnControls(turns) {
  let seed = 1;
  const pick = (items) => {
    seed = (seed * 16807) % 2147483647;
    return items[seed % items.length];
  };
  for (let turn = 0; turn < turns; turn++) {
    const control = pick(document.querySelectorAll('.controls select, .controls input'));
    if (!control) return;
    if (control.options) control.value = pick(control.options).value;
    else if (control.type === 'range') control.value = seed % (Number(control.max) + 1);
    else control.checked = !control.checked;
    control.dispatchEvent(new Event('change'));
  }
}

async function complaintsOf(report, name, colorScheme) {
  const { page, complaints } = await open(browser, report, { colorScheme });
  if (process.env.SCREENSHOTS) {
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.${colorScheme}.png`), fullPage: true });
  }
  if (colorScheme === 'light') await page.evaluate(turnControls, TURNS);
  await page.close();
  return complaints;
}

async function faultsOf(file) {
  const name = file.replace(/\.yaml$/, '').replace(/\W/g, '-');
  const out = join(scratch, name);
  const { status, stderr } = spawnSync(process.execPath, ['dist/cli.js', 'run', file, '--out', out], {
    encoding: 'utf8',
  });
  if (status !== 0 && status !== 1) return [stderr];
  const html = readFileSync(join(out, 'report.html'), 'utf8');
  const { problems } = JSON.parse(/id="data">(.*)<\/script>/.exec(html)[1]);
  const { cases, timings } = JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8'));
  const size = `${(html.length / 1e6).toFixed(1)} MB`;
  console.log(
    `${file}: ${cases.done} cases, ${cases.warned} warned, ${cases.failed} failed, ${timings.cpuSeconds.toFixed(1)} CPU s, ${size}`,
  );
  const faults = problems.flatMap(({ status, message }) =>
    status === 'failed' && !EXPECTED_FAILURE.test(message) ? message : [],
  );
  for (const scheme of browser ? ['light', 'dark'] : [])
    faults.push(...(await complaintsOf(join(out, 'report.html'), name, scheme)));
  return faults;
}

try {
  for (const file of files) {
    for (const fault of await faultsOf(file)) {
      console.log(`MISSED ${file}: ${fault}`);
      process.exitCode = 1;
    }
  }
} finally {
  await browser?.close();
  rmSync(scratch, { recursive: true });
}
