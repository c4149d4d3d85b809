import { add, div, type Grid, mul, ONE, sub } from '../../algebra/grid.ts';
import { once, type Shape, type Sizes } from './shape.ts';
import { magnitude, rootOfSquares, vonMises } from './stress.ts';

/** `squares` is the sum of the squares of the outer and inner diameters. */
function round(d: Grid, area: Grid, squares: Grid): Omit<Shape, 'fourthMoment' | 'shearFactor'> {
  const inertia = once(() => mul(area, mul(squares, 1 / 16)));
  return {
    area: () => area,
    inertia,
    depth: () => d,
    torsionConstant: () => mul(2, inertia()),
    alikeBothWays: () => ONE,
    stress({ N, T, M2, M3 }) {
      const perMoment = div(d, mul(2, inertia()));
      const normal = add(div(magnitude(N), area), mul(rootOfSquares(M2, M3, 1), perMoment));
      return vonMises(normal, mul(T, mul(0.5, perMoment)));
    },
  };
}

/** Cowper's factor, with `hollowness` = (m / (1 + m²))² for a ratio m of the diameters. */
function cowper(nu: Grid, hollowness: Grid | number): Grid {
  return div(mul(6, add(1, nu)), add(add(7, mul(6, nu)), mul(add(20, mul(12, nu)), hollowness)));
}

export function circle(sizes: Sizes): Shape {
  const d = sizes.get('d');
  const square = mul(d, d);
  return {
    ...round(d, mul(square, Math.PI / 4), square),
    fourthMoment: () => mul(square, 1 / 8),
    shearFactor: (_, nu) => cowper(nu, 0),
  };
}

export function tube(sizes: Sizes): Shape {
  const [d, wall] = [sizes.get('d'), sizes.get('wall')];
  sizes.limit('wall', mul(d, 0.5), 'd / 2', 'Make the wall thinner; d is the outer diameter');
  const bore = sub(d, mul(2, wall));
  const squares = add(mul(d, d), mul(bore, bore));
  const hollowness = once(() => {
    const ratio = div(mul(d, bore), squares);
    return mul(ratio, ratio);
  });
  return {
    // A difference of squares would lose the digits of a thin wall.
    ...round(d, mul(Math.PI, mul(wall, sub(d, wall))), squares),
    fourthMoment: () => mul(mul(squares, 1 / 8), sub(1, hollowness())),
    shearFactor: (_, nu) => cowper(nu, hollowness()),
  };
}
