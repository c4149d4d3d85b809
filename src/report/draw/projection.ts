// How points in space are put on paper.
export type Point = readonly [number, number, number];

export interface Projection {
  /** The global axes to the right and up, unless the view is oblique. */
  readonly plane?: readonly [number, number];
  /** To the right and up. */
  project(point: Point): [number, number];
}

export const AXIS_NAMES = ['x', 'y', 'z'] as const;
export const UNIT_VECTORS: readonly Point[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const PLANES = [
  [0, 1],
  [0, 2],
  [1, 2],
] as const;
/** About z, in radians. The second is for a structure that the first would show end on. */
const TURNS = [0.5, 2.1];
const TILT = 0.5;

export const along = (from: Point, step: Point, times = 1): Point => [
  from[0] + times * step[0],
  from[1] + times * step[1],
  from[2] + times * step[2],
];
export const scaled = (vector: Point, times: number): Point => along([0, 0, 0], vector, times);
export const lengthOf = (vector: readonly number[]): number => Math.hypot(...vector);

/** Of the finite values; `[Infinity, -Infinity]` if there are none. */
export function extentOf(values: Iterable<number>): [number, number] {
  let [lowest, highest] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  return [lowest, highest];
}

export function spansOf(points: readonly (readonly number[])[]): number[] {
  return (points[0] ?? []).map((_, k) => {
    const [lowest, highest] = extentOf(points.map((point) => point[k]));
    return Math.max(0, highest - lowest);
  });
}

/** Straight onto a plane of the axes if the points lie parallel to one; otherwise from above and aside, z up. */
export function projectionFor(points: readonly Point[]): Projection {
  const spans = spansOf(points);
  const plane = PLANES.find(([a, b]) => spans[3 - a - b] <= 1e-4 * lengthOf(spans));
  if (plane) return { plane, project: (point) => [point[plane[0]], point[plane[1]]] };
  const views = TURNS.map(oblique);
  const [usual, other] = views.map(({ project }) => spansOf(points.map(project))[0]);
  return views[other > 1.25 * usual ? 1 : 0];
}

function oblique(turn: number): Projection {
  return {
    project: ([x, y, z]) => [
      x * Math.cos(turn) + y * Math.sin(turn),
      (y * Math.cos(turn) - x * Math.sin(turn)) * Math.sin(TILT) + z * Math.cos(TILT),
    ],
  };
}
