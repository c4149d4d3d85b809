// Parquet, a row group at a time. Its libraries are large, so this module is imported only when it is needed.
import { parquetMetadataAsync, parquetRead } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { readAt } from './disk.ts';
import { type Blocks, type Column, cellsOf, type Field, joinRows, type Rows } from './table.ts';

/** A row group is held in memory, and each adds to the footer. */
const GROUP_CELLS = 1 << 19;
const FEWEST_GROUP_ROWS = 4096;

function schemaElement({ name, type }: Field) {
  const common = { name, repetition_type: 'OPTIONAL' } as const;
  if (type === 'integer') return { ...common, type: 'INT32' } as const;
  if (type === 'number') return { ...common, type: 'DOUBLE' } as const;
  return { ...common, type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const;
}

/** The pieces of a file, in order. */
export async function* parquetPieces(fields: readonly Field[], blocks: Blocks) {
  const bytes = new ByteWriter();
  const schema = [{ name: 'root', num_children: fields.length }, ...fields.map(schemaElement)];
  const writer = new ParquetWriter({ writer: bytes, schema, createdBy: 'arcsweep' });
  let waiting: Rows[] = [];
  let count = 0;
  const writeGroup = () => {
    const { columns } = joinRows(fields, waiting);
    const columnData = fields.map((field, i) => ({ name: field.name, data: cellsOf(field, columns[i], count) }));
    writer.write({ columnData, rowGroupSize: count });
  };
  const drain = () => {
    const piece = { bytes: bytes.getBytes(), count };
    [bytes.index, waiting, count] = [0, [], 0];
    return piece;
  };

  for await (const rows of blocks) {
    waiting.push(rows);
    count += rows.count;
    if (count < Math.max(FEWEST_GROUP_ROWS, GROUP_CELLS / fields.length)) continue;
    writeGroup();
    yield drain();
  }
  if (count > 0) writeGroup();
  writer.finish();
  yield drain();
}

export async function* readParquet(
  descriptor: number,
  end: number,
  fields: readonly Field[],
  wanted: readonly number[],
) {
  const file = {
    byteLength: end,
    slice: (from: number, to = end) => readAt(descriptor, from, to - from).buffer as ArrayBuffer,
  };
  const metadata = await parquetMetadataAsync(file);
  const names = wanted.map((i) => fields[i].name);
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const count = Number(group.num_rows);
    const cells = new Map(names.map((name) => [name, new Array<unknown>(count)]));
    await parquetRead({
      file,
      metadata,
      columns: [...cells.keys()],
      rowStart,
      rowEnd: rowStart + count,
      onChunk({ columnName, columnData, rowStart: first }) {
        const column = cells.get(columnName) ?? [];
        for (let i = 0; i < columnData.length; i++) column[first - rowStart + i] = columnData[i];
      },
    });
    rowStart += count;
    yield { count, columns: wanted.map((i) => columnOf(fields[i], cells.get(fields[i].name) ?? [])) } satisfies Rows;
  }
}

function columnOf(field: Field, cells: readonly unknown[]): Column {
  if (field.type === 'text') return cells as readonly string[];
  const codes = field.type === 'label' && new Map<unknown, number>(field.labels.map((label, code) => [label, code]));
  const numbers = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++)
    numbers[i] = (codes ? codes.get(cells[i]) : (cells[i] as number)) ?? Number.NaN;
  return numbers;
}
