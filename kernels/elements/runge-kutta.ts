import { minus, plus, times } from '../language/plane.ts';
import { type Real, sum } from '../language/real.ts';
import type { Station, Step } from './element.ts';

/** One classical fourth-order step. `change` is the rod's right-hand side times the step's length. */
export function rungeKutta(
  state: readonly Real[],
  { chord, stations }: Step,
  change: (state: readonly Real[], station: Station) => Real[],
): Real[] {
  // Simpson's rule misses the chord by a little. Adding that back makes rigid motions and moment balance exact.
  const simpson = times(plus(plus(stations[0].reach, stations[2].reach), times(stations[1].reach, 4)), 1 / 6);
  const [start, middle, end] = stations.map((station) => ({
    ...station,
    reach: plus(station.reach, minus(chord, simpson)),
  }));
  const ahead = (k: readonly Real[], fraction: number): Real[] => state.map((y, i) => y.add(k[i].mul(fraction)));
  const k1 = change(state, start);
  const k2 = change(ahead(k1, 0.5), middle);
  const k3 = change(ahead(k2, 0.5), middle);
  const k4 = change(ahead(k3, 1), end);
  const total = state.map((_, i) => sum([k1[i], k4[i], k2[i].add(k3[i]).mul(2)]));
  return ahead(total, 1 / 6);
}
