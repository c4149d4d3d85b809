// The equation of warping torsion on one segment, solved as a two-point problem by a Legendre series. The series has as
// many terms as the boundary layers need, about the root of the segment's length over theirs, so the mesh need not see them.
//
// With the warping w, the torque T, the compliances c = 1 / GJ and d of the warping shear, and J = ds/dξ, the energy per ξ is
//   ½ (EIw / J) w′² + ½ J w² / (c + d) − J c w T / (c + d) − ½ J c d T² / (c + d),
// plus the work of T on the twist. T is a polynomial, so only the twist's first moments ∫ κ Pₖ ds reach the rod.
import { addProduct, integralOf, legendreSum, tripleProduct } from '../../../kernels/math/legendre.ts';
import { at, type Grid, spanning, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { TwistBasis } from './basis.ts';
import { type Coefficients, coefficientsOf, SAMPLED } from './coefficients.ts';

/** The terms of e^(xξ) fall as exp(−n² / 2x), so n² = 50 x leaves 1e-11. */
const TERMS = { perDecay: 50, spare: 8, most: 2048 };

/** Shape n is one of the two linear ones, or else Pₙ − Pₙ₋₂, which is zero at both ends. As degrees with their factors. */
const shapeOf = (n: number): [degree: number, factor: number][] =>
  n < 2
    ? [
        [0, 0.5],
        [1, n - 0.5],
      ]
    : [
        [n, 1],
        [n - 2, -1],
      ];
const slopeOf = (n: number): [degree: number, factor: number] => (n < 2 ? [0, n - 0.5] : [n - 1, 2 * n - 1]);

/** ∫ Pₖ Pₗ shapeₙ dξ. */
const againstShape = (k: number, l: number, n: number): number =>
  shapeOf(n).reduce((total, [degree, factor]) => total + factor * tripleProduct(k, l, degree), 0);

/** For shape n, each of `band` earlier ones, and each of `count` Pₖ as a weight: ∫ of the two slopes, then of the two shapes. */
function overlapsOf(n: number, band: number, count: number): Float64Array {
  const row = new Float64Array(2 * band * count);
  for (let back = 0; back < band && back <= n; back++) {
    const [own, other] = [slopeOf(n), slopeOf(n - back)];
    for (let k = 0; k < count; k++) {
      const first = 2 * (back * count + k);
      row[first] = own[1] * other[1] * tripleProduct(k, own[0], other[0]);
      for (const [degree, factor] of shapeOf(n - back)) row[first + 1] += factor * againstShape(k, degree, n);
    }
  }
  return row;
}

/** A solved segment, at ξ. */
export interface Profile {
  warp(xi: number): number;
  bimoment(xi: number): number;
  /** The part of the torque that warping carries. */
  torque(xi: number): number;
  /** The Legendre series of the twist per ξ. */
  twist(): number[];
  /** How much further the section has turned than the element's polynomial twist says. */
  missedTwist(xi: number): number;
}

/** A segment's unknowns are the warping at its two ends, then the element's twists. */
export class WarpingEquation {
  readonly #basis: TwistBasis;
  readonly #size: number;
  readonly #samples: Float64Array;
  /** ∫ Pₖ Pₗ shapeₙ and ∫ Pₖ Pₗ Pₙ, by n, the torque's term l and the weight k. */
  readonly #withShapes: number[][][];
  readonly #withTorques: number[][][];
  /** How far back a shape overlaps with others under a coefficient. */
  readonly #band: number;
  readonly #overlaps: Float64Array[] = [];
  #terms!: Coefficients;
  /** The lower triangle over the torque's terms and then the shapes. Entry (i, j) is at `i * stride + i − j`. */
  #matrix = new Float64Array(0);
  readonly #stride: number;
  #rows = 0;
  /** The torque's terms per unknown. */
  readonly #torques: Float64Array[];
  /** The lower triangle over the unknowns, row by row. */
  readonly #stiffness: Float64Array;

  constructor(basis: TwistBasis) {
    const size = basis.norms.length;
    const table = (count: number, entry: typeof tripleProduct): number[][][] =>
      indices(count).map((n) => indices(size).map((l) => indices(basis.samples).map((k) => entry(k, l, n))));
    this.#basis = basis;
    this.#size = size;
    this.#samples = new Float64Array(SAMPLED.length * basis.samples).fill(Number.NaN);
    this.#band = basis.samples + 3;
    this.#stride = 2 * size + this.#band;
    this.#withShapes = table(size + this.#band, againstShape);
    this.#withTorques = table(size, tripleProduct);
    this.#torques = indices(size).map(() => new Float64Array(size + 2));
    this.#stiffness = new Float64Array(((size + 2) * (size + 3)) / 2);
  }

  /** The lower triangle over a segment's unknowns, row by row. `samples` are over the segments, as `#load` takes them. */
  stiffnessOver(samples: readonly Grid[]): Grid[] {
    const { points, lanes } = spanning(samples);
    const entries = Array.from(this.#stiffness, () => zeros(points, lanes));
    const own = new Float64Array(samples.length);
    for (let lane = 0; lane < lanes; lane++) {
      for (let point = 0; point < points; point++) {
        for (let i = 0; i < own.length; i++) own[i] = at(samples[i], point, lane);
        this.#load(own);
        for (let i = 0; i < entries.length; i++) entries[i].data[point * lanes + lane] = this.#stiffness[i];
      }
    }
    return entries;
  }

  /** Takes each of `SAMPLED` at all the basis's samples. Like segments in a row are solved once. */
  #load(samples: ArrayLike<number>): void {
    let same = 0;
    while (same < samples.length && samples[same] === this.#samples[same]) same++;
    if (same === samples.length) return;
    this.#samples.set(samples);
    this.#readSection();
    this.#assemble();
    this.#eliminate();
    this.#condense();
  }

  #readSection(): void {
    this.#terms = coefficientsOf(this.#samples);
    const { decay, value } = this.#terms;
    const shapes = this.#size + TERMS.spare * (value.length > 1 ? 2 : 1) + Math.sqrt(TERMS.perDecay * decay);
    this.#rows = this.#size + Math.min(TERMS.most, Math.ceil(shapes));
  }

  /** How many entries row i has. The first shapes reach back to the torque's terms; the others are a band. */
  #width(i: number): number {
    const reach = this.#terms.value.length + 1;
    return i - this.#size <= this.#size + reach ? i + 1 : reach + 1;
  }

  #assemble(): void {
    const [size, stride, band, count] = [this.#size, this.#stride, this.#band, this.#basis.samples];
    const { slope, value, cross, torque } = this.#terms;
    if (this.#matrix.length < this.#rows * stride) this.#matrix = new Float64Array(2 * this.#rows * stride);
    const matrix = this.#matrix;
    for (let i = 0; i < this.#rows; i++) {
      const n = i - size;
      if (n >= 0) this.#overlaps[n] ??= overlapsOf(n, band, count);
      const own = this.#overlaps[Math.max(n, 0)];
      for (let back = 0, width = this.#width(i); back < width; back++) {
        let entry = 0;
        for (let k = 0; k < value.length; k++) {
          const first = 2 * (back * count + k);
          if (n < 0) entry -= torque[k] * this.#withTorques[i][i - back][k];
          else if (back > n) entry -= cross[k] * this.#withShapes[n][i - back][k];
          else if (back < band) entry += slope[k] * own[first] + value[k] * own[first + 1];
        }
        matrix[i * stride + back] = entry;
      }
    }
  }

  /** Takes out the inner shapes, from the last. Their rows stay, to find them again. */
  #eliminate(): void {
    const [matrix, stride] = [this.#matrix, this.#stride];
    for (let i = this.#rows - 1; i >= this.#size + 2; i--) {
      const width = this.#width(i);
      for (let back = 1; back < width; back++) {
        const factor = matrix[i * stride + back] / matrix[i * stride];
        for (let further = back; further < width && factor !== 0; further++)
          matrix[(i - back) * stride + further - back] -= factor * matrix[i * stride + further];
      }
    }
  }

  /** Solves for the torque that gives the twist its moments, which leaves a stiffness. */
  #condense(): void {
    const [size, torques] = [this.#size, this.#torques];
    const entry = (i: number, j: number): number => this.#matrix[Math.max(i, j) * this.#stride + Math.abs(i - j)];
    const twist = (k: number, j: number): number => (j < 2 ? entry(size + j, k) : this.#basis.moments[k][j - 2]);
    const flexibility: number[] = [];
    for (let k = 0; k < size; k++) {
      for (let l = 0; l < size; l++) flexibility.push(-entry(k, l));
      for (let j = 0; j < size + 2; j++) torques[k][j] = twist(k, j);
    }
    for (let k = 0; k < size; k++) {
      for (let i = 0; i < size; i++) {
        const factor = i === k ? 0 : flexibility[i * size + k] / flexibility[k * size + k];
        for (let l = k; l < size; l++) flexibility[i * size + l] -= factor * flexibility[k * size + l];
        for (let j = 0; j < size + 2; j++) torques[i][j] -= factor * torques[k][j];
      }
    }
    for (let k = 0; k < size; k++) for (let j = 0; j < size + 2; j++) torques[k][j] /= flexibility[k * size + k];
    for (let i = 0, place = 0; i < size + 2; i++) {
      for (let j = 0; j <= i; j++) {
        let total = i < 2 ? entry(size + i, size + j) : 0;
        for (let k = 0; k < size; k++) total += twist(k, i) * torques[k][j];
        this.#stiffness[place++] = total;
      }
    }
  }

  profile(samples: readonly number[], unknowns: readonly number[]): Profile {
    this.#load(samples);
    const [size, stride, matrix] = [this.#size, this.#stride, this.#matrix];
    const { slope, value, cross, torque, jacobian } = this.#terms;
    const T = this.#torques.map((row) => unknowns.reduce((total, unknown, j) => total + row[j] * unknown, 0));
    const all = [...T, unknowns[0], unknowns[1]];
    const w = [(unknowns[0] + unknowns[1]) / 2, (unknowns[1] - unknowns[0]) / 2];
    const rate = [w[1]];
    for (let i = size + 2, n = 2; i < this.#rows; i++, n++) {
      let total = 0;
      for (let back = this.#width(i) - 1; back > 0; back--) total += matrix[i * stride + back] * all[i - back];
      all[i] = -total / matrix[i * stride];
      w[n] = all[i];
      w[n - 2] -= all[i];
      rate[n - 1] = (2 * n - 1) * all[i];
    }
    const twistSeries = (): number[] => {
      const twist = new Array<number>(w.length + cross.length).fill(0);
      addProduct(twist, cross, w);
      addProduct(twist, torque, T);
      return twist;
    };
    const missedSeries = (): number[] => {
      const twist = twistSeries();
      for (const [k, row] of this.#basis.moments.entries())
        twist[k] -= row.reduce((total, weight, j) => total + weight * unknowns[2 + j], 0) / this.#basis.norms[k];
      return integralOf(twist);
    };
    let missed: number[] | undefined;
    return {
      warp: (xi) => legendreSum(w, xi),
      bimoment: (xi) => -legendreSum(slope, xi) * legendreSum(rate, xi),
      torque: (xi) =>
        (legendreSum(cross, xi) * legendreSum(T, xi) - legendreSum(value, xi) * legendreSum(w, xi)) /
        legendreSum(jacobian, xi),
      twist: twistSeries,
      missedTwist(xi) {
        missed ??= missedSeries();
        return legendreSum(missed, xi);
      },
    };
  }
}
