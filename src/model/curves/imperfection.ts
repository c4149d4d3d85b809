import type { Real } from '../../../kernels/language/real.ts';
import { fieldAlong, type Imperfect, imperfect } from '../../../kernels/model/centreline.ts';
import { shown } from '../../base/fault.ts';
import { type Grid, mul, ONE, scalar, stack } from '../../base/grid.ts';
import type { Formula, VectorSpec } from '../../study/expression.ts';
import type { Batch } from '../batch.ts';
import { divideVector, vectorFrom } from '../vectors.ts';
import { cutsOf } from './features.ts';
import { tracedFormulas } from './formulas.ts';
import { Geometry, samplerOf } from './geometry.ts';
import { type Defect, measure } from './measure.ts';
import type { Curve, Path } from './path.ts';
import { SAME_PLACE } from './points.ts';
import { rowsOf } from './scan.ts';
import { marginOf, seamsOf, uses } from './seams.ts';
import { Samples, type Traced, traced } from './traced.ts';
import { variableNames, variablesAt } from './variables.ts';

const SMOOTH = 'Give a smooth offset, such as a sine or a polynomial, or split the member there';

const EXPLANATIONS: Record<Defect, readonly [string, string]> = {
  undefined: ['has no finite value or slope', 'Check it for a division by zero, or the root of zero or less'],
  still: ['folds the curve back on itself', 'Make it smaller'],
  corner: ['puts a corner in the curve', SMOOTH],
  gap: ['jumps', SMOOTH],
  restless: ['has too many waves to be measured', 'Give it longer waves'],
};

/** Formulas in `s` and the path's own variable, traced. Slopes are taken a `margin` inside the ends. */
export const fieldOn = (path: Path, formulas: readonly Formula[], margin: Grid, batch: Batch) =>
  traced('field', fieldAlong, path.traced, path.length, tracedFormulas(formulas, variableNames(path), batch), margin);

/** Its parameter is the perfect curve's `s`. */
export interface ImperfectCurve extends Curve {
  readonly traced: Traced<Imperfect>;
}

const byLength = (moved: Imperfect, parameterAt: (s: Real) => Real) => (s: Real) => moved(parameterAt(s), s);

export function imperfectCurve(path: Path, spec: VectorSpec, batch: Batch): ImperfectCurve {
  const names = variableNames(path);
  const along = { variables: names, variablesAt: (s: Grid) => variablesAt(path, s), batch };
  const switches = seamsOf(spec, names, along.variablesAt, batch);
  const cuts = stack(spec.map((offset) => cutsOf(offset, along, switches)));
  const seams = stack([switches, cuts, ...path.knots]);
  // Wide enough for the error of finding the curve's variable from `s`.
  const margin = path.corners ? scalar(8 * Number.EPSILON) : marginOf(spec, names, path.variable ? scalar(64) : ONE);
  const moved = traced('imperfect', imperfect, path.traced, path.length, fieldOn(path, spec, margin, batch));
  const placesOf = (s: Grid) => [() => path.parameterAt(s), s] as const;
  const slope = samplerOf(moved, 'slope', (point) => point.slope);
  const stretch = measure(
    {
      curve: traced('by length', byLength, moved, path.inverse),
      seams,
      margin,
      place: spec[0].place,
      positionAt: (s) => divideVector(vectorFrom(spec, batch, variablesAt(path, s)), path.length),
      slopeAt: path.corners && ((s) => new Samples(batch.backend, slope, ...placesOf(s)).vector()),
      explain: (defect, s) => [
        `the imperfection ${EXPLANATIONS[defect][0]} at s = ${shown(s < SAME_PLACE ? 0 : s)}`,
        EXPLANATIONS[defect][1],
      ],
    },
    batch,
  );
  // A case without cuts must not be solved as one with some because of its neighbours.
  batch.acts(cuts);
  return {
    length: mul(path.length, stretch.length),
    knots: rowsOf(seams),
    flat: path.flat && !uses(spec[2], names),
    traced: moved,
    at: (s) => new Geometry(batch, moved, ...placesOf(s)),
    survey: () => stretch.survey(),
  };
}
