import { placed } from '../../../kernels/model/centreline.ts';
import { risingAlong, sideOf } from '../../../kernels/model/crossing.ts';
import { shown } from '../../base/fault.ts';
import { at, type Grid, ONE, sub, ZERO, zeros, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { positionsOf } from '../../study/curves.ts';
import { type MemberSpec, POSITIONS, type PointSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { changesAlong, firstChangeOf, Geometry } from './geometry.ts';
import type { Path } from './path.ts';
import type { Placement } from './placement.ts';
import { merged } from './scan.ts';
import { traced } from './traced.ts';

type Placed = Placement | undefined;

/** Two values of `s` this close are one place. */
export const SAME_PLACE = 1e-9;
/** A coordinate this close to its target, against the size of the member, touches it. */
const TOUCH = 1e-13;

/** For each case: how many places there are, and a bracket of the last. An end counts only if no inner place does. */
interface Crossings {
  readonly count: Grid;
  readonly from: Grid;
  readonly to: Grid;
  /** The sign of the miss at `from`. */
  readonly before: Grid;
}

/** Between two neighbouring `turns` the miss is monotone, so signs tell all. */
function crossingsOf(turns: Grid, misses: Grid, length: Grid, target: Grid): Crossings {
  const lanes = Math.max(turns.lanes, misses.lanes, length.lanes);
  const [count, from, to, before] = [0, 1, 2, 3].map(() => zeros(1, lanes));
  for (let lane = 0; lane < lanes; lane++) {
    const tolerance = TOUCH * (at(length, 0, lane) + Math.abs(at(target, 0, lane)));
    const ends: number[] = [];
    let previous = -1;
    let previousSide = Number.NaN;
    for (let point = 0; point < turns.points; point++) {
      const u = at(turns, point, lane);
      if (u - previous <= SAME_PLACE) continue;
      const miss = at(misses, point, lane);
      const side = Math.abs(miss) <= tolerance ? 0 : Math.sign(miss);
      const inner = u > SAME_PLACE && u < 1 - SAME_PLACE;
      if (side === 0 && previousSide === 0) count.data[lane] += 2;
      else if (side === 0 && !inner) ends.push(Math.round(u));
      else if (side === 0 || side * previousSide < 0) {
        count.data[lane]++;
        from.data[lane] = side === 0 ? u : previous;
        to.data[lane] = u;
        before.data[lane] = -side;
      }
      previous = u;
      previousSide = side;
    }
    if (count.data[lane] > 0 || ends.length === 0) continue;
    count.data[lane] = ends.length;
    from.data[lane] = to.data[lane] = ends[0];
  }
  return { count, from, to, before };
}

/** One coordinate along a placed curve. Between neighbouring `turns` it is monotone. */
function coordinateOf(axis: number, path: Path, placement: Placed, batch: Batch) {
  const curve = placement ? traced('placed', placed, path.traced, placement.traced) : path.traced;
  const turns = merged([
    ZERO,
    changesAlong(traced(`rising ${axis}`, risingAlong(axis), curve), path.survey(), batch),
    ONE,
  ]);
  return {
    turns,
    atTurns: new Geometry(batch, curve, turns).position[axis],
    side: (target: Grid) => traced(`side ${axis}`, sideOf(axis), curve, target),
  };
}

type Coordinate = ReturnType<typeof coordinateOf>;

function byCoordinate(point: PointSpec, coordinate: Coordinate, path: Path, batch: Batch): Grid {
  const target = batch.value(point.value);
  const { count, from, to, before } = crossingsOf(
    coordinate.turns,
    sub(coordinate.atTurns, target),
    path.length,
    target,
  );
  batch.require(
    count,
    (crossings) => crossings === 1,
    point.value.place,
    (crossings, _, lane) => {
      const where = `${point.by} = ${shown(at(target, 0, lane))}`;
      if (crossings > 1) {
        return [`the curve has ${where} at more than one place`, `Give point ${point.name} by s or another coordinate`];
      }
      return [`the curve never reaches ${where}`, `Give point ${point.name} a coordinate on the member`];
    },
  );
  return path.fractionAt(firstChangeOf(coordinate.side(target), batch, from, to, before));
}

function atVertex(point: PointSpec, count: number, path: Path, batch: Batch): Grid {
  const vertex = batch.count(point.value, `the vertex of point ${point.name}`, 1, count);
  return vertex === 1 ? ZERO : vertex < count && path.vertexAt ? path.vertexAt(vertex - 1) : ONE;
}

function fractionOf(
  point: PointSpec,
  { curve }: MemberSpec,
  path: Path,
  coordinates: readonly (() => Coordinate)[],
  batch: Batch,
): Grid {
  if (point.by === 's') return batch.value(point.value);
  if (point.by === 'vertex') return atVertex(point, positionsOf(curve).length, path, batch);
  if (point.by !== 'variable') return byCoordinate(point, coordinates[POSITIONS.indexOf(point.by)](), path, batch);
  if (!path.variable) throw new Error(`point ${point.name} needs a variable that the study check should have required`);
  const parameter = path.variable.parameterOf(batch.value(point.value));
  // Beyond an end there is no arc length, and the point must not come to lie on that end.
  return zip(parameter, path.fractionAt(parameter), (u, s) => (u < 0 || u > 1 ? u : s));
}

/** The `s` of each of the member's `points`. */
export function namedPoints(member: MemberSpec, path: Path, placement: Placed, batch: Batch): Map<string, Grid> {
  const points = new Map<string, Grid>();
  const coordinates = [0, 1, 2].map((axis) => once(() => coordinateOf(axis, path, placement, batch)));
  for (const point of member.points) {
    const s = fractionOf(point, member, path, coordinates, batch);
    batch.require(
      s,
      (value) => value >= -SAME_PLACE && value <= 1 + SAME_PLACE,
      point.value.place,
      (bad) => [
        `point ${point.name} lies beyond the ${bad < 0.5 ? 'start' : 'end'} of member ${member.name}`,
        'Move it onto the member, where s runs from 0 to 1',
      ],
    );
    points.set(point.name, s);
  }
  return points;
}
