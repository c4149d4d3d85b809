// Arc length on one panel of a curve: samples of its speed at Chebyshev points, the polynomial that integrates them, and its
// inverse.
import { fold } from '../language/kernel.ts';
import { dot, type Real, range, real, select, sum } from '../language/real.ts';
import { clamp } from '../math/functions.ts';
import { minus, vec } from '../math/vector.ts';
import { lengthOf, type Point } from './curves.ts';
import type { List, Pieces } from './pieces.ts';

const DEGREE = 20;

export const NODES = DEGREE + 1;
/** The coefficients of a panel's integral, by powers of a coordinate that runs from −1 to 1. */
export const TERMS = DEGREE + 2;

/** The nodes as fractions of the panel. They include both ends, so a kink cannot hide between two panels. */
export const FRACTIONS = range(NODES).map((j) => Math.sin((Math.PI * j) / (2 * DEGREE)) ** 2);

const halvedAtEnds = (index: number): number => (index === 0 || index === DEGREE ? 0.5 : 1);

/** The share of sample j in the k-th coefficient of Chebyshev's series. */
export const toChebyshev = (k: number, j: number): number =>
  (2 / DEGREE) * halvedAtEnds(k) * halvedAtEnds(j) * Math.cos((Math.PI * ((k * (DEGREE - j)) % (2 * DEGREE))) / DEGREE);

/** For each node: its fraction, which way a margin moves it, and its share in each coefficient. */
export const RULE = FRACTIONS.flatMap((fraction, j) => [
  fraction,
  Number(j === 0) - Number(j === DEGREE),
  ...range(NODES).map((k) => toChebyshev(k, j)),
]);

/** Row k holds the k-th Chebyshev polynomial by powers. */
const TO_POWERS = [[1], [0, 1]];
for (let k = 2; k < NODES; k++)
  TO_POWERS.push(range(k + 1).map((power) => 2 * (TO_POWERS[k - 1][power - 1] ?? 0) - (TO_POWERS[k - 2][power] ?? 0)));

/** What inverting needs of a panel: the `s` at which it starts, its parameters, and the terms of its integral. */
export const INVERSE = { s: 0, from: 1, width: 2, terms: 3, size: 3 + TERMS };

/** What `measuredPanel` gives after that. The `s` is left to whoever adds up the lengths. */
export const PANEL = {
  length: INVERSE.size,
  /** How far the tangent turns, and the largest size of its z. */
  turn: INVERSE.size + 1,
  steepest: INVERSE.size + 2,
  /** Of interpolating. */
  speedError: INVERSE.size + 3,
  tangentError: INVERSE.size + 4,
  /** The least speed, or −1 if one is not finite, and the parameter there. */
  slowest: INVERSE.size + 5,
  where: INVERSE.size + 6,
  size: INVERSE.size + 7,
};

const horner = (terms: readonly Real[], x: number): Real => terms.reduceRight((total, term) => total.mul(x).add(term));

/** The integral from the panel's start. Powers are safe because the series decays fast. */
function integral(series: readonly Real[], base: Real, width: Real): Real[] {
  const terms = range(NODES).map((power) => {
    let term = real(0);
    for (let k = DEGREE - (power % 2); k >= power; k -= 2) term = term.add(series[k].mul(TO_POWERS[k][power]));
    return (power > 0 ? term : term.add(base)).mul(width.div(2 * power + 2));
  });
  return [horner([real(0), ...terms], -1).neg(), ...terms];
}

/** `rule` holds `RULE`. The end nodes stay a `margin` inside the panel. */
export const measuredPanel =
  (curve: (parameter: Real) => Point, margin: Real, { entries: rule }: List) =>
  (from: Real, to: Real): Real[] => {
    const width = to.sub(from);
    const [base, turn, steepest, slowest, where, ...rest] = fold(NODES, range(14 + NODES).fill(0), (node, state) => {
      const [fraction, inward, ...shares] = rule.read(node.mul(2 + NODES), 2 + NODES);
      const [base, turn, steepest, slowest, where, ...rest] = state;
      const parameter = select(inward.less(0), to, from.add(fraction.mul(width))).add(inward.mul(margin));
      const { tangent, speed } = curve(parameter);
      const isFirst = real(0).less(inward);
      // Taking out one sample makes a constant integrate exactly.
      const first = select(isFirst, speed, base);
      const pace = select(speed.less(Number.MAX_VALUE), speed, -1);
      const before = vec((i) => rest[i]);
      return [
        first,
        select(isFirst, 0, turn.add(lengthOf(minus(tangent, before)))),
        steepest.max(tangent[2].abs()),
        select(isFirst, pace, select(pace.less(slowest), pace, slowest)),
        select(isFirst, parameter, select(pace.less(slowest), parameter, where)),
        ...tangent,
        ...range(6).map((i) => rest[3 + i].add(tangent[i % 3].mul(shares[i < 3 ? DEGREE - 1 : DEGREE]))),
        ...shares.map((share, k) => rest[9 + k].add(share.mul(speed.sub(first)))),
      ];
    });
    const [tails, series] = [rest.slice(3, 9), rest.slice(9)];
    const terms = integral(series, base, width);
    const errors = [series.slice(-2), tails].map((last) => sum(last.map((term) => term.abs())));
    return [real(0), from, width, ...terms, horner(terms, 1), turn, steepest, ...errors, slowest, where];
  };

const MOST_ITERATIONS = 60;
/** The error that is left after such a step goes with its cube. */
const LAST_STEP = 2e-6;

/** Halley's method from a parabola's root, kept inside a shrinking bracket. The ends map to themselves exactly. */
export const parameterByLength =
  (panels: Pieces, length: Real) =>
  (s: Real): Real => {
    const panel = panels(s);
    const terms = range(TERMS).map((power) => panel(INVERSE.terms + power));
    const target = s.sub(panel(INVERSE.s)).mul(length);
    const rise = target.sub(terms[0]).div(terms[1]);
    const guess = clamp(rise.sub(terms[2].div(terms[1]).mul(rise.square())), real(-1), real(1));
    const isInside = real(0).less(s.mul(real(1).sub(s)));
    const [x] = fold(
      MOST_ITERATIONS,
      [guess, -2, 2, select(isInside, 1, 0)],
      (_, [x, low, high, open]) => {
        const [value, slope, halfBend] = terms.reduceRight(
          ([value, slope, halfBend], term) => [
            value.mul(x).add(term),
            slope.mul(x).add(value),
            halfBend.mul(x).add(slope),
          ],
          [real(0), real(0), real(0)],
        );
        const miss = target.sub(value);
        const next = x.add(miss.mul(slope).div(dot([slope, miss], [slope, halfBend])));
        const isLast = miss.abs().less(slope.mul(LAST_STEP));
        const [below, above] = [select(value.less(target), x, low), select(value.less(target), high, x)];
        // An end of the panel may be the answer, so it can be tried once.
        const onPanel = (x: Real): Real => clamp(x, real(-1), real(1));
        const tried = onPanel(next);
        const middle = onPanel(below).add(onPanel(above)).mul(0.5);
        const kept = select(real(0).less(tried.sub(below).mul(above.sub(tried))), tried, middle);
        return [select(real(0).less(open), select(isLast, next, kept), x), below, above, select(isLast, 0, open)];
      },
      ([, , , open]) => real(0).less(open),
    );
    const parameter = panel(INVERSE.from).add(x.add(1).mul(0.5).mul(panel(INVERSE.width)));
    return clamp(select(isInside, parameter, s), real(0), real(1));
  };
