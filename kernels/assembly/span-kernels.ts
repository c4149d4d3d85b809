// A span of the exact rod under small displacements. Equilibrium gives its resultants outright, so its flexibility is an
// integral along it, and Gauss quadrature converges on that faster than any power of the step.
import { linearStrains } from '../elements/shooting3d.ts';
import { type Fields, loadsOn, readStation, type Station } from '../elements/station.ts';
import type { Kernel } from '../language/graph.ts';
import {
  fold,
  type Index,
  index,
  kernel,
  loop,
  type Position,
  type Reals,
  type Signature,
} from '../language/kernel.ts';
import { dot, type Real, range, real, sum } from '../language/real.ts';
import { gaussRule } from '../math/gauss.ts';
import { legendreAt, legendreIntegrals } from '../math/legendre.ts';
import { SmallRotation } from '../math/rotation.ts';
import { type Action, Space } from '../math/space.ts';
import { cross, fromAxes, minus, ORIGIN, plus, type Triad, times, toAxes, type Vec, vec } from '../math/vector.ts';

/** Below this share of the compliance in bending, that of a strain is rounding. */
const RIGID = 1e-13;
export const TINY = 1e-300;

const TABLES = ['series', 'integrals', 'shares', 'terms'] as const;

/**
 * Four square tables, each row of which has an entry for every Gauss point. By degree: what turns weighted values into a
 * Legendre series, and the integral of each polynomial from −1 to the point. By point: the share of each weighted value in
 * the integral up to there. By degree again: what turns plain values into a Legendre series.
 */
export function spanRule(count: number): number[] {
  const { points, weights } = gaussRule(count);
  const series = points.map((x) => range(count).map((degree) => legendreAt(degree, x) * (degree + 0.5)));
  const integrals = points.map((x) => legendreIntegrals(x, new Float64Array(count)));
  const byDegree = (columns: readonly ArrayLike<number>[]): number[] =>
    range(count).flatMap((degree) => columns.map((column) => column[degree]));
  const shares = integrals.flatMap((upTo) =>
    series.map((terms) => terms.reduce((total, term, degree) => total + term * upTo[degree], 0)),
  );
  const plain = series.map((terms, point) => terms.map((term) => term * weights[point]));
  return [...byDegree(series), ...byDegree(integrals), ...shares, ...byDegree(plain)];
}

export interface SpanSetup {
  readonly action: Action;
  /** A span's stations are its start, so many Gauss points and its end. */
  readonly points: number;
  /** If it warps: how many Legendre moments of its twist are unknowns of their own. Otherwise 0. */
  readonly twists: number;
  /** Whether the stations are those of so many `pieces` of a single span. Otherwise each item is a span of one piece. */
  readonly joined?: boolean;
  /** Of each station, as block and name. Its geometry is in `stations`, and the rest in `laws`, every `lawStep` numbers. */
  readonly fields: readonly (readonly [block: string, name: string])[];
}

export const isLoaded = ({ fields }: SpanSetup): boolean => fields.some(([block]) => block === 'loads');

/**
 * Everything is referred to the span's start, and is in the axes of the section there. In global axes, the rounding of a
 * straight span's flexibility in bending would swamp that along it.
 */
export class Span {
  readonly space: Space;
  readonly axes: Triad;
  readonly points: number;
  readonly #k: Signature;
  readonly #setup: SpanSetup;
  readonly #start: Vec;
  readonly #piece: Index;

  /** Of a joined span, it reads one `piece`, which it still refers to the start of them all. */
  constructor(k: Signature, setup: SpanSetup, piece = k.item) {
    this.#k = k;
    this.#piece = piece;
    this.#setup = setup;
    this.points = setup.points;
    this.space = new Space(setup.action, false);
    ({ axes: this.axes, position: this.#start } = this.station(0, setup.joined ? index(0) : piece));
  }

  fields(station: Position, piece = this.#piece): Fields {
    const record = piece.mul(this.points + 2).add(station);
    return (block, name) => {
      const isGeometry = block === 'geometry';
      const fields = this.#setup.fields.filter(([own]) => (own === 'geometry') === isGeometry);
      const place = fields.findIndex((each) => each[0] === block && each[1] === name);
      if (place < 0) return real(0);
      const first = record.mul(isGeometry ? fields.length : this.#k.count('lawStep'));
      return this.#k.input(isGeometry ? 'stations' : 'laws').get(first.add(place));
    };
  }

  station(i: Position, piece = this.#piece): Station {
    // The scaled and the constant loads act in full.
    return readStation(this.#setup.action, this.fields(i, piece), [real(1), real(1)]);
  }

  arm({ position }: Station): Vec {
    return toAxes(this.axes, minus(position, this.#start));
  }

  get chord(): Vec {
    return this.arm(this.station(this.points + 1));
  }

  rule(table: (typeof TABLES)[number], row: Position, point: Index): Real {
    return this.#k.input('rule').get(
      index(row)
        .add(TABLES.indexOf(table) * this.points)
        .mul(this.points)
        .add(point),
    );
  }

  /** Where a term of one of the span's series is. */
  term(degree: Index): Index {
    return this.#piece.mul(this.points).add(degree).mul(this.space.freedoms);
  }

  /** The load on the length that a Gauss point stands for. */
  load(point: Index): Real[] {
    const station = this.station(point.add(1));
    const { force, torque } = loadsOn(station, new SmallRotation(ORIGIN), times(station.axes[0], station.length));
    const own = toAxes(this.axes, force);
    return this.space.values(own, plus(toAxes(this.axes, torque), cross(this.arm(station), own)));
  }

  /** Stores the Legendre series of something that is given, times its weight, at each Gauss point. */
  expand(series: Reals, weighted: (point: Index) => readonly Real[]): void {
    const n = this.space.freedoms;
    const values = this.#k.output('scratch');
    loop(this.points, (point) => values.write(point.mul(n), weighted(point)));
    loop(this.points, (degree) => {
      const terms = fold(this.points, range(n).fill(0), (point, sums) =>
        values.read(point.mul(n), n).map((value, i) => sums[i].add(value.mul(this.rule('series', degree, point)))),
      );
      series.write(this.term(degree), terms);
    });
  }

  /** All the load between the start and a Gauss point. */
  loadUpTo(series: Reals, point: Index): Real[] {
    return isLoaded(this.#setup) ? this.integralTo(series, point) : range(this.space.freedoms).map(() => real(0));
  }

  /** Of a series, from the start to a Gauss point. */
  integralTo(series: Reals, point: Index): Real[] {
    const n = this.space.freedoms;
    return fold(this.points, range(n).fill(0), (degree, sums) =>
      series.read(this.term(degree), n).map((term, i) => sums[i].add(term.mul(this.rule('integrals', degree, point)))),
    );
  }

  /** A Gauss point's station, and the force and moment in its axes, from the resultants at the start less the load since. */
  section(point: Index, resultants: readonly Real[]): { station: Station; force: Vec; moment: Vec } {
    const station = this.station(point.add(1));
    const [force, moment] = this.space.vectors(resultants);
    const local = (vector: Vec): Vec => toAxes(station.axes, fromAxes(this.axes, vector));
    return { station, force: local(force), moment: local(minus(moment, cross(this.arm(station), force))) };
  }

  /** The rigid motion that the length at a Gauss point gives the rest of the span, under some resultants. */
  yielding(point: Index): (resultants: readonly Real[], withFreeStrains: boolean) => Real[] {
    const { space } = this;
    const station = this.station(point.add(1));
    const [a, b, c] = station.axes.map((axis) => toAxes(this.axes, axis));
    const compliance = this.#setup.twists > 0 ? keptFromTwisting(station.compliance) : station.compliance;
    const strains = linearStrains({ ...station, compliance, axes: [a, b, c] });
    const arm = this.arm(station);
    return (resultants, withFreeStrains) => {
      const [force, moment] = space.vectors(resultants);
      const [stretch, bend] = strains(force, minus(moment, cross(arm, force)), withFreeStrains);
      return space.values(minus(stretch, cross(bend, arm)), bend).map((value) => value.mul(station.length));
    };
  }

  /** The rigid motion that a unit twist at a Gauss point gives the rest of the span. It turns about the shear centre. */
  perTwist(point: Index): Real[] {
    const station = this.station(point.add(1));
    const strains = station.compliance[3].map((entry, i, row) => (i === 3 ? real(1) : entry.div(row[3])));
    const [stretch, bend] = [0, 3].map((first) =>
      toAxes(
        this.axes,
        fromAxes(
          station.axes,
          vec((i) => strains[first + i]),
        ),
      ),
    );
    return this.space.values(minus(stretch, cross(bend, this.arm(station))), bend);
  }
}

const keptFromTwisting = (compliance: Station['compliance']): Real[][] =>
  compliance.map((row, i) =>
    row.map((entry, j) =>
      i === 3 || j === 3 ? real(0) : entry.sub(row[3].mul(compliance[3][j]).div(compliance[3][3])),
    ),
  );

/**
 * By degree, the Legendre terms of `perTwist`, and last that of the torque that the load takes away. The torque's series ends
 * with the twist's moments, so its next two terms tell what is left out.
 */
function twistTerms(span: Span, loadUpTo: (point: Index) => Real[], twists: number): Real[][] {
  const size = span.space.freedoms + 1;
  const vanishes: boolean[] = [];
  const sums = fold(span.points, range((twists + 2) * size).fill(0), (point, before) => {
    const motion = span.perTwist(point);
    const values = [...motion, dot(motion, loadUpTo(point))];
    for (const [i, value] of values.entries()) vanishes[i] = value.constant === 0;
    return before.map((total, i) => total.add(values[i % size].mul(span.rule('terms', Math.floor(i / size), point))));
  });
  return range(twists + 2).map((degree) => range(size).map((i) => (vanishes[i] ? real(0) : sums[degree * size + i])));
}

/** A span's results by name, each a constant or a place among the `size` numbers that the kernel stores for it. */
export interface SpanResults {
  readonly kernel: Kernel;
  readonly entries: ReadonlyMap<string, { constant: number } | { place: number }>;
  readonly size: number;
}

const traced = new Map<string, SpanResults>();
export const keyOf = ({ action, points, twists, joined, fields }: SpanSetup): string =>
  `${joined ? 'joined ' : ''}${action} ${points} ${twists} ${fields.join(';')}`;
const largest = (values: readonly Real[]): Real => values.reduce((a, b) => a.max(b));

/** The integrals of some values, the sum of the sizes of their last two Legendre terms, and the integrals of their sizes. */
export function integrate(span: Span, weighted: (point: Index) => readonly Real[], count: number): Real[][] {
  const vanishes: boolean[] = [];
  const sums = fold(span.points, range(4 * count).fill(0), (point, before) => {
    const [even, odd] = [2, 1].map((back) => span.rule('series', span.points - back, point));
    return weighted(point).flatMap((value, i) => {
      vanishes[i] = value.constant === 0;
      return [value, value.mul(even), value.mul(odd), value.abs()].map((term, j) => before[4 * i + j].add(term));
    });
  });
  return range(count).map((i) => {
    const [total, even, odd, size] = sums.slice(4 * i, 4 * i + 4).map((value) => (vanishes[i] ? real(0) : value));
    return [total, even.abs().add(odd.abs()), size];
  });
}

const pairsOf = (n: number): number[][] => range(n).flatMap((i) => range(n - i).map((j) => [i, i + j]));

/** What `integrate` gives for a piece's flexibility and, if it is loaded, for its load and its drift. `before` is the load before it. */
function integralsOf(k: Signature, setup: SpanSetup, span: Span, before: readonly Real[] = []): Real[][] {
  const n = span.space.freedoms;
  const pairs = pairsOf(n);
  const flexibility = integrate(
    span,
    (point) => {
      const yielding = span.yielding(point);
      const columns = range(n).map((j) =>
        yielding(
          range(n).map((i) => real(Number(i === j))),
          false,
        ),
      );
      return pairs.map(([i, j]) => columns[j][i]);
    },
    pairs.length,
  );
  if (!isLoaded(setup)) return flexibility;
  const series = k.output('loadSeries');
  span.expand(series, (point) => span.load(point));
  const loads = integrate(span, (point) => span.load(point), n);
  const drift = integrate(
    span,
    (point) =>
      span.yielding(point)(
        span.loadUpTo(series, point).map((value, i) => value.add(before[i] ?? 0).neg()),
        true,
      ),
    n,
  );
  return [...flexibility, ...loads, ...drift];
}

/**
 * The pieces of a joined span are all referred to its start, so their integrals add up, and so do the errors of those. A soft
 * piece may act as a hinge and leave the result to the others, whose errors the sums then hide. So the `doubts` are the most
 * that any piece is off by for its own size, and the rounding of the sum against the stiffest.
 */
function joinedIntegrals(k: Signature, setup: SpanSetup, n: number): { integrals: Real[][]; doubts: Real[] } {
  const pairs = pairsOf(n);
  const count = pairs.length + (isLoaded(setup) ? 2 * n : 0);
  const traceOf = (integrals: Real[][]): Real => sum(pairs.flatMap(([i, j], p) => (i === j ? integrals[p][0] : [])));
  const vanishes: boolean[] = [];
  const [worst, stiffest, weights, ...sums] = fold(
    k.count('pieces'),
    range(3 + 3 * count).fill(0),
    (piece, [worst, stiffest, weights, ...before]) => {
      const span = new Span(k, setup, piece);
      const load = range(n).map((i) => before[3 * (pairs.length + i)]);
      const own = integralsOf(k, setup, span, load);
      const [trace, weight, drift] = [traceOf(own), span.station(1).length, own.slice(pairs.length + n)];
      const errors = [
        largest(own.slice(0, pairs.length).map(([, tail]) => tail)).div(trace),
        sum(drift.map(([, tail]) => tail)).div(sum(drift.map(([, , size]) => size)).add(TINY)),
      ];
      const after = own.flat().map((value, i) => {
        vanishes[i] = value.constant === 0;
        return before[i].add(value);
      });
      return [largest([worst, ...errors]), stiffest.max(weight.div(trace)), weights.add(weight), ...after];
    },
  );
  const integrals = range(count).map((i) => range(3).map((j) => (vanishes[3 * i + j] ? real(0) : sums[3 * i + j])));
  return { integrals, doubts: [worst, traceOf(integrals).mul(stiffest).div(weights).mul(Number.EPSILON)] };
}

/** Of the last terms of an integrand's series: ten times what its integral may be off by, up to any place in the span. */
export const TAIL_SHARE = 0.1;

/**
 * For each span: `axis{i}{j}`, `chord{i}`, the `flexibility{i}{j}` (i ≤ j) against the resultants at its start, its whole
 * `load{i}`, the `drift{i}` that the loads cause by themselves, and its `roughness`. That is `TAIL_SHARE` of the last terms of
 * the integrands' series against the integrals; the error is smaller, and far smaller where the rod is smooth. The series of
 * the load goes to `loadSeries`. One that warps also has `perTwist{k} {i}` and `loadTorque{k}`, of `twistTerms`.
 */
export function spanKernel(setup: SpanSetup): SpanResults {
  const key = `span ${keyOf(setup)}`;
  const known = traced.get(key);
  if (known) return known;
  const entries = new Map<string, { constant: number } | { place: number }>();
  const stored: Real[] = [];
  const name = (label: string, value: Real): void =>
    void entries.set(
      label,
      value.constant === undefined ? { place: stored.push(value) - 1 } : { constant: value.constant },
    );

  const made = kernel(key, (k) => {
    const span = new Span(k, setup, setup.joined ? k.count('pieces').sub(1) : k.item);
    const n = span.space.freedoms;
    const pairs = pairsOf(n);
    const { integrals, doubts } = setup.joined
      ? joinedIntegrals(k, setup, n)
      : { integrals: integralsOf(k, setup, span), doubts: [] };
    const flexibility = integrals.slice(0, pairs.length);
    const diagonal = flexibility.filter((_, p) => pairs[p][0] === pairs[p][1]).map(([total]) => total);
    const roots = diagonal.map((entry) => entry.add(sum(diagonal).mul(RIGID)).sqrt());
    const tails = flexibility.map(([, tail], p) => tail.div(roots[pairs[p][0]].mul(roots[pairs[p][1]])));
    for (const [p, [i, j]] of pairs.entries()) name(`flexibility${i}${j}`, flexibility[p][0]);

    let loadSize = real(TINY);
    if (isLoaded(setup)) {
      const [loads, drift] = [integrals.slice(-2 * n, -n), integrals.slice(-n)];
      loadSize = loadSize.add(sum(loads.map(([, , size]) => size)));
      // In the measure of energy, so that a stiff direction counts as much as a soft one.
      const driftSize = largest(drift.map(([, , size], i) => size.div(roots[i]))).add(TINY);
      for (const i of range(n)) {
        name(`load${i}`, loads[i][0]);
        name(`drift${i}`, drift[i][0]);
        tails.push(loads[i][1].div(loadSize), drift[i][1].div(roots[i]).div(driftSize));
      }
    }
    const roughness = [...tails.map((tail) => tail.mul(TAIL_SHARE)), ...doubts];
    const loadUpTo = (point: Index): Real[] =>
      isLoaded(setup) ? span.loadUpTo(k.output('loadSeries'), point) : range(n).map(() => real(0));
    for (const [degree, terms] of setup.twists > 0 ? twistTerms(span, loadUpTo, setup.twists).entries() : []) {
      if (degree >= setup.twists) roughness.push(...terms.map((term, i) => term.abs().div(i < n ? 1 : loadSize)));
      else
        for (const [i, term] of terms.entries()) name(i < n ? `perTwist${degree} ${i}` : `loadTorque${degree}`, term);
    }
    for (const [i, axis] of span.axes.entries()) for (const j of range(3)) name(`axis${i}${j}`, axis[j]);
    for (const [i, part] of span.chord.entries()) name(`chord${i}`, part);
    // A sum, since the largest of several numbers would drop a NaN.
    name(
      'roughness',
      largest(roughness).add(
        dot(
          roughness,
          roughness.map(() => 1e-9),
        ),
      ),
    );
    k.output('results').write(k.item.mul(stored.length), stored);
  });
  const results = { kernel: made, entries, size: stored.length };
  traced.set(key, results);
  return results;
}
