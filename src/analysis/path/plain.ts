// Most paths meet no event before their end. The kernels follow those for a whole batch, and they never need a program.
import { arrivalKernel, departureKernel, type Goal } from '../../../kernels/drivers/continuation/ends.ts';
import { PATH, PHASE, SETTING } from '../../../kernels/drivers/continuation/records.ts';
import { GROUP } from '../../../kernels/language/graph.ts';
import { type Block, laneStart } from '../../backends/backend.ts';
import { pack, scatterAll, unpack } from '../../backends/packing.ts';
import { type Grid, map, pick, scalar, ZERO, zip } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Newton } from '../../system/newton.ts';
import { WINDOW } from '../../system/programs.ts';
import { Ends, endSize } from './ends.ts';
import type { Setting } from './setting.ts';
import { finalAccuracyOf, MOST_UNSEEN_STEPS, restartToleranceOf, steppingOf } from './stepping.ts';

export interface PlainPaths {
  readonly goal: Goal;
  readonly loadOnly: boolean;
  /** Multiplies the automatic step. */
  readonly step: Grid;
  /** 1 for the cases whose steps nobody reads, else 0. */
  readonly unseen: Grid;
}

/** One way from `start` to the goal, for the cases that `takePart`. */
export interface Leg extends PlainPaths {
  readonly start: Grid | undefined;
  readonly takePart: Grid;
}

const plainIn = (ends: Grid | undefined): Grid => (ends ? pick(ends, [0]) : ZERO);

function settingsOf(
  setting: Setting,
  { goal, loadOnly, step, start }: Leg,
): Record<keyof typeof SETTING, Grid | number> {
  const { stability, twistReserve, system } = setting;
  const { tolerances = ZERO } = system.job.discretisation;
  return {
    ...steppingOf(setting, loadOnly, MOST_UNSEEN_STEPS),
    budget: map(plainIn(start), (restarts) => (restarts > 0 ? 0 : MOST_UNSEEN_STEPS)),
    symmetric: stability.conservative,
    neutral: -1,
    forceScale: setting.forces,
    bend: setting.bends,
    stepFactor: step,
    target: goal === 'load' ? 1 : Number.POSITIVE_INFINITY,
    watchesStiffening: Number(goal === 'limit'),
    watchesDeterminant: 1,
    restartTolerance: map(tolerances, (own) => restartToleranceOf(setting, own)),
    finalAccuracy: map(tolerances, (own) => finalAccuracyOf(setting, own)),
    twistingForce: twistReserve.safeForce,
    onGpu: 0,
  };
}

/** The arguments of the kernels at both ends of a leg. It also writes the settings, with any `changes`. */
export function legArguments(
  setting: Setting,
  newton: Newton,
  leg: Leg,
  changes: Partial<Record<keyof typeof SETTING, number>>,
): Record<'start' | 'takePart', Block> {
  const { system } = setting;
  const { backend } = system.job;
  const settings = Object.entries({ ...settingsOf(setting, leg), ...changes });
  scatterAll(
    newton.pathBlocks.setting,
    settings.map(([, value]) => (typeof value === 'number' ? scalar(value) : value)),
    settings.map(([name]) => SETTING[name as keyof typeof SETTING]),
    1,
  );
  const size = endSize(system, leg.goal);
  // What an element has noted in the coarser state is what it now counts from.
  const places = indices(size);
  for (const { start, size: count } of system.memories)
    for (const i of indices(count, endSize(system, 'load') - system.blank.length + start)) places[i] += count;
  const start = system.memories.length > 0 && leg.start ? pick(leg.start, places) : leg.start;
  return { start: pack(backend, [start ?? ZERO], size), takePart: pack(backend, [leg.takePart], 1) };
}

/** Takes the first `count` cases through a leg on the CPU, and leaves their ends in `end`. */
export function runLeg(
  newton: Newton,
  leg: Leg,
  args: Record<'start' | 'takePart' | 'end', Block>,
  count: number,
): void {
  const [depart, arrive] = [departureKernel, arrivalKernel].map((kernel) =>
    newton.bind(kernel(newton.kinds, leg.goal), args),
  );
  const { data, lanes } = leg.takePart;
  const window = newton.onGpu ? count : WINDOW;
  for (let from = 0; from < count; from += window) {
    const to = Math.min(count, from + window);
    if (lanes > 1 && !data.subarray(from, to).includes(1)) continue;
    depart(from, to);
    do newton.advance(from, to);
    while (newton.isAnyBusy(from, to));
    arrive(from, to);
  }
}

function onCpu(setting: Setting, leg: Leg, done?: Grid): Grid {
  const { newton, system } = setting;
  const { backend, model } = system.job;
  const { lanes } = model.batch;
  const size = endSize(system, leg.goal);
  const args = legArguments(setting, newton, leg, { onGpu: Number(newton.onGpu) });
  const end = done ? pack(backend, [done], size, Math.max(2, lanes)) : backend.allocate(size, Math.max(2, lanes));
  runLeg(newton, leg, { ...args, end }, lanes);
  const { path } = newton.pathBlocks;
  const ends = unpack({ ...end, lanes }, 0, 1, size);
  for (let lane = 0; lane < lanes; lane++)
    if (ends.data[lane] === 0 && path.data[laneStart(path, lane) + PATH.phase * GROUP] === PHASE.step)
      setting.underWay.add(lane);
  return ends;
}

/** To be called within `Setting.run`. The cases that are not plain at the end are left to programs. */
export function followPlainly(setting: Setting, paths: PlainPaths): Ends {
  const { system, stability } = setting;
  const start = system.job.guess?.(endSize(system, paths.goal));
  const fromRest = system.hasConstantLoads || setting.remembers ? ZERO : stability.conservative;
  const mayStart = zip(plainIn(start), fromRest, (restarts, mayFollow) => Number(restarts > 0 || mayFollow > 0));
  const leg = { ...paths, start, takePart: zip(mayStart, paths.unseen, Math.min) };
  return new Ends(system, paths.goal, leg.takePart.data.includes(1) ? onCpu(setting, leg) : undefined, start);
}
