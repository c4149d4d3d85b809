// Every study that the project shows: those in the docs, the example sweeps and the templates.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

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
      text,
    }));
}

export const STUDIES = [
  ...[...readdirSync('.').filter((name) => name.endsWith('.md')), ...filesIn('docs', '.md')].flatMap(blocksIn),
  ...['sweeps', 'templates']
    .flatMap((folder) => filesIn(folder, '.yaml'))
    .map((file) => ({ title: file, text: readFileSync(file, 'utf8'), file })),
];

/** An integration rule that leaves an element without stiffness is a finding of a locking map, not a fault. */
export const EXPECTED_FAILURE = /without stiffness|zero-energy|spurious/;
