// Arc-length continuation of one case: the modified Riks method, with a cubic predictor and a step that adapts.
import type { Ramp, State } from '../mixed/newton.ts';
import type { Program, Solve, Solved } from '../mixed/programs.ts';
import { Arc, alike, type Cubic, factorOf, type Point } from './arc.ts';
import { Corrector, inspection } from './corrector.ts';
import { CLEARANCE, findBifurcation, findLimit, isPlainLimit } from './critical.ts';
import { Metric, moved } from './metric.ts';
import { isEasy, isSound, refine } from './refinement.ts';
import type { Setting } from './setting.ts';
import { dipPlace, flatPlace, mayHidePair } from './suspicion.ts';

const FIRST_STEP = 0.45;
const LONGEST_STEP = 0.7;
/** What a step aims at: the predictor's miss as a share of the step, and the angle between chord and tangent. */
const MISS = 0.1;
const ANGLE = 0.3;
/** The miss at which a step is given up. */
const REACH = 0.35;
/** How far a step may reach, in distances to where the determinant is heading for zero. */
const OVERSHOOT = 2;
/** The last correction of a point, as a share of its step. */
const TOLERANCE = { rough: 0.05, exact: 1e-5, thorough: 1e-7, memory: 1e-10 };
const MOST_REJECTIONS = 400;

export interface Manner {
  /** Multiplies the automatic step. */
  readonly step: number;
  /** Set if the path ends at its first limit point and no other point is read. Steps need not converge fully then. */
  readonly rough: boolean;
  /** Set if only the load is wanted at limit points. */
  readonly loadOnly: boolean;
  readonly mostPieces: number;
}

/** `refined`: the case will be solved again with shorter pieces. `overloaded`: it would need too many. */
export type Halt = 'lost' | 'refined' | 'overloaded';

/** The change of the load factor over t: beyond the end of a cubic, or else along a tangent. */
const riseOver = (t: number, cubic: Cubic | undefined, rate: number): number =>
  cubic ? cubic.at(1 + t) - cubic.at(1) : t * rate;

export class Tracer {
  readonly corrector: Corrector;
  /** Set when `next` has nothing more to give. */
  halt: Halt | undefined;
  /** A load factor to land on exactly, if the path rises to it. */
  target = Number.POSITIVE_INFINITY;
  /** Whether elements with memory keep counting from `corrector.from`. */
  anchored = false;
  /** The least radius of the path, as a share of its length so far or of 1, and the load factor there. */
  sharpest = { radius: Number.POSITIVE_INFINITY, factor: 0 };
  /** Set once two roots too close to tell apart have been passed, with an unsymmetric tangent. */
  passedPair = false;
  readonly #manner: Manner;
  /** The last point whose place on the path is settled, and the arc that led to it if that had no event. */
  #here: Point;
  #behind: Arc | undefined;
  #travelled = 0;
  #length: number;
  #rough: boolean;
  /** Where to start again if rough steps turn out to have left the path. */
  #fallback: { point: Point; travelled: number };
  /** In a row, and in all. */
  #rejections = 0;
  #allRejections = 0;
  /** Settled points that have not been handed out, and unsettled ones further on, the nearest last. */
  readonly #ready: Point[] = [];
  readonly #ahead: Point[] = [];

  constructor(corrector: Corrector, start: Point, manner: Manner) {
    this.corrector = corrector;
    this.#manner = manner;
    this.#here = start;
    this.#length = FIRST_STEP * Math.min(manner.step, 2);
    this.#rough = manner.rough && !corrector.setting.thorough && !corrector.remembers;
    this.#fallback = { point: start, travelled: 0 };
  }

  /** From a state of equilibrium, with the load rising. */
  static *from(setting: Setting, lane: number, state: State, ramp: Ramp, manner: Manner): Program<Tracer> {
    const solved = (yield inspection(state, ramp, state)) as Solved;
    const metric = Metric.starting(setting, lane, solved.rate).covering(state);
    const corrector = new Corrector(setting, lane, ramp, metric, state);
    return new Tracer(corrector, corrector.pointOf({ ...solved, state }, 'step'), manner);
  }

  get here(): Point {
    return this.#here;
  }

  /** The events that are known to come next. */
  get upcoming(): readonly Point[] {
    return this.#ready;
  }

  get travelled(): number {
    return this.#travelled;
  }

  /** Goes on from an earlier point of the path. */
  restart(point: Point): void {
    this.#ready.length = this.#ahead.length = 0;
    this.#rough = false;
    this.#here = point;
    this.#behind = this.halt = undefined;
  }

  /** Goes on from the end of an arc that leaves the path so far. */
  divert(arc: Arc): void {
    this.restart(arc.a);
    this.#settle(arc.b, arc.length);
    this.#length = 1.5 * arc.length;
  }

  /** The next point of the path, which may be an event. */
  *next(): Program<Point | undefined> {
    const { corrector } = this;
    while (this.#ready.length <= (this.#isProvisional ? 1 : 0) && !this.halt) {
      let arc: Arc | undefined;
      const pending = this.#ahead.pop();
      if (pending) arc = new Arc(corrector.metric, this.#here, pending);
      else arc = this.#judge((yield this.#predict()) as Solved | undefined);
      if (!arc) {
        if (this.#rough && this.#rejections > 1) yield* this.#becomeExact();
        continue;
      }
      if (!corrector.symmetric && mayHidePair(arc)) {
        if (arc.length > Math.max(3 * this.#clearance, 1e-9)) {
          yield* this.#examine(arc, 0.5);
          continue;
        }
        if (alike(arc.a, arc.b) && !this.passedPair) yield* this.#warnOfPair(arc);
      }
      if (!alike(arc.a, arc.b)) {
        yield* this.#examine(arc, undefined);
        continue;
      }
      const behind = this.#behind;
      const suspect = flatPlace(arc) ?? (behind && dipPlace(behind, arc));
      const shortest = 3 * this.#clearance;
      if (suspect && suspect > 0 && arc.length > shortest) yield* this.#examine(arc, suspect);
      else if (suspect && suspect < 0 && behind && behind.length > shortest && this.#isProvisional) {
        this.#takeBack(behind, arc.b);
        yield* this.#examine(behind, 1 + suspect);
      } else this.#settle(arc.b, arc.length, arc);
    }
    return this.#ready.shift();
  }

  /** While the determinant falls, only the next point can show that it has dipped. So the last one is held back. */
  get #isProvisional(): boolean {
    const behind = this.#behind;
    if (!behind || this.#ready.length === 0 || this.corrector.remembers) return false;
    return behind.b.logDeterminant < behind.a.logDeterminant && factorOf(behind.b) !== this.target;
  }

  /** On so short an arc the determinant is all but straight, unless it has a double root there. */
  *#warnOfPair(arc: Arc): Program {
    const { setting, lane } = this.corrector;
    const logs = [arc.a, yield* this.corrector.inspect(arc.at(0.5)), arc.b].map(({ logDeterminant }) => logDeterminant);
    const [before, middle, past] = logs.map((log) => Math.exp(log - Math.max(...logs)));
    if (!(before + past - 2 * middle > 0.3)) return;
    this.passedPair = true;
    setting.system.job.verdicts.warn(
      lane,
      `Two modes buckle at once near factor ${factorOf(arc.b).toPrecision(3)}, which stable and critical() do not count. Check with analysis: buckling.`,
    );
  }

  #takeBack(arc: Arc, next: Point): void {
    this.#ready.pop();
    this.#here = arc.a;
    this.#travelled -= arc.length;
    this.#behind = undefined;
    if (this.#rough) this.#ahead.length = 0;
    else this.#ahead.push(next);
  }

  get #clearance(): number {
    return CLEARANCE * Math.min(1, this.#travelled);
  }

  get #tolerance(): number {
    if (this.corrector.remembers) return TOLERANCE.memory;
    return this.#rough ? TOLERANCE.rough : this.corrector.setting.thorough ? TOLERANCE.thorough : TOLERANCE.exact;
  }

  #settle(point: Point, length: number, behind?: Arc): void {
    this.#here = point;
    this.#behind = behind;
    this.#travelled += length;
    this.#ready.push(point);
    if (!behind || behind.angle < 0.05) return;
    const radius = length / (2 * behind.angle) / Math.min(1, this.#travelled);
    if (radius < this.sharpest.radius) this.sharpest = { radius, factor: factorOf(point) };
  }

  /** Long steps stay safe only while the determinant keeps away from zero. */
  #allowedLength(): number {
    const behind = this.#behind;
    const fall = behind ? Math.expm1(behind.a.logDeterminant - behind.b.logDeterminant) : 0;
    if (!behind || !(fall > 0)) return this.#length;
    return Math.min(
      this.#length,
      Math.max((OVERSHOOT * behind.length) / fall, 0.25 * behind.length, 5 * this.#clearance),
    );
  }

  #predict(): Solve {
    const { corrector } = this;
    const { state, tangent, sense } = this.#here;
    if (!this.anchored) corrector.from = state;
    corrector.metric = corrector.metric.covering(state);
    const { metric } = corrector;
    const pace = sense / metric.size(tangent);
    // The pivots are from before the last correction, which must be too small to change their signs.
    const blur = (this.#rough ? 0.3 : 0.003) * metric.steepness(tangent, sense / pace);
    const behind = this.#behind;
    let length = this.#allowedLength();
    // The metric has grown since the last arc was measured.
    const stretch = behind ? (pace * behind.length) / behind.paceB : 1;
    const curved = behind !== undefined && length * stretch < 3 * behind.length;
    const perLength = curved ? stretch / behind.length : pace;

    const last = state.length - 1;
    const cubic = curved && this.target < Number.POSITIVE_INFINITY ? behind.factor : undefined;
    let rise = riseOver(length * perLength, cubic, tangent[last]);
    const wanted = this.target - state[last];
    const aimed = sense > 0 && wanted > 0 && 1.3 * rise >= wanted;
    for (let i = 0; aimed && i < 3 && rise > 0; i++) {
      length *= Math.min(1.3, wanted / rise);
      rise = riseOver(length * perLength, cubic, tangent[last]);
    }
    const guess = curved
      ? behind.beyond(length * perLength, corrector.setting.rigid)
      : moved(state, length * perLength, tangent);
    if (aimed) guess[last] = this.target;
    this.#length = aimed && this.#rejections === 0 ? Math.max(length, this.#length / 2) : length;
    const size = Math.min(1, this.#travelled + length);
    return aimed
      ? corrector.finalTask(guess, size, REACH * length)
      : corrector.task(guess, state, Math.min(blur, this.#tolerance * length), REACH * length);
  }

  /** The arc of a step, if it is acceptable. Sets the length of the next try. */
  #judge(solved: Solved | undefined): Arc | undefined {
    const { corrector } = this;
    const arc = solved && new Arc(corrector.metric, this.#here, corrector.pointOf(solved, 'step', this.#here.state));
    if (!arc?.smooth) return this.#reject(this.#length * 0.4);
    if (!isSound(solved?.gains ?? [])) {
      if (isEasy(this.#here.gains)) return this.#reject(this.#length * 0.5);
      const { setting, lane } = corrector;
      this.halt = refine(setting.system, lane, arc.b.gains, this.#manner.mostPieces) ? 'refined' : 'overloaded';
      return undefined;
    }
    const step = Math.min(this.#manner.step, 1.3);
    // Rounding in the tangents can make the cubic miss on a straight path, and shorter steps would not cure that.
    const miss = Math.min(arc.b.moved, arc.angle * arc.length);
    const growth = Math.min(
      this.#rejections > 0 ? 1.2 : 2,
      (ANGLE * step) / arc.angle,
      step * Math.sqrt((MISS * arc.length) / miss),
    );
    this.#length = Math.min(LONGEST_STEP * Math.min(this.#manner.step, 2), this.#length * Math.max(0.5, growth));
    this.#rejections = 0;
    return arc;
  }

  #reject(length: number): undefined {
    this.#ahead.length = 0;
    this.#length = length;
    this.#rejections++;
    if (
      ++this.#allRejections > MOST_REJECTIONS + 10 * this.#travelled ||
      !(length > 1e-11 * Math.min(1, this.#travelled) + 1e-30)
    )
      this.halt = 'lost';
    return undefined;
  }

  /** Rough points cannot show what happens near a critical point, so from here on all are exact. */
  *#becomeExact(next?: Point): Program {
    const { corrector } = this;
    this.#rough = false;
    const tolerance = TOLERANCE.exact * this.#length;
    const here = yield* corrector.polish(this.#here, tolerance);
    if (!here || !alike(here, this.#here)) {
      ({ point: this.#here, travelled: this.#travelled } = this.#fallback);
      this.#behind = undefined;
      this.#reject(FIRST_STEP * Math.min(this.#manner.step, 1));
      return;
    }
    this.#here = here;
    this.#behind &&= new Arc(corrector.metric, this.#behind.a, here);
    if (!next) return;
    const point = yield* corrector.polish(next, tolerance);
    if (point && new Arc(corrector.metric, here, point).smooth) this.#ahead.push(point);
    else this.#reject(this.#length / 3);
  }

  *#examine(arc: Arc, suspect: number | undefined): Program {
    const { corrector } = this;
    const limit = isPlainLimit(arc) ? yield* findLimit(corrector, arc, this.#manner.loadOnly, this.#rough) : undefined;
    if (this.#rough && limit?.kind !== 'found') return yield* this.#becomeExact(arc.b);
    if (suspect !== undefined) {
      const point = yield* corrector.on(arc, suspect, this.#tolerance * arc.length);
      return this.#split(arc, point);
    }
    const finding = limit ?? (yield* findBifurcation(corrector, arc, this.#travelled));
    if (finding.kind === 'split') return this.#split(arc, finding.at);
    const last = finding.kind === 'found' ? finding.past : finding.last;
    if (finding.kind === 'found') this.#ready.push(...finding.points);
    if (last !== arc.a) this.#settle(last, new Arc(corrector.metric, arc.a, last).length);
    if (finding.kind === 'jumped') this.#reject(finding.step);
    else if (!finding.whole) this.#ahead.push(arc.b);
  }

  #split({ a, b, length }: Arc, point: Point | undefined): void {
    const { metric } = this.corrector;
    if (point && new Arc(metric, a, point).smooth && new Arc(metric, point, b).smooth) this.#ahead.push(b, point);
    else this.#reject(length / 3);
  }
}
