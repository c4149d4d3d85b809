// The physical model of a batch.

import type { Action } from '../../kernels/math/space.ts';
import { shown } from '../base/fault.ts';
import { add, div, type Grid, zeros } from '../base/grid.ts';
import type { LineLoadSpec, Variant } from '../study/spec.ts';
import { applyBars } from './bars.ts';
import type { Batch } from './batch.ts';
import { aliasesOf, refuseDoubleSupports, refusePointsOnReleases } from './coincidence.ts';
import { MODE_SAMPLES, modeShaped } from './curves/mode-shaped.ts';
import { applyLoad, applySupport, type Joint, newJoint, type Structure, stationsOf } from './joints.ts';
import { refuseLooseEnds, SAME_POINT } from './loose-ends.ts';
import { applyMass } from './masses.ts';
import { layOut, type Member } from './member.ts';
import { applyReleases } from './releases.ts';
import { holdIdleSpins } from './spins.ts';
import { norm, subtractVectors } from './vectors.ts';

export interface Model extends Structure {
  /** The same for each point's name. */
  readonly jointOf: ReadonlyMap<string, number>;
  /** Of all members together. */
  readonly length: Grid;
}

/** Regroups a batch whose cases would together take too much memory, or fall out of the cache. */
export function limitWidth(batch: Batch, most: number): void {
  const width = 4 * Math.max(1, Math.floor(most / 4));
  if (batch.lanes <= width) return;
  const keys = zeros(1, batch.lanes);
  for (let lane = 0; lane < batch.lanes; lane++) keys.data[lane] = Math.floor(lane / width);
  batch.shape(keys);
}

function checkMeeting(joint: Joint, members: readonly Member[], batch: Batch, length: Grid): void {
  const [first, ...others] = joint.visits;
  for (const visit of others) {
    const [here, there] = [first, visit].map((each) => stationsOf(members, each).position);
    const gap = norm(subtractVectors(there, here));
    batch.require(
      div(gap, length),
      (share) => share <= SAME_POINT,
      members[visit.member].spec.place,
      (_, __, lane) => [
        `point ${joint.name} is in two places, ${shown(gap.data[gap.lanes > 1 ? lane : 0])} apart`,
        'Make the ends meet, or give them different names',
      ],
    );
  }
}

function jointsOf(members: readonly Member[], action: Action): Pick<Model, 'joints' | 'jointAt' | 'jointOf'> {
  const aliasOf = aliasesOf(members);
  const joints: Joint[] = [];
  const jointOf = new Map<string, number>();
  const jointAt = members.map(({ stops }, member) =>
    stops.map(({ names }, stop) => {
      const alias = names.length > 0 ? [aliasOf(names[0])] : [];
      const index = jointOf.get(alias[0]) ?? joints.push(newJoint(names[0], action)) - 1;
      for (const name of [...alias, ...names]) jointOf.set(name, index);
      joints[index].visits.push({ member, stop });
      return index;
    }),
  );
  return { joints, jointAt, jointOf };
}

export function buildModel(variant: Variant, batch: Batch, action: Action): Model {
  const members = layOut(variant.members, batch).map((member) => ({ ...member, loads: [] as LineLoadSpec[] }));
  for (const load of variant.lineLoads) members[load.member].loads.push(load);
  const { joints, jointAt, jointOf } = jointsOf(members, action);
  const named = (name: string): Joint => joints[jointOf.get(name) as number];

  const length = members.map(({ line }) => line.length).reduce((a, b) => add(a, b));
  const frame = { members, batch, action };
  for (const joint of joints) checkMeeting(joint, members, batch, length);
  refuseLooseEnds(joints, frame, length);
  refuseDoubleSupports(variant, jointOf, frame);
  for (const support of variant.supports) applySupport(named(support.point), support, frame);
  for (const load of variant.pointLoads) applyLoad(named(load.at), load, frame);
  for (const joint of joints) applyReleases(joint, frame);
  for (const joint of joints) refusePointsOnReleases(variant, joint, frame);
  for (const mass of variant.masses) applyMass(named(mass.point), mass, frame);
  const perfect = { ...frame, variant, joints, jointAt, jointOf, length };
  applyBars(perfect);
  holdIdleSpins(perfect);
  return { ...perfect, members: imperfect(members, variant, batch) };
}

/** Supports and hinges keep the axes of the perfect structure. */
function imperfect(members: readonly Member[], { imperfection }: Variant, batch: Batch): readonly Member[] {
  if (!imperfection) return members;
  const perfect = members.map(({ line }) => line);
  const lines = modeShaped(perfect, batch.parameter(MODE_SAMPLES) as Grid, batch.value(imperfection.amplitude));
  return members.map((member, m) => ({ ...member, line: lines[m] }));
}
