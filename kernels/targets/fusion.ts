// Finds the sums that can take over a product, for targets that have a fused multiply-add.
import { bodiesOf, type Node, operandsOf, resolved, type Statement } from '../language/graph.ts';

export interface Fusion {
  /** By sum or difference: the two factors, and what their product is added to or taken from. */
  readonly sums: ReadonlyMap<Node, readonly Node[]>;
  /** The products that are no longer needed on their own. */
  readonly products: ReadonlySet<Node>;
}

export const NO_FUSION: Fusion = { sums: new Map(), products: new Set() };

function countUses(body: readonly Statement[], uses: Map<Node, number>): void {
  for (const statement of body) {
    if (statement.kind === 'define' && statement.node.operation === 'alias') continue;
    for (const node of operandsOf(statement)) uses.set(resolved(node), (uses.get(resolved(node)) ?? 0) + 1);
    for (const inner of bodiesOf(statement)) countUses(inner, uses);
  }
}

export function fusionOf(body: readonly Statement[]): Fusion {
  const uses = new Map<Node, number>();
  countUses(body, uses);
  const [sums, products] = [new Map<Node, Node[]>(), new Set<Node>()];
  const walk = (statements: readonly Statement[]): void => {
    // A product stays in its own block, or it would be repeated in every pass of a loop.
    const free = new Set<Node>();
    for (const statement of statements) {
      bodiesOf(statement).forEach(walk);
      if (statement.kind !== 'define' || statement.node.type !== 'real') continue;
      const { node } = statement;
      if (node.operation === 'mul' && uses.get(node) === 1) free.add(node);
      if (node.operation !== 'add' && node.operation !== 'sub') continue;
      const [left, right] = node.args.map(resolved);
      const product = free.has(right) ? right : node.operation === 'add' && free.has(left) ? left : undefined;
      if (!product) continue;
      sums.set(node, [...product.args, product === right ? left : right]);
      products.add(product);
    }
  };
  walk(body);
  return { sums, products };
}
