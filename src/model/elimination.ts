// The order in which a model's unknowns are eliminated.
import { bandRanks } from '../base/envelope.ts';
import { div, type Grid, map, maximum, maxOver, mul, pick, stack, sub } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { leastFillRanks } from '../base/sparse.ts';
import type { Model } from './model.ts';

/** Unknowns are filed under a node's rank, in one of these drawers, and then counted off in order. */
export const [BEFORE, NODE, AFTER, DRAWERS] = [0, 1, 2, 3];

/** A member's nodes. The joints are the first nodes of the model. */
export interface NodePath {
  readonly path: readonly number[];
  /** The place in `path` of each stop. */
  readonly stops: readonly number[];
  /** The `s` of each node. Without it the stops are the only nodes. */
  readonly bounds?: Grid;
}

export interface Order {
  /** Whether the spans are condensed, which leaves the matrix no narrow band. */
  readonly condensed: boolean;
  /** By node. */
  readonly ranks: readonly number[];
  /** By member and part: the drawers, counted over all ranks, of its inner unknowns and of its trailing ones. */
  readonly drawers: readonly (readonly (readonly [inner: number, trailing: number])[])[];
}

/** A band of so many nodes, as that of a ring, is eliminated faster than any sparse matrix. */
const NARROW = 2;
/** The stiffness of a part this much shorter than the longest span would swamp that of the others. */
const SLIVER = 1 / 200;

const around = (rank: number) => [DRAWERS * rank + BEFORE, DRAWERS * rank + AFTER] as const;

const edgesOf = (paths: readonly (readonly number[])[]) =>
  paths.flatMap((path) => path.slice(1).map((node, i) => [path[i], node] as const));

/** A part's unknowns wait for one of its nodes, so that flexibilities add up and no stiffness is formed. */
export function bandedOrder(nodeCount: number, paths: readonly NodePath[]): Order {
  const ranks = bandRanks(nodeCount, edgesOf(paths.map(({ path }) => path)));
  const drawers = paths.map(({ path }) => edgesOf([path]).map(([a, b]) => around(Math.max(ranks[a], ranks[b]))));
  return { condensed: false, ranks, drawers };
}

/** By member and span: whether its first part is a sliver. */
function sliversOf({ members, batch }: Model, paths: readonly NodePath[]): number[][] {
  const lengths = paths.map(({ stops, bounds }, m) => {
    const s = bounds ?? stack(members[m].stops.map((stop) => stop.s));
    const starts = stops.slice(0, -1);
    const upTo = (ends: readonly number[]): Grid => mul(sub(pick(s, ends), pick(s, starts)), members[m].line.length);
    return { span: upTo(stops.slice(1)), first: upTo(starts.map((start) => start + 1)) };
  });
  const longest = lengths.map(({ span }) => maxOver(span)).reduce(maximum);
  return lengths.map(({ first }) => batch.shape(map(div(first, longest), (share) => Number(share < SLIVER))));
}

/**
 * All that lies inside the spans, each from its start to its end, and then the joints. Only a span's first part becomes a
 * stiffness. If it is rigid or a sliver it cannot, and its forces stay among the unknowns of the joints.
 */
function condensedOrder(model: Model, nodeCount: number, paths: readonly NodePath[]): Order {
  const jointCount = model.joints.length;
  const innerCount = nodeCount - jointCount;
  const ofJoints = leastFillRanks(jointCount, edgesOf(model.jointAt));
  const ranks = [...ofJoints.map((rank) => innerCount + rank), ...indices(innerCount)];
  const slivers = sliversOf(model, paths);
  const drawers = paths.map(({ path, stops }, m) =>
    stops.slice(1).flatMap((end, span) => {
      const start = stops[span];
      return indices(end - start, start).map((part) => {
        const [from, to] = [ranks[path[part]], ranks[path[part + 1]]];
        if (part > start) return part + 1 < end ? around(to) : ([around(from)[1], around(from)[1]] as const);
        const kept = around(Math.max(from, ranks[path[end]]));
        return slivers[m][span] ? kept : ([part + 1 < end ? around(to)[0] : 0, kept[1]] as const);
      });
    }),
  );
  return { condensed: true, ranks, drawers };
}

/** By the joints alone, so that every mesh of a model is solved in the same way. */
export function cheapestOrder(model: Model, nodeCount: number, paths: readonly NodePath[]): Order {
  const spans = model.members.length > 1 ? edgesOf(model.jointAt) : [];
  // With a node inside each span, since members that lie side by side widen a band too.
  const middle = (span: number): number => model.joints.length + span;
  const halves = spans.flatMap((ends, span) => ends.map((joint) => [joint, middle(span)] as const));
  const ranks = bandRanks(spans.length > 0 ? middle(spans.length) : 0, halves);
  const narrow = halves.every(([a, b]) => Math.abs(ranks[a] - ranks[b]) <= NARROW);
  return narrow ? bandedOrder(nodeCount, paths) : condensedOrder(model, nodeCount, paths);
}
