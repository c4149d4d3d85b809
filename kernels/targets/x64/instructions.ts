// The instructions for each operation on vectors, with operands left in memory where they can be.
import type { Operation } from '../../language/graph.ts';
import { type Assembler, FORM, NONE, VECTOR } from './assembler.ts';
import { MASKS, type Registers, type Value } from './registers.ts';

/** Comparisons that are false for a NaN, and rounding to even. */
const [LESS, GREATER, NEAREST] = [0x11, 0x1e, 8];

export class Instructions {
  readonly #code: Assembler;
  readonly #registers: Registers;

  constructor(code: Assembler, registers: Registers) {
    this.#code = code;
    this.#registers = registers;
  }

  /** `neg` and `abs` come with a second operand, the bits that they flip or keep. */
  emit(operation: Operation, result: Value, operands: readonly Value[]): void {
    const [a, b] = operands;
    switch (operation) {
      case 'add':
      case 'mul':
        if (this.#staysInMemory(a, b)) this.#binary(VECTOR[operation], result, b, a);
        else this.#binary(VECTOR[operation], result, a, b);
        break;
      case 'sub':
      case 'div':
        this.#binary(VECTOR[operation], result, a, b);
        break;
      case 'neg':
      case 'abs':
        this.#binary(operation === 'neg' ? VECTOR.xor : VECTOR.and, result, a, b);
        break;
      case 'max':
        // The instruction gives its last operand if either is NaN.
        this.#binary(VECTOR.max, result, b, a);
        break;
      case 'less':
        if (this.#staysInMemory(a, b)) this.#binary(VECTOR.compare, result, b, a, GREATER);
        else this.#binary(VECTOR.compare, result, a, b, LESS);
        break;
      case 'sqrt':
      case 'round': {
        const source = this.#registers.locate(a);
        const target = this.#registers.define(result, operands);
        this.#code.vector(VECTOR[operation], target, 0, source, operation === 'round' ? NEAREST : NONE);
        break;
      }
      case 'select':
        this.#select(result, operands);
        break;
      case 'addProduct':
      case 'subProduct':
        this.#fused(VECTOR[operation], result, operands);
        break;
      default:
        throw new Error(`The x64 target lacks the operation ${operation}`);
    }
  }

  /** Only one operand can be in memory. It should be the one that is not needed again for longest. */
  #staysInMemory(a: Value, b: Value): boolean {
    const { step } = this.#registers;
    return !a.inRegister && (b.inRegister || a.useAfter(step) > b.useAfter(step));
  }

  #binary(opcode: number, result: Value, a: Value, b: Value, immediate = NONE): void {
    const registers = this.#registers;
    registers.locate(b);
    const second = registers.load(a);
    const last = registers.locate(b);
    this.#code.vector(opcode, registers.define(result, [a, b]), second, last, immediate);
  }

  #select(result: Value, operands: readonly Value[]): void {
    const [mask, ifTrue, ifFalse] = operands;
    const registers = this.#registers;
    for (const operand of operands) registers.locate(operand);
    const condition = registers.load(mask);
    const second = registers.load(ifFalse);
    const last = registers.locate(ifTrue);
    const target = registers.define(result, operands);
    if (mask.bank === MASKS) this.#code.vector(VECTOR.blendByMask, target, second, last, NONE, condition);
    else this.#code.vector(VECTOR.blendByVector, target, second, last, condition << 4);
  }

  /** The instruction overwrites one of its operands, so that is one that dies here, or else a copy. */
  #fused(opcode: number, result: Value, operands: readonly Value[]): void {
    const registers = this.#registers;
    for (const operand of operands) registers.locate(operand);
    let replaced = operands.findLastIndex((value) => value.inRegister && registers.dies(value));
    const copies = replaced < 0;
    if (copies) replaced = this.#leastNeeded(operands);
    // If it is a factor, `p` is the other factor and `q` the term.
    const p = operands[replaced === 0 ? 1 : 0];
    const q = operands[replaced === 2 ? 1 : 2];
    const swapped = this.#staysInMemory(p, q);
    const second = registers.load(swapped ? q : p);
    const last = registers.locate(swapped ? p : q);
    const source = registers.locate(operands[replaced]);
    const target = registers.define(result, copies ? [] : [operands[replaced]]);
    if (copies) this.#code.copy(target, source);
    this.#code.vector(opcode + (replaced === 2 ? FORM.yz : swapped ? FORM.xz : FORM.xy), target, second, last);
  }

  /** One that is in memory, if there is any, since copying it then saves its load. */
  #leastNeeded(operands: readonly Value[]): number {
    let least = 2;
    for (let i = 0; i < 2; i++) if (this.#staysInMemory(operands[i], operands[least])) least = i;
    return least;
  }
}
