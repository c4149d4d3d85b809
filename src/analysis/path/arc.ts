// Points of a path, and the cubic that joins two of them.
import type { State } from '../mixed/newton.ts';
import type { Metric } from './metric.ts';

export type EventKind = 'limit' | 'bifurcation';

export interface Point {
  readonly state: State;
  /** At any scale. Times `sense` it points onward. */
  readonly tangent: State;
  /** Where the tangent is the rate by the load factor, 1 means that the load is rising. */
  readonly sense: number;
  /** The count of negative eigenvalues, or only its parity if the tangent is not symmetric. At an event, that after it. */
  readonly instability: number;
  /** The count of negative pivots, whether or not the tangent is symmetric. */
  readonly negatives: number;
  readonly logDeterminant: number;
  readonly gains: readonly number[];
  /** The Newton corrections that led to it: their sum and the last. */
  readonly moved: number;
  readonly correction: number;
  /** `aside` was found only on the way to an event. */
  readonly role: 'step' | 'aside' | EventKind;
}

export const factorOf = ({ state }: Pick<Point, 'state'>): number => state[state.length - 1];

export const eventOf = ({ role }: Point): EventKind | undefined =>
  role === 'limit' || role === 'bifurcation' ? role : undefined;

/** Whether nothing shows that a critical point lies between the two. */
export const alike = (a: Point, b: Point): boolean => a.instability === b.instability && a.sense === b.sense;

/** The cubic on [0, 1] with given values and slopes at its ends. */
export class Cubic {
  readonly #c0: number;
  readonly #c1: number;
  readonly #c2: number;
  readonly #c3: number;

  constructor(from: number, to: number, fromSlope: number, toSlope: number) {
    this.#c0 = from;
    this.#c1 = fromSlope;
    this.#c2 = 3 * (to - from) - 2 * fromSlope - toSlope;
    this.#c3 = fromSlope + toSlope - 2 * (to - from);
  }

  at(t: number): number {
    return this.#c0 + t * (this.#c1 + t * (this.#c2 + t * this.#c3));
  }

  slope(t: number): number {
    return this.#c1 + t * (2 * this.#c2 + 3 * t * this.#c3);
  }

  /** Where it has its peak (1) or its trough (−1), within the interval or not; NaN if it has none. */
  turn(kind: number): number {
    const root = kind * Math.sqrt(this.#c2 ** 2 - 3 * this.#c1 * this.#c3);
    return this.#c2 * kind <= 0 ? this.#c1 / (root - this.#c2) : -(this.#c2 + root) / (3 * this.#c3);
  }

  get inflection(): number {
    return -this.#c2 / (3 * this.#c3);
  }
}

/** From `a` at t = 0 to `b` at t = 1, about evenly in length. */
export class Arc {
  readonly a: Point;
  readonly b: Point;
  readonly length: number;
  /** The wider of the angles between the chord and the tangents. */
  readonly angle: number;
  /** How far it is from a circle, on which the chord halves the angle between the tangents. Ends on two branches show here. */
  readonly sway: number;
  /** What turns each end's tangent into the rate by t. */
  readonly paceA: number;
  readonly paceB: number;

  constructor({ weights, kinds }: Metric, a: Point, b: Point) {
    const { state: from, tangent: p } = a;
    const { state: to, tangent: q } = b;
    // Products of the chord and the two tangents. Unpacking an array into these would box them.
    let cc = 0;
    let cp = 0;
    let cq = 0;
    let pp = 0;
    let qq = 0;
    let pq = 0;
    for (let i = 0; i < kinds.length; i++) {
      const weight = weights[kinds[i]];
      const chord = to[i] - from[i];
      const wp = weight * p[i];
      const wq = weight * q[i];
      cc += weight * chord * chord;
      cp += wp * chord;
      cq += wq * chord;
      pp += wp * p[i];
      qq += wq * q[i];
      pq += wp * q[i];
    }
    const chord = Math.sqrt(cc);
    const unitA = a.sense / Math.sqrt(pp);
    const unitB = b.sense / Math.sqrt(qq);
    const cosineA = chord > 0 ? (cp * unitA) / chord : 1;
    const cosineB = chord > 0 ? (cq * unitB) / chord : 1;
    const mean = (cosineA + cosineB) / 2;
    this.a = a;
    this.b = b;
    this.length = (2 * chord) / (1 + Math.max(0, mean));
    this.angle = Math.acos(Math.min(1, cosineA, cosineB));
    this.sway = Math.sqrt(Math.max(0, 2 + 2 * pq * unitA * unitB - 4 * mean * mean));
    this.paceA = this.length * unitA;
    this.paceB = this.length * unitB;
  }

  /** Whether its ends plainly lie on one branch. */
  get smooth(): boolean {
    return this.angle <= 0.55 && this.sway <= 0.35;
  }

  #blend(ofA: number, ofChord: number, ofStart: number, ofEnd: number): number[] {
    const { state: from, tangent: p } = this.a;
    const { state: to, tangent: q } = this.b;
    const result = from.slice();
    const start = ofStart * this.paceA;
    const end = ofEnd * this.paceB;
    for (let i = 0; i < result.length; i++) {
      result[i] = ofA * from[i] + ofChord * (to[i] - from[i]) + start * p[i] + end * q[i];
    }
    return result;
  }

  at(t: number): number[] {
    return this.#blend(1, t * t * (3 - 2 * t), t * (1 - t) ** 2, t * t * (t - 1));
  }

  /**
   * The state at t past the end. `byTangents` ignores the chord: where Newton's method leaves a force open, the cubic
   * would multiply its error at every step.
   */
  beyond(t: number, byTangents: boolean): number[] {
    return byTangents ? this.#blend(1, 1, (-t * t) / 2, t + (t * t) / 2) : this.at(1 + t);
  }

  /** The rate by t. */
  rate(t: number): State {
    return this.#blend(0, 6 * t * (1 - t), (1 - t) * (1 - 3 * t), t * (3 * t - 2));
  }

  /** The point at t, without solving for it. */
  point(t: number, role: Point['role'], instability = this.a.instability): Point {
    const { negatives, logDeterminant, gains } = this.a;
    const [state, tangent] = [this.at(t), this.rate(t)];
    return { state, tangent, sense: 1, instability, negatives, logDeterminant, gains, moved: 0, correction: 0, role };
  }

  /** A quantity along the arc, from its values at the ends and its rates along their `tangent`. */
  cubic(from: number, to: number, fromRate: number, toRate: number): Cubic {
    return new Cubic(from, to, fromRate * this.paceA, toRate * this.paceB);
  }

  get factor(): Cubic {
    const last = this.a.state.length - 1;
    return this.cubic(this.a.state[last], this.b.state[last], this.a.tangent[last], this.b.tangent[last]);
  }
}
