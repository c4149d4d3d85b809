// Linear cases on a GPU. A case is kept where its coarse copies show that rounding has not touched what is read of it. The others
// are solved again in f64.
import { GROUP } from '../../kernels/language/graph.ts';
import { type Backend, type Block, type Estimated, laneStart, padded, type Stage } from '../backends/backend.ts';
import { unpack } from '../backends/packing.ts';
import { copying, isBlock, runStages, writtenBy } from '../backends/stages.ts';
import { add, at, type Grid, ONE, zeros } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import type { Job } from './job.ts';

/** How far a copy may differ: a share of the value, and one of the largest of its kind. The case's own error is tens of times less. */
const TOLERANCE = { own: 3e-8, ofKind: 1e-11 };
/** So many cases of each batch are also solved in f64, and may differ by this multiple of what a copy may. */
const AUDIT = { cases: 4, slack: 3 };
/** Of the blocks that f64 works on at a time. */
const MOST_NUMBERS = 400_000;

/** Some numbers of a block, once all stages have run. */
export interface Reading {
  readonly block: Block;
  readonly places: readonly number[];
  /** The error that each may have. */
  allowed(values: Grid): Grid;
}

/** For numbers that are of one kind once they are divided by their `units`. */
export const ofOneKind =
  (units: Grid, share = TOLERANCE.ofKind): Reading['allowed'] =>
  ({ data, points, lanes }) => {
    const allowed = zeros(points, lanes);
    for (let lane = 0; lane < lanes; lane++) {
      let size = 0;
      for (let point = 0; point < points; point++)
        size = Math.max(size, Math.abs(data[point * lanes + lane]) / at(units, point, lane));
      for (let point = 0, i = lane; point < points; point++, i += lanes)
        allowed.data[i] = TOLERANCE.own * Math.abs(data[i]) + share * size * at(units, point, lane);
    }
    return allowed;
  };

/** Its values, or those moved by their errors. */
export const valuesIn = ({ values, errors }: Estimated, isPerturbed = false): Grid =>
  isPerturbed ? add(values, errors) : values;

/** On a device a written block starts as zeros, so this copies in what the host has put there. */
function seeding(backend: Backend, block: Block): Stage[] {
  const places = new Set<number>();
  for (let i = 0; i < block.data.length; i++) if (block.data[i] !== 0) places.add(Math.floor(i / GROUP) % block.size);
  return places.size > 0 ? [copying(backend, { ...block }, [...places], block, [...places])] : [];
}

function narrowed(backend: Backend, block: Block, lanes: readonly number[]): Block {
  if (block.lanes === 1) return block;
  const few = backend.allocate(block.size, Math.max(2, lanes.length));
  for (let i = 0; i < padded(lanes.length); i++) {
    const [from, to] = [laneStart(block, lanes[Math.min(i, lanes.length - 1)]), laneStart(few, i)];
    for (let k = 0; k < block.size * GROUP; k += GROUP) few.data[to + k] = block.data[from + k];
  }
  return few;
}

/** The answers of the listed cases, as a device would give them if it had f64. */
function inDoubles(backend: Backend, stages: readonly Stage[], answers: Block, lanes: readonly number[]): Grid {
  return backend.scoped(() => {
    const [written, copies] = [writtenBy(stages), new Map<Block, Block>()];
    const copyOf = (block: Block): Block => {
      const isOwn = written.has(block);
      if (!copies.has(block))
        copies.set(
          block,
          isOwn ? backend.allocate(block.size, Math.max(2, lanes.length)) : narrowed(backend, block, lanes),
        );
      return copies.get(block) as Block;
    };
    const own = stages.map(({ kernel, items, args }) => {
      const named = kernel.arguments.map(({ name }) => [name, isBlock(args[name]) ? copyOf(args[name]) : args[name]]);
      return { kernel, items, args: Object.fromEntries(named) };
    });
    runStages(backend, own, lanes.length);
    return unpack(copyOf(answers), 0, 1, answers.size);
  });
}

/**
 * What each reading holds after the stages, which leave the host's blocks as they are. So a block that they write needs only one
 * lane, unless the cases start it differently. Nothing if there is no device that can run them and be trusted. `onCpu` are the
 * stages for the cases in doubt, if the CPU has a way of its own.
 */
export function readFromDevice(
  job: Job,
  given: readonly Stage[],
  readings: readonly Reading[],
  onCpu = (): readonly Stage[] => given,
): Estimated[] | undefined {
  const { backend, verdicts } = job;
  const { accelerator } = backend;
  const { lanes } = job.model.batch;
  if (!accelerator) return undefined;
  const firsts = [0];
  for (const [r, { places }] of readings.entries()) firsts.push(firsts[r] + places.length);
  const answers = backend.allocate(firsts[readings.length], 1);
  const picks = readings.map(({ block, places }, r) =>
    copying(backend, block, places, answers, indices(places.length, firsts[r])),
  );
  const completed = (list: readonly Stage[]): Stage[] => [
    ...[...writtenBy(list)].flatMap((block) => seeding(backend, block)),
    ...list,
    ...picks,
  ];
  const stages = completed(given);
  const audited = [...new Set(indices(AUDIT.cases).map((i) => Math.round((i * (lanes - 1)) / (AUDIT.cases - 1))))];
  let exact = ONE;
  const found = accelerator.stages(stages, lanes, answers, () => {
    exact = inDoubles(backend, stages, answers, audited);
  });
  if (!found) return undefined;

  const { data } = found.values;
  const [grids, errors] = [found.values, found.errors].map((all) =>
    readings.map(({ places }, r) => ({
      ...{ points: places.length, lanes },
      data: all.data.subarray(firsts[r] * lanes, firsts[r + 1] * lanes),
    })),
  );
  const isInDoubt = new Uint8Array(lanes);
  const allowances = readings.map(({ allowed }, r) => allowed(grids[r]));
  for (const [r, allowed] of allowances.entries()) {
    const own = errors[r].data;
    for (let point = 0, i = 0; point < grids[r].points; point++)
      for (let lane = 0; lane < lanes; lane++, i++)
        if (!(Math.abs(own[i]) <= at(allowed, point, lane))) isInDoubt[lane] = 1;
  }
  const agrees = (lane: number, i: number): boolean =>
    grids.every((grid, r) =>
      indices(grid.points).every(
        (point) =>
          Math.abs(at(grid, point, lane) - at(exact, firsts[r] + point, i)) <=
          AUDIT.slack * at(allowances[r], point, lane),
      ),
    );
  if (!audited.every((lane, i) => isInDoubt[lane] || agrees(lane, i)))
    return void accelerator.distrust('its results differ from a sample computed in f64');

  const doubtful: number[] = [];
  for (let lane = lanes - 1; lane >= 0; lane--) {
    (isInDoubt[lane] ? verdicts.backToCpu : verdicts.fromGpu).add(lane);
    if (isInDoubt[lane]) doubtful.push(lane);
  }
  const fallback = doubtful.length > 0 ? completed(onCpu()) : [];
  const most =
    GROUP * Math.ceil(MOST_NUMBERS / GROUP / [...writtenBy(fallback)].reduce((sum, { size }) => sum + size, 0));
  while (doubtful.length > 0) {
    const some = doubtful.splice(-most);
    const again = inDoubles(backend, fallback, answers, some);
    for (let point = 0; point < again.points; point++) {
      for (let i = 0; i < some.length; i++) {
        data[point * lanes + some[i]] = at(again, point, i);
        found.errors.data[point * lanes + some[i]] = 0;
      }
    }
  }
  return grids.map((values, r) => ({ values, errors: errors[r] }));
}
