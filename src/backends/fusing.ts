// Whether WebAssembly has a multiply-add that rounds once. The standard leaves that to the engine and the processor.
import { setFlagsFromString } from 'node:v8';
import { Bytes, MOST_PAGES, moduleOf, SIMD } from '../../kernels/targets/wasm-binary.ts';

/** (1 + ε)(1 − ε) is 1 if it is rounded before the sum is. */
const EPSILON = 2 ** -30;

function fusesRightly(): boolean {
  const code = new Bytes();
  for (const [i, [operation, term]] of [
    [SIMD.addProduct, -1],
    [SIMD.subProduct, 1],
  ].entries()) {
    code.integer(16 * i).vector(1 + EPSILON);
    code.vector(1 - EPSILON).vector(term);
    code.simd(operation).simd(SIMD.store).op(4, 0);
  }
  const bytes = moduleOf(0, [], code.written);
  if (!WebAssembly.validate(bytes)) return false;
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  (new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } }).exports.run as () => void)();
  const [sum, , difference] = new Float64Array(memory.buffer);
  return sum === -(EPSILON ** 2) && difference === EPSILON ** 2;
}

let fuses: boolean | undefined;

export function canFuse(): boolean {
  if (fuses !== undefined) return fuses;
  // Later versions need no flag. This one's support has been checked on x64 alone.
  if (process.versions.node.startsWith('20.') && process.arch === 'x64') {
    setFlagsFromString('--experimental-wasm-relaxed-simd');
  }
  fuses = fusesRightly();
  return fuses;
}
