// Figures as files. Plot and the DOM that it draws in are slow to load, so only a study with `plots` comes here.
import { parseHTML } from 'linkedom';
import type { Dataset, Figure } from './data.ts';
import { drawFigure } from './draw/figure.ts';

export function svgOf(dataset: Dataset, figure: Figure): string {
  const { document } = parseHTML('<html></html>');
  const hasPanels = (figure.facet?.length ?? 0) > 0 || (figure.x?.columns.length ?? 0) > 1;
  return `${drawFigure(dataset, figure, { document, width: hasPanels ? 880 : 680, theme: 'light', standsAlone: true }).svg}\n`;
}
