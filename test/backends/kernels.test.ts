// The GPU targets against the JavaScript one, statement by statement.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bySize, fold, kernel, loop, onlyFor } from '../../kernels/language/kernel.ts';
import { pointwise } from '../../kernels/language/pointwise.ts';
import { range, real, select, sum } from '../../kernels/language/real.ts';
import { turn } from '../../kernels/math/trigonometry.ts';
import { laneStart } from '../../src/backends/backend.ts';
import type { Device } from '../../src/backends/gpu/device.ts';
import { openGpuJs } from '../../src/backends/gpu/gpujs.ts';
import { Launcher, MOST_PASSES } from '../../src/backends/gpu/launcher.ts';
import { pairingOf } from '../../src/backends/gpu/self-test.ts';
import { StagePlanner } from '../../src/backends/gpu/stages.ts';
import { WebGpuDevice } from '../../src/backends/gpu/webgpu.ts';
import { JsBackend } from '../../src/backends/js.ts';
import { pack } from '../../src/backends/packing.ts';
import { perLane } from '../../src/base/grid.ts';
import { describeOnGpu } from './adapter.ts';

const cpu = new JsBackend();
const LANES = 67;

function filled(size, lanes = LANES, phase = 0) {
  const block = cpu.allocate(size, lanes);
  block.data.forEach((_, i) => {
    block.data[i] = 3 * Math.sin(phase + 1.7 * (lanes === 1 ? i >> 2 : i));
  });
  return block;
}

function caller(device, traced, slice?) {
  const [launcher, session] = [new Launcher(traced, device), device.session()];
  return async (items, args, changing?) => {
    for (;;) {
      const plan = launcher.plan(LANES, items, args, changing);
      if (!plan || 'obstacle' in plan) return plan;
      if (plan.collect(await session({ ...plan.request, slice: slice ?? plan.request.slice }))) return undefined;
    }
  };
}

async function expectSame(device, traced, items, args, call = caller(device, traced), changing?) {
  const expected = structuredClone(args);
  cpu.run(traced, LANES, items, expected);
  expect(await call(items, args, changing)).toBeUndefined();
  const errors = args.out.data.map((value, i) => Math.abs(value - expected.out.data[i]) / (1 + Math.abs(value)));
  expect(Math.max(...errors)).toBeLessThan(2e-5);
}

const arithmetic = kernel('test arithmetic', (k) => {
  const [a, b] = k.input('x').read(k.item.mul(2), 2);
  const c = k.input('common').get(k.table('order')(k.item));
  const { sine, versine } = turn(a.mul(10));
  const [p, q] = fold(k.table('order')(k.item).add(k.count('extra')), [a, 1], (i, [p, q]) => [
    q,
    p.mul(0.5).add(k.input('common').get(i)),
  ]);
  const values = [
    a.sub(b).mul(c),
    a.div(b.abs().add(1)),
    a.abs().sqrt().neg(),
    a.max(b),
    a.round(),
    sine,
    versine,
    p,
    q,
  ];
  values.push(select(a.less(b), 1, 2), a.mul(1e-30).square().max(1e-300), real(7));
  k.output('out').write(k.item.mul(values.length), values);
});
const arithmeticArguments = () => ({
  ...{ x: filled(6), common: filled(9, 1), order: cpu.table([4, 0, 2]), extra: 3 },
  out: cpu.allocate(36, LANES),
});

const guarded = kernel('test guarded', (k) =>
  onlyFor(real(0).less(k.input('wanted').get(0)), () => {
    k.output('out').set(k.item.mul(2), k.input('x').get(k.item).mul(k.input('steady').get(k.item)));
  }),
);

const counting = kernel('test counting', (k) => {
  k.output('out').set(0, fold(k.count('passes'), [0], (_, [count]) => [count.add(1)])[0]);
});

const storing = kernel('test storing', (k) => {
  const [out, work] = [k.output('out'), k.output('work')];
  const size = k.table('sizes')(k.item);
  loop(size, (i) => work.set(i, k.input('x').get(i.add(k.item))));
  out.set(k.item, 0);
  loop(size, (i) => loop(i.add(1), (j) => out.increase(k.item, work.get(j))));
  bySize(size, 2, (known) => out.increase(k.item, typeof known === 'number' ? 10 * known : -5));
  const negative = out.get(k.item).less(0);
  onlyFor(negative, () => out.set(k.item, select(negative, out.get(k.item).square(), out.get(k.item))));
});
const storingArguments = (workLanes) => ({
  ...{ x: filled(9), sizes: cpu.table([0, 1, 2, 5]) },
  ...{ out: filled(4), work: cpu.allocate(5, workLanes) },
});

for (const [name, open] of Object.entries({ webgpu: () => WebGpuDevice.open(), gpujs: openGpuJs })) {
  describeOnGpu(`kernels on ${name}`, () => {
    let device: Device;
    beforeAll(async () => {
      device = await open();
    });
    afterAll(() => device.close());

    test('every operation, with tables, counts and carried values', () =>
      expectSame(device, arithmetic, 3, arithmeticArguments()));

    test('a call split into many dispatches', async () => {
      const before = device.traffic.dispatches;
      await expectSame(device, arithmetic, 3, arithmeticArguments(), caller(device, arithmetic, 50));
      expect(device.traffic.dispatches - before).toBe(5);
    });

    test('lanes not wanted, and places not written, keep every digit', async () => {
      const args = { wanted: filled(1), x: filled(3), steady: filled(3, LANES, 1), out: filled(6, LANES, 2) };
      const before = args.out.data.slice();
      await expectSame(device, guarded, 3, args);
      for (let lane = 0; lane < LANES; lane++) {
        const kept = range(6)
          .map((i) => laneStart(args.out, lane) + 4 * i)
          .map((i) => args.out.data[i] === before[i]);
        expect(kept).toEqual(range(6).map((i) => i % 2 === 1 || !(args.wanted.data[lane] > 0)));
      }
    });

    test('steady inputs stay on the device until another block takes their place', async () => {
      const args = { wanted: filled(1), x: filled(3), steady: filled(300), out: filled(6) };
      const call = caller(device, guarded);
      const sent = async (changed) => {
        const before = device.traffic.bytesUp;
        await expectSame(device, guarded, 3, changed, call, ['x', 'wanted']);
        return device.traffic.bytesUp - before;
      };
      const first = await sent(args);
      args.x.data.reverse();
      args.wanted.data.reverse();
      expect(first - (await sent(args))).toBe(name === 'webgpu' ? 4 * args.steady.data.length : 0);
      expect(await sent({ ...args, steady: filled(300, LANES, 5) })).toBe(first);
    });

    test('the longest loop runs to its end, and a longer one is refused', async () => {
      const out = cpu.allocate(1, LANES);
      const call = caller(device, counting);
      await call(1, { passes: MOST_PASSES, out });
      expect(new Set(out.data)).toEqual(new Set([MOST_PASSES]));
      expect(await call(1, { passes: MOST_PASSES + 1, out })).toEqual({
        obstacle: 'has too many steps for one thread',
      });
    });

    if (name === 'gpujs') {
      test('a kernel that stores in a loop is refused', async () => {
        expect((await caller(device, storing)(4, storingArguments(1))).obstacle).toMatch(/inside a loop/);
      });
      return;
    }

    test.each([1, LANES])('loops, branches and read-back outputs, with scratch space of %i lanes', (workLanes) =>
      expectSame(device, storing, 4, storingArguments(workLanes)),
    );

    test('an output that is added to starts from its value', () => {
      const adding = kernel('test adding', (k) => k.output('out').increase(k.item, k.input('x').get(k.item)));
      return expectSame(device, adding, 3, { x: filled(3), out: filled(4, LANES, 1) });
    });

    test('items that add to one place are refused, and the place is left alone', async () => {
      const racing = kernel('test racing', (k) => k.output('out').increase(0, k.input('x').get(k.item)));
      const out = filled(1);
      expect((await caller(device, racing)(3, { x: filled(3), out })).obstacle).toMatch(/across its items/);
      expect(out).toEqual(filled(1));
    });

    test('forty arguments fit the two bindings', () => {
      const wide = kernel('test wide', (k) =>
        k.output('out').set(0, sum(range(39).map((i) => k.input(`x${i}`).get(0)))),
      );
      const inputs = Object.fromEntries(range(39).map((i) => [`x${i}`, filled(1, LANES, i)]));
      return expectSame(device, wide, 1, { ...inputs, out: filled(1) });
    });

    test('a shader that does not compile is an error, not zeros', async () => {
      const { request } = new Launcher(counting, device).plan(1, 1, { passes: 1, out: filled(1) });
      await expect(device.session()({ ...request, program: 'broken', source: 'fn main(' })).rejects.toThrow();
    });

    test('coarse copies show what cancellation, underflow and overflow do to double-single', async (context) => {
      // A compiler may remove the error terms, and then this path is not used.
      const pairing = await pairingOf(device);
      if (!pairing) {
        expect(device.hardware).toBe(true);
        context.skip();
      }
      const { kernel: lossy } = pointwise('test lossy', 3, (take) => {
        const [x, offset, scale] = take(3);
        return [x.add(offset).sub(offset).mul(scale).mul(scale).div(scale).div(scale)];
      });
      const cases = range(40).flatMap((i) =>
        [
          [0, 1],
          [1e9 / 7, 1],
          [0, 3e-18],
          [0, 1e-25],
          [0, 1e25],
          [1e40, 1],
        ].map((rest) => [1 + Math.sin(i + 1) / 2, ...rest]),
      );
      const inputs = range(3).map((field) => perLane(Float64Array.from(cases, (own) => own[field])));
      const args = { input: pack(cpu, inputs, 1), output: cpu.allocate(1, 1) };
      const planner = new StagePlanner(pairing, device.mostWords);
      const plan = planner.plan([{ kernel: lossy, items: 1, args }], cases.length, args.output);
      const { values, errors: changes } = plan.collect(await device.session()(plan.request));
      const errors = { data: changes.data.map(Math.abs) };
      for (const [lane, [x, offset, scale]] of cases.entries()) {
        const isSound = offset === 0 && scale === 1;
        if (isSound) expect(errors.data[lane]).toBeLessThan(1e-11);
        if (isSound || errors.data[lane] < 3e-8)
          expect(Math.abs(values.data[lane] - x)).toBeLessThan(isSound ? 1e-13 : 1e-6);
      }
      expect(errors.data.filter((error) => error < 3e-8).length).toBeLessThan(45);

      // What is left is far less than the last bit of any copy.
      const { kernel: cancelling } = pointwise('test cancelling', 2, (take) => [sum(take(2))]);
      const terms = [1, -1 - 2 ** -52].map((factor) =>
        perLane(Float64Array.from(range(200), (i) => factor * Math.sin(i + 1))),
      );
      const close = { ...args, input: pack(cpu, terms, 1) };
      const again = planner.plan([{ kernel: cancelling, items: 1, args: close }], 200, args.output);
      expect(
        Math.min(...again.collect(await device.session()(again.request)).errors.data.map(Math.abs)),
      ).toBeGreaterThan(0);
    });
  });
}
