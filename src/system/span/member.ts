// One member of the exact rod under small displacements: a few spans, each a flexibility between its two ends.
import { isLoaded, spanKernel, spanRule } from '../../../kernels/assembly/span-kernels.ts';
import { spanKind, vibratingSpanKind } from '../../../kernels/assembly/span-part.ts';
import type { Theory } from '../../../kernels/elements/formulation.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import type { Block } from '../../backends/backend.ts';
import { pack, unpack, widest } from '../../backends/packing.ts';
import { scratchOf } from '../../backends/stages.ts';
import {
  add,
  div,
  type Grid,
  map,
  mul,
  perPoint,
  pick,
  reducePoints,
  scalar,
  sub,
  ZERO,
  zip,
} from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { SpanRule } from '../../model/discretisation.ts';
import type { Member, Mesh } from '../../model/member.ts';
import type { Chain, MemberNumbering } from '../../model/numbering.ts';
import type { Job } from '../job.ts';
import { needsMass, spanMassFields } from '../masses.ts';
import type { Parts, Records } from '../parts.ts';
import { CONTRAST, NEARLY_RIGID, RIGID, STAND_IN } from '../rigid.ts';
import { Segments } from '../segments.ts';
import { type Pieces, piecesOf } from '../shot/pieces.ts';
import type { MemberSolution } from '../solved.ts';
import { PieceStations, stationRecords } from '../stations.ts';
import type { MixedMember, MixedState, MixedSystem } from '../system.ts';
import { packStations } from '../traced-fields.ts';
import type { Units } from '../units.ts';
import { spanBasis } from '../warping/basis.ts';
import { WarpingMember } from '../warping/member.ts';
import { SpanFields, type Spans } from './fields.ts';
import { type Vibration, vibrationOf } from './vibration.ts';
import { WarpingSpanFields } from './warping-fields.ts';

/** In vibration, the whole stand-in for a rigid strain would show in the frequencies. */
const VIBRATING_STAND_IN = 1e-3 * STAND_IN;

/** By station. The ends count for nothing, but a section that is faulty there must be found out. */
interface Quadrature {
  readonly fractions: readonly number[];
  readonly shares: readonly number[];
  readonly rule: Grid;
}

const quadratures = new Map<number, Quadrature>();

function quadratureOf(count: number): Quadrature {
  const { points, weights } = gaussRule(count);
  const quadrature = quadratures.get(count) ?? {
    fractions: [0, ...points.map((x) => (x + 1) / 2), 1],
    shares: [0, ...weights.map((weight) => weight / 2), 0],
    rule: perPoint(spanRule(count)),
  };
  quadratures.set(count, quadrature);
  return quadrature;
}

export class SpanMember implements MixedMember {
  readonly cost: number;
  roughness: Grid = ZERO;
  vibration?: Vibration & { readonly stiffness: Grid };
  readonly warping?: WarpingMember;
  readonly #segments: Segments;
  readonly #points: number;
  readonly #job: Job;
  readonly #index: number;
  readonly #member: Member;
  readonly #theory: Theory;
  readonly #pieces: Pieces;
  #spans?: Spans;

  constructor(job: Job, index: number, theory: Theory, mesh: Mesh, { split, points }: SpanRule, warps: boolean) {
    const { model } = job;
    this.#points = points;
    this.#job = job;
    this.#index = index;
    this.#member = model.members[index];
    this.#theory = theory;
    this.#pieces = piecesOf(this.#member, model.batch, { mirrored: false, steps: 1 }, mesh, split, true);
    const freedoms = SLOTS[model.action].length;
    this.#segments = new Segments(
      { bounds: this.#pieces.bounds, toS: (s) => s, fromS: (s) => s },
      quadratureOf(points).fractions,
    );
    if (warps) this.warping = new WarpingMember(model, this.#member, theory, spanBasis(points), this.#segments);
    const matrices = needsMass(model) || warps ? 12 : 2;
    this.cost = this.#pieces.list.length * (3 * freedoms * (points + 2) + matrices * freedoms ** 2);
  }

  stationRecords(units: Units): Records {
    const { list } = this.#pieces;
    const { fractions, shares } = quadratureOf(this.#points);
    const [t, share] = [fractions, shares].map((values) => list.flatMap(() => values));
    const piece = t.map((_, i) => Math.floor(i / fractions.length));
    const places = new PieceStations(this.#pieces, piece, t, share);
    const records = stationRecords(this.#job.model, this.#member, this.#theory, units, places);
    if (!needsMass(this.#job.model)) return records;
    return { ...records, mass: spanMassFields(this.#job, this.#member, places.inside, records, units) };
  }

  chain(units: Units): Chain {
    const { model, backend } = this.#job;
    const { batch, action } = model;
    const { list, counts, bounds } = this.#pieces;
    const [count, points] = [list.length, this.#points];
    const freedoms = SLOTS[action].length;
    const records = this.stationRecords(units);
    // A term that is zero for the whole batch is left out of the kernel, so a case must not owe it to its neighbours.
    const fields = Object.entries(records).flatMap(([block, named]) =>
      Object.keys(named).flatMap((name) =>
        block === 'geometry' || batch.acts(named[name]) ? [[block, name] as const] : [],
      ),
    );
    const setup = { action, points, twists: this.warping?.twists ?? 0, fields };
    const { kernel, entries, size } = spanKernel(setup);
    const geometry = fields.filter(([block]) => block === 'geometry');
    const stations = packStations(backend, records, geometry, count * (points + 2));
    const law = fields.flatMap(([block, name]) => (block === 'geometry' ? [] : records[block][name]));
    const varies = law.some((grid) => grid.points > 1);
    const laws = pack(backend, law, varies ? count * (points + 2) : 1);
    const lanes = widest([stations, laws]);
    const { rule } = quadratureOf(points);
    const args = {
      stations,
      laws,
      lawStep: varies ? law.length : 0,
      rule: pack(backend, [rule], rule.points),
      scratch: scratchOf(backend, points * freedoms),
      loadSeries: backend.allocate(isLoaded(setup) ? count * points * freedoms : 0, lanes),
    };
    const results = backend.allocate(count * size, lanes);
    backend.run(kernel, lanes, count, { ...args, results });
    const span: Record<string, Grid> = {};
    for (const [name, entry] of entries) {
      const value =
        'place' in entry ? unpack(results, entry.place, size, count) : entry.constant && scalar(entry.constant);
      if (name === 'roughness') this.roughness = value ? reducePoints(value, Math.max, 0) : ZERO;
      else if (value) span[name] = value;
    }

    const [from, to] = [0, 1].map((first) => pick(bounds, indices(count, first)));
    span.length = mul(sub(to, from), div(this.#member.line.length, units.length));
    const compliance = (name: string): Grid => pick(records.section[name] ?? ZERO, indices(count, 1, points + 2));
    const bending = ['c33', 'c44', 'c55'].map(compliance).reduce((a, b) => add(a, b));
    const stretch = div(action === 'out-of-plane' ? bending : compliance('c00'), bending);
    const [axial, pliancy] = [mul(stretch, bending), units.pliancy()];
    span.gapCompliance = div(pliancy, CONTRAST);
    const margin = zip(
      div(bending, span.gapCompliance),
      div(axial, mul(zip(bending, pliancy, Math.max), NEARLY_RIGID)),
      Math.min,
    );
    const [stiff] = batch.shape(map(reducePoints(margin, Math.min, 1), (least) => Number(least < 1)));
    const standIn = records.mass ? VIBRATING_STAND_IN : STAND_IN;
    if (stiff && batch.acts(map(stretch, (ratio) => Number(ratio < RIGID))))
      span.standIn = mul(
        map(stretch, (ratio) => (ratio < RIGID ? standIn : 0)),
        mul(span.length, bending),
      );

    if (records.mass) {
      const flexibility = stiff ? span.gapCompliance : zip(span.flexibility00, span.flexibility11, Math.min);
      const stiffness = reducePoints(div(1, flexibility), Math.max, 0);
      this.vibration = { ...vibrationOf(backend, setup, args, span.standIn ?? ZERO, count), stiffness };
      this.roughness = add(this.roughness, this.vibration.roughness);
    }

    if (this.warping) this.roughness = add(this.roughness, this.warping.roughness(units));

    this.#spans = {
      index: this.#index,
      member: this.#member,
      theory: this.#theory,
      pieces: this.#pieces,
      segments: this.#segments,
      setup,
      span,
      arguments: args,
    };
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
    return (this.#spans as Spans).arguments.stations;
  }

  parts({ nodes, inner, trailing, twists }: MemberNumbering): Parts {
    const [{ list }, { span }, { vibration }] = [this.#pieces, this.#spans as Spans, this];
    const bubbles = vibration ? nodes[0].length : 0;
    return {
      key: this.warping ? 'warping span' : 'span',
      kind: (shape) =>
        vibration
          ? vibratingSpanKind(shape, vibration.masses.size / list.length)
          : spanKind(shape, this.warping !== undefined),
      list: list.map((_, i) => ({
        nodes: [nodes[i], nodes[i + 1]],
        forces: [...inner[i].slice(bubbles), ...trailing[i]],
        extras: twists[i] ?? inner[i].slice(0, bubbles),
        firstStation: i,
      })),
      records: vibration ? { span, mass: {} } : { span },
      packed: vibration && { masses: vibration.masses },
      stationCount: list.length,
    };
  }

  solution(system: MixedSystem, state: MixedState): MemberSolution {
    const spans = this.#spans as Spans;
    return this.warping
      ? new WarpingSpanFields(system, state, spans, this.warping)
      : new SpanFields(system, state, spans);
  }
}
