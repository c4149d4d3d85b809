// A linear span's share of the mixed equations. Its force unknowns are the resultants at its start, in its own axes.
import { type Direction, ratesAlong } from '../language/differentiate.ts';
import { dot, type Real, range, real, sum } from '../language/real.ts';
import { SLOTS, type Space } from '../math/space.ts';
import { cross, minus, type Triad, toAxes, UNIT_AXES, type Vec, vec } from '../math/vector.ts';
import type { MovingKind } from './carriers.ts';
import { ignore, type PartEquations, type PartKind, type PartShape } from './parts.ts';

/** The weight W relative to a span's own stiffness at the model's scale. It only has to keep the pivots from zero. */
const WEIGHT = 0.1;

/** In the span's axes: the motion of its start, and what the end's adds to that, as a rigid motion about the start. */
export function spanMotions(space: Space, axes: Triad, chord: Vec, start: readonly Real[], end: readonly Real[]) {
  const local = (values: readonly Real[]): Vec[] => space.vectors(values).map((vector) => toAxes(axes, vector));
  const [shift, turn] = local(end.map((value, i) => value.sub(start[i])));
  const [own, ownTurn] = local(start);
  return {
    start: space.values(own, ownTurn),
    deformation: space.values(minus(shift, cross(local(end)[1], chord)), turn),
  };
}

/** Its extras are the bubbles of `spanVibrationKernel`, whose results are its argument `masses`, with `stride` numbers to a span. */
export function vibratingSpanKind(shape: PartShape, stride: number): MovingKind {
  const n = shape.space.freedoms;
  const [stiffness, bubbles] = [spanKind(shape), range(n).map((i) => 3 * n + i)];
  const moving = [...range(2 * n), ...bubbles];
  const pairs = moving.flatMap((i, row) => moving.slice(row).map((j) => [i, j]));
  return {
    shape,
    add(part, equations) {
      stiffness.add(part, equations);
      for (const i of bubbles) equations.tangent(i, i, real(1));
    },
    addMass(part, equations) {
      const masses = part.input('masses').read(part.at.mul(stride), pairs.length);
      for (const [place, [i, j]] of pairs.entries()) {
        equations.tangent(i, j, masses[place]);
        if (j > i) equations.tangent(j, i, masses[place]);
      }
    },
  };
}

/** A span's axes, and its chord in them. */
export function spanFrame(space: Space, field: (name: string) => Real): { axes: Triad; chord: Vec } {
  const vector = (name: string): Vec => vec((i) => field(name + i));
  return {
    axes: [vector('axis0'), vector('axis1'), space.action === 'space' ? vector('axis2') : UNIT_AXES[2]],
    chord: vector('chord'),
  };
}

export type SpanUnknowns = Readonly<Record<'start' | 'end' | 'forces' | 'twists', readonly Real[]>>;

/**
 * With the gap g between the end's motion and what the flexibility gives it, the equations are those of the complementary
 * energy + ½ W g·g. They are combinations of equilibrium and g = 0. The fields are those of `spanKernel`, and `length`.
 * `shiftWeight` and `turnWeight` add to W on the gap's translation and on its rotation.
 */
export function addSpan(
  space: Space,
  field: (name: string) => Real,
  { start, end, forces, twists }: SpanUnknowns,
  equations: Pick<PartEquations, 'residual' | 'tangent'>,
): void {
  const n = space.freedoms;
  const { axes, chord } = spanFrame(space, field);
  const flexibility = range(n).map((i) => range(n).map((j) => field(`flexibility${Math.min(i, j)}${Math.max(i, j)}`)));
  const { deformation } = spanMotions(space, axes, chord, start, end);
  const twisted = range(n).map((i) => sum(twists.map((twist, k) => twist.mul(field(`perTwist${k} ${i}`)))));
  const gap = deformation.map((value, i) =>
    value
      .sub(dot(flexibility[i], forces))
      .sub(twisted[i])
      .sub(field(`drift${i}`)),
  );
  const weight = field('length')
    .mul(WEIGHT)
    .div(sum(flexibility.map((row, i) => row[i])).add(field('length').mul(field('gapCompliance'))));

  const weights = SLOTS[space.action].map((freedom) => weight.add(field(freedom < 3 ? 'shiftWeight' : 'turnWeight')));

  const columns = [...start, ...end, ...forces, ...twists].map((unknown) =>
    ratesAlong(gap, [[unknown, 1]] as Direction),
  );
  const remaining = forces.map((force, i) => force.sub(field(`load${i}`)));
  const isForce = (i: number): boolean => i >= 2 * n && i < 3 * n;
  for (const [i, column] of columns.entries()) {
    const weighted = column.map((entry, k) => entry.mul(weights[k]));
    const own = isForce(i) ? gap[i - 2 * n] : dot(column, i >= n && i < 2 * n ? remaining : forces);
    const load = i >= 3 * n ? field(`loadTorque${i - 3 * n}`) : 0;
    equations.residual(i, own.add(load).add(dot(weighted, gap)));
    // They would be pruned, but tracing them takes time.
    if (equations.tangent === ignore) continue;
    for (let j = i; j < columns.length; j++) {
      const standIn = isForce(i) && i === j ? field('standIn') : 0;
      const entry = dot(weighted, columns[j])
        .add(isForce(j) ? column[j - 2 * n] : isForce(i) ? columns[j][i - 2 * n] : 0)
        .sub(standIn);
      equations.tangent(i, j, entry);
      if (j > i) equations.tangent(j, i, entry);
    }
  }
}

/** If it `warps`, its extras are the moments of its twist, whose energy is another part's. */
export function spanKind(shape: PartShape, warps = false): PartKind {
  return {
    shape,
    add(part, equations) {
      const [start, end, forces] = [part.coordinates(0), part.coordinates(1), part.forces()];
      const unknowns = { start, end, forces, twists: warps ? part.extras() : [] };
      addSpan(shape.space, (name) => part.field('span', name), unknowns, equations);
    },
  };
}
