// A member for a batch of cases: its curve, and where its nodes are.
import { at, combine, type Grid, ONE, pick, stack, type Vector, ZERO, zeros } from '../base/grid.ts';
import { indices, subdivide } from '../base/sampling.ts';
import type { LineLoadSpec, MemberSpec } from '../study/spec.ts';
import type { Batch } from './batch.ts';
import type { Centreline, Stations } from './centreline.ts';
import { buildCentreline } from './curves/index.ts';
import { SAME_PLACE } from './curves/points.ts';
import { ALIGNED, type Axes, vectorOf } from './vectors.ts';

export const MOST_DIVISIONS = 100_000;

/** An end, a named point, or a place where two pieces of a polyline meet. */
export interface Stop {
  /** Of all the points that are there. An end's own comes first. */
  readonly names: readonly string[];
  readonly s: Grid;
}

export interface Member {
  readonly spec: MemberSpec;
  readonly line: Centreline;
  /** In order along the member. */
  readonly stops: readonly Stop[];
  readonly loads: readonly LineLoadSpec[];
  /** Of a bar: the share of its stiffness that acts. Without it, all. */
  readonly taut?: Grid;
  /** By freedom of its foundation: the `s` at which it leaves it and comes back, in pairs, and the share that acts between. */
  readonly lifted?: readonly ({ readonly ends: Grid; readonly share: Grid } | undefined)[];
}

/** A member cut into elements. Its coordinate is `s` or the curve's parameter, whichever the nodes are even in. */
export interface Mesh {
  /** The coordinate of each element's ends. */
  readonly bounds: Grid;
  /** How many elements lie between each stop and the next. */
  readonly counts: readonly number[];
  /** That of the centreline. */
  readonly hair: Grid;
  toS(coordinate: Grid): Grid;
  fromS(s: Grid): Grid;
}

/** For each place, how many other places come before it. Those that coincide count as one. */
function ranksOf(places: Grid): Grid {
  const { points, lanes } = places;
  const ranks = zeros(points, lanes);
  // Neighbouring cases mostly have their places in the same order.
  const order = indices(points);
  for (let lane = 0; lane < lanes; lane++) {
    if (order.some((i, k) => k > 0 && at(places, i, lane) < at(places, order[k - 1], lane)))
      order.sort((a, b) => at(places, a, lane) - at(places, b, lane));
    let [rank, last] = [-1, -1];
    for (const i of order) {
      if (at(places, i, lane) - last > SAME_PLACE) rank++;
      last = at(places, i, lane);
      ranks.data[i * lanes + lane] = rank;
    }
  }
  return ranks;
}

function stopsOf(spec: MemberSpec, line: Centreline, batch: Batch): Stop[] {
  // Where several coincide, the first in this list gives the place.
  const marks: (readonly [name: string | undefined, s: Grid])[] = [
    [spec.start, ZERO],
    [spec.end, ONE],
    ...line.corners.map((s) => [undefined, s] as const),
    ...line.points,
  ];
  const ranks = marks.length === 2 ? [0, 1] : batch.shape(ranksOf(stack(marks.map(([, s]) => s))));
  const stops = new Array<{ names: string[]; s: Grid }>(ranks[1] + 1);
  for (const [i, [name, s]] of marks.entries()) {
    stops[ranks[i]] ??= { names: [], s };
    if (name !== undefined) stops[ranks[i]].names.push(name);
  }
  return stops;
}

const atStops = new WeakMap<Centreline, Stations[]>();

/** One of the places at which `all` are. */
function stationOf(all: Stations, point: number, alone: () => Stations): Stations {
  const own = (vector: Vector): Vector => vectorOf((i) => pick(vector[i], [point]));
  let [position, axes]: [Vector?, Axes?] = [];
  return {
    get position() {
      position ??= own(all.position);
      return position;
    },
    get tangent() {
      return own(all.tangent);
    },
    get axes() {
      axes ??= [own(all.axes[0]), own(all.axes[1]), own(all.axes[2])];
      return axes;
    },
    get speed() {
      return pick(all.speed, [point]);
    },
    // It may be infinite at another place, which fails only the cases that read it there.
    get curvature() {
      return alone().curvature;
    },
  };
}

/** A member's stops are worked out together: those that all cases share, and the others. */
export function stationsAtStop({ line, stops }: Pick<Member, 'line' | 'stops'>, stop: number): Stations {
  const known = atStops.get(line) ?? [];
  if (!known[stop]) {
    const alike = indices(stops.length).filter((i) => stops[i].s.lanes === stops[stop].s.lanes);
    const all = line.at(stack(alike.map((i) => stops[i].s)));
    for (const [point, i] of alike.entries()) known[i] = stationOf(all, point, () => line.at(stops[i].s));
    atStops.set(line, known);
  }
  return known[stop];
}

/** The members' curves, each of which may go through the points of those before it. */
export function layOut(specs: readonly MemberSpec[], batch: Batch): Omit<Member, 'loads'>[] {
  const positions = new Map<string, () => Vector>();
  return specs.map((spec) => {
    const line = buildCentreline(spec, batch, (name) => (positions.get(name) as () => Vector)());
    const stops = stopsOf(spec, line, batch);
    for (const [i, { names }] of stops.entries()) {
      for (const name of names)
        if (!positions.has(name)) positions.set(name, () => stationsAtStop({ line, stops }, i).position);
    }
    return { spec, line, stops };
  });
}

/** Shares divisions in proportion to the gaps between `bounds`, at least one each. Ties go to the earlier gap. */
function share(bounds: Float64Array, divisions: number, counts: Float64Array): void {
  const due = (i: number): number => Math.round((bounds[i + 1] - bounds[i]) * divisions * 1e9) / 1e9;
  let left = divisions;
  for (let i = 0; i < counts.length; i++) {
    counts[i] = Math.max(1, Math.floor(due(i)));
    left -= counts[i];
  }
  while (left !== 0) {
    const change = Math.sign(left);
    let best = -1;
    for (let i = 0; i < counts.length; i++) {
      if (counts[i] + change >= 1 && (best < 0 || change * (due(i) - counts[i] - due(best) + counts[best]) > 1e-10))
        best = i;
    }
    if (best < 0) return;
    counts[best] += change;
    left -= change;
  }
}

export function meshOf({ line, stops }: Member, batch: Batch, divisions: number, spacing: MemberSpec['spacing']): Mesh {
  const same = (grid: Grid): Grid => grid;
  const [toS, fromS] = spacing === 'length' ? [same, same] : [line.fractionAt, line.parameterAt];
  const marks = stops.map(({ s }, i) => (i === 0 || i === stops.length - 1 ? s : fromS(s)));
  const shares = combine(marks, marks.length - 1, (bounds, counts) => share(bounds, divisions, counts));
  const counts = batch.shape(stack(shares));
  return { bounds: subdivide(stack(marks), counts), counts, hair: line.hair, toS, fromS };
}

/** The member's stations at `s`. Cases fail where it leaves a plane parallel to xy. */
export function flatStations({ spec, line }: Member, batch: Batch, s: Grid): Stations {
  const stations = line.at(s);
  if (line.tracing.isLevel) return stations;
  const { position, tangent } = stations;
  const rise =
    position[2].points > 1
      ? combine([position[2], pick(position[2], [0]), line.length], 1, ([z, first, length], out) => {
          out[0] = (z - first) / length;
        })
      : [];
  for (const slope of [tangent[2], ...rise]) {
    batch.require(
      slope,
      (value) => Math.abs(value) <= ALIGNED,
      spec.curve.place,
      (_, point, lane) => [
        `member ${spec.name} leaves the xy plane at s = ${at(s, point, lane).toPrecision(3)}, and the model is flat`,
        'Keep z constant along it, or use an element in space without "plane: xy"',
      ],
    );
  }
  return stations;
}
