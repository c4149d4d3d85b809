// A solved segment of a member that warps, as Legendre series in ξ.
import { addProduct, integralOf } from '../../../kernels/math/legendre.ts';
import type { TwistBasis } from './basis.ts';
import type { Coefficients } from './coefficients.ts';

/** From the Legendre polynomials at one ξ. */
function sumOf(terms: readonly number[], polynomials: Float64Array): number {
  let total = 0;
  for (let n = 0; n < terms.length; n++) total += terms[n] * polynomials[n];
  return total;
}

export class Profile {
  readonly #basis: TwistBasis;
  readonly #terms: Coefficients;
  readonly #unknowns: readonly number[];
  readonly #torque: readonly number[];
  readonly #warp: number[];
  readonly #rate: number[];
  #missed?: number[];

  /** `shapes` are the amplitudes of the warping's: its values at the two ends, then those of Pₙ − Pₙ₋₂. It takes them over. */
  constructor(basis: TwistBasis, terms: Coefficients, unknowns: readonly number[], torque: number[], shapes: number[]) {
    const rate = shapes.slice(1);
    const mean = (shapes[0] + shapes[1]) / 2;
    shapes[1] = rate[0] = (shapes[1] - shapes[0]) / 2;
    shapes[0] = mean;
    for (let n = 2; n < shapes.length; n++) {
      shapes[n - 2] -= shapes[n];
      rate[n - 1] *= 2 * n - 1;
    }
    this.#basis = basis;
    this.#terms = terms;
    this.#unknowns = unknowns;
    this.#torque = torque;
    this.#warp = shapes;
    this.#rate = rate;
  }

  /** How many polynomials it reads. */
  get size(): number {
    return this.#warp.length + this.#terms.cross.length + 1;
  }

  /** Of its boundary layers, as a share of the segment. */
  get layerWidth(): number {
    return 0.5 / this.#terms.decay;
  }

  /** Writes the warping, the bimoment, and the part of the torque that warping carries. */
  warping(polynomials: Float64Array, values: Float64Array): void {
    const { slope, value, cross, jacobian } = this.#terms;
    const warp = sumOf(this.#warp, polynomials);
    const whole = sumOf(cross, polynomials) * sumOf(this.#torque, polynomials);
    values[0] = warp;
    values[1] = -sumOf(slope, polynomials) * sumOf(this.#rate, polynomials);
    values[2] = (whole - sumOf(value, polynomials) * warp) / sumOf(jacobian, polynomials);
  }

  /** The series of the twist per ξ. */
  twist(): number[] {
    const { cross, torque } = this.#terms;
    const twist = new Array<number>(this.size - 1).fill(0);
    addProduct(twist, cross, this.#warp);
    addProduct(twist, torque, this.#torque);
    return twist;
  }

  /** Writes how much further the section has turned than the element's polynomial twist says. */
  missedTwist(polynomials: Float64Array, values: Float64Array): void {
    if (!this.#missed) {
      const { moments, norms } = this.#basis;
      const twist = this.twist();
      for (const [k, row] of moments.entries())
        twist[k] -= row.reduce((total, weight, j) => total + weight * this.#unknowns[2 + j], 0) / norms[k];
      this.#missed = integralOf(twist);
    }
    values[0] = sumOf(this.#missed, polynomials);
  }
}
