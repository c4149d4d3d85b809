// Gauss points along a whole member, for what no element integrates.
import { gaussRule } from '../../kernels/math/gauss.ts';
import { type Grid, mul, ONE, perPoint, pick, scalar, sub, sumOver, ZERO } from '../base/grid.ts';
import { between, indices } from '../base/sampling.ts';
import type { Batch } from './batch.ts';
import { breaksOf, isWavy } from './breaks.ts';
import type { Profile } from './curves/features.ts';
import { evenSteps, merged } from './curves/scan.ts';
import type { Member } from './member.ts';

const { points, weights } = gaussRule(12);

export interface Quadrature {
  readonly s: Grid;
  /** The length that each point stands for. Cases with fewer breaks than the others have points of no length. */
  readonly lengths: Grid;
  integral(values: Grid): Grid;
}

/** It steps across no break of the section or of the formulas, and none of `cuts`. */
export function quadratureAlong(
  { spec, line }: Member,
  batch: Batch,
  formulas: readonly Profile[],
  cuts: readonly Grid[] = [],
): Quadrature {
  const even = isWavy(spec, formulas) ? [evenSteps(scalar(8))] : [ZERO, ONE];
  const bounds = merged([...even, ...breaksOf(spec, batch, line, formulas), ...cuts]);
  const cells = indices(bounds.points - 1).flatMap((cell) => points.map(() => cell));
  const each = (values: ArrayLike<number>): Grid => perPoint(cells.map((_, i) => values[i % points.length]));
  const [from, to] = [cells, cells.map((cell) => cell + 1)].map((places) => pick(bounds, places));
  const s = between(from, to, each(points.map((x) => (x + 1) / 2)));
  const lengths = mul(mul(sub(to, from), each(weights.map((weight) => weight / 2))), line.at(s).speed);
  return { s, lengths, integral: (values) => sumOver(mul(values, lengths)) };
}
