// Times the benchmark jobs, and the peers beside them: npm run bench -- [JOB]... [--python PROGRAM] [--peer SCRIPT]...
// A peer is a Python script that prints rows of "| job | peer | method | error | cases per CPU-second |".
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { dirname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { parse } from 'yaml';
import { run } from '../dist/index.js';
import { fromRoot, timed } from './timed.js';

/** By the name of its file in jobs/: what the peers call it, and the accuracy that it must meet. */
const JOBS = {
  l: { peers: 'L', tolerance: 1e-4 },
  'l-general': { peers: 'L', tolerance: 1e-4 },
  n2: { peers: 'N2', tolerance: 1e-3 },
  n3: { peers: 'N3', tolerance: 1e-3 },
  'n3-auto': { peers: 'N3', tolerance: 1e-6 },
  modal: { peers: 'modal', tolerance: 1e-5 },
  'modal-coarse': { peers: 'modal-coarse', tolerance: 1e-3 },
  transient: { peers: 'transient', tolerance: 1e-3 },
};
const FLAGS = ['--format', 'arrow', '--no-report', '--backend', 'wasm'];
const SAMPLED = 13;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    python: { type: 'string', default: 'python3' },
    peer: { type: 'string', multiple: true, default: [] },
    seconds: { type: 'string', default: '20' },
  },
});
const known = [...Object.keys(JOBS), 'latency', 'meshes'];
const chosen = positionals.length > 0 ? positionals : known;
if (chosen.some((name) => !known.includes(name))) {
  console.error(`Choose from ${known.join(', ')}.`);
  process.exit(2);
}

const fileOf = (job) => fromRoot(`bench/jobs/${job}.yaml`);
const whole = (value) => Math.round(value).toLocaleString('en');
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);

/** The largest error of any output against `reference()`, at an eighth of any time step, over the job's range. */
async function errorOf(job) {
  const study = parse(readFileSync(fileOf(job), 'utf8'));
  const names = Object.keys(study.outputs);
  const outputs = Object.fromEntries(names.map((name) => [name, `reference(${study.outputs[name]})`]));
  const analysis = study.analysis?.duration ? { ...study.analysis, step: study.analysis.step / 8 } : study.analysis;
  const options = { set: { count: SAMPLED } };
  const [rows, exact] = [await run(study, options), await run({ ...study, analysis, outputs }, options)].map((table) =>
    table.objects(),
  );
  return Math.max(...rows.flatMap((cells, i) => names.map((name) => Math.abs(cells[name] / exact[i][name] - 1))));
}

/** Grows the job until one run lasts long enough. Start-up is left out of the estimate, or it would creep up on that. */
function longRun(job, flags, seconds = Number(options.seconds)) {
  let last = { count: 0, cpuSeconds: 0 };
  for (let count = SAMPLED; ; ) {
    const result = { ...timed(fileOf(job), [...FLAGS, '--set', `count=${count}`, ...flags]), count };
    if (result.cpuSeconds >= seconds) return result;
    const each = Math.max(result.cpuSeconds - last.cpuSeconds, 0.1) / (count - last.count);
    const enough = count + (1.35 * seconds - result.cpuSeconds) / each;
    last = result;
    count = Math.ceil(Math.min(enough, (result.cpuSeconds < 2 ? 8 : 30) * count));
  }
}

function meshes() {
  const sizes = [10, 100, 1000, 10_000];
  console.log();
  row('µs per element and case', ...sizes.map(whole));
  row(...new Array(sizes.length + 1).fill('---'));
  for (const element of ['cbli3', 'simo-reissner']) {
    const costs = sizes.map((n) => {
      const { cpuSeconds, cases } = longRun(
        'mesh',
        ['--workers', '1', '--set', `n=${n}`, '--set', `element=[${element}]`],
        10,
      );
      return cases.failed > 0 ? 'failed' : ((1e6 * cpuSeconds) / cases.total / n).toPrecision(2);
    });
    row(element, ...costs);
  }
}

function peerRows(script) {
  // These slow a current numpy, on machines that set them for older ones.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
  const env = { ...inherited, PYTHONDONTWRITEBYTECODE: '1' };
  const { status, stdout, stderr, error } = spawnSync(options.python, [resolve(script)], {
    cwd: dirname(script),
    env,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${script} failed: ${error?.message ?? stderr}`);
  return stdout.split('\n').flatMap((line) => {
    const [, job, peer, method, miss, rate] = line.split('|').map((cell) => cell.trim());
    return rate ? [{ job, peer, method, miss, rate: Number(rate.replaceAll(',', '')) }] : [];
  });
}

function latency() {
  const best = (study, flags) => Math.min(...[1, 2, 3].map(() => timed(study, flags).wallSeconds)).toFixed(2);
  console.log(
    `\nOne case, without a report, best of three: ${best(fileOf('l'), ['--set', 'count=1', '--no-report'])} s`,
  );
  console.log(`The same of n3-auto: ${best(fileOf('n3-auto'), ['--set', 'count=1', '--no-report'])} s`);
  console.log(`The locking map with its report: ${best(fromRoot('sweeps/locking-map.yaml'), [])} s`);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n`);
const peers = options.peer.flatMap(peerRows);
const rates = {};
row('job', 'cases', 'error', 'cases per CPU-second', 'peak MB', 'two workers over one');
row(...new Array(6).fill('---'));
for (const job of chosen.filter((name) => JOBS[name])) {
  const error = await errorOf(job);
  const one = longRun(job, ['--workers', '1']);
  const two = timed(fileOf(job), [...FLAGS, '--set', `count=${one.count}`, '--workers', '2']);
  rates[job] = one.cases.total / one.cpuSeconds;
  row(
    job,
    whole(one.cases.total),
    error.toExponential(1),
    whole(rates[job]),
    whole(one.megabytes),
    (one.wallSeconds / two.wallSeconds).toFixed(2),
  );
  if (!(error <= JOBS[job].tolerance) || one.cases.failed > 0) {
    console.error(
      `${job} misses its accuracy of ${JOBS[job].tolerance}, or has failed cases: its rate does not count.`,
    );
    process.exitCode = 1;
  }
}
if (peers.length > 0) {
  console.log();
  row('job', 'peer', 'method', 'error', 'cases per CPU-second', 'arcsweep over peer');
  row(...new Array(6).fill('---'));
  for (const [job, rate] of Object.entries(rates)) {
    for (const peer of peers.filter((each) => each.job.split(' ')[0] === JOBS[job].peers)) {
      row(job, peer.peer, peer.method, peer.miss, whole(peer.rate), (rate / peer.rate).toFixed(1));
    }
  }
}
if (chosen.includes('latency')) latency();
if (chosen.includes('meshes')) meshes();
