// A state of the mixed system, as outputs see it.

import { onElements } from '../../kernels/assembly/moving.ts';
import { SLOTS } from '../../kernels/math/space.ts';
import type { Arguments } from '../backends/backend.ts';
import { pack } from '../backends/packing.ts';
import { combine, type Grid, maximum, mul, pick, stack, type Vector, ZERO, zeros } from '../base/grid.ts';
import { rotated } from '../model/finite-rotation.ts';
import { inSpace, type Values, valuesOf } from '../model/freedoms.ts';
import type { JointLoad } from '../model/joints.ts';
import { addVectors, crossVectors, NOTHING, plus, scaleVector, times } from '../model/vectors.ts';
import { CHANNEL, channelsOf } from './channels.ts';
import { hubOf } from './hub.ts';
import { inertialOf, jointInertia } from './inertial-loads.ts';
import type { Sizes, Solution } from './solved.ts';
import type { MixedState } from './system.ts';
import { KINDS, type MixedSystem } from './system.ts';
import { turnsOf } from './turns.ts';

/** The rotation vector of a quaternion's coordinates, with an angle of at most π. */
function rotationVector(coordinates: readonly Grid[]): Grid[] {
  return combine(coordinates, 3, (q, out) => {
    const [sine, cosine] = [Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2]), q[3] + 2];
    const scale = sine === 0 ? 0 : ((cosine < 0 ? -2 : 2) * Math.atan2(sine, Math.abs(cosine))) / sine;
    for (let i = 0; i < 3; i++) out[i] = scale * q[i];
  });
}

/** A pose's coordinates as displacement and rotation vector, in the study's units. */
export function motionOf(
  { job, units }: MixedSystem,
  { kinematics }: Pick<MixedState, 'kinematics'>,
  coordinates: readonly Grid[],
): Values {
  const { action } = job.model;
  const values =
    action === 'space' && kinematics === 'exact'
      ? [...coordinates.slice(0, 3), ...rotationVector(coordinates.slice(3))]
      : coordinates;
  return SLOTS[action].map((freedom, slot) => (freedom < 3 ? mul(values[slot], units.length) : values[slot]));
}

export function nodeMotion(system: MixedSystem, state: MixedState, node: readonly number[]): Values {
  return motionOf(
    system,
    state,
    [...node, system.scalarOf(node)].map((place) => pick(state.mode ?? state.unknowns, [place])),
  );
}

/** The arguments `state`, `factors` and `mode`, for a kernel that reads parts. */
export function stateArguments({ job, blank }: MixedSystem, { unknowns, factors, mode }: MixedState): Arguments {
  const { backend } = job;
  return {
    state: pack(backend, [unknowns], blank.length),
    factors: pack(backend, [stack(factors), ZERO], factors.length),
    mode: mode && pack(backend, [mode], blank.length),
  };
}

/** A structure that moves without resistance has this share of the forces that bending would take. */
const LEAST_FORCE = 1e-3;

function sizesOf({ kinds, numbering, units }: MixedSystem, { unknowns }: MixedState): Sizes {
  const { data, points, lanes } = unknowns;
  const [motion, force] = [zeros(1, lanes), zeros(1, lanes)];
  for (let place = 0; place < numbering.total; place++) {
    const [most, first] = [(kinds[place] === KINDS.force ? force : motion).data, points > 1 ? place * lanes : 0];
    for (let lane = 0; lane < lanes; lane++) most[lane] = Math.max(most[lane], Math.abs(data[first + lane]));
  }
  const least = maximum(force, mul(motion, LEAST_FORCE));
  return {
    motions: units.motions.map((unit) => mul(unit, motion)),
    forces: units.forces.map((unit) => mul(unit, least)),
  };
}

export function mixedSolution(system: MixedSystem, state: MixedState): Solution {
  const { model } = system.job;
  const { action } = model;
  const inertial = inertialOf(system, state.movement);
  const { equations, joints } = system.numbering;
  const finite = state.kinematics === 'exact';
  const jointMotion = (joint: number): Values => nodeMotion(system, state, joints[joint]);
  const jointLoad = (joint: number): Values => {
    const turned = (vector: Vector): Vector => rotated(inSpace(action, jointMotion(joint))[1], vector);
    const acting = (load: JointLoad, part: 'force' | 'moment'): Vector => {
      if (finite && load.follower) return turned(load[part]);
      if (!finite || !load.lever || part === 'force') return load[part];
      return addVectors(load.lever.couple, crossVectors(turned(load.lever.arm), load.force));
    };
    const total = (part: 'force' | 'moment') =>
      model.joints[joint].loads.reduce((sum, load) => {
        const shares = channelsOf(model, load).map(([channel, share]) => times(state.factors[channel], share));
        return state.mode ? sum : addVectors(sum, scaleVector(acting(load, part), shares.reduce(plus)));
      }, NOTHING);
    const own =
      inertial && jointInertia(system, joint, inertial, state.kinematics, () => stateArguments(system, state));
    return valuesOf(action, total('force'), total('moment')).map((load, slot) => plus(load, own?.[slot] ?? ZERO));
  };
  const body = inertial && {
    ...onElements(inertial.loads),
    get arguments(): Arguments {
      return inertial.arguments();
    },
  };
  const steady = hubOf(model);
  const [angle, speed] = state.movement && 'hub' in state.movement ? state.movement.hub : [ZERO, steady?.speed ?? ZERO];
  return {
    model,
    members: system.members.map((member) => member.solution(system, state, body)),
    hub: steady && { angle, speed },
    finite,
    factor: state.factors[CHANNEL.scaled],
    freedoms: system.kinds.filter((kind, place) => place < equations && kind !== KINDS.force).length,
    turns: finite && action === 'space' ? turnsOf(system, state) : undefined,
    sizes: () => sizesOf(system, state),
    jointMotion,
    jointLoad,
  };
}
