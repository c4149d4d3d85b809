// What could still buckle a rod: compression, and in space the moments. A torque T acts as a compression T² / 4 EI does.
import {
  add,
  combine,
  div,
  type Grid,
  map,
  maxOver,
  mul,
  perPoint,
  pick,
  stack,
  sub,
  ZERO,
  zip,
} from '../../base/grid.ts';
import { between, indices, withPoints } from '../../base/sampling.ts';
import { merged } from '../../model/curves/scan.ts';
import { lawOf } from '../../model/rod-section.ts';
import type { Expression } from '../../study/expression.ts';
import { integral } from '../../system/quadrature.ts';
import type { Places } from '../../system/segments.ts';
import type { Solution } from '../../system/solved.ts';
import { Fields } from '../outputs/fields.ts';
import type { Setting } from '../path/setting.ts';

/** Between each two stops. They keep clear of the ends, where a taut rod bends in ever thinner layers. */
const SAMPLES = [1, 3, 5, 7].map((i) => i / 8);
/** A span below this share of the model may lie within such a layer, so of its thrusts only a tension is sampled. */
const SHORT = 0.02;
/** Twice the share that holds for a shaft, since a beam tips more easily under a bending moment. */
const MOMENTS_SHARE = 0.5;

/** Their growth is judged to a few parts in a thousand. */
const WAVES_TOLERANCE = 1e-4;
/** A taut span has hundreds of pieces, but all that needs resolving lies in the layers at its ends. */
const GRADED = perPoint([0, 1 / 512, 1 / 64, 1 / 8, 1 / 2, 7 / 8, 63 / 64, 511 / 512, 1]);

const compressive = (squared: number): number => Math.max(0, squared);

export class Thrusts {
  /**
   * To `measure`. First the number of waves, in radians, that the thrusts could make: under a taut cable it tends to a
   * constant, and in a strut it goes on growing. Then the same for thrusts of either sign, and the thrust at each sample.
   */
  readonly expressions: readonly Expression[];
  /** To `measure`: the first of those for each member. */
  readonly byMember: readonly Expression[];
  /** To `measure`: the largest share by which tension has lengthened a member. */
  readonly stretch: Expression;
  readonly #setting: Setting;
  readonly #sampled = new WeakMap<Solution, Grid>();

  constructor(setting: Setting) {
    const { members } = setting.system.job.model;
    const count = SAMPLES.length * members.reduce((spans, { stops }) => spans + stops.length - 1, 0);
    this.#setting = setting;
    this.byMember = members.map((_, m) => setting.probe((solution) => this.#wavesOf(solution, m, compressive)));
    this.stretch = setting.probe((solution) => this.#stretch(solution));
    this.expressions = [
      setting.probe((solution) => this.#waves(solution, compressive)),
      setting.probe((solution) => this.#waves(solution, Math.abs)),
      ...indices(count).map((i) => setting.probe((solution) => pick(this.#samples(solution), [i]))),
    ];
  }

  /** The thrust, the square of the wave number that it makes, and the strain of the normal force. */
  #at(solution: Solution, m: number, places: Places): Grid[] {
    const { model, discretisation } = this.#setting.system.job;
    const member = model.members[m];
    const s = solution.members[m].segments.sInside(places);
    const { compliance } = lawOf(model, member, discretisation.formulations[m].theory, s);
    const fields = new Fields(solution, m, places);
    const value = (name: string): Grid => fields.value(name, () => member.spec.place);
    const moments = ['T', 'M2', 'M3'].map((name) => (model.action === 'space' ? value(name) : ZERO));
    return combine([value('N'), ...moments, ...[0, 3, 4, 5].map((i) => compliance[i][i])], 3, (given, out) => {
      const [N, T, M2, M3, c0, c1, c2, c3] = given;
      const softest = Math.max(c2, c3);
      out[0] = MOMENTS_SHARE * (T * T * softest + (M2 * M2 + M3 * M3) * c1) - N;
      out[1] = out[0] * softest;
      out[2] = N * c0;
    });
  }

  #wavesOf(solution: Solution, m: number, part: (squared: number) => number): Grid {
    const member = solution.model.members[m];
    if (member.spec.carries) return ZERO;
    const { segments } = solution.members[m];
    const { stops, line } = member;
    const graded = stack(stops.slice(1).map((stop, i) => between(stops[i].s, stop.s, GRADED)));
    const waveNumber = (s: Grid): Grid =>
      map(this.#at(solution, m, segments.locate(s))[1], (squared) => Math.sqrt(part(squared)));
    const bounds = merged([segments.count < graded.points ? segments.boundsInS() : graded]);
    return mul(integral(bounds, waveNumber, WAVES_TOLERANCE), line.length);
  }

  #waves(solution: Solution, part: (squared: number) => number): Grid {
    return solution.members.map((_, m) => this.#wavesOf(solution, m, part)).reduce((a, b) => add(a, b));
  }

  #stretch(solution: Solution): Grid {
    const strains = solution.members.map(({ segments }, m) =>
      solution.model.members[m].spec.carries ? ZERO : this.#at(solution, m, segments.locate(perPoint(SAMPLES)))[2],
    );
    return maxOver(stack(strains));
  }

  #samples(solution: Solution): Grid {
    const samples =
      this.#sampled.get(solution) ??
      stack(
        solution.model.members.map(({ stops, line }, m) => {
          const s = stack(stops.slice(1).map((stop, i) => between(stops[i].s, stop.s, perPoint(SAMPLES))));
          const spans = stack(
            stops.slice(1).map((stop, i) => withPoints(mul(sub(stop.s, stops[i].s), line.length), SAMPLES.length)),
          );
          const [thrusts] = this.#at(solution, m, solution.members[m].segments.locate(s));
          return zip(thrusts, div(spans, solution.model.length), (thrust, share) =>
            share < SHORT ? Math.min(0, thrust) : thrust,
          );
        }),
      );
    this.#sampled.set(solution, samples);
    return samples;
  }
}
