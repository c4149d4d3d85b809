// The vibration matrices of a few cases at a time, and the kernels that work on them.
import { GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import type { MovingKind } from '../../../kernels/solvers/dynamics/carriers.ts';
import { krylovKernel, modeKernel } from '../../../kernels/solvers/dynamics/krylov.ts';
import {
  hermitianCountKernel,
  pencilKernel,
  sharesKernel,
  shiftKernel,
} from '../../../kernels/solvers/dynamics/pencil.ts';
import { spinning } from '../../../kernels/solvers/dynamics/spin.ts';
import { indices } from '../../algebra/sampling.ts';
import { type Arguments, type Block, laneStart } from '../../backends/backend.ts';
import { type MixedState, stateArguments } from '../mixed/solution.ts';
import type { MixedSystem } from '../mixed/system.ts';
import { movingKinds, slackArguments } from './masses.ts';
import type { Projection } from './ritz.ts';

/** Numbers in the matrices and vectors of the cases that are worked on together, so that they stay in the cache. */
const SLAB_NUMBERS = 60_000;

export const read = (block: Block, lane: number, i = 0): number => block.data[laneStart(block, lane) + i * GROUP];

export function write(block: Block, lane: number, i: number, value: number): void {
  block.data[laneStart(block, lane) + i * GROUP] = value;
}

const triangle = (j: number): number => (j * (j + 1)) / 2;

/** Evenly spread in [−1, 1), and without any pattern that a structure could share. */
const noise = (i: number): number => (Math.imul(Math.imul(i + 1, i + 0x3779b9) ^ (i << 7), 0x9e3779b1) | 0) / 2 ** 31;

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
  readonly #blocks: Record<'active' | 'negatives' | 'mode' | 'shares' | 'pattern' | 'fresh', Block>;
  readonly #kinds: readonly MovingKind[];
  readonly #kernels: Record<'assemble' | 'factorize' | 'count' | 'seed' | 'extend', Kernel>;
  readonly #batch: Arguments;
  readonly #own: Arguments;
  readonly #counting: Arguments;
  readonly #sparse: Record<'rows' | 'nonzeros' | 'moving', Int32Array>;
  readonly #bases = new Map<number, Basis>();
  #loaded: Arguments = {};
  #lanes = 0;
  #movingCount = 0;

  constructor(system: MixedSystem, state: MixedState, symmetric: boolean) {
    const { envelope, numbering, job } = system;
    const { backend, model } = job;
    const { equations } = numbering;
    const spins = model.variant.hub !== undefined;
    const fitting = Math.floor(SLAB_NUMBERS / (3 * envelope.size + 24 * equations) / GROUP);
    this.system = system;
    this.symmetric = symmetric;
    this.width = GROUP * Math.max(1, Math.min(fitting, Math.ceil(model.batch.lanes / GROUP)));
    const own = (size: number): Block => backend.allocate(size, this.width);
    [this.shift, this.trial] = [own(1), own(1)];
    this.#blocks = {
      ...{ active: own(1), negatives: own(1), mode: own(system.blank.length), shares: own(4) },
      fresh: backend.allocate(1, 1),
      pattern: backend.allocate(envelope.size, 1),
    };
    this.#kinds = movingKinds(system, state.kinematics).map((kind) =>
      spins && kind.massive ? spinning(kind, kind.formulation) : kind,
    );
    this.#kernels = {
      assemble: pencilKernel(this.#kinds, spins && !symmetric),
      factorize: shiftKernel(symmetric),
      count: symmetric ? shiftKernel(true) : hermitianCountKernel(),
      seed: krylovKernel(symmetric, true),
      extend: krylovKernel(symmetric, false),
    };
    const starts = symmetric ? envelope.starts.map((start, row) => (start + row) / 2) : envelope.starts;
    const sources = envelope.widths.flatMap((width, row) => indices(width + 1, row).map((j) => envelope.place(row, j)));
    this.#batch = { ...system.arguments, ...stateArguments(system, state), ...slackArguments(system) };
    this.#sparse = {
      rows: backend.table(indices(equations + 1)),
      moving: backend.table(indices(equations)),
      nonzeros: backend.table(new Int32Array(2 * envelope.size)),
    };
    this.#own = {
      ...this.#blocks,
      ...this.#sparse,
      ...{ stiffness: own(envelope.size), mass: own(envelope.size), gyroscopic: own(symmetric ? 0 : envelope.size) },
      ...{ matrix: own(starts[equations] + 1), shift: this.shift, size: own(1), work: backend.allocate(equations, 1) },
      ...{ equations, entries: envelope.size, starts: backend.table(starts), sources: backend.table(sources) },
      widths: system.arguments.widths,
    };
    this.#counting = { ...this.#own, matrix: backend.allocate(envelope.size, 1), shift: this.trial };
  }

  #run(kernel: Kernel, args: Arguments): void {
    this.system.job.backend.run(kernel, this.#lanes, 1, args);
  }

  /** Assembles the cases from `first` on. */
  load(first: number, lanes: number): void {
    const loaded: Record<string, Arguments[string]> = {};
    for (const [name, value] of Object.entries(this.#batch)) {
      const perCase = typeof value === 'object' && 'lanes' in value && value.lanes > 1;
      loaded[name] = perCase ? { ...value, data: value.data.subarray(first * value.size) } : value;
    }
    this.#loaded = Object.assign(loaded, this.#own);
    this.#lanes = lanes;
    this.#run(this.#kernels.assemble, this.#loaded);
    if (this.#blocks.fresh.data.some(Boolean)) this.#listNonzeros();
    this.#blocks.fresh.data.fill(0);
  }

  /** The pattern only grows, and a zero in it changes no case's result. */
  #listNonzeros(): void {
    const { envelope, numbering } = this.system;
    const { rows, nonzeros, moving } = this.#sparse;
    const { data } = this.#blocks.pattern;
    const has = (place: number): boolean =>
      data[place * GROUP] + data[place * GROUP + 1] + data[place * GROUP + 2] + data[place * GROUP + 3] !== 0;

    const columns = indices(numbering.equations).map((): number[] => []);
    for (const [row, width] of envelope.widths.entries()) {
      for (let column = row; column <= row + width; column++) {
        if (!has(envelope.place(row, column)) && !has(envelope.place(column, row))) continue;
        columns[row].push(column);
        if (column > row) columns[column].push(row);
      }
    }
    const used = indices(numbering.equations).filter((row) => columns[row].length > 0);
    const ranks = new Map(used.map((row, rank) => [row, rank]));
    moving.set(used);
    for (const [rank, row] of used.entries()) {
      rows[rank + 1] = rows[rank] + columns[row].length;
      nonzeros.set(
        columns[row].flatMap((column) => [envelope.place(row, column), ranks.get(column) ?? 0]),
        2 * rows[rank],
      );
    }
    this.#movingCount = used.length;
  }

  #activate(lanes: readonly number[]): void {
    const { data } = this.#blocks.active;
    data.fill(0);
    for (const lane of lanes) data[lane] = 1;
  }

  factorize(lanes: readonly number[]): void {
    this.#activate(lanes);
    this.#run(this.#kernels.factorize, this.#own);
  }

  count(lanes: readonly number[]): void {
    this.#activate(lanes);
    this.#run(this.#kernels.count, this.#counting);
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
      const { numbering, forceCount } = this.system;
      const length = (numbering.equations - forceCount) * (this.symmetric ? 1 : 2);
      const own = (size: number): Block => backend.allocate(size, this.width);
      const seeds = backend.allocate(2 * block * numbering.equations, 1);
      for (let i = 0; i < seeds.data.length; i++) seeds.data[i] = noise(Math.floor(i / GROUP));
      const [projection, coefficients] = [own(triangle(capacity)), own(capacity)];
      const args = {
        ...this.#own,
        ...{ vectors: own((capacity + block) * length), weighted: own((capacity + block) * length) },
        ...{ block, seeds, projection, coefficients, first: 0, count: 0 },
        triangle: backend.table(indices(capacity).map(triangle)),
        recent: backend.table(indices(capacity).map((j) => Math.min(j, 2 * block))),
      };
      basis = { block, capacity, projection, coefficients, arguments: args };
      this.#bases.set(block, basis);
    }
    this.#activate(lanes);
    this.#run(this.#kernels.seed, Object.assign(basis.arguments, { movingCount: this.#movingCount }));
    return basis;
  }

  extend(lanes: readonly number[], basis: Basis, first: number, count: number): void {
    this.#activate(lanes);
    this.#run(this.#kernels.extend, Object.assign(basis.arguments, { first, count }));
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
    this.#run(modeKernel(this.symmetric), Object.assign(basis.arguments, { count: order }));
  }

  mode(lane: number): number[] {
    return this.system.blank.map((_, i) => read(this.#blocks.mode, lane, i));
  }

  /** Gives a lane's kinetic energies in the mode, by kind. */
  shares(): (lane: number) => number[] {
    const { shares } = this.#blocks;
    shares.data.fill(0);
    this.#run(sharesKernel(this.#kinds), this.#loaded);
    return (lane) => [0, 1, 2, 3].map((i) => read(shares, lane, i));
  }
}
