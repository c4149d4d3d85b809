import { call, type Expression, number } from './expression.ts';
import { COMPARISONS } from './parse.ts';
import { stepsOver } from './steps.ts';

const ZERO = number(0);
const ONE = number(1);
const TWO = number(2);
const PIECEWISE_CONSTANT = [...COMPARISONS, 'and', 'or', 'not', 'sign', 'floor', 'ceil', 'round'];

/** The slope of each function of one argument. */
const SLOPES = new Map(
  Object.entries<(x: Expression) => Expression>({
    sin: (x) => call('cos', x),
    cos: (x) => negative(call('sin', x)),
    tan: (x) => plus(ONE, power(call('tan', x), TWO)),
    asin: (x) => over(ONE, call('sqrt', minus(ONE, power(x, TWO)))),
    acos: (x) => over(number(-1), call('sqrt', minus(ONE, power(x, TWO)))),
    atan: (x) => over(ONE, plus(ONE, power(x, TWO))),
    sinh: (x) => call('cosh', x),
    cosh: (x) => call('sinh', x),
    tanh: (x) => minus(ONE, power(call('tanh', x), TWO)),
    exp: (x) => call('exp', x),
    log: (x) => over(ONE, x),
    log10: (x) => over(number(Math.LOG10E), x),
    sqrt: (x) => over(number(0.5), call('sqrt', x)),
    abs: (x) => call('sign', x),
  }),
);

/** The symbolic derivative. A step counts as flat; `switchesOf` says where the steps are. */
export function derivative(expression: Expression, variable: string): Expression {
  if (expression.kind === 'name') return expression.name === variable ? ONE : ZERO;
  if (expression.kind === 'table') {
    const { xs, ys, x } = expression;
    const slope = stepsOver(expression, (row) => (ys[row + 1] - ys[row]) / (xs[row + 1] - xs[row]));
    return times(slope, derivative(x, variable));
  }
  if (expression.kind !== 'call' || PIECEWISE_CONSTANT.includes(expression.name)) return ZERO;

  const { name, args } = expression;
  if (name === 'if') return either(args[0], derivative(args[1], variable), derivative(args[2], variable));
  if (args.length > 2) return derivative(call(name, call(name, ...args.slice(0, 2)), ...args.slice(2)), variable);
  const rates = args.map((arg) => derivative(arg, variable));
  if (rates.every((rate) => is(rate, 0))) return ZERO;
  const [a, b] = args;
  const [da, db] = rates;
  switch (name) {
    case 'neg':
      return negative(da);
    case '+':
      return plus(da, db);
    case '-':
      return minus(da, db);
    case '*':
      return plus(times(da, b), times(a, db));
    case '/':
      return over(minus(da, times(expression, db)), b);
    case '^':
      return plus(times(powerSlope(a, b), da), times(times(expression, call('log', a)), db));
    case 'atan2':
      return over(minus(times(b, da), times(a, db)), plus(power(a, TWO), power(b, TWO)));
    case 'hypot':
      return over(plus(times(a, da), times(b, db)), expression);
    case 'min':
      return either(call('<=', a, b), da, db);
    case 'max':
      return either(call('>=', a, b), da, db);
  }
  const slope = SLOPES.get(name);
  if (!slope) throw new Error(`${name}() has no derivative`);
  return times(slope(a), da);
}

/** Repeated derivatives of x^n bring the exponent to 0, and 0 × x^-1 would be NaN at x = 0. */
function powerSlope(base: Expression, exponent: Expression): Expression {
  const slope = times(exponent, power(base, minus(exponent, ONE)));
  return exponent.kind === 'number' ? slope : call('if', call('==', exponent, ZERO), ZERO, slope);
}

function is(expression: Expression, value: number): boolean {
  return expression.kind === 'number' && expression.value === value;
}

function negative(a: Expression): Expression {
  if (a.kind === 'number') return number(0 - a.value);
  return a.kind === 'call' && a.name === 'neg' ? a.args[0] : call('neg', a);
}

function plus(a: Expression, b: Expression): Expression {
  if (a.kind === 'number' && b.kind === 'number') return number(a.value + b.value);
  return is(a, 0) ? b : is(b, 0) ? a : call('+', a, b);
}

function minus(a: Expression, b: Expression): Expression {
  if (a.kind === 'number' && b.kind === 'number') return number(a.value - b.value);
  return is(a, 0) ? negative(b) : is(b, 0) ? a : call('-', a, b);
}

function times(a: Expression, b: Expression): Expression {
  if (is(a, 0) || is(b, 0)) return ZERO;
  if (a.kind === 'number' && b.kind === 'number') return number(a.value * b.value);
  return is(a, 1) ? b : is(b, 1) ? a : call('*', a, b);
}

function over(a: Expression, b: Expression): Expression {
  return is(a, 0) || is(b, 1) ? a : call('/', a, b);
}

function power(base: Expression, exponent: Expression): Expression {
  return is(exponent, 0) ? ONE : is(exponent, 1) ? base : call('^', base, exponent);
}

function either(condition: Expression, yes: Expression, no: Expression): Expression {
  return yes.kind === 'number' && is(no, yes.value) ? yes : call('if', condition, yes, no);
}
