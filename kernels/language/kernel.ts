// Kernels, their arguments and their control flow.
import { LRUCache } from 'lru-cache';
import { type Argument, type Kernel, type Node, statementCount } from './graph.ts';
import { prune } from './prune.ts';
import { type Mask, type Operand, Real, range, real, select } from './real.ts';
import { constantNode, emit, freeNode, nested, pinnedNode, pureNode } from './trace.ts';

export type Position = Index | number;

const NO_BASE = constantNode('index', 0);

/** A traced whole number, common to all cases. The constant part is kept apart, since addresses take it for free. */
export class Index {
  readonly base: Node;
  readonly offset: number;

  constructor(base: Node, offset = 0) {
    this.base = base;
    this.offset = offset;
  }

  get node(): Node {
    const offset = constantNode('index', this.offset);
    if (this.base === NO_BASE) return offset;
    return this.offset === 0 ? this.base : pureNode('add', 'index', [this.base, offset]);
  }

  add(position: Position): Index {
    const other = index(position);
    const bases = [this.base, other.base].filter((base) => base !== NO_BASE);
    return new Index(
      bases.length === 2 ? pureNode('add', 'index', bases) : (bases[0] ?? NO_BASE),
      this.offset + other.offset,
    );
  }

  sub(position: Position): Index {
    return this.add(index(position).mul(-1));
  }

  mul(factor: Position): Index {
    if (typeof factor !== 'number') return new Index(pureNode('mul', 'index', [this.node, factor.node]));
    const same = this.base === NO_BASE || factor === 1;
    const base = same ? this.base : pureNode('mul', 'index', [this.base, constantNode('index', factor)]);
    return new Index(base, this.offset * factor);
  }
}

export function index(position: Position): Index {
  return typeof position === 'number' ? new Index(NO_BASE, position) : position;
}

/** Targets need a base and an offset that are each at least zero. */
function address(position: Position): { base: Node; offset: number } {
  const at = index(position);
  return at.offset < 0 ? { base: at.node, offset: 0 } : at;
}

/** The cases that the innermost `when` lets store: 1 for those, else 0. */
let storing: Real | undefined;

/** An array of numbers per case. */
export class Reals {
  readonly #slot: number;
  readonly #writable: boolean;

  constructor(slot: number, writable: boolean) {
    this.#slot = slot;
    this.#writable = writable;
  }

  get(position: Position): Real {
    const { base, offset } = address(position);
    return new Real(
      (this.#writable ? pinnedNode : pureNode)('load', 'real', [base], { slot: this.#slot, value: offset }),
    );
  }

  /** At `place + offset`, where each case has its own whole `place`. Nothing checks that it is not too large; a NaN is 0. */
  gather(place: Real, offset = 0): Real {
    if (this.#writable) throw new Error('A kernel can gather only from an input');
    if (place.constant !== undefined) return this.get(place.constant + offset);
    return new Real(pureNode('gather', 'real', [real(0).max(place).node], { slot: this.#slot, value: offset }));
  }

  set(position: Position, value: Operand): void {
    if (!this.#writable) throw new Error('A kernel cannot write to an input');
    const { base, offset } = address(position);
    const stored = storing ? select(real(0).less(storing), value, this.get(position)) : real(value);
    emit({ kind: 'store', slot: this.#slot, base, offset, value: stored.node });
  }

  increase(position: Position, by: Operand): void {
    if (real(by).constant !== 0) this.set(position, this.get(position).add(by));
  }

  read(start: Position, count: number): Real[] {
    return range(count).map((i) => this.get(index(start).add(i)));
  }

  write(start: Position, values: readonly Operand[]): void {
    for (const [i, value] of values.entries()) this.set(index(start).add(i), value);
  }
}

export type Table = (position: Position) => Index;

/** Declares a kernel's arguments. Asking for a name twice gives the same argument. */
export class Signature {
  readonly arguments: Argument[] = [];
  readonly item = new Index(freeNode('item', 'index'));

  input(name: string): Reals {
    return new Reals(this.#slot(name, 'input'), false);
  }

  output(name: string): Reals {
    return new Reals(this.#slot(name, 'output'), true);
  }

  table(name: string): Table {
    const slot = this.#slot(name, 'table');
    return (position) => {
      const { base, offset } = address(position);
      return new Index(pureNode('load', 'index', [base], { slot, value: offset }));
    };
  }

  count(name: string): Index {
    return new Index(freeNode('count', 'index', [], { slot: this.#slot(name, 'count') }));
  }

  /** The slot for an argument of an inlined kernel. What one of those writes, another may take as an input. */
  share(name: string, kind: Argument['kind']): number {
    const slot = this.arguments.findIndex((argument) => argument.name === name);
    if (slot >= 0 && kind === 'output') this.arguments[slot] = { name, kind };
    return slot >= 0 ? slot : this.#slot(name, kind);
  }

  #slot(name: string, kind: Argument['kind']): number {
    const slot = this.arguments.findIndex((argument) => argument.name === name);
    if (slot < 0) return this.arguments.push({ name, kind }) - 1;
    if (this.arguments[slot].kind !== kind) throw new Error(`Kernel argument ${name} is declared in two ways`);
    return slot;
  }
}

/** For a caller that keeps the kernel itself, and may let it go. */
export function newKernel(name: string, body: (signature: Signature) => void, sequential = false): Kernel {
  const signature = new Signature();
  const [statements] = nested(() => body(signature));
  return { name, arguments: signature.arguments, body: prune(statements), sequential };
}

/** About 300 MB. A program that solves model after model would else keep the kernels of them all. */
const MOST_STATEMENTS = 1_500_000;

const kernels = new LRUCache<string, Kernel>({
  maxSize: MOST_STATEMENTS,
  sizeCalculation: ({ body }) => statementCount(body) + 1,
});

/** Traces a kernel the first time that its name is asked for, so the name must say all that the body depends on. */
export function kernel(name: string, body: (signature: Signature) => void, { sequential = false } = {}): Kernel {
  const known = kernels.get(name);
  if (known) return known;
  const traced = newKernel(name, body, sequential);
  kernels.set(name, traced);
  return traced;
}

/**
 * A run-time loop that carries values from one pass to the next, and returns their last state. It may end early once
 * `goesOn` holds for none of the cases at hand, so a pass must leave such cases as they are.
 */
export function fold(
  count: Position,
  initial: readonly Operand[],
  pass: (counter: Index, state: Real[]) => readonly Operand[],
  goesOn?: (state: Real[]) => Mask,
): Real[] {
  const counter = freeNode('variable', 'index');
  const state = initial.map(() => new Real(freeNode('variable', 'real')));
  const [body, [next, mask]] = nested(() => {
    const after = pass(new Index(counter), state).map(real);
    return [after, goesOn?.(after).mask] as const;
  });
  const carried = state.map(({ node }, i) => ({
    variable: node,
    initial: real(initial[i]).node,
    next: next[i].node,
  }));
  emit({ kind: 'loop', count: index(count).node, counter, carried, goesOn: mask, body });
  return state;
}

/** A run-time loop. */
export function loop(count: Position, pass: (counter: Index) => void): void {
  fold(count, [], (counter) => {
    pass(counter);
    return [];
  });
}

/** Traces `body` once for each size up to `largest`, where it gets a number and can unroll, and once for all others. */
export function bySize(size: Index, largest: number, body: (size: Position) => void): void {
  const bodies = [...range(largest + 1), size].map((known) => nested(() => body(known))[0]);
  emit({ kind: 'switch', index: size.node, bodies });
}

/** Work that only some cases need. It may run for the others too, so it must `select` what it stores. */
export function onlyFor({ mask }: Mask, body: () => void): void {
  emit({ kind: 'guard', mask, body: nested(body)[0] });
}

/** A branch. What `body` stores counts only for the cases whose flag is 1, and it is skipped if there are none. */
export function when(flag: Real, body: () => void): void {
  const outer = storing;
  storing = outer ? outer.mul(flag) : flag;
  try {
    onlyFor(real(0).less(storing), body);
  } finally {
    storing = outer;
  }
}
