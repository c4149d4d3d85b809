// The drawing of the model, read back from its paths.
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { PALETTES } from '../../src/report/draw/theme.ts';
import { drawTypicalModel } from '../../src/report/model/index.ts';
import { studyOf } from '../solve.ts';

const arch = (loads, more = {}) => ({
  members: [
    {
      curve: { arc: { radius: 'R', angles: ['180 deg', 0] } },
      start: 'left',
      end: 'right',
      points: { crown: 0.5 },
      section: { rigidities: { EI: 1 } },
      element: 'shooting',
    },
  ],
  parameters: { R: 2 },
  supports: { left: 'pinned', right: { uy: 0, ux: { spring: 30 } } },
  loads,
  ...more,
});

function drawn(study) {
  const { svg, id } = drawTypicalModel(studyOf(study), { standsAlone: true });
  const { document } = parseHTML(`<html>${svg}</html>`);
  const pathsIn = (color) =>
    [...document.querySelectorAll('path')]
      .filter((path) => path.getAttribute('style') === `stroke:${color};fill:none`)
      .map((path) =>
        path
          .getAttribute('d')
          .slice(1)
          .split('L')
          .map((pair) => pair.split(',').map(Number)),
      );
  const text = [...document.querySelectorAll('text')].map((each) => each.textContent).join(' ');
  return { id, text, curve: pathsIn('currentColor')[0], loads: pathsIn(PALETTES.light[1]) };
}

test('the curve is true to scale, and a force points the way that it acts', () => {
  const { curve, loads, text } = drawn(arch([{ at: 'crown', force: [3, -4] }]));
  const [[left, base], [right]] = [curve[0], curve.at(-1)];
  const [centre, radius] = [(left + right) / 2, (right - left) / 2];
  for (const [x, y] of curve) expect(Math.hypot(x - centre, y - base)).toBeCloseTo(radius, 0);
  const [[tail, tip]] = loads;
  expect((tip[0] - tail[0]) / (tip[1] - tail[1])).toBeCloseTo(3 / 4, 1);
  expect(tail[1]).toBeLessThan(tip[1]);
  expect(Math.hypot(tip[0] - centre, tip[1] - (base - radius))).toBeLessThan(10);
  expect(text).toMatch(/left is pinned.*right holds ux by a spring of 30 and uy.*Force \[3, -4, 0\] at crown/);
});

test('pressure acts along +2, which on a clockwise arch is outward', () => {
  const { curve, loads } = drawn(arch([{ pressure: 1 }]));
  const centre = [(curve[0][0] + curve.at(-1)[0]) / 2, curve[0][1]];
  const distance = ([x, y]) => Math.hypot(x - centre[0], y - centre[1]);
  expect(loads.length).toBeGreaterThan(8);
  for (const [tail, tip] of loads) expect(distance(tip) - distance(tail)).toBeGreaterThan(20);
});

test('a case with faulty geometry is passed over, and a study without members has no drawing', () => {
  expect(drawn(arch([], { parameters: { R: [1, -1, 3] } })).id).toBe(2);
  expect(drawTypicalModel(studyOf({ outputs: { f: 1 } }))).toBeUndefined();
});
