// Memory and time per case do not grow with the number of cases, in any format.
//   node bench/trials/ten-million.js [format...]
import { rmSync } from 'node:fs';
import { readChunks } from '../../dist/index.js';
import { arcsweep, jobPath, pathOf, verdict } from '../command.js';

/** Bending, torsion and shear of the quarter circle, by Castigliano's theorem. */
function deflection(slenderness) {
  const [E, nu, d] = [2e11, 0.3, 1 / slenderness];
  const [G, I, A] = [E / (2 + 2 * nu), (Math.PI * d ** 4) / 64, (Math.PI * d ** 2) / 4];
  const shearFactor = (6 + 6 * nu) / (7 + 6 * nu);
  return Math.PI / (4 * E * I) + ((3 * Math.PI) / 4 - 2) / (2 * G * I) + Math.PI / (2 * shearFactor * G * A);
}

async function readBack(folder) {
  let [rows, misplaced, worst] = [0, 0, 0];
  for await (const chunk of readChunks(pathOf(folder), { columns: ['case', 'slenderness', 'w'] })) {
    const [ids, slenderness, w] = chunk.columnNames().map((name) => chunk.column(name));
    for (let i = 0; i < ids.length; i++) {
      if (ids[i] !== rows++) misplaced++;
      worst = Math.max(worst, Math.abs(w[i] / deflection(slenderness[i]) - 1));
    }
  }
  return { rows, misplaced, worst };
}

for (const format of process.argv.length > 2 ? process.argv.slice(2) : ['arrow', 'csv', 'parquet']) {
  const run = (count) =>
    arcsweep('run', jobPath('l'), '--set', `count=${count}`, '--format', format, '--workers', 2, '--out', count);
  // Starting up and compiling would flatter the longer run, so what a small one costs is taken from both.
  const [small, million, large] = [await run(1e5), await run(1e6), await run(1e7)];
  const perCase = ({ cpuSeconds }, count) => (1e9 * (cpuSeconds - small.cpuSeconds)) / (count - 1e5);
  const [before, after] = [perCase(million, 1e6), perCase(large, 1e7)];
  const memory = `${large.megabytes.toFixed(0)} MB for ten million cases and their report, ${million.megabytes.toFixed(0)} MB for one million`;
  verdict(large.megabytes < 500, `${format}: ${memory}`);
  verdict(
    after < 1.2 * before,
    `${format}: ${after.toFixed(0)} ns of CPU for each case, against ${before.toFixed(0)} ns`,
  );
  const { rows, misplaced, worst } = await readBack('10000000');
  verdict(
    rows === 1e7 && misplaced === 0 && worst < 1e-4,
    `${format}: ${rows} rows read back, within ${worst.toExponential(1)} of the closed form`,
  );
  for (const count of [1e5, 1e6, 1e7]) rmSync(pathOf(String(count)), { recursive: true });
}
