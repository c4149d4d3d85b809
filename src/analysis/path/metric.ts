// The measure of length along a path. It has no units, and a length of 1 is a change that could alter the stability.
import type { State } from '../mixed/newton.ts';
import { KINDS } from '../mixed/system.ts';
import type { Setting } from './setting.ts';

/** A rotation goes with a displacement of about the model's length over this. */
const LEVER = 3;
/** The load factor shows in the forces, so it needs a weight only where it moves nothing. */
const PARAMETER_WEIGHT = 0.05;
const LEAST_ROTATION = 1e-5;
/** The tangent lets a rigid member stretch a little. Motions below this times the force must not count. */
const STAND_IN_MOTION = 1e-7;

/** Root mean squares of the translations, the rotations and the forces. */
export function sizesOf({ kinds, counts }: Setting, vector: State): [number, number, number] {
  let translation = 0;
  let rotation = 0;
  let force = 0;
  for (let i = 0; i < kinds.length; i++) {
    const square = vector[i] * vector[i];
    if (kinds[i] === KINDS.force) force += square;
    else if (kinds[i] === KINDS.translation) translation += square;
    else if (kinds[i] === KINDS.rotation) rotation += square;
  }
  return [Math.sqrt(translation / counts[0]), Math.sqrt(rotation / counts[1]), Math.sqrt(force / counts[2])];
}

/** Each kind of unknown counts against a scale of its own, which grows with the largest values met so far. */
export class Metric {
  /** On the squares, by `KINDS`, as Newton takes them. */
  readonly weights: readonly number[];
  /** The rotation that counts as a length of 1. Past 1 it only scales the translations. */
  readonly motion: number;
  readonly #setting: Setting;
  readonly #force: number;
  readonly #parameter: number;

  constructor(setting: Setting, motion: number, force: number, parameter: number) {
    const { counts } = setting;
    this.#setting = setting;
    this.motion = motion;
    this.#force = force;
    this.#parameter = parameter;
    this.weights = [
      (LEVER / motion) ** 2 / counts[0],
      1 / Math.min(1, motion) ** 2 / counts[1],
      1 / force ** 2 / counts[2],
      PARAMETER_WEIGHT / parameter ** 2,
      0,
    ];
  }

  /** From the rate by the load factor at the start. A shallow arch snaps within a small rotation, which sets the scale. */
  static starting(setting: Setting, lane: number, rate: State): Metric {
    const [translation, rotation, forceRate] = sizesOf(setting, rate);
    const force = setting.force(lane);
    const motionRate = Math.max(LEVER * translation, rotation);
    let motion = forceRate > 0 ? Math.min(1, (motionRate * force) / forceRate) : 1;
    if (motion < 0.3) motion = Math.max(motion, 0.3 * setting.bend(lane), LEAST_ROTATION);
    const parameter = 1 / Math.max(motionRate / motion, forceRate / force);
    // A formula in the factor may start slowly and then do anything.
    const unknown = setting.system.joints.driven.length > 0 || !Number.isFinite(parameter);
    return new Metric(setting, motion, force, unknown ? Math.min(0.2, parameter) : parameter);
  }

  covering(state: State): Metric {
    const sizes = sizesOf(this.#setting, state);
    return new Metric(
      this.#setting,
      Math.max(
        this.motion,
        LEVER * sizes[0],
        Math.min(1, sizes[1]),
        this.#setting.rigid ? STAND_IN_MOTION * sizes[2] : 0,
      ),
      Math.max(this.#force, sizes[2]),
      Math.max(this.#parameter, Math.abs(state[state.length - 1])),
    );
  }

  widened(motion: number): Metric {
    return new Metric(this.#setting, Math.max(this.motion, motion), this.#force, this.#parameter);
  }

  get kinds(): Uint8Array {
    return this.#setting.kinds;
  }

  dot(a: State, b: State): number {
    const { weights, kinds } = this;
    let total = 0;
    for (let i = 0; i < kinds.length; i++) total += weights[kinds[i]] * a[i] * b[i];
    return total;
  }

  size(vector: State): number {
    return Math.sqrt(this.dot(vector, vector));
  }

  /** How fast the load changes along a tangent, against its scale. Where that is slow, the stiffness is as nearly singular. */
  steepness(tangent: State, size = this.size(tangent)): number {
    return Math.abs(tangent[tangent.length - 1]) / (size * this.#parameter);
  }

  /** The product of a vector with the line between two states. */
  along(from: State, to: State, vector: State): number {
    const { weights, kinds } = this;
    let total = 0;
    for (let i = 0; i < kinds.length; i++) total += weights[kinds[i]] * (to[i] - from[i]) * vector[i];
    return total;
  }
}

/** a + t b. */
export function moved(a: State, t: number, b: State): number[] {
  const result = a.slice();
  for (let i = 0; i < result.length; i++) result[i] += t * b[i];
  return result;
}
