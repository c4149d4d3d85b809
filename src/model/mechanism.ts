// Finds the rigid motions that a model's restraints leave free. Pivots cannot: an element that lacks a rigid motion of
// its own gives a mechanism a plausible stiffness.
import { SLOTS } from '../../kernels/math/space.ts';
import { describeFault, shown } from '../base/fault.ts';
import { at, zeros } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { FaultyCases } from './batch.ts';
import type { Visit } from './joints.ts';
import type { Model } from './model.ts';
import { bodiesOf, cross, Restraints } from './restraints.ts';
import { GLOBAL_AXES } from './vectors.ts';

const FLAT = 1e-9;
const NOISE = 1e-7;

/** `motion` is a translation of the origin, in units of `size`, then a rotation. */
function describe({ action }: Model, motion: readonly number[], origin: readonly number[], size: number): string {
  const [slide, turn] = [motion.slice(0, 3), motion.slice(3)];
  const list = (values: readonly number[], noise: number): string =>
    `(${values
      .slice(0, action === 'space' ? 3 : 2)
      .map((v) => shown(Math.abs(v) < noise ? 0 : v))
      .join(', ')})`;
  const direction = (v: readonly number[]): string => {
    const length = Math.hypot(...v);
    const leading = v.findIndex((part) => Math.abs(part) > NOISE * length);
    return leading === 2
      ? 'z'
      : list(
          v.map((part) => (Math.sign(v[leading]) * part) / length),
          NOISE,
        );
  };
  const angle = Math.hypot(...turn);
  if (angle < NOISE * Math.hypot(...slide)) return `slide along ${direction(slide)}`;
  const centre = list(
    cross(turn, slide).map((part, i) => origin[i] + (size * part) / angle ** 2),
    NOISE * size,
  );
  return action === 'in-plane'
    ? `turn about the point ${centre}`
    : `turn about the axis along ${direction(turn)} through ${centre}`;
}

/** One case's free rigid motions: how many there are, and one of them in words. */
export interface Mechanism {
  readonly count: number;
  readonly cause: string;
  readonly cure: string;
}

/** A freedom in global axes, on a member's side of one of its stops. */
export interface Pin extends Visit {
  readonly slot: number;
}

/** One freedom for each rigid motion that moves no mass, so that holding them stops all those motions and no other. */
export function pinsOf(model: Model, isMassless: readonly boolean[]): Pin[] {
  const { action, joints, jointAt, batch } = model;
  const slots = SLOTS[action];
  const restraints = new Restraints(model);
  const { ofMember } = restraints.bodies;
  const freedoms = jointAt.flatMap((stops, member) =>
    ofMember[member] === undefined
      ? []
      : stops.flatMap((_, stop) => slots.map((_, slot): Pin => ({ member, stop, slot }))),
  );
  const chosen = zeros(freedoms.length, batch.lanes);
  for (let lane = 0; lane < batch.lanes; lane++) {
    const rowAt = (joint: number, slot: number, body?: number) =>
      restraints.rowOf(restraints.readingAt(joint, GLOBAL_AXES[slots[slot] % 3], slot, body), lane);
    const own = freedoms.map(({ member, stop, slot }) => rowAt(jointAt[member][stop], slot, ofMember[member]));
    const ofMasses = joints.flatMap(({ mass }, j) =>
      slots.flatMap((freedom, slot) => (freedom < 3 && at(mass, 0, lane) > 0 ? [rowAt(j, slot)] : [])),
    );
    const ofMassive = own.filter((_, i) => !isMassless[freedoms[i].member] && freedoms[i].stop === 0);
    const left = restraints.eliminated(lane, [...ofMasses, ...ofMassive]);
    while (left.nullity > 0) {
      const motion = left.nullVector(left.freeColumns[0]);
      const sizes = own.map((row) => Math.abs(row.reduce((sum, [k, entry]) => sum + entry * motion[k], 0)));
      const largest = Math.max(...sizes);
      const pin = sizes.findIndex((size) => size > 0.3 * largest);
      if (!(largest > NOISE) || !left.add(own[pin])) break;
      chosen.data[pin * batch.lanes + lane] = 1;
    }
  }
  const pinned = batch.shape(chosen);
  return freedoms.filter((_, i) => pinned[i] === 1);
}

/** Whether a model in space lies in the xy plane, and would be sound if it were held there. */
function isSoundInPlane({ action, length }: Model, restraints: Restraints, lane: number): boolean {
  const heights = restraints.positions.map(([, , z]) => at(z, 0, lane));
  if (action !== 'space' || heights.some((z) => Math.abs(z - heights[0]) > FLAT * at(length, 0, lane))) return false;
  const held = indices(6 * restraints.bodies.count).filter((column) => SLOTS['out-of-plane'].includes(column % 6));
  return (
    restraints.eliminated(
      lane,
      held.map((column) => [[column, 1]]),
    ).nullity === 0
  );
}

function mechanismOf(model: Model, restraints: Restraints, lane: number): Mechanism | undefined {
  const { action, members, joints } = model;
  const { bodies, positions } = restraints;
  const slots = SLOTS[action];
  const left = restraints.eliminated(lane);
  if (left.nullity === 0) return undefined;
  const vector = left.nullVector(left.freeColumns[0]);
  const mostMoved = (list: readonly (number | undefined)[]) =>
    list
      .map((body, index) => {
        const own = (i: number): number => (body === undefined ? 0 : vector[slots.length * body + slots.indexOf(i)]);
        const motion = indices(6).map((i) => (slots.includes(i) ? own(i) : 0));
        return { index, motion, amount: Math.hypot(...motion) };
      })
      .reduce((a, b) => (b.amount > a.amount ? b : a));
  const [member, joint] = [mostMoved(bodies.ofMember), mostMoved(bodies.ofJoint)];
  const [subject, { motion }] =
    member.amount > NOISE * joint.amount
      ? [`member ${members[member.index].spec.name}`, member]
      : [
          `point ${joints[joint.index].name ?? `at an end of ${members[joints[joint.index].visits[0].member].spec.name}`}`,
          joint,
        ];
  const origin = positions[0].map((part) => at(part, 0, lane));
  const other = members.some(({ spec }) => spec.carries)
    ? ' or a member'
    : bodies.count > 1
      ? ', or remove a hinge'
      : '';
  return {
    count: left.nullity,
    cause: `the model is a mechanism: ${subject} is free to ${describe(model, motion, origin, at(model.length, 0, lane))}`,
    cure: isSoundInPlane(model, restraints, lane)
      ? 'If it is meant to stay in the xy plane, add "plane: xy"; else hold that motion with a support'
      : `Hold that motion with a support${other}`,
  };
}

function findMechanisms(model: Model): (Mechanism | undefined)[] {
  const bodies = bodiesOf(model);
  if (bodies.count === 1 && model.joints.some(({ holds }) => holds.every((hold) => hold?.kind === 'held')))
    return [undefined];
  const restraints = new Restraints(model, bodies);
  const found = new Map<string, Mechanism | undefined>();
  const isHeld = restraints.surelyHeld();
  return indices(restraints.lanes).map((lane) => {
    if (isHeld(lane)) return undefined;
    const key = restraints.keyOf(lane);
    if (!found.has(key)) found.set(key, mechanismOf(model, restraints, lane));
    return found.get(key);
  });
}

const known = new WeakMap<Model, readonly (Mechanism | undefined)[]>();

/** By lane, or a single entry that holds for all. */
export function mechanismsOf(model: Model): readonly (Mechanism | undefined)[] {
  const found = known.get(model) ?? findMechanisms(model);
  known.set(model, found);
  return found;
}

/** Fails the cases that can move without straining, and says how. */
export function refuseMechanisms(model: Model): void {
  const found = mechanismsOf(model);
  if (!found.some(Boolean)) return;
  const messages = new Map<number, string>();
  for (let lane = 0; lane < model.batch.lanes; lane++) {
    const mechanism = found[found.length > 1 ? lane : 0];
    if (mechanism) messages.set(lane, describeFault(model.variant.supportsPlace, mechanism.cause, mechanism.cure));
  }
  throw new FaultyCases(messages);
}
