// A chunk is a range of case indices: the unit of work, and of writing.
import type { Solver } from '../analysis/solver.ts';
import { ENCODERS, type EncodedRows, type Encoding } from '../results/formats.ts';
import { type Cell, cellAt, type Rows, rowsOf, schemasOf, type TableSchema } from '../results/table.ts';
import { emptyTally, type Tally, tallyOf } from '../results/tally.ts';
import type { Study } from '../study/study.ts';

export interface Range {
  readonly from: number;
  readonly to: number;
}

/** What to bring back from each chunk. */
export interface Order {
  /** For the table of cases, and for the series. */
  readonly encodings: { readonly cases: readonly Encoding[]; readonly series: readonly Encoding[] };
  /** The few cases whose rows are also wanted as objects. */
  readonly spotlight: readonly number[] | 'all';
}

export type Row = Readonly<Record<string, Cell>>;

export interface Chunk extends Range {
  /** One block for each of `schemasOf(study)`; an empty one has no bytes. */
  readonly tables: readonly EncodedRows[];
  readonly spotlit: readonly Row[];
  readonly tally: Tally;
  readonly seconds: number;
}

export function chunkSolver(study: Study, solver: Solver, order: Order): (range: Range) => Chunk {
  const schemas = schemasOf(study);
  const encode = (rows: Rows, table: number): EncodedRows => {
    const encodings = rows.count === 0 ? [] : order.encodings[table === 0 ? 'cases' : 'series'];
    const entries = encodings.map((encoding) => [encoding, ENCODERS[encoding](schemas[table].fields, rows)]);
    return { count: rows.count, bytes: Object.fromEntries(entries) };
  };

  return ({ from, to }) => {
    const start = performance.now();
    const finish = (content: Pick<Chunk, 'tables' | 'spotlit' | 'tally'>): Chunk => {
      return { from, to, ...content, seconds: (performance.now() - start) / 1000 };
    };
    const cases = study.cases(from, to);
    if (cases.count === 0) {
      const tables = schemas.map(() => ({ count: 0, bytes: {} }));
      return finish({ tables, spotlit: [], tally: emptyTally(study.outputs.length) });
    }
    const outcome = solver.solve(cases);
    const blocks = rowsOf(study, cases, outcome);
    const wanted = order.spotlight === 'all' ? [...cases.ids] : order.spotlight.filter((id) => id >= from && id < to);
    const positions = wanted.map((id) => cases.ids.indexOf(id)).filter((position) => position >= 0);
    return finish({
      tables: blocks.map(encode),
      spotlit: positions.map((position) => rowAt(schemas[0], blocks[0], position)),
      tally: tallyOf(cases.ids, outcome),
    });
  };
}

export function encodedBlocks(chunk: Chunk): Uint8Array[] {
  return chunk.tables.flatMap(({ bytes }) => Object.values(bytes));
}

function rowAt({ fields }: TableSchema, { columns }: Rows, position: number): Row {
  return Object.fromEntries(fields.map((field, i) => [field.name, cellAt(field, columns[i], position)]));
}
