// The mass of a span, by Ritz's method on exact static shapes: those that its ends give it, and its bubbles. A bubble is the
// shape of the clamped span under the inertia of one rigid motion, so it shares no stiffness with the ends.
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, kernel, type Reals } from '../language/kernel.ts';
import { dot, type Real, range, real, sum } from '../language/real.ts';
import {
  contraction,
  difference,
  identity,
  inverseRoot,
  product,
  type SmallMatrix,
  squareFrom,
  symmetricFrom,
  traceOf,
  transposed,
  upperOf,
} from '../math/small-matrix.ts';
import { SLOTS } from '../math/space.ts';
import { cross, fromAxes, plus, times, toAxes } from '../math/vector.ts';
import { integrate, keyOf, Span, type SpanSetup, TAIL_SHARE, TINY } from './span-kernels.ts';
import { spanMotions } from './span-part.ts';

/** A direction that keeps less than this of its own size, once the earlier ones are taken out, is nothing new. */
const DEPENDENT = 1e-9;

/**
 * What follows the upper triangle of a span's mass. `omission` times ω⁴ bounds the relative error of ω². `roughness` is as
 * that of the flexibility, and `size` is the sum of the span's mass and its moments of inertia.
 */
export const VIBRATION_TERMS = ['omission', 'roughness', 'size'] as const;

/** The mass is that of the start's freedoms, the end's and the bubbles. */
export function massEntries({ action }: Pick<SpanSetup, 'action'>): number {
  const size = 3 * SLOTS[action].length;
  return (size * (size + 1)) / 2;
}

export const vibrationScratch = ({ action, points }: SpanSetup): number => 4 * points * SLOTS[action].length ** 2;

/** The inertia of the length at a Gauss point, against a rigid motion of the span's start. Its fields are in the station's axes. */
function inertiaAt(span: Span, point: Index): Real[][] {
  const { space, axes } = span;
  const field = span.fields(point.add(1));
  const station = span.station(point.add(1));
  const turning = range(6).map((i) => range(6).map((j) => field('mass', `inertia${Math.min(i, j)}${Math.max(i, j)}`)));
  const motions = identity(space.freedoms).map((unit) => {
    const [shift, turn] = space.vectors(unit);
    const own = [plus(shift, cross(turn, span.arm(station))), turn];
    return { own, local: own.flatMap((vector) => toAxes(station.axes, fromAxes(axes, vector))) };
  });
  const [mass, { length }] = [field('mass', 'mass'), station];
  return motions.map(({ own: [velocity], local }) => {
    const [linear, rest] = [times(velocity, mass), turning.map((row) => dot(row, local))];
    return motions.map((other) => dot(linear, other.own[0]).add(dot(rest, other.local)).mul(length));
  });
}

/** Square matrices that are kept for each Gauss point, and summed over the points. */
class PointMatrices {
  readonly #span: Span;
  readonly #scratch: Reals;
  readonly #size: number;
  static readonly #KEPT = ['flexibility', 'inertia', 'flexibilityUpTo', 'yielding'] as const;

  constructor(span: Span, scratch: Reals) {
    this.#span = span;
    this.#scratch = scratch;
    this.#size = span.space.freedoms;
  }

  #place(name: Kept, point: Index): Index {
    const kept = PointMatrices.#KEPT;
    return point
      .mul(kept.length)
      .add(kept.indexOf(name))
      .mul(this.#size ** 2);
  }

  #entries(name: Kept, point: Index): Real[] {
    const size = this.#size;
    return this.#scratch.read(this.#place(name, point), name === 'yielding' ? size ** 2 : (size * (size + 1)) / 2);
  }

  #matrix(name: Kept, entries: readonly Real[]): Real[][] {
    return (name === 'yielding' ? squareFrom : symmetricFrom)(entries, this.#size);
  }

  set(name: Kept, point: Index, A: SmallMatrix): void {
    this.#scratch.write(this.#place(name, point), name === 'yielding' ? A.flat() : upperOf(A));
  }

  get(name: Kept, point: Index): Real[][] {
    return this.#matrix(name, this.#entries(name, point));
  }

  /** The integral from the span's start to a point. */
  upTo(name: Kept, point: Index): Real[][] {
    const none = this.#entries(name, point).map(() => 0);
    const sums = fold(this.#span.points, none, (other, before) => {
      const share = this.#span.rule('shares', point, other);
      return this.#entries(name, other).map((entry, i) => before[i].add(entry.mul(share)));
    });
    return this.#matrix(name, sums);
  }

  /** The sums of some matrices, which are square and symmetric but for the first `unsymmetric`, and of one number. */
  sums(count: number, unsymmetric: number, at: (point: Index) => [Real, ...SmallMatrix[]]): [Real, ...Real[][][]] {
    const size = this.#size;
    const lengths = range(count).map((i) => (i < unsymmetric ? size ** 2 : (size * (size + 1)) / 2));
    const zeros = [0, ...lengths.flatMap((length) => range(length).fill(0))];
    const [number, ...entries] = fold(this.#span.points, zeros, (point, before) => {
      const [own, ...matrices] = at(point);
      const terms = [own, ...matrices.flatMap((A, i) => (i < unsymmetric ? A.flat() : upperOf(A)))];
      return terms.map((term, i) => before[i].add(term));
    });
    const matrices = lengths.map((length, i) =>
      (i < unsymmetric ? squareFrom : symmetricFrom)(entries.splice(0, length), size),
    );
    return [number, ...matrices];
  }
}

type Kept = 'flexibility' | 'inertia' | 'flexibilityUpTo' | 'yielding';

const floorsOf = (A: SmallMatrix, share: number): Real[] => A.map((row, i) => row[i].mul(share).add(TINY));
const congruent = (S: SmallMatrix, A: SmallMatrix): Real[][] => product(product(S, A), transposed(S));

/** Of the mass, and of the moments of inertia. */
function roughnessOf(span: Span, kept: PointMatrices): Real {
  const halves = (point: Index): Real[] =>
    span.space.vectors(kept.get('inertia', point).map((row, i) => row[i])).map((vector) => sum(vector));
  return sum(integrate(span, halves, 2).map(([, tail, size]) => tail.div(size.add(TINY)))).mul(TAIL_SHARE);
}

/**
 * Writes each span's mass and `VIBRATION_TERMS` to `results`. The bubbles are scaled to a stiffness of 1. `standIn` is the
 * flexibility that the span has beyond its own.
 *
 * Let 1 / C² be the lowest ω² of the clamped span without its bubbles, and 1 / c² that of the free span. What the shapes
 * miss of a mode is the response to the inertia of its deformation alone, which has at most ω⁴ C² c² of its energy; and no
 * Ritz value is further off than that. C² and c² are bounded by traces of Green's functions.
 */
export function spanVibrationKernel(setup: SpanSetup): Kernel {
  return kernel(`span vibration ${keyOf(setup)}`, (k) => {
    const span = new Span(k, setup);
    const n = span.space.freedoms;
    const kept = new PointMatrices(span, k.output('matrices'));
    const [, own, rigid] = kept.sums(2, 0, (point) => {
      const yielding = span.yielding(point);
      const [flexibility, inertia] = [identity(n).map((unit) => yielding(unit, false)), inertiaAt(span, point)];
      kept.set('flexibility', point, flexibility);
      kept.set('inertia', point, inertia);
      return [real(0), flexibility, inertia];
    });
    const standIn = k.input('standIn').get(k.item);
    const F = own.map((row, i) => row.with(i, row[i].add(standIn)));

    // The span as a cantilever from its end, under the inertia of each rigid motion.
    const [cantilever, drift, work] = kept.sums(2, 1, (point) => {
      const [upTo, loads] = [kept.upTo('flexibility', point), kept.upTo('inertia', point)];
      const yielding = product(kept.get('flexibility', point), loads);
      kept.set('flexibilityUpTo', point, upTo);
      kept.set('yielding', point, yielding);
      return [contraction(kept.get('inertia', point), difference(F, upTo)), yielding, product(loads, yielding)];
    });
    // In what follows, the deformation is in coordinates in which the stiffness is the identity.
    const root = inverseRoot(F, floorsOf(F, 0));
    const clamping = product(root, drift);
    const energy = difference(work, product(transposed(clamping), clamping));
    const scaling = inverseRoot(energy, floorsOf(work, DEPENDENT));

    const [green, rigidEnd, rigidBubble, endBubble, end, bubble] = kept.sums(5, 3, (point) => {
      const [inertia, upTo] = [kept.get('inertia', point), kept.get('flexibilityUpTo', point)];
      const X = product(upTo, transposed(root));
      const B = difference(kept.upTo('yielding', point), product(X, clamping));
      const [AX, AB] = [product(inertia, X), product(inertia, B)];
      const [Xᵀ, Bᵀ] = [transposed(X), transposed(B)];
      return [contraction(inertia, upTo), AX, AB, product(Xᵀ, AB), product(Xᵀ, AX), product(Bᵀ, AB)];
    });
    const bubbles = congruent(scaling, bubble);
    const clamped = green.sub(traceOf(end)).sub(traceOf(bubbles));
    const free = cantilever.sub(traceOf(congruent(inverseRoot(rigid, floorsOf(rigid, DEPENDENT)), work)));

    const byNodes = identity(2 * n).map((unit) => {
      const { start, deformation } = spanMotions(span.space, span.axes, span.chord, unit.slice(0, n), unit.slice(n));
      return [...start, ...root.map((row) => dot(row, deformation))];
    });
    const ends = [
      ...rigid.map((row, i) => [...row, ...rigidEnd[i]]),
      ...transposed(rigidEnd).map((row, i) => [...row, ...end[i]]),
    ];
    const beside = product(product(byNodes, [...rigidBubble, ...endBubble]), transposed(scaling));
    const mass = [
      ...congruent(byNodes, ends).flatMap((row, i) => [...row.slice(i), ...beside[i]]),
      ...upperOf(bubbles),
    ];
    const results = [...mass, clamped.mul(free).abs(), roughnessOf(span, kept), traceOf(rigid)];
    k.output('results').write(k.item.mul(results.length), results);
  });
}
