// Whether a model's loads have a potential. Only then is the tangent symmetric, and its count of negative pivots its inertia.
import { SLOTS } from '../../../kernels/math/space.ts';
import {
  add,
  combine,
  div,
  type Grid,
  map,
  mul,
  ONE,
  perPoint,
  sub,
  sumOver,
  type Vector,
  ZERO,
  zip,
} from '../../base/grid.ts';
import { between, indices } from '../../base/sampling.ts';
import { isFixed, isLast, type Joint } from '../../model/joints.ts';
import { extentOf, intensityOf } from '../../model/line-loads.ts';
import type { Member } from '../../model/member.ts';
import type { Model } from '../../model/model.ts';
import { norm } from '../../model/vectors.ts';
import { namesIn } from '../../study/evaluate.ts';
import type { Formula } from '../../study/expression.ts';
import type { LineLoadSpec } from '../../study/spec.ts';

function varies({ expression }: Formula, { spec: { curve } }: Member): boolean {
  const names = namesIn(expression);
  return names.has('s') || (curve.kind === 'parametric' && names.has(curve.variable));
}

/** Not zero in the cases where any of the formulas may be. */
const sizesOf = (formulas: readonly Formula[], member: Member, { batch }: Model): Grid[] =>
  formulas.map((formula) => (varies(formula, member) ? ONE : batch.evaluate(formula)));

/** What breaks the symmetry, each not zero in the cases where it may: loads that turn with the rod, and moments that do not. */
type Breakers = Record<'followers' | 'deadMoments', Grid[]>;

function ofPressure(load: LineLoadSpec, member: Member, model: Model): Grid[] {
  if (!load.pressure) return [];
  const [size] = sizesOf([load.pressure], member, model);
  if (model.action === 'space' || varies(load.pressure, member)) return [size];
  const [from, to] = extentOf(load, model.batch);
  return [mul(size, from), mul(size, add(to, -1))];
}

function ofLineLoad(load: LineLoadSpec, member: Member, model: Model): Breakers {
  const { follower, distributed = [], gravity = [], torque = [] } = load;
  const moments = sizesOf(model.action === 'space' ? torque : [], member, model);
  const turning = follower ? [...sizesOf([...distributed, ...gravity], member, model), ...moments] : [];
  return { followers: [...turning, ...ofPressure(load, member, model)], deadMoments: follower ? [] : moments };
}

/** Uniform pressure in the plane works on the enclosed area, unless it stops or changes at a point that moves freely. */
function pressureSteps({ visits }: Joint, { members, batch }: Model): Grid[] {
  return [false, true].map((constant) => {
    const terms = visits.flatMap((visit) => {
      const member = members[visit.member];
      const sign = Number(isLast(members, visit)) - Number(visit.stop === 0);
      return member.loads.flatMap(({ pressure, constant: own }) =>
        pressure && own === constant && !varies(pressure, member) ? [mul(batch.evaluate(pressure), sign)] : [],
      );
    });
    return terms.reduce((a, b) => add(a, b), ZERO);
  });
}

function ofJoint(joint: Joint, model: Model): Breakers {
  const slots = SLOTS[model.action];
  const [shifts, turns] = [true, false].map((linear) => joint.holds.filter((_, slot) => slots[slot] < 3 === linear));
  const [freeShifts, freeTurns] = [shifts, turns].map((holds) => holds.filter((hold) => hold?.kind !== 'held').length);
  // A moment has a potential where the point can turn about one axis only.
  const oneAxis = freeTurns === 0 || turns.length - turns.filter(isFixed).length <= 1;
  const moments = (following: boolean): Grid[] =>
    joint.loads.flatMap(({ follower, moment, lever }) =>
      !oneAxis && follower === following ? (lever?.couple ?? moment) : [],
    );
  const forces = joint.loads.flatMap(({ follower, force }) =>
    follower && (freeShifts > 0 || joint.offset) && freeTurns > 0 ? force : [],
  );
  const steps = model.action === 'in-plane' && (freeShifts > 1 || joint.offset) ? pressureSteps(joint, model) : [];
  return { followers: [...forces, ...moments(true), ...steps], deadMoments: moments(false) };
}

/** Each is 1 for the cases that have such loads without a potential, else 0. */
export function nonconservativeLoads(model: Model): Record<keyof Breakers, Grid> {
  const all = [
    ...model.members.flatMap((member) => member.loads.map((load) => ofLineLoad(load, member, model))),
    ...model.joints.map((joint) => ofJoint(joint, model)),
  ];
  const any = (kind: keyof Breakers): Grid =>
    combine(
      all.flatMap((breakers) => breakers[kind]),
      1,
      (values, out) => {
        out[0] = Number(values.some((value) => value !== 0));
      },
    )[0];
  return { followers: any('followers'), deadMoments: any('deadMoments') };
}

/** 1 for each case whose tangent is symmetric, else 0. */
export function symmetryOf(model: Model): Grid {
  const { followers, deadMoments } = nonconservativeLoads(model);
  return zip(followers, deadMoments, (a, b) => Number(!a && !b));
}

const SAMPLES = perPoint(indices(8).map((i) => (i + 0.5) / 8));

/** The sum of the sizes of the follower loads and pressures, as a force: the scaled ones, or else the constant ones. */
export function followerForce(model: Model, constant: boolean): Grid {
  const asForce = (force: Vector, moment: Vector): Grid => add(norm(force), div(norm(moment), model.length));
  const atPoints = model.joints
    .flatMap(({ loads }) => loads.filter((load) => load.follower && load.constant === constant))
    .map(({ force, moment }) => asForce(force, moment));
  const spread = model.members.flatMap((member) =>
    member.loads
      .filter((load) => (load.follower || load.pressure) && load.constant === constant)
      .map((load) => {
        const [from, to] = extentOf(load, model.batch);
        const s = between(from, to, SAMPLES);
        const { force, torque, pressure } = intensityOf(load, member, model, s, () => member.line.at(s));
        const sizes = add(map(pressure, Math.abs), load.follower ? asForce(force, torque) : 0);
        const mean = div(sumOver(sizes), sizes.points);
        return mul(mean, mul(sub(to, from), member.line.length));
      }),
  );
  return [...atPoints, ...spread].reduce((a, b) => add(a, b), ZERO);
}
