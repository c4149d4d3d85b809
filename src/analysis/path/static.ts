// Large displacements at a load factor of 1, reached along the path.
import { at, type Grid, ONE } from '../../algebra/grid.ts';
import { shown } from '../../model/batch.ts';
import type { Analysed } from '../job.ts';
import { reviewElements } from '../mixed/members.ts';
import type { Program } from '../mixed/programs.ts';
import { type MixedState, mixedSolution } from '../mixed/solution.ts';
import type { MixedSystem } from '../mixed/system.ts';
import { factorOf, type Point } from './arc.ts';
import { branchingOf, Course, ordinalOf, TO_A_LOAD } from './course.ts';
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

/** Each case's equilibrium under all its loads, and whether it is stable. Cases that failed are left undeformed. */
export function staticStates(system: MixedSystem): { state: MixedState; stable: Grid } {
  const { batch, variant } = system.job.model;
  const options = variant.analysis.type === 'static' ? variant.analysis : undefined;
  const increments = options?.increments ? ordinalOf(batch, options.increments, 'increments') : ONE;
  const branching = branchingOf(batch, options?.branch);
  const manner = { ...TO_A_LOAD, rough: !branching && !options?.increments };
  const setting = new Setting(system);
  const ends: (Point | undefined)[] = [];

  setting.run('exact', function* (lane): Program {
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
    warnOfStability(course);
  });
  const state = setting.states((lane) => ends[lane]?.state);
  reviewElements(system, state);
  return {
    state,
    stable: setting.each((lane) => Number(ends[lane]?.instability === 0)),
  };
}

export function analyseStatic(system: MixedSystem): Analysed {
  const { state, stable } = staticStates(system);
  return {
    solution: mixedSolution(system, state),
    value: (node) => (node.kind === 'name' && node.name === 'stable' ? stable : undefined),
  };
}
