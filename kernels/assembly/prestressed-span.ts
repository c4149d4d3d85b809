// A span in linearised buckling: a linear span, and the stiffness that its resultants add between its nodes.
import { above, and, atMost, choose, equal, isSet, not, or } from '../language/flags.ts';
import { onlyFor } from '../language/kernel.ts';
import { dot, held, type Real, range, real, sum } from '../language/real.ts';
import { identity, product, type SmallMatrix, symmetricFrom, transposed, upperOf } from '../math/small-matrix.ts';
import { cross, fromAxes, minus, ORIGIN, plus, type Triad, times, UNIT_AXES, type Vec } from '../math/vector.ts';
import { evaluationKernel, ignore, type Part, type PartEquations, type PartKind, type PartShape } from './parts.ts';
import { addSpan, spanFrame, spanMotions } from './span-part.ts';
import { shapeCount, stiffeningOf } from './span-stiffening.ts';

/** The most `Stiffening.straining` of a sound span. A column's is then just past that at which it buckles between pins. */
export const MOST_STRAINING = 0.375;
/** The gain of a span at that straining, as `GAIN.sound` has it for shots: in compression, and in tension. */
const LAST_GAIN = { compressed: 0.06, taut: 40 };
/** Of the stand-in for a rigid strain, which would show in a reference's digits. */
export const STAND_IN_SHARE = 1e-3;

/** Of the error that is allowed: what may come of scaling a series to another factor. It makes the determinant jump. */
const MISFIT_SHARE = 0.1;
/** Over the stiffness from the resultants, and over the span's own. */
const WEIGHT = { least: 4, most: 0.1 };

/** The start of what the block `series` keeps of a span, for all solvers of its system. Two matrices follow, then its forces, and the softening of a span that has a trapeze term. */
const HEAD = ['factor', 'straining', 'isTaut', 'omitted', 'beyondSecond', 'beyondFirst'] as const;

const triangle = (size: number): number => (size * (size + 1)) / 2;
const softens = ({ layout, space }: PartShape): boolean =>
  space.action === 'space' && layout.section.some((name) => name.startsWith('trapeze'));
const sizesOf = (shape: PartShape): number[] => {
  const { space } = shape;
  const matrix = triangle(shapeCount(space));
  return [HEAD.length, matrix, matrix, space.freedoms, softens(shape) ? triangle(space.freedoms) : 0];
};

export const seriesSize = (shape: PartShape): number => sizesOf(shape).reduce((a, b) => a + b);

/** The results of the last evaluation, which may have been at another load factor. */
function keptOf(part: Part, read: (place: number) => Real) {
  let place = 0;
  const [head, first, later, forces, softening] = sizesOf(part.shape).map((size) =>
    range(size).map(() => read(place++)),
  );
  const [factor, straining, isTaut, omitted, beyondSecond, beyondFirst] = head;
  const ratio = choose(equal(factor, 0), 1, part.factors[0].div(factor));
  return { factor, ratio, straining, isTaut, omitted, beyondSecond, beyondFirst, first, later, forces, softening };
}

/** The loads and their drift are fields by channel. */
function fieldsOf(part: Part): (name: string) => Real {
  const field = (name: string): Real => part.field('part', name);
  return (name) => {
    if (/^(load|drift)\d/.test(name)) return sum(part.factors.map((factor, c) => field(`${name} ${c}`).mul(factor)));
    return name === 'standIn' && part.shape.kinematics !== 'linear' ? field(name).mul(STAND_IN_SHARE) : field(name);
  };
}

/** A node's motion, with a quaternion's vector for its rotation. */
const motionOf = (part: Part, node: number): Real[] => part.coordinates(node).slice(0, part.shape.space.freedoms);

/**
 * Buckling leaves the nodes where they are. Where they have moved, the span turns with its chord, which makes its tangent that
 * of a slightly deflected frame. `shortening` is the share of the chord that the linear equations then miss.
 */
function turnedFrame(part: Part): { axes: Triad; chord: Vec; shortening: Real } {
  const { space } = part.shape;
  const { axes, chord } = spanFrame(space, fieldsOf(part));
  const line = fromAxes(axes, chord);
  const perSquare = dot(chord, chord).reciprocal();
  const [[from, first], [to, last]] = [0, 1].map((node) => space.vectors(motionOf(part, node)));
  const swing = times(cross(line, minus(to, from)), perSquare);
  const turn = plus(swing, times(line, dot(line, plus(first, last)).mul(perSquare).mul(0.5)));
  const { R } = space.pose([...space.values(ORIGIN, turn), real(0)]);
  return {
    axes: [R.apply(axes[0]), R.apply(axes[1]), R.apply(axes[2])],
    chord,
    shortening: dot(swing, swing).mul(0.5),
  };
}

/** A rigid shift does no work, so the matrices are by these: the start's rotations, and the end's motion less the start's shift. */
function relativeMotions({ space }: PartShape): { start: Real[]; end: Real[] }[] {
  const n = space.freedoms;
  const shifts = 2 * n - shapeCount(space);
  return identity(2 * n)
    .slice(shifts)
    .map((unit) => ({ start: unit.slice(0, n), end: unit.slice(n) }));
}

/** Without constant loads the resultants grow with the factor, and the last series serves for as long as it is accurate. */
function evaluate(part: Part, points: number): void {
  const { shape } = part;
  const { space, layout } = shape;
  const n = space.freedoms;
  const size = seriesSize(shape);
  const [series, start] = [part.output('series'), part.at.mul(size)];
  const [field, forces, [factor]] = [fieldsOf(part), part.forces(), part.factors];
  const kept = keptOf(part, (place) => series.get(start.add(place)));
  const sizeOf = (values: readonly Real[]): Real => sum(values.map((value) => value.abs()));
  const { ratio } = kept;
  // Terms after the second are scaled as if they were of the second order, and the softening as if it were of the first.
  const misfit = kept.beyondSecond.mul(ratio).add(kept.beyondFirst).mul(ratio.sub(1).abs()).mul(ratio.max(1));
  const error = kept.omitted.mul(ratio).mul(ratio.square()).add(misfit.div(MISFIT_SHARE));
  const atRest = atMost(sizeOf([0, 1].flatMap((node) => motionOf(part, node))), 0);
  const serves = and(
    real(Number(!layout.loads.some((name) => name.endsWith(' 1')))),
    or(not(equal(kept.factor, 0)), equal(factor, 0)),
    atMost(sizeOf(forces.map((force, i) => force.sub(ratio.mul(kept.forces[i])))), sizeOf(forces).mul(1e-14)),
    atRest,
    atMost(error, field('allowed')),
  );
  const due = and(above(part.input('wanted').get(0), 0), not(serves));

  onlyFor(isSet(due), () => {
    const flexibility = range(n).map((i) =>
      range(n).map((j) => field(`flexibility${Math.min(i, j)}${Math.max(i, j)}`).add(i === j ? field('standIn') : 0)),
    );
    // A span that has moved is only approximate, so one pass will do.
    const allowed = choose(atRest, field('allowed'), 1);
    const span = { part, points, axes: spanFrame(space, field).axes, forces, flexibility, allowed };
    const { root, first, later, softening, twisting, straining, isTaut, beyondSecond, omitted } = stiffeningOf(
      span,
      due,
    );
    const { axes, chord } = turnedFrame(part);
    const shapes = relativeMotions(shape).map(({ start, end }) => {
      const motions = spanMotions(space, axes, chord, start, end);
      return [...motions.start.slice(2 * n - shapeCount(space)), ...root.map((row) => dot(row, motions.deformation))];
    });
    const byNodes = (A: SmallMatrix): Real[] => upperOf(product(product(shapes, A), transposed(shapes)));
    const beyondFirst = twisting.square().div(real(1).sub(twisting).abs());
    const values = [
      factor,
      straining,
      isTaut,
      omitted,
      beyondSecond,
      beyondFirst,
      ...byNodes(first),
      ...byNodes(later),
      ...forces,
    ];
    if (softens(shape)) values.push(...upperOf(softening));
    for (const [i, value] of values.entries()) series.set(start.add(i), choose(due, value, series.get(start.add(i))));
  });
}

/** By the nodes' freedoms. Rotations in space vary by spins, which adds a skew part for the moment at each end. */
function addedStiffness(part: Part, relative: SmallMatrix): Real[][] {
  const { space } = part.shape;
  const n = space.freedoms;
  const shifts = 2 * n - relative.length;
  const entry = (i: number, j: number): Real => {
    if (i < shifts) return entry(n + i, j).neg();
    return j < shifts ? entry(i, n + j).neg() : relative[i - shifts][j - shifts];
  };
  const matrix = range(2 * n).map((i) => range(2 * n).map((j) => entry(i, j)));
  if (!space.composes) return matrix;
  const field = fieldsOf(part);
  const { axes, chord } = spanFrame(space, field);
  const forces = part.forces();
  const [force, moment] = space.vectors(forces.map((own, i) => own.sub(field(`load${i}`))));
  for (const [node, own] of [times(space.vectors(forces)[1], -1), minus(moment, cross(chord, force))].entries()) {
    const half = times(fromAxes(axes, own), 0.5);
    for (const [j, axis] of UNIT_AXES.entries()) {
      for (const [i, skew] of cross(axis, half).entries())
        matrix[n * node + 3 + i][n * node + 3 + j] = matrix[n * node + 3 + i][n * node + 3 + j].add(skew);
    }
  }
  return matrix;
}

/**
 * The resultants give a short span a stiffness of about their size over its length. The pivots of its nodes must stand above
 * that, or the elimination squares it, and below the span's own stiffness, or they would change sign. So `field` must give
 * the flexibility as the trapeze term has raised it.
 */
function weightsOf(part: Part, field: (name: string) => Real): Record<string, Real> {
  const { space } = part.shape;
  const needed = sum(part.forces().map((force) => force.abs()))
    .mul(WEIGHT.least)
    .div(field('length'));
  const [shiftWeight, turnWeight] = space
    .vectors(range(space.freedoms).map((i) => field(`flexibility${i}${i}`)))
    .map((flexibilities) => needed.div(needed.mul(sum(flexibilities)).div(WEIGHT.most).add(1)));
  return { shiftWeight, turnWeight };
}

function addPrestressed(part: Part, equations: PartEquations, plain = false): void {
  const { shape } = part;
  const { space } = shape;
  const n = space.freedoms;
  const size = seriesSize(shape);
  const kept = keptOf(part, (place) => part.input('series').get(part.at.mul(size).add(place)));
  const { ratio } = kept;
  const terms = kept.first.map((first, i) => kept.later[i].mul(ratio).add(first).mul(ratio));
  const added = addedStiffness(part, symmetricFrom(terms, shapeCount(space)));
  const [field, { axes, chord, shortening }] = [fieldsOf(part), turnedFrame(part)];
  const [start, end] = [0, 1].map((node) => motionOf(part, node).map(held));
  const unknowns = { start, end, forces: part.forces(), twists: [] };

  const turned = Object.fromEntries(axes.flatMap((axis, i) => axis.map((own, j) => [`axis${i}${j}`, own])));
  const pairs = range(n).flatMap((i) => range(n - i).map((j) => `flexibility${i}${i + j}`));
  for (const [i, entry] of kept.softening.entries()) turned[pairs[i]] = field(pairs[i]).add(entry.mul(ratio));
  const weights = plain ? {} : weightsOf(part, (name) => turned[name] ?? field(name));
  const changed = (changes: Record<string, Real>) => (name: string) => changes[name] ?? weights[name] ?? field(name);
  addSpan(space, changed(turned), unknowns, {
    residual: ignore,
    tangent: (i, j, value) => equations.tangent(i, j, value.add(added[i as number]?.[j as number] ?? 0)),
  });
  const drifts = space
    .values(times(chord, shortening), ORIGIN)
    .map((own, i) => [`drift${i}`, field(`drift${i}`).sub(own)]);
  addSpan(space, changed(Object.fromEntries(drifts)), unknowns, {
    residual: (i, value) => equations.residual(i, value.add(dot(added[i as number] ?? [], [...start, ...end]))),
    tangent: ignore,
  });

  const share = kept.straining.mul(ratio).div(MOST_STRAINING);
  const [taut, compressed] = [
    share
      .square()
      .square()
      .mul(LAST_GAIN.taut - 1),
    share.mul(LAST_GAIN.compressed - 1),
  ];
  equations.gain(choose(kept.isTaut, taut, compressed).add(1));
}

/** Its stations are a span's, its fields in the block `part` those of `spanKernel`, and `allowed` as in `LoadedSpan`. */
export function prestressedSpanKind(shape: PartShape, points: number): PartKind {
  if (shape.kinematics === 'linear') {
    return {
      shape,
      add(part, equations) {
        const unknowns = { start: part.coordinates(0), end: part.coordinates(1), forces: part.forces(), twists: [] };
        addSpan(shape.space, fieldsOf(part), unknowns, equations);
      },
    };
  }
  const kernel = evaluationKernel('stiffening', shape, (part) => evaluate(part, points));
  const evaluation = { kernel, size: 0 };
  const plain: PartKind = { shape, evaluation, add: (part, equations) => addPrestressed(part, equations, true) };
  return { shape, evaluation, add: addPrestressed, plain };
}
