import { add, combine, type Grid, mul, scalar } from '../../base/grid.ts';
import { FREEDOMS_OF, type Values } from '../../model/freedoms.ts';
import type { Solution } from '../../system/solved.ts';
import { highestAlong } from './extremes.ts';

/** A mode that moves less than this, per length and per radian that it turns, is one of twist alone. */
const PURE_TWIST = 1e-7;
const TIE = 1e-6;
const OFF_CENTRE = 0.2137;

function scaled(mode: Solution, scale: Grid): Solution {
  const times = (values: Values): Values => values.map((value) => mul(value, scale));
  return {
    ...mode,
    members: mode.members.map((member) => ({
      segments: member.segments,
      stops: member.stops,
      layerWidths: member.layerWidths?.bind(member),
      landmarks: (kind) => member.landmarks(kind),
      stopMotion: (stop) => times(member.stopMotion(stop)),
      motion: (places) => times(member.motion(places)),
      forces: (places) => times(member.forces(places)),
      strainForces: (places) => times(member.strainForces?.(places) ?? member.forces(places)),
      warping: member.warping && ((places) => times(member.warping?.(places) ?? [])),
      energy: () => mul(member.energy(), mul(scale, scale)),
    })),
    jointMotion: (joint) => times(mode.jointMotion(joint)),
    jointLoad: (joint) => times(mode.jointLoad(joint)),
  };
}

/** The mode at the scale that makes the largest of ux, uy and uz +1; or of the rotations, if it only twists. */
export function normalised(mode: Solution): Solution {
  const { action, batch, length } = mode.model;
  const extremes = (letter: 'u' | 'r'): Grid[] =>
    mode.members.flatMap((member) =>
      [1, -1].map((sign) => {
        const highest = (values: Values): Grid => {
          const parts = values.filter((_, slot) => FREEDOMS_OF[action][slot][0] === letter);
          return combine(parts, 1, (part, out) => {
            out[0] = part.reduce((most, value) => Math.max(most, sign * value), Number.NEGATIVE_INFINITY);
          })[0];
        };
        return mul(
          highestAlong(member.segments, batch.lanes, (places) => highest(member.motion(places))),
          sign,
        );
      }),
    );
  const leaning = (letter: 'u' | 'r'): Grid =>
    mode.members
      .flatMap((member, m) =>
        member
          .motion(member.segments.locate(scalar(OFF_CENTRE)))
          .flatMap((value, slot) =>
            FREEDOMS_OF[action][slot][0] === letter ? [mul(value, OFF_CENTRE ** (m + slot / 3))] : [],
          ),
      )
      .reduce((a, b) => add(a, b));
  // An antisymmetric mode has two largest values. Rounding must not choose between them, or meshes would differ in sign.
  const largest = (letter: 'u' | 'r'): Grid =>
    combine([leaning(letter), ...extremes(letter)], 1, ([lean, ...values], out) => {
      const weight = (value: number): number => Math.abs(value) * (value * lean > 0 ? 1 + TIE : 1);
      out[0] = values.reduce((most, value) => (weight(value) > weight(most) ? value : most));
    })[0];
  const [scale] = combine([largest('u'), largest('r'), length], 1, ([u, r, size], out) => {
    out[0] = 1 / (Math.abs(u) > PURE_TWIST * size * Math.abs(r) ? u : r);
  });
  return scaled(mode, scale);
}
