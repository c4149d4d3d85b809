// Gives every unknown of a model its equation.
import { bandRanks } from '../algebra/envelope.ts';
import { stack } from '../algebra/grid.ts';
import type { Model } from './model.ts';
import { type Axis, GLOBAL_AXIS } from './planar.ts';

/** How a member is cut into parts, each between two nodes. */
export interface Chain {
  /** The parts between each stop and the next. */
  readonly counts: readonly number[];
  /** The unknowns inside each part. */
  readonly inner: number;
}

export interface Numbering {
  /** All unknowns, and those that are solved for, which come first. */
  readonly total: number;
  readonly equations: number;
  readonly joints: readonly (readonly number[])[];
  readonly members: readonly {
    readonly nodes: readonly (readonly number[])[];
    readonly inner: readonly (readonly number[])[];
    /** The node at each stop. */
    readonly stops: readonly number[];
  }[];
}

export interface NumberingOptions {
  /** Number a part's inner unknowns after both its nodes instead of between them. */
  readonly innerLast: boolean;
  /** Number held freedoms after all others. */
  readonly heldApart: boolean;
}

export function numberModel(
  model: Model,
  chains: readonly Chain[],
  { innerLast, heldApart }: NumberingOptions,
): Numbering {
  let nodeCount = model.joints.length;
  const paths = chains.map(({ counts }, m) => {
    const path = [model.jointAt[m][0]];
    const stops = [0];
    for (const [i, count] of counts.entries()) {
      for (let j = 1; j < count; j++) path.push(nodeCount++);
      stops.push(path.push(model.jointAt[m][i + 1]) - 1);
    }
    return { path, stops };
  });
  const ranks = bandRanks(
    nodeCount,
    paths.flatMap(({ path }) => path.slice(1).map((node, i) => [path[i], node] as const)),
  );

  // Unknowns are first filed under the node that they go before, with or after, and then counted off in order.
  const files = Array.from({ length: 3 * nodeCount + 1 }, (): [list: number[], index: number][] => []);
  const file = (drawer: number, list: number[], index: number): void => void files[drawer].push([list, index]);
  const nodes = ranks.map((rank, node) => {
    const freedoms = [0, 0, 0];
    for (const slot of [0, 1, 2]) {
      const apart = heldApart && model.joints[node]?.holds[slot]?.kind === 'held';
      file(apart ? 3 * nodeCount : 3 * rank + 1, freedoms, slot);
    }
    return freedoms;
  });
  const members = paths.map(({ path, stops }, m) => {
    const inner = path.slice(1).map((node, i) => {
      const unknowns = new Array<number>(chains[m].inner).fill(0);
      const later = Math.max(ranks[node], ranks[path[i]]);
      for (let k = 0; k < unknowns.length; k++) file(3 * later + (innerLast ? 2 : 0), unknowns, k);
      return unknowns;
    });
    const rotations = new Map<number, number[]>();
    for (const [stop, joint] of model.jointAt[m].entries()) {
      if (!model.joints[joint].hinges.some((visit) => visit.member === m && visit.stop === stop)) continue;
      const own = [0];
      file(3 * ranks[joint] + 1, own, 0);
      rotations.set(stops[stop], own);
    }
    return { path, stops, inner, rotations };
  });
  let total = 0;
  for (const drawer of files) for (const [list, index] of drawer) list[index] = total++;

  return {
    total,
    equations: total - files[3 * nodeCount].length,
    joints: nodes.slice(0, model.joints.length),
    members: members.map(({ path, stops, inner, rotations }) => ({
      nodes: path.map((node, i) => {
        const own = rotations.get(i);
        return own ? [nodes[node][0], nodes[node][1], own[0]] : nodes[node];
      }),
      inner,
      stops,
    })),
  };
}

/** The axes in which each of a member's nodes counts its freedoms, as grids over the nodes. */
export function nodeAxes(model: Model, numbering: Numbering, member: number): Axis {
  const { nodes, stops } = numbering.members[member];
  const atStops = model.jointAt[member].map((joint) => model.joints[joint].axis);
  if (atStops.every((axis) => axis === GLOBAL_AXIS)) return GLOBAL_AXIS;
  const axes = nodes.map((_, node) => atStops[stops.indexOf(node)] ?? GLOBAL_AXIS);
  return [stack(axes.map(([cosine]) => cosine)), stack(axes.map(([, sine]) => sine))];
}
