// What energy elements cannot do, told before a wrong number is.
import type { EnergyFormulation } from '../../../kernels/elements/energy.ts';
import { add, at, type Grid, map, type Vector } from '../../algebra/grid.ts';
import type { Batch } from '../../model/batch.ts';
import type { Member } from '../../model/member.ts';
import { dotVectors } from '../../model/vectors.ts';
import { StudyError } from '../../study/fault.ts';
import type { MixedSystem } from '../mixed/system.ts';
import type { EnergyMember } from './member.ts';

/** In radians. The terms that a theory of moderate rotations drops are then 2 to 3% of those that it keeps. */
const MODERATE = 0.25;
const HALF_TURN = Math.PI * (1 + 1e-6);
/** Moments of this share of the normal force times the model's length begin to change a buckling load. */
const NOTABLE_MOMENT = 0.05;

export function requireEnoughPoints({ spec: { element } }: Member, { nodes, gauss }: EnergyFormulation): void {
  if (gauss >= nodes - 1) return;
  throw new StudyError(
    element.place,
    `with ${nodes} nodes and gauss: ${gauss}, ${element.type} can deform without strain (zero-energy modes)`,
    `Use gauss: ${nodes - 1} or more`,
  );
}

/** More points than an element has modes make more constraints than it can meet. */
export function requireYielding(
  { spec }: Member,
  batch: Batch,
  { nodes, gauss }: EnergyFormulation,
  strain: number,
  compliance: Grid,
): void {
  const name = ['EA', 'GA2', 'GA3'][strain];
  const fewer = spec.element.counts.gauss ? `gauss: ${nodes - 1}` : 'an element that does not lock';
  batch.require(
    compliance,
    (value) => value > 0,
    spec.section.place,
    () => [
      `element ${spec.element.type} needs a finite ${name} when it has ${gauss} Gauss points`,
      `Add ${name} to the rigidities, or use ${fewer}`,
    ],
  );
}

/** `tangents` follow each element from end to end. */
export function requireShortArcs({ spec }: Member, batch: Batch, tangents: readonly Vector[]): void {
  const turns = tangents
    .slice(1)
    .map((tangent, i) =>
      map(dotVectors(tangent, tangents[i]), (cosine) => Math.acos(Math.max(-1, Math.min(1, cosine)))),
    );
  batch.require(
    turns.reduce((a, b) => add(a, b)),
    (turn) => turn <= HALF_TURN,
    spec.element.place,
    () => [`the curve of member ${spec.name} turns by more than π within one element`, 'Give it more divisions'],
  );
}

/** The largest angle of a node, and the largest between an element's ends, in one case. */
function turnsOf(system: MixedSystem, unknowns: Grid, index: number, lane: number): { whole: number; within: number } {
  const value = (place: number): number => at(unknowns, place, lane);
  const inSpace = system.job.model.action === 'space';
  const between = (a: readonly number[] | undefined, b: readonly number[]): number => {
    if (!inSpace) return Math.abs(value(b[2]) - (a ? value(a[2]) : 0));
    let product = (a ? value(system.scalarOf(a)) + 2 : 2) * (value(system.scalarOf(b)) + 2);
    if (a) for (let i = 3; i < 6; i++) product += value(a[i]) * value(b[i]);
    return 2 * Math.acos(Math.max(-1, Math.min(1, product / 4)));
  };
  let [whole, within] = [0, 0];
  for (const { nodes } of system.elements[index].list) {
    for (const node of nodes) whole = Math.max(whole, between(undefined, node));
    within = Math.max(within, between(nodes[0], nodes[nodes.length - 1]));
  }
  return { whole, within };
}

export function reviewTurns(system: MixedSystem, unknowns: Grid, { member, formulation, index }: EnergyMember): void {
  const { model, verdicts } = system.job;
  const { name, element } = member.spec;
  for (let lane = 0; lane < model.batch.lanes; lane++) {
    const { whole, within } = turnsOf(system, unknowns, index, lane);
    if (formulation.moderate && whole > MODERATE) {
      verdicts.warn(
        lane,
        `Member ${name} turns by more than ${MODERATE} rad, which is past the moderate rotations that ${element.type} is made for. Use simo-reissner or shooting3d.`,
      );
    } else if (within > HALF_TURN) {
      verdicts.fail(
        lane,
        `The ends of an element of member ${name} turn by more than π against each other. Give it more divisions.`,
      );
    }
  }
}

/** In space, a theory that stiffens by its normal force alone misses lateral-torsional buckling. */
export function reviewMoments(system: MixedSystem, unknowns: Grid, { member, formulation, index }: EnergyMember): void {
  const { model, verdicts } = system.job;
  if (!formulation.normalForceOnly || model.action !== 'space') return;
  const stresses = system.elements[index].list.flatMap(({ forces }) => forces);
  const { name, element } = member.spec;
  for (let lane = 0; lane < model.batch.lanes; lane++) {
    let [normal, moment] = [0, 0];
    for (const [i, place] of stresses.entries()) {
      const size = Math.abs(at(unknowns, place, lane));
      if (i % 6 === 0) normal = Math.max(normal, size);
      else if (i % 6 >= 3) moment = Math.max(moment, size);
    }
    if (moment > NOTABLE_MOMENT * normal)
      verdicts.warn(
        lane,
        `Member ${name} carries moments, and ${element.type} cannot buckle sideways under them. Use simo-reissner or shooting3d.`,
      );
  }
}
