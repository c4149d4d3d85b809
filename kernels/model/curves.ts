// The kinds of curve, each over a parameter that runs from 0 to 1.
import { ratesAlong, withSlope } from '../language/differentiate.ts';
import { dot, held, type Real, real, select } from '../language/real.ts';
import { clamp, cosineAndSine } from '../math/functions.ts';
import { cross, ORIGIN, plus, times, type Vec, vec } from '../math/vector.ts';
import { rounded } from './operations.ts';
import type { Pieces } from './pieces.ts';

export interface Point {
  readonly position: Vec;
  readonly tangent: Vec;
  /** Length per unit of the parameter. */
  readonly speed: Real;
  /** Along the binormal. */
  curvature(): Vec;
}

export interface Curve {
  (parameter: Real): Point;
  /** A parametric curve's own variable. Given `s` and the curve's length, it has derivatives by that `s`. */
  readonly variable?: (parameter: Real, along?: { readonly s: Real; readonly length: Real }) => Real;
}

export const lengthOf = (a: Vec): Real => dot(a, a).sqrt();
export const over = (a: Vec, divisor: Real): Vec => vec((i) => a[i].div(divisor));

export function rateOf(a: Vec, by: Real): Vec {
  const rates = ratesAlong(a, [[by, 1]]);
  return vec((i) => rates[i]);
}

/** It hits both ends exactly, so a formula that is defined only up to an end is not overrun. */
export const mix = (from: Real, to: Real, t: Real): Real => rounded(from.mul(real(1).sub(t))).add(rounded(to.mul(t)));

/**
 * Where to take a slope. Right on a switch the chain rule mixes the two sides, as in min(x, 0) + max(x, 0). Stations are put on
 * switches, so this is half a margin further on, and a whole one inside the ends.
 */
export const within = (x: Real, margin: Real): Real =>
  margin.constant === 0 ? x : clamp(x.add(margin.mul(0.5)), margin, real(1).sub(margin));

export const line =
  (start: Vec, chord: Vec, tangent: Vec, speed: Real): Curve =>
  (s) => ({ position: plus(start, times(chord, s)), tangent, speed, curvature: () => ORIGIN });

/** `sense` is 1 anticlockwise, and −1 clockwise. */
export const arc =
  (center: Vec, radius: Real, start: Real, span: Real, sense: Real): Curve =>
  (s) => {
    const [cosine, sine] = cosineAndSine(start.add(s.mul(span)));
    return {
      position: plus(center, times([cosine, sine, real(0)], radius)),
      tangent: times([sine.neg(), cosine, real(0)], sense),
      speed: radius.mul(span.abs()),
      curvature: () => [real(0), real(0), sense.div(radius)],
    };
  };

/** A circle or a line, by one of its points: the centre of a shallow arc is far away, and would cost digits. */
function onTrack(start: Vec, forward: Vec, inward: Vec, curvature: Real, distance: Real, speed: Real): Point {
  const [cosine, sine] = cosineAndSine(curvature.mul(distance).mul(0.5));
  const chord = select(real(0).less(curvature), sine.mul(2).div(curvature), distance);
  const turned = (along: Real, across: Real): Vec => plus(times(forward, along), times(inward, across));
  return {
    position: plus(start, times(turned(cosine, sine), chord)),
    tangent: turned(real(1).sub(sine.square().mul(2)), sine.mul(cosine).mul(2)),
    speed,
    curvature: () => times(cross(forward, inward), curvature),
  };
}

export const arcInSpace =
  (start: Vec, forward: Vec, inward: Vec, curvature: Real, length: Real): Curve =>
  (s) =>
    onTrack(start, forward, inward, curvature, s.mul(length), length);

const vectorAt = (record: (field: number) => Real, first: number): Vec => vec((i) => record(first + i));

/** A piece of a polyline: the `s` at which it begins, how far along its track that is, and the track. */
export const BEND = { s: 0, from: 1, curvature: 2, start: 3, forward: 6, inward: 9, size: 12 };

export const polyline =
  (pieces: Pieces, length: Real): Curve =>
  (s) => {
    const piece = pieces(s);
    const [start, forward, inward] = [BEND.start, BEND.forward, BEND.inward].map((first) => vectorAt(piece, first));
    const distance = piece(BEND.from).add(s.sub(piece(BEND.s)).mul(length));
    return onTrack(start, forward, inward, piece(BEND.curvature), distance, length);
  };

/** `velocity` is by the parameter, which `x` follows at the rate `pace`. */
function moving(position: Vec, velocity: Vec, x: Real, pace: Real): Point {
  const speed = lengthOf(velocity);
  const tangent = over(velocity, speed);
  return {
    position,
    tangent,
    speed,
    curvature: () => times(cross(tangent, rateOf(velocity, x)), pace.div(speed.square())),
  };
}

/** A piece of a spline: its first knot, then a vector for each power of the way from there. */
export const CUBIC = { knot: 0, terms: 1, size: 13 };

export const spline =
  (pieces: Pieces): Curve =>
  (parameter) => {
    const piece = pieces(parameter);
    const x = held(parameter.sub(piece(CUBIC.knot)));
    const position = [3, 2, 1, 0]
      .map((power) => vectorAt(piece, CUBIC.terms + 3 * power))
      .reduce((total, term) => plus(times(total, x), term));
    return moving(position, rateOf(position, x), x, real(1));
  };

/** Expressions in some variables. */
export type Formulas = (...variables: readonly Real[]) => readonly Real[];

export function vectorBy(formulas: Formulas, ...variables: readonly Real[]): Vec {
  const values = formulas(...variables);
  return vec((i) => values[i]);
}

export function parametric(formulas: Formulas, first: Real, last: Real, margin: Real): Curve {
  const range = last.sub(first);
  const variableAt = (u: Real): Real => mix(first, last, u);
  const at = (u: Real): Point => {
    const t = held(variableAt(within(u, margin)));
    const inside = vectorBy(formulas, t);
    const position = margin.constant === 0 ? inside : vectorBy(formulas, variableAt(u));
    return moving(position, times(rateOf(inside, t), range), t, range);
  };
  const variable: Curve['variable'] = (u, along) => {
    if (!along) return variableAt(u);
    const t: Real = withSlope(variableAt(within(u, margin)), along.s, () =>
      along.length.mul(range.div(range.abs())).div(lengthOf(rateOf(vectorBy(formulas, t), t))),
    );
    return t;
  };
  return Object.assign(at, { variable });
}
