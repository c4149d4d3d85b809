// The licences of the packages that a bundle holds, which must travel with it.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** `metafile` is esbuild's. Packages with the same text share one copy of it. */
export function licencesOf(metafile, root) {
  const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Map(
    bundled.flatMap((path) => {
      const [folder, name] = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path) ?? [];
      return folder ? [[name, resolve(root, folder)]] : [];
    }),
  );
  const namesByText = new Map();
  for (const [name, folder] of [...packages].sort()) {
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    const text = file
      ? readFileSync(join(folder, file), 'utf8').trim()
      : `Licence: ${JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).license}`;
    namesByText.set(text, [...(namesByText.get(text) ?? []), name]);
  }
  return [...namesByText].map(([text, names]) => `${names.join(', ')}\n\n${text}\n`).join('\n---\n\n');
}
