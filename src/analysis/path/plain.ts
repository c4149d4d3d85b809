// Most paths meet no event before their end. The kernels follow those for a whole batch, and they never need a program.
import { END } from '../../../kernels/drivers/continuation/records.ts';
import { GROUP } from '../../../kernels/language/graph.ts';
import { laneStart } from '../../backends/backend.ts';
import { unpack } from '../../backends/packing.ts';
import { at, type Grid, minimum, sub, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { gainExtremes } from '../../system/evaluations.ts';
import { Ends, endSize, gainsStart, rowOf } from './ends.ts';
import { type PlainPaths, plainBlocks, runPlainPaths, settingBlock, settingsOf } from './plain-kernels.ts';
import { refine } from './refinement.ts';
import { followOnGpu, stationsOnCpu } from './resident.ts';
import type { Setting } from './setting.ts';

/** `unseen` is 1 for the cases whose steps nobody reads, else 0. */
export type PlainRequest = Pick<PlainPaths, 'goal' | 'loadOnly' | 'step' | 'mostPieces'> & { readonly unseen: Grid };

/**
 * One kernel for whole paths gains nothing with fewer cases than this in a chunk, or with a model so large that fewer fit the cache.
 * Pass by pass, faster code can take over within a path, and the kernels are those that programs need anyway.
 */
const MANY = { inChunk: 32, inCache: 128 };

/** The cases that take no part keep their `earlier` ends. */
function followOnCpu(setting: Setting, paths: PlainPaths, earlier?: Grid): Grid | undefined {
  if (!paths.takePart.data.includes(1)) return earlier;
  const { system, onGpu } = setting;
  const { job } = system;
  const { lanes } = job.model.batch;
  const areMany = job.model.batch.chunk.lanes >= MANY.inChunk && system.widest >= MANY.inCache;
  const byPasses = onGpu || system.joints.driven.length > 0 || !areMany;
  if (!earlier) system.prepare();
  return job.backend.scoped(() => {
    const newton = setting.newNewton('exact', !byPasses);
    const settings = settingBlock(setting, settingsOf(setting, paths, onGpu), byPasses ? lanes : undefined);
    const blocks = plainBlocks(setting, paths, settings, lanes);
    runPlainPaths(newton, paths, blocks, lanes, earlier && !byPasses ? stationsOnCpu(system) : []);
    if (!earlier) return unpack({ ...blocks.end, lanes }, 0, 1, blocks.end.size);
    for (const lane of setting.lanesWhere((lane) => at(paths.takePart, 0, lane) > 0)) {
      for (let point = 0, from = laneStart(blocks.end, lane); point < earlier.points; point++, from += GROUP)
        earlier.data[point * lanes + lane] = blocks.end.data[from];
    }
    return earlier;
  });
}

/** Asks for shorter pieces where the kernel has found them too long, unless there would be too many. */
function split({ system }: Setting, { goal, mostPieces }: PlainPaths, ends: Grid): void {
  const extremes = once(() => gainExtremes(system));
  const starts = [gainsStart(system, goal)];
  for (const [g, { count }] of system.groups.entries()) starts.push(starts[g] + count);
  for (let lane = 0; lane < ends.lanes; lane++) {
    if (!(ends.data[END.unsound * ends.lanes + lane] > 0)) continue;
    refine(
      system,
      lane,
      extremes()((g, part) => at(ends, starts[g] + part, lane)),
      mostPieces,
    );
  }
}

function follow(setting: Setting, paths: PlainPaths): Grid | undefined {
  // A tangent in f32 can place a limit point's load, but not its state. The CPU does that, from the GPU's.
  const isFinal = paths.goal === 'load' || paths.loadOnly;
  const onGpu = isFinal || !paths.start ? followOnGpu(setting, paths, isFinal) : undefined;
  if (!onGpu) return followOnCpu(setting, paths);
  // What a GPU's threads have left is too little to repay a round trip for each iteration.
  setting.onGpu = false;
  const left = sub(sub(paths.takePart, rowOf(onGpu, 'unsound')), isFinal ? rowOf(onGpu, 'plain') : ZERO);
  return followOnCpu(setting, { ...paths, takePart: left, start: isFinal ? paths.start : onGpu }, onGpu);
}

/** To be called within `Setting.run`. A case that is neither plain nor to be split is left to a program. */
export function followPlainly(setting: Setting, { unseen, ...request }: PlainRequest): Ends {
  const { system, stability } = setting;
  const start = system.job.guess?.(endSize(system, request.goal));
  const mayFollow = system.hasConstantLoads || setting.remembers ? ZERO : stability.conservative;
  const mayStart = zip(rowOf(start, 'reusable'), mayFollow, (restarts, follows) => Number(restarts > 0 || follows > 0));
  const paths = { ...request, start, takePart: minimum(mayStart, unseen) };
  const ends = paths.takePart.data.includes(1) ? follow(setting, paths) : undefined;
  if (ends) split(setting, paths, ends);
  return new Ends(system, request.goal, ends, start);
}
