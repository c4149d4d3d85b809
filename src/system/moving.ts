// What the kernels of motion take from a mixed system.

import type { MovingKind } from '../../kernels/assembly/carriers.ts';
import { energyKind } from '../../kernels/assembly/energy-part.ts';
import type { Kinematics } from '../../kernels/assembly/parts.ts';
import type { Arguments } from '../backends/backend.ts';
import { pack } from '../backends/packing.ts';
import type { EnvelopeLayout } from '../base/envelope.ts';
import type { Grid } from '../base/grid.ts';
import { combine, isZero, map, maxOver, ONE, pick, ZERO } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { pinsOf } from '../model/mechanism.ts';
import { plus, times } from '../model/vectors.ts';
import { bare, mechanismFlags } from './masses.ts';
import type { MixedSystem } from './system.ts';
import { KINDS } from './system.ts';

/** Each group's kind, evaluated as it is assembled and without the hub's spin. */
export function movingKinds({ groups }: MixedSystem, kinematics: Kinematics): MovingKind[] {
  return groups.map((group) => {
    const kind: MovingKind = group.kind(kinematics);
    const { shape, formulation } = kind;
    if (!kind.massive) return kind;
    return { ...(formulation ? energyKind({ formulation, shape }) : bare(shape)), massive: true, formulation };
  });
}

/** The multiple of the slack's stiffness that pins a link which carries nothing, and the force that counts as nothing. */
const IDLE_LINK = { slack: 1e9, force: 1e-9 };

/** A massless link that can swing or slide. Holding it changes nothing, unless its forces give it a stiffness of its own. */
function pinnedLinks(system: MixedSystem, unknowns?: Grid): { place: number; slack: Grid }[] {
  const { job, numbering, elements } = system;
  const isMassless = elements.map(
    ({ records }) => !Object.keys(records.mass).some((name) => /^(mass|inertia)/.test(name)),
  );
  if (!isMassless.includes(true) || isZero(mechanismFlags(job.model))) return [];
  return pinsOf(job.model, isMassless).map(({ member, stop, slot }) => {
    const { nodes, stops } = numbering.members[member];
    const forces =
      unknowns &&
      pick(
        unknowns,
        elements[member].list.flatMap((part) => part.forces),
      );
    const largest = forces && maxOver(map(forces, Math.abs));
    const slack = largest ? map(largest, (force) => (force < IDLE_LINK.force ? IDLE_LINK.slack : 1)) : ONE;
    return { place: nodes[stops[stop]][slot], slack };
  });
}

/**
 * Where a motion meets neither stiffness nor inertia, and needs a little of the first: a massless link, and in space the
 * twist of a free straight rod without rotary inertia.
 */
export function slackArguments(
  system: MixedSystem,
  storage: Pick<EnvelopeLayout, 'place'>,
  unknowns?: Grid,
): Arguments {
  const { job, kinds, numbering, elements } = system;
  const { backend, model } = job;
  const loose = model.action === 'space' ? mechanismFlags(model) : ZERO;
  const twisting = (isZero(loose) ? [] : elements).map(({ records: { mass, geometry } }) => {
    const t = (i: number): Grid => geometry[`tangent${i % 3}`] ?? ZERO;
    const terms = [3, 4, 5].flatMap((i) =>
      [3, 4, 5].map((j) => times(mass[`inertia${Math.min(i, j)}${Math.max(i, j)}`] ?? ZERO, times(t(i), t(j)))),
    );
    return maxOver(terms.reduce(plus));
  });
  const [slack] = combine([loose, ...twisting], 1, ([free, ...inertias], out) => {
    out[0] = Number(free && inertias.some((inertia) => inertia <= 0));
  });
  const places = indices(!isZero(slack) ? numbering.equations : 0).filter((i) => kinds[i] === KINDS.rotation);
  const springs = [...places.map((place) => ({ place, slack })), ...pinnedLinks(system, unknowns)];
  return {
    slack: pack(backend, springs.length > 0 ? springs.map((spring) => spring.slack) : [ZERO], 1),
    slackPlaces: backend.table(springs.map(({ place }) => storage.place(place, place))),
    slackPlacesCount: springs.length,
  };
}
