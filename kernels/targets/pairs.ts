// Double-single arithmetic where a kernel needs it: a number is the sum of two floats, good to about 1e-14. Some arguments
// hold such pairs, and all that is stored in them is worked out in pairs, back to where it is marked `rough`.
import { eachStatement, type Kernel, type Node, type Statement, withBodies } from '../language/graph.ts';
import { prune } from '../language/prune.ts';
import { ROUGH } from '../language/real.ts';
import { constantNode, freeNode } from '../language/trace.ts';
import { SMALLEST, withinSingle } from './shader.ts';

/**
 * `single` is f32 alone. `again` follows it with only the stores that are not rough, in pairs. `throughout` has nothing rough, and
 * compares pairs too.
 */
export type Precision = 'single' | 'paired' | 'again' | 'throughout';

/** The functions of `pairArithmetic`, each after the word "pair". */
export const PAIR_OPERATIONS = ['Of', 'High', 'Low', 'Add', 'Sub', 'Mul', 'Div', 'Neg', 'Sqrt', 'Abs', 'Max', 'Less'];

const NOTHING = constantNode('real', 0);

/** Whether it takes more than a move or a comparison. */
export const isPairArithmetic = ({ operation, value }: Node): boolean =>
  operation === 'paired' && /Add|Sub|Mul|Div|Sqrt/.test(PAIR_OPERATIONS[value]);

const isRough = (node: Node): boolean => node.operation === 'alias' && node.value === ROUGH;
const isRead = (node: Node): boolean => node.slot >= 0 && node.type === 'real';
const isPlain = ({ type, operation }: Node): boolean =>
  type !== 'real' || operation === 'constant' || operation === 'round';

function withoutRoughStores(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) =>
    statement.kind === 'store' && isRough(statement.value) ? [] : withBodies(statement, withoutRoughStores),
  );
}

/** The nodes that the pairs in memory depend on. */
function preciseNodes(body: readonly Statement[], holdsPairs: readonly boolean[]): Set<Node> {
  const feeds = new Map<Node, readonly Node[]>();
  const pending: Node[] = [];
  eachStatement(body, (statement) => {
    if (statement.kind === 'store' && holdsPairs[statement.slot]) pending.push(statement.value);
    if (statement.kind !== 'loop') return;
    for (const { variable, initial, next } of statement.carried) feeds.set(variable, [initial, next]);
  });
  const precise = new Set<Node>();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (precise.has(node) || isPlain(node) || isRough(node) || (isRead(node) && !holdsPairs[node.slot])) continue;
    precise.add(node);
    if (!isRead(node)) pending.push(...(feeds.get(node) ?? node.args));
  }
  return precise;
}

type Nodes = Pick<ReadonlySet<Node>, 'has'>;

const ALL: Nodes = { has: (node) => !isPlain(node) || node.operation === 'less' };

class Rewriter {
  readonly #precise: Nodes;
  readonly #holdsPairs: readonly boolean[];
  readonly #singles = new Map<Node, Node>();
  readonly #pairs = new Map<Node, Node>();
  #statements: Statement[] = [];

  constructor(precise: Nodes, holdsPairs: readonly boolean[]) {
    this.#precise = precise;
    this.#holdsPairs = holdsPairs;
  }

  block(body: readonly Statement[], after?: () => void): Statement[] {
    const outer = this.#statements;
    const inner: Statement[] = [];
    this.#statements = inner;
    for (const statement of body) this.#rewrite(statement);
    after?.();
    this.#statements = outer;
    return inner;
  }

  #defined(node: Node): Node {
    this.#statements.push({ kind: 'define', node });
    return node;
  }

  #copy(node: Node, args: readonly Node[], slot = node.slot): Node {
    return this.#defined(freeNode(node.operation, node.type, args, { value: node.value, slot }));
  }

  #call(name: string, ...args: Node[]): Node {
    const value = PAIR_OPERATIONS.findIndex((each) => each.toLowerCase() === name.toLowerCase());
    if (value < 0) throw new Error(`Double-single arithmetic lacks the operation ${name}`);
    return this.#defined(freeNode('paired', name === 'less' ? 'mask' : 'real', args, { value }));
  }

  #single = (node: Node): Node => {
    const pair = this.#pairs.get(node);
    return this.#singles.get(node) ?? (pair ? this.#call('High', pair) : node);
  };

  #pair = (node: Node): Node => {
    if (node.operation !== 'constant') return this.#pairs.get(node) ?? this.#call('Of', this.#single(node), NOTHING);
    const value = withinSingle(node.value);
    const [high, low] = [Math.fround(value), value - Math.fround(value)];
    return this.#call('Of', constantNode('real', high), constantNode('real', Math.abs(low) > SMALLEST ? low : 0));
  };

  #define(node: Node): void {
    const { operation, args, slot } = node;
    if (!this.#precise.has(node)) this.#singles.set(node, this.#copy(node, args.map(this.#single)));
    else if (isRead(node)) {
      const halves = [slot, slot + this.#holdsPairs.length].map((half) =>
        this.#copy(node, args.map(this.#single), half),
      );
      this.#singles.set(node, halves[0]);
      this.#pairs.set(node, this.#call('Of', ...halves));
    } else if (operation === 'alias') this.#pairs.set(node, this.#pair(args[0]));
    else if (operation === 'less') this.#singles.set(node, this.#call(operation, ...args.map(this.#pair)));
    else if (operation === 'select')
      this.#pairs.set(node, this.#copy(node, [this.#single(args[0]), ...args.slice(1).map(this.#pair)]));
    else this.#pairs.set(node, this.#call(operation, ...args.map(this.#pair)));
  }

  #store(statement: Extract<Statement, { kind: 'store' }>): void {
    const { slot, value } = statement;
    const base = this.#single(statement.base);
    const high = this.#single(value);
    this.#statements.push({ ...statement, base, value: high });
    if (!this.#holdsPairs[slot]) return;
    const isPair = this.#pairs.has(value) || value.operation === 'constant';
    const low = isPair ? this.#call('Low', this.#pair(value)) : NOTHING;
    this.#statements.push({ ...statement, slot: slot + this.#holdsPairs.length, base, value: low });
  }

  #loop(loop: Extract<Statement, { kind: 'loop' }>): void {
    const convert = (variable: Node, node: Node): Node =>
      this.#precise.has(variable) ? this.#pair(node) : this.#single(node);
    const initials = loop.carried.map(({ variable, initial }) => convert(variable, initial));
    for (const { variable } of loop.carried) if (this.#precise.has(variable)) this.#pairs.set(variable, variable);
    let [nexts, goesOn]: [Node[], Node?] = [[]];
    const body = this.block(loop.body, () => {
      nexts = loop.carried.map(({ variable, next }) => convert(variable, next));
      goesOn = loop.goesOn && this.#single(loop.goesOn);
    });
    const carried = loop.carried.map(({ variable }, i) => ({ variable, initial: initials[i], next: nexts[i] }));
    this.#statements.push({ ...loop, count: this.#single(loop.count), carried, goesOn, body });
  }

  #rewrite(statement: Statement): void {
    if (statement.kind === 'define') this.#define(statement.node);
    else if (statement.kind === 'store') this.#store(statement);
    else if (statement.kind === 'loop') this.#loop(statement);
    else {
      const inner = withBodies(statement, (body) => this.block(body));
      const head =
        statement.kind === 'guard' ? { mask: this.#single(statement.mask) } : { index: this.#single(statement.index) };
      this.#statements.push({ ...inner, ...head });
    }
  }
}

/** It has each argument twice: the second time, after all the first ones, for the low halves of its pairs. */
export function inPairs(kernel: Kernel, holdsPairs: readonly boolean[], precision: Precision): Kernel {
  const body = precision === 'again' ? prune(withoutRoughStores(kernel.body)) : kernel.body;
  const precise =
    precision === 'single' ? new Set<Node>() : precision === 'throughout' ? ALL : preciseNodes(body, holdsPairs);
  return {
    ...kernel,
    arguments: [...kernel.arguments, ...kernel.arguments.map(({ name, kind }) => ({ name: `${name} low`, kind }))],
    body: prune(new Rewriter(precise, holdsPairs).block(body)),
  };
}
