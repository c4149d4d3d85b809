import {
  at,
  type Grid,
  isZero,
  map,
  minimum,
  minOver,
  ONE,
  scalar,
  stack,
  type Vector,
  zeros,
  zip,
} from '../../base/grid.ts';
import { eachTurn, inTurns } from '../../base/sampling.ts';
import type { MemberSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { isRound } from '../sections/index.ts';
import {
  crossVectors,
  divideVector,
  dotVectors,
  norm,
  scaleVector,
  unitVector,
  vectorFrom,
  vectorOf,
} from '../vectors.ts';
import { Z } from './geometry.ts';
import type { Curve, Path } from './path.ts';
import { changesOf, evenSteps } from './scan.ts';
import { variablesAt } from './variables.ts';

/** The sine of the angle below which the tangent counts as running along a direction. */
const PARALLEL = 1e-6;

/** Stand-ins for `up`, spread over the sphere; the first wins a tie. */
const SPARE_DIRECTIONS = [
  [0, 1, 0],
  [1, 0, 0],
  [1, 1, 0],
  [1, -1, 0],
  [0, 1, 1],
  [0, 1, -1],
  [1, 0, 1],
  [1, 0, -1],
  [1, 1, 1],
  [1, 1, -1],
  [1, -1, 1],
  [1, -1, -1],
].map((direction) => unitVector(vectorOf((axis) => scalar(direction[axis]))));

/** For each direction, the least sine of its angle to the tangent at the `parameters`. */
const leastSines = (curve: Curve, parameters: Grid, ...directions: readonly Vector[]): Grid[] =>
  eachTurn([parameters], ([some]) => {
    const { tangent } = curve.at(some);
    return directions.map((direction) => minOver(norm(crossVectors(tangent, direction)), 1));
  }).reduce((least, own) => least.map((sine, i) => minimum(sine, own[i])));

/** The least sine of the angle between a unit direction and the tangent, anywhere along the curve, or 1 if it is large. */
function clearance(curve: Curve, direction: Vector): Grid {
  if (curve.flat && isZero(direction[0]) && isZero(direction[1])) return ONE;
  if (direction === Z && curve.steepest?.data.every((z) => z < 0.8)) return ONE;
  const samples = curve.survey();
  const [sampled] = leastSines(curve, samples, direction);
  // Between samples the tangent turns too little to get from this far to parallel.
  if (sampled.data.every((sine) => sine > 0.5)) return sampled;
  const closingIn = (parameter: Grid): Grid => {
    const { tangent, curvature } = curve.at(parameter);
    const rate = dotVectors(crossVectors(curvature, tangent), scaleVector(direction, curve.length));
    return zip(
      dotVectors(tangent, direction),
      rate,
      (cosine, change) => +(Math.abs(cosine) > 0.8 && cosine * change > 1e-9),
    );
  };
  const closest = changesOf((parameters) => inTurns([parameters], closingIn), samples);
  return closest.points === 0 ? sampled : minimum(sampled, leastSines(curve, closest, direction)[0]);
}

const clearanceOfAll = (curves: readonly Curve[], direction: Vector): Grid =>
  curves.map((curve) => clearance(curve, direction)).reduce(minimum);

function clearestDirection(curve: Curve): Vector {
  const sines = leastSines(curve, curve.survey(), ...SPARE_DIRECTIONS);
  const { lanes } = sines[0];
  const result = vectorOf(() => zeros(1, lanes));
  for (let lane = 0; lane < lanes; lane++) {
    let best = 0;
    for (let i = 1; i < sines.length; i++) if (at(sines[i], 0, lane) > at(sines[best], 0, lane) + 0.01) best = i;
    for (let axis = 0; axis < 3; axis++) result[axis].data[lane] = SPARE_DIRECTIONS[best][axis].data[0];
  }
  return result;
}

function requireRound(member: MemberSpec, path: Path, batch: Batch): void {
  const stations = member.section.kind === 'stations' ? member.section.stations : [];
  // The middles of equal steps: a size may fall to zero at the very end.
  const middles = map(evenSteps(scalar(64)), (s) => Math.min(s + 1 / 128, 127 / 128));
  const samples = stack([middles, ...stations.map(({ s }) => batch.value(s))]);
  batch.require(
    isRound(member, batch, variablesAt(path, samples)),
    (round) => round === 1,
    member.place,
    () => [
      `member ${member.name} runs along z, where its section has no default orientation`,
      'Give "up", the direction of its local axis 3, such as up: [0, 1, 0]',
    ],
  );
}

/** The unit direction that local axis 3 leans to. `imperfect` is the curve that the axes follow, if not the path. */
export function upOf(member: MemberSpec, path: Path, imperfect: Curve | undefined, batch: Batch): Vector {
  const curves = imperfect ? [path, imperfect] : [path];
  if (member.up) {
    const { place } = member.up[0];
    const given = vectorFrom(member.up, batch);
    const size = norm(given);
    batch.require(
      size,
      (value) => value > 0,
      place,
      () => ['"up" is zero', 'Give the direction of local axis 3'],
    );
    const up = divideVector(given, size);
    batch.require(
      clearanceOfAll(curves, up),
      (sine) => sine > PARALLEL,
      place,
      () => [
        `"up" lies along the tangent of member ${member.name}`,
        'Give a direction that the member nowhere runs along, such as the normal of its plane',
      ],
    );
    return up;
  }
  if (curves.every((curve) => curve.flat)) return Z;
  const [alongZ] = batch.shape(map(clearanceOfAll(curves, Z), (sine) => +(sine <= PARALLEL)));
  if (!alongZ) return Z;
  requireRound(member, path, batch);
  const spare = clearestDirection(imperfect ?? path);
  batch.require(
    clearance(imperfect ?? path, spare),
    (sine) => sine > 0.01,
    member.place,
    () => [`member ${member.name} points in too many directions for a default frame`, 'Give "up", or split the member'],
  );
  return spare;
}
