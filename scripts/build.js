// Bundles the command, the library, the worker and the report's script into dist/, with the library's type
// declarations and the study's JSON Schema. Nothing is done when the sources are as they were at the last build.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { licencesOf } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const STAMP = '.stamp';
const ENTRIES = { cli: 'src/cli/main.ts', index: 'src/cli/index.ts', worker: 'src/sweep/worker.ts' };
const EXTERNAL = [
  // It parses the text of functions, which bundling rewrites.
  'arquero',
  // Native addons, and what loads them or reads files of its own.
  ...['webgpu', 'gpu.js', 'bullmq', 'ioredis'],
  // linkedom tries for it, and does without.
  'canvas',
];
const run = (...args) => promisify(execFile)(process.execPath, args, { cwd: root });

function filesIn(folder) {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name)));
}

function sourceStamp() {
  const settings = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.js', 'scripts/licences.js'];
  const sources = ['src', 'kernels'].flatMap((folder) => filesIn(join(root, folder)));
  const hash = createHash('sha256');
  for (const file of [...settings.map((name) => join(root, name)).filter(fs.existsSync), ...sources]) {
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
  const common = { absWorkingDir: root, bundle: true, metafile: true, logLevel: 'silent' };
  const [forNode, forPage] = await Promise.all([
    build({
      ...common,
      entryPoints: ENTRIES,
      outdir,
      platform: 'node',
      target: 'node20',
      format: 'esm',
      // What is imported with import() goes to a file of its own, which is not even parsed until it is needed.
      splitting: true,
      external: EXTERNAL,
      // The CommonJS dependencies call require() for Node's own modules.
      banner: {
        js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
      },
    }),
    build({ ...common, entryPoints: ['src/report/page/main.ts'], minify: true, target: 'es2022', write: false }),
  ]);
  fs.chmodSync(join(outdir, 'cli.js'), 0o755);
  fs.writeFileSync(join(outdir, 'LICENCES.txt'), licencesOf(forNode.metafile, root));
  // Every report is a copy of these libraries, so it carries their licences.
  const notice = licencesOf(forPage.metafile, root).replaceAll('*/', '* /');
  fs.writeFileSync(join(outdir, 'page.js'), `${forPage.outputFiles[0].text}/*\n${notice}*/\n`);
}

async function writeSchema(outdir) {
  const { build } = await import('esbuild');
  const contents = "export { jsonSchema } from './src/study/json-schema.ts';";
  const options = { bundle: true, platform: 'node', format: 'esm', write: false, logLevel: 'silent' };
  const { outputFiles } = await build({ ...options, stdin: { contents, resolveDir: root } });
  const { jsonSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  fs.writeFileSync(join(outdir, 'study.schema.json'), `${JSON.stringify(jsonSchema())}\n`);
}

function declareTypes(outdir) {
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', join(outdir, 'types')];
  return run(join(root, 'node_modules/typescript/bin/tsc'), ...flags);
}

/** Each file arrives by a rename, the entries last, so a command that starts during a build finds all that it needs. */
function publish(staging) {
  const isEntry = (name) => Object.keys(ENTRIES).some((entry) => name === `${entry}.js`);
  const names = filesIn(staging).map((file) => relative(staging, file));
  for (const name of names.sort((a, b) => isEntry(a) - isEntry(b))) {
    fs.mkdirSync(dirname(join(dist, name)), { recursive: true });
    fs.renameSync(join(staging, name), join(dist, name));
  }
  for (const entry of fs.readdirSync(dist).filter((name) => !name.startsWith('.'))) {
    const path = join(dist, entry);
    const files = fs.statSync(path).isDirectory() ? filesIn(path) : [path];
    for (const file of files) if (!names.includes(relative(dist, file))) fs.rmSync(file, { force: true });
  }
}

const stamp = sourceStamp();
if (!isBuilt(stamp)) {
  fs.mkdirSync(dist, { recursive: true });
  const staging = fs.mkdtempSync(join(dist, '.build-'));
  const steps = await Promise.allSettled([bundle(staging), writeSchema(staging), declareTypes(staging)]);
  const failure = steps.find((step) => step.reason);
  if (failure) {
    console.error(failure.reason.stdout || failure.reason.message);
    process.exitCode = 1;
  } else {
    publish(staging);
    fs.writeFileSync(join(dist, STAMP), stamp);
  }
  fs.rmSync(staging, { recursive: true });
}
