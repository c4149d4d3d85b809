// Finds the normal forces that neither equilibrium nor strain settles: those of straight pieces, rigid in length, that
// can push against each other and the supports with no load at all.
import { SLOTS } from '../../kernels/language/space.ts';
import { at, type Grid, isZero, perPoint, type Vector } from '../algebra/grid.ts';
import { nullVector } from '../algebra/null-vector.ts';
import { stationsOf, type Visit } from './joints.ts';
import type { Model } from './model.ts';
import { sectionAt } from './sections/index.ts';
import { dotVectors } from './vectors.ts';

const TOLERANCE = 1e-9;

/** The pieces of members without an EA, each named by the stop at which it begins. */
function rigidPieces({ members, batch }: Model): Visit[] {
  return members.flatMap(({ spec, line, stops }, member) => {
    const section = sectionAt(spec, batch, line.variables(perPoint([0.5])));
    const compliance = section.compliance();
    if (compliance ? !isZero(compliance[0][0]) : section.rigidity('EA')) return [];
    const slides = (stop: number): boolean =>
      (stop === 0 && spec.releases.start.includes('N')) ||
      (stop === stops.length - 2 && spec.releases.end.includes('N'));
    return stops.slice(1).flatMap((_, stop) => (slides(stop) ? [] : [{ member, stop }]));
  });
}

/** The columns that take part in some vector that the rows take to zero. */
function dependentColumns(rows: readonly number[][], columns: number): number[] {
  const found = new Set<number>();
  let left = Array.from({ length: columns }, (_, j) => j);
  while (left.length > 0) {
    const { vector } = nullVector(
      rows.map((row) => left.map((j) => row[j])),
      left.length,
      TOLERANCE,
    );
    if (!vector) break;
    const used = left.filter((_, j) => Math.abs(vector[j]) > TOLERANCE);
    for (const j of used) found.add(j);
    left = left.filter((j) => j !== used[0]);
  }
  return [...found];
}

/** By lane, or a single entry that holds for all. */
export function selfStressedPieces(model: Model): Visit[][] {
  const { members, joints, jointAt, action } = model;
  const translations = SLOTS[action].filter((freedom) => freedom < 3).length;
  const anchors = joints.filter(({ holds }) => holds.slice(0, translations).some((hold) => hold?.kind === 'held'));
  const isLoneMember = members.length === 1 && anchors.length < 2;
  const pieces = action === 'out-of-plane' || isLoneMember ? [] : rigidPieces(model);
  if (pieces.length === 0) return [[]];

  const bars = pieces.map(({ member, stop }) => {
    const { line, stops } = members[member];
    const [from, to] = [stop, stop + 1].map((each) => stationsOf(members, { member, stop: each }));
    const span = [line.length, stops[stop].s, stops[stop + 1].s];
    return {
      ends: jointAt[member].slice(stop, stop + 2),
      tangent: from.axes[0],
      from: from.position,
      to: to.position,
      span,
    };
  });
  const free = joints.flatMap(({ holds, axes }, joint) =>
    axes.slice(0, translations).flatMap((axis, slot) => (holds[slot]?.kind === 'held' ? [] : [{ joint, axis }])),
  );
  const entries = free.map(({ joint, axis }) =>
    bars.map(({ ends, tangent }) => (ends.includes(joint) ? dotVectors(axis, tangent) : undefined)),
  );
  const inputs = [...entries.flat(), ...bars.flatMap(({ from, to, span }) => [...from, ...to, ...span])];

  const inLane = (lane: number): Visit[] => {
    const value = (grid: Grid | undefined): number => (grid ? at(grid, 0, lane) : 0);
    const distance = (a: Vector, b: Vector): number => Math.hypot(...a.map((part, i) => value(part) - value(b[i])));
    const straight = [...bars.keys()].filter((j) => {
      const [length, from, to] = bars[j].span.map(value);
      return length * (to - from) - distance(bars[j].from, bars[j].to) < 1e-12 * length;
    });
    const rows = free.map(({ joint }, i) =>
      straight.map((j) => value(entries[i][j]) * (bars[j].ends[0] === joint ? 1 : -1)),
    );
    return dependentColumns(rows, straight.length).map((j) => pieces[straight[j]]);
  };
  const lanes = inputs.reduce((most, grid) => Math.max(most, grid?.lanes ?? 1), 1);
  return Array.from({ length: lanes }, (_, lane) => inLane(lane));
}
