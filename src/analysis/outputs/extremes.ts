// The largest value of something along a member, between nodes too.
import { at, type Grid, zeros } from '../../base/grid.ts';
import { indices, inTurns } from '../../base/sampling.ts';
import { inEachSegment, type Places } from '../../system/segments.ts';
import { findGaps, type Gap, isOpen, splitAtProbe, summitOf } from './gap.ts';
import { layersToSearch } from './layers.ts';
import { FLAT, Peak } from './peak.ts';

const LEAST_SAMPLES = 32;
const LEAST_PER_SEGMENT = 4;
const LAYER_STEPS = 6;
/** Samples can rank two peaks wrongly, so all that could win are climbed, up to this many. */
const PEAKS = 64;
const MOST_ROUNDS = 80;
/** Noise would keep gaps open without end. A case keeps at most `PEAKS` of them, and splits each at most so many times. */
const MOST_SPLITS = 10;

/**
 * Adds those of a case's peaks that could be its highest, and gives its best sample, or what was `reached` before if that is
 * higher. `t` places the samples in each segment.
 */
function findPeaks(
  samples: Grid,
  lane: number,
  count: number,
  t: Float64Array,
  reached: number,
  peaks: Peak[],
  screen?: Screen,
): number {
  const { data } = samples;
  const step = samples.points > 1 ? samples.lanes : 0;
  const start = samples.lanes > 1 ? lane : 0;
  const last = t.length - 1;
  let best = reached;
  for (let i = 0; i < count * t.length; i++) best = Math.max(best, data[start + i * step]);
  if (Number.isNaN(best)) return best;
  const known = peaks.length;
  const least = screen ? screen.share * best : Number.NEGATIVE_INFINITY;
  let hasBest = best === reached;
  for (let segment = 0; segment < count; segment++) {
    const first = start + segment * t.length * step;
    for (let i = 0; i <= last; i++) {
      const height = data[first + i * step];
      if (height < least) continue;
      const before = Math.max(0, i - 1);
      const after = Math.min(last, i + 1);
      const heightBefore = data[first + before * step];
      const heightAfter = data[first + after * step];
      if (heightBefore > height || heightAfter > height) continue;
      const middle = Math.min(last - 1, Math.max(1, i));
      const at = first + middle * step;
      const left = t[middle] - t[middle - 1];
      const right = t[middle + 1] - t[middle];
      const rise = (data[at] - data[at - step]) / left;
      const fall = (data[at] - data[at + step]) / right;
      const slope = (rise * right - fall * left) / (left + right);
      const bend = (2 * (rise + fall)) / (left + right);
      const inside = bend > 0 && t[middle] + slope / bend <= 1 && t[middle] + slope / bend >= 0;
      const promise = inside ? data[at] + (slope * slope) / (2 * bend) : height;
      // A peak cannot win if its parabola falls short by more than the steeper side gains over the wider gap, as a kink could.
      const hope = promise + Math.max(Math.abs(rise), Math.abs(fall)) * Math.max(t[i] - t[before], t[after] - t[i]);
      if (!hasBest && height === best) hasBest = true;
      else if (!(hope - best > FLAT * Math.abs(best))) continue;
      const peak = new Peak(lane, segment, promise);
      peaks.push(peak.between(t[before], t[i], t[after], heightBefore, height, heightAfter));
    }
  }
  if (peaks.length > known + PEAKS)
    peaks.push(
      ...peaks
        .splice(known)
        .sort((a, b) => b.promise - a.promise)
        .slice(0, PEAKS),
    );
  return best;
}

/** Some stretches of a member. Each is sampled at its `stations` if it has any, or else in even steps. */
export interface Cells {
  readonly count: number;
  /** If they are known to need more than a few. */
  readonly steps?: number;
  readonly stations?: Places;
  /** Of the boundary layers at the ends of each, as a share of its length. */
  readonly layerWidths?: Grid;
}

const inSteps = (count: number, steps: number): Places =>
  inEachSegment(
    count,
    indices(steps + 1).map((i) => i / steps),
  );

const evenSamples = ({ count, steps = LEAST_PER_SEGMENT }: Cells): Places =>
  inSteps(count, Math.max(steps, Math.ceil(LEAST_SAMPLES / count)));

/** A cheaper way to sample something that is never negative. Below `share` of the best sample, it gives only bounds. */
interface Screen {
  readonly share: number;
  sample(places: Places): Grid;
}

type Heights = (places: Places) => Grid;

/** Room for the probes of some peaks or gaps, which are in the order of their cases, and where each has its first. */
function roomFor<T extends Peak | Gap>(all: readonly T[], lanes: number, probesOf: (one: T) => number) {
  const firsts = new Int32Array(all.length);
  let points = 0;
  for (let i = 0, next = 0; i < all.length; i++) {
    if (i > 0 && all[i - 1].lane !== all[i].lane) next = 0;
    firsts[i] = next;
    next += probesOf(all[i]);
    points = Math.max(points, next);
  }
  const places = { segment: zeros(points, lanes), t: zeros(points, lanes) };
  for (let i = 0; i < all.length; i++) {
    for (let probe = firsts[i] + probesOf(all[i]) - 1; probe >= firsts[i]; probe--)
      places.segment.data[probe * lanes + all[i].lane] = all[i].segment;
  }
  return { places, firsts };
}

function climb(all: readonly Peak[], of: Heights, { data: highest, lanes }: Grid): void {
  const [probes, found] = [new Float64Array(4), new Float64Array(4)];
  for (let round = 0, peaks = all; round < MOST_ROUNDS && peaks.length > 0; round++) {
    const { places, firsts } = roomFor(peaks, lanes, (peak) => peak.probes);
    for (let i = 0; i < peaks.length; i++) peaks[i].probe(places.t.data, firsts[i] * lanes + peaks[i].lane, lanes);
    const heights = of(places);
    for (let i = 0; i < peaks.length; i++) {
      const peak = peaks[i];
      for (let j = 0; j < peak.probes; j++) {
        probes[j] = at(places.t, firsts[i] + j, peak.lane);
        found[j] = at(heights, firsts[i] + j, peak.lane);
      }
      peak.learn(probes, found);
      highest[peak.lane] = Math.max(highest[peak.lane], peak.height);
    }
    peaks = peaks.filter((peak) => peak.isOpen);
  }
}

/** Probes gaps until none is open. Where that raises a case's highest value, it gives the peak around the best probe. */
function closeGaps(all: readonly Gap[], of: Heights, { data: highest, lanes }: Grid): Peak[] {
  const peaks: Peak[] = [];
  for (let round = 0, gaps = all; round < MOST_SPLITS && gaps.length > 0; round++) {
    const { places, firsts } = roomFor(gaps, lanes, () => 1);
    for (let i = 0; i < gaps.length; i++) places.t.data[firsts[i] * lanes + gaps[i].lane] = summitOf(gaps[i]);
    const heights = of(places);
    const halves: Gap[] = [];
    for (let i = 0; i < gaps.length; i++) {
      const { lane, segment, from, to, heightFrom, heightTo } = gaps[i];
      const t = at(places.t, firsts[i], lane);
      const height = at(heights, firsts[i], lane);
      splitAtProbe(gaps[i], t, height, halves);
      if (!(height - highest[lane] > FLAT * Math.abs(height))) continue;
      highest[lane] = height;
      peaks[lane] = new Peak(lane, segment, height).between(from, t, to, heightFrom, height, heightTo);
    }
    gaps = halves
      .filter((gap) => isOpen(gap, highest[gap.lane]))
      .filter(({ lane }, i, open) => i < PEAKS || open[i - PEAKS].lane !== lane);
  }
  return peaks.filter(Boolean);
}

/** Raises the `highest` to the top of each peak that `samples` show or could hide. */
function search(samples: Grid, count: number, t: Float64Array, of: Heights, highest: Grid, screen?: Screen): void {
  const peaks: Peak[] = [];
  for (let lane = 0; lane < highest.lanes; lane++)
    highest.data[lane] = findPeaks(samples, lane, count, t, highest.data[lane], peaks, screen);
  climb(peaks, of, highest);
  climb(closeGaps(findGaps(samples, count, t, peaks, highest), of, highest), of, highest);
}

const fractionsOf = ({ t }: Places, count: number): Float64Array => t.data.subarray(0, t.points / count);
const sampleInTurns = (of: Heights, { segment, t }: Places): Grid =>
  inTurns([segment, t], (some, fractions) => of({ segment: some, t: fractions }));

export function highestAlong(cells: Cells, lanes: number, of: Heights, screen?: Screen): Grid {
  const sampled = cells.stations ?? evenSamples(cells);
  const t = fractionsOf(sampled, cells.count);
  const sample = screen?.sample ?? of;
  const samples = cells.stations ? sample(sampled) : sampleInTurns(sample, sampled);
  const highest = zeros(1, lanes);
  highest.data.fill(Number.NEGATIVE_INFINITY);
  search(samples, cells.count, t, of, highest, screen);
  const layers = cells.layerWidths && layersToSearch(cells.layerWidths, samples, t, highest);
  if (!layers?.count) return highest;
  const inLayers: Heights = (places) => of(layers.inCells(places));
  const finer = inSteps(layers.count, LAYER_STEPS);
  const raised = { ...highest, data: highest.data.slice() };
  search(sampleInTurns(inLayers, finer), layers.count, fractionsOf(finer, layers.count), inLayers, raised);
  for (let lane = 0; lane < lanes; lane++) if (!layers.isIdle(lane)) highest.data[lane] = raised.data[lane];
  return highest;
}
