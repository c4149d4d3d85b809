// Buckling under `auto`, where the members are prestressed spans.
import { expect, test } from 'vitest';
import { expectNear } from '../dynamics/studies.ts';
import { solve, solveOne } from '../solve.ts';

const auto = (tolerance: number | string) => ({ element: { type: 'auto', tolerance } });
const EULER = Math.PI ** 2 / 4;

const column = (rigidities: object, more: object) => ({
  members: [
    { curve: { line: { from: [0, 0], to: [1, 0] } }, start: 'a', end: 'b', section: { rigidities }, ...auto('tol') },
  ],
  parameters: { tol: [1e-3, 1e-9] },
  supports: { a: 'fixed' },
  loads: [{ at: 'b', force: [-1, 0] }],
  analysis: 'buckling',
  outputs: { P: 'buckling(1)' },
  ...more,
});

function expectFactors(study: object, expected: readonly number[], digits = 0): void {
  for (const { tol, P, Q, R } of solve(study).rows)
    expectNear([P, Q, R].slice(0, expected.length), expected, Math.max(tol, digits));
}

test('a column that is clamped at both ends has its modes inside the span', () => {
  const outputs = { P: 'buckling(1)', Q: 'buckling(2)', R: 'buckling(9)' };
  const study = column({ EI: 1 }, { plane: 'xy', supports: { a: 'fixed', b: ['uy', 'rz'] }, outputs });
  expectFactors(study, [16 * EULER, 4 * 4.493409457909064 ** 2, 400 * EULER]);
});

test("shear lowers a column's load by Haringx's formula", () => {
  const GA = 10;
  expectFactors(column({ EI: 1, GA }, { plane: 'xy' }), [(GA / 2) * (Math.sqrt(1 + (4 * EULER) / GA) - 1)]);
});

test("a constant share of Greenhill's weight leaves the rest", () => {
  const loads = [{ distributed: [-1, 0] }, { distributed: [-7.5, 0], constant: true }];
  expectFactors(column({ EI: 1 }, { plane: 'xy', loads }), [7.837347438943 - 7.5]);
});

/** Under a constant load that is short of the `critical` one by a share `gap`, at each of these nodes. */
function expectRemainders(study: object, nodes: readonly string[], critical: number, mustMeet: number): void {
  const loads = nodes.flatMap((at) => [
    { at, force: [`-${critical} * (1 - gap)`, 0], constant: true },
    { at, force: [-1, 0] },
  ]);
  const parameters = { tol: [1e-3, 1e-6], gap: [0.1, 1e-2, 1e-3, 1e-4, 1e-5, 4e-7] };
  for (const { tol, gap, P, status, message } of solve({ ...study, plane: 'xy', parameters, loads }).rows) {
    if (tol * gap > mustMeet) expect(status).toBe('ok');
    if (status === 'ok') expectNear([P / (gap * critical)], [1], tol);
    else expect(message).toContain('The constant loads alone are within');
  }
}

test('a column under a constant load near the critical one meets the tolerance or warns', () => {
  expectRemainders(column({ EI: 1 }, {}), ['b'], EULER, 9e-12);
});

test('a support that starts out pushing a column nearly to its critical load leaves the rest', () => {
  const supports = { a: 'fixed', b: { ux: `-(${EULER} * (1 - gap) + factor) / 1000` } };
  const parameters = { tol: [1e-3, 1e-6], gap: [1e-2, 1e-3] };
  const study = column({ EI: 1, EA: 1000 }, { plane: 'xy', supports, loads: [], parameters });
  for (const { tol, gap, P } of solve(study).rows) expectNear([P / (gap * EULER)], [1], tol);
});

test('a portal under constant loads near the critical ones meets the tolerance or warns', () => {
  const bar = (from: number[], to: number[], start: string, end: string) => ({
    curve: { line: { from, to } },
    start,
    end,
    section: { rigidities: { EI: 1 } },
    ...auto('tol'),
  });
  const members = [bar([0, 0], [1, 0], 'a', 'b'), bar([1, 0], [1, 1], 'b', 'c'), bar([1, 1], [0, 1], 'c', 'd')];
  // It sways where x cot x = −6, with x² = P L² / EI.
  let x = 3;
  for (let i = 0; i < 30; i++) x = Math.PI - Math.atan(x / 6);
  expectRemainders(column({}, { members, supports: { a: 'fixed', d: 'fixed' } }), ['b', 'c'], x * x, 9e-11);
});

test("a cantilever tips sideways at Prandtl's load", () => {
  // Twice the first zero of the Bessel function of order −1/4.
  const loads = [{ at: 'b', force: [0, 1, 0] }];
  expectFactors(column({ EI2: 1, EI3: 1e9, GJ: 1 }, { loads }), [4.0125993], 1e-7);
});

const pyramid = (mesh: object, points?: object) => ({
  parameters: { lean: [0, 0.1, 0.2, 0.3, 0.4] },
  members: [0, 1, 2, 3].map((i) => ({
    curve: { line: { from: [`cos(${i} * pi / 2)`, `sin(${i} * pi / 2)`, 0], to: ['lean', 0, 2] } },
    start: `foot${i}`,
    end: 'top',
    section: { rigidities: { EA: 3e3, EI: 1, GJ: 0.8 } },
    ...(i === 1 && { points }),
    ...mesh,
  })),
  supports: { 'foot{i = 0..3}': 'fixed' },
  loads: [{ at: 'top', force: [0, 0, -1] }, { distributed: [0, 0, -0.5] }],
  analysis: 'buckling',
  outputs: { P: 'buckling(1)', Q: 'buckling(2)', R: 'buckling(3)' },
});

test('a frame has the factors of another element, with a sliver too, and the same bits in any batch', () => {
  const truth = solve(pyramid({ element: { type: 'simo-reissner', nodes: 5 }, divisions: 6 })).rows;
  const study = pyramid(auto(2e-5), { near: 1e-6 });
  const { rows } = solve(study);
  for (const [i, { P, Q, R }] of rows.entries()) expectNear([P, Q, R], [truth[i].P, truth[i].Q, truth[i].R], 2e-5);
  expect(solveOne(study, { from: 3, to: 4, preflight: false })).toEqual(rows[3]);
});

test('an arch of short spans warns just where its path ends well below its buckling factor', () => {
  const arch = (analysis: string, P: string) => ({
    parameters: { rise: [0.02, 0.05, 0.3], skew: [1e-4, 0.01, 0.1, 1] },
    members: [
      {
        curve: {
          arc: {
            through: [
              [-1, 0],
              [0, 'rise'],
              [1, 0],
            ],
          },
        },
        start: 'a',
        end: 'b',
        points: { 'p{i = 1..11}': 'i / 12' },
        section: { rigidities: { EI: 1, EA: 3e4 } },
        ...auto(1e-3),
      },
    ],
    plane: 'xy',
    supports: { a: 'pinned', b: 'pinned' },
    loads: [{ distributed: [0, -1] }, { at: 'p4', force: [0, '-skew'] }],
    analysis,
    outputs: { P },
  });
  const critical = solve(arch('path', 'critical(factor)')).rows;
  const { rows } = solve(arch('buckling', 'buckling(1)'));
  const overrated = rows.map(({ P }, i) => critical[i].P < 0.8 * P);
  expect(new Set(overrated).size).toBe(2);
  expect(rows.map(({ message }) => message.startsWith('As it deflects'))).toEqual(overrated);
});

test('a shallow truss warns of its snap, though its bars are far from buckling', () => {
  const bar = { section: { rigidities: { EI: 1, EA: 1e4 } }, end: 'top' };
  const truss = {
    plane: 'xy',
    members: [
      { ...bar, curve: { line: { from: [0, 0], to: [1, 0.002] } }, start: 'a', releases: { end: ['M3'] } },
      { ...bar, curve: { line: { from: [2, 0], to: [1, 0.002] } }, start: 'b' },
    ],
    supports: { a: 'pinned', b: 'pinned' },
    loads: [{ at: 'top', force: [0, -1] }],
    analysis: 'buckling',
    outputs: { P: 'buckling(1)' },
  };
  // Von Mises' truss snaps at 2 EA h³ / √27.
  expect(solveOne(truss).message).toContain('limit point at factor 0.0000308');
  const loads = [...truss.loads, { at: 'top', force: [0, -3.4e-5], constant: true }];
  expect(solveOne({ ...truss, loads }).message).toContain('limit point under the constant loads alone');
});

test('a truss so shallow that its path stops at the limit point still warns of it', () => {
  const bar = (from: unknown, to: unknown, more: object) => ({
    curve: { line: { from, to } },
    section: { rigidities: { EI: 1, EA: 1e4 } },
    ...auto(1e-3),
    ...more,
  });
  const { rows } = solve({
    plane: 'xy',
    parameters: { h: [1e-4, 3e-5, 1e-5], c: [1, 4] },
    members: [
      bar([0, 0], [1, 'h'], { start: 'a', end: 'top', releases: { end: ['M3'] } }),
      bar('top', [2, 0], { end: 'b' }),
      bar('b', [2, 1], { end: 'head', releases: { start: ['M3'] } }),
    ],
    supports: { a: 'pinned', b: 'pinned', head: ['ux'] },
    loads: [
      { at: 'top', force: [0, '-2e4 * h^3'] },
      { at: 'head', force: [0, '-c * pi^2'] },
    ],
    analysis: 'buckling',
    outputs: { P: 'buckling(1)' },
  });
  // The post buckles at 1 / c, and the truss snaps at 1 / √27.
  for (const { message } of rows) expect(message).toContain('limit point at factor 0.192');
});

const onForks = (member: object, loads: object[]) => ({
  members: [{ curve: { line: { from: [0, 0, 0], to: [1, 0, 0] } }, start: 'a', end: 'b', ...member }],
  supports: { a: ['ux', 'uy', 'uz', 'rx'], b: ['uy', 'uz', 'rx'] },
  loads,
  analysis: 'buckling',
});

test('a mode just below the load at which a section twists off is not lost', () => {
  const section = { rigidities: { EI2: 1, EI3: 2, GJ: 0.01, EA: 1e4 } };
  const loads = [{ at: 'b', force: [-1, 0, 0] }, { distributed: [-0.01, 0.01, 0] }];
  const third = (mesh: object) =>
    solveOne({ ...onForks({ section, ...mesh }, loads), outputs: { P: 'buckling(3)' } }).P;
  const other = third({ element: { type: 'simo-reissner', nodes: 5 }, divisions: 8 });
  expect(other).toBeLessThan(0.995 * (100 / 3 / 1.01));
  expectNear([third(auto(1e-4))], [other], 1e-4);
});

test('a tee whose web is in compression keeps its modes as its torsional stiffness runs out', () => {
  const section = { tee: { d2: 0.04, d3: 0.03, web: 0.0016, flange: 0.0024 }, theory: { vlasov: false } };
  const loads = [{ at: 'b', force: [-40, 0, 0] }, { distributed: [0, 200, 0] }];
  const factors = (mesh: object) => {
    const study = onForks({ material: { E: 2.1e11, nu: 0.3 }, section, ...mesh }, loads);
    const { P, Q } = solveOne({ ...study, outputs: { P: 'buckling(1)', Q: 'buckling(2)' } });
    return [P, Q];
  };
  expectNear(factors(auto(1e-4)), factors({ element: { type: 'simo-reissner', nodes: 5 }, divisions: 16 }), 1e-4);
});

test('a single mode beside a jump of the pivots is not taken for a double one', () => {
  const section = { rigidities: { EI2: 1, EI3: 100, GJ: 0.7 } };
  const loads = [
    { at: 'a', moment: [0, 0, 1] },
    { at: 'b', moment: ['torque', 0, 1] },
  ];
  const { rows } = solve({
    ...onForks({ section, ...auto(1e-3) }, loads),
    parameters: { torque: [0, 0.5] },
    supports: { a: ['ux', 'uy', 'uz', 'rx'], b: ['uy', 'uz'] },
    outputs: { P: 'buckling(1)', Q: 'buckling(2)' },
  });
  // The torque changes the factors only in the second order.
  expectNear([rows[1].P, rows[1].Q], [rows[0].P, rows[0].Q], 5e-3);
});

test('a column that diverges under a partly following load is not said to flutter there', () => {
  const loads = [
    { at: 'b', force: [-0.2, 0], follower: true },
    { at: 'b', force: [-0.8, 0] },
  ];
  // Divergence is where cos √P = −a / (1 − a), for the following share a.
  const { rows } = solve(column({ EI: 1, mass: 1 }, { plane: 'xy', loads, parameters: { tol: [1e-3] } }));
  expectNear([rows[0].P], [Math.acos(-0.25) ** 2], 1e-3);
  expect(rows[0].status).toBe('ok');
});
