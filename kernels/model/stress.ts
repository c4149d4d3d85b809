// What the kernels for the shapes' stresses share. An item is a place on a member.
import type { Kernel } from '../language/graph.ts';
import { type Index, kernel, type Position, type Signature } from '../language/kernel.ts';
import { type Operand, type Real, real, sum } from '../language/real.ts';

/** A square of a stress that is below this share of another is lost in their sum. */
export const UNSEEN = 1e-17;

/** The resultants at a place, and by what share per unit of x2 and of x3 a fibre is longer than the member's axis. */
export type Loading = Readonly<Record<'N' | 'V2' | 'V3' | 'T' | 'M2' | 'M3' | 'B' | 'Tw' | 'h2' | 'h3', Real>>;

/** Reads the place's record in a block. Places share one record if the block's step is zero. */
export function recordOf(k: Signature, name: string): (position: Position) => Real {
  const first: Index = k.item.mul(k.count(`${name}Step`));
  return (position) => k.input(name).get(first.add(position));
}

export function fieldsOf(k: Signature, name: string, count: number): Real[] {
  const read = recordOf(k, name);
  return Array.from({ length: count }, (_, i) => read(i));
}

/** Writes what `stressOf` gives to `stress`, or NaN where a resultant is no number. */
export function stressKernel(name: string, stressOf: (k: Signature, loading: Loading) => Real): Kernel {
  const body = (k: Signature): void => {
    const resultants = [...fieldsOf(k, 'resultants', 6), ...fieldsOf(k, 'warping', 2)];
    const [N, V2, V3, T, M2, M3, B, Tw] = resultants;
    const [h2, h3] = fieldsOf(k, 'curving', 2);
    const size = sum(resultants.map((value) => value.abs()));
    const stress = stressOf(k, { N, V2, V3, T, M2, M3, B, Tw, h2, h3 });
    k.output('stress').set(k.item, stress.add(size.sub(size.abs())));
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
