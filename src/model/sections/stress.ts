// What the shapes' stresses share.
import { GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import { type Arguments, type Backend, type Block, laneStart } from '../../backends/backend.ts';
import { scratchOf } from '../../backends/stages.ts';
import { at, type Grid, spanning, ZERO } from '../../base/grid.ts';
import type { Tables } from './tables.ts';

/**
 * The resultants at the member's axis. T is the whole torque, of which warping carries Tw, the rate of the bimoment B.
 * With ω as the warping per rate of twist, the bimoment's stress is −B ω / Iw.
 */
export type Resultants = Readonly<Record<'N' | 'V2' | 'V3' | 'T' | 'M2' | 'M3' | 'B' | 'Tw', Grid>>;

/** Or `packed` makes a block whose record for each place has N to M3, so that they need not pass through the host. */
export type Loads = (Resultants | (Pick<Resultants, 'B' | 'Tw'> & { packed(): Block; readonly canTwist: Grid })) & {
  /** Lets a place whose stress is far below the highest have a bound instead, which is far below it too. */
  readonly onlyHighest?: boolean;
};

/** A fibre at (x2, x3) is longer than the member's axis by the share h2 x2 + h3 x3. These are h2 and h3. */
export type Curving = readonly [Grid, Grid];
export const STRAIGHT: Curving = [ZERO, ZERO];

/** All that a shape's stress depends on but its sizes. */
export interface Stressing {
  readonly resultants: Loads;
  readonly curving: Curving;
  readonly nu: Grid;
  /** Whether thin curved walls flatten. */
  readonly flattens: boolean;
  readonly backend: Backend;
}

/** How many numbers a kernel is given at once, so that they stay in the cache. */
const AT_ONCE = 65_536;

/** A kernel made by `stressKernel`, with what it reads beside the resultants and the curving. */
export interface Gauge {
  readonly kernel: Kernel;
  /** By block, the fields of its records. */
  readonly records: Readonly<Record<string, readonly Grid[]>>;
  readonly table?: { readonly tables: Tables; readonly sizes: readonly Grid[] };
  readonly counts?: Arguments;
  readonly scratch?: number;
}

/** So many points and lanes of a grid, from the first of each. */
type Tile = Readonly<Record<'point' | 'points' | 'lane' | 'lanes', number>>;

/** The part of a tile over which some of the grids vary. */
const varying = (grids: readonly Grid[], tile: Tile): Tile => ({
  ...tile,
  points: grids.some(({ points }) => points > 1) ? tile.points : 1,
  lanes: grids.some(({ lanes }) => lanes > 1) ? tile.lanes : 1,
});

function packFields(block: Block, fields: readonly Grid[], { point, points, lane, lanes }: Tile): void {
  const [{ data, size }, stride] = [block, fields.length * GROUP];
  for (const [field, grid] of fields.entries()) {
    const [source, step] = [grid.data, grid.points > 1 ? grid.lanes : 0];
    const [first, last] = [Math.min(lane, grid.lanes - 1), grid.lanes - 1];
    for (let i = 0; i < lanes; i += GROUP) {
      const a = Math.min(first + i, last);
      const b = Math.min(a + 1, last);
      const c = Math.min(a + 2, last);
      const d = Math.min(a + 3, last);
      for (
        let left = points, from = point * step, to = i * size + field * GROUP;
        left > 0;
        left--, from += step, to += stride
      ) {
        data[to] = source[from + a];
        data[to + 1] = source[from + b];
        data[to + 2] = source[from + c];
        data[to + 3] = source[from + d];
      }
    }
  }
}

function packTables(block: Block, { tables, sizes }: NonNullable<Gauge['table']>, tile: Tile): void {
  const [{ data }, { size }, own] = [block, tables, new Float64Array(sizes.length)];
  const tableAt = (point: number, i: number): Float64Array => {
    for (let j = 0; j < own.length; j++)
      own[j] = at(sizes[j], tile.point + point, tile.lane + Math.min(i, tile.lanes - 1));
    return tables.of(own);
  };
  for (let i = 0, to = 0; i < tile.lanes; i += GROUP) {
    for (let point = 0; point < tile.points; point++) {
      const [a, b, c, d] = [tableAt(point, i), tableAt(point, i + 1), tableAt(point, i + 2), tableAt(point, i + 3)];
      for (let j = 0; j < size; j++, to += GROUP) {
        data[to] = a[j];
        data[to + 1] = b[j];
        data[to + 2] = c[j];
        data[to + 3] = d[j];
      }
    }
  }
}

/** What the gauge's kernel gives at each place. */
export const gauged = (stressing: Stressing, gauge: Gauge): Grid =>
  stressing.backend.scoped(() => inTiles(stressing, gauge));

function inTiles({ resultants: r, curving, backend }: Stressing, gauge: Gauge): Grid {
  const { table } = gauge;
  const packed = 'packed' in r ? r.packed() : undefined;
  const given: Gauge['records'] = 'packed' in r ? {} : { resultants: [r.N, r.V2, r.V3, r.T, r.M2, r.M3] };
  const records = Object.entries<readonly Grid[]>({ ...given, warping: [r.B, r.Tw], curving, ...gauge.records });
  const extent = packed ? { ...ZERO, points: packed.size / 6, lanes: packed.lanes } : ZERO;
  const result = spanning([extent, ...records.flatMap(([, fields]) => fields), ...(table?.sizes ?? [])]);
  const perPoint = table?.sizes.some(({ points }) => points > 1) ? table.tables.size : 16;
  const points = Math.min(result.points, Math.ceil(AT_ONCE / (2 * GROUP * perPoint)));
  const lanes = 2 * GROUP * Math.ceil(AT_ONCE / (2 * GROUP * (points * perPoint + (table?.tables.size ?? 0))));

  const run = (tile: Tile): void => {
    const stress = backend.allocate(tile.points, tile.lanes);
    const args: Record<string, Block | number> = { stress, scratch: scratchOf(backend, gauge.scratch ?? 0) };
    const blockFor = (name: string, size: number, own: Tile): Block => {
      args[`${name}Step`] = own.points > 1 ? size : 0;
      args[name] = backend.allocate(size * own.points, own.lanes);
      return args[name];
    };
    for (const [name, fields] of records) {
      const own = varying(fields, tile);
      packFields(blockFor(name, fields.length, own), fields, own);
    }
    if (packed) {
      const first = (packed.lanes > 1 ? tile.lane * packed.size : 0) + 6 * tile.point * GROUP;
      Object.assign(args, { resultants: { ...packed, data: packed.data.subarray(first) }, resultantsStep: 6 });
    }
    if (table) {
      const own = varying(table.sizes, tile);
      packTables(blockFor('table', table.tables.size, own), table, own);
    }
    const search = {
      places: tile.points,
      onlyHighest: Number(r.onlyHighest ?? 0),
      bounds: scratchOf(backend, tile.points),
    };
    backend.run(gauge.kernel, tile.lanes, 1, { ...args, ...search, ...gauge.counts });
    const [source, target] = [stress.data, result.data];
    for (let i = 0; i < tile.lanes; i++) {
      let to = tile.point * result.lanes + tile.lane + i;
      for (let point = 0, from = laneStart(stress, i); point < tile.points; point++, from += GROUP, to += result.lanes)
        target[to] = source[from];
    }
  };
  for (let lane = 0; lane < result.lanes; lane += lanes) {
    for (let point = 0; point < result.points; point += points) {
      const rest = { points: Math.min(points, result.points - point), lanes: Math.min(lanes, result.lanes - lane) };
      backend.scoped(() => run({ point, lane, ...rest }));
    }
  }
  return result;
}
