// What is costly to work out of a shape, by its sizes. Cases often share their sizes, and each asks several times.
import { combine, type Grid } from '../../base/grid.ts';

/** Past so many numbers, the tables that are kept are dropped. */
const MOST_KEPT = 300_000;

/** What an array and its entry in a map take, in numbers. */
const OVERHEAD = 32;

/** So many tables are cut from one buffer, since making a buffer costs more than most tables do. */
const IN_SLAB = 32;

export class Tables {
  readonly size: number;
  readonly #fill: (sizes: Float64Array, table: Float64Array) => void;
  readonly #kept = new Map<number, Float64Array>();
  /** The tables that are kept, and those that were dropped last. They are used again, but not at once, since a caller may hold some. */
  readonly #stores: Float64Array[][] = [[], []];
  #used = 0;
  #unused = new Float64Array(0);

  /** `fill` is given a table of zeros. */
  constructor(size: number, fill: (sizes: Float64Array, table: Float64Array) => void) {
    this.size = size;
    this.#fill = fill;
  }

  #blank(length: number): Float64Array {
    if (this.#used * (length + OVERHEAD) > MOST_KEPT) {
      this.#kept.clear();
      this.#stores.reverse();
      this.#used = 0;
    }
    const store = this.#stores[0];
    if (this.#used < store.length) return store[this.#used++].fill(0);
    if (this.#unused.length < length) this.#unused = new Float64Array(IN_SLAB * length);
    store.push(this.#unused.subarray(0, length));
    this.#unused = this.#unused.subarray(length);
    return store[this.#used++];
  }

  /** The table, followed by its sizes. It stays good for at least the next hundred calls. */
  of(sizes: Float64Array): Float64Array {
    let key = 0;
    for (let i = 0; i < sizes.length; i++) key = key * Math.E + sizes[i];
    let table = this.#kept.get(key);
    for (let i = 0; i < sizes.length; i++) if (table?.[this.size + i] !== sizes[i]) table = undefined;
    if (table) return table;
    table = this.#blank(this.size + sizes.length);
    table.set(sizes, this.size);
    this.#fill(sizes, table);
    this.#kept.set(key, table);
    return table;
  }

  /** A grid for each entry of the table. */
  over(sizes: readonly Grid[]): Grid[] {
    return combine(sizes, this.size, (own, entries) => {
      const table = this.of(own);
      for (let i = 0; i < entries.length; i++) entries[i] = table[i];
    });
  }
}
