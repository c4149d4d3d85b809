// The equilibrium about which a model vibrates, or from which it starts to move.
import type { Grid } from '../../algebra/grid.ts';
import { refuseMechanisms } from '../../model/mechanism.ts';
import type { MixedState } from '../mixed/solution.ts';
import type { MixedSystem } from '../mixed/system.ts';
import { staticStates } from '../path/index.ts';

export function loadedState(system: MixedSystem, _loads: 'all' | 'constant'): { state: MixedState; stable: Grid } {
  refuseMechanisms(system.job.model);
  return staticStates(system);
}
