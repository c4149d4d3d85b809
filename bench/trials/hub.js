// Pan and Liu's hub example, 2 s at a step of 0.001, as a sweep from the command line: CPU time a case, start-up included.
import { fromRoot, timed } from '../timed.js';

const CASES = 200;
const MOST_SECONDS = 0.1;

const flags = ['--set', `degrees={ linear: [10, 60], count: ${CASES} }`, '--workers', '1', '--no-report'];
const { cpuSeconds, cases } = timed(fromRoot('sweeps/pan-hub.yaml'), flags);
console.log(`${cases.total} cases, ${cases.failed} failed, ${(cpuSeconds / CASES).toFixed(4)} CPU-seconds a case`);
if (cases.total !== CASES || cases.failed > 0 || !(cpuSeconds / CASES < MOST_SECONDS)) process.exitCode = 1;
