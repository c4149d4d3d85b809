// Adaptive integration over s, for integrands with kinks and jumps that nothing announces, such as abs(M3).
import { at, type Grid, zeros } from '../base/grid.ts';
import { indices, inTurns } from '../base/sampling.ts';
import { insideOf, placesIn, type Span, spansBetween } from '../model/curves/cells.ts';

const DEGREE = 10;
/** Clenshaw and Curtis's rule. It reads both ends, so a jump cannot hide between two spans. */
const NODES = indices(DEGREE + 1).map((j) => Math.sin((Math.PI * j) / (2 * DEGREE)) ** 2);
const WEIGHTS = NODES.map((_, j) => {
  const term = (k: number): number => ((k === DEGREE ? 1 : 2) * Math.cos((Math.PI * k * j) / DEGREE)) / (k * k - 1);
  const series = indices(DEGREE / 2, 2, 2).reduce((total, k) => total - term(k), 1);
  return series / (j === 0 || j === DEGREE ? 2 * DEGREE : DEGREE);
});

/** For each span, as a share of the integral of the absolute value. */
const TOLERANCE = 1e-10;
const NARROWEST = 1e-11;
/** With more open spans than this, and `each` more for each first one, the usual error of a span is taken for noise. */
const OPEN = { least: 64, each: 2 };
const ABOVE_NOISE = 100;

interface Panel extends Span {
  /** By the rule on the whole of it, and how far its parent's was from the sum of the halves. */
  value: number;
  error: number;
}

function nodesOf(span: Span): number[] {
  const [first, last] = insideOf(span);
  return NODES.map((t) => Math.min(last, Math.max(first, span.from + t * (span.to - span.from))));
}

const panel = (from: number, to: number): Panel => ({ from, to, value: 0, error: 0 });
const halvesOf = ({ from, to }: Span): Panel[] => [panel(from, (from + to) / 2), panel((from + to) / 2, to)];

/** The rule on the span whose values are the `index`th of a lane. */
function rule(values: Grid, index: number, lane: number, { from, to }: Span, of = (value: number) => value): number {
  let total = 0;
  for (let j = 0; j <= DEGREE; j++) total += WEIGHTS[j] * of(at(values, index * (DEGREE + 1) + j, lane));
  return total * (to - from);
}

/** The integral from the first of the ascending `bounds` to the last. */
export function integral(bounds: Grid, integrand: (s: Grid) => Grid, tolerance = TOLERANCE): Grid {
  const first = indices(bounds.lanes).map((lane) => spansBetween(bounds, lane));
  const wholes = inTurns([placesIn(first, NODES.length, nodesOf)], integrand);
  const lanes = Math.max(bounds.lanes, wholes.lanes);
  const [totals, sizes] = [zeros(1, lanes), new Float64Array(lanes)];
  let open = indices(lanes).map((lane) =>
    first[lane % bounds.lanes].map((span, i): Panel => {
      sizes[lane] += rule(wholes, i, lane, span, Math.abs);
      return { from: span.from, to: span.to, value: rule(wholes, i, lane, span), error: 0 };
    }),
  );
  for (let round = 0; open.some((own) => own.length > 0); round++) {
    const halves = open.map((own) => own.flatMap(halvesOf));
    const values = inTurns(
      [placesIn(round === 0 ? halves.slice(0, bounds.lanes) : halves, NODES.length, nodesOf)],
      integrand,
    );
    open = open.map((parents, lane) => {
      const own = halves[lane];
      for (const [i, half] of own.entries()) half.value = rule(values, i, lane, half);
      for (const [i, half] of own.entries())
        half.error = Math.abs(half.value + own[i ^ 1].value - parents[i >> 1].value);
      const most = OPEN.least + OPEN.each * first[lane % bounds.lanes].length;
      const noise = own.length > 2 * most ? own.map(({ error }) => error).sort((a, b) => b - a)[most] : 0;
      const allowed = Math.max(tolerance * sizes[lane], ABOVE_NOISE * noise);
      const next: Panel[] = [];
      for (const half of own) {
        if (half.error > allowed && half.to - half.from > NARROWEST) next.push(half);
        else totals.data[lane] += half.value;
      }
      return next;
    });
  }
  return totals;
}
