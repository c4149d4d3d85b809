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

/** One measured curve: a run of the panels, which it shares with the curves that were measured with it. */
export interface Measured {
  readonly panels: Panels;
  readonly records: Float64Array;
  readonly first: number;
  readonly last: number;
  readonly length: number;
  /** How far its tangent turns in all, and the largest size of the tangent's z. */
  readonly turn: number;
  readonly steepest: number;
  /** The parameters around its tight bends, which show as short panels. */
  readonly tight: readonly number[];
}

function measuredFrom(panels: Panels, records: Float64Array, first: number): Measured {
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
  return { panels, records, first, last, length, turn, steepest, tight };
}

/** By lane, for those that have panels. */
export function measuredBy(panels: Panels, records: Float64Array): Measured[] {
  const curves: Measured[] = [];
  for (let first = 0; first < panels.count; first = curves[panels.lane[first]].last + 1)
    curves[panels.lane[first]] = measuredFrom(panels, records, first);
  return curves;
}

function fractionOn({ panels: { from, to, offset }, records, first, last, length }: Measured, u: number): number {
  const panel = search(from, first, last, u);
  const x = (2 * (u - from[panel])) / (to[panel] - from[panel]) - 1;
  let within = 0;
  for (let power = TERMS - 1; power >= 0; power--) within = within * x + records[offset[panel] + INVERSE.terms + power];
  return records[offset[panel] + INVERSE.s] + within / length;
}

const isEnd = (s: number): boolean => s === 0 || s === 1;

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
    const lanes = curves.length;
    this.#curves = curves;
    this.#batch = batch;
    [this.length, this.turn, this.steepest] = [zeros(1, lanes), zeros(1, lanes), zeros(1, lanes)];
    let most = 0;
    for (let lane = 0; lane < lanes; lane++) {
      const { length, turn, steepest, first, last } = curves[lane];
      this.length.data[lane] = length;
      this.turn.data[lane] = turn;
      this.steepest.data[lane] = steepest;
      most = Math.max(most, last - first + 1);
    }
    if (lanes > 1 && most * lanes > MOST_IN_BATCH) batch.halve();
    const panels = tracedPieces(INVERSE.size, most, { lanes, packed: (backend) => this.#pack(backend, most) });
    this.inverse = traced('parameter', parameterByLength, panels, this.length);
  }

  #pack(backend: Backend, count: number): Block {
    const lanes = this.#curves.length;
    const block = backend.allocate(count * INVERSE.size, lanes);
    const { data } = block;
    for (let lane = 0; lane < padded(lanes); lane++) {
      const { panels, records, first, last } = this.#curves[Math.min(lane, lanes - 1)];
      let to = laneStart(block, lane);
      for (let panel = first; panel <= last; panel++) {
        for (let from = panels.offset[panel], end = from + INVERSE.size; from < end; from++, to += GROUP)
          data[to] = records[from];
      }
      for (let panel = last + 1; panel < first + count; panel++, to += INVERSE.size * GROUP) data[to] = BEYOND;
    }
    return block;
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
      const sampler = samplerOf(this.inverse, 'value', (parameter) => [parameter]);
      this.#last = { s, parameter: new Samples(this.#batch.backend, sampler, s).result(0) };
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
    const most = this.#curves.reduce((count, { first, last }) => Math.max(count, last - first + 1), 0);
    const samples = zeros(most * SURVEY_STEPS + 1, this.length.lanes);
    const { data, lanes } = samples;
    data.fill(1);
    for (const [lane, { panels, first, last }] of this.#curves.entries()) {
      for (let panel = first, to = lane; panel <= last; panel++) {
        const step = (panels.to[panel] - panels.from[panel]) / SURVEY_STEPS;
        for (let i = 0; i < SURVEY_STEPS; i++, to += lanes) data[to] = panels.from[panel] + i * step;
      }
    }
    return samples;
  }
}
