// Whether a batch's results meet their tolerance: by the solution's own bound, or against the levels before.

import type { Answer, Lanes, Rows, Sheet } from '../analysis/sheet.ts';
import { at, type Grid } from '../base/grid.ts';
import {
  allowedError,
  allowedNoise,
  type Convergence,
  change,
  errorAfter,
  leastError,
  SHARES_LEFT,
} from './estimate.ts';
import type { Judged } from './judged.ts';
import { NUDGE, type Nudge } from './nudge.ts';
import { changeOfRows, largestOfRows, NO_ROWS } from './rows.ts';

export interface Finding {
  /** The largest estimated error, as a multiple of what is allowed. */
  excess: number;
  /** Of the result that has it. */
  name: string;
  /** The columns that cannot be told from zero. */
  zeros?: number[];
  /** Whether a result that cannot be told from zero still shrinks, so that a finer level may show it to be real. */
  isShrinking?: boolean;
  /** Whether a result is empty. */
  empty: boolean;
}

/** A result whose error is above this share of its value may be rounding, or tend to zero. */
const UNSETTLED = 1e-3;
/** A change that falls by this factor from one level to the next is the mesh's doing, and no rounding. */
const LEAST_FALL = 2.5;

export interface Standard {
  readonly judged: Judged;
  readonly tolerances: Grid;
  readonly convergence: Convergence;
  /** On early levels a result that is settling is held to its own size, however small. */
  readonly early: boolean;
  /** Whether `Finding.zeros` will be read. */
  readonly findsZeros: boolean;
}

/** A case is done on one level if its own error bound is within this share of the tolerance. */
const BOUND_SHARE = 0.1;
/** An output's true error is at most this share of that bound, times the size of its kind. */
const ERROR_SHARE = 0.1;
/** Of a kind's size: a value below this is rounding. */
const ROUNDING = 1e-13;

const MET: Finding = { excess: 0, name: '', empty: false };

/** One judged column or series of an answer. Each number is for the answer's lane i. */
interface Result {
  readonly name: string;
  /** Unless it is a series. */
  readonly column?: number;
  size(i: number): number;
  /** From one earlier sheet to another, or else to the answer. */
  change(i: number, from: Sheet, to?: Sheet): number;
  /** The size of its kind, or 0 if that is not known. */
  kind(i: number, nudge: Nudge): number;
}

const kindFrom = (shift: number): number => (Number.isFinite(shift) ? shift / NUDGE : 0);

/** Lane i of the answer is `lanes[i]` of the sheets. */
function resultsOf({ columns, series }: Judged, lanes: Lanes, answer: Answer): Result[] {
  const plain = columns.map(([c, name]): Result => {
    const own = answer.columns[c];
    return {
      name,
      column: c,
      size: (i) => Math.abs(at(own, 0, i)),
      change: (i, from, to) => change(from.columns[c][lanes[i]], to ? to.columns[c][lanes[i]] : at(own, 0, i)),
      kind: (i, [before, after]) => kindFrom(Math.abs(at(after.columns[c], 0, i) - at(before.columns[c], 0, i))),
    };
  });
  const tables = series.map(([k, c, name]): Result => {
    const rows = (i: number, sheet?: Sheet): Rows =>
      sheet ? (sheet.series[k][lanes[i]] ?? NO_ROWS) : { table: answer.tables[k], lane: i };
    return {
      name,
      size: (i) => largestOfRows(rows(i), c),
      change: (i, from, to) => changeOfRows(rows(i, from), rows(i, to), c),
      kind: (lane, [before, after]) =>
        kindFrom(changeOfRows({ table: before.tables[k], lane }, { table: after.tables[k], lane }, c)),
    };
  });
  return [...plain, ...tables];
}

/** Whether each result of lane i bears an error of this `share` of the size of its kind. */
function bears(results: readonly Result[], i: number, share: number, tolerance: number, nudge: () => Nudge): boolean {
  if (share <= leastError(1, tolerance)) return true;
  for (const result of results) {
    const size = result.kind(i, nudge());
    if (share * size > allowedError(result.size(i), size, tolerance)) return false;
  }
  return true;
}

/**
 * The findings for the cases whose own bound shows that they meet the tolerance, so that they need no other level. Where
 * zeros are asked for, a case is left to `judge` if one of its results is neither plainly zero nor plainly not.
 */
export function certify(
  { judged, tolerances, findsZeros }: Standard,
  bounds: Grid,
  lanes: Lanes,
  answer: Answer,
  nudge: () => Nudge,
): (Finding | undefined)[] {
  const results = resultsOf(judged, lanes, answer);
  const findings = new Array<Finding | undefined>(lanes.length).fill(undefined);
  for (let i = 0; i < lanes.length; i++) {
    const bound = at(bounds, 0, i);
    const tolerance = at(tolerances, 0, i);
    if (!(bound <= BOUND_SHARE * tolerance && bears(results, i, ERROR_SHARE * bound, tolerance, nudge))) continue;
    findings[i] = MET;
    for (let k = 0; findsZeros && k < judged.columns.length; k++) {
      const [value, size, finding] = [results[k].size(i), results[k].kind(i, nudge()), findings[i]];
      if (!finding || !(value <= Math.max(bound, ROUNDING) * size) || size === 0) continue;
      const zeros = [...(finding.zeros ?? []), judged.columns[k][0]];
      findings[i] = value <= ROUNDING * size ? { ...MET, zeros } : undefined;
    }
  }
  return findings;
}

/** How a result of lane i has gone from level to level. */
interface Trend {
  error(result: Result, i: number): number;
  /** Whether its changes have stopped falling. */
  isNoise(result: Result, i: number): boolean;
}

/** The finding for lane i, from each result's error. `nudge` is called only if one needs the size of its kind. */
function weigh(
  { tolerances, early }: Standard,
  results: readonly Result[],
  i: number,
  trend: Trend,
  nudge: () => Nudge,
): Finding {
  const tolerance = at(tolerances, 0, i);
  let finding = MET;
  for (const result of results) {
    const value = result.size(i);
    const error = trend.error(result, i);
    if (Number.isNaN(value)) finding = { ...finding, empty: true };
    if (error <= tolerance * value || error === 0) continue;
    const size = Number.isFinite(error) && !(early && error < UNSETTLED * value) ? result.kind(i, nudge()) : 0;
    const isOpen = error > allowedError(value, size, tolerance) && !trend.isNoise(result, i);
    const mayBeZero = value <= 3 * error;
    if (isOpen && mayBeZero) finding = { ...finding, isShrinking: true };
    const allowed = (isOpen && !mayBeZero ? allowedError : allowedNoise)(value, size, tolerance);
    const excess = error / allowed || Number.POSITIVE_INFINITY;
    if (excess > finding.excess) finding = { ...finding, excess, name: result.name };
    const isLost = (mayBeZero || value <= ROUNDING * size) && value <= tolerance * size;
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
  nudge: () => Nudge,
): Finding[] {
  const results = resultsOf(standard.judged, lanes, answer);
  const trend: Trend = {
    error: (result, i) => errorAfter(result.change(i, first, second), result.change(i, second), standard.convergence),
    isNoise: (result, i) => !(result.change(i, first, second) > LEAST_FALL * result.change(i, second)),
  };
  const findings: Finding[] = [];
  for (let i = 0; i < lanes.length; i++) findings.push(weigh(standard, results, i, trend, nudge));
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
  nudge: () => Nudge,
): (Finding | undefined)[] {
  const results = resultsOf(standard.judged, lanes, answer);
  const shares = SHARES_LEFT[standard.convergence.regular ? 'regular' : 'uneven'];
  const trend: Trend = { error: (result, i) => shares.own * result.change(i, coarser), isNoise: () => false };
  const findings = new Array<Finding | undefined>(lanes.length).fill(undefined);
  for (let i = 0; i < lanes.length; i++) {
    const tolerance = at(standard.tolerances, 0, i);
    const left = shares.drift * driftOf(i);
    if (!(left <= tolerance) || !bears(results, i, left, tolerance, nudge)) continue;
    const finding = weigh(standard, results, i, trend, nudge);
    if (finding.excess <= 1 && !finding.empty && !finding.isShrinking) findings[i] = finding;
  }
  return findings;
}
