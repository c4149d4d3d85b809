// Whether a batch's results meet their tolerance: by the solution's own bound, or against the levels before.

import type { Answer } from '../analysis/regroup.ts';
import { type Lanes, type Rows, type Sheet, valueAt } from '../analysis/sheet.ts';
import { at, type Grid } from '../base/grid.ts';
import { allowedError, type Convergence, change, errorAfter, NEAR_ZERO, SHARES_LEFT } from './estimate.ts';
import type { Judged } from './judged.ts';
import { NUDGE } from './nudge.ts';

export interface Finding {
  /** The largest estimated error, as a multiple of what is allowed. */
  excess: number;
  /** Of the result that has it. */
  name: string;
  /** The columns that cannot be told from zero. */
  zeros?: number[];
  /** Whether a result is empty. */
  empty: boolean;
}

const EMPTY: Rows = {
  table: { counts: [0], position: { data: new Float64Array(), points: 0, lanes: 1 }, values: [] },
  lane: 0,
};

function changeOfRows(a: Rows, b: Rows, column: number): number {
  const count = a.table.counts[a.lane];
  if (count !== b.table.counts[b.lane]) return Number.POSITIVE_INFINITY;
  let most = 0;
  for (let row = 0; row < count; row++) most = Math.max(most, change(valueAt(a, column, row), valueAt(b, column, row)));
  return most;
}

function largestOfRows(rows: Rows, column: number): number {
  let most = 0;
  for (let row = 0; row < rows.table.counts[rows.lane]; row++)
    most = Math.max(most, Math.abs(valueAt(rows, column, row)) || 0);
  return most;
}

/** A result whose error is above this share of its value may be rounding, or tend to zero. */
const UNSETTLED = 1e-3;

export interface Standard {
  readonly judged: Judged;
  readonly tolerances: Grid;
  readonly convergence: Convergence;
  /** On early levels a result that is settling is held to its own size, however small. */
  readonly early: boolean;
  /** Whether `Finding.zeros` will be read. */
  readonly findsZeros: boolean;
}

/**
 * A bound holds for the last terms of a series, and the error is at least a hundred times smaller. So this share of the
 * tolerance is enough even for a result that is small for its kind.
 */
const BOUND_SHARE = 0.1;
/** Of a kind's size: a value below this is rounding. */
const ROUNDING = 1e-13;

const MET: Finding = { excess: 0, name: '', empty: false };

/**
 * The findings for the cases whose own bound shows that they meet the tolerance, so that they need no other level. Where
 * zeros are asked for, a case is left to `judge` if one of its results is neither plainly zero nor plainly not.
 */
export function certify(
  { judged, tolerances, findsZeros }: Standard,
  bounds: Grid,
  count: number,
  answer: Answer,
  nudged: () => Answer,
): (Finding | undefined)[] {
  const findings = new Array<Finding | undefined>(count).fill(undefined);
  for (let i = 0; i < count; i++) {
    const bound = at(bounds, 0, i);
    if (!(bound <= BOUND_SHARE * at(tolerances, 0, i))) continue;
    findings[i] = MET;
    for (let k = 0; findsZeros && k < judged.columns.length; k++) {
      const c = judged.columns[k][0];
      const value = at(answer.columns[c], 0, i);
      const size = Math.abs(at(nudged().columns[c], 0, i) - value) / NUDGE;
      const finding = findings[i];
      if (!finding || !(Math.abs(value) <= Math.max(bound, ROUNDING) * size) || size === 0) continue;
      findings[i] = Math.abs(value) <= ROUNDING * size ? { ...MET, zeros: [...(finding.zeros ?? []), c] } : undefined;
    }
  }
  return findings;
}

/** One judged column or series of an answer. Each number is for the answer's lane i. */
interface Result {
  readonly name: string;
  /** Unless it is a series. */
  readonly column?: number;
  size(i: number): number;
  /** From one earlier sheet to another, or else to the answer. */
  change(i: number, from: Sheet, to?: Sheet): number;
  /** The size of its kind, from a nudged answer. */
  kind(i: number, nudged: Answer): number;
}

/** Lane i of the answer is `lanes[i]` of the sheets. */
function resultsOf({ columns, series }: Judged, lanes: Lanes, answer: Answer): Result[] {
  const plain = columns.map(([c, name]): Result => {
    const own = answer.columns[c];
    return {
      name,
      column: c,
      size: (i) => Math.abs(at(own, 0, i)),
      change: (i, from, to) => change(from.columns[c][lanes[i]], to ? to.columns[c][lanes[i]] : at(own, 0, i)),
      kind: (i, nudged) => Math.abs(at(nudged.columns[c], 0, i) - at(own, 0, i)) / NUDGE,
    };
  });
  const tables = series.map(([k, c, name]): Result => {
    const rows = (i: number, sheet?: Sheet): Rows =>
      sheet ? (sheet.series[k][lanes[i]] ?? EMPTY) : { table: answer.tables[k], lane: i };
    return {
      name,
      size: (i) => largestOfRows(rows(i), c),
      change: (i, from, to) => changeOfRows(rows(i, from), rows(i, to), c),
      kind: (i, nudged) => changeOfRows(rows(i), { table: nudged.tables[k], lane: i }, c) / NUDGE,
    };
  });
  return [...plain, ...tables];
}

/** The finding for lane i, from each result's error. `nudged` is called only if one needs the size of its kind. */
function weigh(
  { tolerances, early }: Standard,
  results: readonly Result[],
  i: number,
  errorOf: (result: Result, i: number) => number,
  nudged: () => Answer,
): Finding {
  const tolerance = at(tolerances, 0, i);
  let finding = MET;
  for (const result of results) {
    const value = result.size(i);
    const error = errorOf(result, i);
    if (Number.isNaN(value)) finding = { ...finding, empty: true };
    if (error <= tolerance * value || error === 0) continue;
    const size = Number.isFinite(error) && !(early && error < UNSETTLED * value) ? result.kind(i, nudged()) : 0;
    const excess = error / allowedError(value, Number.isFinite(size) ? size : 0, tolerance) || Number.POSITIVE_INFINITY;
    if (excess > finding.excess) finding = { ...finding, excess, name: result.name };
    const isLost = value <= Math.max(3 * error, ROUNDING * size) && value <= tolerance * size;
    if (isLost && result.column !== undefined)
      finding = { ...finding, zeros: [...(finding.zeros ?? []), result.column] };
  }
  return finding;
}

/** Against the two levels before. */
export function judge(
  standard: Standard,
  [first, second]: readonly Sheet[],
  lanes: Lanes,
  answer: Answer,
  nudged: () => Answer,
): Finding[] {
  const results = resultsOf(standard.judged, lanes, answer);
  const errorOf = (result: Result, i: number): number =>
    errorAfter(result.change(i, first, second), result.change(i, second), standard.convergence);
  const findings: Finding[] = [];
  for (let i = 0; i < lanes.length; i++) findings.push(weigh(standard, results, i, errorOf, nudged));
  return findings;
}

/**
 * The findings for the cases that meet the tolerance by the level before alone. A result can agree with that level by
 * accident, so it must also bear the drift of the whole state, at the size of its kind.
 */
export function judgeByDrift(
  standard: Standard,
  coarser: Sheet,
  lanes: Lanes,
  answer: Answer,
  driftOf: (i: number) => number,
  nudged: () => Answer,
): (Finding | undefined)[] {
  const results = resultsOf(standard.judged, lanes, answer);
  const shares = SHARES_LEFT[standard.convergence.regular ? 'regular' : 'uneven'];
  const errorOf = (result: Result, i: number): number => shares.own * result.change(i, coarser);
  const bears = (i: number, left: number, tolerance: number): boolean => {
    for (const result of results) {
      const size = result.kind(i, nudged());
      if (!(left * size <= allowedError(result.size(i), size, tolerance))) return false;
    }
    return true;
  };
  const findings = new Array<Finding | undefined>(lanes.length).fill(undefined);
  for (let i = 0; i < lanes.length; i++) {
    const tolerance = at(standard.tolerances, 0, i);
    const left = shares.drift * driftOf(i);
    if (!(left <= tolerance) || (left > NEAR_ZERO * tolerance && !bears(i, left, tolerance))) continue;
    const finding = weigh(standard, results, i, errorOf, nudged);
    if (finding.excess <= 1 && !finding.empty) findings[i] = finding;
  }
  return findings;
}
