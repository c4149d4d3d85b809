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
  const spans: { start: number; end: number; written: boolean }[] = [];
  for (const { name, kind } of kernel.arguments) {
    if (kind !== 'input' && kind !== 'output') continue;
    const { byteOffset: start, byteLength } = (args[name] as Block).data;
    const [end, written] = [start + byteLength, kind === 'output'];
    for (const other of spans)
      if ((written || other.written) && Math.max(start, other.start) < Math.min(end, other.end)) return true;
    spans.push({ start, end, written });
  }
  return false;
}

export function setLanes(parameters: number[] | Uint32Array, from: number, to: number): void {
  parameters[0] = Math.floor(from / GROUP);
  parameters[1] = Math.ceil(to / GROUP);
}
