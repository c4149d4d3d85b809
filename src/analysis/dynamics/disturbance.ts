// A perfect arch or column stays symmetric where no real one would. A small disturbance lets it leave that motion.
import { evenlySpaced, lagrangePolynomials } from '../../../kernels/elements/interpolation.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import {
  add,
  at,
  combine,
  div,
  type Grid,
  mul,
  perPoint,
  pick,
  squareRoot,
  sub,
  sumOver,
  zeros,
} from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { EnergyMember } from '../../system/energy/member.ts';
import { mechanismFlags } from '../../system/masses.ts';
import { KINDS, type MixedSystem } from '../../system/system.ts';
import { largestOf } from './equilibrium.ts';

/** The disturbing load on the whole model, over the root mean square of the forces in its members. */
export const DISTURBANCE = 1e-5;

/**
 * For each freedom a wave in space, which shares no symmetry with a structure: its wave vector, over the model's radius of
 * gyration, its phase and its amplitude. It does not depend on how the model is cut into members and elements.
 */
const WAVES = [
  [0.9, 1.3, -0.7, 0.6, 1],
  [1.4, -0.6, 0.9, 0.5, 1],
  [-1.1, 0.8, 1.2, 0.7, 1],
  [1.2, 0.7, -0.8, 0.8, 0.1],
  [-0.7, 1.2, 0.9, 0.9, 0.1],
  [0.8, -0.9, 1.3, 1.1, 0.1],
];

/** A disturbance has grown once it has moved the model by this share of its length, and this share of its own motion. */
const GROWN = { length: 3e-4, motion: 0.05 };
/** The exponent that this takes. */
const LEAST_GROWTH = 3.5;
/** In the units of the softest member, or of a softer spring: no smaller force buckles a model. */
const LEAST_BUCKLING = { member: 2, spring: 0.5 };

/** The share of an element's length that each of its nodes stands for. */
const nodeShares = (nodes: number): number[] =>
  lagrangePolynomials(evenlySpaced(nodes)).map((coefficients) =>
    coefficients.reduce((sum, coefficient, power) => sum + (power % 2 ? 0 : coefficient / (power + 1)), 0),
  );

/**
 * By equation, in the kernels' units. For a motion it is the load per unit of force in the members; for a force, the weight of
 * its square in their mean.
 */
export function disturbanceOf(system: MixedSystem, size: Grid): Grid {
  const { job, numbering, elements } = system;
  const { action, batch } = job.model;
  const rods = system.members.flatMap((member, m) => {
    if (!(member instanceof EnergyMember)) return [];
    const { segments, formulation } = member;
    const [{ nodes }, { list, records }] = [formulation, elements[m]];
    const segment = list.flatMap((_, element) => indices(nodes, element, 0));
    const t = perPoint(list.flatMap(() => indices(nodes, 0, 1 / (nodes - 1))));
    const { position } = member.member.line.at(segments.s({ segment: perPoint(segment), t }));
    const shares = nodeShares(nodes);
    const weight = mul(pick(records.part.length, segment), perPoint(list.flatMap(() => shares)));
    return [{ list, formulation, lengths: records.part.length, position, weight }];
  });
  const mean = (of: (position: readonly Grid[]) => Grid): Grid =>
    rods.map(({ position, weight }) => sumOver(mul(of(position), weight))).reduce((a, b) => add(a, b));
  const centre = indices(3).map((i) => mean((position) => position[i]));
  const arms = (position: readonly Grid[]): Grid[] => position.map((part, i) => sub(part, centre[i]));
  const radius = squareRoot(
    mean((position) =>
      arms(position)
        .map((arm) => mul(arm, arm))
        .reduce((a, b) => add(a, b)),
    ),
  );

  const pattern = zeros(numbering.equations, batch.lanes);
  const enter = (place: number, values: Grid, point: number, share: number): void => {
    for (let lane = 0; lane < pattern.lanes && place < pattern.points; lane++)
      pattern.data[place * pattern.lanes + lane] += share * at(values, point, lane);
  };
  for (const { list, formulation, lengths, position, weight } of rods) {
    const scaled = arms(position).map((arm) => div(arm, radius));
    const loads = combine([...scaled, weight, size], WAVES.length, ([x, y, z, length, share], out) => {
      for (const [i, [a, b, c, phase, amplitude]] of WAVES.entries())
        out[i] = share * length * amplitude * Math.sin(a * x + b * y + c * z + phase);
    });
    const { weights } = gaussRule(formulation.gauss);
    for (const [element, { nodes, forces }] of list.entries()) {
      for (const [i, node] of nodes.entries())
        for (const [slot, freedom] of SLOTS[action].entries())
          enter(node[slot], loads[freedom], element * nodes.length + i, 1);
      for (const [i, place] of forces.entries())
        enter(place, lengths, element, weights[Math.floor((i * weights.length) / forces.length)] / 2);
    }
  }
  return pattern;
}

/**
 * Whether forces as large as those of a case's `extreme` state could make a disturbance grow in the time. A force f, in the
 * kernels' units, pumps a bending mode at a rate of at most f ω / 2, and topples a rigid link at √(3 f) ω. `scale` is that ω².
 */
export function mayGrow(system: MixedSystem, extreme: Grid, scale: Grid, duration: Grid): (lane: number) => boolean {
  const [pliancies, loose] = [system.units.pliancy(), mechanismFlags(system.job.model)];
  return (lane) => {
    const force = largestOf(system, extreme, lane, 'forces');
    const pliancy = at(loose, 0, lane) ? Number.POSITIVE_INFINITY : at(pliancies, 0, lane);
    const rate = Math.max(force / 2, Math.min(Math.sqrt(3 * force), (force * Math.sqrt(pliancy)) / 2));
    return (
      force * at(pliancies, 0, lane) > LEAST_BUCKLING[pliancy > 1 ? 'spring' : 'member'] ||
      rate * Math.sqrt(at(scale, 0, lane)) * at(duration, 0, lane) > LEAST_GROWTH
    );
  };
}

/** The last unknowns of a motion, and those furthest from zero. */
export type Ending = Readonly<Record<'last' | 'extreme', Grid>>;

/** Whether a disturbed motion has left the other. Of one that failed on its way, only what it reached by then counts. */
export function hasGrown(
  { kinds, numbering }: MixedSystem,
  own: Ending,
  disturbed: Ending,
  lane: number,
  whole: boolean,
): boolean {
  const [motion, apart] = [
    [0, 0],
    [0, 0],
  ];
  for (let i = 0; i < numbering.equations; i++) {
    const kind = kinds[i];
    if (kind !== KINDS.translation && kind !== KINDS.rotation) continue;
    const reach = Math.abs(at(own.extreme, i, lane));
    const further = Math.abs(at(disturbed.extreme, i, lane)) - reach;
    motion[kind] = Math.max(motion[kind], reach);
    apart[kind] = Math.max(
      apart[kind],
      further,
      whole ? Math.abs(at(disturbed.last, i, lane) - at(own.last, i, lane)) : 0,
    );
  }
  // A half wave turns its sections by π times its height over its length.
  return [1, Math.PI].some((scale, kind) => apart[kind] > Math.max(scale * GROWN.length, GROWN.motion * motion[kind]));
}
