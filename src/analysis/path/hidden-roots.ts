// Stability can be lost and regained between two points that are alike. These say where to look, as a share of an arc.
import { DIP } from '../../../kernels/drivers/continuation/tuning.ts';
import type { Arc } from './arc.ts';

const inside = (t: number): number => Math.min(0.9, Math.max(0.1, t));

/** Where the load all but turns back. */
export function flatPlace({ a, factor }: Arc): number | undefined {
  const t = factor.inflection;
  if (!(t > 0 && t < 1)) return undefined;
  const least = Math.min(a.sense * factor.slope(0), a.sense * factor.slope(1));
  return a.sense * factor.slope(t) < DIP.load * least ? inside(t) : undefined;
}

/** Where the parabola through three determinants dips well below them. A negative share counts back into `previous`. */
export function dipPlace(previous: Arc, { a, b, length }: Arc): number | undefined {
  const back = previous.length / length;
  const behind = Math.exp(previous.a.logDeterminant - a.logDeterminant);
  const ahead = Math.exp(b.logDeterminant - a.logDeterminant);
  if (behind > DIP.ofOneMode && ahead < 1) return undefined;
  // It is 1 + slope t + curve t².
  const curve = (ahead - 1 + (behind - 1) / back) / (1 + back);
  const slope = ahead - 1 - curve;
  const t = -slope / (2 * curve);
  if (!(behind > 1 && curve > 0 && t < 1 && 1 + (slope * t) / 2 < DIP.determinant * Math.min(1, ahead)))
    return undefined;
  return t > 0 ? inside(t) : -inside(-t / back);
}

/** Without symmetry the pivots' count is no inertia, but a jump in it still hints at roots that the determinant's sign hides. */
export const mayHidePair = ({ a, b }: Arc): boolean => Math.abs(a.negatives - b.negatives) > 1;
