// An uneven mesh on a symmetric structure acts as a slight imperfection, which turns a bifurcation into a sharp bend.

import { shown } from '../../base/fault.ts';
import { at, type Grid } from '../../base/grid.ts';
import { meshOf } from '../../model/member.ts';
import type { Job } from '../../system/job.ts';

/** The radius of the bend that an imperfection of about 1e-4 leaves. */
const SHARP = 0.015;

/** Gives a function that warns a case whose path bent sharply at some load factor, if its mesh may be the cause. */
export function meshCheck({
  model,
  discretisation,
  verdicts,
}: Job): (lane: number, radius: number, factor: number) => void {
  const { members, batch } = model;
  const { divisions, spacings, formulations, thorough } = discretisation;
  // Refinement tells the two apart, and with a given imperfection the bend is what the study is after.
  const explained = thorough || members.some(({ spec }) => spec.imperfection || spec.element.type === 'auto');
  const oneWay = formulations.some((formulation) => formulation.kind === 'shot' && !formulation.mirrored);
  let meshes: Grid[] | undefined;

  const isUneven = (lane: number): boolean => {
    meshes ??= members.map((member, m) => meshOf(member, batch, divisions[m], spacings[m]).bounds);
    const lengths = meshes.flatMap((bounds, m) =>
      Array.from(
        { length: bounds.points - 1 },
        (_, i) => (at(bounds, i + 1, lane) - at(bounds, i, lane)) * at(members[m].line.length, 0, lane),
      ),
    );
    return lengths.some((length) => Math.abs(length / lengths[0] - 1) > 0.01);
  };
  return (lane, radius, factor) => {
    if (explained || radius > SHARP || !(oneWay || isUneven(lane))) return;
    verdicts.warn(
      lane,
      `The path bends sharply near factor ${shown(factor)}. If the structure is symmetric, this is a bifurcation that its unsymmetric mesh has broken: use a symmetric mesh, or element: auto.`,
    );
  };
}
