import { parametric } from '../../../kernels/model/curves.ts';
import { shown } from '../../base/fault.ts';
import { at, div, type Grid, stack, sub, zip } from '../../base/grid.ts';
import { between } from '../../base/sampling.ts';
import { namesIn } from '../../study/evaluate.ts';
import type { Formula } from '../../study/expression.ts';
import type { CurveSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { vectorFrom } from '../vectors.ts';
import type { Along } from './cells.ts';
import { cutsOf, withoutFactors } from './features.ts';
import { tracedFormulas } from './formulas.ts';
import { type Defect, measure, measuredPath } from './measure.ts';
import type { OwnVariable, Path } from './path.ts';
import { differentiated, marginOf, seamsOf, uses } from './seams.ts';
import { traced } from './traced.ts';

const SPLIT = 'Make it smooth there, or split it into two members that share a point';

const EXPLANATIONS: Record<Defect, readonly [string, string]> = {
  undefined: [
    'has no finite position or slope',
    'Check for a division by zero or the root of a negative value; where the curve turns vertical, use an angle as its variable',
  ],
  still: ['has a cusp or stands still', 'Keep that value out of the range, or choose a variable that keeps it moving'],
  corner: ['has a corner or a cusp', SPLIT],
  gap: ['jumps', 'Make its pieces meet'],
  restless: ['winds too often to be measured', 'Shorten the range, or split it into several members'],
};

type Spec = Extract<CurveSpec, { kind: 'parametric' }>;

/** The slope of one coordinate, and the parameters that can move its features. */
interface Slope {
  readonly formula: Formula;
  readonly names: readonly string[];
  /** Of the last batch whose cases all shared them. */
  last?: { readonly values: string; readonly cuts: Grid };
}

const slopes = new WeakMap<Spec, readonly Slope[]>();

function slopesOf(spec: Spec): readonly Slope[] {
  const { position, variable, over } = spec;
  const slopeOf = (coordinate: Formula): Slope => {
    const formula = differentiated(coordinate, variable);
    const names = namesIn(withoutFactors(formula.expression, [variable]));
    for (const end of over) namesIn(end.expression, names);
    return { formula, names: [...names].filter((name) => name !== variable) };
  };
  const known = slopes.get(spec) ?? position.map(slopeOf);
  slopes.set(spec, known);
  return known;
}

/** A sweep mostly scales a curve, which leaves its features where the last batch had them. */
function cutsOfSlope(slope: Slope, along: Along, switches: Grid): Grid {
  const grids = slope.names.map((name) => along.batch.parameter(name));
  if (switches.points > 0 || grids.some((grid) => grid?.lanes !== 1)) return cutsOf(slope.formula, along, switches);
  const values = grids.map((grid) => grid?.data[0]).join();
  if (slope.last?.values !== values) slope.last = { values, cuts: cutsOf(slope.formula, along, switches) };
  return slope.last.cuts;
}

export function parametricPath(spec: Spec, batch: Batch): Path {
  const name = spec.variable;
  const [first, last] = spec.over.map((formula) => batch.value(formula));
  const range = sub(last, first);
  batch.require(
    range,
    (value) => value !== 0,
    spec.place,
    () => [`the range of ${name} is empty`, 'Give it two different ends'],
  );
  const variableAt = (u: Grid): Grid => between(first, last, u);
  const variablesAt = (u: Grid) => ({ [name]: variableAt(u) });

  const switches = seamsOf(spec.position, [name], variablesAt, batch);
  const along = { variables: [name], variablesAt, batch };
  const cuts = stack(slopesOf(spec).map((slope) => cutsOfSlope(slope, along, switches)));
  const seams = stack([switches, cuts]);
  const size = zip(first, last, (a, b) => (Math.abs(a) + Math.abs(b)) / Math.abs(b - a));
  const margin = marginOf(spec.position, [name], size);

  const curve = traced('parametric', parametric, tracedFormulas(spec.position, [name], batch), first, last, margin);
  const positionAt = (u: Grid) => vectorFrom(spec.position, batch, variablesAt(u));

  const arcLength = measure(
    {
      curve,
      spec,
      seams,
      margin,
      place: spec.place,
      positionAt,
      explain(defect, u, lane) {
        const [start, span] = [at(first, 0, lane), at(range, 0, lane)];
        const value = Math.abs(start + u * span) < 1e-9 * Math.abs(span) ? 0 : start + u * span;
        return [`the curve ${EXPLANATIONS[defect][0]} at ${name} = ${shown(value)}`, EXPLANATIONS[defect][1]];
      },
    },
    batch,
  );

  const tight = arcLength.tightBends();
  // A case without cuts must not be solved as one with some because of its neighbours.
  batch.acts(stack([cuts, tight]));

  const variable: OwnVariable = { name, size, at: variableAt, parameterOf: (value) => div(sub(value, first), range) };
  const flat = !uses(spec.position[2], [name]);
  return { ...measuredPath(curve, arcLength, stack([seams, tight]), flat, batch, positionAt), variable };
}
