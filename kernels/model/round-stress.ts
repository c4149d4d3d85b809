// The largest von Mises stress in a round bar or a tube. It is on a face, but for shear at a solid bar's centre.
// The axes here are x and z, of which x points away from the centre of curvature.
import { above, and, atMost, below, choose, isSet, least, not, or } from '../language/flags.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Position, when } from '../language/kernel.ts';
import { dot, type Real, range, real, select } from '../language/real.ts';
import { recordLayout, sizeOf, variablesIn } from '../language/record.ts';
import { cross, fromFrame, norm, type Pair, times, toFrame } from '../math/plane.ts';
import { turn } from '../math/trigonometry.ts';
import {
  fieldsOf,
  type Loading,
  onBentFace,
  type Site,
  type Stress,
  stressKernel,
  UNSEEN,
  vonMises,
} from './stress.ts';

/** Of von Kármán's series. Enough for 1e-4 of the flexibility at the greatest sharpness that is allowed. */
export const HARMONICS = 16;
/** A harmonic with a smaller share is left out. */
export const LEAST_SHARE = 1e-11;
/** Round a face: without flattening, and with it `least + more · ⌊3 √sharpness⌋`, up to `most`. */
export const SAMPLES = { plain: 8, least: 16, more: 8, most: 96 };
/** A peak between two samples of a face is climbed if they reach this share of the highest. */
const PROMISING = 0.7;
const MOST_STEPS = 12;
/** After a step of this share of the samples' spacing, the parabola's top is right to 1e-11. */
const LAST_STEP = 3e-4;
const TINY = 1e-300;

/** `scratch` holds the highest value so far, then each harmonic's share, then each sample's value and place. */
const SEARCH = recordLayout('peak');
const FIRST_SHARE = sizeOf(SEARCH);
const FIRST_SAMPLE = FIRST_SHARE + HARMONICS + 1;
export const ROUND_SCRATCH = FIRST_SAMPLE + 3 * (SAMPLES.most + 2);

/** A value with its first two derivatives by the angle round the face. */
type Jet = readonly Real[];

/** At the unit vector u, with fibres 1 + lean·x long: the normal stress is level + bend·u / length, the shear is twist + flexure·u + coil·x / length. */
interface Face extends Readonly<Record<'level' | 'lean' | 'twist' | 'coil', Real>> {
  readonly bend: Pair;
  readonly flexure: Pair;
  /** Of a tube that flattens: the first harmonic's cosine and sine parts, and the factor that gives the hoop stress. */
  readonly flattening?: { readonly first: Pair; readonly hoop: Real; readonly nu: Real };
}

const harmonic = (amplitude: Pair, u: Pair): Jet => [dot(amplitude, u), cross(u, amplitude), dot(amplitude, u).neg()];
const added = (a: Jet, b: Jet): Jet => a.map((term, i) => term.add(b[i] ?? 0));
const scaled = (a: Jet, factor: Real | number): Jet => a.map((term) => term.mul(factor));
const product = ([a, a1, a2]: Jet, [b, b1, b2]: Jet): Jet => [
  a.mul(b),
  a.mul(b1).add(a1.mul(b)),
  a.mul(b2).add(a2.mul(b)).add(a1.mul(b1).mul(2)),
];
const squared = ([a, a1, a2]: Jet): Jet => [a.square(), a.mul(a1).mul(2), a.mul(a2).add(a1.square()).mul(2)];

/** Runs over the harmonics after the first, with the weights of each in the normal stress and in the hoop stress. */
function overHarmonics(
  k: Site,
  initial: readonly Real[],
  pass: (state: Real[], weights: { order: Real; along: Real; across: Real }) => readonly Real[],
): Real[] {
  return fold(k.count('harmonics'), [2, ...initial], (i, [order, ...state]) => {
    const [before, share] = k.output('scratch').read(i.add(FIRST_SHARE), 2);
    const weights = { order, along: order.add(1).mul(share), across: before.add(share).mul(2).div(order) };
    return [order.add(2), ...pass(state, weights)];
  }).slice(1);
}

/** The square of the stress. */
function stressAt(k: Site, face: Face, u: Pair): Jet {
  const [extra, rate, bend] = harmonic([face.lean, real(0)], u);
  const shortness = extra.add(1).reciprocal();
  const overLength = (amplitude: Pair): Jet => {
    const jet = harmonic(amplitude, u);
    const value = jet[0].mul(shortness);
    const slope = jet[1].sub(value.mul(rate)).mul(shortness);
    return [value, slope, jet[2].sub(slope.mul(rate).mul(2)).sub(value.mul(bend)).mul(shortness)];
  };
  const plain = added(overLength(face.bend), [face.level]);
  const shear = added(added(harmonic(face.flexure, u), overLength([face.coil, real(0)])), [face.twist]);
  if (!face.flattening) return added(squared(plain), scaled(squared(shear), 3));

  // The first harmonic as a complex number, turned on by the angle once for each further one.
  const { first, hoop, nu } = face.flattening;
  const initial = [dot(first, u), cross(first, u), ...plain, ...range(3).map(() => real(0))];
  const sums = overHarmonics(k, initial, ([re, im, ...totals], { order, along, across }) => {
    const even = fromFrame(u, [re, im]);
    const odd = fromFrame(u, even);
    const term = ([c, s]: Pair, n: Real, weight: Real): Jet =>
      scaled([c, s.mul(n).neg(), c.mul(n.square()).neg()], weight);
    return [...odd, ...added(totals, [...term(odd, order.add(1), along), ...term(even, order, across)])];
  });
  const [normal, across] = [sums.slice(2, 5), scaled(sums.slice(5), hoop)];
  const mixed = added(scaled(normal, nu.mul(2).sub(1)), scaled(across, nu.square().sub(nu).add(1)));
  return added(added(squared(normal), scaled(squared(shear), 3)), product(across, mixed));
}

/** No value on the face is higher. */
function boundOn(k: Site, { level, lean, twist, coil, bend, flexure, flattening }: Face): Real {
  const shortness = real(1).sub(lean).reciprocal();
  const normal = level.abs().add(norm(bend).mul(shortness));
  const shear = twist.abs().add(norm(flexure)).add(coil.abs().mul(shortness));
  if (!flattening) return vonMises(normal, shear);
  const [along, across] = overHarmonics(k, [real(0), real(0)], (totals, weights) => [
    totals[0].add(weights.along.abs()),
    totals[1].add(weights.across.abs()),
  ]).map((total) => total.mul(norm(flattening.first)));
  return onBentFace(flattening.nu)(normal.add(along), flattening.hoop.abs().mul(across).neg(), shear);
}

/** By a little less than the angle. */
function turned(u: Pair, angle: Real): Pair {
  const share = angle.square().mul(0.25).add(1).reciprocal();
  return fromFrame(u, [share.mul(2).sub(1), angle.mul(share)]);
}

/** The top of a peak by Newton's method, for the cases that have one near `start`. Its steps shrink, so it cannot swing to and fro. */
function climb(k: Site, face: Face, start: Pair, spacing: Real, isPeak: Real): Real {
  const pass = (_: unknown, [climbs, peak, reach, x, z]: Real[]): Real[] => {
    const [height, slope, bend] = stressAt(k, face, [x, z]);
    const move = slope.div(bend.neg().max(slope.abs().div(reach)).max(TINY));
    const gain = slope.mul(move).mul(0.5);
    const isLast = or(below(move.abs(), spacing.mul(LAST_STEP)), below(gain, height.mul(1e-14)));
    const best = choose(climbs, peak.max(height.add(gain.mul(isLast))), peak);
    return [and(climbs, not(isLast)), best, reach.mul(0.7), ...turned([x, z], move)];
  };
  return fold(MOST_STEPS, [isPeak, 0, spacing.mul(0.5), ...start], pass, ([climbs]) => isSet(climbs))[1];
}

/** Raises the search's `peak` to the highest value on the face: `count` samples from the direction `start`, then Newton's method. */
function searchFace(k: Site, face: Face, start: Pair, count: Real): void {
  const scratch = k.output('scratch');
  const search = variablesIn(scratch, SEARCH);
  const spacing = real(2 * Math.PI).div(count);
  const { sine, versine } = turn(spacing);
  const step: Pair = [real(1).sub(versine), sine];
  // Neighbouring cases may need more samples, which must not count for this one.
  const passes: Position = face.flattening ? k.count('samples') : SAMPLES.plain;
  const counts = (i: Real): Real => (face.flattening ? atMost(i, count) : real(1));
  const more = typeof passes === 'number' ? passes + 2 : passes.add(2);
  const [highest] = fold(more, [0, 0, ...toFrame(step, start)], (i, [most, sample, x, z]) => {
    const [value] = stressAt(k, face, [x, z]);
    scratch.write(i.mul(3).add(FIRST_SAMPLE), [value, x, z]);
    return [most.max(value.mul(counts(sample))), sample.add(1), ...fromFrame(step, [x, z])];
  });
  search.peak = search.peak.max(highest);

  fold(passes, [1], (i, [sample]) => {
    const [before, , , value, x, z, after] = scratch.read(i.mul(3).add(FIRST_SAMPLE), 7);
    const isPeak = and(
      counts(sample),
      above(value, highest.mul(PROMISING)),
      below(before, value),
      not(below(value, after)),
    );
    when(isPeak, () => {
      const offset = after.sub(before).div(value.sub(before).add(value.sub(after)).mul(2));
      search.peak = search.peak.max(climb(k, face, turned([x, z], offset.mul(spacing)), spacing, isPeak));
    });
    return [sample.add(1)];
  });
}

/** Von Kármán's continued fraction, as `karman` has it. Stores each harmonic's amplitude over n times that of the first. */
function storeShares(k: Site, sharpness: Real, nu: Real): void {
  const softness = real(1).sub(nu.square()).mul(3).mul(sharpness.square());
  const ratios: Real[] = [];
  let energy = real((2 * HARMONICS - 1) ** 2);
  for (let i = HARMONICS - 1; i > 0; i--) {
    const link = softness.div(4 * i * i);
    ratios[i] = link.div(link.add(energy)).neg();
    energy = ratios[i]
      .mul(energy)
      .neg()
      .add((2 * i - 1) ** 2);
  }
  let share = real(1);
  for (let i = 0; i <= HARMONICS; i++) {
    share = i === 0 ? share : share.mul(ratios[i] ?? 0);
    k.output('scratch').set(FIRST_SHARE + i, select(share.abs().less(LEAST_SHARE), 0, share));
  }
}

/** Winkler's second moments: a disc's are π r⁴ / (1 + s)² along x, and (1 + 2s) / 3 times that along z. */
function curvedInertias(curvature: Real, outer: Real, inner: Real): Pair {
  const [far, near] = [outer, inner].map((radius) => real(1).sub(curvature.mul(radius).square()).sqrt());
  const [disc, bore] = [outer.square().div(far.add(1)), inner.square().div(near.add(1))];
  const across = disc
    .square()
    .mul(far.mul(2).add(1))
    .sub(bore.square().mul(near.mul(2).add(1)));
  return [disc.sub(bore).mul(disc.add(bore)).mul(Math.PI), across.mul(Math.PI / 3)];
}

export type RoundKind = 'bar' | 'tube' | 'flattening tube';

function roundStress(k: Site, { N, V2, V3, T, M2, M3, h2, h3 }: Loading, kind: RoundKind): Stress {
  const [d, nu, thickness, sharpness] = fieldsOf(k, 'sizes', 4);
  const outer = d.mul(0.5);
  const wall = kind === 'bar' ? outer : thickness;
  const inner = outer.sub(wall);
  const curvature = norm([h2, h3]);
  const isCurved = above(curvature, 0);
  const away: Pair = [choose(isCurved, h2.div(curvature), 1), choose(isCurved, h3.div(curvature), 0)];
  const [moment, force] = [toFrame(away, [M3.neg(), M2]), toFrame(away, [V2, V3])];
  const area = wall.mul(outer.add(inner)).mul(Math.PI);
  const inertia = area.mul(outer.square().add(inner.square())).mul(0.25);
  const inertias = curvedInertias(curvature, outer, inner).map((own) => choose(isCurved, own, inertia));
  const level = N.add(curvature.mul(moment[0])).div(area);
  const slope: Pair = [moment[0].div(inertias[0]), moment[1].div(inertias[1])];
  const twist = T.div(inertia).mul(0.5);
  const perForce = nu.add(1).mul(inertia).mul(4).reciprocal();
  // Saint-Venant's flexure solution.
  const shearOn = (radius: Real, other: Real): Real =>
    perForce.mul(nu.mul(2).add(1).mul(radius.square()).add(nu.mul(2).add(3).mul(other.square())));

  // Bending in one plane with no torque: the outermost fibres decide, unless the moment is all but zero.
  const [lean, steepness, mostShear] = [curvature.mul(outer), norm(slope), shearOn(inner, outer)];
  const [bend, flexure] = [outer.mul(steepness), dot(force, force).mul(mostShear.square()).mul(3)];
  const astray = lean.mul(slope[1]).square().add(twist.square()).mul(outer.mul(bend).square());
  const crossing = cross(slope, force).mul(mostShear).mul(outer);
  const isPlane = and(
    kind === 'flattening tube' ? not(above(sharpness, 0)) : real(1),
    below(astray.add(crossing.square()), bend.square().square().mul(UNSEEN)),
    not(below(bend.mul(real(1).sub(lean).square()).square(), flexure)),
  );
  const along = select(slope[0].less(0), bend.neg(), bend);
  const fibres = [1, -1].map((side) => level.add(along.div(lean.add(side))).square());
  const centre = choose(above(inner, 0), 0, level.square().add(flexure.mul(0.25)));
  const faceOf = (radius: Real, other: Real, side: Real): Face => ({
    level,
    lean: curvature.mul(radius),
    twist: twist.mul(radius),
    // Göhner's first-order term, over the fibre's length: a solid bar then has Wahl's (4c − 1) / (4c − 4).
    coil: twist.mul(curvature).mul(radius.square().sub(other.square())).mul(-0.75),
    bend: times(slope, radius),
    flexure: times([force[1], force[0].neg()], shearOn(radius, other)),
    flattening:
      kind === 'flattening tube'
        ? { first: times(moment, outer.sub(wall.mul(0.5)).div(inertia)), hoop: side.mul(sharpness).mul(-1.5), nu }
        : undefined,
  });

  const search = variablesIn(k.output('scratch'), SEARCH);
  const searchFaces = (): void => {
    const isBent = above(steepness, 0);
    const start: Pair = [choose(isBent, slope[0].div(steepness), 1), choose(isBent, slope[1].div(steepness), 0)];
    let count = real(SAMPLES.plain);
    if (kind === 'bar') {
      searchFace(k, faceOf(outer, inner, real(1)), start, count);
      return;
    }
    if (kind === 'flattening tube') {
      storeShares(k, sharpness, nu);
      const more = sharpness.sqrt().mul(3).sub(0.5).round().mul(SAMPLES.more);
      count = choose(above(sharpness, 0), least(more.add(SAMPLES.least), SAMPLES.most), count);
    }
    fold(2, [outer, inner, 1], (_, [radius, other, side]) => {
      const face = faceOf(radius, other, side);
      when(and(above(radius, 0), above(boundOn(k, face), search.peak)), () => searchFace(k, face, start, count));
      return [other, radius, side.neg()];
    });
  };
  const rootOf = (square: Real): Real => select(lean.less(1), square.sqrt(), Number.POSITIVE_INFINITY);
  return {
    exact() {
      search.peak = choose(isPlane, fibres[0].max(fibres[1]), centre);
      when(not(isPlane), searchFaces);
      return rootOf(search.peak);
    },
    bound() {
      if (kind === 'flattening tube') storeShares(k, sharpness, nu);
      const other = kind === 'bar' ? 0 : boundOn(k, faceOf(inner, outer, real(-1)));
      return rootOf(
        boundOn(k, faceOf(outer, inner, real(1)))
          .max(centre)
          .max(other),
      );
    },
  };
}

/**
 * Its `sizes` are d, ν, a tube's wall, and the sharpness of its bend. Under flattening, `harmonics` and `samples` are the most
 * that any place needs.
 */
export const roundStressKernel = (kind: RoundKind): Kernel =>
  stressKernel(kind, (k, loading) => roundStress(k, loading, kind));
