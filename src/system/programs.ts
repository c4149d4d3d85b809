// What a case does between its events is a program, written as a generator. The kernels serve all programs at once.
import { SINGLE_ENOUGH } from '../../kernels/drivers/newton.ts';
import { GROUP } from '../../kernels/language/graph.ts';
import { at, type Grid, perLane, zeros } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import type { Expression } from '../study/expression.ts';
import type { Newton, Solve, Solved, State } from './newton.ts';
import type { MixedSystem } from './system.ts';

/** What a program yields once it has set the kernel on its path. It is resumed at the next event. */
export const FOLLOW = Symbol('follow');

interface Measure {
  readonly expressions: readonly Expression[];
  readonly state: State;
  readonly stable: boolean;
}

type Request = Solve | Measure | typeof FOLLOW;
type Reply = Solved | number[] | undefined;

export type Program<Result = void> = Generator<Request, Result, Reply>;

/** Evaluates expressions in a state for each case. */
export type Gauge = (states: Grid, stable: Grid) => (expression: Expression) => Grid;

/** Nothing if it did not converge. */
export function* solve(task: Solve): Program<Solved | undefined> {
  return (yield task) as Solved | undefined;
}

/** The values of some expressions in a state. */
export function* measure(expressions: readonly Expression[], state: State, stable = true): Program<number[]> {
  return (yield { expressions, state, stable }) as number[];
}

export const columnOf = (grid: Grid, lane: number): number[] => indices(grid.points).map((i) => at(grid, i, lane));

/** Sets a case's numbers, from point `first` on, in a grid that is still being made. */
export function setColumn({ data, lanes }: Grid, lane: number, values: readonly number[], first = 0): void {
  for (let i = 0; i < values.length; i++) data[(first + i) * lanes + lane] = values[i];
}

/** Cases that have no numbers get zeros. */
export function gridByLane(points: number, lanes: number, of: (lane: number) => readonly number[] | undefined): Grid {
  const grid = zeros(points, lanes);
  for (let lane = 0; lane < lanes; lane++) {
    const values = of(lane);
    if (values) setColumn(grid, lane, values);
  }
  return grid;
}

/** States as the points of a grid, the parameter last. */
export const gridOf = ({ blank, job }: MixedSystem, stateOf: (lane: number) => State | undefined): Grid =>
  gridByLane(blank.length, job.model.batch.lanes, stateOf);

/** So many cases are under way at once on the CPU, so that their numbers stay in the cache and their garbage is short-lived. */
export const WINDOW = 32;

/** Whether a solve is long against the rounding of f32, which goes with the size of the state. */
function isLong({ kinds }: MixedSystem, { action, reach, metric, state }: Solve): boolean {
  const squared = state.reduce((sum, value, i) => sum + metric[kinds[i]] * value * value, 0);
  return action === 'correct' && reach > SINGLE_ENOUGH * Math.min(1, Math.sqrt(squared));
}

export function runPrograms(
  system: MixedSystem,
  newton: Newton,
  programOf: (lane: number) => Program,
  gauge?: Gauge,
  starting = indices(system.job.model.batch.lanes),
): void {
  const { lanes } = system.job.model.batch;
  const { onGpu } = newton;
  const window = onGpu ? lanes : WINDOW;
  /** Each is made when it starts, and dropped with all that it holds when it ends. */
  const programs = new Array<Program | undefined>(lanes).fill(undefined);
  const requests = new Array<Request | undefined>(lanes).fill(undefined);
  const measures = new Map<number, Measure>();

  /** Tells whether the kernels have work for the case; so does `review`. */
  const resume = (lane: number, reply?: Reply): boolean => {
    programs[lane] ??= programOf(lane);
    const request = programs[lane].next(reply).value ?? undefined;
    requests[lane] = request;
    if (request === FOLLOW) return true;
    if (!request) programs[lane] = undefined;
    else if ('expressions' in request) measures.set(lane, request);
    else {
      newton.begin(lane, request, onGpu && isLong(system, request));
      return true;
    }
    return false;
  };
  const review = (lane: number): boolean => {
    if (newton.isBusy(lane)) return true;
    const request = requests[lane] as Solve | typeof FOLLOW;
    if (request === FOLLOW) return resume(lane);
    const counted = request.action === 'count' ? request.state : undefined;
    if (newton.hasConverged(lane)) return resume(lane, newton.solved(lane, request.ramp, counted));
    if (!newton.tookSingle(lane)) return resume(lane);
    newton.begin(lane, request);
    return true;
  };

  let due = starting;
  const replies: Reply[] = [];
  const busy: number[] = [];
  for (;;) {
    for (let next = 0; next < due.length || busy.length > 0; ) {
      // Kernels work on whole groups of lanes, so those start together.
      while (next < due.length && (busy.length < window || due[next] % GROUP > 0)) {
        const lane = due[next++];
        if (resume(lane, replies[lane])) busy.push(lane);
      }
      if (busy.length > 0) newton.advance(busy[0], busy[busy.length - 1] + 1);
      let kept = 0;
      for (const lane of busy) if (review(lane)) busy[kept++] = lane;
      busy.length = kept;
    }
    if (!gauge || measures.size === 0) return;
    const evaluated = gauge(
      gridOf(system, (lane) => measures.get(lane)?.state),
      perLane(Float64Array.from({ length: lanes }, (_, lane) => Number(measures.get(lane)?.stable ?? true))),
    );
    const values = new Map<Expression, Grid>();
    for (const [lane, { expressions }] of measures) {
      for (const expression of expressions) if (!values.has(expression)) values.set(expression, evaluated(expression));
      replies[lane] = expressions.map((expression) => at(values.get(expression) as Grid, 0, lane));
    }
    due = [...measures.keys()].sort((a, b) => a - b);
    measures.clear();
  }
}
