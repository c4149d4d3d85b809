// Large displacements at a load factor of 1, reached along the path.

import { shown } from '../../base/fault.ts';
import { at, type Grid, ONE, ZERO } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { call } from '../../study/expression.ts';
import type { Analysed } from '../../system/job.ts';
import { reviewElements } from '../../system/members.ts';
import type { State } from '../../system/newton.ts';
import { measure, type Program } from '../../system/programs.ts';
import { mixedSolution } from '../../system/solution.ts';
import type { MixedState, MixedSystem } from '../../system/system.ts';
import { flexibilityAt } from '../stability/flexibility.ts';
import { asksForStability, GROWS } from '../stability/verdict.ts';
import { factorOf, type Point } from './arc.ts';
import type { Ends } from './ends.ts';
import { LoadPath, TO_A_LOAD, TO_FULL_LOAD } from './load-path.ts';
import { type Options, optionsOf } from './options.ts';
import { followPlainly } from './plain.ts';
import { Setting } from './setting.ts';

/** A compression of this share of a buckling load may have passed one, if the pivots say so too. */
const NOTABLE_COMPRESSION = 0.3;
/** A state that is this many times as flexible as the unloaded one has a mode without stiffness. */
const NEUTRAL = 1e6;
const COMPRESSION = call('maxAlong', call('neg', { kind: 'name', name: 'N' }));

/** Whether the pivots show no unstable mode. On a branch that left a double bifurcation, one of them may be a zero. */
function* isStableByPivots({ point, continuation, paired }: LoadPath): Program<boolean> {
  const { neutral, setting, lane } = continuation.corrector;
  if (paired && neutral === undefined) return false;
  if (neutral === undefined || point.instability > 0 || point.negatives === 0) return point.instability === 0;
  if (point.negatives > 1) return false;
  return (yield* flexibilityAt(setting.system, point.state, 1)) > NEUTRAL * (yield* setting.stability.weigh(lane));
}

/**
 * Without a potential, two modes that buckle together leave the determinant's sign as it was, and a slight torque keeps it
 * from vanishing. The pivots still change their signs; so they do under large moments, which prove nothing.
 */
function* mayHaveBuckled(
  setting: Setting,
  lane: number,
  { state, negatives }: Pick<Point, 'state' | 'negatives'>,
): Program<boolean> {
  if (negatives === 0 || setting.stability.isConservative(lane)) return false;
  const [compression] = yield* measure([COMPRESSION], state);
  const flexibility = yield* setting.stability.weigh(lane);
  return (compression / at(setting.system.units.force, 0, lane)) * flexibility > NOTABLE_COMPRESSION;
}

function warnOfBifurcations(loadPath: LoadPath, stable: boolean): void {
  const { passed, buckled, straightened } = loadPath;
  const where = passed ? `a bifurcation at factor ${shown(factorOf(passed))}` : '';
  if (!stable) {
    const { analysis } = loadPath.continuation.corrector.setting.system.job.model.variant;
    const isDeclined = analysis.type === 'static' && analysis.branch === 'none';
    const cure = isDeclined ? 'Follow the buckled shape by leaving out "branch", or add' : 'Add';
    const cause = passed ? `: the path passed ${where}. ${cure} an imperfection` : '';
    loadPath.warn(`The equilibrium is unstable${cause}.`);
  } else if (passed) loadPath.warn(`The equilibrium is stable, but the path to it passed ${where}.`);
  if (buckled) {
    const outcome = straightened
      ? `straightens again at ${shown(factorOf(straightened))}`
      : 'one side was taken. Choose it with "branch", or add an imperfection';
    loadPath.warn(`The structure buckles at factor ${shown(factorOf(buckled))}, and ${outcome}.`);
  }
  if (loadPath.awaitsBranch) loadPath.warn('The bifurcation that "branch" names does not come before the full load.');
}

/** Whether the way was so plain that a finer mesh may start from its end. */
const wasUneventful = ({ eventful, point }: LoadPath): boolean => !eventful && point.instability === 0;

export interface StaticStates
  extends Required<Pick<Analysed, 'reusable' | 'sharpestTurn' | 'drift' | 'critical'>>,
    Pick<Analysed, 'perturbed'> {
  readonly state: MixedState;
  readonly stable: Grid;
}

/** What is learnt of the cases, beyond their ends. */
interface Findings {
  /** By lane, for those that are not plain: whether the pivots show the state to be stable. */
  readonly byPivots: Map<number, boolean>;
  /** Those that may have buckled all the same. */
  readonly doubtful: Set<number>;
  readonly criticals: Map<number, State>;
}

const isUnbroken = ({ increments, branching }: Options): boolean => !branching?.at && !increments;

/** A case that the kernel has brought to its end, under loads without a potential. */
function* review(setting: Setting, lane: number, ends: Ends, { doubtful }: Findings): Program {
  if (setting.stability.hasFollowers(lane)) yield* setting.stability.weigh(lane);
  const end = { state: ends.stateOf(lane), negatives: ends.get('negatives', lane) };
  if (yield* mayHaveBuckled(setting, lane, end)) doubtful.add(lane);
}

function* loadFully(setting: Setting, lane: number, options: Options, ends: Ends, findings: Findings): Program {
  const { increments, branching } = options;
  const loadPath = yield* LoadPath.start(setting, lane, isUnbroken(options) ? TO_FULL_LOAD : TO_A_LOAD, branching);
  if (!loadPath) return;
  const { continuation } = loadPath;
  // Within an increment the path is still followed with care, but elements with memory see it as one step.
  continuation.anchored = increments !== undefined;
  const count = increments ? at(increments, 0, lane) : 1;
  let isReached = true;
  for (let i = 1; i <= count && isReached; i++) {
    continuation.corrector.from = loadPath.point.state;
    isReached = yield* loadPath.reach(i / count);
  }
  const critical = loadPath.passed ?? loadPath.buckled ?? (isReached ? undefined : loadPath.point);
  if (critical) findings.criticals.set(lane, critical.state);
  if (!isReached) return;
  const stable = yield* isStableByPivots(loadPath);
  findings.byPivots.set(lane, stable);
  if (stable && (yield* mayHaveBuckled(setting, lane, loadPath.point))) findings.doubtful.add(lane);
  ends.enter(lane, loadPath.point, continuation, wasUneventful(loadPath));
  warnOfBifurcations(loadPath, stable);
}

/** Adds what the masses tell to what the pivots do. */
function stabilityOf(setting: Setting, state: MixedState, ends: Ends, { byPivots, doubtful }: Findings): Grid {
  const { stability, system } = setting;
  const { verdicts } = system.job;
  const asked = asksForStability(system.job);
  const seemsStable = (lane: number): boolean => ends.isPlain(lane) || byPivots.get(lane) === true;
  const stable = stability.judge(
    state,
    setting.each((lane) => Number(seemsStable(lane))),
    (lane) => asked || doubtful.has(lane) || stability.mayFlutter(lane, 1),
  );
  for (const lane of setting.lanesWhere((lane) => !stability.isConservative(lane) && seemsStable(lane))) {
    stability.warnIfUnchecked(lane, 1);
    if (at(stable, 0, lane) === 0) verdicts.warn(lane, GROWS);
    else if (doubtful.has(lane) && !stability.massive)
      verdicts.warn(
        lane,
        'The equilibrium may be unstable: the pivots suggest that two modes have buckled together. Give every member a mass to find out.',
      );
  }
  return stable;
}

/** Each case's equilibrium under all its loads, and whether it is stable. Cases that failed are left undeformed. */
export function staticStates(system: MixedSystem): StaticStates {
  const options = optionsOf(system.job);
  const setting = new Setting(system);
  const findings: Findings = { byPivots: new Map(), doubtful: new Set(), criticals: new Map() };
  const unseen = isUnbroken(options) ? ONE : ZERO;
  const endsOf = once(() => followPlainly(setting, { ...TO_FULL_LOAD, goal: 'load', step: ONE, unseen }));
  setting.run(
    'exact',
    (lane) =>
      endsOf().isPlain(lane)
        ? review(setting, lane, endsOf(), findings)
        : loadFully(setting, lane, options, endsOf(), findings),
    () => setting.lanesWhere((lane) => !(endsOf().isPlain(lane) && setting.stability.isConservative(lane))),
  );
  const [ends, { criticals }] = [endsOf(), findings];
  const state = setting.stateOf(ends.states);
  reviewElements(system, state);
  return {
    ...ends.hints,
    state,
    stable: stabilityOf(setting, state, ends, findings),
    perturbed: ends.haveErrors
      ? () => ({ solution: mixedSolution(system, setting.stateOf(ends.perturbed)) })
      : undefined,
    critical: {
      lanes: new Set(criticals.keys()),
      solution: () =>
        mixedSolution(
          system,
          setting.states((lane) => criticals.get(lane)),
        ),
    },
  };
}

export function analyseStatic(system: MixedSystem): Analysed {
  const { state, stable, ...hints } = staticStates(system);
  return {
    ...hints,
    solution: mixedSolution(system, state),
    value: (node) => (node.kind === 'name' && node.name === 'stable' ? stable : undefined),
  };
}
