// What the kernel for a rectangle's stress needs to know of it.
import { sizeOf } from '../../../kernels/language/record.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import {
  RECTANGLE_HEAD,
  rectangleStressKernel,
  SIDE_POINT,
  SIDE_POINTS,
} from '../../../kernels/model/rectangle-stress.ts';
import { UNSEEN } from '../../../kernels/model/stress.ts';
import { combine, div, type Grid, ONE, ZERO } from '../../base/grid.ts';
import {
  longSideShear,
  shortSideShear,
  sideWarping,
  torsionCoefficient,
  warpingCoefficient,
  warpingSideShear,
} from './rectangle-torsion.ts';
import type { Gauge, Stressing } from './stress.ts';
import { Tables } from './tables.ts';

/**
 * Distances from a corner along an endless side: so many π-ths of the short side, where torsional shear changes, plus so many
 * halves of the side itself, over which a shear force's does. A real side draws them in.
 */
const DISTANCES = [
  [0.55, 0],
  [1.3, 0],
  [2.6, 0.02],
  [4, 0.2],
  [6, 0.75],
  [12, 2.3],
  [Infinity, 0],
];
const ACROSS = gaussRule(6);

/** The mean of x² / (1 + u x) for x from −1 to 1. */
function curvedSquare(u: number): number {
  const s = u * u;
  if (s > 0.01) return (Math.atanh(u) - u) / (s * u);
  return 1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s * (1 / 11 + s * (1 / 13 + s / 15)))));
}

/** From d2, d3, h2 and h3: the second moments, with each fibre's area divided by its length. */
function curvedInertias(input: Float64Array, inertias: Float64Array): void {
  const a = input[0] / 2;
  const b = input[1] / 2;
  const area = 4 * a * b;
  const swapped = Math.abs(input[3] * b) > Math.abs(input[2] * a);
  const most = swapped ? input[3] * b : input[2] * a;
  const least = swapped ? input[2] * a : input[3] * b;
  let along = curvedSquare(most);
  let across = (1 + most * most * along) / 3;
  let mixed = 0;
  if (least * least > UNSEEN) {
    along = across = 0;
    for (let i = 0; i < ACROSS.points.length; i++) {
      const z = ACROSS.points[i];
      const u = most / (1 + least * z);
      const weight = ACROSS.weights[i] / (2 + 2 * least * z);
      const square = curvedSquare(u);
      along += weight * square;
      mixed -= weight * u * square * z;
      across += weight * (1 + u * u * square) * z * z;
    }
  }
  inertias[0] = area * a * a * (swapped ? across : along);
  inertias[1] = area * a * b * mixed;
  inertias[2] = area * b * b * (swapped ? along : across);
}

/** By d2 / d3, and whether the section warps. */
const TABLES = new Tables(sizeOf(RECTANGLE_HEAD) + 2 * SIDE_POINTS * sizeOf(SIDE_POINT), ([ratio, warps], table) => {
  const aspect = Math.max(ratio, 1 / ratio);
  const warpingConstant = warps ? warpingCoefficient(aspect) * aspect ** 3 : 1;
  table[RECTANGLE_HEAD.torsion] = torsionCoefficient(aspect) * aspect;
  table[RECTANGLE_HEAD.warpingConstant] = warpingConstant;
  if (warps) table[RECTANGLE_HEAD.cornerWarping] = sideWarping(aspect, 1, 1);
  const series = new Float64Array(3);
  let row = sizeOf(RECTANGLE_HEAD);
  for (const isLong of [ratio >= 1, ratio < 1]) {
    const middle = (Math.PI / 2) * (isLong ? aspect : 1);
    const slipAt = warps ? (isLong ? warpingSideShear(aspect, 1) : warpingSideShear(1, aspect)) : undefined;
    for (const [near, far] of DISTANCES) {
      const share = middle / (middle + near + far * middle);
      (isLong ? longSideShear : shortSideShear)(middle * (1 - share), Math.exp(-Math.PI * aspect), series);
      table[row + SIDE_POINT.share] = share;
      table[row + SIDE_POINT.torsion] = (8 / Math.PI ** 2) * series[0];
      if (slipAt) {
        table[row + SIDE_POINT.warping] = isLong ? sideWarping(aspect, share, 1) : sideWarping(aspect, 1, share);
        table[row + SIDE_POINT.slip] = slipAt(share) / warpingConstant;
      }
      row += sizeOf(SIDE_POINT);
    }
  }
});

export const rectangleGauge = (d2: Grid, d3: Grid, { resultants: { B, Tw }, curving, nu }: Stressing): Gauge => ({
  kernel: rectangleStressKernel(),
  records: { sizes: [d2, d3, nu], inertias: combine([d2, d3, ...curving], 3, curvedInertias) },
  table: { tables: TABLES, sizes: [div(d2, d3), B === ZERO && Tw === ZERO ? ZERO : ONE] },
  scratch: 1,
});
