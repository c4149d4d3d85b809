// Loops and addresses are the same for all cases, so what a kernel will do can be known without any of its reals.
import { type Kernel, type Node, resolved, type Statement } from '../../../kernels/language/graph.ts';
import type { Arguments } from '../backend.ts';

export interface Survey {
  /** Of the busiest item: its operations, and its passes through loops. */
  readonly operations: number;
  readonly passes: number;
  /** The outputs that are read back. */
  readonly recalled: ReadonlySet<number>;
  /** The outputs in which two items write the same place. */
  readonly contested: ReadonlySet<number>;
}

/** A body without its arithmetic on reals, which is only counted. */
interface Outline {
  readonly operations: number;
  readonly statements: readonly Statement[];
}

/** About what a loop takes that ends once it has converged. */
const SEARCH_PASSES = 5;

const outlines = new WeakMap<readonly Statement[], Outline>();

function outlineOf({ arguments: all }: Kernel, body: readonly Statement[]): Outline {
  const matters = (statement: Statement): boolean =>
    statement.kind !== 'define' || statement.node.type === 'index' || all[statement.node.slot]?.kind === 'output';
  const outline = outlines.get(body) ?? { operations: body.length, statements: body.filter(matters) };
  outlines.set(body, outline);
  return outline;
}

type Values = readonly NonNullable<Arguments[string]>[];

/** `onStore` sees every store in order, item by item. */
export function survey(
  kernel: Kernel,
  items: number,
  values: Values,
  onStore?: (slot: number, position: number) => void,
): Survey {
  const known = new Map<Node, number>();
  const [recalled, contested] = [new Set<number>(), new Set<number>()];
  const writers = kernel.arguments.map(({ kind }, slot) =>
    kind === 'output' ? new Int32Array((values[slot] as { size: number }).size).fill(-1) : new Int32Array(),
  );
  const most = { operations: 0, passes: 0 };
  let [item, operations, passes] = [0, 0, 0];

  function wholeOf(original: Node): number {
    const node = resolved(original);
    if (node.operation === 'constant') return node.value;
    if (node.operation === 'count') return values[node.slot] as number;
    return node.operation === 'item' ? item : (known.get(node) as number);
  }

  function compute({ operation, args, slot, value }: Node): number {
    if (operation === 'load') return (values[slot] as Int32Array)[wholeOf(args[0]) + value];
    return operation === 'add' ? wholeOf(args[0]) + wholeOf(args[1]) : wholeOf(args[0]) * wholeOf(args[1]);
  }

  function walk(body: readonly Statement[]): void {
    const outline = outlineOf(kernel, body);
    operations += outline.operations;
    for (const statement of outline.statements) {
      if (statement.kind === 'define') {
        if (statement.node.type === 'index') known.set(statement.node, compute(statement.node));
        else recalled.add(statement.node.slot);
      } else if (statement.kind === 'store') {
        const { slot } = statement;
        const position = wholeOf(statement.base) + statement.offset;
        if (writers[slot][position] >= 0 && writers[slot][position] !== item) contested.add(slot);
        writers[slot][position] = item;
        onStore?.(slot, position);
      } else if (statement.kind === 'loop') {
        const count = Math.min(wholeOf(statement.count), statement.goesOn ? SEARCH_PASSES : Number.POSITIVE_INFINITY);
        for (let i = 0; i < count; i++, passes++) {
          known.set(statement.counter, i);
          walk(statement.body);
        }
      } else if (statement.kind === 'guard') walk(statement.body);
      else walk(statement.bodies[wholeOf(statement.index)] ?? statement.bodies[statement.bodies.length - 1]);
    }
  }

  for (; item < items; item++) {
    operations = passes = 0;
    walk(kernel.body);
    most.operations = Math.max(most.operations, operations);
    most.passes = Math.max(most.passes, passes);
  }
  return { ...most, recalled, contested };
}
