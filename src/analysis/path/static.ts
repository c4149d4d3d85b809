// Large displacements at a load factor of 1, reached along the path.
import { at, type Grid, ONE } from '../../algebra/grid.ts';
import { shown } from '../../model/batch.ts';
import type { Analysed } from '../job.ts';
import { reviewElements } from '../mixed/members.ts';
import type { State } from '../mixed/newton.ts';
import type { Program, Solved } from '../mixed/programs.ts';
import { type MixedState, mixedSolution } from '../mixed/solution.ts';
import type { MixedSystem } from '../mixed/system.ts';
import { factorOf, type Point } from './arc.ts';
import { Corrector } from './corrector.ts';
import { branchingOf, Course, ordinalOf, TO_A_LOAD } from './course.ts';
import { Metric } from './metric.ts';
import { isSound } from './refinement.ts';
import { Setting } from './setting.ts';

function warnOfStability(course: Course): void {
  const { passed, point } = course;
  const where = passed ? `a bifurcation at factor ${shown(factorOf(passed))}` : '';
  if (point.instability > 0) {
    const cause = passed
      ? `: the path passed ${where}. Follow the buckled shape with "branch", or add an imperfection`
      : '';
    course.warn(`The equilibrium is unstable${cause}.`);
  } else if (passed) course.warn(`The equilibrium is stable, but the path to it passed ${where}.`);
  if (course.awaitsBranch) course.warn('The bifurcation that "branch" names does not come before the full load.');
}

/** Whether the way was so plain that a finer mesh may start from its end. */
const wasUneventful = ({ eventful, point, tracer }: Course): boolean =>
  !eventful && point.instability === 0 && tracer.sharpest.radius > 0.1;

/** The equilibrium near that of a coarser mesh, if there is a stable one. */
function* corrected(setting: Setting, lane: number, guess: State): Program<Point | undefined> {
  const metric = Metric.starting(setting, lane, guess).covering(guess);
  const corrector = new Corrector(setting, lane, { of: 'scaled', constant: 1 }, metric, guess);
  const size = Math.min(1, metric.size(guess));
  const solved = (yield corrector.finalTask(guess, size, 0.03 * size)) as Solved | undefined;
  const point = solved && corrector.pointOf(solved, undefined, 'step');
  return point?.instability === 0 && isSound(point.gains) ? point : undefined;
}

export interface StaticStates {
  readonly state: MixedState;
  readonly stable: Grid;
  readonly reusable: Required<Analysed>['reusable'];
  sharpestTurn(lane: number): number;
}

/** Each case's equilibrium under all its loads, and whether it is stable. Cases that failed are left undeformed. */
export function staticStates(system: MixedSystem): StaticStates {
  const { batch, variant } = system.job.model;
  const options = variant.analysis.type === 'static' ? variant.analysis : undefined;
  const increments = options?.increments ? ordinalOf(batch, options.increments, 'increments') : ONE;
  const branching = branchingOf(batch, options?.branch);
  const plain = !branching && !options?.increments;
  const manner = { ...TO_A_LOAD, rough: plain };
  const setting = new Setting(system);
  const ends: (Point | undefined)[] = [];
  const courses: (Course | undefined)[] = [];

  setting.run('exact', function* (lane): Program {
    const guess = plain ? system.job.guess?.(lane) : undefined;
    if (guess?.length === system.blank.length) ends[lane] = yield* corrected(setting, lane, Array.from(guess));
    if (ends[lane]) return;
    const course = yield* Course.start(setting, lane, manner, branching);
    if (!course) return;
    // Within an increment the path is still followed with care, but elements with memory see it as one step.
    course.tracer.anchored = options?.increments !== undefined;
    const count = at(increments, 0, lane);
    for (let i = 1; i <= count; i++) {
      course.tracer.corrector.from = course.point.state;
      if (!(yield* course.reach(i / count))) return;
    }
    ends[lane] = course.point;
    courses[lane] = course;
    warnOfStability(course);
  });
  const state = setting.states((lane) => ends[lane]?.state);
  reviewElements(system, state);
  return {
    state,
    stable: setting.each((lane) => Number(ends[lane]?.instability === 0)),
    reusable(lane) {
      const [end, course] = [ends[lane], courses[lane]];
      return end && (!course || wasUneventful(course)) ? Float64Array.from(end.state) : undefined;
    },
    sharpestTurn: (lane) => courses[lane]?.tracer.sharpest.radius ?? Number.POSITIVE_INFINITY,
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
