// The lines and arcs of one case's polyline, with its corners rounded.
import { shown } from '../../base/fault.ts';
import { along, cross, dot, lengthOf, scaled, type Triple, unit } from '../../base/triples.ts';

/** A line, or a circle of that curvature, by one of its points. */
interface Track {
  readonly start: Triple;
  readonly forward: Triple;
  /** Toward the centre. */
  readonly inward: Triple;
  readonly curvature: number;
}

/** The part of a track that begins at a distance `from` its start. */
export interface Piece extends Track {
  readonly from: number;
  readonly length: number;
}

export interface Polygon {
  readonly points: readonly Triple[];
  /** By point. */
  readonly radii: readonly number[];
  /** By side: the tangent of a quarter of the angle that it turns about `normal`. */
  readonly bulges: readonly number[];
  readonly normal: Triple;
  /** Whether its ends are joined, which makes them a corner too. */
  readonly isRing: boolean;
  /** By point: the name of the joint that it is, if any. */
  readonly joints: readonly (string | undefined)[];
}

export interface Rounded {
  readonly pieces: readonly Piece[];
  /** By point: how far along the curve it is, or the middle of its fillet. */
  readonly distances: readonly number[];
}

/** Of one case's polyline. */
export class PolygonFault {
  readonly explanation: readonly [cause: string, cure: string];
  constructor(cause: string, cure: string) {
    this.explanation = [cause, cure];
  }
}

/** As a share of the whole length: anything shorter is no piece, since its two ends would count as one place. */
const SHORTEST = 4e-9;
/** In radians: a turn that is none, and a kink that is only the rounding of a drawing. */
const TURN = { none: 1e-9, drawn: 1e-3 };
/** An element can follow a quarter of a circle. */
const MOST_TURN = Math.PI / 2 + 1e-6;
const NOWHERE: Triple = [0, 0, 0];

function tangentOn({ forward, inward, curvature }: Track, distance: number): Triple {
  if (curvature === 0) return forward;
  return along(scaled(forward, Math.cos(curvature * distance)), inward, Math.sin(curvature * distance));
}

function sideOf(start: Triple, chord: Triple, bulge: number, normal: Triple): Piece {
  const [forward, half] = [unit(chord), 2 * Math.atan(Math.abs(bulge))];
  if (half <= TURN.none) return { start, forward, inward: NOWHERE, curvature: 0, from: 0, length: lengthOf(chord) };
  const [cosine, sine, aside] = [Math.cos(half), Math.sin(half), scaled(cross(normal, forward), Math.sign(bulge))];
  const curvature = (2 * sine) / lengthOf(chord);
  return {
    start,
    forward: along(scaled(forward, cosine), aside, -sine),
    inward: along(scaled(aside, cosine), forward, sine),
    curvature,
    from: 0,
    length: (2 * half) / curvature,
  };
}

/** The arc that rounds a corner, and how much it takes of each side. `points` are those of the polygon that lie there. */
function filletOf(before: Piece, after: Piece, points: readonly number[], { radii, joints }: Polygon) {
  const forward = tangentOn(before, before.length);
  const binormal = cross(forward, after.forward);
  const angle = Math.atan2(lengthOf(binormal), dot(forward, after.forward));
  const name = `point ${points[0] + 1}`;
  const isStraight = before.curvature === 0 && after.curvature === 0;
  if (isStraight && angle > Math.PI - 1e-6)
    throw new PolygonFault(`the polyline doubles back at its ${name}`, 'List the points in their order along it');
  const radius = points.reduce((most, point) => Math.max(most, radii[point]), 0);
  if (radius === 0 || angle <= (isStraight ? TURN.none : TURN.drawn)) return undefined;
  const sharp = 'Give "fillet" as a list, with 0 for this corner';
  if (!isStraight)
    throw new PolygonFault(`the corner at ${name} is beside an arc, and a fillet needs two straight sides`, sharp);
  const joint = points.map((point) => joints[point]).find(Boolean);
  if (joint) throw new PolygonFault(`a fillet would take the polyline away from point ${joint}`, sharp);
  const setback = radius * Math.tan(angle / 2);
  const [start, inward] = [along(after.start, forward, -setback), unit(cross(binormal, forward))];
  return { setback, arc: { start, forward, inward, curvature: 1 / radius, from: 0, length: radius * angle } };
}

/** A point that repeats the one before it, as drawings often have, makes no side. */
export function rounded(polygon: Polygon): Rounded {
  const { points, bulges, normal, isRing } = polygon;
  const chords = points.slice(1).map((point, i) => along(point, points[i], -1));
  const shortest = SHORTEST * chords.reduce((total, chord) => total + lengthOf(chord), 0);
  const sides: Piece[] = [];
  /** The points at the start of each side, and last those at the end of all. */
  const corners = [[0]];
  for (const [i, chord] of chords.entries()) {
    if (lengthOf(chord) > shortest) corners[sides.push(sideOf(points[i], chord, bulges[i] ?? 0, normal))] = [];
    corners[sides.length].push(i + 1);
  }
  const last = sides.length;
  if (last === 0) throw new PolygonFault('the polyline has no length', 'Give it two different points');
  const closes = isRing && lengthOf(along(points[0], points[chords.length], -1)) <= shortest;
  const closing = closes ? filletOf(sides[last - 1], sides[0], [...corners[0], ...corners[last]], polygon) : undefined;
  const fillets = corners.map((own, i) => (i % last === 0 ? closing : filletOf(sides[i - 1], sides[i], own, polygon)));

  const pieces: Piece[] = [];
  const distances: number[] = [];
  let total = 0;
  const append = (track: Track, from: number, length: number): void => {
    const count = length > shortest ? Math.max(1, Math.ceil((length * track.curvature) / MOST_TURN)) : 0;
    const { start, forward, inward, curvature } = track;
    for (let k = 0; k < count; k++) {
      pieces.push({ start, forward, inward, curvature, from: from + (k * length) / count, length: length / count });
      total += length / count;
    }
  };
  for (const [i, fillet] of fillets.entries()) {
    // A ring starts and ends in the middle of a fillet.
    const half = (fillet?.arc.length ?? 0) / 2;
    for (const point of corners[i]) distances[point] = i === 0 ? 0 : total + half;
    if (fillet) append(fillet.arc, i === 0 ? half : 0, i % last === 0 ? half : 2 * half);
    if (i === last) break;
    const setback = fillet?.setback ?? 0;
    const taken = setback + (fillets[i + 1]?.setback ?? 0);
    if (taken > sides[i].length + shortest) {
      const side = `the side from point ${corners[i + 1][0]} to ${corners[i + 1][0] + 1}`;
      throw new PolygonFault(
        `the fillets need ${shown(taken)} of ${side}, which is ${shown(sides[i].length)} long`,
        'Give a smaller radius',
      );
    }
    append(sides[i], setback, sides[i].length - taken);
  }
  return { pieces, distances };
}
