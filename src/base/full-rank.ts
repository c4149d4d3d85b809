// A quick proof that a matrix has full rank with room to spare: AᵀA, less a little of the identity, has a Cholesky factor.

/** The least square of a singular value that counts, and a share of the diagonal that covers rounding. */
const SHIFT = { least: 1e-10, share: 1e-11 };

/** The entries of A must be of order one. One object serves matrix after matrix. */
export class FullRank {
  readonly #columns: number;
  readonly #band: number;
  /** Entry (i, j) of AᵀA, for j from i − band to i, is at (i + 1) · band + j. */
  readonly #gram: Float64Array;

  /** No row has two entries that are more than `band` columns apart. */
  constructor(columns: number, band: number) {
    this.#columns = columns;
    this.#band = band;
    this.#gram = new Float64Array(columns * (band + 1));
  }

  /** A row with the first `count` of these entries, in different columns. */
  add(columns: Int32Array, values: Float64Array, count: number): void {
    for (let a = 0; a < count; a++) {
      const row = (columns[a] + 1) * this.#band;
      for (let b = 0; b < count; b++)
        if (columns[b] <= columns[a]) this.#gram[row + columns[b]] += values[a] * values[b];
    }
  }

  /** Whether the rows since the last call surely have no null vector. If not, they may still have none. */
  isProven(): boolean {
    const [gram, band] = [this.#gram, this.#band];
    let holds = true;
    for (let i = 0; holds && i < this.#columns; i++) {
      const row = (i + 1) * band;
      const first = Math.max(0, i - band);
      gram[row + i] -= SHIFT.least + SHIFT.share * gram[row + i];
      for (let j = first; j <= i; j++) {
        const other = (j + 1) * band;
        let entry = gram[row + j];
        for (let k = first; k < j; k++) entry -= gram[row + k] * gram[other + k];
        gram[row + j] = j < i ? entry / gram[other + j] : Math.sqrt(entry);
      }
      holds = gram[row + i] > 0;
    }
    gram.fill(0);
    return holds;
  }
}
