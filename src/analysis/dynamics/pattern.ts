// The places at which the mass and gyroscopic matrices have entries. They are few, so the kernels work from lists of them.

import { STRIDE } from '../../../kernels/drivers/krylov.ts';
import { GROUP } from '../../../kernels/language/graph.ts';
import type { Arguments, Block } from '../../backends/backend.ts';
import { indices } from '../../base/sampling.ts';
import type { MixedSystem } from '../../system/system.ts';
import type { Storage } from './storage.ts';

function hasEntry({ data, size }: Block, place: number, lanes: number): boolean {
  for (let first = 0; first < lanes; first += GROUP)
    for (let i = 0; i < GROUP; i++) if (data[first * size + place * GROUP + i] !== 0) return true;
  return false;
}

/** It only grows, and a zero in it changes no case's result. */
export class InertiaPattern {
  /** The most unknowns that may move, in whole strides. */
  readonly longest: number;
  /** By equation: those that move in the same part, in rising order. */
  readonly #neighbours: readonly (readonly number[])[];
  readonly #storage: Storage;
  readonly #listed: Uint8Array;
  readonly #tables: Record<'rows' | 'nonzeros' | 'moving' | 'inertial' | 'idle', Int32Array>;

  constructor({ job: { backend }, groups, numbering: { equations } }: MixedSystem, storage: Storage) {
    const neighbours = indices(equations).map((): number[] => []);
    for (const { nodes, extras = [] } of groups.flatMap(({ members }) => members).flatMap(({ list }) => list)) {
      const free = ([] as number[]).concat(...nodes, extras).filter((place) => place < equations);
      free.sort((a, b) => a - b);
      for (const row of free) {
        const known = neighbours[row];
        neighbours[row] = known.length > 0 ? [...new Set(known.concat(free))].sort((a, b) => a - b) : free;
      }
    }
    const pairs = neighbours.reduce((total, { length }) => total + length, 0);
    this.longest = STRIDE * Math.ceil(neighbours.filter(({ length }) => length > 0).length / STRIDE);
    this.#neighbours = neighbours;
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
    const [{ place, firstRow, rows: spareRow }, listed] = [this.#storage, this.#listed];
    const { rows, nonzeros, moving, inertial, idle } = this.#tables;
    const seen = new Uint8Array(listed.length);
    const ranks = new Int32Array(this.#neighbours.length).fill(-1);
    let [inertialCount, idleCount, movingCount] = [0, 0, 0];
    this.#neighbours.forEach((columns, row) => {
      for (const column of columns) {
        const [own, mirror] = [place(row, column), place(column, row)];
        if (!seen[own]) {
          seen[own] = 1;
          if (matrices === 'all') listed[own] = 1;
          else
            for (const matrix of matrices)
              if (hasEntry(matrix, own, lanes) || (mirror !== own && hasEntry(matrix, mirror, lanes))) listed[own] = 1;
          if (listed[own]) inertial[inertialCount++] = own;
          else idle[idleCount++] = own;
        }
        if (listed[own] && ranks[row] < 0) ranks[row] = movingCount++;
      }
    });
    let count = 0;
    this.#neighbours.forEach((columns, row) => {
      if (ranks[row] < 0) return;
      for (const column of columns) {
        if (!listed[place(row, column)]) continue;
        nonzeros[2 * count] = place(row, column);
        nonzeros[2 * count++ + 1] = ranks[column];
      }
      moving[ranks[row]] = firstRow + row;
      rows[ranks[row] + 1] = count;
    });
    moving.fill(spareRow, movingCount);
    rows.fill(count, movingCount + 1);
    return { inertialCount, idleCount, strides: Math.ceil(movingCount / STRIDE) };
  }
}
