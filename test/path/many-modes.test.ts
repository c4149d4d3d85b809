// The determinant of a large frame falls by many powers of ten, far from any critical point.
import { expect, onTestFinished, test, vi } from 'vitest';
import { Continuation } from '../../src/analysis/path/continuation.ts';
import { Newton } from '../../src/system/newton.ts';
import { solveOne } from '../solve.ts';

const EULER = Math.PI ** 2 / 4;

const line = (start: string, end: string, from: unknown[], to: unknown[]) => ({
  start,
  end,
  curve: { line: { from, to } },
});

/** Where `static` finds the first bifurcation must be where short steps do. */
function expectBifurcationFound(study: object): void {
  const analysis = { type: 'path', step: 0.1, until: 'factor > 1 or stable == 0' };
  const { first } = solveOne({ ...study, analysis, outputs: { first: 'critical(factor)' } });
  const { message } = solveOne({
    ...study,
    analysis: { type: 'static', branch: 'none' },
    outputs: { holds: 'stable' },
  });
  expect(Number(/bifurcation at factor ([\d.]*\d)/.exec(message)?.[1])).toBeCloseTo(first, 3);
}

/** Cantilevers side by side. The first carries `share` of its buckling load, and the others half of it and a force across. */
const colonnade = (share: number, count = 100) => ({
  members: [
    {
      ...{ name: `column{i = 1..${count}}`, start: 'foot{i}', end: 'head{i}', element: { type: 'shooting', steps: 9 } },
      ...{
        curve: { line: { from: ['i', 0], to: ['i', 1] } },
        divisions: 1,
        section: { rigidities: { EA: 1e7, EI: 1 } },
      },
    },
  ],
  plane: 'xy',
  supports: { [`foot{i = 1..${count}}`]: 'fixed' },
  loads: [
    { at: 'head1', force: [0, -share * EULER] },
    { at: `head{i = 2..${count}}`, force: [0.3, -EULER / 2] },
  ],
  analysis: { type: 'static', branch: 'none' },
  outputs: { sway: 'head2.ux' },
});

test('modes that all soften a little are not taken for a hidden critical point', () => {
  const programs = vi.spyOn(Continuation, 'from');
  onTestFinished(() => programs.mockRestore());
  const { sway, status } = solveOne(colonnade(0.25));
  expect(status).toBe('ok');
  expect(programs).not.toHaveBeenCalled();
  expect(sway / solveOne(colonnade(0.25, 2)).sway).toBeCloseTo(1, 8);
});

test.each([1.05, 2, 8])('one that buckles among them, at %d times its Euler load, is found', (share) => {
  const { message } = solveOne(colonnade(share));
  expect(Number(/bifurcation at factor ([\d.]*\d)/.exec(message)?.[1]) * share).toBeCloseTo(1, 2);
});

// A shallow bar is pushed through its level position against a spring. There its thrust peaks, just above its Euler load.
test.each([
  { excess: 0.035, load: 1.14, share: 0.78, across: 0.15 },
  { excess: 0.015, load: 1.7, share: 0.48, across: 0.42 },
  { excess: 0.012, load: 1.36, share: 0.6, across: 0.13 },
  // Ties, whose determinant rises.
  { excess: 0.069, load: 2, share: -19.5, across: 0.0595, count: 12 },
  { excess: 0.045, load: 3.09, share: -7.34, across: 0.162, count: 12 },
  { excess: 0.027, load: 1.17, share: -1.77, across: 0.382, count: 12 },
])(
  'so is one that buckles and straightens again, at $excess over its Euler load',
  ({ excess, load, share, across, count = 70 }) => {
    const [rise, EA] = [0.05, 1e4];
    const length = Math.hypot(1, rise);
    const peak = EA * (1 - 1 / length);
    const [thrust, spring] = [peak / (1 + excess), 3 * peak];
    const { message } = solveOne({
      members: [
        {
          ...{ start: 'pin', end: 'slider', curve: { line: { from: [0, 0], to: [1, rise] } } },
          section: { rigidities: { EA, EI: (thrust * (1 - thrust / EA) * length ** 2) / Math.PI ** 2 } },
        },
        {
          ...{ name: `column{i = 1..${count}}`, start: 'foot{i}', end: 'head{i}' },
          curve: { line: { from: ['i + 2', 0], to: ['i + 2', 1] } },
          section: { rigidities: { EA: 1e6, EI: '1 + 0.002 * i' } },
        },
      ],
      plane: 'xy',
      supports: { pin: 'pinned', slider: { ux: 0, uy: { spring } }, [`foot{i = 1..${count}}`]: 'fixed' },
      loads: [
        { at: 'slider', force: [0, -load * spring * rise] },
        { at: `head{i = 1..${count}}`, force: [across, -share * EULER] },
      ],
      analysis: { type: 'static', branch: 'none' },
      outputs: { drop: '-slider.uy' },
    });
    const shortened = length * (1 - thrust / EA);
    const height = Math.sqrt(shortened ** 2 - 1);
    const factor = (spring * (rise - height) + (thrust * height) / shortened) / (load * spring * rise);
    expect(Number(/bifurcation at factor ([\d.]*\d)/.exec(message)?.[1])).toBeCloseTo(factor, 3);
  },
);

// The same bar, now stout, pushes across a narrow beam with 4% more than tips it. Only the beam's moment tells.
test.each([
  { load: 1.3, pull: 30 },
  { load: 1.6, pull: 60 },
  { load: 2, pull: 30 },
])('and a beam that tips and rights itself, beside ties that pull $pull, under $load', ({ load, pull }) => {
  const study = {
    members: [
      {
        ...line('middle', 'slider', [0, 0], [1, 0.05]),
        ...{ releases: { start: ['M2', 'M3'] }, section: { rigidities: { EA: 1e4, EI2: 100, EI3: 100, GJ: 100 } } },
      },
      {
        ...line('low', 'high', [0, -0.5], [0, 0.5]),
        ...{ points: { middle: 0.5 }, section: { rigidities: { EA: 1e7, EI2: 0.338, EI3: 1e4, GJ: 0.338 } } },
      },
      {
        ...line('foot{i}', 'head{i}', ['i + 2', 0], ['i + 2', 1]),
        ...{ name: 'tie{i = 1..8}', section: { rigidities: { EA: 1e6, EI2: 1, EI3: 1, GJ: 1 } } },
      },
    ],
    supports: {
      ...{ low: 'fixed', high: ['ux', 'uz', 'rx', 'ry'], 'foot{i = 1..8}': 'fixed' },
      slider: { ux: 0, uy: { spring: 40 }, uz: 0 },
    },
    loads: [
      { at: 'slider', force: [0, -2 * load, 0] },
      { at: 'head{i = 1..8}', force: [0.1, pull, 0] },
    ],
  };
  expectBifurcationFound(study);
});

/** Eight ties that stiffen, beside some members whose `end` is moved along x, out to `reach` and back. */
function besideTies(members: object[], reach: number, pace: number, pull: number, end: object, loads: object[] = []) {
  const ties = { ...line('foot{i}', 'head{i}', ['i + 2', 0], ['i + 2', 1]), name: 'tie{i = 1..8}' };
  const ux = `${reach} * ${pace} * factor * (2 - ${pace} * factor)`;
  return {
    plane: 'xy',
    members: [...members, { ...ties, section: { rigidities: { EA: 1e6, EI: 1 } } }],
    supports: { root: 'fixed', end: { ...end, ux }, 'foot{i = 1..8}': 'fixed' },
    loads: [...loads, { at: 'head{i = 1..8}', force: [0.1, pull] }],
  };
}

test('and two bars that buckle in tension, where one slides across the other', () => {
  const section = { rigidities: { EA: 2e4, EI: 12.477 / 1.0884 / 1.4392 } };
  const members = [
    { ...line('root', 'slide', [-1, 0], [0, 0]), section },
    { ...line('slide', 'end', [0, 0], [1, 0]), section, releases: { start: ['V2'] } },
  ];
  expectBifurcationFound(besideTies(members, 12.477e-4, 2.25, 21.5, { uy: 0, rz: 0 }));
});

test.each([
  { excess: 0.0726, pace: 1.26, pull: 16.7, q: 449 },
  // One rough step passes the whole unstable stretch, and its pivots show it unstable where it is not.
  { excess: 0.0787, pace: 3.18, pull: 5.43, q: 474 },
])('and the slender half of a column whose stout half carries far more, at $pace', ({ excess, pace, pull, q }) => {
  const rigidities = { EA: 'if(s < 0.5, 1e8, 5e3)', EI: `if(s < 0.5, 1e3, ${12.477 / (1 + excess) / 20.19 / 4})` };
  const column = { ...line('root', 'end', [-1, 0], [0, 0]), name: 'column', section: { rigidities } };
  const weight = { member: 'column', distributed: [-q, 0], between: [0, 0.5] };
  expectBifurcationFound(besideTies([column], -12.477e-4, pace, pull, { uy: 0 }, [weight]));
});

test('a bend that travels along a member does not end a step at each element', () => {
  const passes = vi.spyOn(Newton.prototype, 'advance');
  onTestFinished(() => passes.mockRestore());
  const half = (start: string, end: string, angles: number[], EI: number) => ({
    ...{ start, end, curve: { arc: { radius: 1, angles } }, element: 'shooting3d', divisions: 24 },
    section: { rigidities: { EA: 1e6, EI2: EI, EI3: EI, GJ: EI } },
  });
  const { status } = solveOne({
    members: [half('soft', 'crown', [3.1, 1.55], 1), half('crown', 'stiff', [1.55, 0], 140)],
    supports: { soft: 'fixed', stiff: 'fixed' },
    loads: [{ at: 'crown', force: [0, -1, 0.05] }],
    analysis: { type: 'path', until: 'factor > 2000' },
    outputs: { reached: 'highest(factor)' },
  });
  expect(status).toBe('ok');
  // Steps that heed no peak at all take 96.
  expect(passes.mock.calls.length).toBeLessThan(130);
});
