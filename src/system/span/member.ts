// One member of the exact rod under small displacements: a few spans, each a flexibility between its two ends.
import { spanKind, vibratingSpanKind } from '../../../kernels/assembly/span-part.ts';
import type { Theory } from '../../../kernels/elements/formulation.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import type { Block } from '../../backends/backend.ts';
import { add, div, type Grid, map, maximum, maxOver, minimum, minOver, mul, pick, sub, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { SpanRule } from '../../model/discretisation.ts';
import type { Member, Mesh } from '../../model/member.ts';
import type { Chain, MemberNumbering } from '../../model/numbering.ts';
import type { Job } from '../job.ts';
import { needsMass, spanMassFields } from '../masses.ts';
import type { Parts, Records } from '../parts.ts';
import { CONTRAST, NEARLY_RIGID, RIGID, STAND_IN } from '../rigid.ts';
import { inS, Segments } from '../segments.ts';
import { type Pieces, piecesOf } from '../shot/pieces.ts';
import type { MemberSolution } from '../solved.ts';
import { PieceStations, stationRecords } from '../stations.ts';
import type { MixedMember, MixedState, MixedSystem } from '../system.ts';
import type { Units } from '../units.ts';
import { spanBasis } from '../warping/basis.ts';
import { WarpingMember } from '../warping/member.ts';
import { SpanFields, type Spans } from './fields.ts';
import { actingFields, type Integrals, integralsOf, quadratureOf, type Summary } from './integrals.ts';
import { JOINED_STEPS, JoinedSpans, runsOf } from './joined.ts';
import { JoinedFields } from './joined-fields.ts';
import { type Vibration, vibrationOf } from './vibration.ts';
import { WarpingSpanFields } from './warping-fields.ts';

/** In vibration, the whole stand-in for a rigid strain would show in the frequencies. */
const VIBRATING_STAND_IN = 1e-3 * STAND_IN;

export class SpanMember implements MixedMember {
  readonly cost: number;
  /** Set if its kernels have been left to the system's preparations, which a GPU may run. */
  pending?: Integrals;
  vibration?: Vibration & { readonly stiffness: Grid };
  readonly warping?: WarpingMember;
  readonly #segments: Segments;
  readonly #points: number;
  readonly #job: Job;
  readonly #index: number;
  readonly #member: Member;
  readonly #theory: Theory;
  readonly #pieces: Pieces;
  readonly #joined?: JoinedSpans;
  readonly #mayDefer: boolean;
  #integrals?: Integrals;
  #roughness = ZERO;
  #span: Readonly<Record<string, Grid>> = {};

  /** If it `mayJoin` its pieces, it does so where they are very many, and neither warp nor have mass. */
  constructor(
    job: Job,
    index: number,
    theory: Theory,
    mesh: Mesh,
    { split, points }: SpanRule,
    warps: boolean,
    mayJoin = false,
  ) {
    const { model } = job;
    this.#points = points;
    this.#job = job;
    this.#index = index;
    this.#member = model.members[index];
    this.#theory = theory;
    this.#pieces = piecesOf(this.#member, model.batch, { mirrored: false, steps: 1 }, mesh, split, true);
    const freedoms = SLOTS[model.action].length;
    const isPlain = mayJoin && !warps && !needsMass(model);
    const runs = isPlain ? runsOf(this.#pieces) : undefined;
    this.#mayDefer = isPlain && model.variant.analysis.type === 'linear';
    this.#joined = runs && new JoinedSpans(job, points, runs, (units, pieces) => this.#recordsOf(units, pieces));
    this.#segments = new Segments(
      inS(this.#pieces.bounds, mesh.hair),
      runs ? undefined : quadratureOf(points).fractions,
      runs && JOINED_STEPS,
    );
    if (warps) this.warping = new WarpingMember(model, this.#member, theory, spanBasis(points), this.#segments);
    const matrices = needsMass(model) || warps ? 12 : 2;
    this.cost = this.#pieces.list.length * (3 * freedoms * (points + 2) + matrices * freedoms ** 2);
  }

  get roughness(): Grid {
    return this.pending?.largestRoughness() ?? this.#roughness;
  }

  stationRecords(units: Units): Records {
    return this.#recordsOf(units, indices(this.#pieces.list.length));
  }

  #recordsOf(units: Units, pieces: readonly number[]): Records {
    const { fractions, shares } = quadratureOf(this.#points);
    const [t, share] = [fractions, shares].map((values) => pieces.flatMap(() => values));
    const piece = t.map((_, i) => pieces[Math.floor(i / fractions.length)]);
    const places = new PieceStations(this.#pieces, piece, t, share);
    const records = stationRecords(this.#job.model, this.#member, this.#theory, units, places);
    if (!needsMass(this.#job.model)) return records;
    return { ...records, mass: spanMassFields(this.#job, this.#member, places.inside, records, units) };
  }

  /** Each piece as a span of its own. */
  #integrate(units: Units): Summary {
    const records = this.stationRecords(units);
    const { batch, action } = this.#job.model;
    const setup = {
      action,
      points: this.#points,
      twists: this.warping?.twists ?? 0,
      fields: actingFields(batch, records),
    };
    this.#integrals = integralsOf(this.#job.backend, setup, records, this.#pieces.list.length);
    if (!this.#mayDefer) return this.#integrals.summary();
    this.pending = this.#integrals;
    return { ...this.pending, roughness: ZERO };
  }

  chain(units: Units): Chain {
    const { model, backend } = this.#job;
    const { batch, action } = model;
    const { counts, bounds } = this.#joined?.runs ?? this.#pieces;
    const count = bounds.points - 1;
    const freedoms = SLOTS[action].length;
    const { span, section, roughness } = this.#joined?.integrate(units) ?? this.#integrate(units);
    this.#span = span;
    this.#roughness = roughness;

    const [from, to] = [0, 1].map((first) => pick(bounds, indices(count, first)));
    span.length = mul(sub(to, from), div(this.#member.line.length, units.length));
    const compliance = (name: string): Grid => section[name] ?? ZERO;
    const bending = ['c33', 'c44', 'c55'].map(compliance).reduce((a, b) => add(a, b));
    const stretch = div(action === 'out-of-plane' ? bending : compliance('c00'), bending);
    const [axial, pliancy] = [mul(stretch, bending), units.pliancy()];
    span.gapCompliance = div(pliancy, CONTRAST);
    const margin = minimum(div(bending, span.gapCompliance), div(axial, mul(maximum(bending, pliancy), NEARLY_RIGID)));
    const [stiff] = batch.shape(map(minOver(margin, 1), (least) => Number(least < 1)));
    const standIn = needsMass(model) ? VIBRATING_STAND_IN : STAND_IN;
    if (stiff && batch.acts(map(stretch, (ratio) => Number(ratio < RIGID))))
      span.standIn = mul(
        map(stretch, (ratio) => (ratio < RIGID ? standIn : 0)),
        mul(span.length, bending),
      );

    if (needsMass(model)) {
      const { setup, arguments: args } = this.#integrals as Integrals;
      const flexibility = stiff ? span.gapCompliance : minimum(span.flexibility00, span.flexibility11);
      const stiffness = maxOver(div(1, flexibility));
      this.vibration = { ...vibrationOf(backend, setup, args(), span.standIn ?? ZERO, count), stiffness };
      this.#roughness = add(this.#roughness, this.vibration.roughness);
    }

    if (this.warping) this.#roughness = add(this.#roughness, this.warping.roughness(units));

    const bubbles = this.vibration ? freedoms : 0;
    return {
      counts,
      bounds,
      inner: bubbles + (stiff ? 0 : freedoms),
      trailing: stiff ? freedoms : 0,
      twists: this.warping?.twists,
    };
  }

  /** Once `chain` has run: the geometry of the stations. */
  get stations(): Block {
    return (this.#integrals as Integrals).arguments().stations;
  }

  parts({ nodes, inner, trailing, twists }: MemberNumbering): Parts {
    const [span, { vibration }, count] = [this.#span, this, nodes.length - 1];
    const bubbles = vibration ? nodes[0].length : 0;
    return {
      key: this.warping ? 'warping span' : 'span',
      kind: (shape) =>
        vibration
          ? vibratingSpanKind(shape, vibration.masses.size / count)
          : spanKind(shape, this.warping !== undefined),
      list: indices(count).map((i) => ({
        nodes: [nodes[i], nodes[i + 1]],
        forces: [...inner[i].slice(bubbles), ...trailing[i]],
        extras: twists[i] ?? inner[i].slice(0, bubbles),
        firstStation: i,
      })),
      records: vibration ? { span, mass: {} } : { span },
      packed: vibration && { masses: vibration.masses },
      stationCount: count,
    };
  }

  solution(system: MixedSystem, state: MixedState): MemberSolution {
    const cut = {
      index: this.#index,
      member: this.#member,
      theory: this.#theory,
      pieces: this.#pieces,
      segments: this.#segments,
      points: this.#points,
    };
    if (this.#joined) return new JoinedFields(system, state, cut, this.#joined);
    const spans: Spans = { ...cut, ...(this.#integrals as Integrals) };
    return this.warping
      ? new WarpingSpanFields(system, state, spans, this.warping)
      : new SpanFields(system, state, spans);
  }
}
