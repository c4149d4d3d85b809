// Whether a multiple of all loads, the constant ones too, buckles the undeformed structure. One factorization tells.
import { at, type Grid, reducePoints, zeros } from '../../base/grid.ts';
import { linearStates, prestressed } from '../../system/linear.ts';
import type { Solved, State } from '../../system/newton.ts';
import { measure, type Program, solve } from '../../system/programs.ts';
import { KINDS, type MixedSystem } from '../../system/system.ts';
import { isSound, refine } from '../path/refinement.ts';
import { Setting } from '../path/setting.ts';
import { probingLoad } from './flexibility.ts';
import { Thrusts } from './thrusts.ts';
import { TwistReserve } from './twisting.ts';

const MOST_PIECES = 8192;
/** Of a factor that is only for a message. */
const ACCURACY = 1e-4;

class Trials {
  readonly #setting: Setting;
  readonly #lane: number;
  readonly #linear: State;

  constructor(setting: Setting, lane: number, linear: State) {
    this.#setting = setting;
    this.#lane = lane;
    this.#linear = linear;
  }

  stateAt(factor: number): State {
    const { kinds } = this.#setting;
    return this.#linear.map((value, i) => (kinds[i] === KINDS.force ? factor * value : 0)).with(-1, factor);
  }

  at(factor: number, normal?: State): Program<Solved> {
    const task = { ramp: { of: 'scaled', constant: factor }, metric: [1, 1, 1, 0], tolerance: 0, reach: 0 } as const;
    return solve({
      ...task,
      state: this.stateAt(factor),
      normal,
      action: normal ? 'probe' : 'inspect',
    }) as Program<Solved>;
  }

  /** Follower loads can turn pivots in pairs without any buckling. */
  isBuckled({ instability }: Solved): boolean {
    return this.#setting.stability.hasFollowers(this.#lane) ? instability % 2 !== 0 : instability !== 0;
  }

  /** Just short of the lowest buckling factor, which is under 1. */
  *lowest(): Program<number> {
    let [below, above] = [0, 1];
    while (above - below > ACCURACY * above && above > Number.MIN_VALUE) {
      const factor = below > 0 ? (below + above) / 2 : above / 8;
      if (this.isBuckled(yield* this.at(factor))) above = factor;
      else below = factor;
    }
    return below;
  }

  /** The member that turns most in the mode, for the waves that its own thrust could make. */
  *member(factor: number, thrusts: Thrusts): Program<number> {
    const { system, kinds } = this.#setting;
    const mode = (yield* this.at(factor, probingLoad(system, 0))).rate;
    const waves = yield* measure(thrusts.byMember, this.#linear);
    const shares = system.elements.map(({ list }, m) => {
      const turns = list.flatMap(({ nodes }) => nodes.flat()).filter((i) => kinds[i] === KINDS.rotation);
      return waves[m] * turns.reduce((most, i) => Math.max(most, Math.abs(mode[i])), 0);
    });
    return Math.max(0, shares.indexOf(shares.reduce((a, b) => Math.max(a, b))));
  }
}

/** 0 for the cases that are sure to bear this multiple of their loads without buckling, else 1. */
export function mayBuckleAt(system: MixedSystem, factor: number): Grid {
  const { failed, forces, instability, gains } = prestressed(system, factor);
  const { safeForce } = new TwistReserve(system);
  const largest = reducePoints(forces, (most, force) => Math.max(most, Math.abs(force)), 0);
  const suspects = zeros(1, system.job.model.batch.lanes);
  const own = gains.map(() => 0.5);
  for (let lane = 0; lane < suspects.lanes; lane++) {
    for (let i = 0; i < own.length; i++) own[i] = at(gains[i], 0, lane);
    // A case that is to be solved again with shorter pieces is judged then.
    if (failed.has(lane) || (!isSound(own) && refine(system, lane, own, MOST_PIECES))) continue;
    const mayTwistOff = at(largest, 0, lane) > at(safeForce, 0, lane);
    suspects.data[lane] = Number(at(instability, 0, lane) !== 0 || !isSound(own) || mayTwistOff);
  }
  return suspects;
}

/** For the cases that buckle under their loads: at what share of them, and which member. */
export function bucklingOf(system: MixedSystem): Map<number, { factor: number; member: number }> {
  const found = new Map<number, { factor: number; member: number }>();
  const setting = new Setting(system);
  const thrusts = new Thrusts(setting);
  const linear = linearStates(system, 1, 1);
  setting.run('prestress', function* (lane): Program {
    const state = linear[lane];
    if (!state) return;
    const trials = new Trials(setting, lane, state);
    const solved = yield* trials.at(1);
    if (!isSound(solved.gains)) refine(system, lane, solved.gains, MOST_PIECES);
    if (!isSound(solved.gains) || !trials.isBuckled(solved)) return;
    const factor = yield* trials.lowest();
    found.set(lane, { factor, member: yield* trials.member(factor, thrusts) });
  });
  return found;
}
