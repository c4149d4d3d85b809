import { ArrowFrame, arrowBatch, type Block, blockOf } from './arrow.ts';
import type { Field, Rows } from './table.ts';
import { csvHeader, csvRows, jsonRows } from './text.ts';

export const FILE_FORMATS = ['csv', 'arrow'] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];
export type Encoding = FileFormat | 'json';

/** Each gives bytes that own their buffer, so a worker can transfer it. */
export const ENCODERS: Record<Encoding, (fields: readonly Field[], rows: Rows) => Uint8Array> = {
  csv: csvRows,
  arrow: arrowBatch,
  json: jsonRows,
};

/** A block of one table's rows, in the encodings that were asked for. */
export interface EncodedRows {
  readonly count: number;
  readonly bytes: Readonly<Partial<Record<Encoding, Uint8Array>>>;
}

/** What a file needs besides its blocks of rows. */
export interface Frame {
  readonly header: Uint8Array;
  /** Takes note of a block that is now in the file. */
  record(block: Uint8Array, offset: number): void;
  footer(): Uint8Array;
}

export function frameOf(format: FileFormat, fields: readonly Field[]): Frame {
  if (format === 'csv') return { header: csvHeader(fields), record() {}, footer: () => new Uint8Array(0) };
  const frame = new ArrowFrame(fields);
  const blocks: Block[] = [];
  return {
    header: frame.header,
    record: (block, offset) => blocks.push(blockOf(block, offset)),
    footer: () => frame.footer(blocks),
  };
}
