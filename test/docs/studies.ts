// Every study that the project shows: those in the docs, the example sweeps and the templates.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => join(folder, name));

function blocksIn(page) {
  const markdown = readFileSync(page, 'utf8');
  return [...markdown.matchAll(/^```yaml\n(.*?)^```/gms)]
    .filter(([, text]) => /^members:/m.test(text) && /^outputs:/m.test(text))
    .map(({ 1: text, index }) => ({
      title: `${page}:${markdown.slice(0, index).split('\n').length}`,
      // A study in the docs names its data files as an example sweep would.
      folder: 'sweeps',
      text,
    }));
}

export const STUDIES = [
  ...['README.md', ...filesIn('docs', '.md')].flatMap(blocksIn),
  ...['sweeps', 'templates']
    .flatMap((folder) => filesIn(folder, '.yaml'))
    .map((file) => ({ title: file, folder: dirname(file), text: readFileSync(file, 'utf8'), file })),
];
