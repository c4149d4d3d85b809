import { expect, test } from 'vitest';
import { perPoint } from '../../src/base/grid.ts';
import {
  arc,
  arcThrough,
  centrelineOf,
  cross,
  distance,
  dot,
  faultsOf,
  line,
  parametric,
  rigidities,
  shape,
  stationOf,
  stations,
} from './members.ts';

const { cos, sin, SQRT1_2 } = Math;
const flatBar = shape('rectangle', { d2: 0.3, d3: 0.7 });
const column = line([0, 0, 0], [0, 0, 4]);
// Its tangent passes through z at no round value of s.
const upright = arcThrough([0, 0, 0], [1.3, 0.6, 1], [0.65, 0.3, 2.9]);
const axesOf = (fields, s = 0.5) => stationOf(centrelineOf(fields), s).axes;

test('axis 3 is up made normal to the tangent', () => {
  const axes = axesOf({ curve: line([0, 0, 0], [1, 0, 1]) });
  expect(distance(axes, [SQRT1_2, 0, SQRT1_2, 0, 1, 0, -SQRT1_2, 0, SQRT1_2])).toBeLessThan(1e-15);
  expect(distance(axesOf({ up: [5, 2, 0] }), [1, 0, 0, 0, 0, -1, 0, 1, 0])).toBeLessThan(1e-15);
});

test('twist turns axis 2 toward axis 3', () => {
  const expected = [1, 0, 0, 0, cos(0.4), sin(0.4), 0, -sin(0.4), cos(0.4)];
  expect(distance(axesOf({ twist: '0.8 * s' }), expected)).toBeLessThan(1e-15);
});

test('a twist without a value is named as such, also where only its rate is read', () => {
  const faults = faultsOf(() => centrelineOf({ twist: 'sqrt(s - 0.5)' }).at(perPoint([0.25])).twistRate);
  expect(faults[0]).toMatch(/"sqrt\(s - 0.5\)" is not a number/);
});

test('place turns the whole member, with its axes and imperfection, and then moves it', () => {
  const fields = {
    curve: arc(2, 0, 2),
    twist: 's',
    up: [0.1, 0.2, 1],
    imperfection: [0, '0.1 * s^2', '0.2 * sin(3 * s)'],
  };
  const angle = Math.hypot(1, 2, 3);
  const axis = [1, 2, 3].map((value) => value / angle);
  const turn = (v) =>
    v.map(
      (value, i) => value * cos(angle) + cross(axis, v)[i] * sin(angle) + axis[i] * dot(axis, v) * (1 - cos(angle)),
    );
  const before = stationOf(centrelineOf(fields), 0.3);
  const after = stationOf(centrelineOf({ ...fields, rotate: [1, 2, 3], move: [4, 5, 6] }), 0.3);
  expect(
    distance(
      after.position,
      turn(before.position).map((value, i) => value + 4 + i),
    ),
  ).toBeLessThan(1e-14);
  expect(distance([after.axes, after.curvature], [before.axes.map(turn), turn(before.curvature)])).toBeLessThan(1e-14);
  expect(after.speed).toBe(before.speed);
});

test.each([
  ['column', { curve: column }],
  ['square column', { curve: column, section: shape('rectangle', { d2: 1, d3: 1 }) }],
  ['bowed column', { curve: column, imperfection: ['0.01 * sin(pi * s)', 0] }],
  ['leaning column', { curve: column, imperfection: ['0.01 * s', '0.01 * s^2'] }],
  ['upright arc', { curve: upright, section: rigidities({ EI2: 2, EI3: 2 }) }],
  ['upright ring', { curve: parametric([0, 'cos(t)', 'sin(t)'], 0.1, 6) }],
])('a %s that is alike both ways takes a continuous frame', (_, fields) => {
  const centreline = centrelineOf(fields);
  for (let i = 0; i < 100; i++) {
    expect(distance(stationOf(centreline, i / 100).axes, stationOf(centreline, (i + 1) / 100).axes)).toBeLessThan(0.1);
  }
});

test.each([
  [{ curve: column, section: flatBar }],
  [{ curve: upright, section: flatBar }],
  [{ curve: parametric([0, 'cos(t)', 'sin(t)'], 0.1, 6), section: flatBar }],
  [{ curve: column, section: rigidities({ EI2: 1, EI3: 1, GA2: 1, GA3: 2 }) }],
  [{ curve: column, section: stations([0, shape('rectangle', { d2: 1, d3: 1 })], [1, flatBar]) }],
])('any other section along z asks for up: %#', (fields) => {
  expect(faultsOf(() => centrelineOf(fields))[0]).toMatch(/runs along z.*Give "up"/);
  expect(faultsOf(() => centrelineOf({ ...fields, up: [1, -2, 0] }))).toEqual({});
});

test('a steep helix never runs along z', () => {
  const [tangent, , third] = axesOf({ curve: parametric(['cos(t)', 'sin(t)', '20 * t'], 0, 30), section: flatBar });
  expect(third[2]).toBeCloseTo(Math.hypot(tangent[0], tangent[1]), 14);
});

test('up may be neither zero nor anywhere along the tangent', () => {
  const faults = faultsOf(() => centrelineOf({ curve: arc(1, 0, 'a'), up: [-1, 0.3, 0] }, { a: [1, 2, 0.5] }));
  expect(faults).toEqual({ 1: expect.stringMatching(/"up" lies along the tangent/) });
  expect(faultsOf(() => centrelineOf({ up: [0, 0, 0] }))[0]).toMatch(/"up" is zero/);
});
