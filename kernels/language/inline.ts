// Kernels within a kernel, so that one call can take a case through them all.
import type { Kernel, Node, Statement } from './graph.ts';
import type { Index, Signature } from './kernel.ts';
import { constantNode, emit, freeNode } from './trace.ts';

/** Does the work of `called` here, for so many `items` or else for one. `nameOf` gives the names of its arguments in `k`. */
export function inline(k: Signature, called: Kernel, items?: Index, nameOf = (own: string): string => own): void {
  const slots = called.arguments.map(({ name, kind }) => k.share(nameOf(name), kind));
  const item = items ? freeNode('variable', 'index') : constantNode('index', 0);
  const copies = new Map<Node, Node>();
  const moved = (node: Node): Node =>
    freeNode(node.operation, node.type, node.args.map(copyOf), { value: node.value, slot: slots[node.slot] });
  const copyOf = (node: Node): Node =>
    node.operation === 'item' ? item : node.operation === 'count' ? moved(node) : (copies.get(node) ?? node);

  const copy = (statement: Statement): Statement => {
    switch (statement.kind) {
      case 'define':
        copies.set(statement.node, moved(statement.node));
        return { kind: 'define', node: copyOf(statement.node) };
      case 'store':
        return {
          ...statement,
          slot: slots[statement.slot],
          base: copyOf(statement.base),
          value: copyOf(statement.value),
        };
      case 'guard':
        return { kind: 'guard', mask: copyOf(statement.mask), body: statement.body.map(copy) };
      case 'switch':
        return {
          kind: 'switch',
          index: copyOf(statement.index),
          bodies: statement.bodies.map((body) => body.map(copy)),
        };
      case 'loop': {
        const body = statement.body.map(copy);
        const carried = statement.carried.map((own) => ({
          ...own,
          initial: copyOf(own.initial),
          next: copyOf(own.next),
        }));
        const goesOn = statement.goesOn && copyOf(statement.goesOn);
        return { ...statement, count: copyOf(statement.count), carried, goesOn, body };
      }
    }
  };
  const body = called.body.map(copy);
  if (items) emit({ kind: 'loop', count: items.node, counter: item, carried: [], body, overItems: true });
  else body.forEach(emit);
}
