// Pai and Palazotto's rod, with shear and any linear section law. Everything is in global axes and counted from the
// undeformed rod, so initial curvature and twist enter only through the section's axes.
import { ofOne } from '../language/differentiate.ts';
import { dot, type Real, range, real, sum } from '../language/real.ts';
import type { Rotation } from '../math/rotation.ts';
import { cross, fromAxes, minus, plus, type Triad, times, type Vec, vec } from '../math/vector.ts';
import { type Element, type ShotFormulation, STATICS, type Step, strained } from './element.ts';
import type { Theory } from './formulation.ts';
import { CLASSICAL, type Rule, rungeKutta } from './runge-kutta.ts';
import { loadsOn, readStation, type Station } from './station.ts';

/** Six components in the section's axes, in global ones. */
const inGlobalAxes = ({ axes }: Station, local: readonly Real[]): Real[] =>
  [0, 3].flatMap((first) =>
    fromAxes(
      axes,
      vec((i) => local[first + i]),
    ),
  );

/**
 * The shear and axial strain and the change of curvature, in global axes and times `length`. On a member that warps the
 * rate of twist is `given`, and `torque` is what is left for twisting and warping to carry.
 */
function strains(
  step: Pick<Step, 'prestress'>,
  station: Station,
  stress: readonly Real[],
  given: Real,
  length: Real,
): { stretch: Vec; bend: Vec; torque: Real } {
  const { compliance, trapeze, perTwist, loads } = station;
  const global = (local: readonly Real[]): Real[] => inGlobalAxes(station, local);
  const scaled = (local: readonly Real[]): Real[] => global(local.map((entry) => entry.mul(length)));
  // Turning the compliance once is cheaper than turning the resultants for every derivative.
  const halfway = compliance.map(scaled);
  const turned = range(6).map((j) => global(halfway.map((row) => row[j])));

  const tension = dot(global(trapeze), stress);
  const softening = ofOne(compliance[3][3].mul(tension).add(1), (x) => x.reciprocal());
  const twist = strained(step, dot(global(compliance[3]), stress).add(loads.curvature[0]))
    .mul(softening)
    .add(given);
  const [weights, twisting] = [scaled(trapeze.map((weight) => weight.mul(0.5))), scaled(perTwist)];
  const imposed = scaled([loads.strain, real(0), real(0), ...loads.curvature]);
  const all = range(6).map((i) => {
    const elastic = stress.map((part, j) => turned[Math.min(i, j)][Math.max(i, j)].mul(part));
    const relief = [halfway[3][i].mul(tension.mul(twist)), weights[i].mul(twist.square())];
    return strained(step, sum([imposed[i], ...elastic, twisting[i].mul(given), ...relief.map((part) => part.neg())]));
  });
  const torque = dot(global(perTwist), stress).sub(tension.mul(given));
  return { stretch: vec((i) => all[i]), bend: vec((i) => all[3 + i]), torque };
}

/** The same under small displacements, per length, for a member that does not warp. */
export function linearStrains(station: Station): (force: Vec, moment: Vec, withFreeStrains: boolean) => [Vec, Vec] {
  const loaded = { ...station, trapeze: station.trapeze.map(() => real(0)) };
  const unloaded = { ...loaded, loads: readStation('space', () => real(0), []).loads };
  return (force, moment, withFreeStrains) => {
    const own = withFreeStrains ? loaded : unloaded;
    const { stretch, bend } = strains({ prestress: false }, own, [...force, ...moment], real(0), real(1));
    return [stretch, bend];
  };
}

/** The deformed section's axes, for `corotated` resultants. */
function turnedAxes({ space }: Step, { axes }: Station, R: Rotation): Triad {
  const tangent = R.carried(axes[0]);
  if (space.action !== 'space') return [tangent, cross(axes[2], tangent), axes[2]];
  const normal = R.carried(axes[1]);
  return [tangent, normal, cross(tangent, normal)];
}

function advance(rule: Rule, state: readonly Real[], step: Step): Real[] {
  const { space } = step;
  const rest = state.slice(space.coordinates + space.freedoms);
  const twists = rest.slice(0, rest.length / 2);
  return rungeKutta(rule, state, step, (y, station, reach) => {
    const { R } = space.pose(y);
    const [F, M] = space.vectors(y.slice(space.coordinates));
    const deformed = { ...station, axes: turnedAxes(step, station, R) };
    const stress = [...R.corotated(F), ...R.corotated(M)];
    const law = strains(step, deformed, stress, dot(twists, station.twistShapes), station.length);
    const du = R.displaced(reach, law.stretch);
    const arm = plus(reach, du);
    const { force, torque } = loadsOn(station, R, arm);
    return [
      ...space.coordinatesOf(du, R.turning(law.bend)),
      ...space.values(times(force, -1), minus(cross(F, arm), torque)),
      ...twists.map(() => real(0)),
      ...twists.map((_, k) => law.torque.mul(station.twistShapes[k].mul(station.length))),
    ];
  });
}

/** A theory's own equations, integrated on the true curve. */
export function exactRod(theory: Theory, steps: number, rule = CLASSICAL): ShotFormulation {
  const { order, places } = rule;
  const key = `rod ${theory.action} ${order}`;
  return {
    kind: 'shot',
    key,
    theory,
    steps,
    places,
    mirrored: true,
    order,
    advance: (state, step) => advance(rule, state, step),
    sketch: (state, step) => advance({ order: 1, places, stages: [[0, 1]] }, state, step),
  };
}

export const SHOOTING_3D: Element = {
  name: 'shooting3d',
  analyses: STATICS,
  options: { steps: { kind: 'count', least: 1, most: 100_000, default: 16 } },
  formulate: ({ counts: { steps }, plane }) =>
    exactRod({ action: plane ? 'in-plane' : 'space', law: 'simple', deformingSection: true }, steps),
};
