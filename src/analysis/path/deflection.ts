// Whether a structure deflects so little before it buckles that its true path need not be followed.
import { SLOTS } from '../../../kernels/math/space.ts';
import { at, type Grid, maximum, maxOver, mul, sumOver, ZERO } from '../../base/grid.ts';
import type { Solved, State } from '../../system/newton.ts';
import type { Records } from '../../system/parts.ts';
import { type Program, solve } from '../../system/programs.ts';
import { KINDS } from '../../system/system.ts';
import { counting } from './corrector.ts';
import { forcesOf, moved, sizesOf } from './metric.ts';
import { isSound } from './refinement.ts';
import type { Setting } from './setting.ts';

/** A rotation at the buckling factor that cannot matter, even to the shallowest arch. */
const STRAIGHT = 1e-7;
/**
 * A deflected span only turns with its chord, which will do while its gain is within these, its nodes turn by less than
 * `rotation`, and its end moments could bend it by less than `bending`. The gains are those of 0.4 of a sound span's forces.
 */
const SLIGHT = { leastGain: 0.62, mostGain: 2, rotation: 0.05, bending: 0.3 };
/**
 * The tangent is tested at this multiple of the deflection. A path with one quadratic term reaches its limit point just when
 * the tangent at twice the deflection is singular.
 */
const OVERSHOOT = 3;
/**
 * The most that terms of the second order may add: to the deflection's rotations, to a member's forces, or else to its
 * N ℓ² / EI, where ℓ is its whole length.
 */
const SECOND_ORDER = { rotation: 0.25, force: 0.05, straining: 0.1 };

/** A deflection that leads past a snap adds more than this share to the forces of the members that snap. */
const AMPLIFIED = 0.25;

const ONE_ITERATION = {
  ramp: { of: 'scaled', constant: 1 },
  metric: [1, 1, 1, 0],
  action: 'correct',
  tolerance: Number.MAX_VALUE,
  reach: Number.MAX_VALUE,
} as const;

export function largestAt(state: State, places: readonly number[]): number {
  let most = 0;
  for (const place of places) most = Math.max(most, Math.abs(state[place]));
  return most;
}

/** Of a member's stations, among these entries of the diagonal. */
export const largestCompliance = (section: Records[string], entries: readonly number[]): Grid =>
  entries.map((i) => maxOver(section[`c${i}${i}`] ?? ZERO)).reduce(maximum);

interface Member {
  /** Places in a state. */
  readonly forces: readonly number[];
  readonly moments: readonly number[];
  /** The largest compliance in bending or twist, times the longest part's length, and times the square of the member's. */
  readonly perMoment: Grid;
  readonly perForce: Grid;
}

export class Deflection {
  readonly #setting: Setting;
  readonly #members: readonly Member[];
  readonly #rotations: readonly number[];

  constructor(setting: Setting) {
    const { elements, job, kinds } = setting.system;
    const slots = SLOTS[job.model.action];
    this.#setting = setting;
    this.#rotations = [...kinds.keys()].filter((i) => kinds[i] === KINDS.rotation);
    this.#members = elements.map(({ list, records: { section = {}, part } }) => {
      const compliance = largestCompliance(section, [3, 4, 5]);
      const lengths = part?.length ?? ZERO;
      const whole = sumOver(lengths);
      return {
        forces: list.flatMap(({ forces }) => forces),
        moments: list.flatMap(({ forces }) => forces.filter((_, slot) => slots[slot] >= 3)),
        perMoment: mul(compliance, maxOver(lengths)),
        perForce: mul(compliance, mul(whole, whole)),
      };
    });
  }

  /** About the most that a part is bent by the moments at its start. Its nodes need not show that. */
  #bending(lane: number, state: State): number {
    let most = 0;
    for (const { moments, perMoment } of this.#members)
      most = Math.max(most, largestAt(state, moments) * at(perMoment, 0, lane));
    return most;
  }

  /** For a multiple of the linear state. */
  mayMatter(lane: number, linear: State, factor: number): boolean {
    return factor * Math.max(sizesOf(this.#setting, linear).rotation, this.#bending(lane, linear)) > STRAIGHT;
  }

  /**
   * True only if the path of a model of spans is plainly stable up to a `prestressed` state, which has forces and no motions.
   * One iteration from there gives the deflection, as those forces amplify it. A second, from a multiple of that, counts the
   * pivots of the deflected frame. Were the equations linear, it would lead straight back, so its miss is the second order.
   */
  *isHarmless(lane: number, prestressed: State): Program<boolean> {
    const setting = this.#setting;
    if (!setting.stability.isConservative(lane) || setting.twistReserve.mayBeSpent(lane, prestressed)) return false;
    if (!(this.#bending(lane, prestressed) < SLIGHT.bending)) return false;
    const first: Solved | undefined = yield* solve({ ...ONE_ITERATION, state: prestressed });
    if (!first?.gains.every((gain) => gain > SLIGHT.leastGain && gain < SLIGHT.mostGain)) return false;
    const deflection = moved(first.state, -1, prestressed);
    const rotation = largestAt(deflection, this.#rotations);
    if (!(rotation < SLIGHT.rotation)) return false;

    const second = yield* solve({ ...ONE_ITERATION, state: moved(prestressed, OVERSHOOT, deflection) });
    if (second?.instability !== 0 || !isSound(second.gains)) return false;
    const miss = moved(second.state, -1, first.state);
    const perMiss = 1 / OVERSHOOT;
    if (!(perMiss * largestAt(miss, this.#rotations) <= SECOND_ORDER.rotation * rotation)) return false;
    let mayHaveSnapped = false;
    for (const { forces, perForce } of this.#members) {
      const [added, own] = [perMiss * largestAt(miss, forces), largestAt(prestressed, forces)];
      if (added <= SECOND_ORDER.force * own) continue;
      const straining = added * at(perForce, 0, lane);
      if (!(straining > 0 && straining <= SECOND_ORDER.straining)) return false;
      mayHaveSnapped ||= largestAt(deflection, forces) > AMPLIFIED * own;
    }
    if (!mayHaveSnapped) return true;
    // A shallow truss snaps under forces that are slight for its bars, and is stable again beyond. Undeflected, it is not.
    const forces = forcesOf(setting, moved(prestressed, OVERSHOOT, deflection), prestressed[prestressed.length - 1]);
    const third = yield* solve(counting(forces, ONE_ITERATION.ramp));
    return third?.instability === 0 && isSound(third.gains);
  }
}
