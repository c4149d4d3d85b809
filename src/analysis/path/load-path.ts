// One case's way from the unloaded state: the constant loads, then the scaled ones, with the branch that the study asks for.

import { CLEARANCE } from '../../../kernels/drivers/continuation/tuning.ts';
import { shown } from '../../base/fault.ts';
import { at } from '../../base/grid.ts';
import type { Ramp, Solved, State } from '../../system/newton.ts';
import { measure, type Program } from '../../system/programs.ts';
import { Arc, eventOf, factorOf, type Point } from './arc.ts';
import { rejoinPath, takeBranch } from './branch.ts';
import { Continuation } from './continuation.ts';
import type { Branching } from './options.ts';
import { findRoot } from './roots.ts';
import type { Setting } from './setting.ts';
import type { StepOptions } from './stepping.ts';

/** For a path that is bound for a load factor. */
const MOST_STEPS = 20_000;
export const TO_A_LOAD: StepOptions = { step: 1, unseenTo: undefined, loadOnly: true, mostPieces: 40_000 };
/** Where only the state at a factor of 1 is read. */
export const TO_FULL_LOAD: StepOptions = { ...TO_A_LOAD, unseenTo: 1 };

/** A section that has lost this share of its torsional stiffness twists off. */
const ALL_LOST = 1 - 1e-9;

/** In the failure of a case whose load turns back too soon. */
export const SNAPS = 'the structure snaps before the full load';

const CONSTANT_LOADS: Ramp = { of: 'constant' };
export const SCALED_LOADS: Ramp = { of: 'scaled', constant: 1 };

export class LoadPath {
  readonly continuation: Continuation;
  /** The last point handed out, and the one before it as the start of the arc between them. */
  point: Point;
  previous: Point;
  /** The first bifurcation that was passed without taking its branch. */
  passed: Point | undefined;
  /** The first bifurcation whose branch was taken unasked, to stay stable. */
  buckled: Point | undefined;
  /** Set at the point where a section has no torsional stiffness left. The rod's equations end there. */
  twistedOff = false;
  /** Whether there has been a critical point, under the constant loads too. */
  eventful = false;
  steps = 0;
  bifurcations = 0;
  /** Whether two modes have buckled together, which a point's `instability` does not count. */
  paired = false;
  /** Set from the point at which the branch is to be taken, until it is. */
  #leaving = false;
  /** How many branches have been taken and have not ended, under the constant loads too. */
  #branches = 0;
  #rejoined: Point | undefined;
  readonly #branching: Branching | undefined;

  constructor(continuation: Continuation, branching?: Branching) {
    this.continuation = continuation;
    this.point = this.previous = continuation.here;
    this.steps = continuation.unseenSteps;
    this.#branching = branching;
  }

  static *#from(
    setting: Setting,
    lane: number,
    state: State,
    ramp: Ramp,
    stepOptions: StepOptions,
    branching?: Branching,
  ): Program<LoadPath> {
    let continuation = yield* Continuation.from(setting, lane, state, ramp, stepOptions);
    if (stepOptions.unseenTo !== undefined && setting.twistReserve.mayBeSpent(lane, continuation.here.state))
      continuation = yield* Continuation.from(setting, lane, state, ramp, { ...stepOptions, unseenTo: undefined });
    return new LoadPath(continuation, branching);
  }

  /** Under the constant loads alone, or as far on as the kernel has gone unseen. Nothing if the case has failed, or is to be solved again. */
  static *start(
    setting: Setting,
    lane: number,
    stepOptions: StepOptions,
    branching?: Branching,
  ): Program<LoadPath | undefined> {
    let state = setting.system.blank;
    let [eventful, paired, branches] = [false, false, 0];
    if (setting.stability.hasFollowers(lane)) yield* setting.stability.weigh(lane);
    if (setting.system.hasConstantLoads) {
      const unasked = branching?.staysStable ? { staysStable: true } : undefined;
      const first = yield* LoadPath.#from(setting, lane, state, CONSTANT_LOADS, TO_FULL_LOAD, unasked);
      if (!(yield* first.reach(1))) return undefined;
      if (first.passed) {
        const share = shown(factorOf(first.passed));
        first.warn(`The constant loads alone pass a bifurcation, at ${share} times their size.`);
      }
      if (first.buckled) {
        const share = shown(factorOf(first.buckled));
        first.warn(
          `The constant loads alone buckle the structure, at ${share} times their size, and one side was taken.`,
        );
      }
      state = first.point.state.with(-1, 0);
      ({ eventful, paired } = first);
      branches = first.#branches;
    }
    const loadPath = yield* LoadPath.#from(setting, lane, state, SCALED_LOADS, stepOptions, branching);
    loadPath.#branches = branches;
    return Object.assign(loadPath, { eventful, paired });
  }

  warn(message: string): void {
    const { setting, lane } = this.continuation.corrector;
    setting.system.job.verdicts.warn(lane, message);
  }

  get arc(): Arc {
    return new Arc(this.continuation.corrector.metric, this.previous, this.point);
  }

  /** Whether no further step can be taken. */
  get isHalted(): boolean {
    return this.twistedOff || this.continuation.halt !== undefined;
  }

  /** Whether a branch is asked for and still to come. */
  get awaitsBranch(): boolean {
    return (
      this.#branching?.at !== undefined &&
      this.bifurcations < at(this.#branching.at, 0, this.continuation.corrector.lane)
    );
  }

  /**
   * Whether a stable branch may end here on the unbuckled path. It turns back there with an eigenvalue that only touches zero, so
   * rounding can make that look like a limit point.
   */
  get #mayEndBranch(): boolean {
    const { point, previous, continuation } = this;
    if (!this.#branching?.staysStable || previous.instability > 0) return false;
    if (point.role === 'limit') return this.#branches > 0;
    return point.role === 'bifurcation' && point.instability === 0 && continuation.upcoming[0]?.sense < 0;
  }

  /** Goes on along the unbuckled path, if that passes here. */
  *#rejoin(): Program {
    const arc = yield* rejoinPath(this.continuation, this.point);
    if (!arc) return;
    this.point = this.#rejoined = arc.a;
    this.#branches = Math.max(0, this.#branches - 1);
  }

  /** Where the last of the branches that were taken has ended. */
  get straightened(): Point | undefined {
    return this.#branches === 0 ? this.#rejoined : undefined;
  }

  /** At the bifurcation where the branch starts. */
  #checkMultiple(): void {
    const { continuation, point } = this;
    const isTwin = (other: Point | undefined): other is Point =>
      other?.role === 'bifurcation' &&
      new Arc(continuation.corrector.metric, point, other).length < 1e-6 * continuation.travelled;
    const twins = [this.previous, continuation.upcoming[0]].filter(isTwin);
    if (twins.length === 0) return;
    if (this.passed === twins[0]) this.passed = undefined;
    continuation.corrector.neutral = Math.max(0, Math.min(point.instability, twins[0].instability) - 1);
    this.warn(
      `Two modes buckle at once at factor ${shown(factorOf(point))}, so further bifurcations along the branch are unchecked. Hold the model in a plane to check them.`,
    );
  }

  /** Moves on to the next point, if there is one. */
  *advance(): Program<boolean> {
    const { continuation } = this;
    let previous = this.point;
    if (this.twistedOff) return false;
    if (this.#leaving) {
      this.#leaving = false;
      this.#checkMultiple();
      const branch = yield* takeBranch(continuation, previous, this.buckled ? undefined : this.#branching?.toward);
      if (!branch) continuation.halt = 'lost';
      if (!branch) return false;
      if (!branch.decided)
        this.warn('"toward" grows on neither side of the bifurcation, so either may have been taken.');
      previous = branch.arc.a;
      this.#branches++;
    }
    const point = yield* continuation.next();
    if (!point) return false;
    this.previous = previous;
    this.point = point;
    if (yield* this.#twistsOff()) return true;
    if (point.role === 'step') this.steps++;
    else if (point.role !== 'aside') this.eventful = true;
    if (point.role === 'bifurcation') {
      const awaited = this.awaitsBranch;
      this.bifurcations++;
      this.paired ||= point.paired === true;
      this.#leaving = awaited && !this.awaitsBranch;
      if (!awaited && this.#branching?.staysStable && previous.instability === 0 && point.instability > 0) {
        this.#leaving = true;
        this.buckled ??= point;
      }
      if (!this.#leaving && !this.#mayEndBranch) this.passed ??= point;
    }
    return true;
  }

  /** Ends the last arc where a section has no torsional stiffness left, if it passes such a state. */
  *#twistsOff(): Program<boolean> {
    const { setting, lane } = this.continuation.corrector;
    if (!setting.twistReserve.mayBeSpent(lane, this.point.state)) return false;
    const { arc } = this;
    const loadPath = this;
    function* take(t: number, known?: Point) {
      const point = known ?? (yield* loadPath.within(arc, t));
      return { t, point, loss: (yield* measure([setting.twistLoss], point.state))[0] };
    }
    const last = yield* take(1, arc.b);
    if (!(last.loss >= ALL_LOST)) return false;
    const { past } = yield* findRoot(yield* take(0, arc.a), last, {
      take,
      isPast: ({ loss }) => loss >= ALL_LOST,
      size: ({ loss }) => Math.abs(loss - ALL_LOST),
      tolerance: 1e-9,
    });
    this.point = { ...past.point, role: 'bifurcation', instability: arc.a.instability + 1 };
    this.steps++;
    this.twistedOff = this.eventful = true;
    return true;
  }

  /** Makes an earlier arc the last one, to look within it. The path cannot go on afterwards. */
  revisit({ a, b }: Arc): void {
    [this.previous, this.point] = [a, b];
    this.continuation.corrector.from = a.state;
  }

  /** The point of the path at t on the last arc, or on a part of it. It has the stability of the arc's start. */
  *within(arc: Arc, t: number): Program<Point> {
    const { corrector, travelled } = this.continuation;
    const size = Math.min(1, travelled);
    const fromEvent = Math.min(
      this.previous.role === 'bifurcation'
        ? new Arc(corrector.metric, this.previous, arc.a).length + t * arc.length
        : 1,
      this.point.role === 'bifurcation'
        ? new Arc(corrector.metric, arc.b, this.point).length + (1 - t) * arc.length
        : 1,
    );
    // Beside a bifurcation Newton's method would only magnify rounding.
    const point = fromEvent > 0.01 * CLEARANCE * size ? yield* corrector.on(arc, t, 1e-9 * size) : undefined;
    return point ? { ...point, instability: arc.a.instability } : arc.point(t, 'aside');
  }

  /** Goes back to where the last arc passes a load factor. */
  *#backTo(target: number): Program<Point> {
    const { arc } = this;
    const { corrector } = this.continuation;
    const loadPath = this;
    const { t, past } = yield* findRoot(
      { t: 0, point: arc.a },
      { t: 1, point: arc.b },
      {
        *take(t) {
          return { t, point: yield* loadPath.within(arc, t) };
        },
        isPast: ({ point }) => factorOf(point) >= target,
        size: ({ point }) => Math.abs(factorOf(point) - target),
        tolerance: 1e-6,
      },
    );
    const near = t === past.t ? past.point : yield* this.within(arc, t);
    const state = near.state.with(-1, target);
    const task = corrector.task(state, undefined, 1e-10 * arc.length, 1e-5 * arc.length);
    const solved = (yield task) as Solved | undefined;
    const point = solved && corrector.pointOf(solved, 'step');
    return { ...(point ?? { ...near, state }), instability: arc.a.instability };
  }

  /** Why the path went no further, for the end of a sentence. */
  get obstacle(): string {
    const factor = `factor ${shown(factorOf(this.point))}`;
    if (this.twistedOff) return `at ${factor} compression leaves a section no stiffness in torsion, and it twists off`;
    if (this.continuation.halt === 'overloaded')
      return `past ${factor} the forces are too large for the bending stiffness`;
    if (this.continuation.halt === 'lost') {
      const { neutral, setting } = this.continuation.corrector;
      const rigid = setting.rigid ? '. If a member that is rigid in length would have to stretch, give it an EA' : '';
      const cure = neutral === undefined ? rigid : '. Choose among the buckled shapes with an imperfection';
      return `no equilibrium was found past ${factor}${cure}`;
    }
    return `it ended after ${this.steps} steps, at ${factor}`;
  }

  /** Raises the load to a factor. If it cannot, the case has failed or is to be solved again. */
  *reach(target: number): Program<boolean> {
    const { continuation } = this;
    const { setting, lane, ramp } = continuation.corrector;
    const fail = (message: string): false => {
      setting.system.job.verdicts.fail(lane, message);
      return false;
    };
    const mostSteps = this.steps + MOST_STEPS;
    continuation.control.target = target;
    while (factorOf(this.point) !== target) {
      const { passed, buckled, bifurcations, paired } = this;
      if (this.steps >= mostSteps || !(yield* this.advance())) {
        if (continuation.halt === 'refined') return false;
        return fail(
          `The ${ramp.of === 'constant' ? 'constant loads were' : 'full load was'} not reached: ${this.obstacle}.`,
        );
      }
      if (factorOf(this.point) > target) {
        Object.assign(this, { passed, buckled, bifurcations, paired, twistedOff: false });
        this.#leaving = false;
        this.point = yield* this.#backTo(target);
        continuation.restart(this.point);
      }
      if (factorOf(this.point) < target && this.#mayEndBranch) yield* this.#rejoin();
      const falling = !eventOf(this.point) && this.point.sense < 0;
      if (factorOf(this.point) < target && (this.point.role === 'limit' || falling)) {
        const factor = shown(factorOf(falling ? this.previous : this.point));
        const where = ramp.of === 'constant' ? `${factor} times the constant loads` : `factor ${factor}`;
        const cause = falling ? `The load falls along the branch from ${where}` : `There is a limit point at ${where}`;
        const earlier = this.passed ? `, after a bifurcation at ${shown(factorOf(this.passed))}` : '';
        return fail(`${cause}${earlier}, so ${SNAPS}. Lower it, or use analysis: path.`);
      }
    }
    return true;
  }
}
