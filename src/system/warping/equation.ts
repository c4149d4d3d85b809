// The equation of warping torsion on one segment, solved as a two-point problem by a Legendre series. The series has as
// many terms as the boundary layers need, about the root of the segment's length over theirs, so the mesh need not see them.
//
// With the warping w, the torque T, the compliances c = 1 / GJ and d of the warping shear, and J = ds/dξ, the energy per ξ is
//   ½ (EIw / J) w′² + ½ J w² / (c + d) − J c w T / (c + d) − ½ J c d T² / (c + d),
// plus the work of T on the twist. T is a polynomial, so only the twist's first moments ∫ κ Pₖ ds reach the rod.
import { tripleProduct } from '../../../kernels/math/legendre.ts';
import { at, type Grid, spanning, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { TwistBasis } from './basis.ts';
import { type Coefficients, coefficientsOf, SAMPLED } from './coefficients.ts';
import { Profile } from './profile.ts';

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

/** A segment's unknowns are the warping at its two ends, then the element's twists. */
export class WarpingEquation {
  readonly #basis: TwistBasis;
  readonly #size: number;
  readonly #samples: Float64Array;
  /** ∫ Pₖ Pₗ shapeₙ and ∫ Pₖ Pₗ Pₙ, by n, the torque's term l and the weight k. */
  readonly #withShapes: Float64Array;
  readonly #withTorques: Float64Array;
  /** How far back a shape overlaps with others under a coefficient. */
  readonly #band: number;
  readonly #overlaps: Float64Array[] = [];
  #terms!: Coefficients;
  /** The lower triangle over the torque's terms and then the shapes. Entry (i, j) is at `i * stride + i − j`. */
  #matrix = new Float64Array(0);
  readonly #stride: number;
  #rows = 0;
  /** By the torque's term: the twist's moment per unknown. */
  readonly #twists: Float64Array;
  /** The lower triangle over the unknowns, row by row. */
  readonly #stiffness: Float64Array;

  constructor(basis: TwistBasis) {
    const size = basis.norms.length;
    const table = (count: number, entry: typeof tripleProduct): Float64Array =>
      Float64Array.from(
        indices(count).flatMap((n) => indices(size).flatMap((l) => indices(basis.samples).map((k) => entry(k, l, n)))),
      );
    this.#basis = basis;
    this.#size = size;
    this.#samples = new Float64Array(SAMPLED.length * basis.samples).fill(Number.NaN);
    this.#band = basis.samples + 3;
    this.#stride = 2 * size + this.#band;
    this.#withShapes = table(size + this.#band, againstShape);
    this.#withTorques = table(size, tripleProduct);
    this.#twists = new Float64Array(size * (size + 2));
    this.#stiffness = new Float64Array(((size + 2) * (size + 3)) / 2);
  }

  /** The lower triangle over a segment's unknowns, row by row. `samples` are over the segments, as `#load` takes them. */
  stiffnessOver(samples: readonly Grid[]): Grid[] {
    const { points, lanes } = spanning(samples);
    const entries = Array.from(this.#stiffness, () => zeros(points, lanes));
    const [targets, stiffness] = [entries.map(({ data }) => data), this.#stiffness];
    for (let lane = 0; lane < lanes; lane++) {
      for (let point = 0; point < points; point++) {
        if (this.#load(samples, point, lane) || lane + point === 0) this.#condense();
        for (let i = 0; i < targets.length; i++) targets[i][point * lanes + lane] = stiffness[i];
      }
    }
    return entries;
  }

  /** Takes each of `SAMPLED` at all the basis's samples. Like segments in a row are solved once, and then it gives false. */
  #load(samples: readonly Grid[], segment: number, lane: number): boolean {
    let isNew = false;
    for (let i = 0; i < samples.length; i++) {
      const sample = at(samples[i], segment, lane);
      isNew ||= sample !== this.#samples[i];
      this.#samples[i] = sample;
    }
    if (!isNew) return false;
    this.#readSection();
    this.#assemble();
    this.#eliminate();
    return true;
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
    const size = this.#size;
    const stride = this.#stride;
    const count = this.#basis.samples;
    const { slope, value, cross, torque } = this.#terms;
    if (this.#matrix.length < this.#rows * stride) this.#matrix = new Float64Array(2 * this.#rows * stride);
    const matrix = this.#matrix.fill(0, 0, this.#rows * stride);
    for (let i = 0; i < this.#rows; i++) {
      const n = i - size;
      const width = this.#width(i);
      if (n >= 0) this.#overlaps[n] ??= overlapsOf(n, this.#band, count);
      const own = this.#overlaps[Math.max(n, 0)];
      const table = n < 0 ? this.#withTorques : this.#withShapes;
      const shapes = Math.min(n + 1, width, this.#band);
      for (let k = 0; k < value.length; k++) {
        for (let back = 0, first = 2 * k; back < shapes; back++, first += 2 * count)
          matrix[i * stride + back] += slope[k] * own[first] + value[k] * own[first + 1];
        const weight = n < 0 ? torque[k] : cross[k];
        for (let back = Math.max(0, n + 1); back < width; back++)
          matrix[i * stride + back] -= weight * table[((n < 0 ? i : n) * size + i - back) * count + k];
      }
    }
  }

  /** Subtracts row i from the `width` − 1 rows before it. */
  #takeOut(i: number, width: number): void {
    const matrix = this.#matrix;
    const row = i * this.#stride;
    for (let back = 1; back < width; back++) {
      if (matrix[row + back] === 0) continue;
      const factor = matrix[row + back] / matrix[row];
      for (let from = row + back, to = row - back * this.#stride; from < row + width; from++, to++)
        matrix[to] -= factor * matrix[from];
    }
  }

  /** Takes out the inner shapes, from the last, and then factorizes what is left among the torque's terms. The rows stay, to find them again. */
  #eliminate(): void {
    for (let i = this.#rows - 1; i >= this.#size + 2; i--) this.#takeOut(i, this.#width(i));
    for (let i = this.#size - 1; i > 0; i--) this.#takeOut(i, i + 1);
  }

  /** The twist's moment k per unknown j. */
  #twist(k: number, j: number): number {
    const row = this.#size + j;
    return j < 2 ? this.#matrix[row * this.#stride + row - k] : this.#basis.moments[k][j - 2];
  }

  /** The first half of solving for the torque, on `count` columns of moments. */
  #sweep(moments: Float64Array, count: number): void {
    const matrix = this.#matrix;
    for (let k = this.#size - 1; k > 0; k--) {
      for (let back = 1, row = k * this.#stride; back <= k; back++) {
        const factor = matrix[row + back] / matrix[row];
        for (let j = k * count, end = factor === 0 ? 0 : j + count; j < end; j++)
          moments[j - back * count] -= factor * moments[j];
      }
    }
  }

  /** Solves for the torque that gives the twist its moments, which leaves a stiffness. */
  #condense(): void {
    const [size, stride] = [this.#size, this.#stride];
    const [matrix, twists, stiffness] = [this.#matrix, this.#twists, this.#stiffness.fill(0)];
    const count = size + 2;
    for (let k = 0; k < size; k++) for (let j = 0; j < count; j++) twists[k * count + j] = this.#twist(k, j);
    this.#sweep(twists, count);
    stiffness[0] = matrix[size * stride];
    stiffness[1] = matrix[(size + 1) * stride + 1];
    stiffness[2] = matrix[(size + 1) * stride];
    for (let k = 0; k < size; k++) {
      for (let i = 0, row = k * count; i < count; i++) {
        const torque = -twists[row + i] / matrix[k * stride];
        for (let j = 0, place = (i * (i + 1)) / 2; j <= i && torque !== 0; j++)
          stiffness[place + j] += torque * twists[row + j];
      }
    }
  }

  profile(samples: readonly Grid[], segment: number, lane: number, unknowns: readonly number[]): Profile {
    this.#load(samples, segment, lane);
    const [size, stride] = [this.#size, this.#stride];
    const [matrix, moments] = [this.#matrix, this.#twists];
    for (let k = 0; k < size; k++) {
      moments[k] = 0;
      for (let j = 0; j < size + 2; j++) moments[k] += this.#twist(k, j) * unknowns[j];
    }
    this.#sweep(moments, 1);
    // The torque's terms, and then the shapes.
    const all = new Array<number>(this.#rows);
    for (let i = 0; i < this.#rows; i++) {
      let total = i < size ? moments[i] : 0;
      for (let back = this.#width(i) - 1; back > 0; back--) total += matrix[i * stride + back] * all[i - back];
      all[i] = i === size || i === size + 1 ? unknowns[i - size] : -total / matrix[i * stride];
    }
    return new Profile(this.#basis, this.#terms, unknowns, all.slice(0, size), all.slice(size));
  }
}
