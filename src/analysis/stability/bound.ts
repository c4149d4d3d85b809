// A lower bound on the first buckling factor, from a linear solution alone.
//
// Take any mode with twice its strain energy equal to 1, and let f bound the rotation that a unit moment causes, wherever
// it acts. No section of the mode then turns by more than √f. So by Cauchy and Schwarz the geometric stiffness is at most
// f·thrust + √(f·coupling) + twisting: the work of the forces on the rotations, that of the turned resultants on the
// strains, and the share of torsional stiffness that the trapeze term takes. A buckling factor makes it 1.
import { SLOTS } from '../../../kernels/math/space.ts';
import { combine, div, type Grid, mul, scalar, type Vector, ZERO } from '../../base/grid.ts';
import { valuesOf } from '../../model/freedoms.ts';
import { stationsOf } from '../../model/joints.ts';
import type { Model } from '../../model/model.ts';
import { crossVectors, NOTHING, scaleVector, subtractVectors } from '../../model/vectors.ts';
import { invertInPlace } from '../../sections/dense.ts';
import type { Solution } from '../../system/solved.ts';
import type { Units } from '../../system/units.ts';
import { largestOf, totalOf } from './prestress.ts';

/** The name by which an output asks for it. No study can write it. */
export const BUCKLING_BOUND = '#bucklingBound';

function isOneBody({ joints, jointAt }: Model): boolean {
  const reached = new Set([0]);
  for (const member of reached)
    for (const joint of jointAt[member]) for (const visit of joints[joint].visits) reached.add(visit.member);
  return reached.size === jointAt.length && joints.every(({ releases, offset }) => releases.length === 0 && !offset);
}

/** Such loads have a stiffness of their own. */
const hasTurningLoads = ({ variant: { pointLoads, lineLoads } }: Model): boolean =>
  pointLoads.some(({ follower, offset }) => follower || offset) ||
  lineLoads.some(({ follower, pressure }) => follower || pressure);

/**
 * The complementary energy of any forces that balance a unit moment bounds f. A support that holds all rotations takes
 * the moment as it is. Else the reactions R are those of least squares; no arm is longer than 1, so on one side of any
 * section the force and the moment are under (1 + Σ|R|) / 2.
 */
function flexibilityOf({ action, joints, members }: Model, units: Units, bending: Grid, stretching: Grid): Grid {
  const slots = SLOTS[action];
  if (joints.some(({ holds }) => slots.every((freedom, slot) => freedom < 3 || holds[slot]?.kind === 'held')))
    return bending;
  const origin = members[0].line.at(ZERO).position;
  const reactions = joints.flatMap(({ holds, axes, visits }) => {
    const arm = (): Vector =>
      scaleVector(subtractVectors(stationsOf(members, visits[0]).position, origin), div(1, units.length));
    return slots.flatMap((freedom, slot) => {
      const [hold, axis] = [holds[slot], axes[freedom % 3]];
      if (!hold) return [];
      const stiffness = hold.kind === 'spring' && mul(hold.stiffness, units.motions[freedom]);
      const wrench = freedom < 3 ? valuesOf(action, axis, crossVectors(arm(), axis)) : valuesOf(action, NOTHING, axis);
      return [[stiffness ? div(units.forces[freedom], stiffness) : ZERO, ...wrench]];
    });
  });
  const n = slots.length;
  const [gram, scratch] = [new Float64Array(n * n), new Float64Array(n)];
  return combine([bending, stretching, ...reactions.flat()], 1, (input, out) => {
    const own = ((Math.sqrt(input[0]) + Math.sqrt(input[1])) ** 2 * (reactions.length + 1)) / 4;
    gram.fill(0);
    for (let r = 2; r < input.length; r += n + 1) {
      const weight = 1 / (own + input[r]);
      for (let i = 0; i < n; i++)
        for (let j = 0; j < n; j++) gram[n * i + j] += weight * input[r + 1 + i] * input[r + 1 + j];
    }
    out[0] = invertInPlace(gram, n, scratch) < 0 ? own : Number.POSITIVE_INFINITY;
    for (let i = 0; i < n; i++) if (slots[i] >= 3) out[0] += gram[(n + 1) * i];
  })[0];
}

/** For all loads together, the constant ones too. It is 0 for the models that it does not cover. */
export function bucklingBound({ model, members }: Solution): Grid {
  if (!members.every((member) => member.prestress) || !isOneBody(model) || hasTurningLoads(model)) return scalar(0);
  const all = members.flatMap((member) => member.prestress?.() ?? []);
  const [bending, stretching, thrust, coupling] = (['bending', 'stretching', 'thrust', 'coupling'] as const).map(
    (name) => totalOf(all, name),
  );
  const twisting = largestOf(all, 'twisting');
  const flexibility = flexibilityOf(model, all[0].units, bending, stretching);
  return combine([flexibility, thrust, coupling, twisting], 1, (v, out) => {
    out[0] = 1 / (v[0] * v[1] + Math.sqrt(v[0] * v[2]) + v[3]);
  })[0];
}
