// The numbers that `readStation` takes, in the model's units.
import type { Theory } from '../../kernels/elements/formulation.ts';
import { inPieces, STATION_FIELDS, stationFields } from '../../kernels/model/centreline.ts';
import {
  add,
  combine,
  div,
  type Grid,
  isZero,
  map,
  mul,
  ONE,
  perPoint,
  pick,
  sub,
  type Vector,
  ZERO,
} from '../base/grid.ts';
import { once } from '../base/once.ts';
import { between } from '../base/sampling.ts';
import { beddingOf } from '../model/bedding.ts';
import { type Places, Samples, traced } from '../model/curves/traced.ts';
import { extentOf, intensityOf } from '../model/line-loads.ts';
import { flatStations, type Member, stationsAtStop } from '../model/member.ts';
import type { Model } from '../model/model.ts';
import { lawOf } from '../model/rod-section.ts';
import { plus, times } from '../model/vectors.ts';
import { channelsOf } from './channels.ts';
import type { Records } from './parts.ts';
import { type Fields, tracedFields } from './traced-fields.ts';
import type { Units } from './units.ts';

export interface StationPlaces {
  readonly s: Grid;
  /** The span of `s` that each stands for; negative against the member. */
  readonly span: Grid;
  /** The same as `s`, moved off any jump to the station's own side of it. */
  readonly inside?: Grid;
  /** The `s` that decides whether a load over part of the member acts. */
  readonly middle?: Grid;
}

/** Stations by the piece of a member that each is in. Their places stay off the host, unless a formula needs them. */
export class PieceStations implements StationPlaces {
  /** As `inPieces` takes them. */
  readonly places: readonly Places[];
  readonly #lazy: Record<keyof StationPlaces, () => Grid>;

  /** Each is at a fraction `t` of its `piece`, and stands for a `share` of it. If `broken`, anything may jump at a bound. */
  constructor(
    { bounds, broken, hair }: { readonly bounds: Grid; readonly broken: boolean; readonly hair: Grid },
    piece: readonly number[],
    t: readonly number[],
    share: readonly number[],
  ) {
    const ends = [piece, piece.map((i) => i + 1)].map((rows) => ({ grid: bounds, rows }));
    const hairs = broken ? mul(perPoint(t.map((at) => (at === 0 ? 1 : at === 1 ? -1 : 0))), hair) : ZERO;
    const [from, to] = ends.map(({ rows }) => once(() => pick(bounds, rows)));
    const s = once(() => between(from(), to(), perPoint(t)));
    this.places = [...ends, perPoint(t), perPoint(share), hairs];
    this.#lazy = {
      s,
      span: once(() => mul(sub(to(), from()), perPoint(share))),
      inside: broken ? once(() => add(s(), hairs)) : s,
      middle: broken ? once(() => mul(add(from(), to()), 0.5)) : s,
    };
  }

  get s(): Grid {
    return this.#lazy.s();
  }

  get span(): Grid {
    return this.#lazy.span();
  }

  get inside(): Grid {
    return this.#lazy.inside();
  }

  get middle(): Grid {
    return this.#lazy.middle();
  }
}

function geometryOf({ batch, action }: Model, member: Member, units: Units, places: StationPlaces): Fields {
  const { tracing, hasCorners } = member.line;
  const { centreline, inverse, isLevel, blame } = tracing;
  const kind = action === 'space' ? 'space' : 'flat';
  const inside = (): Grid => places.inside ?? places.s;
  const s = hasCorners ? inside : () => places.s;
  if (kind === 'flat' && !isLevel) flatStations(member, batch, s());
  const start = stationsAtStop(member, 0).position;
  const make = stationFields(kind, blame !== undefined);
  const sampler = traced(`${blame ? 'checked ' : ''}stations ${kind}`, make, centreline, inverse, start, units.length);
  const samples =
    places instanceof PieceStations
      ? new Samples(batch.backend, traced('in pieces', inPieces, sampler, hasCorners ? ONE : ZERO), ...places.places)
      : new Samples(batch.backend, sampler, s, places.span, inside);
  return tracedFields(STATION_FIELDS[kind], samples, blame && (() => [s(), inside()].forEach(blame)));
}

/** The host works out no geometry for them, unless a section or a load depends on it. */
export function stationRecords(
  model: Model,
  member: Member,
  theory: Theory,
  units: Units,
  places: StationPlaces,
): Records {
  const { batch, variant } = model;
  const inside = (): Grid => places.inside ?? places.s;
  const middle = (): Grid => places.middle ?? inside();
  const geometry = geometryOf(model, member, units, places);
  const near = member.line.at(inside);

  const { compliance, trapeze = [] } = lawOf(model, member, theory, inside, () => near);
  const perStrain = (i: number): Grid => (i < 3 ? ONE : units.length);
  const section: Record<string, Grid> = {};
  for (const [i, row] of compliance.entries()) {
    for (let j = i; j < 6; j++)
      if (row[j] !== ZERO) section[`c${i}${j}`] = mul(row[j], times(units.forces[j], perStrain(i)));
  }
  for (const [i, weight] of trapeze.entries()) {
    if (weight !== ZERO) section[`trapeze${i}`] = mul(weight, div(perStrain(i), mul(units.length, units.length)));
  }

  const loads: Record<string, Grid> = {};
  for (const load of member.loads) {
    const { force, torque, levers, pressure, strain, curvature } = intensityOf(load, member, model, inside, () => near);
    const projection = load.per === 'length' ? ONE : map(geometry[`tangent${load.per === 'x' ? 0 : 1}`], Math.abs);
    const [acting] = !load.between
      ? [ONE]
      : combine([middle(), ...extentOf(load, batch)], 1, (input, out) => {
          out[0] = input[0] >= input[1] && input[0] <= input[2] ? 1 : 0;
        });
    const include = (name: string, value: Grid, unit: Grid): void => {
      for (const [channel, share] of isZero(value) ? [] : channelsOf(model, load)) {
        const key = `${name} ${channel}`;
        loads[key] = plus(loads[key] ?? ZERO, [unit, share, acting, projection].reduce(times, value));
      }
    };
    const [perForce, perMoment] = [0, 3].map((i) => div(units.length, units.forces[i]));
    const includeAll = (name: string, vector: Vector, unit: Grid): void =>
      vector.forEach((part, i) => void include(name + i, part, unit));
    const follows = load.follower && variant.analysis.type !== 'linear';
    includeAll(follows ? 'followerForce' : 'force', force, perForce);
    includeAll(follows ? 'followerTorque' : 'torque', torque, perMoment);
    for (const { arm, force: pull } of levers)
      for (const [k, part] of pull.entries()) if (part !== ZERO) includeAll(`lever${k}`, arm, mul(part, perMoment));
    include('pressure', pressure, perForce);
    include('strain', strain, ONE);
    includeAll('curvature', curvature, units.length);
  }
  const isBedded = member.spec.foundation.length > 0;
  for (const { i, j, stiffness } of isBedded ? beddingOf(model, member, () => near.axes, inside(), middle()) : []) {
    const unit = div(mul(units.motions[i], units.length), units.forces[i]);
    if (stiffness !== ZERO) loads[`bed${i}${j}`] = mul(stiffness, unit);
  }
  return { geometry, section, loads };
}
