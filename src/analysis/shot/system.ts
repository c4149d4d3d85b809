// A model of shot elements, numbered and packed for the kernels.
import type { ShotFormulation } from '../../../kernels/elements/element.ts';
import { type LoadField, type ShotSetup, unknownCount } from '../../../kernels/solvers/shot-kernels.ts';
import { type EnvelopeLayout, envelopeOf } from '../../algebra/envelope.ts';
import { type Grid, pick, reducePoints, stack, zip } from '../../algebra/grid.ts';
import { indices } from '../../algebra/sampling.ts';
import type { Arguments } from '../../backends/backend.ts';
import { scatter, widest } from '../../backends/packing.ts';
import type { Mesh } from '../../model/member.ts';
import { limitWidth } from '../../model/model.ts';
import { type Numbering, nodeAxes, numberModel } from '../../model/numbering.ts';
import { GLOBAL_AXIS } from '../../model/planar.ts';
import type { Job } from '../solution.ts';
import { ShotMember } from './member.ts';
import { Nodes } from './nodes.ts';
import { piecesOf } from './pieces.ts';
import { LOAD_FIELDS, loadName, loadRecord, type Units, unitsOf } from './steps.ts';

/** Steps times cases in one batch. */
const BATCH_STEPS = 16_384;
/** Below this ratio of axial to bending compliance, forces are numbered after their nodes: wider, but it loses no digits. */
const NEARLY_RIGID = 1e-9;

export const KINDS = { translation: 0, rotation: 1, force: 2 } as const;

/** The members that share a formulation, and so their kernels. */
export interface Group {
  readonly members: readonly number[];
  readonly pieceCount: number;
  readonly stepCount: number;
  readonly loads: readonly LoadField[];
  setup(kinematics: ShotSetup['kinematics']): ShotSetup;
  /** The kernels' `pieces`, `pieceData`, `steps`, `compliances` and `lineLoads`. */
  readonly arguments: Arguments;
}

export interface Refinement {
  /** Per member: into how many parts each element is cut. */
  readonly splits: readonly number[];
  /** Work to the accuracy of a reference. */
  readonly thorough: boolean;
}

export class ShotSystem {
  readonly job: Job;
  readonly units: Units;
  readonly members: readonly ShotMember[];
  readonly numbering: Numbering;
  readonly envelope: EnvelopeLayout;
  readonly groups: readonly Group[];
  readonly nodes: Nodes;
  /** One of `KINDS` for each unknown. */
  readonly kinds: readonly number[];
  /** A state of zeros, to copy. */
  readonly blank: readonly number[];
  readonly pieceCount: number;
  readonly thorough: boolean;

  constructor(
    job: Job,
    formulations: readonly ShotFormulation[],
    meshes: readonly Mesh[],
    { splits, thorough }: Refinement,
  ) {
    const { model } = job;
    const { batch } = model;
    const pieces = model.members.map((member, m) =>
      piecesOf(member, batch, formulations[m], meshes[m], splits[m], thorough),
    );
    limitWidth(
      batch,
      BATCH_STEPS / pieces.flatMap(({ list }) => list).reduce((total, { steps }) => total + steps + 2, 0),
    );
    this.job = job;
    this.thorough = thorough;
    this.units = unitsOf(model, formulations[0].theory);
    this.members = model.members.map(
      (member, m) => new ShotMember(model, member, formulations[m], pieces[m], this.units),
    );
    this.pieceCount = pieces.reduce((total, { list }) => total + list.length, 0);

    const stiff = zip(this.compliance(0, Math.min), this.compliance(2, Math.max), (axial, bending) =>
      Number(axial < NEARLY_RIGID * bending),
    );
    const innerLast = model.action === 'in-plane' && batch.shape(stiff)[0] === 1;
    this.numbering = numberModel(
      model,
      pieces.map(({ counts }) => ({ counts, inner: 3 })),
      { innerLast, heldApart: false },
    );
    const unknowns = this.members.map((_, m) => this.#unknownsOf(m));
    this.envelope = envelopeOf(this.numbering.total, unknowns.flat(), false);
    this.nodes = new Nodes(job, this.numbering, this.envelope, this.units);

    const kinds = new Array<number>(this.numbering.total).fill(KINDS.force);
    for (const freedoms of [...this.numbering.joints, ...this.numbering.members.flatMap(({ nodes }) => nodes)]) {
      for (const [slot, freedom] of freedoms.entries())
        kinds[freedom] = slot < 2 === (model.action === 'in-plane') ? KINDS.translation : KINDS.rotation;
    }
    this.kinds = kinds;
    // Made from fractions, so that the engine stores it and its copies as doubles from the start.
    this.blank = [...kinds, 0].map(() => 0.5).fill(0);
    this.groups = [...new Set(formulations.map(({ key }) => key))].map((key) =>
      this.#group(
        indices(formulations.length).filter((m) => formulations[m].key === key),
        unknowns,
      ),
    );
  }

  /** The least or greatest of one of the three compliances, over the whole model. */
  compliance(which: number, extreme: (a: number, b: number) => number): Grid {
    const all = stack(this.members.map(({ records }) => records.compliances[3 + which]));
    return reducePoints(all, extreme, -extreme(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY));
  }

  /** Each piece's origin and far node. */
  #endsOf(member: number): [number, number][] {
    return this.members[member].pieces.list.map(({ reversed }, i) => (reversed ? [i + 1, i] : [i, i + 1]));
  }

  #unknownsOf(member: number): number[][] {
    const { nodes, inner } = this.numbering.members[member];
    const { pieces, formulation } = this.members[member];
    return this.#endsOf(member).map(([origin, far], i) =>
      [...nodes[origin], ...nodes[far], ...inner[i], nodes[pieces.list[i].first][2]].slice(
        0,
        unknownCount(formulation),
      ),
    );
  }

  #group(list: readonly number[], unknowns: readonly (readonly number[][])[]): Group {
    const { model, backend } = this.job;
    const members = list.map((m) => this.members[m]);
    const loads = LOAD_FIELDS.filter((field) => members.some(({ records }) => records.loads.has(loadName(field))));
    const held = new Set(
      model.joints.flatMap(({ holds }, j) =>
        this.numbering.joints[j].filter((_, slot) => holds[slot]?.kind === 'held'),
      ),
    );
    const spare = this.envelope.size - 1;

    const table: number[] = [];
    let stepCount = 0;
    for (const m of list) {
      const { pieces, firstSteps } = this.members[m];
      for (const [i, own] of unknowns[m].entries()) {
        table.push(stepCount + firstSteps[i], pieces.list[i].steps, ...own);
        for (const row of own.slice(0, 9))
          for (const column of own) table.push(held.has(row) ? spare : this.envelope.place(row, column));
      }
      stepCount += firstSteps[pieces.list.length];
    }

    const joined = (
      fieldsOf: (member: ShotMember, m: number) => readonly Grid[],
      countOf: (member: ShotMember) => number,
    ) => {
      const fields = list.map((m) => fieldsOf(this.members[m], m));
      const size = fields[0].length;
      const block = backend.allocate(
        size * members.reduce((total, member) => total + countOf(member), 0),
        widest(fields.flat()),
      );
      let first = 0;
      for (const [i, member] of members.entries()) {
        for (const [f, field] of fields[i].entries()) scatter(block, field, first + f, size, countOf(member));
        first += size * countOf(member);
      }
      return block;
    };
    const steps = ({ firstSteps }: ShotMember): number => firstSteps[firstSteps.length - 1];
    const pieceFields = ({ lengths, standIns }: ShotMember, m: number): Grid[] => {
      const axes = nodeAxes(model, this.numbering, m);
      const frames = [0, 1].flatMap((end) =>
        axes.map((part) =>
          pick(
            part,
            this.#endsOf(m).map((ends) => ends[end]),
          ),
        ),
      );
      return [...frames, lengths, standIns];
    };
    const turned = model.joints.some(({ axis }) => axis !== GLOBAL_AXIS);
    return {
      members: list,
      pieceCount: members.reduce((total, { pieces }) => total + pieces.list.length, 0),
      stepCount,
      loads,
      setup: (kinematics) => ({ formulation: members[0].formulation, kinematics, loads, turned }),
      arguments: {
        pieces: backend.table(table),
        pieceData: joined(pieceFields, ({ pieces }) => pieces.list.length),
        steps: joined(({ records }) => records.geometry, steps),
        compliances: joined(({ records }) => records.compliances, steps),
        lineLoads: joined(({ records }) => loadRecord(records, loads), steps),
      },
    };
  }
}
