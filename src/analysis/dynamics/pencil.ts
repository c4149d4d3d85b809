// The matrices of vibration or buckling of a few cases at a time, and the kernels that work on them.

import type { MovingKind } from '../../../kernels/assembly/carriers.ts';
import { spinning } from '../../../kernels/assembly/spin.ts';
import { krylovKernel, modeKernel } from '../../../kernels/drivers/krylov.ts';
import {
  type Filling,
  generalShiftKernel,
  hermitianCountKernel,
  lossKernel,
  type PencilForm,
  pencilKernel,
  sharesKernel,
  symmetricShiftKernel,
} from '../../../kernels/drivers/pencil.ts';
import { GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import { TILE, TILE_ENTRIES } from '../../../kernels/linear/tiles.ts';
import { type Arguments, type Block, laneStart } from '../../backends/backend.ts';
import { indices } from '../../base/sampling.ts';
import { layoutArguments } from '../../system/layout.ts';
import { movingKinds, slackArguments } from '../../system/moving.ts';
import type { PartGroup } from '../../system/parts.ts';
import { stateArguments } from '../../system/solution.ts';
import type { MixedState, MixedSystem } from '../../system/system.ts';
import { InertiaPattern } from './pattern.ts';
import type { Projection } from './ritz.ts';
import { type Storage, storageOf } from './storage.ts';

/** Numbers in the matrices and vectors of the cases that are worked on together, so that they stay in the cache. */
const SLAB_NUMBERS = 100_000;

export const read = (block: Block, lane: number, i = 0): number => block.data[laneStart(block, lane) + i * GROUP];

export function write(block: Block, lane: number, i: number, value: number): void {
  block.data[laneStart(block, lane) + i * GROUP] = value;
}

const triangle = (j: number): number => (j * (j + 1)) / 2;

/** Evenly spread in [−1, 1), and without any pattern that a structure could share. */
const noise = (i: number): number => (Math.imul(Math.imul(i + 1, i + 0x3779b9) ^ (i << 7), 0x9e3779b1) | 0) / 2 ** 31;

/** Where each entry of each part's tangent goes. What is not needed is spread, so that no sum waits. */
function placesOf(
  system: MixedSystem,
  { members }: PartGroup,
  { name, place, spare }: Storage,
  filling: Filling,
): Int32Array {
  const ofPart = system.sparsity.places(`${name} ${filling}`, (unknowns, i, j) =>
    filling === 'lower' && i < j ? spare + ((i + j) % TILE_ENTRIES) : place(unknowns[i], unknowns[j]),
  );
  const lists = members.flatMap((parts) => parts.list.map((_, i) => ofPart(system.numberOf(parts, i))));
  const places = new Int32Array(lists.length * lists[0].length);
  for (const [i, list] of lists.entries()) places.set(list, i * list.length);
  return places;
}

export interface Basis {
  readonly block: number;
  readonly capacity: number;
  readonly projection: Block;
  readonly coefficients: Block;
  readonly arguments: Arguments;
}

/** Lanes are counted from the first case that is loaded. */
export class Pencil {
  readonly system: MixedSystem;
  readonly symmetric: boolean;
  /** The most cases that it holds. */
  readonly width: number;
  /** For the factors on which the operator works; for any other trial, as ω² if symmetric and else as ω. */
  readonly shift: Block;
  readonly trial: Block;
  readonly #blocks: Record<'active' | 'negatives' | 'mode' | 'shares' | 'fresh', Block>;
  readonly #form: PencilForm;
  readonly #kinds: readonly MovingKind[];
  readonly #kernels: Record<'assemble' | 'factorize' | 'count' | 'seed' | 'extend', Kernel>;
  /** What differs from case to case of the batch. */
  readonly #perCase: (readonly [name: string, Block])[] = [];
  readonly #inertias: readonly Block[];
  readonly #storage: Storage;
  readonly #pattern: InertiaPattern;
  /** For all kernels, and changed in place: an object with so many keys is slow to copy. */
  readonly #arguments: Record<string, Arguments[string]>;
  readonly #factors: Block;
  readonly #scratch: Block;
  readonly #bases = new Map<number, Basis>();
  #lanes = 0;

  /** With a `loaded` state it is for buckling, and its eigenvalues are multiples of the step from `state` to that. */
  constructor(system: MixedSystem, state: MixedState, symmetric: boolean, loaded?: MixedState) {
    const { backend, model } = system.job;
    const spins = model.variant.hub !== undefined;
    const filling = !symmetric ? 'whole' : state.kinematics === 'linear' || loaded ? 'lower' : 'mean';
    const storage = storageOf(system.sparsity, symmetric);
    const sparse = system.numbering.condensed;
    this.#form = { symmetric, sparse, indefinite: loaded !== undefined };
    const entries = storage.tiles * TILE_ENTRIES;
    const fitting = Math.floor(SLAB_NUMBERS / (3 * entries + 12 * storage.rows) / GROUP);
    this.system = system;
    this.symmetric = symmetric;
    this.width = GROUP * Math.max(1, Math.min(fitting, Math.ceil(model.batch.lanes / GROUP)));
    const own = (size: number): Block => backend.allocate(size, this.width);
    [this.shift, this.trial] = [own(1), own(1)];
    this.#blocks = { active: own(1), negatives: own(1), mode: own(system.blank.length), shares: own(4), fresh: own(1) };
    this.#kinds = movingKinds(system, state.kinematics).map((kind) =>
      spins && kind.massive ? spinning(kind, kind.formulation) : (kind.plain ?? kind),
    );
    this.#kernels = {
      assemble: pencilKernel(this.#kinds, filling, spins),
      factorize: symmetric ? symmetricShiftKernel(sparse) : generalShiftKernel(sparse),
      count: symmetric ? symmetricShiftKernel(sparse) : hermitianCountKernel(sparse),
      seed: krylovKernel(this.#form, true),
      extend: krylovKernel(this.#form, false),
    };
    this.#storage = storage;
    this.#pattern = new InertiaPattern(system, storage);
    const [mass, gyroscopic] = [own(entries), own(symmetric ? 0 : entries)];
    this.#inertias = spins ? [mass, gyroscopic] : [mass];
    [this.#factors, this.#scratch] = [own(entries), backend.allocate(entries, 1)];

    const diagonal = indices(system.numbering.equations).map((i) => storage.place(i, i));
    const batch = {
      ...system.arguments,
      ...stateArguments(system, state),
      ...(loaded ? this.#forBuckling(loaded) : slackArguments(system, storage, state.unknowns)),
    };
    for (const [name, value] of Object.entries(batch))
      if (typeof value === 'object' && 'lanes' in value && value.lanes > 1) this.#perCase.push([name, value]);
    this.#arguments = Object.assign(batch, this.#blocks, this.#pattern.empty, {
      ...{ stiffness: own(entries), mass, gyroscopic, size: own(1), work: backend.allocate(storage.rows + TILE, 1) },
      ...{ ...layoutArguments(backend, storage.layout), bands: Math.ceil(storage.rows / TILE) },
      ...{ padding: backend.table(storage.padding), paddingCount: storage.padding.length },
      ...{ diagonal: backend.table(diagonal), diagonalCount: diagonal.length },
      ...{ tiles: storage.tiles, rowCount: storage.rows, firstRow: storage.firstRow },
    });
    for (const [g, group] of system.groups.entries())
      this.#arguments[`places${g}`] = backend.table(placesOf(system, group, storage, filling));
    if (!loaded) return;
    Object.assign(this.#arguments, this.#pattern.grow('all', 0));
    for (const [g, { evaluation }] of this.#kinds.entries())
      this.#arguments[`results${g}`] = own(system.groups[g].count * (evaluation?.size ?? 0));
  }

  #forBuckling(loaded: MixedState): Arguments {
    const { backend } = this.system.job;
    const { state, factors } = stateArguments(this.system, loaded);
    const [slack, slackPlaces] = [backend.allocate(1, 1), backend.table([])];
    return { loadedState: state, loadedFactors: factors, slack, slackPlaces, slackPlacesCount: 0 };
  }

  #assembleStiffness(state: Arguments[string], factors: Arguments[string], stiffness: Arguments[string]): void {
    const { job, groups } = this.system;
    const args = this.#arguments;
    const kept = { state: args.state, factors: args.factors, stiffness: args.stiffness, mass: args.mass };
    this.#activate(indices(this.width));
    for (const [g, { evaluation }] of this.#kinds.entries()) {
      const fields = Object.fromEntries(
        [...Object.keys(groups[g].arguments), 'results'].map((name) => [name, args[name + g]]),
      );
      if (evaluation)
        job.backend.run(evaluation.kernel, this.#lanes, groups[g].count, {
          ...fields,
          state,
          factors,
          wanted: this.#blocks.active,
        });
    }
    this.#run(this.#kernels.assemble, { state, factors, stiffness, mass: this.#scratch });
    Object.assign(args, kept);
  }

  /** In buckling, the mass is the stiffness that is lost from the first state to the loaded one. */
  #assembleLoss(): void {
    const { loadedState, loadedFactors, mass } = this.#arguments;
    this.#assembleStiffness(loadedState, loadedFactors, mass);
    this.#run(lossKernel());
  }

  /** Multiplies the step to the loaded state. The factors of the stiffness stay as they are. */
  stretch(lanes: readonly number[], multipleOf: (lane: number) => number): void {
    const { state, factors, loadedState, loadedFactors } = this.#arguments;
    for (const [from, to] of [
      [state, loadedState],
      [factors, loadedFactors],
    ] as Block[][]) {
      for (const lane of lanes) {
        const multiple = multipleOf(lane);
        for (let i = 0; i < to.size; i++) {
          const first = read(from, lane, i);
          write(to, lane, i, first + multiple * (read(to, lane, i) - first));
        }
      }
    }
    this.#assembleLoss();
  }

  #run(kernel: Kernel, own?: Arguments): void {
    this.system.job.backend.run(kernel, this.#lanes, 1, Object.assign(this.#arguments, own));
  }

  /** Assembles the cases from `first` on. */
  load(first: number, lanes: number): void {
    for (const [name, block] of this.#perCase)
      this.#arguments[name] = { data: block.data.subarray(first * block.size), size: block.size, lanes: block.lanes };
    this.#lanes = lanes;
    if (this.#form.indefinite) {
      const { state, factors, stiffness } = this.#arguments;
      this.#assembleStiffness(state, factors, stiffness);
      this.#assembleLoss();
      return;
    }
    this.#run(this.#kernels.assemble);
    if (first === 0 || this.#blocks.fresh.data.some((total) => total !== 0))
      Object.assign(this.#arguments, this.#pattern.grow(this.#inertias, this.#lanes));
  }

  #activate(lanes: readonly number[]): void {
    const { data } = this.#blocks.active;
    data.fill(0);
    for (const lane of lanes) data[lane] = 1;
  }

  factorize(lanes: readonly number[]): void {
    this.#activate(lanes);
    this.#run(this.#kernels.factorize, { matrix: this.#factors, shift: this.shift });
  }

  count(lanes: readonly number[]): void {
    this.#activate(lanes);
    this.#run(this.#kernels.count, { matrix: this.#scratch, shift: this.trial });
    Object.assign(this.#arguments, { matrix: this.#factors, shift: this.shift });
  }

  /** How many modes lie below the last shift or trial. Each force unknown has a negative pivot of its own. */
  below(lane: number): number {
    return read(this.#blocks.negatives, lane) - this.system.forceCount;
  }

  /** Starts new Krylov spaces from `block` vectors, with room for `capacity` in all. */
  seed(lanes: readonly number[], block: number, capacity: number): Basis {
    const { backend } = this.system.job;
    let basis = this.#bases.get(block);
    if (!basis || basis.capacity < capacity) {
      const length = this.#pattern.longest * (this.symmetric ? 1 : 2);
      const own = (size: number): Block => backend.allocate(size, this.width);
      const seeds = backend.allocate(2 * block * (this.#storage.rows + 1), 1);
      for (let i = 0; i < seeds.data.length; i++) seeds.data[i] = noise(Math.floor(i / GROUP));
      const [projection, coefficients] = [own(triangle(capacity)), own(capacity)];
      const args = {
        ...{ vectors: own((capacity + block) * length), weighted: own((capacity + block) * length) },
        ...{ block, seeds, projection, coefficients },
        triangle: backend.table(indices(capacity).map(triangle)),
        recent: backend.table(indices(capacity).map((j) => Math.min(j, 2 * block))),
      };
      basis = { block, capacity, projection, coefficients, arguments: args };
      this.#bases.set(block, basis);
    }
    this.#activate(lanes);
    this.#run(this.#kernels.seed, basis.arguments);
    return basis;
  }

  extend(lanes: readonly number[], first: number, count: number): void {
    this.#activate(lanes);
    this.#run(this.#kernels.extend, { first, count });
  }

  projection({ projection, block }: Basis, lane: number, made: number): Projection {
    const [{ data }, start] = [projection, laneStart(projection, lane)];
    return {
      order: made - block,
      block,
      entry: (row, column) => data[start + (triangle(column + block) + row) * GROUP],
    };
  }

  /** Sums each lane's `order` vectors by its coefficients, into what `mode` and `shares` read. */
  combine(lanes: readonly number[], basis: Basis, order: number, coefficientsOf: (lane: number) => ArrayLike<number>) {
    for (const lane of lanes) {
      const coefficients = coefficientsOf(lane);
      for (let j = 0; j < order; j++) write(basis.coefficients, lane, j, coefficients[j]);
    }
    this.#activate(lanes);
    this.#run(modeKernel(this.#form), { count: order });
  }

  mode(lane: number): number[] {
    return this.system.blank.map((_, i) => read(this.#blocks.mode, lane, i));
  }

  /** Gives a lane's kinetic energies in the mode, by kind. */
  shares(): (lane: number) => number[] {
    const { shares } = this.#blocks;
    shares.data.fill(0);
    this.#run(sharesKernel(this.#kinds));
    return (lane) => [0, 1, 2, 3].map((i) => read(shares, lane, i));
  }
}
