// The masses of a mixed system, as the kernels read them. Time keeps the study's unit.

import type { MovingKind } from '../../kernels/assembly/carriers.ts';
import type { PartKind, PartShape } from '../../kernels/assembly/parts.ts';
import { spinning } from '../../kernels/assembly/spin.ts';
import type { EnergyFormulation } from '../../kernels/elements/energy.ts';
import { SLOTS } from '../../kernels/math/space.ts';
import { StudyError } from '../base/fault.ts';
import { combine, div, type Grid, isZero, map, mul, ONE, perPoint, type Vector, ZERO } from '../base/grid.ts';
import { clamp, indices } from '../base/sampling.ts';
import { isFixed, type Joint, stationsOf } from '../model/joints.ts';
import { extentOf } from '../model/line-loads.ts';
import { inertiaAlong } from '../model/masses.ts';
import { mechanismsOf } from '../model/mechanism.ts';
import type { Member } from '../model/member.ts';
import type { Model } from '../model/model.ts';
import { flatAxes } from '../model/planar.ts';
import type { Matrix6 } from '../model/sections/index.ts';
import {
  type Axes,
  addVectors,
  crossVectors,
  dotVectors,
  GLOBAL_AXES,
  minus,
  plus,
  scaleVector,
  times,
  vectorOf,
} from '../model/vectors.ts';
import { runsInTime } from '../study/analysis.ts';
import type { LoadOptions } from '../study/spec.ts';
import { channelsOf } from './channels.ts';
import type { EnergyElements } from './energy/elements.ts';
import { hubOf } from './hub.ts';
import type { Job } from './job.ts';
import { callsOf } from './job.ts';
import type { Parts, Records } from './parts.ts';
import type { Units } from './units.ts';

const SIX = indices(6);
/** A radius of gyration, over the model's length. */
const LEAST_GYRATION = 1e-3;

export const needsMass = ({ variant: { hub, analysis } }: Model): boolean =>
  hub !== undefined || analysis.type === 'modal' || runsInTime(analysis.type);

export function isLoaded({ variant, joints }: Model): boolean {
  const prescribed = joints.some(({ holds }) => holds.some((hold) => hold?.kind === 'held' && !isFixed(hold)));
  return prescribed || variant.hub !== undefined || variant.pointLoads.length + variant.lineLoads.length > 0;
}

export const sortsModes = (job: Job): boolean =>
  job.model.variant.analysis.type === 'modal' && callsOf(job).some(({ args }) => args.length > 1);

/** Whether gravity turns in the hub's frame. */
const turnsWeight = ({ variant: { hub, analysis } }: Model): boolean => hub !== undefined && runsInTime(analysis.type);

const sparse = (grid: Grid): Grid => (isZero(grid) ? ZERO : grid);

/** Named numbers, of which those that are zero throughout are left out. */
class FieldList {
  readonly fields: Record<string, Grid> = {};

  add(name: string, value: Grid): void {
    if (!isZero(value)) this.fields[name] = plus(this.fields[name] ?? ZERO, value);
  }

  addVector(name: string, vector: Vector, unit = ONE, suffix = ''): void {
    for (const [i, part] of vector.entries()) this.add(name + i + suffix, times(part, unit));
  }

  addLoad(model: Model, load: LoadOptions, name: string, vector: Vector, unit: Grid): void {
    for (const [channel, share] of channelsOf(model, load))
      this.addVector(name, vector, times(unit, share), ` ${channel}`);
  }

  /** `offset` is from `origin`, in the kernels' units. */
  addHub(model: Model, units: Units, origin: Vector, offset: Vector): void {
    const hub = hubOf(model);
    if (!hub) return;
    const arm = vectorOf((i) => div(minus(origin[i], hub.center[i]), units.length));
    this.addVector('arm', addVectors(arm, offset));
    this.addVector('axis', hub.axis);
    this.add('speed', hub.speed);
  }

  addAxes(axes: Axes): void {
    for (const [i, axis] of axes.entries()) this.addVector(`local${i}`, axis);
  }
}

/** Members that all lack a mass may carry point masses; any other lack is more likely an oversight. */
export function inertiaOf({ members, batch, variant }: Model, member: Member, s: Grid): Matrix6 {
  const inertia = inertiaAlong(member, batch, s);
  if (inertia) return inertia;
  const isMassive = (other: Member) =>
    other.spec.nonstructuralMass ?? (!other.spec.isRigid && inertiaAlong(other, batch, perPoint([0.5])));
  if (variant.masses.length > 0 && !members.some(isMassive)) return SIX.map(() => SIX.map(() => ZERO));
  throw new StudyError(
    member.spec.section.place,
    `${variant.hub ? 'the hub' : `${variant.analysis.type} analysis`} needs the mass of member ${member.spec.name}`,
    'Give its material a density, or its rigidities a mass; 0 makes it massless',
  );
}

export const mechanismFlags = (model: Model): Grid => {
  const data = Float64Array.from(mechanismsOf(model), (mechanism) => Number(mechanism !== undefined));
  return { data, points: 1, lanes: data.length };
};

/** A free rod's sections can spin about its axis without strain. If they have no inertia for that, they get a trace. */
function twistingInertia(model: Model, inertia: Matrix6): Grid {
  const [own] = combine([inertia[3][3], inertia[0][0], model.length, mechanismFlags(model)], 1, (given, out) => {
    out[0] = given[0] || given[3] * given[1] * (LEAST_GYRATION * given[2]) ** 2;
  });
  return sparse(own);
}

function sectionAxes({ action }: Model, { spec, line }: Member, records: Records, s: Grid): Axes {
  const [tangent, normal] = ['tangent', 'normal'].map((name) => vectorOf((i) => records.geometry[name + i] ?? ZERO));
  if (action === 'space') return [tangent, normal, crossVectors(tangent, normal)];
  return spec.up || spec.twist || spec.placement ? line.at(s).axes : flatAxes(tangent);
}

/** The inertia but for its mass, in global axes. */
function addTurningInertia(list: FieldList, model: Model, units: Units, local: Matrix6, sectionAxes: Axes): void {
  const axes = sectionAxes.map((axis) => axis.map(sparse));
  const hub = hubOf(model);
  const upright = !hub || (isZero(hub.axis[0]) && isZero(hub.axis[1]));
  const moving = upright ? SLOTS[model.action] : SIX;
  const unit = { moment: div(units.length, units.force), rotary: div(1, units.force) };
  const half = (i: number): number[] => indices(3, i - (i % 3));
  for (const j of moving.filter((slot) => slot >= 3)) {
    const column = SIX.map((a) => half(j).reduce((sum, b) => plus(sum, times(local[a][b], axes[b % 3][j % 3])), ZERO));
    for (const i of moving.filter((slot) => slot <= j)) {
      const entry = half(i).reduce((sum, a) => plus(sum, times(column[a], axes[a % 3][i % 3])), ZERO);
      // Kept even if it cancels, which rounding decides: each choice of fields is a kernel of its own.
      if (entry !== ZERO) list.fields[`inertia${i}${j}`] = times(entry, i < 3 ? unit.moment : unit.rotary);
    }
  }
}

function addGravity(list: FieldList, model: Model, units: Units, { loads, line }: Member, s: Grid): void {
  for (const load of loads) {
    const { gravity } = load;
    if (!gravity) continue;
    const [from, to] = extentOf(load, model.batch);
    const variables = line.variables(clamp(s, from, to));
    const [acting] = combine([s, from, to], 1, (place, out) => {
      out[0] = Number(place[0] >= place[1] && place[0] <= place[2]);
    });
    const vector = vectorOf((i) => model.batch.value(gravity[i], variables));
    list.addLoad(model, load, 'gravity', vector, div(acting, units.length));
  }
}

function massive(model: Model, kind: PartKind, formulation?: EnergyFormulation): MovingKind {
  return { ...(model.variant.hub ? spinning(kind, formulation) : kind), massive: true, formulation };
}

export const bare = (shape: PartShape): PartKind => ({ shape, add: () => undefined });

/** The masses of the stations that have the given records. */
export function massFields(job: Job, member: Member, s: Grid, records: Records, units: Units): Record<string, Grid> {
  const { model } = job;
  const inertia = inertiaOf(model, member, s).map((row) => row.map(sparse));
  if (model.action === 'space' && runsInTime(model.variant.analysis.type))
    inertia[3][3] = twistingInertia(model, inertia);
  const axes = sectionAxes(model, member, records, s);
  const list = new FieldList();
  list.add('mass', times(inertia[0][0], div(mul(units.length, units.length), units.force)));
  addTurningInertia(list, model, units, inertia, axes);
  if (model.variant.hub) {
    const offset = vectorOf((i) => records.geometry[`position${i}`] ?? ZERO);
    list.addHub(model, units, member.line.at(ZERO).position, offset);
  }
  // For the damping that goes with its stiffness.
  for (const [name, stiffness] of Object.entries(records.loads))
    if (name.startsWith('bed') && runsInTime(model.variant.analysis.type)) list.add(name, stiffness);
  if (turnsWeight(model)) addGravity(list, model, units, member, s);
  if (sortsModes(job)) {
    list.addAxes(axes);
    for (const i of indices(3)) list.add(`rotary${i}`, div(inertia[3 + i][3 + i], units.force));
  }
  return list.fields;
}

/** The same for spans, which turn it themselves: it is in the axes of the kernels' stations, and so seldom varies along a member. */
export function spanMassFields(
  { model }: Job,
  member: Member,
  s: Grid,
  records: Records,
  units: Units,
): Record<string, Grid> {
  const inertia = inertiaOf(model, member, s).map((row) => row.map(sparse));
  const { spec, line } = member;
  const list = new FieldList();
  list.add('mass', times(inertia[0][0], div(mul(units.length, units.length), units.force)));
  let axes = GLOBAL_AXES;
  if (model.action !== 'space' && (spec.up || spec.twist || spec.placement)) {
    const flat = flatAxes(vectorOf((i) => records.geometry[`tangent${i}`] ?? ZERO));
    const [a, b, c] = line.at(s).axes.map((axis) => vectorOf((i) => dotVectors(axis, flat[i])));
    axes = [a, b, c];
  }
  addTurningInertia(list, model, units, inertia, axes);
  return list.fields;
}

export function withMasses(job: Job, elements: EnergyElements, parts: Parts, units: Units): Parts {
  const { member, segments, stations, records, formulation } = elements;
  return {
    ...parts,
    kind: (shape) => massive(job.model, parts.kind(shape), formulation),
    records: { ...parts.records, mass: massFields(job, member, segments.s(stations), records, units) },
  };
}

/** A joint's mass as a part. A free hub feels the joint's loads through it too. */
export function jointMass(job: Job, joint: Joint, node: readonly number[], units: Units): Parts | undefined {
  const { model } = job;
  const free = model.variant.hub?.inertia !== undefined;
  if (joint.mass === ZERO && !(free && joint.loads.length > 0)) return undefined;
  const { position, axes } = stationsOf(model.members, joint.visits[0]);
  const list = new FieldList();
  list.add('mass', times(joint.mass, div(units.length, units.force)));
  list.addHub(model, units, position, [ZERO, ZERO, ZERO]);
  if (sortsModes(job)) list.addAxes(axes);
  if (joint.inertia) {
    const perLength = joint.inertia.map((row) => row.map((entry) => sparse(div(entry, units.length))));
    addTurningInertia(list, model, units, perLength, GLOBAL_AXES);
    for (const [i, axis] of sortsModes(job) ? axes.entries() : []) {
      const momentum = vectorOf((k) =>
        dotVectors(
          vectorOf((j) => perLength[3 + k][3 + j]),
          axis,
        ),
      );
      list.add(`rotary${i}`, div(dotVectors(momentum, axis), units.force));
    }
  }
  const perMass = map(joint.mass, (mass) => (mass > 0 ? 1 / mass : 0));
  for (const load of turnsWeight(model) ? joint.loads : []) {
    const [perForce, perMoment] = [0, 3].map((i) => div(1, units.forces[i]));
    const prefix = load.follower ? 'follower ' : '';
    if ('weight' in load && load.weight) list.addLoad(model, load, 'gravity', load.force, div(perMass, units.length));
    if (!free) continue;
    list.addLoad(model, load, `${prefix}force`, load.force, perForce);
    list.addLoad(model, load, `${prefix}moment`, load.moment, perMoment);
    for (const [k, part] of load.force.entries())
      if (load.lever) list.addLoad(model, load, `lever${k}`, scaleVector(load.lever.arm, part), perMoment);
  }
  return {
    key: 'mass',
    kind: (shape) => massive(model, bare(shape)),
    list: [{ nodes: [node], forces: [] }],
    records: { part: list.fields },
  };
}
