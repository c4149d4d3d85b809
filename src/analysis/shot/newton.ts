// Newton iterations for a batch of cases, each with its own state, load and constraint.
import { GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import { correctionKernel, REPORT } from '../../../kernels/solvers/mixed.ts';
import { CONTROL, type ShotSetup, shotKernel } from '../../../kernels/solvers/shot-kernels.ts';
import { type Arguments, type Block, laneStart } from '../../backends/backend.ts';
import { unpack } from '../../backends/packing.ts';
import type { ShotSystem } from './system.ts';

/** The unknowns, then the parameter of the path. */
export type State = readonly number[];

/** Which factor the parameter is. Constant loads come first, with the scaled ones at zero; then they stay at `constant`. */
export type Ramp = { readonly of: 'constant' } | { readonly of: 'scaled'; readonly constant: number };

export interface Task {
  readonly state: State;
  readonly ramp: Ramp;
  /** Weights on the squares of each kind of unknown, and of the parameter. */
  readonly metric: readonly number[];
  /** Corrections keep their product with this at zero. Without it the parameter is fixed. */
  readonly normal?: State;
  /** `inspect` only factorizes. `probe` also solves for `normal` as a load, which brings out a null vector. */
  readonly action: 'correct' | 'inspect' | 'probe';
}

const LOG_RANGE = 256 * Math.LN2;

export class Newton {
  readonly #system: ShotSystem;
  readonly #size: number;
  readonly #blocks: Record<
    'state' | 'tangent' | 'normal' | 'control' | 'metric' | 'report' | 'active' | 'rough' | 'exact',
    Block
  >;
  readonly #gains: readonly Block[];
  readonly #shots: readonly { kernel: Kernel; pieces: number; exact: Arguments; rough: Arguments }[];
  readonly #correction: Kernel;
  readonly #arguments: Arguments;
  /** Where each case keeps its parameter in `control`. */
  readonly #parameter: number[] = [];
  #anyRough = false;

  constructor(system: ShotSystem, kinematics: ShotSetup['kinematics']) {
    const { backend, model } = system.job;
    const { envelope, groups } = system;
    const size = system.numbering.total;
    // Never a one-lane block, which would be shared by a whole group of cases.
    const own = (count: number): Block => backend.allocate(count, Math.max(2, model.batch.lanes));
    this.#system = system;
    this.#size = size;
    this.#blocks = {
      ...{ state: own(size), tangent: own(size), normal: own(size), control: own(CONTROL.size), metric: own(4) },
      ...{ report: own(REPORT.size), active: own(1), rough: own(1), exact: own(1) },
    };
    const { state, control, rough, exact } = this.#blocks;
    const setups = groups.map((group) => group.setup(kinematics));
    const perGroup: Record<string, Arguments[string]> = {};
    this.#gains = groups.map(({ pieceCount }) => own(pieceCount));
    this.#shots = groups.map((group, g) => {
      const { kernel, layout } = shotKernel(setups[g]);
      const args = { ...group.arguments, state, control, shots: own(layout.size * group.pieceCount) };
      const { pieces, pieceData } = group.arguments;
      const named = { pieces, pieceData, shots: args.shots, gains: this.#gains[g], pieceCount: group.pieceCount };
      for (const [name, value] of Object.entries(named)) perGroup[name + g] = value;
      return { kernel, pieces: group.pieceCount, exact: { ...args, wanted: exact }, rough: { ...args, wanted: rough } };
    });
    this.#correction = correctionKernel(setups);
    this.#arguments = {
      ...this.#blocks,
      ...system.nodes.arguments,
      ...perGroup,
      equations: size,
      starts: backend.table(envelope.starts),
      widths: backend.table(envelope.widths),
      kinds: backend.table(system.kinds),
      matrix: backend.allocate(envelope.size, 1),
      work: backend.allocate(size, 1),
    };
  }

  #write(block: Block, lane: number, values: readonly number[], count: number): void {
    const { data } = block;
    for (let i = 0, at = laneStart(block, lane); i < count; i++, at += GROUP) data[at] = values[i];
  }

  #get(block: Block, lane: number, i: number): number {
    return block.data[laneStart(block, lane) + i * GROUP];
  }

  #vector(block: Block, lane: number, last: number): number[] {
    const { data } = block;
    const values = this.#system.blank.slice();
    for (let i = 0, at = laneStart(block, lane); i < this.#size; i++, at += GROUP) values[i] = data[at];
    values[this.#size] = last;
    return values;
  }

  begin(lane: number, { state, ramp, metric, normal, action }: Task): void {
    const blocks = this.#blocks;
    const size = this.#size;
    const scaled = ramp.of === 'scaled';
    const rate = action === 'probe' ? 0 : 1;
    this.#parameter[lane] = scaled ? CONTROL.factor : CONTROL.constant;
    const factors = scaled ? [state[size], ramp.constant, rate, 0] : [0, state[size], 0, rate];
    factors.push(normal ? normal[size] : 1, action === 'correct' ? 1 : 0, 1 - rate);
    this.#write(blocks.control, lane, factors, CONTROL.size);
    this.#write(blocks.state, lane, state, size);
    this.#write(blocks.normal, lane, normal ?? this.#system.blank, size);
    this.#write(blocks.metric, lane, metric, 4);
  }

  /** Whether the case takes part in the next iteration, and if so whether its shots may be made in f32. */
  schedule(lane: number, how: 'exact' | 'rough' | 'idle'): void {
    const { active, rough, exact } = this.#blocks;
    active.data[lane] = how === 'idle' ? 0 : 1;
    rough.data[lane] = how === 'rough' ? 1 : 0;
    exact.data[lane] = how === 'exact' ? 1 : 0;
    this.#anyRough ||= how === 'rough';
  }

  iterate(): void {
    const { job, nodes } = this.#system;
    const { backend, model } = job;
    const { lanes } = model.batch;
    if (nodes.driven) nodes.drive(unpack({ ...this.#blocks.control, lanes }, CONTROL.factor));
    for (const { kernel, pieces, exact, rough } of this.#shots) {
      if (this.#anyRough) backend.accelerator?.run(kernel, lanes, pieces, rough);
      backend.run(kernel, lanes, pieces, exact);
    }
    backend.run(this.#correction, lanes, 1, this.#arguments);
    this.#anyRough = false;
  }

  /** The size of the last correction, in the task's metric. */
  correction(lane: number): number {
    return this.#get(this.#blocks.report, lane, REPORT.correction);
  }

  state(lane: number): number[] {
    return this.#vector(this.#blocks.state, lane, this.#get(this.#blocks.control, lane, this.#parameter[lane]));
  }

  /** The rate of the state by the parameter. */
  tangent(lane: number): number[] {
    return this.#vector(this.#blocks.tangent, lane, 1);
  }

  /** The tangent stiffness's negative eigenvalues. Each force unknown has a negative pivot of its own. */
  instability(lane: number): number {
    return this.#get(this.#blocks.report, lane, REPORT.negatives) - 3 * this.#system.pieceCount;
  }

  logDeterminant(lane: number): number {
    const { report } = this.#blocks;
    return (
      -Math.log(Math.abs(this.#get(report, lane, REPORT.mantissa))) -
      LOG_RANGE * this.#get(report, lane, REPORT.exponent)
    );
  }

  /** For each member in turn, the least and the greatest gain of its pieces: cos kℓ or cosh kℓ, with k² = |N| / EI. */
  gains(lane: number): number[] {
    const { groups, members } = this.#system;
    const extremes: number[] = [];
    for (let g = 0; g < groups.length; g++) {
      const { data } = this.#gains[g];
      let at = laneStart(this.#gains[g], lane);
      for (const m of groups[g].members) {
        let least = Number.POSITIVE_INFINITY;
        let most = Number.NEGATIVE_INFINITY;
        for (let i = members[m].pieces.list.length; i > 0; i--, at += GROUP) {
          least = Math.min(least, data[at]);
          most = Math.max(most, data[at]);
        }
        extremes[2 * m] = least;
        extremes[2 * m + 1] = most;
      }
    }
    return extremes;
  }
}
