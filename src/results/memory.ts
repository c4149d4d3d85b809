// The tables of a run that writes no folder.
import { batchDecoder } from './arrow.ts';
import type { EncodedRows } from './formats.ts';
import { Tables } from './reader.ts';
import type { Rows, TableSchema } from './table.ts';

export class MemoryTables extends Tables {
  readonly folder = 'results';
  readonly schemas: readonly TableSchema[];
  readonly #batches: Uint8Array[][];

  constructor(schemas: readonly TableSchema[]) {
    super();
    this.schemas = schemas;
    this.#batches = schemas.map(() => []);
  }

  /** A block of Arrow rows for each table. */
  append(blocks: readonly EncodedRows[]): void {
    for (const [table, { bytes }] of blocks.entries()) if (bytes.arrow) this.#batches[table].push(bytes.arrow);
  }

  protected *read(schema: TableSchema, wanted: readonly number[]): Generator<Rows> {
    const decode = batchDecoder(schema.fields, wanted);
    for (const batch of this.#batches[this.schemas.indexOf(schema)]) yield decode(batch);
  }
}
