// Rows as CSV or JSON text. Numbers are the shortest decimals that read back as the same double.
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

function encodeRows(dialect: Dialect, fields: readonly Field[], { count, columns }: Rows): Uint8Array {
  const printers = fields.map((field, i) => cellPrinter(dialect, field, columns[i], dialect.lead(field, i)));
  let bytes = new Uint8Array(count * fields.length * 8);
  let size = 0;
  for (let row = 0; row < count; ) {
    // A few rows at a time, so that their strings die young.
    let text = '';
    for (const end = Math.min(count, row + 128); row < end; row++) {
      for (let i = 0; i < printers.length; i++) text += printers[i](row);
      text += dialect.endOfRow;
    }
    const needed = size + 3 * text.length;
    if (needed > bytes.length) {
      const larger = new Uint8Array(2 * needed);
      larger.set(bytes.subarray(0, size));
      bytes = larger;
    }
    size += utf8.encodeInto(text, bytes.subarray(size)).written;
  }
  return bytes.subarray(0, size);
}

/** Most columns repeat their last value most of the time, and printing a double is the main cost. */
function cellPrinter(dialect: Dialect, field: Field, column: Column, lead: string): (row: number) => string {
  const print = (value: number | string | undefined): string => {
    if (typeof value !== 'number') return dialect.quote(value ?? '');
    if (!Number.isFinite(value)) return dialect.empty;
    return field.type === 'label' ? dialect.quote(field.labels[value]) : String(value);
  };
  const step = field.type === 'text' || column.length > 1 ? 1 : 0;
  let last = column[0];
  let text = lead + print(last);
  return (row) => {
    const value = column[row * step];
    if (value !== last) {
      last = value;
      text = lead + print(value);
    }
    return text;
  };
}
