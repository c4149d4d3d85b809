// The stiffness factors of strain elements. Those from a GPU are kept only where rounding cannot pass for locking.

import { type FactorShape, stiffnessKernel, strainLayout } from '../../../kernels/assembly/strain-kernels.ts';
import type { StrainFormulation } from '../../../kernels/elements/element.ts';
import { applyKernel } from '../../backends/packing.ts';
import { at, div, type Grid, mul, ONE, perPoint, reducePoints, zeros, zip } from '../../base/grid.ts';
import type { Job } from '../job.ts';
import { factorErrors, gramDifference } from './factor-errors.ts';

/** The most that the device's rounding may change an element's energy. Plain f32 changes it by up to 1e-6. */
const TOLERANCE = 1e-9;
/**
 * A locked element hardly bends, so the little bending that rounding lets through can show: the error grows with the
 * contrast of its stiffnesses. This is the most that it may then come to.
 */
const LOCKED_TOLERANCE = 1e-6;
/** Elements of each batch that are computed again in f64. */
const AUDITED = 8;
const AUDIT_TOLERANCE = 10 * TOLERANCE;
/** Multiples of this spread evenly and fall in step with no axis. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Over the elements: each strain's rigidity times half the chord, and the square of half the chord. */
interface Scales {
  readonly weights: readonly Grid[];
  readonly squared: Grid;
}

/** Runs the stiffness kernel over a member's elements, on the GPU for as many cases as it can be trusted with. */
export function factorsFromDevice(
  job: Job,
  formulation: StrainFormulation,
  inputs: readonly Grid[],
  scales: Scales,
): Grid[] {
  const { backend, model, verdicts } = job;
  const kernel = stiffnessKernel(formulation);
  const exactly = (fields: readonly Grid[]): Grid[] => applyKernel(backend, kernel, fields);
  const { accelerator } = backend;
  if (!accelerator) return exactly(inputs);

  const shapes = strainLayout(formulation).factors;
  const computed = accelerator.evaluate(kernel, inputs);
  const errors = computed && factorErrors(formulation, inputs, computed);
  const magnified = shapes[2].rows > formulation.trueConstraints ? contrastOf(scales) : ONE;
  const isKept = (lane: number): boolean =>
    errors !== undefined && at(errors, 0, lane) <= Math.min(TOLERANCE, LOCKED_TOLERANCE / at(magnified, 0, lane));
  const lanes = Array.from({ length: Math.max(errors?.lanes ?? 1, magnified.lanes) }, (_, lane) => lane);
  const kept = lanes.filter(isKept);
  const factors = kept.length > 0 ? computed : undefined;
  const sound = factors !== undefined && passesAudit(shapes, inputs, factors, kept, exactly);
  if (factors && !sound) accelerator.distrust('its results differ from a sample computed in f64');
  for (let lane = 0; lane < model.batch.lanes; lane++) {
    (sound && isKept(lane) ? verdicts.fromGpu : verdicts.backToCpu).add(lane);
  }
  if (!sound) return exactly(inputs);

  const doubtful = lanes.filter((lane) => !isKept(lane));
  if (doubtful.length === 0) return factors;
  const exact = exactly(inputs.map((grid) => lanesOf(grid, doubtful)));
  return factors.map((grid, k) => merged(grid, exact[k], doubtful, lanes.length));
}

/** In each lane, the most by which an element is stiffer in shear than in twist or bending. */
function contrastOf({ weights: [twist, bending, shear], squared }: Scales): Grid {
  return reducePoints(div(mul(shear, squared), zip(twist, bending, Math.min)), Math.max, 1);
}

function passesAudit(
  shapes: readonly FactorShape[],
  inputs: readonly Grid[],
  factors: readonly Grid[],
  kept: readonly number[],
  exactly: (fields: readonly Grid[]) => Grid[],
): boolean {
  const { points } = factors[0];
  const sample = Array.from({ length: AUDITED }, (_, i) => ({
    point: Math.floor(((i * GOLDEN) % 1) * points),
    lane: kept[Math.round((i * (kept.length - 1)) / (AUDITED - 1))],
  }));
  const sampled = (grid: Grid): Grid => perPoint(sample.map(({ point, lane }) => at(grid, point, lane)));
  return gramDifference(shapes, factors.map(sampled), exactly(inputs.map(sampled))) <= AUDIT_TOLERANCE;
}

function lanesOf(grid: Grid, lanes: readonly number[]): Grid {
  if (grid.lanes === 1) return grid;
  const subset = zeros(grid.points, lanes.length);
  for (let point = 0, i = 0; point < grid.points; point++)
    for (const lane of lanes) subset.data[i++] = at(grid, point, lane);
  return subset;
}

/** A grid of `count` lanes, of which those listed come from `replacement`. */
function merged(grid: Grid, replacement: Grid, listed: readonly number[], count: number): Grid {
  const result = zeros(grid.points, count);
  for (let point = 0; point < grid.points; point++) {
    for (let lane = 0; lane < count; lane++) result.data[point * count + lane] = at(grid, point, lane);
    for (const [i, lane] of listed.entries()) result.data[point * count + lane] = at(replacement, point, i);
  }
  return result;
}
