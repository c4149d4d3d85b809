import { CUBIC, spline } from '../../../kernels/model/curves.ts';
import { shown } from '../../base/fault.ts';
import { at, type Grid, isZero, pick, stack, type Vector, ZERO, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { SplineSlopes } from '../../base/spline-slopes.ts';
import type { CurveSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { norm, subtractVectors, vectorOf } from '../vectors.ts';
import { linePath } from './line.ts';
import { measure, measuredPath } from './measure.ts';
import type { Path } from './path.ts';
import { Lists } from './scan.ts';
import { strayingOf } from './straying.ts';
import { entriesOf, traced, tracedPieces } from './traced.ts';

/** Points coincide when they are closer than this share of the length of all chords. */
const COINCIDENT = 1e-9;

/** The share of the chords' total length that comes before each point, and that total. */
function chordFractions(chords: Grid): { knots: Grid; total: Float64Array } {
  const { data, points, lanes } = chords;
  const knots = zeros(points + 1, lanes);
  for (let i = 0; i < data.length; i++) knots.data[i + lanes] = knots.data[i] + data[i];
  const total = knots.data.slice(points * lanes);
  for (let i = 0; i < knots.data.length; i++) knots.data[i] /= total[i % lanes];
  return { knots, total };
}

/** The cubic of each interval, as `CUBIC` lays it out. */
function cubicsOf(points: Vector, knots: Grid, closed: (lane: number) => boolean): Grid {
  const { lanes } = knots;
  const count = knots.points - 1;
  const solver = new SplineSlopes(knots.points);
  const { widths, chords } = solver;
  const cubics = zeros(count * CUBIC.size, lanes);
  for (let lane = 0; lane < lanes; lane++) {
    for (let i = 0; i < count; i++) {
      widths[i] = at(knots, i + 1, lane) - at(knots, i, lane);
      cubics.data[(i * CUBIC.size + CUBIC.knot) * lanes + lane] = at(knots, i, lane);
    }
    for (const [axis, values] of points.entries()) {
      for (let i = 0; i < count; i++) chords[i] = (at(values, i + 1, lane) - at(values, i, lane)) / widths[i];
      const slopes = closed(lane) ? solver.closed() : solver.open();
      for (let i = 0; i < count; i++) {
        const first = (i * CUBIC.size + CUBIC.terms + axis) * lanes + lane;
        const excess = slopes[i] + slopes[i + 1] - 2 * chords[i];
        cubics.data[first] = at(values, i, lane);
        cubics.data[first + 3 * lanes] = slopes[i];
        cubics.data[first + 6 * lanes] = (chords[i] - slopes[i] - excess) / widths[i];
        cubics.data[first + 9 * lanes] = excess / (widths[i] * widths[i]);
      }
    }
  }
  return cubics;
}

function intervalOf(knots: Grid, lane: number, parameter: number): number {
  let low = 0;
  let high = knots.points - 2;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (at(knots, middle, lane) <= parameter) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Of a spline with more knots than `from`, a mesh heeds `every` so many, and those whose `kink` is above this: the jump of
 * the third derivative, as the turn that it makes over one interval. The others move the tangent by less than 1e-6.
 */
const DENSE = { from: 256, every: 32, kink: 1e-5 };

/** The inner knots that a mesh must not step across, padded with 0. */
function notableKnots(cubics: Grid, knots: Grid, total: Float64Array): Grid {
  const notable = new Lists(knots.lanes);
  for (let lane = 0; lane < knots.lanes; lane++) {
    const widthAfter = (i: number): number => at(knots, i + 1, lane) - at(knots, i, lane);
    const rateAfter = (i: number, axis: number): number =>
      6 * at(cubics, i * CUBIC.size + CUBIC.terms + 9 + axis, lane);
    for (let i = 1; i < knots.points - 1; i++) {
      const jump = Math.hypot(...[0, 1, 2].map((axis) => rateAfter(i, axis) - rateAfter(i - 1, axis)));
      const kink = (jump * Math.max(widthAfter(i - 1), widthAfter(i)) ** 2) / total[lane];
      if (kink > DENSE.kink || i % DENSE.every === 0) notable.push(lane, at(knots, i, lane));
    }
  }
  return notable.padded(0);
}

export function splinePath(
  spec: Extract<CurveSpec, { kind: 'spline' }>,
  through: readonly Vector[],
  batch: Batch,
): Path {
  const { place } = spec;
  const last = through.length - 1;
  if (last === 1) return linePath(through[0], through[1], batch, place);

  const points = vectorOf((axis) => stack(through.map((point) => point[axis])));
  const steps = subtractVectors(
    vectorOf((axis) => pick(points[axis], indices(last, 1))),
    vectorOf((axis) => pick(points[axis], indices(last))),
  );
  const chords = norm(steps);
  const { knots, total } = chordFractions(chords);
  const shares = { ...chords, data: chords.data.map((chord, i) => chord / total[i % chords.lanes]) };
  batch.require(
    shares,
    (share) => share > COINCIDENT,
    place,
    (_, point) => [`points ${point + 1} and ${point + 2} of the spline coincide`, 'Remove one of them'],
  );

  const opening = norm(subtractVectors(through[last], through[0]));
  const closed = (lane: number): boolean => last > 2 && at(opening, 0, lane) <= COINCIDENT * total[lane];
  const cubics = cubicsOf(points, knots, closed);
  const curve = traced('spline', spline, tracedPieces(CUBIC.size, last, entriesOf(cubics)));
  const seams = pick(knots, indices(last - 1, 1));
  const arcLength = measure(
    {
      curve,
      // Through a named point, it also depends on another member.
      spec: spec.through.some((point) => typeof point === 'string') ? undefined : spec,
      seams,
      margin: ZERO,
      place,
      explain(_, u, lane) {
        const point = intervalOf(knots, lane, u) + 1;
        return [
          `the spline doubles back between its points ${point} and ${point + 1}`,
          'List the points in their order along the curve, or split it into two members',
        ];
      },
    },
    batch,
  );
  batch.require(
    strayingOf(cubics, knots, steps, total),
    (distance) => distance === 0,
    place,
    (distance, point) => [
      `the spline strays ${shown(distance)} from the line between its points ${point + 1} and ${point + 2}, which are much further apart than those beside them`,
      'Add points between them, or use a polyline with a fillet for straight runs and bends',
    ],
  );
  const heeded = last > DENSE.from ? notableKnots(cubics, knots, total) : seams;
  // A parabola has no knot.
  const path = measuredPath(curve, arcLength, last > 2 ? heeded : zeros(0, 1), isZero(steps[2]), batch);
  return { ...path, vertexAt: (i) => path.fractionAt(pick(knots, [i])) };
}
