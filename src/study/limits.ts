// The sizes beyond which a study is refused. docs/limits.md states each of them.

export const MOST_STUDY_BYTES = 4 * 2 ** 20;
export const MOST_DATA_BYTES = 128 * 2 ** 20;
/** Values of a study once its aliases are written out. */
export const MOST_VALUES = 1_000_000;
export const MOST_PARAMETERS = 2000;
/** Parameters that each need the next. */
export const MOST_CHAIN = 200;
export const MOST_CASES = 1e12;
export const MOST_SAMPLES = 1e9;
export const MOST_SAMPLED_PARAMETERS = 500;
export const MOST_COLUMNS = 2000;
export const MOST_SPLINE_POINTS = 100_000;
export const MOST_SUMMARY_ROWS = 1_000_000;

export const grouped = (count: number): string => count.toLocaleString('en-US');
