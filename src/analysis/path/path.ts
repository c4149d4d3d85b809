// The path analysis: each case from a load factor of 0, as far as its outputs need.
import { at, type Grid, map, minimum, ONE, pick, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import type { Expression } from '../../study/expression.ts';
import type { Analysed } from '../../system/job.ts';
import { reviewElements } from '../../system/members.ts';
import { type Program, setColumn } from '../../system/programs.ts';
import { mixedSolution } from '../../system/solution.ts';
import type { MixedState, MixedSystem } from '../../system/system.ts';
import { Thrusts } from '../stability/thrusts.ts';
import { asksForStability } from '../stability/verdict.ts';
import { factorOf, type Point } from './arc.ts';
import type { Ends } from './ends.ts';
import { historyOf, spreadOver, stepsOf } from './history.ts';
import { LoadPath } from './load-path.ts';
import { type Options, optionsOf } from './options.ts';
import { followPlainly } from './plain.ts';
import { type Requests, requestsOf } from './requests.ts';
import { Setting } from './setting.ts';
import { SpecialPoints } from './special-points.ts';
import { meshCheck } from './uneven-mesh.ts';

const DEFAULT_STEPS = 500;
const MOST_PIECES = 4096;
/** Steps are shortened by this where each is a row of a series, so that it plots as a curve. */
const SERIES_STEP = 0.25;

interface Plan extends Options {
  readonly setting: Setting;
  readonly requests: Requests;
  readonly thrusts: Thrusts;
  readonly asksForStability: boolean;
  /** 1 for the cases whose steps nobody reads, else 0. */
  readonly unseen: Grid;
  readonly warnOfMesh: ReturnType<typeof meshCheck>;
}

/** What is kept of a case that was not plain: by request, at the end, and by series. */
interface Traced {
  readonly found: readonly (Point | undefined)[];
  readonly end: Point;
  readonly rows: readonly (readonly Point[])[];
  readonly flutter: Point | undefined;
}

/** 1 for the cases whose paths are certain to end at their first limit point, if not before, with nothing read on the way. */
function unseenOf(setting: Setting, { step, maxSteps, branching, counts }: Options, { list, watched }: Requests): Grid {
  const { stability } = setting;
  if (counts.length > 0 || branching || maxSteps || watched.length > 0 || list.length === 0) return ZERO;
  const conditions = list.map((request) =>
    request.kind === 'limit' || request.kind === 'critical' ? map(request.ordinal, (k) => Number(k === 1)) : ZERO,
  );
  if (stability.massive) conditions.push(setting.each((lane) => Number(!stability.hasFollowers(lane))));
  return [...conditions, map(step, (own) => Number(own >= 1))].reduce(minimum);
}

function* trace(plan: Plan, lane: number, ends: Ends, results: Map<number, Traced>): Program {
  const { setting, requests, maxSteps, branching, counts } = plan;
  const step = at(plan.step, 0, lane) * (counts.includes(undefined) ? SERIES_STEP : 1);
  const rough = at(plan.unseen, 0, lane) === 1;
  const unseenTo = rough ? Number.POSITIVE_INFINITY : undefined;
  const stepOptions = { step, unseenTo, loadOnly: requests.loadOnly, mostPieces: MOST_PIECES };
  const loadPath = yield* LoadPath.start(setting, lane, stepOptions, branching);
  if (!loadPath) return;
  const { continuation } = loadPath;
  const calm = !loadPath.eventful;
  const special = new SpecialPoints(loadPath, requests, counts.length > 0);
  const ending = yield* special.follow(
    maxSteps ? at(maxSteps, 0, lane) : DEFAULT_STEPS / Math.min(1, step),
    maxSteps !== undefined,
    plan.thrusts,
  );
  if (ending === 'obstacle' && continuation.halt === 'refined') return;
  if (ending === 'obstacle' && loadPath.steps === 0) {
    setting.system.job.verdicts.fail(lane, `The path cannot start: ${loadPath.obstacle}.`);
  }
  special.explain(ending, maxSteps !== undefined);
  if (!plan.asksForStability) special.warnOfUnreached();
  setting.stability.warnIfUnchecked(lane, special.highest);
  plan.warnOfMesh(lane, continuation.control.sharpest.radius, continuation.control.sharpest.factor);
  const { start, found, end, arcs = [] } = special;
  const rows: Point[][] = [];
  for (const count of counts)
    rows.push(count ? yield* spreadOver(loadPath, start, arcs, count, special.onset.point) : stepsOf(start, arcs));
  const isPlain = rough && calm && continuation.corrector.symmetric && end.role === 'limit' && !loadPath.passed;
  ends.enter(lane, end, continuation, (isPlain && continuation.plainLimit) || false);
  results.set(lane, { found, end, rows, flutter: special.onset.point });
}

export function analysePath(system: MixedSystem): Analysed {
  const { job } = system;
  const { batch, variant } = job.model;
  const options = optionsOf(job);
  const until = variant.analysis.type === 'path' ? variant.analysis.until : undefined;
  const requests = requestsOf(job, options, until?.expression);
  const series = job.wanted.series.filter(({ over }) => over === 'path');
  const setting = new Setting(system);
  const plan: Plan = {
    ...options,
    setting,
    requests,
    thrusts: new Thrusts(setting),
    asksForStability: asksForStability(job),
    unseen: unseenOf(setting, options, requests),
    warnOfMesh: meshCheck(job),
  };
  const results = new Map<number, Traced>();
  const { step, unseen } = plan;
  const endsOf = once(() =>
    followPlainly(setting, { goal: 'limit', loadOnly: requests.loadOnly, step, unseen, mostPieces: MOST_PIECES }),
  );
  setting.run(
    'exact',
    (lane) => trace(plan, lane, endsOf(), results),
    () => setting.lanesWhere((lane) => !endsOf().isPlain(lane)),
  );
  const ends = endsOf();
  for (let lane = 0; lane < batch.lanes; lane++)
    if (ends.isPlain(lane)) plan.warnOfMesh(lane, ends.get('radius', lane), ends.get('radiusAt', lane));

  /** On a plain path, all that is asked for lies at its end, where it has just become unstable. */
  const stableAt = (state: MixedState, pointOf: (traced: Traced) => Point | undefined): Grid => {
    if (!plan.asksForStability) return ONE;
    const byPivots = setting.each((lane) => {
      const traced = results.get(lane);
      return Number(traced !== undefined && pointOf(traced)?.instability === 0);
    });
    return setting.stability.judge(state, byPivots);
  };
  function valueFor(i: number, states: Grid): Grid {
    const [expression] = requests.list[i].node.args;
    const factor = pick(states, [system.blank.length - 1]);
    for (let lane = 0; lane < batch.lanes; lane++) if (!ends.isPlain(lane)) factor.data[lane] = Number.NaN;
    for (const [lane, { found }] of results) factor.data[lane] = found[i] ? factorOf(found[i]) : Number.NaN;
    if (expression.kind === 'name' && expression.name === 'factor') return factor;
    const unknowns = { ...states, data: states.data.slice() };
    for (const [lane, { found }] of results) setColumn(unknowns, lane, found[i]?.state ?? system.blank);
    const state = setting.stateOf(unknowns);
    const value = job.gauge(expression, mixedSolution(system, state), {
      stable: stableAt(state, ({ found }) => found[i]),
    });
    return zip(value, factor, (entry, known) => (Number.isNaN(known) ? known : entry));
  }
  const last = setting.stateOf(ends.states);
  const stableAtEnd = once(() => stableAt(last, ({ end }) => end));
  function resultsIn(states: Grid): Analysed {
    const values = new Map<Expression, Grid>();
    return {
      solution: mixedSolution(system, setting.stateOf(states)),
      value(node) {
        if (node.kind === 'name') return node.name === 'stable' ? stableAtEnd() : undefined;
        const i = requests.list.findIndex((request) => request.node === node);
        if (i >= 0 && !values.has(node)) values.set(node, valueFor(i, states));
        return values.get(node);
      },
    };
  }
  reviewElements(system, last);
  return {
    ...resultsIn(ends.states),
    perturbed: ends.haveErrors ? () => resultsIn(ends.perturbed) : undefined,
    history: (one) =>
      historyOf(
        setting,
        one,
        (lane) => results.get(lane)?.rows[series.indexOf(one)] ?? [],
        (lane) => results.get(lane)?.flutter,
      ),
    ...ends.hints,
  };
}
