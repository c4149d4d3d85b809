// What a study takes from CSV files: the columns of table(), and the points of a spline.
import { type Csv, numberIn } from './csv.ts';
import { type Place, StudyError } from './fault.ts';
import type { Notices } from './notices.ts';
import { formula } from './parse.ts';
import { POSITIONS, type VectorSpec } from './spec.ts';
import { didYouMean, listed } from './suggest.ts';

export function tableColumns(csv: Csv, column: string, place: Place): { xs: Float64Array; ys: Float64Array } {
  const { header, rows } = csv;
  if (!header) throw new StudyError(csv.place, 'the first row holds a number', 'Start the file with column names');
  const same = (name: string): boolean =>
    header.cells.includes(column) ? name === column : name.toLowerCase() === column.trim().toLowerCase();
  const index = header.cells.findIndex(same);
  if (index < 0) {
    throw new StudyError(place, `${csv.place.file} has no column "${column}"`, didYouMean(column, header.cells));
  }
  if (header.cells.findLastIndex(same) !== index) {
    throw new StudyError(header.place, `two columns are called "${column}"`, 'Rename one');
  }
  if (rows.length < 2) throw new StudyError(csv.place, 'the table has fewer than two rows of numbers', 'Add rows');

  const [xs, ys] = [0, index].map((i) => Float64Array.from(rows, (row) => numberIn(row, i)));
  const direction = xs[xs.length - 1] < xs[0] ? -1 : 1;
  const stray = xs.findIndex((x, i) => i > 0 && !(direction * (x - xs[i - 1]) > 0));
  if (stray > 0) {
    throw new StudyError(
      rows[stray].place,
      `the first column goes from ${xs[stray - 1]} to ${xs[stray]} here`,
      'Sort the rows by the first column, with no value repeated',
    );
  }
  return direction > 0 ? { xs, ys } : { xs: xs.reverse(), ys: ys.reverse() };
}

export function splinePoints(csv: Csv, notices: Notices): VectorSpec[] {
  const columns = coordinateColumns(csv, notices);
  return csv.rows.map((row) => {
    const [x, y, z] = columns.map((column) => formula(column < 0 ? 0 : numberIn(row, column), row.place));
    return [x, y, z];
  });
}

/** The columns of x, y and z (-1 if absent): by name where the header has them, as `x` or `X (mm)`, else by position. */
function coordinateColumns({ header, rows, place }: Csv, notices: Notices): number[] {
  const names = header?.cells ?? [];
  const axes = names.map((name) => /^([xyz])(?!\p{L})/iu.exec(name)?.[1].toLowerCase());
  if (axes.every((axis) => axis === undefined)) {
    const width = (header ?? rows[0]).cells.length;
    if (width <= 3) return [0, 1, width === 3 ? 2 : -1];
    throw new StudyError(
      place,
      `the file has ${width} columns, and none is called x, y or z`,
      'Name the columns in a first row, and write numbers with a decimal point',
    );
  }
  const columns = POSITIONS.map((axis) => axes.indexOf(axis));
  if (columns[0] < 0 || columns[1] < 0 || POSITIONS.some((axis, i) => axes.lastIndexOf(axis) !== columns[i])) {
    throw new StudyError(place, `the columns are ${listed(names, 'and')}`, 'Name one x, one y and at most one z');
  }
  const others = names.filter((_, i) => !columns.includes(i));
  if (others.length > 0) {
    notices.add(place, `the spline ignores ${listed(others, 'and')}`, 'Only columns called x, y and z are read');
  }
  return columns;
}
