import { at, type Grid } from '../base/grid.ts';
import type { CaseSet, Study } from '../study/study.ts';
import { type Rows, type Sheet, valueAt } from './sheet.ts';

export const STATUSES = ['ok', 'warning', 'failed'] as const;

/** Whether a row's message says that its state is one that no structure stays in. */
export const saysUnstable = (message: string): boolean => /\bThe (equilibrium|motion) is unstable/.test(message);

/** The rows of one series for a set of cases, in case order. */
export interface SeriesRows {
  /** The `case` of each row. */
  readonly ids: Float64Array;
  /** How many rows each case of the set has. */
  readonly counts: readonly number[];
  /** Where the row stands: `s` for a series over s, `factor` for one over the path. */
  readonly position: Float64Array;
  /** The member's name over s; over the path `limit`, `bifurcation` or nothing. */
  readonly labels: readonly string[];
  readonly values: readonly Float64Array[];
}

/** What solving a `CaseSet` gives. An empty output is NaN. */
export interface Outcome {
  readonly outputs: readonly Float64Array[];
  /** By the name of an envelope: the analysis that governs it in each case that was solved. */
  readonly governing?: ReadonlyMap<string, readonly (string | undefined)[]>;
  /** Indices into `STATUSES`. */
  readonly status: Uint8Array;
  /** By position in the set; only rows that are not ok have one. */
  readonly messages: ReadonlyMap<number, string>;
  readonly series: readonly SeriesRows[];
  /** Cases whose kernel results came from the GPU. */
  readonly gpuCases: number;
  /** Physical models that were solved for `reference()`. */
  readonly referenceModels: number;
  /** Of a goal: what takes the place of `CaseSet.shown`, and the conditions that bind in each row. */
  readonly found?: { readonly shown: readonly Grid[]; readonly binding: readonly (string | undefined)[] };
}

function seriesRows(ids: Float64Array, byLane: readonly (Rows | undefined)[], columns: number): SeriesRows {
  const counts = Array.from(ids, (_, i) => byLane[i]?.table.counts[byLane[i].lane] ?? 0);
  const total = counts.reduce((sum, count) => sum + count, 0);
  const column = (): Float64Array => new Float64Array(total);
  const labels: string[] = [];
  const result = { ids: column(), counts, position: column(), labels, values: Array.from({ length: columns }, column) };
  for (const [position, rows] of byLane.entries()) {
    if (!rows) continue;
    const { table, lane } = rows;
    for (let row = 0; row < table.counts[lane]; row++) {
      const k = labels.push(table.event?.(row, lane) ?? '') - 1;
      result.ids[k] = ids[position];
      result.position[k] = at(table.position, row, lane);
      for (let c = 0; c < columns; c++) {
        const value = valueAt(rows, c, row);
        result.values[c][k] = Number.isFinite(value) ? value + 0 : Number.NaN;
      }
    }
  }
  return result;
}

/** Empties what is not finite, and says so unless the row already gives a reason. */
function flagEmptyOutputs({ outputs }: Study, { columns, verdicts }: Sheet): void {
  const empty = new Map<number, string[]>();
  for (const [c, column] of columns.entries()) {
    for (let lane = 0; lane < column.length; lane++) {
      // Adding zero turns −0 into 0.
      if (Number.isFinite(column[lane])) column[lane] += 0;
      else {
        column[lane] = Number.NaN;
        if (!verdicts.failures.has(lane)) empty.set(lane, [...(empty.get(lane) ?? []), outputs[c]]);
      }
    }
  }
  for (const [lane, names] of empty) {
    const reason = verdicts.warnings.has(lane) ? '' : ', since the value is not finite';
    verdicts.warn(lane, `Left empty${reason}: ${names.join(', ')}.`);
  }
}

export function outcomeOf(study: Study, { ids }: CaseSet, sheet: Sheet, referenceModels: number): Outcome {
  const { failures, warnings, fromGpu, backToCpu } = sheet.verdicts;
  flagEmptyOutputs(study, sheet);
  const status = new Uint8Array(sheet.lanes);
  for (const lane of warnings.keys()) status[lane] = STATUSES.indexOf('warning');
  for (const lane of failures.keys()) {
    status[lane] = STATUSES.indexOf('failed');
    for (const column of sheet.columns) column[lane] = Number.NaN;
    for (const rows of [...sheet.series, ...sheet.governing.values()]) rows[lane] = undefined;
  }
  return {
    outputs: sheet.columns,
    governing: sheet.governing,
    status,
    messages: new Map([...warnings, ...failures].sort(([a], [b]) => a - b)),
    series: study.series.map(({ values }, k) => seriesRows(ids, sheet.series[k], values.length)),
    gpuCases: fromGpu.count((lane) => !backToCpu.has(lane) && STATUSES[status[lane]] !== 'failed'),
    referenceModels,
  };
}
