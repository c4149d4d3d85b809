// The section of a shape and a material. The member's axis is at the centroid.
import type { Backend } from '../../backends/backend.ts';
import { add, div, type Grid, mul, ONE, sub, ZERO } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import type { TheorySpec } from '../../study/section-spec.ts';
import { minus, plus, times } from '../vectors.ts';
import type { Material } from './material.ts';
import { type Matrix6, symmetric } from './matrix.ts';
import { product } from './product.ts';
import { RIGIDITIES, type Rigidity, type Section } from './section.ts';
import type { Axis, Shape, Sizes, Twisting } from './shape.ts';
import { type Curving, type Resultants, STRAIGHT } from './stress.ts';
import { normalWeights } from './twisting.ts';

export interface Shaping {
  readonly sizes: Sizes;
  readonly backend: Backend;
  readonly material: Material;
  readonly shearFactor: Grid | undefined;
  readonly theory: TheorySpec;
  /** The member's curvature, if the stiffness is to be that of walls that flatten. */
  readonly curving: (() => Curving) | undefined;
}

const CENTRED = [ZERO, ZERO] as const;

/** A shear force off the shear centre still twists the section. */
function withoutShear(shape: Shape, given: Resultants): Resultants {
  const [e2, e3] = shape.twisting?.().shearCenter() ?? CENTRED;
  return { ...given, V2: ZERO, V3: ZERO, T: plus(minus(given.T, times(e2, given.V3)), times(e3, given.V2)) };
}

function stressOf(shape: Shape, { sizes, material, theory, backend }: Shaping): Section['stress'] {
  return (given, findCurving) => {
    const straight = theory.stress === 'straight' && !('packed' in given);
    if (straight && given.B === ZERO && shape.handbookStress) return shape.handbookStress(given);
    const resultants = straight ? withoutShear(shape, given) : given;
    const curving = straight ? STRAIGHT : findCurving();
    const stress = shape.stress({
      resultants,
      curving,
      nu: material.nuOrZero(),
      flattens: theory.ovalization,
      backend,
    });
    if (stress.data.includes(Infinity)) {
      sizes.require(
        stress,
        (value) => value !== Infinity,
        () => [
          "the section reaches the centre of the member's curvature, where its stress has no bound",
          'Make it smaller or the bend wider, or add theory: { stress: straight } to the section',
        ],
      );
    }
    return stress;
  };
}

export function shaped(shape: Shape, shaping: Shaping): Section {
  const { material, shearFactor, theory } = shaping;
  const { E, density } = material;
  const twisting = once(() => shape.twisting?.());
  const skew = once(() => shape.skew?.());
  const inertias = once(() => ([2, 3] as const).map((axis) => product(shape.inertia(axis))));
  const polar = once(() => add(inertias()[0], inertias()[1]));
  const excess = once(() => sub(polar(), product(shape.torsionConstant())));
  const mass = once(() => density && product([density, ...shape.area()]));
  const curving = shape.flattening && theory.ovalization ? shaping.curving?.() : undefined;
  const flattening = once(() =>
    curving?.some(shaping.sizes.acts) ? shape.flattening?.(curving, material.nuOrZero()) : undefined,
  );

  const shear = (axis: Axis): Grid =>
    product([material.G(), shearFactor ?? shape.shearFactor(axis, material.nu()), ...shape.area()]);
  /** Of the straight member, with each of the others' strains held. */
  const plain = (name: Rigidity): Grid => {
    if (name === 'EA') return product([E, ...shape.area()]);
    if (name === 'GJ') return product([material.G(), ...shape.torsionConstant()]);
    if (name === 'GA2' || name === 'GA3') return shear(name === 'GA2' ? 2 : 3);
    return product([E, ...shape.inertia(name === 'EI2' ? 2 : 3)]);
  };

  /** The curvature about 2 per M2, that about 3 per M3, and either per the other moment. */
  const bending = once((): Grid[] => {
    const [[I2, I3], I23] = [inertias(), skew()?.product ?? ZERO];
    const determinant = minus(mul(I2, I3), times(I23, I23));
    return [I3, I2, I23].map((cofactor, i) => {
      const entry = plus(cofactor === ZERO ? ZERO : div(cofactor, determinant), flattening()?.[i] ?? ZERO);
      return entry === ZERO ? ZERO : div(entry, E);
    });
  });

  const compliance = once((): Matrix6 | undefined => {
    if (!shape.isEccentric && (flattening()?.[2] ?? ZERO) === ZERO) return undefined;
    const [e2, e3] = twisting()?.shearCenter() ?? CENTRED;
    // The torque about the shear centre, per unit of each resultant.
    const torque = [ZERO, e3, times(e2, -1), ONE, ZERO, ZERO];
    const [about2, about3, mixed] = bending();
    const own: Record<string, Grid> = { 44: about2, 55: about3, 45: mixed };
    if (theory.length === 'flexible') own['00'] = div(1, plain('EA'));
    if (theory.shear === 'flexible') {
      Object.assign(own, { 11: div(1, shear(2)), 22: div(1, shear(3)) });
      const coupling = shearFactor ? undefined : skew()?.shear(material.nu());
      if (coupling) own[12] = div(coupling, material.G());
    }
    const twist = div(1, plain('GJ'));
    return symmetric((i, j) => plus(own[`${i}${j}`] ?? ZERO, times(times(torque[i], torque[j]), twist)));
  });

  const compute = (name: Rigidity): Grid => {
    const [i, coupled] = [RIGIDITIES.indexOf(name), compliance()];
    if (coupled) return div(1, coupled[i][i]);
    return i > 3 && flattening() ? div(1, bending()[i - 4]) : plain(name);
  };
  const known: Partial<Record<Rigidity, Grid>> = {};
  return {
    rigidity(name) {
      known[name] ??= compute(name);
      return known[name];
    },
    mass,
    compliance,
    trapeze: () => normalWeights(div(polar(), product(shape.area())), ...(twisting()?.wagner() ?? CENTRED)),
    warping() {
      const own = twisting();
      return own && { rigidity: mul(E, own.warpingConstant()), flexibility: div(own.warpingShear(), material.G()) };
    },
    pretwist:
      shape.twisting &&
      (() => {
        const { bending, rest } = (twisting() as Twisting).helicalStretch();
        return { weights: normalWeights(div(excess(), product(shape.area())), ...bending), rigidity: mul(E, rest) };
      }),
    inertia: once(() => {
      const m = mass();
      if (!m || !density) return undefined;
      const [i2, i3] = ([2, 3] as const).map((axis) => product([density, ...shape.inertia(axis)]));
      const [diagonal, i23] = [[m, m, m, add(i2, i3), i2, i3], times(times(skew()?.product ?? ZERO, -1), density)];
      return symmetric((i, j) => (i === j ? diagonal[i] : i === 4 ? i23 : ZERO));
    }),
    fourthMoment: (axis) => shape.fourthMoment?.(axis),
    depth: shape.depth,
    stress: stressOf(shape, shaping),
  };
}
