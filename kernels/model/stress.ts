// What the kernels for the shapes' stresses share.
import { atMost, not } from '../language/flags.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, kernel, loop, type Position, type Signature, when } from '../language/kernel.ts';
import { type Operand, type Real, real, select, sum } from '../language/real.ts';

/** A square of a stress that is below this share of another is lost in their sum. */
export const UNSEEN = 1e-17;

/** The resultants at a place, and by what share per unit of x2 and of x3 a fibre is longer than the member's axis. */
export type Loading = Readonly<Record<'N' | 'V2' | 'V3' | 'T' | 'M2' | 'M3' | 'B' | 'Tw' | 'h2' | 'h3', Real>>;

/** A kernel's arguments, with one place on a member as its item. */
export type Site = Pick<Signature, 'input' | 'output' | 'count' | 'item'>;

/** Reads the place's record in a block. Places share one record if the block's step is zero. */
export function recordOf(k: Site, name: string): (position: Position) => Real {
  const first: Index = k.item.mul(k.count(`${name}Step`));
  return (position) => k.input(name).get(first.add(position));
}

export function fieldsOf(k: Site, name: string, count: number): Real[] {
  const read = recordOf(k, name);
  return Array.from({ length: count }, (_, i) => read(i));
}

/** Where only the highest stress matters, a place is passed over if its bound is below this share of another's stress. */
export const FAR_BELOW = 0.75;

/** The stress at a place, and a bound on it that takes much less work. Each is traced when it is called. */
export interface Stress {
  exact(): Real;
  bound?(): Real;
}

/**
 * Writes the `stress` at so many `places`, or NaN where a resultant is no number. If `onlyHighest` is 1, those that are far
 * below the highest get their bound instead. `bounds` is scratch space for each place.
 */
export function stressKernel(name: string, stressOf: (k: Site, loading: Loading) => Stress): Kernel {
  const body = (k: Signature): void => {
    const [stresses, bounds, places] = [k.output('stress'), k.output('bounds'), k.count('places')];
    const at = (item: Index): { stress: Stress; nanOrZero: Real } => {
      const site = { item, input: k.input.bind(k), output: k.output.bind(k), count: k.count.bind(k) };
      const resultants = [...fieldsOf(site, 'resultants', 6), ...fieldsOf(site, 'warping', 2)];
      const [N, V2, V3, T, M2, M3, B, Tw] = resultants;
      const [h2, h3] = fieldsOf(site, 'curving', 2);
      const size = sum(resultants.map((value) => value.abs()));
      return { stress: stressOf(site, { N, V2, V3, T, M2, M3, B, Tw, h2, h3 }), nanOrZero: size.sub(size.abs()) };
    };
    loop(places, (i) => bounds.set(i, Number.POSITIVE_INFINITY));
    const [highestBound] = fold(places.mul(k.count('onlyHighest')), [0], (i, [most]) => {
      const bound = at(i).stress.bound?.() ?? real(Number.POSITIVE_INFINITY);
      for (const block of [stresses, bounds]) block.set(i, bound);
      return [most.max(bound)];
    });
    // First the places with about the highest bound, whose stress then tells which others could matter.
    fold(k.count('onlyHighest').add(1), [highestBound.mul(0.999)], (_, [least]) => {
      const [highest] = fold(places, [0], (i, [most]) => {
        const isWanted = not(atMost(bounds.get(i), least));
        when(isWanted, () => {
          const { stress, nanOrZero } = at(i);
          stresses.set(i, stress.exact().add(nanOrZero));
          bounds.set(i, -1);
        });
        return [most.max(select(real(0).less(isWanted), stresses.get(i), 0))];
      });
      return [highest.mul(FAR_BELOW)];
    });
  };
  return kernel(`stress ${name}`, body, { sequential: true });
}

/**
 * Winkler's normal stress, level + (slope2 x2 + slope3 x3) / (1 + h2 x2 + h3 x3): that of plane sections when the fibres
 * differ in length. It takes the section's second moments with each fibre's area divided by its length.
 */
export function normalStress({ N, M2, M3, h2, h3 }: Loading, area: Real, [i22, i23, i33]: readonly Real[]) {
  const skew = i23.div(i22);
  const slope3 = M2.add(skew.mul(M3)).div(i33.sub(skew.mul(i23)));
  return {
    level: N.sub(h2.mul(M3)).add(h3.mul(M2)).div(area),
    slope2: M3.div(i22).add(skew.mul(slope3)).neg(),
    slope3,
  };
}

/** The square of the von Mises stress. */
export const vonMises = (normal: Real, shear: Real): Real => normal.square().add(shear.square().mul(3));

/** The same on a wall's face, where bending across the wall adds ν times its stress along it. */
export function onBentFace(nu: Real): (along: Real, across: Operand, shear: Real) => Real {
  const [mixed, own] = [nu.mul(2).sub(1), nu.square().sub(nu).add(1)];
  return (along, across, shear) => vonMises(along, shear).add(real(across).mul(mixed.mul(along).add(own.mul(across))));
}
