import { add, combine, div, type Grid, mul, ONE, sub, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { boundingStress } from './handbook-stress.ts';
import { rectangleShearFactor } from './rectangle.ts';
import { rectangleTorsion } from './rectangle-torsion.ts';
import { type Axis, agree, type Shape, type Sizes } from './shape.ts';
import { walledParts } from './wall-integrals.ts';
import { LAYOUTS } from './wall-model.ts';

const square = (a: Grid): Grid => mul(a, a);
const cube = (a: Grid): Grid => mul(a, square(a));

/** ∫y²dA and ∫y⁴dA. */
interface Moments {
  second(): Grid;
  fourth(): Grid;
}

/** Across two flanges and the webs between them, as sums of positive terms so that thin walls keep their digits. */
function flanged(depth: Grid, width: Grid, flange: Grid, webs: Grid): Moments {
  const clear = sub(depth, mul(2, flange));
  const flanges = mul(2, mul(width, flange));
  const product = mul(depth, clear);
  const mixed = add(add(square(depth), square(clear)), product);
  return {
    second: () => div(add(mul(flanges, mixed), mul(webs, cube(clear))), 12),
    fourth() {
      const powers = add(add(square(square(depth)), square(square(clear))), mul(product, mixed));
      return div(add(mul(flanges, powers), mul(webs, mul(cube(clear), square(clear)))), 80);
    },
  };
}

/** Cowper's factor: m is flange over web area and n is width over depth, both between the walls' centre lines. */
function cowper(m: Grid, n: Grid, nu: Grid, flangeTerm: (m: number, nu: number) => number): Grid {
  return combine([m, n, nu], 1, (input, output) => {
    const ratio = input[0];
    const poisson = input[2];
    const webTerm =
      12 + ratio * (72 + ratio * (150 + 90 * ratio)) + poisson * (11 + ratio * (66 + ratio * (135 + 90 * ratio)));
    output[0] = (10 * (1 + poisson) * (1 + 3 * ratio) ** 2) / (webTerm + input[1] ** 2 * flangeTerm(ratio, poisson));
  })[0];
}

const GIVE_SHEAR_FACTOR = "Cowper's shear factor holds for thin walls only: give shearFactor beside the shape";

/**
 * What a sharp corner changes in the torsion of a box, in powers of the wall: the length of the centre line (exact, by
 * conformal mapping), the area within it, and J itself (both fitted to finite element solutions).
 */
const CORNER = { length: (-2 * Math.LN2) / Math.PI, area: -0.10516, torsion: 0.07247 };

export function box(sizes: Sizes): Shape {
  const limitWall = (parts: number, cure: string): void => {
    for (const side of ['d2', 'd3']) sizes.limit('wall', div(sizes.get(side), parts), `${side} / ${parts}`, cure);
  };
  limitWall(2, 'Make the wall thinner; d2 and d3 are outer sizes');
  const [d2, d3, wall] = [sizes.get('d2'), sizes.get('d3'), sizes.get('wall')];
  const [mid2, mid3] = [sub(d2, wall), sub(d3, wall)];
  const perimeter = mul(2, add(mid2, mid3));
  const moments = (axis: Axis): Moments =>
    axis === 3 ? flanged(d2, d3, wall, mul(2, wall)) : flanged(d3, d2, wall, mul(2, wall));
  const torsion = once(() => {
    const enclosed = mul(2, add(mul(mid2, mid3), mul(4 * CORNER.area, square(wall))));
    // The mean shear stress in the wall per unit of T / J.
    const meanShear = div(enclosed, add(perimeter, mul(4 * CORNER.length, wall)));
    const open = mul(cube(wall), add(div(perimeter, 3), mul(4 * CORNER.torsion, wall)));
    return { meanShear, constant: add(mul(mul(enclosed, meanShear), wall), open) };
  });
  const shape: Shape = {
    ...walledParts(LAYOUTS.box, sizes, [d2, d3, wall, wall, torsion().meanShear], () => torsion().constant),
    area: () => [perimeter, wall],
    depth: (axis) => (axis === 3 ? d2 : d3),
    inertia: (axis) => [moments(axis).second()],
    fourthMoment: (axis) => div(moments(axis).fourth(), moments(axis).second()),
    torsionConstant: () => [torsion().constant],
    alikeBothWays: () => zip(d2, d3, agree),
    shearFactor(axis, nu) {
      limitWall(4, GIVE_SHEAR_FACTOR);
      const ratio = axis === 2 ? div(mid3, mid2) : div(mid2, mid3);
      return cowper(ratio, ratio, nu, (m, poisson) => 10 * m * (3 + poisson + 3 * m));
    },
    handbookStress: (resultants) =>
      boundingStress(shape, resultants, add(torsion().meanShear, wall), torsion().constant),
  };
  return shape;
}

export function iSection(sizes: Sizes): Shape {
  const [d2, d3, web, flange] = ['d2', 'd3', 'web', 'flange'].map(sizes.get);
  sizes.limit('flange', div(d2, 2), 'd2 / 2', 'Make the flanges thinner; d2 is the overall depth');
  sizes.limit('web', d3, 'd3', 'Make the web thinner; d3 is the width of the flanges');
  const clear = sub(d2, mul(2, flange));
  const [flangeArea, webArea] = [mul(2, mul(d3, flange)), mul(clear, web)];
  const area = add(flangeArea, webArea);
  const weak: Moments = {
    second: () => div(add(mul(flangeArea, square(d3)), mul(webArea, square(web))), 12),
    fourth: () => div(add(mul(flangeArea, square(square(d3))), mul(webArea, square(square(web)))), 80),
  };
  const moments = (axis: Axis): Moments => (axis === 3 ? flanged(d2, d3, flange, web) : weak);
  /** The formula's range matters only where there is a torque. */
  const torsionUnder = (torque: Grid): Grid => {
    const limitWeb = (most: Grid, text: string): void => {
      const bound = zip(most, torque, (value, T) => (T === 0 ? Infinity : value));
      sizes.limit('web', bound, text, 'The torsion formula does not hold for so stocky an I: give its rigidities');
    };
    limitWeb(mul(3, flange), '3 * flange');
    limitWeb(sub(d3, mul(2, flange)), 'd3 - 2 * flange');
    limitWeb(clear, 'd2 - 2 * flange');
    const junctions = mul(2, zip(web, flange, junctionTorsion));
    return add(add(mul(2, rectangleTorsion(d3, flange)), div(mul(clear, cube(web)), 3)), junctions);
  };
  const shape: Shape = {
    ...walledParts(LAYOUTS.i, sizes, [d2, d3, web, flange, ZERO], torsionUnder),
    area: () => [area],
    depth: (axis) => (axis === 3 ? d2 : d3),
    inertia: (axis) => [moments(axis).second()],
    fourthMoment: (axis) => div(moments(axis).fourth(), moments(axis).second()),
    alikeBothWays: () => ZERO,
    torsionConstant: () => [torsionUnder(ONE)],
    shearFactor(axis, nu) {
      sizes.limit('flange', div(d2, 4), 'd2 / 4', GIVE_SHEAR_FACTOR);
      sizes.limit('web', div(d3, 2), 'd3 / 2', GIVE_SHEAR_FACTOR);
      // Cowper has no formula across the web, where the flanges carry the shear as two rectangles.
      if (axis === 3) return mul(rectangleShearFactor(nu), div(flangeArea, area));
      const between = sub(d2, flange);
      const ratio = div(flangeArea, mul(between, web));
      return cowper(ratio, div(d3, between), nu, (m, poisson) => 30 * m * (1 + m) + 5 * poisson * m * (8 + 9 * m));
    },
    handbookStress: (resultants) =>
      boundingStress(shape, resultants, zip(web, flange, inscribedCircle), torsionUnder(resultants.T)),
  };
  return shape;
}

/** What joining a web to a flange adds to J, fitted to finite element solutions. */
export function junctionTorsion(web: number, flange: number): number {
  const r = web / flange;
  return (web * flange) ** 2 * (0.15412 + r * (0.2102 - r * (0.06758 + 0.00429 * r)));
}

/** The diameter of the largest circle within the junction of web and flange. */
function inscribedCircle(web: number, flange: number): number {
  return web < 2 * flange ? flange + (web * web) / (4 * flange) : web;
}
