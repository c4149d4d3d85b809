// Sobol indices as bars, with their intervals.
import * as Plot from '@observablehq/plot';
import { cellOf } from '../data.ts';
import { type Chart, facetsOf, type Panel, type Sketch } from './chart.ts';
import { type Key, nthStyle } from './paint.ts';
import { extentOf } from './projection.ts';
import { ordinalPlacing, padded, scaleOver } from './scales.ts';

const INDICES = [
  { name: 'first', label: 'first order (upper bar)', offset: -0.19 },
  { name: 'total', label: 'total (lower bar)', offset: 0.19 },
];

export function sensitivity(sketch: Sketch): Chart {
  const { frame, slice, theme } = sketch;
  const notes = [
    "First order: the share of the output's variance that a parameter causes alone. Total: with its interactions. Whiskers are 95% intervals.",
  ];
  const { facets } = facetsOf(sketch, notes);
  const y = ordinalPlacing(frame.column('parameter'), slice.rows, '');
  const valuesOf = (name: string, rows: readonly number[]) => rows.map((row) => frame.column(name).values[row]);
  const ends = INDICES.flatMap(({ name }) => ['Low', '', 'High'].flatMap((end) => valuesOf(name + end, slice.rows)));
  const x = scaleOver('linear', padded('linear', extentOf([0, 1, ...ends]), 0.02), 'share of variance');

  const panels = facets.map(({ rows }): Panel => {
    const marks = INDICES.map(({ name, offset }, i) => {
      const middles = rows.map((row) => y.place(row) + offset);
      const [y1, y2] = [-0.17, 0.17].map((half) => middles.map((middle) => middle + half));
      const [low, value, high] = ['Low', '', 'High'].map((end) => valuesOf(name + end, rows));
      return [
        Plot.rect(rows, { x1: () => 0, x2: value, y1, y2, fill: nthStyle(theme, i).color }),
        Plot.ruleY(rows, { y: middles, x1: low, x2: high, stroke: 'currentColor', strokeWidth: 1.3, marker: 'tick' }),
      ];
    });
    const [bottom, top] = y.scale.domain;
    const title = String(cellOf(frame.column('output'), rows[0]));
    return { title, x, y: { ...y.scale, domain: [top, bottom] }, marks: () => marks };
  });
  const keys = INDICES.map(({ label }, i): Key => ({ label, look: 'patch', color: nthStyle(theme, i).color }));
  const height = Math.max(90, 38 * (y.scale.domain[1] + 0.5));
  return { title: 'Sobol indices', panels, legends: [{ keys }], notes, height };
}
