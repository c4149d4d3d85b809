// The few pieces of the WebAssembly binary format that the emitter needs.

export function unsigned(value: number): number[] {
  const bytes: number[] = [];
  for (let rest = value; ; rest = Math.floor(rest / 128)) {
    if (rest < 128) return [...bytes, rest];
    bytes.push((rest % 128) | 128);
  }
}

export function signed(value: number): number[] {
  const bytes: number[] = [];
  for (let rest = value; ; rest >>= 7) {
    if (rest >= -64 && rest < 64) return [...bytes, rest & 127];
    bytes.push((rest & 127) | 128);
  }
}

export const I32 = 0x7f;
export const V128 = 0x7b;
const NO_RESULT = 0x40;
const simd = (code: number): number[] => [0xfd, ...unsigned(code)];

export const op = {
  block: [0x02, NO_RESULT],
  loop: [0x03, NO_RESULT],
  if: [0x04, NO_RESULT],
  end: [0x0b],
  br: (depth: number): number[] => [0x0c, ...unsigned(depth)],
  brIf: (depth: number): number[] => [0x0d, ...unsigned(depth)],
  /** The last depth is the default. */
  brTable: (depths: readonly number[]): number[] => [0x0e, ...unsigned(depths.length - 1), ...depths.flatMap(unsigned)],
  get: (local: number): number[] => [0x20, ...unsigned(local)],
  set: (local: number): number[] => [0x21, ...unsigned(local)],
  i32: {
    constant: (value: number): number[] => [0x41, ...signed(value)],
    load: (offset: number): number[] => [0x28, 2, ...unsigned(offset)],
    atLeast: [0x4e],
    add: [0x6a],
    mul: [0x6c],
  },
  f64x2: {
    constant: (value: number): number[] => [...simd(0x0c), ...new Uint8Array(Float64Array.of(value, value).buffer)],
    load: (offset: number): number[] => [...simd(0x00), 4, ...unsigned(offset)],
    store: (offset: number): number[] => [...simd(0x0b), 4, ...unsigned(offset)],
    less: simd(0x49),
    select: simd(0x52),
    anyTrue: simd(0x53),
    round: simd(0x94),
    abs: simd(0xec),
    neg: simd(0xed),
    sqrt: simd(0xef),
    add: simd(0xf0),
    sub: simd(0xf1),
    mul: simd(0xf2),
    div: simd(0xf3),
    max: simd(0xf7),
  },
};

/** The most that a 32-bit memory can hold. */
export const MOST_PAGES = 65536;

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const text = (word: string): number[] => sized([...word].map((letter) => letter.charCodeAt(0)));
const section = (id: number, onlyEntry: readonly number[]): number[] => [id].concat(sized([1].concat(onlyEntry)));

/** A module that imports the shared memory `env.memory` and exports one function, `run`, of i32 parameters. */
export function moduleOf(
  parameters: number,
  locals: readonly number[],
  code: readonly number[],
): Uint8Array<ArrayBuffer> {
  const declarations = unsigned(locals.length).concat(locals.flatMap((type) => [1, type]));
  return Uint8Array.from(
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [0x60, ...sized(new Array<number>(parameters).fill(I32)), 0]),
      section(2, [...text('env'), ...text('memory'), 0x02, 0x03, 1, ...unsigned(MOST_PAGES)]),
      section(3, [0]),
      section(7, [...text('run'), 0x00, 0]),
      section(10, sized(declarations.concat(code, op.end))),
    ),
  );
}
