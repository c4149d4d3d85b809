// A mode, sampled closely enough for another analysis to take as its imperfection.

import { at, div, type Grid, map, maximum, mul, perPoint, stack, zeros } from '../../base/grid.ts';
import { indices, withPoints } from '../../base/sampling.ts';
import { SAMPLE, SAMPLE_FRACTIONS } from '../../model/curves/mode-shaped.ts';
import { inSpace } from '../../model/freedoms.ts';
import { norm } from '../../model/vectors.ts';
import type { History } from '../../system/job.ts';
import type { Solution } from '../../system/solved.ts';
import type { Rows } from '../sheet.ts';
import { highestAlong } from './extremes.ts';

/** Of a normalised mode, at the scale that makes its longest displacement 1. One of twist alone keeps its scale. */
export function modeSamples({ members, model: { action, batch } }: Solution): History {
  const longest = members
    .map((member) => highestAlong(member.segments, batch.lanes, (at) => norm(inSpace(action, member.motion(at))[0])))
    .reduce(maximum);
  const scale = div(
    1,
    map(longest, (length) => (length > 0.5 ? length : 1)),
  );
  const blocks = members.map((member, m) => {
    const rows = indices(member.segments.count * SAMPLE_FRACTIONS.length);
    const places = {
      segment: perPoint(rows.map((row) => Math.floor(row / SAMPLE_FRACTIONS.length))),
      t: perPoint(rows.map((row) => SAMPLE_FRACTIONS[row % SAMPLE_FRACTIONS.length])),
    };
    const motion = inSpace(action, member.motion(places)).flatMap((vector) => vector.map((part) => mul(part, scale)));
    return [perPoint([m]), member.segments.s(places), ...motion].map((grid) => withPoints(grid, rows.length));
  });
  const values = indices(SAMPLE).map((c) => stack(blocks.map((columns) => columns[c])));
  return { counts: new Int32Array(batch.lanes).fill(values[0].points), position: values[1], values };
}

/** The samples of several cases as one parameter of their batch. */
export function samplesParameter(byLane: readonly Rows[]): Grid {
  const most = byLane.reduce((count, { table, lane }) => Math.max(count, table.counts[lane]), 0);
  const grid = zeros(most * SAMPLE, byLane.length);
  grid.data.fill(-1);
  for (const [i, { table, lane }] of byLane.entries()) {
    for (let row = 0; row < table.counts[lane]; row++) {
      // A rehearsal has no mode.
      for (let c = 0; c < SAMPLE; c++)
        grid.data[(row * SAMPLE + c) * grid.lanes + i] = at(table.values[c], row, lane) || 0;
    }
  }
  return grid;
}
