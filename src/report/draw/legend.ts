// Legends, flowed into lines. They are part of the picture, so that a saved file keeps them.
import { shortened, tag, text, widthOf } from './markup.ts';
import type { Key, Legend } from './paint.ts';
import { shareOf } from './scales.ts';
import { CIRCLE, symbolPath } from './symbols.ts';

interface Piece {
  readonly width: number;
  readonly height: number;
  readonly markup: string;
}

const LINE = 20;
const RAMP = { width: 220, steps: 55 };

function titlePiece(title: string): Piece {
  const shown = shortened(title, 200);
  return { width: 1.12 * widthOf(shown) + 10, height: LINE, markup: text(shown, 0, 14, { 'font-weight': 600 }) };
}

function keyPiece({ label, look, color, symbol, dash }: Key): Piece {
  const size = look === 'line' ? 26 : 12;
  const marker = (attributes: object) =>
    tag('path', { d: symbolPath(symbol ?? CIRCLE, size / 2, 10, look === 'line' ? 3.2 : 4), ...attributes });
  const line = tag('path', { d: `M0,10h${size}`, stroke: color, 'stroke-width': 2, 'stroke-dasharray': dash });
  const sample = {
    line: line + (symbol ? marker({ fill: color }) : ''),
    dot: marker({ fill: color }),
    ring: marker({ fill: 'none', stroke: color, 'stroke-width': 1.2 }),
    patch: tag('rect', { y: 4, width: size, height: size, fill: color }),
  }[look];
  const shown = shortened(label, 300);
  return { width: size + widthOf(shown) + 18, height: LINE, markup: sample + text(shown, size + 5, 14) };
}

function rampPiece({ scale, colorAt }: Extract<Legend, { scale: unknown }>): Piece {
  const title = titlePiece(scale.label);
  const step = RAMP.width / RAMP.steps;
  const bands = Array.from({ length: RAMP.steps }, (_, i) =>
    tag('rect', {
      x: title.width + i * step,
      y: 4,
      width: step + 0.5,
      height: 11,
      fill: colorAt((i + 0.5) / RAMP.steps),
    }),
  );
  const longest = Math.max(...scale.ticks(5).map((tick) => widthOf(scale.format(tick))));
  const ticks = scale.ticks(Math.max(2, Math.min(6, RAMP.width / (longest + 12)))).map((tick) => {
    const x = title.width + RAMP.width * shareOf(scale, tick);
    const mark = tag('rect', { x: x - 0.5, y: 13, width: 1, height: 5 });
    return mark + text(scale.format(tick), x, 29, { 'text-anchor': 'middle', 'font-size': 11 });
  });
  return {
    width: title.width + RAMP.width + 28,
    height: 34,
    markup: title.markup + tag('g', { 'shape-rendering': 'crispEdges' }, ...bands) + ticks.join(''),
  };
}

export function drawLegends(legends: readonly Legend[], width: number): { height: number; markup: string } {
  const pieces = legends.flatMap((legend) =>
    'scale' in legend
      ? [rampPiece(legend)]
      : [...(legend.title ? [titlePiece(legend.title)] : []), ...legend.keys.map(keyPiece)],
  );
  let [x, y, bottom, markup] = [0, 0, 0, ''];
  for (const piece of pieces) {
    if (x > 0 && x + piece.width - 14 > width) [x, y] = [0, bottom];
    markup += tag('g', { transform: `translate(${Math.round(x)},${y})` }, piece.markup);
    x += piece.width;
    bottom = Math.max(bottom, y + piece.height);
  }
  return { height: bottom, markup };
}
