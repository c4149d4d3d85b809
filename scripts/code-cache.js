// Compiles every function of the bundles in a folder, and stores the bytecode beside them. It changes V8's flags, so it
// runs as a process of its own.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { cacheOf } from './load.cjs';

const folder = process.argv[2];
for (const name of readdirSync(folder)) {
  const file = join(folder, name);
  setFlagsFromString('--no-lazy');
  // The cache keeps this name, and stack traces give it wherever the package is installed.
  const script = new Script(readFileSync(file, 'utf8'), { filename: `arcsweep/dist/parts/${name}` });
  // A cache records the flags at its making, which must be those at its use.
  setFlagsFromString('--lazy');
  writeFileSync(cacheOf(file), script.createCachedData());
}
