// Cuts a member of shot elements into pieces, each of which is one shot.
import type { ShotFormulation } from '../../../kernels/elements/element.ts';
import { at, type Grid, perPoint, pick, scalar } from '../../base/grid.ts';
import { between, indices, intervalOf } from '../../base/sampling.ts';
import type { Batch } from '../../model/batch.ts';
import { liftOffsOf } from '../../model/bedding.ts';
import { breaksOf } from '../../model/breaks.ts';
import { merged } from '../../model/curves/scan.ts';
import { extentOf, formulasOfLoad, reversalsOf } from '../../model/line-loads.ts';
import type { Member, Mesh } from '../../model/member.ts';

/** A break this close to a node or to another break is the same place. */
const SAME_PLACE = 1e-12;

const MOST_STEPS = 2_000_000;

/** The steps of each piece of a member that warps. */
export const WARPING_STEPS = 2;

export interface Piece {
  readonly steps: number;
  /** Shot against the member's direction. */
  readonly reversed: boolean;
  /** The first piece of the same element. */
  readonly first: number;
}

export interface Pieces {
  /** The `s` of the pieces' ends. */
  readonly bounds: Grid;
  readonly list: readonly Piece[];
  /** The pieces between each stop and the next. */
  readonly counts: readonly number[];
  /** Whether the tangent, the section or a load may jump at a bound. */
  readonly broken: boolean;
  readonly hair: Grid;
}

/** Where a scheme would lose its order by stepping across. `thorough` adds the milder kinks that only a reference minds. */
function breaksAlong(member: Member, batch: Batch, thorough: boolean): Grid[] {
  const { spec, line, loads } = member;
  const breaks = [
    ...breaksOf(spec, batch, line, loads.flatMap(formulasOfLoad)),
    ...liftOffsOf(member),
    ...loads.flatMap((load) => (load.between ? extentOf(load, batch) : [])),
    ...reversalsOf(member),
  ];
  return thorough ? [...breaks, ...line.knots] : breaks;
}

/** The nodes with the breaks among them, and the number of intervals that this makes in each element. */
function withBreaks(nodes: Grid, breaks: readonly Grid[], batch: Batch): { cuts: Grid; counts: number[] } {
  const counts = new Array<number>(nodes.points - 1).fill(1);
  if (breaks.length === 0) return { cuts: nodes, counts };
  const sorted = merged(breaks);
  const element = intervalOf(nodes, sorted);
  const homes: Grid = { ...element, data: element.data.slice() };
  for (let point = 0, i = 0; point < homes.points; point++) {
    for (let lane = 0; lane < homes.lanes; lane++, i++) {
      const before = Math.max(at(nodes, element.data[i], lane), point > 0 ? at(sorted, point - 1, lane) : 0);
      const s = at(sorted, point, lane);
      if (s - before < SAME_PLACE || at(nodes, element.data[i] + 1, lane) - s < SAME_PLACE) homes.data[i] = -1;
    }
  }
  const kept = batch.shape(homes).flatMap((home, point) => (home < 0 ? [] : [{ home, point }]));
  for (const { home } of kept) counts[home]++;
  return { cuts: merged([nodes, ...kept.map(({ point }) => pick(sorted, [point]))]), counts };
}

/**
 * `split` cuts every element further. A mirrored scheme gives each part the element's steps, so that accuracy keeps up with
 * the forces that asked for the split. The paper's scheme shares the steps out, which leaves its result as it was.
 * A member that `warps` has a twist of fixed degree in each piece, so more steps make more pieces.
 */
export function piecesOf(
  member: Member,
  batch: Batch,
  { mirrored, steps }: Pick<ShotFormulation, 'mirrored' | 'steps'>,
  mesh: Mesh,
  split: number,
  thorough: boolean,
  warps = false,
): Pieces {
  const breaks = breaksAlong(member, batch, thorough);
  const { cuts, counts: intervals } = withBreaks(mesh.toS(mesh.bounds), breaks, batch);
  const halved = warps || (mirrored && steps % 2 === 0);
  const count = (halved ? 2 * split : split) * (warps ? Math.ceil(steps / (2 * WARPING_STEPS)) : 1);
  const total = warps ? count * WARPING_STEPS : mirrored ? split * steps : Math.max(steps, count);
  const allSteps = total * (cuts.points - 1);
  batch.require(
    scalar(allSteps),
    (value) => value <= MOST_STEPS,
    member.spec.element.place,
    () => [
      `member ${member.spec.name} would take ${allSteps} steps, and the limit is ${MOST_STEPS}`,
      'Use fewer divisions or steps',
    ],
  );
  const marks = indices(count + 1).map((j) => Math.floor((j * total) / count));

  const list: Piece[] = [];
  for (const intervalCount of intervals) {
    const first = list.length;
    for (let i = 0; i < intervalCount * count; i++) {
      list.push({ steps: marks[(i % count) + 1] - marks[i % count], reversed: halved && i % 2 === 1, first });
    }
  }
  const interval = [...list.map((_, i) => Math.floor(i / count)), cuts.points - 2];
  const t = perPoint([...list.map((_, i) => marks[i % count] / total), 1]);
  let element = 0;
  const counts = mesh.counts.map((elements) => {
    element += elements;
    return count * intervals.slice(element - elements, element).reduce((a, b) => a + b);
  });
  const bounds = between(
    pick(cuts, interval),
    pick(
      cuts,
      interval.map((i) => i + 1),
    ),
    t,
  );
  return { bounds, list, counts, hair: mesh.hair, broken: breaks.length > 0 || member.line.hasCorners === true };
}
