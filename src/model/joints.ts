// The ends and named points of a model, with their supports and loads.
import { type Action, SLOTS } from '../../kernels/math/space.ts';
import { type Place, StudyError } from '../base/fault.ts';
import { combine, type Grid, mul, scalar, stack, type Vector, ZERO, zip } from '../base/grid.ts';
import type { Formula, VectorSpec } from '../study/expression.ts';
import { FREEDOMS, type LoadOptions, type PointLoadSpec, type SupportSpec, type Variant } from '../study/spec.ts';
import type { Batch } from './batch.ts';
import type { Stations } from './centreline.ts';
import { rotated } from './finite-rotation.ts';
import { lacksFreedom, onFreedoms } from './freedoms.ts';
import { type Member, stationsAtStop } from './member.ts';
import { flatAxes } from './planar.ts';
import type { Matrix6 } from './sections/index.ts';
import {
  ALIGNED,
  type Axes,
  addVectors,
  crossVectors,
  fromLocal,
  GLOBAL_AXES,
  NOTHING,
  norm,
  vectorFrom,
  vectorOf,
} from './vectors.ts';

/** One member's visit to a joint. */
export interface Visit {
  readonly member: number;
  /** Index into the member's `stops`. */
  readonly stop: number;
}

export type Hold =
  | { readonly kind: 'held'; readonly formula: Formula; readonly sign: number }
  /** With a `sign`, its reaction can have no other. It may then be infinitely stiff. */
  | { readonly kind: 'spring'; readonly stiffness: Grid; readonly sign?: number };

/** In global axes. */
export interface JointLoad extends LoadOptions {
  readonly force: Vector;
  /** With that of an offset force, in the undeformed state. */
  readonly moment: Vector;
  /** For an offset force that keeps its direction: its arm, which turns with the joint, and the moment beside it. */
  readonly lever?: { readonly arm: Vector; readonly couple: Vector };
}

/** A member's end that moves apart from its joint. */
export interface Release {
  readonly visit: Visit;
  readonly axes: Axes;
  /** The freedoms, in those axes, in which it still follows the joint. */
  readonly tied: readonly number[];
  /** By freedom: the stiffness of a tie that yields. */
  readonly springs: readonly (Grid | undefined)[];
}

export interface Joint {
  /** The first of its names. */
  readonly name: string | undefined;
  readonly visits: Visit[];
  releases: Release[];
  /** The axes of its holds. In a flat model the third is z. */
  axes: Axes;
  /** From the joint to where its holds act, in global axes. */
  offset?: Vector;
  /** By freedom, in the order of `FREEDOMS_OF`. */
  readonly holds: (Hold | undefined)[];
  readonly loads: JointLoad[];
  mass: Grid;
  /** Of masses that are offset or have rotary inertia: the rest of their 6×6 matrix, in global axes. */
  inertia?: Matrix6;
}

/** What supports, loads and releases are applied to. */
export interface Frame {
  readonly members: readonly Member[];
  readonly batch: Batch;
  readonly action: Action;
}

/** A frame with its joints. */
export interface Structure extends Frame {
  readonly variant: Variant;
  readonly joints: readonly Joint[];
  /** The index in `joints` of each stop of each member. */
  readonly jointAt: readonly (readonly number[])[];
}

export const stationsOf = (members: readonly Member[], { member, stop }: Visit): Stations =>
  stationsAtStop(members[member], stop);

export const isLast = (members: readonly Member[], { member, stop }: Visit): boolean =>
  stop === members[member].stops.length - 1;

/** The name of the end that a visit is at, if it is at one. */
export function endNameAt(members: readonly Member[], visit: Visit): string | undefined {
  const { start, end } = members[visit.member].spec;
  return visit.stop === 0 ? start : isLast(members, visit) ? end : undefined;
}

/** Those of a joint's visits that have the point. Others may come from a point that coincides with it. */
export const visitsOf = (members: readonly Member[], { visits }: Joint, point: string): Visit[] =>
  visits.filter(({ member, stop }) => members[member].stops[stop].names.includes(point));

/** The visits whose axes and resultants a point's name alone may mean: those just after it, or else those just before. */
export function sidesOf(members: readonly Member[], visits: readonly Visit[]): readonly Visit[] {
  const after = visits.filter((visit) => !isLast(members, visit));
  return after.length > 0 ? after : visits;
}

function localAxes(members: readonly Member[], joint: Joint, point: string, place: Place): Axes {
  const sides = sidesOf(members, visitsOf(members, joint, point));
  if (sides.length > 1) {
    const names = sides.map(({ member }) => members[member].spec.name).join(' and ');
    throw new StudyError(
      place,
      `the local axes at ${point} could be those of ${names}`,
      'Use global axes there, or name a point of one member at that place',
    );
  }
  return stationsOf(members, sides[0]).axes;
}

/**
 * Local axes as the model's freedoms can take them, and what became of each: ±1, ±2 or ±3 for the axis that it lies
 * along, or 0 if it is skew to the plane of a flat model.
 */
export function alignedAxes(axes: Axes, { action, batch }: Frame): { axes: Axes; directions: number[] } {
  if (action === 'space') return { axes, directions: [1, 2, 3] };
  const [tangent, ...normals] = axes;
  const code = (axis: Vector): Grid =>
    combine([tangent[0], tangent[1], ...axis], 1, ([tx, ty, x, y, z], out) => {
      const across = tx * y - ty * x;
      out[0] = Math.abs(z) <= ALIGNED ? 2 * Math.sign(across) : Math.abs(across) <= ALIGNED ? 3 * Math.sign(z) : 0;
    })[0];
  return { axes: flatAxes(tangent), directions: [1, ...batch.shape(stack(normals.map(code)))] };
}

/** The model's freedom for one of the six in local axes, or −1 if it has none. */
export const slotOf = (action: Action, directions: readonly number[], i: number): number =>
  SLOTS[action].indexOf(i - (i % 3) + Math.abs(directions[i % 3]) - 1);

export const springOf = (stiffness: Formula, batch: Batch): Grid =>
  batch.notNegative(stiffness, "the spring's stiffness");

/** The global axes, turned by a rotation vector. */
export function turnedAxes(rotate: VectorSpec, { batch, action }: Pick<Frame, 'batch' | 'action'>): Axes {
  const rotation = vectorFrom(rotate, batch);
  for (const part of action === 'space' ? [] : rotation.slice(0, 2)) {
    batch.require(
      part,
      (angle) => angle === 0,
      rotate[0].place,
      () => [
        'these axes are turned out of the xy plane, and the model is flat',
        'Turn them about z alone: [0, 0, angle]',
      ],
    );
  }
  const [x, y, z] = GLOBAL_AXES.map((axis) => rotated(rotation, axis));
  return action === 'space' ? [x, y, z] : flatAxes(x);
}

/** In a flat model, an arm must not make a moment for which there is no freedom. */
function supportArm(joint: Joint, { point, offset, place }: SupportSpec, frame: Frame): Vector | undefined {
  if (!offset) return undefined;
  const arm = armOf(joint, point, offset, frame);
  const { action, batch } = frame;
  if (action !== 'space') {
    batch.require(
      zip(arm[2], norm(arm), (z, size) => Math.abs(z) - ALIGNED * size),
      (excess) => excess <= 0,
      place,
      () => [`the offset at ${point} leaves the xy plane, and the model is flat`, 'Keep it in the plane'],
    );
  }
  return action === 'space' ? arm : [arm[0], arm[1], ZERO];
}

export function applySupport(joint: Joint, support: SupportSpec, frame: Frame): void {
  const { members, batch, action } = frame;
  const { place } = support;
  const { axes, directions } =
    support.axes === 'local'
      ? alignedAxes(localAxes(members, joint, support.point, place), frame)
      : {
          axes: support.axes === 'global' ? GLOBAL_AXES : turnedAxes(support.axes.rotate, frame),
          directions: [1, 2, 3],
        };
  if (directions.includes(0)) {
    throw new StudyError(place, `the local axes at ${joint.name} are skew to the xy plane`, 'Use global axes there');
  }
  joint.axes = axes;
  joint.offset = supportArm(joint, support, frame);
  for (const [i, given] of FREEDOMS.entries()) {
    const restraint = support.restraints[given];
    if (!restraint) continue;
    const slot = slotOf(action, directions, i);
    if (restraint.kind === 'spring' || restraint.sign) {
      const stiffness = restraint.kind === 'spring' ? springOf(restraint.stiffness, batch) : scalar(Infinity);
      const sign = restraint.sign && restraint.sign * Math.sign(directions[i % 3]);
      if (slot >= 0) joint.holds[slot] = { kind: 'spring', stiffness, sign };
    } else if (slot >= 0) {
      joint.holds[slot] = { kind: 'held', formula: restraint.value, sign: Math.sign(directions[i % 3]) };
    } else {
      for (const factor of [0, 0.37, 1]) {
        batch.require(
          batch.value(restraint.value, { factor: scalar(factor) }),
          (motion) => motion === 0,
          place,
          () => lacksFreedom(action, `the prescribed ${given}`),
        );
      }
    }
  }
}

/** Held at zero in every case. */
export const isFixed = (hold: Hold | undefined): boolean =>
  hold?.kind === 'held' && hold.formula.expression.kind === 'number' && hold.formula.expression.value === 0;

/** A held freedom's value at a load factor of 1. */
export function prescribedValue(hold: Hold | undefined, batch: Batch): Grid {
  return hold?.kind === 'held' ? mul(batch.value(hold.formula, { factor: scalar(1) }), hold.sign) : ZERO;
}

/** An offset from a point, in global axes. */
export function armOf(joint: Joint, point: string, offset: VectorSpec, { members, batch }: Frame): Vector {
  return fromLocal(localAxes(members, joint, point, offset[0].place), vectorFrom(offset, batch));
}

export function applyLoad(joint: Joint, load: PointLoadSpec, frame: Frame): void {
  const { members, batch, action } = frame;
  const part = (kind: 'force' | 'moment', spec: VectorSpec | undefined): Vector => {
    if (!spec) return NOTHING;
    const vector = vectorOf((i) => batch.value(spec[i]));
    const global = load.axes === 'local' ? fromLocal(localAxes(members, joint, load.at, load.place), vector) : vector;
    return onFreedoms(batch, action, kind, global, load.place);
  };
  const [force, couple] = [part('force', load.force), part('moment', load.moment)];
  const arm = load.offset && armOf(joint, load.at, load.offset, frame);
  const eccentric = arm ? onFreedoms(batch, action, 'moment', crossVectors(arm, force), load.place) : NOTHING;
  const lever = arm && !load.follower ? { arm, couple } : undefined;
  joint.loads.push({ ...load, force, moment: addVectors(couple, eccentric), lever });
}

export function newJoint(name: string | undefined, action: Action): Joint {
  const holds = SLOTS[action].map(() => undefined);
  return { name, visits: [], releases: [], axes: GLOBAL_AXES, holds, loads: [], mass: ZERO };
}

/** Linearised buckling can scale a prescribed value only along a straight line. */
export function requireProportional(formula: Formula, batch: Batch): void {
  const values = [0, 0.37, 1, 7].map((factor) => batch.value(formula, { factor: scalar(factor) }));
  const [excess] = combine(values, 1, ([start, early, unit, late], out) => {
    const miss = Math.abs(early - start - 0.37 * (unit - start)) + Math.abs(late - start - 7 * (unit - start));
    out[0] = miss - 1e-12 * (Math.abs(start) + Math.abs(late));
  });
  batch.require(
    excess,
    (value) => value <= 0,
    formula.place,
    () => ['buckling needs a prescribed value that is linear in factor', 'Write it as a + b * factor, or use a path'],
  );
}
