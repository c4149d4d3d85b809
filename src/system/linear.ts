import type { Kinematics, PartKind } from '../../kernels/assembly/parts.ts';
import { inertiaKernel, LINEAR, linearKernel, MOST_PASSES } from '../../kernels/drivers/linear.ts';
import type { Kernel } from '../../kernels/language/graph.ts';
import { sizeOf } from '../../kernels/language/record.ts';
import type { Block, Stage } from '../backends/backend.ts';
import { pack, scatter, unpack } from '../backends/packing.ts';
import { runStages, scratchOf } from '../backends/stages.ts';
import {
  at,
  type Grid,
  maximum,
  maxOver,
  minOver,
  mul,
  ONE,
  perPoint,
  pick,
  scalar,
  stack,
  sub,
} from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { CHANNEL } from './channels.ts';
import { ofOneKind, readFromDevice, valuesIn } from './device.ts';
import { ownBlock } from './evaluations.ts';
import { type Analysed, type Job, solvesOnGpu } from './job.ts';
import type { State } from './newton.ts';
import { mixedSolution } from './solution.ts';
import type { Solution } from './solved.ts';
import { SpanMember } from './span/member.ts';
import { KINDS, type MixedSystem } from './system.ts';
import { prepare } from './traced-fields.ts';

const UNBOUNDED = scalar(Number.POSITIVE_INFINITY);

const UNSOLVABLE =
  'The equations have no accurate solution. If a member that is rigid in length would have to stretch, give it an EA. If stiffnesses differ by 1e12 or more, bring them closer.';

/**
 * The parts that have a kernel of their own, for the cases whose `again` is 1, then the kernel for the whole system. It writes
 * each group's `gains` only if they are among the given blocks. The system's preparations must come first.
 */
function stagesOf(
  system: MixedSystem,
  kinematics: Kinematics,
  kernelOf: (kinds: readonly PartKind[]) => Kernel,
  [factor, constant]: readonly number[],
  given: Readonly<Record<string, Block>>,
): Stage[] {
  const { job, groups, envelope, blank, channels } = system;
  const scratch = (size: number): Block => scratchOf(job.backend, size);
  const factors = job.backend.allocate(2 * channels, 1);
  scatter(factors, scalar(factor), 2 * CHANNEL.scaled);
  scatter(factors, scalar(constant), 2 * CHANNEL.constant);
  if (system.joints.driven.length > 0) system.drive(scalar(factor));
  const kinds = groups.map((group) => group.kind(kinematics));
  const args = {
    ...system.unprepared,
    passes: MOST_PASSES,
    factors,
    matrix: scratch(envelope.size),
    work: scratch(blank.length),
  };
  const evaluations = groups.flatMap(({ count, unprepared: own }, g): Stage[] => {
    const { evaluation } = kinds[g];
    const results = ownBlock(job, count * (evaluation?.size ?? 0));
    Object.assign(args, { [`results${g}`]: results, [`gains${g}`]: scratch(count) });
    if (!evaluation) return [];
    const { state, again: wanted } = given;
    return [{ kernel: evaluation.kernel, items: count, args: { ...own, state, factors, results, wanted } }];
  });
  return [...evaluations, { kernel: kernelOf(kinds), items: 1, args: { ...args, ...given } }];
}

/** The blocks of `linearKernel`, for so many cases. */
function linearBlocks({ job, blank }: MixedSystem, factor: number, lanes: number) {
  const [state, record, again] = [blank.length, sizeOf(LINEAR), 1].map((size) => job.backend.allocate(size, lanes));
  scatter(state, scalar(factor), blank.length - 1);
  scatter(again, ONE, 0);
  const byKind = perPoint(Object.values(KINDS).map((kind) => Number(kind < KINDS.force)));
  return { state, record, again, isMotion: pack(job.backend, [byKind], byKind.points) };
}

/** Fails the cases that are not `solved`, and makes their unknowns zeros. */
function failUnsolved({ verdicts }: Job, { data, points, lanes }: Grid, solved: Grid): Set<number> {
  const failed = new Set<number>();
  for (let lane = 0; lane < lanes; lane++) {
    if (solved.data[lane]) continue;
    failed.add(lane);
    verdicts.fail(lane, UNSOLVABLE);
    for (let i = 0; i < points; i++) data[i * lanes + lane] = 0;
  }
  return failed;
}

/** Each case's small-displacement state under multiples of the scaled and the constant loads; zeros where it failed. */
function solveLinear(system: MixedSystem, factor: number, constant: number): { unknowns: Grid; failed: Set<number> } {
  const { job, blank } = system;
  const { backend } = job;
  const { lanes } = job.model.batch;
  system.prepare();
  return backend.scoped(() => {
    const blocks = linearBlocks(system, factor, Math.max(2, lanes));
    const { state, record, again } = blocks;
    const stages = stagesOf(system, 'linear', linearKernel, [factor, constant], blocks);
    for (let first = 0; first < lanes; ) {
      for (const { kernel, items, args } of stages) backend.bind(kernel, items, args)(first, lanes);
      while (first < lanes && !again.data[first]) first++;
    }
    const unknowns = unpack({ ...state, lanes }, 0, 1, blank.length);
    return { unknowns, failed: failUnsolved(job, unknowns, unpack(record, LINEAR.solved)) };
  });
}

/** A case that needs more on a GPU is too ill-conditioned for it. */
const GPU_PASSES = 5;

/**
 * The state under all loads and each member's roughness, from its curve on. Nothing if the model does not fit a thread, or has parts
 * whose passes return to the host.
 */
function solveOnDevice(system: MixedSystem): { unknowns: Grid; perturbed(): Grid; roughness: Grid[] } | undefined {
  const { job, groups, kinds, members, joints } = system;
  const { backend } = job;
  const pending = members.map((member) => (member instanceof SpanMember ? member.pending : undefined));
  const isWhole = groups.every((group) => !group.kind('linear').evaluation) && joints.driven.length === 0;
  // A lone case shares all its blocks with itself, and would need shaders of its own.
  if (!solvesOnGpu(job) || job.model.batch.lanes === 1 || !pending.some(Boolean) || !isWhole) return undefined;
  const preparations = groups.flatMap((group) => group.preparations);
  // What all cases share is worked out here, once.
  prepare(
    backend,
    preparations.filter(({ block }) => block.lanes === 1),
  );
  const swept = preparations.filter(({ block }) => block.lanes > 1);
  const ofKind = [false, true].map((forces) =>
    indices(kinds.length - 1).filter((i) => (kinds[i] === KINDS.force) === forces),
  );
  const found = backend.scoped(() => {
    const blocks = linearBlocks(system, 1, 1);
    const { state, record } = blocks;
    const readings = [
      { block: record, places: [LINEAR.solved], allowed: (solved: Grid) => sub(solved, 0.5) },
      ...ofKind.map((places) => ({ block: state, places, allowed: ofOneKind(ONE) })),
      // Rounding only adds to a roughness, and so at worst asks for a finer level.
      ...pending.flatMap((spans) => (spans ? { ...spans.roughness, allowed: () => UNBOUNDED } : [])),
    ];
    const [solver] = stagesOf(system, 'linear', linearKernel, [1, 1], blocks);
    const brief = { ...solver, args: { ...solver.args, passes: GPU_PASSES } };
    return readFromDevice(job, [...swept, brief], readings, () => [...swept, solver]);
  });
  if (!found) return undefined;
  const [{ values: solved }, motions, forces, ...rough] = found;
  // The preparations name a faulty formula.
  if (solved.data.includes(0)) system.prepare();
  const order = ofKind.flat();
  const places = indices(order.length + 1).sort((a, b) => (order[a] ?? order.length) - (order[b] ?? order.length));
  const unknownsOf = (isPerturbed: boolean): Grid => {
    const unknowns = pick(stack([valuesIn(motions, isPerturbed), valuesIn(forces, isPerturbed), ONE]), places);
    failUnsolved(job, unknowns, solved);
    return unknowns;
  };
  const others = members.flatMap((member, m) => (pending[m] ? [] : (member.roughness ?? UNBOUNDED)));
  const roughness = [...rough.map(({ values }) => maxOver(values)), ...others];
  return { unknowns: unknownsOf(false), perturbed: () => unknownsOf(true), roughness };
}

/** Nothing for a case that failed. */
export function linearStates(system: MixedSystem, factor: number, constant: number): (State | undefined)[] {
  const { unknowns, failed } = solveLinear(system, factor, constant);
  return indices(unknowns.lanes).map((lane) =>
    failed.has(lane) ? undefined : system.blank.map((_, i) => at(unknowns, i, lane)),
  );
}

/** The undeformed structure under a multiple of the linear forces of all its loads. */
export interface Prestressed {
  /** The cases that have no linear solution. */
  readonly failed: ReadonlySet<number>;
  /** The state, which has nothing but forces. */
  readonly forces: Grid;
  /** As in `Solved`. */
  readonly instability: Grid;
  readonly gains: readonly Grid[];
}

export function prestressed(system: MixedSystem, factor: number): Prestressed {
  const { job, groups, kinds, elements } = system;
  const { backend, model } = job;
  const { unknowns, failed } = solveLinear(system, 1, 1);
  const forces = mul(unknowns, perPoint(kinds.map((kind) => (kind === KINDS.force ? factor : 0))));
  return backend.scoped(() => {
    const negatives = ownBlock(job, 1);
    const gains = groups.map(({ count }) => pack(backend, [ONE], count, negatives.lanes));
    const blocks = {
      state: pack(backend, [forces], kinds.length, negatives.lanes),
      again: pack(backend, [ONE], 1),
      negatives,
    };
    const given = { ...blocks, ...Object.fromEntries(gains.map((block, g) => [`gains${g}`, block])) };
    runStages(backend, stagesOf(system, 'prestress', inertiaKernel, [factor, factor], given), model.batch.lanes);
    const extremes = elements.flatMap((parts) => {
      const group = system.groupOf(parts);
      const own = unpack(gains[groups.indexOf(group)], group.before(parts).parts, 1, parts.list.length);
      return [minOver(own), maxOver(own, Number.NEGATIVE_INFINITY)];
    });
    // Each force unknown has a negative pivot of its own.
    return { failed, forces, instability: sub(unpack(negatives, 0), system.forceCount), gains: extremes };
  });
}

export function analyseLinear(system: MixedSystem): Analysed {
  const found = solveOnDevice(system);
  const { unknowns } = found ?? solveLinear(system, 1, 1);
  const roughness = found?.roughness ?? system.members.map(({ roughness = UNBOUNDED }) => roughness);
  const solutionOf = (unknowns: Grid): Solution =>
    mixedSolution(system, { kinematics: 'linear', unknowns, factors: [ONE, ONE] });
  return {
    solution: solutionOf(unknowns),
    errorBound: roughness.reduce(maximum),
    perturbed: found && (() => ({ solution: solutionOf(found.perturbed()) })),
  };
}
