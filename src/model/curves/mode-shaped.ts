// Centrelines moved by a multiple of a buckling mode, which is known by samples on pieces of each member.

import { gaussRule } from '../../../kernels/math/gauss.ts';
import { FRACTIONS, NODES, toChebyshev } from '../../../kernels/model/arc-length.ts';
import { MODE, modeShaped as moved } from '../../../kernels/model/centreline.ts';
import { add, at, type Grid, type Lazy, mul, perPoint, pick, sub, sumOver } from '../../base/grid.ts';
import { between, indices } from '../../base/sampling.ts';
import type { Centreline } from '../centreline.ts';
import { TracedStations } from './geometry.ts';
import { Lists } from './scan.ts';
import { BEYOND, entriesOf, traced, tracedPieces } from './traced.ts';

/**
 * The parameter of a batch that holds the mode. Each sample is `SAMPLE` numbers: its member's index, its `s`, its
 * displacement and its rotation. A piece has one at each of `SAMPLE_FRACTIONS`. Unused samples have the member −1.
 */
export const MODE_SAMPLES = '#mode';
export const SAMPLE = 8;
export const SAMPLE_FRACTIONS = FRACTIONS;

const COMPONENTS = 6;
const GAUSS_POINTS = 8;

const TO_CHEBYSHEV = indices(NODES).map((k) => indices(NODES).map((j) => toChebyshev(k, j)));

/** By member: the records of its pieces, as `MODE` lays them out, and the `s` of their ends. */
function piecesOf(samples: Grid, members: number): { records: Grid; bounds: Grid }[] {
  const { lanes } = samples;
  const all = indices(members).map(() => ({ records: new Lists(lanes), bounds: new Lists(lanes) }));
  for (let lane = 0; lane < lanes; lane++) {
    const ends = new Float64Array(members);
    for (const { bounds } of all) bounds.push(lane, 0);
    for (let first = 0; first < samples.points && at(samples, first, lane) >= 0; first += NODES * SAMPLE) {
      const member = at(samples, first, lane);
      const { records, bounds } = all[member];
      const from = ends[member];
      ends[member] = at(samples, first + (NODES - 1) * SAMPLE + 1, lane);
      bounds.push(lane, ends[member]);
      records.push(lane, from);
      records.push(lane, (ends[member] - from) / 2);
      for (let c = 0; c < COMPONENTS; c++) {
        for (const shares of TO_CHEBYSHEV) {
          let coefficient = 0;
          for (let j = 0; j < NODES; j++) coefficient += shares[j] * at(samples, first + j * SAMPLE + 2 + c, lane);
          records.push(lane, coefficient);
        }
      }
    }
  }
  return all.map(({ records, bounds }) => ({ records: records.padded(BEYOND), bounds: bounds.padded(1) }));
}

function lengthOf(bounds: Grid, stationsAt: Centreline['at']): Grid {
  const { points, weights } = gaussRule(GAUSS_POINTS);
  const all = indices((bounds.points - 1) * GAUSS_POINTS);
  const [from, to] = [0, 1].map((end) =>
    pick(
      bounds,
      all.map((i) => Math.floor(i / GAUSS_POINTS) + end),
    ),
  );
  const each = (values: readonly number[]): Grid => perPoint(all.map((i) => values[i % GAUSS_POINTS] / 2));
  const { speed } = stationsAt(between(from, to, add(each(points), 0.5)));
  return sumOver(mul(speed, mul(sub(to, from), each(weights))));
}

/** Shear gives a mode a kink under each force, so the lines have corners at their stops. */
export function modeShaped(lines: readonly Centreline[], samples: Grid, amplitude: Grid): Centreline[] {
  return piecesOf(samples, lines.length).map(({ records, bounds }, m) => {
    const { tracing: perfect } = lines[m];
    const mode = tracedPieces(MODE.size, bounds.points - 1, entriesOf(records));
    const centreline = traced('mode-shaped', moved, perfect.centreline, mode, amplitude);
    const tracing = { ...perfect, centreline, isUpright: false, isLevel: false, survey: undefined };
    const stationsAt = (s: Lazy) => new TracedStations(tracing, s);
    return { ...lines[m], tracing, at: stationsAt, length: lengthOf(bounds, stationsAt), hasCorners: true };
  });
}
