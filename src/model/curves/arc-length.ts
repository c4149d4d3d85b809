import { GROUP } from '../../../kernels/language/graph.ts';
import type { Real } from '../../../kernels/language/real.ts';
import { INVERSE, PANEL, parameterByLength, TERMS } from '../../../kernels/model/arc-length.ts';
import { type Backend, type Block, laneStart, padded } from '../../backends/backend.ts';
import { at, type Grid, zeros } from '../../base/grid.ts';
import type { Batch } from '../batch.ts';
import { samplerOf } from './geometry.ts';
import { Lists } from './scan.ts';
import { BEYOND, Samples, type Traced, traced, tracedPieces } from './traced.ts';

/** Panels hold about two turns of the tangent at most. */
const SURVEY_STEPS = 32;
/** As a share of the length. */
const SHORT = 1 / 128;

/** The most panels times cases of a batch, since all cases are padded to as many. */
const MOST_IN_BATCH = 200_000;

/** The panels of all cases, by lane and then along the curve. */
export class Panels {
  readonly lane: number[] = [];
  readonly from: number[] = [];
  readonly to: number[] = [];
  /** Where the `PANEL` is stored; negative until it has one. */
  readonly offset: number[] = [];

  get count(): number {
    return this.lane.length;
  }

  push(lane: number, from: number, to: number, offset: number): void {
    this.lane.push(lane);
    this.from.push(from);
    this.to.push(to);
    this.offset.push(offset);
  }
}

/** The last index from `first` to `last` whose entry is not above `value`. */
function search(ascending: ArrayLike<number>, first: number, last: number, value: number): number {
  let [low, high] = [first, last];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The curves that were measured together. */
interface Family {
  readonly panels: Panels;
  readonly records: Float64Array;
  readonly curves: Measured[];
  /** Their parameters at the places that were last asked for, by those. */
  readonly parameters: Map<string, Grid>;
}

/** One measured curve: a run of its family's panels. */
export interface Measured {
  readonly family: Family;
  /** Among the family's curves. */
  readonly index: number;
  readonly first: number;
  readonly last: number;
  readonly length: number;
  /** How far its tangent turns in all, and the largest size of the tangent's z. */
  readonly turn: number;
  readonly steepest: number;
  /** The parameters around its tight bends, which show as short panels. */
  readonly tight: readonly number[];
}

function measuredFrom(family: Family, first: number): Measured {
  const { panels, records, curves } = family;
  const { lane, from, to, offset } = panels;
  let [last, length, turn, steepest] = [first - 1, 0, 0, 0];
  while (last + 1 < panels.count && lane[last + 1] === lane[first]) {
    const record = offset[++last];
    records[record + INVERSE.s] = length;
    length += records[record + PANEL.length];
    turn += records[record + PANEL.turn];
    steepest = Math.max(steepest, records[record + PANEL.steepest]);
  }
  const tight: number[] = [];
  for (let panel = first, wasShort = true; panel <= last; panel++) {
    records[offset[panel] + INVERSE.s] /= length;
    const isShort = records[offset[panel] + PANEL.length] < SHORT * length;
    if (isShort && !wasShort) tight.push(from[panel]);
    if (isShort && panel < last) tight.push(to[panel]);
    wasShort = isShort;
  }
  return { family, index: curves.length, first, last, length, turn, steepest, tight };
}

/** By lane, for those that have panels. */
export function measuredBy(panels: Panels, records: Float64Array): Measured[] {
  const family: Family = { panels, records, curves: [], parameters: new Map() };
  const curves: Measured[] = [];
  for (let first = 0; first < panels.count; first = curves[panels.lane[first]].last + 1) {
    curves[panels.lane[first]] = measuredFrom(family, first);
    family.curves.push(curves[panels.lane[first]]);
  }
  return curves;
}

function fractionOn({ family: { panels, records }, first, last, length }: Measured, u: number): number {
  const { from, to, offset } = panels;
  const panel = search(from, first, last, u);
  const x = (2 * (u - from[panel])) / (to[panel] - from[panel]) - 1;
  let within = 0;
  for (let power = TERMS - 1; power >= 0; power--) within = within * x + records[offset[panel] + INVERSE.terms + power];
  return records[offset[panel] + INVERSE.s] + within / length;
}

const isEnd = (s: number): boolean => s === 0 || s === 1;

/** Each curve's `INVERSE` records, padded to `count` of them. */
function packPanels(backend: Backend, curves: readonly Measured[], count: number): Block {
  const block = backend.allocate(count * INVERSE.size, curves.length);
  const [{ data }, { size }] = [block, INVERSE];
  for (let lane = 0; lane < padded(curves.length); lane++) {
    const { family, first, last } = curves[Math.min(lane, curves.length - 1)];
    const { records, panels } = family;
    let to = laneStart(block, lane) | 0;
    for (let panel = first; panel <= last; panel++, to += size * GROUP) {
      const from = panels.offset[panel] | 0;
      for (let i = 0; i < size; i++) data[to + i * GROUP] = records[from + i];
    }
    for (let panel = last + 1; panel < first + count; panel++, to += size * GROUP) data[to] = BEYOND;
  }
  return block;
}

function mostPanels(curves: readonly Measured[]): number {
  let most = 0;
  for (let i = 0; i < curves.length; i++) most = Math.max(most, curves[i].last - curves[i].first + 1);
  return most;
}

function columnOf(curves: readonly Measured[], read: (curve: Measured) => number): Grid {
  const column = zeros(1, curves.length);
  for (let i = 0; i < curves.length; i++) column.data[i] = read(curves[i]);
  return column;
}

function inverseOf(curves: readonly Measured[], length = columnOf(curves, (curve) => curve.length)) {
  const most = mostPanels(curves);
  const entries = { lanes: curves.length, packed: (backend: Backend) => packPanels(backend, curves, most) };
  return traced('parameter', parameterByLength, tracedPieces(INVERSE.size, most, entries), length);
}

const parametersBy = (inverse: Traced<(s: Real) => Real>, s: Grid, backend: Backend): Grid =>
  new Samples(
    backend,
    samplerOf(inverse, 'value', (parameter) => [parameter]),
    s,
  ).result(0);

/** A family remembers so many lists of places, of so many each. A batch may be so many runs of families' curves. */
const REMEMBERED = { lists: 16, places: 40, runs: 4 };

/**
 * The batches of a chunk often differ only in their elements or sections, and so ask for the same places of the same curves. Nothing
 * if a family has far more curves than are asked about.
 */
function recalledParameters(curves: readonly Measured[], s: Grid, backend: Backend): Grid | undefined {
  if (s.lanes > 1 || s.points > REMEMBERED.places) return undefined;
  // Where each run of a family's consecutive curves starts.
  const starts = [0];
  for (let i = 1; i < curves.length && starts.length <= REMEMBERED.runs; i++)
    if (curves[i].family !== curves[i - 1].family || curves[i].index !== curves[i - 1].index + 1) starts.push(i);
  const families = new Set(starts.map((lane) => curves[lane].family));
  const total = [...families].reduce((sum, family) => sum + family.curves.length, 0);
  if (starts.length > REMEMBERED.runs || total > 2 * curves.length) return undefined;
  const key = s.data.join();
  const known = starts.map((lane) => {
    const { parameters, curves: all } = curves[lane].family;
    if (parameters.size >= REMEMBERED.lists && !parameters.has(key)) parameters.clear();
    parameters.set(key, parameters.get(key) ?? parametersBy(inverseOf(all), s, backend));
    return parameters.get(key) as Grid;
  });
  if (starts.length === 1 && total === curves.length) return known[0];
  const result = zeros(s.points, curves.length);
  for (const [run, start] of starts.entries()) {
    const [{ data, lanes }, count] = [known[run], (starts[run + 1] ?? curves.length) - start];
    for (let point = 0, from = curves[start].index; point < s.points; point++, from += lanes)
      result.data.set(data.subarray(from, from + count), point * curves.length + start);
  }
  return result;
}

/** Arc length as a piecewise polynomial in a curve's parameter, and its inverse. */
export class ArcLength {
  readonly length: Grid;
  readonly turn: Grid;
  readonly steepest: Grid;
  readonly inverse: Traced<(s: Real) => Real>;
  /** By lane. */
  readonly #curves: readonly Measured[];
  readonly #batch: Batch;
  /** Positions, sections and loads are asked for at the same `s` in turn. */
  #last?: { s: Grid; parameter: Grid };

  constructor(curves: readonly Measured[], batch: Batch) {
    this.#curves = curves;
    this.#batch = batch;
    this.length = columnOf(curves, ({ length }) => length);
    this.turn = columnOf(curves, ({ turn }) => turn);
    this.steepest = columnOf(curves, ({ steepest }) => steepest);
    if (curves.length > 1 && mostPanels(curves) * curves.length > MOST_IN_BATCH) batch.halve();
    this.inverse = inverseOf(curves, this.length);
  }

  /** The ends map to themselves exactly, and nothing falls outside them. */
  fractionAt(parameter: Grid): Grid {
    const curves = this.#curves;
    const result = zeros(parameter.points, Math.max(parameter.lanes, curves.length));
    const { data, points, lanes } = result;
    for (let lane = 0; lane < lanes; lane++) {
      const curve = curves[curves.length > 1 ? lane : 0];
      for (let point = 0, i = lane; point < points; point++, i += lanes) {
        const u = at(parameter, point, lane);
        data[i] = Math.min(1, Math.max(0, u > 0 && u < 1 ? fractionOn(curve, u) : u));
      }
    }
    return result;
  }

  parameterAt(s: Grid): Grid {
    if (s.data.every(isEnd)) return s;
    if (this.#last?.s !== s) {
      const { backend } = this.#batch;
      this.#last = {
        s,
        parameter: recalledParameters(this.#curves, s, backend) ?? parametersBy(this.inverse, s, backend),
      };
    }
    return this.#last.parameter;
  }

  /** Padded with 0. */
  tightBends(): Grid {
    const ends = new Lists(this.length.lanes);
    for (let lane = 0; lane < this.length.lanes; lane++)
      for (const end of this.#curves[lane].tight) ends.push(lane, end);
    return ends.padded(0);
  }

  survey(): Grid {
    const samples = zeros(mostPanels(this.#curves) * SURVEY_STEPS + 1, this.length.lanes);
    const { data, lanes } = samples;
    data.fill(1);
    for (const [lane, { family, first, last }] of this.#curves.entries()) {
      const { panels } = family;
      for (let panel = first, to = lane; panel <= last; panel++) {
        const step = (panels.to[panel] - panels.from[panel]) / SURVEY_STEPS;
        for (let i = 0; i < SURVEY_STEPS; i++, to += lanes) data[to] = panels.from[panel] + i * step;
      }
    }
    return samples;
  }
}
