// Horák, La Malfa Ribolla and Jirásek's planar rod: geometrically exact, extensible, rigid in shear.
import { cross, minus, type Pair, plus, quarterTurn, swing, times, turned } from '../language/plane.ts';
import { dot, held, type Real, real, select } from '../language/real.ts';
import { type Turn, turn } from '../language/trigonometry.ts';
import type { Element, ShotFormulation, Station, Step } from './element.ts';
import { rungeKutta } from './runge-kutta.ts';

/** A step of no length, as sampling at a node makes, has no direction and needs none. */
const perLength = ({ length }: Station): Real => select(real(0).less(length), length.reciprocal(), 0);
const onlyChange = (strain: Real): Real => strain.sub(held(strain));

function normalForce(station: Station, R: Turn, F: Pair, prestress: boolean): Real {
  return dot(prestress ? station.reach : plus(station.reach, swing(R, station.reach)), F).mul(perLength(station));
}

function strains({ compliance: [cNN, cNM, cMM], loads }: Station, N: Real, M: Real, prestress: boolean) {
  const ε = cNN.mul(N).add(cNM.mul(M)).add(loads.strain);
  const κ = cNM.mul(N).add(cMM.mul(M));
  return prestress ? { ε: onlyChange(ε), κ: onlyChange(κ) } : { ε, κ };
}

/** The displacement gained over `reach`, and the vector between the deformed points. */
function travel(reach: Pair, R: Turn, ε: Real, prestress: boolean) {
  const swung = swing(R, reach);
  const rigid = plus(reach, swung);
  const stretch = times(rigid, ε);
  return { du: plus(swung, stretch), arm: prestress ? rigid : plus(rigid, stretch) };
}

function forceChange({ loads, length }: Station, R: Turn, arm: Pair): Pair {
  const load = plus([loads.dead0, loads.dead1], turned(R, [loads.follower0, loads.follower1]));
  return times(plus(times(load, length), times(quarterTurn(arm), loads.pressure)), -1);
}

const momentChange = ({ loads, length }: Station, arm: Pair, F: Pair): Real =>
  cross(F, arm).sub(loads.dead2.mul(length));

function highOrder(state: readonly Real[], step: Step): Real[] {
  return rungeKutta(state, step, ([, , θ, Fx, Fy, M], station) => {
    const R = turn(θ);
    const { ε, κ } = strains(station, normalForce(station, R, [Fx, Fy], step.prestress), M, step.prestress);
    const { du, arm } = travel(station.reach, R, ε, step.prestress);
    return [...du, κ.mul(station.length), ...forceChange(station, R, arm), momentChange(station, arm, [Fx, Fy])];
  });
}

/**
 * The paper's scheme: half a turn, a move along the middle tangent, half a turn. As printed, ε takes M, and κ takes N,
 * from half a step earlier, which is first order with the coupled law; `repaired` predicts both.
 */
function midpoint(repaired: boolean): Pick<ShotFormulation, 'begin' | 'advance'> {
  return {
    begin(state, { stations: [start], prestress }) {
      const [, , θ, Fx, Fy, M] = state;
      return [...state, strains(start, normalForce(start, turn(θ), [Fx, Fy], prestress), M, prestress).κ];
    },
    advance([ux, uy, θ0, Fx, Fy, M0, κ0], { chord, stations: [, middle, end], frame, prestress }) {
      const half = middle.length.div(2);
      const θ = θ0.add(κ0.mul(half));
      const R = turn(θ);
      const rigidArm = turned(R, middle.reach);
      const F = plus([Fx, Fy], times(forceChange(middle, R, rigidArm), 0.5));
      const N = normalForce(middle, R, F, prestress);
      const { ε } = strains(middle, N, repaired ? M0.add(momentChange(middle, rigidArm, F).div(2)) : M0, prestress);
      const moved = travel(middle.reach, R, ε, prestress);
      // The exact undeformed shape is kept in the frame of the element's start, so what the rule misses turns with that.
      const missed = minus(chord, middle.reach);
      const carried = swing(turn(frame), missed);
      const arm = plus(moved.arm, plus(missed, carried));
      const F1 = plus([Fx, Fy], forceChange(middle, R, arm));
      const M1 = M0.add(momentChange(middle, arm, times(plus([Fx, Fy], F1), 0.5)));
      const N1 = repaired ? normalForce(end, turn(θ.add(κ0.mul(half))), F1, prestress) : N;
      const κ1 = strains(end, N1, M1, prestress).κ;
      return [...plus([ux, uy], plus(moved.du, carried)), θ.add(κ1.mul(half)), ...F1, M1, κ1];
    },
  };
}

export const SHOOTING: Element = {
  name: 'shooting',
  options: {
    steps: { kind: 'count', least: 1, most: 100_000, default: 16 },
    law: { kind: 'word', words: ['simple', 'coupled'], default: 'simple' },
    scheme: { kind: 'word', words: ['high-order', 'midpoint', 'midpoint-corrected'], default: 'high-order' },
  },
  formulate: ({ counts: { steps }, words: { law, scheme } }) => ({
    kind: 'shot',
    key: `shooting ${law} ${scheme}`,
    theory: { action: 'in-plane', law: law === 'coupled' ? 'coupled' : 'simple' },
    steps,
    mirrored: scheme === 'high-order',
    ...(scheme === 'high-order' ? { advance: highOrder } : midpoint(scheme === 'midpoint-corrected')),
  }),
};
