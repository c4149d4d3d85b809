// The parts of a mixed system, gathered by kind and packed for the kernels.

import {
  type Kinematics,
  type Layout,
  type PartKind,
  type PartShape,
  recordSize,
} from '../../kernels/assembly/parts.ts';
import { Space } from '../../kernels/math/space.ts';
import type { Arguments, Block } from '../backends/backend.ts';
import { joined } from '../backends/packing.ts';
import type { EnvelopeLayout } from '../base/envelope.ts';
import { SparseLayout } from '../base/sparse.ts';
import { CHANNEL, historiesOf } from './channels.ts';
import type { Job } from './job.ts';
import { type Fields, lanesOfFields, type Preparation, prepare, writeFields } from './traced-fields.ts';

/** Named grids by block: over the parts in the block `part`, over the stations in the others. */
export type Records = Readonly<Record<string, Fields>>;

/** One part's unknowns, as places in the state. */
export interface PartPlaces {
  readonly nodes: readonly (readonly number[])[];
  /** Multipliers: each gives the tangent one negative eigenvalue. */
  readonly forces: readonly number[];
  /** Motions that are no freedoms of a node. They count as rotations. */
  readonly extras?: readonly number[];
  readonly firstStation?: number;
  /** For the kernel's own use, such as a number of steps. */
  readonly count?: number;
}

/** Like parts: a member's elements, or one support. */
export interface Parts {
  /** Holds all that `kind` depends on beyond its shape. */
  readonly key: string;
  kind(shape: PartShape): PartKind;
  readonly list: readonly PartPlaces[];
  readonly records: Records;
  readonly stationCount?: number;
  readonly memory?: number;
  /** For elements, which resultant each force of a part is, in turn: from 0 for N to 5 for M3. */
  readonly resultants?: readonly number[];
  /** Set if the kernel reads the same fields whatever their values, as for `FULL_BLOCKS`. */
  readonly hasAllFields?: boolean;
  /**
   * Results of a kernel that stay packed, part after part. A group joins its members' into an argument of the same name,
   * which may be the `…Fields` of a block of the records.
   */
  readonly packed?: Readonly<Record<string, Block>>;
  /** What else its evaluation needs, made once for all that have its key. */
  shared?(group: Pick<PartGroup, 'count' | 'shape'>): Arguments;
}

/** Where the system has put what parts do not number themselves. */
export interface Placement {
  readonly envelope: EnvelopeLayout;
  /** Where the entries of a part's tangent go. */
  placesOf(parts: Parts, part: number): Int32Array;
  scalarOf(node: readonly number[]): number;
  memoryOf(part: PartPlaces): number;
}

export const unknownsOf = ({ nodes, forces, extras = [] }: PartPlaces): number[] =>
  ([] as number[]).concat(...nodes, forces, extras);

const layoutOf = ({ records }: Parts): Layout =>
  Object.fromEntries(Object.entries(records).map(([block, fields]) => [block, Object.keys(fields)]));

/** These have all their fields whatever the values. Any other may lack those that are zero, so cases must agree on which. */
const FULL_BLOCKS = ['geometry', 'point', 'span'];

const isPacked = ({ packed }: Parts, block: string): boolean => packed?.[`${block}Fields`] !== undefined;

const keyOf = (parts: Parts): string => `${parts.key} ${JSON.stringify(layoutOf(parts))}`;

/** The parts that share their kernels. */
export class PartGroup {
  readonly members: readonly Parts[];
  readonly count: number;
  readonly stationCount: number;
  /** The table `parts`, and each block's `…Fields`, which are incomplete until the `preparations` have run. */
  readonly unprepared: Arguments;
  readonly #preparations: readonly Preparation[];
  #isPrepared = false;
  readonly #job: Job;
  readonly #layout: Layout;
  readonly #sparse: boolean;
  readonly #before = new Map<Parts, { parts: number; stations: number }>();

  constructor(job: Job, members: readonly Parts[], placement: Placement) {
    const { backend } = job;
    this.#job = job;
    this.#layout = layoutOf(members[0]);
    this.members = members;
    this.#sparse = placement.envelope instanceof SparseLayout;
    let [parts, stations] = [0, 0];
    for (const member of members) {
      this.#before.set(member, { parts, stations });
      parts += member.list.length;
      stations += member.stationCount ?? 0;
    }
    [this.count, this.stationCount] = [parts, stations];

    const blocks = Object.entries(this.#layout)
      .filter(([block]) => !isPacked(members[0], block))
      .map(([block, names]) => {
        const lanes = members.reduce((most, { records }) => Math.max(most, lanesOfFields(records[block])), 1);
        return [
          `${block}Fields`,
          backend.allocate(names.length * (block === 'part' ? this.count : this.stationCount), lanes),
        ];
      });
    const packed = Object.keys(members[0].packed ?? {}).map((name) => [
      name,
      joined(
        backend,
        members.flatMap((parts) => parts.packed?.[name] ?? []),
      ),
    ]);
    this.unprepared = {
      parts: backend.table(this.#table(placement)),
      ...Object.fromEntries(blocks),
      ...Object.fromEntries(packed),
      ...members[0].shared?.(this),
    };
    this.#preparations = members.flatMap((parts) => this.#write(parts, parts.records));
  }

  /** The kernels that fill in the stations from each case's few numbers, for as many lanes as their block has. */
  get preparations(): readonly Preparation[] {
    return this.#preparations;
  }

  /** Runs the `preparations` on the CPU, once. */
  prepare(): void {
    if (!this.#isPrepared) prepare(this.#job.backend, this.#preparations);
    this.#isPrepared = true;
  }

  /** For a kernel on the CPU. */
  get arguments(): Arguments {
    this.prepare();
    return this.unprepared;
  }

  /** As `Part` reads it. */
  #table({ placesOf, memoryOf, scalarOf }: Placement): Int32Array {
    const table = new Int32Array(this.count * recordSize(this.shape('exact')));
    let at = 0;
    for (const parts of this.members) {
      const { stations } = this.before(parts);
      for (const [i, part] of parts.list.entries()) {
        table[at++] = stations + (part.firstStation ?? 0);
        table[at++] = part.count ?? 0;
        table[at++] = memoryOf(part);
        for (const unknown of unknownsOf(part)) table[at++] = unknown;
        for (const node of part.nodes) table[at++] = scalarOf(node);
        const places = placesOf(parts, i);
        table.set(places, at);
        at += places.length;
      }
    }
    return table;
  }

  /** How many parts and stations come before one of the members. */
  before(member: Parts): { parts: number; stations: number } {
    return this.#before.get(member) as { parts: number; stations: number };
  }

  /** Replaces some of a member's fields. They may have no more lanes than their block had at first. */
  write(member: Parts, records: Records): void {
    prepare(this.#job.backend, this.#write(member, records));
  }

  #write(member: Parts, records: Records): Preparation[] {
    const before = this.before(member);
    return Object.entries(records).flatMap(([block, fields]) => {
      if (isPacked(member, block)) return [];
      const names = this.#layout[block];
      const [first, count = 1] =
        block === 'part' ? [before.parts, member.list.length] : [before.stations, member.stationCount];
      const place = { first, stride: names.length, count };
      return writeFields(
        this.#job.backend,
        this.unprepared[`${block}Fields`] as Block,
        fields,
        (name) => names.indexOf(name),
        place,
      );
    });
  }

  shape(kinematics: Kinematics): PartShape {
    const { action, variant } = this.#job.model;
    const [first] = this.members;
    const { nodes, forces, extras = [] } = first.list[0];
    const channels = CHANNEL.firstHistory + historiesOf(variant).length;
    return {
      key: [keyOf(first), action, kinematics, channels, this.#sparse].join(' '),
      kinematics,
      space: new Space(action, kinematics !== 'linear'),
      channels,
      sparse: this.#sparse,
      layout: this.#layout,
      nodes: nodes.length,
      forces: forces.length,
      extras: extras.length,
      memory: first.memory ?? 0,
    };
  }

  kind(kinematics: Kinematics): PartKind {
    return this.members[0].kind(this.shape(kinematics));
  }
}

export function groupParts(job: Job, all: readonly Parts[], placement: Placement): PartGroup[] {
  for (const [block, fields] of all.flatMap(({ records, hasAllFields }) =>
    hasAllFields ? [] : Object.entries(records),
  )) {
    if (!FULL_BLOCKS.includes(block)) for (const field of Object.values(fields)) job.model.batch.acts(field);
  }
  const keys = all.map(keyOf);
  return [...new Set(keys)].map(
    (key) =>
      new PartGroup(
        job,
        all.filter((_, i) => keys[i] === key),
        placement,
      ),
  );
}
