// Narrow features of smooth formulas: a neck, a pulse, a ripple. Interval arithmetic gives cells whose samples can miss
// nothing. It is often too cautious, so those samples then decide which of the cells are needed.
import { nearsZero } from '../../base/enclosure.ts';
import { at, type Grid, maximum, ONE, stack, ZERO } from '../../base/grid.ts';
import { keepsSign, width } from '../../base/intervals.ts';
import { clamp, indices } from '../../base/sampling.ts';
import { enclosed, GENTLE_DEGREE } from '../../study/enclose.ts';
import { namesIn } from '../../study/evaluate.ts';
import type { Expression, Formula, Variables } from '../../study/expression.ts';
import type { Batch } from '../batch.ts';
import { type Along, ENDS, leavesOf, placesIn, type Reading, type Span, subdivided } from './cells.ts';
import { Lists, merged } from './scan.ts';
import { seamsOfOne, uses } from './seams.ts';

/** Every mesh sees what a polynomial follows over so long a span. */
const WIDE = 1 / 8;
const NARROWEST = 1e-9;
/** Shares of a formula's peak: a change that is none, and the miss of a polynomial that follows it. */
const FLAT = 1e-12;
const FITS = 1e-8;
/** A narrow span that changes by this share is halved once more, for elements that integrate at two points. */
const MARKED = 0.01;
/** Of a polynomial, and of each cell. */
const POINTS = { fit: 16, cell: 24 };

const chebyshev = (count: number): number[] =>
  indices(count).map((i) => Math.sin((Math.PI * (i + 0.5)) / (2 * count)) ** 2);
const [FIT_NODES, CELL_NODES] = [POINTS.fit, POINTS.cell].map(chebyshev);

export interface Profile extends Formula {
  /** Whether results divide by it, as by a rigidity. A dip then counts by its ratio, however small its depth. */
  readonly divides?: boolean;
  /** Where it is used, if not from 0 to 1. */
  readonly between?: readonly [Formula, Formula];
}

function hides({ value, width: length, peak, area }: Reading, divides: boolean): boolean {
  const { range, slope, middle } = value;
  if (length < NARROWEST) return false;
  const dips = divides && middle > 0 && nearsZero(range);
  if (!dips && !(value.rough && width(range) > FLAT * (divides ? Math.abs(middle) : peak))) return false;
  // Halving would never end at the root in sqrt(s), but a short cell that only rises has no peak and little area.
  return dips || !keepsSign(slope) || width(range) * length > FITS * area;
}

interface Sample {
  readonly x: number;
  readonly y: number;
}

/** Whether the polynomial through the samples nearest to the span's Chebyshev points meets all the others. */
function fits(samples: readonly Sample[], { from, to }: Span, allowed: number): boolean {
  if (samples.length <= POINTS.fit) return true;
  const nodes: Sample[] = [];
  let next = 0;
  for (const [i, fraction] of FIT_NODES.entries()) {
    const x = from + fraction * (to - from);
    const last = samples.length - (POINTS.fit - i);
    while (next < last && samples[next + 1].x - x < x - samples[next].x) next++;
    nodes.push(samples[next++]);
  }
  const weights = nodes.map((node) =>
    nodes.reduce((w, { x }) => (x === node.x ? w : (w * (to - from)) / (node.x - x)), 1),
  );
  return samples.every(({ x, y }) => {
    let [miss, total] = [0, 0];
    for (let i = 0; i < nodes.length; i++) {
      if (x === nodes[i].x) return true;
      const weight = weights[i] / (x - nodes[i].x);
      miss += weight * (nodes[i].y - y);
      total += weight;
    }
    return Math.abs(miss) <= allowed * Math.abs(total);
  });
}

const isNarrow = ({ from, to }: Span): boolean => to - from < WIDE;
const hasNarrow = ({ halves }: Span): boolean => !!halves?.some((half) => isNarrow(half) || hasNarrow(half));

/** A constant factor moves no feature, and without it the cases of a sweep over that factor share the work. */
export function withoutFactors(node: Expression, variables: readonly string[]): Expression {
  if (node.kind !== 'call' || !['*', '/', 'neg'].includes(node.name)) return node;
  const moving = node.args.filter((arg) => variables.some((variable) => namesIn(arg).has(variable)));
  const scales = moving.length === 1 && (node.name !== '/' || moving[0] === node.args[0]);
  return scales ? withoutFactors(moving[0], variables) : node;
}

/** The ends of the narrow spans of one formula, padded with 0. `seams` must hold all the places where it switches. */
export function cutsOf(profile: Profile, along: Along, seams: Grid): Grid {
  const { variables, variablesAt, batch } = along;
  const formula = { ...profile, expression: withoutFactors(profile.expression, variables) };
  const term = enclosed(formula.expression, variables);
  const divides = profile.divides ?? false;
  if (term.degree <= (divides ? 1 : GENTLE_DEGREE)) return stack([]);
  const [from, to] = profile.between?.map((end) => clamp(batch.value(end), ZERO, ONE)) ?? [ZERO, ONE];
  const bounds = clamp(merged([along.marks ?? ENDS, seams]), from, maximum(from, to));
  const roots = subdivided(formula, term, along, bounds, (reading) => hides(reading, divides)).map((spans) =>
    spans.filter(hasNarrow),
  );
  if (roots.every((spans) => spans.length === 0)) return stack([]);

  const leaves = roots.map((spans) => spans.flatMap(leavesOf));
  const xs = placesIn(leaves, POINTS.cell, (span) => CELL_NODES.map((t) => span.from + t * (span.to - span.from)));
  const ys = batch.evaluate(formula, variablesAt(xs));
  const cuts = new Lists(roots.length);
  for (const [lane, spans] of roots.entries()) {
    const samples = indices(leaves[lane].length * POINTS.cell)
      .map((i) => ({ x: at(xs, i, lane), y: at(ys, i, lane) }))
      .filter(({ y }) => Number.isFinite(y));
    const relative = divides && samples.every(({ y }) => y > 0);
    const allowed = FITS * (relative ? 1 : samples.reduce((peak, { y }) => Math.max(peak, Math.abs(y)), 0));
    const cut = (span: Span, around: readonly Sample[]): void => {
      const own = around.filter(({ x }) => x > span.from && x < span.to);
      if (!span.halves || !hasNarrow(span) || fits(own, span, allowed)) {
        const changes = own.some(({ y }) => Math.abs(y - own[0].y) > (MARKED / FITS) * allowed);
        if (changes && ends.has(span.from) && ends.has(span.to) && isNarrow(span)) ends.add((span.from + span.to) / 2);
        return;
      }
      const [first, second] = span.halves;
      if (isNarrow(first)) for (const end of [span.from, first.to, span.to]) ends.add(end);
      cut(first, own);
      cut(second, own);
    };
    const ends = new Set<number>();
    const judged = relative ? samples.map(({ x, y }) => ({ x, y: Math.log(y) })) : samples;
    for (const span of spans) cut(span, judged);
    for (const end of ends) cuts.push(lane, end);
  }
  return cuts.padded(0);
}

/**
 * The places from 0 to 1 where a formula jumps or kinks, and more around its narrow features: each formula is close to a
 * polynomial of degree 15 between them, or else over every eighth of that stretch. In no order, and padded with 0.
 */
export function featuresOf(
  formulas: readonly Profile[],
  variables: readonly string[],
  variablesAt: (x: Grid) => Variables,
  batch: Batch,
  marks?: Grid,
): Grid {
  const along = { variables, variablesAt, batch, marks };
  return stack(
    formulas
      .filter((formula) => uses(formula, variables))
      .flatMap((formula) => {
        const seams = stack(seamsOfOne(formula, along));
        const cuts = cutsOf(formula, along, seams);
        // A case without cuts must not be solved as one with some because of its neighbours.
        return batch.acts(cuts) ? [seams, cuts] : [seams];
      }),
  );
}
