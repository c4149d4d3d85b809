// The warping, flattening and stress of a section of flat walls, for a batch.
import { MOST_RELIEF } from '../../../kernels/model/wall-stress.ts';
import {
  add,
  combine,
  div,
  type Grid,
  map,
  maximum,
  mul,
  mulAdd,
  ONE,
  squareRoot,
  sumOfProducts,
  ZERO,
  zip,
} from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { indices } from '../../base/sampling.ts';
import { times } from '../vectors.ts';
import type { Shape, Sizes, Twisting } from './shape.ts';
import { type Curving, gauged } from './stress.ts';
import { Tables } from './tables.ts';
import { BENDING, WallFlattening } from './wall-flattening.ts';
import { BY_WARPING, type Layout, symmetryOf, WallModel } from './wall-model.ts';
import { wallGauge } from './wall-stress.ts';

/** d2, d3, web and flange, then a closed cell's mean shear stress per unit of T / J. */
export type WallSizes = readonly [Grid, Grid, Grid, Grid, Grid];

/** Writes the mean of `field`, its work on a unit M2 and M3, and the integral of the square of what is left of it. */
function fitPlane(model: WallModel, field: (arm: number, x2: number, x3: number) => number, out: Float64Array): void {
  const { points, copies, area } = model;
  const [even2, even3] = symmetryOf(model.layout);
  let sum = 0;
  let moment2 = 0;
  let moment3 = 0;
  let squares = 0;
  for (let i = 0; i < points.length; i += 4) {
    const value = field(points[i + 3], points[i], points[i + 1]);
    const share = copies * points[i + 2] * value;
    sum += share;
    squares += share * value;
    if (!even2) moment2 += share * points[i];
    if (!even3) moment3 += share * points[i + 1];
  }
  out[0] = sum / area;
  out[1] = model.slope3(moment2, moment3);
  out[2] = -model.slope2(moment2, moment3);
  out[3] = Math.max(0, squares - sum * out[0] - out[1] * moment3 + out[2] * moment2);
}

function wallTwisting(layout: Layout, sizes: WallSizes): Twisting {
  const model = new WallModel(layout);
  const [even2, even3] = symmetryOf(layout);
  const twisted = (input: Float64Array): WallModel =>
    model.resize(input[0], input[1], input[2], input[3]).twist(input[4]);
  const basics = once(() => tablesOf(layout).twisting.over(sizes));
  const fitted = (field: (arm: number, x2: number, x3: number) => number) => {
    const [, about2, about3, rest] = combine(sizes, 4, (input, out) => fitPlane(twisted(input), field, out));
    return { bending: [even3 ? ZERO : about2, even2 ? ZERO : about3] as const, rest };
  };
  return {
    warpingConstant: () => basics()[0],
    warpingShear: () => basics()[3],
    shearCenter: () => [even2 ? ZERO : basics()[1], even3 ? ZERO : basics()[2]],
    wagner: () => (even2 && even3 ? [ZERO, ZERO] : fitted((_, x2, x3) => x2 * x2 + x3 * x3).bending),
    helicalStretch: () => fitted((arm, x2, x3) => model.helicalStretch(arm, x2, x3)),
  };
}

/** A coupling below this share of the compliances comes from rounding in the member's axes. */
const ROUNDING = 1e-9;

const byLayout = new Map<Layout, Record<'twisting' | 'flattening', Tables>>();

function tablesOf(layout: Layout): Record<'twisting' | 'flattening', Tables> {
  const known = byLayout.get(layout);
  if (known) return known;
  const model = new WallModel(layout);
  const modes = new WallFlattening(model);
  // By `WallSizes`: Iw, the shear centre, and `Twisting.warpingShear`.
  const twisting = new Tables(4, (sizes, out) => {
    const { warpingConstant, center2, center3 } = model.resize(sizes[0], sizes[1], sizes[2], sizes[3]).twist(sizes[4]);
    out.set([warpingConstant, center2, center3]);
    out[3] = model.balance(BY_WARPING).shearWork(BY_WARPING, BY_WARPING) / warpingConstant ** 2;
  });
  // By the four lengths and ν: each bending mode's relief, the work of each on each, and the inverse second moments.
  const flattening = new Tables(23, (sizes, out) => {
    model.resize(sizes[0], sizes[1], sizes[2], sizes[3]);
    modes.solve(sizes[4], BENDING);
    for (let a = 0; a < 4; a++) {
      out[a] = modes.relief[BENDING[a]];
      for (let b = 0; b <= a; b++) out[4 + 4 * a + b] = out[4 + 4 * b + a] = modes.work(BENDING[a], BENDING[b]);
    }
    out[20] = model.slope2(1, 0);
    out[21] = model.slope2(0, 1);
    out[22] = model.slope3(0, 1);
  });
  byLayout.set(layout, { twisting, flattening });
  return { twisting, flattening };
}

function requireGentle(sizes: Sizes, table: readonly Grid[], curving: Curving): void {
  const relief = curving.map((h, i) => times(times(h, h), maximum(table[2 * i], table[2 * i + 1]))).reduce(maximum);
  sizes.require(
    relief,
    (value) => value <= MOST_RELIEF,
    (value) => [
      `the section's walls flatten too much in so tight a bend: its radius would have to be ${Math.sqrt(value / MOST_RELIEF).toPrecision(3)} times as large`,
      'Make the walls thicker or the bend wider, or add theory: { ovalization: false } if stiffeners keep the shape',
    ],
  );
}

/** About 2, about 3, and mixed. Each is a quadratic form in the weights of the modes that the curving brings into play. */
function addedCompliance(sizes: Sizes, table: readonly Grid[], curving: Curving): Grid[] {
  const modes = indices(4).filter((a) => curving[a >> 1] !== ZERO);
  const weights = modes.map((a) => {
    const h = curving[a >> 1];
    return div(h, squareRoot(mulAdd(mul(h, h), table[a], ONE)));
  });
  const pairs = modes.flatMap((a, i) =>
    modes.slice(i).map((b, j) => ({ a, b, product: mul(weights[i], weights[i + j]) })),
  );
  const form = (left: number, right: number): Grid => {
    const term = (a: number, b: number): Grid =>
      mul(mul(table[left + (a & 1)], table[right + (b & 1)]), table[4 + 4 * a + b]);
    return sumOfProducts(
      pairs.map(({ a, b, product }) => [product, a === b ? term(a, a) : add(term(a, b), term(b, a))]),
    );
  };
  const least = mul(squareRoot(mul(table[20], table[22])), ROUNDING);
  const mixed = zip(form(21, 20), least, (value, rounding) => (Math.abs(value) < rounding ? 0 : -value));
  return [form(21, 21), form(20, 20), sizes.acts(mixed) ? mixed : ZERO];
}

/** `torsionConstant` is given the torque, since its formula need hold only where there is one. */
export function walledParts(
  layout: Layout,
  sizes: Sizes,
  walls: WallSizes,
  torsionConstant: (torque: Grid) => Grid,
): Pick<Shape, 'twisting' | 'stress' | 'flattening' | 'isEccentric'> {
  const gentleTable = (curving: Curving, nu: Grid): Grid[] => {
    const table = tablesOf(layout).flattening.over([...walls.slice(0, 4), nu]);
    requireGentle(sizes, table, curving);
    return table;
  };
  return {
    isEccentric: symmetryOf(layout).includes(false),
    twisting: once(() => wallTwisting(layout, walls)),
    flattening: (curving, nu) => addedCompliance(sizes, gentleTable(curving, nu), curving),
    stress(stressing) {
      const { resultants } = stressing;
      // Where a member can twist, its stiffness has needed the formula already.
      const J = torsionConstant('packed' in resultants ? resultants.canTwist : resultants.T);
      const stress = gauged(stressing, wallGauge(layout, walls, J, stressing));
      if (!stress.data.some((value) => value < 0)) return stress;
      gentleTable(stressing.curving, stressing.nu);
      return map(stress, Math.abs);
    },
  };
}
