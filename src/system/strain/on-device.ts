// A model of strain elements on a GPU, from its curves to its motions. A thread rotates the rows and forms no stiffness, whose
// rounding would cost double-single all its digits in a thin beam.
import type { Block, Estimated, Stage } from '../../backends/backend.ts';
import { pack, scatter } from '../../backends/packing.ts';
import { copying, runStages } from '../../backends/stages.ts';
import { ONE, scalar, stack } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { ofOneKind, type Reading, readFromDevice, valuesIn } from '../device.ts';
import type { Job } from '../job.ts';
import type { StrainElements } from './elements.ts';
import type { RowSystem } from './rows.ts';
import { endForceStages, givensStage, type Results, type RowSolution, stiffnessStage } from './solvers.ts';

/** No thread has the time for more, and listing their rotations takes long. */
const MOST_ROWS = 4000;
/** A misfit is only compared with 1. */
const MISFIT_ERROR = scalar(1e-6);
/** Against the largest stress. Most rows carry next to nothing, and are only read in sums with those that do. */
const STRESS_ERROR = 1e-9;
const SHEAR = 2;

/** The `wanted` motions, and then the readings of the stages that `further` adds. */
function solve(
  job: Job,
  system: RowSystem,
  members: readonly StrainElements[],
  wanted: readonly number[],
  further?: (blocks: Results) => { stages: readonly Stage[]; readings: readonly Reading[] },
): Estimated[] | undefined {
  const { backend, model } = job;
  const { blocks, numbering, sizes } = system;
  if (sizes.stresses > MOST_ROWS) return undefined;
  return backend.scoped(() => {
    const { shapes, stages } = system.shaping(1);
    // What all cases share is worked out here, once.
    if (system.shapeLanes === 1) runStages(backend, stages.splice(0), 1);
    const shaped = stages.length > 0 ? members : [];
    const [motion, stresses] = [numbering.total, sizes.stresses].map((size) => backend.allocate(size, 1));
    const held = indices(numbering.total - numbering.equations, numbering.equations);
    if (system.isMoved) stages.push(copying(backend, blocks.prescribed, held, motion, held));
    const results = { shapes, motion, stresses, error: pack(backend, [ONE], 1) };
    const more = further?.(results);
    const around = (...solvers: Stage[]): Stage[] => [...stages, ...solvers, ...(more?.stages ?? [])];
    const units = stack(wanted.map((j) => (system.deflections.has(j) ? model.length : ONE)));
    const found = readFromDevice(
      job,
      around(givensStage(backend, system, results, { scaled: true })),
      [
        ...shaped.map(({ misfit }) => ({ block: misfit, places: indices(misfit.size), allowed: () => MISFIT_ERROR })),
        { block: motion, places: wanted, allowed: ofOneKind(units) },
        ...(more?.readings ?? []),
      ],
      () => around(stiffnessStage(backend, system, results), givensStage(backend, system, results)),
    );
    for (const [m, { misfit }] of shaped.entries()) if (found) scatter(misfit, found[m].values, 0, 1, misfit.size);
    return found?.slice(shaped.length);
  });
}

/** The `wanted` motions, as points. Nothing if the model does not fit a thread. */
export const motionsFromDevice = (
  job: Job,
  system: RowSystem,
  members: readonly StrainElements[],
  wanted: readonly number[],
): Estimated | undefined => solve(job, system, members, wanted)?.[0];

/** Gives the solution, or that moved by its errors. Nothing if the model does not fit a thread. */
export function rowsFromDevice(
  job: Job,
  system: RowSystem,
  members: readonly StrainElements[],
): ((isPerturbed: boolean) => RowSolution) | undefined {
  const { backend, model } = job;
  const runs = system.runs.slice(0, members.length);
  const reading = (block: Block, areForces: readonly boolean[], share?: number): Reading => ({
    block,
    places: indices(areForces.length),
    allowed: ofOneKind(stack(areForces.map((isForce) => (isForce ? ONE : model.length))), share),
  });
  const found = solve(job, system, members, indices(system.numbering.total), ({ shapes, stresses }) => {
    const ends = backend.allocate(system.sizes.ends, 1);
    const strains = runs.flatMap(({ freedoms, pattern }) => freedoms.flatMap(() => pattern.rows));
    const readings = [
      reading(
        stresses,
        strains.map(({ strain }) => strain === SHEAR),
        STRESS_ERROR,
      ),
      reading(
        ends,
        indices(ends.size).map((i) => i % 3 === 2),
      ),
    ];
    return { stages: endForceStages(system, { shapes, stresses, ends }), readings };
  });
  if (!found) return undefined;
  return (isPerturbed) => {
    const [motion, stresses, ends] = found.map((own) => pack(backend, [valuesIn(own, isPerturbed)], own.values.points));
    return { motion, stresses, ends, rotated: [] };
  };
}
