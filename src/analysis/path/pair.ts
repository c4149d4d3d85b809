// Without symmetry, two modes that buckle together leave the determinant's sign as it was. The count of negative pivots
// jumps by two, but it also does that without any root, so the determinant must be seen to dip there.
import type { Solved } from '../../system/newton.ts';
import type { Program } from '../../system/programs.ts';
import { type Arc, factorOf, type Point } from './arc.ts';
import type { Corrector } from './corrector.ts';
import { moved } from './metric.ts';
import type { Setting } from './setting.ts';

/** How far to each side the determinant is read, as a share of the load: the first of these with no single root within. */
const REACHES = [1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 1e-4];
/**
 * A moment that keeps its direction moves the two roots off the real axis, to λ (1 ± i δ). Up to the first δ they are a
 * double root to six digits. Up to the second, the structure buckles near λ however the moment is applied.
 */
const OFF_AXIS = { exact: 1e-3, near: 0.4 };

/**
 * Whether a jump of the pivots at this factor is a double root. `inspect` takes a share of the load to add. Once the
 * pivots have jumped without one, moments are so large that the determinant waves, and a mere dip means nothing.
 */
export function* isDoubleRoot(
  { stability, system }: Setting,
  lane: number,
  factor: number,
  isFirstDoubt: boolean,
  inspect: (share: number) => Program<Solved>,
): Program<boolean> {
  const middle = yield* inspect(0);
  let δ = Number.NaN;
  for (const reach of REACHES) {
    const sides = [yield* inspect(-reach), yield* inspect(reach)];
    // A real root within the reach makes a dip of its own. Those beyond it only make the logarithm concave, and so δ larger.
    if (sides.some(({ instability }) => (instability - middle.instability) % 2 !== 0)) continue;
    δ = reach / Math.sqrt(Math.expm1((sides[0].logDeterminant + sides[1].logDeterminant) / 2 - middle.logDeterminant));
    break;
  }
  if (δ < OFF_AXIS.exact) return true;
  if (!(δ < OFF_AXIS.near && isFirstDoubt) || stability.hasFollowers(lane)) return false;
  system.job.verdicts.warn(
    lane,
    `Two modes buckle together near factor ${factor.toPrecision(3)}. The exact load depends on how the moment is applied, which the model does not say.`,
  );
  return true;
}

/** Of an arc that is itself a thousandth of the path: enough to judge the jump, and then to place it. */
const HALVINGS = { judge: 5, place: 19 };

/** The double bifurcation on a short arc over which the pivots jump, if there is one. */
export function* pairWithin(corrector: Corrector, arc: Arc, travelled: number): Program<Point | undefined> {
  const { setting, lane, metric } = corrector;
  let [before, past] = [0, 1];
  function* narrow(halvings: number): Program<Point> {
    for (let i = 0; i < halvings; i++) {
      const t = (before + past) / 2;
      if ((yield* corrector.inspect(arc.at(t))).instability === arc.a.negatives) before = t;
      else past = t;
    }
    return arc.point(past, 'bifurcation');
  }
  const near = yield* narrow(HALVINGS.judge);
  const pace = Math.min(1, travelled) / metric.size(near.tangent);
  const inspect = (share: number) => corrector.inspect(moved(near.state, share * pace, near.tangent));
  if (!(yield* isDoubleRoot(setting, lane, factorOf(near), arc.a.negatives === 0, inspect))) return undefined;
  return { ...(yield* narrow(HALVINGS.place)), paired: true };
}
