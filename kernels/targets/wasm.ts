// WebAssembly with two cases per f64x2 vector.
import { GROUP, type Kernel, type Node, resolved, type Statement } from '../language/graph.ts';
import { type Lifetime, lifetimesOf } from './lifetimes.ts';
import { I32, INTEGER, moduleOf, OP, SIMD, V128, WasmBytes } from './wasm-binary.ts';

const VECTOR_BYTES = 16;
const ENTRY_BYTES = 8 * GROUP;
const [FIRST_GROUP, END_GROUP, ITEMS] = [0, 1, 2];
const first = (slot: number): number => 3 + 2 * slot;
const stride = (slot: number): number => 4 + 2 * slot;

class Emitter {
  readonly code = new WasmBytes();
  readonly localTypes: number[] = [];
  readonly parameters: number;
  /** How many vectors each operation works on, one after the other: at most, and at present. A value's locals follow each other. */
  readonly #mostVectors: number;
  #vectors: number;
  readonly #relaxed: boolean;
  readonly #lifetimes: ReadonlyMap<Node, Lifetime>;
  readonly #locals = new Map<Node, number>();
  readonly #spare = { integers: [] as number[], vectors: [] as number[] };
  /** The values of blocks that are still open, by the statement after which they are free. */
  readonly #expiring = new Map<Statement, Node[]>();
  readonly #pointers: number[];
  /** The slots of inputs and outputs. */
  readonly #blocks: number[];
  readonly #item: number;

  constructor(kernel: Kernel, relaxed: boolean) {
    const { code } = this;
    this.#relaxed = relaxed;
    this.parameters = first(kernel.arguments.length);
    this.#vectors = this.#mostVectors = kernel.sequential ? GROUP / 2 : 1;
    this.#blocks = kernel.arguments.flatMap(({ kind }, slot) => (kind === 'input' || kind === 'output' ? slot : []));
    this.#lifetimes = lifetimesOf(kernel.body);
    this.#pointers = kernel.arguments.map(() => this.#newLocal(I32));
    const [group, part] = [this.#newLocal(I32), this.#newLocal(I32)];
    this.#item = this.#newLocal(I32);
    const pointAtCases = (): void => {
      for (const slot of kernel.arguments.keys()) {
        code.op(OP.get, first(slot));
        if (this.#blocks.includes(slot)) {
          code.op(OP.get, group).op(OP.get, stride(slot)).byte(INTEGER.mul).byte(INTEGER.add);
          code.op(OP.get, part).integer(VECTOR_BYTES).byte(INTEGER.mul).byte(INTEGER.add);
        }
        code.op(OP.set, this.#pointers[slot]);
      }
    };
    const eachItem = (): void => {
      pointAtCases();
      this.#repeat(
        this.#item,
        () => code.op(OP.get, ITEMS),
        () => this.#block(kernel.body),
      );
    };
    const eachPart = (): void => this.#repeat(part, () => code.integer(GROUP / 2 / this.#vectors), eachItem);
    code.op(OP.get, FIRST_GROUP).op(OP.set, group);
    this.#countUp(group, () => code.op(OP.get, END_GROUP), eachPart);
  }

  #newLocal(type: number): number {
    const spare = (type === I32 ? this.#spare.integers : this.#spare.vectors).pop();
    if (spare !== undefined) return spare;
    const local = this.parameters + this.localTypes.length;
    for (let i = type === I32 ? 1 : this.#mostVectors; i > 0; i--) this.localTypes.push(type);
    return local;
  }

  #assign(node: Node): number {
    const local = this.#newLocal(node.type === 'index' ? I32 : V128);
    this.#locals.set(node, local);
    return local;
  }

  #release(node: Node): void {
    (node.type === 'index' ? this.#spare.integers : this.#spare.vectors).push(this.#localOf(node));
    this.#locals.delete(node);
  }

  #localOf(node: Node): number {
    const local = this.#locals.get(node);
    if (local === undefined) throw new Error('A kernel uses a value outside the loop or branch that made it');
    return local;
  }

  #push(original: Node, vector = 0): WasmBytes {
    const { code } = this;
    const node = resolved(original);
    if (node.operation === 'constant')
      return node.type === 'index' ? code.integer(node.value) : code.vector(node.value);
    if (node.operation === 'count') return code.op(OP.get, first(node.slot));
    return code.op(OP.get, node.operation === 'item' ? this.#item : this.#localOf(node) + vector);
  }

  #address(slot: number, base: Node, entryBytes: number): WasmBytes {
    this.code.op(OP.get, this.#pointers[slot]);
    if (base.operation !== 'constant') this.#push(base).integer(entryBytes).byte(INTEGER.mul).byte(INTEGER.add);
    return this.code;
  }

  #repeat(counter: number, pushCount: () => void, body: () => void): void {
    this.code.integer(0).op(OP.set, counter);
    this.#countUp(counter, pushCount, body);
  }

  #countUp(counter: number, pushEnd: () => void, body: () => void): void {
    const { code } = this;
    code.open(OP.block).open(OP.loop).op(OP.get, counter);
    pushEnd();
    code.byte(INTEGER.atLeast).op(OP.brIf, 1);
    body();
    code.op(OP.get, counter).integer(1).byte(INTEGER.add).op(OP.set, counter).op(OP.br, 0).byte(OP.end).byte(OP.end);
  }

  #define(node: Node): void {
    const { code } = this;
    const { operation, args } = node;
    const local = this.#assign(node);
    if (node.type === 'index') {
      if (operation === 'load')
        this.#address(node.slot, args[0], 4)
          .op(INTEGER.load, 2)
          .unsigned(4 * node.value);
      else {
        this.#push(args[0]);
        this.#push(args[1]).byte(INTEGER[operation as 'add']);
      }
      code.op(OP.set, local);
      return;
    }
    for (let vector = 0; vector < this.#vectors; vector++) {
      if (operation === 'load') {
        this.#address(node.slot, args[0], ENTRY_BYTES)
          .simd(SIMD.load)
          .op(4, node.value * ENTRY_BYTES + vector * VECTOR_BYTES);
      } else if (operation === 'gather') this.#gather(node, vector);
      else {
        // A select takes its mask last.
        const shift = operation === 'select' ? 1 : 0;
        for (let i = 0; i < args.length; i++) this.#push(args[(i + shift) % args.length], vector);
        code.simd(operation === 'select' && this.#relaxed ? SIMD.selectLanes : SIMD[operation as 'add']);
      }
      code.op(OP.set, local + vector);
    }
  }

  #gather({ slot, args, value }: Node, vector: number): void {
    const { code } = this;
    const offset = value * ENTRY_BYTES + vector * VECTOR_BYTES;
    for (const lane of [1, 0]) {
      this.#push(args[0], vector).simd(SIMD.toIntegers).simd(SIMD.integerLane).byte(lane);
      code.integer(ENTRY_BYTES).byte(INTEGER.mul).op(OP.get, this.#pointers[slot]).byte(INTEGER.add);
    }
    code.simd(SIMD.loadFirst).op(3, offset);
    code.simd(SIMD.loadSecond).op(3, offset + 8);
    code.byte(1);
  }

  #pushAny(mask: Node): WasmBytes {
    for (let vector = 0; vector < this.#vectors; vector++) {
      this.#push(mask, vector).simd(SIMD.anyTrue);
      if (vector > 0) this.code.byte(INTEGER.add);
    }
    return this.code;
  }

  #loop({ carried, counter, count, goesOn, body }: Extract<Statement, { kind: 'loop' }>): void {
    const { code } = this;
    for (const { variable, initial } of carried) {
      const local = this.#assign(variable);
      for (let vector = 0; vector < this.#vectors; vector++) this.#push(initial, vector).op(OP.set, local + vector);
    }
    const carry = (): void => {
      // Through the stack, so that no carried value is overwritten before it is read.
      for (const { next } of carried) for (let vector = 0; vector < this.#vectors; vector++) this.#push(next, vector);
      for (const { variable } of carried.toReversed()) {
        for (let vector = this.#vectors - 1; vector >= 0; vector--) code.op(OP.set, this.#localOf(variable) + vector);
      }
      if (goesOn) this.#pushAny(goesOn).byte(INTEGER.isZero).op(OP.brIf, 1);
    };
    this.#repeat(
      this.#assign(counter),
      () => this.#push(count),
      () => this.#block(body, carry),
    );
    this.#release(counter);
  }

  /** Emits work that is to run for one vector after the other. */
  #inTurn(work: () => void): void {
    const [part, vectors] = [this.#newLocal(I32), this.#vectors];
    const shift = (bytes: number): void => {
      for (const pointer of this.#blocks.map((slot) => this.#pointers[slot]))
        this.code.op(OP.get, pointer).integer(bytes).byte(INTEGER.add).op(OP.set, pointer);
    };
    this.#vectors = 1;
    const eachPart = (): void => {
      work();
      shift(VECTOR_BYTES);
    };
    this.#repeat(part, () => this.code.integer(vectors), eachPart);
    shift(-vectors * VECTOR_BYTES);
    this.#vectors = vectors;
  }

  #statement(statement: Statement): void {
    const { code } = this;
    if (statement.kind === 'define') this.#define(statement.node);
    else if (statement.kind === 'loop' && statement.overItems && this.#vectors > 1)
      this.#inTurn(() => this.#loop(statement));
    else if (statement.kind === 'loop') this.#loop(statement);
    else if (statement.kind === 'store') {
      for (let vector = 0; vector < this.#vectors; vector++) {
        this.#address(statement.slot, statement.base, ENTRY_BYTES);
        this.#push(statement.value, vector)
          .simd(SIMD.store)
          .op(4, statement.offset * ENTRY_BYTES + vector * VECTOR_BYTES);
      }
    } else if (statement.kind === 'guard') {
      this.#pushAny(statement.mask).open(OP.if);
      this.#block(statement.body);
      code.byte(OP.end);
    } else {
      const { bodies } = statement;
      for (let i = 0; i <= bodies.length; i++) code.open(OP.block);
      this.#push(statement.index).op(OP.brTable, bodies.length - 1);
      for (const i of bodies.keys()) code.unsigned(i);
      for (const [i, body] of bodies.entries()) {
        code.byte(OP.end);
        this.#block(body);
        code.op(OP.br, bodies.length - 1 - i);
      }
      code.byte(OP.end);
    }
  }

  /** Emits statements, and frees each local after its last use. Those that a loop carries on live until `finish` is done. */
  #block(body: readonly Statement[], finish?: () => void): void {
    const lasting: Node[] = [];
    const enrol = (node: Node): void => {
      const last = this.#lifetimes.get(node)?.last;
      const list = last ? this.#expiring.get(last) : lasting;
      if (list) list.push(node);
      else if (last) this.#expiring.set(last, [node]);
    };
    for (const statement of body) {
      if (statement.kind === 'define' && statement.node.operation === 'alias') continue;
      this.#statement(statement);
      if (statement.kind === 'define') enrol(statement.node);
      if (statement.kind === 'loop') for (const { variable } of statement.carried) enrol(variable);
      const expired = this.#expiring.get(statement);
      if (expired) for (const node of expired) this.#release(node);
    }
    finish?.();
    for (const node of lasting) this.#release(node);
  }
}

/**
 * The module's `run` takes a range of groups and the number of items, then two values per argument: an address and the
 * bytes from one group to the next, or a count and anything. `relaxed` allows the instructions of relaxed SIMD.
 */
export function emitWasm(kernel: Kernel, relaxed: boolean): Uint8Array<ArrayBuffer> {
  const { parameters, localTypes, code } = new Emitter(kernel, relaxed);
  return moduleOf(parameters, localTypes, code.written);
}
