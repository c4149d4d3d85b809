import { bodiesOf, type Node, operandsOf, type Statement } from './graph.ts';

function stores(statement: Statement): boolean {
  return statement.kind === 'store' || bodiesOf(statement).some((body) => body.some(stores));
}

/** Drops everything that no store depends on. */
export function prune(body: readonly Statement[]): Statement[] {
  const feeds = new Map<Node, readonly Node[]>();
  const pending: Node[] = [];
  const survey = (statement: Statement): void => {
    if (statement.kind === 'loop') {
      const { count, goesOn, carried } = statement;
      const control = goesOn ? [count, goesOn] : [count];
      for (const { variable, initial, next } of carried) feeds.set(variable, [initial, next, ...control]);
      if (stores(statement)) pending.push(...control);
    } else if (stores(statement)) pending.push(...operandsOf(statement));
    for (const inner of bodiesOf(statement)) inner.forEach(survey);
  };
  body.forEach(survey);

  const live = new Set<Node>();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (live.has(node)) continue;
    live.add(node);
    pending.push(...(feeds.get(node) ?? node.args));
  }

  const keep = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap((statement): Statement[] => {
      if (statement.kind === 'define') return live.has(statement.node) ? [statement] : [];
      if (statement.kind === 'loop') {
        const carried = statement.carried.filter(({ variable }) => live.has(variable));
        return carried.length > 0 || stores(statement) ? [{ ...statement, carried, body: keep(statement.body) }] : [];
      }
      if (!stores(statement)) return [];
      if (statement.kind === 'switch') return [{ ...statement, bodies: statement.bodies.map(keep) }];
      return [statement.kind === 'guard' ? { ...statement, body: keep(statement.body) } : statement];
    });
  return keep(body);
}
