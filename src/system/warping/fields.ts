// The results of a member that warps: its elements' own, and what lies between their nodes.
import { legendreValues } from '../../../kernels/math/legendre.ts';
import { add, at, div, type Grid, mul, pick, spanning, sumOver, ZERO, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { composed, rotated } from '../../model/finite-rotation.ts';
import { inSpace, type Values, valuesOf } from '../../model/freedoms.ts';
import { flatAxes } from '../../model/planar.ts';
import { lawOf } from '../../model/rod-section.ts';
import { addVectors, fromLocal, times, vectorOf } from '../../model/vectors.ts';
import type { Places, Segments } from '../segments.ts';
import type { MemberSolution } from '../solved.ts';
import type { MixedState } from '../system.ts';
import type { Units } from '../units.ts';
import { bimomentUnit, type WarpingMember } from './member.ts';
import type { Profile } from './profile.ts';

export class WarpingFields implements MemberSolution {
  readonly segments: Segments;
  readonly stops: readonly number[];
  readonly landmarks: MemberSolution['landmarks'];
  readonly stopMotion: MemberSolution['stopMotion'];
  readonly forces: MemberSolution['forces'];
  readonly stationForces: MemberSolution['stationForces'];
  readonly strainForces: MemberSolution['strainForces'];
  readonly prestress: MemberSolution['prestress'];
  readonly #rod: MemberSolution;
  readonly #warping: WarpingMember;
  readonly #state: MixedState;
  readonly #units: Units;
  /** By segment and case, solved when first asked for. */
  readonly #profiles: Profile[] = [];

  constructor(rod: MemberSolution, warping: WarpingMember, state: MixedState, units: Units) {
    this.segments = rod.segments;
    this.stops = rod.stops;
    this.landmarks = rod.landmarks.bind(rod);
    this.stopMotion = rod.stopMotion.bind(rod);
    this.forces = rod.forces.bind(rod);
    this.stationForces = rod.stationForces?.bind(rod);
    this.strainForces = rod.strainForces?.bind(rod);
    // Restraint only stiffens, so what bounds the buckling of the free section still holds.
    this.prestress = rod.prestress?.bind(rod);
    this.#rod = rod;
    this.#warping = warping;
    this.#state = state;
    this.#units = units;
  }

  protected profile(segment: number, lane: number): Profile {
    const { equation, samples, list, model } = this.#warping;
    const state = this.#state.mode ?? this.#state.unknowns;
    const slot = segment * model.batch.lanes + lane;
    this.#profiles[slot] ??= equation.profile(
      samples,
      segment,
      lane,
      (list[segment].extras ?? []).map((place) => at(state, place, lane)),
    );
    return this.#profiles[slot];
  }

  #read({ segment, t }: Places, name: 'warping' | 'missedTwist'): Grid[] {
    const { lanes } = this.#warping.model.batch;
    const values = new Float64Array(name === 'warping' ? 3 : 1);
    const results = Array.from(values, () => spanning([segment, t, { ...ZERO, lanes }]));
    let polynomials = new Float64Array(0);
    for (let point = 0, i = 0; point < results[0].points; point++) {
      for (let lane = 0, known = 0; lane < lanes; lane++, i++) {
        const profile = this.profile(at(segment, point, lane), lane);
        if (t.lanes > 1 || known < profile.size) {
          known = profile.size;
          if (polynomials.length < known) polynomials = new Float64Array(2 * known);
          legendreValues(2 * at(t, point, lane) - 1, known, polynomials);
        }
        profile[name](polynomials, values);
        for (let k = 0; k < values.length; k++) results[k].data[i] = values[k];
      }
    }
    return results;
  }

  warping(places: Places): Values {
    const units = this.#units;
    const [warp, bimoment, torque] = this.#read(places, 'warping');
    return [div(warp, units.length), mul(bimoment, bimomentUnit(units)), mul(torque, units.forces[3])];
  }

  layerWidths(): Grid {
    const widths = zeros(this.segments.count, this.#warping.model.batch.lanes);
    for (let i = 0; i < widths.data.length; i++)
      widths.data[i] = this.profile(Math.floor(i / widths.lanes), i % widths.lanes).layerWidth;
    return widths;
  }

  /** The element's motion, turned on about the shear centre by what its polynomial misses of the layers. */
  motion(places: Places): Values {
    const { model, member, theory } = this.#warping;
    const { action } = model;
    const motion = this.#rod.motion(places);
    const [missed] = this.#read(places, 'missedTwist');
    const s = this.segments.sInside(places);
    const stations = member.line.at(s);
    const axes = action === 'space' ? stations.axes : flatAxes(stations.tangent);
    const strains = lawOf(model, member, theory, s, () => stations).compliance[3];
    const torque = div(missed, strains[3]);
    const [shift, turn] = [0, 3].map((first) =>
      fromLocal(
        axes,
        vectorOf((i) => times(strains[first + i], torque)),
      ),
    );
    const [u, r] = inSpace(action, motion);
    return this.#state.kinematics === 'exact' && !this.#state.mode
      ? valuesOf(action, addVectors(u, rotated(r, shift)), composed(r, turn))
      : valuesOf(action, addVectors(u, shift), addVectors(r, turn));
  }

  energy(): Grid {
    const { equation, samples, list, twists } = this.#warping;
    const state = this.#state.mode ?? this.#state.unknowns;
    const unknowns = indices(twists + 2).map((i) =>
      pick(
        state,
        list.map(({ extras = [] }) => extras[i]),
      ),
    );
    const stiffness = equation.stiffnessOver(samples);
    const terms = unknowns.flatMap((a, i) => unknowns.slice(0, i + 1).map((b, j) => mul(mul(a, b), i === j ? 0.5 : 1)));
    const bySegment = terms.map((term, k) => mul(term, stiffness[k])).reduce((a, b) => add(a, b));
    const total = sumOver(bySegment);
    return add(this.#rod.energy(), mul(total, this.#units.forces[3]));
  }
}
