// Records operations while a kernel's function runs, sharing equal ones.
import type { Node, NodeType, Operation, Statement } from './graph.ts';

interface Scope {
  readonly statements: Statement[];
  readonly known: Map<string, Node>;
}

const scopes: Scope[] = [];
const constants = new Map<string, Node>();
let nextId = 0;

type Details = Partial<Pick<Node, 'value' | 'slot' | 'rule'>>;

/** A node that no statement defines. */
export function freeNode(
  operation: Operation,
  type: NodeType,
  args: readonly Node[] = [],
  details: Details = {},
): Node {
  const { value = 0, slot = -1, rule } = details;
  return { id: nextId++, operation, type, args, value, slot, rule };
}

export function constantNode(type: NodeType, value: number): Node {
  const key = `${type} ${value}`;
  const node = constants.get(key) ?? freeNode('constant', type, [], { value: value + 0 });
  constants.set(key, node);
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

export function pureNode(operation: Operation, type: NodeType, args: readonly Node[], details: Details = {}): Node {
  const key = `${operation} ${args[0]?.id} ${args[1]?.id} ${args[2]?.id} ${details.value} ${details.slot}`;
  for (const scope of scopes) {
    const known = scope.known.get(key);
    if (known) return known;
  }
  const node = pinnedNode(operation, type, args, details);
  scopes[scopes.length - 1].known.set(key, node);
  return node;
}

/** Runs `body` and returns the statements that it made, without emitting them. */
export function nested<T>(body: () => T): [Statement[], T] {
  const statements: Statement[] = [];
  scopes.push({ statements, known: new Map() });
  try {
    return [statements, body()];
  } finally {
    scopes.pop();
  }
}
