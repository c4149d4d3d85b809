import { refuseMechanisms } from '../model/mechanism.ts';
import type { Analysed, Job } from './job.ts';
import { linearSolution } from './mixed/linear.ts';
import { MixedSystem } from './mixed/system.ts';
import { analyseBuckling, analysePath, analyseStatic } from './path/index.ts';
import { analyseStrainModel } from './strain/index.ts';

/** Solves a batch. What it allocates from the back end lives until the caller's scope ends. */
export function analyse(job: Job): Analysed {
  refuseMechanisms(job.model);
  if (job.discretisation.formulations[0].kind === 'strain') return analyseStrainModel(job);
  const system = new MixedSystem(job);
  const { type } = job.model.variant.analysis;
  if (type === 'static') return analyseStatic(system);
  if (type === 'path') return analysePath(system);
  if (type === 'buckling') return analyseBuckling(system);
  return { solution: linearSolution(system) };
}
