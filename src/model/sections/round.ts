import { ROUND_SCRATCH, type RoundKind, roundStressKernel, SAMPLES } from '../../../kernels/model/round-stress.ts';
import { shown } from '../../base/fault.ts';
import { add, combine, div, type Grid, maxOver, mul, ONE, scalar, sub, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { magnitude, rootOfSquares, vonMises } from './handbook-stress.ts';
import { harmonicsOf, karman, SHARPEST, sharpnessOf } from './ovalization.ts';
import { type Factors, product } from './product.ts';
import type { Shape, Sizes } from './shape.ts';
import { type Curving, gauged, type Stressing } from './stress.ts';

const [QUARTER_PI, PI, EIGHTH, SIXTEENTH] = [Math.PI / 4, Math.PI, 1 / 8, 1 / 16].map(scalar);

/**
 * `squares` is the sum of the squares of the outer and inner diameters, and `hollowness` is (m / (1 + m²))² for their
 * ratio m.
 */
function round(d: Grid, area: Factors, squares: Factors, hollowness: () => Grid): Omit<Shape, 'stress'> {
  const inertia: Factors = [SIXTEENTH, ...area, ...squares];
  return {
    area: () => area,
    inertia: () => inertia,
    depth: () => d,
    fourthMoment: () => product([EIGHTH, sub(1, hollowness()), ...squares]),
    torsionConstant: () => [EIGHTH, ...area, ...squares],
    shearFactor: (_, nu) => div(mul(6, add(1, nu)), add(add(7, mul(6, nu)), mul(add(20, mul(12, nu)), hollowness()))),
    alikeBothWays: () => ONE,
    handbookStress({ N, T, M2, M3 }) {
      const perMoment = div(d, mul(2, product(inertia)));
      const normal = add(div(magnitude(N), product(area)), mul(rootOfSquares(M2, M3, 1), perMoment));
      return vonMises(normal, mul(T, mul(0.5, perMoment)));
    },
  };
}

function roundStress(kind: RoundKind, stressing: Stressing, d: Grid, wall = ZERO, sharpness = ZERO): Grid {
  // The sharpest bend needs the most harmonics, and more of them the smaller ν² is.
  const sharpest = maxOver(sharpness).data.reduce((a, b) => Math.max(a, b));
  const counts = {
    harmonics: harmonicsOf(sharpest, 0),
    samples: Math.min(SAMPLES.most, SAMPLES.least + SAMPLES.more * Math.floor(3 * Math.sqrt(sharpest) + 1e-9)),
  };
  const records = { sizes: [d, stressing.nu, wall, sharpness] };
  return gauged(stressing, { kernel: roundStressKernel(kind), records, counts, scratch: ROUND_SCRATCH });
}

export function circle(sizes: Sizes): Shape {
  const d = sizes.get('d');
  return {
    ...round(d, [QUARTER_PI, d, d], [d, d], () => ZERO),
    stress: (stressing) => roundStress('bar', stressing, d),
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
  // An area taken as a difference of squares would lose the digits of a thin wall.
  const shape = round(d, [PI, wall, sub(d, wall)], [squares], hollowness);
  const sharpnessUnder = ([h2, h3]: Curving): Grid => {
    const sharpness = mul(rootOfSquares(h2, h3, 1), sharpnessPerCurvature());
    sizes.require(
      sharpness,
      (value) => value <= SHARPEST,
      (value) => [
        `the tube is too thin for its bend: wall × bend radius / radius² is ${shown(1 / value)}, and how it flattens is known down to ${1 / SHARPEST}`,
        'Make the wall thicker or the bend wider, or add theory: { ovalization: false } if rings keep it round',
      ],
    );
    return sharpness;
  };
  const sharpnessPerCurvature = once(() => zip(d, wall, (size, thickness) => sharpnessOf(1, size, thickness)));
  return {
    ...shape,
    stress(stressing) {
      if (!stressing.flattens) return roundStress('tube', stressing, d, wall);
      return roundStress('flattening tube', stressing, d, wall, sharpnessUnder(stressing.curving));
    },
    flattening(curving, nu) {
      const [added] = combine([sharpnessUnder(curving), nu, product(shape.inertia(2))], 1, (input, out) => {
        out[0] = (karman(input[0], input[1]) - 1) / input[2];
      });
      return [added, added, ZERO];
    },
  };
}
