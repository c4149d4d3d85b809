// WebAssembly with two cases per f64x2 vector.
import { bodiesOf, GROUP, type Kernel, type Node, operandsOf, resolved, type Statement } from '../language/graph.ts';
import { range } from '../language/real.ts';
import { I32, moduleOf, op, V128 } from './wasm-binary.ts';

const VECTOR_BYTES = 16;
const ENTRY_BYTES = 8 * GROUP;
const [GROUPS, ITEMS] = [0, 1];
const first = (slot: number): number => 2 + 2 * slot;
const stride = (slot: number): number => 3 + 2 * slot;

function readsOf(statement: Statement, reads = new Set<Node>()): Set<Node> {
  for (const node of operandsOf(statement)) reads.add(resolved(node));
  for (const body of bodiesOf(statement)) for (const inner of body) readsOf(inner, reads);
  return reads;
}

class Emitter {
  readonly code: number[] = [];
  readonly localTypes: number[] = [];
  readonly parameters: number;
  /** How many vectors each operation works on, one after the other. */
  readonly #vectors: number[];
  readonly #locals = new Map<Node, number[]>();
  readonly #spare: Record<number, number[]> = { [I32]: [], [V128]: [] };
  readonly #pointers: number[];
  readonly #item: number;

  constructor(kernel: Kernel) {
    this.parameters = first(kernel.arguments.length);
    this.#vectors = range(kernel.sequential ? GROUP / 2 : 1);
    this.#pointers = kernel.arguments.map(() => this.#newLocal(I32));
    const [group, part] = [this.#newLocal(I32), this.#newLocal(I32)];
    this.#item = this.#newLocal(I32);
    const { add, mul, constant } = op.i32;
    this.#repeat(group, op.get(GROUPS), () =>
      this.#repeat(part, constant(GROUP / 2 / this.#vectors.length), () => {
        for (const [slot, { kind }] of kernel.arguments.entries()) {
          this.#put(op.get(first(slot)));
          if (kind === 'input' || kind === 'output') {
            this.#put(op.get(group), op.get(stride(slot)), mul, add, op.get(part), constant(VECTOR_BYTES), mul, add);
          }
          this.#put(op.set(this.#pointers[slot]));
        }
        this.#repeat(this.#item, op.get(ITEMS), () => this.#block(kernel.body));
      }),
    );
  }

  #put(...pieces: readonly (readonly number[])[]): void {
    for (const piece of pieces) for (const byte of piece) this.code.push(byte);
  }

  #newLocal(type: number): number {
    return this.#spare[type].pop() ?? this.parameters + this.localTypes.push(type) - 1;
  }

  #assign(node: Node): number[] {
    const locals = node.type === 'index' ? [this.#newLocal(I32)] : this.#vectors.map(() => this.#newLocal(V128));
    this.#locals.set(node, locals);
    return locals;
  }

  #release(node: Node): void {
    this.#spare[node.type === 'index' ? I32 : V128].push(...this.#localsOf(node));
    this.#locals.delete(node);
  }

  #localsOf(node: Node): number[] {
    const locals = this.#locals.get(node);
    if (!locals) throw new Error('A kernel uses a value outside the loop or branch that made it');
    return locals;
  }

  #value(original: Node, vector = 0): number[] {
    const node = resolved(original);
    if (node.operation === 'constant') return (node.type === 'index' ? op.i32 : op.f64x2).constant(node.value);
    if (node.operation === 'count') return op.get(first(node.slot));
    if (node.operation === 'item') return op.get(this.#item);
    return op.get(this.#localsOf(node)[vector]);
  }

  #address(slot: number, base: Node, entryBytes: number): void {
    this.#put(op.get(this.#pointers[slot]));
    if (base.operation !== 'constant')
      this.#put(this.#value(base), op.i32.constant(entryBytes), op.i32.mul, op.i32.add);
  }

  #repeat(counter: number, count: readonly number[], body: () => void): void {
    this.#put(
      op.i32.constant(0),
      op.set(counter),
      op.block,
      op.loop,
      op.get(counter),
      count,
      op.i32.atLeast,
      op.brIf(1),
    );
    body();
    this.#put(op.get(counter), op.i32.constant(1), op.i32.add, op.set(counter), op.br(0), op.end, op.end);
  }

  #define(node: Node): void {
    const { operation, args } = node;
    for (const [vector, local] of this.#assign(node).entries()) {
      if (operation === 'load') {
        this.#address(node.slot, args[0], node.type === 'index' ? 4 : ENTRY_BYTES);
        if (node.type === 'index') this.#put(op.i32.load(4 * node.value));
        else this.#put(op.f64x2.load(node.value * ENTRY_BYTES + vector * VECTOR_BYTES));
      } else {
        for (const arg of operation === 'select' ? [args[1], args[2], args[0]] : args)
          this.#put(this.#value(arg, vector));
        this.#put(node.type === 'index' ? op.i32[operation as 'add'] : op.f64x2[operation as 'add']);
      }
      this.#put(op.set(local));
    }
  }

  #loop({ carried, counter, count, body }: Extract<Statement, { kind: 'loop' }>): void {
    for (const { variable, initial } of carried) {
      for (const [vector, local] of this.#assign(variable).entries())
        this.#put(this.#value(initial, vector), op.set(local));
    }
    const results = carried.map(({ next }) => resolved(next));
    this.#repeat(this.#assign(counter)[0], this.#value(count), () =>
      this.#block(body, results, () => {
        // Through the stack, so that no carried value is overwritten before it is read.
        for (const next of results) for (const vector of this.#vectors) this.#put(this.#value(next, vector));
        for (const local of carried.flatMap(({ variable }) => this.#localsOf(variable)).reverse())
          this.#put(op.set(local));
      }),
    );
    this.#release(counter);
  }

  #statement(statement: Statement): void {
    if (statement.kind === 'define') this.#define(statement.node);
    else if (statement.kind === 'loop') this.#loop(statement);
    else if (statement.kind === 'store') {
      for (const vector of this.#vectors) {
        this.#address(statement.slot, statement.base, ENTRY_BYTES);
        this.#put(
          this.#value(statement.value, vector),
          op.f64x2.store(statement.offset * ENTRY_BYTES + vector * VECTOR_BYTES),
        );
      }
    } else if (statement.kind === 'guard') {
      this.#put(op.i32.constant(0));
      for (const vector of this.#vectors) this.#put(this.#value(statement.mask, vector), op.f64x2.anyTrue, op.i32.add);
      this.#put(op.if);
      this.#block(statement.body);
      this.#put(op.end);
    } else {
      const { bodies } = statement;
      this.#put(
        op.block,
        ...bodies.map(() => op.block),
        this.#value(statement.index),
        op.brTable(range(bodies.length)),
      );
      for (const [i, body] of bodies.entries()) {
        this.#put(op.end);
        this.#block(body);
        this.#put(op.br(bodies.length - 1 - i));
      }
      this.#put(op.end);
    }
  }

  /** Emits statements, and frees each local after its last use. `results` live until `finish` has read them. */
  #block(all: readonly Statement[], results: readonly Node[] = [], finish?: () => void): void {
    const body = all.filter((statement) => statement.kind !== 'define' || statement.node.operation !== 'alias');
    const lastUse = new Map<Node, number>();
    for (const [position, statement] of body.entries()) {
      for (const node of readsOf(statement)) if (lastUse.has(node)) lastUse.set(node, position);
      if (statement.kind === 'define') lastUse.set(statement.node, position);
      if (statement.kind === 'loop') for (const { variable } of statement.carried) lastUse.set(variable, position);
    }
    for (const node of results) if (lastUse.has(node)) lastUse.set(node, body.length);
    const expiring = range(body.length + 1).map((): Node[] => []);
    for (const [node, position] of lastUse) expiring[position].push(node);
    for (const [position, nodes] of expiring.entries()) {
      if (position < body.length) this.#statement(body[position]);
      else finish?.();
      for (const node of nodes) this.#release(node);
    }
  }
}

/**
 * The module's `run` takes the numbers of groups and items, then two values per argument: an address and the bytes from
 * one group to the next, or a count and anything.
 */
export function emitWasm(kernel: Kernel): Uint8Array<ArrayBuffer> {
  const { parameters, localTypes, code } = new Emitter(kernel);
  return moduleOf(parameters, localTypes, code);
}
