// A kernel as a list of steps. All are listed first, which tells when each value is needed, and then they are emitted.
import { GROUP, type Node, resolved } from '../../language/graph.ts';
import { range } from '../../language/real.ts';
import { ADD, Assembler, INTEGER, type Location, MASK, type Memory, memory, NONE, VECTOR } from './assembler.ts';
import { type Bank, INTEGERS, MASKS, Registers, Value, VECTORS } from './registers.ts';

/** A vector holds one group of cases, or with AVX-512 one or two. */
export interface Vectors {
  readonly avx512: boolean;
  readonly groups: 1 | 2;
  /** The slots whose two groups lie side by side, entry by entry, so that one access serves both. */
  readonly joined?: readonly number[];
}

/**
 * A function of the System V convention, for one vector of cases. It takes the address of a frame, aligned to 64 bytes,
 * that starts with 64-bit words: the number of items, then for each argument its count, its address, and its address for the
 * second group. The rest of the frame is its own.
 */
export interface MachineCode {
  readonly bytes: Uint8Array;
  /** Constants come before it. */
  readonly entry: number;
  readonly frameBytes: number;
}

export const ENTRY_BYTES = 8 * GROUP;
/** rdi holds the frame's address, and register 4 is the stack's. */
const FRAME = 7;
const INTEGER_REGISTERS = [0, 1, 2, 6, 8, 9, 10, 11, 3, 5, 12, 13, 14, 15];
const CALLERS_REGISTERS = [3, 5, 12, 13, 14, 15];
const [BRANCH_TARGET, CLEAR_UPPER_HALVES, RETURN] = [[0xf3, 0x0f, 0x1e, 0xfa], [0xc5, 0xf8, 0x77], 0xc3] as const;

const bitsOf = (value: number): bigint => new BigUint64Array(Float64Array.of(value).buffer)[0];

interface Step {
  /** What it reads, and results that may never be read. */
  readonly values: readonly Value[];
  emit(): void;
}

export class Listing {
  readonly code: Assembler;
  readonly groups: number;
  readonly joined: ReadonlySet<number>;
  readonly registers: Registers;
  readonly banks: readonly (readonly number[])[];
  readonly steps: Step[] = [];
  readonly values = new Map<Node, Value>();
  /** The words at the start of the frame. */
  readonly given: readonly Value[];
  readonly item = new Value(INTEGERS, 1);
  /** For each loop that is open: how often it reads each value from outside. */
  readonly loops: Map<Value, number>[] = [];
  /** What addresses need of an index, or of a gather's places, in the blocks that are open. */
  scaled = new Map<Value, Value[]>();
  readonly #avx512: boolean;
  readonly #constants = new Map<bigint, Value>();
  readonly #headerBytes: number;
  readonly #slotBytes: number;

  constructor(argumentCount: number, { avx512, groups, joined = [] }: Vectors) {
    const words = 1 + 3 * argumentCount;
    this.groups = groups;
    this.joined = new Set(joined);
    this.#avx512 = avx512;
    this.#slotBytes = ENTRY_BYTES * groups;
    this.#headerBytes = 64 * Math.ceil(words / 8);
    this.code = new Assembler(avx512, this.#slotBytes);
    this.banks = [INTEGER_REGISTERS, range(avx512 ? 32 : 16), range(8).slice(1)];
    this.registers = new Registers({
      banks: this.banks,
      slot: (number) => this.#inFrame(this.#headerBytes + number * this.#slotBytes),
      move: (bank, to, from) => this.#move(bank, to, from),
    });
    this.given = range(words).map((word) => new Value(INTEGERS, 0, this.#inFrame(8 * word)));
  }

  /** The frame's register points this far into it, so that short offsets reach 256 slots. */
  get #bias(): number {
    return this.#headerBytes + 128 * this.#slotBytes;
  }

  #inFrame(offset: number): Memory {
    return memory(FRAME, offset - this.#bias);
  }

  #move(bank: Bank, to: Location, from: Location): void {
    const code = this.code;
    if (typeof to === 'number') {
      if (bank === VECTORS) code.copy(to, from);
      else if (bank === MASKS) code.mask(MASK.load, to, from);
      else code.integer(INTEGER.load, to, from);
    } else if (bank === VECTORS) code.vector(VECTOR.store, from as number, 0, to);
    else if (bank === MASKS) code.mask(MASK.store, from as number, to);
    else code.integer(INTEGER.store, from as number, to);
  }

  step(reads: readonly Value[], emit: () => void, results?: readonly Value[]): void {
    for (const value of reads) {
      value.uses.push(this.steps.length);
      const outside = this.loops[this.loops.length - 1];
      if (value.depth < this.loops.length) outside.set(value, (outside.get(value) ?? 0) + 1);
    }
    this.steps.push({ values: results ? [...reads, ...results] : reads, emit });
  }

  /** AVX-512 spreads one number over a vector as it reads it. */
  constant(bits: bigint): Value {
    let value = this.#constants.get(bits);
    if (!value) {
      value = new Value(VECTORS, 0, memory(NONE, this.code.length));
      this.code.all(new Uint8Array(new BigUint64Array(this.#avx512 ? 1 : GROUP).fill(bits).buffer));
      this.#constants.set(bits, value);
    }
    return value;
  }

  of(original: Node): Value {
    const node = resolved(original);
    const known = this.values.get(node);
    if (known) return known;
    if (node.operation === 'item') return this.item;
    if (node.operation === 'count') return this.given[1 + 3 * node.slot];
    const value =
      node.type === 'real'
        ? this.constant(bitsOf(node.value))
        : new Value(INTEGERS, 0, this.constant(BigInt(node.value)).home);
    this.values.set(node, value);
    return value;
  }

  temporary(bank: Bank): Value {
    return new Value(bank, this.loops.length);
  }

  newValue(node: Node): Value {
    const bank = node.type === 'index' ? INTEGERS : node.type === 'mask' && this.#avx512 ? MASKS : VECTORS;
    const value = this.temporary(bank);
    this.values.set(node, value);
    return value;
  }

  loadAll(values: readonly Value[]): number[] {
    for (const value of values) this.registers.locate(value);
    return values.map((value) => this.registers.load(value));
  }

  emit(): MachineCode {
    const code = this.code;
    const entry = code.length;
    code.all(BRANCH_TARGET);
    for (const register of CALLERS_REGISTERS) code.push(register);
    code.integer(INTEGER.withConstant, ADD, FRAME, this.#bias);
    for (const step of this.steps) {
      step.emit();
      this.registers.finish(step.values);
    }
    for (const register of CALLERS_REGISTERS.toReversed()) code.pop(register);
    code.all(CLEAR_UPPER_HALVES).byte(RETURN);
    return { bytes: code.written, entry, frameBytes: this.#headerBytes + this.registers.slots * this.#slotBytes };
  }
}
