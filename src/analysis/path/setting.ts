// What the cases of a batch share while they are followed, and their states as outputs see them.

import { scatter } from '../../backends/packing.ts';
import {
  at,
  div,
  type Grid,
  minimum,
  minOver,
  mul,
  ONE,
  perLane,
  perPoint,
  pick,
  scalar,
  squareRoot,
  sub,
} from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { lawOf } from '../../model/rod-section.ts';
import { softest } from '../../model/sections/matrix.ts';
import { dotVectors, vectorOf } from '../../model/vectors.ts';
import type { Expression } from '../../study/expression.ts';
import { usesGpu } from '../../system/job.ts';
import { Newton, type State } from '../../system/newton.ts';
import { type Gauge, gridOf, type Program, runPrograms } from '../../system/programs.ts';
import { mixedSolution } from '../../system/solution.ts';
import type { Solution } from '../../system/solved.ts';
import type { MixedState } from '../../system/system.ts';
import { KINDS, type MixedSystem } from '../../system/system.ts';
import { TwistReserve } from '../stability/twisting.ts';
import { readsStability, Stability } from '../stability/verdict.ts';
import type { Care } from './stepping.ts';

/** About the force at which a member buckles, in EI / L², as a root mean square over a section's forces. */
export const BUCKLING_FORCE = 20;

/** A quantity of a state that no study can name. */
type Probe = (solution: Solution, state: MixedState) => Grid;

export class Setting implements Care {
  readonly system: MixedSystem;
  readonly kinds: Uint8Array;
  /** How many translations, rotations and forces are solved for; at least one. */
  readonly counts: readonly number[];
  readonly thorough: boolean;
  readonly remembers: boolean;
  /** The size of force that matters to the softest member, in the system's units. */
  readonly forces: Grid;
  /** Whether a member is rigid in length, or nearly so. Its normal force may then be left open by the equations. */
  readonly rigid: boolean;
  readonly stability: Stability;
  readonly twistReserve: TwistReserve;
  /** Whether a GPU is to evaluate the elements of each iteration. */
  onGpu: boolean;
  readonly #probes = new Map<Expression, Probe>();
  /** To `measure`: the margin against flutter, and the largest share of torsional stiffness that is lost. */
  readonly flutterMargin = this.probe((_, state) => this.stability.margins(state, () => true));
  readonly twistLoss = this.probe((solution) => this.twistReserve.spent(solution));
  #bend: Grid | undefined;
  #newton: (() => Newton) | undefined;

  constructor(system: MixedSystem) {
    const { model, discretisation } = system.job;
    const solved = system.kinds.slice(0, system.numbering.equations);
    this.system = system;
    this.kinds = Uint8Array.from(system.kinds);
    this.counts = [KINDS.translation, KINDS.rotation, KINDS.force].map(
      (kind) => solved.filter((each) => each === kind).length || 1,
    );
    this.onGpu = usesGpu(system.job);
    this.thorough = discretisation.thorough;
    this.remembers = system.memories.length > 0;
    this.rigid = system.elements.some(({ records }) =>
      Object.keys(records.part ?? {}).some((name) => name.startsWith('standIn')),
    );
    this.stability = new Stability(system);
    this.twistReserve = new TwistReserve(system);
    const compliances = (model.members.length > 1 ? model.members : []).map((member, m) =>
      softest(lawOf(model, member, discretisation.formulations[m].theory, scalar(0.5)).compliance),
    );
    const share = compliances.reduce((least, each) => minimum(least, div(compliances[0], each)), ONE);
    this.forces = mul(share, BUCKLING_FORCE);
  }

  /** That of the programs under way. */
  get newton(): Newton {
    if (!this.#newton) throw new Error('No programs are running');
    return this.#newton();
  }

  newNewton(kinematics: 'exact' | 'prestress', inTurn?: boolean): Newton {
    const { system } = this;
    const newton = new Newton(system, kinematics, { inTurn, onGpu: this.onGpu });
    const flags = [this.rigid, system.joints.driven.length > 0, system.members.length > 1];
    const model = [...this.counts, system.forceCount, ...flags.map(Number)];
    scatter(newton.pathBlocks.model, perPoint(model), 0, 1, model.length);
    return newton;
  }

  /** An expression that stands for the probe, for programs to `measure`. */
  probe(probe: Probe): Expression {
    const expression: Expression = { kind: 'name', name: '#probe' };
    this.#probes.set(expression, probe);
    return expression;
  }

  force(lane: number): number {
    return at(this.forces, 0, lane);
  }

  bend(lane: number): number {
    return at(this.bends, 0, lane);
  }

  /** How far the undeformed model is from a straight line: the sine of the widest angle from its first tangent. */
  get bends(): Grid {
    if (!this.#bend) {
      const tangents = this.system.job.model.members.map(({ line }) => line.at(perPoint([0, 0.25, 0.5, 1])).tangent);
      const first = vectorOf((i) => pick(tangents[0][i], [0]));
      const cosines = tangents.map((tangent) => dotVectors(first, tangent));
      this.#bend = squareRoot(sub(1, cosines.map((cosine) => minOver(mul(cosine, cosine), 1)).reduce(minimum)));
    }
    return this.#bend;
  }

  /** One number for each case. */
  each(valueFor: (lane: number) => number): Grid {
    const values = new Float64Array(this.system.job.model.batch.lanes);
    for (let lane = 0; lane < values.length; lane++) values[lane] = valueFor(lane);
    return perLane(values);
  }

  /** The cases that `chosen` picks. */
  lanesWhere(chosen: (lane: number) => boolean): number[] {
    const lanes: number[] = [];
    for (let lane = 0; lane < this.system.job.model.batch.lanes; lane++) if (chosen(lane)) lanes.push(lane);
    return lanes;
  }

  /** Cases that have no state are left undeformed. */
  states(stateOf: (lane: number) => State | undefined, kinematics: MixedState['kinematics'] = 'exact'): MixedState {
    return this.stateOf(gridOf(this.system, stateOf), kinematics);
  }

  stateOf(unknowns: Grid, kinematics: MixedState['kinematics'] = 'exact'): MixedState {
    // A load with a history acts only in a transient.
    const idle = new Array<Grid>(this.system.channels - 2).fill(scalar(0));
    return { kinematics, unknowns, factors: [pick(unknowns, [unknowns.points - 1]), ONE, ...idle] };
  }

  /** Runs a program for every case that `first` leaves, unless that has it split. With prestress, what it measures is measured in a linear state. */
  run(kinematics: 'exact' | 'prestress', programOf: (lane: number) => Program, first?: () => number[]): void {
    const { system } = this;
    const gauge: Gauge = (states, byPivots) => {
      const state = this.stateOf(states, kinematics === 'exact' ? 'exact' : 'linear');
      const solution = mixedSolution(system, state);
      return (expression) =>
        this.#probes.get(expression)?.(solution, state) ??
        system.job.gauge(expression, solution, {
          stable: readsStability([expression]) ? this.stability.judge(state, byPivots) : byPivots,
        });
    };
    system.job.backend.scoped(() => {
      // Plain paths need none.
      this.#newton = once(() => this.newNewton(kinematics));
      const left = first?.().filter((lane) => !system.job.verdicts.splits.has(lane));
      if (!left || left.length > 0) runPrograms(system, this.newton, programOf, gauge, left);
      this.#newton = undefined;
    });
  }
}
