// Sets the kernel on one case's path, and reads what it has found there.
import { keptPlace } from '../../../kernels/drivers/continuation/path.ts';
import { EVENT, PATH, PHASE, POINT, POINTS, SETTING } from '../../../kernels/drivers/continuation/records.ts';
import { GROUP } from '../../../kernels/language/graph.ts';
import { sizeOf } from '../../../kernels/language/record.ts';
import { laneStart } from '../../backends/backend.ts';
import { LOG_RANGE, logDeterminantOf, type Newton, type State } from '../../system/newton.ts';
import { type Arc, factorOf, type Point } from './arc.ts';
import { type Corrector, inspection } from './corrector.ts';
import { Metric } from './metric.ts';
import { type StepOptions, steppingOf } from './stepping.ts';

export type PathEvent = keyof typeof EVENT;
const EVENTS = Object.keys(EVENT) as PathEvent[];
const POINT_SIZE = sizeOf(POINT);

/** The state of the step control. The host may change it between the kernel's turns. */
export interface StepControl {
  /** A load factor to land on exactly, if the path rises to it. */
  target: number;
  travelled: number;
  /** Of the next try. */
  length: number;
  /** In a row, and in all. */
  rejections: number;
  allRejections: number;
  /** The least radius of the path, as a share of its length so far or of 1, and the load factor there. */
  sharpest: { readonly radius: number; readonly factor: number };
}

const NO_TURN = { radius: Number.POSITIVE_INFINITY, factor: 0 };

export class KeptPath {
  readonly corrector: Corrector;
  readonly control: StepControl;
  readonly #newton: Newton;
  readonly #path: Float64Array;
  readonly #start: number;

  constructor(corrector: Corrector, target: number) {
    this.corrector = corrector;
    this.control = { target, travelled: 0, length: 0, rejections: 0, allRejections: 0, sharpest: NO_TURN };
    this.#newton = corrector.setting.newton;
    const { path } = this.#newton.pathBlocks;
    this.#path = path.data;
    this.#start = laneStart(path, corrector.lane);
  }

  #get(place: number): number {
    return this.#path[this.#start + place * GROUP];
  }

  #hand(phase: number, { step, loadOnly, byInertia }: StepOptions, budget: number, arc: Arc | undefined): void {
    const { corrector, control } = this;
    const { setting, lane, metric } = corrector;
    const stepping = steppingOf(setting, loadOnly, budget);
    const block = this.#newton.pathBlocks.setting;
    const { data } = block;
    const at = laneStart(block, lane);
    data[at + SETTING.symmetric * GROUP] = corrector.symmetric ? 1 : 0;
    data[at + SETTING.neutral * GROUP] = corrector.neutral ?? -1;
    data[at + SETTING.forceScale * GROUP] = setting.force(lane);
    data[at + SETTING.bend * GROUP] = setting.bend(lane);
    data[at + SETTING.stepFactor * GROUP] = step;
    data[at + SETTING.target * GROUP] = control.target;
    data[at + SETTING.budget * GROUP] = stepping.budget;
    data[at + SETTING.fromRest * GROUP] = budget > 0 && !setting.system.hasConstantLoads ? 1 : 0;
    data[at + SETTING.watchesStiffening * GROUP] = control.target === Number.POSITIVE_INFINITY ? 1 : 0;
    data[at + SETTING.watchesDeterminant * GROUP] = byInertia && budget > 0 && corrector.symmetric ? 0 : 1;
    data[at + SETTING.stepTolerance * GROUP] = stepping.stepTolerance;
    data[at + SETTING.blur * GROUP] = stepping.blur;
    data[at + SETTING.finalAccuracy * GROUP] = stepping.finalAccuracy;
    data[at + SETTING.limitShare * GROUP] = stepping.limitShare;
    data[at + SETTING.sampleShare * GROUP] = stepping.sampleShare;
    data[at + SETTING.onGpu * GROUP] = this.#newton.onGpu ? 1 : 0;

    const path = this.#path;
    const start = this.#start;
    path[start + PATH.phase * GROUP] = phase;
    path[start + PATH.event * GROUP] = EVENT.none;
    path[start + PATH.resumes * GROUP] = phase === PHASE.start ? 0 : 1;
    path[start + PATH.careful * GROUP] = path[start + PATH.exact * GROUP] = 0;
    path[start + PATH.motion * GROUP] = metric.motion;
    path[start + PATH.force * GROUP] = metric.force;
    path[start + PATH.parameter * GROUP] = metric.parameter;
    path[start + PATH.length * GROUP] = control.length;
    path[start + PATH.travelled * GROUP] = control.travelled;
    path[start + PATH.steps * GROUP] = 0;
    path[start + PATH.rejections * GROUP] = control.rejections;
    path[start + PATH.allRejections * GROUP] = control.allRejections;
    path[start + PATH.sharpestRadius * GROUP] = control.sharpest.radius;
    path[start + PATH.sharpestFactor * GROUP] = control.sharpest.factor;
    path[start + PATH.arcLength * GROUP] = arc ? arc.length : 0;
    path[start + PATH.previousPace * GROUP] = arc ? arc.paceA : 0;
    path[start + PATH.lastPace * GROUP] = arc ? arc.paceB : 0;
  }

  /** From a state of equilibrium, with the load rising. The program must then yield `FOLLOW`, as after `resume`. */
  start(state: State, stepOptions: StepOptions, budget: number): void {
    const { lane, ramp } = this.corrector;
    this.#newton.begin(lane, inspection(state, ramp, state));
    this.#hand(PHASE.start, stepOptions, budget, undefined);
  }

  /** Takes a step from `last`, or looks for a limit point on the arc that leads to it. */
  resume(phase: 'step' | 'locate', arc: Arc | undefined, last: Point, stepOptions: StepOptions): void {
    const { lane, ramp, metric, from } = this.corrector;
    this.#newton.forget(lane);
    this.#newton.prepare(lane, { ramp, metric: metric.weights, from }, factorOf(last));
    this.#keep(POINTS.previous, arc?.a ?? last);
    this.#keep(POINTS.last, last);
    this.#hand(PHASE[phase], stepOptions, 0, arc);
  }

  /** Takes over the step control and the metric after the kernel's turn, and tells why that has ended. */
  collect(): PathEvent {
    const { control, corrector } = this;
    const [motion, force] = [this.#get(PATH.motion), this.#get(PATH.force)];
    corrector.metric = new Metric(corrector.setting, motion, force, this.#get(PATH.parameter));
    control.length = this.#get(PATH.length);
    control.travelled = this.#get(PATH.travelled);
    control.rejections = this.#get(PATH.rejections);
    control.allRejections = this.#get(PATH.allRejections);
    const radius = this.#get(PATH.sharpestRadius);
    if (radius < control.sharpest.radius) control.sharpest = { radius, factor: this.#get(PATH.sharpestFactor) };
    return EVENTS[this.#get(PATH.event)];
  }

  /** Those that the kernel has passed by itself in its last turn. */
  get steps(): number {
    return this.#get(PATH.steps);
  }

  /** From `previous` to `last`. */
  get arcLength(): number {
    return this.#get(PATH.arcLength);
  }

  #keep(slot: number, point: Point): void {
    const { kept, points } = this.#newton.pathBlocks;
    const { lane } = this.corrector;
    const { state, tangent } = point;
    const size = state.length - 1;
    for (let i = 0, at = laneStart(kept, lane) + keptPlace(slot, 0, size) * GROUP; i < size; i++, at += 2 * GROUP) {
      kept.data[at] = state[i];
      kept.data[at + GROUP] = tangent[i];
    }
    const { data } = points;
    const at = laneStart(points, lane) + slot * POINT_SIZE * GROUP;
    const exponent = Math.round(-point.logDeterminant / LOG_RANGE);
    data[at + POINT.factor * GROUP] = state[size];
    data[at + POINT.slope * GROUP] = tangent[size];
    data[at + POINT.sense * GROUP] = point.sense;
    data[at + POINT.instability * GROUP] = point.instability;
    data[at + POINT.negatives * GROUP] = point.negatives;
    data[at + POINT.mantissa * GROUP] = Math.exp(-point.logDeterminant - exponent * LOG_RANGE);
    data[at + POINT.exponent * GROUP] = exponent;
    data[at + POINT.easy * GROUP] = point.easy ? 1 : 0;
    data[at + POINT.correction * GROUP] = point.correction;
  }

  point(name: keyof typeof POINTS): Point {
    const { kept, points } = this.#newton.pathBlocks;
    const { lane, setting } = this.corrector;
    const slot = POINTS[name];
    const state = setting.system.blank.slice();
    const tangent = state.slice();
    const size = state.length - 1;
    for (let i = 0, at = laneStart(kept, lane) + keptPlace(slot, 0, size) * GROUP; i < size; i++, at += 2 * GROUP) {
      state[i] = kept.data[at];
      tangent[i] = kept.data[at + GROUP];
    }
    const { data } = points;
    const at = laneStart(points, lane) + slot * POINT_SIZE * GROUP;
    state[size] = data[at + POINT.factor * GROUP];
    tangent[size] = data[at + POINT.slope * GROUP];
    return {
      state,
      tangent,
      sense: data[at + POINT.sense * GROUP],
      instability: data[at + POINT.instability * GROUP],
      negatives: data[at + POINT.negatives * GROUP],
      logDeterminant: logDeterminantOf(data[at + POINT.mantissa * GROUP], data[at + POINT.exponent * GROUP]),
      easy: data[at + POINT.easy * GROUP] > 0,
      correction: data[at + POINT.correction * GROUP],
      role: 'step',
    };
  }

  /** The end of a step. */
  present(start: Point): Point {
    const { corrector } = this;
    return corrector.pointOf(this.#newton.solved(corrector.lane, corrector.ramp), 'step', start.state);
  }

  /** The sample at which the search on an arc has stopped. */
  sample({ a, b }: Arc): Point {
    const { corrector } = this;
    return corrector.pointOf(this.#newton.solved(corrector.lane, corrector.ramp), 'aside', a.state, b.state);
  }

  /** The limit point that has been found before `past`. */
  limit(past: Point): Point {
    const [previous, last, t] = [this.point('previous'), this.point('last'), this.#get(PATH.t)];
    const forward = this.#get(PATH.way) > 0;
    const arc = forward ? this.corrector.join(previous, last) : this.corrector.join(last, previous);
    return arc.point(forward ? t : 1 - t, 'limit', past.instability);
  }
}
