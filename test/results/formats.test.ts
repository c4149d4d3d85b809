import { tableFromIPC } from '@uwdata/flechette';
import { RecordBatchFileReader, tableFromIPC as readWithApache } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arrowBatch, decodeBatches } from '../../src/results/arrow.ts';
import { ENCODERS, frameOf } from '../../src/results/formats.ts';

const numbers = (...values) => Float64Array.from(values);
const text = (bytes) => Buffer.from(bytes).toString();

function fileOf(format, fields, blocks) {
  const frame = frameOf(format, fields);
  let file = Buffer.from(frame.header);
  for (const rows of blocks) {
    const block = ENCODERS[format](fields, rows);
    frame.record(block, file.length);
    file = Buffer.concat([file, block]);
  }
  return new Uint8Array(Buffer.concat([file, frame.footer()]));
}

const FIELDS = [
  { name: 'case', type: 'integer' },
  { name: 'R', type: 'number' },
  { name: 'end', type: 'label', labels: ['fixed', 'gelenkig ö', 'fixed'] },
  { name: 'w', type: 'number' },
  { name: 'message', type: 'text' },
];
const BLOCKS = [
  { count: 2, columns: [numbers(0, 1), numbers(NaN), numbers(1), numbers(NaN, NaN), ['too thin', 'δ "x", y']] },
  { count: 3, columns: [numbers(2, 3, 5), numbers(5), numbers(0, 1, 2), numbers(-1e-5, NaN, 0.1 + 0.2), []] },
];
const ROWS = [
  { case: 0, R: null, end: 'gelenkig ö', w: null, message: 'too thin' },
  { case: 1, R: null, end: 'gelenkig ö', w: null, message: 'δ "x", y' },
  { case: 2, R: 5, end: 'fixed', w: -1e-5, message: '' },
  { case: 3, R: 5, end: 'gelenkig ö', w: null, message: '' },
  { case: 5, R: 5, end: 'fixed', w: 0.30000000000000004, message: '' },
];

describe('Arrow', () => {
  test('two independent readers get the rows back', () => {
    const file = fileOf('arrow', FIELDS, BLOCKS);
    expect([...readWithApache(file)].map((row) => row.toJSON())).toEqual(ROWS);
    expect(tableFromIPC(file).toArray()).toEqual(ROWS);
  });

  test('the footer finds any batch, and the types are declared', () => {
    const reader = RecordBatchFileReader.from(fileOf('arrow', FIELDS, BLOCKS)).open();
    expect(reader.numRecordBatches).toBe(2);
    expect(reader.readRecordBatch(1).get(2).toJSON()).toEqual(ROWS[4]);
    expect(reader.schema.fields.map(({ type }) => String(type))).toEqual([
      'Int32',
      'Float64',
      'Dictionary<Int8, Utf8>',
      'Float64',
      'Utf8',
    ]);
  });

  test('a table with no rows keeps its columns', () => {
    const table = readWithApache(fileOf('arrow', FIELDS, []));
    expect(table.numRows).toBe(0);
    expect(table.schema.names).toEqual(FIELDS.map(({ name }) => name));
    expect(decodeBatches(FIELDS, []).map(({ length }) => length)).toEqual([0, 0, 0, 0, 0]);
  });

  test('a file that lost its footer is still a stream from its ninth byte', () => {
    const { header } = frameOf('arrow', FIELDS);
    const torn = Buffer.concat([header, arrowBatch(FIELDS, BLOCKS[0])]);
    expect([...readWithApache(torn.subarray(8))].map((row) => row.toJSON())).toEqual(ROWS.slice(0, 2));
  });

  test('hundreds of labels stay distinct', () => {
    const labels = Array.from({ length: 300 }, (_, i) => `v${i}`);
    const rows = { count: 300, columns: [numbers(...labels.keys())] };
    const file = fileOf('arrow', [{ name: 'choice', type: 'label', labels }], [rows]);
    expect([...readWithApache(file).getChild('choice')]).toEqual(labels);
  });
});

describe('text', () => {
  test('CSV', () => {
    expect(text(fileOf('csv', FIELDS, BLOCKS)).split('\n')).toEqual([
      'case,R,end,w,message',
      '0,,gelenkig ö,,too thin',
      '1,,gelenkig ö,,"δ ""x"", y"',
      '2,5,fixed,-0.00001,',
      '3,5,gelenkig ö,,',
      '5,5,fixed,0.30000000000000004,',
      '',
    ]);
  });

  test('JSON', () => {
    const joined = BLOCKS.map((rows) => text(ENCODERS.json(FIELDS, rows))).join('');
    expect(JSON.parse(`[${joined.slice(1)}]`)).toEqual(ROWS);
  });

  test.each([
    ['=1+1', "'=1+1"],
    ['+up', "'+up"],
    ['-x, y', `"'-x, y"`],
    ['@A1', "'@A1"],
    ['-1e-5', '-1e-5'],
    ['two\nlines', '"two\nlines"'],
  ])('the text %j is written as %j', (label, cell) => {
    const rows = { count: 1, columns: [numbers(0)] };
    expect(text(ENCODERS.csv([{ name: 'a', type: 'label', labels: [label] }], rows))).toBe(`${cell}\n`);
  });
});

test('any double survives every format', () => {
  const fields = [{ name: 'x', type: 'number' }];
  const doubles = fc.array(fc.double({ noDefaultInfinity: true }), { minLength: 1, maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(doubles, (drawn) => {
      // Adding zero turns -0 into 0, which is how text shows it.
      const values = drawn.map((value) => value + 0);
      const rows = { count: values.length, columns: [numbers(...values)] };
      const expected = values.map((value) => (Number.isNaN(value) ? null : value));
      const lines = text(ENCODERS.csv(fields, rows)).split('\n').slice(0, -1);
      expect(lines.map((line) => (line === '' ? null : Number(line)))).toEqual(expected);
      expect([...readWithApache(fileOf('arrow', fields, [rows])).getChild('x')]).toEqual(expected);
    }),
    { seed: 1, numRuns: 50 },
  );
});
