// Rows copied out of a stream of blocks, to become the columns of a report.
import { type Cell, cellAt, type Field, type Rows } from '../../results/table.ts';
import type { Column, ColumnInfo } from '../data.ts';

export const LONGEST_TEXT = 600;

/** A cell of a column of numbers or labels. */
export function numberAt({ columns }: Rows, column: number, row: number): number {
  const values = columns[column];
  return values[values.length > 1 ? row : 0] as number;
}

export function cellsAt(fields: readonly Field[], { columns }: Rows, row: number): Cell[] {
  return fields.map((field, i) => cellAt(field, columns[i], row));
}

export class Keeper {
  count = 0;
  readonly #fields: readonly Field[];
  readonly #values: number[][];
  /** Only the texts that occur, since a case file may declare a million. */
  readonly #texts: Map<string, number>[];

  constructor(fields: readonly Field[]) {
    this.#fields = fields;
    this.#values = fields.map(() => []);
    this.#texts = fields.map(() => new Map());
  }

  add(cells: readonly Cell[]): void {
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      this.#values[i].push(typeof cell === 'string' ? this.#code(i, cell) : (cell ?? Number.NaN));
    }
    this.count++;
  }

  #code(column: number, whole: string): number {
    const texts = this.#texts[column];
    const text = whole.length > LONGEST_TEXT ? `${whole.slice(0, LONGEST_TEXT)}…` : whole;
    if (!texts.has(text)) texts.set(text, texts.size);
    return texts.get(text) as number;
  }

  columns(infos: readonly ColumnInfo[]): Column[] {
    return this.#fields.map(({ type }, i) => ({
      ...infos[i],
      values: Float64Array.from(this.#values[i]),
      labels: type === 'label' || type === 'text' ? [...this.#texts[i].keys()] : undefined,
    }));
  }
}
