export const STATUSES = ['ok', 'warning', 'failed'] as const;

/** The rows of one series for a set of cases, in case order. */
export interface SeriesRows {
  /** The `case` of each row. */
  readonly ids: Float64Array;
  /** Where the row stands: `s` for a series over s, `factor` for one over the path. */
  readonly position: Float64Array;
  /** The member's name over s; over the path `limit`, `bifurcation` or nothing. */
  readonly labels: readonly string[];
  readonly values: readonly Float64Array[];
}

/** What solving a `CaseSet` gives. An empty output is NaN. */
export interface Outcome {
  readonly outputs: readonly Float64Array[];
  /** Indices into `STATUSES`. */
  readonly status: Uint8Array;
  /** By position in the set; only rows that are not ok have one. */
  readonly messages: ReadonlyMap<number, string>;
  readonly series: readonly SeriesRows[];
  /** Cases whose kernel results came from the GPU. */
  readonly gpuCases: number;
  /** Physical models that were solved for `reference()`. */
  readonly referenceModels: number;
}
