// The modes that a Krylov space holds, from the operator's projection on it.
import { eigenvectorOf, hessenbergEigenvalues, toHessenberg, tridiagonalEigenvalues } from '../../base/eigenvalues.ts';

/** Shifted and inverted eigenvalues this far below the largest are those of motions without mass. */
const MASSLESS = 1e-12;
/** The relative errors allowed in a frequency's square, and in a mode. */
const ACCURACY = { value: 1e-11, vector: 1e-9 };
/** Modes this close, relatively, are counted together: the count of pivots is taken this far above the last. */
export const MARGIN = 1e-4;
/** A mode that grows by more than this per radian flutters. */
const GROWTH = 1e-6;

/** The unsymmetric operator is far from normal, and its projection has stray eigenvalues with residuals above this. */
const STRAY = 1e-3;

export interface Mode {
  /** ω², or for a mode that diverges, minus the square of its rate. */
  readonly squared: number;
  readonly grows: boolean;
  /** The rate at which it grows, if the pencil is not symmetric. */
  readonly growth?: number;
  /** By Krylov vector: the real parts, then any imaginary ones. */
  readonly coefficients?: Float64Array;
}

export interface Projection {
  /** How many vectors the operator has been applied to. `block` more have been made. */
  readonly order: number;
  readonly block: number;
  /** The component along one vector of the operator times another. */
  entry(row: number, column: number): number;
}

export interface Search {
  readonly wanted: number;
  readonly shift: number;
  /** Whether modes are needed, and whether in full accuracy. */
  readonly vectors: 'none' | 'rough' | 'exact';
  /** At most so many modes that move slower than `still` are rigid motions. */
  readonly rigidMotions: number;
  readonly still: number;
  /** The relative error allowed in the eigenvalues of a symmetric pencil, if fewer digits will do. */
  readonly accuracy?: number;
}

let scratch = { order: -1, vectors: [] as Float64Array[], matrices: [] as Float64Array[], ranks: new Int32Array(0) };

/** Two vectors and two matrices of at least this order, with whatever their last user left. */
function workspace(least: number): typeof scratch {
  if (scratch.order >= least) return scratch;
  const order = 2 * least;
  const pair = (length: number): Float64Array[] => [new Float64Array(length), new Float64Array(length)];
  scratch = { order, vectors: pair(order), matrices: pair(order * order), ranks: new Int32Array(order) };
  return scratch;
}

/** The size of what the operator makes of a vector outside the space. `last(i)` is its i-th coefficient from the end. */
function residualOf({ order, block, entry }: Projection, last: (i: number) => number): number {
  let squares = 0;
  for (let row = 0; row < block; row++) {
    let total = 0;
    for (let i = 0; i < block - row; i++) total += entry(order + row, order - 1 - i) * last(i);
    squares += total * total;
  }
  return Math.sqrt(squares);
}

/** Whether the operator leads nowhere new, so that the model has no other frequencies. */
const isExhausted = (projection: Projection): boolean => residualOf(projection, (i) => Math.sqrt(i + 1)) === 0;

/** The lowest modes of a symmetric pencil, if they have converged. There are fewer than wanted only if it has no more. */
export function symmetricModes(projection: Projection, search: Search): Mode[] | undefined {
  const { wanted, shift, vectors, still, rigidMotions } = search;
  const accuracy = Math.max(ACCURACY.value, search.accuracy ?? 0);
  const { order: n, block, entry } = projection;
  const { vectors: diagonals, matrices, ranks } = workspace(n);
  const [μ, beside, Z, A] = [diagonals[0], diagonals[1], matrices[0], matrices[1]];
  const rows = vectors === 'none' ? block : n;
  for (let i = 0; i < rows * n; i++) Z[i] = 0;
  for (let row = 0; row < rows; row++) Z[row * n + n - rows + row] = 1;
  if (block > 1) {
    A.fill(0, 0, n * n);
    for (let j = 0; j < n; j++) for (let i = j; i < n && i <= j + block; i++) A[i * n + j] = A[j * n + i] = entry(i, j);
    toHessenberg(A, n, Z, rows);
  }
  for (let i = 0; i < n; i++) {
    μ[i] = block > 1 ? A[i * n + i] : entry(i, i);
    beside[i] = block > 1 ? A[(i + 1) * n + i] : entry(i + 1, i);
  }
  tridiagonalEigenvalues(μ, beside, n, Z, rows);

  for (let i = 0; i < n; i++) {
    let place = i;
    for (; place > 0 && μ[ranks[place - 1]] < μ[i]; place--) ranks[place] = ranks[place - 1];
    ranks[place] = i;
  }
  let count = 0;
  while (count < n && μ[ranks[count]] > MASSLESS * μ[ranks[0]]) {
    if (count >= wanted && μ[ranks[count]] * (1 + 2 * MARGIN) < μ[ranks[count - 1]]) break;
    count++;
  }
  if (count < wanted && !isExhausted(projection)) return undefined;
  const next = count < n ? μ[ranks[count]] : Number.POSITIVE_INFINITY;
  const modes: Mode[] = [];
  for (let rank = 0, found = 0; rank < count; rank++) {
    const j = ranks[rank];
    const residual = residualOf(projection, (i) => Z[(rows - 1 - i) * n + j]);
    const closeEnough = vectors !== 'exact' && residual * residual <= accuracy * μ[j] * (μ[j] - next);
    if (!(closeEnough || residual <= ACCURACY.vector * μ[j])) return undefined;
    const squared = shift + 1 / μ[j];
    const rigid = Math.abs(squared) < still * still && found < rigidMotions;
    if (rigid) found++;
    const coefficients = vectors === 'none' ? undefined : Float64Array.from({ length: n }, (_, i) => Z[i * n + j]);
    modes.push({ squared: rigid ? 0 : squared, grows: squared < 0 && !rigid, coefficients });
  }
  return modes;
}

/** The same for a pencil with Coriolis terms or follower loads. Its eigenvalues λ come in pairs, one pair to a mode. */
export function generalModes(
  projection: Projection,
  { wanted, shift, still, rigidMotions }: Search,
): Mode[] | undefined {
  const { order: n, block, entry } = projection;
  const [H, A] = workspace(n).matrices;
  A.fill(0, 0, n * n);
  for (let j = 0; j < n; j++) for (let i = 0; i < n && i <= j + block; i++) A[i * n + j] = entry(i, j);
  H.set(A.subarray(0, n * n));
  toHessenberg(H, n);
  const { re, im } = hessenbergEigenvalues(H, n);
  if (re.some(Number.isNaN)) return undefined;
  const size = (i: number): number => Math.hypot(re[i], im[i]);
  const ranks = [...re.keys()].sort((a, b) => size(b) - size(a));

  const modes: Mode[] = [];
  let rigidRoots = 0;
  let last = 0;
  let strays = 0;
  for (const j of ranks) {
    if (!(size(j) > Math.sqrt(MASSLESS) * size(ranks[0]))) break;
    if (modes.length >= wanted && size(j) * (1 + 2 * MARGIN) < last) break;
    const [growth, ω] = [shift * (1 + re[j] / size(j) ** 2), (-shift * im[j]) / size(j) ** 2];
    const rigid = Math.hypot(growth, ω) < still && rigidRoots < 2 * rigidMotions;
    if (rigid ? rigidRoots++ % 2 === 1 : ω < 0 || (ω === 0 && growth < 0)) continue;
    const y = eigenvectorOf(A, n, block, re[j], im[j], j);
    const residual = Math.hypot(...[n, 2 * n].map((end) => residualOf(projection, (i) => y[end - 1 - i])));
    if (!rigid && residual > STRAY * size(j) && ++strays <= wanted + block) continue;
    if (!(residual <= (rigid ? Math.sqrt(ACCURACY.vector) : ACCURACY.vector) * size(j))) return undefined;
    const squared = rigid ? 0 : ω * ω - growth * growth;
    modes.push({ squared, grows: !rigid && Math.abs(growth) > GROWTH * Math.hypot(ω, shift), growth, coefficients: y });
    last = size(j);
  }
  if (modes.length < wanted && !isExhausted(projection)) return undefined;
  return modes.sort((a, b) => a.squared - b.squared);
}
