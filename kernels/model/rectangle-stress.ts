// The largest von Mises stress in a rectangle, among its corners and fixed points of its sides.
import { above, and, atMost, choose, equal, type Flag, least, not } from '../language/flags.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Reals, when } from '../language/kernel.ts';
import { type Real, range, real, select, sum } from '../language/real.ts';
import { recordLayout, sizeOf } from '../language/record.ts';
import { log } from '../math/functions.ts';
import { gaussRule } from '../math/gauss.ts';
import { polynomial } from '../math/trigonometry.ts';
import { fieldsOf, type Loading, normalStress, recordOf, type Site, stressKernel, UNSEEN, vonMises } from './stress.ts';

/** A table is in units of the short side. It starts with J, Iw, and the warping at a corner. */
export const RECTANGLE_HEAD = recordLayout('torsion', 'warpingConstant', 'cornerWarping');
/**
 * Then come the points of a side along axis 2, and those of one along 3, each ending with its middle: the share of the way
 * from the middle to a corner, Saint-Venant's shear per T / J, the warping of a section that is long in axis 2, and the shear per Tw.
 */
export const SIDE_POINT = recordLayout('share', 'torsion', 'warping', 'slip');
export const SIDE_POINTS = 7;

/**
 * Poisson's effect gives a shear force some shear across its direction. Up to this share of the normal stress squared it is
 * left out, which costs at most 2% and gives plain bending exactly M / W.
 */
const SPARED = 0.04;

/** `a` and `b` are half the sides along 2 and 3, and the normal stress is level + (bend·p) / (1 + lean·p) at the corner p = (±1, ±1). */
interface Rectangle extends Readonly<Record<'a' | 'b' | 'short' | 'area' | 'poisson' | 'level', Real>> {
  readonly bend: readonly Real[];
  readonly lean: readonly Real[];
}

/** At the centre, from a force along a side of half-length `half`. A wide section has 1 / (1 + ν) of 1.5 V / A there. */
function centreShear(force: Real, half: Real, depth: Real, { area, poisson }: Rectangle): Real {
  const wideness = depth.square().div(half.square().add(depth.square()));
  return force.mul(
    real(1.5)
      .div(area)
      .sub(poisson.mul(wideness).div(real(6).sub(wideness.mul(4)))),
  );
}

/**
 * Poisson's effect on a shear force, and curvature's on a torque, each add the shear whose stress function χ is zero on
 * the outline and has ∇²χ = x. As in an ellipse, χ is taken as a multiple of x times Prandtl's function.
 */
function peakOnSides(k: Site, { V2, V3, T, B, Tw }: Loading, shape: Rectangle): Real {
  const { a, b, short, area, poisson, level, bend, lean } = shape;
  const table = recordOf(k, 'table');
  const [torque, fourth] = [T.sub(Tw), short.square().square()];
  const twist = torque.div(table(RECTANGLE_HEAD.torsion).mul(fourth));
  const slip = Tw.mul(short).div(fourth);
  const bimoment = select(a.less(b), B.neg(), B).div(table(RECTANGLE_HEAD.warpingConstant).mul(fourth));
  const shears = [centreShear(V2, a, b, shape), centreShear(V3, b, a, shape)];
  const multiples = [b, a].map((size) => size.square().mul(4).div(a.square().add(b.square())).add(2).reciprocal());
  let peak = vonMises(level, shears[0]).add(shears[1].square().mul(3));
  // Each side in turn: x runs along it anticlockwise, and z is its outward normal.
  for (const axis of range(2)) {
    const [half, depth] = axis === 0 ? [a, b] : [b, a];
    const [multipleX, multipleZ] = [multiples[axis], multiples[1 - axis]];
    const first = sizeOf(RECTANGLE_HEAD) + axis * SIDE_POINTS * sizeOf(SIDE_POINT);
    const middle = table(first + (SIDE_POINTS - 1) * sizeOf(SIDE_POINT) + SIDE_POINT.torsion);
    const warps = axis === 0 ? bimoment.neg() : bimoment;
    const perForce = real(1.5)
      .div(area)
      .add(poisson.mul(multipleZ).mul(depth).mul(short).mul(middle).div(half.square()));
    [peak] = fold(2, [peak, 1], (_, [before, sign]) => {
      const ofSide = ([along2, along3]: readonly Real[]): Real[] =>
        (axis === 0 ? [along2.neg(), along3] : [along3, along2]).map((part) => part.mul(sign));
      const [[forceX, forceZ], [bendX, bendZ], [leanX, leanZ]] = [[V2, V3], bend, lean].map(ofSide);
      const edge = forceX.mul(perForce);
      // The series for a ring holds the shear force that goes with its torque there, which `edge` has already.
      const ring = torque.mul(leanZ).mul(real(1.5).div(depth.mul(area)));
      const sideways = forceZ.mul(poisson.mul(multipleX).mul(half).div(depth.square())).neg();
      const [coilX, coilZ] = [multipleX.mul(3).add(0.5).mul(leanX), multipleZ.mul(3).add(0.5).mul(leanZ)];
      const length = leanZ.add(1);
      const corner = level
        .add(bendX.add(bendZ).div(length.add(leanX)))
        .add(warps.mul(table(RECTANGLE_HEAD.cornerWarping)));
      const [highest] = fold(SIDE_POINTS, [before.max(corner.square())], (i, [most]) => {
        const own = (name: keyof typeof SIDE_POINT): Real =>
          table(i.mul(sizeOf(SIDE_POINT)).add(first + SIDE_POINT[name]));
        const pattern = short.mul(own('torsion'));
        const [one, other] = [-1, 1].map((way) => {
          const x = own('share').mul(way);
          const shortness = length.add(leanX.mul(x)).reciprocal();
          const normal = level.add(bendX.mul(x).add(bendZ).mul(shortness)).add(warps.mul(own('warping')).mul(way));
          const coiled = real(1).sub(coilX.mul(x).add(coilZ).mul(shortness));
          const torsion = twist
            .mul(pattern)
            .mul(coiled)
            .add(slip.mul(own('slip')));
          const shear = torsion.add(edge.add(ring.mul(shortness)).mul(real(1).sub(x.square())));
          const aside = sideways.mul(pattern).mul(x);
          return vonMises(normal, shear.add(aside)).sub(least(aside.square().mul(3), normal.square().mul(SPARED)));
        });
        return [most.max(one.max(other))];
      });
      return [highest, sign.neg()];
    });
  }
  return peak;
}

/** With no torque the corners decide, unless a shear force comes with all but no moment. */
function peakAtCorners({ V2, V3, T, B, Tw }: Loading, shape: Rectangle): { peak: Real; decides: Flag } {
  const { a, b, short, area, poisson, level, bend, lean } = shape;
  const at = (p2: number, p3: number): Real =>
    level.add(
      bend[0]
        .mul(p2)
        .add(bend[1].mul(p3))
        .div(lean[0].mul(p2).add(lean[1].mul(p3)).add(1)),
    );
  const peak = [at(1, 1), at(-1, 1), at(1, -1), at(-1, -1)].map((value) => value.square()).reduce((x, y) => x.max(y));
  const torques = T.abs().add(Tw.abs()).add(B.abs().div(short));
  const flat = real(1).sub(lean[0].abs()).sub(lean[1].abs()).square().mul(0.5);
  const falls = [
    least(at(1, 1).sub(at(-1, 1)).abs(), at(1, -1).sub(at(-1, -1)).abs()),
    least(at(1, 1).sub(at(1, -1)).abs(), at(-1, 1).sub(at(-1, -1)).abs()),
  ];
  const sideways = [V2.mul(b.div(a)), V3.mul(a.div(b))];
  // 1.5 V / A, and a bound on what Poisson's effect adds at the edges.
  const excesses = [V2, V3].map((force, i) =>
    force.mul(1.5).add(sideways[i]).div(area).square().mul(3).sub(flat.mul(falls[i]).square()),
  );
  const decides = and(
    atMost(torques.div(area.mul(short)).square(), peak.mul(UNSEEN)),
    atMost(poisson.mul(sideways[0].abs().max(sideways[1].abs())).square().mul(3), peak.mul(SPARED)),
    atMost(excesses[0].max(excesses[1]), peak.mul(UNSEEN)),
  );
  return { peak, decides };
}

/** Places in the scratch space, where branches leave their results. */
const SCRATCH = recordLayout('peak', 'square', 'along', 'mixed', 'across');
export const RECTANGLE_SCRATCH = sizeOf(SCRATCH);

/** The mean of x² / (1 + u x) for x from −1 to 1. */
function curvedSquare(scratch: Reals, u: Real): Real {
  const s = u.square();
  const isTight = above(s, 0.01);
  when(isTight, () => {
    const atanh = log(u.add(1).div(real(1).sub(u))).mul(0.5);
    scratch.set(SCRATCH.square, atanh.sub(u).div(s.mul(u)));
  });
  const series = range(7).map((k) => 1 / (2 * k + 3));
  return choose(isTight, scratch.get(SCRATCH.square), polynomial(s, series));
}

const ACROSS = gaussRule(6);

/** Over the area and the half sides: the second moments, with each fibre's area divided by its length. */
function curvedInertias(scratch: Reals, [lean2, lean3]: readonly Real[]): Real[] {
  const swapped = above(lean3.abs(), lean2.abs());
  const [most, lesser] = [choose(swapped, lean3, lean2), choose(swapped, lean2, lean3)];
  const square = curvedSquare(scratch, most);
  scratch.write(SCRATCH.along, [square, 0, most.square().mul(square).add(1).div(3)]);
  when(above(lesser.square(), UNSEEN), () => {
    const sums = fold(ACROSS.points.length, [0, 0, 0, 0], (_, [along, mixed, across, i]) => {
      // A loop's index cannot pick from constants, so `i` counts along as a number and keeps one term of each sum.
      const [z, weight] = [ACROSS.points, ACROSS.weights].map((list) =>
        sum(Array.from(list, (value, j) => equal(i, j).mul(value))),
      );
      const shortness = lesser.mul(z).add(1).reciprocal();
      const [u, share] = [most.mul(shortness), weight.mul(shortness).mul(0.5)];
      const own = curvedSquare(scratch, u).mul(share);
      const turned = u.mul(z).mul(own);
      return [along.add(own), mixed.sub(turned), across.add(share.mul(z).add(u.mul(turned)).mul(z)), i.add(1)];
    });
    scratch.write(SCRATCH.along, sums.slice(0, 3));
  });
  const [along, mixed, across] = scratch.read(SCRATCH.along, 3);
  return [choose(swapped, across, along), mixed, choose(swapped, along, across)];
}

function rectangleStress(k: Site, loading: Loading): Real {
  const [d2, d3, nu] = fieldsOf(k, 'sizes', 3);
  const [a, b, area] = [d2.mul(0.5), d3.mul(0.5), d2.mul(d3)];
  const lean = [loading.h2.mul(a), loading.h3.mul(b)];
  const scratch = k.output('scratch');
  const inertias = curvedInertias(scratch, lean).map((share, i) =>
    share.mul(area).mul([a.square(), a.mul(b), b.square()][i]),
  );
  const { level, slope2, slope3 } = normalStress(loading, area, inertias);
  const poisson = nu.mul(3).div(nu.add(1).mul(area));
  const shape = { a, b, short: least(d2, d3), area, poisson, level, bend: [slope2.mul(a), slope3.mul(b)], lean };
  const { peak, decides } = peakAtCorners(loading, shape);
  when(not(decides), () => scratch.set(SCRATCH.peak, peakOnSides(k, loading, shape)));
  const stress = choose(decides, peak, scratch.get(SCRATCH.peak)).sqrt();
  return select(lean[0].abs().add(lean[1].abs()).less(1), stress, Number.POSITIVE_INFINITY);
}

/** Its `sizes` are d2, d3 and ν. */
export const rectangleStressKernel = (): Kernel =>
  stressKernel('rectangle', (k, loading) => ({ exact: () => rectangleStress(k, loading) }));
