// The integrals of linear spans, from the records of their stations.
import { isLoaded, type SpanSetup, spanKernel, spanRule } from '../../../kernels/assembly/span-kernels.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import type { Backend, Block } from '../../backends/backend.ts';
import { pack, readAt, widest } from '../../backends/packing.ts';
import { scratchOf } from '../../backends/stages.ts';
import { at, div, type Grid, maxOver, perPoint, scalar, sumOver, ZERO, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Batch } from '../../model/batch.ts';
import type { Records } from '../parts.ts';
import { lanesOfFields, type Preparation, pendingFields, prepare, writeFields } from '../traced-fields.ts';

/** By station. The ends count for nothing, but a section that is faulty there must be found out. */
interface Quadrature {
  readonly fractions: readonly number[];
  readonly shares: readonly number[];
  readonly rule: Grid;
}

const quadratures = new Map<number, Quadrature>();

export function quadratureOf(count: number): Quadrature {
  const { points, weights } = gaussRule(count);
  const quadrature = quadratures.get(count) ?? {
    fractions: [0, ...points.map((x) => (x + 1) / 2), 1],
    shares: [0, ...weights.map((weight) => weight / 2), 0],
    rule: perPoint(spanRule(count)),
  };
  quadratures.set(count, quadrature);
  return quadrature;
}

/** A term that is zero for the whole batch is left out of the kernel, so a case must not owe it to its neighbours. */
export const actingFields = (batch: Batch, records: Records): SpanSetup['fields'] =>
  Object.entries(records).flatMap(([block, named]) =>
    Object.keys(named).flatMap((name) =>
      block === 'geometry' || batch.acts(named[name]) ? [[block, name] as const] : [],
    ),
  );

export type SpanArguments = Readonly<
  Record<'stations' | 'laws' | 'rule' | 'scratch' | 'loadSeries', Block> & Record<'lawStep' | 'pieces', number>
>;

/** The stations are empty until the `preparations` have run. */
function unprepared(backend: Backend, setup: SpanSetup, records: Records, pieces: number) {
  const { action, points, fields } = setup;
  const freedoms = SLOTS[action].length;
  const names = Object.keys(records.geometry);
  const place = { first: 0, stride: names.length, count: pieces * (points + 2) };
  const stations = backend.allocate(place.stride * place.count, lanesOfFields(records.geometry));
  const preparations = writeFields(backend, stations, records.geometry, (name) => names.indexOf(name), place);
  const law = fields.flatMap(([block, name]) => (block === 'geometry' ? [] : (records[block][name] ?? ZERO)));
  const varies = law.some((grid) => grid.points > 1);
  const laws = pack(backend, law, varies ? pieces * (points + 2) : 1);
  const { rule } = quadratureOf(points);
  const args: SpanArguments = {
    stations,
    laws,
    lawStep: varies ? law.length : 0,
    pieces,
    rule: pack(backend, [rule], rule.points),
    scratch: scratchOf(backend, points * freedoms),
    loadSeries: backend.allocate(isLoaded(setup) ? pieces * points * freedoms : 0, widest([stations, laws])),
  };
  return { args, preparations };
}

/** For the kernels that read the stations of so many pieces. */
export function argumentsOf(backend: Backend, setup: SpanSetup, records: Records, pieces: number): SpanArguments {
  const { args, preparations } = unprepared(backend, setup, records, pieces);
  prepare(backend, preparations);
  return args;
}

/** What the equations need of some spans. */
export interface Summary {
  /** The results of `spanKernel`, by span. */
  readonly span: Record<string, Grid>;
  /** The mean compliance of each against stretching, twisting and bending. */
  readonly section: Readonly<Record<string, Grid>>;
  readonly roughness: Grid;
}

/** Their kernels run when something is read, or with the preparations of a system that has the spans among its parts. */
export interface Integrals extends Omit<Summary, 'roughness'> {
  readonly setup: SpanSetup;
  readonly count: number;
  /** Where the kernel leaves the roughness of each span. */
  readonly roughness: { readonly block: Block; readonly places: readonly number[] };
  arguments(): SpanArguments;
  largestRoughness(): Grid;
  summary(): Summary;
}

/** The mean of a field in each of so many spans, whose stations all have the same `weights`. */
function meansOf(field: Grid, weights: Grid, count: number): Grid {
  if (field.points === 1) return field;
  const means = zeros(count, Math.max(field.lanes, weights.lanes));
  const { data, lanes } = means;
  const totals = sumOver(weights);
  for (let point = 0; point < field.points; point++) {
    const [first, station] = [Math.floor(point / weights.points) * lanes, point % weights.points];
    for (let lane = 0; lane < lanes; lane++) data[first + lane] += at(field, point, lane) * at(weights, station, lane);
  }
  return div(means, totals);
}

export function integralsOf(backend: Backend, setup: SpanSetup, records: Records, pieces: number): Integrals {
  const { kernel, entries, size } = spanKernel(setup);
  const { args, preparations: ofStations } = unprepared(backend, setup, records, pieces);
  const count = setup.joined ? 1 : pieces;
  const block = backend.allocate(count * size, args.loadSeries.lanes);
  const integration = { kernel, items: count, args: { ...args, results: block }, block, check() {} };
  const done = new Set<Preparation>();
  const preparations = [...ofStations, integration].map((given) => {
    const check = (): void => {
      given.check();
      done.add(own);
    };
    const own: Preparation = { ...given, check };
    return own;
  });
  const complete = (some = preparations): void =>
    prepare(
      backend,
      some.filter((one) => !done.has(one)),
    );
  const completed = (): SpanArguments => {
    // Fields need nothing of the integration but the series of the load.
    complete(isLoaded(setup) ? preparations : preparations.slice(0, -1));
    return args;
  };
  const places = new Map([...entries].flatMap(([name, entry]) => ('place' in entry ? [[name, entry.place]] : [])));
  const first = places.get('roughness');
  const roughness = { block, places: first === undefined ? [] : indices(count).map((i) => first + i * size) };
  places.delete('roughness');
  const span = pendingFields({ block, places, stride: size, preparations }, complete);
  for (const [name, entry] of entries) if ('constant' in entry && entry.constant) span[name] = scalar(entry.constant);
  const weights = setup.joined ? records.geometry.length : perPoint(quadratureOf(setup.points).shares);
  const section = Object.fromEntries(
    ['c00', 'c33', 'c44', 'c55'].map((name) => [name, meansOf(records.section[name] ?? ZERO, weights, count)]),
  );
  const largestRoughness = (): Grid => {
    complete();
    return maxOver(readAt(block, perPoint(roughness.places)));
  };
  const summary = (): Summary => ({ span: { ...span }, section, roughness: largestRoughness() });
  return { setup, count, span, section, roughness, arguments: completed, largestRoughness, summary };
}
