// Where each entry of a sparse matrix is stored for elimination by panels, and an order that keeps its fill small.
import { MOST_PIVOTS, PANEL_HEAD } from '../../kernels/linear/panels.ts';
import type { EnvelopeLayout } from './envelope.ts';
import { indices } from './sampling.ts';

/** Minimum degree: always the node with the fewest neighbours next, which then become each other's. Gives each node's rank. */
export function leastFillRanks(nodeCount: number, edges: readonly (readonly [number, number])[]): number[] {
  const neighbours = Array.from({ length: nodeCount }, () => new Set<number>());
  for (const [a, b] of edges.filter(([from, to]) => from !== to)) {
    neighbours[a].add(b);
    neighbours[b].add(a);
  }
  // A node is filed again whenever its degree may have changed, and its earlier entries are passed over.
  const byDegree: number[][] = [];
  let least = 0;
  const file = (node: number): void => {
    const { size } = neighbours[node];
    byDegree[size] ??= [];
    byDegree[size].push(node);
    least = Math.min(least, size);
  };
  indices(nodeCount).forEach(file);
  const ranks = new Array<number>(nodeCount).fill(-1);
  for (let rank = 0; rank < nodeCount; ) {
    const node = byDegree[least]?.pop();
    if (node === undefined) least++;
    else if (ranks[node] < 0 && neighbours[node].size === least) {
      ranks[node] = rank++;
      const clique = [...neighbours[node]];
      neighbours[node].clear();
      for (const other of clique) {
        const own = neighbours[other];
        own.delete(node);
        for (const next of clique) if (next !== other) own.add(next);
        file(other);
      }
    }
  }
  return ranks;
}

/** Consecutive rows, each of which has the columns of the one before. */
interface Supernode {
  readonly first: number;
  rows: number;
  /** In rising order, from `first` itself on. */
  readonly columns: Int32Array;
}

/** The symbolic factorization: a row has the columns of its parts, and those that are left of the rows that it is next in. */
function supernodesOf(equations: number, parts: readonly (readonly number[])[]): Supernode[] {
  const arriving = new Array<ArrayLike<number>[] | undefined>(equations).fill(undefined);
  const send = (row: number, columns: ArrayLike<number>): void => {
    arriving[row] ??= [];
    arriving[row].push(columns);
  };
  for (const part of parts) {
    const free = part.filter((equation) => equation < equations);
    if (free.length > 0) send(Math.min(...free), free);
  }
  const supernodes: Supernode[] = [];
  /** By column: the first row of the last supernode that has it. */
  const marks = new Int32Array(equations).fill(-1);
  const covers = ({ first }: Supernode, columns: ArrayLike<number>): boolean => {
    for (let i = 0; i < columns.length; i++) if (marks[columns[i]] !== first) return false;
    return true;
  };
  for (let row = 0; row < equations; row++) {
    const last = supernodes.at(-1);
    if (last?.columns[last.rows] === row && (arriving[row] ?? []).every((columns) => covers(last, columns))) {
      last.rows++;
      continue;
    }
    if (last && last.columns.length > last.rows) send(last.columns[last.rows], last.columns.subarray(last.rows));
    const columns = [row];
    marks[row] = row;
    for (const list of arriving[row] ?? []) {
      for (let i = 0; i < list.length; i++) {
        if (marks[list[i]] !== row) columns.push(list[i]);
        marks[list[i]] = row;
      }
    }
    supernodes.push({ first: row, rows: 1, columns: Int32Array.from(columns).sort() });
  }
  return supernodes;
}

/** Where a value that is known to be there stands in a rising list. */
function positionOf(list: Int32Array, value: number): number {
  let [low, high] = [0, list.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Rows as in an envelope, but with only the columns that the elimination fills. */
export class SparseLayout implements EnvelopeLayout {
  readonly starts = [0];
  readonly widths: number[] = [];
  readonly size: number;
  readonly #supernodes: readonly Supernode[];
  /** By row. */
  readonly #homes: Supernode[] = [];
  /** To a column. */
  readonly #numbers: number;
  #panels?: { table: Int32Array; count: number };

  /** `parts` lists the equations that each element couples. */
  static of(equations: number, parts: readonly (readonly number[])[]): SparseLayout {
    return new SparseLayout(supernodesOf(equations, parts), 2);
  }

  private constructor(supernodes: readonly Supernode[], numbers: number) {
    this.#supernodes = supernodes;
    this.#numbers = numbers;
    let size = 0;
    for (const supernode of supernodes) {
      for (let i = 0; i < supernode.rows; i++) {
        const width = supernode.columns.length - i - 1;
        size += 1 + numbers * width;
        this.#homes.push(supernode);
        this.widths.push(width);
        this.starts.push(size);
      }
    }
    this.size = size + 1;
  }

  /** For a symmetric matrix with the same pattern. */
  halved(): SparseLayout {
    return new SparseLayout(this.#supernodes, 1);
  }

  readonly place = (row: number, column: number): number => {
    const [near, far] = [Math.min(row, column), Math.max(row, column)];
    if (far >= this.#homes.length) return this.size - 1;
    const { first, columns } = this.#homes[near];
    const distance = positionOf(columns, far) - (near - first);
    return this.starts[near] + this.#numbers * distance - (column > row ? this.#numbers - 1 : 0);
  };

  /** The table that `Panels` reads, and the number of panels. */
  panels(): { table: Int32Array; count: number } {
    if (this.#panels) return this.#panels;
    const numbers = this.#numbers;
    const count = this.#supernodes.reduce((total, { rows }) => total + Math.ceil(rows / MOST_PIVOTS), 0);
    const table = new Array<number>(count * PANEL_HEAD.length).fill(0);
    let head = 0;
    for (const { first, rows, columns } of this.#supernodes) {
      // The panels of a supernode share its lists, each from its own place on.
      const listed = table.length;
      for (const column of columns) table.push(column);
      const targets = table.length;
      for (let i = 0; i < 2 * columns.length; i++) table.push(0);
      const skipped = Math.min(rows, MOST_PIVOTS);
      for (let i = skipped, list = 0; i < columns.length; i++) {
        const home = this.#homes[columns[i]];
        const own = columns[i] - home.first;
        table[targets + 2 * i] = this.starts[columns[i]] - numbers * (own + 1) + 1;
        // Rows of one supernode share a list of positions.
        if (i > skipped && home === this.#homes[columns[i - 1]]) list++;
        else {
          list = table.length;
          for (let j = i + 1, position = own; j < columns.length; j++) {
            while (home.columns[position] < columns[j]) position++;
            table.push(numbers * position);
          }
        }
        table[targets + 2 * i + 1] = list;
      }
      for (let done = 0; done < rows; ) {
        const end = Math.min(rows, done + MOST_PIVOTS);
        for (const entry of [first + done, end - done, columns.length - end, listed + end, targets + 2 * end])
          table[head++] = entry;
        done = end;
      }
    }
    this.#panels = { table: Int32Array.from(table), count };
    return this.#panels;
  }
}
