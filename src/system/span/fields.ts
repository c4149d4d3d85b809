// A solved member of linear spans.

import type { Theory } from '../../../kernels/elements/formulation.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import type { Block } from '../../backends/backend.ts';
import { type Grid, perPoint, pick } from '../../base/grid.ts';
import { withPoints } from '../../base/sampling.ts';
import type { Values } from '../../model/freedoms.ts';
import type { Member } from '../../model/member.ts';
import { strainEnergy } from '../integrate.ts';
import type { Places, Segments } from '../segments.ts';
import type { Pieces } from '../shot/pieces.ts';
import { nodeMotion } from '../solution.ts';
import type { MemberSolution, Prestress } from '../solved.ts';
import type { MixedState, MixedSystem } from '../system.ts';
import type { Integrals } from './integrals.ts';
import { SpanReader } from './reader.ts';

/** A member, cut into pieces that have so many Gauss `points` each. */
export interface CutMember {
  readonly index: number;
  readonly member: Member;
  readonly theory: Theory;
  readonly pieces: Pieces;
  readonly segments: Segments;
  readonly points: number;
}

/** One whose pieces are each a span. */
export type Spans = CutMember & Integrals;

/** What does not depend on whether the pieces are joined. */
export abstract class PieceFields implements MemberSolution {
  readonly segments: Segments;
  readonly stops: readonly number[];
  protected readonly system: MixedSystem;
  protected readonly cut: CutMember;
  readonly #state: MixedState;

  constructor(system: MixedSystem, state: MixedState, cut: CutMember) {
    this.system = system;
    this.cut = cut;
    this.#state = state;
    this.segments = cut.segments;
    // The numbering's stops count nodes, which joined pieces lack.
    const stops = [0];
    for (const [i, count] of cut.pieces.counts.entries()) stops.push(stops[i] + count);
    this.stops = stops;
  }

  abstract forces(places: Places): Values;
  abstract motion(places: Places): Values;

  landmarks(kind: 'nodes' | 'gauss'): Places {
    const { list } = this.cut.pieces;
    const gauss = gaussRule(this.cut.points).points.map((x) => (x + 1) / 2);
    const places = list.flatMap(({ first }, span) =>
      (kind === 'gauss' ? gauss : first === span ? [0] : []).map((t) => [span, t]),
    );
    if (kind === 'nodes') places.push([list.length - 1, 1]);
    return { segment: perPoint(places.map(([span]) => span)), t: perPoint(places.map(([, t]) => t)) };
  }

  stopMotion(stop: number): Values {
    const { nodes, stops } = this.system.numbering.members[this.cut.index];
    return nodeMotion(this.system, this.#state, nodes[stops[stop]]);
  }

  /** The unknowns at the start of each span, one after another. */
  protected atStarts(field: 'forces' | 'motion'): Grid {
    const { list } = this.system.elements[this.cut.index];
    const places = list.flatMap(({ nodes, forces }) => (field === 'forces' ? forces : nodes[0]));
    // A state at rest is a single zero.
    return withPoints(pick(this.#state.unknowns, places), places.length);
  }

  energy(): Grid {
    const { member, theory, index } = this.cut;
    const warps = this.system.members[index].warping !== undefined;
    return strainEnergy(this.system.job.model, member, theory, this, false, warps);
  }
}

export class SpanFields extends PieceFields {
  readonly #reader: SpanReader;
  #prestress?: Prestress;

  constructor(system: MixedSystem, state: MixedState, spans: Spans) {
    super(system, state, spans);
    this.#reader = new SpanReader(system, spans.member, spans, state.unknowns.lanes, (field) => this.atStarts(field));
  }

  forces(places: Places): Values {
    return this.#reader.forces(places, this.segments.s(places));
  }

  stationForces(): Block {
    return this.#reader.stationForces();
  }

  /** `twisted` is the rigid motion from the twist of spans that warp, which their series leave out. */
  motion(places: Places, twisted?: readonly Grid[]): Values {
    if (places === this.segments.stations && !twisted) return this.#reader.stationMotion();
    return this.#reader.motion(places, this.segments.s(places), twisted);
  }

  prestress(): Prestress {
    this.#prestress ??= { units: this.system.units, terms: this.#reader.prestress() };
    return this.#prestress;
  }
}
