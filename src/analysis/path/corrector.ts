// Brings one case's guesses onto its path.
import type { Ramp, State, Task } from '../mixed/newton.ts';
import type { Program, Solve, Solved } from '../mixed/programs.ts';
import type { Arc, Point } from './arc.ts';
import type { Metric } from './metric.ts';
import type { Setting } from './setting.ts';

const EVEN = [1, 1, 1, 0];
const CONTRACTION = 0.35;

/** A task that only factorizes. `load` is solved for, if given. */
export const inspection = (state: State, ramp: Ramp, from?: State, load?: State): Solve =>
  taskOf(state, from, ramp, EVEN, load, load ? 'probe' : 'inspect', 0, 0, 0);

// One shape for all tasks keeps the loop over them fast.
const taskOf = (
  state: State,
  from: State | undefined,
  ramp: Ramp,
  metric: readonly number[],
  normal: State | undefined,
  action: Task['action'],
  tolerance: number,
  accuracy: number,
  reach: number,
): Solve => ({ state, from, ramp, metric, normal, action, tolerance, accuracy, reach, contraction: CONTRACTION });

export class Corrector {
  readonly setting: Setting;
  readonly lane: number;
  readonly ramp: Ramp;
  readonly symmetric: boolean;
  metric: Metric;
  /** The state from which elements with memory count. */
  from: State;

  constructor(setting: Setting, lane: number, ramp: Ramp, metric: Metric, from: State) {
    this.setting = setting;
    this.lane = lane;
    this.ramp = ramp;
    this.symmetric = setting.checkSymmetry(lane);
    this.metric = metric;
    this.from = from;
  }

  /** Corrections keep to the plane with the given normal, or without one to the guess's load factor. */
  task(guess: State, normal: State | undefined, tolerance: number, reach: number, accuracy = 0): Solve {
    return taskOf(guess, this.from, this.ramp, this.metric.weights, normal, 'correct', tolerance, accuracy, reach);
  }

  /** For a state that is reported, at the guess's load factor. `size` is that of the state. */
  finalTask(guess: State, size: number, reach: number): Solve {
    return this.task(guess, undefined, 1e-11 * size, reach, (this.setting.thorough ? 1e-13 : 1e-10) * size);
  }

  instabilityOf({ instability }: Solved): number {
    return this.symmetric ? instability : Math.abs(instability) % 2;
  }

  /** `onward` has a positive product with the way ahead; without it the load is rising. */
  pointOf(solved: Solved, onward: State | undefined, role: Point['role']): Point {
    const { state, rate, logDeterminant, gains, moved, correction } = solved;
    let along = 0;
    if (onward) for (let i = 0; i < rate.length; i++) along += onward[i] * rate[i];
    const instability = this.instabilityOf(solved);
    return {
      state,
      tangent: rate,
      sense: along < 0 ? -1 : 1,
      instability,
      logDeterminant,
      gains,
      moved,
      correction,
      role,
    };
  }

  /** The point of the path beside the arc at t. */
  *on(arc: Arc, t: number, tolerance: number): Program<Point | undefined> {
    const normal = this.metric.normal(arc.a.state, arc.b.state);
    const solved = (yield this.task(arc.at(t), normal, tolerance, 0.2 * arc.length)) as Solved | undefined;
    return solved && this.pointOf(solved, normal, 'aside');
  }

  /** The same point, more exactly. */
  *polish(point: Point, tolerance: number): Program<Point | undefined> {
    if (point.correction <= tolerance) return point;
    const normal = this.metric.normal(
      this.setting.system.blank,
      point.tangent.map((rate) => rate * point.sense),
    );
    const reach = 2 * point.correction + 1e-7;
    const solved = (yield this.task(point.state, normal, tolerance, reach)) as Solved | undefined;
    return solved && this.pointOf(solved, normal, point.role);
  }

  *inspect(state: State, load?: State): Program<Solved> {
    return (yield inspection(state, this.ramp, this.from, load)) as Solved;
  }
}
