import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PROPERTIES, readUndamaged } from './fuzz.js';
import { SEEDED } from './support.js';

test('the study that is damaged starts out sound', () => expect(readUndamaged().size).toBe(2 * 12 * 2 * 3));

test.each(Object.keys(PROPERTIES))('%s', (name) => fc.assert(PROPERTIES[name], SEEDED));
