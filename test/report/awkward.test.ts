// Data that leaves a plot little to draw. Every type of figure must still give a sound picture.
import { expect, test } from 'vitest';
import { channel } from '../../src/report/data.ts';
import { cantilever } from '../cli/command.ts';
import { draw, reportOn } from './support.ts';

const grid = (f, more = {}) => ({ parameters: { a: [1, 2, 3], b: [-1, 0, 1] }, outputs: { f }, ...more });

test.each([
  ['all zero', grid('0 * a * b')],
  ['constant but for rounding', grid('(a + 0.1 + b) - a - b')],
  ['all empty', grid('sqrt(-a) + b')],
  ['one value', grid('if(a == 1 and b == 0, 5, sqrt(-a))')],
  ['the largest doubles', grid('5e307 * a * b')],
  ['the smallest doubles', grid('5e-324 * a * b')],
  ['six hundred decades', grid('a * 10 ^ (300 * b)')],
  ['negative decades', grid('-a * 10 ^ (4 * b)')],
  ['a diagonal', grid('a', { where: 'a == b + 2' })],
  ['repeated values', grid('a + b', { parameters: { a: [1, 1, 1], b: [2, 2] } })],
  ['a range that hangs on another', grid('b', { parameters: { a: [1, 2], b: { linear: [0, 'a'], count: 3 } } })],
  ['all failed', cantilever({ a: [1, 2], b: [1, 2], d: '-a * b' }, { outputs: { f: 'tip.uz' } })],
])('%s', async (_, study) => {
  const report = await reportOn(study);
  const figures = [undefined, 'log'].flatMap((scale) => {
    const [a, b, f] = ['a', 'b', 'f'].map((name) => ({ ...channel(name), scale }));
    return [
      { type: 'lines', x: b, y: f, color: a },
      { type: 'lines', x: f, y: a, facet: ['b'] },
      { type: 'map', x: a, y: b, color: f },
      { type: 'scatter', x: a, y: f, color: f },
      { type: 'histogram', x: f, color: a },
    ].map((figure) => ({ ...figure, from: 'results' }));
  });
  for (const figure of [...report.figures, ...figures]) {
    expect(draw(report, figure).svg, JSON.stringify(figure)).not.toMatch(/NaN|Infinity|undefined/);
  }
});
