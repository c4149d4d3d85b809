import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const FOLDERS = ['algebra', 'study', 'model', 'backends', 'analysis', 'results', 'sweep', 'report', 'cli'];
const LAYERS = ['kernels', ...FOLDERS.map((name) => `src/${name}`)];
const layerOf = (file) => LAYERS.findIndex((layer) => file.startsWith(`${layer}/`));

test('no layer imports from one below it, not even a type', () => {
  const files = ['kernels', 'src']
    .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => `${root}/${name.replaceAll('\\', '/')}`))
    .filter((file) => file.endsWith('.ts'));
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);

  const imports = files.flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import\(?\s*)'(\.[^']+)'/g)].map(([, path]) => [
      file,
      posix.join(posix.dirname(file), path),
    ]),
  );
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(([file, imported]) => layerOf(imported) > layerOf(file))).toEqual([]);
});
