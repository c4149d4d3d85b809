// Whether WebAssembly has a multiply-add that rounds once. The standard leaves that to the engine and the processor.
import { setFlagsFromString } from 'node:v8';
import { MOST_PAGES, moduleOf, SIMD, WasmBytes } from '../../kernels/targets/wasm-binary.ts';

/** (1 + ε)(1 − ε) is 1 if it is rounded before the sum is. */
const EPSILON = 2 ** -30;
/** Later versions need no flag. This one's support has been checked on x64 alone. */
const BEHIND_FLAG = process.versions.node.startsWith('20.') && process.arch === 'x64';
/** Another thread may lower the flag just after this one has raised it. */
const MOST_TRIES = 100;

/**
 * Compiles a module that may have fused operations. Node 20's flag for them belongs to the whole process, so it is
 * raised only for this moment, and not at all if the host program has raised it.
 */
export function compileFused(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  for (let tries = 1; ; tries++) {
    const raise = BEHIND_FLAG && !WebAssembly.validate(PROBE);
    if (raise) setFlagsFromString('--experimental-wasm-relaxed-simd');
    try {
      return new WebAssembly.Module(bytes);
    } catch (error) {
      if (!BEHIND_FLAG || tries === MOST_TRIES) throw error;
    } finally {
      if (raise) setFlagsFromString('--no-experimental-wasm-relaxed-simd');
    }
  }
}

/** Stores a fused sum and a fused difference. */
function probe(): Uint8Array<ArrayBuffer> {
  const code = new WasmBytes();
  for (const [i, [operation, term]] of [
    [SIMD.addProduct, -1],
    [SIMD.subProduct, 1],
  ].entries()) {
    code.integer(16 * i).vector(1 + EPSILON);
    code.vector(1 - EPSILON).vector(term);
    code.simd(operation).simd(SIMD.store).op(4, 0);
  }
  return moduleOf(0, [], code.written);
}

const PROBE = probe();

function fusesRightly(): boolean {
  if (!BEHIND_FLAG && !WebAssembly.validate(PROBE)) return false;
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  (new WebAssembly.Instance(compileFused(PROBE), { env: { memory } }).exports.run as () => void)();
  const [sum, , difference] = new Float64Array(memory.buffer);
  return sum === -(EPSILON ** 2) && difference === EPSILON ** 2;
}

let fuses: boolean | undefined;

export function canFuse(): boolean {
  fuses ??= fusesRightly();
  return fuses;
}
