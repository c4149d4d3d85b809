import type { Theory } from '../../kernels/elements/formulation.ts';
import { gaussRule } from '../../kernels/math/gauss.ts';
import { add, div, type Grid, mul, ONE, perPoint, sub, sumOver, ZERO } from '../base/grid.ts';
import { between, indices } from '../base/sampling.ts';
import { breaksOf, profilesOf } from '../model/breaks.ts';
import { merged } from '../model/curves/scan.ts';
import { uses } from '../model/curves/seams.ts';
import { rotated } from '../model/finite-rotation.ts';
import { inSpace } from '../model/freedoms.ts';
import { formulasOfLoad } from '../model/line-loads.ts';
import { massOf } from '../model/masses.ts';
import type { Member } from '../model/member.ts';
import type { Model } from '../model/model.ts';
import { flatAxes } from '../model/planar.ts';
import { lawOf } from '../model/rod-section.ts';
import { plus, scaleVector, times, toLocal } from '../model/vectors.ts';
import { integral } from './quadrature.ts';
import type { Places, Segments } from './segments.ts';
import type { MemberSolution } from './solved.ts';

const POINTS = 8;

type Integrand = (places: Places, s: Grid) => Grid;

/** The integral over a member's undeformed length. `cuts` must mark out the narrow features that its segments do not. */
export function integrateOver(
  member: Member,
  segments: Segments,
  integrand: Integrand,
  cuts: readonly Grid[] = [],
): Grid {
  return integral(merged([segments.boundsInS(), ...cuts]), (s) =>
    mul(integrand(segments.locate(s), s), member.line.at(s).speed),
  );
}

/** Whether the curve, the section and the loads are the same all along, apart from breaks. */
function isEven({ spec, loads }: Member): boolean {
  const loaded = loads.flatMap(formulasOfLoad).some((formula) => uses(formula, ['s']));
  const bent = spec.curve.kind === 'parametric' || spec.curve.kind === 'spline' || spec.imperfection;
  return !bent && !loaded && spec.section.kind !== 'stations' && profilesOf(spec).length === 0;
}

/** One Gauss rule for each segment, which is enough for the smooth fields of an even member. */
function integrateEven(member: Member, segments: Segments, integrand: Integrand): Grid {
  const { points, weights } = gaussRule(POINTS);
  const each = (value: (segment: number, g: number) => number): Grid =>
    perPoint(indices(segments.count * POINTS).map((i) => value(Math.floor(i / POINTS), i % POINTS)));
  const segment = each((i) => i);
  const [from, to] = [ZERO, ONE].map((t) => segments.s({ segment, t }));
  const s = between(
    from,
    to,
    each((_, g) => (points[g] + 1) / 2),
  );
  const lengths = mul(
    mul(
      sub(to, from),
      each((_, g) => weights[g] / 2),
    ),
    member.line.at(s).speed,
  );
  return sumOver(mul(integrand({ segment, t: segments.fraction(segment, s) }, s), lengths));
}

export function massAlong({ batch }: Model, member: Member): Grid {
  const { spec, line } = member;
  const perLength = (s: Grid): Grid => massOf(member, batch, s, '"mass"').mass;
  if (spec.section.kind !== 'stations' && profilesOf(spec).length === 0) return mul(perLength(ZERO), line.length);
  const bounds = merged([ZERO, ONE, ...breaksOf(spec, batch, line, []), ...(spec.imperfection ? line.knots : [])]);
  return integral(bounds, (s) => mul(perLength(s), line.at(s).speed));
}

/** Half the resultants times the strains that the section's law gives them. One that `warps` has its twist's share apart. */
export function strainEnergy(
  model: Model,
  member: Member,
  theory: Theory,
  fields: MemberSolution,
  finite: boolean,
  warps: boolean,
): Grid {
  const { action } = model;
  return (isEven(member) ? integrateEven : integrateOver)(member, fields.segments, (places, s) => {
    const stations = member.line.at(s);
    const axes = action === 'space' ? stations.axes : flatAxes(stations.tangent);
    const back = finite && scaleVector(inSpace(action, fields.motion(places))[1], -1);
    const stress = inSpace(action, fields.forces(places)).flatMap((vector) =>
      toLocal(axes, back ? rotated(back, vector) : vector),
    );
    const { compliance, trapeze } = lawOf(model, member, theory, s, () => stations);
    const against = (row: readonly Grid[]): Grid => row.map((entry, j) => times(entry, stress[j])).reduce(plus);
    if (warps) stress[3] = sub(stress[3], div(against(compliance[3]), compliance[3][3]));
    else if (finite && trapeze) {
      // Only the torque that tension does not carry strains the material.
      const tension = against(trapeze);
      stress[3] = sub(stress[3], mul(tension, div(against(compliance[3]), add(1, mul(compliance[3][3], tension)))));
    }
    return mul(against(compliance.map(against)), 0.5);
  });
}
