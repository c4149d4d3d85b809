// Warns of forces that the model does not determine.
import { at, type Grid, maximum, maxOver, perPoint, pick, zip } from '../base/grid.ts';
import { inSpace } from '../model/freedoms.ts';
import { redundantLinks } from '../model/redundant-links.ts';
import { selfStressedPieces } from '../model/self-stress.ts';
import { dotVectors } from '../model/vectors.ts';
import type { Verdicts } from '../system/job.ts';
import type { Solution } from '../system/solved.ts';

/** Of the model's largest force. Rounding leaves up to a tenth of this in an open force that should be zero. */
const NOTABLE = 1e-3;

/** Over a member's pieces: the larger normal force at each one's ends, and the largest force of any kind. */
function forcesOf({ model, members }: Solution, member: number): { normal: Grid; any: Grid } {
  const { stops, segments } = members[member];
  const ends = stops.slice(1).flatMap((bound, piece) => [stops[piece], bound - 1]);
  const places = { segment: perPoint(ends), t: perPoint(ends.map((_, i) => i % 2)) };
  const [force, moment] = inSpace(model.action, members[member].forces(places));
  const along = dotVectors(force, model.members[member].line.at(segments.sInside(places)).tangent);
  const side = (end: number): Grid =>
    pick(
      along,
      stops.slice(1).map((_, piece) => 2 * piece + end),
    );
  const levered = zip(dotVectors(moment, moment), model.length, (squared, length) => Math.sqrt(squared) / length);
  const any = zip(dotVectors(force, force), levered, (squared, other) => Math.max(Math.sqrt(squared), other));
  return {
    normal: zip(side(0), side(1), (a, b) => Math.max(Math.abs(a), Math.abs(b))),
    any: maxOver(any),
  };
}

function warnOfRedundantLinks({ model }: Solution, verdicts: Verdicts): void {
  const links = redundantLinks(model);
  for (let lane = 0; lane < model.batch.lanes; lane++) {
    const link = links[links.length > 1 ? lane : 0];
    if (link !== undefined)
      verdicts.warn(
        lane,
        `Rigid link ${model.members[link].spec.name} is held in more ways than it can move, so its forces and the reactions beside it are left open. Release an end, remove a link or a support, or give it a section.`,
      );
  }
}

/** Where the loads put no normal force into such pieces, any EA gives the same answer, and all is well. */
export function warnOfOpenForces(solution: Solution, verdicts: Verdicts): void {
  const { model } = solution;
  warnOfRedundantLinks(solution, verdicts);
  const open = selfStressedPieces(model).map((pieces) =>
    pieces.filter(({ member }) => !model.members[member].spec.isRigid),
  );
  if (open.every((pieces) => pieces.length === 0)) return;
  const forces = model.members.map((_, member) => forcesOf(solution, member));
  const scale = forces.map(({ any }) => any).reduce(maximum);
  for (let lane = 0; lane < model.batch.lanes; lane++) {
    const loaded = open[open.length > 1 ? lane : 0].find(
      ({ member, stop }) => at(forces[member].normal, stop, lane) > NOTABLE * at(scale, 0, lane),
    );
    if (loaded)
      verdicts.warn(
        lane,
        `Member ${model.members[loaded.member].spec.name} is rigid in length, and equilibrium leaves its normal force open. It is shared as if EA were a large multiple of EI. Give it an EA.`,
      );
  }
}
