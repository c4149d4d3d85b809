// Where the paths of a batch have ended, as columns. The kernel fills those of plain paths, and programs the others.
import type { Goal } from '../../../kernels/drivers/continuation/ends.ts';
import { END } from '../../../kernels/drivers/continuation/records.ts';
import { METRIC, RESTART } from '../../../kernels/drivers/continuation/tuning.ts';
import { sizeOf } from '../../../kernels/language/record.ts';
import { div, type Grid, isZero, minimum, mul, ONE, pick, ZERO, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Analysed } from '../../system/job.ts';
import type { State } from '../../system/newton.ts';
import { setColumn } from '../../system/programs.ts';
import { KINDS, type MixedSystem } from '../../system/system.ts';
import type { Arc, Point } from './arc.ts';
import type { Continuation } from './continuation.ts';

/** Where an end's state begins. */
export const STATE = sizeOf(END);
/** A kernel's stand-in for infinity is above this, in f32 too. */
const HUGE = 1e38;

const orInfinite = (value: number): number => (value < HUGE ? value : Number.POSITIVE_INFINITY);

/** From 1 to 2 in size, of either sign, and unlike that of any other unknown, so that no difference of two cancels it. */
const scatteredShare = (place: number): number =>
  (1 + ((place * Math.SQRT2) % 1)) * ((place * Math.sqrt(3)) % 1 < 0.5 ? 1 : -1);

/** Where the gains of its parts begin. */
export const gainsStart = ({ blank }: MixedSystem, goal: Goal): number =>
  STATE + (goal === 'limit' ? 2 : 1) * blank.length;

export const endSize = (system: MixedSystem, goal: Goal): number =>
  system.groups.reduce((size, { count }) => size + count, gainsStart(system, goal));

/** One number of each case's end. Zero if there are no ends. */
export const rowOf = (ends: Grid | undefined, name: keyof typeof END): Grid => (ends ? pick(ends, [END[name]]) : ZERO);

export class Ends {
  /** A record of `END` for each case, then its state, and at a limit point its unit tangent, and its parts' gains. */
  readonly grid: Grid;
  readonly #size: number;
  readonly #goal: Goal;
  readonly #kinds: readonly number[];
  /** That of the coarser mesh, if any. */
  readonly #start: Grid | undefined;

  constructor(system: MixedSystem, goal: Goal, grid?: Grid, start?: Grid) {
    this.grid = grid ?? zeros(endSize(system, goal), system.job.model.batch.lanes);
    this.#size = system.blank.length;
    this.#goal = goal;
    this.#kinds = system.kinds;
    this.#start = start;
  }

  get(name: keyof typeof END, lane: number): number {
    return this.grid.data[END[name] * this.grid.lanes + lane];
  }

  isPlain(lane: number): boolean {
    return this.grid.data[END.plain * this.grid.lanes + lane] > 0;
  }

  /** Zeros for the cases that have none. They change with `enter`. */
  get states(): Grid {
    const { data, lanes } = this.grid;
    return { data: data.subarray(STATE * lanes, (STATE + this.#size) * lanes), points: this.#size, lanes };
  }

  /** Whether a GPU has had the last word on any. */
  get haveErrors(): boolean {
    return !isZero(rowOf(this.grid, 'error'));
  }

  /** The states, with each unknown moved by about its error. One that is exactly zero is held, or no load reaches it. */
  get perturbed(): Grid {
    const { data, points, lanes } = this.states;
    const [error, motion, force] = (['error', 'motion', 'force'] as const).map((name) => rowOf(this.grid, name));
    const factor = this.#goal === 'limit' ? pick(this.states, [points - 1]) : ZERO;
    const scales = [div(motion, METRIC.lever), minimum(motion, ONE), force, factor];
    const shifts = scales.map((scale) => mul(scale, error).data);
    const moved = data.slice();
    for (const [point, kind] of this.#kinds.entries()) {
      const [shift, share] = [shifts[kind], kind === KINDS.parameter ? 1 : scatteredShare(point)];
      for (let lane = 0, i = point * lanes; shift && lane < lanes; lane++, i++)
        if (data[i] !== 0) moved[i] += share * shift[lane];
    }
    return { data: moved, points, lanes };
  }

  stateOf(lane: number): State {
    const { data, lanes } = this.grid;
    return indices(this.#size, STATE).map((point) => data[point * lanes + lane]);
  }

  /** What a program has found. With `plainly`, a finer mesh may start here; at a limit point it is the step that holds it. */
  enter(lane: number, { state, tangent }: Point, { control, corrector }: Continuation, plainly: boolean | Arc): void {
    const { metric } = corrector;
    const { radius, factor } = control.sharpest;
    const head: Partial<Record<keyof typeof END, number>> = {
      reusable: Number(plainly !== false),
      motion: metric.motion,
      force: metric.force,
      parameter: metric.parameter,
      radius: Math.min(radius, Number.MAX_VALUE),
      turn: Math.min(1, radius),
      radiusAt: factor,
      drift: Number.MAX_VALUE,
      mantissa: 0,
      error: 0,
    };
    if (typeof plainly === 'object') {
      const [load, length, size] = [plainly.factor, plainly.length, metric.size(tangent)];
      head.curvature = (load.slope(1) - load.slope(0)) / (length * length);
      head.reach = Math.min(RESTART.longest, length) / 2;
      setColumn(
        this.grid,
        lane,
        tangent.map((entry) => entry / size),
        STATE + this.#size,
      );
    }
    for (const [name, value] of Object.entries(head))
      setColumn(this.grid, lane, [value], END[name as keyof typeof END]);
    setColumn(this.grid, lane, state, STATE);
  }

  #hasRestarted(lane: number): boolean {
    return this.isPlain(lane) && this.#start !== undefined && this.#start.data[lane] > 0;
  }

  /** What `auto` asks of a level. */
  get hints(): Required<Pick<Analysed, 'reusable' | 'sharpestTurn' | 'drift'>> {
    return {
      reusable: this.grid,
      sharpestTurn: (lane) =>
        this.#hasRestarted(lane) ? undefined : orInfinite(this.get('radius', lane)) || undefined,
      drift: (lane) => (this.#hasRestarted(lane) ? this.get('drift', lane) : Number.POSITIVE_INFINITY),
    };
  }
}
