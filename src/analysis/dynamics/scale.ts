// The size of a model's lowest frequencies, before any is known.
import { add, div, type Grid, mul, ONE, reducePoints, scalar, ZERO, zip } from '../../algebra/grid.ts';
import { lawOf } from '../../model/rod-section.ts';
import { plus } from '../../model/vectors.ts';
import type { MixedSystem } from '../mixed/system.ts';
import { softest } from '../mixed/units.ts';

const TURNING = ['inertia33', 'inertia44', 'inertia55'];

/** EI / (mass × length³) with the softest member's EI: a twelfth of a cantilever's lowest ω². Fails cases without mass. */
export function squaredFrequencyScale({ job, elements, joints }: MixedSystem): Grid {
  const { model, discretisation } = job;
  const spread = elements.map(({ records: { mass, geometry } }) => {
    const density = ['mass', ...TURNING].map((name) => mass[name] ?? ZERO).reduce(plus);
    // The Gauss points and the samples each cover the length once.
    return mul(
      reducePoints(mul(density, geometry.length), (a, b) => a + b, 0),
      0.5,
    );
  });
  const points = joints.masses.map((parts) => parts?.records.part.mass ?? ZERO);
  const total = [...spread, ...points].reduce((a, b) => add(a, b));
  model.batch.require(
    total,
    (mass) => mass > 0,
    model.variant.analysis.place,
    () => ['the model has no mass', 'Give a density, a mass among the rigidities, or "masses"'],
  );
  const compliances = (model.members.length > 1 ? model.members : []).map((member, m) =>
    softest(lawOf(model, member, discretisation.formulations[m].theory, scalar(0.5)).compliance),
  );
  return div(
    compliances.reduce((least, each) => zip(least, div(compliances[0], each), Math.min), ONE),
    total,
  );
}
