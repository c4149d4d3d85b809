// What spans need in order to vibrate.
import type { SpanSetup } from '../../../kernels/assembly/span-kernels.ts';
import {
  massEntries,
  spanVibrationKernel,
  VIBRATION_TERMS,
  vibrationScratch,
} from '../../../kernels/assembly/span-vibration.ts';
import type { Backend, Block } from '../../backends/backend.ts';
import { pack, unpack } from '../../backends/packing.ts';
import { type Grid, maxOver, sumOver } from '../../base/grid.ts';
import type { Job } from '../job.ts';
import { isLoaded, mechanismFlags, sortsModes } from '../masses.ts';

/** Spans give the frequencies of a supported model at rest, and no shapes. */
export function vibratesBySpans(job: Job): boolean {
  const { model, wanted } = job;
  if (model.variant.analysis.type !== 'modal' || isLoaded(model) || sortsModes(job)) return false;
  return !wanted.series.some(({ mode }) => mode) && model.batch.shape(mechanismFlags(model))[0] === 0;
}

/** `masses` has the kernel's results. The others are for the whole member: see `VIBRATION_TERMS`. */
export type Vibration = Record<(typeof VIBRATION_TERMS)[number], Grid> & { readonly masses: Block };

export function vibrationOf(
  backend: Backend,
  setup: SpanSetup,
  args: Record<'stations' | 'laws' | 'rule', Block>,
  standIn: Grid,
  count: number,
): Vibration {
  const entries = massEntries(setup);
  const size = entries + VIBRATION_TERMS.length;
  const masses = backend.allocate(count * size, Math.max(args.stations.lanes, args.laws.lanes));
  backend.scoped(() => {
    const own = { standIn: pack(backend, [standIn], count), matrices: backend.allocate(vibrationScratch(setup), 1) };
    backend.run(spanVibrationKernel(setup), masses.lanes, count, { ...args, results: masses, ...own });
  });
  const [omission, roughness, sizes] = VIBRATION_TERMS.map((_, i) => unpack(masses, entries + i, size, count));
  return {
    masses,
    omission: maxOver(omission),
    roughness: maxOver(roughness),
    size: sumOver(sizes),
  };
}
