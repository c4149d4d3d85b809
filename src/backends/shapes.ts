// Specialises a kernel for a shape of model on which it has become busy. The bits stay, so it can change over between two calls.
import { eachStatement, type Kernel, statementCount } from '../../kernels/language/graph.ts';
import { gainsByUnrolling, specialised } from '../../kernels/language/specialise.ts';
import { type Arguments, argumentOf, type Bound } from './backend.ts';
import { isAliased } from './parameters.ts';

/** A model with longer tables would be too large. */
const MOST_ENTRIES = 10_000;
/** These bound the memory, for a study whose cases all differ in shape. */
const MOST_SHAPES = 200;
const MOST_STATEMENTS = 300_000;

/** What depends on the way that a back end turns a kernel into code. */
export interface Compilation {
  /** How many statements a kernel of so many may get. Code that is much longer loses more in the processor's caches than it saves. */
  longest(statements: number): number;
  /** For each of those: making it, and its code. */
  readonly statementMs: number;
  /** The share of a kernel's time that specialising saves. */
  readonly saving: number;
  /** See `Known`. */
  readonly reach?: number;
}

interface Owner {
  readonly compilation: Compilation;
  readonly outlook: number;
}

interface Shape {
  /** See `signatureOf`. */
  readonly signature: Int32Array;
  spentMs: number;
  /** The longest call is left out of that, since it may have compiled the general kernel. */
  longestMs: number;
  /** Once it has been decided. It is the general kernel if the other would be too large. */
  version?: Kernel;
}

interface Family {
  /** Until it is found to have no loop to unroll. That is looked into only once it is busy. */
  gains: boolean;
  readonly statements: number;
  /** A shape with so many entries has been too large, so longer ones are not looked at. */
  tooLong: number;
  readonly shapes: Map<number, Shape>;
}

function hasLoopToUnroll({ body }: Kernel): boolean {
  let gains = false;
  eachStatement(body, (statement) => {
    if (statement.kind === 'loop') gains ||= gainsByUnrolling(statement);
  });
  return gains;
}

/** Kernels are bound too often to make an array each time. */
const SIGNATURE = new Int32Array(MOST_ENTRIES);

/** All that a specialised kernel depends on, until the next call. Nothing if that is `tooLong`. */
function signatureOf(kernel: Kernel, items: number, args: Arguments, tooLong: number): Int32Array | undefined {
  SIGNATURE[0] = Number(items === 1);
  let end = 1;
  for (const { name } of kernel.arguments) {
    const value = argumentOf(kernel, args, name);
    const isTable = value instanceof Int32Array;
    if (end + (isTable ? value.length : 0) + 1 >= tooLong) return undefined;
    SIGNATURE[end++] = typeof value === 'number' ? value : isTable ? value.length : Number(value.scratch === true);
    if (!isTable) continue;
    SIGNATURE.set(value, end);
    end += value.length;
  }
  return SIGNATURE.subarray(0, end);
}

const isScratch = (value: Arguments[string]): boolean =>
  typeof value === 'object' && 'scratch' in value && value.scratch === true;

function hashOf(signature: Int32Array): number {
  let hash = 0;
  for (let i = 0; i < signature.length; i++) hash = (Math.imul(hash, 40503) + signature[i]) | 0;
  return hash >> 2;
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

export class Shapes {
  readonly #families = new WeakMap<Kernel, Family>();
  readonly #owner: Owner;
  #statements = 0;

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  /** `link` binds a version of the kernel to these same arguments. */
  bind(kernel: Kernel, items: number, args: Arguments, link: (version: Kernel) => Bound): Bound {
    const family = this.#families.get(kernel) ?? {
      gains: true,
      tooLong: MOST_ENTRIES,
      statements: statementCount(kernel.body),
      shapes: new Map(),
    };
    this.#families.set(kernel, family);
    const signature = family.gains && signatureOf(kernel, items, args, family.tooLong);
    const shape = signature && this.#shapeOf(family, signature);
    if (!shape) return link(kernel);
    const linkBest = (version: Kernel): Bound => link(version === kernel || isAliased(kernel, args) ? kernel : version);
    if (shape.version) return linkBest(shape.version);
    const general = link(kernel);
    let special: Bound | undefined;
    return (from, to) => {
      if (shape.version) {
        special ??= linkBest(shape.version);
        return special(from, to);
      }
      const start = performance.now();
      general(from, to);
      const ms = performance.now() - start;
      shape.spentMs += Math.min(ms, shape.longestMs);
      shape.longestMs = Math.max(ms, shape.longestMs);
      if (!this.#pays(family, shape)) return;
      shape.version = this.#specialise(kernel, family, items, args);
      if (shape.version === kernel) family.tooLong = Math.min(family.tooLong, shape.signature.length);
    };
  }

  /** The first calls are slow and say little of the rest, so the cost must have been spent once in any case. */
  #pays({ statements }: Family, { spentMs }: Shape): boolean {
    const { compilation, outlook } = this.#owner;
    const costMs = compilation.longest(statements) * compilation.statementMs;
    return spentMs > costMs && compilation.saving * spentMs * outlook > costMs;
  }

  #shapeOf({ shapes }: Family, signature: Int32Array): Shape | undefined {
    const hash = hashOf(signature);
    const known = shapes.get(hash);
    if (known) return areEqual(known.signature, signature) ? known : undefined;
    if (shapes.size >= MOST_SHAPES) for (const [key, { version }] of shapes) if (!version) shapes.delete(key);
    const shape = { signature: signature.slice(), spentMs: 0, longestMs: 0 };
    shapes.set(hash, shape);
    return shape;
  }

  #specialise(kernel: Kernel, family: Family, items: number, values: Arguments): Kernel {
    family.gains = hasLoopToUnroll(kernel);
    if (!family.gains || this.#statements > MOST_STATEMENTS) return kernel;
    const { longest, reach } = this.#owner.compilation;
    const scratch = Object.keys(values).filter((name) => isScratch(values[name]));
    const known = { values, items: items === 1 ? 1 : undefined, scratch, reach };
    const version = specialised(kernel, known, longest(family.statements));
    this.#statements += version ? statementCount(version.body) : 0;
    return version ?? kernel;
  }
}
