// The Arrow IPC file format, in pieces: workers encode record batches, and one writer puts them between a header and
// a footer. Flechette encodes whole tables only, so each piece is cut from a table that it has encoded.
import * as arrow from '@uwdata/flechette';
import { allFinite } from '../study/columns.ts';
import { readAt } from './disk.ts';
import type { Column, Field, Rows } from './table.ts';

/** Where a record batch lies in its file. */
export interface Block {
  readonly offset: number;
  readonly metadataLength: number;
  readonly bodyLength: number;
}

const MAGIC = new TextEncoder().encode('ARROW1');
const END_OF_STREAM = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);
const BLOCK_BYTES = 24;
const RECORD_BATCH = 3;
const NO_BYTES = new Uint8Array(0);

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
/** A message opens with a marker and the length of its metadata. */
const metadataLength = (message: Uint8Array) => 8 + viewOf(message).getInt32(4, true);

export function arrowBatch(fields: readonly Field[], { count, columns }: Rows): Uint8Array {
  // A record batch holds only the indices of labels; their dictionaries are in the header.
  const batches = fields.map((field, i) => batchOf(field, columns[i], count));
  const stream = encode(fields, batches, 'stream');
  return stream.subarray(metadataLength(stream), stream.length - END_OF_STREAM.length);
}

/** What comes before and after the record batches of a file. */
export class ArrowFrame {
  readonly header: Uint8Array;
  readonly #footer: Uint8Array;
  /** Where the footer keeps its pointer to the list of record batches. */
  readonly #pointer: number;

  constructor(fields: readonly Field[]) {
    const file = encode(fields, fields.map(declaredBatch), 'file');
    const footerEnd = file.length - MAGIC.length - 4;
    this.#footer = file.subarray(footerEnd - viewOf(file).getInt32(footerEnd, true), footerEnd);

    // The footer is a FlatBuffers table whose fourth field lists the record batches: here, a single empty one.
    const footer = viewOf(this.#footer);
    const table = footer.getUint32(0, true);
    const vtable = table - footer.getInt32(table, true);
    this.#pointer = table + footer.getUint16(vtable + 10, true);
    const list = this.#pointer + footer.getUint32(this.#pointer, true);
    this.header = file.subarray(0, Number(footer.getBigInt64(list + 4, true)));
  }

  /** The footer of the empty file, with the real list of batches appended and pointed to. */
  footer(blocks: readonly Block[]): Uint8Array {
    // A list is a 4-byte count, then entries aligned to 8.
    const list = Math.ceil(this.#footer.length / 8) * 8 + 4;
    const footer = new Uint8Array(list + 4 + BLOCK_BYTES * blocks.length + 4);
    footer.set(this.#footer);
    const view = viewOf(footer);
    view.setUint32(this.#pointer, list - this.#pointer, true);
    view.setUint32(list, blocks.length, true);
    blocks.forEach((block, i) => {
      const entry = list + 4 + BLOCK_BYTES * i;
      view.setBigInt64(entry, BigInt(block.offset), true);
      view.setInt32(entry + 8, block.metadataLength, true);
      view.setBigInt64(entry + 16, BigInt(block.bodyLength), true);
    });
    view.setInt32(footer.length - 4, footer.length - 4, true);
    return Buffer.concat([END_OF_STREAM, footer, MAGIC]);
  }
}

/** The record batches of a file up to `end`, found without its footer. */
export function* blocksOf(descriptor: number, end: number): Generator<Block> {
  for (let offset = 8; offset < end; ) {
    const length = metadataLength(readAt(descriptor, offset, 8));
    if (length === END_OF_STREAM.length) return;
    const { isRecordBatch, bodyLength } = describeMessage(readAt(descriptor, offset, length));
    if (isRecordBatch) yield { offset, metadataLength: length, bodyLength };
    offset += length + bodyLength;
  }
}

export function* readArrow(descriptor: number, end: number, fields: readonly Field[], wanted: readonly number[]) {
  let header: Uint8Array | undefined;
  for (const { offset, metadataLength, bodyLength } of blocksOf(descriptor, end)) {
    header ??= readAt(descriptor, 0, offset);
    yield decodeBatch(header, readAt(descriptor, offset, metadataLength + bodyLength), fields, wanted);
  }
}

/** A message is a FlatBuffers table of its version, its kind, its content and the length of its body. */
function describeMessage(message: Uint8Array): { isRecordBatch: boolean; bodyLength: number } {
  const view = viewOf(message);
  const table = 8 + view.getUint32(8, true);
  const vtable = table - view.getInt32(table, true);
  const slot = (field: number) =>
    4 + 2 * field < view.getUint16(vtable, true) ? view.getUint16(vtable + 4 + 2 * field, true) : 0;
  return {
    isRecordBatch: view.getUint8(table + slot(1)) === RECORD_BATCH,
    bodyLength: slot(3) === 0 ? 0 : Number(view.getBigInt64(table + slot(3), true)),
  };
}

/** `header` is that of the batch's file. */
export function decodeBatch(
  header: Uint8Array,
  batch: Uint8Array,
  fields: readonly Field[],
  wanted: readonly number[],
): Rows {
  const table = arrow.tableFromIPC([header.subarray(8), batch]);
  return { count: table.numRows, columns: wanted.map((i) => columnOf(fields[i], table.children[i].data[0])) };
}

function columnOf(field: Field, batch: Batch): Column {
  const { length, nullCount, validity, offsets } = batch;
  if (field.type === 'text') {
    const texts = new Array<string>(length).fill('');
    for (let row = 0; row < length; row++) if (offsets[row + 1] > offsets[row]) texts[row] = batch.at(row) as string;
    return texts;
  }
  const numbers = new Float64Array((batch.values as Float64Array | Int32Array | Int8Array).subarray(0, length));
  if (field.type === 'label') {
    const distinct = [...new Set(field.labels)];
    const codes = distinct.length < field.labels.length && distinct.map((label) => field.labels.indexOf(label));
    if (codes) for (let row = 0; row < length; row++) numbers[row] = codes[numbers[row]];
  }
  if (nullCount === 0) return numbers;
  for (let row = 0; row < length; row++) if (!(validity[row >> 3] & (1 << (row & 7)))) numbers[row] = Number.NaN;
  return numbers;
}

type Batch = arrow.Batch<unknown>;

function encode(fields: readonly Field[], batches: readonly Batch[], format: 'stream' | 'file'): Uint8Array {
  const schema = {
    version: arrow.Version.V5,
    endianness: arrow.Endianness.Little,
    fields: fields.map(({ name }, i) => arrow.field(name, batches[i].type)),
  };
  const columns = batches.map((batch) => new arrow.Column([batch]));
  return arrow.tableToIPC(new arrow.Table(schema, columns), { format }) as Uint8Array;
}

/** No rows, but the field's full type. */
function declaredBatch(field: Field): Batch {
  const batch = batchOf(field, [], 0);
  if (field.type !== 'label') return batch;
  const dictionary = arrow.columnFromArray([...new Set(field.labels)], arrow.utf8());
  const type = arrow.dictionary(dictionary.type, batch.type as arrow.IntType);
  return Object.assign(batch, { type, dictionary });
}

function batchOf(field: Field, column: Column, count: number): Batch {
  if (field.type === 'text') return textBatch(column as readonly (string | undefined)[], count);
  const numbers = column as Float64Array | Uint8Array;
  const common = { length: count, ...validityOf(numbers, count) };
  if (field.type === 'label') {
    const values = labelIndices(field.labels, numbers, count);
    return new arrow.Batch({ ...common, type: values instanceof Int8Array ? arrow.int8() : arrow.int32(), values });
  }
  if (field.type === 'integer')
    return new arrow.Batch({ ...common, type: arrow.int32(), values: new Int32Array(numbers) });
  const values = numbers.length === count ? numbers : new Float64Array(count).fill(numbers[0]);
  return new arrow.Batch({ ...common, type: arrow.float64(), values: count > 0 ? values : NO_BYTES });
}

function validityOf(numbers: Float64Array | Uint8Array, count: number): { nullCount: number; validity: Uint8Array } {
  if (!(numbers instanceof Float64Array) || allFinite(numbers)) return { nullCount: 0, validity: NO_BYTES };
  const validity = new Uint8Array(Math.ceil(count / 8));
  let nullCount = count;
  for (let row = 0; row < numbers.length; row++) {
    if (!Number.isFinite(numbers[row])) continue;
    validity[row >> 3] |= 1 << (row & 7);
    nullCount--;
  }
  return { nullCount, validity };
}

/** Indices into the distinct labels: pandas refuses a dictionary that repeats one. */
function labelIndices(labels: readonly string[], codes: Float64Array | Uint8Array, count: number) {
  const distinct = new Map([...new Set(labels)].map((label, index) => [label, index]));
  const indices = distinct.size < 128 ? new Int8Array(count) : new Int32Array(count);
  const merged = distinct.size === labels.length ? codes : codes.map((code) => distinct.get(labels[code]) ?? 0);
  if (codes.length === count) indices.set(merged);
  else indices.fill(merged[0]);
  return indices;
}

function textBatch(texts: readonly (string | undefined)[], count: number): Batch {
  const offsets = new Int32Array(count + 1);
  let last: string | undefined;
  let length = 0;
  for (let row = 0; row < texts.length; row++) {
    if (texts[row] !== last) {
      last = texts[row];
      length = Buffer.byteLength(last ?? '');
    }
    offsets[row + 1] = offsets[row] + length;
  }
  offsets.fill(offsets[texts.length], texts.length);
  const values = Buffer.from(texts.join(''));
  return new arrow.Batch({ length: count, nullCount: 0, type: arrow.utf8(), validity: NO_BYTES, offsets, values });
}
