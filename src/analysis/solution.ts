// A solved state, as outputs see it. Three values are always a node's: a pair in global axes, then the single one.
import { add, div, type Grid, ONE, sub, type Vector, ZERO } from '../algebra/grid.ts';
import { between, clamp, gather, intervalOf } from '../algebra/sampling.ts';
import type { Backend } from '../backends/backend.ts';
import type { Mesh } from '../model/member.ts';
import type { Model } from '../model/model.ts';

export const HAIR = 1e-13;

/** Places on a member: a segment, and the fraction of the way through it. */
export interface Places {
  readonly segment: Grid;
  readonly t: Grid;
}

/** The stretches of a member within which its fields are smooth. */
export class Segments {
  readonly count: number;
  readonly #mesh: Pick<Mesh, 'bounds' | 'toS' | 'fromS'>;

  constructor(mesh: Pick<Mesh, 'bounds' | 'toS' | 'fromS'>) {
    this.#mesh = mesh;
    this.count = mesh.bounds.points - 1;
  }

  #ends(segment: Grid): [Grid, Grid] {
    return [gather(this.#mesh.bounds, segment), gather(this.#mesh.bounds, add(segment, 1))];
  }

  s({ segment, t }: Places): Grid {
    return this.#mesh.toS(between(...this.#ends(segment), t));
  }

  /** A hair into the segment, so that a section with a step at its bound is read on the right side. */
  sInside({ segment, t }: Places): Grid {
    return clamp(
      this.s({ segment, t }),
      ...(this.#ends(segment).map((end, i) => add(this.#mesh.toS(end), i ? -HAIR : HAIR)) as [Grid, Grid]),
    );
  }

  /** How far through the given segments `s` is, from 0 to 1. */
  fraction(segment: Grid, s: Grid): Grid {
    const [from, to] = this.#ends(segment);
    return clamp(div(sub(this.#mesh.fromS(s), from), sub(to, from)), ZERO, ONE);
  }

  locate(s: Grid): Places {
    const segment = intervalOf(this.#mesh.bounds, this.#mesh.fromS(s));
    return { segment, t: this.fraction(segment, s) };
  }
}

export interface MemberSolution {
  readonly segments: Segments;
  /** The bound between segments at which each stop lies. */
  readonly stops: readonly number[];
  /** The element's own nodes, or the points at which it integrates. */
  landmarks(kind: 'nodes' | 'gauss'): Places;
  /** The solved freedoms at a stop. */
  stopMotion(stop: number): Vector;
  motion(places: Places): Vector;
  /** From equilibrium, on the face that looks along the member. */
  forces(places: Places): Vector;
  /** Rigidity times strain, along the tangent, its left normal and z; absent where that is the same as `forces`. */
  strainForces?(places: Places): Vector;
}

export interface Solution {
  readonly model: Model;
  readonly members: readonly MemberSolution[];
  /** Whether sections have turned with the motion. */
  readonly finite: boolean;
  /** The multiples of the scaled and the constant loads. */
  readonly factor: Grid;
  readonly constantFactor: Grid;
  /** A joint's freedoms in its own axes. */
  jointMotion(joint: number): Vector;
  /** The members' strain energy. */
  energy(): Grid;
}

/** What is wrong with each case, by lane. */
export class Verdicts {
  readonly failures = new Map<number, string>();
  readonly warnings = new Map<number, string>();
  /** Lanes whose kernel results came from the GPU, and lanes for which some had to be replaced. */
  readonly fromGpu = new Set<number>();
  readonly backToCpu = new Set<number>();

  fail(lane: number, message: string): void {
    if (!this.failures.has(lane)) this.failures.set(lane, message);
  }

  warn(lane: number, message: string): void {
    const earlier = this.warnings.get(lane);
    if (!earlier?.includes(message)) this.warnings.set(lane, earlier ? `${earlier} ${message}` : message);
  }

  /** Takes over the verdicts of a subset of the lanes. */
  adopt(other: Verdicts, lanes: ArrayLike<number>): void {
    for (const [lane, message] of other.failures) this.fail(lanes[lane], message);
    for (const [lane, message] of other.warnings) this.warn(lanes[lane], message);
    for (const lane of other.fromGpu) this.fromGpu.add(lanes[lane]);
    for (const lane of other.backToCpu) this.backToCpu.add(lanes[lane]);
  }
}

export interface Job {
  readonly model: Model;
  readonly backend: Backend;
  readonly verdicts: Verdicts;
}
