// Motions and forces anywhere on shot elements, by shooting there.

import {
  fieldsIn,
  partStepKernel,
  stationFieldsOf,
  trailKernel,
  trailSize,
} from '../../../kernels/assembly/shot-kernels.ts';
import type { ShotFormulation } from '../../../kernels/elements/element.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import { pack, readAt, unpackAll } from '../../backends/packing.ts';
import { at, combine, type Grid, mul, ONE, perPoint, pick, scalar, stack, sub, ZERO } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { between, clamp, gather, indices, withPoints } from '../../base/sampling.ts';
import type { Values } from '../../model/freedoms.ts';
import type { Member } from '../../model/member.ts';
import { strainEnergy } from '../integrate.ts';
import type { Records } from '../parts.ts';
import type { Places, Segments } from '../segments.ts';
import { motionOf, nodeMotion, stateArguments } from '../solution.ts';
import type { MemberSolution } from '../solved.ts';
import type { StationPlaces } from '../stations.ts';
import type { MixedState, MixedSystem } from '../system.ts';
import { packStations } from '../traced-fields.ts';
import type { Units } from '../units.ts';
import type { WarpingMember } from '../warping/member.ts';
import type { Pieces } from './pieces.ts';

/** One member's shots, as their fields read them. */
interface Shots {
  readonly index: number;
  readonly member: Member;
  readonly formulation: ShotFormulation;
  readonly pieces: Pieces;
  readonly segments: Segments;
  readonly warping?: WarpingMember;
  readonly firstStations: readonly number[];
  recordsAt(places: () => Places, units: Units, stations: StationPlaces): Records;
}

export class ShotFields implements MemberSolution {
  readonly segments: Segments;
  readonly stops: readonly number[];
  readonly #system: MixedSystem;
  readonly #state: MixedState;
  readonly #shots: Shots;
  #trail?: readonly Grid[];
  #last?: { places: Places; values: readonly Grid[] };

  constructor(system: MixedSystem, state: MixedState, shots: Shots) {
    this.#system = system;
    this.#state = state;
    this.#shots = shots;
    this.segments = shots.segments;
    this.stops = system.numbering.members[shots.index].stops;
  }

  /** A shot integrates everywhere, so its `gauss` points are the middles of its elements' steps. */
  landmarks(kind: 'nodes' | 'gauss'): Places {
    const { list } = this.#shots.pieces;
    const places = list.flatMap(({ first, steps }, piece) =>
      kind === 'gauss'
        ? indices(steps).map((step) => [piece, (step + 0.5) / steps])
        : first === piece
          ? [[piece, 0]]
          : [],
    );
    if (kind === 'nodes') places.push([list.length - 1, 1]);
    return { segment: perPoint(places.map(([piece]) => piece)), t: perPoint(places.map(([, t]) => t)) };
  }

  stopMotion(stop: number): Values {
    const { nodes } = this.#system.numbering.members[this.#shots.index];
    return nodeMotion(this.#system, this.#state, nodes[this.stops[stop]]);
  }

  get #setup() {
    const parts = this.#system.elements[this.#shots.index];
    const group = this.#system.groupOf(parts);
    return { parts, group, formulation: this.#shots.formulation, shape: group.shape(this.#state.kinematics) };
  }

  /** Over the bounds of the steps, piece after piece. */
  #trailOf(): readonly Grid[] {
    const { backend, model } = this.#system.job;
    this.#trail ??= backend.scoped(() => {
      const setup = this.#setup;
      const { parts, group, formulation } = setup;
      const size = trailSize(setup);
      const trail = backend.allocate(size * group.stationCount, model.batch.lanes);
      backend.run(trailKernel(setup), model.batch.lanes, group.count, {
        ...group.arguments,
        ...stateArguments(this.#system, this.#state),
        trail,
      });
      const { pieces, firstStations } = this.#shots;
      const stations = pieces.list.flatMap(({ steps }, piece) =>
        indices(steps + 1, group.before(parts).stations + firstStations[piece], formulation.places.length - 1),
      );
      return indices(size).map((i) => readAt(trail, perPoint(stations.map((station) => station * size + i))));
    });
    return this.#trail;
  }

  /** Takes up the trail at a `bound`, which lies at the fraction `start` of its piece, and goes on to the places. */
  #stepOn({ segment, t }: Places, bound: Grid, start: Grid): Grid[] {
    const { job, units } = this.#system;
    const { pieces, formulation } = this.#shots;
    const count = bound.points;
    const byStation = (of: (place: number) => Grid): Grid =>
      stack(formulation.places.map((place) => withPoints(of(place), count)));
    const along = (from: Grid, to: Grid): Grid =>
      byStation((place) => (place === 0 ? from : place === 1 ? to : between(from, to, scalar(place))));
    const [from, to] = [start, t].map((fraction) => this.segments.s({ segment, t: fraction }));
    const [s, span] = [along(from, to), sub(to, from)];
    const all = once(() => ({ segment: byStation(() => segment), t: along(start, t) }));
    const middle = once(() => this.segments.s({ segment, t: scalar(0.5) }));
    const [first, last] = [ZERO, ONE].map((end) => once(() => this.segments.sInside({ segment, t: end })));
    const sides = pieces.broken && {
      inside: clamp(s, byStation(first), byStation(last)),
      middle: byStation(middle),
    };
    const records = this.#shots.recordsAt(all, units, { s, span: byStation(() => span), ...sides });

    const setup = this.#setup;
    const { backend } = job;
    const given = [...this.#trailOf().map((field) => gather(field, bound)), ...this.#state.factors];
    return backend.scoped(() => {
      const stations = packStations(backend, records, stationFieldsOf(setup.shape), s.points);
      const input = pack(backend, given, count);
      const { coordinates, freedoms } = setup.shape.space;
      const output = backend.allocate((coordinates + freedoms) * count, Math.max(input.lanes, stations.lanes));
      backend.run(partStepKernel(setup), output.lanes, count, { input, stations, output, places: count });
      return unpackAll(output, count);
    });
  }

  /** A place on a step's bound is read off the trail, which has the same bits as a step of no length would give. */
  #fieldsAt({ segment, t }: Places): Grid[] {
    const { list } = this.#shots.pieces;
    const firstBounds = [0];
    for (const [piece, { steps }] of list.entries()) firstBounds.push(firstBounds[piece] + steps + 1);
    const [bound, start] = combine([segment, t], 2, (input, out) => {
      const { steps, reversed } = list[input[0]];
      const done = Math.min(steps, Math.floor((reversed ? 1 - input[1] : input[1]) * steps));
      out[0] = firstBounds[input[0]] + done;
      out[1] = reversed ? (steps - done) / steps : done / steps;
    });
    const rows = indices(bound.points);
    const within = bound.lanes > 1 ? rows : rows.filter((row) => start.data[row] !== at(t, row, 0));
    if (within.length === rows.length) return this.#stepOn({ segment, t }, bound, start);
    const trail = fieldsIn(this.#setup, this.#trailOf());
    if (within.length === 0) return trail.map((field) => gather(field, bound));
    const [segments, fractions, bounds, starts] = [segment, t, bound, start].map((grid) => pick(grid, within));
    const stepped = this.#stepOn({ segment: segments, t: fractions }, bounds, starts);
    const sources = Array.from(bound.data, (own) => within.length + own);
    for (const [i, row] of within.entries()) sources[row] = i;
    return trail.map((field, i) => pick(stack([stepped[i], field]), sources));
  }

  #shoot(places: Places): readonly Grid[] {
    if (this.#last?.places !== places) this.#last = { places, values: this.#fieldsAt(places) };
    return this.#last.values;
  }

  motion(places: Places): Values {
    return motionOf(
      this.#system,
      this.#state,
      this.#shoot(places).slice(0, -SLOTS[this.#system.job.model.action].length),
    );
  }

  forces(places: Places): Values {
    const { job, units } = this.#system;
    const slots = SLOTS[job.model.action];
    return this.#shoot(places)
      .slice(-slots.length)
      .map((force, slot) => mul(force, units.forces[slots[slot]]));
  }

  energy(): Grid {
    const { member, formulation, warping } = this.#shots;
    return strainEnergy(
      this.#system.job.model,
      member,
      formulation.theory,
      this,
      this.#state.kinematics === 'exact',
      warping !== undefined,
    );
  }
}
