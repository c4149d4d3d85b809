import { expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';
import { expectNear, numbered, rod, valuesOf } from './studies.ts';

const blade = (others: object) => ({
  members: [rod({ EI: undefined, EI2: 1, EI3: 4 })],
  supports: { a: 'fixed' },
  analysis: 'modal',
  ...others,
});

// A Ritz solution, which matches Wright et al. (1982) to their printed digits. Flap 1 and lag 1 cross at 6.16065.
test('the uniform rotating cantilever keeps its labels through the crossing', () => {
  const table = [
    [0, 3.51602, 22.03449, 61.69721, 7.03203],
    [3, 4.79728, 23.32026, 62.98497, 7.15304],
    [6, 7.36037, 26.80908, 66.68391, 7.48702],
    [12, 13.17015, 37.60311, 79.61448, 8.52645],
  ];
  const outputs = { ...numbered(3, (k) => `omega(${k}, 'u3')`), v4: "omega(1, 'u2')" };
  const { rows } = solve(
    blade({ parameters: { W: [...table.map(([W]) => W), 6.16065] }, hub: { speed: 'W' }, outputs }),
  );
  expectNear(
    rows.slice(0, 4).flatMap((row) => valuesOf(row, 4)),
    table.flatMap((row) => row.slice(1)),
    1e-5,
  );
  expectNear([rows[4].v1], [rows[4].v4], 1e-6);
  expect(rows.map(({ status }) => status)).toEqual(rows.map(() => 'ok'));
});

test('Coriolis forces part the modes of a mass on a spinning shaft, and steady it past its critical speed', () => {
  const shaft = { members: [rod({ mass: 0 })], masses: { b: 3 }, hub: { axis: [1, 0, 0], speed: 'W' } };
  const { rows } = solve(
    blade({ parameters: { W: [0.3, 1.6] }, ...shaft, outputs: numbered(2, (k) => `omega(${k})`) }),
  );
  expectNear(
    rows.flatMap((row) => valuesOf(row, 2)),
    [0.7, 1.3, 0.6, 2.6],
    1e-8,
  );
});

test('Coriolis forces couple stretch and lag', () => {
  const [EA, W] = [20, 1.5];
  const study = { members: [rod({ mass: 0, EA })], masses: { b: 1 }, plane: 'xy', hub: { speed: W } };
  const row = solveOne(blade({ ...study, outputs: { ...numbered(2, (k) => `omega(${k})`), v3: 'b.ux' } }));
  const length = EA / (EA - W * W);
  const N = W * W * length;
  const k = Math.sqrt(N * length);
  const [along, across] = [EA - W * W, N / length / (1 - Math.tanh(k) / k) - W * W];
  const b = along + across + 4 * W * W;
  const ω = [-1, 1].map((sign) => Math.sqrt((b + sign * Math.sqrt(b * b - 4 * along * across)) / 2));
  expectNear(valuesOf(row, 3), [...ω, length - 1], 1e-7);
});

test('a stiff blade on offset hinges flaps and lags at the classical rates', () => {
  const [e, W] = [0.1, 5];
  const row = solveOne(
    blade({
      members: [rod({ EI: 1e7 }, { divisions: 2 })],
      supports: { a: ['ux', 'uy', 'uz', 'rx'] },
      hub: { center: [-e, 0, 0], speed: W },
      outputs: { v1: "omega(1, 'u3')", v2: "omega(1, 'u2')", v3: 'a.Fx' },
    }),
  );
  expectNear(valuesOf(row, 3), [W * Math.sqrt(1 + 1.5 * e), W * Math.sqrt(1.5 * e), -W * W * (e + 0.5)], 1e-6);
});

test('a pitch link gives the torsion mode, and the propeller moment raises it', () => {
  const [k, i2, i3, W] = [0.5, 0.001, 0.009, 4];
  const row = solveOne(
    blade({
      members: [rod({ EI: 1e6, GJ: 1e6, rotary: [i2 + i3, i2, i3] }, { divisions: 2 })],
      supports: { a: { ux: 0, uy: 0, uz: 0, rx: { spring: k }, ry: 0, rz: 0 } },
      hub: { speed: W },
      outputs: { v1: "omega(1, 'twist')" },
    }),
  );
  expectNear([row.v1], [Math.sqrt((k + W * W * (i3 - i2)) / (i2 + i3))], 1e-6);
});

test.each(['linear', 'static'])('in %s analysis a stiff coned blade loads its root by statics', (analysis) => {
  const [β, W, m, e] = [0.1, 2, 0.7, 0.3];
  const row = solveOne(
    blade({
      members: [rod({ EI: 1e9, GJ: 1e9 }, { place: { rotate: [0, -β, 0], move: [e, 0, 0] }, divisions: 2 })],
      masses: { b: m },
      hub: { speed: W },
      analysis,
      outputs: { v1: 'a.Fx', v2: 'a.My', v3: 'hub.speed' },
    }),
  );
  const [c, s] = [Math.cos(β), Math.sin(β)];
  expectNear(
    valuesOf(row, 3),
    [-W * W * (e + c / 2 + m * (e + c)), -W * W * s * (e / 2 + c / 3 + m * (e + c)), W],
    1e-7,
  );
});

test('a flat model may spin about an axis in its plane', () => {
  const study = {
    members: [rod({ EA: 1e9, GA: 1e9 }, { element: 'lagrange', divisions: 12 })],
    hub: { axis: [0, 1, 0], speed: 6 },
    outputs: { v1: 'omega(1)' },
  };
  expectNear([solveOne(blade({ ...study, plane: 'xy' })).v1], [7.36037], 1e-5);
  expect(() => solve(blade(study))).toThrow(/plane: xy/);
});

test('a hub is never ignored', () => {
  const study = { hub: { speed: 1 }, analysis: 'static', outputs: { v1: 'a.Fx' } };
  expect(() => solve(blade({ ...study, members: [rod({}, { element: 'shooting3d' })] }))).toThrow(
    /cannot turn with a hub.*simo-reissner/s,
  );
  expect(() => solve(blade({ ...study, hub: { speed: 1, axis: [0, 0, 0] } }))).toThrow(/axis has no length/);
  expectNear([solveOne(blade({ ...study, members: [rod({}, { element: undefined })] })).v1], [-0.5], 1e-6);
  expect(solveOne(blade({ ...study, loads: [{ gravity: [0, 1e-3, 0] }] })).message).toMatch(/hub angle of 0/);
});

test('on a driven hub a blade rests in its spinning state, and vibrates at its frequency', () => {
  const W = 6;
  const study = {
    members: [rod({ mass: 0.01 }, { divisions: 3 })],
    masses: { b: 1 },
    loads: [{ at: 'b', force: [0, 0, 1e-4] }],
  };
  const { v1: ω, v2: sag } = solveOne(
    blade({ ...study, hub: { speed: W }, outputs: { v1: "omega(1, 'u3')", v2: 'b.uz' } }),
  );
  for (const hub of [{ speed: W }, { angle: `${W} * time` }]) {
    const outputs = { v1: `when(time, b.uz > ${sag})`, v2: 'lowest(a.N)', v3: 'b.y' };
    const row = solveOne(
      blade({ ...study, hub, analysis: { type: 'transient', duration: 0.3, step: 0.001 }, outputs }),
    );
    expectNear(valuesOf(row, 3), [Math.PI / 2 / ω, W * W * 1.005, Math.sin(0.3 * W)], 1e-3);
  }
});

test('a sudden change of speed reaches the blade, and gravity stays in the fixed frame', () => {
  const study = { members: [rod({ mass: 0 }, { divisions: 1 })], masses: { b: 3 }, plane: 'xy' };
  const analysis = { type: 'transient', duration: 3, step: 0.01 };
  const jerked = solveOne(
    blade({ ...study, hub: { angle: '1e-4 * max(0, time - 0.505)' }, analysis, outputs: { v1: 'lowest(b.uy)' } }),
  );
  expectNear([jerked.v1], [-1e-4], 1e-4);

  const stiff = {
    ...study,
    members: [rod({ EI: 1e7 }, { divisions: 1 })],
    loads: [{ gravity: [0, -10], constant: true }],
  };
  const row = solveOne(
    blade({ ...stiff, hub: { angle: 'time^3 / 27' }, analysis, outputs: { v1: 'a.Mz', v2: 'a.Fx' } }),
  );
  expectNear(valuesOf(row, 2), [35 * Math.cos(1) + (10 / 3) * (2 / 3), 40 * Math.sin(1) - 3.5], 1e-4);
});

// With λ² the thrust, a side force H at the tip moves it by H (tan λ − λ) / λ³, and in the plane of spin H is m Ω² times that.
test('a column that points at the axis buckles first in the plane of spin', () => {
  const column = {
    members: [rod({ mass: 0 }, { divisions: 4 })],
    masses: { b: 1 },
    supports: { a: 'fixed' },
    hub: { center: [1.5, 0, 0], speed: 1 },
    loads: [{ at: 'b', force: [-1, 0, 0] }],
  };
  const row = solveOne({ ...column, analysis: 'buckling', outputs: numbered(2, (k) => `buckling(${k})`) });
  const { v1 } = solveOne({ ...column, analysis: 'path', outputs: { v1: 'bifurcation(factor)' } });
  const softness = (λ: number) => (Math.tan(λ) - λ) / λ ** 3;
  expectNear([...[row.v1, v1].map((P) => softness(Math.sqrt(P + 0.5))), row.v2], [1, 1, Math.PI ** 2 / 4 - 0.5], 1e-6);
});
