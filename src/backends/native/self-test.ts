// Native code is trusted only once it has given wasm's bits, on a kernel with every operation.
import { GROUP } from '../../../kernels/language/graph.ts';
import { kernel, onlyFor } from '../../../kernels/language/kernel.ts';
import { select } from '../../../kernels/language/real.ts';
import { fused } from '../../../kernels/targets/fusion.ts';
import { canFuse } from '../fusing.ts';
import { Unavailable } from '../unavailable.ts';
import { WasmBackend } from '../wasm.ts';
import { addonSource, isRefusal, LOADER, loadKernel, loadLoader } from './addon.ts';
import type { Extension } from './link.ts';
import { MachineKernel } from './machine-kernel.ts';

/** Pairs whose product is inexact, a tie, a subnormal number, and signs of both kinds. */
const SAMPLES = [
  [1 + 2 ** -30, 1 - 2 ** -30],
  [2.5, -0.1],
  [1e-310, 3],
  [-7 / 3, 1e16],
];
const RESULTS = 10;

const probe = () =>
  kernel('native self-test', (signature) => {
    const [a, b] = signature.input('input').read(0, 2);
    const output = signature.output('output');
    // Used twice, so it is not fused.
    const product = a.mul(b);
    const sums = [product.sub(1), product.add(b), a.square().add(-1), b.sub(b.square()), a.add(b).sub(b)];
    output.write(0, [...sums, a.div(3), a.abs().sqrt().neg(), a.round(), a.max(b)]);
    onlyFor(a.less(b), () => output.set(RESULTS - 1, select(a.less(b), a, 0)));
  });

export async function testCompiler(
  extension: Extension | undefined,
  libraryOf: (source: string) => Promise<Uint8Array>,
): Promise<void> {
  const version = canFuse() ? fused(probe()) : probe();
  const library = await libraryOf(extension ? LOADER : addonSource(version));
  const backend = new WasmBackend();
  const [input, expected, output, frame] = [2, RESULTS, RESULTS, 100].map((size) => backend.allocate(size, GROUP));
  for (const [lane, pair] of SAMPLES.entries()) for (const i of [0, 1]) input.data[i * GROUP + lane] = pair[i];
  backend.run(probe(), GROUP, 1, { input, output: expected });
  const { buffer, byteOffset } = frame.data;
  try {
    const native = extension
      ? new MachineKernel(version, extension, loadLoader(library, buffer))
      : loadKernel(library, version, buffer);
    native.bind(1, { input, output }, () => byteOffset)(0, GROUP);
  } catch (error) {
    const cure = isRefusal(error)
      ? 'Let Node map executable memory'
      : 'Set TMPDIR to a folder from which programs may run';
    throw new Unavailable(`compiled code cannot be loaded (${(error as Error).message})`, cure);
  }
  if (!expected.data.every((value, i) => Object.is(value, output.data[i]))) {
    throw new Unavailable("the compiler's code rounds differently from wasm", 'Name GCC or Clang in the variable CC');
  }
}
