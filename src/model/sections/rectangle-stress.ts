// What the kernel for a rectangle's stress needs to know of it.
import { sizeOf } from '../../../kernels/language/record.ts';
import {
  RECTANGLE_HEAD,
  RECTANGLE_SCRATCH,
  rectangleStressKernel,
  SIDE_POINT,
  SIDE_POINTS,
} from '../../../kernels/model/rectangle-stress.ts';
import { div, type Grid, ONE, ZERO } from '../../base/grid.ts';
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

export const rectangleGauge = (d2: Grid, d3: Grid, { resultants: { B, Tw }, nu }: Stressing): Gauge => ({
  kernel: rectangleStressKernel(),
  records: { sizes: [d2, d3, nu] },
  table: { tables: TABLES, sizes: [div(d2, d3), B === ZERO && Tw === ZERO ? ZERO : ONE] },
  scratch: RECTANGLE_SCRATCH,
});
