// Reads back the CSV that text.ts writes, and only that: the types are declared, and a checksum has vouched for the file.
import { PIECE_BYTES, readAt } from './disk.ts';
import type { Field, Rows } from './table.ts';
import { unescapeFormula } from './text.ts';

const [NEWLINE, QUOTE, COMMA] = [10, 34, 44];

export function* readCsv(descriptor: number, end: number, fields: readonly Field[], wanted: readonly number[]) {
  for (let offset = 0, length = PIECE_BYTES; offset < end; ) {
    const piece = readAt(descriptor, offset, Math.min(length, end - offset));
    const { rows, bytes } = wholeRows(piece);
    if (rows === 0) {
      if (piece.length < length) return;
      length *= 2;
      continue;
    }
    const text = piece.toString('utf8', 0, bytes);
    const count = offset === 0 ? rows - 1 : rows;
    let start = 0;
    if (offset === 0) for (const _ of fields) start = endOfCell(text, start) + 1;
    offset += bytes;
    if (count > 0) yield parseRows(text, start, count, fields, wanted);
  }
}

function wholeRows(piece: Buffer): { rows: number; bytes: number } {
  let [rows, bytes, quoted] = [0, 0, false];
  for (let i = 0; i < piece.length; i++) {
    const byte = piece[i];
    if (byte > QUOTE) continue;
    if (byte === QUOTE) quoted = !quoted;
    else if (byte === NEWLINE && !quoted) {
      rows++;
      bytes = i + 1;
    }
  }
  return { rows, bytes };
}

function endOfCell(text: string, start: number): number {
  let end = start;
  // A doubled quote reads as two quoted parts, one after the other.
  while (text.charCodeAt(end) === QUOTE) end = text.indexOf('"', end + 1) + 1;
  for (let code = text.charCodeAt(end); code !== COMMA && code !== NEWLINE; code = text.charCodeAt(end)) end++;
  return end;
}

function parseRows(
  text: string,
  start: number,
  count: number,
  fields: readonly Field[],
  wanted: readonly number[],
): Rows {
  const columns = fields.map((field, i) => {
    if (!wanted.includes(i)) return undefined;
    return field.type === 'text' ? new Array<string>(count) : new Float64Array(count);
  });
  const parsers = fields.map(cellParser);
  const last = fields.map((): string | undefined => undefined);
  for (let row = 0, at = start; row < count; row++) {
    for (let i = 0; i < columns.length; i++) {
      const end = endOfCell(text, at);
      const column = columns[i];
      if (column) {
        const cell = text.slice(at, end);
        column[row] = cell === last[i] ? column[row - 1] : parsers[i](cell);
        last[i] = cell;
      }
      at = end + 1;
    }
  }
  return { count, columns: wanted.map((i) => columns[i] ?? []) };
}

function cellParser(field: Field): (cell: string) => number | string {
  // A slice of a long string keeps all of it alive, hence the copy.
  if (field.type === 'text') return (cell) => Buffer.from(unquote(cell)).toString();
  if (field.type !== 'label') return (cell) => (cell === '' ? Number.NaN : Number(cell));
  const codes = new Map(field.labels.map((label, code) => [label, code]));
  return (cell) => codes.get(unquote(cell)) ?? Number.NaN;
}

function unquote(cell: string): string {
  return unescapeFormula(cell.charCodeAt(0) === QUOTE ? cell.slice(1, -1).replaceAll('""', '"') : cell);
}
