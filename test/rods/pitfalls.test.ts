// Faults that users report of other beam programs, ruled out for every element that they could apply to.
import { describe, expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';

const GRILLAGE = ['s3-3v', 's3-2v', 's3-3c', 'cbli3'];
const EXACT = ['shooting', 'shooting3d', 'simo-reissner', 'auto'];
const FLAT = [...EXACT, 'constant-strain', 'lagrange', 'interlaced'];
const SPATIAL = ['shooting3d', 'simo-reissner', 'constant-strain', 'auto'];

const bar = (to, from = [0, 0]) => ({ line: { from, to } });
const miss = (value, right) => Math.abs(value / right - 1);

/** One member from a to b, clamped at a. */
const cantilever = (element, member, rest) => ({
  members: [{ curve: bar([1, 0]), start: 'a', end: 'b', element, ...member }],
  supports: { a: 'fixed' },
  ...rest,
});

function solved(study) {
  const { rows } = solve(study);
  for (const { status, message } of rows) expect(status, message).toBe('ok');
  return rows;
}

describe.each(SPATIAL)('in space, %s', (element) => {
  test('an unloaded, twisted and turned arc stays where it is', () => {
    const member = {
      curve: { arc: { radius: 100, angles: [0, '45 deg'] } },
      twist: '30 deg * s',
      place: { rotate: [1, 2, 3].map((part) => part / Math.sqrt(14)) },
      section: { rigidities: { EA: 1e10, GA: 1e9, GJ: 1e5, EI2: 2e5, EI3: 3e5 } },
    };
    const outputs = { moved: 'hypot(b.ux, b.uy, b.uz)', held: 'hypot(a.Fx, a.Fy, a.Fz, a.Mx, a.My, a.Mz)' };
    const [{ moved, held }] = solved(cantilever(element, member, { analysis: 'static', outputs }));
    expect(moved).toBeLessThan(1e-12);
    expect(held).toBeLessThan(1e-9);
  });

  test('a cantilever bends alike whichever way it points', () => {
    const member = {
      curve: bar(
        ['x', 'y', 'z'].map((part) => `4 * ${part} / hypot(x, y, z)`),
        [0, 0, 0],
      ),
      up: [1, -1, 0.5],
      material: { E: 200e9, nu: 0.3 },
      section: { rectangle: { d2: 0.7, d3: 0.3 }, shearFactor: '5 / 6' },
      divisions: element === 'constant-strain' ? 200 : 2,
    };
    const rows = solved(
      cantilever(element, member, {
        parameters: {
          way: [0, 1, 2, 3],
          x: 'way == 0 or way == 3',
          y: '(way == 1) + 2 * (way == 3)',
          z: '(way == 2) + 3 * (way == 3)',
        },
        loads: [{ at: 'b', force: [1, 1, 1], axes: 'local' }],
        outputs: { along: 'b.u1', stiff: 'b.u2', soft: 'b.u3' },
      }),
    );
    for (const { along, stiff, soft } of rows)
      expect(Math.max(miss(along, 9.52381e-11), miss(stiff, 1.27364e-8), miss(soft, 6.8022e-8))).toBeLessThan(1e-5);
  });
});

describe.each([...GRILLAGE, ...FLAT])('%s', (element) => {
  const grillage = GRILLAGE.includes(element);
  const plane = grillage ? {} : { plane: 'xy' };
  const [side, across] = grillage ? [[0, 0, 1], 'z'] : [[0, 1], 'y'];
  const section = { rigidities: { EI: 1, GJ: 1, EA: 1e4, GA: 1e4 } };
  const loaded = { ...plane, loads: [{ at: 'b', force: side }], outputs: { tip: `b.u${across}` } };

  test('the weight of a tapered parabola goes by arc length', () => {
    const member = {
      curve: { parametric: { x: 't', y: 't^2', over: { t: [0, 1] } } },
      section: { rigidities: { ...section.rigidities, mass: '1 + s' } },
      divisions: 64,
    };
    const rest = { ...plane, loads: [{ gravity: side }], outputs: { total: 'mass', weight: `-a.F${across}` } };
    const [{ total, weight }] = solved(cantilever(element, member, rest));
    const length = Math.sqrt(5) / 2 + Math.asinh(2) / 4;
    expect(miss(total, 1.5 * length)).toBeLessThan(1e-10);
    expect(miss(weight, 1.5 * length)).toBeLessThan(1e-3);
  });

  test('a load or a mass that jumps inside an element keeps its total', () => {
    const member = { section: { rigidities: { ...section.rigidities, mass: 'if(s > 0.2, 1, 2)' } }, divisions: 2 };
    const loads = [{ distributed: side.map((part) => `if(s > 0.37, ${part}, 0)`) }, { gravity: side }];
    const outputs = { load: `-a.F${across}`, total: 'mass' };
    const [{ load, total }] = solved(cantilever(element, member, { ...plane, loads, outputs }));
    expect(load).toBeCloseTo(0.63 + 1.2, 10);
    expect(total).toBeCloseTo(1.2, 10);
  });

  test('a pinned-free beam is a mechanism, and the message says how it moves', () => {
    const study = cantilever(element, { section }, { ...loaded, supports: { a: 'pinned' } });
    const { status, message } = solveOne(study, { preflight: false });
    expect(status).toBe('failed');
    expect(message).toMatch(/mechanism: member member1 is free to turn about/);
  });

  test('a thousand elements are not called singular', () => {
    const [{ tip }] = solved(cantilever(element, { section, divisions: 1000 }, loaded));
    expect(miss(tip, 1 / 3 + (element === 'shooting' ? 0 : 1e-4))).toBeLessThan(1e-6);
  });

  test('a wire gives one answer in km, m, mm and µm', () => {
    const member = {
      curve: { arc: { radius: '1e-3 * unit', angles: [0, 1] } },
      material: { E: '2e11 / unit^2', nu: 0.3 },
      section: { circle: { d: '2e-6 * unit' } },
    };
    const [first, ...others] = solved(
      cantilever(element, member, {
        ...plane,
        parameters: { unit: [1e-3, 1, 1e3, 1e6] },
        loads: [{ at: 'b', force: side.map((part) => 1e-9 * part) }],
        analysis: grillage ? 'linear' : 'static',
        outputs: { tip: `b.u${across} / unit` },
      }),
    );
    for (const { tip } of others) expect(miss(tip, first.tip)).toBeLessThan(1e-9);
  });

  test.skipIf(grillage)('an arch with four hinges is a mechanism', () => {
    const piece = (start, end, angles, releases) => ({
      curve: { arc: { radius: 1, angles } },
      start,
      end,
      section,
      element,
      releases,
    });
    const members = [
      piece('a', 'p', [3, 2], { end: ['M3'] }),
      piece('p', 'q', [2, 1], { end: ['M3'] }),
      piece('q', 'b', [1, 0], {}),
    ];
    const row = solveOne({ ...loaded, members, supports: { a: 'pinned', b: 'pinned' } }, { preflight: false });
    expect(row.status).toBe('failed');
    expect(row.message).toMatch(/mechanism.*remove a hinge/);
  });

  test.skipIf(grillage)('the lowest buckling mode is found whatever the load', () => {
    const member = {
      curve: bar([3000, 0]),
      section: { rigidities: { EA: 2.1e9, EI: 1.75e12 } },
      divisions: EXACT.includes(element) ? 8 : 128,
    };
    const rows = solved(
      cantilever(element, member, {
        ...plane,
        parameters: { P: [1, 980665, 1e9] },
        loads: [{ at: 'b', force: ['-P', 0] }],
        analysis: 'buckling',
        outputs: { share: 'buckling(1) * P / 980665' },
      }),
    );
    for (const { share } of rows) expect(miss(share, 0.48923)).toBeLessThan(3e-5);
  });
});

describe.each(EXACT)('large rotations, %s', (element) => {
  const member = { section: { rigidities: { EI: 1 } }, divisions: 64 };
  const rest = { plane: 'xy', analysis: 'static', outputs: { x: 'b.x', y: 'b.y', angle: 'b.rz' } };

  test('an end moment bends a bar through a quarter, a whole and two turns', () => {
    const rolled = {
      ...rest,
      parameters: { M: ['pi / 2', '2 * pi', '4 * pi'] },
      loads: [{ at: 'b', moment: [0, 0, 'M'] }],
    };
    for (const { M, x, y, angle } of solved(cantilever(element, member, rolled)))
      expect(Math.hypot(x - Math.sin(M) / M, y - (1 - Math.cos(M)) / M, angle - M)).toBeLessThan(1e-6);
  });

  test('P L² / EI = 10 needs no damping', () => {
    const [{ x, y, angle }] = solved(cantilever(element, member, { ...rest, loads: [{ at: 'b', force: [0, 10] }] }));
    expect(Math.hypot(x - 0.445004, y - 0.810609, angle - 1.430286)).toBeLessThan(1e-6);
  });
});
