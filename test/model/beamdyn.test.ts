import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';
import { folderWith, refusal } from '../study/support.js';
import { stationOf } from './members.ts';
import { misfit, probe } from './section-study.ts';

const matrix = (entries) =>
  entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)).join('  ')).join('\n');

const primaryOf = (points) => `--- a blade for tests ---
title
--- GEOMETRY ---
1 member_total - members
${points.length} kp_total - key points
1 ${points.length} - member, key points
x y z twist
(m) (m) (m) (deg)
${points.map((point) => point.join(' ')).join('\n')}
--- MESH ---
5 order_elem - order
"props/my blade.dat" BldFile - properties
`;

const bladeOf = (stiffness, version5 = false) => `--- properties for tests ---
title
--- PARAMETERS ---
2 station_total - stations
0 damp_type - none
--- DAMPING ---
mu1 mu2 mu3 mu4 mu5 mu6
(-) (-) (-) (-) (-) (-)
0 0 0 0 0 0
${version5 ? '--- MODAL DAMPING ---\n1 n_modes - modes\n0.01 zeta - ratios\n' : ''}--- DISTRIBUTED PROPERTIES ---
${[0, 1].map((eta) => `${eta}\n${matrix(stiffness)}\n\n${matrix([7, 7, 7, 1, 2, 3])}\n`).join('\n')}`;

// The twisted beam of OpenFAST's regression tests: 0.25 by 0.5, 10 long, with a quarter turn.
const TWISTED = primaryOf([0, 5, 10].map((z) => [0, 0, z, 9 * z]));
const STIFFNESS = ['8.2604167E9', '8.2604167D9', 2.5e10, 0.520833e9, 0.130208333e9, 0.141872656e9];
const filesOf = (primary = TWISTED, blade = bladeOf(STIFFNESS)) => ({
  'in/primary.dat': primary,
  'in/props/my blade.dat': blade,
});

const study = (beamdyn, force, member = {}) => ({
  members: [
    { beamdyn, start: 'root', end: 'tip', element: 'shooting3d', section: { theory: { trapeze: false } }, ...member },
  ],
  supports: { root: 'fixed' },
  loads: [{ at: 'tip', force }],
  analysis: 'static',
  outputs: { ux: 'tip.ux', uy: 'tip.uy', uz: 'tip.uz', m: 'mass' },
});
const written = (files, force = [0, 0, 0], member = {}) =>
  study(join(folderWith(files), 'in/primary.dat'), force, member);

// Expected displacements are converged solutions of the rod equations by an independent shooting code.
test.each([false, true])('the twisted beam, from version 5: %s', (version5) => {
  const { ux, uy, uz, m } = solveOne(written(filesOf(TWISTED, bladeOf(STIFFNESS, version5)), [0, -4e6, 0]));
  expect(misfit([ux, uy, uz, m], [1.7180533, -3.5932132, -1.141526, 70])).toBeLessThan(1e-6);
});

test("local axes 1, 2 and 3 are the file's z, x and y, and its twist is about -z", () => {
  const { matrix, line } = probe(
    { beamdyn: 'in/primary.dat' },
    { files: filesOf(TWISTED, bladeOf([1, 2, 3, 4, 5, 6])) },
  );
  expect(['stiffness', 'inertia'].map((name) => matrix(name).map((row, i) => row[i]))).toEqual([
    [3, 1, 2, 6, 4, 5],
    [7, 7, 7, 3, 1, 2],
  ]);
  expect(stationOf(line, 1).axes[1][1]).toBeCloseTo(-1, 12);
});

test('the stations of a curved blade stand at fractions of z', () => {
  const bent = primaryOf(Array.from({ length: 21 }, (_, i) => [0.05 * (i / 2) ** 2, 0, i / 2, 0]));
  const station = (eta, mass) => `${eta}\n${matrix(STIFFNESS)}\n\n${matrix([mass, mass, mass, 1, 2, 3])}\n`;
  const head = bladeOf(STIFFNESS)
    .replace('2 station', '4 station')
    .replace(/(?<=DISTRIBUTED PROPERTIES ---\n).*/s, '');
  const stepped = head + [station(0, 2), station(0.5, 2), station(0.5, 1), station(1, 1)].join('\n');
  // The arc length of the parabola x = 0.05 z², up to a slope.
  const lengthTo = (slope) => 5 * (slope * Math.hypot(1, slope) + Math.asinh(slope));
  expect(solveOne(written(filesOf(bent, stepped))).m).toBeCloseTo(lengthTo(0.5) + lengthTo(1), 5);
});

test('line ends, remarks, commas and backslashes do not matter', () => {
  const primary = TWISTED.replace('props/', 'props\\').replace('0 0 5 45', '! middle\n0, 0, 5,\t45 ! half way');
  const files = filesOf(primary.replaceAll('\n', '\r\n'), `\uFEFF${bladeOf(STIFFNESS).replaceAll('\n', '\r')}`);
  expect(solveOne(written(files, [1e5, 0, 0]))).toEqual(solveOne(written(filesOf(), [1e5, 0, 0])));
});

const blade = bladeOf(STIFFNESS);
test.each([
  ['primary.dat:5: kp_total is 3, but 2 key points follow', TWISTED.replace('0 0 5 45\n', '')],
  ['primary.dat:10: a key point has 3 numbers', TWISTED.replace('0 0 5 45', '0 5 45')],
  ['primary.dat:10: "4S" in a key point is not a number', TWISTED.replace('45', '4S')],
  ['primary.dat:11: kp_zr goes from 15 to 10', TWISTED.replace('0 0 5', '0 0 15')],
  ['primary.dat:10: the file ends without BldFile', TWISTED.slice(0, TWISTED.indexOf('0 0 10'))],
  ['primary.dat:14: the file', TWISTED.replace('my blade', 'other')],
  ['primary.dat:4: this is a blade file', blade],
  ['primary.dat:1: this is a driver file', '"p.inp" InputFile - primary'],
  ['blade.dat:35: the file ends within station 2 of 2', TWISTED, blade.slice(0, blade.lastIndexOf('0  0  7'))],
  ['blade.dat:39: the file ends before station 3 of 3', TWISTED, blade.replace('2 station', '3 station')],
  [`blade.dat:12: row 1 of station 1's stiffness matrix has 7 numbers`, TWISTED, blade.replace('8.26', '8,26')],
  ['blade.dat:12: the stiffness for N is -25000000000', TWISTED, blade.replace('25000', '-25000')],
  ['blade.dat:13: the stiffness is not symmetric', TWISTED, blade.replace('E9  0', 'E9  1e8')],
  ['blade.dat:26: the stations end at s = 0.9', TWISTED, blade.replace('\n1\n', '\n0.9\n')],
])('a damaged file gets %s', (message, primary, properties?) => {
  expect(refusal(() => solve(written(filesOf(primary, properties))))).toContain(message);
});

test('only the theory may be chosen beside a blade file', () => {
  expect(refusal(() => solve(written(filesOf(), [0, 0, 0], { twist: 1 })))).toContain('does not go with "beamdyn"');
  expect(solveOne(written(filesOf(), [0, 0, 1e8], { section: { theory: { length: 'rigid' } } })).uz).toBeCloseTo(0, 10);
});

const IEA = [process.env.IEA_BLADE_FILES, '../shared/iea-blades'].find((path) => path && existsSync(path));

// BeamDyn 5.0 at order 24, with 32 trapezoids between stations.
test.skipIf(!IEA).each([
  ['IEA-15-240-RWT', 3.63453],
  ['IEA-22-280-RWT', 4.73411],
])('%s bends under 2 kN/m as in BeamDyn', (name, expected) => {
  const blade = study(resolve(IEA, `${name}_BeamDyn.dat`), [], { element: 'auto' });
  const { ux } = solveOne({ ...blade, loads: [{ distributed: [2000, 0, 0] }] });
  expect(Math.abs(ux / expected - 1)).toBeLessThan(3e-4);
});

// The first flapwise and edgewise frequencies of the 15 MW blade, from fine meshes of simo-reissner.
test.skipIf(!IEA)('the IEA blades vibrate within the tolerance of auto', () => {
  const rows = ['IEA-15-240-RWT', 'IEA-22-280-RWT', 'IEA-3.4-130-RWT'].map((name) => {
    const blade = study(resolve(IEA, `${name}_BeamDyn.dat`), [], { element: 'auto' });
    return solveOne({ ...blade, loads: [], analysis: 'modal', outputs: { f1: 'frequency(1)', f2: 'frequency(2)' } });
  });
  expect(rows.map(({ message }) => message)).toEqual(['', '', '']);
  // biome-ignore lint/suspicious/noApproximativeNumericConstant: a frequency in Hz, which is near ln 2 by chance
  expect(rows[0]).toMatchObject({ f1: expect.closeTo(0.507, 2), f2: expect.closeTo(0.693, 2) });
});

const PUBLIC = [process.env.BEAMDYN_FILES, '../shared/beamdyn'].find((path) => path && existsSync(path));

describe.skipIf(!PUBLIC)("OpenFAST's own files", () => {
  const primaries = () =>
    readdirSync(PUBLIC, { recursive: true }).filter((path) => /primary.*\.inp$|BeamDyn\.dat$/.test(path));

  test('all open', () => {
    expect(primaries().length).toBeGreaterThan(8);
    for (const path of primaries())
      expect(solveOne({ ...study(resolve(PUBLIC, path), [0, 0, 0]), analysis: 'linear' })).toMatchObject({
        status: 'ok',
        ux: expect.closeTo(0, 9),
      });
  });

  test.each([
    [1e4, [0.824744, -0.0477344, -0.0128328]],
    [1e5, [7.6897317, -0.4147042, -1.1229019]],
  ])('the NREL 5 MW blade under %d', (force, expected) => {
    const { ux, uy, uz } = solveOne(study(resolve(PUBLIC, 'openfast-docs-v5/bd_primary_nrel_5mw.inp'), [force, 0, 0]));
    expect(Math.hypot(ux - expected[0], uy - expected[1], uz - expected[2]) / Math.hypot(...expected)).toBeLessThan(
      1e-5,
    );
  });
});
