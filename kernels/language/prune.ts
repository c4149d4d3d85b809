import { bodiesOf, type Node, operandsOf, type Statement, withBodies } from './graph.ts';

/** Drops everything that no store depends on. */
export function prune(body: readonly Statement[]): Statement[] {
  const feeds = new Map<Node, readonly Node[]>();
  const pending: Node[] = [];
  /** The loops and branches that have a store within. */
  const storing = new Set<Statement>();
  /** Tells whether it stores. */
  const survey = (statement: Statement): boolean => {
    if (statement.kind === 'define') return false;
    if (statement.kind === 'store') return pending.push(statement.base, statement.value) > 0;
    const stores = bodiesOf(statement).filter((inner) => inner.filter(survey).length > 0).length > 0;
    let control = operandsOf(statement);
    if (statement.kind === 'loop') {
      const { count, goesOn, carried } = statement;
      control = goesOn ? [count, goesOn] : [count];
      for (const { variable, initial, next } of carried) feeds.set(variable, [initial, next, ...control]);
    }
    if (!stores) return false;
    pending.push(...control);
    storing.add(statement);
    return true;
  };
  body.forEach(survey);

  const live = new Set<Node>();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (live.has(node)) continue;
    live.add(node);
    const sources = feeds.get(node) ?? node.args;
    for (let i = 0; i < sources.length; i++) pending.push(sources[i]);
  }

  const isLive = ({ variable }: { variable: Node }): boolean => live.has(variable);
  const isNeeded = (statement: Statement): boolean => {
    if (statement.kind === 'define') return live.has(statement.node);
    return (
      statement.kind === 'store' ||
      storing.has(statement) ||
      (statement.kind === 'loop' && statement.carried.some(isLive))
    );
  };
  const trimmed = (statement: Statement): Statement =>
    withBodies(
      statement.kind === 'loop' ? { ...statement, carried: statement.carried.filter(isLive) } : statement,
      keep,
    );
  const keep = (statements: readonly Statement[]): Statement[] => statements.filter(isNeeded).map(trimmed);
  return keep(body);
}
