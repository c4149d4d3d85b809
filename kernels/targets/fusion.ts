// Lets sums take over products, for targets that have a fused multiply-add. That decides where a kernel rounds, so it
// comes before any other change to it.
import { eachStatement, type Kernel, type Node, operandsOf, resolved, type Statement } from '../language/graph.ts';
import { freeNode } from '../language/trace.ts';

/** Also without aliases. */
export function fused(kernel: Kernel): Kernel {
  const uses = new Map<Node, number>();
  eachStatement(kernel.body, (statement) => {
    if (statement.kind === 'define' && statement.node.operation === 'alias') return;
    const operands = operandsOf(statement);
    for (let i = 0; i < operands.length; i++) {
      const node = resolved(operands[i]);
      if (node.operation === 'mul') uses.set(node, (uses.get(node) ?? 0) + 1);
    }
  });
  const copies = new Map<Node, Node>();
  const copyOf = (node: Node): Node => copies.get(node) ?? node;

  function rewrite(body: readonly Statement[]): Statement[] {
    const statements: (Statement | undefined)[] = [];
    /** Where those used once are. A product stays in its own block, or it would be repeated in every pass of a loop. */
    const products = new Map<Node, number>();
    const define = (node: Node): Node => {
      const { operation, type } = node;
      const args = node.args.map(copyOf);
      if (type !== 'real' || (operation !== 'add' && operation !== 'sub')) return freeNode(operation, type, args, node);
      const side = products.has(args[1]) ? 1 : operation === 'add' && products.has(args[0]) ? 0 : -1;
      if (side < 0) return freeNode(operation, type, args);
      statements[products.get(args[side]) as number] = undefined;
      return freeNode(`${operation}Product`, type, [...args[side].args, args[1 - side]]);
    };
    for (const statement of body) {
      if (statement.kind !== 'define') statements.push(rewritten(statement));
      else if (statement.node.operation === 'alias') copies.set(statement.node, copyOf(statement.node.args[0]));
      else {
        const node = define(statement.node);
        copies.set(statement.node, node);
        if (node.operation === 'mul' && uses.get(statement.node) === 1) products.set(node, statements.length);
        statements.push({ kind: 'define', node });
      }
    }
    return statements.filter((statement) => statement !== undefined);
  }

  function rewritten(statement: Exclude<Statement, { kind: 'define' }>): Statement {
    switch (statement.kind) {
      case 'store':
        return { ...statement, base: copyOf(statement.base), value: copyOf(statement.value) };
      case 'guard':
        return { kind: 'guard', mask: copyOf(statement.mask), body: rewrite(statement.body) };
      case 'switch':
        return { kind: 'switch', index: copyOf(statement.index), bodies: statement.bodies.map(rewrite) };
      case 'loop': {
        const body = rewrite(statement.body);
        const carried = statement.carried.map(({ variable, initial, next }) => ({
          variable,
          initial: copyOf(initial),
          next: copyOf(next),
        }));
        const goesOn = statement.goesOn && copyOf(statement.goesOn);
        return { ...statement, count: copyOf(statement.count), carried, goesOn, body };
      }
    }
  }

  return { ...kernel, body: rewrite(kernel.body) };
}
