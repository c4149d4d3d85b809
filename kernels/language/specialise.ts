// A kernel for one shape of model. With its tables and counts known, loops unroll and addresses become constants, so what
// was stored need not be loaded again, and scratch space turns into plain values.
import { withoutDeadStores } from './dead-stores.ts';
import { eachStatement, type Kernel, type Node, operandsOf, type Statement, statementCount } from './graph.ts';
import { prune } from './prune.ts';
import { Real } from './real.ts';
import { constantNode, emit, freeNode, nested, pinnedNode, pureNode } from './trace.ts';

/** No block that the kernel writes may be given to it under a second name. */
export interface Known {
  /** Tables and counts, by name. Others stay arguments, and other kinds of value are ignored. */
  readonly values: Readonly<Record<string, unknown>>;
  /** If given, the new kernel does the work of all these items, and must be run for one item. */
  readonly items?: number;
  /** The outputs that nothing but this kernel reads. */
  readonly scratch?: readonly string[];
  /** Drops sums and products with a zero. That can change the sign of a zero, and lose a NaN. Else all bits stay. */
  readonly dropsZeros?: boolean;
  /** What was stored or loaded more than about so many statements before is loaded again. By default nothing is. */
  readonly reach?: number;
}

type Loop = Extract<Statement, { kind: 'loop' }>;

/** A loop that stores nothing has no addresses to gain, so it stays a loop if its body is longer than this. */
const SHORT_BODY = 100;
const SHORT_LOOP = 4000;
/** Index arithmetic and forwarded loads leave no statement, so this many are read for each that may be made. */
const READ_PER_MADE = 4;

const ZERO = constantNode('index', 0);
const knownValue = (node: Node): number | undefined => (node.operation === 'constant' ? node.value : undefined);

class Unfit extends Error {}

function slotsStored(body: readonly Statement[]): Set<number> {
  const slots = new Set<number>();
  eachStatement(body, (statement) => statement.kind === 'store' && slots.add(statement.slot));
  return slots;
}

/** Whether it runs the same inner loops in every pass, as a loop over time steps or iterations does. */
function repeatsLoops({ body, counter }: Loop): boolean {
  const varying = new Set([counter]);
  let [hasLoops, steers] = [false, false];
  eachStatement(body, (statement) => {
    const varies = operandsOf(statement).some((node) => varying.has(node));
    hasLoops ||= statement.kind === 'loop';
    if (statement.kind === 'loop' || statement.kind === 'switch') steers ||= varies;
    if (!varies || statement.kind !== 'define' || statement.node.type !== 'index') return;
    varying.add(statement.node);
    steers ||= statement.node.operation === 'load';
  });
  return hasLoops && !steers;
}

const verdicts = new WeakMap<Loop, boolean>();

export function gainsByUnrolling(loop: Loop): boolean {
  if (!verdicts.has(loop)) {
    const { body, count, goesOn, overItems } = loop;
    const statements = statementCount(body);
    // One of a fixed count, such as a shot's over its directions, need then not hand its values on from pass to pass.
    const short = statements <= SHORT_BODY || statements * (knownValue(count) ?? SHORT_LOOP) <= SHORT_LOOP;
    verdicts.set(loop, !goesOn && !overItems && (short || (slotsStored(body).size > 0 && !repeatsLoops(loop))));
  }
  return verdicts.get(loop) as boolean;
}

function indexArithmetic(operation: Node['operation'], a: Node, b: Node): Node {
  const [x, y, neutral] = [knownValue(a), knownValue(b), operation === 'add' ? 0 : 1];
  if (x !== undefined && y !== undefined) return constantNode('index', operation === 'add' ? x + y : x * y);
  return x === neutral ? b : y === neutral ? a : pureNode(operation, 'index', [a, b]);
}

/** A branch that stores twice in one place selects twice by one mask. */
function selection([mask, ifTrue, ifFalse]: readonly Node[]): Node {
  const side = (node: Node, i: number): Node =>
    node.operation === 'select' && node.args[0] === mask ? node.args[i] : node;
  const [a, b] = [side(ifTrue, 1), side(ifFalse, 2)];
  return a === b ? a : pureNode('select', 'real', [mask, a, b]);
}

class Specialiser {
  readonly #kernel: Kernel;
  readonly #known: Known;
  readonly #values: readonly unknown[];
  readonly #copies = new Map<Node, Node>();
  /** By slot and place: the values that outputs are known to hold. */
  #memory: Map<number, { node: Node; since: number }>[];
  /** Counts the reals that have been defined. */
  #clock = 0;
  #item?: Node;
  #budget: number;

  constructor(kernel: Kernel, known: Known, limit: number) {
    this.#kernel = kernel;
    this.#known = known;
    this.#values = kernel.arguments.map(({ name }) => known.values[name]);
    this.#memory = kernel.arguments.map(() => new Map());
    this.#budget = READ_PER_MADE * limit;
  }

  run(): void {
    const { items } = this.#known;
    for (let item = 0; item < (items ?? 1); item++) {
      if (items !== undefined) this.#item = constantNode('index', item);
      this.#block(this.#kernel.body);
    }
  }

  #copyOf(node: Node): Node {
    if (node.operation === 'constant') return node;
    if (node.operation === 'item') return this.#item ?? node;
    if (node.operation !== 'count') return this.#copies.get(node) as Node;
    const count = this.#values[node.slot];
    return typeof count === 'number' ? constantNode('index', count) : node;
  }

  #block(body: readonly Statement[]): void {
    this.#budget -= body.length + 1;
    if (this.#budget < 0) throw new Unfit();
    for (const statement of body) {
      if (statement.kind === 'define') this.#copies.set(statement.node, this.#define(statement.node));
      else if (statement.kind === 'store') this.#store(statement);
      else if (statement.kind === 'loop') this.#loop(statement);
      else if (statement.kind === 'guard') {
        const body = this.#apart(() => this.#block(statement.body));
        emit({ kind: 'guard', mask: this.#copyOf(statement.mask), body });
      } else {
        const { bodies } = statement;
        const index = this.#copyOf(statement.index);
        if (index.operation === 'constant') this.#block(bodies[index.value] ?? bodies[bodies.length - 1]);
        else emit({ kind: 'switch', index, bodies: bodies.map((inner) => this.#apart(() => this.#block(inner))) });
      }
    }
  }

  /** Traces a body that may not run. It takes over what is known of scratch space, and loads all else anew. */
  #apart(work: () => void): Statement[] {
    const outer = this.#memory;
    const isScratch = (slot: number) => this.#known.scratch?.includes(this.#kernel.arguments[slot].name);
    this.#memory = outer.map((held, slot) => new Map(isScratch(slot) ? held : []));
    const [body] = nested(work);
    this.#memory = outer;
    eachStatement(body, (statement) => {
      if (statement.kind !== 'store') return;
      if (statement.base === ZERO) outer[statement.slot].delete(statement.offset);
      else outer[statement.slot].clear();
    });
    return body;
  }

  #define(node: Node): Node {
    const { operation, type } = node;
    const args = node.args.map((arg) => this.#copyOf(arg));
    if (operation === 'alias' && node.value === 0) return args[0];
    if (type === 'real') this.#clock++;
    if (operation === 'load') return this.#load(node, args[0]);
    if (type === 'index') return indexArithmetic(operation, args[0], args[1]);
    if (operation === 'select') return selection(args);
    if (this.#known.dropsZeros) {
      if (operation === 'neg') return new Real(args[0]).neg().node;
      if (operation === 'add' || operation === 'sub' || operation === 'mul')
        return new Real(args[0])[operation](new Real(args[1])).node;
    }
    return pureNode(operation, type, args, node);
  }

  #load({ type, slot, value: offset }: Node, at: Node): Node {
    const fixed = at.operation === 'constant';
    const [base, value] = fixed ? [ZERO, at.value + offset] : [at, offset];
    // A load before a block's start may be harmless, but no target takes a negative offset.
    if (value < 0) throw new Unfit();
    const table = this.#values[slot];
    if (fixed && table instanceof Int32Array && value in table) return constantNode('index', table[value]);
    if (this.#kernel.arguments[slot].kind !== 'output') return pureNode('load', type, [base], { slot, value });
    const held = fixed ? this.#memory[slot].get(value) : undefined;
    const { reach = Number.POSITIVE_INFINITY } = this.#known;
    if (held && (held.node.operation === 'constant' || this.#clock - held.since <= reach)) return held.node;
    const node = pinnedNode('load', type, [base], { slot, value });
    if (fixed) this.#memory[slot].set(value, { node, since: this.#clock });
    return node;
  }

  #store(statement: Extract<Statement, { kind: 'store' }>): void {
    const { slot } = statement;
    const [base, value, held] = [this.#copyOf(statement.base), this.#copyOf(statement.value), this.#memory[slot]];
    if (base.operation !== 'constant') {
      held.clear();
      emit({ kind: 'store', slot, base, offset: statement.offset, value });
      return;
    }
    const offset = base.value + statement.offset;
    if (held.get(offset)?.node !== value) emit({ kind: 'store', slot, base: ZERO, offset, value });
    held.set(offset, { node: value, since: this.#clock });
  }

  #loop(loop: Loop): void {
    const count = this.#copyOf(loop.count);
    const passes = knownValue(count);
    const unrolls = passes !== undefined && (passes < 2 || gainsByUnrolling(loop));
    if (!unrolls) {
      this.#keep(loop, count);
      return;
    }
    const carry = (values: readonly Node[]): void => {
      for (const [i, { variable }] of loop.carried.entries()) this.#copies.set(variable, values[i]);
    };
    carry(loop.carried.map(({ initial }) => this.#copyOf(initial)));
    for (let pass = 0; pass < passes; pass++) {
      this.#copies.set(loop.counter, constantNode('index', pass));
      this.#block(loop.body);
      carry(loop.carried.map(({ next }) => this.#copyOf(next)));
    }
  }

  #keep(loop: Loop, count: Node): void {
    const initials = loop.carried.map(({ initial }) => this.#copyOf(initial));
    for (const node of [loop.counter, ...loop.carried.map(({ variable }) => variable)])
      this.#copies.set(node, freeNode('variable', node.type));
    for (const slot of slotsStored(loop.body)) this.#memory[slot].clear();
    const body = this.#apart(() => this.#block(loop.body));
    const carried = loop.carried.map(({ variable, next }, i) => ({
      variable: this.#copyOf(variable),
      initial: initials[i],
      next: this.#copyOf(next),
    }));
    const goesOn = loop.goesOn && this.#copyOf(loop.goesOn);
    emit({ ...loop, count, counter: this.#copyOf(loop.counter), carried, goesOn, body });
  }
}

/** With the same name and arguments. Nothing if it would have more than `limit` statements. */
export function specialised(kernel: Kernel, known: Known, limit: number): Kernel | undefined {
  try {
    const [statements] = nested(() => new Specialiser(kernel, known, limit).run());
    const scratch = kernel.arguments.map(({ name }) => known.scratch?.includes(name) ?? false);
    const body = prune(withoutDeadStores(prune(statements), scratch));
    return statementCount(body) > limit ? undefined : { ...kernel, body, sequential: false };
  } catch (error) {
    if (error instanceof Unfit) return undefined;
    throw error;
  }
}
