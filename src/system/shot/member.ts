// One member's shots, as parts of the mixed system.

import { shotKind } from '../../../kernels/assembly/shot-part.ts';
import type { ShotFormulation } from '../../../kernels/elements/element.ts';
import { legendreAt } from '../../../kernels/math/legendre.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import {
  add,
  combine,
  div,
  type Grid,
  map,
  minOver,
  mul,
  perPoint,
  pick,
  stack,
  sub,
  sumOver,
  ZERO,
} from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Member, Mesh } from '../../model/member.ts';
import type { Chain, MemberNumbering } from '../../model/numbering.ts';
import { warps } from '../../model/warping.ts';
import { AUTO } from '../../study/keys/element.ts';
import type { Job } from '../job.ts';
import type { Parts, Records } from '../parts.ts';
import { CONTRAST, NEARLY_RIGID, RIGID, STAND_IN, STIFF_PIECE } from '../rigid.ts';
import { inS, type Places, Segments } from '../segments.ts';
import type { MemberSolution } from '../solved.ts';
import { PieceStations, type StationPlaces, stationRecords } from '../stations.ts';
import type { MixedMember, MixedState, MixedSystem } from '../system.ts';
import type { Units } from '../units.ts';
import { SHOT_BASIS } from '../warping/basis.ts';
import { WarpingFields } from '../warping/fields.ts';
import { WarpingMember, withGivenTwist } from '../warping/member.ts';
import { ShotFields } from './fields.ts';
import { type Pieces, piecesOf } from './pieces.ts';

export class ShotMember implements MixedMember {
  readonly index: number;
  readonly member: Member;
  readonly formulation: ShotFormulation;
  readonly pieces: Pieces;
  /** Each piece's first station, and the total. A step starts at the last station of the one before. */
  readonly firstStations: readonly number[];
  readonly cost: number;
  readonly segments: Segments;
  readonly warping?: WarpingMember;
  readonly #job: Job;
  #records: Records = {};

  constructor(job: Job, index: number, formulation: ShotFormulation, mesh: Mesh) {
    const { model, discretisation } = job;
    this.#job = job;
    this.index = index;
    this.member = model.members[index];
    this.formulation = formulation;
    const warping = warps(model, this.member, formulation.theory);
    this.pieces = piecesOf(
      this.member,
      model.batch,
      formulation,
      mesh,
      discretisation.splits[index],
      discretisation.thorough || this.member.spec.element.type === AUTO,
      warping,
    );
    const segments = new Segments(inS(this.pieces.bounds, mesh.hair));
    this.segments = segments;
    if (warping) this.warping = new WarpingMember(model, this.member, formulation.theory, SHOT_BASIS, segments);
    const firstStations = [0];
    for (const [i, { steps }] of this.pieces.list.entries())
      firstStations.push(firstStations[i] + (formulation.places.length - 1) * steps + 1);
    this.firstStations = firstStations;
    const freedoms = SLOTS[model.action].length;
    this.cost =
      3 * freedoms * firstStations[this.pieces.list.length] +
      (warping ? 12 : 6) * freedoms ** 2 * this.pieces.list.length;
  }

  #ends(list: readonly number[]): [Grid, Grid] {
    return [
      pick(this.pieces.bounds, list),
      pick(
        this.pieces.bounds,
        list.map((i) => i + 1),
      ),
    ];
  }

  #stationRecords(units: Units): Records {
    const { list } = this.pieces;
    const { places } = this.formulation;
    const perStep = places.length - 1;
    const [piece, t, share]: number[][] = [[], [], []];
    for (const [i, { steps, reversed }] of list.entries()) {
      for (let j = 0; j <= perStep * steps; j++) {
        const done = Math.floor(j / perStep) + places[j % perStep];
        piece.push(i);
        t.push((reversed ? steps - done : done) / steps);
        share.push((reversed ? -1 : 1) / steps);
      }
    }
    const stations = new PieceStations(this.pieces, piece, t, share);
    return this.recordsAt(() => ({ segment: perPoint(piece), t: perPoint(t) }), units, stations);
  }

  /** What the kernels know of the rod at some places. */
  recordsAt(placesOf: () => Places, units: Units, stations: StationPlaces): Records {
    const records = stationRecords(this.#job.model, this.member, this.formulation.theory, units, stations);
    if (!this.warping) return records;
    const places = placesOf();
    const jacobian = this.warping.jacobian(places, stations.s, units);
    const shapes = SHOT_BASIS.norms.map((norm, k) => [
      `twistShape${k}`,
      div(
        map(places.t, (t) => legendreAt(k, 2 * t - 1) / norm),
        jacobian,
      ),
    ]);
    return withGivenTwist({ ...records, geometry: { ...records.geometry, ...Object.fromEntries(shapes) } });
  }

  /**
   * By piece, the mean of the two largest compliances in bending and twist: a moment buckles the rod through both. A single
   * step of eighth order must not twist further than that either, or its error changes sign and could hide from `auto`.
   */
  #windingCompliance({ section }: Records): Grid {
    const isOneStep = this.formulation.order === 8 && this.formulation.steps <= 2;
    const [atStations] = combine([section.c33 ?? ZERO, section.c44 ?? ZERO, section.c55 ?? ZERO], 1, (c, out) => {
      out[0] = isOneStep ? Math.max(c[0], c[1], c[2]) : (c[0] + c[1] + c[2] - Math.min(c[0], c[1], c[2])) / 2;
    });
    if (atStations.points === 1) return atStations;
    return stack(
      this.firstStations.slice(0, -1).map((first, i) => {
        const own = pick(atStations, indices(this.firstStations[i + 1] - first, first));
        return div(sumOver(own), own.points);
      }),
    );
  }

  chain(units: Units): Chain {
    const { model } = this.#job;
    const { list, counts } = this.pieces;
    const records = this.#stationRecords(units);
    const ofPieces = (name: string): Grid =>
      pick(
        records.section[name] ?? ZERO,
        this.firstStations.slice(0, -1).map((first) => first + 1),
      );
    const bending = ['c33', 'c44', 'c55'].map(ofPieces).reduce((a, b) => add(a, b));
    const stretch = div(model.action === 'out-of-plane' ? bending : ofPieces('c00'), bending);
    const [from, to] = this.#ends(indices(list.length));
    const length = mul(sub(to, from), div(this.member.line.length, units.length));
    const part: Record<string, Grid> = { length, sense: perPoint(list.map(({ reversed }) => (reversed ? -1 : 1))) };
    if (model.action === 'space') part.bending = mul(length, this.#windingCompliance(records));

    const anyBelow = (grid: Grid, limit: number): boolean =>
      model.batch.shape(map(minOver(grid, 1), (least) => Number(least < limit)))[0] === 1;
    const stiff = anyBelow(stretch, NEARLY_RIGID);
    const pliancy = units.pliancy();
    const outstrips = anyBelow(div(mul(mul(length, length), mul(length, bending)), pliancy), STIFF_PIECE);
    if (outstrips) part.gapCompliance = div(pliancy, CONTRAST);
    // The same in every state, so that an open force is shared alike all along a path.
    if (stiff)
      part.standIn = mul(
        map(stretch, (ratio) => (ratio < RIGID ? STAND_IN : 0)),
        mul(length, bending),
      );
    // The loads that are present choose the scheme, so a case must not inherit them from its neighbours.
    const loads = Object.fromEntries(Object.entries(records.loads).filter(([, field]) => model.batch.acts(field)));
    // Higher buckling modes need the further steps that come with shorter pieces.
    const mayBeLong =
      this.formulation.mirrored && model.action === 'in-plane' && model.variant.analysis.type !== 'buckling';
    const plain = bending.points === 1 && Object.keys(loads).every((name) => /^(force|torque|strain)/.test(name));
    if (mayBeLong && plain && !outstrips) part.turnStiffness = div(1, mul(length, bending));
    this.#records = { ...records, loads, part };
    const forces = SLOTS[model.action].length;
    return {
      counts,
      bounds: this.pieces.bounds,
      inner: stiff || outstrips ? 0 : forces,
      trailing: stiff || outstrips ? forces : 0,
      twists: this.warping?.twists,
    };
  }

  parts({ nodes, inner, trailing, twists }: MemberNumbering): Parts {
    const { formulation } = this;
    return {
      key: formulation.key,
      kind: (shape) => shotKind({ formulation, shape }),
      resultants: SLOTS[this.#job.model.action],
      list: this.pieces.list.map(({ steps, reversed, first }, i) => ({
        nodes: (!formulation.mirrored ? [i, i + 1, first] : reversed ? [i + 1, i] : [i, i + 1]).map(
          (node) => nodes[node],
        ),
        forces: [...inner[i], ...trailing[i]],
        extras: twists[i],
        firstStation: this.firstStations[i],
        count: steps,
      })),
      records: this.#records,
      stationCount: this.firstStations[this.pieces.list.length],
    };
  }

  solution(system: MixedSystem, state: MixedState): MemberSolution {
    const fields = new ShotFields(system, state, this);
    return this.warping ? new WarpingFields(fields, this.warping, state, system.units) : fields;
  }
}
