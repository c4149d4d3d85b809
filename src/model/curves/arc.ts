import { arc, arcInSpace } from '../../../kernels/model/curves.ts';
import { type Place, shown } from '../../base/fault.ts';
import { div, type Grid, isZero, map, mul, perLane, sub, type Vector, zip } from '../../base/grid.ts';
import type { CurveSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { crossVectors, divideVector, dotVectors, norm, scaleVector, subtractVectors, unitVector } from '../vectors.ts';
import { type Path, uniform } from './path.ts';
import { evenSteps } from './scan.ts';
import { traced } from './traced.ts';

const MOST_TURNS = 10_000;
/** The sine of the bend below which three points count as being in line. */
const COLLINEAR = 1e-12;

const surveyOf = (span: Grid): Grid => evenSteps(map(span, (angle) => Math.ceil(Math.abs(angle) / 0.4)));

export function arcPath(spec: Extract<CurveSpec, { kind: 'arc' }>, center: Vector, batch: Batch): Path {
  const radius = batch.positive(spec.radius, 'the radius');
  const start = batch.value(spec.angles[0]);
  const span = sub(batch.value(spec.angles[1]), start);
  batch.require(
    span,
    (angle) => angle !== 0 && Math.abs(angle) <= 2 * Math.PI * MOST_TURNS,
    spec.place,
    (bad) =>
      bad === 0
        ? ['the arc has no length, because its two angles are equal', 'For a full ring use angles: [0, 360 deg]']
        : [`the arc makes ${shown(Math.abs(bad) / (2 * Math.PI))} turns`, `Keep to ${MOST_TURNS} turns or fewer`],
  );
  const sense = perLane(span.data.map(Math.sign));
  return {
    ...uniform(traced('arc', arc, center, radius, start, span, sense), batch),
    length: mul(radius, mul(sense, span)),
    flat: true,
    turn: mul(sense, span),
    survey: () => surveyOf(span),
  };
}

export function arcThroughPath([start, middle, end]: readonly Vector[], batch: Batch, place: Place): Path {
  const [first, second, chord] = [
    unitVector(subtractVectors(middle, start)),
    unitVector(subtractVectors(end, middle)),
    subtractVectors(end, start),
  ];
  const normal = crossVectors(first, second);
  const sine = norm(normal);
  batch.require(
    sine,
    (value) => value > COLLINEAR,
    place,
    () => [
      'the three points of the arc lie on one line, or two of them coincide',
      'Move the middle point off the chord, or use a line; for a full ring give radius and angles',
    ],
  );
  const cosine = dotVectors(first, second);
  const binormal = divideVector(normal, sine);
  const along = unitVector(chord);
  const forward = subtractVectors(scaleVector(along, cosine), scaleVector(crossVectors(binormal, along), sine));
  const inward = crossVectors(binormal, forward);
  const diameter = div(norm(chord), sine);
  const halfSpan = zip(sine, cosine, Math.atan2);
  const length = mul(diameter, halfSpan);
  return {
    ...uniform(traced('arc in space', arcInSpace, start, forward, inward, div(2, diameter), length), batch),
    length,
    turn: mul(2, halfSpan),
    flat: isZero(forward[2]) && isZero(inward[2]),
    survey: () => surveyOf(mul(2, halfSpan)),
    // A chord leaves the tangent at half the angle that the arc turns along it.
    vertexAt: () => div(zip(dotVectors(first, inward), dotVectors(first, forward), Math.atan2), halfSpan),
  };
}
