// Rows as CSV or JSON text. Numbers are the shortest decimals that read back as the same double.
import { LONGEST_DECIMAL, writeDecimal } from './decimal.ts';
import type { Column, Field, Rows } from './table.ts';

interface Dialect {
  readonly empty: string;
  readonly endOfRow: string;
  quote(text: string): string;
  /** What comes before a cell. */
  lead(field: Field, position: number): string;
}

const CSV: Dialect = {
  empty: '',
  endOfRow: '\n',
  quote: quoteCsv,
  lead: (_, position) => (position > 0 ? ',' : ''),
};

const JSON_ROWS: Dialect = {
  empty: 'null',
  endOfRow: '}',
  quote: (text) => JSON.stringify(text),
  lead: ({ name }, position) => `${position > 0 ? ',' : ',\n{'}${JSON.stringify(name)}:`,
};

const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Text that only looks escaped is escaped as well, so that reading undoes writing. */
const FORMULA = /^'*[=+\-@\t\r]/;
const utf8 = new TextEncoder();

/** An apostrophe keeps a spreadsheet from running text as a formula. */
function quoteCsv(text: string): string {
  const inert = FORMULA.test(text) && !NUMERAL.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function unescapeFormula(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

export function csvHeader(fields: readonly Field[]): Uint8Array {
  return utf8.encode(`${fields.map(({ name }) => quoteCsv(name)).join(',')}\n`);
}

export function csvRows(fields: readonly Field[], rows: Rows): Uint8Array {
  return encodeRows(CSV, fields, rows);
}

/** An object per row, each after a comma, so that blocks can be joined. */
export function jsonRows(fields: readonly Field[], rows: Rows): Uint8Array {
  return encodeRows(JSON_ROWS, fields, rows);
}

/** Where a column has got to. Most repeat their last value most of the time, and then its bytes are only copied. */
interface Cursor {
  readonly field: Field;
  readonly isNumeric: boolean;
  readonly lead: Uint8Array;
  readonly numbers: Float64Array;
  readonly texts: readonly (string | undefined)[] | undefined;
  readonly step: 0 | 1;
  /** The last cell, and where it was written with its lead. */
  number: number;
  text: string | undefined;
  from: number;
  to: number;
}

function encodeRows(dialect: Dialect, fields: readonly Field[], { count, columns }: Rows): Uint8Array {
  const cursors = fields.map((field, i) => cursorOf(field, columns[i], dialect.lead(field, i)));
  const endOfRow = dialect.endOfRow.charCodeAt(0);
  const plainRow = cursors.reduce((bytes, { lead }) => bytes + lead.length + LONGEST_DECIMAL, 4);
  let out = new DataView(new ArrayBuffer(0));
  let [at, room] = [0, 0];
  for (let row = 0; row < count; row++) {
    for (let i = 0; i < cursors.length; i++) {
      const cursor = cursors[i];
      const { lead, texts, from, to } = cursor;
      const number = cursor.numbers[row * cursor.step];
      const text = texts && row < texts.length ? texts[row] : undefined;
      const repeats = row > 0 && number === cursor.number && (!texts || text === cursor.text);
      const words =
        repeats || (cursor.isNumeric && Number.isFinite(number))
          ? undefined
          : wordsOf(dialect, cursor.field, number, text);
      const needed = at + plainRow + (words === undefined ? to - from : 3 * words.length);
      if (needed > room) {
        out = enlarged(out, at, needed * Math.min((1.15 * count) / (row + 1), 64));
        room = out.byteLength;
      }
      if (repeats) {
        for (let k = 0; k < to - from; k += 4) out.setInt32(at + k, out.getInt32(from + k, true), true);
        at += to - from;
        continue;
      }
      cursor.from = at;
      for (let k = 0; k < lead.length; k++) out.setUint8(at++, lead[k]);
      at = words === undefined ? writeDecimal(out, at, number) : writeText(out, at, words);
      cursor.to = at;
      cursor.number = number;
      cursor.text = text;
    }
    out.setUint8(at++, endOfRow);
  }
  return new Uint8Array(out.buffer, 0, at);
}

function cursorOf(field: Field, column: Column, lead: string): Cursor {
  const texts = field.type === 'text' ? (column as readonly (string | undefined)[]) : undefined;
  const numbers = column instanceof Float64Array ? column : new Float64Array(texts ? [0] : (column as Uint8Array));
  const step = numbers.length > 1 ? 1 : 0;
  return {
    field,
    isNumeric: !texts && field.type !== 'label',
    lead: utf8.encode(lead),
    numbers,
    texts,
    step,
    number: Number.NaN,
    text: undefined,
    from: 0,
    to: 0,
  };
}

function wordsOf(dialect: Dialect, field: Field, number: number, text = ''): string {
  if (field.type === 'text') return dialect.quote(text);
  return field.type === 'label' && Number.isFinite(number) ? dialect.quote(field.labels[number]) : dialect.empty;
}

function writeText(out: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 127) return at + utf8.encodeInto(text, new Uint8Array(out.buffer, at)).written;
    out.setUint8(at + i, code);
  }
  return at + text.length;
}

function enlarged({ buffer }: DataView, used: number, size: number): DataView<ArrayBuffer> {
  const larger = new Uint8Array(Math.ceil(size));
  larger.set(new Uint8Array(buffer, 0, used));
  return new DataView(larger.buffer);
}
