// The Arrow IPC file format, in pieces: workers encode record batches, and one writer puts them between a header and
// a footer. Flechette encodes whole files only, so those two are cut from one that has no rows.
import * as arrow from '@uwdata/flechette';
import { dictionaryOf, RECORD_BATCH } from './arrow-batch.ts';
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

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
/** A message opens with a marker and the length of its metadata. */
const metadataLength = (message: Uint8Array) => 8 + viewOf(message).getInt32(4, true);

/** What comes before and after the record batches of a file. */
export class ArrowFrame {
  readonly header: Uint8Array;
  readonly #footer: Uint8Array;
  /** Where the footer keeps its pointer to the list of record batches. */
  readonly #pointer: number;

  constructor(fields: readonly Field[]) {
    const file = emptyFile(fields);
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
  const decode = batchDecoder(fields, wanted);
  for (const { offset, metadataLength, bodyLength } of blocksOf(descriptor, end)) {
    yield decode(readAt(descriptor, offset, metadataLength + bodyLength));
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

export function batchDecoder(fields: readonly Field[], wanted: readonly number[]): (batch: Uint8Array) => Rows {
  const stream = new ArrowFrame(fields).header.subarray(8);
  const codes = wanted.map((i) => firstCodesOf(fields[i]));
  return (batch) => {
    const { numRows, children } = arrow.tableFromIPC([stream, batch]);
    return { count: numRows, columns: wanted.map((i, k) => columnOf(fields[i], children[i].data[0], codes[k])) };
  };
}

/** Where each value of a dictionary first stands among the field's labels, if any of those repeat. */
function firstCodesOf(field: Field): number[] | undefined {
  if (field.type !== 'label') return undefined;
  const first = new Map<string, number>();
  for (const [code, label] of field.labels.entries()) if (!first.has(label)) first.set(label, code);
  return first.size < field.labels.length ? [...first.values()] : undefined;
}

function columnOf(field: Field, batch: Batch, codes?: readonly number[]): Column {
  const { length, nullCount, validity, offsets } = batch;
  if (field.type === 'text') {
    const texts = new Array<string>(length).fill('');
    for (let row = 0; row < length; row++) if (offsets[row + 1] > offsets[row]) texts[row] = batch.at(row) as string;
    return texts;
  }
  const numbers = new Float64Array((batch.values as Float64Array | Int32Array | Int8Array).subarray(0, length));
  if (codes) for (let row = 0; row < length; row++) numbers[row] = codes[numbers[row]];
  if (nullCount === 0) return numbers;
  for (let row = 0; row < length; row++) if (!(validity[row >> 3] & (1 << (row & 7)))) numbers[row] = Number.NaN;
  return numbers;
}

type Batch = arrow.Batch<unknown>;

function emptyFile(fields: readonly Field[]): Uint8Array {
  const batches = fields.map(emptyBatch);
  const schema = {
    version: arrow.Version.V5,
    endianness: arrow.Endianness.Little,
    fields: fields.map(({ name }, i) => arrow.field(name, batches[i].type)),
  };
  const columns = batches.map((batch) => new arrow.Column([batch]));
  return arrow.tableToIPC(new arrow.Table(schema, columns), { format: 'file' }) as Uint8Array;
}

function emptyBatch(field: Field): Batch {
  const empty = { length: 0, nullCount: 0, validity: new Uint8Array(0), values: new Uint8Array(0) };
  if (field.type === 'text') return new arrow.Batch({ ...empty, type: arrow.utf8(), offsets: new Int32Array(1) });
  if (field.type !== 'label')
    return new arrow.Batch({ ...empty, type: field.type === 'integer' ? arrow.int32() : arrow.float64() });
  const { values, isShort } = dictionaryOf(field.labels);
  const dictionary = arrow.columnFromArray(values, arrow.utf8());
  const type = arrow.dictionary(dictionary.type, isShort ? arrow.int8() : arrow.int32());
  return Object.assign(new arrow.Batch({ ...empty, type }), { dictionary });
}
