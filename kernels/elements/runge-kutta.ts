// Explicit Runge–Kutta rules whose stages lie at the Lobatto points of a step, so that they need few stations.
import type { Real } from '../language/real.ts';
import { minus, plus, times, type Vec, vec } from '../math/vector.ts';
import type { Step } from './element.ts';
import type { Station } from './station.ts';

export interface Rule {
  readonly order: number;
  /** Of the stations, as shares of the step. */
  readonly places: readonly number[];
  /** Each stage's station, its weight in the step, and its coefficients on the earlier stages. */
  readonly stages: readonly (readonly [station: number, weight: number, ...earlier: number[]])[];
}

export const CLASSICAL: Rule = {
  order: 4,
  places: [0, 0.5, 1],
  stages: [
    [0, 1 / 6],
    [1, 1 / 3, 0.5],
    [1, 1 / 3, 0, 0.5],
    [2, 1 / 6, 0, 0, 1],
  ],
};

const s = -Math.sqrt(21);

/** Cooper and Verner's. Of the two signs of the root, this one leaves the smaller errors. */
export const EIGHTH_ORDER: Rule = {
  order: 8,
  places: [0, (7 + s) / 14, 0.5, (7 - s) / 14, 1],
  stages: [
    [0, 1 / 20],
    [2, 0, 1 / 2],
    [2, 0, 1 / 4, 1 / 4],
    [1, 0, 1 / 7, (-7 - 3 * s) / 98, (21 + 5 * s) / 49],
    [1, 0, (11 + s) / 84, 0, (18 + 4 * s) / 63, (21 - s) / 252],
    [2, 0, (5 + s) / 48, 0, (9 + s) / 36, (14 * s - 231) / 360, (63 - 7 * s) / 80],
    [3, 0, (10 - s) / 42, 0, (92 * s - 432) / 315, (633 - 145 * s) / 90, (115 * s - 504) / 70, (63 - 13 * s) / 35],
    [3, 49 / 180, 1 / 14, 0, 0, 0, (14 - 3 * s) / 126, (13 - 3 * s) / 63, 1 / 9],
    [2, 16 / 45, 1 / 32, 0, 0, 0, (91 - 21 * s) / 576, 11 / 72, (-385 - 75 * s) / 1152, (63 + 13 * s) / 128],
    [
      1,
      49 / 180,
      1 / 14,
      0,
      0,
      0,
      1 / 9,
      (-733 - 147 * s) / 2205,
      (515 + 111 * s) / 504,
      (-51 - 11 * s) / 56,
      (132 + 28 * s) / 245,
    ],
    [
      4,
      1 / 20,
      0,
      0,
      0,
      0,
      (7 * s - 42) / 18,
      (28 * s - 18) / 45,
      (-273 - 53 * s) / 72,
      (301 + 53 * s) / 72,
      (28 - 28 * s) / 45,
      (49 - 7 * s) / 18,
    ],
  ],
};

/** The undeformed tangent at each station, times the step's length. */
export function reachesOf({ stages }: Rule, stations: Step['stations']): Vec[] {
  const reaches = stations.map(({ axes, length }) => times(axes[0], length));
  const weightAt = (i: number): number => stages.reduce((total, [at, weight]) => total + (at === i ? weight : 0), 0);
  // The rule misses the chord by a little. Adding that back makes rigid motions and moment balance exact.
  const chord = minus(stations[stations.length - 1].position, stations[0].position);
  const missed = vec((j) => reaches.reduce((rest, reach, i) => rest.sub(reach[j].mul(weightAt(i))), chord[j]));
  return reaches.map((reach) => plus(reach, missed));
}

/** One step. `change` is the rod's right-hand side times the step's length, and `reach` the undeformed tangent times that length. */
export function rungeKutta(
  rule: Rule,
  state: readonly Real[],
  { stations }: Step,
  change: (state: readonly Real[], station: Station, reach: Vec) => Real[],
): Real[] {
  const reaches = reachesOf(rule, stations);
  const slopes: Real[][] = [];
  const ahead = (shares: readonly number[]): Real[] =>
    state.map((y, i) => shares.reduce((total, share, j) => total.add(slopes[j][i].mul(share)), y));
  for (const [at, , ...earlier] of rule.stages) slopes.push(change(ahead(earlier), stations[at], reaches[at]));
  return ahead(rule.stages.map(([, weight]) => weight));
}
