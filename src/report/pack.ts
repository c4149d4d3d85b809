// A report as text that is safe inside a <script>. Columns travel as base64, since digits take twice the room.
import type { Numbers, Report } from './data.ts';

interface Packed {
  readonly packed: 4 | 8;
  readonly values: string;
  /** Where few values recur: a byte for each row. */
  readonly index?: string;
}

const base64 = (array: ArrayBufferView): string =>
  Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');

function packNumbers(numbers: Numbers): Packed {
  const packed = numbers instanceof Float32Array ? 4 : 8;
  const distinct = new Map<number, number>();
  const index = new Uint8Array(numbers.length);
  for (let row = 0; row < numbers.length; row++) {
    if (!distinct.has(numbers[row])) distinct.set(numbers[row], distinct.size);
    if (distinct.size > 256) return { packed, values: base64(numbers) };
    index[row] = distinct.get(numbers[row]) as number;
  }
  return { packed: 8, values: base64(Float64Array.from(distinct.keys())), index: base64(index) };
}

export function pack(data: Report | string): string {
  const json = JSON.stringify(data, (_, value) =>
    value instanceof Float64Array || value instanceof Float32Array ? packNumbers(value) : value,
  );
  return json.replaceAll('<', '\\u003c');
}

function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

function unpackNumbers({ packed, values, index }: Packed): Numbers {
  const numbers = new (packed === 4 ? Float32Array : Float64Array)(bytesOf(values).buffer);
  return index === undefined ? numbers : Float64Array.from(bytesOf(index), (i) => numbers[i]);
}

export function unpack(text: string): Report {
  return JSON.parse(text, (_, value) => (value?.packed ? unpackNumbers(value) : value));
}
