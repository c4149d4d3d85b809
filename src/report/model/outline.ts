// The undeformed geometry of one case, without elements or a solution.

import { cpuBackend } from '../../backends/index.ts';
import { StudyError } from '../../base/fault.ts';
import { perPoint, type Vector } from '../../base/grid.ts';
import { Batch, FaultyCases } from '../../model/batch.ts';
import type { Centreline } from '../../model/centreline.ts';
import { layOut, type Stop } from '../../model/member.ts';
import type { MemberSpec, Variant } from '../../study/spec.ts';
import type { Study } from '../../study/study.ts';
import type { Point } from '../draw/projection.ts';

export interface Curve {
  readonly spec: MemberSpec;
  readonly line: Centreline;
  readonly stops: readonly Stop[];
}

export interface Outline {
  readonly variant: Variant;
  readonly batch: Batch;
  readonly curves: readonly Curve[];
  /** The curves and stops that each point's name stands for. */
  readonly visits: ReadonlyMap<string, readonly { curve: Curve; stop: Stop }[]>;
}

export function pointAt(vector: Vector, point = 0): Point {
  const [x, y, z] = vector.map(({ data }) => data[data.length > 1 ? point : 0]);
  return [x, y, z];
}

export function positionsOf({ line }: Curve, s: readonly number[]): Point[] {
  const { position } = line.at(perPoint(s));
  return s.map((_, i) => pointAt(position, i));
}

function visitsByPoint(curves: readonly Curve[]): Outline['visits'] {
  const visits = new Map<string, { curve: Curve; stop: Stop }[]>();
  for (const curve of curves) {
    for (const stop of curve.stops)
      for (const name of stop.names) visits.get(name)?.push({ curve, stop }) ?? visits.set(name, [{ curve, stop }]);
  }
  return visits;
}

/** The member at a point whose axes the point's name means: one that goes on from there, if any does. */
export function visitAt({ visits }: Outline, point: string): { curve: Curve; stop: Stop } {
  const all = visits.get(point) ?? [];
  return all.find(({ stop }) => stop.s.data[0] < 1) ?? all[0];
}

/** What `use` makes of a case's outline. Nothing if `where` drops the case, or its input is faulty. */
export function withOutline<T>(study: Study, id: number, use: (outline: Outline) => T): T | undefined {
  const cases = study.cases(id, id + 1);
  if (cases.count === 0 || cases.faults.size > 0) return undefined;
  try {
    const variant = study.variant(cases.variants.data[0]);
    const batch = new Batch(1, (name) => cases.values.get(name), cpuBackend());
    const curves = layOut(variant.members, batch);
    return curves.length > 0 ? use({ variant, batch, curves, visits: visitsByPoint(curves) }) : undefined;
  } catch (error) {
    if (error instanceof FaultyCases || error instanceof StudyError) return undefined;
    throw error;
  }
}
