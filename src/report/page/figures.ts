// A figure with its controls.
import type { Figure } from '../data.ts';
import { drawFigure } from '../draw/figure.ts';
import { frameOf } from '../draw/frame.ts';
import { FigureCanvas } from './canvas.ts';
import { controlsOf } from './controls.ts';
import { button, element } from './dom.ts';
import type { Page } from './state.ts';

const hasPanels = ({ facet, x }: Figure): boolean => (facet?.length ?? 0) > 0 || (x?.columns.length ?? 0) > 1;

/** After the first, figures of one panel stand in pairs. */
export function figureCards(page: Page): { node: HTMLElement; canvas: FigureCanvas }[] {
  const { figures } = page.report;
  const halves = new Set<number>();
  for (let i = figures[0]?.type === 'histogram' ? 0 : 1; i + 1 < figures.length; i++) {
    if (!halves.has(i) && !hasPanels(figures[i]) && !hasPanels(figures[i + 1])) halves.add(i).add(i + 1);
  }
  return figures.map((figure, i) => figureCard(page, figure, { isOpen: i === 0, isHalf: halves.has(i) }));
}

function figureCard(page: Page, figure: Figure, { isOpen, isHalf }: { isOpen: boolean; isHalf: boolean }) {
  const canvas = new FigureCanvas(page, figure);
  const controls = element('div', { className: 'controls' });
  const change = (next: Figure) => {
    canvas.figure = next;
    canvas.draw();
  };
  canvas.onDrawn = (drawing) => {
    // The controls are made anew, so the keyboard's place among them is put back.
    const focused = controls.contains(document.activeElement) ? document.activeElement?.ariaLabel : undefined;
    const made = controlsOf(frameOf(page.report, figure.from), canvas.figure, drawing, change);
    const reset = canvas.figure !== figure && button('Reset', () => change(figure));
    const save = button('Save SVG', () => download(page, canvas));
    controls.replaceChildren(...element('div', {}, ...made, reset, save).childNodes);
    [...controls.querySelectorAll<HTMLElement>('select, input')]
      .find(({ ariaLabel }) => ariaLabel === focused)
      ?.focus();
  };
  const details = element('details', { open: isOpen }, element('summary', {}, 'Adjust'), controls);
  return { canvas, node: element('figure', { className: isHalf ? 'card half' : 'card' }, canvas.node, details) };
}

function download(page: Page, { figure, node }: FigureCanvas): void {
  const width = Math.max(680, node.clientWidth);
  const { svg } = drawFigure(page.report, figure, { document, width, theme: 'light', standsAlone: true });
  const href = URL.createObjectURL(new Blob([svg.replaceAll('&nbsp;', ' ')], { type: 'image/svg+xml' }));
  element('a', { href, download: `${figure.name ?? page.report.name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
