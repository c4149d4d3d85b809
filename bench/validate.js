// Runs the trials that are too long for the tests. Arguments pick some by name.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = new URL('trials/', import.meta.url);
const all = readdirSync(folder).flatMap((file) => /^(.*)\.js$/.exec(file)?.[1] ?? []);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = chosen.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no trial "${unknown}". Choose from ${all.join(', ')}.`);
  process.exit(2);
}

const missed = chosen.filter((name) => {
  console.log(`\n== ${name}`);
  return spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.js`, folder))], { stdio: 'inherit' }).status !== 0;
});
console.log(missed.length > 0 ? `\nMissed: ${missed.join(', ')}` : `\nAll ${chosen.length} trials passed.`);
process.exitCode = missed.length > 0 ? 1 : 0;
