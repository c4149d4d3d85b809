// Brings one case's guesses onto its path.
import { CONTRACTION } from '../../../kernels/drivers/continuation/tuning.ts';
import type { Ramp, Solve, Solved, State } from '../../system/newton.ts';
import type { Program } from '../../system/programs.ts';
import { Arc, type Point } from './arc.ts';
import { type Metric, moved } from './metric.ts';
import { isEasy } from './refinement.ts';
import type { Setting } from './setting.ts';

const EVEN = [1, 1, 1, 0];

/** A task that only factorizes. `load` is solved for, if given. */
export const inspection = (state: State, ramp: Ramp, from?: State, load?: State): Solve =>
  taskOf(state, from, ramp, EVEN, load, undefined, load ? 'probe' : 'inspect', 0, 0, 0);

/** The same for its pivots alone. */
export const counting = (state: State, ramp: Ramp): Solve =>
  taskOf(state, undefined, ramp, EVEN, undefined, undefined, 'count', 0, 0, 0);

// One shape for all tasks keeps the loop over them fast.
const taskOf = (
  state: State,
  from: State | undefined,
  ramp: Ramp,
  metric: readonly number[],
  normal: State | undefined,
  away: State | undefined,
  action: Solve['action'],
  tolerance: number,
  accuracy: number,
  reach: number,
): Solve => ({ state, from, ramp, metric, normal, away, action, tolerance, accuracy, reach, contraction: CONTRACTION });

export class Corrector {
  readonly setting: Setting;
  readonly lane: number;
  readonly ramp: Ramp;
  readonly symmetric: boolean;
  /**
   * Set on a branch that is one of a family, such as a round column's. An eigenvalue is zero all along it, so the pivots
   * are noise, and the count is taken to be this while the load rises.
   */
  neutral: number | undefined;
  metric: Metric;
  /** The state from which elements with memory count. */
  from: State;

  constructor(setting: Setting, lane: number, ramp: Ramp, metric: Metric, from: State) {
    this.setting = setting;
    this.lane = lane;
    this.ramp = ramp;
    this.symmetric = setting.stability.isConservative(lane);
    this.metric = metric;
    this.from = from;
  }

  /** Corrections keep at right angles to the line from `away`, or without it to the guess's load factor. */
  task(guess: State, away: State | undefined, tolerance: number, reach: number, accuracy = 0): Solve {
    return taskOf(
      guess,
      this.from,
      this.ramp,
      this.metric.weights,
      undefined,
      away,
      'correct',
      tolerance,
      accuracy,
      reach,
    );
  }

  instabilityOf({ instability }: Solved): number {
    return this.symmetric ? instability : Math.abs(instability) % 2;
  }

  /** The way ahead leads from `behind` to `ahead`; without them the load is rising. */
  pointOf(solved: Solved, role: Point['role'], behind?: State, ahead = solved.state): Point {
    const { state, rate, gains, correction } = solved;
    const along = behind ? this.metric.along(behind, ahead, rate) : 1;
    const { neutral } = this;
    const instability = neutral === undefined ? this.instabilityOf(solved) : neutral + Number(along < 0);
    const logDeterminant = neutral === undefined ? solved.logDeterminant : 0;
    return {
      state,
      tangent: rate,
      sense: along < 0 ? -1 : 1,
      instability,
      negatives: solved.instability,
      logDeterminant,
      easy: isEasy(gains),
      correction,
      role,
    };
  }

  join(a: Point, b: Point): Arc {
    return new Arc(this.metric, a, b);
  }

  *on(arc: Arc, t: number, tolerance: number): Program<Point | undefined> {
    const [from, to] = [arc.a.state, arc.b.state];
    const solved = (yield this.task(arc.at(t), t < 0.5 ? to : from, tolerance, 0.2 * arc.length)) as Solved | undefined;
    return solved && this.pointOf(solved, 'aside', from, to);
  }

  /** The same point, more exactly. */
  *polish(point: Point, tolerance: number): Program<Point | undefined> {
    if (point.correction <= tolerance) return point;
    const behind = moved(point.state, -point.sense / this.metric.size(point.tangent), point.tangent);
    const reach = 2 * point.correction + 1e-7;
    const solved = (yield this.task(point.state, behind, tolerance, reach)) as Solved | undefined;
    return solved && this.pointOf(solved, point.role, behind);
  }

  *inspect(state: State, load?: State): Program<Solved> {
    return (yield inspection(state, this.ramp, this.from, load)) as Solved;
  }
}
