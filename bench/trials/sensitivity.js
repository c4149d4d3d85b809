// Sobol indices of Ishigami's function from the command line, against their closed form, over several seeds.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SEEDS = 20;
const TOLERANCE = 0.01;
const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

// The variances of a, of b, and of a with c.
const [a, b, ac] = [(1 + Math.PI ** 4 / 50) ** 2 / 2, 49 / 8, (0.08 * Math.PI ** 8) / 225];
const exact = [a, a + ac, b, b, 0, ac].map((variance) => variance / (a + b + ac));

const folder = mkdtempSync(join(tmpdir(), 'arcsweep-sensitivity-'));
const example = readFileSync(inProject('sweeps/ishigami.yaml'), 'utf8');

/** An estimate and its interval for each entry of `exact`. */
function indices(seed) {
  const [study, out] = [join(folder, 'study.yaml'), join(folder, `seed-${seed}`)];
  writeFileSync(study, example.replace('seed: 1', `seed: ${seed}`));
  const flags = ['--out', out, '--workers', '1', '--no-report'];
  execFileSync(process.execPath, [inProject('dist/cli.js'), 'run', study, ...flags], { stdio: 'pipe' });
  const [, ...rows] = readFileSync(join(out, 'sensitivity.csv'), 'utf8').trim().split('\n');
  return rows.map((row) => row.split(',').map(Number)).flatMap((cells) => [cells.slice(2, 5), cells.slice(5)]);
}

try {
  const runs = Array.from({ length: SEEDS }, (_, i) => indices(i + 1));
  console.table(
    exact.map((value, i) => {
      const worst = Math.max(...runs.map((run) => Math.abs(run[i][0] - value)));
      const covered = runs.filter((run) => run[i][1] <= value && value <= run[i][2]).length;
      if (!(worst < TOLERANCE && covered >= 0.95 * SEEDS)) process.exitCode = 1;
      const [estimate, low, high] = runs[0][i].map((number) => number.toFixed(4));
      const index = `${i % 2 ? 'total' : 'first'} ${'abc'[i >> 1]}`;
      return { index, exact: value.toFixed(4), 'seed 1': estimate, low, high, worst: worst.toFixed(4), covered };
    }),
  );
} finally {
  rmSync(folder, { recursive: true });
}
