// Fields of stations that a kernel works out. They go straight into a block, and reach the host only if it reads one.
import type { Kernel } from '../../kernels/language/graph.ts';
import { kernel, loop } from '../../kernels/language/kernel.ts';
import type { Backend, Block, Stage } from '../backends/backend.ts';
import { pack, scatterAll, unpack, widest } from '../backends/packing.ts';
import { copying } from '../backends/stages.ts';
import { allFinite, type Grid } from '../base/grid.ts';
import { once } from '../base/once.ts';
import type { Samples } from '../model/curves/traced.ts';

export type Fields = Readonly<Record<string, Grid>>;

interface Source {
  readonly samples: Samples;
  /** Given if a field may not be finite, which the first then is not either. It fails the cases where that is the study's fault. */
  readonly blame?: () => void;
}

const sources = new WeakMap<Fields, Source>();

/** A name for each of the samples' results. A copy of what this returns is a plain record of grids. */
export function tracedFields(names: readonly string[], samples: Samples, blame?: () => void): Fields {
  const fields = {};
  for (const [i, name] of names.entries()) {
    const get = (): Grid => {
      const grid = samples.result(i);
      if (blame && !allFinite(grid)) blame();
      return grid;
    };
    Object.defineProperty(fields, name, { enumerable: true, get });
  }
  sources.set(fields, { samples, blame });
  return fields;
}

/** Some of a record's fields, which kernels have yet to write into a block of their own. */
interface Pending {
  readonly block: Block;
  /** Of each field, in the first of the block's records, which have `stride` numbers. */
  readonly places: ReadonlyMap<string, number>;
  readonly stride: number;
  readonly preparations: readonly Preparation[];
}

const pendings = new WeakMap<Fields, Pending>();

/** The host may add fields of its own. To read a pending one, it must `complete` the preparations. */
export function pendingFields(pending: Pending, complete: () => void): Record<string, Grid> {
  const { block, places, stride } = pending;
  const fields = {};
  for (const [name, place] of places) {
    const get = once((): Grid => {
      complete();
      return unpack(block, place, stride, block.size / stride);
    });
    Object.defineProperty(fields, name, { enumerable: true, get });
  }
  pendings.set(fields, pending);
  return fields;
}

const fromHost = (fields: Fields, { places }: Pending): Fields =>
  Object.fromEntries(Object.keys(fields).flatMap((name) => (places.has(name) ? [] : [[name, fields[name]]])));

export function lanesOfFields(fields: Fields): number {
  const pending = pendings.get(fields);
  if (pending) return Math.max(pending.block.lanes, lanesOfFields(fromHost(fields, pending)));
  return sources.get(fields)?.samples.lanes ?? widest(Object.values(fields));
}

/** Fewer records are as soon written by the host. */
const LEAST_REPEATS = 8;

const repeatKernel = (): Kernel =>
  kernel('repeat', (k) => {
    const record = k.count('first').add(k.item).mul(k.count('stride'));
    loop(k.count('size'), (i) => k.output('fields').set(record.add(k.table('columns')(i)), k.input('numbers').get(i)));
  });

/** A kernel that has yet to fill its part of a block. */
export interface Preparation extends Stage {
  readonly block: Block;
  /** Once it has run: fails the cases whose formulas have left it without a value. */
  check(): void;
}

/**
 * Puts fields into `count` records of `stride` numbers, from record `first` on. Traced ones are left to a preparation,
 * and so are swept ones that hold all along the member.
 */
export function writeFields(
  backend: Backend,
  block: Block,
  fields: Fields,
  columnOf: (name: string) => number,
  { first, stride, count }: Readonly<Record<'first' | 'stride' | 'count', number>>,
): Preparation[] {
  const pending = pendings.get(fields);
  if (pending) {
    const [from, to]: number[][] = [[], []];
    for (let i = 0; i < count; i++) {
      for (const [name, place] of pending.places) {
        from.push(i * pending.stride + place);
        to.push((first + i) * stride + columnOf(name));
      }
    }
    return [
      ...writeFields(backend, block, fromHost(fields, pending), columnOf, { first, stride, count }),
      ...pending.preparations,
      { ...copying(backend, pending.block, from, block, to), block, check() {} },
    ];
  }
  const [source, columns] = [sources.get(fields), Object.keys(fields).map(columnOf)];
  if (source) {
    const check = (): void => {
      if (source.blame && !allFinite(unpack(block, first * stride + columns[0], stride, count))) source.blame();
    };
    return [{ ...source.samples.stage({ block, first, stride, columns }, count), block, check }];
  }
  const grids = Object.values(fields);
  if (block.lanes > 1 && count >= LEAST_REPEATS && grids.every(({ points }) => points === 1)) {
    const args = { numbers: pack(backend, grids, 1), size: grids.length, columns: backend.table(columns) };
    return [
      { kernel: repeatKernel(), items: count, args: { ...args, fields: block, first, stride }, block, check() {} },
    ];
  }
  const firsts = columns.map((column) => first * stride + column);
  scatterAll(block, grids, firsts, stride, count);
  return [];
}

export function prepare(backend: Backend, preparations: readonly Preparation[]): void {
  for (const { kernel, items, args, block, check } of preparations) {
    backend.run(kernel, block.lanes, items, args);
    check();
  }
}

/** One block with the listed fields of `count` stations. */
export function packStations(
  backend: Backend,
  records: Readonly<Record<string, Fields>>,
  fields: readonly (readonly [block: string, name: string])[],
  count: number,
): Block {
  const kinds = [...new Set(fields.map(([kind]) => kind))].map((kind) => {
    const all = records[kind];
    const listed = (name: string): number => fields.findIndex((field) => field[0] === kind && field[1] === name);
    const names = Object.keys(all).filter((name) => listed(name) >= 0);
    const isWhole = names.length === Object.keys(all).length;
    return { own: isWhole ? all : Object.fromEntries(names.map((name) => [name, all[name]])), listed };
  });
  const block = backend.allocate(fields.length * count, Math.max(...kinds.map(({ own }) => lanesOfFields(own))));
  const place = { first: 0, stride: fields.length, count };
  backend.scoped(() =>
    prepare(
      backend,
      kinds.flatMap(({ own, listed }) => writeFields(backend, block, own, listed, place)),
    ),
  );
  return block;
}
