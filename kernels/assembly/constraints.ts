// The parts at a joint: supports, ties across releases, and follower loads. Their tangents come from differentiation.
import { type Direction, ratesAlong } from '../language/differentiate.ts';
import { dot, held, type Real, range, real, sum } from '../language/real.ts';
import { type Pose, SLOTS } from '../math/space.ts';
import { fromAxes, minus, plus, type Triad, times, toAxes, UNIT_AXES, type Vec, vec } from '../math/vector.ts';
import { byChannel, swungMoment } from './carriers.ts';
import type { Part, PartEquations, PartKind, PartShape } from './parts.ts';

/** The stiffness, of the model's own scale, that keeps the pivots of a constrained node from zero. */
const WEIGHT = 1;

/** Keeps a spring of no stiffness from dividing by zero. */
const LEAST_SCALE = 1e-30;

const vectorOf = (part: Part, name: string): Vec => vec((i) => part.field('part', name + i));

function axesOf(part: Part): Triad {
  if (!part.shape.layout.part.some((name) => name.startsWith('axis'))) return UNIT_AXES;
  return [vectorOf(part, 'axis0'), vectorOf(part, 'axis1'), vectorOf(part, 'axis2')];
}

function addWithRates(
  equations: PartEquations,
  residuals: readonly Real[],
  directions: readonly Direction[],
  path: Direction,
): void {
  const rates = ratesAlong(residuals, path);
  for (const [i, residual] of residuals.entries()) equations.residual(i, residual, rates[i]);
  for (const [j, direction] of directions.entries()) {
    for (const [i, entry] of ratesAlong(residuals, direction).entries()) equations.tangent(i, j, entry);
  }
}

/**
 * Makes each of `strains` equal to its compliance times its force. With the gap g between the two, the equations are
 * those of force · strain − ½ compliance · force² + ½ W g².
 */
export function constraint(shape: PartShape, strainsOf: (part: Part, poses: readonly Pose[]) => Real[]): PartKind {
  return {
    shape,
    strainsOf,
    add(part, equations) {
      const { space } = shape;
      const nodes = range(shape.nodes).map((node) => part.coordinates(node));
      const forces = part.forces();
      const motions = nodes.flatMap((coordinates) => space.variations(coordinates));
      const strains = strainsOf(
        part,
        nodes.map((coordinates) => space.pose(coordinates)),
      );
      const compliances = forces.map((_, i) => part.field('part', `compliance${i}`));
      const gaps = strains.map((strain, i) => strain.sub(compliances[i].mul(forces[i])));
      const weights = compliances.map((compliance) => real(WEIGHT).div(compliance.mul(2 * WEIGHT).add(1)));
      const rows = motions.map((motion) => ratesAlong(strains, motion));
      const directions = [...motions, ...forces.map((force): Direction => [[force, 1]])];
      const balance = rows.map((row) => dot(row, forces));
      const combinations = [
        ...rows.map((row) => row.map((entry, i) => entry.mul(weights[i]))),
        ...forces.map((_, j) =>
          weights.map((weight, i) => (i === j ? real(1).sub(weight.mul(compliances[i])) : real(0))),
        ),
      ];
      // The combinations count as constants, which makes this Newton's method on balance and gaps themselves.
      const combined = ([...values]: readonly Real[]): Real[] => {
        const ofGaps = values.splice(balance.length);
        return combinations.map((combination, i) => dot(combination, ofGaps).add(values[i] ?? 0));
      };
      const rates = combined(ratesAlong([...balance, ...gaps], part.path));
      for (const [i, residual] of combined([...balance, ...gaps]).entries()) equations.residual(i, residual, rates[i]);
      for (const [j, direction] of directions.entries()) {
        for (const [i, entry] of combined(ratesAlong([...balance, ...gaps], direction)).entries())
          equations.tangent(i, j, entry);
      }
    },
  };
}

/**
 * How a support reads a rotation in space. `vector` is a component of the rotation vector. `zero` vanishes with that but
 * has no limit on the angle. `whole` is for a rotation that is prescribed about one axis or all three, and may pass 2π.
 * So may `wound`, the twist of a support's only rotational spring.
 */
export interface SupportRow {
  readonly slot: number;
  readonly reading: 'vector' | 'zero' | 'whole' | 'wound';
}

/**
 * Row i holds `scale` times the motion less its target: `offset`, plus `target` for each channel times its factor. The
 * motion is that of the end of an `arm` on the node.
 */
export function supportKind(shape: PartShape, rows: readonly SupportRow[]): PartKind {
  const { space } = shape;
  const kind = constraint(shape, (part, [{ u, R }]) => {
    const axes = axesOf(part);
    const targets = range(space.freedoms).map((slot) => {
      const i = rows.findIndex((row) => row.slot === slot);
      return sum([
        part.field('part', `offset${i}`),
        ...part.factors.map((factor, c) => part.field('part', `target${i} ${c}`).mul(factor)),
      ]);
    });
    const shift = plus(u, R.swing(vectorOf(part, 'arm')));
    const motion = (rotation: Vec): Real[] => space.values(toAxes(axes, shift), toAxes(axes, rotation));
    const prescribed = () => space.exp(fromAxes(axes, space.vectors(targets)[1]), true);
    /** The spring's own force tells how often it has been wound. */
    const wound = (i: number, slot: number): Real => {
      const [compliance, scale] = ['compliance', 'scale'].map((name) => part.field('part', name + i));
      const angle = held(part.forces()[i].mul(compliance).div(scale.max(LEAST_SCALE)));
      const back = space.exp(times(axes[slot - 3], angle.neg()), true);
      return R.after(back)
        .twist(axes[slot - 3])
        .add(angle);
    };
    return rows.map(({ slot, reading }, i) => {
      if (reading === 'wound' && shape.kinematics === 'exact')
        return wound(i, slot).mul(part.field('part', `scale${i}`));
      const miss =
        reading === 'whole' && SLOTS[space.action][slot] >= 3
          ? motion(R.after(prescribed().inverse()).vector)[slot]
          : motion(reading === 'zero' ? R.vector : R.log())[slot].sub(targets[slot]);
      return miss.mul(part.field('part', `scale${i}`));
    });
  });
  return { ...kind, isLinearInShifts: true };
}

/** Ties a member's end, the second node, to its joint in some freedoms, by a spring where a row has a `scale`. Their axes turn with the member. */
export function releaseKind(shape: PartShape, tied: readonly number[]): PartKind {
  const { space, layout } = shape;
  const yielding = tied.filter((_, i) => layout.part.includes(`scale${i}`));
  const isLoose = (slot: number): boolean => !tied.includes(slot) || yielding.includes(slot);
  const slides = SLOTS[space.action].some((freedom, slot) => freedom < 3 && isLoose(slot));
  const kind = constraint(shape, (part, [joint, end]) => {
    const axes = axesOf(part);
    const shift = minus(joint.u, end.u);
    const apart = slides && space.finite ? end.R.unapply(shift) : shift;
    const turn = end.R.inverse().after(joint.R);
    return tied.map((slot, i) => {
      const yields = yielding.includes(slot);
      const value = space.values(toAxes(axes, apart), toAxes(axes, yields ? turn.log() : turn.vector))[slot];
      return yields ? value.mul(part.field('part', `scale${i}`)) : value;
    });
  });
  return { ...kind, isLinearInShifts: !slides };
}

/** A force and a moment, `force0 c` … `moment2 c` for each channel c, that turn with their node; and arms that do. */
export function followerKind(shape: PartShape): PartKind {
  const { space } = shape;
  return {
    shape,
    isLinearInShifts: true,
    add(part, equations) {
      const coordinates = part.coordinates(0);
      // In the linear state from which buckling starts, a load has not turned yet.
      const pose = space.pose(shape.kinematics === 'linear' ? coordinates.map(() => real(0)) : coordinates);
      const field = (name: string): Real => part.field('part', name);
      const load = (name: string): Vec => pose.R.apply(byChannel(part, field, name));
      const moment = plus(load('moment'), swungMoment(part, field, pose));
      const residuals = space.values(load('force'), moment).map((value) => value.neg());
      addWithRates(equations, residuals, space.variations(coordinates), part.path);
    },
  };
}
