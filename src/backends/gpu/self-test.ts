// Drivers take liberties with arithmetic and with loops, so a device is tried before it is trusted.
import { fold, kernel } from '../../../kernels/language/kernel.ts';
import { pointwise } from '../../../kernels/language/pointwise.ts';
import { turn } from '../../../kernels/math/trigonometry.ts';
import type { Pairing } from '../../../kernels/targets/wgsl-arithmetic.ts';
import { at, perLane, perPoint } from '../../base/grid.ts';
import { JsBackend } from '../js.ts';
import { pack, unpackAll } from '../packing.ts';
import type { Device, Plan } from './device.ts';
import { Launcher } from './launcher.ts';
import { StagePlanner } from './stages.ts';

const ANGLES = [1e-3, 0.5, -2, 3, 31.5];
/** More than gpu.js allows unless it is told. */
const PASSES = 1500;

/** Whether the device computes a sine, and runs a long loop to its end. */
export async function passesSingle(device: Device): Promise<boolean> {
  const test = kernel('self-test', (k) => {
    const [passes] = fold(k.count('passes'), [0], (_, [count]) => [count.add(1)]);
    k.output('output').write(k.item.mul(2), [turn(k.input('input').get(k.item)).sine, passes]);
  });
  const cpu = new JsBackend();
  const items = ANGLES.length;
  const args = { input: pack(cpu, [perPoint(ANGLES)], items), output: cpu.allocate(2 * items, 1), passes: PASSES };
  const plan = new Launcher(test, device).plan(1, items, args) as Plan<boolean>;
  plan.collect(await device.session()(plan.request));
  const [sines, passes] = unpackAll(args.output, items);
  return ANGLES.every((angle, i) => Math.abs(sines.data[i] - Math.sin(angle)) < 1e-5 && passes.data[i] === PASSES);
}

/** Of one double-single operation. A quotient is the worst: it squares the error of 2.5 ulp that WGSL allows. */
const PAIRED_ROUNDOFF = 1e-13;

const PAIRS = [
  [1e10, 1e-10],
  [Math.PI, Math.E],
  [1 / 3, 1e5 / 7],
  [2e-6 / 3, 0.1],
];

/** Whether the error terms of double-single arithmetic survive the shader compiler. */
async function passesPaired(device: Device, pairing: Pairing): Promise<boolean> {
  const test = pointwise('double-single self-test', 2, (take) => {
    const [a, b] = take(2);
    return [a.add(b), a.mul(b), a.div(b), b.sqrt(), a.add(b).sub(a)];
  });
  const cpu = new JsBackend();
  const inputs = [0, 1].map((i) => perLane(Float64Array.from(PAIRS, (pair) => pair[i])));
  const args = { input: pack(cpu, inputs, 1), output: cpu.allocate(test.outputs, 1) };
  const stage = { kernel: test.kernel, items: 1, args };
  const plan = new StagePlanner(pairing, device.mostWords).plan([stage], PAIRS.length, args.output);
  if (!plan) return false;
  const { values } = plan.collect(await device.session()(plan.request));
  const near = (value: number, exact: number, tolerance: number) => Math.abs(value / exact - 1) < tolerance;
  return (
    near(at(values, 4, 0), PAIRS[0][1], 1e-6) &&
    PAIRS.every(([a, b], i) =>
      [a + b, a * b, a / b, Math.sqrt(b)].every((exact, k) => near(at(values, k, i), exact, PAIRED_ROUNDOFF)),
    )
  );
}

/** The cheapest way that works, if any does. */
export async function pairingOf(device: Device): Promise<Pairing | undefined> {
  for (const pairing of ['fused', 'split'] as const) if (await passesPaired(device, pairing)) return pairing;
  return undefined;
}
