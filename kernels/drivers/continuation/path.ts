// One case's path in the kernel's memory: its kept points, its metric, and the arithmetic on their vectors.
import type { PartKind } from '../../assembly/parts.ts';
import { and, atMost, below, choose, equal, type Flag, least, not } from '../../language/flags.ts';
import { fold, type Index, loop, type Reals, type Signature } from '../../language/kernel.ts';
import { dot, type Operand, type Real, range, real, rough, select, sum } from '../../language/real.ts';
import { sizeOf, type Variables, variablesIn } from '../../language/record.ts';
import { normaliseQuaternions } from '../mixed.ts';
import { beginSolve, PIVOT_RANGE, type Solve, solveOf } from '../newton.ts';
import { type Arc, type Blend, Cubic, type Products } from './arc.ts';
import { firstPeak, type StepEnd } from './peaks.ts';
import { EVENT, MODEL, PATH, PHASE, POINT, POINTS, SETTING } from './records.ts';
import { CONTRACTION, GAIN, METRIC, PEAK } from './tuning.ts';

export type Point = Readonly<Variables<typeof POINT>>;
type Kept = keyof typeof POINTS;
type Determinant = Pick<Point, 'mantissa' | 'exponent'>;

/** Root mean squares of the translations, the rotations and the forces. */
export type Sizes = readonly [translation: Real, rotation: Real, force: Real];

/** Places in the metric: of the last of those three kinds of unknown, and of the path's parameter. */
const FORCE = 2;
const PARAMETER = 3;

/** Where a kept point has an entry of its state; that of its tangent follows. */
export const keptPlace = (point: number, entry: number, size: number): number => 2 * (point * size + entry);

/** Whether nothing shows that a critical point lies between the two. */
export const alike = (a: Point, b: Point): Flag => and(equal(a.instability, b.instability), equal(a.sense, b.sense));

/** |det| at one point over that at another. */
export function determinantRatio(of: Determinant, over: Determinant): Real {
  const ranges = over.exponent.sub(of.exponent);
  // Three ranges outweigh any two mantissas, and then the size no longer matters.
  return [0.5, 1.5, 2.5].reduce(
    (ratio, gap) =>
      ratio.mul(select(ranges.less(-gap), 1 / PIVOT_RANGE, select(real(gap).less(ranges), PIVOT_RANGE, 1))),
    over.mantissa.div(of.mantissa).abs(),
  );
}

/** The load factor along an arc. */
export const loadAlong = ({ startPace, endPace }: Arc, start: Point, end: Point): Cubic =>
  new Cubic(start.factor, end.factor, start.slope.mul(startPace), end.slope.mul(endPace));

export class Path {
  readonly own: Variables<typeof PATH>;
  readonly setting: Readonly<Variables<typeof SETTING>>;
  readonly model: Readonly<Variables<typeof MODEL>>;
  readonly solve: Solve;
  readonly points: Readonly<Record<Kept, Variables<typeof POINT>>>;
  /** Whether it is followed in a GPU thread, whose own arithmetic is f32. */
  readonly resident: boolean;
  readonly #k: Signature;
  readonly #kinds: readonly PartKind[];

  constructor(k: Signature, kinds: readonly PartKind[], resident = false) {
    this.resident = resident;
    this.#k = k;
    this.#kinds = kinds;
    this.own = variablesIn(k.output('path'), PATH);
    this.setting = variablesIn(k.input('setting'), SETTING);
    this.model = variablesIn(k.input('model'), MODEL);
    this.solve = solveOf(k);
    const point = (name: Kept) => variablesIn(k.output('points'), POINT, POINTS[name] * sizeOf(POINT));
    this.points = { previous: point('previous'), last: point('last'), before: point('before'), past: point('past') };
  }

  isIn(phase: keyof typeof PHASE): Flag {
    return equal(this.own.phase, PHASE[phase]);
  }

  enter(phase: keyof typeof PHASE): void {
    this.own.phase = real(PHASE[phase]);
  }

  /** Hands the case to the host. */
  stop(event: keyof typeof EVENT): void {
    this.own.event = real(EVENT[event]);
  }

  /** From `previous` to `last`. */
  get arc(): Arc {
    return { length: this.own.arcLength, startPace: this.own.previousPace, endPace: this.own.lastPace };
  }

  set arc({ length, startPace, endPace }: Arc) {
    Object.assign(this.own, { arcLength: length, previousPace: startPace, lastPace: endPace });
  }

  /** The values of the load channels, and their rates: 1 for the channel that the path follows, else 0. */
  #channels(): [values: Real[], rates: Real[]] {
    const column = (first: number): Real[] =>
      range(this.#kinds[0].shape.channels).map((channel) => this.#k.output('factors').get(2 * channel + first));
    return [column(0), column(1)];
  }

  #place(point: Kept, entry: Index): Index {
    return this.#k.count('entries').mul(POINTS[point]).add(entry).mul(2);
  }

  /** An entry of a point's state, and of its tangent. */
  #read(point: Kept | 'present', entry: Index): Real[] {
    const k = this.#k;
    if (point === 'present') return [k.output('state').get(entry), k.output('tangent').get(entry)];
    return k.output('kept').read(this.#place(point, entry), 2);
  }

  /** The same of a kept point. Without an entry, its load factor and that one's rate. */
  kept(point: Kept, entry?: Index): Real[] {
    return entry ? this.#read(point, entry) : [this.points[point].factor, this.points[point].slope];
  }

  write(point: Kept, entry: Index, stateAndTangent: readonly Real[]): void {
    this.#k.output('kept').write(this.#place(point, entry), stateAndTangent);
  }

  /** An entry of a blend of the chord from `previous` to `last` and of their tangents. */
  blend([ofChord, ofPrevious, ofLast]: Blend, entry?: Index): Real {
    const [[a, p], [b, q]] = [this.kept('previous', entry), this.kept('last', entry)];
    return dot([b.sub(a), p, q], [ofChord, ofPrevious, ofLast]);
  }

  /** The sums in the metric of some terms, over the coordinates and the load factor, which has no entry. */
  sums(terms: (entry?: Index) => Real[]): Real[] {
    const ofLoad = terms().map((term) => term.mul(this.#parameterWeight));
    return fold(this.#k.count('coordinates'), ofLoad, (j, totals) =>
      terms(j).map((term, i) => totals[i].add(term.mul(this.#weight(j)))),
    );
  }

  /** Whether the forces at a point are plainly too small to twist a section off. */
  holds(point: Kept): Flag {
    const largest = this.#k.output('sums');
    largest.write(0, range(PARAMETER).fill(0));
    loop(this.#k.count('coordinates'), (j) => {
      const kind = this.#k.table('kinds')(j);
      largest.set(kind, largest.get(kind).max(this.#read(point, j)[0].abs()));
    });
    return atMost(largest.get(FORCE), this.setting.twistingForce);
  }

  /** The first share of the arc from the last point to the present one at which a thrust peaks. Else 1. */
  firstPeak({ startPace, endPace }: Arc): Real {
    const [values, rates] = this.#channels();
    const endAt = (point: 'last' | 'present', [factor, slope]: Real[], pace: Real): StepEnd => ({
      entry: (place) => {
        const [value, rate] = this.#read(point, place);
        return [value, rate.mul(pace)];
      },
      factors: rates.map((rate, channel) => [choose(rate, factor, values[channel]), rate.mul(slope).mul(pace)]),
    });
    const ends = [
      endAt('last', this.kept('last'), startPace),
      endAt('present', [dot(values, rates), real(1)], endPace),
    ];
    return firstPeak(this.#k, this.#kinds, ends, least(this.own.force, this.setting.forceScale).mul(PEAK.notable));
  }

  #weight(entry: Index): Real {
    return this.#k.output('metric').get(this.#k.table('kinds')(entry));
  }

  get #parameterWeight(): Real {
    return this.#k.output('metric').get(PARAMETER);
  }

  /** Whether every piece's gain is within the bounds. */
  gainsWithin(...bounds: readonly (typeof GAIN)[keyof typeof GAIN][]): Flag[] {
    const k = this.#k;
    return this.#kinds.reduce(
      (flags, _, g) =>
        fold(k.count(`partCount${g}`), flags, (part, within) => {
          const gain = k.output(`gains${g}`).get(part);
          return bounds.map(({ least, most }, i) => and(within[i], atMost(least, gain), atMost(gain, most)));
        }),
      bounds.map(() => real(1)),
    );
  }

  /** The state that Newton's method has reached, as a point. Its tangent is the rate by the load factor. */
  present(sense: Real): Point {
    const { solve, setting } = this;
    const negatives = solve.negatives.sub(this.model.forceUnknowns);
    const parity = negatives.sub(negatives.mul(0.5).round().mul(2)).abs();
    const counted = below(setting.neutral, 0);
    return {
      factor: dot(...this.#channels()),
      slope: real(1),
      sense,
      instability: choose(counted, choose(setting.symmetric, negatives, parity), setting.neutral.add(below(sense, 0))),
      negatives,
      mantissa: choose(counted, solve.mantissa, 1),
      exponent: choose(counted, solve.exponent, 0),
      easy: this.gainsWithin(GAIN.easy)[0],
      correction: solve.correction,
    };
  }

  /** Of the arc from one kept point to another, or to the present one. */
  products(from: Kept, to: Kept | 'present'): Products {
    const start = this.points[from];
    const end = to === 'present' ? { factor: dot(...this.#channels()), slope: real(1) } : this.points[to];
    const terms = (weight: Real, [a, p]: readonly Real[], [b, q]: readonly Real[]): Real[] => {
      const c = b.sub(a);
      const [wc, wp] = [weight.mul(c), weight.mul(p)];
      return [wc.mul(c), wc.mul(p), wc.mul(q), wp.mul(p), weight.mul(q).mul(q), wp.mul(q)];
    };
    const ofLoad = terms(this.#parameterWeight, [start.factor, start.slope], [end.factor, end.slope]);
    const [cc, cp, cq, pp, qq, pq] = fold(this.#k.count('coordinates'), ofLoad, (j, totals) =>
      terms(this.#weight(j), this.#read(from, j), this.#read(to, j)).map((term, i) => totals[i].add(term)),
    );
    return { cc, cp, cq, pp, qq, pq };
  }

  /** The product of the present tangent with the chord from `previous` to `last`. */
  alongChord(): Real {
    const { previous, last } = this.points;
    const ofLoad = this.#parameterWeight.mul(last.factor.sub(previous.factor));
    return fold(this.#k.count('coordinates'), [ofLoad], (j, [total]) => {
      const chord = this.#read('last', j)[0].sub(this.#read('previous', j)[0]);
      return [total.add(this.#weight(j).mul(chord).mul(this.#read('present', j)[1]))];
    })[0];
  }

  copy(from: Kept, to: Kept): void {
    this.#store(from, this.points[from], to);
  }

  /** Makes the present point the last, and the last one the previous. */
  push(present: Point): void {
    this.copy('last', 'previous');
    this.#store('present', present, 'last');
  }

  #store(from: Kept | 'present', point: Point, to: Kept): void {
    for (const name of Object.keys(POINT) as (keyof Point)[])
      this.points[to][name] = name === 'factor' ? point.factor : rough(point[name]);
    loop(this.#k.count('entries'), (j) => this.write(to, j, this.#read(from, j)));
  }

  /** Those of the last point's state and of its tangent. */
  sizes(): [state: Sizes, tangent: Sizes] {
    const k = this.#k;
    const sums: Reals = k.output('sums');
    sums.write(0, range(2 * PARAMETER).fill(0));
    loop(k.count('coordinates'), (j) => {
      for (const [i, entry] of this.#read('last', j).entries())
        sums.increase(
          k
            .table('kinds')(j)
            .add(i * PARAMETER),
          entry.square(),
        );
    });
    const [a, b, c] = this.#counts;
    const of = (first: number): Sizes => {
      const [x, y, z] = sums.read(first, PARAMETER);
      return [x.div(a).sqrt(), y.div(b).sqrt(), z.div(c).sqrt()];
    };
    return [of(0), of(PARAMETER)];
  }

  get #counts(): Real[] {
    return [this.model.translations, this.model.rotations, this.model.forces];
  }

  /** From the rate by the load factor at the start. A shallow arch snaps within a small rotation, which sets the scale. */
  startMetric([translation, rotation, forceRate]: Sizes): void {
    const { own, setting } = this;
    const force = setting.forceScale;
    const motionRate = translation.mul(METRIC.lever).max(rotation);
    const first = choose(forceRate, least(motionRate.mul(force).div(forceRate), 1), 1);
    const motion = select(first.less(0.3), first.max(setting.bend.mul(0.3)).max(METRIC.leastRotation), first);
    const parameter = motionRate.div(motion).max(forceRate.div(force)).reciprocal();
    // A formula in the factor may start slowly and then do anything.
    const known = and(not(this.model.driven), below(parameter, Number.MAX_VALUE));
    Object.assign(own, { motion, force, parameter: choose(known, parameter, least(0.2, parameter)) });
  }

  /** Each kind of unknown counts against a scale of its own, which grows with the largest values met so far. */
  growMetric([translation, rotation, force]: Sizes): void {
    const { own } = this;
    const standIn = this.model.rigid.mul(force).mul(METRIC.standInMotion);
    own.motion = own.motion.max(translation.mul(METRIC.lever)).max(least(1, rotation)).max(standIn);
    own.force = own.force.max(force);
    own.parameter = own.parameter.max(this.points.last.factor.abs());
    this.weigh();
  }

  /** Sets the metric's weights from its scales. */
  weigh(): void {
    const { own } = this;
    this.#k
      .output('metric')
      .write(0, [
        ...this.#scales.map((scale, kind) => scale.square().mul(this.#counts[kind]).reciprocal()),
        real(METRIC.parameterWeight).div(own.parameter.square()),
      ]);
  }

  get #scales(): Real[] {
    return [this.own.motion.div(METRIC.lever), least(1, this.own.motion), this.own.force];
  }

  /** In the metric, that of the last point's tangent, whose sizes are given. */
  tangentLength(sizes: Sizes): Real {
    const ofLoad = this.#parameterWeight.mul(this.points.last.slope.square());
    return sum([ofLoad, ...this.#scales.map((scale, kind) => sizes[kind].div(scale).square())]).sqrt();
  }

  /** Back to the unloaded state, where the first solve only factorizes. The scaled loads are to rise. */
  setOut(): void {
    const k = this.#k;
    loop(k.count('entries'), (j) => {
      for (const vector of ['state', 'normal']) k.output(vector).set(j, 0);
    });
    k.output('factors').write(0, [0, 1, 1, 0]);
    k.output('metric').write(0, [1, 1, 1, 0]);
    k.output('path').write(0, range(sizeOf(PATH)).fill(0));
    Object.assign(this.own, { phase: PHASE.start, sharpestRadius: Number.MAX_VALUE });
    Object.assign(this.solve, {
      corrects: 0,
      probes: 0,
      along: 1,
      contraction: CONTRACTION,
      single: this.setting.onGpu,
    });
    beginSolve(this.solve);
  }

  /** Orders a solve from a guess on the kept cubic. `predict` starts it. */
  order([ofChord, ofPrevious, ofLast]: Blend, limits: Record<'tolerance' | 'accuracy' | 'reach', Operand>): void {
    Object.assign(this.own, { ofChord, ofPrevious, ofLast });
    Object.assign(this.solve, limits, { corrects: 1, probes: 0, contraction: CONTRACTION });
  }

  /** Sets the guess that was ordered, and the plane in which it is corrected. */
  predict(): void {
    const k = this.#k;
    const { ofChord, ofPrevious, ofLast, away, aimed } = this.own;
    const { previous, last } = this.points;
    const [state, normal, factors] = ['state', 'normal', 'factors'].map((name) => k.output(name));
    const [beyond, leaning] = [ofChord.sub(away), not(aimed)];
    const blend = (weight: Real, [a, p]: readonly Real[], [b, q]: readonly Real[]): Real[] => {
      const [chord, bow] = [b.sub(a), p.mul(ofPrevious).add(q.mul(ofLast))];
      return [a.add(chord.mul(ofChord)).add(bow), chord.mul(beyond).add(bow).mul(weight).mul(leaning)];
    };
    loop(k.count('coordinates'), (j) => {
      const [guess, line] = blend(this.#weight(j), this.#read('previous', j), this.#read('last', j));
      state.set(j, rough(guess));
      normal.set(j, line);
    });
    if (this.#kinds[0].shape.space.composes) normaliseQuaternions(k, state);

    const [guess, line] = blend(this.#parameterWeight, [previous.factor, previous.slope], [last.factor, last.slope]);
    const [values, rates] = this.#channels();
    for (const [channel, rate] of rates.entries())
      factors.set(2 * channel, choose(rate, choose(aimed, this.setting.target, rough(guess)), values[channel]));
    this.solve.along = choose(aimed, 1, line);
    beginSolve(this.solve);
  }
}
