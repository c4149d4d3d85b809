// Stores that no load can see.
import { eachStatement, type Node, type Statement, withBodies } from './graph.ts';

const isFixed = (base: Node): boolean => base.operation === 'constant';

function eachLoad(body: readonly Statement[], visit: (load: Node) => void): void {
  eachStatement(body, (statement) => {
    if (statement.kind === 'define' && statement.node.operation === 'load') visit(statement.node);
  });
}

/** Drops those that their own block overwrites first, and those to places of `scratch` slots that are never loaded. */
export function withoutDeadStores(body: readonly Statement[], scratch: readonly boolean[]): Statement[] {
  const loaded = scratch.map(() => new Set<number>());
  const anyPlaceRead = scratch.map((own) => !own);
  eachLoad(body, ({ slot, args, value }) => {
    if (isFixed(args[0])) loaded[slot].add(value);
    else anyPlaceRead[slot] = true;
  });

  const sift = (statements: readonly Statement[]): Statement[] => {
    const overwritten = scratch.map(() => new Set<number>());
    const see = ({ slot, args, value }: Node) =>
      isFixed(args[0]) ? overwritten[slot].delete(value) : overwritten[slot].clear();
    const kept: Statement[] = [];
    for (const statement of statements.toReversed()) {
      if (statement.kind !== 'store') eachLoad([statement], see);
      else if (isFixed(statement.base)) {
        const { slot, offset } = statement;
        if (overwritten[slot].has(offset) || !(anyPlaceRead[slot] || loaded[slot].has(offset))) continue;
        overwritten[slot].add(offset);
      }
      kept.push(withBodies(statement, sift));
    }
    return kept.reverse();
  };
  return sift(body);
}
