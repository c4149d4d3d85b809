// With the trapeze term, compression takes torsional stiffness away. Where a section that does not warp has none left, the
// rod twists off in waves of any length, so no piece is short enough for the pivots to count them.
import { add, at, div, type Grid, map, maximum, maxOver, mul, ONE, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { lawOf } from '../../model/rod-section.ts';
import { warps } from '../../model/warping.ts';
import { RESULTANTS } from '../../study/spec.ts';
import type { State } from '../../system/newton.ts';
import type { Places } from '../../system/segments.ts';
import type { Solution } from '../../system/solved.ts';
import { KINDS, type MixedSystem } from '../../system/system.ts';
import { highestAlong } from '../outputs/extremes.ts';
import { Fields } from '../outputs/fields.ts';

/** A state's forces are those at the ends of pieces. Between them a load may make this many times as much. */
const BETWEEN_NODES = 4;

export class TwistReserve {
  readonly #system: MixedSystem;
  /** Those that can twist off unseen. */
  readonly #members: readonly number[];
  /** Forces up to this size plainly leave every section some torsional stiffness. */
  readonly safeForce: Grid;

  constructor(system: MixedSystem) {
    const { model, discretisation } = system.job;
    const { formulations } = discretisation;
    const sensitivities = system.elements.map(({ records: { section } }, m) => {
      const weights = formulations[m].kind === 'shot' ? indices(6).flatMap((i) => section[`trapeze${i}`] ?? []) : [];
      const total = weights.reduce((sum, weight) => add(sum, map(weight, Math.abs)), ZERO);
      return weights.length > 0 ? maxOver(mul(total, section.c33 ?? ZERO)) : ZERO;
    });
    this.#system = system;
    this.#members = indices(sensitivities.length).filter(
      (m) => sensitivities[m] !== ZERO && !warps(model, model.members[m], formulations[m].theory),
    );
    this.safeForce = div(1 / BETWEEN_NODES, this.#members.map((m) => sensitivities[m]).reduce(maximum, ZERO));
  }

  /** False if the forces of a state are plainly too small. */
  mayBeSpent(lane: number, state: State): boolean {
    if (this.#members.length === 0) return false;
    const { kinds } = this.#system;
    const least = at(this.safeForce, 0, lane);
    for (let i = 0; i < kinds.length; i++) if (Math.abs(state[i]) > least && kinds[i] === KINDS.force) return true;
    return false;
  }

  /** The share of the torsional stiffness that the resultants take. */
  #lossAt(solution: Solution, m: number, places: Places): Grid {
    const { model, discretisation } = this.#system.job;
    const s = solution.members[m].segments.sInside(places);
    const { compliance, trapeze = [] } = lawOf(model, model.members[m], discretisation.formulations[m].theory, s);
    const fields = new Fields(solution, m, places);
    const terms = trapeze.map((weight, i) =>
      weight === ZERO
        ? ZERO
        : mul(
            weight,
            fields.value(RESULTANTS[i], () => model.members[m].spec.place),
          ),
    );
    return mul(
      terms.reduce((a, b) => add(a, b), ZERO),
      mul(compliance[3][3], -1),
    );
  }

  #highest({ members, model }: Solution, of: (member: number, places: Places) => Grid): Grid {
    return this.#members
      .map((m) => highestAlong(members[m].segments, model.batch.lanes, (places) => of(m, places)))
      .reduce(maximum, ZERO);
  }

  /** The largest share that any section has lost. It twists off at 1. */
  spent(solution: Solution): Grid {
    return this.#highest(solution, (m, places) => this.#lossAt(solution, m, places));
  }

  /** The multiple of one linear solution that, beside another, leaves some section no stiffness. */
  factor(scaled: Solution, constant?: Solution): Grid {
    const rate = (m: number, places: Places): Grid => {
      const left = constant ? map(this.#lossAt(constant, m, places), (loss) => Math.max(1e-300, 1 - loss)) : ONE;
      return div(this.#lossAt(scaled, m, places), left);
    };
    return div(1, this.#highest(scaled, rate));
  }
}
