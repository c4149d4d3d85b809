// The operations of a study's expressions, on traced numbers. As on the host, NaN passes through all of them but the side
// of an `if` that is not taken.
import { ratesAlong, withShortcut } from '../language/differentiate.ts';
import { and, choose, equal, type Flag, flag, not, or } from '../language/flags.ts';
import type { Node } from '../language/graph.ts';
import { held, type Mask, Real, real, select } from '../language/real.ts';
import { atan2, cosineAndSine, exp, floor, hyperbolicCosineAndSine, log, power, tanh } from '../math/functions.ts';

/** Keeps a product out of a fused sum, so that `(1 - 3 * t)^1.5` has the host's zero at its end, and no root of −1e-17. */
export const rounded = (product: Real): Real => (product.constant === undefined ? product.max(product) : product);

const isNumber = (x: Real): Mask => real(-1).less(x.abs());
const isTrue = (x: Real): Flag => flag(real(0).less(x.abs()));
export const sign = (x: Real): Real => held(select(real(0).less(x), 1, select(x.less(0), -1, x)));
const cathetus = (x: Real): Real => real(1).sub(x).mul(x.add(1)).sqrt();

/** How far a function may be from the host's, as a share of its value. */
const ROUNDING = 2e-14;

/** What a formula would come to if none of its terms cancelled. */
function sizeOf(node: Node, known = new Map<Node, Real>()): Real {
  const of = (i: number): Real => known.get(node.args[i]) ?? sizeOf(node.args[i], known);
  const { operation, args } = node;
  let size = new Real(node).abs();
  if (operation === 'add' || operation === 'sub') size = of(0).add(of(1));
  else if (operation === 'mul') size = of(0).mul(of(1));
  else if (operation === 'div') size = of(0).div(new Real(args[1]).abs());
  else if (operation === 'neg' || operation === 'max') size = of(0);
  known.set(node, size);
  return size;
}

/** Zero where rounding alone has made it negative. In `cosh(1) - cosh(t)`, the host finds one term and the kernel the other. */
function radicand(x: Real): Real {
  const value = select(sizeOf(x.node).mul(-ROUNDING).less(x), x.max(0), x);
  return withShortcut(value, (rateOf) => rateOf(x));
}

function raised(base: Real, exponent: Real): Real {
  const value = rounded(power(Number.isInteger(exponent.constant) ? base : radicand(base), exponent));
  // A power of zero would turn NaN into 1.
  return exponent.constant ? value : select(isNumber(base), value, base);
}

/** Without squares, which could leave the range of numbers. */
function hypotenuse(a: Real, b: Real): Real {
  const longer = a.abs().max(b.abs());
  const scale = select(real(0).less(longer), longer, 1);
  const length = rounded(a.div(scale).square().add(b.div(scale).square()).sqrt().mul(scale));
  const value: Real = withShortcut(length, (rateOf) =>
    a
      .div(value)
      .mul(rateOf(a))
      .add(b.div(value).mul(rateOf(b))),
  );
  return value;
}

const condition =
  (holds: (a: Real, b: Real) => Flag) =>
  (a: Real, b = a): Real => {
    const both = a.abs().add(b.abs());
    return held(select(isNumber(both), holds(a, b), both));
  };
const below = (a: Real, b: Real): Flag => flag(a.less(b));
const differ = (a: Real, b: Real): Flag => below(a, b).max(below(b, a));

/** `min`, `max` and `hypot` take two arguments here. */
const OPERATIONS: Readonly<Record<string, (a: Real, b: Real, c: Real) => Real>> = {
  '+': (a, b) => a.add(b),
  '-': (a, b) => a.sub(b),
  '*': (a, b) => rounded(a.mul(b)),
  '/': (a, b) => a.div(b),
  '^': raised,
  neg: (a) => a.neg(),
  sin: (a) => cosineAndSine(a)[1],
  cos: (a) => cosineAndSine(a)[0],
  tan: (a) => cosineAndSine(a).reduceRight((sine, cosine) => sine.div(cosine)),
  asin: (a) => atan2(a, cathetus(a)),
  acos: (a) => atan2(cathetus(a), a),
  atan: (a) => atan2(a, real(1)),
  atan2,
  sinh: (a) => hyperbolicCosineAndSine(a)[1],
  cosh: (a) => hyperbolicCosineAndSine(a)[0],
  tanh,
  exp,
  log,
  log10: (a) => log(a).mul(Math.LOG10E),
  sqrt: (a) => radicand(a).sqrt(),
  hypot: hypotenuse,
  abs: (a) => a.abs(),
  sign,
  floor,
  ceil: (a) => floor(a.neg()).neg(),
  round: (a) => sign(a).mul(floor(a.abs().add(0.5))),
  min: (a, b) => select(b.less(a), b, select(isNumber(b), a, b)),
  max: (a, b) => select(a.less(b), b, select(isNumber(b), a, b)),
  '<': condition(below),
  '>': condition((a, b) => below(b, a)),
  '<=': condition((a, b) => not(below(b, a))),
  '>=': condition((a, b) => not(below(a, b))),
  '==': condition((a, b) => not(differ(a, b))),
  '!=': condition(differ),
  not: condition((a) => not(isTrue(a))),
  and: condition((a, b) => isTrue(a).mul(isTrue(b))),
  or: condition((a, b) => isTrue(a).max(isTrue(b))),
  if: (test, yes, no) => select(real(0).less(test.abs()), yes, select(isNumber(test), no, test)),
};

/** A part of a formula. */
export interface Operated {
  readonly value: Real;
  /** Whether it is known to keep its value nearby, as `a * t` does with a = 0. */
  readonly isFixed: Flag;
  /** Whether a slope in it can be infinite where its value is not. */
  readonly isSteep?: boolean;
  /** Whether it has branches, so that it can stand still on a stretch and move on the next. */
  readonly hasBranches?: boolean;
}

const STEEP = ['sqrt', '^', 'hypot', 'asin', 'acos', 'atan2'];

const BRANCHING = 'abs sign floor ceil round min max if < > <= >= == != not and or'.split(' ');

const slopeOf = (value: Real, variable: Real): Real => ratesAlong([value], [[variable, 1]])[0];

/** Whether a part keeps its value nearby. A slope of zero alone would take the kink of `sqrt(abs(t)^2)` for that. */
function standsStill({ value, isFixed, hasBranches }: Operated, variables: readonly Real[]): Flag {
  if (!hasBranches) return isFixed;
  const rates = variables.flatMap((t) => [slopeOf(value, t), slopeOf(slopeOf(value, t), t)]);
  return or(isFixed, and(...rates.map((rate) => equal(rate, 0))));
}

/** Any number of operands. What stands still gets no slope, where the chain rule would multiply zero by infinity. */
export function operate(name: string, operands: readonly Operated[], variables: readonly Real[]): Operated {
  const [a, b, ...others] = operands.map(({ value }) => value);
  const first = OPERATIONS[name](a, b, others[0]);
  const value = name === 'if' ? first : others.reduce((total, next) => OPERATIONS[name](total, next, next), first);
  const steepens = STEEP.includes(name) && !(name === '^' && Number.isInteger(b.constant));
  const holdsSteep = operands.some((operand) => operand.isSteep);
  const hasBranches = BRANCHING.includes(name) || operands.some((operand) => operand.hasBranches);
  // Any of these that is zero makes the result so.
  const factors = name === '*' ? [a, b] : name === '/' || name === '^' ? [a] : [];
  const isGuarded = steepens || (holdsSteep && factors.length > 0);
  const still = operands.map((operand) => (isGuarded ? standsStill(operand, variables) : operand.isFixed));
  const isFixed = or(
    and(...still),
    ...factors.flatMap((factor, i) => (still[i].constant === 0 ? [] : and(still[i], not(isTrue(factor))))),
  );
  const guarded = isGuarded && isFixed.constant !== 0 ? choose(isFixed, held(value), value) : value;
  return { value: guarded, isFixed, isSteep: steepens || holdsSteep, hasBranches };
}
