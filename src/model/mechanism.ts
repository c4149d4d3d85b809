// Finds the rigid motions that supports and hinges leave free. Pivots cannot: an element that lacks a rigid motion of
// its own gives a mechanism a plausible stiffness.
import { at, type Grid, ONE } from '../algebra/grid.ts';
import { nullVector } from '../algebra/null-vector.ts';
import { describeFault } from '../study/fault.ts';
import { FaultyCases, shown } from './batch.ts';
import { stationsOf } from './joints.ts';
import type { Model } from './model.ts';

const TOLERANCE = 1e-9;

/** The rigid body of each member, and of each joint, counted from 0. */
function bodiesOf({ members, joints }: Model) {
  let labels = members.map((_, i) => i);
  const rigid = joints.map(({ visits, hinges }) => visits.filter((visit) => !hinges.includes(visit)));
  for (const visits of rigid) {
    const joined = visits.map(({ member }) => labels[member]);
    labels = labels.map((label) => (joined.includes(label) ? joined[0] : label));
  }
  const distinct = [...new Set(labels)];
  const ofMember = labels.map((label) => distinct.indexOf(label));
  let count = distinct.length;
  const ofJoint = rigid.map((visits) => (visits.length > 0 ? ofMember[visits[0].member] : count++));
  return { ofMember, ofJoint, count };
}

function describe({ action }: Model, [a, b, c]: readonly number[], origin: readonly number[], size: number): string {
  const list = (values: number[], noise: number): string =>
    `(${values.map((v) => shown(Math.abs(v) < noise ? 0 : v)).join(', ')})`;
  const pair = Math.hypot(a, b);
  const place = (x: number, y: number): string => list([origin[0] + x * size, origin[1] + y * size], 1e-7 * size);
  const sign = Math.sign(Math.abs(a) > 1e-7 * pair ? a : b);
  const direction = list([(sign * a) / pair, (sign * b) / pair], 1e-7);
  if (action === 'in-plane')
    return Math.abs(c) < 1e-7 * pair ? `slide along ${direction}` : `turn about the point ${place(-b / c, a / c)}`;
  if (pair < 1e-7 * Math.abs(c)) return 'slide along z';
  return `turn about the axis along ${direction} through ${place((b * c) / pair ** 2, (-a * c) / pair ** 2)}`;
}

/** Fails the cases that can move without straining, and says how. */
export function refuseMechanisms(model: Model): void {
  const { action, batch, joints, members } = model;
  const bodies = bodiesOf(model);
  if (bodies.count === 1 && joints.some(({ holds }) => holds.every((hold) => hold?.kind === 'held'))) return;

  const positions = joints.map(({ visits }) => stationsOf(members, visits[0]).position);
  const strengths = joints.map(({ holds }) =>
    holds.map((hold) => (hold?.kind === 'spring' ? hold.stiffness : hold && ONE)),
  );
  const inputs = [model.length, ...positions.flat(), ...strengths.flat(), ...joints.flatMap(({ axis }) => axis)];
  const lanes = Math.max(...inputs.map((grid) => grid?.lanes ?? 1));
  const columns = 3 * bodies.count;

  const freeMotion = (lane: number): string | undefined => {
    const value = (grid: Grid): number => at(grid, 0, lane);
    const size = value(model.length);
    const origin = positions[0].map(value);
    const rows: number[][] = [];
    for (const [j, joint] of joints.entries()) {
      const [x, y] = [0, 1].map((i) => (value(positions[j][i]) - origin[i]) / size);
      const [c, s] = joint.axis.map(value);
      const motions =
        action === 'in-plane'
          ? [
              [c, s, s * x - c * y],
              [-s, c, c * x + s * y],
              [0, 0, 1],
            ]
          : [
              [c, s, 0],
              [-s, c, 0],
              [y, -x, 1],
            ];
      const tie = (slot: number, other?: number): void => {
        const row = new Array<number>(columns).fill(0);
        for (const [k, entry] of motions[slot].entries()) {
          row[3 * bodies.ofJoint[j] + k] += entry;
          if (other !== undefined) row[3 * other + k] -= entry;
        }
        rows.push(row);
      };
      for (const [slot, strength] of strengths[j].entries()) if (strength && value(strength) > 0) tie(slot);
      for (const { member } of joint.hinges) for (const slot of [0, 1]) tie(slot, bodies.ofMember[member]);
    }
    const { vector } = nullVector(rows, columns, TOLERANCE);
    if (!vector) return undefined;
    const motionOf = (member: number): number[] => vector.slice(3 * bodies.ofMember[member]).slice(0, 3);
    const amounts = members.map((_, member) => Math.hypot(...motionOf(member)));
    const moving = amounts.indexOf(Math.max(...amounts));
    const cause = `the model is a mechanism: member ${members[moving].spec.name} is free to ${describe(model, motionOf(moving), origin, size)}`;
    return describeFault(
      model.variant.supportsPlace,
      cause,
      `Hold that motion with a support${bodies.count > 1 ? ', or remove a hinge' : ''}`,
    );
  };

  const found = Array.from({ length: lanes }, (_, lane) => freeMotion(lane));
  if (!found.some(Boolean)) return;
  const messages = new Map<number, string>();
  for (let lane = 0; lane < batch.lanes; lane++) {
    const message = found[lanes > 1 ? lane : 0];
    if (message) messages.set(lane, message);
  }
  throw new FaultyCases(messages);
}
