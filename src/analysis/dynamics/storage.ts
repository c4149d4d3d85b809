// Where the entries of the vibration matrices are kept: by rows, or the half of a symmetric band by tiles.
import { TILE, TILE_ENTRIES } from '../../../kernels/linear/tiles.ts';
import type { EnvelopeLayout } from '../../base/envelope.ts';
import { indices } from '../../base/sampling.ts';
import { SparseLayout } from '../../base/sparse.ts';
import type { Sparsity } from '../../system/sparsity.ts';

export interface Storage {
  /** Tells it from the other storages of the same system. */
  readonly name: 'symmetric' | 'general';
  readonly layout: Pick<EnvelopeLayout, 'starts' | 'widths'>;
  /** The room for a matrix. It ends in places that swallow unwanted entries, from `spare` on. */
  readonly tiles: number;
  readonly spare: number;
  /** The length of a vector, and where its first equation is. */
  readonly rows: number;
  readonly firstRow: number;
  /** The diagonals of the rows that are no equations. */
  readonly padding: readonly number[];
  /** `spare` if either index is past the equations. */
  place(row: number, column: number): number;
}

function byRows(name: Storage['name'], layout: EnvelopeLayout): Storage {
  const { widths, size, place } = layout;
  const tiles = Math.ceil(size / TILE_ENTRIES) + 1;
  return { name, layout, tiles, spare: size - 1, rows: widths.length, firstRow: 0, padding: [], place };
}

function bandWidths({ widths }: EnvelopeLayout, firstRow: number): number[] {
  const bandOf = (equation: number): number => Math.floor((equation + firstRow) / TILE);
  const bands = new Array<number>(bandOf(widths.length - 1) + 1).fill(0);
  for (let row = 0; row < widths.length; row++) bands[bandOf(row)] = bandOf(row + widths[row]) - bandOf(row);
  return bands;
}

/** The equations start at the row that fits the tiles to the elements best. */
function byTiles(envelope: EnvelopeLayout): Storage {
  const equations = envelope.widths.length;
  const choices = indices(TILE).map((firstRow) => bandWidths(envelope, firstRow));
  const costs = choices.map((widths) => widths.reduce((total, width) => total + (width + 1) ** 2, 0));
  const firstRow = costs.indexOf(Math.min(...costs));
  const widths = choices[firstRow];
  const starts = [0];
  for (const [band, width] of widths.entries()) starts.push(starts[band] + (width + 1) * TILE_ENTRIES);
  const [spare, rows] = [starts[widths.length], widths.length * TILE];
  const upper = (row: number, column: number): number => {
    const band = Math.floor(row / TILE);
    return starts[band] + (Math.floor(column / TILE) - band) * TILE_ENTRIES + (row % TILE) * TILE + (column % TILE);
  };
  const unused = [...indices(firstRow), ...indices(rows - firstRow - equations, firstRow + equations)];
  return {
    name: 'symmetric',
    ...{ layout: { starts, widths }, tiles: spare / TILE_ENTRIES + 1, spare, rows, firstRow },
    padding: unused.map((row) => upper(row, row)),
    place: (row, column) =>
      row >= equations || column >= equations
        ? spare
        : upper(Math.min(row, column) + firstRow, Math.max(row, column) + firstRow),
  };
}

export function storageOf(sparsity: Sparsity, symmetric: boolean): Storage {
  const { layout } = sparsity;
  if (!symmetric) return byRows('general', layout);
  return sparsity.kept('symmetric storage', () =>
    layout instanceof SparseLayout ? byRows('symmetric', layout.halved()) : byTiles(layout),
  );
}
