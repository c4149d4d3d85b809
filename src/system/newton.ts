// The host's side of the kernel that advances a batch of cases, each with its own state, load and constraint.
import type { Kinematics, PartKind } from '../../kernels/assembly/parts.ts';
import { advanceKernel } from '../../kernels/drivers/advance.ts';
import { MODEL, PATH, PHASE, POINT, POINTS, SETTING } from '../../kernels/drivers/continuation/records.ts';
import { NEWTON, PIVOT_RANGE, VERDICT } from '../../kernels/drivers/newton.ts';
import { GROUP, type Kernel } from '../../kernels/language/graph.ts';
import { sizeOf } from '../../kernels/language/record.ts';
import { type Arguments, type Block, type Bound, type Cycle, laneStart } from '../backends/backend.ts';
import { unpack } from '../backends/packing.ts';
import { scratchOf } from '../backends/stages.ts';
import type { Grid } from '../base/grid.ts';
import { once } from '../base/once.ts';
import { CHANNEL } from './channels.ts';
import { Evaluations, ownBlock } from './evaluations.ts';
import { usesGpu } from './job.ts';
import { peakArguments } from './peaks.ts';
import { KINDS, type MixedSystem } from './system.ts';

/** As `MixedSystem` lays it out. */
export type State = readonly number[];

/** Which factor the parameter is. Constant loads come first, with the scaled ones at zero; then they stay at `constant`. */
export type Ramp = { readonly of: 'constant' } | { readonly of: 'scaled'; readonly constant: number };

export interface Convergence {
  /** Done once a correction is this small. */
  readonly tolerance: number;
  /** Also done once the error left in the state should be this small. The rate and the pivots may then be worse. */
  readonly accuracy?: number;
  /** Given up once the corrections add up to more than this. */
  readonly reach: number;
  /** Given up if a correction is more than this share of the one before: the solution found might not be the nearest. */
  readonly contraction?: number;
}

export interface Solve extends Convergence {
  readonly state: State;
  readonly ramp: Ramp;
  /** Weights on the squares of each kind of unknown, and of the parameter; with `away`, a zero for the memory too. */
  readonly metric: readonly number[];
  /**
   * `inspect` only factorizes, and `count` does not even give a rate. `probe` also solves for `normal` as a load, which brings
   * out a null vector.
   */
  readonly action: 'correct' | 'inspect' | 'count' | 'probe';
  /** The last accepted state of the path, for elements that remember it. Without it they count from the undeformed model. */
  readonly from?: State;
  /** Corrections keep their product with this at zero. Without it the parameter is fixed. */
  readonly normal?: State;
  /** Instead of `normal`: corrections keep at right angles, in the metric, to the line from this state. */
  readonly away?: State;
}

export interface Solved {
  readonly state: State;
  /** By the parameter. */
  readonly rate: State;
  /** The tangent stiffness's negative eigenvalues. */
  readonly instability: number;
  readonly logDeterminant: number;
  /** For each member in turn, the least and the greatest gain of its pieces. Elements that are not shots have 1. */
  readonly gains: readonly number[];
  /** The sum of the corrections, and the last of them. The rate and the pivots are from before that one. */
  readonly moved: number;
  readonly correction: number;
}

export const LOG_RANGE = Math.log(PIVOT_RANGE);

/** From the kernels' form of a determinant's reciprocal. */
export const logDeterminantOf = (mantissa: number, exponent: number): number =>
  -Math.log(Math.abs(mantissa)) - LOG_RANGE * exponent;

/** What the kernel keeps of a path. `records.ts` of the continuation has their layouts. */
export type PathBlocks = Readonly<Record<'path' | 'setting' | 'points' | 'kept' | 'model', Block>>;

export class Newton {
  readonly pathBlocks: PathBlocks;
  /** Whether the first iterations of a solve may take their elements from a GPU. */
  readonly onGpu: boolean;
  /** Whether cases take turns in its blocks. It then serves only kernels that run whole cases, and the caller prepares the geometry. */
  readonly inTurn: boolean;
  readonly kinds: readonly PartKind[];
  /** Of `advance`. */
  readonly arguments: Arguments;
  readonly #system: MixedSystem;
  readonly #size: number;
  readonly #kinds: Uint8Array;
  readonly #blocks: Record<
    'state' | 'factors' | 'tangent' | 'normal' | 'metric' | 'newton' | 'inSingle' | 'inDouble',
    Block
  >;
  readonly #evaluations: Evaluations;
  readonly #advance: () => Bound;
  readonly #quaternions: MixedSystem['quaternions'];

  constructor(system: MixedSystem, kinematics: Kinematics, { inTurn = false, onGpu = usesGpu(system.job) } = {}) {
    if (!inTurn) system.prepare();
    const { job, envelope, groups, blank, channels } = system;
    const size = blank.length - 1;
    const scratch = (count: number): Block => scratchOf(job.backend, count);
    const own = inTurn ? scratch : (count: number): Block => ownBlock(job, count);
    const ofPath = (count: number): Block => own(kinematics === 'exact' ? count : 0);
    this.inTurn = inTurn;
    this.onGpu = onGpu && !inTurn;
    this.#system = system;
    this.#size = size;
    this.#kinds = Uint8Array.from(system.kinds);
    this.#quaternions = kinematics === 'linear' ? [] : system.quaternions;
    this.#blocks = {
      state: own(size),
      factors: own(2 * channels),
      tangent: own(size),
      normal: own(size),
      metric: own(4),
      newton: own(sizeOf(NEWTON)),
      inSingle: own(1),
      inDouble: own(1),
    };
    this.pathBlocks = {
      path: own(sizeOf(PATH)),
      setting: ofPath(sizeOf(SETTING)),
      points: ofPath(sizeOf(POINTS) * sizeOf(POINT)),
      kept: ofPath(sizeOf(POINTS) * 2 * size),
      model: job.backend.allocate(sizeOf(MODEL), 1),
    };
    this.kinds = groups.map((group) => group.kind(kinematics));
    this.#evaluations = new Evaluations(system, this.kinds, this.#blocks, own);
    this.arguments = {
      ...system.unprepared,
      ...this.#evaluations.arguments,
      ...this.#blocks,
      ...this.pathBlocks,
      entries: size,
      ...peakArguments(system),
      matrix: scratch(envelope.size),
      work: scratch(size),
      sums: scratch(2 * KINDS.parameter),
    };
    this.#advance = once(() => this.bind(advanceKernel(this.kinds)));
  }

  /** A kernel that works on the same blocks as `advance`. */
  bind(kernel: Kernel, more?: Arguments): Bound {
    return this.#system.job.backend.bind(kernel, 1, { ...this.arguments, ...more });
  }

  /** What a GPU thread does in each pass. */
  resident(more: Arguments): Pick<Cycle, 'pass' | 'busy' | 'paired'> {
    const { state, factors, inSingle, inDouble } = this.#blocks;
    const { kept, points } = this.pathBlocks;
    const residual = scratchOf(this.#system.job.backend, this.#size);
    const args = { ...this.arguments, ...more, residual };
    const results = this.kinds.map((_, g) => this.arguments[`results${g}`] as Block);
    return {
      pass: [
        ...this.#evaluations.steps,
        { kernel: advanceKernel(this.kinds, true), items: 1, args, precision: 'paired' },
      ],
      busy: [inSingle, inDouble],
      paired: [state, factors, kept, points, residual, ...results],
    };
  }

  #write(block: Block, lane: number, a: number, b: number, c: number, d: number): void {
    const { data } = block;
    const at = laneStart(block, lane);
    data[at] = a;
    data[at + GROUP] = b;
    data[at + 2 * GROUP] = c;
    data[at + 3 * GROUP] = d;
  }

  #get(lane: number, place: number): number {
    const { newton } = this.#blocks;
    return newton.data[laneStart(newton, lane) + place * GROUP];
  }

  #vector(block: Block, lane: number, last: number): number[] {
    const { data } = block;
    const values = this.#system.blank.slice();
    for (let i = 0, at = laneStart(block, lane); i < this.#size; i++, at += GROUP) values[i] = data[at];
    values[this.#size] = last;
    return values;
  }

  /** Sets what holds for all the solves of a step: its loads, its metric, and what elements remember. */
  prepare(
    lane: number,
    { ramp, metric, from }: Pick<Solve, 'ramp' | 'metric' | 'from'>,
    parameter: number,
    rate = 1,
  ): void {
    const blocks = this.#blocks;
    if (ramp.of === 'scaled') this.#write(blocks.factors, lane, parameter, rate, ramp.constant, 0);
    else this.#write(blocks.factors, lane, 0, 0, parameter, rate);
    this.#write(blocks.metric, lane, metric[0], metric[1], metric[2], metric[3]);
    const first = laneStart(blocks.state, lane);
    for (const { start, size } of this.#system.memories) {
      for (let i = start; i < start + size; i++) blocks.state.data[first + i * GROUP] = from ? from[i + size] : 0;
    }
  }

  /** With `single`, the first iterations may take their elements from a GPU in f32. */
  begin(lane: number, task: Solve, single = false): void {
    const { state, metric, normal, away, action } = task;
    const blocks = this.#blocks;
    const size = this.#size;
    const { data } = blocks.state;
    const normals = blocks.normal.data;
    const kinds = this.#kinds;
    const first = laneStart(blocks.state, lane);
    for (let i = 0, at = first; i < size; i++, at += GROUP) {
      data[at] = state[i];
      normals[at] = away ? metric[kinds[i]] * (state[i] - away[i]) : normal ? normal[i] : 0;
    }
    for (const places of this.#quaternions) {
      // A predicted state lies a little off the unit sphere.
      const scalar = state[places[3]] + 2;
      const x = state[places[0]];
      const y = state[places[1]];
      const z = state[places[2]];
      const scale = 2 / Math.sqrt(scalar * scalar + x * x + y * y + z * z);
      for (let i = 0; i < 3; i++) data[first + places[i] * GROUP] *= scale;
      data[first + places[3] * GROUP] = scalar * scale - 2;
    }
    this.prepare(lane, task, state[size], action === 'probe' ? 0 : 1);

    const record = blocks.newton.data;
    const at = laneStart(blocks.newton, lane);
    const along = away ? metric[KINDS.parameter] * (state[size] - away[size]) : normal ? normal[size] : 1;
    record[at + NEWTON.corrects * GROUP] = action === 'correct' ? 1 : 0;
    record[at + NEWTON.probes * GROUP] = action === 'probe' ? 1 : 0;
    record[at + NEWTON.along * GROUP] = along;
    record[at + NEWTON.tolerance * GROUP] = task.tolerance;
    record[at + NEWTON.accuracy * GROUP] = task.accuracy ?? 0;
    record[at + NEWTON.reach * GROUP] = task.reach;
    record[at + NEWTON.contraction * GROUP] = task.contraction ?? Number.POSITIVE_INFINITY;
    record[at + NEWTON.single * GROUP] = blocks.inSingle.data[lane] = single ? 1 : 0;
    record[at + NEWTON.tookSingle * GROUP] = 0;
    record[at + NEWTON.iterations * GROUP] = 0;
    record[at + NEWTON.moved * GROUP] = 0;
    record[at + NEWTON.verdict * GROUP] = VERDICT.iterating;
    blocks.inDouble.data[lane] = single ? 0 : 1;
    const { path } = this.pathBlocks;
    path.data[laneStart(path, lane) + PATH.phase * GROUP] = PHASE.solve;
  }

  /** Leaves the case to the kernel's own steps, so that the end of the last solve is not taken for that of a step. */
  forget(lane: number): void {
    const { newton } = this.#blocks;
    newton.data[laneStart(newton, lane) + NEWTON.verdict * GROUP] = VERDICT.idle;
  }

  /** One pass. All cases that have something to do lie in the range. */
  advance(from: number, to: number): void {
    const { job, joints } = this.#system;
    const { lanes } = job.model.batch;
    if (joints.driven.length > 0) this.#system.drive(unpack({ ...this.#blocks.factors, lanes }, 2 * CHANNEL.scaled));
    this.#evaluations.run(from, to);
    this.#advance()(from, to);
  }

  /** After a pass: whether the case goes on without the host. */
  isBusy(lane: number): boolean {
    return this.#blocks.inDouble.data[lane] + this.#blocks.inSingle.data[lane] > 0;
  }

  isAnyBusy(from: number, to: number): boolean {
    for (let lane = from; lane < to; lane++) if (this.isBusy(lane)) return true;
    return false;
  }

  hasConverged(lane: number): boolean {
    return this.#get(lane, NEWTON.verdict) === VERDICT.converged;
  }

  tookSingle(lane: number): boolean {
    return this.#get(lane, NEWTON.tookSingle) > 0;
  }

  gains(lane: number): number[] {
    return this.#evaluations.gains(lane);
  }

  /** The present states of all cases, without their parameter. */
  states(): Grid {
    return unpack({ ...this.#blocks.state, lanes: this.#system.job.model.batch.lanes }, 0, 1, this.#size);
  }

  /** The present state. Only right after the pass that reached it, since the next one overwrites its rate. */
  solved(lane: number, { of }: Ramp, counted?: State): Solved {
    const { state, tangent, factors } = this.#blocks;
    const parameter = factors.data[laneStart(factors, lane) + 2 * CHANNEL[of] * GROUP];
    return {
      state: counted ?? this.#vector(state, lane, parameter),
      rate: counted ? this.#system.blank : this.#vector(tangent, lane, 1),
      // Each force unknown has a negative pivot of its own.
      instability: this.#get(lane, NEWTON.negatives) - this.#system.forceCount,
      logDeterminant: logDeterminantOf(this.#get(lane, NEWTON.mantissa), this.#get(lane, NEWTON.exponent)),
      gains: this.gains(lane),
      moved: this.#get(lane, NEWTON.moved),
      correction: this.#get(lane, NEWTON.correction),
    };
  }
}
