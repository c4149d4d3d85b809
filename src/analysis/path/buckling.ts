// Linearised buckling.

import { STAND_IN_SHARE } from '../../../kernels/assembly/prestressed-span.ts';
import { at, type Grid, map, maximum, mul, ONE, scalar, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import type { Analysed, Job } from '../../system/job.ts';
import { linearStates } from '../../system/linear.ts';
import { mixedSystem, prestressedSystem, reviewElements } from '../../system/members.ts';
import type { State } from '../../system/newton.ts';
import { columnOf, gridByLane, gridOf, type Program } from '../../system/programs.ts';
import { mixedSolution } from '../../system/solution.ts';
import { bucklesBySpans, SERIES_SHARE } from '../../system/span/prestressed.ts';
import type { MixedState, MixedSystem } from '../../system/system.ts';
import { type Estimate, estimateFactors } from '../dynamics/buckling-estimates.ts';
import { magnificationOf } from '../dynamics/frequency-bound.ts';
import { stiffenRigidStrains } from '../dynamics/stand-in.ts';
import { BucklingSearch } from './buckling-search.ts';
import { Deflection } from './deflection.ts';
import { moved } from './metric.ts';
import { optionsOf } from './options.ts';
import { checkByPath, FAR_BELOW, type Finding, type Linearised } from './overrating.ts';
import { Setting } from './setting.ts';

/** A finer mesh first tries this share to either side of each factor of the coarser one. */
const AROUND_COARSER = [0.99, 1.01];
/** Of the width that a bracket may have: the least by which an estimate is tried to either side. */
const AROUND_ESTIMATE = 0.45;
/** An estimate of higher factors than this would take longer than the search that it spares. */
const MOST_ESTIMATED = 20;
/**
 * Of the tolerance on a result: the width at which a bracket is narrow enough, unless its mode is wanted. Levels that are
 * compared need more digits than one solution of spans does.
 */
const BRACKET_SHARE = { levels: 0.01, spans: 0.25 };
/** Of the tolerance: what `auto` lets an `errorBound` be. */
const ERROR_SHARE = 0.1;
/**
 * Constant loads near their critical size leave a factor that is a small difference. Errors so magnified may take this `share`
 * of the tolerance. A reserve of `ample` magnifies too little to matter.
 */
const RESERVE = { share: 0.4, ample: 0.25 };
const TIGHTEST = 1e-13;
/** Beyond this share of the factor at which a section twists off, its compliance may vary too sharply for a span's rule. */
const NEAR_TWISTING = 0.5;
/** Shots keep a few more numbers than spans, which must not make a batch start again. */
const ROOM_FOR_SHOTS = 4;

/** Spans take no f32. They work to the accuracy that the outputs need of a factor. */
function forSpans(job: Job): Job {
  const { tolerances = ZERO } = job.discretisation;
  const share = 1 / magnificationOf(job);
  const tightened = map(tolerances, (tolerance) => Math.max(TIGHTEST, share * tolerance));
  return { ...job, discretisation: { ...job.discretisation, tolerances: tightened, thorough: true } };
}

/** What the quadrature of spans and rounding leave in any result. Their series and the search see to their own errors. */
function spanErrors({ job, members, units }: MixedSystem): Grid {
  const errors = members.map(({ roughness = scalar(Number.POSITIVE_INFINITY), stiffness = ZERO }) =>
    zip(roughness, mul(stiffness, units.pliancy()), (rough, contrast) => rough + Number.EPSILON * contrast),
  );
  return mul(errors.reduce(maximum), magnificationOf(job));
}

/** The model as spans, unless their errors rule out that one level will do. */
function accurateSpans(job: Job): { system: MixedSystem; errors: Grid } | undefined {
  if (!bucklesBySpans(job)) return undefined;
  const system = prestressedSystem(forSpans(job));
  const errors = spanErrors(system);
  const within = zip(errors, job.discretisation.tolerances ?? ZERO, (error, tolerance) =>
    Number(error <= ERROR_SHARE * tolerance),
  );
  return job.model.batch.shape(within)[0] === 1 ? { system, errors } : undefined;
}

/** By lane: the lowest factors, up to the highest of the given numbers. */
function estimatesOf(
  setting: Setting,
  searches: readonly (BucklingSearch | undefined)[],
  ordinals: readonly Grid[],
): Estimate[][] {
  const { system } = setting;
  const highest = ordinals.reduce(maximum, ONE);
  const [wanted] = system.job.model.batch.shape(map(highest, (k) => Math.min(k, MOST_ESTIMATED)));
  const steps = searches.map((search) => search?.slight ?? 0);
  const stateAt = (share: number) =>
    setting.states((lane) => searches[lane]?.stateAt(share * steps[lane]), 'prestress');
  return estimateFactors(system, stateAt(0), stateAt(1), wanted).map((multiples, lane) =>
    multiples.map(({ factor, error, above }) => ({ factor: factor * steps[lane], error, above: above * steps[lane] })),
  );
}

export function analyseBuckling(job: Job): Analysed {
  const spans = accurateSpans(job);
  const [system, errors, bySpans] = [spans?.system ?? mixedSystem(job), spans?.errors, spans !== undefined];
  const setting = new Setting(system);
  const deflection = new Deflection(setting);
  const { ordinals: calls, modes: shapes } = optionsOf(job);
  const scaled = linearStates(system, 1, 0);
  const constant = system.hasConstantLoads ? linearStates(system, 0, 1) : undefined;
  const suspects: (Linearised | undefined)[] = [];
  const modes: Map<number, State | undefined>[] = [];

  const linearSolution = (states: readonly (State | undefined)[], factors: readonly Grid[]) =>
    mixedSolution(system, { kinematics: 'linear', unknowns: gridOf(system, (lane) => states[lane]), factors });
  const twistingOff = once(() =>
    setting.twistReserve.factor(linearSolution(scaled, [ONE, ZERO]), constant && linearSolution(constant, [ZERO, ONE])),
  );

  const wantedOf = (lane: number): number[] =>
    [...calls.values(), ...shapes].map((ordinal) => at(ordinal, 0, lane)).sort((a, b) => a - b);
  const tolerances = (shapes.length === 0 && system.job.discretisation.tolerances) || ZERO;
  // What a finer mesh is handed: the path's finding, and then the factors.
  const handed = 5 + wantedOf(0).length;
  const guess = job.guess?.(handed);
  const coarser = (lane: number): { finding?: Finding; factors: number[] } => {
    const [, loss, factor, buckling, ...factors] = guess && at(guess, 0, lane) > 0 ? columnOf(guess, lane) : [];
    return {
      finding: factors.length > 0 ? [loss, factor, buckling] : undefined,
      factors: factors.filter((t) => t > 0),
    };
  };

  const searches = scaled.map((rate, lane) => {
    const isSolved = rate && (!constant || constant[lane]);
    return isSolved && calls.size + shapes.length > 0
      ? new BucklingSearch(setting, lane, rate, constant?.[lane], twistingOff)
      : undefined;
  });
  // A chain is factorized so quickly that estimates would not pay.
  const estimates = bySpans && system.numbering.condensed ? estimatesOf(setting, searches, [...calls.values()]) : [];

  const isPreloaded = constant !== undefined && at(job.discretisation.tolerances ?? ZERO, 0, 0) > 0;
  /** The lanes whose spans cannot bound the error that the constant loads magnify. */
  const nearlyCritical = new Set<number>();
  function* checkReserve(lane: number, search: BucklingSearch): Program {
    const tolerance = at(job.discretisation.tolerances ?? ZERO, 0, lane);
    const ofSpans = errors ? at(errors, 0, lane) + SERIES_SHARE.constant * tolerance : 0;
    const needed = Math.min(RESERVE.ample, (ofSpans + search.lastingError) / (RESERVE.share * tolerance));
    if (yield* search.hasReserve(needed)) return;
    if (bySpans) nearlyCritical.add(lane);
    else
      job.verdicts.warn(
        lane,
        `The constant loads alone are within ${needed.toExponential(0)} of buckling the structure, so rounding may keep the factors from meeting the tolerance.`,
      );
  }

  // Finer shots keep the stand-in for a rigid strain, so their levels would not show its magnified error.
  const stiffens = !bySpans && isPreloaded;
  if (stiffens) stiffenRigidStrains(system, STAND_IN_SHARE);
  setting.run('prestress', function* (lane): Program {
    const [search, rate, wanted] = [searches[lane], scaled[lane], wantedOf(lane)];
    if (!search || !rate) return;
    const { finding, factors } = coarser(lane);
    const width = BRACKET_SHARE[bySpans ? 'spans' : 'levels'] * at(tolerances, 0, lane);
    const estimated = (estimates[lane] ?? []).map(({ factor, error, above }) => {
      const margin = factor * Math.max(error, AROUND_ESTIMATE * width);
      return { within: [factor - margin, factor + margin] as const, above };
    });
    const guesses = [
      ...[1, ...wanted].flatMap((k) => estimated[k - 1]?.within[1] || []),
      ...estimated.slice(-1).map(({ above }) => above),
      ...factors.flatMap((factor) => AROUND_COARSER.map((share) => share * factor)),
    ].sort((a, b) => a - b);
    const reason = yield* search.bracket(wanted[wanted.length - 1], guesses);
    if (reason === undefined) return;
    for (const k of [1, ...wanted]) yield* search.locate(k, width, estimated[k - 1]?.within);
    const missing = wanted.find((k) => !search.factors.has(k));
    if (missing) job.verdicts.warn(lane, `Buckling factor ${missing} is left empty: ${reason}.`);
    if (isPreloaded && search.factors.size > 0) yield* checkReserve(lane, search);
    modes[lane] = new Map();
    for (const ordinal of shapes) modes[lane].set(at(ordinal, 0, lane), yield* search.mode(at(ordinal, 0, lane)));

    const factor = search.factors.get(1);
    let deflects = factor !== undefined && (system.hasConstantLoads || deflection.mayMatter(lane, rate, factor));
    if (deflects && bySpans && factor)
      deflects = !(yield* deflection.isHarmless(lane, search.stateAt(FAR_BELOW * factor)));
    if (deflects || setting.stability.hasFollowers(lane))
      suspects[lane] = { deflects, factor, searched: search.searched, coarser: finding };
  });

  if (stiffens) stiffenRigidStrains(system, 1);
  const findings = checkByPath(() => (bySpans ? new Setting(mixedSystem(job, ROOM_FOR_SHOTS)) : setting), suspects);

  const numberOf = (ordinal: Grid, lane: number): number => Math.round(at(ordinal, 0, lane));
  const factorsOf = (ordinal: Grid): Grid =>
    setting.each((lane) => searches[lane]?.factors.get(numberOf(ordinal, lane)) ?? Number.NaN);
  const nearlyTwistsOff = (lane: number): boolean => {
    const search = searches[lane];
    const highest = Math.max(0, ...(search?.factors.values() ?? []));
    if (!search || !setting.twistReserve.mayBeSpent(lane, search.stateAt(highest))) return false;
    return constant !== undefined || highest > NEAR_TWISTING * at(twistingOff(), 0, lane);
  };
  const unknowns = gridOf(system, (lane) => {
    const [rate, base] = [scaled[lane], constant?.[lane]];
    return rate && base ? moved(rate, 1, base) : rate;
  });
  const absent = system.blank.map(() => Number.NaN);
  const linear: MixedState = { kinematics: 'linear', unknowns, factors: [ONE, ONE] };
  reviewElements(system, linear);
  return {
    solution: mixedSolution(system, linear),
    errorBound:
      errors &&
      setting.each((lane) =>
        nearlyCritical.has(lane) || nearlyTwistsOff(lane) ? Number.POSITIVE_INFINITY : at(errors, 0, lane),
      ),
    reusable: gridByLane(handed, job.model.batch.lanes, (lane) => [
      1,
      ...(findings[lane] ?? [Number.NaN, 0, 0]),
      ...[1, ...wantedOf(lane)].map((k) => searches[lane]?.factors.get(k) ?? Number.NaN),
    ]),
    value(node) {
      const ordinal = calls.get(node);
      return ordinal && factorsOf(ordinal);
    },
    mode(ordinal) {
      const factors = factorsOf(ordinal);
      const state = setting.states((lane) => searches[lane]?.stateAt(at(factors, 0, lane) || 0), 'prestress');
      const mode = gridOf(system, (lane) => modes[lane]?.get(numberOf(ordinal, lane)) ?? absent);
      return mixedSolution(system, { ...state, mode });
    },
  };
}
