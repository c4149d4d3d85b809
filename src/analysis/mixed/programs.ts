// Each case follows its own program, written as a generator. Whatever the programs ask for is done for all at once.
import { at, type Grid, perLane, zeros } from '../../algebra/grid.ts';
import type { Expression } from '../../study/expression.ts';
import type { Newton, State, Task } from './newton.ts';
import type { MixedSystem } from './system.ts';

export interface Solve extends Task {
  /** Done once a correction is this small. */
  readonly tolerance: number;
  /** Also done once the error left in the state should be this small. The rate and the pivots may then be worse. */
  readonly accuracy?: number;
  /** Given up once the corrections add up to more than this. */
  readonly reach: number;
  /** A linear problem converges however slowly it starts, and its tolerance is relative to the first correction. */
  readonly linear?: boolean;
}

export interface Solved {
  readonly state: State;
  /** By the parameter. */
  readonly rate: State;
  readonly instability: number;
  readonly logDeterminant: number;
  readonly gains: readonly number[];
  /** The sum of the corrections, and the last of them. The rate and the pivots are from before that one. */
  readonly moved: number;
  readonly correction: number;
}

interface Measure {
  readonly expressions: readonly Expression[];
  readonly state: State;
  readonly stable: boolean;
}

type Reply = Solved | number[] | undefined;

export type Program<Result = void> = Generator<Solve | Measure, Result, Reply>;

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

/** States as the points of a grid, the parameter last. Cases that have none get zeros. */
export function gridOf(system: MixedSystem, stateOf: (lane: number) => State | undefined): Grid {
  const { lanes } = system.job.model.batch;
  const grid = zeros(system.blank.length, lanes);
  for (let lane = 0; lane < lanes; lane++) {
    const state = stateOf(lane) ?? system.blank;
    for (let i = 0; i < grid.points; i++) grid.data[i * lanes + lane] = state[i];
  }
  return grid;
}

const MOST_ITERATIONS = 12;
const MOST_LINEAR_ITERATIONS = 40;
/** Corrections that have stopped shrinking at this size are rounding. */
const NOISE = 1e-7;
/** Below this correction, f32 shots have nothing more to give. */
const ROUGH_ENOUGH = 0.02;

class Lane {
  readonly program: Program;
  request: Solve | Measure | undefined;
  iterations = 0;
  first = 0;
  previous = 0;
  total = 0;
  rough = false;
  /** Set while a solve that went wrong on the GPU is tried again without it. */
  retrying = false;

  constructor(program: Program) {
    this.program = program;
  }

  judge(task: Solve, correction: number): 'converged' | 'failed' | 'going' {
    if (task.action !== 'correct') return 'converged';
    const count = ++this.iterations;
    const stalled = count > 2 && correction > 0.7 * this.previous;
    const left = count > 1 && correction < 0.02 * this.previous ? correction ** 3 / this.previous ** 2 : correction;
    if (count === 1) this.first = correction;
    this.previous = correction;
    this.total += correction;
    if (!(this.total <= task.reach)) return 'failed';
    if (this.rough) return count < MOST_ITERATIONS / 2 ? 'going' : 'failed';
    const scale = task.linear ? this.first : 1;
    if (correction <= task.tolerance * scale || (stalled && correction <= NOISE * scale)) return 'converged';
    if (left <= (task.accuracy ?? 0)) return 'converged';
    return (task.linear ? count >= MOST_LINEAR_ITERATIONS : stalled || count >= MOST_ITERATIONS) ? 'failed' : 'going';
  }
}

export function runPrograms(
  system: MixedSystem,
  newton: Newton,
  programOf: (lane: number) => Program,
  gauge?: Gauge,
): void {
  const { model, backend, verdicts } = system.job;
  const lanes = Array.from({ length: model.batch.lanes }, (_, lane) => new Lane(programOf(lane)));
  const accelerated = backend.accelerator !== undefined && !system.job.discretisation.thorough;
  let solving = 0;
  let onGpu = false;

  const start = (index: number, task: Solve): void => {
    const lane = lanes[index];
    lane.iterations = lane.total = 0;
    lane.rough = accelerated && !lane.retrying && task.action === 'correct' && task.reach > ROUGH_ENOUGH;
    newton.begin(index, task);
    newton.schedule(index, lane.rough ? 'rough' : 'exact');
  };
  const resume = (index: number, reply?: Reply): void => {
    const lane = lanes[index];
    const request = lane.program.next(reply).value ?? undefined;
    lane.request = request;
    lane.retrying = false;
    if (request && 'action' in request) {
      solving++;
      start(index, request);
    } else newton.schedule(index, 'idle');
  };
  const review = (index: number, task: Solve): void => {
    const lane = lanes[index];
    const correction = newton.correction(index);
    const verdict = lane.judge(task, correction);
    if (lane.rough && onGpu && verdict === 'going') verdicts.fromGpu.add(index);
    if (verdict === 'going') {
      lane.rough &&= !task.linear && correction > ROUGH_ENOUGH;
      if (accelerated) newton.schedule(index, lane.rough ? 'rough' : 'exact');
    } else if (verdict === 'failed' && accelerated && !lane.retrying) {
      lane.retrying = true;
      start(index, task);
    } else {
      solving--;
      resume(
        index,
        verdict === 'failed'
          ? undefined
          : {
              state: newton.state(index),
              rate: newton.tangent(index),
              instability: newton.instability(index),
              logDeterminant: newton.logDeterminant(index),
              gains: newton.gains(index),
              moved: lane.total,
              correction: task.action === 'correct' ? correction : 0,
            },
      );
    }
  };

  for (let index = 0; index < lanes.length; index++) resume(index);
  for (;;) {
    while (solving > 0) {
      onGpu = newton.iterate();
      for (let index = 0; index < lanes.length; index++) {
        const { request } = lanes[index];
        if (request && 'action' in request) review(index, request);
      }
    }
    const waiting = lanes.map(({ request }) => request as Measure | undefined);
    if (!gauge || !waiting.some(Boolean)) return;
    const evaluated = gauge(
      gridOf(system, (lane) => waiting[lane]?.state),
      perLane(Float64Array.from(waiting, (request) => Number(request?.stable ?? true))),
    );
    const values = new Map<Expression, Grid>();
    for (const [index, request] of waiting.entries()) {
      if (!request) continue;
      for (const expression of request.expressions) {
        if (!values.has(expression)) values.set(expression, evaluated(expression));
      }
      resume(
        index,
        request.expressions.map((expression) => at(values.get(expression) as Grid, 0, index)),
      );
    }
  }
}
