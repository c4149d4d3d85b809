// A member that buckles and straightens again does so around a peak of its force, or in space of its moment.
import { Part, type PartKind, type PartState } from '../../assembly/parts.ts';
import { ratesAlong } from '../../language/differentiate.ts';
import { above, and, atMost, below, choose, least } from '../../language/flags.ts';
import { fold, type Index, type Signature } from '../../language/kernel.ts';
import { held, type Real, range, real, sum } from '../../language/real.ts';
import { Cubic } from './arc.ts';
import { PEAK } from './tuning.ts';

/** One end of a step. Each pair is a value and its rate by the share of the step. */
export interface StepEnd {
  entry(place: Index): readonly Real[];
  /** By channel. */
  readonly factors: readonly (readonly Real[])[];
}

type ThrustsOf = NonNullable<PartKind['thrustsOf']>;

const SHARES = range(PEAK.intervals + 1).map((i) => i / PEAK.intervals);

const levelOver = (start: Real, end: Real, notable: Real): Real =>
  start
    .max(end)
    .mul(1 + PEAK.above)
    .max(notable);

const PER_POINT = 4;

/** The normal force and the three moments at each of a part's points, and their rates. */
function resultantsAt(part: Part, thrustsOf: ThrustsOf, { entry, factors }: StepEnd): Real[][] {
  const [state, rates] = range(2).map((i): PartState => {
    const vector = { get: (place: Index) => entry(place)[i] };
    const loads = factors.map((pair) => held(pair[i]));
    return [part.coordinates(0, vector), part.coordinates(1, vector), part.forces(0, part.shape.forces, vector), loads];
  });
  const values = thrustsOf(part, state).flat(2);
  const direction = state.flatMap((list, i) => list.map((value, j) => [value, rates[i][j]] as const));
  return [values, ratesAlong(values, direction)];
}

/** Over a part's points: the mean square of the compression at each of the `SHARES`, and then in space that of the moment. */
function squaresOf(part: Part, thrustsOf: ThrustsOf, ends: readonly StepEnd[]): Real[] {
  const [[a, p], [b, q]] = ends.map((end) => resultantsAt(part, thrustsOf, end));
  const cubics = a.map((_, i) => new Cubic(a[i], b[i], p[i], q[i]));
  const points = range(cubics.length / PER_POINT).map((i) => cubics.slice(i * PER_POINT, (i + 1) * PER_POINT));
  const [normals, moments] = [points.map(([normal]) => normal), points.flatMap(([, ...moment]) => moment)];
  return [
    ...SHARES.map((t) => sum(normals.map((normal) => normal.at(t).neg().max(0).square()))),
    ...(part.shape.space.composes ? SHARES.map((t) => sum(moments.map((moment) => moment.at(t).square()))) : []),
  ].map((total) => total.div(normals.length));
}

/** The shares at which parabolas through each three of the values peak above both ends and the `notable` value. Else 1. */
function peaksAmong(values: readonly Real[], notable: Real): Real[] {
  const level = levelOver(values[0], values[PEAK.intervals], notable);
  return range(PEAK.intervals - 1).map((i) => {
    const [before, middle, after] = values.slice(i);
    const [slope, bend] = [after.sub(before).mul(0.5), before.add(after).sub(middle.mul(2))];
    const offset = slope.div(bend).neg();
    const height = slope.mul(offset).mul(0.5).add(middle);
    const peaks = and(below(bend, 0), atMost(offset.abs(), 1), above(height, level));
    return choose(peaks, offset.add(i + 1).div(PEAK.intervals), 1);
  });
}

/** The first share of a step at which any one force peaks above both ends and the `notable` value. Else 1. */
function peakOfForces(k: Signature, [start, end]: readonly StepEnd[], notable: Real): Real {
  return fold(k.count('forceCount'), [1], (i, [first]) => {
    const place = k.table('forces')(i);
    const [[a, from], [b, to]] = [start.entry(place), end.entry(place)];
    const t = from.div(from.sub(to));
    const towers = above(new Cubic(a, b, from, to).at(t).abs(), levelOver(a.abs(), b.abs(), notable));
    return [choose(and(above(t, 0), towers), least(first, t), first)];
  })[0];
}

/**
 * The first share of a step at which a force peaks, or the root mean square over a span of its compression or its moment. Else 1.
 * Single moments do not count: while a bend travels along a span, one of them would have a peak in every step.
 */
export function firstPeak(k: Signature, kinds: readonly PartKind[], ends: readonly StepEnd[], notable: Real): Real {
  return kinds.reduce(
    (earliest, { shape, thrustsOf }, g) => {
      if (!thrustsOf) return earliest;
      const measures = shape.space.composes ? 2 : 1;
      // A stout part's large moment must not hide the peak in a slender one.
      const weight = shape.space.composes ? 'bending' : 'length';
      return fold(k.count(`spanCount${g}`), [earliest], (span, [first]) => {
        const [start, count] = range(2).map((i) => k.table(`spans${g}`)(span.mul(2).add(i)));
        const [whole, ...integrals] = fold(count, range(1 + measures * SHARES.length).fill(0), (i, totals) => {
          const part = new Part(k, shape, start.add(i), 'output', String(g));
          const terms = [real(1), ...squaresOf(part, thrustsOf, ends)];
          return terms.map((term, j) => term.mul(part.field('part', weight)).add(totals[j]));
        });
        const means = integrals.map((integral) => integral.div(whole).sqrt());
        const series = range(measures).map((i) => means.slice(i * SHARES.length, (i + 1) * SHARES.length));
        return [least(first, ...series.flatMap((values) => peaksAmong(values, notable)))];
      })[0];
    },
    peakOfForces(k, ends, notable),
  );
}
