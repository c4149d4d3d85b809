import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LONGEST_DECIMAL, writeDecimal } from '../../src/results/decimal.ts';

const out = Buffer.alloc(LONGEST_DECIMAL);
const view = new DataView(out.buffer, out.byteOffset, out.length);
const misprinted = (values) => values.filter((x) => out.toString('latin1', 0, writeDecimal(view, 0, x)) !== String(x));

test('round numbers, powers of two and their neighbours print as String prints them', () => {
  const values = [0, -0, 2 ** 31, 2 ** 31 - 1, 2 ** 53, Number.MAX_VALUE, 0.1 + 0.2, 9007199254740993e3];
  for (let power = -330; power < 308; power++) {
    for (const lead of ['1', '1.5', '2', '5', '9.5', '9.999999999999999', '1.2345678901234567', '1.00000001'])
      values.push(Number(`${lead}e${power}`));
    values.push(2 ** power, 3 * 2 ** power, 2 ** 52 + power + 0.5);
  }
  expect(
    misprinted(values.flatMap((x) => [x, -x, x * (1 - 2 ** -53), x * (1 + 2 ** -52)]).filter(Number.isFinite)),
  ).toEqual([]);
});

test('so do any others, of every length', () => {
  const parts = fc.tuple(
    fc.integer({ min: 0, max: 2 ** 26 }),
    fc.integer({ min: 0, max: 2 ** 27 }),
    fc.integer({ min: -40, max: 40 }),
  );
  const values = fc.sample(fc.noBias(parts), { seed: 1, numRuns: 20_000 }).flatMap(([high, low, power], i) => {
    const x = (high * 2 ** 27 + low) * 2 ** -53 * 10 ** power;
    return [x, Number(x.toPrecision(1 + (i % 17))), Math.fround(x)].filter(Number.isFinite);
  });
  expect(misprinted(values)).toEqual([]);
});
