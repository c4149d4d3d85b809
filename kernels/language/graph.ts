// The form in which every target receives a kernel.

/** Cases are stored in groups of this many: `data[(group * size + index) * GROUP + laneInGroup]`. */
export const GROUP = 4;

/** Reals and masks differ from case to case; an index is the same for all cases. */
export type NodeType = 'real' | 'mask' | 'index';

export type Operation =
  | 'constant'
  | 'add'
  | 'sub'
  | 'mul'
  /** Of (a, b, c): c + a b and c − a b, rounded once. Only `fused` makes them. */
  | 'addProduct'
  | 'subProduct'
  | 'div'
  | 'neg'
  | 'sqrt'
  | 'abs'
  /** `a < b ? b : a`: a NaN on the left stays. */
  | 'max'
  /** To the nearest whole number, ties to even. */
  | 'round'
  | 'less'
  | 'select'
  /** Argument `slot`, at `args[0] + value`. An index load reads a table. */
  | 'load'
  /** Like `load`, of an input, where `args[0]` is a real: each case has a place of its own. */
  | 'gather'
  /** Argument `slot`, a whole number. */
  | 'count'
  /** Function number `value` of double-single arithmetic. Only `inPairs` makes them, for WGSL. */
  | 'paired'
  | 'item'
  /** A loop's counter or one of its carried values; after the loop, the final value. */
  | 'variable'
  /** Equal to `args[0]`. Its derivative is zero, or `slope` times that of `source`. */
  | 'alias';

export interface Node {
  readonly id: number;
  readonly operation: Operation;
  readonly type: NodeType;
  readonly args: readonly Node[];
  readonly value: number;
  readonly slot: number;
  /** `shortcut` gives the same rate in fewer operations, from the rates of earlier nodes. */
  readonly rule?: {
    readonly source: Node;
    slope: () => Node;
    shortcut?: (rateOf: (node: Node) => { node: Node }) => Node;
  };
}

export interface Carried {
  readonly variable: Node;
  readonly initial: Node;
  readonly next: Node;
}

export type Statement =
  | { readonly kind: 'define'; readonly node: Node }
  | {
      readonly kind: 'store';
      readonly slot: number;
      readonly base: Node;
      readonly offset: number;
      readonly value: Node;
    }
  | {
      readonly kind: 'loop';
      readonly count: Node;
      readonly counter: Node;
      readonly carried: readonly Carried[];
      /** A mask of the body. The loop may end after a pass that leaves it false for all cases at hand. */
      readonly goesOn?: Node;
      /** Its passes are the items of an inlined kernel. They read no value from outside, and are not `sequential`. */
      readonly overItems?: true;
      readonly body: readonly Statement[];
    }
  /** Runs `bodies[index]`, or the last body if there is none such. */
  | { readonly kind: 'switch'; readonly index: Node; readonly bodies: readonly (readonly Statement[])[] }
  /** May be skipped for cases whose mask is false, so the body must leave those unchanged. */
  | { readonly kind: 'guard'; readonly mask: Node; readonly body: readonly Statement[] };

export interface Argument {
  readonly name: string;
  /** An `output` may be read back. A `table` holds whole numbers common to all cases. */
  readonly kind: 'input' | 'output' | 'table' | 'count';
}

/** A body that runs once for each case and item. Items never depend on each other. */
export interface Kernel {
  readonly name: string;
  readonly arguments: readonly Argument[];
  readonly body: readonly Statement[];
  /** Set for long chains of dependent operations, which gain from working on several vectors of cases at once. */
  readonly sequential: boolean;
}

/** The nodes that a statement reads itself, leaving out those of its bodies. */
export function operandsOf(statement: Statement): readonly Node[] {
  switch (statement.kind) {
    case 'define':
      return statement.node.args;
    case 'store':
      return [statement.base, statement.value];
    case 'loop': {
      const { count, carried, goesOn } = statement;
      return [count, ...carried.flatMap(({ initial, next }) => [initial, next]), ...(goesOn ? [goesOn] : [])];
    }
    case 'switch':
      return [statement.index];
    case 'guard':
      return [statement.mask];
  }
}

export function bodiesOf(statement: Statement): readonly (readonly Statement[])[] {
  if (statement.kind === 'switch') return statement.bodies;
  return 'body' in statement ? [statement.body] : [];
}

/** The same statement around changed bodies. */
export function withBodies(statement: Statement, change: (body: readonly Statement[]) => Statement[]): Statement {
  if (statement.kind === 'switch') return { ...statement, bodies: statement.bodies.map((body) => change(body)) };
  return 'body' in statement ? { ...statement, body: change(statement.body) } : statement;
}

/** Visits those of inner bodies too. */
export function eachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  // Counted loops are several times faster than `for of` in code that V8 has yet to optimise.
  for (let i = 0; i < body.length; i++) {
    const statement = body[i];
    visit(statement);
    if (statement.kind === 'define' || statement.kind === 'store') continue;
    for (const inner of bodiesOf(statement)) eachStatement(inner, visit);
  }
}

export function statementCount(body: readonly Statement[]): number {
  let count = 0;
  eachStatement(body, () => count++);
  return count;
}

/** The node whose value an alias shares. */
export function resolved(node: Node): Node {
  return node.operation === 'alias' ? resolved(node.args[0]) : node;
}
