import { add, div, type Grid, mul, scalar, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { cornerStresses, rectangleStress } from './handbook-stress.ts';
import { rectangleGauge } from './rectangle-stress.ts';
import { rectangleTorsion, warpingCoefficient, warpingShearCoefficient } from './rectangle-torsion.ts';
import { type Axis, agree, type Shape, type Sizes, type Twisting } from './shape.ts';
import { gauged } from './stress.ts';

const TWELFTH = scalar(1 / 12);

export const rectangleShearFactor = (nu: Grid): Grid => div(mul(10, add(1, nu)), add(12, mul(11, nu)));

function twisting(d2: Grid, d3: Grid): Twisting {
  const none = [ZERO, ZERO] as const;
  return {
    warpingConstant: () => zip(d2, d3, (a, b) => warpingCoefficient(Math.max(a / b, b / a)) * (a * b) ** 3),
    warpingShear: () => zip(d2, d3, (a, b) => warpingShearCoefficient(Math.max(a / b, b / a)) / Math.min(a, b) ** 4),
    shearCenter: () => none,
    wagner: () => none,
    // With an ellipse's warping function, which is right for a strip, and only there does this term count.
    helicalStretch: () => ({
      bending: none,
      rest: zip(d2, d3, (a, b) => (((a * a - b * b) / (a * a + b * b)) ** 2 * a * b * (a ** 4 + b ** 4)) / 180),
    }),
  };
}

export function rectangle(sizes: Sizes): Shape {
  const [d2, d3] = [sizes.get('d2'), sizes.get('d3')];
  const torsion = once(() => rectangleTorsion(d2, d3));
  const depth = (axis: Axis): Grid => (axis === 3 ? d2 : d3);
  const shape: Shape = {
    area: () => [d2, d3],
    depth,
    inertia: (axis) => [TWELFTH, d2, d3, depth(axis), depth(axis)],
    fourthMoment: (axis) => mul(0.15, mul(depth(axis), depth(axis))),
    torsionConstant: () => [torsion()],
    twisting: () => twisting(d2, d3),
    shearFactor: (_, nu) => rectangleShearFactor(nu),
    alikeBothWays: () => zip(d2, d3, agree),
    stress: (stressing) => gauged(stressing, rectangleGauge(d2, d3, stressing)),
    handbookStress(resultants) {
      const [axial, about2, about3] = cornerStresses(shape, resultants);
      return rectangleStress(d2, d3, axial, about3, about2, div(resultants.T, torsion()));
    },
  };
  return shape;
}
