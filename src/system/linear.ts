import { LINEAR, linearKernel } from '../../kernels/drivers/linear.ts';
import { sizeOf } from '../../kernels/language/record.ts';
import type { Block, Stage } from '../backends/backend.ts';
import { scatter, unpack } from '../backends/packing.ts';
import { scratchOf } from '../backends/stages.ts';
import { at, type Grid, ONE, scalar, zip } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { CHANNEL } from './channels.ts';
import { ownBlock } from './evaluations.ts';
import type { Analysed } from './job.ts';
import type { State } from './newton.ts';
import { mixedSolution } from './solution.ts';
import type { MixedSystem } from './system.ts';

const UNBOUNDED = scalar(Number.POSITIVE_INFINITY);

const UNSOLVABLE =
  'The equations have no accurate solution. If a member that is rigid in length would have to stretch, give it an EA. If stiffnesses differ by 1e12 or more, bring them closer.';

/** What a case keeps from pass to pass. */
type Kept = Readonly<Record<'state' | 'record' | 'again', Block>>;

/** The parts that have a kernel of their own, then the equations. */
function linearStages(system: MixedSystem, kept: Kept, factor: number, constant: number): Stage[] {
  const { job, groups, envelope, blank, channels } = system;
  const scratch = (size: number): Block => scratchOf(job.backend, size);
  const factors = job.backend.allocate(2 * channels, 1);
  scatter(factors, scalar(factor), 2 * CHANNEL.scaled);
  scatter(factors, scalar(constant), 2 * CHANNEL.constant);
  const kinds = groups.map((group) => group.kind('linear'));
  const args = { ...system.arguments, ...kept, factors, matrix: scratch(envelope.size), work: scratch(blank.length) };
  const evaluations = groups.flatMap(({ count, arguments: own }, g): Stage[] => {
    const { evaluation } = kinds[g];
    const results = ownBlock(job, count * (evaluation?.size ?? 0));
    Object.assign(args, { [`results${g}`]: results, [`gains${g}`]: scratch(count) });
    if (!evaluation) return [];
    const { state, again: wanted } = kept;
    return [{ kernel: evaluation.kernel, items: count, args: { ...own, state, factors, results, wanted } }];
  });
  return [...evaluations, { kernel: linearKernel(kinds), items: 1, args }];
}

/** Each case's small-displacement state under multiples of the scaled and the constant loads; zeros where it failed. */
function solveLinear(system: MixedSystem, factor: number, constant: number): { unknowns: Grid; failed: Set<number> } {
  const { job, blank, joints } = system;
  const { backend, verdicts } = job;
  const { lanes } = job.model.batch;
  return backend.scoped(() => {
    const [state, record, again] = [blank.length, sizeOf(LINEAR), 1].map((size) => ownBlock(job, size));
    scatter(state, scalar(factor), blank.length - 1);
    scatter(again, ONE, 0);
    if (joints.driven.length > 0) system.drive(scalar(factor));
    const stages = linearStages(system, { state, record, again }, factor, constant);
    for (let first = 0; first < lanes; ) {
      for (const { kernel, items, args } of stages) backend.bind(kernel, items, args)(first, lanes);
      while (first < lanes && !again.data[first]) first++;
    }
    const unknowns = unpack({ ...state, lanes }, 0, 1, blank.length);
    const solved = unpack(record, LINEAR.solved).data;
    const failed = new Set<number>();
    for (let lane = 0; lane < lanes; lane++) {
      if (solved[lane]) continue;
      failed.add(lane);
      verdicts.fail(lane, UNSOLVABLE);
      for (let i = 0; i < unknowns.points; i++) unknowns.data[i * lanes + lane] = 0;
    }
    return { unknowns, failed };
  });
}

/** Nothing for a case that failed. */
export function linearStates(system: MixedSystem, factor: number, constant: number): (State | undefined)[] {
  const { unknowns, failed } = solveLinear(system, factor, constant);
  return indices(unknowns.lanes).map((lane) =>
    failed.has(lane) ? undefined : system.blank.map((_, i) => at(unknowns, i, lane)),
  );
}

export function analyseLinear(system: MixedSystem): Analysed {
  const { unknowns } = solveLinear(system, 1, 1);
  return {
    solution: mixedSolution(system, { kinematics: 'linear', unknowns, factors: [ONE, ONE] }),
    errorBound: system.members.map(({ roughness = UNBOUNDED }) => roughness).reduce((a, b) => zip(a, b, Math.max)),
  };
}
