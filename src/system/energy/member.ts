// One member's energy elements, as parts of the mixed system.

import { mixedStrains, stationsPerElement } from '../../../kernels/assembly/energy-element.ts';
import type { BodyLoads } from '../../../kernels/assembly/energy-fields.ts';
import { energyKind, stagedEnergyKind } from '../../../kernels/assembly/energy-part.ts';
import type { EnergyFormulation } from '../../../kernels/elements/energy.ts';
import { evenlySpaced } from '../../../kernels/elements/interpolation.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import type { Arguments } from '../../backends/backend.ts';
import { add, div, type Grid, map, minOver, mul, ONE, perPoint, pick, scalar, sub, ZERO } from '../../base/grid.ts';
import { clamp, indices } from '../../base/sampling.ts';
import type { Member, Mesh } from '../../model/member.ts';
import type { Chain, MemberNumbering } from '../../model/numbering.ts';
import { vectorOf } from '../../model/vectors.ts';
import { warps } from '../../model/warping.ts';
import type { Job } from '../job.ts';
import { needsMass, withMasses } from '../masses.ts';
import type { Parts, Records } from '../parts.ts';
import { CONTRAST, NEARLY_RIGID, RIGID } from '../rigid.ts';
import { type Places, Segments } from '../segments.ts';
import { type Pieces, piecesOf } from '../shot/pieces.ts';
import type { MemberSolution } from '../solved.ts';
import { stationRecords } from '../stations.ts';
import type { MixedMember, MixedState, MixedSystem } from '../system.ts';
import type { Units } from '../units.ts';
import { gaussBasis } from '../warping/basis.ts';
import { WarpingFields } from '../warping/fields.ts';
import { WarpingMember, withGivenTwist } from '../warping/member.ts';
import type { EnergyElements } from './elements.ts';
import { EnergyFields } from './fields.ts';
import {
  requireEnoughPoints,
  requireShortArcs,
  requireYielding,
  reviewDepth,
  reviewMoments,
  reviewTurns,
} from './limits.ts';

/** The flexibility that a rigid strain gets in the tangent alone. It only settles a force that the results leave open. */
const STAND_IN = 2e-11;
/** Half the step, as a share of an element, of the difference that gives ds/dξ where nodes are even in a curve's variable. */
const STEP = 1e-4;

export class EnergyMember implements MixedMember, EnergyElements {
  readonly index: number;
  readonly member: Member;
  formulation: EnergyFormulation;
  readonly segments: Segments;
  readonly cost: number;
  readonly stations: Places;
  readonly warping?: WarpingMember;
  readonly roughness?: Grid;
  /** By station, once `chain` has run. */
  records: Records = {};
  readonly #job: Job;
  readonly #pieces: Pieces;
  readonly #weights: Grid;

  constructor(job: Job, index: number, formulation: EnergyFormulation, mesh: Mesh) {
    const { model, discretisation } = job;
    const { nodes, gauss, samples } = formulation;
    this.#job = job;
    this.index = index;
    this.member = model.members[index];
    this.formulation = formulation;
    requireEnoughPoints(this.member, formulation);
    const whole = { mirrored: false, steps: 1 };
    const { isRigid, foundation } = this.member.spec;
    const split = isRigid ? 1 : discretisation.splits[index];
    if (isRigid && foundation.length + this.member.loads.length === 0) this.roughness = ZERO;
    this.#pieces = piecesOf(this.member, model.batch, whole, mesh, split, discretisation.thorough);
    const { bounds, broken } = this.#pieces;
    this.segments = new Segments(broken || split > 1 ? { ...mesh, bounds: mesh.fromS(bounds) } : mesh);
    const { theory } = formulation;
    const slope = (places: Places): Grid => this.#jacobian(places);
    if (warps(model, this.member, theory))
      this.warping = new WarpingMember(model, this.member, theory, gaussBasis(gauss), this.segments, slope);

    const rules = [
      { points: formulation.geometryAt ?? evenlySpaced(nodes), weights: indices(nodes, 1, 0) },
      gaussRule(gauss),
      gaussRule(samples),
    ];
    const each = (values: (element: number) => readonly number[]): Grid =>
      perPoint(indices(this.segments.count).flatMap(values));
    const ts = rules.flatMap(({ points }) => points.map((xi) => (xi + 1) / 2));
    this.stations = { segment: each((element) => ts.map(() => element)), t: each(() => ts) };
    this.#weights = each(() => rules.flatMap(({ weights }) => weights));
    const freedoms = SLOTS[model.action].length;
    this.cost = this.segments.count * (3 * freedoms * ts.length + 2 * (freedoms * (nodes + gauss - 1)) ** 2);
  }

  /** ds/dξ. */
  #jacobian({ segment, t }: Places): Grid {
    const even = this.#job.discretisation.spacings[this.index] === 'length';
    const [from, to] = even ? [ZERO, ONE] : [-STEP, STEP].map((step) => clamp(add(t, step), ZERO, ONE));
    return div(sub(this.segments.s({ segment, t: to }), this.segments.s({ segment, t: from })), mul(sub(to, from), 2));
  }

  recordsAt(places: Places, units: Units, weight = ONE): Records {
    const { segments, member } = this;
    const { model } = this.#job;
    const s = segments.s(places);
    const sides = this.#pieces.broken && {
      inside: segments.sInside(places),
      middle: segments.s({ segment: places.segment, t: perPoint([0.5]) }),
    };
    const span = mul(this.#jacobian(places), weight);
    const point: Record<string, Grid> = { xi: sub(mul(places.t, 2), 1), weight };
    if (this.formulation.readsCurvature) {
      const { curvature } = member.line.at(sides ? sides.inside : s);
      for (const i of model.action === 'space' ? [0, 1, 2] : [2])
        point[`curvature${i}`] = mul(curvature[i], units.length);
    }
    const records = { ...stationRecords(model, member, this.formulation.theory, units, { s, span, ...sides }), point };
    return this.warping ? withGivenTwist(records) : records;
  }

  /** A station's field over the elements. */
  #across(field: Grid, station: number): Grid {
    return pick(field, indices(this.segments.count, station, stationsPerElement(this.formulation)));
  }

  chain(units: Units): Chain {
    const { nodes, gauss, samples } = this.formulation;
    const { batch, action } = this.#job.model;
    const records = this.recordsAt(this.stations, units, this.#weights);
    const lengths = indices(samples, nodes + gauss).map((station) => this.#across(records.geometry.length, station));
    const part: Record<string, Grid> = { length: lengths.reduce((a, b) => add(a, b)) };

    // `auto` and `reference()` find out by themselves that a mesh is too coarse.
    if (!this.#job.discretisation.thorough) {
      const tangents = [0, ...indices(samples, nodes + gauss), nodes - 1].map((station) =>
        vectorOf((i) => this.#across(records.geometry[`tangent${i}`] ?? ZERO, station)),
      );
      requireShortArcs(this.member, batch, tangents);
    }

    const compliance = (i: number): Grid => this.#across(records.section[`c${i}${i}`] ?? ZERO, nodes);
    const bending = [3, 4, 5].map(compliance).reduce((a, b) => add(a, b));
    const anyBelow = (grid: Grid, limit: number): boolean =>
      batch.shape(map(minOver(grid, limit), (least) => Number(least < limit)))[0] === 1;
    const pliancy = units.pliancy();
    if (action === 'space') part.bending = mul(part.length, bending);
    part.gapCompliance = div(pliancy, mul(part.length, CONTRAST));
    const outstrips = anyBelow(div(bending, part.gapCompliance), 1);
    // A restrained free curvature moves nothing, so without its moment the solution would be rounding alone.
    const isCurled = this.member.loads.some(({ curvature }) => curvature);
    if ((outstrips || isCurled) && action === 'in-plane' && this.formulation.linearBending)
      this.formulation = { ...this.formulation, key: `${this.formulation.key} with moments`, linearBending: false };
    const { formulation } = this;
    const mixed = mixedStrains(formulation);
    const ratios = mixed.filter((i) => i < 3).map((i) => [i, div(compliance(i), bending)] as const);
    if (gauss >= nodes) for (const [i, ratio] of ratios) requireYielding(this.member, batch, formulation, i, ratio);
    const stiff = ratios.filter(([, ratio]) => anyBelow(ratio, NEARLY_RIGID));
    for (const [i, ratio] of stiff) part[`standIn${i}`] = map(ratio, (value) => (value < RIGID ? STAND_IN : 0));
    this.records = { ...records, part };
    if (this.member.spec.isRigid) {
      // Its section's law was only lent to it.
      const standIns = Object.fromEntries(mixed.map((i) => [`standIn${i}`, scalar(STAND_IN)]));
      this.records = { ...records, section: {}, part: { ...part, ...standIns, lent: bending } };
    }

    const forces = gauss * mixed.length;
    const rigid = [...stiff, ...ratios.filter(([i]) => anyBelow(div(compliance(i), pliancy), NEARLY_RIGID))];
    const trailing = outstrips || rigid.length > 0 ? forces : 0;
    return {
      counts: this.#pieces.counts,
      bounds: this.#pieces.bounds,
      inner: (nodes - 2) * SLOTS[action].length + forces - trailing,
      trailing,
      // With inner nodes, an element that is rigid in shear alone still yields to every force at its ends.
      yields: nodes > 2 && !outstrips && rigid.every(([i]) => i > 0),
      twists: this.warping?.twists,
    };
  }

  parts({ nodes, inner, trailing, twists }: MemberNumbering, units: Units): Parts {
    const { formulation } = this;
    const { model, backend } = this.#job;
    const [freedoms, stations] = [SLOTS[model.action].length, stationsPerElement(formulation)];
    const innerNodes = formulation.nodes - 2;
    const staged = backend.accelerator !== undefined;
    const parts: Parts = {
      key: staged ? `${formulation.key} staged` : formulation.key,
      kind: (shape) => (staged ? stagedEnergyKind : energyKind)({ formulation, shape }),
      list: inner.map((own, i) => ({
        nodes: [nodes[i], ...indices(innerNodes).map((j) => own.slice(j * freedoms, (j + 1) * freedoms)), nodes[i + 1]],
        forces: [...own.slice(innerNodes * freedoms), ...trailing[i]],
        extras: twists[i],
        firstStation: i * stations,
      })),
      resultants: mixedStrains(formulation),
      records: this.records,
      stationCount: stations * inner.length,
      memory: formulation.gauss * (formulation.memory ?? 0),
    };
    return needsMass(model) ? withMasses(this.#job, this, parts, units) : parts;
  }

  solution(
    system: MixedSystem,
    state: MixedState,
    body?: BodyLoads & { readonly arguments: Arguments },
  ): MemberSolution {
    const fields = new EnergyFields(system, state, this, body);
    return this.warping ? new WarpingFields(fields, this.warping, state, system.units) : fields;
  }

  review(system: MixedSystem, state: MixedState): void {
    if (state.kinematics === 'exact') reviewTurns(system, state.unknowns, this);
    else if (system.job.model.variant.analysis.type !== 'buckling') return;
    reviewMoments(system, state, this);
    reviewDepth(system, state, this);
  }

  reviewExtreme(system: MixedSystem, state: MixedState): void {
    if (this.formulation.moderate) this.review(system, state);
  }
}
