// Measures a curve by halving panels until each is resolved. Every choice is made case by case.

import { GROUP } from '../../../kernels/language/graph.ts';
import type { Real } from '../../../kernels/language/real.ts';
import { INVERSE, measuredPanel, PANEL, RULE } from '../../../kernels/model/arc-length.ts';
import type { Curve, Point } from '../../../kernels/model/curves.ts';
import { type Block, laneStart } from '../../backends/backend.ts';
import type { Place } from '../../base/fault.ts';
import { add, at, type Grid, perPoint, sub, type Vector, ZERO, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { CurveSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { norm, subtractVectors } from '../vectors.ts';
import { ArcLength, type Measured, measuredBy, Panels } from './arc-length.ts';
import { ENDS } from './cells.ts';
import { Geometry } from './geometry.ts';
import type { Path } from './path.ts';
import { recalled } from './recall.ts';
import { Lists, merged, rowsOf } from './scan.ts';
import { entriesOf, lanesOf, type Sampler, Samples, type Traced, traced, tracedList } from './traced.ts';

const FIRST_PANELS = 4;
const MOST_PANELS = 20_000;
const NARROWEST = 1e-12;
/** On the interpolated speed; the integral comes out some tens of times better. */
const LENGTH_TOLERANCE = 1e-13;
const TANGENT_TOLERANCE = 1e-8;
/** In radians, and as a share of the length. */
const LARGEST_CORNER = 1e-6;
const LARGEST_GAP = 1e-9;
/** Keeps the grids of one evaluation small, however many panels a case needs. */
const PANELS_AT_ONCE = 1 << 13;

const CHEBYSHEV = tracedList(entriesOf(perPoint(RULE)));

export type Defect = 'undefined' | 'still' | 'corner' | 'gap' | 'restless';

export interface Measurable {
  readonly curve: Traced<(parameter: Real) => Point>;
  /** Given if it is all that the curve depends on. */
  readonly spec?: CurveSpec;
  /** Parameters where the curve changes formula, in no order. */
  readonly seams: Grid;
  /** How far from a seam a parameter must be for rounding not to put it on the other side, or `ZERO`. */
  readonly margin: Grid;
  readonly place: Place;
  /** Of its formulas, if it has any. Fails the cases where that is not finite. */
  readonly positionAt?: (parameter: Grid) => Vector;
  /** What must not jump, if the curve may have corners of its own. Otherwise that is its tangent. */
  readonly slopeAt?: (parameter: Grid) => Vector;
  explain(defect: Defect, parameter: number, lane: number): readonly [cause: string, cure: string];
}

function firstPanels({ seams, margin }: Measurable, lanes: readonly number[]): Panels {
  const ordered = merged([seams, ZERO]);
  const panels = new Panels();
  for (const lane of lanes) {
    const sliver = 8 * at(margin, 0, lane);
    let from = 0;
    for (let point = 0; point <= ordered.points; point++) {
      const last = point === ordered.points;
      const to = last ? 1 : at(ordered, point, lane);
      if (!last && (to - from <= sliver || 1 - to <= sliver)) continue;
      const parts = Math.ceil(FIRST_PANELS * (to - from));
      const step = (to - from) / parts;
      for (let i = 1; i <= parts; i++) panels.push(lane, from + (i - 1) * step, i < parts ? from + i * step : to, -1);
      from = to;
    }
  }
  return panels;
}

/** An end of each of some rows of panels. A row that a case lacks is empty. */
function endsOf(ends: readonly number[], { data, points, lanes }: Grid): Grid {
  const grid = zeros(points, lanes);
  for (let i = 0; i < data.length; i++) if (data[i] >= 0) grid.data[i] = ends[data[i]];
  return grid;
}

const DEFECTS: readonly Defect[] = ['undefined', 'still', 'corner', 'gap', 'restless'];

class Measurement {
  readonly #curve: Measurable;
  readonly #batch: Batch;
  /** A first estimate of each length, which the tolerance is relative to. */
  readonly #scale: Float64Array;
  /** Each case's first defect, counted from 1, and its parameter. */
  readonly #defect: Grid;
  readonly #where: Grid;
  readonly #lanes: number;
  readonly #sampler: Sampler;
  #records = new Float64Array();
  #used = 0;

  constructor(curve: Measurable, lanes: number, batch: Batch) {
    this.#curve = curve;
    this.#batch = batch;
    this.#lanes = lanes;
    this.#sampler = traced('panel', measuredPanel, curve.curve, curve.margin, CHEBYSHEV);
    this.#scale = new Float64Array(lanes);
    this.#defect = zeros(1, lanes);
    this.#where = zeros(1, lanes);
  }

  /** By lane, for the listed ones. */
  run(lanes: readonly number[]): Measured[] {
    this.#records = new Float64Array(lanes.length * FIRST_PANELS * PANEL.size);
    // A constant term that is not finite leaves no trace in the slopes.
    this.#curve.positionAt?.(ENDS);
    let panels = firstPanels(this.#curve, lanes);
    for (let round = 0; panels.offset.includes(-1); round++) {
      const errors = this.#sample(panels, round === 0);
      panels = this.#refine(panels, errors);
      this.#report();
    }
    const curves = measuredBy(panels, this.#records);
    if (this.#curve.margin !== ZERO) this.#checkJoins(panels, curves);
    return curves;
  }

  /** Integrates each new panel whose tangent is resolved, and gives the errors in length. */
  #sample(panels: Panels, first: boolean): Float64Array {
    const lanes = this.#lanes;
    const lists = new Lists(lanes);
    const open: number[] = [];
    for (let panel = 0; panel < panels.count; panel++) {
      if (panels.offset[panel] >= 0) continue;
      lists.push(panels.lane[panel], panel);
      if (open.at(-1) !== panels.lane[panel]) open.push(panels.lane[panel]);
    }
    const pending = lists.padded(-1);
    const errors = new Float64Array(panels.count);
    const chunk = Math.ceil(PANELS_AT_ONCE / lanes);
    for (let start = 0; start < pending.points; start += chunk) {
      const points = Math.min(chunk, pending.points - start);
      const rows = { data: pending.data.subarray(start * lanes, (start + points) * lanes), points, lanes };
      const ends = [panels.from, panels.to].map((list) => endsOf(list, rows));
      const judge = (block: Block): void => {
        for (const lane of open) {
          for (let row = 0; row < points && rows.data[row * lanes + lane] >= 0; row++) {
            const panel = rows.data[row * lanes + lane];
            this.#copy(block.data, laneStart(block, lane) + row * PANEL.size * GROUP);
            errors[panel] = this.#error(lane, first);
            if (!(first ? errors[panel] < Infinity : this.#accurate(errors[panel], lane))) continue;
            panels.offset[panel] = this.#used;
            this.#used += PANEL.size;
          }
        }
      };
      new Samples(this.#batch.backend, this.#sampler, ...ends).run(judge, open);
    }
    return errors;
  }

  #accurate(error: number, lane: number): boolean {
    return error <= LENGTH_TOLERANCE * this.#scale[lane];
  }

  /** Puts a panel after those that are kept. */
  #copy(results: Float64Array, start: number): void {
    if (this.#used === this.#records.length) {
      const larger = new Float64Array(2 * this.#used);
      larger.set(this.#records);
      this.#records = larger;
    }
    const [records, offset] = [this.#records, this.#used];
    for (let field = 0; field < PANEL.size; field++) records[offset + field] = results[start + field * GROUP];
  }

  /** Of that panel's length. Notes a speed that is not finite or is as good as zero. */
  #error(lane: number, first: boolean): number {
    const [records, offset] = [this.#records, this.#used];
    const width = records[offset + INVERSE.width];
    const slowest = records[offset + PANEL.slowest];
    if (!(slowest * width > 1e-12 * records[offset + PANEL.length]))
      this.#note(lane, slowest < 0 ? 'undefined' : 'still', records[offset + PANEL.where]);
    if (first) this.#scale[lane] += records[offset + PANEL.length];
    const isResolved = records[offset + PANEL.tangentError] <= TANGENT_TOLERANCE;
    return isResolved ? 0.5 * width * records[offset + PANEL.speedError] : Infinity;
  }

  #refine(panels: Panels, errors: Float64Array): Panels {
    if (errors.every((error, panel) => this.#accurate(error, panels.lane[panel]))) return panels;
    const refined = new Panels();
    const halved = new Int32Array(this.#lanes);
    for (let panel = 0; panel < panels.count; panel++) {
      const [lane, from, to] = [panels.lane[panel], panels.from[panel], panels.to[panel]];
      if (this.#accurate(errors[panel], lane)) {
        refined.push(lane, from, to, panels.offset[panel]);
        continue;
      }
      if (to - from < NARROWEST + 8 * at(this.#curve.margin, 0, lane)) this.#note(lane, 'corner', from);
      if (2 * ++halved[lane] > MOST_PANELS) this.#note(lane, 'restless', from);
      refined.push(lane, from, 0.5 * (from + to), -1);
      refined.push(lane, 0.5 * (from + to), to, -1);
    }
    return refined;
  }

  /** Panels stop a margin short of their ends, so only this sees whether neighbours meet. */
  #checkJoins(panels: Panels, curves: readonly Measured[]): void {
    const { curve, margin, slopeAt, positionAt } = this.#curve;
    const lanes = this.#lanes;
    const lists = new Lists(lanes);
    for (let i = 0; i < panels.count; i++) if (panels.from[i] > 0) lists.push(panels.lane[i], panels.from[i]);
    const joins = lists.padded(0.5);
    const sides = [sub(joins, margin), add(joins, margin)];
    const [before, after] = sides.map((side) => slopeAt?.(side) ?? new Geometry(this.#batch, curve, side).tangent);
    const corner = norm(subtractVectors(after, before));
    const gap = positionAt ? norm(subtractVectors(positionAt(sides[1]), positionAt(sides[0]))) : ZERO;
    for (let point = 0; point < joins.points; point++) {
      for (let lane = 0; lane < lanes; lane++) {
        if (!curves[lane]) continue;
        const join = at(joins, point, lane);
        if (!(at(gap, point, lane) <= LARGEST_GAP * curves[lane].length)) this.#note(lane, 'gap', join);
        if (!(at(corner, point, lane) <= LARGEST_CORNER)) this.#note(lane, 'corner', join);
      }
    }
    this.#report();
  }

  #note(lane: number, defect: Defect, parameter: number): void {
    if (this.#defect.data[lane] > 0) return;
    this.#defect.data[lane] = 1 + DEFECTS.indexOf(defect);
    this.#where.data[lane] = parameter;
  }

  #report(): void {
    this.#batch.require(
      this.#defect,
      (defect) => defect === 0,
      this.#curve.place,
      (defect, _, lane) => this.#curve.explain(DEFECTS[defect - 1], at(this.#where, 0, lane), lane),
    );
  }
}

/** Cases whose curve is not smooth fail. */
export function measure(curve: Measurable, batch: Batch): ArcLength {
  const [{ spec }, lanes] = [curve, Math.max(lanesOf(curve.curve), curve.seams.lanes)];
  const run = (listed: readonly number[]): Measured[] => new Measurement(curve, lanes, batch).run(listed);
  return new ArcLength(spec ? recalled(spec, batch, lanes, run) : run(indices(lanes)), batch);
}

/** A path whose arc length has to be found by quadrature. */
export function measuredPath(
  curve: Traced<Curve>,
  arcLength: ArcLength,
  seams: Grid,
  flat: boolean,
  batch: Batch,
  blame?: Path['blame'],
): Path {
  const { length, turn, steepest, inverse } = arcLength;
  return {
    ...{ traced: curve, inverse, blame, length, flat, turn, steepest },
    knots: rowsOf(arcLength.fractionAt(seams)),
    at: (u) => new Geometry(batch, curve, u, u, blame && (() => blame(u))),
    survey: () => arcLength.survey(),
    parameterAt: (s) => arcLength.parameterAt(s),
    fractionAt: (parameter) => arcLength.fractionAt(parameter),
  };
}
