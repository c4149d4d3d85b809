import { runningAgainst } from '../../kernels/model/crossing.ts';
import { shown } from '../base/fault.ts';
import { type Grid, gridOf, type Lazy, ONE, scalar, sub, type Vector, ZERO } from '../base/grid.ts';
import { clamp } from '../base/sampling.ts';
import type { Formula, VectorSpec } from '../study/expression.ts';
import type { LineLoadSpec } from '../study/spec.ts';
import type { Batch } from './batch.ts';
import type { Centreline, Stations } from './centreline.ts';
import type { Profile } from './curves/features.ts';
import { changesAlong } from './curves/geometry.ts';
import { evenSteps, merged, rowsOf } from './curves/scan.ts';
import { traced } from './curves/traced.ts';
import { lacksFreedom, onFreedoms } from './freedoms.ts';
import type { Frame } from './joints.ts';
import { massOf } from './masses.ts';
import type { Member } from './member.ts';
import { flatAxes } from './planar.ts';
import {
  addVectors,
  crossVectors,
  fromLocal,
  NOTHING,
  scaleVector,
  times,
  toLocal,
  vectorFrom,
  vectorOf,
} from './vectors.ts';

/** One load at some places, in global axes, before `per` and `between` are applied. */
export interface Intensity {
  readonly force: Vector;
  readonly torque: Vector;
  /** The parts of `force` that act off the axis, each as an arm that turns with the section, and a force per unit of it. */
  readonly levers: readonly { readonly arm: Vector; readonly force: Vector }[];
  /** Along axis 2; in the plane, towards the left of the tangent. Out of the plane it is part of `force`. */
  readonly pressure: Grid;
  readonly strain: Grid;
  /** In the section's axes; in a flat model, those are the tangent, its left normal and z. */
  readonly curvature: Vector;
}

export function formulasOfLoad(load: LineLoadSpec): Profile[] {
  const { distributed, torque, gravity, pressure, strain, curvature, offset, between } = load;
  return [distributed, torque, gravity, pressure, strain, curvature, offset]
    .flatMap((part) => part ?? [])
    .map((formula) => ({ ...formula, between }));
}

/** The `s` from which and to which a load acts. */
export function extentOf({ between, place }: LineLoadSpec, batch: Batch): readonly [Grid, Grid] {
  if (!between) return [ZERO, ONE];
  const [from, to] = between.map((end) => batch.value(end));
  const cure = 'Give two fractions of the length from 0 to 1, the smaller first';
  for (const end of [from, to]) {
    batch.require(
      end,
      (s) => s >= -1e-12 && s <= 1 + 1e-12,
      place,
      (s) => [`"between" has s = ${shown(s)}`, cure],
    );
  }
  batch.require(
    sub(to, from),
    (span) => span >= 0,
    place,
    () => ['"between" runs backwards', cure],
  );
  return [clamp(from, ZERO, ONE), clamp(to, ZERO, ONE)];
}

const SCANNED = evenSteps(scalar(64));
const reversals = new WeakMap<Centreline, Grid[][]>();

/** The `s` at which a member turns back along an axis that one of its loads is per length of. Its intensity kinks there. */
export function reversalsOf({ line, loads }: Member): Grid[] {
  const { centreline, inverse, batch, survey } = line.tracing;
  return ['x', 'y'].flatMap((per, axis) => {
    if (!loads.some((load) => load.per === per)) return [];
    const known = reversals.get(line) ?? [];
    const level = traced(`running against ${axis}`, runningAgainst(axis), centreline, inverse);
    known[axis] ??= rowsOf(changesAlong(level, survey?.() ?? merged([SCANNED, ...line.corners]), batch));
    reversals.set(line, known);
    return known[axis];
  });
}

export function intensityOf(
  load: LineLoadSpec,
  member: Member,
  { batch, action }: Frame,
  at: Lazy,
  stations: () => Stations,
): Intensity {
  // Outside its extent a load's formula may have no value.
  const s = load.between ? clamp(gridOf(at), ...extentOf(load, batch)) : at;
  const variables = member.line.variables(s);
  const value = (formula: Formula | undefined): Grid => (formula ? batch.value(formula, variables) : ZERO);
  const acting = (kind: 'force' | 'moment', vector: Vector): Vector =>
    onFreedoms(batch, action, kind, vector, load.place);
  const global = (spec: VectorSpec | undefined): Vector => {
    if (!spec) return NOTHING;
    const vector = vectorOf((i) => value(spec[i]));
    return load.axes === 'local' ? fromLocal(stations().axes, vector) : vector;
  };

  let force = acting('force', global(load.distributed));
  let torque = acting('moment', global(load.torque));
  const levers: Intensity['levers'][number][] = [];
  const addLever = (arm: Vector, pull: Vector): void => {
    // Neither a follower's moment nor one in a model that is always linear changes as the section turns.
    if (load.follower || action === 'out-of-plane') torque = addVectors(torque, crossVectors(arm, pull));
    else levers.push({ arm, force: pull });
  };
  const local = (spec: VectorSpec): Vector => fromLocal(stations().axes, vectorFrom(spec, batch, variables));
  if (load.offset) {
    const arm = local(load.offset);
    acting('moment', crossVectors(arm, force));
    addLever(arm, force);
  }
  if (load.gravity) {
    const gravity = acting('force', global(load.gravity));
    const { mass, moment } = massOf(member, batch, s, 'gravity');
    force = addVectors(force, scaleVector(gravity, mass));
    if (moment.some((part) => part !== ZERO)) addLever(fromLocal(stations().axes, moment), gravity);
  }
  let pressure = value(load.pressure);
  // Axis 2 of an upright member is its left normal already, and its geometry need not be worked out to see that.
  if (load.pressure && action !== 'space' && !(action === 'in-plane' && member.line.tracing.isUpright)) {
    const { axes } = stations();
    const push = acting('force', scaleVector(axes[1], pressure));
    if (action === 'out-of-plane') force = addVectors(force, push);
    pressure = action === 'in-plane' ? times(pressure, { ...axes[2][2], data: axes[2][2].data.map(Math.sign) }) : ZERO;
  }
  const strain = value(load.strain);
  if (action === 'out-of-plane')
    batch.require(
      strain,
      (e) => e === 0,
      load.place,
      () => lacksFreedom(action, 'the strain'),
    );
  let curvature = load.curvature ? vectorFrom(load.curvature, batch, variables) : NOTHING;
  if (load.curvature && action !== 'space') {
    const bend = onFreedoms(batch, action, 'curvature', local(load.curvature), load.place);
    curvature = toLocal(flatAxes(stations().tangent), bend);
  }
  return { force, torque, levers, pressure, strain, curvature };
}
