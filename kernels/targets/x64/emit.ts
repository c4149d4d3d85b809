// Machine code for x86-64 with AVX2 or AVX-512. It does the wasm target's operations, so it gives the same bits. A C compiler
// takes ten to fifty times as long over these long straight bodies, and its code is only a tenth faster.
import { GROUP, type Kernel, type Node, resolved, type Statement } from '../../language/graph.ts';
import { Assembler, INTEGER, JUMP, type Location, MASK, type Memory, memory, NONE, VECTOR } from './assembler.ts';
import { Instructions } from './instructions.ts';
import { type Bank, type Contents, INTEGERS, MASKS, Registers, Value, VECTORS } from './registers.ts';

/** A vector holds one group of cases, or with AVX-512 one or two. */
export interface Vectors {
  readonly avx512: boolean;
  readonly groups: 1 | 2;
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

const ENTRY_BYTES = 8 * GROUP;
/** rdi holds the frame's address, and register 4 is the stack's. */
const FRAME = 7;
const INTEGER_REGISTERS = [0, 1, 2, 6, 8, 9, 10, 11, 3, 5, 12, 13, 14, 15];
const CALLERS_REGISTERS = [3, 5, 12, 13, 14, 15];
/** What `INTEGER.withConstant` does. */
const [ADD, COMPARE] = [0, 7];
const [BRANCH_TARGET, CLEAR_UPPER_HALVES, RETURN] = [[0xf3, 0x0f, 0x1e, 0xfa], [0xc5, 0xf8, 0x77], 0xc3] as const;
/** In a loop of at most so many steps, what it reads from outside is kept in registers. */
const SHORT_LOOP = 200;

/** A shuffle that takes the even lanes of one operand and the odd lanes of the other. */
const ALTERNATE = 0b1010;
const SIGN = 1n << 63n;
const bitsOf = (value: number): bigint => new BigUint64Array(Float64Array.of(value).buffer)[0];

interface Step {
  /** What it reads, and results that may never be read. */
  readonly values: readonly Value[];
  emit(): void;
}

/** First lists the steps, which tells when each value is needed, and then emits them. */
class Emitter {
  readonly #code: Assembler;
  readonly #vectors: Vectors;
  readonly #registers: Registers;
  readonly #instructions: Instructions;
  readonly #banks: readonly (readonly number[])[];
  readonly #steps: Step[] = [];
  readonly #values = new Map<Node, Value>();
  readonly #constants = new Map<bigint, Value>();
  /** The words at the start of the frame. */
  readonly #given: readonly Value[];
  /** For each loop that is open: how often it reads each value from outside. */
  readonly #loops: Map<Value, number>[] = [];
  /** The forms that addresses need of an index, or of a gather's places, in the blocks that are open. */
  #scaled = new Map<Value, Value[]>();
  readonly #item = new Value(INTEGERS, 1);
  readonly #headerBytes: number;
  readonly #slotBytes: number;

  constructor(kernel: Kernel, vectors: Vectors) {
    const words = 1 + 3 * kernel.arguments.length;
    const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
    this.#vectors = vectors;
    this.#slotBytes = ENTRY_BYTES * vectors.groups;
    this.#headerBytes = 64 * Math.ceil(words / 8);
    this.#code = new Assembler(vectors.avx512, this.#slotBytes);
    this.#banks = [INTEGER_REGISTERS, upTo(vectors.avx512 ? 32 : 16), upTo(8).slice(1)];
    this.#registers = new Registers({
      banks: this.#banks,
      slot: (number) => this.#inFrame(this.#headerBytes + number * this.#slotBytes),
      move: (bank, to, from) => this.#move(bank, to, from),
    });
    this.#instructions = new Instructions(this.#code, this.#registers);
    this.#given = upTo(words).map((word) => new Value(INTEGERS, 0, this.#inFrame(8 * word)));
    this.#repeat(this.#given[0], this.#item, [], () => {
      this.#block(kernel.body);
      return { nexts: [] };
    });
  }

  /** The frame's register points this far into it, so that short offsets reach 256 slots. */
  get #bias(): number {
    return this.#headerBytes + 128 * this.#slotBytes;
  }

  #inFrame(offset: number): Memory {
    return memory(FRAME, offset - this.#bias);
  }

  emit(): MachineCode {
    const code = this.#code;
    const entry = code.length;
    code.all(BRANCH_TARGET);
    for (const register of CALLERS_REGISTERS) code.push(register);
    code.integer(INTEGER.withConstant, ADD, FRAME, this.#bias);
    for (const step of this.#steps) {
      step.emit();
      this.#registers.finish(step.values);
    }
    for (const register of CALLERS_REGISTERS.toReversed()) code.pop(register);
    code.all(CLEAR_UPPER_HALVES).byte(RETURN);
    return { bytes: code.written, entry, frameBytes: this.#headerBytes + this.#registers.slots * this.#slotBytes };
  }

  #move(bank: Bank, to: Location, from: Location): void {
    const code = this.#code;
    if (typeof to === 'number') {
      if (bank === VECTORS) code.copy(to, from);
      else if (bank === MASKS) code.mask(MASK.load, to, from);
      else code.integer(INTEGER.load, to, from);
    } else if (bank === VECTORS) code.vector(VECTOR.store, from as number, 0, to);
    else if (bank === MASKS) code.mask(MASK.store, from as number, to);
    else code.integer(INTEGER.store, from as number, to);
  }

  #step(reads: readonly Value[], emit: () => void, results?: readonly Value[]): void {
    for (const value of reads) {
      value.uses.push(this.#steps.length);
      const outside = this.#loops[this.#loops.length - 1];
      if (value.depth < this.#loops.length) outside.set(value, (outside.get(value) ?? 0) + 1);
    }
    this.#steps.push({ values: results ? [...reads, ...results] : reads, emit });
  }

  /** AVX-512 spreads one number over a vector as it reads it. */
  #constant(bits: bigint): Value {
    let value = this.#constants.get(bits);
    if (!value) {
      value = new Value(VECTORS, 0, memory(NONE, this.#code.length));
      this.#code.all(new Uint8Array(new BigUint64Array(this.#vectors.avx512 ? 1 : GROUP).fill(bits).buffer));
      this.#constants.set(bits, value);
    }
    return value;
  }

  #valueOf(original: Node): Value {
    const node = resolved(original);
    const known = this.#values.get(node);
    if (known) return known;
    if (node.operation === 'item') return this.#item;
    if (node.operation === 'count') return this.#given[1 + 3 * node.slot];
    const value =
      node.type === 'real'
        ? this.#constant(bitsOf(node.value))
        : new Value(INTEGERS, 0, this.#constant(BigInt(node.value)).home);
    this.#values.set(node, value);
    return value;
  }

  #temporary(bank: Bank): Value {
    return new Value(bank, this.#loops.length);
  }

  #newValue(node: Node): Value {
    const bank = node.type === 'index' ? INTEGERS : node.type === 'mask' && this.#vectors.avx512 ? MASKS : VECTORS;
    const value = this.#temporary(bank);
    this.#values.set(node, value);
    return value;
  }

  #block(body: readonly Statement[]): void {
    const outer = this.#scaled;
    this.#scaled = new Map(outer);
    for (const statement of body) {
      if (statement.kind === 'define') this.#define(statement.node);
      else if (statement.kind === 'store') this.#store(statement);
      else if (statement.kind === 'guard') this.#guard(statement);
      else if (statement.kind === 'switch') this.#switch(statement);
      else this.#loop(statement);
    }
    this.#scaled = outer;
  }

  #define(node: Node): void {
    const { operation, args } = node;
    if (operation === 'alias') return;
    const result = this.#newValue(node);
    if (operation === 'load' && node.type === 'index') this.#readTable(result, node);
    else if (operation === 'load') this.#load(result, node);
    else if (operation === 'gather') this.#gather(result, node);
    else if (node.type === 'index') {
      const [a, b] = args[0].operation === 'constant' ? [args[1], args[0]] : args;
      this.#arithmetic(operation, result, this.#valueOf(a), b.operation === 'constant' ? b.value : this.#valueOf(b));
    } else {
      const operands = args.map((arg) => this.#valueOf(arg));
      if (operation === 'neg' || operation === 'abs')
        operands.push(this.#constant(operation === 'neg' ? SIGN : SIGN - 1n));
      this.#step(operands, () => this.#instructions.emit(operation, result, operands));
    }
  }

  #arithmetic(operation: Node['operation'], result: Value, a: Value, b: Value | number): void {
    const [code, registers] = [this.#code, this.#registers];
    const operands = typeof b === 'number' ? [a] : [a, b];
    this.#step(operands, () => {
      const [x, y] = this.#loadAll(operands);
      const target = registers.define(result, operands);
      if (operation === 'add')
        code.integer(INTEGER.address, target, typeof b === 'number' ? memory(x, b) : memory(x, 0, y));
      else if (typeof b === 'number') code.integer(INTEGER.multiplyByConstant, target, x, b);
      else {
        if (target !== x && target !== y) code.integer(INTEGER.load, target, x);
        code.integer(INTEGER.multiply, target, target === y ? x : y);
      }
    });
  }

  #loadAll(values: readonly Value[]): number[] {
    for (const value of values) this.#registers.locate(value);
    return values.map((value) => this.#registers.load(value));
  }

  #readTable(result: Value, { slot, args: [base], value: offset }: Node): void {
    const operands = [this.#given[2 + 3 * slot], ...(base.operation === 'constant' ? [] : [this.#valueOf(base)])];
    this.#step(operands, () => {
      const [table, index] = this.#loadAll(operands);
      this.#code.integer(
        INTEGER.loadWord,
        this.#registers.define(result, operands),
        memory(table, 4 * offset, index, 2),
      );
    });
  }

  /** An argument's address for each group, and then the bytes to `base` if it is not a constant. */
  #addressOf(slot: number, base: Node): Value[] {
    const parts = this.#given.slice(2 + 3 * slot, 2 + 3 * slot + this.#vectors.groups);
    if (base.operation === 'constant') return parts;
    const index = this.#valueOf(base);
    let scaled = this.#scaled.get(index);
    if (!scaled) {
      scaled = [this.#temporary(INTEGERS)];
      this.#arithmetic('mul', scaled[0], index, ENTRY_BYTES);
      this.#scaled.set(index, scaled);
    }
    return [...parts, ...scaled];
  }

  #load(result: Value, { slot, args, value: offset }: Node): void {
    const [code, { groups }] = [this.#code, this.#vectors];
    const address = this.#addressOf(slot, args[0]);
    this.#step(address, () => {
      const parts = this.#loadAll(address);
      const target = this.#registers.define(result, []);
      code.half(VECTOR.load, target, memory(parts[0], offset * ENTRY_BYTES, parts[groups]));
      if (groups === 2)
        code.vector(VECTOR.insertHalf, target, target, memory(parts[1], offset * ENTRY_BYTES, parts[2]), 1);
    });
  }

  /** For each case, the bytes to the entry that it gathers from. */
  #distancesTo(places: Value): Value[] {
    const known = this.#scaled.get(places);
    if (known) return known;
    const [code, registers, whole] = [this.#code, this.#registers, this.#temporary(VECTORS)];
    const distances = Array.from({ length: GROUP * this.#vectors.groups }, () => this.#temporary(INTEGERS));
    this.#step([places], () => {
      const source = registers.load(places);
      code.vector(VECTOR.toIntegers, registers.define(whole, [places]), 0, source);
    });
    for (const [lane, distance] of distances.entries()) {
      this.#step([whole], () => {
        const [{ base, offset }, target] = [registers.save(whole), registers.claim(distance)];
        code.integer(INTEGER.loadWord, target, memory(base, offset + 4 * lane));
        code.integer(INTEGER.multiplyByConstant, target, target, ENTRY_BYTES);
      });
    }
    this.#scaled.set(places, distances);
    return distances;
  }

  /** By plain loads, since the instruction for it is slow on processors that are patched against Downfall. */
  #gather(result: Value, { slot, args, value: offset }: Node): void {
    const [code, registers] = [this.#code, this.#registers];
    const distances = this.#distancesTo(this.#valueOf(args[0]));
    const halves = this.#vectors.groups === 1 ? [result] : [this.#temporary(VECTORS), this.#temporary(VECTORS)];
    for (const [group, half] of halves.entries()) {
      const address = [this.#given[2 + 3 * slot + group], ...distances.slice(GROUP * group, GROUP * (group + 1))];
      const spare = this.#temporary(VECTORS);
      const emit = (): void => {
        const [first, ...indices] = this.#loadAll(address);
        const [a, b, c, d] = indices.map((index) => memory(first, offset * ENTRY_BYTES, index));
        const [target, lower] = [registers.claim(half), registers.claim(spare)];
        code.half(VECTOR.load, lower, a);
        code.half(VECTOR.shuffle, lower, b, lower, ALTERNATE);
        code.half(VECTOR.load, target, c);
        code.half(VECTOR.shuffle, target, d, target, ALTERNATE);
        code.half(VECTOR.insertPair, target, lower, target, 0);
      };
      this.#step(address, emit, [spare]);
    }
    if (halves.length === 1) return;
    this.#step(halves, () => {
      const [lower, upper] = this.#loadAll(halves);
      code.vector(VECTOR.insertHalf, registers.define(result, halves), lower, upper, 1);
    });
  }

  #test(mask: Value): void {
    const register = this.#registers.load(mask);
    if (mask.bank === MASKS) this.#code.mask(MASK.test, register, register);
    else this.#code.vector(VECTOR.test, register, 0, register);
  }

  #store({ slot, base, offset, value }: Extract<Statement, { kind: 'store' }>): void {
    const [code, { groups }] = [this.#code, this.#vectors];
    const [address, stored] = [this.#addressOf(slot, base), this.#valueOf(value)];
    this.#step([...address, stored], () => {
      const parts = this.#loadAll(address);
      const source = this.#registers.load(stored);
      code.half(VECTOR.store, source, memory(parts[0], offset * ENTRY_BYTES, parts[groups]));
      if (groups === 2) code.vector(VECTOR.extractHalf, source, 0, memory(parts[1], offset * ENTRY_BYTES, parts[2]), 1);
    });
  }

  #guard({ mask, body }: Extract<Statement, { kind: 'guard' }>): void {
    const [code, registers, condition] = [this.#code, this.#registers, this.#valueOf(mask)];
    let skipped: { contents: Contents; jump: number };
    this.#step([condition], () => {
      this.#test(condition);
      skipped = { contents: registers.saveBeyond(end), jump: code.jump(JUMP.zero) };
    });
    this.#block(body);
    const end = this.#steps.length;
    this.#step([], () => {
      code.land(skipped.jump);
      registers.meet([skipped.contents, registers.contents]);
    });
  }

  #switch({ index, bodies }: Extract<Statement, { kind: 'switch' }>): void {
    const [code, registers, chosen] = [this.#code, this.#registers, this.#valueOf(index)];
    const [entries, exits, ways]: [number[], number[], Contents[]] = [[], [], []];
    let before: Contents;
    const bisect = (register: number, from: number, to: number): void => {
      if (to - from === 1) {
        entries.push(code.jump(JUMP.always));
        return;
      }
      const middle = (from + to) >> 1;
      code.integer(INTEGER.withConstant, COMPARE, register, middle);
      const upper = code.jump(JUMP.atLeast);
      bisect(register, from, middle);
      code.land(upper);
      bisect(register, middle, to);
    };
    this.#step([chosen], () => {
      const register = registers.load(chosen);
      before = registers.saveBeyond(registers.step);
      bisect(register, 0, bodies.length);
    });
    for (const [i, body] of bodies.entries()) {
      this.#step([], () => {
        code.land(entries[i]);
        registers.meet([before]);
      });
      this.#block(body);
      this.#step([], () => {
        ways.push(registers.contents);
        exits.push(code.jump(JUMP.always));
      });
    }
    this.#step([], () => {
      for (const exit of exits) code.land(exit);
      registers.meet(ways);
    });
  }

  #loop({ count, counter, carried, goesOn, body }: Extract<Statement, { kind: 'loop' }>): void {
    const inner = new Value(INTEGERS, this.#loops.length + 1);
    this.#values.set(counter, inner);
    const initials = carried.map(({ initial }) => this.#valueOf(initial));
    const finals = this.#repeat(this.#valueOf(count), inner, initials, (variables) => {
      for (const [i, { variable }] of carried.entries()) this.#values.set(variable, variables[i]);
      this.#block(body);
      return { nexts: carried.map(({ next }) => this.#valueOf(next)), goesOn: goesOn && this.#valueOf(goesOn) };
    });
    for (const [i, { variable }] of carried.entries()) this.#values.set(variable, finals[i]);
  }

  /**
   * Each pass starts with the counter, the carried values and some from outside in places that are fixed here. `pass` lists
   * the steps of the body, and gives the values for the next pass.
   */
  #repeat(
    count: Value,
    counter: Value,
    initials: readonly Value[],
    pass: (variables: Value[]) => { nexts: Value[]; goesOn?: Value },
  ): Value[] {
    const [code, registers, depth] = [this.#code, this.#registers, this.#loops.length];
    const [variables, finals] = [depth + 1, depth].map((own) => initials.map(() => new Value(VECTORS, own)));
    const zero = new Value(INTEGERS, 0, this.#constant(0n).home);
    const places: Location[] = [];
    let [top, first] = [0, 0];
    const shuffle = (values: readonly Value[]): void =>
      registers.shuffle(values.map((value, i) => ({ bank: value.bank, to: places[i], value })));
    const settle = (values: readonly Value[], ownsHome: boolean): void => {
      for (const [i, value] of values.entries()) {
        const place = places[i];
        if (typeof place === 'number') registers.place(value, place);
        else if (value.home === undefined) Object.assign(value, { home: place, ownsHome });
      }
    };

    const start = this.#steps.length;
    const enter = (): void => {
      registers.saveBeyond(start);
      const free = this.#banks.map((bank) => bank.slice(0, Math.floor(0.75 * bank.length)));
      for (const { bank } of [counter, ...variables]) places.push(free[bank].shift() ?? registers.newSlot());
      for (const value of invariants) {
        const register = free[value.bank].shift();
        if (register === undefined) continue;
        residents.push(value);
        places.push(register);
      }
      shuffle([zero, ...initials, ...residents]);
      settle([counter, ...variables, ...residents], false);
      first = code.jump(JUMP.always);
      top = code.length;
    };
    this.#step(initials, enter, variables);

    const outside = new Map<Value, number>();
    this.#loops.push(outside);
    const { nexts, goesOn } = pass(variables);
    const following = new Value(INTEGERS, depth + 1);
    this.#arithmetic('add', following, counter, 1);
    if (goesOn) {
      this.#step([goesOn], () => {
        this.#test(goesOn);
        code.integer(INTEGER.loadIfZero, following.register, count.home as Memory);
      });
    }
    const short = this.#steps.length - start <= SHORT_LOOP;
    const invariants = short ? [...outside].sort((a, b) => b[1] - a[1]).map(([value]) => value) : [];
    const residents: Value[] = [];
    this.#step([following, ...nexts], () => shuffle([following, ...nexts, ...residents]));
    this.#loops.pop();

    const leave = (): void => {
      code.land(first);
      code.integer(INTEGER.compare, places[0] as number, count.home as Memory);
      code.jump(JUMP.less, top);
      settle([counter, ...finals, ...residents], true);
    };
    // Every pass needs these, so they live to the end of the last.
    this.#step([count, ...outside.keys()], leave, [counter, ...finals]);
    return finals;
  }
}

export const emitX64 = (kernel: Kernel, vectors: Vectors): MachineCode => new Emitter(kernel, vectors).emit();
