// Tests that need a GPU skip loudly without one, and fail instead when ARCSWEEP_REQUIRE_GPU=1.
import { describe, test } from 'vitest';
import { findAdapter } from '../../src/backends/gpu/dawn.ts';

export function describeIfPresent(name, missing, cure, body) {
  if (!missing) return describe(name, body);
  const message = `${name}: ${missing}. ${cure}`;
  if (process.env.ARCSWEEP_REQUIRE_GPU === '1') {
    return test(name, () => {
      throw new Error(`ARCSWEEP_REQUIRE_GPU is set, but these tests cannot run. ${message}`);
    });
  }
  // Straight to the terminal, since the reporter hides what a skipped file logs.
  process.stderr.write(`\n!!! SKIPPED ${message}\n`);
  return describe.skip(name, body);
}

export const noAdapter = await findAdapter().then(
  () => undefined,
  (error) => error.message,
);

export const describeOnGpu = (name, body) =>
  describeIfPresent(name, noAdapter, 'To get one, run: eval "$(scripts/software-gpu.sh)"', body);
