// Bundles the command, the library and the worker into dist/, with the library's type declarations.
// Nothing is done when the sources are as they were at the last build.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const STAMP = '.stamp';
const ENTRIES = { cli: 'src/cli/main.ts', index: 'src/cli/index.ts', worker: 'src/sweep/worker.ts' };

function filesIn(folder) {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name)));
}

function sourceStamp() {
  const settings = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.js'];
  const sources = ['src', 'kernels'].flatMap((folder) => filesIn(join(root, folder)));
  const hash = createHash('sha256');
  for (const file of [...settings.map((name) => join(root, name)), ...sources]) {
    hash.update(relative(root, file)).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

function isBuilt(stamp) {
  const outputs = [STAMP, ...Object.keys(ENTRIES).map((name) => `${name}.js`)];
  return (
    outputs.every((name) => fs.existsSync(join(dist, name))) && fs.readFileSync(join(dist, STAMP), 'utf8') === stamp
  );
}

async function bundle(outdir) {
  const { build } = await import('esbuild');
  await build({
    absWorkingDir: root,
    entryPoints: ENTRIES,
    outdir,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    // Arquero parses the text of functions, which bundling rewrites; webgpu is a native addon.
    external: ['arquero', 'webgpu'],
    // The CommonJS dependencies call require() for Node's own modules.
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
    logLevel: 'silent',
  });
  fs.chmodSync(join(outdir, 'cli.js'), 0o755);
}

async function declareTypes(outdir) {
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', join(outdir, 'types')];
  await promisify(execFile)(process.execPath, [tsc, ...flags], { cwd: root });
}

/** Each file arrives by a rename, so a command that starts during a build never reads half of one. */
function publish(staging) {
  for (const file of filesIn(staging)) {
    const target = join(dist, relative(staging, file));
    fs.mkdirSync(dirname(target), { recursive: true });
    fs.renameSync(file, target);
  }
}

const stamp = sourceStamp();
if (!isBuilt(stamp)) {
  fs.mkdirSync(dist, { recursive: true });
  const staging = fs.mkdtempSync(join(dist, '.build-'));
  const failure = (await Promise.allSettled([bundle(staging), declareTypes(staging)])).find((step) => step.reason);
  if (failure) {
    console.error(failure.reason.stdout || failure.reason.message);
    process.exitCode = 1;
  } else {
    publish(staging);
    fs.writeFileSync(join(dist, STAMP), stamp);
  }
  fs.rmSync(staging, { recursive: true });
}
