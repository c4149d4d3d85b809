// `auto` and `reference()` in time. Mesh and step each have their own error, and whichever is the greater is refined.

import { answerOf, type Setup, solveBatch } from '../analysis/attempt.ts';
import { TOLERANCE as BRACKET } from '../analysis/dynamics/snapping.ts';
import { type Attempt, solveLanes } from '../analysis/regroup.ts';
import { groupLanes, Sheet } from '../analysis/sheet.ts';
import { at } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import type { Batch } from '../model/batch.ts';
import { discretisationOf } from '../model/discretisation.ts';
import { buildModel } from '../model/model.ts';
import type { Variant } from '../study/spec.ts';
import { isInTime, type Ladder } from './ladder.ts';
import { type Refinement, type Rung, refine } from './refine.ts';
import { Comparison, type Result, type Results, resultsOf } from './time-errors.ts';

interface Request {
  /** The mesh's level on the ladder, and how often the first steps are halved. */
  readonly level: number;
  readonly halvings: number;
  /** Whether it serves only to be compared with another run. */
  readonly probe: boolean;
}

interface Run extends Request {
  readonly sheet: Sheet;
  /** Whether the model could not be built or read, which no refinement cures. */
  readonly refused: boolean;
  /** Absent if it failed. */
  readonly solved?: {
    readonly results: readonly Result[];
    readonly tolerance: number;
    readonly segments: number;
    /** In steps of one element in the plane. */
    readonly work: number;
    readonly unstable: boolean;
  };
}

interface Conclusion {
  readonly run: Run;
  /** The one with twice its step. */
  readonly coarser?: Run;
  readonly doubt?: string;
  /** The results that cannot be told from zero, by their index. */
  readonly zeros?: readonly number[];
}

/** The answer has at least the third step, which is the study's. An event that is not found may need finer ones to show. */
const HALVINGS = { first: 2, ifEmpty: 4 };
/** Two meshes that agree to this share of the tolerance need no third. */
const NO_ACCIDENT = 0.02;
/** Coarse runs may fail for their coarseness alone. */
const MOST_FAILURES = 3;
/**
 * The work of one run. Up to `free`, or `ofFirst` times the first answer's, any case may be refined. Beyond that, only one
 * whose errors fall fast enough to meet the tolerance within `hopeful` times as much.
 */
const WORK = { free: 5e4, ofFirst: 16, hopeful: 48 };
/** What an element in space costs beside one in the plane, and a search for a snap beside a transient. */
const COST = { space: 8, search: 16 };

/** Then the steps are refined, though the elements be named. */
export const lacksStep = ({ analysis }: Variant): boolean => 'duration' in analysis && !analysis.step;

/** A ladder of one level. */
export const meshAsWritten = (variant: Variant): Ladder => ({
  isLast: () => true,
  keepsPieces: false,
  convergence: () => ({ order: 2, regular: false }),
  setup(batch) {
    const discretisation = discretisationOf(variant, batch);
    return { model: buildModel(variant, batch, discretisation.formulations[0].theory.action), discretisation };
  },
});

export function setupAt(ladder: Ladder, batch: Batch, { level, halvings }: Rung, probe = true): Setup {
  const setup = ladder.setup(batch, level);
  return { ...setup, discretisation: { ...setup.discretisation, halvings, probe } };
}

function doubtOf(tolerance: number, { excess, name }: { excess: number; name: string }, damped: boolean): string {
  const missed = `The tolerance of ${tolerance.toExponential().replace('e+', 'e')} was not met: ${name}`;
  const how = Number.isFinite(excess)
    ? `may be off by ${(excess * tolerance).toExponential(0)} of its size`
    : 'does not settle as the mesh and the step are refined';
  return `${missed} ${how}.${damped ? '' : ' Without stiffness damping the fastest modes ring on: give some, or let the loads rise more slowly.'}`;
}

/** Asks for one case's runs, one after the other. */
function* refinementOf({ task, ladder }: Refinement): Generator<Request, Conclusion, Run> {
  const { analysis } = task.variant;
  const grain = analysis.type === 'dynamic-buckling' ? BRACKET : 0;
  const damping = 'damping' in analysis ? analysis.damping : undefined;
  const damped = damping !== undefined && ('ratios' in damping || damping.stiffness !== undefined);
  const fixedMesh = ladder.isLast(0, 0);
  let runs: Run[] = [];
  function* runAt(level: number, halvings: number, probe: boolean): Generator<Request, Run, Run> {
    const known = runs.find((run) => run.level === level && run.halvings === halvings && (probe || !run.probe));
    const run = known ?? (yield { level, halvings, probe });
    if (!known) runs.push(run);
    return run;
  }
  function* probeAt(level: number, halvings: number): Generator<Request, Results, Run> {
    return (yield* runAt(level, halvings, true)).solved?.results;
  }

  let [level, halvings, coarsest, failures, free] = [0, HALVINGS.first, 0, 0, 0];
  let last: (Conclusion & { excess: number; work: number }) | undefined;
  for (;;) {
    runs = runs.filter((run) => run.halvings >= halvings - 2);
    const run = yield* runAt(level, halvings, false);
    if (task.rehearse || run.refused) return last ?? { run };
    if (!run.solved) {
      if (++failures >= MOST_FAILURES) return { run };
      coarsest = level += Number(!fixedMesh);
      halvings++;
      continue;
    }
    const { results, tolerance, segments, work, unstable } = run.solved;
    free ||= Math.max(WORK.free, WORK.ofFirst * work);
    const comparison = new Comparison(results, tolerance, grain);
    const coarser = yield* runAt(level, halvings - 1, true);
    const ofStep = comparison.stepErrors(yield* probeAt(level, halvings - 2), coarser.solved?.results);
    const step = comparison.excess(ofStep).excess;
    let ofMesh = results.map(() => 0);
    // While steps are cheap, the mesh is not looked at before they are short enough.
    if (!fixedMesh && (step <= 1 || work > free / 8)) {
      const lowest = Math.max(coarsest, level - 2);
      const [first, second] = [yield* probeAt(lowest, halvings - 1), yield* probeAt(lowest + 1, halvings - 1)];
      ofMesh = comparison.changes(first, second);
      if (comparison.excess(ofMesh).excess > NO_ACCIDENT) {
        const third = yield* probeAt(lowest + 2, halvings - 1);
        ofMesh = comparison.meshErrors(yield* probeAt(level, halvings - 1), [first, second, third]);
      }
    }
    const errors = ofStep.map((error, r) => error + ofMesh[r]);
    const found = comparison.excess(errors);
    const zeros = indices(results.length).filter((r) => comparison.isZero(r, errors[r]));
    const empty = results.some(({ values }) => Number.isNaN(values[0]));
    if (found.excess <= 1 && (!empty || halvings >= HALVINGS.ifEmpty || 2 * work > free))
      return { run, coarser, zeros };

    const doubt = found.excess > 1 ? doubtOf(tolerance, found, damped || unstable) : undefined;
    const conclusion = { run, coarser, zeros, doubt, excess: found.excess, work };
    const mesh = comparison.excess(ofMesh).excess;
    const finerMesh = mesh > step && Number.isFinite(mesh);
    if (finerMesh && ladder.isLast(level, segments) && mesh > 1) return conclusion;
    if (2 * work > free) {
      // The order at which the error has just fallen with the work, or the scheme's own after a finer mesh.
      const order = !last ? 0 : last.run.level < level ? 1 : Math.log(last.excess / found.excess) / Math.log(2);
      const needed = work * found.excess ** (1 / Math.min(2, order));
      if (unstable || !(order > 0 && Math.max(needed, 2 * work) <= WORK.hopeful * free)) return conclusion;
    }
    last = conclusion;
    if (finerMesh && !ladder.isLast(level, segments)) level++;
    else halvings++;
  }
}

/** Solves some lanes at one resolution. */
function runsOf(refinement: Refinement, whole: Batch, lanes: readonly number[], request: Request, sheet: Sheet): Run[] {
  const { judged, ladder } = refinement;
  const task = { ...refinement.task, questions: judged.questions };
  const reached = new Map<number, Run['solved']>();
  const attempt: Attempt = (batch, verdicts, splits, own) =>
    task.backend.scoped(() => {
      const tolerances = refinement.tolerance(batch);
      const setup = setupAt(ladder, batch, request, request.probe);
      const solved = solveBatch(task, setup, verdicts, splits);
      const answer = answerOf(task.questions, solved);
      const { solution, inTime } = solved.analysed;
      const resultsAt = resultsOf(judged, solved, setup, answer);
      const segments = solution.members.reduce((count, member) => count + member.segments.count, 0);
      const cost =
        (solution.model.action === 'space' ? COST.space : 1) *
        (task.variant.analysis.type === 'transient' ? 1 : COST.search);
      for (let i = 0; i < own.length; i++) {
        const [work, unstable] = [cost * segments * (inTime?.steps(i) ?? 0), inTime?.isUnstable(i) ?? false];
        reached.set(own[i], { results: resultsAt(i), tolerance: at(tolerances, 0, i), segments, work, unstable });
      }
      return answer;
    });
  solveLanes(sheet, whole, lanes, attempt);
  return lanes.map((lane) => ({
    ...request,
    sheet,
    refused: !reached.has(lane) || sheet.errors.has(lane),
    solved: sheet.verdicts.failures.has(lane) ? undefined : reached.get(lane),
  }));
}

/** Solves all of a batch. The sheet has the columns and series of `judged.questions`. */
function refineInTime(refinement: Refinement, whole: Batch) {
  const { questions, columns } = refinement.judged;
  const newSheet = (): Sheet => new Sheet(whole.lanes, questions.columns.length, questions.wanted.series.length);
  const searches = indices(whole.lanes).map(() => refinementOf(refinement));
  const steps = searches.map((search) => search.next());
  for (;;) {
    const open = indices(whole.lanes).filter((lane) => !steps[lane].done);
    if (open.length === 0) break;
    for (const lanes of groupLanes(open, (i) => JSON.stringify(steps[open[i]].value)).values()) {
      const runs = runsOf(refinement, whole, lanes, steps[lanes[0]].value as Request, newSheet());
      for (const [i, lane] of lanes.entries()) steps[lane] = searches[lane].next(runs[i]);
    }
  }
  const sheet = newSheet();
  const progress = steps.map(({ value }, lane) => {
    const { run, coarser, doubt, zeros = [] } = value as Conclusion;
    sheet.copy(lane, run.sheet, lane);
    if (coarser && refinement.task.comparesMeshes) sheet.enterCoarser(lane, coarser.sheet.columns, lane);
    if (doubt) sheet.verdicts.warn(lane, doubt);
    const finding = { zeros: zeros.flatMap((r) => (columns[r] ? [columns[r][0]] : [])) };
    return { rung: { level: run.level, halvings: run.halvings }, finding };
  });
  return { sheet, progress };
}

export const refinerOf = (variant: Variant) => (isInTime(variant) ? refineInTime : refine);
