// What the two GPU targets share: one thread for each case and item, and all arguments in one array of floats.
import { GROUP, type Kernel, type Node, resolved, type Statement } from '../language/graph.ts';

/** The start of `data`. A record for each argument follows, then the list of the lanes that run. */
export const HEADER = { firstThread: 0, endThread: 1, running: 2, size: 3 } as const;
/** `start` is also where a count stands. An output with `perThread` set has a copy for each thread. */
export const RECORD = { start: 0, stride: 1, perThread: 2, size: 3 } as const;
export const recordOf = (slot: number): number => HEADER.size + RECORD.size * slot;

export interface Dialect {
  literal(node: Node): string;
  /** Entry `place` of `data`, as a whole number. */
  whole(place: string): string;
  /** Rounded down; neither side is negative. */
  quotient(a: string, b: string): string;
  constant(name: string, value: string): string;
  variable(name: string, value: string): string;
  choose(mask: string, ifTrue: string, ifFalse: string): string;
  call(operation: 'sqrt' | 'abs' | 'round', argument: string): string;
  repeat(counter: string, count: string, body: string): string;
  /** Runs `body` where the mask holds, and perhaps elsewhere. */
  guard(mask: string, body: string): string;
  readOutput(place: string): string;
  store(place: string, value: string): string;
}

const INFIX: Partial<Record<Node['operation'], string>> = { add: '+', sub: '-', mul: '*', div: '/', less: '<' };
const [SMALLEST, LARGEST] = [1.2e-38, 3.4e38];

/** A constant beyond the range of f32 is a guard against zero or overflow, and goes on being one. */
export function withinSingle(value: number): number {
  return value === 0 ? 0 : Math.sign(value) * Math.min(LARGEST, Math.max(SMALLEST, Math.abs(value)));
}

/** The statements of one thread, whose number is in `thread`. They hold only numbers and generated names. */
export function printThread(kernel: Kernel, dialect: Dialect): string {
  const { constant, whole, quotient, choose } = dialect;

  function name(original: Node): string {
    const node = resolved(original);
    if (node.operation === 'constant') return dialect.literal(node);
    if (node.operation === 'count') return `p${node.slot}`;
    return node.operation === 'item' ? 'item' : `v${node.id}`;
  }

  const place = (slot: number, base: Node, offset: number, step = GROUP): string =>
    `p${slot} + ${base.operation === 'constant' ? '' : `${name(base)} * ${step} + `}${offset * step}`;

  function load({ type, slot, args, value }: Node): string {
    if (type === 'index') return whole(place(slot, args[0], value, 1));
    const at = place(slot, args[0], value);
    return kernel.arguments[slot].kind === 'output' ? dialect.readOutput(at) : `data[${at}]`;
  }

  function expression(node: Node): string {
    const [a, b, c] = node.args.map(name);
    switch (node.operation) {
      case 'load':
        return load(node);
      case 'neg':
        return `-${a}`;
      case 'sqrt':
      case 'abs':
      case 'round':
        return dialect.call(node.operation, a);
      case 'max':
        return choose(`(${a} < ${b})`, b, a);
      case 'select':
        return choose(a, b, c);
      default:
        if (!INFIX[node.operation]) throw new Error(`The GPU targets lack the operation ${node.operation}`);
        return `${a} ${INFIX[node.operation]} ${b}`;
    }
  }

  function print(statement: Statement): string {
    switch (statement.kind) {
      case 'define':
        return statement.node.operation === 'alias' ? '' : constant(name(statement.node), expression(statement.node));
      case 'store':
        return dialect.store(place(statement.slot, statement.base, statement.offset), name(statement.value));
      case 'guard':
        return dialect.guard(name(statement.mask), block(statement.body));
      case 'switch': {
        const test = (i: number): string =>
          i + 1 < statement.bodies.length ? `if (${name(statement.index)} == ${i}) ` : '';
        return statement.bodies.map((body, i) => `${test(i)}{\n${block(body)}\n}`).join(' else ');
      }
      case 'loop': {
        const { carried, counter, count, body } = statement;
        const pass = [
          block(body),
          ...carried.map(({ variable, next }) => constant(`next${variable.id}`, name(next))),
          ...carried.map(({ variable }) => `${name(variable)} = next${variable.id};`),
        ];
        return [
          ...carried.map(({ variable, initial }) => dialect.variable(name(variable), name(initial))),
          dialect.repeat(name(counter), name(count), pass.join('\n')),
        ].join('\n');
      }
    }
  }

  const block = (body: readonly Statement[]): string => body.map(print).filter(Boolean).join('\n');

  // Inputs stay where their lane puts them, so that they can stay on the device. Outputs close up, to be fewer.
  const pointers = kernel.arguments.flatMap(({ kind }, slot) => {
    const field = (key: keyof typeof RECORD): string => whole(`${recordOf(slot) + RECORD[key]}`);
    if (kind === 'table' || kind === 'count') return constant(`p${slot}`, field('start'));
    return [
      constant(`c${slot}`, kind === 'input' ? 'lane' : `rank + ${field('perThread')} * item * running`),
      constant(`g${slot}`, quotient(`c${slot}`, `${GROUP}`)),
      constant(`p${slot}`, `${field('start')} + g${slot} * (${field('stride')} - ${GROUP}) + c${slot}`),
    ];
  });
  return [
    constant('running', whole(`${HEADER.running}`)),
    constant('item', quotient('thread', 'running')),
    constant('rank', 'thread - item * running'),
    constant('lane', whole(`rank + ${recordOf(kernel.arguments.length)}`)),
    ...pointers,
    block(kernel.body),
  ].join('\n');
}
