// A curve of lines and arcs. Each case has a list of its own, and the cases of a batch agree only in how many there are.
import { BEND, polyline } from '../../../kernels/model/curves.ts';
import { at, type Grid, perLane, type Vector, ZERO, zeros } from '../../base/grid.ts';
import { indices, subdivide } from '../../base/sampling.ts';
import { scaled } from '../../base/triples.ts';
import type { CurveSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { PolygonFault, type Rounded, rounded } from './fillets.ts';
import { type Path, uniform } from './path.ts';
import { rowsOf } from './scan.ts';
import { entriesOf, traced, tracedPieces } from './traced.ts';

type Spec = Extract<CurveSpec, { kind: 'polyline' }>;

/** Of a piece, which turns by a right angle at most. */
const SURVEY_STEPS = 4;

/** As `BEND` lays them out. `bounds` are the `s` of the pieces' ends. */
function recordsOf(byLane: readonly Rounded[], bounds: Grid): Grid {
  const [count, lanes] = [bounds.points - 1, byLane.length];
  const records = zeros(count * BEND.size, lanes);
  const { data } = records;
  for (let lane = 0; lane < lanes; lane++) {
    for (let i = 0; i < count; i++) {
      const { from, curvature, start, forward, inward } = byLane[lane].pieces[i];
      const first = i * BEND.size * lanes + lane;
      data[first + BEND.s * lanes] = at(bounds, i, lane);
      data[first + BEND.from * lanes] = from;
      data[first + BEND.curvature * lanes] = curvature;
      for (let axis = 0; axis < 3; axis++) {
        data[first + (BEND.start + axis) * lanes] = start[axis];
        data[first + (BEND.forward + axis) * lanes] = forward[axis];
        data[first + (BEND.inward + axis) * lanes] = inward[axis];
      }
    }
  }
  return records;
}

/** By point. One radius serves all corners; a list starts at the second point. */
function radiiOf({ fillet, through }: Spec, batch: Batch): Grid[] {
  const radii = fillet.map((radius) => batch.notNegative(radius, "the fillet's radius"));
  return through.map((_, i) => radii[radii.length === 1 ? 0 : i - 1] ?? ZERO);
}

function roundEach(spec: Spec, points: readonly Vector[], isRing: boolean, batch: Batch): Rounded[] {
  const { through, bulges = [], normal = [0, 0, 1], place } = spec;
  const radii = radiiOf(spec, batch);
  const scale = spec.scale && batch.positive(spec.scale, 'the scale');
  const joints = through.map((point) => (typeof point === 'string' ? point : undefined));
  const lanes = [...points.flat(), ...radii].reduce((most, grid) => Math.max(most, grid.lanes), scale?.lanes ?? 1);
  const results = indices(lanes).map((lane) => {
    const value = (grid: Grid): number => at(grid, 0, lane);
    const own = points.map(([x, y, z]) => scaled([value(x), value(y), value(z)], scale ? value(scale) : 1));
    try {
      return rounded({ points: own, radii: radii.map(value), bulges, normal, isRing, joints });
    } catch (fault) {
      if (fault instanceof PolygonFault) return fault;
      throw fault;
    }
  });
  const counts = perLane(Float64Array.from(results, (each) => (each instanceof PolygonFault ? 0 : each.pieces.length)));
  batch.require(
    counts,
    (count) => count > 0,
    place,
    (_, __, lane) => (results[lanes > 1 ? lane : 0] as PolygonFault).explanation,
  );
  batch.shape(counts);
  return results as Rounded[];
}

export function polylinePath(spec: Spec, points: readonly Vector[], isRing: boolean, batch: Batch): Path {
  const byLane = roundEach(spec, points, isRing, batch);
  const [lanes, count] = [byLane.length, byLane[0].pieces.length];
  const [bounds, length] = [zeros(count + 1, lanes), zeros(1, lanes)];
  for (const [lane, { pieces }] of byLane.entries()) {
    for (const [i, piece] of pieces.entries()) {
      length.data[lane] += piece.length;
      bounds.data[(i + 1) * lanes + lane] = length.data[lane];
    }
    for (let i = 1; i <= count; i++) bounds.data[i * lanes + lane] /= length.data[lane];
  }
  const corners = rowsOf(bounds).slice(1, -1);
  const pieces = tracedPieces(BEND.size, count, entriesOf(recordsOf(byLane, bounds)));
  return {
    ...uniform(traced('polyline', polyline, pieces, length), batch),
    length,
    knots: corners,
    corners,
    flat: byLane.every(({ pieces }) => pieces.every(({ forward, inward }) => forward[2] === 0 && inward[2] === 0)),
    survey: () => subdivide(bounds, new Array<number>(count).fill(SURVEY_STEPS)),
    vertexAt: (i) => perLane(Float64Array.from(byLane, ({ distances }, lane) => distances[i] / length.data[lane])),
  };
}
