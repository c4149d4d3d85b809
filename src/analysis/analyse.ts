import { refuseMechanisms } from '../model/mechanism.ts';
import type { Analysed, Job } from './job.ts';
import { linearSolution } from './mixed/linear.ts';
import { MixedSystem } from './mixed/system.ts';
import { analyseStrainModel } from './strain/index.ts';

/** Solves a batch. What it allocates from the back end lives until the caller's scope ends. */
export function analyse(job: Job): Analysed {
  refuseMechanisms(job.model);
  if (job.discretisation.formulations[0].kind === 'strain') return analyseStrainModel(job);
  return { solution: linearSolution(new MixedSystem(job)) };
}
