// Linear analysis of strain elements.
import type { StrainFormulation } from '../../../kernels/elements/element.ts';
import { unpack } from '../../backends/packing.ts';
import { describeFault } from '../../base/fault.ts';
import {
  allFinite,
  at,
  div,
  type Grid,
  map,
  maximum,
  maxOver,
  minimum,
  minOver,
  mul,
  ONE,
  pick,
  scalar,
  stack,
  type Vector,
  ZERO,
} from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { indices } from '../../base/sampling.ts';
import { FaultyCases } from '../../model/batch.ts';
import { profilesOf } from '../../model/breaks.ts';
import { valuesOf } from '../../model/freedoms.ts';
import { type Member, meshOf } from '../../model/member.ts';
import { limitWidth, type Model } from '../../model/model.ts';
import { type Holding, type Numbering, numberModel } from '../../model/numbering.ts';
import { type Axis, axisOf, fromAxis, GLOBAL_AXIS } from '../../model/planar.ts';
import { addVectors, NOTHING, vectorOf } from '../../model/vectors.ts';
import { isAlong } from '../../study/calls.ts';
import { nodesOf } from '../../study/evaluate.ts';
import { FREEDOMS, LOCAL_MOTIONS, POSITIONS } from '../../study/spec.ts';
import { valuesIn } from '../device.ts';
import { type Analysed, type Job, solvesOnGpu } from '../job.ts';
import type { Solution } from '../solved.ts';
import { StrainElements } from './elements.ts';
import { StrainFields } from './fields.ts';
import { motionsFromDevice, rowsFromDevice } from './on-device.ts';
import { type RowSystem, rowSystemOf } from './rows.ts';
import { type RowSolution, solveMotions, solveRows } from './solvers.ts';

/** Past this ratio of shear to bending stiffness, rounding in the rows themselves starts to lock an element. */
const MOST_CONTRAST = 1e22;
/**
 * In elements × cases. A batch stays in the cache if it can, but has enough cases to repay numbering a fine mesh, as far as
 * memory allows. Cases that share their rows take less of it, and least if they need no fields. Such a chain is
 * solved in tiles, so its batch need not stay in the cache. A GPU would rather have fewer round trips.
 */
const BATCH = {
  cached: 4096,
  gpu: 16_384,
  tiled: 65_536,
  leastWidth: 32,
  lean: 640_000,
  shared: 100_000,
  apart: 40_000,
};
/** Finer meshes often need rotations, and then a first try without stresses is wasted. */
const MOST_LEAN_EQUATIONS = 2000;
const SINGULAR = 'The stiffness is singular or out of the range of f64.';
const MOTIONS = new Set<string>([...FREEDOMS, ...LOCAL_MOTIONS, ...POSITIONS]);

/** The axes in which each of a member's nodes counts its freedoms, as grids over the nodes. */
function nodeAxes(model: Model, numbering: Numbering, member: number): Axis {
  const { nodes, stops } = numbering.members[member];
  const atStops = model.jointAt[member].map((joint) => axisOf(model.joints[joint].axes));
  if (atStops.every((axis) => axis === GLOBAL_AXIS)) return GLOBAL_AXIS;
  const byNode = new Map(stops.map((node, stop) => [node, atStops[stop]]));
  const axes = nodes.map((_, node) => byNode.get(node) ?? GLOBAL_AXIS);
  return [stack(axes.map(([cosine]) => cosine)), stack(axes.map(([, sine]) => sine))];
}

function refuseZeroEnergyModes({ batch }: Model, members: readonly StrainElements[]): void {
  const starved = members.find(({ layout, formulation }) => layout.factors[2].rows < formulation.trueConstraints);
  if (!starved) return;
  const { type, place } = starved.member.spec.element;
  const cause = `with one Gauss point ${type} has a zero-energy mode: the deflection of its middle node strains nothing`;
  const message = describeFault(place, cause, 'Use gauss: 2 or more');
  throw new FaultyCases(new Map(Array.from({ length: batch.lanes }, (_, lane) => [lane, message])));
}

/** For each case, 1 if its stiffnesses differ by more than `MOST_CONTRAST`. */
function extremeCases({ model }: Job, members: readonly StrainElements[]): Grid {
  const flexural = members.flatMap(({ rigidities }) => rigidities.slice(0, 2));
  const shear = members.map(({ rigidities }) => maxOver(rigidities[2])).reduce(maximum);
  const stiffest = flexural.map((grid) => maxOver(grid)).reduce(maximum, mul(shear, mul(model.length, model.length)));
  const contrast = div(stiffest, flexural.map((grid) => minOver(grid)).reduce(minimum));
  return map(contrast, (ratio) => Number(!(ratio < MOST_CONTRAST)));
}

function judge(job: Job, members: readonly StrainElements[], { rotated, motion }: RowSolution): void {
  if (rotated.length === 0) return;
  const { model, verdicts } = job;
  const [last, extreme] = [unpack(motion, 0), extremeCases(job, members)];
  for (const lane of motion.lanes > 1 ? rotated : indices(model.batch.lanes)) {
    if (!Number.isFinite(at(last, 0, lane))) verdicts.fail(lane, SINGULAR);
    else if (at(extreme, 0, lane)) {
      verdicts.warn(
        lane,
        'Digits may be lost: the stiffnesses differ by more than 1e22, so rounding can pass for locking.',
      );
    }
  }
}

/** The free motions of the joints by their places among those, or the whole solution. */
interface Found {
  readonly atJoints?: (place: number) => Grid;
  readonly whole?: RowSolution;
}

/**
 * Gives the `free` motions if only they are asked for, and else the whole solution; either as it is, or moved by its errors. Nothing
 * where the CPU must solve the model, which it does for the cases that may need a warning.
 */
function fromDevice(
  job: Job,
  members: readonly StrainElements[],
  system: RowSystem,
  free?: readonly number[],
): ((isPerturbed: boolean) => Found) | undefined {
  if (!solvesOnGpu(job) || job.model.batch.acts(extremeCases(job, members))) return undefined;
  const motions = free && motionsFromDevice(job, system, members, free);
  if (motions) {
    return (isPerturbed) => {
      const values = valuesIn(motions, isPerturbed);
      return { atJoints: (place) => pick(values, [place]) };
    };
  }
  const rows = free ? undefined : rowsFromDevice(job, system, members);
  if (rows) return (isPerturbed) => ({ whole: rows(isPerturbed) });
  for (const elements of members) elements.factorOnDevice();
  return undefined;
}

function failSingular({ verdicts }: Job, motion: Grid): void {
  if (allFinite(motion)) return;
  for (const lane of indices(motion.lanes)) if (!Number.isFinite(at(motion, 0, lane))) verdicts.fail(lane, SINGULAR);
}

function asksOnlyJointMotions({ wanted: { expressions, series } }: Job): boolean {
  return (
    series.length === 0 &&
    [...nodesOf(expressions)].every((node) => {
      if (node.kind === 'path') return node.parts.length === 2 && MOTIONS.has(node.parts[1]);
      return node.kind === 'call'
        ? !isAlong(node.name) && !node.name.includes('.')
        : node.kind !== 'name' || node.name !== 'energy';
    })
  );
}

function limitBatch(job: Job, lean: boolean): void {
  const { model, discretisation } = job;
  const isShared = ({ spec, line, loads, stops }: Member): boolean =>
    loads.length === 0 &&
    spec.section.kind !== 'stations' &&
    profilesOf(spec).length === 0 &&
    [...line.at(scalar(0.37)).position, ...stops.map(({ s }) => s)].every(({ lanes }) => lanes === 1);
  const elements = discretisation.divisions.reduce((a, b) => a + b);
  const cached = BATCH[lean && model.members.length === 1 ? 'tiled' : solvesOnGpu(job) ? 'gpu' : 'cached'];
  if (elements * model.batch.lanes <= cached) return;
  const shared = model.members.every(isShared);
  const affordable = Math.min(shared ? BATCH.shared : BATCH.apart, BATCH.leastWidth * elements);
  limitWidth(model.batch, (shared && lean ? BATCH.lean : Math.max(cached, affordable)) / elements);
}

export function analyseStrainModel(job: Job): Analysed {
  const { model, discretisation } = job;
  const { divisions, spacings } = discretisation;
  const formulations = discretisation.formulations as readonly StrainFormulation[];
  const lean = asksOnlyJointMotions(job);
  limitBatch(job, lean);
  const meshes = model.members.map((member, m) => meshOf(member, model.batch, divisions[m], spacings[m]));
  const chains = meshes.map(({ counts }, m) => ({ counts, inner: formulations[m].innerFreedoms, trailing: 0 }));
  const holding: Holding = ({ holds }) => ({ apart: holds.map((hold) => hold?.kind === 'held'), forces: 0 });
  const numbering = numberModel(model, chains, holding, { banded: true });
  const members = model.members.map(
    (member, m) => new StrainElements(job, member, formulations[m], meshes[m], nodeAxes(model, numbering, m)),
  );
  refuseZeroEnergyModes(model, members);

  const system = rowSystemOf(job, members, numbering);
  const free = numbering.joints.flat().filter((j) => j < numbering.equations);
  const isLean = lean && !system.isMoved && numbering.equations <= MOST_LEAN_EQUATIONS;
  const device = fromDevice(job, members, system, isLean && free.length > 0 ? free : undefined);
  const onCpu = once(() => solveRows(job, system));
  const lone = !device && isLean ? solveMotions(job, system, free) : undefined;
  const found = device?.(false) ?? (lone ? { atJoints: lone } : { whole: onCpu() });
  if (device) failSingular(job, found.whole ? unpack(found.whole.motion, 0) : (found.atJoints?.(0) ?? ZERO));
  for (const elements of members) elements.requireFit();
  if (found.whole) judge(job, members, found.whole);
  const totalLoad = (joint: number, part: 'force' | 'moment'): Vector =>
    model.joints[joint].loads.map((load) => load[part]).reduce(addVectors, NOTHING);

  function solutionOf({ atJoints, whole }: Found): Solution {
    const solved = (): RowSolution => whole ?? onCpu();
    const motionOf = (freedom: number): Grid => {
      if (!atJoints) return unpack(solved().motion, freedom);
      return free.includes(freedom) ? atJoints(free.indexOf(freedom)) : ZERO;
    };
    return {
      model,
      members: members.map(
        (elements, m) => new StrainFields(job, elements, { system, solved }, m, numbering.members[m].stops),
      ),
      finite: false,
      factor: ONE,
      freedoms: numbering.equations,
      jointMotion: (joint) =>
        fromAxis(
          axisOf(model.joints[joint].axes),
          vectorOf((i) => motionOf(numbering.joints[joint][i])),
        ),
      jointLoad: (joint) => valuesOf(model.action, totalLoad(joint, 'force'), totalLoad(joint, 'moment')),
    };
  }
  return {
    solution: solutionOf(found),
    perturbed: device && (() => ({ solution: solutionOf(device(true)) })),
    value: (node) =>
      node.kind === 'name' && node.name === 'spuriousConstraints'
        ? members.map((elements) => elements.spuriousConstraints()).reduce(maximum)
        : undefined,
  };
}
