// The largest von Mises stress in a section of flat walls, among the points of a table. The table holds one part of the
// section, and the loads are mirrored for each of that part's images.
import { above, choose, least } from '../language/flags.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, index } from '../language/kernel.ts';
import { dot, type Real, range, real, select } from '../language/real.ts';
import { recordLayout, sizeOf } from '../language/record.ts';
import {
  fieldsOf,
  type Loading,
  normalStress,
  onBentFace,
  recordOf,
  type Site,
  type Stress,
  stressKernel,
  vonMises,
} from './stress.ts';

/** Of flattening. Mode 3a + j is that of a unit h2 (a = 0) or h3 (a = 1), under the stress 1, x2 or x3 (j = 0, 1, 2). */
export const MODES = 6;
/** One term of Ritz's method holds while a mode's relief times the curvature squared is at most this. */
export const MOST_RELIEF = 0.5;
/** A curvature along one axis that is below this share of that along the other comes from rounding. */
const ROUNDING = 1e-12;

/**
 * A table starts with these. `by22` to `by33` give the rates of the slopes of normal stress from the shear forces, and `perWarping`
 * that of the warping's from its torque. Then come each mode's relief, a row of the largest sizes in each column, the rows of the points, and x2, x3 and the area of
 * each Gauss point.
 */
export const WALL_HEAD = recordLayout('nu', 'area', 'center2', 'center3', 'by22', 'by23', 'by33', 'perWarping');
/** A point's numbers: its place, ω, its shear per T / J and per each source, then each mode's two normal stresses. */
export const [X2, X3, WARPING, TORSION, FLOWS, FLATTENING] = [0, 1, 2, 3, 4, 7];

/** The size of a row, which ends before the modes unless the walls flatten, and where the points' rows start. */
export function rowsOf(flattens: boolean): { size: number; first: number } {
  const size = FLATTENING + (flattens ? 2 * MODES : 0);
  return { size, first: sizeOf(WALL_HEAD) + MODES + size };
}

/** Runs over the images, with the sign that each gives to x2 and to x3. */
function overImages(k: Site, initial: readonly number[], pass: (signs: Real[], state: Real[]) => Real[]): Real[] {
  return fold(k.count('images'), [1, 1, ...initial], (_, [sign2, sign3, ...state]) => [
    sign2.neg(),
    sign3.mul(sign2),
    ...pass([sign2, sign3], state),
  ]).slice(2);
}

function curvedInertias(k: Site, { h2, h3 }: Loading, first: Index): Real[] {
  const table = recordOf(k, 'table');
  return overImages(k, [0, 0, 0], ([sign2, sign3], before) =>
    fold(k.count('gaussPoints'), before, (i, [i22, i23, i33]) => {
      const [x2, x3, area] = [sign2, sign3, 1].map((sign, j) => table(first.add(i.mul(3)).add(j)).mul(sign));
      const share = area.div(dot([h2, h3], [x2, x3]).add(1));
      const [along2, along3] = [share.mul(x2), share.mul(x3)];
      return [i22.add(along2.mul(x2)), i23.add(along2.mul(x3)), i33.add(along3.mul(x3))];
    }),
  );
}

function wallStress(k: Site, loading: Loading, closed: boolean, flattens: boolean): Stress {
  const { V2, V3, T, B, Tw, h2, h3 } = loading;
  const table = recordOf(k, 'table');
  const head = (name: keyof typeof WALL_HEAD): Real => table(WALL_HEAD[name]);
  const rows = rowsOf(flattens);
  const inertias = curvedInertias(k, loading, k.count('rows').mul(rows.size).add(rows.first));
  const { level, slope2, slope3 } = normalStress(loading, head('area'), inertias);
  const rates = [dot([head('by22'), head('by23')], [V2, V3]), dot([head('by23'), head('by33')], [V2, V3])];
  const [J] = fieldsOf(k, 'sizes', 1);
  const twist = T.sub(Tw).sub(head('center2').mul(V3)).add(head('center3').mul(V2)).div(J);
  const curvatures = [h2, h3].map((h) => choose(above(h.abs(), h2.abs().add(h3.abs()).mul(ROUNDING)), h, 0));
  const reliefs = range(MODES).map((mode) =>
    table(sizeOf(WALL_HEAD) + mode).mul(curvatures[mode < 3 ? 0 : 1].square()),
  );
  const shares = reliefs.map((relief) => relief.add(1).reciprocal());
  const squareOf = onBentFace(head('nu'));

  /** In one image: the square of the stress in a row, and the fibre's length there. `size` lets no term cancel another. */
  const inImage = (signs: readonly Real[], size = (term: Real, _sign?: -1): Real => term) => {
    const mirrored = (pair: readonly Real[]): Real[] => pair.map((value, i) => size(value.mul(signs[i])));
    const [slopes, bends] = [[slope2, slope3], curvatures].map(mirrored);
    const curving = [h2, h3].map((h, i) => size(h.mul(signs[i]), -1));
    const sense = signs[0].mul(signs[1]);
    const [bimoment, byWarping] = [B, Tw].map((value) => size(value.mul(head('perWarping')).mul(sense)));
    const [sources, ownTwist, mean] = [[...mirrored(rates), byWarping], size(twist.mul(sense)), size(level)];
    const across = shares.map((share, mode) => share.mul(bends[mode < 3 ? 0 : 1]).mul([mean, ...slopes][mode % 3]));
    const along = across.map((amplitude, mode) => amplitude.mul(bends[mode < 3 ? 0 : 1]));
    return (i: Index): [square: Real, length: Real] => {
      const row = (first: number, count: number): Real[] =>
        range(count).map((j) => table(i.mul(rows.size).add(rows.first + first + j)));
      const [x2, x3, warping, torsion] = row(X2, 4);
      const length = dot(curving, [x2, x3]).add(1);
      const shortness = length.reciprocal();
      const plain = mean.add(dot(slopes, [x2, x3]).mul(shortness)).add(bimoment.mul(warping));
      // A cell's flow is the same all round; an open wall twists faster where it is shorter.
      const shear = dot(sources, row(FLOWS, 3)).add(ownTwist.mul(torsion).mul(closed ? 1 : shortness));
      if (!flattens) return [vonMises(plain, shear), length];
      const normal = plain.add(dot(along, row(FLATTENING, MODES)));
      return [squareOf(normal, size(dot(across, row(FLATTENING + MODES, MODES)), -1), shear), length];
    };
  };
  const relief = reliefs.filter((_, mode) => mode % 3 > 0).reduce((a, b) => a.max(b));
  const rootOf = ([square, length]: readonly Real[]): Real =>
    select(real(0).less(length), square.sqrt(), Number.POSITIVE_INFINITY);
  return {
    exact() {
      const peak = overImages(k, [0, 1], (signs, before) => {
        const inRow = inImage(signs);
        return fold(k.count('rows'), before, (i, [most, lowest]) => {
          const [square, length] = inRow(i);
          return [most.max(square), least(lowest, length)];
        });
      });
      return rootOf(peak).mul(choose(above(relief, MOST_RELIEF), -1, 1));
    },
    bound() {
      const worst = inImage([real(1), real(1)], (term, sign) => term.abs().mul(sign ?? 1))(index(-1));
      return choose(above(relief, MOST_RELIEF), Number.POSITIVE_INFINITY, rootOf(worst));
    },
  };
}

/** Its one size is J. A stress is negative where the bend is so tight that the walls' flattening is beyond its theory. */
export const wallStressKernel = (closed: boolean, flattens: boolean): Kernel =>
  stressKernel(`${closed ? 'closed' : 'open'} walls${flattens ? ' that flatten' : ''}`, (k, loading) =>
    wallStress(k, loading, closed, flattens),
  );
