import type { StrainFormulation } from '../../../kernels/elements/element.ts';
import { stiffnessKernel } from '../../../kernels/solvers/strain-kernels.ts';
import type { Grid } from '../../algebra/grid.ts';
import { applyKernel } from '../../backends/packing.ts';
import type { Job } from '../job.ts';

/** Runs the stiffness kernel over a member's elements. */
export function stiffnessFactors({ backend }: Job, formulation: StrainFormulation, inputs: readonly Grid[]): Grid[] {
  return applyKernel(backend, stiffnessKernel(formulation), inputs);
}
