// Machine code for x86-64 with AVX2 or AVX-512. It does the wasm target's operations, so it gives the same bits. A C compiler
// takes ten to fifty times as long over these long straight bodies, and its code is only a tenth faster.
import type { Kernel, Node, Statement } from '../../language/graph.ts';
import { arithmetic, gather, load, readTable, store } from './addresses.ts';
import { choose, guard, loop, repeat } from './control.ts';
import { Instructions } from './instructions.ts';
import { Listing, type MachineCode, type Vectors } from './listing.ts';

const SIGN = 1n << 63n;

export function emitX64(kernel: Kernel, vectors: Vectors): MachineCode {
  const listing = new Listing(kernel.arguments.length, vectors);
  const instructions = new Instructions(listing.code, listing.registers);

  function define(node: Node): void {
    const { operation, args } = node;
    if (operation === 'alias') return;
    const result = listing.newValue(node);
    if (operation === 'load' && node.type === 'index') readTable(listing, result, node);
    else if (operation === 'load') load(listing, result, node);
    else if (operation === 'gather') gather(listing, result, node);
    else if (node.type === 'index') {
      const [a, b] = args[0].operation === 'constant' ? [args[1], args[0]] : args;
      arithmetic(listing, operation, result, listing.of(a), b.operation === 'constant' ? b.value : listing.of(b));
    } else {
      const operands = args.map((arg) => listing.of(arg));
      if (operation === 'neg' || operation === 'abs')
        operands.push(listing.constant(operation === 'neg' ? SIGN : SIGN - 1n));
      listing.step(operands, () => instructions.emit(operation, result, operands));
    }
  }

  function block(body: readonly Statement[]): void {
    const outer = listing.scaled;
    listing.scaled = new Map(outer);
    for (const statement of body) {
      if (statement.kind === 'define') define(statement.node);
      else if (statement.kind === 'store') store(listing, statement);
      else if (statement.kind === 'guard') guard(listing, statement, block);
      else if (statement.kind === 'switch') choose(listing, statement, block);
      else loop(listing, statement, block);
    }
    listing.scaled = outer;
  }

  repeat(listing, listing.given[0], listing.item, [], () => {
    block(kernel.body);
    return { nexts: [] };
  });
  return listing.emit();
}
