// Reverse-mode automatic differentiation on the graph. What it builds can be differentiated forward again.
import type { Node } from './graph.ts';
import { type Operand, Real, real, select } from './real.ts';

/** The nodes whose change moves this one. */
function sourcesOf({ operation, args, rule }: Node): readonly Node[] {
  if (operation === 'alias') return rule ? [rule.source] : [];
  if (operation === 'select') return args.slice(1);
  return ['add', 'sub', 'neg', 'mul', 'div', 'sqrt', 'abs', 'max'].includes(operation) ? args : [];
}

/** The share of a node's weight that goes to its i-th source. */
function share(node: Node, i: number, weight: Real): Real {
  const result = new Real(node);
  const [a, b] = node.args.map((arg) => new Real(arg));
  switch (node.operation) {
    case 'sub':
      return i === 0 ? weight : weight.neg();
    case 'neg':
      return weight.neg();
    case 'mul':
      return weight.mul(i === 0 ? b : a);
    case 'div':
      return i === 0 ? weight.div(b) : weight.div(b).mul(result).neg();
    case 'sqrt':
      return weight.div(result.mul(2));
    case 'abs':
      return select(a.less(0), weight.neg(), weight);
    case 'max':
      return i === 0 ? select(a.less(b), 0, weight) : select(a.less(b), weight, 0);
    case 'select':
      return i === 0 ? select({ mask: a.node }, weight, 0) : select({ mask: a.node }, 0, weight);
    default:
      return node.rule ? weight.mul(new Real(node.rule.slope())) : weight;
  }
}

/** The gradient of Σ weight · output by `inputs`, with the weights held. It does not look into loops. */
export function gradient(outputs: readonly Real[], weights: readonly Operand[], inputs: readonly Real[]): Real[] {
  const moves = new Map(inputs.map(({ node }) => [node, true]));
  const order: Node[] = [];
  const visit = (node: Node): boolean => {
    const known = moves.get(node);
    if (known !== undefined) return known;
    const moved = sourcesOf(node).map(visit).includes(true);
    moves.set(node, moved);
    if (moved) order.push(node);
    return moved;
  };
  const totals = new Map<Node, Real>();
  const credit = (node: Node, weight: Operand): void => void totals.set(node, real(weight).add(totals.get(node) ?? 0));
  for (const [i, { node }] of outputs.entries()) if (visit(node)) credit(node, weights[i]);
  for (const node of order.reverse()) {
    const weight = totals.get(node);
    if (!weight || weight.constant === 0) continue;
    for (const [i, source] of sourcesOf(node).entries()) if (moves.get(source)) credit(source, share(node, i, weight));
  }
  return inputs.map(({ node }) => totals.get(node) ?? real(0));
}
