// The few pieces of the WebAssembly binary format that the emitter needs.
import { Bytes } from './bytes.ts';

export const I32 = 0x7f;
export const V128 = 0x7b;
/** The most that a 32-bit memory can hold. */
export const MOST_PAGES = 65536;

export const OP = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  get: 0x20,
  set: 0x21,
} as const;

export const INTEGER = { load: 0x28, constant: 0x41, isZero: 0x45, atLeast: 0x4e, add: 0x6a, mul: 0x6c } as const;

/** On f64x2. */
export const SIMD = {
  load: 0x00,
  store: 0x0b,
  constant: 0x0c,
  integerLane: 0x1b,
  less: 0x49,
  select: 0x52,
  anyTrue: 0x53,
  loadSecond: 0x57,
  loadFirst: 0x5d,
  round: 0x94,
  abs: 0xec,
  neg: 0xed,
  sqrt: 0xef,
  add: 0xf0,
  sub: 0xf1,
  mul: 0xf2,
  div: 0xf3,
  max: 0xf7,
  toIntegers: 0xfc,
  /** c + a b and c − a b, of relaxed SIMD. */
  addProduct: 0x107,
  subProduct: 0x108,
  /** Also of relaxed SIMD: one instruction for the three of `select`. */
  selectLanes: 0x10c,
} as const;

const NO_RESULT = 0x40;
const DOUBLE = new Float64Array(1);
const DOUBLE_BYTES = new Uint8Array(DOUBLE.buffer);

export class WasmBytes extends Bytes {
  unsigned(value: number): this {
    let rest = value;
    for (; rest >= 128; rest >>>= 7) this.byte((rest & 127) | 128);
    return this.byte(rest);
  }

  /** An instruction with one immediate. */
  op(code: number, immediate: number): this {
    return immediate < 128 ? this.byte(code).byte(immediate) : this.byte(code).unsigned(immediate);
  }

  open(code: number): this {
    return this.byte(code).byte(NO_RESULT);
  }

  integer(value: number): this {
    this.byte(INTEGER.constant);
    let rest = value;
    for (; rest < -64 || rest >= 64; rest >>= 7) this.byte((rest & 127) | 128);
    return this.byte(rest & 127);
  }

  simd(code: number): this {
    return this.op(0xfd, code);
  }

  vector(value: number): this {
    DOUBLE[0] = value;
    return this.simd(SIMD.constant).all(DOUBLE_BYTES).all(DOUBLE_BYTES);
  }

  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).all(bytes);
  }

  text(word: string): this {
    return this.sized(new TextEncoder().encode(word));
  }
}

/** A module that imports the shared memory `env.memory` and exports one function, `run`, of i32 parameters. */
export function moduleOf(parameters: number, locals: readonly number[], code: Uint8Array): Uint8Array<ArrayBuffer> {
  const body = new WasmBytes().unsigned(locals.length);
  for (const type of locals) body.byte(1).byte(type);
  body.all(code).byte(OP.end);

  const module = new WasmBytes().all([0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  const section = (id: number, onlyEntry: (bytes: WasmBytes) => WasmBytes): void =>
    void module.byte(id).sized(onlyEntry(new WasmBytes().byte(1)).written);
  section(1, (type) => type.byte(0x60).sized(new Array<number>(parameters).fill(I32)).byte(0));
  section(2, (memory) => memory.text('env').text('memory').all([0x02, 0x03, 1]).unsigned(MOST_PAGES));
  section(3, (declaration) => declaration.byte(0));
  section(7, (exported) => exported.text('run').all([0x00, 0]));
  section(10, (definition) => definition.sized(body.written));
  return module.written;
}
