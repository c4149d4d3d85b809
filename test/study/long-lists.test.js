import { expect, test } from 'vitest';
import { readYaml } from '../../src/study/yaml.ts';

const rows = Array.from({ length: 250 }, (_, i) => [i, -i / 7, 1e-7 * i]);
const spaced = rows.map((row) => `[${row.join(', ')}]`);
/** A second space keeps a row from the short cut, and changes no line. */
const slowly = (text) => text.replace(/\[(?=\d)/g, '[  ');

test.each([
  ['on one line', JSON.stringify({ through: rows, after: 1 })],
  ['in brackets', `through: &a [\n  ${spaced.join(',\n  ')},\n  end]\nagain: *a\n`],
  ['with dashes', `through:\r\n  - ${spaced.join('\r\n  - ')}\r\nafter: 1\r\n`],
  ['after an inner list', `through:\n  - - ${spaced.join('\n  - ')}\n`],
  ['in a comment', `a: 1 # ${spaced.join(', ')}\nb: 2\n`],
])('a long list of points %s is read as any other', (_, text) => {
  expect(readYaml(text, 'study.yaml')).toEqual(readYaml(slowly(text), 'study.yaml'));
});

test('what only looks like a long list is left whole', () => {
  const text = spaced.join(', ');
  expect(readYaml(`"${text}"`, 'study.yaml').value).toBe(text);
});
