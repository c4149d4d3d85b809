// Motions and forces anywhere on linear spans: by equilibrium from each one's start, and by the series of its strains.
import {
  PRESTRESS_TERMS,
  spanFieldKernel,
  spanMotionKernel,
  spanPrestressKernel,
  stationForcesKernel,
  stationMotionKernel,
} from '../../../kernels/assembly/span-fields.ts';
import type { SpanSetup } from '../../../kernels/assembly/span-kernels.ts';
import type { Theory } from '../../../kernels/elements/formulation.ts';
import type { Kernel } from '../../../kernels/language/graph.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import type { Arguments, Block } from '../../backends/backend.ts';
import { pack, unpackAll, widest } from '../../backends/packing.ts';
import { type Grid, perPoint, pick } from '../../base/grid.ts';
import type { Values } from '../../model/freedoms.ts';
import { type Member, stationsAtStop } from '../../model/member.ts';
import { strainEnergy } from '../integrate.ts';
import type { PartPlaces } from '../parts.ts';
import type { Places, Segments } from '../segments.ts';
import type { Pieces } from '../shot/pieces.ts';
import { nodeMotion } from '../solution.ts';
import type { MemberSolution, Prestress } from '../solved.ts';
import type { MixedState, MixedSystem } from '../system.ts';

/** One member's spans, as their fields read them. */
export interface Spans {
  readonly index: number;
  readonly member: Member;
  readonly theory: Theory;
  readonly pieces: Pieces;
  readonly segments: Segments;
  readonly setup: SpanSetup;
  /** The results of `spanKernel`, by span. */
  readonly span: Readonly<Record<string, Grid>>;
  readonly arguments: Readonly<Record<'stations' | 'laws' | 'rule' | 'scratch' | 'loadSeries', Block>>;
}

export class SpanFields implements MemberSolution {
  readonly segments: Segments;
  readonly stops: readonly number[];
  readonly #system: MixedSystem;
  readonly #state: MixedState;
  readonly #spans: Spans;

  constructor(system: MixedSystem, state: MixedState, spans: Spans) {
    this.#system = system;
    this.#state = state;
    this.#spans = spans;
    this.segments = spans.segments;
    this.stops = system.numbering.members[spans.index].stops;
  }

  landmarks(kind: 'nodes' | 'gauss'): Places {
    const { list } = this.#spans.pieces;
    const gauss = gaussRule(this.#spans.setup.points).points.map((x) => (x + 1) / 2);
    const places = list.flatMap(({ first }, span) =>
      (kind === 'gauss' ? gauss : first === span ? [0] : []).map((t) => [span, t]),
    );
    if (kind === 'nodes') places.push([list.length - 1, 1]);
    return { segment: perPoint(places.map(([span]) => span)), t: perPoint(places.map(([, t]) => t)) };
  }

  stopMotion(stop: number): Values {
    const { nodes } = this.#system.numbering.members[this.#spans.index];
    return nodeMotion(this.#system, this.#state, nodes[this.stops[stop]]);
  }

  /** For each span, the unknowns that `placesOf` names. */
  #unknowns(placesOf: (part: PartPlaces) => readonly number[]): Block {
    const places = this.#system.elements[this.#spans.index].list.flatMap(placesOf);
    return pack(this.#system.job.backend, [pick(this.#state.unknowns, places)], places.length);
  }

  #resultants(): Block {
    return this.#unknowns(({ forces }) => forces);
  }

  /** Runs a kernel whose items are the spans, and gives its output of that `name`, which has `size` numbers for each. */
  #overSpans(kernel: Kernel, name: string, size: number, given: Readonly<Record<string, Block>>): Block {
    const { backend } = this.#system.job;
    const { pieces, arguments: args } = this.#spans;
    const output = backend.allocate(size * pieces.list.length, this.#state.unknowns.lanes);
    backend.run(kernel, output.lanes, pieces.list.length, { ...args, ...given, [name]: output });
    return output;
  }

  /** `units` are by freedom. */
  #atStations(kernel: Kernel, units: readonly Grid[], given: Readonly<Record<string, Block>>): Block {
    const { action, points } = this.#spans.setup;
    const own = pack(this.#system.job.backend, [units[0], units[3]], 1);
    return this.#overSpans(kernel, 'values', SLOTS[action].length * (points + 2), { ...given, units: own });
  }

  #anywhere(field: 'forces' | 'motion', places: Places, given: Arguments, twisted: readonly Grid[] = []): Values {
    const { job, units } = this.#system;
    const { member, setup, arguments: args } = this.#spans;
    const fields = [places.segment, places.t, ...member.line.at(this.segments.s(places)).position, ...twisted];
    const count = Math.max(places.segment.points, places.t.points);
    const own = field === 'forces' ? units.forces : units.motions;
    const blocks = {
      places: pack(job.backend, fields, count),
      units: pack(job.backend, [own[0], own[3], units.length, ...stationsAtStop(member, 0).position], 1),
      values: job.backend.allocate(count * SLOTS[setup.action].length, widest([this.#state.unknowns, ...fields])),
    };
    job.backend.run(spanFieldKernel(setup, field), blocks.values.lanes, count, { ...args, ...given, ...blocks });
    return unpackAll(blocks.values, count);
  }

  forces(places: Places): Values {
    return this.#system.job.backend.scoped(() => this.#anywhere('forces', places, { starts: this.#resultants() }));
  }

  stationForces(): Block {
    const kernel = stationForcesKernel(this.#spans.setup);
    return this.#atStations(kernel, this.#system.units.forces, { resultants: this.#resultants() });
  }

  /** `twisted` is the rigid motion from the twist of spans that warp, which their series leave out. */
  motion(places: Places, twisted?: readonly Grid[]): Values {
    const { job, units } = this.#system;
    const { setup } = this.#spans;
    return job.backend.scoped(() => {
      const size = SLOTS[setup.action].length * setup.points;
      const given = {
        starts: this.#unknowns(({ nodes }) => nodes[0]),
        motionSeries: this.#overSpans(spanMotionKernel(setup), 'motionSeries', size, {
          resultants: this.#resultants(),
        }),
      };
      if (places !== this.segments.stations || twisted) return this.#anywhere('motion', places, given, twisted);
      return unpackAll(this.#atStations(stationMotionKernel(setup), units.motions, given), places.t.points);
    });
  }

  prestress(): Prestress {
    const { setup, pieces } = this.#spans;
    const size = PRESTRESS_TERMS.length;
    const terms = this.#overSpans(spanPrestressKernel(setup), 'terms', size, { resultants: this.#resultants() });
    return { units: this.#system.units, terms: unpackAll(terms, pieces.list.length) };
  }

  energy(): Grid {
    const { member, theory, setup } = this.#spans;
    return strainEnergy(this.#system.job.model, member, theory, this, false, setup.twists > 0);
  }
}
