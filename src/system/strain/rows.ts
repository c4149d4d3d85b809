// A model of strain elements and springs as rows, rigidities and loads, ready for any of its solvers.

import { END_FORCES, type RowPattern, shapeSize } from '../../../kernels/linear/stiffness.ts';
import type { Block, Stage } from '../../backends/backend.ts';
import { assemble, pack, scatter, widest } from '../../backends/packing.ts';
import { div, type Grid, isZero, ONE, perPoint, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { isFixed, prescribedValue } from '../../model/joints.ts';
import type { Numbering } from '../../model/numbering.ts';
import { axisOf, toAxis } from '../../model/planar.ts';
import type { Job } from '../job.ts';
import type { StrainElements } from './elements.ts';

/** Where something starts in the blocks of these names. */
export interface Offsets {
  readonly shapes: number;
  readonly rigidities: number;
  readonly stresses: number;
  /** Springs have none. */
  readonly ends: number;
}

/** A run of like parts: a member's elements, or one spring. */
export interface Run {
  /** Names the pattern. */
  readonly key: string;
  readonly pattern: RowPattern;
  /** The equations of each part. */
  readonly freedoms: readonly (readonly number[])[];
  readonly rigidities: readonly Grid[];
  readonly start: Offsets;
  /** From one part to the next. Parts that all have the same rigidities share them. */
  readonly step: Offsets;
}

export interface RowSystem {
  readonly numbering: Numbering;
  /** The members' runs come first. */
  readonly runs: readonly Run[];
  readonly blocks: Readonly<Record<'rigidities' | 'loads' | 'prescribed' | 'deflections' | 'perLength', Block>>;
  readonly lanes: number;
  readonly sizes: Offsets;
  /** How many lanes the shapes need: one, if all cases share them. */
  readonly shapeLanes: number;
  /** A new block of so many lanes for the parts' shape records, and the kernels that fill it. */
  shaping(lanes: number): { shapes: Block; stages: Stage[] };
  readonly isMoved: boolean;
  /** The freedoms that are no rotations. */
  readonly deflections: ReadonlySet<number>;
  /** The consistent loads of each member's elements, if it has any. */
  readonly elementLoads: readonly (readonly Grid[] | undefined)[];
}

const SPRING: RowPattern = { freedoms: 1, rows: [{ strain: 0, columns: [0] }] };

const shapeSizes = new WeakMap<RowPattern, number>();

export const offsetsOf = ({ start, step }: Run, part: number): Offsets => ({
  shapes: start.shapes + part * step.shapes,
  rigidities: start.rigidities + part * step.rigidities,
  stresses: start.stresses + part * step.stresses,
  ends: start.ends + part * step.ends,
});

/** Runs of one pattern together, as the solvers visit them. */
export function byPattern(runs: readonly Run[]): Run[][] {
  return [...new Set(runs.map(({ pattern }) => pattern))].map((one) => runs.filter(({ pattern }) => pattern === one));
}

function runsOf({ model }: Job, members: readonly StrainElements[], numbering: Numbering) {
  const runs: Run[] = [];
  let end: Offsets = { shapes: 0, rigidities: 0, stresses: 0, ends: 0 };
  const append = (key: string, pattern: RowPattern, freedoms: Run['freedoms'], rigidities: Run['rigidities']): void => {
    const shared = rigidities.every(({ points }) => points === 1);
    const shapes = shapeSizes.get(pattern) ?? shapeSize(pattern);
    shapeSizes.set(pattern, shapes);
    const ends = pattern === SPRING ? 0 : END_FORCES;
    const step = { shapes, rigidities: shared ? 0 : rigidities.length, stresses: pattern.rows.length, ends };
    const run = { key, pattern, freedoms, rigidities, start: end, step };
    runs.push(run);
    end = offsetsOf(run, freedoms.length);
    if (shared) end = { ...end, rigidities: end.rigidities + rigidities.length };
  };
  for (const [m, { formulation, layout, rigidities }] of members.entries()) {
    const { nodes, inner } = numbering.members[m];
    append(
      formulation.key,
      layout.pattern,
      inner.map((own, e) => [...nodes[e], ...own, ...nodes[e + 1]]),
      rigidities,
    );
  }
  for (const [j, { holds }] of model.joints.entries()) {
    for (const [slot, hold] of holds.entries())
      if (hold?.kind === 'spring') append('spring', SPRING, [[numbering.joints[j][slot]]], [hold.stiffness]);
  }
  return { runs, sizes: end };
}

function rigiditiesOf({ backend }: Job, runs: readonly Run[], sizes: Offsets): Block {
  const rigidities = backend.allocate(sizes.rigidities, widest(runs.flatMap((run) => run.rigidities)));
  for (const { freedoms, start, step, rigidities: own } of runs) {
    for (const [i, rigidity] of own.entries())
      scatter(rigidities, rigidity, start.rigidities + i, step.rigidities, step.rigidities > 0 ? freedoms.length : 1);
  }
  return rigidities;
}

export function rowSystemOf(job: Job, members: readonly StrainElements[], numbering: Numbering): RowSystem {
  const { backend, model } = job;
  const { total } = numbering;
  const { runs, sizes } = runsOf(job, members, numbering);
  const elementLoads = members.map((elements) => elements.loads(elements.all, ZERO, ONE)?.slice(0, -3));
  const atJoints = (values: (joint: (typeof model.joints)[number]) => (readonly Grid[])[]): [Grid, number[]][] =>
    model.joints.flatMap((joint, j) =>
      values(joint).flatMap((three) =>
        three.map((grid, slot): [Grid, number[]] => [grid, [numbering.joints[j][slot]]]),
      ),
    );
  const loads = [
    ...atJoints((joint) =>
      joint.loads.map(({ force, moment }) => toAxis(axisOf(joint.axes), [moment[0], moment[1], force[2]])),
    ),
    ...elementLoads.flatMap((own = [], m) =>
      own.map((grid, i) => [grid, runs[m].freedoms.map((freedoms) => freedoms[i])] as const),
    ),
  ];
  const given = atJoints(({ holds }) => [holds.map((hold) => prescribedValue(hold, model.batch))]).filter(
    ([grid]) => !isZero(grid),
  );
  const deflections = new Set(
    numbering.members.flatMap(({ nodes, inner }) => [...nodes, ...inner].map((own) => own[own.length - 1])),
  );
  const blocks = {
    rigidities: rigiditiesOf(job, runs, sizes),
    loads: assemble(backend, total, loads),
    prescribed: assemble(backend, total, given),
    deflections: pack(backend, [perPoint(indices(total).map((i) => Number(deflections.has(i))))], total),
    perLength: pack(backend, [div(1, model.length)], 1),
  };
  return {
    numbering,
    runs,
    blocks,
    lanes: widest([...Object.values(blocks), ...members]),
    sizes,
    shapeLanes: widest(members),
    shaping(lanes) {
      const shapes = backend.allocate(sizes.shapes, lanes);
      for (const { start, step } of runs.slice(members.length)) scatter(shapes, ONE, start.shapes, 1, step.shapes);
      return { shapes, stages: members.flatMap((elements, m) => elements.stages(shapes, runs[m].start.shapes)) };
    },
    isMoved: model.joints.some(({ holds }) => holds.some((hold) => hold?.kind === 'held' && !isFixed(hold))),
    deflections,
    elementLoads,
  };
}
