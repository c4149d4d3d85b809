import type { StudyError } from '../base/fault.ts';
import { at, type Grid } from '../base/grid.ts';
import { type History, Verdicts } from '../system/job.ts';

/** One case's rows of a series: a lane of a table that its batch shares. Over `s`, an event is a member's name. */
export interface Rows {
  readonly table: History;
  readonly lane: number;
}

export type Lanes = ArrayLike<number>;

/** What a batch gives. */
export interface Answer {
  readonly columns: readonly Grid[];
  readonly tables: readonly History[];
  /** The same from `Analysed.perturbed`. It may leave out the last columns and tables, which are not the study's own. */
  readonly perturbed?: Answer;
}

/** The results of some cases, filled in as their batches are solved. */
export class Sheet {
  readonly lanes: number;
  readonly columns: readonly Float64Array[];
  readonly series: readonly (Rows | undefined)[][];
  readonly verdicts = new Verdicts();
  /** For the failed lanes whose cause is bad input. */
  readonly errors = new Map<number, StudyError>();
  /** By the name of an envelope: the analysis that governs in each lane. */
  readonly governing = new Map<string, (string | undefined)[]>();
  /** Each column as `auto`'s last mesh but one gave it, if the task compares meshes. */
  coarser?: readonly Float64Array[];
  /** Once a GPU has given results: all of them, each moved by the error that it may have left there. */
  perturbed?: Sheet;

  constructor(lanes: number, columns: number, series: number) {
    this.lanes = lanes;
    this.columns = Array.from({ length: columns }, () => new Float64Array(lanes).fill(Number.NaN));
    this.series = Array.from({ length: series }, () => []);
  }

  fail(lane: number, message: string, error?: StudyError): void {
    this.verdicts.fail(lane, message);
    if (error) this.errors.set(lane, error);
  }

  enterCoarser(lane: number, columns: readonly Float64Array[], from: number): void {
    this.coarser ??= this.columns.map(({ length }) => new Float64Array(length).fill(Number.NaN));
    for (const [c, column] of this.coarser.entries()) column[lane] = columns[c][from];
  }

  govern(output: string, lane: number, analysis: string | undefined): void {
    const names = this.governing.get(output) ?? [];
    names[lane] = analysis;
    this.governing.set(output, names);
  }

  /** Enters what a batch gave. Its lane i is `lanes[i]` here. */
  enter(lanes: Lanes, { columns, tables, perturbed }: Answer): void {
    if (perturbed || this.perturbed) this.#twin().enter(lanes, perturbed ?? { columns, tables });
    for (const [c, { data, lanes: width }] of columns.entries()) {
      const [column, step] = [this.columns[c], width > 1 ? 1 : 0];
      if (width === this.lanes) column.set(data);
      else for (let i = 0; i < lanes.length; i++) column[lanes[i]] = data[i * step];
    }
    for (const [k, table] of tables.entries()) {
      for (let lane = 0; lane < lanes.length; lane++) this.series[k][lanes[lane]] = { table, lane };
    }
  }

  #twin(): Sheet {
    if (!this.perturbed) {
      this.perturbed = new Sheet(this.lanes, this.columns.length, this.series.length);
      for (const [c, column] of this.columns.entries()) this.perturbed.columns[c].set(column);
      for (const [k, rows] of this.series.entries()) Object.assign(this.perturbed.series[k], rows);
    }
    return this.perturbed;
  }

  #copyValues(lane: number, other: Sheet, from: number): void {
    for (let c = 0; c < this.columns.length; c++) this.columns[c][lane] = other.columns[c][from];
    for (let k = 0; k < this.series.length; k++) this.series[k][lane] = other.series[k][from];
  }

  /** Takes over one lane of another sheet, with its verdicts. */
  copy(lane: number, other: Sheet, from: number): void {
    if (other.perturbed || this.perturbed) this.#twin().#copyValues(lane, other.perturbed ?? other, from);
    this.#copyValues(lane, other, from);
    if (other.coarser) this.enterCoarser(lane, other.coarser, from);
    if (other.governing.size > 0) for (const [output, names] of other.governing) this.govern(output, lane, names[from]);
    const { failures, warnings, fromGpu, backToCpu } = other.verdicts;
    const failure = failures.size > 0 && failures.get(from);
    const warning = warnings.size > 0 && warnings.get(from);
    if (failure) this.fail(lane, failure, other.errors.get(from));
    if (warning) this.verdicts.warn(lane, warning);
    if (fromGpu.has(from)) this.verdicts.fromGpu.add(lane);
    if (backToCpu.has(from)) this.verdicts.backToCpu.add(lane);
  }
}

export const valueAt = ({ table, lane }: Rows, column: number, row: number): number =>
  at(table.values[column], row, lane);

export function allLanes(count: number): Int32Array {
  const lanes = new Int32Array(count);
  for (let lane = 0; lane < count; lane++) lanes[lane] = lane;
  return lanes;
}

/** The lanes with each key, in order of first appearance. */
export function groupLanes<Key>(lanes: Lanes, keyOf: (position: number) => Key): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  for (let i = 0; i < lanes.length; i++) {
    const key = keyOf(i);
    const group = groups.get(key);
    if (group) group.push(lanes[i]);
    else groups.set(key, [lanes[i]]);
  }
  return groups;
}
