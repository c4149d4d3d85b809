// The ends and named points of a model, with their supports and loads.
import type { Action } from '../../kernels/elements/element.ts';
import { combine, type Grid, mul, scalar, stack, type Vector, ZERO } from '../algebra/grid.ts';
import type { Formula } from '../study/expression.ts';
import { type Place, StudyError } from '../study/fault.ts';
import { FREEDOMS, type PointLoadSpec, type SupportSpec, type VectorSpec } from '../study/spec.ts';
import { type Batch, shown } from './batch.ts';
import type { Stations } from './centreline.ts';
import type { Member } from './member.ts';
import {
  ALIGNED,
  type Axis,
  addVectors,
  FREEDOMS_OF,
  fromLocal,
  GLOBAL_AXIS,
  lacksFreedom,
  NOTHING,
  onFreedoms,
  toAxis,
} from './planar.ts';

/** One member's visit to a joint. */
export interface Visit {
  readonly member: number;
  /** Index into the member's `stops`. */
  readonly stop: number;
}

export type Hold =
  | { readonly kind: 'held'; readonly formula: Formula; readonly sign: number }
  | { readonly kind: 'spring'; readonly stiffness: Grid };

export interface JointLoad {
  readonly forces: Vector;
  readonly constant: boolean;
  readonly follower: boolean;
  readonly place: Place;
}

export interface Joint {
  readonly name: string | undefined;
  readonly visits: Visit[];
  /** The visits that have a rotation of their own. */
  hinges: Visit[];
  /** The axes in which its holds and loads are given. */
  axis: Axis;
  readonly holds: (Hold | undefined)[];
  readonly loads: JointLoad[];
}

export const stationsOf = (members: readonly Member[], { member, stop }: Visit): Stations =>
  members[member].line.at(members[member].stops[stop].s);

export const isLast = (members: readonly Member[], { member, stop }: Visit): boolean =>
  stop === members[member].stops.length - 1;

/** The visits whose axes and resultants a point's name alone may mean: those just after it, or else those just before. */
export function sidesOf(members: readonly Member[], visits: readonly Visit[]): readonly Visit[] {
  const after = visits.filter((visit) => !isLast(members, visit));
  return after.length > 0 ? after : visits;
}

function localAxes(members: readonly Member[], joint: Joint, place: Place): Stations['axes'] {
  const sides = sidesOf(members, joint.visits);
  if (sides.length > 1) {
    const names = sides.map(({ member }) => members[member].spec.name).join(' and ');
    throw new StudyError(place, `the local axes at ${joint.name} could be those of ${names}`, 'Use global axes there');
  }
  return stationsOf(members, sides[0]).axes;
}

/** For each local axis: ±1 along the tangent, ±2 along its left normal, ±3 along z, and 0 for anything else. */
function alignments([tangent, ...normals]: Stations['axes']): Grid[] {
  const code = (axis: Vector): Grid =>
    combine([tangent[0], tangent[1], ...axis], 1, ([tx, ty, x, y, z], out) => {
      const across = tx * y - ty * x;
      out[0] = Math.abs(z) <= ALIGNED ? 2 * Math.sign(across) : Math.abs(across) <= ALIGNED ? 3 * Math.sign(z) : 0;
    })[0];
  return [scalar(1), ...normals.map(code)];
}

export function applySupport(
  joint: Joint,
  support: SupportSpec,
  members: readonly Member[],
  batch: Batch,
  action: Action,
): void {
  let directions = [1, 2, 3];
  if (support.axes === 'local') {
    const axes = localAxes(members, joint, support.place);
    joint.axis = [axes[0][0], axes[0][1]];
    directions = batch.shape(stack(alignments(axes)));
    if (directions.includes(0)) {
      throw new StudyError(
        support.place,
        `the local axes at ${joint.name} are skew to the xy plane`,
        'Use global axes there',
      );
    }
  }
  for (const [i, given] of FREEDOMS.entries()) {
    const restraint = support.restraints[given];
    if (!restraint) continue;
    const direction = directions[i % 3];
    const slot = FREEDOMS_OF[action].indexOf(FREEDOMS[i - (i % 3) + Math.abs(direction) - 1]);
    if (restraint.kind === 'spring') {
      const stiffness = batch.value(restraint.stiffness);
      batch.require(
        stiffness,
        (k) => k >= 0,
        support.place,
        (k) => [`the spring's stiffness is ${shown(k)}`, 'Give zero or more'],
      );
      if (slot >= 0) joint.holds[slot] = { kind: 'spring', stiffness };
    } else if (slot >= 0) {
      joint.holds[slot] = { kind: 'held', formula: restraint.value, sign: Math.sign(direction) };
    } else {
      for (const factor of [0, 0.37, 1]) {
        const value = batch.value(restraint.value, { factor: scalar(factor) });
        batch.require(
          value,
          (motion) => motion === 0,
          support.place,
          () => lacksFreedom(action, `the prescribed ${given}`),
        );
      }
    }
  }
}

/** A held freedom's value at a load factor of 1. */
export function prescribedValue(hold: Hold | undefined, batch: Batch): Grid {
  return hold?.kind === 'held' ? mul(batch.value(hold.formula, { factor: scalar(1) }), hold.sign) : ZERO;
}

export function applyLoad(
  joint: Joint,
  load: PointLoadSpec,
  members: readonly Member[],
  batch: Batch,
  action: Action,
): void {
  const part = (kind: 'force' | 'moment', spec: VectorSpec | undefined): Vector => {
    if (!spec) return NOTHING;
    const vector: Vector = [batch.value(spec[0]), batch.value(spec[1]), batch.value(spec[2])];
    const global = load.axes === 'local' ? fromLocal(localAxes(members, joint, load.place), vector) : vector;
    return onFreedoms(batch, action, kind, global, load.place);
  };
  const forces = toAxis(joint.axis, addVectors(part('force', load.force), part('moment', load.moment)));
  joint.loads.push({ forces, constant: load.constant, follower: load.follower, place: load.place });
}

/** Whether a member's end is released in the plane's one rotation. Releases that a flat element cannot honour are refused. */
function isHinge(members: readonly Member[], visit: Visit, batch: Batch, action: Action): boolean {
  const { spec } = members[visit.member];
  const released = visit.stop === 0 ? spec.releases.start : isLast(members, visit) ? spec.releases.end : [];
  if (released.length === 0) return false;
  const directions = batch.shape(stack(alignments(stationsOf(members, visit).axes))).map(Math.abs);
  let hinge = false;
  for (const resultant of released) {
    const moment = ['T', 'M2', 'M3'].indexOf(resultant);
    const direction = directions[moment >= 0 ? moment : ['N', 'V2', 'V3'].indexOf(resultant)];
    const inPlane = (direction === 3) === moment >= 0;
    if (direction !== 0 && inPlane !== (action === 'in-plane')) continue;
    if (direction === 3 && moment >= 0) hinge = true;
    else {
      throw new StudyError(
        spec.place,
        `element ${spec.element.type} cannot release ${resultant}`,
        'Release only the moment about z of an in-plane member, or free the support instead',
      );
    }
  }
  return hinge;
}

export function applyHinges(joint: Joint, members: readonly Member[], batch: Batch, action: Action): void {
  joint.hinges = joint.visits.filter((visit) => isHinge(members, visit, batch, action));
  if (joint.hinges.length < joint.visits.length || joint.holds[2]?.kind === 'held') return;
  // With every member released, the joint's own rotation would be a freedom that nothing resists. The first member takes it.
  for (const { forces, follower, place } of joint.loads) {
    batch.require(
      forces[2],
      (moment) => moment === 0 && !follower,
      place,
      () => [
        `every member is released at ${joint.name}, so the joint has no rotation for this load to act on or follow`,
        'Leave one member unreleased',
      ],
    );
  }
  joint.hinges.shift();
  joint.holds[2] = undefined;
}

export function newJoint(name: string | undefined): Joint {
  return { name, visits: [], hinges: [], axis: GLOBAL_AXIS, holds: [undefined, undefined, undefined], loads: [] };
}
