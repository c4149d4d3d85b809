// How closely the kernel follows a path, by what will be read of it.
import { EXACT_STEP, FINAL } from '../../../kernels/drivers/continuation/tuning.ts';

/** The last correction of a point, as a share of its step. */
export const TOLERANCE = { rough: 0.05, exact: EXACT_STEP.tolerance, thorough: 1e-7, memory: 1e-10 };
/** The same as a share of the load's rate. */
const BLUR = { rough: 0.3, exact: EXACT_STEP.blur };
/** How closely a limit point is placed, as a share of its step. The load is stationary there, so it needs half the digits. */
const LIMIT_PLACE = { loadOnly: 1e-3, exact: 2e-6, thorough: 1e-7 };
/** Fewer than any path is allowed. */
export const MOST_UNSEEN_STEPS = 400;

export interface StepOptions {
  /** Multiplies the automatic step. */
  readonly step: number;
  /** Set if no point is read before this load factor or the first event. The kernel then passes plain steps by itself. */
  readonly unseenTo?: number;
  /** Set if only the load is wanted at limit points. */
  readonly loadOnly: boolean;
  readonly mostPieces: number;
  /** Set if unseen steps need only keep the count of unstable modes. A large frame's determinant falls fast far from any root. */
  readonly byInertia?: boolean;
}

export interface Care {
  readonly thorough: boolean;
  /** Whether elements have memory. It is written before the last correction, which must therefore be tiny. */
  readonly remembers: boolean;
}

/** `SETTING` describes these. */
export type Stepping = Readonly<
  Record<'budget' | 'stepTolerance' | 'blur' | 'finalAccuracy' | 'limitShare' | 'sampleShare', number>
>;

export const toleranceOf = ({ remembers, thorough }: Care): number =>
  TOLERANCE[remembers ? 'memory' : thorough ? 'thorough' : 'exact'];

/** A correction leaves about its square, so the last one may be ten times `auto`'s tolerance, and always 3e-6. */
export const restartToleranceOf = ({ thorough }: Care, tolerance: number): number =>
  thorough ? FINAL.tolerance : Math.max(3e-6, 10 * tolerance);

/** The first level of `auto` is only compared with the next, so its error may be this many times as large. */
export const FIRST_LEVEL = 100;

/** Under `auto`, a result that is a thousandth of its kind's size must still be well within the tolerance. */
export const finalAccuracyOf = ({ remembers, thorough }: Care, tolerance = 0): number =>
  remembers ? 0 : thorough ? 1e-13 : Math.max(FINAL.accuracy, 1e-4 * tolerance);

/** Steps that nobody reads may be rough. */
export function steppingOf(care: Care, loadOnly: boolean, budget: number): Stepping {
  const { thorough } = care;
  const rough = budget > 0 && !thorough;
  return {
    budget,
    stepTolerance: rough ? TOLERANCE.rough : toleranceOf(care),
    blur: BLUR[rough ? 'rough' : 'exact'],
    finalAccuracy: finalAccuracyOf(care),
    limitShare: LIMIT_PLACE[thorough ? 'thorough' : loadOnly ? 'loadOnly' : 'exact'],
    sampleShare: loadOnly && !thorough ? 0.1 : 1e-3,
  };
}
