// Runs the example locking map. Further arguments go to `arcsweep run`.
import { spawnSync } from 'node:child_process';

const DONE_WITH_FAILED_CASES = 1;

// Ctrl-C reaches the command too, which closes its files and reports.
process.on('SIGINT', () => {});
const command = ['dist/cli.js', 'run', 'sweeps/locking-map.yaml', '--force', ...process.argv.slice(2)];
const { status } = spawnSync(process.execPath, command, { stdio: 'inherit' });
// An integration rule that leaves an element without stiffness is one of the map's findings, not a fault of the run.
process.exitCode = status === DONE_WITH_FAILED_CASES ? 0 : (status ?? 3);
