import { spawnSync } from 'node:child_process';

/** Workers and the command run from dist/. `npm test` has already stopped if that cannot be built. */
export default function buildOnce() {
  const { status } = spawnSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
  if (status !== 0) console.error('\nTHE BUILD FAILED: tests that run a sweep will use an old dist/, or find none.\n');
}
