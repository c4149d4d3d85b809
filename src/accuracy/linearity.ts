// A study that names no analysis and no element has not chosen to ignore buckling or large deflection, so its linear results are checked.
import { answerOf, type Setup, solveBatch, type Task } from '../analysis/attempt.ts';
import { withLinearContacts } from '../analysis/one-way/index.ts';
import { highestAlong } from '../analysis/outputs/extremes.ts';
import { type Questions, questionsFrom } from '../analysis/outputs/questions.ts';
import { solveLanes } from '../analysis/regroup.ts';
import { type Answer, allLanes, type Lanes, Sheet } from '../analysis/sheet.ts';
import { BUCKLING_BOUND } from '../analysis/stability/bound.ts';
import { bucklingOf, mayBuckleAt } from '../analysis/stability/buckles.ts';
import { DEFLECTION_SCREEN, HARMLESS } from '../analysis/stability/deflects.ts';
import { describeFault } from '../base/fault.ts';
import { at, div, type Grid, map, maximum, maxOver, ONE, perLane, sub, ZERO } from '../base/grid.ts';
import { once } from '../base/once.ts';
import { indices } from '../base/sampling.ts';
import type { Batch } from '../model/batch.ts';
import { inSpace } from '../model/freedoms.ts';
import { norm } from '../model/vectors.ts';
import type { Variant } from '../study/spec.ts';
import { Verdicts } from '../system/job.ts';
import { mixedSystem } from '../system/members.ts';
import type { MixedSystem } from '../system/system.ts';
import { type Judged, judgedOf } from './judged.ts';
import { ladderOf } from './ladder.ts';
import { NUDGE, nudged } from './nudge.ts';
import { isAuto, theoriesOf } from './theories.ts';

/** From this buckling factor on, deflection changes the results by about a tenth at most. */
const SAFE_FACTOR = 10;
/** Of the size of an output's kind. */
const MOST_CHANGE = 0.1;
/** Of that: what a result may change by on the first level, and yet surely pass on a finer one. */
const SURELY = 0.8;
/**
 * A case whose linear rotation passes these is warned of without solving it by `static`. That cannot solve a `flat` model, one
 * that is loaded out of its plane, and would take long over any other.
 */
const MOST_ROTATION = { flat: 0.4, other: 1 };
/** The levels of `auto` that screen all cases, and that judge the few which are left. */
const LEVEL = { screen: 0, judge: 2 };

const CURES = 'Write "analysis: static" to follow the deflection, or "analysis: linear" to ignore it';

const needsCheck = (variant: Variant): boolean =>
  variant.analysis.type === 'linear' &&
  variant.analysis.implied === true &&
  variant.members.length > 0 &&
  variant.members.every(isAuto);

function asStatic(setup: Setup): Setup {
  const { variant } = setup.model;
  const analysis = { type: 'static', branch: 'none', place: variant.analysis.place } as const;
  return { ...setup, model: { ...setup.model, variant: { ...variant, analysis } } };
}

/** Each judged result by name, with its rows if it is a series. */
const resultsOf = ({ columns, series }: Judged, answer: Answer): [name: string, values: Grid][] => [
  ...columns.map(([c, name]): [string, Grid] => [name, answer.columns[c]]),
  ...series.map(([k, c, name]): [string, Grid] => [name, answer.tables[k].values[c]]),
];

const distance = (a: Grid, b: Grid): Grid => maxOver(map(sub(a, b), (change) => Math.abs(change) || 0));

/** Solves a batch as `linear` and as `static`, and hands on the splits that the second needs. */
function compared(task: Task, judged: Judged, setup: Setup, verdicts: Verdicts) {
  const { questions } = judged;
  const [own, before] = [new Verdicts(), new Verdicts()];
  const linear = solveBatch({ ...task, questions }, setup, before);
  const exact = solveBatch({ ...task, questions }, asStatic(setup), own);
  for (const [lane, splits] of own.splits) verdicts.splits.set(lane, splits);
  const [first, second] = [linear, exact].map((solved) => resultsOf(judged, answerOf(questions, solved)));
  const changes = first.map(([name, values], i) => ({
    name,
    change: distance(second[i][1], values),
    size: distance(values, ZERO),
  }));
  const kinds = once(() => {
    const moved = [true, false].map((evenly) =>
      resultsOf(judged, answerOf(questions, nudged(linear, setup, { alone: true, evenly }))),
    );
    return first.map(([, values], i) =>
      moved.reduce((most, results) => maximum(most, div(distance(results[i][1], values), NUDGE)), changes[i].size),
    );
  });
  /** Names the first result that moves by more than this share of the size of its kind. */
  function changeBeyond(most: number, lane: number): string | undefined {
    for (const [i, { name, change, size }] of changes.entries()) {
      if (!(at(change, 0, lane) > most * at(size, 0, lane))) continue;
      const share = at(change, 0, lane) / at(kinds()[i], 0, lane);
      if (share > most) return `deflection changes ${name} by ${(100 * share).toFixed(0)}% of the size of its kind`;
    }
    return undefined;
  }
  return { own, before, changeBeyond };
}

/** Near buckling: fails the cases that `static` cannot solve, or in which it moves a result too far. */
function refuseChanged(task: Task, judged: Judged, setup: Setup, verdicts: Verdicts): void {
  const { own, before, changeBeyond } = compared(task, judged, setup, verdicts);
  const { place } = task.variant.analysis;
  const near = `the loads are within a factor of ${SAFE_FACTOR} of buckling`;
  for (let lane = 0; lane < setup.model.batch.lanes; lane++) {
    const [failure, warning, change] = [
      own.failures.get(lane),
      own.warnings.get(lane),
      changeBeyond(MOST_CHANGE, lane),
    ];
    if (failure)
      verdicts.fail(lane, `${describeFault(place, `${near}, and no large deflection carries them`, CURES)} ${failure}`);
    if (warning && warning !== before.warnings.get(lane)) verdicts.warn(lane, warning);
    if (change) verdicts.fail(lane, describeFault(place, `${near}, and ${change}`, CURES));
  }
}

/** Far from buckling: for each case, why its linear results are in doubt, if `static` moves one by more than `most`. */
function doubtsOf(task: Task, judged: Judged, setup: Setup, verdicts: Verdicts, most: number): (string | undefined)[] {
  const { own, changeBeyond } = compared(task, judged, setup, verdicts);
  return indices(setup.model.batch.lanes).map((lane) =>
    own.failures.has(lane) ? 'no large deflection was found that carries the loads' : changeBeyond(most, lane),
  );
}

/** The furthest that a section turns in the linear solution. */
function largestRotation(task: Task, setup: Setup): Grid {
  const { model, members } = solveBatch(task, setup, new Verdicts()).analysed.solution;
  return members
    .map(({ segments }, m) =>
      highestAlong(segments, model.batch.lanes, (places) => norm(inSpace(model.action, members[m].motion(places))[1])),
    )
    .reduce(maximum);
}

const flagsOf = (causes: readonly (string | undefined)[]): Grid =>
  perLane(Float64Array.from(causes, (cause) => Number(cause !== undefined)));

function refuseBuckled(system: MixedSystem): void {
  const { job } = system;
  const { members, variant } = job.model;
  for (const [lane, { factor, member }] of bucklingOf(system)) {
    const cause = `member ${members[member].spec.name} buckles at ${Number(factor.toPrecision(3))} times the loads`;
    job.verdicts.fail(lane, describeFault(variant.analysis.place, cause, CURES));
  }
}

export interface LinearityCheck {
  /** The task's own, and then the two screens that clear most cases. */
  readonly questions: Questions;
  /** Fails the cases whose linear results cannot stand, or warns of them, on a sheet that answers those questions. */
  apply(sheet: Sheet, whole: Batch): void;
}

export function linearityCheck(task: Task): LinearityCheck | undefined {
  const { variant, backend, questions } = task;
  if (task.rehearse || !needsCheck(variant)) return undefined;
  const { columns, wanted, place } = questions;
  const screens = [BUCKLING_BOUND, DEFLECTION_SCREEN].map((name) => ({
    name,
    formula: { expression: { kind: 'name', name }, text: name, place } as const,
  }));
  // A flat model that moves out of its plane has no rigidity in it, and no force to buckle it.
  const isFlat = theoriesOf(variant)[0].theory.action === 'out-of-plane';
  const ladder = ladderOf(variant, 'auto');
  const judged = judgedOf(questions);
  const nothing = { expressions: [], series: [] };
  const systemOf = (setup: Setup, verdicts: Verdicts): MixedSystem =>
    mixedSystem(withLinearContacts({ ...asStatic(setup), backend, verdicts, wanted: nothing, gauge: () => ONE }));

  function apply(sheet: Sheet, whole: Batch): void {
    /** Gives the lanes for which `work` gives 1. Those that it fails are failed. */
    const stage = (lanes: Lanes, level: number, work: (setup: Setup, verdicts: Verdicts) => Grid): number[] => {
      const open = Array.from(lanes).filter((lane) => !sheet.verdicts.failures.has(lane));
      if (open.length === 0) return open;
      const own = new Sheet(whole.lanes, 1, 0);
      solveLanes(own, whole, open, (batch, verdicts, splits) =>
        backend.scoped(() => {
          const { model, discretisation } = ladder.setup(batch, level);
          const setup = { model, discretisation: { ...discretisation, splits: splits ?? discretisation.splits } };
          return { columns: [work(setup, verdicts)], tables: [] };
        }),
      );
      for (const [lane, message] of own.verdicts.failures) sheet.fail(lane, message);
      for (const [lane, message] of own.verdicts.warnings) sheet.verdicts.warn(lane, message);
      return open.filter((lane) => own.columns[0][lane] === 1);
    };
    const [bounds, deflections] = screens.map((_, i) => sheet.columns[columns.length + i]);
    const uncleared = isFlat ? [] : allLanes(whole.lanes).filter((lane) => !(bounds[lane] >= SAFE_FACTOR));
    const near = stage(uncleared, LEVEL.screen, (setup, verdicts) =>
      mayBuckleAt(systemOf(setup, verdicts), SAFE_FACTOR),
    );
    stage(near, LEVEL.judge, (setup, verdicts) => {
      refuseBuckled(systemOf(setup, verdicts));
      return ONE;
    });
    stage(near, LEVEL.judge, (setup, verdicts) => {
      refuseChanged(task, judged, setup, verdicts);
      return ONE;
    });

    const isJudged = new Set(near);
    const deflected = allLanes(whole.lanes).filter((lane) => !(deflections[lane] <= 1) && !isJudged.has(lane));
    const mostRotation = MOST_ROTATION[isFlat ? 'flat' : 'other'];
    const mayTurnFar = deflected.filter((lane) => !(deflections[lane] * HARMLESS.rotation <= mostRotation / 2));
    const turned = stage(mayTurnFar, LEVEL.screen, (setup, verdicts) =>
      warnOf(
        verdicts,
        Array.from(largestRotation(task, setup).data, (angle) =>
          angle > mostRotation
            ? `a section turns by ${Number(angle.toPrecision(2))} rad, which is too far for a linear analysis`
            : undefined,
        ),
      ),
    );
    if (isFlat) return;
    for (const lane of turned) isJudged.add(lane);
    const others = deflected.filter((lane) => !isJudged.has(lane));
    const doubtful = stage(others, LEVEL.screen, (setup, verdicts) =>
      flagsOf(doubtsOf(task, judged, setup, verdicts, SURELY * MOST_CHANGE)),
    );
    stage(doubtful, LEVEL.judge, (setup, verdicts) =>
      warnOf(verdicts, doubtsOf(task, judged, setup, verdicts, MOST_CHANGE)),
    );
  }

  function warnOf(verdicts: Verdicts, causes: readonly (string | undefined)[]): Grid {
    const cures = isFlat ? `${CURES}. The first needs EI3 in each section` : CURES;
    for (const [lane, cause] of causes.entries())
      if (cause) verdicts.warn(lane, describeFault(variant.analysis.place, cause, cures));
    return flagsOf(causes);
  }
  return { questions: questionsFrom([...columns, ...screens], wanted.series, place), apply };
}
