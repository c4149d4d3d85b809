// Solving a system of rows: by its assembled stiffness, or by rotations where that would lose digits.

import { chainFactorSize, chainSolverKernel } from '../../../kernels/linear/chain.ts';
import { givensKernel } from '../../../kernels/linear/givens.ts';
import { endForcesKernel, pairsOf, stiffnessSolverKernel } from '../../../kernels/linear/stiffness.ts';
import type { Arguments, Backend, Block, Stage } from '../../backends/backend.ts';
import { pack, unpack } from '../../backends/packing.ts';
import { runStages, scratchOf, tileOf } from '../../backends/stages.ts';
import { type EnvelopeLayout, envelopeOf } from '../../base/envelope.ts';
import { type Grid, perPoint } from '../../base/grid.ts';
import type { Job } from '../job.ts';
import { byPattern, offsetsOf, type RowSystem, type Run } from './rows.ts';

/** A first solution this good is left, after its one refinement, with an error of about 1e-10. */
const REFINABLE = 1e-5;

export interface RowSolution {
  readonly motion: Block;
  readonly stresses: Block;
  /** What the stresses put on each element's end nodes. */
  readonly ends: Block;
  /** The system's lanes that were too ill-conditioned for the assembled stiffness. */
  readonly rotated: readonly number[];
}

/** The solver's tables, one for each distinct pattern. */
function partTables(backend: Backend, groups: readonly Run[][], envelope: EnvelopeLayout): Arguments {
  const tables = groups.flatMap((runs, g) => {
    const pairs = pairsOf(runs[0].pattern);
    const table: number[] = [];
    for (const run of runs) {
      for (const [part, freedoms] of run.freedoms.entries()) {
        const { shapes, rigidities, stresses } = offsetsOf(run, part);
        table.push(shapes, rigidities, stresses, ...freedoms);
        for (const [i, j] of pairs) table.push(envelope.place(freedoms[i], freedoms[j]));
      }
    }
    return [
      [`parts${g}`, backend.table(table)],
      [`partCount${g}`, runs.reduce((count, { freedoms }) => count + freedoms.length, 0)],
    ];
  });
  return Object.fromEntries(tables);
}

/** The rows by their first column, with the sweep of rotations that each one needs. */
function givensArguments(backend: Backend, { runs, numbering: { equations, total } }: RowSystem): Arguments {
  const rows: { head: number[]; first: number; last: number }[] = [];
  const columns: number[] = [];
  for (const run of runs) {
    for (const [part, freedoms] of run.freedoms.entries()) {
      const { shapes, rigidities, stresses } = offsetsOf(run, part);
      let entries = shapes + 1;
      for (const [r, row] of run.pattern.rows.entries()) {
        const head = [stresses + r, rigidities + row.strain, shapes, entries, columns.length, row.columns.length];
        let first = equations;
        let last = -1;
        for (const j of row.columns) {
          columns.push(freedoms[j]);
          first = Math.min(first, freedoms[j]);
          if (freedoms[j] < equations) last = Math.max(last, freedoms[j]);
        }
        entries += row.columns.length;
        rows.push({ head, first, last });
      }
    }
  }
  const size = rows[0].head.length + 3;
  const order = new Int32Array(size * rows.length);
  let [reach, rotations, at] = [-1, 0, 0];
  for (const { head, first, last } of rows.sort((a, b) => a.first - b.first)) {
    reach = Math.max(reach, last);
    const span = Math.max(0, reach - first + 1);
    for (const entry of head) order[at++] = entry;
    order[at++] = first;
    order[at++] = span;
    order[at++] = rotations;
    rotations += span;
  }
  const scratch = (size: number): Block => backend.allocate(size, 1);
  return {
    order: backend.table(order),
    columns: backend.table(columns),
    rowCount: rows.length,
    row: scratch(total),
    shift: scratch(total),
    rotations: scratch(2 * rotations),
    leftover: scratch(rows.length),
  };
}

/** What the solvers that keep a matrix need for it. */
function envelopeArguments(backend: Backend, { runs, numbering: { equations, total } }: RowSystem) {
  const envelope = envelopeOf(
    equations,
    runs.flatMap(({ freedoms }) => freedoms),
    true,
  );
  const [starts, widths] = [envelope.starts, envelope.widths].map((table) => backend.table(table));
  const [matrix, work] = [envelope.size, total].map((size) => backend.allocate(size, 1));
  return { envelope, common: { equations, freedoms: total, starts, widths, matrix, work } };
}

/** One member whose ends are apart, with no spring and no prescribed motion. */
function isChain({ runs, isMoved }: RowSystem): boolean {
  const [{ freedoms }] = runs;
  return (
    runs.length === 1 &&
    !isMoved &&
    !freedoms[freedoms.length - 1].slice(-3).some((j) => freedoms[0].slice(0, 3).includes(j))
  );
}

export type Results = Readonly<Record<'shapes' | 'motion' | 'stresses' | 'error', Block>>;

function chainStage(
  backend: Backend,
  system: RowSystem,
  results: Results,
  only?: { wanted: readonly number[]; answers: Block },
): Stage {
  const { runs, blocks, numbering } = system;
  const [{ key, pattern, freedoms: parts, step }] = runs;
  const freedoms = parts.flatMap((own, e) => (e === parts.length - 1 ? own : own.slice(0, -3)));
  const args = {
    ...blocks,
    ...results,
    elements: parts.length,
    rigidityStep: step.rigidities,
    freedoms: backend.table(freedoms),
    free: pack(backend, [perPoint(freedoms.map((j) => Number(j < numbering.equations)))], freedoms.length),
    factors: scratchOf(backend, chainFactorSize(pattern, parts.length)),
    work: scratchOf(backend, freedoms.length),
    stressed: only ? 0 : 1,
    wanted: backend.table(only?.wanted ?? []),
    wantedCount: only?.wanted.length ?? 0,
    answers: only?.answers ?? scratchOf(backend, 0),
  };
  return { kernel: chainSolverKernel(key, pattern), items: 1, args };
}

/** Solves by the assembled stiffness, and writes each case's `error`. */
export function stiffnessStage(backend: Backend, system: RowSystem, results: Results): Stage {
  if (isChain(system)) return chainStage(backend, system, results);
  const { envelope, common } = envelopeArguments(backend, system);
  const groups = byPattern(system.runs);
  const kernel = stiffnessSolverKernel(
    groups.map(([{ pattern }]) => pattern),
    system.isMoved,
  );
  return {
    kernel,
    items: 1,
    args: { ...system.blocks, ...results, ...common, ...partTables(backend, groups, envelope) },
  };
}

/** Solves the cases again whose `error` is too large. `scaled` is for a GPU. */
export function givensStage(backend: Backend, system: RowSystem, results: Results, { scaled = false } = {}): Stage {
  const { common } = envelopeArguments(backend, system);
  const args = { ...system.blocks, ...results, ...common, ...givensArguments(backend, system) };
  return { kernel: givensKernel(REFINABLE, { scaled }), items: 1, args };
}

export const endForceStages = ({ runs }: RowSystem, blocks: Record<'shapes' | 'stresses' | 'ends', Block>): Stage[] =>
  runs
    .filter(({ step }) => step.ends > 0)
    .map(({ key, pattern, freedoms, start }) => ({
      kernel: endForcesKernel(key, pattern),
      items: freedoms.length,
      args: { ...blocks, shape: start.shapes, stress: start.stresses, end: start.ends },
    }));

export function solveRows({ backend }: Job, system: RowSystem): RowSolution {
  const { lanes, numbering } = system;
  const [motion, stresses, ends, error] = [numbering.total, system.sizes.stresses, system.sizes.ends, 1].map((size) =>
    backend.allocate(size, lanes),
  );
  const { shapes, stages } = system.shaping(system.shapeLanes);
  runStages(backend, stages, shapes.lanes);
  const results = { shapes, motion, stresses, error };
  backend.scoped(() => runStages(backend, [stiffnessStage(backend, system, results)], lanes));

  const rotated: number[] = [];
  for (let lane = 0; lane < lanes; lane++) if (!(error.data[lane] < REFINABLE)) rotated.push(lane);
  if (rotated.length > 0) backend.scoped(() => runStages(backend, [givensStage(backend, system, results)], lanes));
  runStages(backend, endForceStages(system, { shapes, stresses, ends }), lanes);
  return { motion, stresses, ends, rotated };
}

/**
 * Keeps nothing but the `free` motions, by their place in that list, which is much quicker. Undefined unless the model is a chain and every case is
 * settled.
 */
export function solveMotions(
  { backend }: Job,
  system: RowSystem,
  free: readonly number[],
): ((place: number) => Grid) | undefined {
  if (!isChain(system)) return undefined;
  const { lanes, shapeLanes, numbering, sizes } = system;
  const [answers, error] = [free.length, 1].map((size) => backend.allocate(size, lanes));
  backend.scoped(() => {
    const [motion, stresses] = [numbering.total, sizes.stresses].map((size) => scratchOf(backend, size));
    const { shapes, stages } = system.shaping(tileOf(shapeLanes, sizes.shapes));
    const chain = chainStage(backend, system, { shapes, motion, stresses, error }, { wanted: free, answers });
    if (shapeLanes > 1) return runStages(backend, [...stages, chain], lanes, shapes.lanes);
    runStages(backend, stages, 1);
    runStages(backend, [chain], lanes);
  });
  // With one number per case, a block's data are in the order of its lanes.
  for (let lane = 0; lane < lanes; lane++) if (!(error.data[lane] < REFINABLE)) return undefined;
  return (place) => unpack(answers, place);
}
