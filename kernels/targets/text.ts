// The printer of every target that is text. A dialect says how its language spells each thing.
import { type Node, type NodeType, resolved, type Statement } from '../language/graph.ts';

/** An entry of argument `slot`, at `base + offset`. A base of zero is left out. */
export interface Address {
  readonly slot: number;
  readonly base: string | undefined;
  readonly offset: number;
}

/** The code around a body defines `item`, and `n0`, `n1`, … for the arguments that are counts. */
export interface Dialect {
  literal(node: Node): string;
  constant(name: string, value: string, type: NodeType): string;
  variable(name: string, value: string): string;
  /** An index is read from a table. */
  load(address: Address, type: NodeType): string;
  /** The address's base is a real. */
  gather?(address: Address): string;
  store(address: Address, value: string): string;
  choose(mask: string, ifTrue: string, ifFalse: string): string;
  call(operation: 'sqrt' | 'abs' | 'round', argument: string): string;
  /** `a < b ? b : a`, if the language has a better way to say it. */
  max?(a: string, b: string): string;
  paired?(operation: number, operands: readonly string[]): string;
  repeat(counter: string, count: string, body: string): string;
  /** Ends the loop unless the mask holds for some case. Without it, loops make all their passes. */
  breakUnless?(mask: string): string;
  /** Runs `body` where the mask holds, and perhaps elsewhere. */
  guard(mask: string, body: string): string;
}

const INFIX: Partial<Record<Node['operation'], string>> = { add: '+', sub: '-', mul: '*', div: '/', less: '<' };

/**
 * The text holds only numbers and generated names, so nothing from a study can reach it. Values are numbered as they
 * appear, so equal kernels have equal texts. Fused sums become calls of `fused(a, b, c)`, for a · b + c.
 */
export function printBody(body: readonly Statement[], dialect: Dialect): string {
  const names = new Map<Node, string>();

  function name(original: Node): string {
    const node = resolved(original);
    if (node.operation === 'constant') return dialect.literal(node);
    if (node.operation === 'count') return `n${node.slot}`;
    if (node.operation === 'item') return 'item';
    if (!names.has(node)) names.set(node, `v${names.size}`);
    return names.get(node) as string;
  }

  const address = (slot: number, base: Node, offset: number): Address => ({
    slot,
    base: base.operation === 'constant' ? undefined : name(base),
    offset,
  });

  function expression(node: Node): string {
    const { args } = node;
    const fused = node.operation === 'addProduct' || node.operation === 'subProduct';
    // Which of two operands was traced first depends on other kernels if it is a constant, since those are shared.
    const swap = args[0].operation === 'constant' && (fused || node.operation === 'add' || node.operation === 'mul');
    const [a, b, c] = (swap ? [args[1], args[0], ...args.slice(2)] : args).map(name);
    if (fused) return `fused(${node.operation === 'subProduct' ? '-' : ''}${a}, ${b}, ${c})`;
    switch (node.operation) {
      case 'load':
        return dialect.load(address(node.slot, node.args[0], node.value), node.type);
      case 'gather':
        if (!dialect.gather) throw new Error('This target cannot gather');
        return dialect.gather({ slot: node.slot, base: a, offset: node.value });
      case 'neg':
        return `-${a}`;
      case 'sqrt':
      case 'abs':
      case 'round':
        return dialect.call(node.operation, a);
      case 'max':
        return dialect.max?.(a, b) ?? dialect.choose(`(${a} < ${b})`, b, a);
      case 'select':
        return dialect.choose(a, b, c);
      default:
        if (node.operation === 'paired' && dialect.paired) return dialect.paired(node.value, args.map(name));
        if (!INFIX[node.operation]) throw new Error(`The text targets lack the operation ${node.operation}`);
        return `${a} ${INFIX[node.operation]} ${b}`;
    }
  }

  function print(statement: Statement): string {
    switch (statement.kind) {
      case 'define': {
        const { node } = statement;
        if (node.operation === 'alias') return '';
        return dialect.constant(name(node), expression(node), node.type);
      }
      case 'store':
        return dialect.store(address(statement.slot, statement.base, statement.offset), name(statement.value));
      case 'guard':
        return dialect.guard(name(statement.mask), block(statement.body));
      case 'switch': {
        const test = (i: number): string =>
          i + 1 < statement.bodies.length ? `if (${name(statement.index)} == ${i}) ` : '';
        return statement.bodies.map((inner, i) => `${test(i)}{\n${block(inner)}\n}`).join(' else ');
      }
      case 'loop': {
        const { carried, counter, count, goesOn } = statement;
        // No carried value may be overwritten before all have been read.
        const pass = [
          block(statement.body),
          ...carried.map(({ variable, next }) => dialect.constant(`next_${name(variable)}`, name(next), 'real')),
          ...carried.map(({ variable }) => `${name(variable)} = next_${name(variable)};`),
          ...(goesOn && dialect.breakUnless ? [dialect.breakUnless(name(goesOn))] : []),
        ];
        return [
          ...carried.map(({ variable, initial }) => dialect.variable(name(variable), name(initial))),
          dialect.repeat(name(counter), name(count), pass.join('\n')),
        ].join('\n');
      }
    }
  }

  const block = (statements: readonly Statement[]): string => statements.map(print).filter(Boolean).join('\n');
  return block(body);
}

/** The place of an address among numbers that lie `step` apart. */
export const placeOf = ({ base, offset }: Address, step: number): string =>
  `${base ? `${base}${step === 1 ? '' : ` * ${step}`} + ` : ''}${offset * step}`;
