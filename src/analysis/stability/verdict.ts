// What can be said of a state's stability. Where the loads have a potential the pivots tell all; elsewhere it takes masses.
import { at, div, type Grid, perLane, scalar, ZERO, zip } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { nodesOf } from '../../study/evaluate.ts';
import type { Expression } from '../../study/expression.ts';
import type { Job } from '../../system/job.ts';
import type { Program } from '../../system/programs.ts';
import type { MixedState, MixedSystem } from '../../system/system.ts';
import { followerForce, nonconservativeLoads } from '../path/symmetry.ts';
import { flexibilityAt } from './flexibility.ts';
import { DIVERGES, flutterMargins } from './growth.ts';
import { hasMass } from './twin.ts';

/**
 * Follower loads over a buckling load of the structure. From `notable` on, flutter is looked for even if no output asks;
 * from `large` on, a row warns if it cannot be. Beck's column flutters at about 8.
 */
const FOLLOWING = { notable: 0.2, large: 0.5 };

export const GROWS = 'The equilibrium is unstable: a mode grows.';
const NO_MASS = 'Give every member a mass';
const UNCHECKED = `The follower loads are of the order of a buckling load, and flutter is unchecked. ${NO_MASS}.`;
const UNKNOWN = {
  massless: `Under loads that are not conservative, stability depends on the masses. ${NO_MASS}.`,
  moments:
    "A moment that keeps its direction makes the undamped model flutter (Nicolai's paradox), so stability depends on how the moment is applied and on damping.",
  lost: 'The modes that tell of flutter were not found, or are too many.',
};

export const readsStability = (expressions: readonly Expression[]): boolean =>
  [...nodesOf(expressions)].some((node) => node.kind === 'name' && node.name === 'stable');

export function asksForStability({ wanted }: Job): boolean {
  const columns = wanted.series.flatMap(({ values }) => values.map(({ formula }) => formula.expression));
  return readsStability([...wanted.expressions, ...columns]);
}

export class Stability {
  /** 1 for the cases whose loads have a potential, else 0. */
  readonly conservative: Grid;
  readonly #system: MixedSystem;
  readonly #followers: Grid;
  readonly #deadMoments: Grid;
  readonly #massive: boolean = false;
  /** The follower loads in the system's units: scaled, and constant. */
  readonly #forces: readonly Grid[] = [ZERO, ZERO];
  /** By lane, once `weigh` has run. */
  readonly #flexibilities: number[] = [];

  constructor(system: MixedSystem) {
    const { model } = system.job;
    const { followers, deadMoments } = nonconservativeLoads(model);
    this.#system = system;
    this.#followers = followers;
    this.#deadMoments = deadMoments;
    this.conservative = zip(followers, deadMoments, (turning, dead) => Number(turning !== 1 && dead === 0));
    if (followers.data.includes(1) || deadMoments.data.includes(1))
      this.#massive = model.batch.shape(hasMass(model))[0] === 1;
    if (followers.data.includes(1))
      this.#forces = [false, true].map((constant) => div(followerForce(model, constant), system.units.force));
  }

  isConservative(lane: number): boolean {
    return at(this.conservative, 0, lane) === 1;
  }

  hasFollowers(lane: number): boolean {
    return at(this.#followers, 0, lane) === 1;
  }

  /** Whether flutter can be looked for. */
  get massive(): boolean {
    return this.#massive;
  }

  /** Gives the unloaded structure's flexibility, against which follower loads are measured from then on. */
  *weigh(lane: number): Program<number> {
    this.#flexibilities[lane] ??= yield* flexibilityAt(this.#system, this.#system.blank, 0);
    return this.#flexibilities[lane];
  }

  /** A mechanism is never weighed, and any load on it is large. */
  #following(lane: number, factor: number): number {
    const [scaled, constant] = this.#forces.map((force) => at(force, 0, lane));
    const flexibility = this.#flexibilities[lane] ?? Number.POSITIVE_INFINITY;
    return this.hasFollowers(lane) ? (Math.abs(factor) * scaled + constant) * flexibility : 0;
  }

  /** Whether flutter at this load factor would be the follower loads' doing, and can be found. */
  mayFlutter(lane: number, factor: number): boolean {
    const least = at(this.#deadMoments, 0, lane) ? FOLLOWING.large : FOLLOWING.notable;
    return this.#massive && this.#following(lane, factor) >= least;
  }

  /** For the highest load factor that a case's results come from. */
  warnIfUnchecked(lane: number, factor: number): void {
    if (!this.#massive && this.#following(lane, factor) >= FOLLOWING.large)
      this.#system.job.verdicts.warn(lane, UNCHECKED);
  }

  /** As `flutterMargins` gives them, for the cases that are loaded, not conservative, and chosen. */
  margins(state: MixedState, chosen: (lane: number) => boolean): Grid {
    const wanted = indices(this.#system.job.model.batch.lanes).map(
      (lane) => this.#massive && chosen(lane) && !this.#isPlain(state, lane),
    );
    return wanted.includes(true) ? flutterMargins(this.#system, state, wanted) : scalar(Number.NaN);
  }

  #isPlain({ unknowns }: MixedState, lane: number): boolean {
    return this.isConservative(lane) || this.#system.kinds.every((_, i) => at(unknowns, i, lane) === 0);
  }

  /** 1, 0 or NaN. `byPivots` is 0 where they show a state to be unstable. Cases that are not `examined` stay unknown, unless they vibrate. */
  judge(state: MixedState, byPivots: Grid, examined = (_lane: number): boolean => true): Grid {
    if (!this.conservative.data.includes(0)) return byPivots;
    const { job } = this.#system;
    const always = job.model.variant.analysis.type === 'modal';
    const margins = this.margins(state, (lane) => at(byPivots, 0, lane) === 1 && (always || examined(lane)));
    const asked = asksForStability(job);
    const verdictOf = (lane: number): number => {
      if (at(byPivots, 0, lane) === 0 || this.#isPlain(state, lane)) return at(byPivots, 0, lane);
      const margin = at(margins, 0, lane);
      if (margin > 0) return 1;
      const byFollowers = !at(this.#deadMoments, 0, lane) || this.mayFlutter(lane, at(state.factors[0], 0, lane));
      if (margin === DIVERGES || (margin < 0 && byFollowers)) return 0;
      const reason = !this.#massive ? 'massless' : margin < 0 ? 'moments' : 'lost';
      if (asked || (reason === 'lost' && examined(lane))) job.verdicts.warn(lane, UNKNOWN[reason]);
      return Number.NaN;
    };
    return perLane(Float64Array.from(indices(job.model.batch.lanes), verdictOf));
  }
}
