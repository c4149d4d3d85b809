// Runs the bundles in dist/parts, each from V8's cache of its bytecode if that was made by this Node.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script, runInThisContext } = require('node:vm');

/** Slow to load, and called late or never. Import them by name, not as a namespace. */
const SELDOM_USED = ['node:child_process', 'node:crypto', 'node:v8'];

const loaded = new Map();
const isPart = (name) => name.startsWith('./');

/** V8 itself refuses a cache that was made with other flags, and compiles the source instead. */
const cacheOf = (file) => `${file}.${process.platform}-${process.arch}-${process.version}`;

/** A sandbox, such as Jest's, has built-in classes of its own. A Script would get the process's, and fail `instanceof`. */
const sandboxed = runInThisContext('Map') !== Map;

function compile(filename) {
  const source = readFileSync(filename, 'utf8');
  if (sandboxed) return new Function(`return ${source}`)();
  const cachedData = existsSync(cacheOf(filename)) ? readFileSync(cacheOf(filename)) : undefined;
  return new Script(source, { filename, cachedData }).runInThisContext();
}

function load(name) {
  if (SELDOM_USED.includes(name)) return new Proxy({}, { get: (_, key) => require(name)[key] });
  if (!isPart(name)) return require(name);
  if (!loaded.has(name)) {
    const filename = join(__dirname, 'parts', name);
    const module = { exports: {} };
    compile(filename)(module, load, loadLater, pathToFileURL(filename).href);
    loaded.set(name, module.exports);
  }
  return loaded.get(name);
}

/** Stands for `import()`, which a cached script cannot call. */
async function loadLater(name) {
  return isPart(name) ? load(name) : import(name);
}

module.exports = { load, cacheOf };
