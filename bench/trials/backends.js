// Runs the example studies on every back end, and compares statuses and values with those of wasm.
//   node bench/trials/backends.js [study files]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const TOLERANCE = 1e-6;
/** A value that is small against the largest of its column is judged against this part of that. */
const FLOOR = 1e-3;
/** An output that is itself a relative error is the difference of two results, and is only as good as they are. */
const IS_ERROR = /\berror\(|- 1\b/;
const MACHINE_FAULT = 3;

function run(study, backend) {
  const out = mkdtempSync(join(tmpdir(), 'arcsweep-'));
  try {
    const flags = ['--backend', backend, '--out', out, '--force', '--no-report', '--print', 'json'];
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [join(root, 'dist/cli.js'), 'run', study, ...flags],
      {
        encoding: 'utf8',
        maxBuffer: 2 ** 30,
      },
    );
    if (status === MACHINE_FAULT) return { refusal: stderr.trim().split('\n').at(-1) };
    if (status !== 0 && status !== 1) throw new Error(`${study} on ${backend}: ${stderr}`);
    return { rows: JSON.parse(stdout), manifest: JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8')) };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

function compare({ rows }, { rows: expected, manifest }) {
  let worst = { difference: 0, column: '' };
  for (const column of manifest.outputs) {
    const largest = expected.reduce((most, row) => Math.max(most, Math.abs(row[column])), 0);
    const floor = IS_ERROR.test(manifest.study.outputs?.[column]) ? 1 : FLOOR * largest;
    for (const [i, { [column]: value }] of expected.entries()) {
      const gap = (value === null) === (rows[i][column] === null) ? Math.abs(rows[i][column] - value) : Infinity;
      const difference = gap === 0 ? 0 : gap / Math.max(Math.abs(value), floor);
      if (difference > worst.difference) worst = { difference, column };
    }
  }
  return { ...worst, statuses: expected.filter(({ status }, i) => status !== rows[i].status).length };
}

const examples = () =>
  readdirSync(join(root, 'sweeps'), { recursive: true })
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => join(root, 'sweeps', name));

for (const study of process.argv.length > 2 ? process.argv.slice(2) : examples()) {
  const wasm = run(study, 'wasm');
  for (const backend of ['js', 'webgpu', 'gpujs']) {
    const other = run(study, backend);
    const label = `${basename(study).padEnd(32)} ${backend.padEnd(7)}`;
    if (other.refusal) {
      const excused = /only shooting/.test(other.refusal) || process.env.ARCSWEEP_REQUIRE_GPU !== '1';
      if (!excused) process.exitCode = 1;
      console.log(`${label} ${excused ? 'SKIPPED' : 'MISSED'}: ${other.refusal.split('. ')[0]}`);
      continue;
    }
    const { difference, column, statuses } = compare(other, wasm);
    const { gpu, done } = other.manifest.cases;
    const missed = difference > TOLERANCE || statuses > 0;
    if (missed) process.exitCode = 1;
    const figures = `${gpu} of ${done} cases on the GPU, ${statuses} statuses differ, values by ${difference.toExponential(0)}`;
    console.log(`${label} ${figures}${missed ? ` (${column})  MISSED` : ''}`);
  }
}
