// The places at which the mass and gyroscopic matrices have entries. They are few, so the kernels work from lists of them.

import { STRIDE } from '../../../kernels/drivers/krylov.ts';
import { GROUP } from '../../../kernels/language/graph.ts';
import type { Arguments, Block } from '../../backends/backend.ts';
import { indices } from '../../base/sampling.ts';
import type { PartPlaces } from '../../system/parts.ts';
import type { MixedSystem } from '../../system/system.ts';
import type { Storage } from './storage.ts';

function hasEntry({ data, size }: Block, place: number, lanes: number): boolean {
  for (let first = 0; first < lanes; first += GROUP)
    for (let i = 0; i < GROUP; i++) if (data[first * size + place * GROUP + i] !== 0) return true;
  return false;
}

/** The pairs of unknowns that move in the same part, by rows, each of which has its `starts`. */
type Pairs = Readonly<Record<'starts' | 'columns' | 'places' | 'mirrors', Int32Array>>;

function pairsOf(parts: readonly PartPlaces[], equations: number, { place }: Storage): Pairs {
  const neighbours = indices(equations).map((): number[] => []);
  for (const { nodes, extras = [] } of parts) {
    const free = ([] as number[]).concat(...nodes, extras).filter((unknown) => unknown < equations);
    free.sort((a, b) => a - b);
    for (const row of free) {
      const known = neighbours[row];
      neighbours[row] = known.length > 0 ? [...new Set(known.concat(free))].sort((a, b) => a - b) : free;
    }
  }
  const starts = new Int32Array(equations + 1);
  for (const [row, { length }] of neighbours.entries()) starts[row + 1] = starts[row] + length;
  const [columns, places, mirrors] = indices(3).map(() => new Int32Array(starts[equations]));
  for (let row = 0, i = 0; row < equations; row++) {
    for (const column of neighbours[row]) {
      columns[i] = column;
      places[i] = place(row, column);
      mirrors[i++] = place(column, row);
    }
  }
  return { starts, columns, places, mirrors };
}

/** It only grows, and a zero in it changes no case's result. */
export class InertiaPattern {
  /** The most unknowns that may move, in whole strides. */
  readonly longest: number;
  readonly #pairs: Pairs;
  readonly #storage: Storage;
  readonly #listed: Uint8Array;
  readonly #tables: Record<'rows' | 'nonzeros' | 'moving' | 'inertial' | 'idle', Int32Array>;

  constructor({ job: { backend }, sparsity, numbering: { equations } }: MixedSystem, storage: Storage) {
    this.#pairs = sparsity.kept(`pairs ${storage.name}`, () => pairsOf(sparsity.parts, equations, storage));
    const { starts } = this.#pairs;
    const pairs = starts[equations];
    this.longest =
      STRIDE * Math.ceil(indices(equations).filter((row) => starts[row + 1] > starts[row]).length / STRIDE);
    this.#storage = storage;
    this.#listed = new Uint8Array(storage.spare);
    const table = (length: number): Int32Array => backend.table(new Int32Array(length));
    this.#tables = {
      ...{ rows: table(this.longest + 1), nonzeros: table(2 * pairs), moving: table(this.longest) },
      ...{ inertial: table(pairs), idle: table(pairs) },
    };
  }

  /** Before anything is known. */
  get empty(): Arguments {
    return { ...this.#tables, inertialCount: 0, idleCount: 0 };
  }

  /** Takes in the entries that some cases' matrices have, or else all, and gives the lists for the kernels. */
  grow(matrices: readonly Block[] | 'all', lanes: number): Arguments {
    const [{ firstRow, rows: spareRow }, listed] = [this.#storage, this.#listed];
    const { starts, columns, places, mirrors } = this.#pairs;
    const { rows, nonzeros, moving, inertial, idle } = this.#tables;
    const isUsed = (place: number): boolean =>
      matrices === 'all' || matrices.some((matrix) => hasEntry(matrix, place, lanes));
    const seen = new Uint8Array(listed.length);
    const ranks = new Int32Array(starts.length - 1).fill(-1);
    let [inertialCount, idleCount, movingCount] = [0, 0, 0];
    for (let row = 0; row < ranks.length; row++) {
      for (let i = starts[row]; i < starts[row + 1]; i++) {
        const own = places[i];
        if (!seen[own]) {
          seen[own] = 1;
          if (isUsed(own) || (mirrors[i] !== own && isUsed(mirrors[i]))) listed[own] = 1;
          if (listed[own]) inertial[inertialCount++] = own;
          else idle[idleCount++] = own;
        }
        if (listed[own] && ranks[row] < 0) ranks[row] = movingCount++;
      }
    }
    let count = 0;
    for (let row = 0; row < ranks.length; row++) {
      if (ranks[row] < 0) continue;
      for (let i = starts[row]; i < starts[row + 1]; i++) {
        if (!listed[places[i]]) continue;
        nonzeros[2 * count] = places[i];
        nonzeros[2 * count++ + 1] = ranks[columns[i]];
      }
      moving[ranks[row]] = firstRow + row;
      rows[ranks[row] + 1] = count;
    }
    moving.fill(spareRow, movingCount);
    rows.fill(count, movingCount + 1);
    return { inertialCount, idleCount, strides: Math.ceil(movingCount / STRIDE) };
  }
}
