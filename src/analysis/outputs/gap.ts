// Peaks that no sample shows. A stress is the largest of several smooth curves, so it can have two humps between three samples.
// Such a function bends down no more sharply than those curves do, which puts a parabola over each gap between known places
// that it cannot pass. Each gap is probed at its parabola's top, and split there, until none passes the highest value.
import type { Grid } from '../../base/grid.ts';
import { bendOf, type Peak } from './peak.ts';

/** A gap is probed while its parabola passes the highest value by this share. */
const UNSEEN_GAIN = 1e-7;
/** The sharpest bend in a gap, in multiples of one that was measured near it: if the gap seems to be on one curve, and if not. */
const SHARPER = { onOneCurve: 1.3, elsewhere: 3 };
/** Bends that differ by less than this share seem to be of one curve. */
const SAME_BEND = 0.1;
/** A top that bends so many times more sharply than its gap could is a kink. */
const KINK = 4;

/** Two neighbouring places in a segment. A bend is minus the second derivative. */
export interface Gap {
  readonly lane: number;
  readonly segment: number;
  readonly from: number;
  readonly to: number;
  readonly heightFrom: number;
  readonly heightTo: number;
  /** That of its parabola. */
  readonly bend: number;
  /** That of a smooth top near it, or else 0. */
  readonly topBend: number;
}

/** Where the gap's parabola has its top. */
export function summitOf({ from, to, heightFrom, heightTo, bend }: Gap): number {
  return (from + to) / 2 + (heightTo - heightFrom) / (to - from) / bend;
}

/** Whether it could hide a value above the `highest`. */
export function isOpen(gap: Gap, highest: number): boolean {
  const { from, to, heightFrom, heightTo, bend } = gap;
  const summit = summitOf(gap);
  if (!(bend > 0 && summit > from && summit < to)) return false;
  const size = Math.max(Math.abs(heightFrom), Math.abs(heightTo));
  return heightFrom + (bend * (summit - from) ** 2) / 2 - highest > UNSEEN_GAIN * size;
}

/** Adds the gaps on both sides of a place in one. */
function split(gap: Gap, t: number, height: number, bend: number, topBend: number, gaps: Gap[]): void {
  const { lane, segment, from, to, heightFrom, heightTo } = gap;
  gaps.push({ lane, segment, from, to: t, heightFrom, heightTo: height, bend, topBend });
  gaps.push({ lane, segment, from: t, to, heightFrom: height, heightTo, bend, topBend });
}

/** A probe also tells how bent its gap is, which closes one on a plateau. */
export function splitAtProbe(gap: Gap, t: number, height: number, gaps: Gap[]): void {
  const { from, to, heightFrom, heightTo, topBend } = gap;
  const found = bendOf(t - from, to - t, heightFrom, height, heightTo);
  const bend =
    Math.abs(found - topBend) < SAME_BEND * topBend
      ? SHARPER.onOneCurve * Math.max(found, topBend)
      : Math.max(SHARPER.elsewhere * topBend, Math.min(gap.bend, SHARPER.elsewhere * Math.abs(found)));
  split(gap, t, height, bend, topBend, gaps);
}

/** The open gaps between the samples, which `t` places in each of `count` segments. The `peaks` have been climbed. */
export function findGaps(samples: Grid, count: number, t: Float64Array, peaks: readonly Peak[], highest: Grid): Gap[] {
  const { data } = samples;
  const step = samples.points > 1 ? samples.lanes : 0;
  // That of sample i is at i + 1, with zeros beyond the inner samples.
  const bends = new Float64Array(t.length + 2);
  const gaps: Gap[] = [];
  for (let lane = 0, firstPeak = 0, endPeak = 0; lane < highest.lanes; lane++, firstPeak = endPeak) {
    const best = highest.data[lane];
    while (endPeak < peaks.length && peaks[endPeak].lane === lane) endPeak++;
    for (let segment = 0; segment < count; segment++) {
      const first = (samples.lanes > 1 ? lane : 0) + segment * t.length * step;
      if (!comesNear(data, first, step, t.length, best)) continue;
      for (let i = 1, at = first + step; i < t.length - 1; i++, at += step)
        bends[i + 1] = bendOf(t[i] - t[i - 1], t[i + 1] - t[i], data[at - step], data[at], data[at + step]);
      for (let i = 0, at = first; i < t.length - 1; i++, at += step) {
        // A kink spoils the bends of two samples, so four are asked.
        const bend = SHARPER.elsewhere * Math.max(0, bends[i], bends[i + 1], bends[i + 2], bends[i + 3]);
        const width = t[i + 1] - t[i];
        if (!(Math.max(data[at], data[at + step]) + (bend * width * width) / 8 > best)) continue;
        let nearest: Peak | undefined;
        for (let p = firstPeak, least = 1.5 * width; p < endPeak; p++) {
          const distance = Math.abs(peaks[p].top - t[i] - width / 2);
          if (peaks[p].segment !== segment || distance >= least) continue;
          nearest = peaks[p];
          least = distance;
        }
        const own = nearest?.bend ?? 0;
        const topBend = own > 0 && own < KINK * bend ? own : 0;
        const gap = {
          lane,
          segment,
          from: t[i],
          to: t[i + 1],
          heightFrom: data[at],
          heightTo: data[at + step],
          bend,
          topBend,
        };
        if (nearest && nearest.top >= gap.from && nearest.top <= gap.to)
          split(gap, nearest.top, nearest.height, SHARPER.onOneCurve * topBend || bend, topBend, gaps);
        else gaps.push(gap);
      }
    }
  }
  return gaps.filter((gap) => isOpen(gap, highest.data[gap.lane]));
}

/** Whether a segment's samples fall short of the `highest` by less than a quarter of their own range. */
function comesNear(data: Float64Array, first: number, step: number, count: number, highest: number): boolean {
  let most = data[first];
  let least = most;
  for (let i = 1, at = first + step; i < count; i++, at += step) {
    if (data[at] > most) most = data[at];
    if (data[at] < least) least = data[at];
  }
  return most + (most - least) / 4 > highest;
}
