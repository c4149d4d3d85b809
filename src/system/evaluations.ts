// Runs the element kernels of a mixed system, on the CPU or the GPU.

import type { PartKind } from '../../kernels/assembly/parts.ts';
import { GROUP, type Kernel } from '../../kernels/language/graph.ts';
import { type Arguments, type Block, type Bound, laneStart, type Step } from '../backends/backend.ts';
import { pack } from '../backends/packing.ts';
import { ONE } from '../base/grid.ts';
import { once } from '../base/once.ts';
import type { Job } from './job.ts';
import type { MixedSystem } from './system.ts';

/** Never a one-lane block, which would be shared by a whole group of cases. */
export const ownBlock = ({ backend, model }: Job, size: number, lanes = model.batch.lanes): Block =>
  backend.allocate(size, Math.max(2, lanes));

export class Evaluations {
  /** Each group's `results` and `gains`, for the kernel that assembles them. */
  readonly arguments: Arguments;
  readonly #job: Job;
  readonly #inSingle: Block;
  readonly #inDouble: Block;
  readonly #kernels: readonly { kernel: Kernel; items: number; double: () => Bound; single: Arguments }[];
  readonly #gains: readonly Block[];
  readonly #extremes: ReturnType<typeof gainExtremes>;

  /** `inSingle` and `inDouble` say which cases are wanted from a GPU in f32, and which from the CPU. */
  constructor(
    system: MixedSystem,
    kinds: readonly PartKind[],
    blocks: Record<'state' | 'factors' | 'inSingle' | 'inDouble', Block>,
    own: (size: number) => Block,
  ) {
    const { state, factors, inSingle, inDouble } = blocks;
    const { job, groups } = system;
    const results = groups.map(({ count }, g) => own(count * (kinds[g].evaluation?.size ?? 0)));
    const gains = groups.map(({ count }) => own(count));
    for (const { data } of gains) data.fill(1);
    this.#job = job;
    this.#gains = gains;
    this.#extremes = gainExtremes(system);
    this.#inSingle = inSingle;
    this.#inDouble = inDouble;
    this.arguments = Object.fromEntries(
      groups.flatMap((_, g) => [
        [`results${g}`, results[g]],
        [`gains${g}`, gains[g]],
      ]),
    );
    this.#kernels = groups.flatMap((group, g) => {
      const args = { ...group.unprepared, state, factors, results: results[g] };
      const kernel = kinds[g].evaluation?.kernel;
      if (!kernel) return [];
      const bound = once(() => job.backend.bind(kernel, group.count, { ...args, wanted: inDouble }));
      return [{ kernel, items: group.count, double: bound, single: { ...args, wanted: inSingle } }];
    });
  }

  /** All cases that are wanted lie in the range. Those that a GPU has served are marked so in the verdicts. */
  run(from: number, to: number): void {
    const { backend, model, verdicts } = this.#job;
    const { lanes } = model.batch;
    const wanted = this.#inSingle.data;
    let anySingle = false;
    for (let lane = from; lane < to; lane++) anySingle ||= wanted[lane] > 0;
    let onGpu = anySingle;
    for (const { kernel, items, double, single } of this.#kernels) {
      // Read each time: it goes away when the device is lost.
      const gpu = anySingle ? backend.accelerator : undefined;
      if (gpu) {
        const hints = { changing: ['state', 'factors', 'wanted'], meanwhile: () => double()(from, to) };
        onGpu = gpu.run(kernel, lanes, items, single, hints) && onGpu;
        continue;
      }
      if (anySingle) backend.run(kernel, lanes, items, single);
      double()(from, to);
      onGpu = false;
    }
    if (onGpu) for (let lane = from; lane < to; lane++) if (wanted[lane] > 0) verdicts.fromGpu.add(lane);
  }

  /** For a GPU thread: all in f32, and the values again in double-single if its case asks for more. */
  get steps(): Step[] {
    const wanted = pack(this.#job.backend, [ONE], 1);
    return this.#kernels.flatMap(({ kernel, items, single }): Step[] => [
      { kernel, items, args: { ...single, wanted }, precision: 'single' },
      { kernel, items, args: { ...single, wanted: this.#inDouble }, precision: 'again' },
    ]);
  }

  gains(lane: number): number[] {
    const blocks = this.#gains;
    return this.#extremes((g, part) => blocks[g].data[laneStart(blocks[g], lane) + part * GROUP]);
  }
}

/** Gives a function that finds the least and the greatest gain of each member in turn, from those of each group's parts. */
export function gainExtremes(system: MixedSystem): (gainOf: (group: number, part: number) => number) => number[] {
  const members = system.elements.map((parts) => {
    const group = system.groupOf(parts);
    return { g: system.groups.indexOf(group), first: group.before(parts).parts, count: parts.list.length };
  });
  // To copy: an array that is pushed to would be made several times too long.
  const blank = members.flatMap(() => [0.5, 0.5]);
  return (gainOf) => {
    const extremes = blank.slice();
    for (let m = 0; m < members.length; m++) {
      const { g, first, count } = members[m];
      let least = Number.POSITIVE_INFINITY;
      let most = Number.NEGATIVE_INFINITY;
      for (let part = first; part < first + count; part++) {
        least = Math.min(least, gainOf(g, part));
        most = Math.max(most, gainOf(g, part));
      }
      extremes[2 * m] = least;
      extremes[2 * m + 1] = most;
    }
    return extremes;
  };
}
