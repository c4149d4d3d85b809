import { type Grid, perPoint, stack } from '../../base/grid.ts';
import { indices, withPoints } from '../../base/sampling.ts';
import { evaluate } from '../../study/evaluate.ts';
import { isCalled } from '../../study/roster.ts';
import { ROWS_ALONG, type SeriesSpec } from '../../study/spec.ts';
import type { Analysed, History } from '../../system/job.ts';
import type { Places } from '../../system/segments.ts';
import type { Solution } from '../../system/solved.ts';
import { modeSamples } from './mode-samples.ts';
import { normalised } from './modes.ts';
import { type Known, placesScope, stateScope } from './scope.ts';

const MOST_COUNT = 1_000_000;
const COARSE_COUNT = 4;
/** Rows times cases that are worked out at once. Each has hundreds of intermediate numbers. */
const SLICE = 16_384;

function tableAlong(series: SeriesSpec, solution: Solution, known: Known): History {
  const { members, batch } = solution.model;
  const asked = series.count ? batch.count(series.count, 'count', 2, MOST_COUNT) : ROWS_ALONG;
  const count = known.isCoarse ? Math.min(asked, COARSE_COUNT) : asked;
  const outer = stateScope(solution, known);
  const chosen = [...members.keys()].filter((m) => !series.member || isCalled(members[m].spec, series.member));
  const rowsAt = (m: number, places: Places, s: Grid) => {
    const rows = Math.max(places.t.points, places.segment.points);
    const values = new Map<string, Grid>();
    const scope = placesScope(solution, known, outer, m, places, values);
    for (const { name, formula } of series.values) values.set(name, evaluate(formula.expression, scope));
    return { member: members[m].spec.name, columns: [s, ...values.values()].map((grid) => withPoints(grid, rows)) };
  };
  const length = Math.max(ROWS_ALONG, Math.floor(SLICE / batch.lanes));
  const blocks = chosen.flatMap((m) => {
    const { segments } = solution.members[m];
    const landmarks = series.at && solution.members[m].landmarks(series.at);
    if (landmarks) return rowsAt(m, landmarks, segments.s(landmarks));
    return indices(Math.ceil(count / length)).map((slice) => {
      const from = slice * length;
      const even = perPoint(indices(Math.min(length, count - from), from).map((i) => i / (count - 1)));
      return rowsAt(m, segments.locate(even), even);
    });
  });
  const owners = new Int32Array(blocks.reduce((rows, { columns }) => rows + columns[0].points, 0));
  for (let block = 0, row = 0; block < blocks.length; row += blocks[block++].columns[0].points)
    owners.fill(block, row, row + blocks[block].columns[0].points);
  const names = blocks.map(({ member }) => member);
  const [position, ...values] = blocks[0].columns.map((_, c) => stack(blocks.map(({ columns }) => columns[c])));
  return { counts: new Int32Array(batch.lanes).fill(owners.length), position, event: namesBy(owners, names), values };
}

/** Apart from `tableAlong`, whose blocks a closure there would keep alive. */
const namesBy = (owners: Int32Array, names: readonly string[]) => (row: number) => names[owners[row]];

export function tableOf(series: SeriesSpec, analysed: Analysed, known: Known): History {
  const { solution } = analysed;
  if (series.over === 's' && !series.mode) return tableAlong(series, solution, known);
  const mode = series.mode && analysed.mode?.(solution.model.batch.value(series.mode));
  if (mode && series.sampled) return modeSamples(normalised(mode));
  const table = mode ? tableAlong(series, normalised(mode), known) : analysed.history?.(series);
  if (!table) throw new Error(`the study check should have refused the series ${series.name} in this analysis`);
  return table;
}
