// The memory and the kernel that step a batch in time.

import { stepKernel } from '../../../kernels/drivers/step.ts';
import { KEPT, STATUS, type Stepping } from '../../../kernels/drivers/step-records.ts';
import { GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import { type Arguments, type Block, laneStart } from '../../backends/backend.ts';
import { pack, scatter, unpack } from '../../backends/packing.ts';
import { div, type Grid, ONE, perPoint, stack, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { ownBlock } from '../../system/evaluations.ts';
import { hubOf } from '../../system/hub.ts';
import { movingKinds, slackArguments } from '../../system/moving.ts';
import { KINDS, type MixedSystem } from '../../system/system.ts';

/** Some steps for every case. Each grid is steps × cases. */
export interface Schedule {
  readonly slots: number;
  /** Zero where a case takes none. */
  readonly step: Grid;
  /** A step fails if it turns a section by more. */
  readonly turn: Grid;
  /** A driven hub's angle, speed and acceleration; or first a free one's torque, in the kernels' units. */
  readonly hub: readonly Grid[];
  readonly factors: readonly Grid[];
}

export type Kept = Exclude<keyof typeof KEPT, 'size'>;

/** What is recorded after every step, as places in `kept`, and for how many steps at most. */
export interface Recording {
  readonly places: readonly number[];
  readonly slots: number;
}

export const keptPlace = (entry: number, name: Kept): number => entry * KEPT.size + KEPT[name];

export class Stepper {
  readonly system: MixedSystem;
  /** The entry of a state that holds the hub's angle. */
  readonly hub: number;
  readonly record: Block;
  readonly #kept: Block;
  readonly #status: Block;
  readonly #kernel: Kernel;
  readonly #arguments: Arguments;
  #disturbance: Arguments = {};

  constructor(system: MixedSystem, stepping: Stepping, damping: readonly Grid[], { places, slots }: Recording) {
    const { job, envelope, blank, kinds, units } = system;
    const { backend } = job;
    const size = blank.length;
    this.system = system;
    this.hub = size - 1;
    this.#kept = ownBlock(job, size * KEPT.size);
    this.#status = ownBlock(job, STATUS.size);
    this.record = ownBlock(job, places.length * slots);
    this.#kernel = stepKernel(movingKinds(system, 'exact'), stepping);

    const stored = envelope.size + (stepping.terms.hub === 'free' ? 2 * size : 0);
    const scratch = ['state', 'change', 'velocity', 'acceleration', 'work'].map((name) => [
      name,
      backend.allocate(size, 1),
    ]);
    const memories = system.memories.flatMap(({ start, size }) => indices(size, start).flatMap((i) => [i, i + size]));
    const weights = kinds.flatMap((kind) => [Number(kind !== KINDS.force), Number(kind === KINDS.rotation)]);
    this.disturb(undefined);
    this.#arguments = {
      ...system.arguments,
      ...Object.fromEntries(scratch),
      ...slackArguments(system, system.envelope),
      ...{ kept: this.#kept, status: this.#status, record: this.record, hub: this.hub },
      ...{ matrix: ownBlock(job, stored), spare: backend.allocate(stored, 1), stored, entries: envelope.size },
      ...{ recorded: backend.table(places), recordedCount: places.length },
      ...{ memories: backend.table(memories), memoryCount: memories.length / 2 },
      factors: backend.allocate(2 * system.channels, 1),
      weights: pack(backend, [perPoint(weights)], weights.length),
      damping: pack(backend, [stack(damping)], 2),
      hubInertia: pack(backend, [div(div(hubOf(job.model)?.inertia ?? ZERO, units.force), units.length)], 1),
    };
  }

  /** For all entries of the state. */
  kept(name: Kept): Grid {
    return unpack({ ...this.#kept, lanes: this.system.job.model.batch.lanes }, KEPT[name], KEPT.size, this.hub + 1);
  }

  keep(name: Kept, values: Grid): void {
    scatter(this.#kept, values, KEPT[name], KEPT.size, this.hub + 1);
  }

  keepHub(name: Kept, value: Grid): void {
    scatter(this.#kept, value, keptPlace(this.hub, name));
  }

  /** From now on, by a pattern from `disturbanceOf`, or by none. */
  disturb(pattern: Grid | undefined): void {
    const { backend } = this.system.job;
    const disturbance = pattern ? pack(backend, [pattern], pattern.points) : backend.allocate(0, 1);
    this.#disturbance = { disturbance, disturbed: pattern?.points ?? 0 };
  }

  /** Puts every case at rest on a hub that has the given speed, and forgets the steps so far. */
  halt(speed: Grid): void {
    for (const name of ['velocity', 'acceleration', 'auxiliary', 'slope', 'bend', 'travel'] as const)
      this.keep(name, ZERO);
    for (const name of ['velocity', 'slope'] as const) this.keepHub(name, speed);
    this.#status.data.fill(0);
    for (const i of [STATUS.contraction, STATUS.eager]) scatter(this.#status, ONE, i);
  }

  run({ slots, step, turn, hub, factors }: Schedule): void {
    const { backend, model } = this.system.job;
    for (const i of [STATUS.failed, STATUS.taken]) scatter(this.#status, ZERO, i);
    backend.scoped(() => {
      const schedule = pack(backend, [step, turn, ...indices(3).map((i) => hub[i] ?? ZERO), ...factors], slots);
      backend.run(this.#kernel, model.batch.lanes, 1, { ...this.#arguments, ...this.#disturbance, schedule, slots });
    });
  }

  /** Of the last run. */
  outcome(lane: number, name: 'failed' | 'retry' | 'taken'): number {
    return this.#read(lane, name);
  }

  /** The third difference from step to step over the size, both as root mean squares since the last halt. */
  roughness(lane: number, of: 'motion' | 'force'): number {
    return Math.sqrt(this.#read(lane, `${of}Ripple`) / this.#read(lane, `${of}Size`));
  }

  #read(lane: number, name: keyof typeof STATUS): number {
    return this.#status.data[laneStart(this.#status, lane) + STATUS[name] * GROUP];
  }
}
