// A part is anything that adds to the mixed equations: an element, a support, a hinge, a follower load.
import { readStation, type Station } from '../elements/station.ts';
import type { Direction } from '../language/differentiate.ts';
import type { Kernel } from '../language/graph.ts';
import { type Index, index, kernel, onlyFor, type Position, type Reals, type Signature } from '../language/kernel.ts';
import { held, type Operand, type Real, range, real } from '../language/real.ts';
import type { Pose, Space } from '../math/space.ts';
import type { Vec } from '../math/vector.ts';

/** `prestress` is for linearised buckling: forces are carried by the undeformed rod. */
export type Kinematics = 'linear' | 'exact' | 'prestress';

/** The names of the numbers in each block. The block `part` has a record per part, the others one per station. */
export type Layout = Readonly<Record<string, readonly string[]>>;

/** What all the parts of one kernel have in common. A part's unknowns are its nodes' freedoms, its forces, then any extras. */
export interface PartShape {
  /** Names the generated kernels, so it holds all that they depend on. */
  readonly key: string;
  readonly kinematics: Kinematics;
  readonly space: Space;
  readonly channels: number;
  /** Whether the system's matrix is stored by panels, not by its envelope. */
  readonly sparse: boolean;
  readonly layout: Layout;
  readonly nodes: number;
  readonly forces: number;
  /** Motions that are no freedoms of a node, such as warping. */
  readonly extras: number;
  /** Numbers that it keeps from one step of a path to the next. */
  readonly memory: number;
}

export interface PartKind {
  readonly shape: PartShape;
  /** Heavy work that needs no matrix, made by `evaluationKernel`. It may run on a GPU, and leaves `size` results a part. */
  readonly evaluation?: { readonly kernel: Kernel; readonly size: number };
  /** What a constraint holds, one for each of its forces. */
  readonly strainsOf?: (part: Part, poses: readonly Pose[]) => Real[];
  /** Set if its tangent is the same wherever its nodes are moved, as long as they do not turn. */
  readonly isLinearInShifts?: boolean;
  /** The same without what the forces add to the weights on its gaps, so that two tangents differ by true stiffness alone. */
  readonly plain?: PartKind;
  /** What could buckle a member's part, at one or more points along it. */
  readonly thrustsOf?: (part: Part, state: PartState) => (readonly [normalForce: Real, moment: Vec])[];
  add(part: Part, equations: PartEquations): void;
}

/** The coordinates of a part's first two nodes, its forces, and the load factors by channel. */
export type PartState = readonly [first: Real[], second: Real[], forces: Real[], factors: Real[]];

/** By a part's own unknowns. Rotations vary by spins about the global axes. */
export interface PartEquations {
  /** Internal less applied, and its rate along the path. */
  residual(i: Position, value: Real, rate?: Real): void;
  tangent(i: Position, j: Position, value: Real): void;
  /** Becomes the part's memory if this state is accepted. */
  remember(i: Position, value: Operand): void;
  /** How the part passes a moment on: see `Newton.gains`. */
  gain(value: Real): void;
}

export const unknownCount = ({ space, nodes, forces, extras }: PartShape): number =>
  nodes * space.freedoms + forces + extras;

/** A part's record in its table: these, its unknowns, each node's quaternion scalar, and where its tangent's entries go. */
export const PART_HEAD = ['firstStation', 'count', 'memory'] as const;
export const recordSize = (shape: PartShape): number =>
  PART_HEAD.length + unknownCount(shape) * (1 + unknownCount(shape)) + shape.nodes;

/** Reads one part's unknowns and data. Several kinds of part share a kernel by a suffix on their arguments' names. */
export class Part {
  readonly shape: PartShape;
  readonly at: Index;
  readonly state: Reals;
  /** By channel. */
  readonly factors: readonly Real[];
  /** The change of the factors along the path. */
  readonly path: Direction;
  readonly #k: Signature;
  readonly #suffix: string;

  constructor(k: Signature, shape: PartShape, at: Index, access: 'input' | 'output', suffix = '') {
    this.#k = k;
    this.#suffix = suffix;
    this.shape = shape;
    this.at = at;
    this.state = k[access]('state');
    const factors = k[access]('factors').read(0, 2 * shape.channels);
    this.factors = range(shape.channels).map((channel) => factors[2 * channel]);
    this.path = this.factors.map((factor, channel) => [factor, factors[2 * channel + 1]]);
  }

  input(name: string): Reals {
    return this.#k.input(name + this.#suffix);
  }

  output(name: string): Reals {
    return this.#k.output(name + this.#suffix);
  }

  #entry(i: Position): Index {
    return this.#k.table(`parts${this.#suffix}`)(this.at.mul(recordSize(this.shape)).add(i));
  }

  head(name: (typeof PART_HEAD)[number]): Index {
    return this.#entry(PART_HEAD.indexOf(name));
  }

  /** Where one of its unknowns is in the state. */
  place(unknown: Position): Index {
    return this.#entry(index(unknown).add(PART_HEAD.length));
  }

  /** Where an entry of its tangent is in the matrix. */
  matrixPlace(i: Position, j: Position): Index {
    const size = unknownCount(this.shape);
    return this.place(
      index(i)
        .mul(size)
        .add(j)
        .add(size + this.shape.nodes),
    );
  }

  /** A node's coordinates, ready to be differentiated by. */
  coordinates(node: Position, vector: Pick<Reals, 'get'> = this.state): Real[] {
    const { space } = this.shape;
    const places = range(space.freedoms).map((j) => index(node).mul(space.freedoms).add(j));
    if (space.composes) places.push(index(node).add(unknownCount(this.shape)));
    return places.map((j) => held(vector.get(this.place(j))));
  }

  /** Some of the unknowns after the nodes', ready to be differentiated by. */
  forces(first: Position = 0, count = this.shape.forces, vector: Pick<Reals, 'get'> = this.state): Real[] {
    const { space, nodes } = this.shape;
    return range(count).map((j) => held(vector.get(this.place(index(first).add(nodes * space.freedoms + j)))));
  }

  /** Some of the unknowns after the forces, ready to be differentiated by. */
  extras(first: Position = 0, count = this.shape.extras, vector = this.state): Real[] {
    return this.forces(index(first).add(this.shape.forces), count, vector);
  }

  /** What it remembered of the last accepted state; zero at the start. */
  recall(i: Position): Real {
    return this.state.get(this.head('memory').add(i));
  }

  /** A named number of the part, or of one of its stations. */
  field(block: string, name: string, station: Position = 0): Real {
    const names = this.shape.layout[block] ?? [];
    if (!names.includes(name)) return real(0);
    const record = block === 'part' ? this.at : this.head('firstStation').add(station);
    return this.input(`${block}Fields`).get(record.mul(names.length).add(names.indexOf(name)));
  }

  station(i: Position, factors = this.factors): Station {
    return readStation(this.shape.space.action, (block, name) => this.field(block, name, i), factors);
  }
}

/** Runs `body` for every part of the cases that are `wanted`. It writes to `part.output('results')`. */
export function evaluationKernel(name: string, shape: PartShape, body: (part: Part) => void): Kernel {
  return kernel(`${name} ${shape.key}`, (k) =>
    onlyFor(real(0).less(k.input('wanted').get(0)), () => body(new Part(k, shape, k.item, 'input'))),
  );
}

export const ignore = (): void => undefined;
