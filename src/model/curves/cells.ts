// Halves the stretch from 0 to 1 until interval arithmetic shows that no cell hides anything of a formula.
import { constant, type Enclosure, sampled } from '../../base/enclosure.ts';
import { at, type Grid, perPoint, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Enclosed } from '../../study/enclose.ts';
import type { Formula, Variables } from '../../study/expression.ts';
import type { Batch } from '../batch.ts';

/** A cell is read this far inside its ends, which may be jumps. */
const HAIR = 4e-13;
/** For one case, and for a whole batch. */
const MOST = { cells: 50_000, inBatch: 2_000_000 };

export const ENDS = perPoint([0, 1]);

/** Formulas along a coordinate that runs from 0 to 1. */
export interface Along {
  /** The names that change with the coordinate. */
  readonly variables: readonly string[];
  variablesAt(x: Grid): Variables;
  readonly batch: Batch;
  /** Ascending from 0 to 1: places between which no variable turns back more than a parabola does. */
  readonly marks?: Grid;
}

export interface Span {
  readonly from: number;
  readonly to: number;
  /** Set if the span was halved. */
  halves?: readonly [Span, Span];
}

/** What interval arithmetic shows of a span. */
export interface Reading {
  readonly width: number;
  readonly value: Enclosure;
  /** Whether a switch could hide in it. */
  readonly unsure: boolean;
  /** The largest size that the formula has shown so far in this case, and the largest size times width. */
  readonly peak: number;
  readonly area: number;
}

export const insideOf = ({ from, to }: Span): [number, number] => {
  const hair = Math.min(HAIR, (to - from) / 8);
  return [from + hair, to - hair];
};

export const leavesOf = (span: Span): Span[] => (span.halves ? span.halves.flatMap(leavesOf) : [span]);

/** Some places in each span of each lane. Lanes with fewer spans are padded with 0. */
export function placesIn(spans: readonly (readonly Span[])[], count: number, of: (span: Span) => number[]): Grid {
  const lanes = spans.length;
  const grid = zeros(count * spans.reduce((most, own) => Math.max(most, own.length), 0), lanes);
  for (let lane = 0; lane < lanes; lane++) {
    for (let i = 0; i < spans[lane].length; i++) {
      const places = of(spans[lane][i]);
      for (let j = 0; j < count; j++) grid.data[(i * count + j) * lanes + lane] = places[j];
    }
  }
  return grid;
}

export function spansBetween(bounds: Grid, lane: number): Span[] {
  const spans: Span[] = [];
  for (let i = 1; i < bounds.points; i++) {
    const [from, to] = [at(bounds, i - 1, lane), at(bounds, i, lane)];
    if (to > from) spans.push({ from, to });
  }
  return spans;
}

function requireFew(counts: Grid, formula: Formula, batch: Batch): void {
  batch.require(
    counts,
    (count) => count <= MOST.cells,
    formula.place,
    () => [
      `"${formula.text}" changes too often to be followed`,
      'Give it fewer steps or waves, or use their mean value',
    ],
  );
  if (counts.lanes > 1 && counts.data.reduce((a, b) => a + b) > MOST.inBatch) batch.halve();
}

/** The spans between ascending `bounds`, halved while `hides` says so: one list if the cases agree, or one for each. */
export function subdivided(
  formula: Formula,
  { inputs, enclose }: Enclosed,
  { variablesAt, batch }: Along,
  bounds: Grid,
  hides: (reading: Reading) => boolean,
): Span[][] {
  const inputsIn = (spans: readonly Span[][]): Grid[] => {
    const variables = variablesAt(
      placesIn(spans, 3, (span) => {
        const [from, to] = insideOf(span);
        return [from, (from + to) / 2, to];
      }),
    );
    return inputs.map((expression) => batch.evaluate({ ...formula, expression }, variables));
  };
  let open = indices(bounds.lanes).map((lane) => spansBetween(bounds, lane));
  if (open.every((spans) => spans.length === 0)) return open;
  let grids = inputsIn(open);
  const lanes = Math.max(bounds.lanes, ...grids.map((grid) => grid.lanes));
  if (lanes > bounds.lanes) open = indices(lanes).map((lane) => spansBetween(bounds, lane));
  const roots = open;
  const [peaks, areas, counts] = [0, 1, 2].map(() => zeros(1, lanes));

  const halve = (spans: readonly Span[], lane: number): Span[] => {
    const cells = spans.map(({ from, to }, i) => {
      const own = grids.map((grid) =>
        grid.points > 1
          ? sampled(at(grid, 3 * i, lane), at(grid, 3 * i + 1, lane), at(grid, 3 * i + 2, lane))
          : constant(at(grid, 0, lane)),
      );
      const cell = { width: to - from, inputs: own, unsure: false };
      const value = enclose(cell);
      const size = Number.isFinite(value.middle) ? Math.abs(value.middle) : 0;
      peaks.data[lane] = Math.max(peaks.data[lane], size);
      areas.data[lane] = Math.max(areas.data[lane], size * cell.width);
      return { width: cell.width, value, unsure: cell.unsure, peak: 0, area: 0 };
    });
    const halves: Span[] = [];
    for (const [i, span] of spans.entries()) {
      cells[i].peak = peaks.data[lane];
      cells[i].area = areas.data[lane];
      if (!hides(cells[i])) continue;
      const middle = (span.from + span.to) / 2;
      span.halves = [
        { from: span.from, to: middle },
        { from: middle, to: span.to },
      ];
      halves.push(...span.halves);
      counts.data[lane]++;
    }
    return halves;
  };

  for (open = open.map(halve); open.some((spans) => spans.length > 0); open = open.map(halve)) {
    requireFew(counts, formula, batch);
    grids = inputsIn(open);
  }
  return roots;
}
