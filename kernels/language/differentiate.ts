// Forward-mode automatic differentiation on the graph.

import type { Node } from './graph.ts';
import { held, type Operand, Real, real, select } from './real.ts';
import { pinnedNode } from './trace.ts';

/** Some values, each with its rate of change. The values must be nodes of their own: loads, loop state or `held`. */
export type Direction = readonly (readonly [value: Real, rate: Operand])[];

/** `isKnown` tells whether a node's rate is at hand already. */
function chainRule(node: Node, rateOf: (node: Node) => Real, isKnown: (node: Node) => boolean): Real {
  const result = new Real(node);
  const [a, b] = node.args.map((arg) => new Real(arg));
  const rate = (i: number): Real => rateOf(node.args[i]);
  // The two terms of a product's rate join the sum one by one, so that each can be a fused multiply-add.
  const joined = (operation: 'add' | 'sub', first: Node, second: Node): Real => {
    const start = rateOf(first);
    if (second.operation !== 'mul' || isKnown(second)) return start[operation](rateOf(second));
    const [x, y] = second.args;
    return start[operation](rateOf(x).mul(new Real(y)))[operation](new Real(x).mul(rateOf(y)));
  };
  switch (node.operation) {
    case 'add':
      return b.node.operation === 'mul' ? joined('add', a.node, b.node) : joined('add', b.node, a.node);
    case 'sub':
      return joined('sub', a.node, b.node);
    case 'neg':
      return rate(0).neg();
    case 'mul':
      return rate(0)
        .mul(b)
        .add(a.mul(rate(1)));
    case 'div':
      return rate(0)
        .sub(result.mul(rate(1)))
        .div(b);
    case 'sqrt':
      return rate(0).div(result.mul(2));
    case 'abs':
      return select(a.less(0), rate(0).neg(), rate(0));
    case 'max':
      return select(a.less(b), rate(1), rate(0));
    case 'select':
      return select({ mask: node.args[0] }, rate(1), rate(2));
    case 'alias':
      if (node.rule?.shortcut) return new Real(node.rule.shortcut(rateOf));
      return node.rule ? rateOf(node.rule.source).mul(new Real(node.rule.slope())) : real(0);
    default:
      return real(0);
  }
}

/** The rates of `outputs` along a direction. It does not look into loops: use `foldWithRates` for those. */
export function ratesAlong(outputs: readonly Real[], direction: Direction): Real[] {
  if (direction.every(([, rate]) => real(rate).constant === 0)) return outputs.map(() => real(0));
  const rates = new Map(direction.map(([value, rate]) => [value.node, real(rate)]));
  const isKnown = (node: Node): boolean => rates.has(node);
  const rateOf = (node: Node): Real => {
    const rate = rates.get(node) ?? chainRule(node, rateOf, isKnown);
    rates.set(node, rate);
    return rate;
  };
  return outputs.map(({ node }) => rateOf(node));
}

/** `result[i][j]` is the derivative of output i by input j. */
export function jacobian(outputs: readonly Real[], inputs: readonly Real[]): Real[][] {
  const columns = inputs.map((input) => ratesAlong(outputs, [[input, 1]]));
  return outputs.map((_, i) => columns.map((column) => column[i]));
}

/** The graph of `outputs` with some nodes put to zero, simplified anew. */
function atZero(outputs: readonly Real[], zeroed: readonly Real[]): Real[] {
  const values = new Map(zeroed.map(({ node }) => [node, real(0)]));
  const rebuild = (node: Node): Real => {
    const known = values.get(node);
    if (known) return known;
    const args = node.operation === 'load' ? [] : node.args.map(rebuild);
    const [a, b, c] = args;
    let value = new Real(node);
    if (args.some((arg, i) => arg.node !== node.args[i])) {
      const { operation } = node;
      if (operation === 'alias') value = a.constant === undefined ? held(a) : a;
      else if (operation === 'select') value = select({ mask: a.node }, b, c);
      else if (operation === 'less') value = new Real(a.less(b).mask);
      else if (operation === 'neg' || operation === 'sqrt' || operation === 'abs' || operation === 'round')
        value = a[operation]();
      else value = a[operation as 'add' | 'sub' | 'mul' | 'div' | 'max'](b);
    }
    values.set(node, value);
    return value;
  };
  return outputs.map(({ node }) => rebuild(node));
}

/** The first-order part about zero of a function that is zero there, evaluated at `inputs`. */
export function linearPart(inputs: readonly Real[], compute: (inputs: Real[]) => readonly Real[]): Real[] {
  const origin = inputs.map(() => held(0));
  const direction = origin.map((zero, i) => [zero, inputs[i]] as const);
  return atZero(ratesAlong(compute(origin), direction), origin);
}

/** `compute(x)`, whose slope is found once and shared by all directions. `x` must be a node of its own, such as a sum. */
export function ofOne(x: Real, compute: (x: Real) => Real): Real {
  if (x.constant !== undefined) return compute(x);
  return withSlope(compute(x), x, () => ofOne(x, (y) => ratesAlong([compute(y)], [[y, 1]])[0]));
}

/** `values`, with a cheaper way to their rates than the chain rule finds. */
export function withShortcuts(
  values: readonly Real[],
  rates: (rateOf: (earlier: Real) => Real) => readonly Real[],
): Real[] {
  // One call serves all the values of a direction.
  let last: { rateOf: unknown; rates: readonly Real[] } | undefined;
  return values.map((value, i) => {
    if (value.constant !== undefined) return value;
    const shortcut = (rateOf: (node: Node) => { node: Node }): Node => {
      if (last?.rateOf !== rateOf) last = { rateOf, rates: rates(({ node }) => new Real(rateOf(node).node)) };
      return last.rates[i].node;
    };
    const rule = { source: value.node, slope: () => real(1).node, shortcut };
    return new Real(pinnedNode('alias', 'real', [value.node], { rule }));
  });
}

export const withShortcut = (value: Real, rate: (rateOf: (earlier: Real) => Real) => Real): Real =>
  withShortcuts([value], (rateOf) => [rate(rateOf)])[0];

/** `value`, with its derivative by `source` given instead of traced. It may depend on nothing else that varies. */
export function withSlope(value: Real, source: Real, slope: () => Real): Real {
  return new Real(
    pinnedNode('alias', 'real', [value.node], { rule: { source: source.node, slope: () => slope().node } }),
  );
}
