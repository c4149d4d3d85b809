import { describe, expect, test } from 'vitest';
import { gaussRule } from '../../kernels/math/gauss.ts';
import { highestAlong } from '../../src/analysis/outputs/extremes.ts';
import { combine, perLane, perPoint } from '../../src/base/grid.ts';
import { sectionAt } from '../../src/model/sections/index.ts';
import { inEachSegment } from '../../src/system/segments.ts';
import { batchOf, member, shape } from '../model/members.ts';
import { solve } from '../solve.ts';
import { columns, expectClose } from './support.ts';

const { abs, cos, exp, max, sin, PI } = Math;
/** Evenly spread numbers from 0 to 1, other ones for each prime. */
const spread = (count: number, prime: number) =>
  Array.from({ length: count }, (_, i) => ((i + 1) * Math.sqrt(prime)) % 1);

const LANES = 1000;
// A third of the peaks lie close to the start.
const tops = perLane(Float64Array.from(spread(LANES, 2), (u, i) => (i % 3 ? u : 10 ** (-1 - 3.5 * u))));
const shares = perLane(Float64Array.from(spread(LANES, 3)));
const gauss = [0, ...gaussRule(16).points.map((x) => (x + 1) / 2), 1];

describe.each([
  ['even steps', { count: 1 }],
  ['Gauss points', { count: 1, stations: inEachSegment(1, gauss) }],
])('sampled at %s', (_, cells) => {
  // Each is highest at x = 0, where it is 1.
  test.each([
    ['a lopsided smooth peak', (x, u) => 2 + (1 + 4 * u) * x - exp((1 + 4 * u) * x), 8],
    ['a flat peak', (x, u) => 1 - 100 * u * x ** 4, 80],
    ['a kink', (x, u) => 1 - (x < 0 ? u + 0.01 : 1.01 - u) * abs(x), 80],
    ['a faint kink on a smooth peak', (x, u) => cos(2 * x) - 10 ** (-7 * u) * abs(x), 80],
    ['a peak beside a slightly lower one', (x) => cos(9 * x) - 1e-6 * x * x, 8],
  ])('%s is found wherever it lies', (_, height, mostRounds) => {
    let rounds = 0;
    const found = highestAlong(cells, LANES, ({ t }) => {
      rounds++;
      return combine([t, tops, shares], 1, ([at, top, share], out) => {
        out[0] = height(at - top, share);
      })[0];
    });
    expectClose([...found.data], new Array(LANES).fill(1), 3e-10);
    expect(rounds).toBeLessThanOrEqual(mostRounds + 1);
  });

  test('the higher of two close humps is found', () => {
    const found = highestAlong(cells, LANES, ({ t }) => {
      return combine([t, tops, shares], 1, ([at, top, share], out) => {
        const [x, apart] = [at - top, (share - 0.5) / 4];
        out[0] = 1 - Math.min(4 * x * x, apart ** 2 / 6 + 4 * (x - apart) ** 2);
      })[0];
    });
    expectClose([...found.data], new Array(LANES).fill(1), 1e-7);
  });
});

test.each(['linear', 'static'])(
  'a stress has two humps where the axial force changes sign, in %s analysis',
  (analysis) => {
    // The supports are 4 apart, and the loads so small that deflection changes nothing.
    const { rows } = solve({
      parameters: { top: { linear: [1.7, 2], count: 11 }, offset: [-0.01, -0.002, 0.002, 0.01] },
      members: [
        {
          curve: { line: { from: [0, 0], to: [4, 0] } },
          ...{ start: 'a', end: 'b', material: { E: 1e15, nu: 0.3 } },
          section: { rectangle: { d2: 0.6, d3: 1 }, theory: { stress: 'straight' } },
        },
      ],
      plane: 'xy',
      supports: { a: 'pinned', b: ['uy'] },
      loads: [{ distributed: [1, -1] }, { at: 'b', force: ['top + offset - 4', 0], moment: [0, 0, '4 * top - 8'] }],
      analysis,
      // M = top² / 2 − (x − top)² / 2 and N = top + offset − x. The humps are 0.1 from the moment's top.
      outputs: { found: 'maxAlong(stress)', exact: '(top^2 / 2 + 0.005) / 0.06 + abs(offset) / 0.6' },
    });
    expectClose(...columns(rows, 'found', 'exact'), 1e-9);
  },
);

test('the stress of a straight round bar is the largest on its outline, or that at its centre', () => {
  const count = 100;
  const [N, V2, V3, T, M2, M3] = [2, 3, 5, 7, 11, 13].map((prime) => spread(count, prime).map((u) => (2 * u - 1) ** 3));
  const section = sectionAt(
    member({ section: shape('circle', { d: 2 }), material: { E: 1, nu: 0.25 } }),
    batchOf(),
    {},
  );
  const zero = perPoint([0]);
  const loads = Object.fromEntries(
    Object.entries({ N, V2, V3, T, M2, M3 }).map(([name, all]) => [name, perPoint(all)]),
  );
  const found = section.stress({ ...loads, B: zero, Tw: zero }, () => [zero, zero]);
  // Saint-Venant's flexure gives (1 + 2ν) / (1 + ν) of V / A at the side, and (3 + 2ν) / (2 + 2ν) at the centre.
  const expected = N.map((_, i) => {
    const squareAt = (θ: number) =>
      (N[i] + 4 * (M2[i] * sin(θ) - M3[i] * cos(θ))) ** 2 +
      3 * (2 * T[i] + 1.2 * (V3[i] * cos(θ) - V2[i] * sin(θ))) ** 2;
    let best = 0;
    for (let step = PI / 400; step > 1e-8; step /= 400) {
      const middle = best;
      for (let k = -400; k <= 400; k++) if (squareAt(middle + k * step) > squareAt(best)) best = middle + k * step;
    }
    return Math.sqrt(max(squareAt(best), N[i] ** 2 + 3 * 1.4 ** 2 * (V2[i] ** 2 + V3[i] ** 2))) / PI;
  });
  expectClose([...found.data], expected, 1e-10);
});

test.each([
  ['in space', {}, { twist: 's' }, [3, -5, 2], ['stress', 'M2', 'V3', 'uz', 'r1']],
  [
    'held flat, with a section on its side',
    { plane: 'xy' },
    { up: [0, 0, -1], twist: '0.4' },
    [3, -5, 0],
    ['stress', 'M2', 'V2', 'uy'],
  ],
])('the extremes of linear spans %s bound their fields, and are reached', (_, model, placed, distributed, names) => {
  const { rows, series } = solve({
    ...model,
    members: [
      {
        curve: { parametric: { x: 't', y: '0.4 * (1 - t^2)', over: { t: [-1, 1] } } },
        start: 'a',
        end: 'b',
        material: { E: 1e6, nu: 0.3 },
        section: { rectangle: { d2: '0.1 - 0.03 * s', d3: 0.05 } },
        ...placed,
      },
    ],
    supports: { a: 'fixed', b: 'pinned' },
    loads: [{ distributed }],
    analysis: 'linear',
    outputs: Object.fromEntries(
      names.flatMap((name) => ['max', 'min'].map((kind) => [kind + name, `${kind}Along(${name})`])),
    ),
    series: { all: { over: 's', count: 2000, values: Object.fromEntries(names.map((name) => [name, name])) } },
  });
  for (const name of names) {
    const values = series.all.map((row) => row[name]);
    const size = max(...values.map(abs));
    const gains = [rows[0][`max${name}`] - max(...values), Math.min(...values) - rows[0][`min${name}`]];
    for (const gain of gains) expect(gain / size, name).toBeGreaterThan(-1e-9);
    expect(gains[0] / size, name).toBeLessThan(1e-5);
    // The least stress may be at a kink, between the rows.
    expect(gains[1] / size, name).toBeLessThan(name === 'stress' ? 2e-3 : 1e-5);
  }
});

test.each([
  { circle: { d: '0.2 - 0.1 * s' } },
  { tube: { d: 0.2, wall: 0.004 } },
  { i: { d2: 0.2, d3: 0.1, web: 0.006, flange: 0.01 } },
  { channel: { d2: 0.2, d3: 0.1, web: 0.01, flange: 0.01 } },
  { box: { d2: 0.2, d3: 0.1, wall: 0.01 } },
])('the bounds that spare the search in %j pass over no peak', (section) => {
  const { rows } = solve({
    parameters: { turn: { linear: [0, 6], count: 13 } },
    members: [
      {
        curve: { arc: { radius: 2, angles: [0, '150 deg'] } },
        ...{ start: 'a', end: 'b', points: { c: 0.3 } },
        ...{ material: { E: 2e11, nu: 0.3 }, section },
      },
    ],
    supports: { a: 'fixed', b: 'pinned' },
    loads: [
      { distributed: ['cos(turn)', 'sin(turn)', '0.3 * sin(2 * turn + 1)'] },
      { at: 'c', moment: [0.1, 0, 'turn / 9 - 0.3'] },
    ],
    analysis: 'linear',
    outputs: { screened: 'maxAlong(stress)', whole: 'maxAlong(2 * stress) / 2' },
  });
  expect(rows.map(({ status }) => status)).toEqual(new Array(13).fill('ok'));
  expectClose(...columns(rows, 'screened', 'whole'), 1e-10);
});

test.each(['linear', 'static'])('a hump in the boundary layer of warping is found, in %s analysis', (analysis) => {
  // Warping is free at the far end, and the stress there falls before it rises. The hump is within a hundredth of the length.
  const { rows, series } = solve({
    members: [
      {
        curve: { arc: { radius: 4, angles: [0, 2.19] } },
        ...{ start: 'a', end: 'b', material: { E: 2e15, nu: 0.3 } },
        section: { angle: { d2: '0.2812 - 0.152 * s', d3: 0.12, web: 0.0124, flange: 0.012 } },
      },
    ],
    supports: { a: 'pinned', b: ['ux', 'uy', 'uz', 'rx', 'ry', 'rz'] },
    loads: [
      { at: 'a', moment: [3, -36.7, -32.6] },
      { distributed: [0, -77.3, 39.6] },
      { distributed: [0, 237.6, 134.1], between: [0.442, 0.5856] },
    ],
    analysis,
    outputs: { found: 'maxAlong(stress)' },
    series: { all: { over: 's', count: 1001, values: { stress: 'stress' } } },
  });
  const highest = max(...series.all.map(({ stress }) => stress));
  expect(highest / series.all[1000].stress - 1).toBeGreaterThan(4e-3);
  expect(rows[0].found / highest - 1).toBeGreaterThan(0);
  expect(rows[0].found / highest - 1).toBeLessThan(1e-4);
});

test('an I that is too stocky for its torsion formula has its stress in the plane', () => {
  const [d2, d3, web, flange] = [0.2, 0.1, 0.04, 0.01];
  const { rows } = solve({
    members: [
      {
        ...{ curve: { line: { from: [0, 0], to: [3, 0] } }, start: 'root', end: 'tip' },
        ...{ material: { E: 2e11, nu: 0.3 }, section: { I: { d2, d3, web, flange }, shearFactor: 0.8 } },
      },
    ],
    ...{ plane: 'xy', supports: { root: 'fixed' }, loads: [{ at: 'tip', moment: [0, 0, 100] }] },
    outputs: { peak: 'maxAlong(stress)' },
  });
  const inertia = (d3 * d2 ** 3 - (d3 - web) * (d2 - 2 * flange) ** 3) / 12;
  expect(rows[0].peak / ((100 * d2) / 2 / inertia)).toBeCloseTo(1, 9);
});
