// Register allocation in one pass over structured code. When registers run out, the value that is needed last gives way
// (Belady's rule). A value never changes, so it is stored at most once.
import type { Location, Memory } from './assembler.ts';

export type Bank = 0 | 1 | 2;
export const [INTEGERS, VECTORS, MASKS] = [0, 1, 2] as const;

const NOWHERE = -1;
const NEVER = 2 ** 30;

export class Value {
  readonly bank: Bank;
  /** How many loops are around its definition. */
  readonly depth: number;
  /** The steps that read it, in order. */
  readonly uses: number[] = [];
  register = NOWHERE;
  /** A copy in memory. */
  home: Memory | undefined;
  /** Whether its home is free again after its last use. */
  ownsHome = false;
  #passed = 0;

  constructor(bank: Bank, depth: number, home?: Memory) {
    this.bank = bank;
    this.depth = depth;
    this.home = home;
  }

  get inRegister(): boolean {
    return this.register !== NOWHERE;
  }

  get location(): Location {
    return this.inRegister ? this.register : (this.home as Memory);
  }

  /** Its first use after a step. Steps must be asked about in order. */
  useAfter(step: number): number {
    const { uses } = this;
    while (this.#passed < uses.length && uses[this.#passed] <= step) this.#passed++;
    return this.#passed < uses.length ? uses[this.#passed] : NEVER;
  }
}

export interface Machine {
  /** The registers of each bank. */
  readonly banks: readonly (readonly number[])[];
  /** A place for any value that is out of its register. */
  slot(number: number): Memory;
  /** Never from memory to memory. */
  move(bank: Bank, to: Location, from: Location): void;
}

/** What each register of each bank holds. */
export type Contents = (Value | undefined)[][];

export interface Move {
  readonly bank: Bank;
  readonly to: Location;
  readonly value: Value;
}

export class Registers {
  step = 0;
  slots = 0;
  readonly #machine: Machine;
  readonly #freeSlots: Memory[] = [];
  readonly #contents: Contents;
  /** By bank, as bits: the registers that this step reads. */
  readonly #pinned = [0, 0, 0];

  constructor(machine: Machine) {
    this.#machine = machine;
    this.#contents = machine.banks.map(() => new Array(32).fill(undefined));
  }

  /** Whether this step is the last to need it. */
  dies(value: Value): boolean {
    return value.useAfter(this.step) === NEVER;
  }

  newSlot(): Memory {
    return this.#freeSlots.pop() ?? this.#machine.slot(this.slots++);
  }

  /** In a register, which it keeps during this step. */
  load(value: Value): number {
    if (!value.inRegister) {
      this.place(value, this.#vacate(value.bank));
      this.#machine.move(value.bank, value.register, value.home as Memory);
    }
    return this.locate(value) as number;
  }

  /** Where it is, and stays during this step. */
  locate(value: Value): Location {
    if (value.inRegister) this.#pinned[value.bank] |= 1 << value.register;
    return value.location;
  }

  /** A register for a result. It may be that of one of `operands`, which must have been located. */
  define(result: Value, operands: readonly Value[]): number {
    const spent = operands.find((value) => value.bank === result.bank && value.inRegister && this.dies(value));
    this.place(result, spent ? spent.register : this.#vacate(result.bank));
    return result.register;
  }

  /** A register for a result that is written before the operands have all been read. */
  claim(result: Value): number {
    this.define(result, []);
    return this.locate(result) as number;
  }

  place(value: Value, register: number): void {
    const held = this.#contents[value.bank];
    const before = held[register];
    if (before) before.register = NOWHERE;
    held[register] = value;
    value.register = register;
  }

  /** Ends a step, and frees what it was the last to use. */
  finish(values: readonly Value[]): void {
    for (const value of values) {
      if (!this.dies(value)) continue;
      this.#drop(value);
      if (value.ownsHome) this.#freeSlots.push(value.home as Memory);
      value.ownsHome = false;
    }
    this.#pinned.fill(0);
    this.step++;
  }

  #drop(value: Value): void {
    if (value.inRegister) this.#contents[value.bank][value.register] = undefined;
    value.register = NOWHERE;
  }

  /** In memory too. */
  save(value: Value): Memory {
    if (value.home) return value.home;
    value.home = this.newSlot();
    value.ownsHome = true;
    this.#machine.move(value.bank, value.home, value.register);
    return value.home;
  }

  #vacate(bank: Bank): number {
    const held = this.#contents[bank];
    let best = NOWHERE;
    let farthest = -1;
    for (const register of this.#machine.banks[bank]) {
      if (this.#pinned[bank] & (1 << register)) continue;
      const value = held[register];
      if (!value) return register;
      // One that is in memory already leaves without a store.
      const distance = (value.useAfter(this.step) - this.step) * (value.home ? 2 : 1);
      if (distance <= farthest) continue;
      best = register;
      farthest = distance;
    }
    this.save(held[best] as Value);
    return best;
  }

  /** Before a branch: stores what is needed after `step`, since a store within the branch may not be made. */
  saveBeyond(step: number): Contents {
    for (const held of this.#contents)
      for (const value of held) if (value && value.uses[value.uses.length - 1] > step) this.save(value);
    return this.contents;
  }

  get contents(): Contents {
    return this.#contents.map((held) => held.slice());
  }

  /** Where ways meet: the registers hold what they hold on all of them. */
  meet([first, ...others]: readonly Contents[]): void {
    for (const held of this.#contents) for (const value of held) if (value) this.#drop(value);
    for (const [bank, held] of first.entries()) {
      for (const [register, value] of held.entries()) {
        if (value && !this.dies(value) && others.every((way) => way[bank][register] === value))
          this.place(value, register);
      }
    }
  }

  /** Makes all moves as if at once, and then forgets what the registers hold. None may be to the last vector register. */
  shuffle(moves: readonly Move[]): void {
    const machine = this.#machine;
    const spare = machine.banks[VECTORS].at(-1) as number;
    const lodger = this.#contents[VECTORS][spare];
    if (lodger) {
      this.save(lodger);
      this.#drop(lodger);
    }
    const move = (bank: Bank, to: Location, from: Location): void => {
      const direct = typeof to === 'number' || typeof from === 'number';
      if (!direct) machine.move(bank, spare, from);
      machine.move(bank, to, direct ? from : spare);
    };
    const parking = this.newSlot();
    const pending = moves
      .map(({ bank, to, value }) => ({ bank, to, from: value.location }))
      .filter(({ to, from }) => to !== from);
    const readers = ({ bank, to }: (typeof pending)[number]) =>
      pending.filter((other) => other.from === to && other.bank === bank);
    while (pending.length > 0) {
      const [next] = pending.splice(
        Math.max(
          0,
          pending.findIndex((each) => readers(each).length === 0),
        ),
        1,
      );
      // Only circles are left, so one of them is cut.
      const waiting = readers(next);
      if (waiting.length > 0) move(next.bank, parking, next.to);
      for (const reader of waiting) reader.from = parking;
      move(next.bank, next.to, next.from);
    }
    this.#freeSlots.push(parking);
    this.meet([[]]);
  }
}
