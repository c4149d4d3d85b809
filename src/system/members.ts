// The families of elements that make up a mixed system.

import { linkOf } from '../../kernels/elements/link.ts';
import { once } from '../base/once.ts';
import { type Mesh, meshOf } from '../model/member.ts';
import { warps } from '../model/warping.ts';
import { BarMember } from './bar.ts';
import { EnergyMember } from './energy/member.ts';
import type { Job } from './job.ts';
import { ShotMember } from './shot/member.ts';
import { SpanMember } from './span/member.ts';
import { PrestressedSpanMember } from './span/prestressed.ts';
import { vibratesBySpans } from './span/vibration.ts';
import type { MixedMember, MixedState } from './system.ts';
import { MixedSystem } from './system.ts';

/** For a state that is reported, not for trial ones. */
export function reviewElements(system: MixedSystem, state: MixedState): void {
  for (const member of system.members) member.review?.(system, state);
}

function mixedMember(job: Job, index: number, mesh: Mesh, bySpans: () => boolean): MixedMember {
  const formulation = job.discretisation.formulations[index];
  const { model } = job;
  const member = model.members[index];
  if (member.spec.carries) return new BarMember(model, index);
  if (member.spec.isRigid)
    return new EnergyMember(job, index, linkOf(formulation.theory), meshOf(member, model.batch, 1, 'length'));
  const rule = member.spec.foundation.length === 0 && job.discretisation.spans?.[index];
  if (rule && bySpans()) {
    const warping = warps(model, member, formulation.theory);
    if (!warping || model.variant.analysis.type === 'linear')
      return new SpanMember(job, index, formulation.theory, mesh, rule, warping, true);
  }
  if (formulation.kind === 'shot') return new ShotMember(job, index, formulation, mesh);
  if (formulation.kind === 'energy') return new EnergyMember(job, index, formulation, mesh);
  throw new Error(`${formulation.key} is not solved in mixed form`);
}

/** `room` multiplies the cases that a batch may have, for work that keeps few of them in the cache at a time. */
export function mixedSystem(job: Job, room = 1): MixedSystem {
  const bySpans = once(() => job.model.variant.analysis.type === 'linear' || vibratesBySpans(job));
  return new MixedSystem(job, (index, mesh) => mixedMember(job, index, mesh, bySpans), room);
}

/** For a job that `bucklesBySpans`. */
export function prestressedSystem(job: Job): MixedSystem {
  const { model, discretisation } = job;
  const memberOf = (index: number, mesh: Mesh): MixedMember => {
    const [{ spec }, rule] = [model.members[index], discretisation.spans?.[index]];
    if (!rule || spec.carries || spec.isRigid) return mixedMember(job, index, mesh, () => false);
    return new PrestressedSpanMember(job, index, discretisation.formulations[index].theory, mesh, rule);
  };
  return new MixedSystem(job, memberOf, 1);
}
