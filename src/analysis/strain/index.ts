import type { StrainFormulation } from '../../../kernels/elements/element.ts';
import { at, type Grid, ONE, stack, type Vector, zip } from '../../algebra/grid.ts';
import { unpack } from '../../backends/packing.ts';
import { FaultyCases } from '../../model/batch.ts';
import { valuesOf } from '../../model/freedoms.ts';
import { type Mesh, meshOf } from '../../model/member.ts';
import type { Model } from '../../model/model.ts';
import { type Numbering, numberModel } from '../../model/numbering.ts';
import { type Axis, axisOf, fromAxis, GLOBAL_AXIS } from '../../model/planar.ts';
import { addVectors, NOTHING } from '../../model/vectors.ts';
import { describeFault } from '../../study/fault.ts';
import type { Analysed, Job } from '../job.ts';
import type { Solution } from '../solution.ts';
import { StrainElements } from './elements.ts';
import { StrainFields } from './fields.ts';
import { type RowSolution, solveRows } from './system.ts';

/** Past this ratio of shear to bending stiffness, rounding in the rows themselves starts to lock an element. */
const MOST_CONTRAST = 1e22;

/** A model of strain elements, ready to be solved. */
export class StrainModel {
  readonly #job: Job;
  readonly #members: readonly StrainElements[];
  readonly #numbering;

  constructor(job: Job, formulations: readonly StrainFormulation[], meshes: readonly Mesh[]) {
    const { model } = job;
    const chains = meshes.map(({ counts }, m) => ({ counts, inner: formulations[m].innerFreedoms, trailing: 0 }));
    this.#job = job;
    this.#numbering = numberModel(model, chains, ({ holds }) => ({
      apart: holds.map((hold) => hold?.kind === 'held'),
      forces: 0,
    }));
    this.#members = model.members.map(
      (member, m) => new StrainElements(job, member, formulations[m], meshes[m], nodeAxes(model, this.#numbering, m)),
    );
  }

  spuriousConstraints(): Grid {
    return this.#members.map((elements) => elements.spuriousConstraints()).reduce((a, b) => zip(a, b, Math.max));
  }

  #refuseZeroEnergyModes(): void {
    const starved = this.#members.find(
      ({ layout, formulation }) => layout.factors[2].rows < formulation.trueConstraints,
    );
    if (!starved) return;
    const { type, place } = starved.member.spec.element;
    const cause = `with one Gauss point ${type} has a zero-energy mode: the deflection of its middle node strains nothing`;
    const message = describeFault(place, cause, 'Use gauss: 2 or more');
    throw new FaultyCases(new Map(Array.from({ length: this.#job.model.batch.lanes }, (_, lane) => [lane, message])));
  }

  #judge({ rotated, motion }: RowSolution): void {
    if (rotated.length === 0) return;
    const { model, verdicts } = this.#job;
    const last = unpack(motion, 0);
    for (const lane of rotated) {
      let [stiffest, softest] = [0, Number.POSITIVE_INFINITY];
      for (const { weights, segments } of this.#members) {
        for (let e = 0; e < segments.count; e++) {
          const [twist, bending, shear] = weights.map((weight) => at(weight, e, lane));
          stiffest = Math.max(stiffest, twist, bending, shear * at(model.length, 0, lane) ** 2);
          softest = Math.min(softest, twist, bending);
        }
      }
      if (!Number.isFinite(at(last, 0, lane)))
        verdicts.fail(lane, 'The stiffness is singular or out of the range of f64.');
      else if (!(stiffest < MOST_CONTRAST * softest)) {
        verdicts.warn(
          lane,
          'Digits may be lost: the stiffnesses differ by more than 1e22, so rounding can pass for locking.',
        );
      }
    }
  }

  solve(): Solution {
    this.#refuseZeroEnergyModes();
    const numbering = this.#numbering;
    const solved = solveRows(this.#job, this.#members, numbering);
    this.#judge(solved);
    const members = this.#members.map(
      (elements, m) => new StrainFields(this.#job, elements, solved, m, numbering.members[m].stops),
    );
    const { model } = this.#job;
    return {
      model,
      members,
      finite: false,
      factor: ONE,
      freedoms: numbering.equations,
      jointMotion: (joint) =>
        fromAxis(
          axisOf(model.joints[joint].axes),
          numbering.joints[joint].map((freedom) => unpack(solved.motion, freedom)) as unknown as Vector,
        ),
      jointLoad(joint) {
        const total = (part: 'force' | 'moment'): Vector =>
          model.joints[joint].loads.map((load) => load[part]).reduce(addVectors, NOTHING);
        return valuesOf(model.action, total('force'), total('moment'));
      },
    };
  }
}

/** The axes in which each of a member's nodes counts its freedoms, as grids over the nodes. */
function nodeAxes(model: Model, numbering: Numbering, member: number): Axis {
  const { nodes, stops } = numbering.members[member];
  const atStops = model.jointAt[member].map((joint) => axisOf(model.joints[joint].axes));
  if (atStops.every((axis) => axis === GLOBAL_AXIS)) return GLOBAL_AXIS;
  const axes = nodes.map((_, node) => atStops[stops.indexOf(node)] ?? GLOBAL_AXIS);
  return [stack(axes.map(([cosine]) => cosine)), stack(axes.map(([, sine]) => sine))];
}

export function analyseStrainModel(job: Job): Analysed {
  const {
    model,
    discretisation: { formulations, divisions, spacings },
  } = job;
  const meshes = model.members.map((member, m) => meshOf(member, model.batch, divisions[m], spacings[m]));
  const strainModel = new StrainModel(job, formulations as StrainFormulation[], meshes);
  return {
    solution: strainModel.solve(),
    value: (node) =>
      node.kind === 'name' && node.name === 'spuriousConstraints' ? strainModel.spuriousConstraints() : undefined,
  };
}
