// A member that warps. Its elements take their rate of twist from unknowns of their own, and leave the energy of twisting
// and warping to one more part for each segment.
import { stiffnessName, warpingKind } from '../../../kernels/assembly/warping-part.ts';
import type { Theory } from '../../../kernels/elements/formulation.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { combine, div, type Grid, maxOver, mul, ONE, perPoint, pick, sub, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Member } from '../../model/member.ts';
import type { Model } from '../../model/model.ts';
import type { MemberNumbering, Numbering } from '../../model/numbering.ts';
import { torsionOf } from '../../model/rod-section.ts';
import { minus, times } from '../../model/vectors.ts';
import type { Parts, Records } from '../parts.ts';
import type { Places, Segments } from '../segments.ts';
import type { Units } from '../units.ts';
import type { TwistBasis } from './basis.ts';
import { coefficientsOf, roughnessOf } from './coefficients.ts';
import { WarpingEquation } from './equation.ts';

const SIX = indices(6);

export const bimomentUnit = ({ forces, length }: Units): Grid => mul(forces[3], length);

/** A station's law with the rate of twist as a given: the strains per unit of it, and the compliance that remains. */
export function withGivenTwist(records: Records): Records {
  const { section } = records;
  const compliance = (i: number, j: number): Grid => section[`c${Math.min(i, j)}${Math.max(i, j)}`] ?? ZERO;
  const fields = Object.fromEntries(Object.entries(section).filter(([name]) => !/^c\d\d$/.test(name)));
  for (const i of SIX.filter((each) => each !== 3)) {
    const perTwist = compliance(i, 3) === ZERO ? ZERO : div(compliance(i, 3), compliance(3, 3));
    if (perTwist !== ZERO) fields[`perTwist${i}`] = perTwist;
    for (const j of SIX.filter((each) => each >= i && each !== 3)) {
      const rest = minus(compliance(i, j), times(perTwist, compliance(3, j)));
      if (rest !== ZERO) fields[`c${i}${j}`] = rest;
    }
  }
  return { ...records, section: fields };
}

/** Making an equation's tables takes longer than solving it. */
const equations = new WeakMap<TwistBasis, WarpingEquation>();

export class WarpingMember {
  readonly model: Model;
  readonly member: Member;
  readonly theory: Theory;
  readonly equation: WarpingEquation;
  /** How many twist unknowns a segment has. */
  readonly twists: number;
  /** Over the segments, as the equation loads them. Known once `parts` has run, as is `list`. */
  samples: readonly Grid[] = [];
  list: Parts['list'] = [];
  readonly #basis: TwistBasis;
  readonly #segments: Segments;
  readonly #slope: (places: Places) => Grid;

  /** `slope` gives the rate of `s` by ξ, which runs from −1 to 1 over a segment. By default `s` is linear in it. */
  constructor(
    model: Model,
    member: Member,
    theory: Theory,
    basis: TwistBasis,
    segments: Segments,
    slope = ({ segment }: Places): Grid =>
      mul(sub(segments.s({ segment, t: ONE }), segments.s({ segment, t: ZERO })), 0.5),
  ) {
    this.model = model;
    this.member = member;
    this.theory = theory;
    this.equation = equations.get(basis) ?? new WarpingEquation(basis);
    equations.set(basis, this.equation);
    this.twists = basis.norms.length;
    this.#basis = basis;
    this.#segments = segments;
    this.#slope = slope;
  }

  /** ds/dξ in the kernels' units, at places whose `s` is known. */
  jacobian(places: Places, s: Grid, units: Units): Grid {
    return mul(this.#slope(places), div(this.member.line.at(s).speed, units.length));
  }

  #sample(units: Units): Grid[] {
    const { count } = this.#segments;
    const { points } = gaussRule(this.#basis.samples);
    const places = {
      segment: perPoint(points.flatMap(() => indices(count))),
      t: perPoint(points.flatMap((xi) => indices(count, (xi + 1) / 2, 0))),
    };
    const s = this.#segments.s(places);
    const { compliance, warping } = torsionOf(this.model, this.member, this.theory, s);
    const perCompliance = bimomentUnit(units);
    return [
      this.jacobian(places, s, units),
      mul(compliance, perCompliance),
      mul(warping?.flexibility ?? ZERO, perCompliance),
      div(warping?.rigidity ?? ZERO, mul(perCompliance, mul(units.length, units.length))),
    ].flatMap((field) => points.map((_, g) => pick(field, indices(count, g * count))));
  }

  /** By case: a bound on the relative error with which the equation follows the section. */
  roughness(units: Units): Grid {
    this.samples = this.#sample(units);
    const [bySegment] = combine(this.samples, 1, (values, out) => {
      out[0] = roughnessOf(coefficientsOf(values));
    });
    return maxOver(bySegment);
  }

  parts({ warps, twists }: MemberNumbering, units: Units): Parts {
    const { equation } = this;
    if (this.samples.length === 0) this.samples = this.#sample(units);
    this.list = twists.map((own, i) => ({
      nodes: [],
      forces: [],
      extras: [...warps[i], ...own],
      firstStation: i,
    }));
    const names = indices(this.twists + 2).flatMap((i) => indices(i + 1).map((j) => stiffnessName(i, j)));
    const entries = equation.stiffnessOver(this.samples);
    return {
      key: 'warping',
      kind: warpingKind,
      list: this.list,
      records: { point: Object.fromEntries(names.map((name, i) => [name, entries[i]])) },
      stationCount: twists.length,
    };
  }
}

/** The springs that supports put on the warping. */
export const warpingSprings = ({ warpings }: Numbering, units: Units): Parts[] =>
  [...warpings].flatMap(([{ spring }, place]) => {
    if (!spring) return [];
    const stiffness = div(spring, mul(bimomentUnit(units), units.length));
    const list = [{ nodes: [], forces: [], extras: [place] }];
    return [
      {
        key: 'warping',
        kind: warpingKind,
        list,
        records: { point: { [stiffnessName(0, 0)]: stiffness } },
        stationCount: 1,
      },
    ];
  });
