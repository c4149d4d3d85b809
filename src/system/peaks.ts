// Where a path's kernel looks for the peaks that end a step.
import type { Arguments } from '../backends/backend.ts';
import { KINDS, type MixedSystem } from './system.ts';

/** The places of all force unknowns but the elements' moments. */
function forcePlaces({ elements, kinds }: MixedSystem): number[] {
  const moments = new Set(
    elements.flatMap(({ list, resultants = [] }) =>
      list.flatMap(({ forces }) => forces.filter((_, i) => resultants[i % resultants.length] >= 3)),
    ),
  );
  return kinds.flatMap((kind, place) => (kind === KINDS.force && !moments.has(place) ? place : []));
}

/** For each group of parts, the first part of each span and how many it has. */
function spanTables({ elements, groups, numbering }: MixedSystem): number[][] {
  const stopsOf = new Map(elements.map((parts, m) => [parts, numbering.members[m].stops]));
  return groups.map((group) =>
    group.members.flatMap((parts) => {
      const stops = stopsOf.get(parts) ?? [];
      return stops.slice(1).flatMap((stop, i) => [group.before(parts).parts + stops[i], stop - stops[i]]);
    }),
  );
}

export function peakArguments(system: MixedSystem): Arguments {
  const { backend } = system.job;
  const forces = forcePlaces(system);
  const spans = spanTables(system).flatMap((table, g) => [
    [`spans${g}`, backend.table(table)],
    [`spanCount${g}`, table.length / 2],
  ]);
  return { forces: backend.table(forces), forceCount: forces.length, ...Object.fromEntries(spans) };
}
