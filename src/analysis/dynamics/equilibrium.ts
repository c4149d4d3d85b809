// The equilibrium about which a model vibrates, or from which it starts to move.

import { describeFault } from '../../base/fault.ts';
import { at, type Grid, ONE, perLane, ZERO, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { mechanismsOf } from '../../model/mechanism.ts';
import { hubOf } from '../../system/hub.ts';
import type { Analysed } from '../../system/job.ts';
import { mechanismFlags } from '../../system/masses.ts';
import { reviewElements } from '../../system/members.ts';
import type { State } from '../../system/newton.ts';
import type { Program } from '../../system/programs.ts';
import type { MixedState } from '../../system/system.ts';
import { KINDS, type MixedSystem } from '../../system/system.ts';
import { staticStates } from '../path/index.ts';
import { LoadPath, TO_A_LOAD } from '../path/load-path.ts';
import { Setting } from '../path/setting.ts';
import { GROWS, Stability } from '../stability/verdict.ts';
import { squaredFrequencyScale } from './scale.ts';
import { Stepper } from './stepper.ts';

const MOST_SETTLING_STEPS = 120;
/** The inertia that is left of a settling step, over the forces in the members. */
const SETTLED = 1e-11;
const SETTLING = {
  scheme: 'newmark',
  terms: { hub: 'driven', massDamping: false, stiffnessDamping: false },
  keepsExtremes: false,
} as const;

export function largestOf(
  { numbering, kinds }: MixedSystem,
  grid: Grid,
  lane: number,
  among: 'forces' | 'motions',
): number {
  let most = 0;
  for (let i = 0; i < numbering.equations; i++)
    if ((kinds[i] === KINDS.force) === (among === 'forces')) most = Math.max(most, Math.abs(at(grid, i, lane)));
  return most;
}

/** A mechanism has no stiffness until it is loaded, so it takes ever longer steps in time, each from rest. */
function settledState(system: MixedSystem, factor: Grid): MixedState {
  const { model, verdicts, backend } = system.job;
  const { lanes } = model.batch;
  const [scale, speed] = [squaredFrequencyScale(system), hubOf(model)?.speed ?? ZERO];
  const factors = [factor, ONE, ...indices(system.channels - 2).map(() => ZERO)];
  const step = zeros(1, lanes);
  step.data.set(indices(lanes).map((lane) => 1 / Math.hypot(Math.sqrt(at(scale, 0, lane)), at(speed, 0, lane))));

  system.drive(factor);
  const unknowns = backend.scoped(() => {
    const stepper = new Stepper(system, SETTLING, [ZERO, ZERO], { places: [], slots: 1 });
    for (let round = 0; round < MOST_SETTLING_STEPS && step.data.some(Boolean); round++) {
      stepper.halt(ZERO);
      stepper.run({ slots: 1, step, turn: ONE, hub: [ZERO, speed], factors });
      const [state, acceleration] = [stepper.kept('state'), stepper.kept('acceleration')];
      for (let lane = 0; lane < lanes; lane++) {
        const settled =
          largestOf(system, acceleration, lane, 'motions') <=
          SETTLED * at(scale, 0, lane) * largestOf(system, state, lane, 'forces');
        step.data[lane] *= stepper.outcome(lane, 'failed') ? 0.25 : settled ? 0 : 2;
      }
    }
    return stepper.kept('state');
  });
  const mechanisms = mechanismsOf(model);
  for (let lane = 0; lane < lanes; lane++) {
    const mechanism = mechanisms[mechanisms.length > 1 ? lane : 0];
    if (step.data[lane] === 0 || !mechanism) continue;
    const cause = `the ${factor === ZERO ? 'constant ' : ''}loads have no equilibrium, since ${mechanism.cause}`;
    verdicts.fail(lane, describeFault(model.variant.supportsPlace, cause, mechanism.cure));
  }
  // Elements that remember their path have just accepted this state.
  for (const { start, size } of system.memories)
    unknowns.data.copyWithin((start + size) * unknowns.lanes, start * unknowns.lanes, (start + size) * unknowns.lanes);
  const state = { kinematics: 'exact', unknowns, factors } as const;
  reviewElements(system, state);
  return state;
}

/** Regroups the batch, so that all its cases are mechanisms or none is. */
const isMechanism = ({ job: { model } }: MixedSystem): boolean => model.batch.shape(mechanismFlags(model))[0] === 1;

/** Under all loads. The pivots say nothing of a mechanism, so whether it diverges is left to its modes. */
export function loadedState(
  system: MixedSystem,
): { state: MixedState; stable: Grid } & Pick<Analysed, 'critical' | 'perturbed'> {
  if (!isMechanism(system)) return staticStates(system);
  const state = settledState(system, ONE);
  const { verdicts, model } = system.job;
  const settled = Float64Array.from(indices(model.batch.lanes), (lane) => Number(!verdicts.failures.has(lane)));
  const stable = new Stability(system).judge(state, perLane(settled));
  for (const [lane, value] of stable.data.entries()) if (value === 0 && settled[lane]) verdicts.warn(lane, GROWS);
  return { state, stable };
}

/** The unknowns under the constant loads and the hub's first speed. */
export function startingState(system: MixedSystem): Grid {
  const { batch, variant } = system.job.model;
  const speed = hubOf(system.job.model)?.speed ?? ZERO;
  const spins = batch.shape({ ...speed, data: speed.data.map((value) => Number(value !== 0)) })[0] === 1;
  const preloaded =
    [...variant.pointLoads, ...variant.lineLoads].some(({ constant }) => constant) ||
    system.joints.driven.some(({ startsAway }) => startsAway);
  if (!spins && !preloaded) return ZERO;
  if (isMechanism(system)) return settledState(system, ZERO).unknowns;
  const setting = new Setting(system);
  const states: (State | undefined)[] = [];
  setting.run('exact', function* (lane): Program {
    states[lane] = (yield* LoadPath.start(setting, lane, TO_A_LOAD))?.point.state;
  });
  return setting.states((lane) => states[lane]).unknowns;
}
