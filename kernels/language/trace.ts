// Records operations while a kernel's function runs, sharing equal ones.
import type { Node, NodeType, Operation, Statement } from './graph.ts';

interface Scope {
  readonly statements: Statement[];
  /** The lists that hold nodes of this scope, once for each such node. */
  readonly lists: Node[][];
}

const scopes: Scope[] = [];
const constants = { real: new Map<number, Node>(), index: new Map<number, Node>() };
/** The nodes of all open scopes, by a hash of what they compute. Those of an inner scope come last. */
const known = new Map<number, Node[]>();
let nextId = 0;

type Details = Partial<Pick<Node, 'value' | 'slot' | 'rule'>>;
const NONE: Details = {};

/** A node that no statement defines. */
export function freeNode(
  operation: Operation,
  type: NodeType,
  args: readonly Node[] = [],
  details: Details = NONE,
): Node {
  const { value = 0, slot = -1, rule } = details;
  return { id: nextId++, operation, type, args, value, slot, rule };
}

export function constantNode(type: 'real' | 'index', value: number): Node {
  let node = constants[type].get(value);
  if (!node) {
    node = freeNode('constant', type, [], { value: value + 0 });
    constants[type].set(value, node);
  }
  return node;
}

export function emit(statement: Statement): void {
  const scope = scopes.at(-1);
  if (!scope) throw new Error('Kernel values can only be used while a kernel is being traced');
  scope.statements.push(statement);
}

/** A node that must be evaluated here, such as a load of something that may change. */
export function pinnedNode(operation: Operation, type: NodeType, args: readonly Node[], details?: Details): Node {
  const node = freeNode(operation, type, args, details);
  emit({ kind: 'define', node });
  return node;
}

export function pureNode(operation: Operation, type: NodeType, args: readonly Node[], details: Details = NONE): Node {
  const { value = 0, slot = -1 } = details;
  const hash = (Math.imul(args[0].id, 40503) + (args[1]?.id ?? 64 * value + slot)) & 0x3fffffff;
  let list = known.get(hash);
  if (!list) {
    list = [];
    known.set(hash, list);
  }
  for (let i = 0; i < list.length; i++) {
    const other = list[i];
    const sameArgs = other.args[0] === args[0] && other.args[1] === args[1] && other.args[2] === args[2];
    if (sameArgs && other.operation === operation && other.value === value && other.slot === slot) return other;
  }
  const node = pinnedNode(operation, type, args, details);
  list.push(node);
  scopes[scopes.length - 1].lists.push(list);
  return node;
}

/** Runs `body` and returns the statements that it made, without emitting them. */
export function nested<T>(body: () => T): [Statement[], T] {
  const statements: Statement[] = [];
  const lists: Node[][] = [];
  scopes.push({ statements, lists });
  try {
    return [statements, body()];
  } finally {
    scopes.pop();
    if (scopes.length === 0) known.clear();
    else for (const list of lists) list.pop();
  }
}
