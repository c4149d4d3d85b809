// The stiffness factors of strain elements from a GPU, for a model that is too large for a thread. No solution is at hand to show
// what their rounding does, so they are kept only where it cannot pass for locking.

import { expandFactors, factorSize, stiffnessKernel, strainLayout } from '../../../kernels/assembly/strain-kernels.ts';
import type { StrainFormulation } from '../../../kernels/elements/element.ts';
import { pack } from '../../backends/packing.ts';
import { at, type Grid, ONE, pick, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { readFromDevice } from '../device.ts';
import type { Job } from '../job.ts';

/**
 * How far a coarse copy's row may differ, against its pivot: a pivot that cancellation leaves is a constraint that rounding made. A locked
 * element hardly bends, so the little bending that rounding lets through shows, times the contrast of its stiffnesses.
 */
const TOLERANCE = { sound: 3e-8, locked: 3e-5 };
/** Against the first pivot. The further rows of a straight element are less than this, and count for nothing, right or wrong. */
const NEGLIGIBLE = 1e-18;

/** `contrast` is the most by which an element of each case is stiffer in shear than in twist or bending. */
export function factorsFromDevice(
  job: Job,
  formulation: StrainFormulation,
  inputs: readonly Grid[],
  contrast: Grid,
): Grid[] | undefined {
  const { backend } = job;
  const shapes = strainLayout(formulation).factors;
  const [size, items] = [factorSize(shapes), inputs[0].points];
  const pivots = expandFactors(shapes, indices(size), -1).flatMap((rows) =>
    rows.flatMap((row, k) => row.slice(k).map(() => [row[k], rows[0][0]])),
  );
  const magnified = shapes[2].rows > formulation.trueConstraints ? contrast : ONE;
  const allowed = (factors: Grid): Grid => {
    const errors = zeros(factors.points, factors.lanes);
    for (let point = 0, i = 0; point < factors.points; point++) {
      const [own, first] = pivots[point % size].map((place) => place + point - (point % size));
      for (let lane = 0; lane < factors.lanes; lane++) {
        const tolerance = Math.min(TOLERANCE.sound, TOLERANCE.locked / at(magnified, 0, lane));
        errors.data[i++] =
          tolerance * Math.abs(at(factors, own, lane)) + NEGLIGIBLE * Math.abs(at(factors, first, lane));
      }
    }
    return errors;
  };
  return backend.scoped(() => {
    const args = { input: pack(backend, inputs, items), output: backend.allocate(size * items, 1) };
    const stage = { kernel: stiffnessKernel(formulation).kernel, items, args };
    const found = readFromDevice(job, [stage], [{ block: args.output, places: indices(size * items), allowed }]);
    return (
      found &&
      indices(size).map((k) =>
        pick(
          found[0].values,
          indices(items).map((item) => item * size + k),
        ),
      )
    );
  });
}
