// The measure of length along a path. It has no units, and a length of 1 is a change that could alter the stability.
import { METRIC } from '../../../kernels/drivers/continuation/tuning.ts';
import type { State } from '../../system/newton.ts';
import { KINDS } from '../../system/system.ts';
import type { Setting } from './setting.ts';

/** Root mean squares of the translations, the rotations and the forces. */
export type Sizes = Readonly<Record<'translation' | 'rotation' | 'force', number>>;

export function sizesOf(setting: Setting, vector: State): Sizes {
  const { kinds, counts } = setting;
  let translation = 0;
  let rotation = 0;
  let force = 0;
  for (let i = 0; i < kinds.length; i++) {
    const square = vector[i] * vector[i];
    if (kinds[i] === KINDS.force) force += square;
    else if (kinds[i] === KINDS.translation) translation += square;
    else if (kinds[i] === KINDS.rotation) rotation += square;
  }
  return {
    translation: Math.sqrt(translation / counts[0]),
    rotation: Math.sqrt(rotation / counts[1]),
    force: Math.sqrt(force / counts[2]),
  };
}

// V8 leaves `** 2` to a slow general routine.
const square = (value: number): number => value * value;

/** Each kind of unknown counts against a scale of its own, which the kernel grows with the largest values met so far. */
export class Metric {
  /** On the squares, by `KINDS`, as Newton takes them. */
  readonly weights: readonly number[];
  /** The rotation that counts as a length of 1. Past 1 it only scales the translations. */
  readonly motion: number;
  readonly force: number;
  readonly parameter: number;
  readonly #setting: Setting;

  constructor(setting: Setting, motion: number, force: number, parameter: number) {
    const { counts } = setting;
    this.#setting = setting;
    this.motion = motion;
    this.force = force;
    this.parameter = parameter;
    this.weights = [
      square(METRIC.lever) / (square(motion) * counts[0]),
      1 / (square(Math.min(1, motion)) * counts[1]),
      1 / (square(force) * counts[2]),
      METRIC.parameterWeight / square(parameter),
      0,
    ];
  }

  widened(motion: number): Metric {
    return new Metric(this.#setting, Math.max(this.motion, motion), this.force, this.parameter);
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

/** The forces of a state, on the undeformed model at a load factor. */
export function forcesOf({ kinds, system }: Setting, state: State, factor: number): State {
  const forces = system.blank.with(-1, factor);
  for (let i = 0; i < kinds.length; i++) if (kinds[i] === KINDS.force) forces[i] = state[i];
  return forces;
}
