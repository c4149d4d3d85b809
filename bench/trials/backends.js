// Runs example studies on every back end, and compares statuses and values with those of wasm. Those of native
// must be the very same.
//   node bench/trials/backends.js [study files]
// Linear studies run whole. Of the others, a few cases spread over the sweep are solved.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { MachineError, run } from '../../dist/index.js';

/** Between them, every element. Most of the time goes on compiling shaders, so more would add little. */
const EXAMPLES = [
  ...['locking-map', 'stiffness-ratio', 'thickness', 'integration-points', 'kim-cantilevers', 'ribaric-ring'],
  ...['influence-line', 'horak-deep-arch', 'bend-45', 'lee-arches', 'sheinman-deep-arch', 'pan-frequencies'],
].map((name) => fileURLToPath(new URL(`../../sweeps/${name}.yaml`, import.meta.url)));
const NONLINEAR_CASES = 8;
const TOLERANCE = 1e-6;
/** A value that is small against the largest of its column is judged against this part of that. */
const FLOOR = 1e-3;
/** An output that is itself a relative error is the difference of two results, and is only as good as they are. */
const IS_ERROR = /\berror\(|- 1\b/;

async function sampled(study) {
  if ((study.analysis ?? 'linear') === 'linear') return study;
  const counted = new AbortController();
  const options = { workers: 1, signal: counted.signal, onProgress: (progress) => counted.abort(progress) };
  await run(study, options).catch((reason) => {
    if (reason !== counted.signal.reason) throw reason;
  });
  // Multiples of the golden ratio fall in step with no axis.
  const spread = `0.618034 * case - floor(0.618034 * case) < ${NONLINEAR_CASES / counted.signal.reason.total}`;
  return { ...study, where: study.where ? `(${study.where}) and ${spread}` : spread };
}

async function solve(study, backend) {
  const out = mkdtempSync(join(tmpdir(), 'arcsweep-'));
  try {
    const rows = (await run(study, { backend, out, workers: 1 })).objects();
    return { rows, manifest: JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8')) };
  } catch (error) {
    if (error instanceof MachineError) return { refusal: error.message };
    throw error;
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

for (const file of process.argv.length > 2 ? process.argv.slice(2).map((path) => resolve(path)) : EXAMPLES) {
  // The paths in a study that is given as an object start here.
  process.chdir(dirname(file));
  const study = await sampled(parse(readFileSync(file, 'utf8')));
  const wasm = await solve(study, 'wasm');
  for (const backend of ['native', 'js', 'webgpu', 'gpujs']) {
    const other = await solve(study, backend);
    const label = `${basename(file).padEnd(32)} ${backend.padEnd(7)}`;
    if (other.refusal) {
      const excused = /only shooting/.test(other.refusal) || process.env.ARCSWEEP_REQUIRE_GPU !== '1';
      if (!excused) process.exitCode = 1;
      console.log(`${label} ${excused ? 'SKIPPED' : 'MISSED'}: ${other.refusal.split('. ')[0]}`);
      continue;
    }
    const { difference, column, statuses } = compare(other, wasm);
    const { gpu, done } = other.manifest.cases;
    const missed = difference > (backend === 'native' ? 0 : TOLERANCE) || statuses > 0;
    if (missed) process.exitCode = 1;
    const figures = `${gpu} of ${done} cases on the GPU, ${statuses} statuses differ, values by ${difference.toExponential(0)}`;
    console.log(`${label} ${figures}${missed ? ` (${column})  MISSED` : ''}`);
  }
}
