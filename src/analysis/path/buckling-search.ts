// One case's search for its buckling factors. The count of negative pivots says how many factors lie below a trial, so none can be skipped.

import { STAND_IN_SHARE } from '../../../kernels/assembly/prestressed-span.ts';
import { shown } from '../../base/fault.ts';
import { at, type Grid, ZERO } from '../../base/grid.ts';
import { call, type Expression } from '../../study/expression.ts';
import type { Solved, State } from '../../system/newton.ts';
import { measure, type Program } from '../../system/programs.ts';
import { NEARLY_RIGID, STAND_IN } from '../../system/rigid.ts';
import { probingLoad } from '../stability/flexibility.ts';
import { counting, inspection } from './corrector.ts';
import { largestAt, largestCompliance } from './deflection.ts';
import { forcesOf, moved, sizesOf } from './metric.ts';
import { isDoubleRoot } from './pair.ts';
import { isEasy, isSound, refine } from './refinement.ts';
import { findCrossing, type Pivots } from './roots.ts';
import { BUCKLING_FORCE, type Setting } from './setting.ts';

const RAMP = { of: 'scaled', constant: 1 } as const;
/** The search, in multiples of the factor that gives the softest member a force of its own scale. */
const SEARCH = {
  symmetric: { first: 0.1, growth: 3, last: 1e12, mostPieces: 8192 },
  /** Only the determinant's sign is known, and two roots within one stride would cancel. The pieces suffice for
   * the waves that such forces make, and end the search under a moment, which would make thousands. */
  unsymmetric: { first: 0.01, growth: 1.1, last: 300, mostPieces: 128 },
};

/** A jump of the pivots is judged once it is placed to this share. Much closer to a mere zero pivot, rounding can change its sign. */
const NEARBY = 1e-6;

/** In the same multiples: a load that surely shows in the stiffness, and one up to which a root is surely not that of rounding. */
const [SLIGHT, BEYOND_ROUNDING] = [0.01, 1e4];
/**
 * Right beside the factor at which a section twists off, the pivots may lose the modes below it. So each trial leaves a `step`
 * of the way there, until what is left is within a `share` of the tolerance, or the `least` share of that factor.
 */
const LEFT_TO_TWISTING = { step: 0.1, share: 0.6, least: 1e-8 };

/** Times a member's N L² / EI, where L is the unit of length: what rounding leaves, and the stand-in for a rigid strain. */
const LASTING_ERROR = { rounding: 5e-15, rigid: STAND_IN_SHARE * STAND_IN };
/** Times a member's EA L² / EI, if that stiffness is formed: its rounding, which a slanting member adds to that in bending. */
const AXIAL_ROUNDING = 2e-17;

const field = (name: string): Expression => ({ kind: 'name', name });
const largest = (...names: string[]): Expression => call('maxAlong', call('hypot', ...names.map(field)));
const COMPRESSION = call('maxAlong', call('neg', field('N')));
const IN_PLANE = [COMPRESSION, largest('N', 'V2'), largest('M3', 'M3')];
const IN_SPACE = [COMPRESSION, largest('N', 'V2', 'V3'), largest('T', 'M2', 'M3')];

export class BucklingSearch {
  /** By number, from 1. */
  readonly factors = new Map<number, number>();
  readonly #setting: Setting;
  readonly #lane: number;
  readonly #symmetric: boolean;
  readonly #linear: State;
  /** The forces of the constant loads and of the scaled ones, on the undeformed model. */
  readonly #base: State;
  readonly #rate: State;
  /** The factor that gives the softest member a force of its own scale. */
  readonly #unit: number;
  /** In rising order of factor. `instability` counts the roots below. */
  readonly #trials: Pivots[] = [];

  readonly #twistingOff: () => Grid;
  /** Set if the search has reached the factor at which a section twists off. That has any number of modes. */
  #last: number | undefined;

  constructor(setting: Setting, lane: number, scaled: State, constant: State | undefined, twistingOff: () => Grid) {
    this.#setting = setting;
    this.#lane = lane;
    this.#symmetric = setting.stability.isConservative(lane);
    this.#linear = scaled;
    this.#twistingOff = twistingOff;
    this.#base = constant ? forcesOf(setting, constant, 0) : setting.system.blank;
    this.#rate = forcesOf(setting, scaled, 1);
    this.#unit = setting.force(lane) / sizesOf(setting, this.#rate).force;
  }

  /** By member: its largest force in a state times its largest compliance in bending, and that in stretching over the same. */
  #loadings(state: State): { loading: number; stretch: number }[] {
    return this.#setting.system.elements.map(({ list, records: { section = {} } }) => {
      const [axial, bending] = [[0], [4, 5]].map((entries) => at(largestCompliance(section, entries), 0, this.#lane));
      return {
        loading:
          largestAt(
            state,
            list.flatMap(({ forces }) => forces),
          ) * bending,
        stretch: axial / bending,
      };
    });
  }

  /** The largest force of a member, over about the one that would buckle it alone. A stiff member may carry most of the load. */
  get #straining(): number {
    const { job, units } = this.#setting.system;
    const value = (grid: Grid): number => at(grid, 0, this.#lane);
    const shares = this.#loadings(this.#rate).map(
      ({ loading }, m) => loading * (value(job.model.members[m].line.length) / value(units.length)) ** 2,
    );
    return shares.reduce((a, b) => Math.max(a, b)) / BUCKLING_FORCE;
  }

  /** The share by which the critical size of the constant loads may be off on every mesh alike. */
  get lastingError(): number {
    const perLoading = LASTING_ERROR[this.#setting.rigid ? 'rigid' : 'rounding'];
    const errors = this.#loadings(this.#base).map(
      ({ loading, stretch }) =>
        perLoading * Math.max(loading, BUCKLING_FORCE) + (stretch >= NEARLY_RIGID ? AXIAL_ROUNDING / stretch : 0),
    );
    return errors.reduce((a, b) => Math.max(a, b));
  }

  /**
   * Whether the constant loads fall short of buckling the model alone by this share. A relative error in the stiffness then
   * shows in a factor at most 1 / `share` times.
   */
  *hasReserve(share: number): Program<boolean> {
    const constant = 1 / (1 - share);
    const state = moved(this.#setting.system.blank, constant, this.#base);
    const solved = (yield counting(state, { ...RAMP, constant })) as Solved;
    return this.#pivots(0, solved, undefined).instability === 0;
  }

  /** A factor that buckles nothing but a soft spring, and yet shows in the stiffness. */
  get slight(): number {
    return Number.isFinite(this.#unit) ? SLIGHT * this.#unit : 0;
  }

  /** The highest factor that was tried. */
  get searched(): number {
    return this.#trials[this.#trials.length - 1].t;
  }

  stateAt(factor: number): State {
    return moved(this.#base, factor, this.#rate);
  }

  *#inspect(factor: number, load?: State): Program<Solved> {
    const state = this.stateAt(factor);
    return (yield load ? inspection(state, RAMP, undefined, load) : counting(state, RAMP)) as Solved;
  }

  #pivots(t: number, { instability, logDeterminant }: Solved, below: Pivots | undefined): Pivots {
    const roots = below?.instability ?? 0;
    return {
      t,
      logDeterminant,
      instability: this.#symmetric ? instability : roots + (Math.abs(instability - roots) % 2),
    };
  }

  /** Whether the scaled loads make anything that could buckle the model, beyond rounding. */
  *#canBuckle(): Program<boolean> {
    const { model } = this.#setting.system.job;
    const inSpace = model.action === 'space';
    // A measured state would have the constant loads too.
    if (this.#setting.system.hasConstantLoads) return true;
    const [compression, force, moment] = yield* measure(inSpace ? IN_SPACE : IN_PLANE, this.#linear);
    const bending = moment / at(model.length, 0, this.#lane);
    return Math.max(compression, inSpace ? bending : 0) > 1e-10 * (force + bending);
  }

  /**
   * Tries higher factors, the `guesses` first, until so many roots lie below. Else tells why not; nothing if the case is to be
   * solved again. A guess that is unsound has the case solved again at once.
   */
  *bracket(wanted: number, guesses: readonly number[]): Program<string | undefined> {
    const setting = this.#setting;
    const trials = this.#trials;
    const { first, growth, last, mostPieces } = SEARCH[this.#symmetric ? 'symmetric' : 'unsymmetric'];
    const unit = this.#unit;
    const finer = (gains: readonly number[], reason: string): string | undefined =>
      refine(setting.system, this.#lane, gains, mostPieces) ? undefined : reason;

    let previous = yield* this.#start();
    let gains = previous?.gains ?? [];
    if (!isSound(gains)) return finer(gains, 'the constant loads are too large for the bending stiffness');
    if (trials[0].instability > 0) return 'the constant loads alone buckle the structure';
    if (!Number.isFinite(unit)) return 'the scaled loads cause no forces';
    let checked = false;
    const hints = this.#symmetric ? guesses.filter((t) => t < last * unit) : [];
    for (let t = hints[0] || first * unit; trials[trials.length - 1].instability < wanted; ) {
      const below = trials[trials.length - 1];
      const none = `there is none up to factor ${shown(below.t)}`;
      if (t > last * unit && t > last / this.#straining) return none;
      if (setting.twistReserve.mayBeSpent(this.#lane, this.stateAt(t))) {
        const end = at(this.#twistingOff(), 0, this.#lane);
        const { step, share, least } = LEFT_TO_TWISTING;
        const tolerance = at(setting.system.job.discretisation.tolerances ?? ZERO, 0, this.#lane);
        const closest = end * (1 - Math.max(least, share * tolerance));
        if (closest <= below.t) {
          this.#last = end;
          break;
        }
        t = Math.min(t, closest, (1 - step) * end + step * below.t);
      }
      const solved = yield* this.#inspect(t);
      const sound = isSound(solved.gains);
      const isPlain = sound && solved.instability > 0 && t < BEYOND_ROUNDING * unit;
      if (
        !checked &&
        !isPlain &&
        below.instability === 0 &&
        (t > 30 * unit || solved.gains.some((gain) => gain > 10))
      ) {
        checked = true;
        if (!(yield* this.#canBuckle())) return 'the loads compress nothing';
      }
      if (!sound && hints.includes(t) && finer(solved.gains, none) === undefined) return undefined;
      if (!sound && (!isEasy(gains) || t < 1.05 * below.t)) return finer(solved.gains, none);
      if (sound && Number.isFinite(solved.logDeterminant)) {
        if (previous && !this.#symmetric) yield* this.#lookForPair({ ...previous, t: below.t }, { ...solved, t });
        trials.push(this.#pivots(t, solved, trials[trials.length - 1]));
        previous = solved;
        gains = solved.gains;
        const tried = t;
        t = hints.find((hint) => hint > tried) ?? t * growth;
      } else t = sound ? t * 1.001 : (below.t + t) / 2;
    }
    return '';
  }

  /** Narrows a jump of the pivots by two, until two roots part or it is seen whether they are a double one. */
  *#lookForPair(first: Pivots, last: Pivots): Program {
    const trials = this.#trials;
    let [before, past] = [first, last];
    if (Math.abs(last.instability - first.instability) !== 2) return;
    let isPair = false;
    while (past.t - before.t > 1e-13 * last.t) {
      const t = (before.t + past.t) / 2;
      if (!isPair && past.t - before.t < NEARBY * last.t) {
        const isFirstDoubt = first.instability === trials[trials.length - 1].instability;
        isPair = yield* isDoubleRoot(this.#setting, this.#lane, t, isFirstDoubt, (share) =>
          this.#inspect(t * (1 + share)),
        );
        if (!isPair) return;
      }
      const middle = { ...(yield* this.#inspect(t)), t };
      if (middle.instability === before.instability) before = middle;
      else if (middle.instability === past.instability) past = middle;
      else return void trials.push(this.#pivots(t, middle, trials[trials.length - 1]));
    }
    const roots = trials[trials.length - 1].instability;
    trials.push({ ...before, instability: roots }, { ...past, instability: roots + 2 });
  }

  /** An unloaded model is stable, and the search needs its determinant only where that has to tell of the roots. */
  *#start(): Program<Solved | undefined> {
    if (this.#symmetric && !this.#setting.system.hasConstantLoads) {
      this.#trials.push({ t: 0, instability: 0, logDeterminant: Number.NaN });
      return undefined;
    }
    const solved = yield* this.#inspect(0);
    this.#trials.push(this.#pivots(0, solved, undefined));
    return solved;
  }

  /** Finds the k-th factor to a `share` of itself, if it has been bracketed. It may lie `within` these two, of which the upper was tried. */
  *locate(k: number, share: number, within?: readonly [number, number]): Program {
    const trials = this.#trials;
    const search = this;
    let above = trials.findIndex(({ instability }) => instability >= k);
    if (above < 0 && this.#last !== undefined) this.factors.set(k, this.#last);
    if (above < 1 || this.factors.has(k)) return;
    function* take(t: number): Program<Pivots | undefined> {
      const solved = yield* search.#inspect(t);
      if (Number.isNaN(solved.logDeterminant)) return undefined;
      const place = trials.findIndex((trial) => trial.t > t);
      trials.splice(place, 0, search.#pivots(t, solved, trials[place - 1]));
      return trials[place];
    }
    const [lower, upper] = within ?? [0, 0];
    for (
      let drop = upper - lower;
      drop < upper / 2 && trials[above].t <= upper && trials[above - 1].t < upper - drop;
      drop *= 8
    ) {
      if (!(yield* take(upper - drop))) break;
      above = trials.findIndex(({ instability }) => instability >= k);
    }
    // A soft spring can put a root far below the first trial, and the tolerance is relative.
    while (above === 1 && trials[1].t > 1e-300 && (yield* take(trials[1].t / 8))) {
      above = trials.findIndex(({ instability }) => instability >= k);
    }
    const [before, past] = [trials[above - 1], trials[above]];
    const tolerance = (before.t || past.t) * Math.max(share, this.#setting.thorough ? 1e-12 : 1e-9);
    this.factors.set(k, (yield* findCrossing(before, past, k - before.instability, take, tolerance)).t);
  }

  /** The response just short of a factor. Each mode has a load of its own, so those of a double factor differ. */
  *mode(k: number): Program<State | undefined> {
    const factor = this.factors.get(k);
    if (factor === undefined) return undefined;
    return (yield* this.#inspect(factor * (1 - 1e-11), probingLoad(this.#setting.system, k))).rate.with(-1, 0);
  }
}
