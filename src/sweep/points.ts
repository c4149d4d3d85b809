// A study that is opened once and then solves given points in this thread, for an optimiser outside.

import { allLanes, groupLanes } from '../analysis/sheet.ts';
import { cpuBackend } from '../backends/index.ts';
import { type Place, StudyError } from '../base/fault.ts';
import type { Grid } from '../base/grid.ts';
import { didYouMean, listed } from '../base/suggest.ts';
import { gridOf, slicesOf } from '../goal/pins.ts';
import { type RowSolver, rowSolver } from '../goal/rows.ts';
import { forgetOldPrograms } from '../model/curves/traced.ts';
import { type Cell, cellAt, rowsOf, schemasOf, type TableSchema } from '../results/table.ts';
import { mismatchOf } from '../study/goal.ts';
import type { ParameterColumn, Study } from '../study/study.ts';
import { checkStudy } from './check.ts';

/** The columns of each series, by name. */
type Series = Record<string, Record<string, Cell[]>>;

export type SolvedPoint = Record<string, Cell | Series>;

/** Where a point's values are refused. */
type Refuse = (cause: string, cure: string) => StudyError;

/** A number, or the position of a word, by the name of its parameter. `case` is among them if it was given. */
type Settings = ReadonlyMap<string, number>;

export class PointSolver {
  readonly #study: Study;
  readonly #solver: RowSolver;
  readonly #schemas: readonly TableSchema[];
  readonly #parameters: ReadonlyMap<string, ParameterColumn>;

  constructor(study: Study) {
    forgetOldPrograms();
    checkStudy(study);
    this.#study = study;
    this.#solver = rowSolver(study, cpuBackend());
    this.#schemas = schemasOf(study);
    this.#parameters = new Map(study.parameters.map((parameter) => [parameter.name, parameter]));
    if (study.series.length > 0 && this.#schemas[0].fields.some(({ name }) => name === 'series')) {
      throw new StudyError({ file: study.source.file }, 'a column would hide the "series" of a point', 'Rename it');
    }
  }

  /** A row for a point, or a list of rows for a list. Nothing is solved unless all points are sound. */
  solve(given: unknown, place: Place): SolvedPoint | SolvedPoint[] {
    const isList = Array.isArray(given);
    const points = Array.from(isList ? given : [given], (point: unknown, i) =>
      this.#read(point, (cause, cure) => new StudyError(place, isList ? `in point ${i + 1}, ${cause}` : cause, cure)),
    );
    const rows: SolvedPoint[] = [];
    const alike = groupLanes(allLanes(points.length), (i) => [...points[i].keys()].sort().join());
    for (const indices of [...alike.values()].flatMap((group) => [...slicesOf(this.#study, group)])) {
      for (const [k, row] of this.#solveAlike(indices.map((i) => points[i])).entries()) rows[indices[k]] = row;
    }
    return isList ? rows : rows[0];
  }

  #read(point: unknown, refuse: Refuse): Settings {
    if (Object.prototype.toString.call(point) !== '[object Object]') {
      throw refuse('a point is not a set of names and values', 'Write it as in { "t": 0.01 }, or give a list of such');
    }
    const { axes, goal, unknowns } = this.#study;
    const settings = new Map(
      Object.entries(point as object).map(([name, value]) => [name, this.#valueOf(name, value, refuse)]),
    );
    for (const { scale, size, parameters } of settings.has('case') ? [] : axes) {
      if (size > 1 && scale === 'file') throw refuse('no row of the case file is named', 'Give "case"');
      const missing = parameters.filter((name) => size > 1 && !settings.has(name));
      if (missing.length > 0)
        throw refuse(`the study sweeps ${listed(missing, 'and')}`, 'Give a value for each, or give "case"');
    }
    const mismatch =
      goal &&
      mismatchOf(
        goal,
        unknowns.filter(({ name }) => !settings.has(name)),
      );
    if (mismatch) throw refuse(mismatch[0], 'Give all of the varied parameters, or none');
    return settings;
  }

  #valueOf(name: string, value: unknown, refuse: Refuse): number {
    const { size, axes, unknowns } = this.#study;
    if (name === 'case') {
      if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < size) return value;
      throw refuse('"case" is not one of the study\'s', `Give a whole number from 0 to ${size - 1}`);
    }
    const parameter = this.#parameters.get(name);
    if (!parameter)
      throw refuse(`the study has no parameter "${name}"`, didYouMean(name, [...this.#parameters.keys()]));
    const { labels, isCount } = parameter;
    if (isCount)
      throw refuse(`"${name}" is a count that shapes the study`, 'Give "case", or set it when the study is opened');
    if (!labels) {
      if (typeof value === 'number' && Number.isFinite(value)) return value;
      throw refuse(`"${name}" is not a finite number`, 'Give a number without quotes');
    }
    if (axes.some(({ scale, parameters }) => scale === 'file' && parameters.includes(name))) {
      throw refuse(`"${name}" is a word of the case file`, 'Name a row that has it with "case"');
    }
    const word = typeof value === 'object' ? '' : String(value);
    if (labels.includes(word)) return labels.indexOf(word);
    const isListed = [...axes, ...unknowns].some((one) => one.name === name);
    throw refuse(`"${name}" is never "${word}"`, isListed ? didYouMean(word, labels) : 'List the word in the study');
  }

  /** Of points that give the same parameters. */
  #solveAlike(points: readonly Settings[]): SolvedPoint[] {
    const study = this.#study;
    const [values, positions] = [new Map<string, Grid>(), new Map<string, Grid>()];
    for (const name of points[0].keys()) {
      const parameter = this.#parameters.get(name);
      if (parameter)
        (parameter.labels ? positions : values).set(
          name,
          gridOf(points, (point) => point.get(name) as number),
        );
    }
    const cases = study.trials(
      Float64Array.from(points, (point) => point.get('case') ?? 0),
      { values, positions },
    );
    const outcome = this.#solver.solve(cases);
    const [main, ...tables] = rowsOf(study, cases, outcome);
    const [{ fields }, ...series] = this.#schemas;
    const rows = points.map((point, row): SolvedPoint => {
      const cells = fields.map((field, i) => [field.name, cellAt(field, main.columns[i], row)]);
      return Object.fromEntries(point.has('case') ? cells : cells.slice(1));
    });
    for (const [k, { name, fields }] of series.entries()) {
      let from = 0;
      for (const [i, row] of rows.entries()) {
        const length = outcome.series[k].counts[i];
        const columns = fields.map((field, c) => [
          field.name,
          Array.from({ length }, (_, r) => cellAt(field, tables[k].columns[c], from + r)),
        ]);
        row.series = { ...(row.series as Series), [name]: Object.fromEntries(columns.slice(1)) };
        from += length;
      }
    }
    return rows;
  }
}
