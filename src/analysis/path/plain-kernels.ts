// One way along plain paths, from rest or from a coarser mesh's end, for many cases at once.
import { arrivalKernel, departureKernel, type Goal } from '../../../kernels/drivers/continuation/ends.ts';
import { plainPathKernel } from '../../../kernels/drivers/continuation/plain-path.ts';
import { SETTING } from '../../../kernels/drivers/continuation/records.ts';
import type { Block, Bound } from '../../backends/backend.ts';
import { pack } from '../../backends/packing.ts';
import { type Grid, map, pick, scalar, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { ownBlock } from '../../system/evaluations.ts';
import type { Newton } from '../../system/newton.ts';
import { WINDOW } from '../../system/programs.ts';
import { endSize, rowOf, STATE } from './ends.ts';
import type { Setting } from './setting.ts';
import { FIRST_LEVEL, finalAccuracyOf, MOST_UNSEEN_STEPS, restartToleranceOf, steppingOf } from './stepping.ts';

export interface PlainPaths {
  readonly goal: Goal;
  readonly loadOnly: boolean;
  readonly mostPieces: number;
  /** Multiplies the automatic step. */
  readonly step: Grid;
  /** Records of `END`. A case whose record is not reusable sets out from rest. */
  readonly start: Grid | undefined;
  /** 1 or 0. */
  readonly takePart: Grid;
}

type Settings = Record<keyof typeof SETTING, Grid | number>;

export function settingsOf(setting: Setting, { goal, loadOnly, step, start }: PlainPaths, onGpu: boolean): Settings {
  const { stability, twistReserve, system } = setting;
  const { tolerances = ZERO } = system.job.discretisation;
  return {
    ...steppingOf(setting, loadOnly, MOST_UNSEEN_STEPS),
    // The ends of a restart's parabola are as rough as unseen steps: they can place a limit point's load, but not its state.
    budget: map(rowOf(start, 'reusable'), (restarts) => (restarts > 0 && loadOnly ? 0 : MOST_UNSEEN_STEPS)),
    fromRest: map(rowOf(start, 'reusable'), (restarts) => Number(!(restarts > 0))),
    symmetric: stability.conservative,
    neutral: -1,
    forceScale: setting.forces,
    bend: setting.bends,
    stepFactor: step,
    target: goal === 'load' ? 1 : Number.POSITIVE_INFINITY,
    watchesStiffening: Number(goal === 'limit'),
    watchesDeterminant: 1,
    restartTolerance: map(tolerances, (own) => restartToleranceOf(setting, own)),
    finalAccuracy: map(tolerances, (own) => finalAccuracyOf(setting, start ? own : FIRST_LEVEL * own)),
    twistingForce: twistReserve.safeForce,
    onGpu: Number(onGpu),
  };
}

/** With one lane, if all cases agree. */
export function settingBlock({ system }: Setting, settings: Settings, lanes?: number): Block {
  const values = Object.keys(SETTING).map((name) => settings[name as keyof Settings]);
  const grids = values.map((value) => (typeof value === 'number' ? scalar(value) : value));
  return pack(system.job.backend, grids, 1, lanes);
}

/** What the kernels of plain paths take beside the blocks of Newton's method. */
export type PlainBlocks = Readonly<Record<'start' | 'takePart' | 'end' | 'setting', Block>>;

export function plainBlocks({ system }: Setting, paths: PlainPaths, setting: Block, lanes: number): PlainBlocks {
  const { job, memories } = system;
  const size = endSize(system, paths.goal);
  // What an element has noted in the coarser state is what it now counts from.
  const places = indices(size);
  for (const { start, size: count } of memories) for (const i of indices(count, STATE + start)) places[i] += count;
  const start = memories.length > 0 && paths.start ? pick(paths.start, places) : paths.start;
  return {
    start: pack(job.backend, [start ?? ZERO], size),
    takePart: pack(job.backend, [paths.takePart], 1),
    end: ownBlock(job, size, lanes),
    setting,
  };
}

/** What `plainPathKernel` does, with a return to the host after every pass. */
function passByPass(newton: Newton, goal: Goal, blocks: PlainBlocks): Bound {
  newton.pathBlocks.setting.data.set(blocks.setting.data);
  const [depart, arrive] = [departureKernel, arrivalKernel].map((of) => newton.bind(of(newton.kinds, goal), blocks));
  return (from, to) => {
    depart(from, to);
    do newton.advance(from, to);
    while (newton.isAnyBusy(from, to));
    arrive(from, to);
  };
}

/** Takes the first `count` cases along their paths on the CPU. `stations` work out theirs, if that is yet to be done. */
export function runPlainPaths(
  newton: Newton,
  { goal, takePart }: PlainPaths,
  blocks: PlainBlocks,
  count: number,
  stations: readonly Bound[] = [],
): void {
  const run = newton.inTurn
    ? newton.bind(plainPathKernel(newton.kinds, goal), blocks)
    : passByPass(newton, goal, blocks);
  const window = newton.onGpu ? count : WINDOW;
  for (let from = 0; from < count; from += window) {
    const to = Math.min(count, from + window);
    if (takePart.lanes === 1 || takePart.data.subarray(from, to).includes(1))
      for (const stage of [...stations, run]) stage(from, to);
  }
}
