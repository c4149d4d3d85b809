// Motions and forces anywhere on shot elements, by shooting there.

import { partStepKernel, stationFieldsOf, trailKernel, trailSize } from '../../../kernels/assembly/shot-kernels.ts';
import type { ShotFormulation } from '../../../kernels/elements/element.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import { pack, unpack, unpackAll } from '../../backends/packing.ts';
import { combine, type Grid, mul, perPoint, stack, sub } from '../../base/grid.ts';
import { between, gather, indices, withPoints } from '../../base/sampling.ts';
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
  recordsAt(places: Places, units: Units, stations: StationPlaces): Records;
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

  /** Over the member's stations; those that start a step hold the state there. */
  #trailOf(): readonly Grid[] {
    const { backend, model } = this.#system.job;
    this.#trail ??= backend.scoped(() => {
      const setup = this.#setup;
      const { parts, group } = setup;
      const size = trailSize(setup);
      const trail = backend.allocate(size * group.stationCount, model.batch.lanes);
      backend.run(trailKernel(setup), model.batch.lanes, group.count, {
        ...group.arguments,
        ...stateArguments(this.#system, this.#state),
        trail,
      });
      return indices(size).map((i) => unpack(trail, group.before(parts).stations * size + i, size, parts.stationCount));
    });
    return this.#trail;
  }

  /** Takes up the trail at the step that holds each place, and goes the rest of the way. */
  #shoot(places: Places): readonly Grid[] {
    if (this.#last?.places === places) return this.#last.values;
    const { job, units } = this.#system;
    const { pieces, firstStations, formulation } = this.#shots;
    const { segment, t } = places;
    const [station, start] = combine([segment, t], 2, (input, out) => {
      const { steps, reversed } = pieces.list[input[0]];
      const done = Math.min(steps - 1, Math.floor((reversed ? 1 - input[1] : input[1]) * steps));
      out[0] = firstStations[input[0]] + (formulation.places.length - 1) * done;
      out[1] = reversed ? (steps - done) / steps : done / steps;
    });
    const count = station.points;
    const fractions = formulation.places.map((place) =>
      place === 0 ? start : place === 1 ? t : between(start, t, perPoint([place])),
    );
    const byStation = (of: (places: Places) => Grid): Grid =>
      stack(fractions.map((fraction) => withPoints(of({ segment, t: fraction }), count)));
    const span = sub(this.segments.s(places), this.segments.s({ segment, t: start }));
    const sides = pieces.broken && {
      inside: byStation((at) => this.segments.sInside(at)),
      middle: byStation(() => this.segments.s({ segment, t: perPoint([0.5]) })),
    };
    const all = { segment: byStation((at) => at.segment), t: byStation((at) => at.t) };
    const records = this.#shots.recordsAt(all, units, {
      s: byStation((at) => this.segments.s(at)),
      span: byStation(() => span),
      ...sides,
    });

    const setup = this.#setup;
    const { backend } = job;
    const given = [...this.#trailOf().map((field) => gather(field, station)), ...this.#state.factors];
    const values = backend.scoped(() => {
      const stations = packStations(backend, records, stationFieldsOf(setup.shape), fractions.length * count);
      const input = pack(backend, given, count);
      const { coordinates, freedoms } = setup.shape.space;
      const output = backend.allocate((coordinates + freedoms) * count, Math.max(input.lanes, stations.lanes));
      backend.run(partStepKernel(setup), output.lanes, count, { input, stations, output, places: count });
      return unpackAll(output, count);
    });
    this.#last = { places, values };
    return values;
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
