import { type Place, StudyError } from './fault.ts';
import { isDecimal } from './tokens.ts';

export interface Row {
  readonly cells: readonly string[];
  readonly place: Place;
}

export interface Csv {
  /** The first row, unless it holds a number. */
  readonly header?: Row;
  /** All as wide as the first row of the file. */
  readonly rows: readonly Row[];
  readonly place: Place;
}

/** Cells are parted by commas, semicolons or tabs. Blank rows and rows that start with # are skipped. */
export function parseCsv(text: string, file: string): Csv {
  const lines = text
    .replace(/^\uFEFF/, '')
    .split(/\r\n|\r|\n/)
    .map((line, i) => ({ line, place: { file, line: i + 1 } }))
    .filter(({ line }) => !/^(\s*#|[\s,;]*$)/.test(line));
  if (lines.length === 0) throw new StudyError({ file }, 'the file has no rows', 'Put the data in it');

  const unquoted = lines[0].line.replace(/"[^"]*"/g, '_').trim();
  const separator = unquoted.includes(';') ? ';' : /[^,\s] *\t\s*[^,\s]/.test(unquoted) ? '\t' : ',';
  const split = lines.map(({ line, place }) => ({ cells: splitRow(line, separator, place), place }));
  const width = filled(split[0].cells);
  if (width < 2) {
    throw new StudyError(split[0].place, 'this row has only one column', 'Separate the columns with commas');
  }
  const rows = split.map(({ cells, place }) => {
    if (cells.length < width || filled(cells) > width) {
      throw new StudyError(
        place,
        `this row has ${filled(cells)} cells, but the first has ${width}`,
        'Give every row the same columns, and write numbers with a decimal point and no thousands separator',
      );
    }
    return { cells: cells.slice(0, width), place };
  });
  const [first, ...others] = rows;
  return isHeader(first) ? { header: first, rows: others, place: first.place } : { rows, place: first.place };
}

export function numberIn({ cells, place }: Row, column: number): number {
  const cell = cells[column];
  if (isDecimal(cell) && Number.isFinite(Number(cell))) return Number(cell);
  throw new StudyError(
    place,
    cell === '' ? `column ${column + 1} is empty` : `"${cell}" in column ${column + 1} is not a number`,
    'Write a plain number, with a decimal point and no unit or thousands separator',
  );
}

/** Anything that starts like a number counts as data, so that a mistyped first row is refused rather than skipped. */
function isHeader({ cells }: Row): boolean {
  return !/^[-+−]?[.,]?\d/.test(cells[0]) && !cells.some(isDecimal);
}

function filled(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

function splitRow(line: string, separator: string, place: Place): string[] {
  const cells = [''];
  let quoted = false;
  for (let i = 0; i < line.length; i++) {
    if (quoted && line.startsWith('""', i)) cells[cells.length - 1] += line[i++];
    else if (line[i] === '"' && (quoted || cells[cells.length - 1].trim() === '')) quoted = !quoted;
    else if (line[i] === separator && !quoted) cells.push('');
    else cells[cells.length - 1] += line[i];
  }
  if (quoted) throw new StudyError(place, 'a quoted cell does not end on its line', 'Close the quotation');
  return cells.map((cell) => cell.trim());
}
