// The few x86-64 instructions that kernels need, encoded as in Intel's Software Developer's Manual, volume 2, chapter 2.
import { Bytes } from '../bytes.ts';

/** `base + index · 2^shift + offset`. Without a base, it is a constant at `offset` from the start of the code. */
export interface Memory {
  readonly base: number;
  readonly index: number;
  readonly shift: number;
  readonly offset: number;
}

/** A register's number, or memory. */
export type Location = number | Memory;

export const NONE = -1;
export const memory = (base: number, offset: number, index = NONE, shift = 0): Memory => ({
  base,
  index,
  shift,
  offset,
});

/** On 64 bits. `loadWord` extends 32 of them, and `withConstant` adds or compares. */
export const INTEGER = {
  load: 0x8b,
  store: 0x89,
  loadWord: 0x63,
  address: 0x8d,
  compare: 0x3b,
  loadIfZero: 0x0f44,
  multiply: 0x0faf,
  multiplyByConstant: 0x69,
  withConstant: 0x81,
} as const;

/** What `INTEGER.withConstant` does, in place of its register. */
export const [ADD, COMPARE] = [0, 7];

/** On doubles. The high byte is the opcode map: 1 for 0F, 2 for 0F38, 3 for 0F3A. */
export const VECTOR = {
  load: 0x110,
  store: 0x111,
  sqrt: 0x151,
  and: 0x154,
  xor: 0x157,
  add: 0x158,
  mul: 0x159,
  sub: 0x15c,
  div: 0x15e,
  max: 0x15f,
  compare: 0x1c2,
  shuffle: 0x1c6,
  toIntegers: 0x1e6,
  test: 0x20f,
  broadcast: 0x219,
  blendByMask: 0x265,
  /** These are the forms that overwrite a factor and multiply by the last operand. See `FORM`. */
  addProduct: 0x298,
  subProduct: 0x29c,
  round: 0x309,
  insertPair: 0x318,
  insertHalf: 0x31a,
  extractHalf: 0x31b,
  blendByVector: 0x34b,
} as const;

/** Added to a fused opcode, for operands (x, y, z): x ← x z + y, x ← x y + z, or x ← y z + x. */
export const FORM = { xz: 0, xy: 0x10, yz: 0x20 } as const;

/** On the mask registers of AVX-512. */
export const MASK = { load: 0x90, store: 0x91, test: 0x98 } as const;

/** `atLeast` compares without sign. */
export const JUMP = { always: 0xe9, atLeast: 0x0f83, zero: 0x0f84, less: 0x0f8c } as const;

const isConstant = (at: Location): boolean => typeof at !== 'number' && at.base === NONE;

/** The bits of the three register fields that do not fit the operand byte, as R, X and B. */
function highBits(register: number, at: Location): number {
  const own = (register & 8) >> 1;
  if (typeof at === 'number') return own | (at >> 3);
  return own | (at.index >= 8 ? 2 : 0) | (at.base >= 8 ? 1 : 0);
}

export class Assembler extends Bytes {
  readonly #avx512: boolean;
  readonly #vectorBytes: number;

  constructor(avx512: boolean, vectorBytes: number) {
    super();
    this.#avx512 = avx512;
    this.#vectorBytes = vectorBytes;
  }

  #opcode(code: number): this {
    return code > 0xff ? this.byte(code >> 8).byte(code & 0xff) : this.byte(code);
  }

  /** A short offset counts in `unit`s. `trailing` bytes of the instruction follow. */
  #operands(register: number, at: Location, unit: number, trailing: number): this {
    const field = (register & 7) << 3;
    if (typeof at === 'number') return this.byte(0xc0 | field | (at & 7));
    const { base, index, shift, offset } = at;
    if (base === NONE) return this.byte(field | 5).word(offset - (this.length + 4 + trailing));
    const short = offset % unit === 0 && offset >= -128 * unit && offset < 128 * unit;
    const mode = (short ? 0x40 : 0x80) | field;
    if (index === NONE && (base & 7) !== 4) this.byte(mode | (base & 7));
    else this.byte(mode | 4).byte((shift << 6) | ((index === NONE ? 4 : index & 7) << 3) | (base & 7));
    return short ? this.byte((offset / unit) & 0xff) : this.word(offset);
  }

  integer(code: number, register: number, at: Location, constant?: number): void {
    this.byte(0x48 | highBits(register, at)).#opcode(code);
    this.#operands(register, at, 1, constant === undefined ? 0 : 4);
    if (constant !== undefined) this.word(constant);
  }

  /** `second` is 0 if there is no such operand. */
  vector(code: number, first: number, second: number, last: Location, immediate = NONE, mask = 0): void {
    this.#vector(code, first, second, last, immediate, mask, this.#vectorBytes);
  }

  copy(register: number, from: Location): void {
    this.vector(isConstant(from) ? VECTOR.broadcast : VECTOR.load, register, 0, from);
  }

  push(register: number): void {
    this.byte(0x40 | (register >> 3)).byte(0x50 | (register & 7));
  }

  pop(register: number): void {
    this.byte(0x40 | (register >> 3)).byte(0x58 | (register & 7));
  }

  /** On the lower 32 bytes alone. */
  half(code: number, first: number, last: Location, second = 0, immediate = NONE): void {
    this.#vector(code, first, second, last, immediate, 0, 32);
  }

  #vector(
    code: number,
    first: number,
    second: number,
    last: Location,
    immediate: number,
    mask: number,
    bytes: number,
  ): void {
    const prefix = ((~highBits(first, last) & 7) << 5) | (code >> 8);
    const withSecond = ((~second & 15) << 3) | 1;
    let unit = 1;
    if (this.#avx512) {
      const spread = isConstant(last) && code !== VECTOR.broadcast ? 16 : 0;
      this.byte(0x62).byte(prefix | (~first & 16));
      this.byte(0x84 | withSecond).byte(bytes | spread | ((~second & 16) >> 1) | mask);
      unit = code === VECTOR.insertHalf || code === VECTOR.extractHalf ? 32 : bytes;
    } else {
      const isFused = code >= VECTOR.addProduct && code < VECTOR.round;
      this.byte(0xc4).byte(prefix);
      this.byte((isFused ? 0x84 : 4) | withSecond);
    }
    this.byte(code & 0xff).#operands(first, last, unit, immediate === NONE ? 0 : 1);
    if (immediate !== NONE) this.byte(immediate);
  }

  mask(code: number, register: number, at: Location): void {
    this.byte(0xc4).byte(((~highBits(register, at) & 7) << 5) | 1);
    this.byte(0x78).byte(code).#operands(register, at, 1, 0);
  }

  /** Gives the place for `land`, if the target is yet to come. */
  jump(condition: number, target = 0): number {
    return this.#opcode(condition).word(target - (this.length + 4)).length;
  }

  land(jump: number): void {
    this.setWord(jump - 4, this.length - jump);
  }
}
