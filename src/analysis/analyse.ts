import { ELEMENTS } from '../../kernels/elements/index.ts';
import { refuseMechanisms } from '../model/mechanism.ts';
import { StudyError } from '../study/fault.ts';
import { listed } from '../study/suggest.ts';
import { analyseDynamicBuckling } from './dynamics/dynamic-buckling.ts';
import { warnOfTurningWeight } from './dynamics/hub.ts';
import { analyseModal } from './dynamics/modal.ts';
import { analyseTransient } from './dynamics/transient.ts';
import type { Analysed, Job } from './job.ts';
import { linearSolution } from './mixed/linear.ts';
import { MixedSystem } from './mixed/system.ts';
import { analyseBuckling, analysePath, analyseStatic } from './path/index.ts';
import { analyseStrainModel } from './strain/index.ts';

/** Only the elements that vibrate have a mass for the hub to spin. */
function requireSpinnable({ model, discretisation }: Job): void {
  const member = model.members.find((_, m) => discretisation.formulations[m].kind !== 'energy');
  if (!member) return;
  const { type, place } = member.spec.element;
  const others = ELEMENTS.filter(({ analyses }) => analyses.includes('modal')).map(({ name }) => name);
  throw new StudyError(place, `${type} cannot turn with a hub`, `Use auto, ${listed(others)}`);
}

/** Solves a batch. What it allocates from the back end lives until the caller's scope ends. */
export function analyse(job: Job): Analysed {
  const { analysis, hub } = job.model.variant;
  const { type } = analysis;
  if (hub) {
    requireSpinnable(job);
    warnOfTurningWeight(job);
  }
  if (type === 'modal') return analyseModal(job);
  if (type === 'transient') return analyseTransient(new MixedSystem(job), analysis);
  if (type === 'dynamic-buckling') return analyseDynamicBuckling(new MixedSystem(job), analysis);
  refuseMechanisms(job.model);
  if (job.discretisation.formulations[0].kind === 'strain') return analyseStrainModel(job);
  const system = new MixedSystem(job);
  if (type === 'static') return analyseStatic(system);
  if (type === 'path') return analysePath(system);
  if (type === 'buckling') return analyseBuckling(system);
  return { solution: linearSolution(system) };
}
