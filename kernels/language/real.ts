import type { Node, Operation } from './graph.ts';
import { constantNode, pinnedNode, pureNode } from './trace.ts';

export type Operand = Real | number;

/** A condition that holds for some cases. */
export interface Mask {
  readonly mask: Node;
}

/** A traced number, one per case. Constants fold, and zeros and ones drop out, as the graph is built. */
export class Real {
  readonly node: Node;

  constructor(node: Node) {
    this.node = node;
  }

  /** The value, if it is known while tracing. */
  get constant(): number | undefined {
    return this.node.operation === 'constant' ? this.node.value : undefined;
  }

  add(operand: Operand): Real {
    const other = real(operand);
    if (this.constant === 0) return other;
    if (other.constant === 0) return this;
    if (this.constant !== undefined && other.constant !== undefined) return real(this.constant + other.constant);
    if (other.#negated) return this.sub(other.neg());
    if (this.#negated) return other.sub(this.neg());
    return commutative('add', this, other);
  }

  sub(operand: Operand): Real {
    const other = real(operand);
    if (other.constant !== undefined || other.#negated) return this.add(other.neg());
    if (this.constant === 0) return other.neg();
    if (this.node === other.node) return real(0);
    return operate('sub', this, other);
  }

  mul(operand: Operand): Real {
    const other = real(operand);
    if (this.constant !== undefined)
      return other.constant === undefined ? other.mul(this) : real(this.constant * other.constant);
    if (other.constant === 0) return other;
    if (other.constant === 1) return this;
    if (other.constant === -1) return this.neg();
    // Signs move outwards, where a sum absorbs them.
    if (this.#negated) return this.neg().mul(other).neg();
    if (other.#negated) return this.mul(other.neg()).neg();
    return commutative('mul', this, other);
  }

  div(operand: Operand): Real {
    const other = real(operand);
    if (this.constant === 0) return this;
    return other.constant === undefined ? operate('div', this, other) : this.mul(1 / other.constant);
  }

  neg(): Real {
    if (this.constant !== undefined) return real(-this.constant);
    return this.#negated ? new Real(this.node.args[0]) : operate('neg', this);
  }

  reciprocal(): Real {
    return real(1).div(this);
  }

  square(): Real {
    return this.mul(this);
  }

  sqrt(): Real {
    return this.constant === undefined ? operate('sqrt', this) : real(Math.sqrt(this.constant));
  }

  abs(): Real {
    return this.constant === undefined ? operate('abs', this) : real(Math.abs(this.constant));
  }

  round(): Real {
    return this.constant === 0 ? this : operate('round', this);
  }

  max(other: Operand): Real {
    return operate('max', this, real(other));
  }

  /** False where either side is NaN. */
  less(other: Operand): Mask {
    return { mask: pureNode('less', 'mask', [this.node, real(other).node]) };
  }

  /** Else `x > 0` in a user's element would quietly be false. */
  valueOf(): never {
    throw new Error('a traced number was used as a plain one');
  }

  get #negated(): boolean {
    return this.node.operation === 'neg';
  }
}

export function real(value: Operand): Real {
  return typeof value === 'number' ? new Real(constantNode('real', value)) : value;
}

function operate(operation: Operation, a: Real, b?: Real): Real {
  return new Real(pureNode(operation, 'real', b ? [a.node, b.node] : [a.node]));
}

function commutative(operation: Operation, a: Real, b: Real): Real {
  return a.node.id < b.node.id ? operate(operation, a, b) : operate(operation, b, a);
}

export function select({ mask }: Mask, ifTrue: Operand, ifFalse: Operand): Real {
  const [a, b] = [real(ifTrue), real(ifFalse)];
  return a.node === b.node ? a : new Real(pureNode('select', 'real', [mask, a.node, b.node]));
}

/** The same value with no derivative. It is a node of its own, so it can also be differentiated by. */
export function held(value: Operand): Real {
  return new Real(pinnedNode('alias', 'real', [real(value).node]));
}

/** An alias's `value` if it was made by `rough`. */
export const ROUGH = 1;

/** The same value, of which a GPU need only know the first seven digits, as of a rate. It has no derivative. */
export function rough(value: Real): Real {
  return value.constant === undefined ? new Real(pinnedNode('alias', 'real', [value.node], { value: ROUGH })) : value;
}

export function sum(terms: readonly Operand[]): Real {
  return terms.reduce<Real>((total, term) => total.add(term), real(0));
}

export function dot(a: readonly Operand[], b: readonly Operand[]): Real {
  return sum(a.map((entry, i) => real(entry).mul(b[i])));
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}
