// A frame's lowest buckling factors, by Lanczos' method on the stiffness that a load takes away. They only tell the search on
// the pivots where to look.
import { indices } from '../../base/sampling.ts';
import type { MixedState, MixedSystem } from '../../system/system.ts';
import { Pencil } from './pencil.ts';
import { symmetricModes } from './ritz.ts';
import { nextSize } from './spectrum.ts';

/** Of Lanczos' method. */
const ACCURACY = 2e-5;
/** The estimates leave out Wagner's term, which lowers the factors of a frame of tubes by up to about this. */
const LEAST_ERROR = 1e-4;

export interface Estimate {
  readonly factor: number;
  /** The share by which it is seldom off. */
  readonly error: number;
  /** That of the spans' static shapes, which is too high. */
  readonly above: number;
}

/** By lane. Members in high tension slow the method down, and then it may give none. */
function lowestEigenvalues(pencil: Pencil, lanes: readonly number[], wanted: number): (number[] | undefined)[] {
  // Symmetry makes double factors, which shift the numbers of those above.
  const block = Math.min(2, wanted);
  const [least, most] = [2 * (wanted + block) + 2, 4 * wanted + 20 * block];
  const search = { wanted, shift: 0, vectors: 'none', rigidMotions: 0, still: 0, accuracy: ACCURACY } as const;
  const basis = pencil.seed(lanes, block, nextSize(most));
  const found: (number[] | undefined)[] = [];
  for (let open = lanes, made = 0; open.length > 0 && made < most; open = open.filter((lane) => !found[lane])) {
    const size = Math.max(least, nextSize(made));
    pencil.extend(open, made, size - made);
    made = size;
    for (const lane of open) {
      const modes = symmetricModes(pencil.projection(basis, lane, size), search);
      found[lane] = modes?.slice(0, wanted).map(({ squared }) => squared);
    }
  }
  return found;
}

/**
 * The stiffness is a little concave in the load, so an eigenvalue depends on the step over which the loss is taken. Its reciprocal
 * is about linear in that step, and the true factor is the eigenvalue that equals its own step.
 */
function estimateOf(bySlightStep: number, step: number, byStep: number): Estimate {
  const slope = (1 / byStep - 1 / bySlightStep) / step;
  const factor = (2 * bySlightStep) / (1 + Math.sqrt(1 + 4 * slope * bySlightStep ** 2));
  const excess = bySlightStep / factor - 1;
  // Terms beyond the second make it less linear, the more so the further the step is from the factor.
  const error = LEAST_ERROR + 2 * excess ** 2 + Math.abs(excess) ** 1.5 * (step / factor - 1 - excess);
  return { factor, error, above: bySlightStep * (1 + ACCURACY) };
}

/** By lane, in multiples of the slight step from `state` to `loaded`: the first `wanted` of them, or none. */
export function estimateFactors(
  system: MixedSystem,
  state: MixedState,
  loaded: MixedState,
  wanted: number,
): Estimate[][] {
  const { backend, model } = system.job;
  const estimates = indices(model.batch.lanes).map((): Estimate[] => []);
  backend.scoped(() => {
    const pencil = new Pencil(system, state, true, loaded);
    for (let first = 0; first < estimates.length; first += pencil.width) {
      const all = indices(Math.min(pencil.width, estimates.length - first));
      pencil.load(first, all.length);
      pencil.factorize(all);
      const stable = all.filter((lane) => pencil.below(lane) === 0);
      const rough = lowestEigenvalues(pencil, stable, wanted);
      const stepOf = (lane: number): number => rough[lane]?.at(-1) ?? 0;
      const lanes = stable.filter((lane) => stepOf(lane) > 0);
      pencil.stretch(lanes, stepOf);
      const fine = lowestEigenvalues(pencil, lanes, wanted);
      for (const lane of lanes) {
        const step = stepOf(lane);
        estimates[first + lane] = (rough[lane] ?? []).map((own, k) =>
          estimateOf(own, step, step * (fine[lane]?.[k] ?? own / step)),
        );
      }
    }
  });
  return estimates;
}
