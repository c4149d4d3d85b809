// The mass of members and joints.
import { StudyError } from '../base/fault.ts';
import { type Grid, type Lazy, type Vector, ZERO } from '../base/grid.ts';
import type { MassSpec } from '../study/spec.ts';
import type { Batch } from './batch.ts';
import { armOf, type Frame, type Joint } from './joints.ts';
import type { Member } from './member.ts';
import { type Matrix6, sectionAt } from './sections/index.ts';
import { symmetric } from './sections/matrix.ts';
import { crossVectors, dotVectors, GLOBAL_AXES, NOTHING, plus, times } from './vectors.ts';

/** Per length, in the section's axes, with the nonstructural mass on the axis. Nothing if the section has no mass given. */
export function inertiaAlong({ spec, line }: Member, batch: Batch, s: Lazy): Matrix6 | undefined {
  const variables = line.variables(s);
  const inertia = sectionAt(spec, batch, variables).inertia();
  if (!inertia || !spec.nonstructuralMass) return inertia;
  const added = batch.notNegative(spec.nonstructuralMass, 'the nonstructural mass', variables);
  return symmetric((i, j) => (i === j && i < 3 ? plus(inertia[i][j], added) : inertia[i][j]));
}

/** The mass per length, and its first moment about the axis in the section's axes. */
export function massOf(member: Member, batch: Batch, s: Lazy, needer: string): { mass: Grid; moment: Vector } {
  const { name, section } = member.spec;
  const inertia = inertiaAlong(member, batch, s);
  if (inertia) return { mass: inertia[0][0], moment: [inertia[5][1], inertia[3][2], inertia[4][0]] };
  throw new StudyError(
    section.place,
    `${needer} needs the mass of member ${name}`,
    'Give its material a density, or its rigidities a mass',
  );
}

export function applyMass(joint: Joint, { point, mass, rotary, offset }: MassSpec, frame: Frame): void {
  const { batch } = frame;
  const own = batch.notNegative(mass, `the mass at ${point}`);
  joint.mass = plus(joint.mass, own);
  if (!rotary && !offset) return;
  const arm = offset ? armOf(joint, point, offset, frame) : NOTHING;
  const aboutCentre = rotary?.map((part) => batch.notNegative(part, `the rotary inertia at ${point}`)) ?? NOTHING;
  // The velocity of the centre of mass, for a unit of each of the joint's six velocities.
  const velocities = [...GLOBAL_AXES, ...GLOBAL_AXES.map((axis) => crossVectors(axis, arm))];
  const before = joint.inertia;
  joint.inertia = symmetric((i, j) => {
    if (i < 3 && j < 3) return ZERO;
    const carried = times(dotVectors(velocities[i], velocities[j]), own);
    return [carried, i === j ? aboutCentre[i - 3] : ZERO, before?.[i][j] ?? ZERO].reduce(plus);
  });
}
