// The script of report.html.
import { plural, showCount } from '../../results/display.ts';
import { frameOf } from '../draw/frame.ts';
import { sliceOf } from '../draw/slice.ts';
import { unpack } from '../pack.ts';
import { casePanel, SIGNS } from './case-panel.ts';
import { button, card, element, joined, span } from './dom.ts';
import { figureCards } from './figures.ts';
import { Page } from './state.ts';
import { casesCard, problemsCard, rangesCard, summaryCards } from './tables.ts';

function headerOf(page: Page): HTMLElement {
  const { name, about, counts, facts, reductions, notices } = page.report;
  const { total, done, failed, warned } = counts;
  const toProblems = (status: string, text: string) =>
    element('a', { href: '#problems' }, span(status, SIGNS[status] + text));
  const tally = [
    element(
      'strong',
      {},
      done < total ? `${showCount(done)} of the study's ${plural(total, 'case')}` : plural(done, 'case'),
    ),
    `${showCount(done - failed - warned)} ok`,
    warned > 0 && toProblems('warning', `${showCount(warned)} warned`),
    failed > 0 && toProblems('failed', `${showCount(failed)} failed`),
    span('faint', facts),
  ];
  const whole =
    'The counts, the causes of failure and the lowest and highest outputs cover every case. The results folder holds them all.';
  return element(
    'header',
    {},
    element(
      'div',
      {},
      element('h1', {}, name),
      button('Light / dark', () => page.setTheme(page.theme === 'dark' ? 'light' : 'dark')),
    ),
    about && element('p', { className: /^ {2}|\S {3}/m.test(about) ? 'about aligned' : 'about' }, about),
    element('p', {}, ...joined(tally, ' · ')),
    reductions.length > 0 &&
      element(
        'p',
        { className: 'note', id: 'reduced' },
        element('strong', {}, 'Reduced to fit the page. '),
        [...reductions, whole].join(' '),
      ),
    ...notices.map((notice) => element('p', { className: 'note' }, `Notice: ${notice}`)),
  );
}

/** A solved case from the middle of the first figure, with curves if any has them. */
function firstCase({ report }: Page): number | undefined {
  const [cases, ...others] = report.tables;
  const frame = frameOf(report, cases.name);
  const figure = report.figures.find(({ from }) => from === cases.name);
  const rows = figure ? sliceOf(frame, figure).rows : Array.from({ length: cases.count }, (_, row) => row);
  const ids = cases.columns[0].values;
  const series = others.filter(({ kind }) => kind === 'series').map(({ columns }) => new Set(columns[0].values));
  const solved = rows.filter((row) => frame.statusOf(row) !== 'failed');
  const withCurves = solved.filter((row) => series.every((held) => held.has(ids[row])));
  const best = [withCurves, solved, rows].find((some) => some.length > 0);
  return best ? ids[best[Math.floor(0.55 * best.length)]] : ids[0];
}

const page = new Page(unpack(document.getElementById('data')?.textContent ?? ''));
const { report } = page;
const dark = matchMedia('(prefers-color-scheme: dark)');
page.setTheme(dark.matches ? 'dark' : 'light');
dark.onchange = () => page.setTheme(dark.matches ? 'dark' : 'light');

const isSingle = report.counts.done <= 1;
const figures = figureCards(page);
// What went wrong follows the first line of figures, so that it is not missed.
const lead = figures[0]?.node.classList.contains('half') ? 2 : 1;
const panel = casePanel(page);
const main = element(
  'main',
  {},
  ...figures.slice(0, lead).map(({ node }) => node),
  problemsCard(page),
  ...figures.slice(lead).map(({ node }) => node),
  ...summaryCards(page),
  !isSingle && rangesCard(page),
  !isSingle && casesCard(page),
  report.drawings.length > 0 &&
    card('Model', ...report.drawings.map((svg) => element('div', { className: 'model', innerHTML: svg }))),
  element('details', { className: 'card' }, element('summary', {}, 'Study file'), element('pre', {}, report.studyText)),
);
document.body.append(
  headerOf(page),
  element('div', { className: isSingle ? 'columns single' : 'columns' }, main, panel),
);
for (const { canvas } of figures) canvas.fit();
const first = firstCase(page);
if (first !== undefined) page.choose(first);
// On a narrow screen the panel stands below the figures.
page.addEventListener(
  'case',
  () => getComputedStyle(panel).position === 'static' && panel.scrollIntoView({ behavior: 'smooth' }),
);
