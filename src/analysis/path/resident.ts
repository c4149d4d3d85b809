// Plain paths on a GPU, a thread for each. It iterates in f32 and finishes in double-single. A case that meets an event, misses
// its accuracy or has a pivot in doubt comes back with nothing, and the CPU solves it as if there were no GPU.
import { arrivalKernel, departureKernel } from '../../../kernels/drivers/continuation/ends.ts';
import { END } from '../../../kernels/drivers/continuation/records.ts';
import { PARABOLA } from '../../../kernels/drivers/continuation/tuning.ts';
import type { Block, Bound } from '../../backends/backend.ts';
import { unpack } from '../../backends/packing.ts';
import { at, type Grid, map, mul, ZERO, zip } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { followsOnGpu } from '../../system/job.ts';
import type { MixedSystem } from '../../system/system.ts';
import { type Preparation, prepare } from '../../system/traced-fields.ts';
import { endSize, gainsStart, rowOf, STATE } from './ends.ts';
import { type PlainPaths, plainBlocks, runPlainPaths, settingBlock, settingsOf } from './plain-kernels.ts';
import type { Setting } from './setting.ts';

/** The first cases of each batch are also solved in f64, and must agree to this beyond the tolerance of `auto`. */
const AUDIT = { cases: 4, agreement: 1e-7 };

/**
 * A thread goes on to this share of the CPU's accuracy, short of rounding. In f64 the last correction leaves far less than is allowed, and small
 * outputs owe their digits to that; with a tangent in f32 it leaves about what is estimated.
 */
const FINISH = { share: 1e-3, least: 1e-13 };

/** Empties the ends that are neither plain with sure pivots, nor in need of shorter pieces. */
function keepSure({ data, points, lanes }: Grid): void {
  for (let lane = 0; lane < lanes; lane++) {
    const isPlain = data[END.plain * lanes + lane] === 1 && data[END.mantissa * lanes + lane] !== 0;
    if (isPlain || data[END.unsound * lanes + lane] === 1) continue;
    for (let point = 0; point < points; point++) data[point * lanes + lane] = 0;
  }
}

/** A restart at a load is sure of its pivots by the coarser mesh's determinant, which an end that a program has found lacks. */
function mayBeSure({ goal, start, takePart }: PlainPaths): boolean {
  const hasWitness = zip(rowOf(start, 'reusable'), rowOf(start, 'mantissa'), (restarts, mantissa) =>
    Number(!(restarts > 0) || mantissa !== 0),
  );
  return goal === 'limit' || mul(hasWitness, takePart).data.includes(1);
}

/** Only the state needs both halves, and only a restart needs the tangent. */
function fetchedHalves(system: MixedSystem, { goal }: PlainPaths, isRestarted: boolean): Uint8Array {
  const tangent = STATE + system.blank.length;
  const halves = new Uint8Array(endSize(system, goal)).fill(1).fill(2, STATE, tangent);
  return isRestarted ? halves : halves.fill(0, tangent, gainsStart(system, goal));
}

/** The largest difference of the states, or at a limit point of the loads, as a share of what is allowed. */
function misfitOf({ system }: Setting, { goal }: PlainPaths, ends: Grid, exact: Grid, lane: number): number {
  const { length } = system.blank;
  let [difference, size] = [0, 0];
  for (const point of indices(length, STATE).slice(goal === 'load' ? 0 : -1)) {
    difference = Math.max(difference, Math.abs(at(ends, point, lane) - at(exact, point, lane)));
    size = Math.max(size, Math.abs(at(exact, point, lane)));
  }
  return difference / size / (AUDIT.agreement + at(system.job.discretisation.tolerances ?? ZERO, 0, lane));
}

/**
 * The kernels that work out stations which differ from case to case, and the blocks that hold nothing else. What all cases
 * share is worked out here, once.
 */
function sweptStations({ groups, job }: MixedSystem): { stages: Preparation[]; blank: Block[] } {
  const [stages, blank]: [Preparation[], Block[]] = [[], []];
  for (const { preparations, members } of groups) {
    for (const block of new Set(preparations.map(({ block }) => block))) {
      const own = preparations.filter((each) => each.block === block);
      if (block.lanes === 1) prepare(job.backend, own);
      else stages.push(...own);
      if (block.lanes > 1 && own.length === members.length) blank.push(block);
    }
  }
  return { stages, blank };
}

/** The same kernels, for the few cases that the CPU is to solve after a GPU. */
export const stationsOnCpu = ({ groups, job }: MixedSystem): Bound[] =>
  groups
    .flatMap(({ preparations }) => preparations.filter(({ block }) => block.lanes > 1))
    .map(({ kernel, items, args }) => job.backend.bind(kernel, items, args));

/** Nothing if the GPU cannot do it. Unless its ends are final, the CPU will restart from them. */
export function followOnGpu(setting: Setting, paths: PlainPaths, isFinal: boolean): Grid | undefined {
  const { system } = setting;
  const { job } = system;
  const { accelerator } = job.backend;
  const { lanes } = job.model.batch;
  if (!accelerator || !followsOnGpu(job) || setting.remembers || system.joints.driven.length > 0) return undefined;
  if (!mayBeSure(paths)) return undefined;
  const audited = Math.min(lanes, AUDIT.cases);
  const [ends, exact] = job.backend.scoped(() => {
    const newton = setting.newNewton('exact', true);
    const settings = settingsOf(setting, paths, true);
    const finalAccuracy = map(mul(settings.finalAccuracy, FINISH.share), (own) => Math.max(own, FINISH.least));
    const inThread = settingBlock(setting, { ...settings, limitShare: PARABOLA.unit, finalAccuracy });
    const blocks = plainBlocks(setting, paths, inThread, audited);
    const { paired, ...passes } = newton.resident(blocks);
    const { stages: stations, blank } = sweptStations(system);
    if (!paths.start) blank.push(blocks.start);
    const stage = { items: 1, args: { ...newton.arguments, ...blocks } };
    const cycle = {
      ...passes,
      lanes,
      paired: [...paired, ...stations.map(({ block }) => block), blocks.end],
      blank,
      result: blocks.end,
      halves: fetchedHalves(system, paths, !isFinal || job.discretisation.tolerances !== undefined),
      stations: stations.map((each) => ({ ...each, precision: 'throughout' as const })),
      rounding: END.error,
      before: [{ ...stage, kernel: departureKernel(newton.kinds, paths.goal), precision: 'single' as const }],
      after: [{ ...stage, kernel: arrivalKernel(newton.kinds, paths.goal), precision: 'paired' as const }],
    };
    const audit = (): void => {
      const inDoubles = settingBlock(setting, { ...settings, onGpu: 0 }, audited);
      runPlainPaths(newton, paths, { ...blocks, setting: inDoubles }, audited, stationsOnCpu(system));
    };
    return [accelerator.cycle(cycle, audit), unpack({ ...blocks.end, lanes: audited }, 0, 1, blocks.end.size)];
  });
  if (!ends) return undefined;
  // The CPU may have stopped at a threshold that the GPU has just passed, and then it has the last word.
  for (const lane of indices(audited)) ends.data[END.plain * lanes + lane] *= at(exact, END.plain, lane);
  keepSure(ends);
  const plain = rowOf(ends, 'plain').data;
  if (indices(audited).some((lane) => plain[lane] > 0 && misfitOf(setting, paths, ends, exact, lane) > 1))
    return void accelerator.distrust('its results differ from a sample computed in f64');
  const { fromGpu, backToCpu } = job.verdicts;
  for (let lane = lanes - 1; lane >= 0; lane--)
    if (plain[lane] > 0) fromGpu.add(lane);
    else if (at(paths.takePart, 0, lane) > 0) backToCpu.add(lane);
  return ends;
}
