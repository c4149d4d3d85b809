import { describe, expect, test } from 'vitest';
import { at, perPoint, scalar } from '../../src/base/grid.ts';
import { solve, solveOne } from '../solve.ts';
import {
  arc,
  arcThrough,
  centrelineOf,
  cross,
  distance,
  dot,
  entry,
  faultsOf,
  line,
  parametric,
  spline,
  stationOf,
} from './members.ts';

const { PI, sqrt, cos, sin, hypot, exp, asinh } = Math;
const lengthOf = (curve, more = {}) => centrelineOf({ curve, ...more }).length.data[0];
const SPIRAL = ['exp(0.15 * t) * cos(t)', 'exp(0.15 * t) * sin(t)'];

// Every member depends on the parameter a.
const MEMBERS = {
  line: { curve: line([1, 'a', 0], [3, -1, 'a - 1']) },
  arc: { curve: arc('2 * a', 0.3, '9 - 7 * a', [1, 2, 3]) },
  'arc through points': { curve: arcThrough([0, 0, 0], [1, 2, 'a - 1'], [0.5, -1, 0]) },
  spiral: { curve: parametric(['exp(0.15 * a * t) * cos(t)', 'exp(0.15 * a * t) * sin(t)'], 0, '4 * pi') },
  'backward helix': { curve: parametric(['cos(t)', 'a * sin(t)', '0.3 * t'], '9 * a', 1), twist: 't * s / 9' },
  piecewise: { curve: parametric(['t', 'if(t > a, (t - a)^3, 0)'], 0, 2) },
  spline: {
    curve: spline([
      [0, 0],
      [1, 'a', 0.2],
      [2, 1],
      [3.5, 0, 'a - 1'],
      [4, -1],
      [4, -3],
    ]),
    up: [0.1, 0, 1],
  },
  'imperfect ellipse': {
    curve: parametric(['2 * cos(t)', 'a * sin(t)'], 0, 3),
    imperfection: ['0.1 * sin(3 * t) * s', '0.05 * a * s^2', '(a - 1) * sin(pi * s)'],
  },
  'placed imperfect arc': {
    curve: arc(3, 0, 2),
    imperfection: [0, 'if(s > a / 3, (s - a / 3)^3, 0)', 0],
    rotate: ['a - 1', 0, 0.4],
    move: [1, 'a', 0],
  },
};

describe.each(Object.entries(MEMBERS))('%s', (_, fields) => {
  const centreline = centrelineOf(fields, { a: [1.4] });

  test('speed, tangent and curvature are the derivatives of position', () => {
    const h = 1e-4;
    for (const s of [0.03, 0.37, 0.81]) {
      const around = [-2, -1, 1, 2].map((k) => stationOf(centreline, s + k * h));
      const rate = (read) =>
        [0, 1, 2].map((i) => [1, -8, 8, -1].reduce((sum, w, k) => sum + w * read(around[k])[i], 0) / (12 * h * speed));
      const { axes, speed, curvature } = stationOf(centreline, s);
      expect(
        distance(
          rate((station) => station.position),
          axes[0],
        ),
      ).toBeLessThan(1e-9);
      expect(
        distance(
          cross(
            axes[0],
            rate((station) => station.axes[0]),
          ),
          curvature,
        ),
      ).toBeLessThan(1e-8);
    }
  });

  test('its length is that of a fine polygon', () => {
    const polygon = (count) => {
      const { position } = centreline.at(perPoint(Array.from({ length: count + 1 }, (_, i) => i / count)));
      let total = 0;
      for (let i = 0; i < count; i++) total += hypot(...position.map((grid) => at(grid, i + 1, 0) - at(grid, i, 0)));
      return total;
    };
    expect((4 * polygon(8000) - polygon(4000)) / 3 / centreline.length.data[0]).toBeCloseTo(1, 10);
  });

  test('its axes are orthonormal and right-handed', () => {
    for (const s of [0, 0.42, 1]) {
      const { axes } = stationOf(centreline, s);
      expect(
        distance(
          axes.map((a) => axes.map((b) => dot(a, b))),
          [1, 0, 0, 0, 1, 0, 0, 0, 1],
        ),
      ).toBeLessThan(1e-14);
      expect(distance(cross(axes[0], axes[1]), axes[2])).toBeLessThan(1e-14);
    }
  });

  test('s and the parameter convert both ways', () => {
    const s = [0, 1e-9, 0.25, 0.6, 1];
    expect(distance([...centreline.fractionAt(centreline.parameterAt(perPoint(s))).data], s)).toBeLessThan(1e-15);
  });

  test('a case has the same bits alone and in any batch', () => {
    const a = [1, 0.6, 1.4, 1.9];
    const together = centrelineOf(fields, { a });
    a.forEach((value, lane) => {
      const alone = centrelineOf(fields, { a: [value] });
      expect(at(together.length, 0, lane)).toBe(alone.length.data[0]);
      for (const s of [0, 0.3, 0.5, 1]) expect(stationOf(together, s, lane)).toEqual(stationOf(alone, s));
    });
  });
});

test('lengths match closed forms', () => {
  const cases = [
    [line([1, 2, 3], [3, 5, 9]), 7],
    [arc(2, 1, -9), 20],
    [arcThrough([1, 0, 0], [0, 1, 0], [0, 0, 1]), (sqrt(2 / 3) * 4 * PI) / 3],
    [parametric(SPIRAL, 0, '4 * pi'), (hypot(1, 0.15) / 0.15) * (exp(0.6 * PI) - 1)],
    [parametric(['t', '50 * t^2'], -1, 1), hypot(1, 100) + asinh(100) / 100],
    [parametric(['cos(t)', 'sin(t)', '0.1 * t'], 0, '400 * pi'), 400 * PI * hypot(1, 0.1)],
    [parametric(['t * cos(t)', 't * sin(t)'], 300, 0), (300 * hypot(1, 300) + asinh(300)) / 2],
    [parametric(['t', 'abs(t)^1.5'], -1, 1), (2 * (13 ** 1.5 - 8)) / 27],
    [parametric(['if(t < 0.3, t, 2 * t - 0.3)', 0], 0, 1), 1.7],
    [parametric(['t', 'abs(t)'], 0, -1), sqrt(2)],
  ];
  for (const [curve, length] of cases) expect(Math.abs(lengthOf(curve) / length - 1)).toBeLessThan(1e-13);
  expect(lengthOf(parametric(SPIRAL, 0, '4 * pi'))).toBeCloseTo(37.65703726, 8);
});

test('the variable at s follows the closed form of a logarithmic spiral', () => {
  const s = Array.from({ length: 101 }, (_, i) => i / 100);
  const { t } = centrelineOf({ curve: parametric(SPIRAL, 0, '4 * pi') }).variables(perPoint(s));
  expect(
    distance(
      [...t.data],
      s.map((share) => Math.log1p(share * Math.expm1(0.6 * PI)) / 0.15),
    ),
  ).toBeLessThan(1e-13);
});

test('a switch at an end does not spoil the tangent there', () => {
  const { axes } = stationOf(centrelineOf({ curve: parametric(['t', 'abs(t)'], 0, 1) }), 0);
  expect(distance(axes[0], [sqrt(0.5), sqrt(0.5), 0])).toBeLessThan(1e-15);
});

test('an arc runs clockwise when its angles fall', () => {
  const { position, axes, curvature } = stationOf(centrelineOf({ curve: arc(2, '180 deg', 0, [1, 1]) }), 0.5);
  expect(distance([position, axes, curvature], [1, 3, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -0.5])).toBeLessThan(1e-15);
});

test('a very shallow arc through three points keeps the digits of its rise', () => {
  const centreline = centrelineOf({ curve: arcThrough([0, 0], [1, 1e-8], [2, 0]) });
  expect(stationOf(centreline, 0.25).position[1] / 0.75e-8).toBeCloseTo(1, 13);
  expect(distance(stationOf(centreline, 1).position, [2, 0, 0])).toBeLessThan(1e-15);
});

test('flat curves stay exactly in their plane, even turned over', () => {
  const curves = [
    line([0, 0, 0.1], [1, 3, 0.1]),
    arc(2, 0.1, 7, [0, 0, 0.1]),
    arcThrough([0, 0, 0.1], [1, 0.7, 0.1], [3, 0.2, 0.1]),
    parametric([...SPIRAL, 0.1], 0, 5),
    spline([
      [0, 0, 0.1],
      [1, 0.7, 0.1],
      [3, 0.2, 0.1],
      [4, 1, 0.1],
      [5, 1, 0.1],
    ]),
  ];
  for (const curve of curves) {
    for (const [rotate, z] of [
      [undefined, 0.1],
      [[0, 0, 0.7], 0.1],
      [['pi', 0, 0], -0.1],
    ]) {
      const { position, axes } = centrelineOf({ curve, rotate }).at(perPoint([0, 0.13, 0.77, 1]));
      expect(position[2].data.every((value) => value === z)).toBe(true);
      expect(axes[0][2].data.every((value) => value === 0)).toBe(true);
    }
  }
});

test('what no swept value touches stays one lane wide', () => {
  const { position, axes, speed, curvature } = centrelineOf({ curve: arc('R', 0, 1) }, { R: [1, 2] }).at(
    perPoint([0, 1]),
  );
  const sizes = [position[0], axes[0][0], axes[2][2], speed, curvature[2]].map(({ points, lanes }) => [points, lanes]);
  expect(sizes).toEqual([
    [2, 2],
    [2, 1],
    [1, 1],
    [1, 2],
    [1, 2],
  ]);
});

test('a line starts at a named point, and cannot then be placed', () => {
  const curve = line('tip', [1, 2, 0]);
  expect(stationOf(centrelineOf({ curve }), 0)).toMatchObject({ position: [1, 2, 3], speed: 3, curvature: [0, 0, 0] });
  expect(faultsOf(() => centrelineOf({ curve, move: [1, 0] }))[0]).toMatch(/away from point tip/);
});

describe('splines', () => {
  const points = [
    [0, 0, 0],
    [1, 1, 0.2],
    [2, 1, 0],
    [3.5, 0, 0.4],
    [4, -1, 0],
    [4, -3, 0],
  ];

  test.each([
    ['open', points],
    ['closed', [...points, points[0]]],
  ])('one that is %s is C2 through its points', (_, through) => {
    const centreline = centrelineOf({ curve: spline(through) });
    const knots = centreline.knots.map((knot) => knot.data[0]);
    expect(
      distance(
        [0, ...knots, 1].map((s) => stationOf(centreline, s).position),
        through,
      ),
    ).toBeLessThan(1e-14);
    for (const s of knots) {
      const [before, after] = [s - 1e-10, s + 1e-10].map((side) => stationOf(centreline, side));
      expect(distance([before.axes, before.curvature], [after.axes, after.curvature])).toBeLessThan(1e-7);
    }
  });

  test('a closed one is smooth at its join', () => {
    const centreline = centrelineOf({ curve: spline([...points, points[0]]) });
    const [start, end] = [0, 1].map((s) => stationOf(centreline, s));
    expect(distance([start.axes, start.curvature], [end.axes, end.curvature])).toBeLessThan(1e-13);
  });

  test('an open one is a single cubic over its first two and its last two intervals', () => {
    const centreline = centrelineOf({ curve: spline(points) });
    const knots = centreline.knots.map((knot) => centreline.parameterAt(knot).data[0]);
    for (const [from, to] of [
      [0, knots[1]],
      [knots[2], 1],
    ]) {
      const u = [0, 1, 2, 3, 4].map((i) => from + ((to - from) * i) / 4);
      const { position } = centreline.at(centreline.fractionAt(perPoint(u)));
      const fourth = position.map(({ data }) => data[0] - 4 * data[1] + 6 * data[2] - 4 * data[3] + data[4]);
      expect(distance(fourth, [0, 0, 0])).toBeLessThan(1e-13);
    }
  });

  test('three points give a parabola and two a line', () => {
    expect(
      lengthOf(
        spline([
          [-1, 1],
          [0, 0],
          [1, 1],
        ]),
      ),
    ).toBeCloseTo(sqrt(5) + asinh(2) / 2, 13);
    expect(
      lengthOf(
        spline([
          [0, 0],
          [3, 4],
        ]),
      ),
    ).toBe(5);
  });

  test('points on a circle converge to it at fourth order', () => {
    const error = (n) => {
      const ring = Array.from({ length: n + 1 }, (_, i) => [cos((2 * PI * i) / n), sin((2 * PI * i) / n)]);
      return lengthOf(spline(ring)) - 2 * PI;
    };
    expect(Math.log2(error(40) / error(80))).toBeCloseTo(4, 1);
  });
});

describe('imperfection', () => {
  test('an offset of zero changes no digit', () => {
    const curve = parametric(SPIRAL, 0, 5);
    const imperfect = centrelineOf({ curve, imperfection: ['e * s^2', 'e * sin(t)', 'e * s'] }, { e: [0.1, 0] });
    const perfect = centrelineOf({ curve });
    expect(at(imperfect.length, 0, 1)).toBe(perfect.length.data[0]);
    const numbers = (station) => Object.values(station);
    expect(distance(numbers(stationOf(imperfect, 0.3, 1)), numbers(stationOf(perfect, 0.3)))).toBe(0);
  });

  test('a parabolic bow keeps the s of the straight line and has the length of the parabola', () => {
    const centreline = centrelineOf({ curve: line([-1, 0], [1, 0]), imperfection: [0, '(2 * s - 1)^2'] });
    expect(centreline.length.data[0]).toBeCloseTo(sqrt(5) + asinh(2) / 2, 13);
    expect(entry(centreline.at(scalar(0.75)).position)).toEqual([0.5, 0.25, 0]);
  });
});

test.each([
  [{ curve: line([0, 0], ['a', 0]) }, /no length/],
  [{ curve: arc('a', 0, 1) }, /radius is 0/],
  [{ curve: arc(1, 0, 'a') }, /angles are equal/],
  [{ curve: arc('1 / a', 0, 1) }, /is infinite/],
  [{ curve: arcThrough([0, 0], [1, 'a'], [2, 0]) }, /on one line/],
  [{ curve: arcThrough([0, 0], [1, 1], ['a', 0]) }, /coincide/],
  [
    {
      curve: spline([
        [0, 0],
        [1, 1],
        ['1 + a', 1],
        [3, 0],
      ]),
    },
    /points 2 and 3 of the spline coincide/,
  ],
  [
    {
      curve: spline([
        [0, 0],
        [2, 'a'],
        [1, '2 * a'],
      ]),
    },
    /doubles back/,
  ],
  [{ curve: parametric(['t', 't^2'], 0, 'a') }, /range of t is empty/],
  [{ curve: parametric(['t^3 + a * t', 't^2'], -1, 1) }, /cusp.* at t = 0\./],
  [{ curve: parametric(['t^3 + a * t', 't^2'], -1, 1.37) }, /cusp.* at t = 0\./],
  [{ curve: parametric(['t', '(1 - a) * 1e-3 * abs(t - 0.3)'], 0, 1) }, /corner.* at t = 0.3\./],
  [{ curve: parametric(['t', 'sqrt(a + (t - 0.3)^2)'], 0, 1) }, /at t = 0.3\./],
  [{ curve: parametric(['abs(t + 1)', 'sqrt(a + (t - 0.5)^2)'], 0, 1) }, /corner.* at t = 0.5\./],
  [{ curve: parametric(['t', 'if(t < 0.5, a, 1)'], 0, 1) }, /jumps at t = 0.5\./],
  [{ curve: parametric(['t', 'sqrt(1 + a - t^2)'], -1, 1) }, /no finite position or slope at t = -1\./],
  [{ curve: parametric(['t', 'log(a + t - 0.5)'], 0, 1) }, /not a number|no finite/],
  [{ curve: parametric(['t', 't + sqrt(a - 0.5)'], 0, 1) }, /not a number/],
  [{ curve: parametric(['a * t', 'a * t'], 0, 1) }, /stands still/],
  [{ curve: parametric(['cos(t)', 'sin(t)', 't'], 0, '1 + 1e7 * (1 - a)') }, /too often/],
  [{ imperfection: [0, '(1 - a) * 0.01 * abs(s - 0.5)'] }, /imperfection puts a corner .* s = 0.5\./],
  [{ imperfection: [0, 'if(s < 0.4, a, 1)'] }, /imperfection jumps/],
  [{ imperfection: [0, '1 / a'] }, /is infinite/],
])('degenerate input fails its own case only: %#', (fields, message) => {
  expect(faultsOf(() => centrelineOf(fields, { a: [1, 0] }))).toEqual({ 1: expect.stringMatching(message) });
});

describe('a root of what is zero on a stretch', () => {
  const bent = (member) => {
    const row = solveOne({
      plane: 'xy',
      members: [{ start: 'a', end: 'b', section: { rigidities: { EA: 1e4, EI: 100 } }, ...member }],
      supports: { a: 'fixed' },
      loads: [{ at: 'b', force: [0, -1] }],
      analysis: 'linear',
      outputs: { drop: 'b.uy', sway: 'b.ux', moment: 'maxAlong(abs(M3))' },
    });
    expect(row.message).toBe('');
    return [row.drop, row.sway, row.moment];
  };
  const graph = (y, to = 4) => ({ curve: { parametric: { x: 't', y, over: { t: [0, to] } } } });

  test.each([
    ['sqrt(max(0, t - 2))^3', 1.5],
    ['sqrt(max(t - 2, 0))^5', 2.5],
    ['sqrt(if(t < 2, 0, t - 2))^5', 2.5],
    ['sqrt((t >= 2) * (t - 2))^5', 2.5],
    ['sqrt((abs(t - 2) + t - 2) / 2)^5', 2.5],
    ['(t - 2)^2 * sqrt(if(t < 2, 0, t - 2))', 2.5],
    ['(t - min(t, 2))^(2 + t / 9)', '(2 + t / 9)'],
  ])('%s bends as the curve with the branch outside does', (y, power) => {
    expect(distance(bent(graph(y)), bent(graph(`if(t > 2, (t - 2)^${power}, 0)`)))).toBeLessThan(1e-9);
  });

  test('is a line up to where it turns vertical, and a corner past that', () => {
    expect(distance(bent(graph('sqrt(max(0, t - 2))', 2)), bent(graph('0', 2)))).toBeLessThan(1e-12);
    for (const from of [0, 2]) {
      const faults = faultsOf(() => centrelineOf({ curve: parametric(['t', 'sqrt(max(0, t - 2))'], from, 4) }));
      expect(faults[0]).toMatch(/corner.* at t = 2\./);
    }
  });

  test('serves as an imperfection', () => {
    const bowed = (offset) => bent({ ...graph('t^2 / 9'), imperfection: [0, offset] });
    expect(distance(bowed('sqrt(max(0, s - 0.5))^7'), bowed('if(s > 0.5, (s - 0.5)^3.5, 0)'))).toBeLessThan(1e-9);
  });
});

test.each([
  { y: 'min(t - c, 0) + max(t - c, 0)' },
  { y: 'if(t < c, t - c, 0) + if(t > c, t - c, 0)' },
  { y: 'sign(t - c) * sqrt((t - c)^2)' },
  { y: '(t - c) / 2', imperfection: [0, 'sign(t - c) * abs(t - c) / 2'] },
])('a point right on a switch has the slope of both its sides: %j', ({ y, ...member }) => {
  const { rows } = solve({
    parameters: { c: [0, 0.3, -1], before: [0.1, 1, 3], after: [0.7, 1, 10] },
    plane: 'xy',
    members: [
      {
        ...{ start: 'a', end: 'b', points: { seam: { t: 'c' } }, section: { rigidities: { EA: 1e4, EI: 100 } } },
        ...{ curve: { parametric: { x: 't', y, over: { t: ['c - before', 'c + after'] } } }, ...member },
      },
    ],
    supports: { a: 'fixed' },
    loads: [{ at: 'b', force: [0.3, -1] }],
    analysis: 'linear',
    outputs: { normal: 'seam.N' },
  });
  expect(rows.map(({ normal }) => normal)).toEqual(Array(27).fill(expect.closeTo(-0.7 / Math.SQRT2, 9)));
});

test.each(['linear', 'static'])('a jump of curvature keeps its sides far from t = 0: %s', (analysis) => {
  const [x, y] = ['min(t - c, 0) + 0.5 * sin(2 * max(t - c, 0))', '0.5 * (1 - cos(2 * max(t - c, 0)))'];
  const { rows } = solve({
    parameters: { c: [0, 200, 1000, 1e4, 1e5] },
    plane: 'xy',
    members: [
      {
        ...{ start: 'a', end: 'b', points: { seam: { t: 'c' } }, material: { E: 1e7, nu: 0.3 } },
        curve: { parametric: { x, y, over: { t: ['c - 1', 'c + 0.5'] } } },
        section: { rectangle: { d2: 0.3, d3: 0.1 } },
      },
    ],
    supports: { a: 'fixed' },
    loads: [{ at: 'seam', moment: [0, 0, 10] }],
    analysis,
    outputs: { worst: 'maxAlong(stress)' },
  });
  // Only the straight part is bent, so this is M / W.
  expect(rows.map(({ worst }) => worst)).toEqual(Array(5).fill(expect.closeTo(10 / 0.0015, 3)));
});

test('an infinite curvature fails the case that reads it', () => {
  const centreline = centrelineOf({ curve: parametric(['t', 't^1.5'], 0, 1) });
  expect(faultsOf(() => centreline.at(scalar(0)).curvature)[0]).toMatch(/curvature of member rib is not finite/);
});
