// What a compiled kernel is called with, in WebAssembly or in machine code.
import { GROUP, type Kernel } from '../../kernels/language/graph.ts';
import { type Arguments, argumentOf, type Block } from './backend.ts';

/** The first two are left to `setLanes`. */
export function parametersOf(kernel: Kernel, items: number, args: Arguments): number[] {
  const parameters = [0, 0, items];
  for (const { name } of kernel.arguments) {
    const value = argumentOf(kernel, args, name);
    if (typeof value === 'number') parameters.push(value, 0);
    else if (value instanceof Int32Array) parameters.push(value.byteOffset, 0);
    else parameters.push(value.data.byteOffset, value.lanes === 1 ? 0 : 8 * GROUP * value.size);
  }
  return parameters;
}

/** Whether a block that the kernel writes reaches it under a second name too. */
export function isAliased(kernel: Kernel, args: Arguments): boolean {
  const blocks = kernel.arguments.filter(({ kind }) => kind === 'input' || kind === 'output');
  const spans = blocks.map(({ name }) => (args[name] as Block).data);
  const overlap = (a: Float64Array, b: Float64Array): boolean =>
    Math.max(a.byteOffset, b.byteOffset) < Math.min(a.byteOffset + a.byteLength, b.byteOffset + b.byteLength);
  return blocks.some(
    ({ kind }, i) => kind === 'output' && spans.some((other, j) => i !== j && overlap(spans[i], other)),
  );
}

export function setLanes(parameters: number[] | Uint32Array, from: number, to: number): void {
  parameters[0] = Math.floor(from / GROUP);
  parameters[1] = Math.ceil(to / GROUP);
}
