import { StudyError, shown } from '../../base/fault.ts';
import { add, div, type Grid, mul, ZERO, zip } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import type { Variables } from '../../study/expression.ts';
import type { MemberSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { fieldOf } from './fields.ts';

export interface Material {
  readonly E: Grid;
  readonly density: Grid | undefined;
  G(): Grid;
  /** For shear factors. */
  nu(): Grid;
  /** For stresses and flattening, which a material with E alone has too. */
  nuOrZero(): Grid;
}

/** Kept to the range of common solids: timber's E / G, or a huge G meant as rigid, is no Poisson's ratio. */
const impliedRatio = (E: number, G: number): number => Math.min(0.5, Math.max(0, E / (2 * G) - 1));

export function materialOf(member: MemberSpec, batch: Batch, variables: Variables): Material {
  const spec = member.material;
  if (!spec) {
    throw new StudyError(member.place, `member ${member.name} has a shape but no material`, 'Add material: { E, nu }');
  }
  const E = fieldOf(spec.E, 'E', batch, variables);
  const G = spec.G && fieldOf(spec.G, 'G', batch, variables);
  const nu = spec.nu && batch.value(spec.nu, variables);
  if (nu) {
    batch.require(
      nu,
      (value) => value > -1 && value <= 0.5,
      spec.nu.place,
      (bad) => [`nu is ${shown(bad)}`, "Give a Poisson's ratio above -1 and at most 0.5"],
    );
  }
  const needed = (value: Grid | undefined): Grid => {
    if (value) return value;
    const cause = `member ${member.name} shears or twists, but its material has no shear modulus`;
    throw new StudyError(spec.place, cause, 'Add nu or G to the material');
  };
  return {
    E,
    density: spec.density && fieldOf(spec.density, 'density', batch, variables),
    G: once(() => G ?? div(E, mul(2, add(1, needed(nu))))),
    nu: once(() => nu ?? zip(E, needed(G), impliedRatio)),
    nuOrZero: () => nu ?? (G ? zip(E, G, impliedRatio) : ZERO),
  };
}
