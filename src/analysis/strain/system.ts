// Linear analysis of strain elements and springs, from their rows.
import { givensKernel } from '../../../kernels/solvers/givens.ts';
import { type RowPattern, stiffnessSolverKernel } from '../../../kernels/solvers/stiffness.ts';
import { freedomCount, rowsKernel } from '../../../kernels/solvers/strain-kernels.ts';
import { type EnvelopeLayout, envelopeOf } from '../../algebra/envelope.ts';
import { at, div, type Grid, isZero, ONE, ZERO } from '../../algebra/grid.ts';
import { indices } from '../../algebra/sampling.ts';
import type { Arguments, Backend, Block } from '../../backends/backend.ts';
import { assemble, pack, scatter, unpack, widest } from '../../backends/packing.ts';
import { prescribedValue } from '../../model/joints.ts';
import type { Numbering } from '../../model/numbering.ts';
import { axisOf, toAxis } from '../../model/planar.ts';
import type { Job } from '../job.ts';
import type { StrainElements } from './elements.ts';

/** A first solution this good is left, after its one refinement, with an error of about 1e-10. */
const REFINABLE = 1e-5;

/** A run of like parts: a member's elements, or one spring. */
export interface Run {
  readonly pattern: RowPattern;
  /** The equations of each part. */
  readonly freedoms: readonly (readonly number[])[];
  readonly weights: readonly Grid[];
  /** Where the run starts in the blocks of that name. */
  readonly start: { rows: number; weights: number; stresses: number };
}

export interface RowSolution {
  readonly motion: Block;
  readonly stresses: Block;
  readonly rows: Block;
  /** The members' runs come first. */
  readonly runs: readonly Run[];
  /** The consistent loads of each member's elements, if it has any. */
  readonly elementLoads: readonly (readonly Grid[] | undefined)[];
  /** The lanes that were too ill-conditioned for the assembled stiffness. */
  readonly rotated: readonly number[];
}

const SPRING: RowPattern = { freedoms: 1, rows: [{ strain: 0, columns: [0] }] };

export const entriesOf = ({ rows }: RowPattern): number =>
  rows.reduce((count, { columns }) => count + columns.length, 0);

function startOf({ pattern, weights, start }: Run, part: number): Run['start'] {
  return {
    rows: start.rows + part * entriesOf(pattern),
    weights: start.weights + part * weights.length,
    stresses: start.stresses + part * pattern.rows.length,
  };
}

function runsOf({ model }: Job, members: readonly StrainElements[], numbering: Numbering) {
  const runs: Run[] = [];
  let end = { rows: 0, weights: 0, stresses: 0 };
  const append = (pattern: RowPattern, freedoms: Run['freedoms'], weights: Run['weights']): void => {
    const run = { pattern, freedoms, weights, start: end };
    runs.push(run);
    end = startOf(run, freedoms.length);
  };
  for (const [m, { formulation, layout, weights }] of members.entries()) {
    const { nodes, inner } = numbering.members[m];
    append(
      { freedoms: freedomCount(formulation), rows: layout.rows },
      inner.map((own, e) => [...nodes[e], ...own, ...nodes[e + 1]]),
      weights,
    );
  }
  for (const [j, { holds }] of model.joints.entries()) {
    for (const [slot, hold] of holds.entries())
      if (hold?.kind === 'spring') append(SPRING, [[numbering.joints[j][slot]]], [hold.stiffness]);
  }
  return { runs, sizes: end };
}

/** The solver's tables, one for each distinct pattern. */
function partTables(backend: Backend, runs: readonly Run[], envelope: EnvelopeLayout) {
  const groups = new Map<RowPattern['rows'], { pattern: RowPattern; table: number[]; count: number }>();
  for (const run of runs) {
    const group = groups.get(run.pattern.rows) ?? { pattern: run.pattern, table: [], count: 0 };
    groups.set(run.pattern.rows, group);
    group.count += run.freedoms.length;
    for (const [part, freedoms] of run.freedoms.entries()) {
      const { rows, weights, stresses } = startOf(run, part);
      group.table.push(rows, weights, stresses, ...freedoms);
      for (let i = 0; i < freedoms.length; i++) {
        for (let j = i; j < freedoms.length; j++) group.table.push(envelope.place(freedoms[i], freedoms[j]));
      }
    }
  }
  const list = [...groups.values()];
  const tables = list.flatMap(({ table, count }, g) => [
    [`parts${g}`, backend.table(table)],
    [`partCount${g}`, count],
  ]);
  return { patterns: list.map(({ pattern }) => pattern), tables: Object.fromEntries(tables) as Arguments };
}

/** The rows by their first column, with the sweep of rotations that each one needs. */
function givensArguments(backend: Backend, runs: readonly Run[], { equations, total }: Numbering): Arguments {
  const rows = runs.flatMap((run) =>
    run.freedoms.flatMap((freedoms, part) => {
      const start = startOf(run, part);
      return run.pattern.rows.map((row, r) => {
        const columns = row.columns.map((j) => freedoms[j]);
        const free = columns.filter((column) => column < equations);
        const entries = start.rows;
        start.rows += columns.length;
        return {
          stress: start.stresses + r,
          weight: start.weights + row.strain,
          entries,
          columns,
          first: Math.min(equations, ...free),
          last: Math.max(-1, ...free),
        };
      });
    }),
  );
  const order: number[] = [];
  const allColumns: number[] = [];
  let [reach, rotations] = [-1, 0];
  for (const { stress, weight, entries, columns, first, last } of rows.sort((a, b) => a.first - b.first)) {
    reach = Math.max(reach, last);
    const span = Math.max(0, reach - first + 1);
    order.push(stress, weight, entries, allColumns.length, columns.length, first, span, rotations);
    allColumns.push(...columns);
    rotations += span;
  }
  const scratch = (size: number): Block => backend.allocate(size, 1);
  return {
    order: backend.table(order),
    columns: backend.table(allColumns),
    rowCount: rows.length,
    row: scratch(total),
    shift: scratch(total),
    rotations: scratch(2 * rotations),
    leftover: scratch(rows.length),
  };
}

export function solveRows(job: Job, members: readonly StrainElements[], numbering: Numbering): RowSolution {
  const { backend, model } = job;
  const { equations, total } = numbering;
  const { runs, sizes } = runsOf(job, members, numbering);
  const envelope = envelopeOf(
    equations,
    runs.flatMap(({ freedoms }) => freedoms),
    true,
  );

  const rows = backend.allocate(
    sizes.rows,
    widest(members.flatMap(({ geometry, factors }) => [...geometry, ...factors])),
  );
  const weights = backend.allocate(sizes.weights, widest(runs.flatMap((run) => run.weights)));
  for (const [r, run] of runs.entries()) {
    const count = run.freedoms.length;
    for (const [i, weight] of run.weights.entries())
      scatter(weights, weight, run.start.weights + i, run.weights.length, count);
    if (run.pattern === SPRING) scatter(rows, ONE, run.start.rows);
    else {
      backend.scoped(() => {
        const [geometry, factors] = [members[r].geometry, members[r].factors].map((fields) =>
          pack(backend, fields, count),
        );
        backend.run(rowsKernel(members[r].formulation), rows.lanes, count, {
          geometry,
          factors,
          rows,
          offset: run.start.rows,
        });
      });
    }
  }

  const elementLoads = members.map((elements) => elements.loads(elements.all, ZERO, ONE)?.slice(0, -3));
  const atJoints = (values: (joint: (typeof model.joints)[number]) => (readonly Grid[])[]): [Grid, number[]][] =>
    model.joints.flatMap((joint, j) =>
      values(joint).flatMap((three) =>
        three.map((grid, slot): [Grid, number[]] => [grid, [numbering.joints[j][slot]]]),
      ),
    );
  const loads = assemble(backend, total, [
    ...atJoints((joint) =>
      joint.loads.map(({ force, moment }) => toAxis(axisOf(joint.axes), [moment[0], moment[1], force[2]])),
    ),
    ...elementLoads.flatMap((loads = [], m) =>
      loads.map((grid, i) => [grid, runs[m].freedoms.map((freedoms) => freedoms[i])] as const),
    ),
  ]);
  const given = atJoints(({ holds }) => [holds.map((hold) => prescribedValue(hold, model.batch))]).filter(
    ([grid]) => !isZero(grid),
  );
  const deflections = [
    ...new Set(numbering.members.flatMap(({ nodes, inner }) => [...nodes, ...inner].map((own) => own[own.length - 1]))),
  ];
  const deflectionSet = new Set(deflections);
  const scales = assemble(backend, total, [
    [div(1, model.length), deflections],
    [ONE, indices(total).filter((i) => !deflectionSet.has(i))],
  ]);

  const prescribed = assemble(backend, total, given);
  const lanes = widest([rows, weights, loads, prescribed, scales]);
  const { patterns, tables } = partTables(backend, runs, envelope);
  const [motion, stresses, error] = [total, sizes.stresses, 1].map((size) => backend.allocate(size, lanes));
  const common = {
    ...{ rows, weights, loads, prescribed, scales, motion, stresses, error, equations, freedoms: total },
    starts: backend.table(envelope.starts),
    widths: backend.table(envelope.widths),
    matrix: backend.allocate(envelope.size, 1),
    work: backend.allocate(total, 1),
  };
  backend.run(stiffnessSolverKernel(patterns, given.length > 0), lanes, 1, { ...common, ...tables });

  const errors = unpack(error, 0);
  const rotated: number[] = [];
  for (let lane = 0; lane < model.batch.lanes; lane++) if (!(at(errors, 0, lane) < REFINABLE)) rotated.push(lane);
  if (rotated.length > 0) {
    backend.scoped(() =>
      backend.run(givensKernel(REFINABLE), lanes, 1, { ...common, ...givensArguments(backend, runs, numbering) }),
    );
  }
  return { motion, stresses, rows, runs, elementLoads, rotated };
}
