// A frame's lowest buckling factors, by Lanczos' method on the stiffness that a small load takes from the spans' static
// shapes. They lie a little above the true ones, and only tell the search on the pivots where to look.
import { indices } from '../../base/sampling.ts';
import type { MixedState, MixedSystem } from '../../system/system.ts';
import { Pencil } from './pencil.ts';
import { symmetricModes } from './ritz.ts';
import { nextSize } from './spectrum.ts';

/** The static shapes are no better than this. */
const ACCURACY = 1e-4;

/** Of the Krylov space. Members in high tension slow it down, and then the search does without. */
const sizesFor = (wanted: number, block: number) => ({
  least: 2 * (wanted + block) + 2,
  most: 4 * wanted + 20 * block,
});

/** By lane, in multiples of the step from `state` to `loaded`: the first `wanted` of them, or none. */
export function estimateFactors(
  system: MixedSystem,
  state: MixedState,
  loaded: MixedState,
  wanted: number,
): number[][] {
  const { backend, model } = system.job;
  const estimates = indices(model.batch.lanes).map((): number[] => []);
  // Symmetry makes double factors, which shift the numbers of those above.
  const block = Math.min(2, wanted);
  const { least, most } = sizesFor(wanted, block);
  const search = { wanted, shift: 0, vectors: 'none', rigidMotions: 0, still: 0, accuracy: ACCURACY } as const;
  backend.scoped(() => {
    const pencil = new Pencil(system, state, true, loaded);
    for (let first = 0; first < estimates.length; first += pencil.width) {
      let open = indices(Math.min(pencil.width, estimates.length - first));
      pencil.load(first, open.length);
      pencil.factorize(open);
      open = open.filter((lane) => pencil.below(lane) === 0);
      const basis = pencil.seed(open, block, nextSize(most));
      for (let made = 0; open.length > 0 && made < most; ) {
        const size = Math.max(least, nextSize(made));
        pencil.extend(open, made, size - made);
        made = size;
        open = open.filter((lane) => {
          const modes = symmetricModes(pencil.projection(basis, lane, size), search);
          estimates[first + lane] = modes?.map(({ squared }) => squared) ?? [];
          return !modes;
        });
      }
    }
  });
  return estimates;
}
