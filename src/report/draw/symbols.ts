// Markers as outlines of unit radius, so that a plot and its legend draw the same ones.
import { pathThrough } from './markup.ts';

export type Marker = readonly (readonly [number, number])[];

function polygon(corners: number, start: number, radiusAt: (corner: number) => number): Marker {
  return Array.from({ length: corners }, (_, i) => {
    const angle = 2 * Math.PI * (start + i / corners);
    return [radiusAt(i) * Math.sin(angle), -radiusAt(i) * Math.cos(angle)];
  });
}

export const CIRCLE = polygon(12, 0, () => 1);
const SQUARE = polygon(4, 1 / 8, () => 1.25);
export const TRIANGLE = polygon(3, 0, () => 1.4);
export const DIAMOND = polygon(4, 0, () => 1.3);
export const CROSS: Marker = Array.from({ length: 12 }, (_, i) => {
  const angle = Math.PI / 4 + (Math.PI / 2) * Math.floor(i / 3) + [-0.2, 0.2, Math.PI / 4][i % 3];
  const radius = i % 3 === 2 ? 0.38 : 1.35;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)] as const;
});

export const SYMBOLS = [
  CIRCLE,
  SQUARE,
  TRIANGLE,
  DIAMOND,
  polygon(3, 1 / 2, () => 1.4),
  polygon(10, 0, (corner) => (corner % 2 ? 0.65 : 1.5)),
  polygon(3, 1 / 4, () => 1.4),
];

export function symbolPath(symbol: Marker, x: number, y: number, radius: number): string {
  return `${pathThrough(symbol.map(([u, v]) => [x + radius * u, y + radius * v]))}Z`;
}

type Pen = Pick<CanvasPath, 'moveTo' | 'lineTo' | 'closePath'>;

/** In the form that Plot takes. */
export function plotSymbol(symbol: Marker = CIRCLE) {
  if (symbol === CIRCLE) return 'circle';
  return {
    draw(pen: Pen, area: number) {
      const radius = Math.sqrt(area / Math.PI);
      for (const [i, [u, v]] of symbol.entries()) pen[i === 0 ? 'moveTo' : 'lineTo'](radius * u, radius * v);
      pen.closePath();
    },
  };
}
