// Random input for the expression parser and the readers of study and data files.
//   node bench/trials/fuzz.js [runs of each property] [seed]
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const [numRuns = 20_000, seed = 1] = process.argv.slice(2).map(Number);

// The readers are not part of the library's surface, so they are bundled from their sources.
const folder = mkdtempSync(join(tmpdir(), 'arcsweep-fuzz-'));
const outfile = join(folder, 'fuzz.cjs');
const contents = "export * from './fuzz.js'; export { default as fc } from 'fast-check';";
const resolveDir = fileURLToPath(new URL('../../test/study', import.meta.url));
buildSync({ stdin: { contents, resolveDir }, bundle: true, platform: 'node', outfile });
const { PROPERTIES, fc } = createRequire(import.meta.url)(outfile);
rmSync(folder, { recursive: true });

for (const [name, property] of Object.entries(PROPERTIES)) {
  const result = fc.check(property, { numRuns, seed });
  console.log(`${result.failed ? 'MISS' : 'ok  '} ${name}: ${result.numRuns} runs, seed ${seed}`);
  if (!result.failed) continue;
  console.log(JSON.stringify(result.counterexample), result.errorInstance);
  process.exitCode = 1;
}
