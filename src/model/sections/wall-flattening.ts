// How a curved member's flat walls bend across themselves. A fibre under stress presses towards the centre of curvature,
// the walls give way as a frame, and the fibres that move lose stress: Bleich's effect in a flange, and a box's
// distortion. Each of six unit loads, from a plane stress field and a curvature, is solved by statics, and its
// deflection is one term of Ritz's method. Young's modulus is 1.
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { MODES } from '../../../kernels/model/wall-stress.ts';
import type { WallModel } from './wall-model.ts';

/** For each mode and arm: the deflection's six coefficients by powers of the distance from `start`, then the slide. */
export const TERMS = 7;

/** The modes that bending drives. */
export const BENDING = [1, 2, 4, 5];

/**
 * A wall bends from this share of the way between the junction's centre and its face, as solid models show. A
 * flange that crosses its web bends right through.
 */
const RIGID_SHARE = 0.5;
const RULE = gaussRule(4);

export function polynomial(terms: Float64Array, first: number, y: number): number {
  let value = 0;
  for (let k = 5; k >= 0; k--) value = value * y + terms[first + k];
  return value;
}

export const secondDerivative = (terms: Float64Array, first: number, y: number): number =>
  2 * terms[first + 2] + y * (6 * terms[first + 3] + y * (12 * terms[first + 4] + y * 20 * terms[first + 5]));

export class WallFlattening {
  readonly #model: WallModel;
  readonly terms: Float64Array;
  /** For each mode: the plane that best fits its displacement away from the centre of curvature, by 1, x2 and x3. */
  readonly planes = new Float64Array(3 * MODES);
  /** For each mode: the energy of the stress that it takes away, over that of its bending, per curvature squared. */
  readonly relief = new Float64Array(MODES);
  /** For each mode: the junction's displacement along axes 2 and 3. */
  readonly sway = new Float64Array(2 * MODES);
  #plate = 0;

  constructor(model: WallModel) {
    this.#model = model;
    this.terms = new Float64Array(MODES * model.arms.length * TERMS);
  }

  start(arm: number): number {
    const { arms, layout } = this.#model;
    return layout.tee && arm > 0 ? 0 : RIGID_SHARE * arms[arm].root;
  }

  first(mode: number, arm: number): number {
    return (mode * this.#model.arms.length + arm) * TERMS;
  }

  /** For the model's present sizes. */
  solve(nu: number, modes: readonly number[]): this {
    this.#plate = 1 / (12 * (1 - nu * nu));
    for (const mode of modes) {
      this.#deflect(mode);
      this.#fit(mode);
    }
    return this;
  }

  /** Whether a mode changes sign in the mirror across x2 = 0 (axis 0) or x3 = 0 (axis 1). */
  #isOdd(mode: number, axis: number): boolean {
    const { mirrored, closed } = this.#model.layout;
    return (axis === 0 ? mirrored : closed) && (mode < 3 === (axis === 0)) !== (mode % 3 === axis + 1);
  }

  /** Adds the deflection under a force and a couple at the arm's end. */
  #loadEnd(mode: number, k: number, force: number, couple: number): void {
    const { cube, end } = this.#model.arms[k];
    const i = this.first(mode, k);
    const rigidity = this.#plate * cube;
    this.terms[i + 2] += (couple + force * (end - this.start(k))) / (2 * rigidity);
    this.terms[i + 3] -= force / (6 * rigidity);
  }

  #deflect(mode: number): void {
    const { arms, at2, at3, layout } = this.#model;
    const { terms } = this;
    const field = mode % 3;
    const atJunction = field === 0 ? 1 : field === 1 ? at2 : at3;
    // The junction's turn and the box's lozenging, which moves it by (x3, x2): their stiffness and loads.
    let turning = 0;
    let mixed = 0;
    let swaying = 0;
    let moment = 0;
    let force = -atJunction * arms[0].thickness * arms[1].thickness;
    let swayLoad = 0;
    let twisting = 0;
    for (let k = 0; k < arms.length; k++) {
      const { along2, along3, thickness, cube, root, end, free } = arms[k];
      const i = this.first(mode, k);
      const start = this.start(k);
      const rigidity = this.#plate * cube;
      const length = end - start;
      const growth = field === 0 ? 0 : field === 1 ? along2 : along3;
      const facing = -thickness * (mode < 3 ? -along3 : along2);
      const p0 = facing * (atJunction + growth * start);
      const p1 = facing * growth;
      const shear = length * (p0 + (p1 * length) / 2);
      const bending = length * length * (p0 / 2 + (p1 * length) / 3);
      terms[i] = terms[i + 1] = 0;
      terms[i + 2] = bending / (2 * rigidity);
      terms[i + 3] = -shear / (6 * rigidity);
      terms[i + 4] = p0 / (24 * rigidity);
      terms[i + 5] = p1 / (120 * rigidity);
      moment += bending + shear * start;
      force -= thickness * (end - root) * (atJunction + (growth * (root + end)) / 2);
      twisting += rigidity * end;
      if (free) continue;
      if (this.#isOdd(mode, k)) {
        const spring = (3 * rigidity) / (length * length * length);
        const lever = along2 * at2 - along3 * at3;
        const reaction = -spring * polynomial(terms, i, length);
        turning += spring * end * end;
        mixed += spring * end * lever;
        swaying += spring * lever * lever;
        moment += reaction * end;
        swayLoad += reaction * lever;
      } else {
        turning += rigidity / length;
        moment -= (rigidity / length) * this.#slope(i, length);
      }
    }
    swayLoad += force * (mode < 3 ? at3 : at2);
    let turn = 0;
    let lozenge = 0;
    if (this.#isOdd(mode, 0) && this.#isOdd(mode, 1)) {
      lozenge = (turning * swayLoad - mixed * moment) / (turning * swaying - mixed * mixed);
      turn = (moment - mixed * lozenge) / turning;
      // An I or a channel whose flanges turn the same way is twisting, which is the rod's own affair.
    } else if (layout.closed || (layout.mirrored && !this.#isOdd(mode, 0))) turn = moment / turning;
    this.sway[2 * mode] = lozenge * at3;
    this.sway[2 * mode + 1] = lozenge * at2;
    for (let k = 0; k < arms.length; k++) {
      const { along2, along3, cube, end, free } = arms[k];
      const i = this.first(mode, k);
      const start = this.start(k);
      const rigidity = this.#plate * cube;
      const length = end - start;
      terms[i] = turn * start + lozenge * (along2 * at2 - along3 * at3);
      terms[i + 1] = turn;
      terms[i + 6] = lozenge * (along2 * at3 + along3 * at2);
      // A tee's or an angle's walls take up the load's torque by their own torsion, whose edge forces act at the tips.
      if (!layout.mirrored) this.#loadEnd(mode, k, (-moment * rigidity) / twisting, 0);
      else if (free) continue;
      else if (this.#isOdd(mode, k))
        this.#loadEnd(mode, k, (-3 * rigidity * polynomial(terms, i, length)) / (length * length * length), 0);
      else this.#loadEnd(mode, k, 0, (-rigidity * this.#slope(i, length)) / length);
    }
  }

  #slope(first: number, y: number): number {
    let value = 0;
    for (let k = 5; k > 0; k--) value = value * y + k * this.terms[first + k];
    return value;
  }

  /** A mode's displacement away from the centre of curvature, at a distance along an arm. */
  outward(mode: number, arm: number, along: number): number {
    const { along2, along3 } = this.#model.arms[arm];
    const first = this.first(mode, arm);
    const across = polynomial(this.terms, first, along - this.start(arm));
    const slide = this.terms[first + 6];
    return mode < 3 ? slide * along2 - across * along3 : slide * along3 + across * along2;
  }

  #fit(mode: number): void {
    const model = this.#model;
    const { arms, at2, at3, area, copies, layout } = model;
    const field = mode % 3;
    const moved = this.sway[2 * mode + (mode < 3 ? 0 : 1)];
    let sum = copies * arms[0].thickness * arms[1].thickness * moved;
    let moment2 = sum * at2;
    let moment3 = sum * at3;
    let squares = sum * moved;
    for (let k = 0; k < arms.length; k++) {
      const { along2, along3, thickness, root, end } = arms[k];
      for (let g = 0; g < RULE.points.length; g++) {
        const along = (root + end + (end - root) * RULE.points[g]) / 2;
        const value = this.outward(mode, k, along);
        const share = (copies * thickness * (end - root) * RULE.weights[g] * value) / 2;
        sum += share;
        moment2 += share * (at2 + along2 * along);
        moment3 += share * (at3 + along3 * along);
        squares += share * value;
      }
    }
    // The displacement has the symmetry of the stress, so its images cancel in the other integrals.
    if (layout.mirrored && field === 1) sum = moment3 = 0;
    else if (layout.mirrored) moment2 = 0;
    if (layout.closed && field === 2) sum = 0;
    else if (layout.closed) moment3 = 0;
    const mean = sum / area;
    const slope2 = model.slope2(moment2, moment3);
    const slope3 = model.slope3(moment2, moment3);
    this.planes[3 * mode] = mean;
    this.planes[3 * mode + 1] = slope2;
    this.planes[3 * mode + 2] = slope3;
    const bending = this.work(mode, mode);
    const rest = squares - mean * sum - slope2 * moment2 - slope3 * moment3;
    this.relief[mode] = bending > 0 ? Math.max(0, rest) / bending : 0;
  }

  /** The work of one mode's bending moments on another's curvatures. */
  work(a: number, b: number): number {
    if (this.#isOdd(a, 0) !== this.#isOdd(b, 0) || this.#isOdd(a, 1) !== this.#isOdd(b, 1)) return 0;
    const { arms, copies } = this.#model;
    const { terms } = this;
    let work = 0;
    for (let k = 0; k < arms.length; k++) {
      const length = arms[k].end - this.start(k);
      const own = this.first(a, k);
      const other = this.first(b, k);
      let sum = 0;
      for (let g = 0; g < RULE.points.length; g++) {
        const y = (length * (1 + RULE.points[g])) / 2;
        sum += RULE.weights[g] * secondDerivative(terms, own, y) * secondDerivative(terms, other, y);
      }
      work += (sum * length * arms[k].cube) / 2;
    }
    return copies * this.#plate * work;
  }
}
