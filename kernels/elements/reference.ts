// The formulations behind `reference()`: each theory's own equations, integrated on the true curve.
import { cross, fromFrame, type Pair, times, toFrame } from '../language/plane.ts';
import { real, select } from '../language/real.ts';
import type { ShotFormulation, Theory } from './element.ts';
import { rungeKutta } from './runge-kutta.ts';
import { SHOOTING } from './shooting.ts';

const STEPS = 16;

/** A flat Timoshenko rod loaded out of its plane, for small displacements. */
const OUT_OF_PLANE: ShotFormulation = {
  kind: 'shot',
  key: 'out-of-plane rod',
  theory: { action: 'out-of-plane', law: 'simple' },
  steps: STEPS,
  mirrored: true,
  advance: (state, step) =>
    rungeKutta(state, step, ([θx, θy, , Mx, My, V], { reach, length, compliance: [twist, bend, shear], loads }) => {
      const tangent: Pair = times(reach, select(real(0).less(length), length.reciprocal(), 0));
      const [T, M] = toFrame(tangent, [Mx, My]);
      return [
        ...fromFrame(reach, [twist.mul(T), bend.mul(M)]),
        shear
          .mul(V)
          .mul(length)
          .add(cross([θx, θy], reach)),
        reach[1].mul(V).add(loads.dead0.mul(length)).neg(),
        reach[0].mul(V).sub(loads.dead1.mul(length)),
        loads.dead2.mul(length).neg(),
      ];
    }),
};

export function referenceFormulation({ action, law }: Theory): ShotFormulation {
  if (action === 'out-of-plane') return OUT_OF_PLANE;
  return SHOOTING.formulate({ counts: { steps: STEPS }, words: { law, scheme: 'high-order' } }) as ShotFormulation;
}
