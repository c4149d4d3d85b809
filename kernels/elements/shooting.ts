// Horák, La Malfa Ribolla and Jirásek's planar rod: geometrically exact, extensible, rigid in shear.

import { dot, type Real, real, sum } from '../language/real.ts';
import { cross, minus, type Pair, plus, swing, times, turned } from '../math/plane.ts';
import { PlaneRotation } from '../math/rotation.ts';
import { type Turn, turn } from '../math/trigonometry.ts';
import type { Vec } from '../math/vector.ts';
import { type Element, type ShotFormulation, STATICS, type Step, strained } from './element.ts';
import { CLASSICAL, reachesOf, rungeKutta } from './runge-kutta.ts';
import { loadsOn, type Station } from './station.ts';

const SIMPSON = [1 / 6, 2 / 3, 1 / 6];

const flat = ([x, y]: Vec): Pair => [x, y];
const tangentOf = ({ axes }: Station, R: Turn): Pair => plus(flat(axes[0]), swing(R, flat(axes[0])));

function strains(step: Step, { compliance: c, loads }: Station, N: Real, M: Real) {
  const ε = c[0][0].mul(N).add(c[0][5].mul(M)).add(loads.strain);
  return { ε: strained(step, ε), κ: strained(step, c[0][5].mul(N).add(c[5][5].mul(M)).add(loads.curvature[2])) };
}

/** The displacement gained over `reach`, and the vector between the deformed points. */
function travel(station: Station, reach: Pair, R: Turn, ε: Real) {
  const du = plus(swing(R, reach), times(tangentOf(station, R), ε.mul(station.length)));
  return { du, arm: plus(reach, du) };
}

function loading(station: Station, { angle }: Turn, arm: Pair) {
  const { force, torque } = loadsOn(station, new PlaneRotation([real(0), real(0), angle]), [...arm, real(0)]);
  return { dF: times(flat(force), -1), dM: (F: Pair): Real => cross(F, arm).sub(torque[2]) };
}

/**
 * Nyström's fourth-order step. Where the force is constant and only the moment bends, θ obeys a second-order equation, and
 * three stages do better than the classical four.
 */
function nystrom([ux, uy, θ, Fx, Fy, M]: readonly Real[], step: Step): Real[] {
  const { stations } = step;
  const reaches = reachesOf(CLASSICAL, stations);
  const F: Vec = [Fx, Fy, real(0)];
  const stage = (i: number, angle: Real) => {
    const R = new PlaneRotation([real(0), real(0), angle]);
    const { compliance, axes, loads, length } = stations[i];
    const tangent = R.carried(axes[0]);
    const N = dot(tangent, R.corotated(F));
    const stretch = strained(step, loads.strain.mul(length).add(N.mul(compliance[0][0].mul(length))));
    const du = flat(R.displaced(reaches[i], [...times(flat(tangent), stretch), real(0)]));
    return { du, dM: loading(stations[i], turn(angle), plus(flat(reaches[i]), du)).dM([Fx, Fy]) };
  };
  const flexibilities = stations.map(({ compliance, length }) => compliance[5][5].mul(length));
  /** Adds to θ the turns from moments that each act on some shares of the step at its start, middle and end. */
  const turnedBy = (...moments: [Real, number[]][]): Real =>
    sum([θ, ...moments.map(([moment, shares]) => strained(step, moment.mul(dot(shares, flexibilities))))]);

  const first = stage(0, θ);
  const second = stage(1, turnedBy([M, [1 / 4, 1 / 4]], [first.dM, [0, 1 / 8]]));
  const third = stage(2, turnedBy([M, [0, 1]], [second.dM, [0, 1 / 2]]));
  const simpson = (start: Real, of: (stage: typeof first) => Real): Real =>
    sum([start, ...[first, second, third].map((each, i) => of(each).mul(SIMPSON[i]))]);
  // Simpson's rule on the curvature, with the middle moment from the cubic through the end moments and their slopes.
  const end = turnedBy(
    [M, SIMPSON],
    [first.dM, [0, 5 / 36, 1 / 36]],
    [second.dM, [0, 2 / 9, 1 / 9]],
    [third.dM, [0, -1 / 36, 1 / 36]],
  );
  const u = [ux, uy].map((start, i) => simpson(start, ({ du }) => du[i]));
  return [...u, end, Fx, Fy, simpson(M, ({ dM }) => dM)];
}

function highOrder(state: readonly Real[], step: Step): Real[] {
  const [start] = step.stations;
  const { dF } = loading(start, turn(state[2]), flat(start.axes[0]));
  if ([...dF, start.compliance[0][5], start.loads.curvature[2]].every(({ constant }) => constant === 0))
    return nystrom(state, step);
  return rungeKutta(CLASSICAL, state, step, ([, , θ, Fx, Fy, M], station, reach) => {
    const R = turn(θ);
    const { ε, κ } = strains(step, station, dot(tangentOf(station, R), [Fx, Fy]), M);
    const { du, arm } = travel(station, flat(reach), R, ε);
    const { dF, dM } = loading(station, R, arm);
    return [...du, κ.mul(station.length), ...dF, dM([Fx, Fy])];
  });
}

/**
 * The paper's scheme: half a turn, a move along the middle tangent, half a turn. As printed, ε takes M, and κ takes N,
 * from half a step earlier, which is first order with the coupled law; `repaired` predicts both.
 */
function midpoint(repaired: boolean): Pick<ShotFormulation, 'begin' | 'advance'> {
  return {
    begin(state, step) {
      const [, , θ, Fx, Fy, M] = state;
      const [start] = step.stations;
      return [...state, strains(step, start, dot(tangentOf(start, turn(θ)), [Fx, Fy]), M).κ];
    },
    advance([ux, uy, θ0, Fx, Fy, M0, κ0], step) {
      const [start, middle, end] = step.stations;
      const half = middle.length.div(2);
      const reach = times(flat(middle.axes[0]), middle.length);
      const θ = θ0.add(κ0.mul(half));
      const R = turn(θ);
      const rigid = loading(middle, R, turned(R, reach));
      const F = plus([Fx, Fy], times(rigid.dF, 0.5));
      const N = dot(tangentOf(middle, R), F);
      const moved = travel(middle, reach, R, strains(step, middle, N, repaired ? M0.add(rigid.dM(F).div(2)) : M0).ε);
      // The exact undeformed shape is kept in the frame of the element's start, so what the rule misses turns with that.
      const missed = minus(minus(flat(end.position), flat(start.position)), reach);
      const carried = swing(turn(step.frame), missed);
      const { dF, dM } = loading(middle, R, plus(moved.arm, plus(missed, carried)));
      const F1 = plus([Fx, Fy], dF);
      const M1 = M0.add(dM(plus([Fx, Fy], times(dF, 0.5))));
      const κ1 = strains(step, end, repaired ? dot(tangentOf(end, turn(θ.add(κ0.mul(half)))), F1) : N, M1).κ;
      return [...plus([ux, uy], plus(moved.du, carried)), θ.add(κ1.mul(half)), ...F1, M1, κ1];
    },
  };
}

export const SHOOTING: Element = {
  name: 'shooting',
  analyses: STATICS,
  options: {
    steps: { kind: 'count', least: 1, most: 100_000, default: 16 },
    law: { kind: 'word', words: ['simple', 'coupled'], default: 'simple' },
    scheme: { kind: 'word', words: ['high-order', 'midpoint', 'midpoint-corrected'], default: 'high-order' },
  },
  formulate: ({ counts: { steps }, words: { law, scheme } }) => ({
    kind: 'shot',
    key: `shooting ${scheme}`,
    theory: { action: 'in-plane', law: law === 'coupled' ? 'coupled' : 'simple', rigidShear: true },
    steps,
    places: CLASSICAL.places,
    mirrored: scheme === 'high-order',
    ...(scheme === 'high-order'
      ? { order: 4 }
      : { lacks: { reversal: 'the midpoint scheme depends on the direction of the shot' } }),
    ...(scheme === 'high-order' ? { advance: highOrder } : midpoint(scheme === 'midpoint-corrected')),
  }),
};
