// What a rod needs from a solved section.
import { type Body, type Field, State, T } from './body.ts';
import type { CentralSolutions } from './central.ts';
import { addInner, cleaned, congruent, inverseOf, NOISE, product } from './dense.ts';

export interface Properties {
  readonly stiffness: Float64Array;
  /** Undefined if a material has no density. */
  readonly inertia: Float64Array | undefined;
  /** ∫σ11 (x2² + x3²) dA per unit of each resultant but the torque. */
  readonly trapeze: Float64Array;
  /** The largest distances from the member's axis, along axes 2 and 3. */
  readonly reach: readonly [number, number];
}

export function propertiesOf(body: Body, solutions: CentralSolutions): Properties {
  const [inertia, trapeze, rigid] = [new Float64Array(36), new Float64Array(6), new Float64Array(18)];
  const state = new State();
  rigid[0] = rigid[7] = rigid[14] = 1;
  body.each((site, ply) => {
    const { x2, x3, area } = site;
    const { stress } = state.read(solutions, site, body.stiffnessOf(ply));
    for (let j = 0; j < 6; j++) trapeze[j] += area * stress[j] * (x2 * x2 + x3 * x3);
    rigid[4] = x3;
    rigid[5] = -x2;
    rigid[9] = -x3;
    rigid[15] = x2;
    addInner(inertia, area * (ply.density ?? Number.NaN), rigid, rigid, 3);
  });
  const [reach2, reach3] = [0, 1].map((axis) =>
    body.mesh.coordinates.reduce((most, x, i) => (i % 2 === axis ? Math.max(most, Math.abs(x)) : most), 0),
  );
  const radius = Math.hypot(reach2, reach3);
  const compliance = cleaned(solutions.compliance);
  return {
    stiffness: cleaned(inverseOf(compliance) ?? compliance.fill(Number.NaN)),
    inertia: Number.isNaN(inertia[0]) ? undefined : cleaned(inertia),
    trapeze: trapeze.map((weight, j) => (j === T || Math.abs(weight) < NOISE * radius ** (j < 3 ? 2 : 1) ? 0 : weight)),
    reach: [reach2, reach3],
  };
}

/** The products of the initial twist k1 and curvatures k2 and k3, by index, that follow the three linear terms. */
export const CURVATURE_PAIRS = [
  [0, 0],
  [0, 1],
  [0, 2],
  [1, 1],
  [1, 2],
  [2, 2],
] as const;

/**
 * What a unit of initial twist or curvature about `axis` adds to the strains 11, 12 and 13. In the member's own
 * coordinates, the rate of a displacement u along the tangent is (u' + k × u + k1 (x3 ∂2 - x2 ∂3) u) / (1 + h), where
 * h = x3 k2 - x2 k3 and the resultants that set the warping turn against the axes.
 */
function addedStrain(axis: number, state: State, x2: number, x3: number, h: number, out: Float64Array): void {
  const { warping, warpingBy2, warpingBy3, lengthwise } = state;
  const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
  for (let k = 0; k < 18; k++) out[k] = axis === 0 ? x3 * warpingBy2[k] - x2 * warpingBy3[k] : -h * lengthwise[k];
  for (let j = 0; j < 6; j++) {
    out[6 * next + j] -= warping[6 * last + j];
    out[6 * last + j] += warping[6 * next + j];
  }
  for (let start = 0; start < 18; start += 3) {
    out[start + next] -= warping[start + last];
    out[start + last] += warping[start + next];
  }
}

/**
 * The stiffness as a polynomial in the initial twist and curvatures: the matrices of k1, k2, k3, then of
 * `CURVATURE_PAIRS`. The warping is that of the straight beam, which makes the linear terms exact.
 */
export function curvatureTermsOf(body: Body, field: Field, { stiffness, reach }: Properties): Float64Array[] {
  const terms = Array.from({ length: 9 }, () => new Float64Array(36));
  const added = [0, 1, 2].map(() => new Float64Array(36));
  const stresses = [0, 1, 2].map(() => new Float64Array(36));
  const state = new State();
  body.each((site, ply) => {
    const { x2, x3, area } = site;
    const { stress, strain } = state.read(field, site, body.stiffnessOf(ply));
    for (let axis = 0; axis < 3; axis++) {
      const h = axis === 0 ? 0 : axis === 1 ? x3 : -x2;
      addedStrain(axis, state, x2, x3, h, added[axis]);
      // The added strains would bring their own Poisson contraction, which the straight beam's warping lacks.
      product(ply.relaxedStiffness, added[axis], stresses[axis]);
      addInner(terms[axis], 2 * area, stress, added[axis], 3);
      if (axis > 0) addInner(terms[axis], h * area, stress, strain);
    }
    for (let k = 0; k < 6; k++) {
      const [a, b] = CURVATURE_PAIRS[k];
      addInner(terms[3 + k], a === b ? area : 2 * area, stresses[a], added[b], 3);
    }
  });
  const radius = Math.hypot(...reach);
  return terms.map((term, k) => cleaned(congruent(term, stiffness), stiffness, k < 3 ? radius : radius ** 2));
}
