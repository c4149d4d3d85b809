// Arc-length continuation of one case by the modified Riks method. The kernel takes the steps; this deals with its events.
import { CLEARANCE } from '../../../kernels/drivers/continuation/tuning.ts';
import type { Ramp, State } from '../../system/newton.ts';
import { FOLLOW, type Program } from '../../system/programs.ts';
import { type Arc, alike, factorOf, type Point } from './arc.ts';
import { Corrector } from './corrector.ts';
import { type Finding, findBifurcation, isPlainLimit } from './critical.ts';
import { dipPlace, flatPlace, mayHidePair } from './hidden-roots.ts';
import { KeptPath, type StepControl } from './kept-path.ts';
import { Metric } from './metric.ts';
import { pairWithin } from './pair.ts';
import { refine } from './refinement.ts';
import type { Setting } from './setting.ts';
import { MOST_UNSEEN_STEPS, type StepOptions, TOLERANCE, toleranceOf } from './stepping.ts';

/** `refined`: the case will be solved again with shorter pieces. `overloaded`: it would need too many. */
export type Halt = 'lost' | 'refined' | 'overloaded';

export class Continuation {
  readonly corrector: Corrector;
  readonly control: StepControl;
  /** The steps before its start, which the kernel has passed by itself. */
  unseenSteps = 0;
  /** The step that holds the last limit point, if nothing before it hinted at a critical point that was not there. */
  plainLimit: Arc | undefined;
  #suspicious = false;
  /** How often the pivots of an unsymmetric tangent have jumped where there was no double root. */
  falseJumps = 0;
  /** Set when `next` has nothing more to give. */
  halt: Halt | undefined;
  /** Whether elements with memory keep counting from `corrector.from`. */
  anchored = false;
  readonly #stepOptions: StepOptions;
  readonly #kept: KeptPath;
  /** The last point whose place on the path is settled, and the arc that led to it if that had no event. */
  #here: Point;
  #behind: Arc | undefined;
  /** Settled points that have not been handed out, and unsettled ones further on, the nearest last. */
  readonly #ready: Point[] = [];
  readonly #ahead: Point[] = [];

  constructor(kept: KeptPath, start: Point, stepOptions: StepOptions) {
    this.corrector = kept.corrector;
    this.control = kept.control;
    this.#kept = kept;
    this.#stepOptions = stepOptions;
    this.#here = start;
  }

  /** From a state of equilibrium, with the load rising. */
  static *from(
    setting: Setting,
    lane: number,
    state: State,
    ramp: Ramp,
    stepOptions: StepOptions,
  ): Program<Continuation> {
    const corrector = new Corrector(setting, lane, ramp, new Metric(setting, 1, 1, 1), state);
    if (stepOptions.unseenTo !== undefined && !setting.remembers) {
      const kept = new KeptPath(corrector, stepOptions.unseenTo);
      kept.start(state, stepOptions, MOST_UNSEEN_STEPS);
      yield FOLLOW;
      const continuation = yield* Continuation.#afterUnseenSteps(kept, stepOptions);
      if (continuation) return continuation;
    }
    const kept = new KeptPath(corrector, Number.POSITIVE_INFINITY);
    kept.start(state, stepOptions, 0);
    yield FOLLOW;
    kept.collect();
    return new Continuation(kept, { ...kept.point('last'), state }, stepOptions);
  }

  /** Takes over where the kernel has stopped. Nothing if its rough steps turn out to have left the path. */
  static *#afterUnseenSteps(kept: KeptPath, stepOptions: StepOptions): Program<Continuation | undefined> {
    const event = kept.collect();
    const searched = event === 'limit' || event === 'split' || event === 'jumped';
    const last = kept.point(searched ? 'before' : 'last');
    const continuation = new Continuation(kept, last, stepOptions);
    continuation.unseenSteps = kept.steps;
    if (event === 'limit') {
      const past = kept.point('past');
      continuation.plainLimit = continuation.corrector.join(last, past);
      continuation.skipTo(past, continuation.plainLimit.length, [kept.limit(past)]);
    } else if (event === 'unsound') continuation.#refine();
    else if (searched) return (yield* continuation.#adopt([kept.point('past')])) ? continuation : undefined;
    else if (factorOf(last) !== kept.control.target) {
      const rough = event === 'stepped' ? [kept.present(last)] : [];
      if (kept.arcLength > 0) {
        // A dip of the determinant may reach back into the last step.
        rough.unshift(last);
        continuation.#here = kept.point('previous');
        continuation.unseenSteps--;
        kept.control.travelled -= kept.arcLength;
      }
      if (!(yield* continuation.#adopt(rough))) return undefined;
    }
    return continuation;
  }

  get here(): Point {
    return this.#here;
  }

  /** The events that are known to come next. */
  get upcoming(): readonly Point[] {
    return this.#ready;
  }

  get travelled(): number {
    return this.control.travelled;
  }

  /** Goes on from an earlier point of the path. */
  restart(point: Point): void {
    this.#ready.length = this.#ahead.length = 0;
    this.#here = point;
    this.#behind = this.halt = undefined;
  }

  /** Goes on from the end of an arc that leaves the path so far. */
  divert(arc: Arc): void {
    this.restart(arc.a);
    this.skipTo(arc.b, arc.length);
    this.control.length = 1.5 * arc.length;
  }

  /** Settles a point at some distance, and the events before it. */
  skipTo(point: Point, distance: number, events: readonly Point[] = []): void {
    this.#here = point;
    this.#behind = undefined;
    this.control.travelled += distance;
    this.#ready.push(...events, point);
  }

  /**
   * Makes its start and some rough points after it exact, to go on by those, since rough points cannot show what happens
   * near a critical point. Tells whether the start was on the path.
   */
  *#adopt(rough: readonly Point[]): Program<boolean> {
    const { corrector, control } = this;
    const tolerance = TOLERANCE.exact * control.length;
    const start = yield* corrector.polish(this.#here, tolerance);
    if (!start || !alike(start, this.#here)) return false;
    this.#here = start;
    for (const each of rough) {
      const point = yield* corrector.polish(each, tolerance);
      if (!point || !corrector.join(this.#ahead[0] ?? start, point).smooth) {
        this.#shorten(control.length / 3);
        break;
      }
      this.#ahead.unshift(point);
    }
    return true;
  }

  /** The next point of the path, which may be an event. */
  *next(): Program<Point | undefined> {
    const { corrector, control } = this;
    while (this.#ready.length <= (this.#isProvisional ? 1 : 0) && !this.halt) {
      const pending = this.#ahead.pop();
      const end = pending ?? (yield* this.#step());
      const arc = end && corrector.join(this.#here, end);
      if (!arc) continue;
      const shortest = 3 * CLEARANCE * Math.min(1, control.travelled);
      if (!corrector.symmetric && mayHidePair(arc)) {
        if (arc.length > Math.max(shortest, 1e-9)) {
          yield* this.#examine(arc, 0.5);
          continue;
        }
        const pair = alike(arc.a, arc.b) ? yield* pairWithin(corrector, arc, control.travelled) : undefined;
        if (pair) {
          this.skipTo(arc.b, arc.length, [pair, { ...pair }]);
          continue;
        }
        this.falseJumps++;
      }
      if (!alike(arc.a, arc.b)) {
        yield* this.#examine(arc, undefined);
        continue;
      }
      const behind = this.#behind;
      const suspect = flatPlace(arc) ?? (behind && dipPlace(behind, arc));
      if (suspect && suspect > 0 && arc.length > shortest) yield* this.#examine(arc, suspect);
      else if (suspect && suspect < 0 && behind && behind.length > shortest && this.#isProvisional) {
        this.#takeBack(behind, arc.b);
        yield* this.#examine(behind, 1 + suspect);
      } else this.#settle(arc);
    }
    return this.#ready.shift();
  }

  /** While the determinant falls, only the next point can show that it has dipped. So the last one is held back. */
  get #isProvisional(): boolean {
    const behind = this.#behind;
    if (!behind || this.#ready.length === 0 || this.corrector.setting.remembers) return false;
    return behind.b.logDeterminant < behind.a.logDeterminant && factorOf(behind.b) !== this.control.target;
  }

  #takeBack(arc: Arc, next: Point): void {
    this.#ready.pop();
    this.#here = arc.a;
    this.control.travelled -= arc.length;
    this.#behind = undefined;
    this.#ahead.push(next);
  }

  #settle(arc: Arc): void {
    const { control } = this;
    this.#here = arc.b;
    this.#behind = arc;
    this.#ready.push(arc.b);
    control.travelled += arc.length;
    const radius = arc.length / (2 * arc.angle) / Math.min(1, control.travelled);
    if (arc.angle >= 0.05 && radius < control.sharpest.radius) control.sharpest = { radius, factor: factorOf(arc.b) };
  }

  /** The end of one step from the last settled point. */
  *#step(): Program<Point | undefined> {
    const { corrector } = this;
    if (!this.anchored) corrector.from = this.#here.state;
    this.#kept.resume('step', this.#behind, this.#here, this.#stepOptions);
    yield FOLLOW;
    const event = this.#kept.collect();
    if (event === 'stepped') return this.#kept.present(this.#here);
    if (event === 'unsound') this.#refine();
    else this.halt = 'lost';
    return undefined;
  }

  #refine(): void {
    const { setting, lane } = this.corrector;
    const gains = setting.newton.gains(lane);
    this.halt = refine(setting.system, lane, gains, this.#stepOptions.mostPieces) ? 'refined' : 'overloaded';
  }

  *#findLimit(arc: Arc): Program<Finding> {
    const kept = this.#kept;
    kept.resume('locate', arc, arc.b, this.#stepOptions);
    yield FOLLOW;
    const event = kept.collect();
    if (event === 'limit') return { kind: 'found', points: [kept.limit(arc.b)], past: arc.b, whole: true };
    if (event === 'split') return { kind: 'split', at: kept.sample(arc) };
    return { kind: 'jumped', last: arc.a, step: arc.length / 3 };
  }

  /** Sets the length of the next try. The kernel tells whether that is still worth making. */
  #shorten(length: number): void {
    this.control.length = length;
    this.control.rejections++;
    this.control.allRejections++;
  }

  #reject(length: number): void {
    this.#ahead.length = 0;
    this.#shorten(length);
  }

  *#examine(arc: Arc, suspect: number | undefined): Program {
    const { corrector } = this;
    this.#suspicious ||= suspect !== undefined;
    if (suspect !== undefined)
      return this.#split(arc, yield* corrector.on(arc, suspect, toleranceOf(corrector.setting) * arc.length));
    const finding = yield* isPlainLimit(arc) ? this.#findLimit(arc) : findBifurcation(corrector, arc, this.travelled);
    if (finding.kind === 'split') return this.#split(arc, finding.at);
    if (finding.kind === 'found' && isPlainLimit(arc) && !this.#suspicious) this.plainLimit = arc;
    const last = finding.kind === 'found' ? finding.past : finding.last;
    if (last !== arc.a)
      this.skipTo(last, corrector.join(arc.a, last).length, finding.kind === 'found' ? finding.points : []);
    if (finding.kind === 'jumped') this.#reject(finding.step);
    else if (!finding.whole) this.#ahead.push(arc.b);
  }

  #split({ a, b, length }: Arc, point: Point | undefined): void {
    const { corrector } = this;
    if (point && corrector.join(a, point).smooth && corrector.join(point, b).smooth) this.#ahead.push(b, point);
    else this.#reject(length / 3);
  }
}
