// The seeded arches and random rods with default settings: a GPU must give the statuses of wasm, and its values to 1e-6.
//   node bench/trials/gpu-rows.js [arches] [rods of each family] [families]
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MachineError, run } from '../../dist/index.js';
import { difference, FAMILIES, MESHES, randomRods } from '../../test/accuracy/random-rods.js';
import { studiesOf } from '../../test/path/arches.js';

const TOLERANCE = 1e-6;
const [arches = 10_000, each = 1000 / FAMILIES.length, families = FAMILIES.length] = process.argv.slice(2).map(Number);

async function compare(name, study, differenceOf) {
  const out = mkdtempSync(join(tmpdir(), 'arcsweep-'));
  try {
    const rows = (await run(study, { backend: 'webgpu', out })).objects();
    const expected = (await run(study, { backend: 'wasm' })).objects();
    const manifest = JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8'));
    const [{ cases }, notices] = [manifest, manifest.notices.filter((notice) => notice.includes('GPU'))];
    const statuses = expected.filter(({ status }, i) => status !== rows[i].status).length;
    const worst = expected.reduce((most, row, i) => Math.max(most, differenceOf(rows[i], row) || 0), 0);
    const missed = statuses > 0 || worst > TOLERANCE || notices.some((notice) => /GPU was lost/.test(notice));
    if (missed) process.exitCode = 1;
    const figures = `${cases.gpu} of ${cases.done} on the GPU, ${statuses} statuses differ, values by ${worst.toExponential(0)}`;
    console.log(`${name}: ${figures}${missed ? '  MISSED' : ''}`, ...notices);
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

try {
  if (arches > 0) await compare('arches', studiesOf(arches).usual, (row, truth) => Math.abs(row.P / truth.P - 1));
  for (const [family, { curve, section }] of FAMILIES.slice(0, families).entries())
    await compare(`${curve}, ${section}`, randomRods(family, each, MESHES.auto), (row, truth) =>
      difference(row, truth, 1e-3),
    );
} catch (error) {
  if (!(error instanceof MachineError) || process.env.ARCSWEEP_REQUIRE_GPU === '1') throw error;
  console.log(`SKIPPED: ${error.message.split('. ')[0]}`);
}
