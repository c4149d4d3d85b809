import { centreline } from '../../../kernels/model/centreline.ts';
import { type Grid, type Lazy, ONE, type Vector, ZERO } from '../../base/grid.ts';
import type { MemberSpec, Position } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import type { Centreline, Tracing } from '../centreline.ts';
import { dotVectors, unsignedVector, vectorFrom } from '../vectors.ts';
import { arcPath, arcThroughPath } from './arc.ts';
import { upOf } from './frame.ts';
import { TracedStations, Z } from './geometry.ts';
import { fieldOn, imperfectCurve } from './imperfection.ts';
import { linePath } from './line.ts';
import { parametricPath } from './parametric.ts';
import type { Path } from './path.ts';
import { placementOf } from './placement.ts';
import { namedPoints } from './points.ts';
import { polylinePath } from './polyline.ts';
import { hairOf, marginOf } from './seams.ts';
import { splinePath } from './spline.ts';
import { traced } from './traced.ts';
import { variableNames, variablesAt, withSurroundings } from './variables.ts';

function pathOf(member: MemberSpec, batch: Batch, positionOf: (point: string) => Vector): Path {
  const { curve } = member;
  const locate = (position: Position): Vector => {
    if (typeof position !== 'string') return vectorFrom(position, batch);
    batch.require(
      ZERO,
      () => !member.placement,
      member.place,
      () => [
        `"place" would move the curve away from point ${position}`,
        'Remove it, or give positions in place of names',
      ],
    );
    return positionOf(position);
  };
  switch (curve.kind) {
    case 'line':
      return linePath(locate(curve.from), locate(curve.to), batch, curve.place);
    case 'arc':
      return arcPath(curve, locate(curve.center), batch);
    case 'arc-through':
      return arcThroughPath(curve.through.map(locate), batch, curve.place);
    case 'parametric':
      return parametricPath(curve, batch);
    case 'spline':
      return splinePath(curve, curve.through.map(locate), batch);
    case 'polyline':
      return polylinePath(curve, curve.through.map(locate), !!member.start && member.start === member.end, batch);
  }
}

/** The rates of turn of the local axes about themselves, per length. */
const localCurvature = ({ twistRate, curvature, axes }: TracedStations): Vector =>
  unsignedVector([twistRate, dotVectors(curvature, axes[1]), dotVectors(curvature, axes[2])]);

/** `positionOf` gives the place of a point that an earlier member names. */
export function buildCentreline(member: MemberSpec, batch: Batch, positionOf: (point: string) => Vector): Centreline {
  const { imperfection, twist } = member;
  const path = pathOf(member, batch, positionOf);
  const imperfect = imperfection && imperfectCurve(path, imperfection, batch);
  const placement = placementOf(member, batch);
  const up = upOf(member, path, imperfect, batch);
  const twisting = twist && fieldOn(path, [twist], marginOf([twist], variableNames(path), ONE), batch);
  const { flat } = imperfect ?? path;
  const blame = (s: Grid): void => {
    path.blame?.(path.parameterAt(s));
    for (const formula of [imperfection ?? [], twist ?? []].flat()) batch.value(formula, variablesAt(path, s));
  };
  const tracing: Tracing = {
    batch,
    member,
    centreline: traced(
      'centreline',
      centreline,
      path.traced,
      path.length,
      up,
      imperfect?.traced,
      twisting,
      placement?.traced,
    ),
    inverse: path.inverse,
    parameterAt: path.parameterAt,
    isLevel: flat && (placement?.keepsLevel ?? true),
    isUpright: flat && up === Z && !twist && !placement,
    survey: imperfect || ['parametric', 'spline'].includes(member.curve.kind) ? undefined : path.survey,
    blame: path.blame || imperfection || twist ? blame : undefined,
  };
  const { length, knots, turn } = imperfect ?? path;
  // Forces, axes and stresses are asked for at the same places in turn.
  let last: { s: Lazy; stations: TracedStations } | undefined;
  const stationsAt = (s: Lazy): TracedStations => {
    if (last?.s !== s) last = { s, stations: new TracedStations(tracing, s) };
    return last.stations;
  };
  return {
    length,
    knots,
    turn,
    corners: path.corners ?? [],
    hasCorners: path.corners !== undefined,
    hair: hairOf(path.variable?.size),
    points: namedPoints(member, path, placement, batch),
    tracing,
    at: stationsAt,
    variables: (s) =>
      withSurroundings(variablesAt(path, s), {
        length,
        curvature: () => localCurvature(stationsAt(s)),
        twistRate: () => stationsAt(s).twistRate,
      }),
    parameterAt: path.parameterAt,
    fractionAt: path.fractionAt,
  };
}
