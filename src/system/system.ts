// A model in mixed form, numbered and packed for the kernels.

import type { BodyLoads } from '../../kernels/assembly/energy-fields.ts';
import type { Terms } from '../../kernels/assembly/moving.ts';
import type { Kinematics } from '../../kernels/assembly/parts.ts';
import { SLOTS } from '../../kernels/math/space.ts';
import type { Arguments } from '../backends/backend.ts';
import { assemble } from '../backends/packing.ts';
import type { EnvelopeLayout } from '../base/envelope.ts';
import type { Grid } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import type { Mesh } from '../model/member.ts';
import { meshOf } from '../model/member.ts';
import { limitWidth } from '../model/model.ts';
import type { Chain, MemberNumbering } from '../model/numbering.ts';
import { type Numbering, numberModel } from '../model/numbering.ts';
import { warpingJointsOf } from '../model/warping.ts';
import { CHANNEL, historiesOf } from './channels.ts';
import type { Job } from './job.ts';
import { holdingOf, JointParts } from './joints.ts';
import { layoutArguments } from './layout.ts';
import { groupParts, type PartGroup, type PartPlaces, type Parts } from './parts.ts';
import type { MemberSolution } from './solved.ts';
import type { Vibration } from './span/vibration.ts';
import { Sparsity } from './sparsity.ts';
import { type Units, unitsOf } from './units.ts';
import { type WarpingMember, warpingSprings } from './warping/member.ts';

/** Numbers times cases in one batch, so that it stays in the cache. */
const BATCH_NUMBERS = 400_000;

/** A model too large for the cache still shares its numbering between so many cases, if they have no more numbers. */
const LARGE_MODEL = { cases: 128, numbers: 8_000_000 };

/** What an entry of a state is. The first four index a metric. */
export const KINDS = { translation: 0, rotation: 1, force: 2, parameter: 3, memory: 4 } as const;

/**
 * A state holds the unknowns that are solved for, the held ones, the scalar of each node's quaternion, the parts' memory
 * and last the path's parameter. All zeros is the undeformed model, and states may be added and scaled as vectors.
 */
export class MixedSystem {
  readonly job: Job;
  readonly units: Units;
  readonly members: readonly MixedMember[];
  /** About the most cases that a batch of this model may have. */
  readonly widest: number;
  readonly numbering: Numbering;
  readonly sparsity: Sparsity;
  readonly envelope: EnvelopeLayout;
  /** Each member's parts. */
  readonly elements: readonly Parts[];
  readonly joints: JointParts;
  readonly groups: readonly PartGroup[];
  readonly channels: number;
  /** One of `KINDS` for each entry of a state. */
  readonly kinds: readonly number[];
  /** A state of zeros, to copy. */
  readonly blank: readonly number[];
  /** The entries before the memory. */
  readonly coordinates: number;
  /** The places of each rotation in space that can change: its vector, then its scalar. */
  readonly quaternions: readonly (readonly number[])[];
  /** Each part's memory: `size` numbers of the last accepted state from `start`, then as many of this one. */
  readonly memories: readonly { readonly start: number; readonly size: number }[];
  readonly forceCount: number;
  /** `arguments`, without the geometry that the groups' `preparations` fill in. */
  readonly unprepared: Arguments;
  readonly #counters = new Map<number, readonly number[]>();
  readonly #firstParts = new Map<Parts, number>();
  readonly #scalars = new Map<number, number>();

  constructor(job: Job, memberOf: (index: number, mesh: Mesh) => MixedMember, room: number) {
    const { model, discretisation, backend } = job;
    const { batch, action, variant } = model;
    this.job = job;
    this.members = model.members.map((member, m) =>
      memberOf(m, meshOf(member, batch, discretisation.divisions[m], discretisation.spacings[m])),
    );
    const cost = this.members.reduce((total, member) => total + member.cost, 0);
    this.widest = BATCH_NUMBERS / cost;
    limitWidth(batch, Math.max(room * this.widest, Math.min(LARGE_MODEL.cases, LARGE_MODEL.numbers / cost)));
    this.units = unitsOf(model, discretisation.formulations[0].theory);
    this.numbering = numberModel(
      model,
      this.members.map((member) => member.chain(this.units)),
      holdingOf(model),
      {
        warpingJoints: warpingJointsOf(
          model,
          this.members.map(({ warping }) => warping?.theory),
        ),
      },
    );
    this.elements = this.members.map((member, m) => member.parts(this.numbering.members[m], this.units));
    this.joints = new JointParts(job, this.numbering, this.units);
    this.channels = CHANNEL.firstHistory + historiesOf(variant).length;

    const { equations, total } = this.numbering;
    const warping = this.members.flatMap(
      (member, m) => member.warping?.parts(this.numbering.members[m], this.units) ?? [],
    );
    const all = [...this.elements, ...warping, ...warpingSprings(this.numbering, this.units), ...this.joints.parts];
    const kinds = new Array<number>(total).fill(KINDS.rotation);
    const quaternions: number[][] = [];
    for (const { nodes, forces } of all.flatMap(({ list }) => list)) {
      for (const force of forces) kinds[force] = KINDS.force;
      for (const node of nodes) {
        for (const [slot, place] of node.entries()) if (SLOTS[action][slot] < 3) kinds[place] = KINDS.translation;
        if (action !== 'space' || this.#scalars.has(node[3])) continue;
        this.#scalars.set(node[3], kinds.push(KINDS.rotation) - 1);
        if (node.slice(3).some((place) => place < equations)) quaternions.push([...node.slice(3), kinds.length - 1]);
      }
    }
    this.quaternions = quaternions;
    this.coordinates = kinds.length;
    this.forceCount = kinds.filter((kind) => kind === KINDS.force).length;
    const memories = new Map<PartPlaces, { start: number; size: number }>();
    for (const { list, memory: size } of all) {
      for (const part of size ? list : [])
        memories.set(part, {
          start: kinds.push(...new Array<number>(2 * (size ?? 0)).fill(KINDS.memory)) - 2 * (size ?? 0),
          size: size ?? 0,
        });
    }
    this.memories = [...memories.values()];
    for (const part of this.joints.counters?.list ?? []) {
      // A step in time keeps the memory of the accepted state only.
      this.#counters.set(part.nodes[0][0], indices(3, memories.get(part)?.start ?? 0));
    }
    this.kinds = [...kinds, KINDS.parameter];
    // Made from fractions, so that the engine stores it and its copies as doubles from the start.
    this.blank = this.kinds.map(() => 0.5).fill(0);

    let partCount = 0;
    for (const parts of all) {
      this.#firstParts.set(parts, partCount);
      partCount += parts.list.length;
    }
    this.sparsity = Sparsity.of(
      this.numbering,
      all.flatMap(({ list }) => list),
    );
    const envelope = this.sparsity.layout;
    const placesOf = this.sparsity.places('of all', (unknowns, i, j) => envelope.place(unknowns[i], unknowns[j]));
    this.envelope = envelope;
    this.groups = groupParts(job, all, {
      envelope,
      placesOf: (parts, i) => placesOf(this.numberOf(parts, i)),
      scalarOf: (node) => this.scalarOf(node),
      memoryOf: (part) => memories.get(part)?.start ?? 0,
    });
    const perGroup = this.groups.flatMap((group, g) =>
      Object.entries({ ...group.unprepared, partCount: group.count }).map(([name, value]) => [name + g, value]),
    );
    this.unprepared = {
      ...Object.fromEntries(perGroup),
      equations,
      coordinates: this.coordinates,
      ...layoutArguments(backend, this.envelope),
      kinds: backend.table(kinds),
      quaternions: backend.table(quaternions.flat()),
      quaternionCount: quaternions.length,
      loads: assemble(
        backend,
        this.channels * total,
        this.joints.loads.map(({ value, place, channel }) => [value, [this.channels * place + channel]]),
      ),
    };
  }

  /** Fills in the geometry on the CPU, once. */
  prepare(): void {
    for (const group of this.groups) group.prepare();
  }

  /** For any kernel over the whole system. Those of group g end in g. */
  get arguments(): Arguments {
    this.prepare();
    return this.unprepared;
  }

  /** Where a node in space keeps its quaternion's scalar. */
  scalarOf(node: readonly number[]): number {
    return this.#scalars.get(node[3]) ?? 0;
  }

  /** Where a node keeps the sum of its spins, if it does. */
  counterOf(node: readonly number[]): readonly number[] | undefined {
    return this.#counters.get(node[0]);
  }

  /** A part's place in the `sparsity`. */
  numberOf(parts: Parts, part: number): number {
    return (this.#firstParts.get(parts) as number) + part;
  }

  groupOf(parts: Parts): PartGroup {
    return this.groups.find(({ members }) => members.includes(parts)) as PartGroup;
  }

  /** Whether anything acts before the scaled loads do. */
  get hasConstantLoads(): boolean {
    const { pointLoads, lineLoads, hub } = this.job.model.variant;
    return (
      hub !== undefined ||
      [...pointLoads, ...lineLoads].some(({ constant }) => constant) ||
      this.joints.driven.some(({ startsAway }) => startsAway)
    );
  }

  /** Sets the tangent lines of the prescribed formulas at each case's load factor. */
  drive(factor: Grid): void {
    for (const driven of this.joints.driven) this.groupOf(driven.parts).write(driven.parts, driven.tangentAt(factor));
  }
}

export interface MixedState {
  readonly kinematics: Kinematics;
  /** A state for every case, as points. */
  readonly unknowns: Grid;
  /** By channel. */
  readonly factors: readonly Grid[];
  /** With prestress: a small change of the state, whose fields are then the ones given. */
  readonly mode?: Grid;
  /** Without it the model is at rest, on a hub that may spin steadily. */
  readonly movement?: Movement;
}

/** One member's elements. Making it is cheap; `chain` and then `parts` are called once the batch is known to fit. */
export interface MixedMember {
  /** Roughly how many numbers it keeps per case. */
  readonly cost: number;
  /** Absent unless its section warps. */
  readonly warping?: WarpingMember;
  /** Once `chain` has run: its share of `Analysed.errorBound`, if it has one. */
  readonly roughness?: Grid;
  /** If it vibrates as spans. `stiffness` is the largest that the elimination forms. */
  readonly vibration?: Pick<Vibration, 'omission' | 'size'> & { readonly stiffness: Grid };
  /** If it buckles as spans, once `parts` has run: the largest that the elimination forms. */
  readonly stiffness?: Grid;
  chain(units: Units): Chain;
  parts(numbering: MemberNumbering, units: Units): Parts;
  /** `body` is what the member's own mass adds to its loads. */
  solution(
    system: MixedSystem,
    state: MixedState,
    body?: BodyLoads & { readonly arguments: Arguments },
  ): MemberSolution;
  /** Warns or fails the cases whose state is beyond the elements. */
  review?(system: MixedSystem, state: MixedState): void;
  /** The same for the extreme state of a motion, if the elements hold for moderate rotations only. */
  reviewExtreme?(system: MixedSystem, state: MixedState): void;
}

/** A state's motion in time. Its vectors are laid out like the state. */
export interface Moving {
  readonly terms: Terms;
  readonly velocity: Grid;
  readonly acceleration: Grid;
  /** Its angle, speed and acceleration. */
  readonly hub: readonly Grid[];
  readonly damping: readonly Grid[];
}

export type Movement = Moving | { readonly squaredFrequency: Grid };
