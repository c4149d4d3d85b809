// When each value of a kernel is last needed, so that its storage can be used again.
import { bodiesOf, type Node, operandsOf, resolved, type Statement } from '../language/graph.ts';

export interface Lifetime {
  readonly depth: number;
  /** The last statement of its own block that reads it, or that holds one that does. Undefined: the block's end. */
  last: Statement | undefined;
}

export function lifetimesOf(body: readonly Statement[]): Map<Node, Lifetime> {
  const lifetimes = new Map<Node, Lifetime>();
  const open: (Statement | undefined)[] = [];
  const read = (node: Node): void => {
    const lifetime = lifetimes.get(resolved(node));
    if (lifetime) lifetime.last = open[lifetime.depth];
  };
  const walk = (statements: readonly Statement[], depth: number): void => {
    for (const statement of statements) {
      if (statement.kind === 'define' && statement.node.operation === 'alias') continue;
      open[depth] = statement;
      if (statement.kind === 'define') {
        statement.node.args.forEach(read);
        lifetimes.set(statement.node, { depth, last: statement });
        continue;
      }
      if (statement.kind === 'loop') {
        for (const { variable } of statement.carried) lifetimes.set(variable, { depth, last: statement });
      }
      if (statement.kind !== 'store') for (const inner of bodiesOf(statement)) walk(inner, depth + 1);
      open[depth + 1] = undefined;
      operandsOf(statement).forEach(read);
    }
  };
  walk(body, 0);
  return lifetimes;
}
