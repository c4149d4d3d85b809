// From a results folder to the files of its report.
import { showDuration } from '../results/display.ts';
import type { Manifest } from '../results/manifest.ts';
import type { ResultFolder } from '../results/reader.ts';
import { elementsIn } from '../study/own-elements.ts';
import type { Study } from '../study/study.ts';
import { automaticFigures } from './automatic.ts';
import { chosenFigures } from './chosen.ts';
import type { Figure, Report, Rerun } from './data.ts';
import { gather } from './gather/index.ts';
import { htmlOf } from './html.ts';
import { tablesOf } from './meaning.ts';
import { drawSectionsOf, drawTypicalModel } from './model/index.ts';
import { pinned } from './pins.ts';

export const PAGE = 'report.html';
/** In characters. */
const LONGEST_STUDY = 60_000;
const DRAWING_ROOM = 700_000;

export async function reportOf(study: Study, results: ResultFolder, plots = study.plots): Promise<Report> {
  const { manifest } = results;
  const infos = tablesOf(study);
  const chosen = chosenFigures(study, infos, plots);
  const byCase = infos.filter(({ kind }) => kind === 'cases' || kind === 'series').map(({ name }) => name);
  const pins = chosen.flatMap(({ figure, pins }) => (byCase.includes(figure.from) ? pins : []));
  const dataset = await gather(study, results, infos, pins);
  const { content } = study.source;
  const text = 'text' in content ? content.text : JSON.stringify(content.object, null, 2);
  const figures = chosen.map((figure) => pinned(dataset, figure));
  const { done } = manifest.cases;
  return {
    ...dataset,
    name: study.name,
    about: openingComment(text),
    counts: { ...manifest.cases, total: study.count() },
    facts: factsOf(manifest),
    notices: manifest.notices.slice(0, 50),
    figures: [
      ...figures,
      ...automaticFigures(dataset).filter((figure) => !figures.some((other) => covers(other, figure))),
    ],
    rerun: rerunOf(study),
    drawings: drawingsOf(study, done === 1 ? dataset.tables[0].columns[0].values[0] : undefined),
    studyText: text.length > LONGEST_STUDY ? `${text.slice(0, LONGEST_STUDY)}\n…` : text,
  };
}

/** By file name. */
export async function reportFiles(
  study: Study,
  results: ResultFolder,
  plots = study.plots,
): Promise<Record<string, string>> {
  const report = await reportOf(study, results, plots);
  const files = { [PAGE]: htmlOf(report) };
  if (plots.length === 0) return files;
  const { svgOf } = await import('./svg.ts');
  const pictures = report.figures.flatMap((figure) =>
    figure.name ? [[`${figure.name}.svg`, svgOf(report, figure)]] : [],
  );
  return { ...files, ...Object.fromEntries(pictures) };
}

/** Whether a chosen figure already shows what an automatic one would. */
function covers(chosen: Figure, figure: Figure): boolean {
  const keys = figure.type === 'map' ? (['x', 'y', 'color'] as const) : (['x', 'y'] as const);
  const has = (key: (typeof keys)[number]) =>
    (figure[key]?.columns ?? []).every((name) => chosen[key]?.columns.includes(name));
  return chosen.type === figure.type && chosen.from === figure.from && keys.every(has);
}

function drawingsOf(study: Study, preferred: number | undefined): string[] {
  const model = drawTypicalModel(study, { preferred });
  let room = DRAWING_ROOM;
  return (model ? [model, ...drawSectionsOf(study, model.id, false)] : []).map(({ svg }) => {
    if (svg.length > room) return '<p>A drawing is too large for this page. arcsweep check writes it to a file.</p>';
    room -= svg.length;
    return svg;
  });
}

/** Lines that were broken only to fit the file are joined again. */
function openingComment(text: string): string {
  const lines = (/^(#.*\r?\n)*/.exec(text)?.[0] ?? '')
    .split(/\r?\n/)
    .filter((line) => !line.includes('yaml-language-server'));
  const joined = lines
    .slice(0, 12)
    .map((line, i) => line.replace(/^# ?/, '') + (line.length > 90 && /^# \S/.test(lines[i + 1]) ? ' ' : '\n'));
  return joined.join('').trim().slice(0, 1500);
}

function factsOf({ timings, backend, adapter, version }: Manifest): string {
  const when = `${timings.started.slice(0, 16).replace('T', ' ')} UTC`;
  const engine = adapter ? `${backend} (${adapter})` : backend;
  return `Solved in ${showDuration(timings.wallSeconds)} on ${engine}, ${when}, by arcsweep ${version}`;
}

function rerunOf(study: Study): Rerun {
  const { content, files, overrides } = study.source;
  const file = 'text' in content ? study.source.file : `${study.name}.json`;
  const elements = elementsIn(files).map(({ name }) => name);
  // Narrowing the axes renumbers the cases, and cannot pick one row of a case file.
  const needsNumber =
    study.axes.some(({ scale }) => scale === 'file') || /"[^"]*\bcase\b/.test(JSON.stringify(study.resolved));
  return {
    words: ['arcsweep', 'run', file.startsWith('-') ? `./${file}` : file],
    overrides,
    by: needsNumber ? undefined : study.axes.flatMap(({ parameters }) => parameters),
    folder: `results/${study.name}`,
    needs: [
      ...('text' in content ? [] : [`First save the study at the foot of this page as ${file}.`]),
      ...(elements.length > 0 ? [`Add --plugin with the module that defines ${elements.join(', ')}.`] : []),
    ],
  };
}
