import { ELEMENTS } from '../../kernels/elements/index.ts';
import { StudyError } from '../base/fault.ts';
import { listed } from '../base/suggest.ts';
import { refuseMechanisms } from '../model/mechanism.ts';
import { warnOfTurningWeight } from '../system/hub.ts';
import type { Analysed, Job } from '../system/job.ts';
import { analyseLinear } from '../system/linear.ts';
import { mixedSystem } from '../system/members.ts';
import { analyseStrainModel } from '../system/strain/index.ts';
import { analyseDynamicBuckling } from './dynamics/dynamic-buckling.ts';
import { analyseModal } from './dynamics/modal.ts';
import { analyseTransient } from './dynamics/transient.ts';
import { withOneWays } from './one-way/index.ts';
import { analyseBuckling, analysePath, analyseStatic } from './path/index.ts';

/** A linear case, or a plain path, is so quick that setting up its batch counts for more than keeping that in the cache. */
const ROOM = 5;

/** Only the elements that vibrate have a mass for the hub to spin. */
function requireSpinnable({ model, discretisation }: Job): void {
  const member = model.members.find(
    ({ spec }, m) => !spec.carries && !spec.isRigid && discretisation.formulations[m].kind !== 'energy',
  );
  if (!member) return;
  const { type, place } = member.spec.element;
  const others = ELEMENTS.filter(({ analyses }) => analyses.includes('modal')).map(({ name }) => name);
  throw new StudyError(place, `${type} cannot turn with a hub`, `Use auto, ${listed(others)}`);
}

function analyseSmooth(job: Job): Analysed {
  const { analysis } = job.model.variant;
  const { type } = analysis;
  if (type === 'modal') return analyseModal(job);
  if (type === 'transient') return analyseTransient(mixedSystem(job), analysis);
  if (type === 'dynamic-buckling') return analyseDynamicBuckling(mixedSystem(job), analysis);
  refuseMechanisms(job.model);
  if (job.discretisation.formulations[0].kind === 'strain') return analyseStrainModel(job);
  if (type === 'buckling') return analyseBuckling(job);
  if (type === 'static') return analyseStatic(mixedSystem(job, ROOM));
  if (type === 'path') return analysePath(mixedSystem(job, ROOM));
  return analyseLinear(mixedSystem(job, ROOM));
}

/** Solves a batch. What it allocates from the back end lives until the caller's scope ends. */
export function analyse(job: Job): Analysed {
  if (job.model.variant.hub) {
    requireSpinnable(job);
    warnOfTurningWeight(job);
  }
  return withOneWays(job, analyseSmooth);
}
