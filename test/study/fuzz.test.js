import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PROPERTIES, readUndamaged } from './fuzz.js';
import { SEEDED } from './support.js';

test('the files that are damaged start out sound', () => expect(readUndamaged().size).toBe(2 * 12 * 2 * 3));

test.each(Object.keys(PROPERTIES))('%s', (name) => fc.assert(PROPERTIES[name], { ...SEEDED, numRuns: 100 }));
