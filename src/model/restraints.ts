// A model as rigid bodies, and what its supports, hinges, bars and bedding ask of their motions.
import { SLOTS } from '../../kernels/math/space.ts';
import { Elimination, type SparseRow } from '../base/elimination.ts';
import { bandRanks } from '../base/envelope.ts';
import { FullRank } from '../base/full-rank.ts';
import { at, type Grid, mul, ONE, type Vector } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { quadratureAlong } from './along.ts';
import { liftOffsOf, modulusOf } from './bedding.ts';
import { stationsOf } from './joints.ts';
import type { Model } from './model.ts';
import { resisted } from './releases.ts';
import { addVectors, subtractVectors, unitVector } from './vectors.ts';

/** The rigid body of each joint and of each member, counted from 0 with neighbours close together. A bar is none. */
export interface Bodies {
  readonly ofMember: readonly (number | undefined)[];
  readonly ofJoint: readonly number[];
  readonly count: number;
}

export function bodiesOf({ members, joints }: Model): Bodies {
  // Joints first, then members.
  const parents = [...joints, ...members].map((_, i) => i);
  const rootOf = (item: number): number => {
    let i = item;
    while (parents[i] !== i) i = parents[i] = parents[parents[i]];
    return i;
  };
  const loose: [number, number][] = [];
  for (const [j, { visits, releases }] of joints.entries()) {
    for (const visit of visits) {
      const item = joints.length + visit.member;
      if (members[visit.member].spec.carries || releases.some((release) => release.visit === visit))
        loose.push([j, item]);
      else parents[rootOf(item)] = rootOf(j);
    }
  }
  const ranks = bandRanks(
    parents.length,
    loose.map(([a, b]) => [rootOf(a), rootOf(b)] as const),
  );
  const roots = parents.map((_, i) => (members[i - joints.length]?.spec.carries ? undefined : rootOf(i)));
  const distinct = [...new Set(roots)].filter((root) => root !== undefined).sort((a, b) => ranks[a] - ranks[b]);
  const numbers = new Map<number | undefined, number>(distinct.map((root, body) => [root, body]));
  const bodies = roots.map((root) => numbers.get(root));
  return {
    ofJoint: bodies.slice(0, joints.length) as number[],
    ofMember: bodies.slice(joints.length),
    count: numbers.size,
  };
}

/** A body's translation along an axis at some places, or its turn about that axis. */
export interface Reading {
  readonly body: number;
  readonly position: Vector;
  readonly axis: Vector;
  readonly turns: boolean;
}

/** Keeps a reading at zero, or equal to that of another body, at each of its places that has any `strength`. */
export interface Restraint extends Reading {
  readonly other?: number;
  readonly strength: Grid;
}

export const cross = (a: readonly number[], b: readonly number[]): number[] =>
  [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);

/** The limits of the quick test: the size of its band matrix, and the restraints that it reads of a rigid frame. */
const QUICK = { entries: 200_000, rowsOfOneBody: 18 };

const [ARM, DIRECTION, VALUES] = [3, 3, 12].map((length) => new Float64Array(length));
const COLUMNS = new Int32Array(12);

/** A body's motion is a translation of the first joint's place, in units of the model's length, and a rotation. */
export class Restraints {
  readonly bodies: Bodies;
  /** By joint. */
  readonly positions: readonly Vector[];
  /** 1 if all cases have the same rows. */
  readonly lanes: number;
  readonly #model: Model;
  readonly #isSwept: boolean;
  readonly #all: readonly Restraint[];

  constructor(model: Model, bodies = bodiesOf(model)) {
    const { joints, members, action } = model;
    this.#model = model;
    this.bodies = bodies;
    this.positions = joints.map(({ visits }) => stationsOf(members, visits[0]).position);
    this.#all = [
      ...joints.flatMap(({ holds, releases }, j) => [
        ...holds.flatMap((hold, slot) => (hold ? [this.ofSupport(j, slot)] : [])),
        ...releases.flatMap(({ visit, axes, tied }) =>
          tied.map((slot) => ({
            ...this.readingAt(j, axes[SLOTS[action][slot] % 3], slot),
            other: bodies.ofMember[visit.member],
            strength: ONE,
          })),
        ),
      ]),
      ...members.flatMap(({ spec }, m) => (spec.carries ? [this.ofBar(m)] : this.#ofBedding(m))),
    ];
    const geometry = [...this.#all.flatMap(({ position, axis }) => [...position, ...axis]), ...this.positions.flat()];
    const widest = (grids: readonly Grid[]): number => grids.reduce((most, { lanes }) => Math.max(most, lanes), 1);
    this.#isSwept = widest([...geometry, model.length]) > 1;
    this.lanes = widest([...geometry, model.length, ...this.#all.map(({ strength }) => strength)]);
  }

  /** Cases with the same key have the same rows. */
  keyOf(lane: number): string {
    if (this.#isSwept) return String(lane);
    let key = '';
    for (const { strength } of this.#all)
      for (let point = 0; point < strength.points; point++) key += at(strength, point, lane) > 0 ? '1' : '0';
    return key;
  }

  /** `slot` says whether it is a turn. */
  readingAt(joint: number, axis: Vector, slot: number, body = this.bodies.ofJoint[joint]): Reading {
    return { body, position: this.positions[joint], axis, turns: SLOTS[this.#model.action][slot] >= 3 };
  }

  ofSupport(j: number, slot: number): Restraint {
    const joint = this.#model.joints[j];
    const reading = this.readingAt(j, joint.axes[SLOTS[this.#model.action][slot] % 3], slot);
    const position = joint.offset ? addVectors(reading.position, joint.offset) : reading.position;
    return { ...reading, position, strength: resisted(joint, slot) };
  }

  ofBar(m: number): Restraint {
    const [start, end] = this.#model.jointAt[m];
    const axis = unitVector(subtractVectors(this.positions[end], this.positions[start]));
    const [body, other] = [start, end].map((j) => this.bodies.ofJoint[j]);
    return {
      body,
      other,
      position: this.positions[start],
      axis,
      turns: false,
      strength: this.#model.members[m].taut ?? ONE,
    };
  }

  #ofBedding(m: number): Restraint[] {
    const { members, batch } = this.#model;
    const member = members[m];
    if (member.spec.foundation.length === 0) return [];
    const { s, lengths } = quadratureAlong(member, batch, [], liftOffsOf(member));
    const { position, axes } = member.line.at(s);
    return member.spec.foundation.map(({ freedom }, bed) => ({
      body: this.bodies.ofMember[m] as number,
      position,
      axis: axes[freedom % 3],
      turns: freedom >= 3,
      strength: mul(modulusOf(member, bed, batch, s), lengths),
    }));
  }

  /** Puts a row into `COLUMNS` and `VALUES`, and tells how many entries it has. */
  #fillRow({ body, other, position, axis, turns }: Reading & { other?: number }, lane: number, point: number): number {
    const slots = SLOTS[this.#model.action];
    const size = at(this.#model.length, 0, lane);
    for (let i = 0; i < 3; i++) {
      ARM[i] = (at(position[i], point, lane) - at(this.positions[0][i], 0, lane)) / size;
      DIRECTION[i] = at(axis[i], point, lane);
    }
    const count = slots.length;
    for (let slot = 0; slot < count; slot++) {
      const freedom = slots[slot];
      const i = (freedom + 1) % 3;
      const j = (freedom + 2) % 3;
      if (freedom < 3) VALUES[slot] = turns ? 0 : DIRECTION[freedom];
      else VALUES[slot] = turns ? DIRECTION[freedom - 3] : ARM[i] * DIRECTION[j] - ARM[j] * DIRECTION[i];
      VALUES[count + slot] = -VALUES[slot];
      COLUMNS[slot] = count * body + slot;
      COLUMNS[count + slot] = count * (other ?? 0) + slot;
    }
    return other === undefined ? count : 2 * count;
  }

  rowOf(reading: Reading & { other?: number }, lane: number, point = 0): SparseRow {
    return indices(this.#fillRow(reading, lane, point)).map((k) => [COLUMNS[k], VALUES[k]] as const);
  }

  /** A test that is far quicker than `eliminated`, and is passed by most cases that nothing is free in, and by no other. */
  surelyHeld(): (lane: number) => boolean {
    const freedoms = SLOTS[this.#model.action].length;
    // A hinge or a bar within one body restrains nothing.
    const all = this.#all.filter(({ body, other }) => body !== other);
    const apart = all.reduce((most, { body, other = body }) => Math.max(most, Math.abs(body - other)), 0);
    const [columns, band] = [freedoms * this.bodies.count, freedoms * (apart + 1) - 1];
    if (columns * band > QUICK.entries) return () => false;
    const most = this.bodies.count > 1 ? Infinity : QUICK.rowsOfOneBody;
    const rank = new FullRank(columns, band);
    return (lane) => {
      for (let i = 0, rows = 0; i < all.length && rows < most; i++) {
        const { strength } = all[i];
        for (let point = 0; point < strength.points; point++) {
          if (!(at(strength, point, lane) > 0)) continue;
          rank.add(COLUMNS, VALUES, this.#fillRow(all[i], lane, point));
          rows++;
        }
      }
      return rank.isProven();
    };
  }

  *rowsOf(lane: number): Generator<SparseRow> {
    for (const restraint of this.#all) {
      for (let point = 0; point < restraint.strength.points; point++)
        if (at(restraint.strength, point, lane) > 0) yield this.rowOf(restraint, lane, point);
    }
  }

  /** Its null vectors are the motions that nothing resists. */
  eliminated(lane: number, more: readonly SparseRow[] = []): Elimination {
    const columns = SLOTS[this.#model.action].length * this.bodies.count;
    const elimination = new Elimination(columns);
    if (this.bodies.count > 1) return elimination.addAll([...this.rowsOf(lane), ...more]);
    // A rigid frame is held by its first few supports, however many it has.
    for (const row of this.rowsOf(lane)) if (elimination.add(row) && elimination.nullity === 0) return elimination;
    return elimination.addAll(more);
  }
}
