// Solves each case on finer and finer levels, until its results meet their tolerance.

import { answerOf, perturbedAnswerOf, solveBatch, type Task } from '../analysis/attempt.ts';
import { type Attempt, solveLanes } from '../analysis/regroup.ts';
import { allLanes, groupLanes, type Lanes, Sheet } from '../analysis/sheet.ts';
import { at, type Grid } from '../base/grid.ts';
import { once } from '../base/once.ts';
import type { Batch } from '../model/batch.ts';
import { certify, type Finding, judge, judgeByDrift } from './judge.ts';
import type { Judged } from './judged.ts';
import type { Ladder } from './ladder.ts';
import { coarseNudge, type Nudge, nudged } from './nudge.ts';
import { Restarts } from './restarts.ts';

/** Where a case stands on its ladder. */
export interface Rung {
  readonly level: number;
  readonly splits?: readonly number[];
  /** Of the steps in time. */
  readonly halvings?: number;
}

export interface Refinement {
  readonly task: Task;
  readonly judged: Judged;
  readonly ladder: Ladder;
  tolerance(batch: Batch): Grid;
}

/** Coarse levels may fail, lack a mode or gain nothing for their coarseness alone. */
const PATIENCE = { failure: 2, empty: 3, stall: 5 };

const EARLY = 3;
/** Below this radius, a turn of the path may be the mesh's doing. */
const SHARP = 0.1;
/** A turn's radius that changes by less than this share from one mesh to the next is the structure's own. */
const STEADY = 0.2;

const FIRST_RUNG: Rung = { level: 0 };

/** What one batch gave on a level. */
interface Reached {
  readonly rung: Rung;
  readonly tolerances: Grid;
  readonly segments: number;
  readonly certified: readonly (Finding | undefined)[];
  /** By two levels, for the cases that they show to meet the tolerance; and by three. */
  readonly byDrift: readonly (Finding | undefined)[];
  readonly findings: readonly Finding[];
  /** NaN for a case that followed no path. */
  readonly turns: Float64Array;
}

/** One case's way up its ladder. */
class Progress {
  rung = FIRST_RUNG;
  finding: Finding | undefined;
  /** Whether the next level may start from this one's end. */
  mayRestart = false;
  /** The path's sharpest turn, and whether it sharpens with the mesh: then it is a bifurcation that the mesh has broken. */
  #turn = Number.POSITIVE_INFINITY;
  #sharpening = false;
  /** How many of the last levels in a row were solved, failed, or brought no real gain. */
  #solved = 0;
  failed = 0;
  #stalls = 0;

  advance({ rung, certified, byDrift, findings, turns }: Reached, i: number): void {
    const before = this.#turn;
    const turn = Number.isNaN(turns[i]) ? before : turns[i];
    this.#sharpening = turn < SHARP && turn < 0.6 * before;
    // Once the turn has become a bifurcation, the earlier levels were another path.
    if (before < SHARP && turn > 10 * before) this.#solved = 0;
    const finding = certified[i] ?? byDrift[i] ?? (this.#solved >= 2 ? findings[i] : undefined);
    const stalled = !this.#sharpening && finding && this.finding && !(finding.excess < 0.6 * this.finding.excess);
    this.rung = rung;
    this.finding = finding;
    this.#turn = turn;
    this.#solved++;
    this.failed = 0;
    this.#stalls = stalled ? this.#stalls + 1 : 0;
    // A turn that is sharp, or sharpens, may lead elsewhere on a finer mesh. So the path is followed until it stays as it was.
    const isSteady = Math.abs(Math.log(turn / before)) < STEADY;
    const isGentle = turn >= SHARP && (turn >= before || !Number.isFinite(before));
    this.mayRestart = isSteady || isGentle;
  }

  fail(level: number): void {
    this.rung = { level };
    this.#solved = 0;
    this.failed++;
    this.finding = undefined;
    this.mayRestart = false;
  }

  isFinished(ladder: Ladder, segments: number): boolean {
    const { rung, finding, failed } = this;
    if (ladder.isLast(rung.level, segments)) return true;
    if (failed > 0) return failed >= 2 && rung.level >= PATIENCE.failure;
    if (!finding || this.#sharpening) return false;
    if (finding.isShrinking) return false;
    if (finding.excess <= 1) return !finding.empty || ladder.keepsPieces || rung.level >= PATIENCE.empty;
    return this.#stalls >= 2 && rung.level >= PATIENCE.stall;
  }

  doubt(tolerance: number): string | undefined {
    const { finding } = this;
    if (this.failed > 0 || (finding && finding.excess <= 1 && !this.#sharpening)) return undefined;
    const missed = `The tolerance of ${tolerance.toExponential().replace('e+', 'e')} was not met:`;
    if (this.#sharpening)
      return `${missed} the path turns more sharply on each finer mesh, as it does near a bifurcation.`;
    if (!finding) return `${missed} too few meshes could be solved to estimate the error.`;
    if (!Number.isFinite(finding.excess)) return `${missed} ${finding.name} does not settle as the mesh is refined.`;
    return `${missed} ${finding.name} may be off by ${(finding.excess * tolerance).toExponential(0)} of its size.`;
  }
}

/** Solves all of a batch. The sheet has the columns and series of `judged.questions`. */
export function refine(refinement: Refinement, whole: Batch): { sheet: Sheet; progress: Progress[] } {
  const { judged, ladder } = refinement;
  const { questions } = judged;
  const task = { ...refinement.task, questions };
  const newSheet = (): Sheet => new Sheet(whole.lanes, questions.columns.length, questions.wanted.series.length);
  const result = newSheet();
  const progress: Progress[] = [];
  for (let lane = 0; lane < whole.lanes; lane++) progress.push(new Progress());
  const restarts = new Restarts(whole.lanes);
  let earlier: Sheet[] = [];
  const everyLane = allLanes(whole.lanes);
  let open: Lanes = everyLane;
  let isSplit = false;

  for (let level = 0; open.length > 0; level++) {
    const sheet = newSheet();
    // By lane: its batch, and its place there.
    const reached = new Array<Reached | undefined>(whole.lanes).fill(undefined);
    const places = new Int32Array(whole.lanes);
    const attempt: Attempt = (batch, verdicts, splits, lanes) =>
      task.backend.scoped(() => {
        const tolerances = refinement.tolerance(batch);
        const mesh = ladder.setup(batch, level, tolerances);
        const convergence = ladder.convergence(mesh.discretisation);
        const foreseen = (points: number): Grid => restarts.guess(lanes, points, 2 ** convergence.order);
        const setup = { ...mesh, guess: level > 0 && ladder.keepsPieces ? foreseen : undefined };
        const solved = solveBatch(task, setup, verdicts, splits);
        const { solution, errorBound, reusable, drift, sharpestTurn } = solved.analysed;
        const answer = answerOf(questions, solved);
        const moved = once((): Nudge => [answer, answerOf(questions, nudged(solved, setup))]);
        const movedAtNodes = once(() => coarseNudge(questions, solved, setup));
        const { findsZeros = false } = ladder;
        const standard = { judged, tolerances, convergence, findsZeros, early: level <= EARLY };
        const turns = new Float64Array(lanes.length);
        for (let i = 0; i < turns.length; i++) turns[i] = sharpestTurn?.(i) ?? Number.NaN;
        const now: Reached = {
          rung: { level, splits },
          tolerances,
          segments: solution.members.reduce((count, member) => count + member.segments.count, 0),
          certified: errorBound ? certify(standard, errorBound, lanes, answer, findsZeros ? moved : movedAtNodes) : [],
          byDrift:
            level === 1 && drift && ladder.keepsPieces && convergence.order === 8 && !findsZeros
              ? judgeByDrift(standard, earlier[0], lanes, answer, drift, movedAtNodes)
              : [],
          findings: level >= 2 ? judge(standard, earlier, lanes, answer, moved) : [],
          turns,
        };
        for (let i = 0; i < lanes.length; i++) {
          reached[lanes[i]] = now;
          places[lanes[i]] = i;
        }
        restarts.keep(lanes, reusable);
        const mayEnd = level > 0 || errorBound !== undefined || ladder.isLast(level, now.segments);
        return { ...answer, perturbed: mayEnd ? perturbedAnswerOf(refinement.task.questions, solved) : undefined };
      });
    const lanes = open;
    const splitsOf = (lane: number) => (ladder.keepsPieces ? progress[lane].rung.splits : undefined);
    const groups = isSplit ? groupLanes(lanes, (i) => splitsOf(lanes[i])?.join()).values() : [lanes];
    for (const group of groups) solveLanes(sheet, whole, group, attempt, splitsOf(group[0]));

    const unfinished: number[] = [];
    for (let k = 0; k < lanes.length; k++) {
      const lane = lanes[k];
      const own = progress[lane];
      const now = reached[lane];
      if (now && !sheet.verdicts.failures.has(lane)) own.advance(now, places[lane]);
      else own.fail(level);
      restarts.conclude(lane, own.failed === 0, own.mayRestart);
      isSplit ||= own.rung.splits !== undefined;
      // What stopped the model from being built or read is not cured by a finer mesh.
      if (now && !sheet.errors.has(lane) && !task.rehearse && !own.isFinished(ladder, now.segments)) {
        unfinished.push(lane);
        continue;
      }
      result.copy(lane, sheet, lane);
      const coarser = now?.certified[places[lane]] ? sheet : earlier.at(-1);
      if (task.comparesMeshes && coarser) result.enterCoarser(lane, coarser.columns, lane);
      const doubt = now && own.doubt(at(now.tolerances, 0, places[lane]));
      if (doubt) result.verdicts.warn(lane, doubt);
    }
    for (const place of ['fromGpu', 'backToCpu'] as const)
      result.verdicts[place].adopt(sheet.verdicts[place], everyLane);
    restarts.nextLevel();
    open = unfinished;
    earlier = [...earlier.slice(-1), sheet];
  }
  return { sheet: result, progress };
}
