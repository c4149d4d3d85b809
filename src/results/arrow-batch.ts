// Rows as one Arrow record batch. Every row of a run passes through here, so the message is laid out directly, in a
// single allocation. Its dictionaries are in the header of the file (arrow.ts).
import { allFinite } from '../study/columns.ts';
import type { Column, Field, Rows } from './table.ts';

export const RECORD_BATCH = 3;
const VERSION_5 = 4;
/** The fixed part of the metadata, up to the first of its list of columns. */
const NODES_AT = 96;

/** A buffer of a column. Its bytes are zero until `write` fills them. */
interface Piece {
  readonly bytes: number;
  write?(buffer: ArrayBuffer, offset: number): void;
}

interface Layout {
  readonly nullCount: number;
  readonly pieces: readonly Piece[];
}

type Numbers = Float64Array | Uint8Array;

const NO_PIECE: Piece = { bytes: 0 };
const padded = (bytes: number) => Math.ceil(bytes / 8) * 8;

export function arrowBatch(fields: readonly Field[], { count, columns }: Rows): Uint8Array {
  const layouts = fields.map((field, i) => layoutOf(field, columns[i], count));
  const pieces = layouts.flatMap((layout) => layout.pieces);
  const buffersAt = NODES_AT + 16 * layouts.length + 8;
  const bodyAt = buffersAt + 16 * pieces.length;
  const bodyLength = pieces.reduce((total, { bytes }) => total + padded(bytes), 0);
  const buffer = new ArrayBuffer(bodyAt + bodyLength);
  const view = new DataView(buffer);
  const setLong = (at: number, value: number) => view.setBigInt64(at, BigInt(value), true);

  // FlatBuffers: each table follows its vtable (two sizes, then where each field is), and pointers count from themselves.
  const [shorts, ints] = [new Uint16Array(buffer, 0, NODES_AT / 2), new Int32Array(buffer, 0, NODES_AT / 4)];
  ints.set([-1, bodyAt - 8, 16]);
  // Message, at 24: version, kind, the batch, the length of the body.
  shorts.set([12, 24, 4, 6, 8, 16], 12 / 2);
  ints.set([12, VERSION_5 | (RECORD_BATCH << 16), 64 - 32], 24 / 4);
  setLong(40, bodyLength);
  // RecordBatch, at 64: the count, the list of columns, the list of their buffers. A list's length comes just before it.
  shorts.set([10, 24, 16, 4, 8], 52 / 2);
  ints.set([12, NODES_AT - 4 - 68, buffersAt - 4 - 72], 64 / 4);
  setLong(80, count);
  view.setInt32(NODES_AT - 4, layouts.length, true);
  layouts.forEach(({ nullCount }, i) => {
    setLong(NODES_AT + 16 * i, count);
    setLong(NODES_AT + 16 * i + 8, nullCount);
  });
  view.setInt32(buffersAt - 4, pieces.length, true);
  let offset = 0;
  pieces.forEach(({ bytes, write }, i) => {
    setLong(buffersAt + 16 * i, offset);
    setLong(buffersAt + 16 * i + 8, bytes);
    write?.(buffer, bodyAt + offset);
    offset += padded(bytes);
  });
  return new Uint8Array(buffer);
}

/** The dictionary of a label: pandas refuses one that repeats a value. */
export function dictionaryOf(labels: readonly string[]): { values: string[]; isShort: boolean } {
  const values = [...new Set(labels)];
  return { values, isShort: values.length < 128 };
}

function layoutOf(field: Field, column: Column, count: number): Layout {
  if (field.type === 'text') return textLayout(column as readonly (string | undefined)[], count);
  const { nullCount, validity } = validityOf(column as Numbers, count);
  const labels = field.type === 'label' ? labelCodesOf(field.labels) : undefined;
  const recode = labels?.recode;
  const numbers = recode ? (column as Numbers).map((code) => recode[code] ?? 0) : (column as Numbers);
  const Values = field.type === 'number' ? Float64Array : labels?.isShort ? Int8Array : Int32Array;
  const write = (buffer: ArrayBuffer, offset: number) => {
    const values = new Values(buffer, offset, count);
    if (numbers.length === count) values.set(numbers);
    else values.fill(numbers[0]);
  };
  return { nullCount, pieces: [validity, { bytes: count * Values.BYTES_PER_ELEMENT, write }] };
}

/** A case file may have a label for each of a million rows, so this is not worked out again for every chunk. */
const labelCodes = new WeakMap<readonly string[], { readonly isShort: boolean; readonly recode?: readonly number[] }>();

function labelCodesOf(labels: readonly string[]) {
  if (!labelCodes.has(labels)) {
    const { values, isShort } = dictionaryOf(labels);
    const codes = values.length < labels.length ? new Map(values.map((label, code) => [label, code])) : undefined;
    labelCodes.set(labels, { isShort, recode: codes && labels.map((label) => codes.get(label) ?? 0) });
  }
  return labelCodes.get(labels);
}

function validityOf(numbers: Numbers, count: number): { nullCount: number; validity: Piece } {
  if (!(numbers instanceof Float64Array) || allFinite(numbers)) return { nullCount: 0, validity: NO_PIECE };
  const bits = new Uint8Array(Math.ceil(count / 8));
  let nullCount = count;
  for (let row = 0; row < numbers.length; row++) {
    if (!Number.isFinite(numbers[row])) continue;
    bits[row >> 3] |= 1 << (row & 7);
    nullCount--;
  }
  return { nullCount, validity: copyOf(bits) };
}

function textLayout(texts: readonly (string | undefined)[], count: number): Layout {
  const characters = Buffer.from(texts.join(''));
  const write = (buffer: ArrayBuffer, offset: number) => {
    const ends = new Int32Array(buffer, offset, count + 1);
    let last: string | undefined;
    let length = 0;
    for (let row = 0; row < texts.length; row++) {
      if (texts[row] !== last) {
        last = texts[row];
        length = Buffer.byteLength(last ?? '');
      }
      ends[row + 1] = ends[row] + length;
    }
    if (characters.length > 0) ends.fill(ends[texts.length], texts.length);
  };
  return { nullCount: 0, pieces: [NO_PIECE, { bytes: 4 * (count + 1), write }, copyOf(characters)] };
}

function copyOf(bytes: Uint8Array): Piece {
  return { bytes: bytes.length, write: (buffer, offset) => new Uint8Array(buffer, offset).set(bytes) };
}
