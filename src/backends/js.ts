import { GROUP, type Kernel } from '../../kernels/language/graph.ts';
import { compileJs, type JsKernel } from '../../kernels/targets/js.ts';
import { type Arguments, argumentOf, type Backend, type Block, type Bound, padded } from './backend.ts';

export class JsBackend implements Backend {
  readonly #compiled = new WeakMap<Kernel, JsKernel>();

  allocate(size: number, lanes: number): Block {
    return { data: new Float64Array(size * padded(lanes)), size, lanes };
  }

  table(values: ArrayLike<number>): Int32Array {
    return Int32Array.from(values);
  }

  scoped<T>(work: () => T): T {
    return work();
  }

  run(kernel: Kernel, lanes: number, items: number, args: Arguments): void {
    this.bind(kernel, items, args)(0, lanes);
  }

  bind(kernel: Kernel, items: number, args: Arguments): Bound {
    const compiled = this.#compiled.get(kernel) ?? compileJs(kernel);
    this.#compiled.set(kernel, compiled);
    const arrays: (Float64Array | Int32Array | undefined)[] = [];
    const numbers: number[] = [];
    for (const { name } of kernel.arguments) {
      const value = argumentOf(kernel, args, name);
      if (typeof value === 'number' || value instanceof Int32Array) {
        arrays.push(typeof value === 'number' ? undefined : value);
        numbers.push(typeof value === 'number' ? value : 0);
      } else {
        arrays.push(value.data);
        numbers.push(value.lanes === 1 ? 0 : value.size * GROUP);
      }
    }
    return (from, to) => compiled(from - (from % GROUP), padded(to), items, arrays, numbers);
  }
}
