// Whole sweeps on every back end, through the worker pool.
import { expect, onTestFinished, test, vi } from 'vitest';
import { ELEMENTS } from '../../kernels/elements/index.ts';
import { readStudy } from '../../src/study/load.ts';
import { openPool } from '../../src/sweep/engine.ts';
import { ChunkPlanner } from '../../src/sweep/schedule.ts';
import { sweep } from '../../src/sweep/sweep.ts';
import { withGpuTrial } from '../../src/sweep/trial.ts';
import { workspace } from '../cli/command.ts';
import { solve as solveHere } from '../solve.ts';
import { describeOnGpu } from './adapter.ts';
import { archLimit, bentCantilever, lockingMap, ROLL_UP } from './studies.ts';

async function solve(object, backend, options = {}) {
  const { run, spotlit, stop, gpuTraffic } = await sweep(readStudy(object), {
    backend,
    workers: 1,
    spotlight: 'all',
    ...options,
  });
  if (stop) throw stop.reason;
  return { ...run, gpuTraffic, rows: spotlit };
}

function expectSameRows(object, rows, expected, tolerance = 1e-6) {
  expect(rows.map(({ status }) => status)).toEqual(expected.map(({ status }) => status));
  for (const name of Object.keys(object.outputs)) {
    const errors = rows.map((row, i) =>
      row[name] === expected[i][name] ? 0 : Math.abs(row[name] / expected[i][name] - 1),
    );
    expect(Math.max(...errors), name).toBeLessThan(tolerance);
  }
}

/** Each back end's run, once it has given the rows of wasm. */
async function compare(object, backends, options?) {
  const { rows } = solveHere(object);
  const runs = [];
  for (const backend of backends) {
    runs.push(await solve(object, backend, options));
    expectSameRows(object, runs.at(-1).rows, rows);
  }
  return runs;
}

function expectOnGpu({ cases, notices, gpuTraffic }, share = 0.9) {
  expect(notices).toEqual([]);
  expect(cases.failed).toBeLessThan(cases.done / 4);
  expect(cases.gpu).toBeGreaterThanOrEqual(share * (cases.done - cases.failed));
  expect(gpuTraffic.roundTrips).toBeGreaterThan(0);
}

/** Some cases have stayed on the GPU, and the others have gone back to the CPU. */
function expectDivided({ cases, notices }) {
  expect(notices).toEqual([]);
  expect(cases.gpu / cases.done).toBeGreaterThan(0.2);
  expect(cases.gpu / cases.done).toBeLessThan(0.9);
}

async function spyOnDawn(type, method) {
  const spy = vi.spyOn((await import('webgpu')).globals[type].prototype, method);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

const STRAIN = ['s3-3v', 's3-2v', 's3-3c', 'cbli3'];
const PLANAR = ['lagrange', 'interlaced'];
const SPATIAL = ['shooting3d', 'simo-reissner', 'constant-strain'];

test('every element is compared between back ends', () => {
  const compared = [...STRAIN, ...PLANAR, ...SPATIAL, 'shooting'];
  expect(ELEMENTS.map(({ name }) => name).filter((name) => !compared.includes(name))).toEqual([]);
});

test('gpujs refuses elements that are not shot, whatever the machine', async () => {
  await expect(solve(lockingMap(['cbli3', 's3-2v']), 'gpujs')).rejects.toThrow(/only shooting.*cbli3, s3-2v.*webgpu/);
});

describeOnGpu('sweeps on the GPU', () => {
  test('a locking map is mostly solved on the GPU up to R/d = 1e5, and is right up to 1e12', async () => {
    const [thin] = await compare(lockingMap(STRAIN, {}, [10, 1e3, 1e4, 1e5, -1]), ['webgpu'], { workers: 2 });
    expect(thin.cases.failed).toBe(48);
    expectOnGpu(thin, 0.6);
    const object = lockingMap(['s3-3v'], {}, [1e6, 1e9, 1e12]);
    const [{ cases }] = await compare({ ...object, outputs: { w: 'tip.uz', turn: 'tip.rx' } }, ['webgpu']);
    expect(cases.warned).toBe(12);
  });

  test('only the swept numbers are sent, and only the motions of joints fetched', async () => {
    const map = lockingMap(['s3-3c'], {}, [100]);
    const parameters = { ...map.parameters, n: 8, span: { linear: [20, 170], count: 2000 } };
    const [run] = await compare({ ...map, parameters, outputs: { w: 'tip.uz' } }, ['webgpu']);
    expectOnGpu(run, 1);
    // The rows of one case alone would take 2,500 bytes.
    expect((run.gpuTraffic.bytesUp + run.gpuTraffic.bytesDown) / 2000).toBeLessThan(400);
  });

  test.each([
    ['a tapered parabola', { parametric: { x: '5 * t', y: 'span / 30 * t ^ 2', over: { t: [0, 1] } } }],
    [
      'a polyline with a sharp corner',
      {
        polyline: {
          through: [
            [0, 0],
            [2, 'span / 100'],
            [5, 1],
          ],
        },
      },
    ],
  ])('%s is too, on a spring and with a settled support', async (_, curve) => {
    const map = lockingMap(['s3-3c'], { curve, section: { circle: { d: 'd * (2 - s)' } } }, [10, 1e3]);
    const supports = { root: { uz: 1e-4, rx: 0, ry: 0 }, tip: { uz: { spring: '1e9 * d ^ 4' } } };
    // A coarse copy may land on the other side of a corner.
    expectOnGpu((await compare({ ...map, supports }, ['webgpu']))[0], 0.7);
  });

  test('cases that double-single cannot solve go back to the CPU, alone', async () => {
    const curve = { arc: { center: ['far', 0], radius: 5, angles: [0, 'span deg'] } };
    const map = lockingMap(['s3-3c'], { curve, material: { E: '2e11 * unit', nu: 0.3 } }, [100]);
    const parameters = { ...map.parameters, n: 16, far: [0, 1e8 / 3], unit: [1, 1e-45, 1e27, 1e60] };
    const [{ cases }] = await compare({ ...map, parameters, outputs: { w: 'tip.uz' } }, ['webgpu']);
    expect(cases.gpu).toBeGreaterThanOrEqual(6);
    expect(cases.gpu).toBeLessThanOrEqual(9);
  });

  test('a model too large for a thread keeps its elements on the GPU, unless they lock', async () => {
    const [sound, locking] = ['s3-3c', 's3-3v'].map((element) =>
      lockingMap([element], { divisions: '600 + n' }, [10, 1e9]),
    );
    const outputs = { w: 'tip.uz' };
    expectOnGpu((await compare({ ...sound, outputs }, ['webgpu']))[0]);
    const [{ cases }] = await compare({ ...locking, outputs }, ['webgpu']);
    expect(cases.gpu).toBe(cases.done / 2);
  });

  test('a derivative, which would magnify the rounding of double-single, is left to the CPU', async () => {
    const outputs = { w: 'tip.uz', rate: 'derivative(w, slenderness)' };
    const [{ cases }] = await compare({ ...lockingMap(['s3-3v'], {}, [5e3]), outputs }, ['webgpu']);
    expect(cases).toMatchObject({ failed: 0, gpu: 0 });
  });

  const AUTO = {
    parameters: { rise: { linear: [0.3, 1], count: 16 }, d: [0.1, 0.01] },
    members: [
      {
        ...{
          name: 'arch',
          start: 'left',
          end: 'right',
          points: { loaded: 0.3 },
        },
        curve: {
          spline: {
            through: [
              [0, 0],
              [1, 'rise'],
              [2, 0.8],
              [3, 0],
            ],
          },
        },
        ...{ material: { E: 2e11, nu: 0.3 }, section: { circle: { d: 'd * (2 - s)' } } },
      },
    ],
    supports: { left: 'fixed', right: 'fixed' },
    loads: [
      { at: 'loaded', force: [0, -1] },
      { member: 'arch', distributed: [0.5, -1] },
    ],
    analysis: 'linear',
    plane: 'xy',
    outputs: { sag: 'loaded.uy', thrust: 'left.Fx', peak: 'maxAlong(stress)' },
  };

  test('linear auto integrates and solves its spans on the GPU, and a tight tolerance stays on the CPU', async () => {
    const run = await solve(AUTO, 'webgpu');
    expectSameRows(AUTO, run.rows, solveHere(AUTO).rows, 1e-9);
    expectOnGpu(run);
    const members = [{ ...AUTO.members[0], element: { type: 'auto', tolerance: 1e-10 } }];
    const [{ gpuTraffic }] = await compare({ ...AUTO, members }, ['webgpu']);
    expect(gpuTraffic.roundTrips).toBe(0);
  });

  test.each([
    [PLANAR, false],
    [SPATIAL, true],
  ])('%j in large displacements, with the factorization on the CPU', async (elements, spatial) => {
    const object = bentCantilever(elements, spatial);
    // A path that begins with constant loads is not left to a thread.
    const loads = [...object.loads, { at: 'tip', force: [0, 'P / 10'], constant: true }];
    expectOnGpu((await compare({ ...object, loads }, ['webgpu']))[0]);
  });

  // A software driver takes many seconds over each such program, so the other elements are left to the long trial.
  test.each([
    ['interlaced', false],
    ['shooting3d', true],
  ])('%s in a thread, from end to end', async (element, spatial) => {
    const cantilever = bentCantilever([element], spatial);
    const object = { ...cantilever, parameters: { ...cantilever.parameters, span: 60 } };
    const run = await solve(object, 'webgpu');
    expectSameRows(object, run.rows, solveHere(object).rows, 2e-8);
    expectOnGpu(run, 1);
    expect(run.gpuTraffic.roundTrips).toBeLessThanOrEqual(3);
  });

  test("a thread reads each side of a polyline's corner", async () => {
    const curve = {
      polyline: {
        through: [
          [0, 0],
          [1, 'rise'],
          [2.3, 0.2],
        ],
      },
    };
    const section = { rigidities: { EA: 1e4, EI: 1 } };
    const object = {
      parameters: { rise: { linear: [0.5, 1.5], count: 20 } },
      members: [{ curve, start: 'root', end: 'tip', section, element: 'shooting', divisions: 2 }],
      supports: { root: 'fixed' },
      loads: [{ at: 'tip', force: [0, -0.1] }],
      analysis: 'static',
      outputs: { v: 'tip.uy' },
    };
    expectOnGpu((await compare(object, ['webgpu']))[0], 1);
  });

  test('65 cases, one singular and one turning 10π', async () => {
    const [webgpu, gpujs] = await compare(ROLL_UP, ['webgpu', 'gpujs']);
    expectSameRows(ROLL_UP, solveHere(ROLL_UP, { backend: 'js' }).rows, webgpu.rows);
    for (const run of [webgpu, gpujs]) expectOnGpu(run);
    expect(webgpu.cases.failed).toBe(1);
    expect(webgpu.rows[64].turn).toBeCloseTo(10 * Math.PI, 8);
  });

  test('a thread follows a whole path in one round trip, and the CPU places a state that is read there', async () => {
    const [run] = await compare(archLimit(3), ['webgpu']);
    expectOnGpu(run, 1);
    // At most one for each case, where one for each iteration would make dozens.
    expect(run.gpuTraffic.roundTrips).toBeLessThanOrEqual(3);
  });

  test.each([{ type: 'shooting', steps: 8 }, 'auto'])(
    'limit loads by %j are found on the device, and good beyond f32',
    async (element) => {
      const arch = archLimit(31);
      const object = { ...arch, members: [{ ...arch.members[0], element }], outputs: { load: 'limit(factor)' } };
      const run = await solve(object, 'webgpu');
      expectSameRows(object, run.rows, solveHere(object).rows, 2e-8);
      expectOnGpu(run, 0.95);
    },
  );

  test('flat limit points of deep arches, where f32 has no digit of the slope, have their loads to 5e-8', async () => {
    const arch = archLimit(2);
    const parameters = { opening: { uniform: [235, 330] }, shift: { logUniform: [1e-4, 0.1] } };
    const object = {
      ...{ ...arch, parameters, sampling: { method: 'sobol', count: 200 }, outputs: { load: 'limit(factor)' } },
      members: [{ ...arch.members[0], points: { crown: '0.5 + shift' } }],
      supports: { hinge: 'pinned', clamp: 'pinned' },
    };
    // One chunk, since chunks follow the clock, and the audit at the start of each may hand a borderline case to the CPU.
    const take = vi.spyOn(ChunkPlanner.prototype, 'take').mockReturnValue(undefined);
    take.mockReturnValueOnce({ from: 0, to: object.sampling.count });
    onTestFinished(() => take.mockRestore());
    const run = await solve(object, 'webgpu');
    expectSameRows(object, run.rows, solveHere(object).rows, 5e-8);
    expectOnGpu(run, 0.5);
    // The cases that the threads leave make no round trip for each iteration.
    expect(run.gpuTraffic.roundTrips).toBeLessThanOrEqual(3);
  });

  test('an output that f32 would lose in the rounding of larger ones is right', async () => {
    const cantilever = bentCantilever(['shooting']);
    const parameters = { ...cantilever.parameters, d: 0.05, share: { log: [1e-6, 1], count: 7 } };
    const loads = [{ at: 'tip', force: ['P', 'share * P'] }];
    const object = { ...cantilever, parameters, loads, outputs: { small: 'root.Fy' } };
    const run = await solve(object, 'webgpu');
    expectDivided(run);
    for (const { small, share, P } of run.rows) expect(Math.abs(small) / (share * P)).toBeCloseTo(1, 6);
  });

  const flatCantilever = (curve, parameters, outputs) => ({
    ...{ parameters, outputs, plane: 'xy', analysis: 'static', supports: { root: 'fixed' } },
    members: [{ curve, start: 'root', end: 'tip', section: { rigidities: { EA: 1e4, EI: 1 } }, element: 'shooting' }],
    loads: [{ at: 'tip', force: [0, 'P'] }],
  });

  test('a difference that double-single would lose is solved in f64', async () => {
    // The load's lever shortens by P² / 15 of the length, which shows in the moment's last digits.
    const object = flatCantilever(
      { line: { from: [0, 0], to: [1, 0] } },
      { P: { log: [1e-5, 1], count: 40 } },
      { shortening: '1 - abs(root.Mz) / P' },
    );
    const [run] = await compare(object, ['webgpu']);
    expectDivided(run);
    for (const { P, shortening } of run.rows.filter(({ P }) => P > 1e-4 && P < 1e-2))
      expect(shortening / (P ** 2 * (1 / 15 - 1 / 3e4))).toBeCloseTo(1, 3);
  });

  test('so is a case whose curve has lost digits on the GPU, far from the origin', async () => {
    const object = flatCantilever(
      { arc: { center: ['far', 'far / 3'], radius: 50, angles: ['-90 deg', '-89 deg'] } },
      { far: [0, 5e6 / 7, 5e8 / 7], P: { linear: [0.01, 0.1], count: 12 } },
      { u: 'tip.ux' },
    );
    const run = await solve(object, 'webgpu');
    expectSameRows(object, run.rows, solveHere(object).rows, 1e-8);
    expectDivided(run);
  });

  test("so are an element's error that is near rounding, and a difference between two analyses", async () => {
    const map = lockingMap(['cbli3'], {}, [100]);
    const parameters = { ...map.parameters, n: [2, 64] };
    expectDivided((await compare({ ...map, parameters, outputs: { e: 'error(tip.uz)' } }, ['webgpu']))[0]);
    const combined = {
      ...map,
      parameters: { ...map.parameters, share: [1e-10, 0.1] },
      loads: ['dead', 'live'].map((name) => ({ ...map.loads[0], name })),
      analyses: {
        before: { type: 'linear', loads: { dead: 1 } },
        after: { type: 'linear', loads: { dead: 1, live: 'share' } },
      },
      outputs: { gain: 'after(tip.uz) - before(tip.uz)' },
    };
    expectDivided((await compare(combined, ['webgpu']))[0]);
  });

  test('the errors of two limit loads do not cancel in their difference', async () => {
    const { analysis: type, parameters, loads, ...arch } = archLimit(24);
    const object = {
      ...arch,
      parameters: { ...parameters, wind: [1e-5, 1] },
      loads: [
        { ...loads[0], name: 'weight' },
        { at: 'crown', force: [1, 0], name: 'gust' },
      ],
      analyses: { calm: { type, loads: { weight: 1 } }, windy: { type, loads: { weight: 1, gust: 'wind' } } },
      outputs: { loss: 'calm(limit(factor)) - windy(limit(factor))' },
    };
    expectDivided((await compare(object, ['webgpu']))[0]);
  });

  test.each([
    ['webgpu', archLimit(40)],
    ['gpujs', archLimit(40)],
  ])('a device lost under %s leaves the rest to the CPU, with a notice', async (backend, object) => {
    const spy = await spyOnDawn('GPUDevice', 'createCommandEncoder');
    const onProgress = ({ done }) => done > 0 && spy.mock.contexts[0].destroy();
    const [{ cases, notices }] = await compare(object, [backend], { onProgress });
    expect(notices).toEqual([expect.stringMatching(/^The GPU was lost .* the CPU/)]);
    expect(cases.gpu).toBeGreaterThan(0);
    expect(cases.gpu).toBeLessThan(cases.done - cases.failed);
  });

  test('a GPU that wins its trial takes over in mid-run', async () => {
    const object = archLimit(12);
    const order = { encodings: { cases: ['arrow'], series: ['arrow'] }, spotlight: 'all' };
    const open = (backend) => openPool(readStudy(object), 1, { backend, order, timeout: 60 });
    const cpu = await open('wasm');
    // A software adapter wins only against a CPU that seems to take a minute over each chunk.
    let clock = 0;
    const slowly = async (range) => {
      clock += 60;
      return (await cpu.solve(range)).map((chunk) => ({ ...chunk, seconds: 60 }));
    };
    const engine = withGpuTrial(
      { ...cpu, solve: slowly },
      { end: 120, openGpu: () => open('webgpu'), now: () => clock },
    );
    onTestFinished(() => engine.close());
    const chunks = [];
    for (const from of [0, 4, 8]) chunks.push(...(await engine.solve({ from, to: from + 4 })));
    expect(chunks.map(({ tally }) => tally.gpu)).toEqual([0, 0, 4]);
    expect(engine.describe()).toMatchObject({ backend: 'webgpu', adapter: expect.any(String) });
    expectSameRows(
      object,
      chunks.flatMap(({ spotlit }) => spotlit),
      solveHere(object).rows,
    );
  });

  test.each([
    ['linear solutions', lockingMap(['s3-2v'])],
    ['ends of paths', archLimit(5)],
  ])('a device that starts to give wrong %s is caught by the audit', async (_, object) => {
    const { getMappedRange } = (await import('webgpu')).globals.GPUBuffer.prototype;
    const spy = await spyOnDawn('GPUBuffer', 'getMappedRange');
    const spoil = function (...range) {
      return new Float32Array(getMappedRange.apply(this, range)).map((value) => (value === 1 ? 1 : value * 1.00001))
        .buffer;
    };
    const onProgress = () => spy.mockImplementation(spoil);
    const [{ cases, notices }] = await compare(object, ['webgpu'], { onProgress });
    expect(notices).toEqual([expect.stringMatching(/differ from a sample computed in f64/)]);
    expect(cases.gpu).toBe(0);
  });

  test('wrong shots cost time, but change no result', async () => {
    const { getMappedRange } = (await import('webgpu')).globals.GPUBuffer.prototype;
    const spy = await spyOnDawn('GPUBuffer', 'getMappedRange');
    const spoil = function (...range) {
      return new Uint32Array(getMappedRange.apply(this, range)).map((word) => word && word ^ 0x400000).buffer;
    };
    const [{ gpuTraffic }] = await compare(archLimit(5), ['webgpu'], {
      onProgress: () => spy.mockImplementation(spoil),
    });
    expect(gpuTraffic.roundTrips).toBeGreaterThan(0);
  });

  test('where the compiler removes the error terms, double-single is not used', async () => {
    const { createShaderModule } = (await import('webgpu')).globals.GPUDevice.prototype;
    (await spyOnDawn('GPUDevice', 'createShaderModule')).mockImplementation(function ({ code }) {
      return createShaderModule.call(this, { code: code.replace('return vec2f(sum, ', 'return vec2f(sum, 0.0 * ') });
    });
    const [{ cases, notices, precision }] = await compare(lockingMap(['cbli3']), ['webgpu']);
    expect(precision).not.toMatch(/double-single/);
    expect(notices).toEqual([expect.stringMatching(/ran on the CPU.*more than f32/)]);
    expect(cases.gpu).toBe(0);
  });

  test.each(['webgpu', 'gpujs'])('the command ends by itself after a sweep on %s', async (backend) => {
    const { arcsweep, manifest } = workspace({ 'a.json': bentCantilever(['shooting']) });
    const { status } = await arcsweep('run', 'a.json', '--backend', backend, '--out', 'out', '--no-report');
    expect(status).toBe(0);
    expect(manifest('out')).toMatchObject({ backend, adapter: expect.any(String), cases: { total: 9, gpu: 9 } });
  });
});
