// The sizes beyond which a study is refused. docs/limits.md states each of them.

export const MOST_STUDY_BYTES = 2 * 2 ** 20;
export const MOST_DATA_BYTES = 64 * 2 ** 20;
/** Values of a study once its aliases and choices are written out. */
export const MOST_VALUES = 1_000_000;
/** Members, points, loads and other entries that the ranges in names make. */
export const MOST_COPIES = 100_000;
export const MOST_ALIASES = 10_000;
export const MOST_DEPTH = 60;
export const MOST_EXPRESSION_LENGTH = 50_000;
/** Far more than anyone writes, and few enough that no walk of the tree can overflow the stack. */
export const MOST_TOKENS = 4000;
/** Operations in a kernel of a member's formulas. Each takes up to 23 bytes of WebAssembly, and V8 allows a function 7.6 MB. */
export const MOST_TRACED = 300_000;
export const MOST_NESTING = 100;
export const MOST_PARAMETERS = 2000;
/** Parameters that each need the next. */
export const MOST_CHAIN = 200;
export const MOST_CASES = 1e12;
/** The combinations that `where` is tried on, to count the cases. */
export const MOST_FILTERED = 1e9;
export const MOST_SAMPLES = 1e9;
export const MOST_SAMPLED_PARAMETERS = 500;
export const MOST_COLUMNS = 2000;
export const MOST_CURVE_POINTS = 100_000;
export const MOST_SUMMARY_ROWS = 1_000_000;
/** By the count of objectives, since with more than two a row is compared with the whole front. */
export const MOST_FRONT_ROWS = { ofTwo: 100_000, ofMore: 10_000 };
/** Numbers that a goal varies. */
export const MOST_VARIED = 20;
/** Of the catalogue rows and choices that a goal varies: alone, and with a search over numbers for each. */
export const MOST_COMBINATIONS = 1_000_000;
export const MOST_SEARCHED_COMBINATIONS = 10_000;
/** A goal's `starts`, and its `scan`. */
export const MOST_STARTS = 1000;
/** Each is a file. */
export const MOST_VTK_CASES = 10_000;

export const grouped = (count: number): string => count.toLocaleString('en-US');
