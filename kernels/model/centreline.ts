// From a curve to a member's undeformed axis: its imperfection, the axes of its section, and its place in the model.
// `s` is the fraction of the perfect curve's length, and `u` that curve's parameter there.
import { ratesAlong } from '../language/differentiate.ts';
import { dot, held, type Real, range, real, select, sum } from '../language/real.ts';
import { cosineAndSine } from '../math/functions.ts';
import { cross, minus, plus, type Triad, times, toAxes, UNIT_AXES, type Vec, vec } from '../math/vector.ts';
import { NODES } from './arc-length.ts';
import { type Curve, type Formulas, lengthOf, mix, over, type Point, rateOf, vectorBy, within } from './curves.ts';
import type { Pieces } from './pieces.ts';

/** A formula's values along the member, and the same where they may be differentiated by `s`. */
export type Field = (u: Real, s: Real) => { values(): Vec; differentiable(): { values: Vec; by: Real } };

/** The formulas take `s`, and the curve's own variable if it has one. */
export const fieldAlong =
  ({ variable }: Curve, length: Real, formulas: Formulas, margin: Real): Field =>
  (u, s) => {
    const valuesAt = (...variables: readonly Real[]): Vec =>
      vectorBy((...given) => [...formulas(...given), real(0), real(0)], ...variables);
    return {
      values: () => valuesAt(s, variable?.(u) ?? s),
      differentiable() {
        const by = held(within(s, margin));
        return { values: valuesAt(by, variable?.(within(u, margin), { s: by, length }) ?? by), by };
      },
    };
  };

/** Its `speed` is its length per length of the perfect curve, and `slope` the offset's rate by that length. */
export type Imperfect = (u: Real, s: Real) => Point & { readonly slope: Vec };

/** Written as changes to the perfect curve, so that an offset of zero changes no digit. */
export const imperfect =
  (curve: Curve, length: Real, offset: Field): Imperfect =>
  (u, s) => {
    const perfect = curve(u);
    const { values, by } = offset(u, s).differentiable();
    const slope = over(rateOf(values, by), length);
    const velocity = plus(perfect.tangent, slope);
    const speed = dot(slope, plus(perfect.tangent, velocity)).add(1).sqrt();
    return {
      position: plus(perfect.position, offset(u, s).values()),
      tangent: over(velocity, speed),
      speed,
      slope,
      curvature() {
        const curvature = perfect.curvature();
        const bend = cross(slope, cross(curvature, perfect.tangent));
        const change = plus(bend, cross(velocity, over(rateOf(slope, by), length)));
        return over(plus(curvature, change), speed.mul(speed.square()));
      },
    };
  };

export interface Placement {
  direction(unplaced: Vec): Vec;
  position(unplaced: Vec): Vec;
}

export function placement(x: Vec, y: Vec, z: Vec, move: Vec): Placement {
  const direction = (unplaced: Vec): Vec => toAxes([x, y, z], unplaced);
  return { direction, position: (unplaced) => plus(direction(unplaced), move) };
}

const IN_PLACE: Placement = { direction: (unplaced) => unplaced, position: (unplaced) => unplaced };

const inPlace = (point: Point, { position, direction }: Placement): Point => ({
  position: position(point.position),
  tangent: direction(point.tangent),
  speed: point.speed,
  curvature: () => direction(point.curvature()),
});

export const placed =
  (curve: Curve, place: Placement): Curve =>
  (u) =>
    inPlace(curve(u), place);

/** Its `speed` is by `s`. */
export interface Station extends Point {
  /** Given another place, the twist is read there: beside a jump, on the station's own side of it. */
  axes(twistAt?: readonly [u: Real, s: Real]): Triad;
  /** How fast the axes turn about the tangent, per length. */
  twistRate(): Real;
}

export type Centreline = (u: Real, s: Real) => Station;

/** Axis 3 is `up` made normal to the tangent, and axis 2 completes a right-handed set. */
function leaningAxes(tangent: Vec, up: Vec): Triad {
  const isUpright = tangent[2].constant === 0 && up.every((part, i) => part.node === UNIT_AXES[2][i].node);
  // Two cross products stay normal to the tangent where subtracting a projection would cancel.
  const leaning = cross(cross(tangent, up), tangent);
  const third = isUpright ? up : over(leaning, lengthOf(leaning));
  return [tangent, cross(third, tangent), third];
}

function twisted([first, second, third]: Triad, angle: Real): Triad {
  const [cosine, sine] = cosineAndSine(angle);
  return [first, plus(times(second, cosine), times(third, sine)), minus(times(third, cosine), times(second, sine))];
}

/** Axis 3 turns about the tangent as it keeps leaning to `up`. */
function leaningRate({ tangent, curvature }: Point, up: Vec): Real {
  const sideways = cross(up, tangent);
  const turning = dot(cross(curvature(), tangent), sideways);
  return dot(up, tangent).mul(turning).div(dot(sideways, sideways));
}

export const centreline =
  (curve: Curve, length: Real, up: Vec, moved?: Imperfect, twist?: Field, place = IN_PLACE): Centreline =>
  (u, s) => {
    const point = moved?.(u, s) ?? curve(u);
    const speed = moved ? length.mul(point.speed) : length;
    return {
      ...inPlace(point, place),
      speed,
      axes(twistAt = [u, s]) {
        const leaning = leaningAxes(point.tangent, up);
        const [first, second, third] = twist ? twisted(leaning, twist(...twistAt).values()[0]) : leaning;
        return [place.direction(first), place.direction(second), place.direction(third)];
      },
      twistRate() {
        if (!twist) return leaningRate(point, up);
        const { values, by } = twist(u, s).differentiable();
        return leaningRate(point, up).add(ratesAlong(values, [[by, 1]])[0].div(speed));
      },
    };
  };

type StationFields = (s: Real, span: Real, inside: Real) => Real[];

export const STATION_FIELDS = {
  flat: ['length', 'position0', 'tangent0', 'position1', 'tangent1'],
  space: ['length', ...range(3).flatMap((i) => [`position${i}`, `tangent${i}`, `normal${i}`])],
};

/**
 * The geometry that `readStation` takes, in a `unit` of length. A station stands for a `span` of `s`, and `inside` is its `s`
 * moved off any jump. Positions count from `start`, so that a model far from the origin keeps its digits in f32.
 * If it `isChecked`, the length is not finite unless all else is.
 */
export const stationFields =
  (kind: keyof typeof STATION_FIELDS, isChecked: boolean) =>
  (line: Centreline, parameterAt: (s: Real) => Real, start: Vec, unit: Real): StationFields =>
  (s, span, inside) => {
    const station = line(parameterAt(s), s);
    const vectors = [over(minus(station.position, start), unit), station.tangent];
    if (kind === 'space') vectors.push(station.axes([parameterAt(inside), inside])[1]);
    const components = range(kind === 'space' ? 3 : 2).flatMap((i) => vectors.map((vector) => vector[i]));
    const [length, all] = [span.mul(station.speed.div(unit)), sum(components).abs()];
    return [isChecked ? select(all.less(Number.MAX_VALUE), length, all) : length, ...components];
  };

/** The same for stations at a fraction `t` of a piece, which stand for a `share` of it. A `hair` moves one off a jump. */
export const inPieces =
  (fields: StationFields, hasCorners: Real) =>
  (from: Real, to: Real, t: Real, share: Real, hair: Real): Real[] => {
    const s = mix(from, to, t);
    return fields(hasCorners.constant === 1 ? s.add(hair) : s, to.sub(from).mul(share), s.add(hair));
  };

/** A piece of a mode: the `s` at which it begins, half its width, and Chebyshev's series of each of its six motions. */
export const MODE = { s: 0, half: 1, series: 2, size: 2 + 6 * NODES };

/** A centreline moved by a multiple of a buckling mode. */
export const modeShaped =
  (perfect: Centreline, mode: Pieces, amplitude: Real): Centreline =>
  (u, fraction) => {
    const [before, piece, s] = [perfect(u, fraction), mode(fraction), held(fraction)];
    const x = s.sub(piece(MODE.s)).div(piece(MODE.half)).sub(1);
    const basis = [real(1), x];
    for (let k = 2; k < NODES; k++) basis.push(basis[k - 1].mul(x.mul(2)).sub(basis[k - 2]));
    const motion = (first: number): Vec =>
      vec((i) => {
        const series = range(NODES).map((k) => piece(MODE.series + (first + i) * NODES + k));
        return dot(series.toReversed(), basis.toReversed()).mul(amplitude);
      });
    const offset = motion(0);
    const slope = rateOf(offset, s);
    const velocity = plus(times(before.tangent, before.speed), slope);
    const speed = lengthOf(velocity);
    const tangent = over(velocity, speed);
    return {
      position: plus(before.position, offset),
      tangent,
      speed,
      // The section takes the shortest turn to the new tangent, and then the mode's twist.
      axes(twistAt) {
        const bisector = over(plus(before.tangent, tangent), real(-1).sub(dot(before.tangent, tangent)));
        const [, second, third] = before.axes(twistAt).map((axis) => plus(axis, times(bisector, dot(axis, tangent))));
        return twisted([tangent, second, third], dot(motion(3), before.tangent));
      },
      curvature() {
        const bend = times(cross(before.curvature(), before.tangent), before.speed.square());
        return over(cross(tangent, plus(bend, rateOf(slope, s))), speed.square());
      },
      twistRate: before.twistRate,
    };
  };
