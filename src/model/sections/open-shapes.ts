// The channel, the tee and the angle, whose shear centres lie off their centroids.
import { add, combine, div, type Grid, mul, sub, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { rectangleTorsion } from './rectangle-torsion.ts';
import type { Shape, Sizes } from './shape.ts';
import { junctionTorsion } from './thin-walled.ts';
import { walledParts } from './wall-integrals.ts';
import { BY_2, BY_3, LAYOUTS, type Layout, symmetryOf, WallModel } from './wall-model.ts';

const KEYS = ['d2', 'd3', 'web', 'flange'];
const TOO_STOCKY = 'Make each wall at least as long as it is thick, or mesh the section as a composite';

/** What a wall adds to J over its clear length. A tip takes away what half of a rectangle's two ends do. */
const strip = (length: Grid, thickness: Grid, tips: 0 | 1): Grid =>
  zip(length, thickness, (l, t) => t * t * t * (l / 3 - 0.105 * tips * t));

/** What a corner adds to J, fitted to finite element solutions. */
function cornerTorsion(web: number, flange: number): number {
  const thick = Math.max(web, flange);
  const r = Math.min(web, flange) / thick;
  return thick ** 4 * (-0.1035 + r * (0.3074 + r * (0.0814 + 0.1207 * r)));
}

function openShape(layout: Layout, sizes: Sizes, torsionConstant: () => Grid): Shape {
  const [d2, d3, web, flange] = KEYS.map(sizes.get);
  const model = new WallModel(layout);
  const isSkew = !symmetryOf(layout).includes(true);
  const moments = once(() =>
    combine([d2, d3, web, flange], 4, (input, out) => {
      model.resize(input[0], input[1], input[2], input[3]);
      out[0] = model.area;
      out[1] = model.i33;
      out[2] = model.i22;
      out[3] = model.i23;
    }),
  );
  let shears: Grid[] | undefined;
  const shear = (nu: Grid): Grid[] => {
    shears ??= combine([d2, d3, web, flange, nu], 3, (input, out) => {
      model.resize(input[0], input[1], input[2], input[3]).balance(BY_2).balance(BY_3);
      const [w22, w33] = [model.shearWork(BY_2, BY_2, input[4]), model.shearWork(BY_3, BY_3, input[4])];
      const w23 = isSkew ? model.shearWork(BY_2, BY_3, input[4]) : 0;
      const [p, q, r] = [model.slope2(1, 0), model.slope2(0, 1), model.slope3(0, 1)];
      out[0] = p * p * w22 + 2 * p * q * w23 + q * q * w33;
      out[1] = q * q * w22 + 2 * q * r * w23 + r * r * w33;
      out[2] = p * q * w22 + (p * r + q * q) * w23 + q * r * w33;
    });
    return shears;
  };
  const J = once(torsionConstant);
  return {
    ...walledParts(layout, sizes, [d2, d3, web, flange, ZERO], J),
    area: () => [moments()[0]],
    inertia: (axis) => [moments()[axis - 1]],
    depth: (axis) => (axis === 3 ? d2 : d3),
    torsionConstant: () => [J()],
    shearFactor: (axis, nu) => div(1, mul(shear(nu)[axis - 2], moments()[0])),
    alikeBothWays: () => ZERO,
    skew: isSkew ? () => ({ product: moments()[3], shear: (nu) => shear(nu)[2] }) : undefined,
  };
}

export function channel(sizes: Sizes): Shape {
  const [d2, d3, web, flange] = KEYS.map(sizes.get);
  const clear = sub(d2, mul(2, flange));
  sizes.limit('web', clear, 'd2 - 2 * flange', TOO_STOCKY);
  sizes.limit('flange', sub(d3, web), 'd3 - web', TOO_STOCKY);
  return openShape(LAYOUTS.channel, sizes, () =>
    add(strip(clear, web, 0), mul(2, add(strip(sub(d3, web), flange, 1), zip(web, flange, cornerTorsion)))),
  );
}

export function tee(sizes: Sizes): Shape {
  const [d2, d3, web, flange] = KEYS.map(sizes.get);
  sizes.limit('web', sub(d2, flange), 'd2 - flange', TOO_STOCKY);
  sizes.limit('web', sub(d3, mul(2, flange)), 'd3 - 2 * flange', TOO_STOCKY);
  sizes.limit('web', mul(3, flange), '3 * flange', 'Make the flange thicker, or mesh the section as a composite');
  return openShape(LAYOUTS.tee, sizes, () =>
    add(add(rectangleTorsion(d3, flange), strip(sub(d2, flange), web, 1)), zip(web, flange, junctionTorsion)),
  );
}

export function angle(sizes: Sizes): Shape {
  const [d2, d3, web, flange] = KEYS.map(sizes.get);
  sizes.limit('web', sub(d2, flange), 'd2 - flange', TOO_STOCKY);
  sizes.limit('flange', sub(d3, web), 'd3 - web', TOO_STOCKY);
  return openShape(LAYOUTS.angle, sizes, () =>
    add(add(strip(sub(d2, flange), web, 1), strip(sub(d3, web), flange, 1)), zip(web, flange, cornerTorsion)),
  );
}
