// A series over the path.
import { type Grid, ONE, stack } from '../../base/grid.ts';
import type { SeriesSpec } from '../../study/spec.ts';
import type { History } from '../../system/job.ts';
import type { Program } from '../../system/programs.ts';
import { mixedSolution } from '../../system/solution.ts';
import { readsStability } from '../stability/verdict.ts';
import { type Arc, eventOf, factorOf, type Point } from './arc.ts';
import type { LoadPath } from './load-path.ts';
import type { Setting } from './setting.ts';

/** A path's own points: its ends, its steps and its events. */
export function stepsOf(start: Point, arcs: readonly Arc[]): Point[] {
  return [start, ...arcs.filter(({ b }, i) => b.role !== 'aside' || i === arcs.length - 1).map(({ b }) => b)];
}

/** So many points, evenly along the path. Each event takes the place of the nearest that is free. */
export function* spreadOver(
  loadPath: LoadPath,
  start: Point,
  arcs: readonly Arc[],
  count: number,
  flutter?: Point,
): Program<Point[]> {
  const ends = [0];
  for (const { length } of arcs) ends.push(ends[ends.length - 1] + length);
  const spacing = ends[arcs.length] / (count - 1);
  if (!(spacing > 0)) return [start];
  const rows = new Array<Point | undefined>(count);
  [rows[0], rows[count - 1]] = [start, arcs[arcs.length - 1].b];
  let taken = 0;
  for (const [i, { b }] of arcs.slice(0, -1).entries()) {
    const row = Math.max(taken + 1, Math.min(count - 2, Math.round(ends[i + 1] / spacing)));
    if (!(eventOf(b) || b === flutter) || row > count - 2) continue;
    rows[row] = b;
    taken = row;
  }
  // The rows between two that are taken share that stretch evenly, which keeps them in order.
  const distanceOf = (row: number): number => ends[arcs.findIndex(({ b }) => b === rows[row]) + 1];
  for (let last = 0, next = 1, arc = 0; next < count; next++) {
    if (!rows[next]) continue;
    const [from, to] = [distanceOf(last), distanceOf(next)];
    for (let row = last + 1; row < next; row++) {
      const distance = from + ((to - from) * (row - last)) / (next - last);
      while (arc < arcs.length - 1 && ends[arc + 1] < distance) arc++;
      loadPath.revisit(arcs[arc]);
      rows[row] = yield* loadPath.within(arcs[arc], (distance - ends[arc]) / (arcs[arc].length || 1));
    }
    last = next;
  }
  return rows as Point[];
}

/** `stable` at a point of each case's path. */
function stabilityAt(setting: Setting, pointOf: (lane: number) => Point | undefined): Grid {
  return setting.stability.judge(
    setting.states((lane) => pointOf(lane)?.state),
    setting.each((lane) => Number(pointOf(lane)?.instability === 0)),
  );
}

export function historyOf(
  setting: Setting,
  series: SeriesSpec,
  rowsOf: (lane: number) => readonly Point[],
  flutterOf: (lane: number) => Point | undefined,
): History {
  const { system } = setting;
  const asked = readsStability(series.values.map(({ formula }) => formula.expression));
  const counts = Int32Array.from({ length: system.job.model.batch.lanes }, (_, lane) => rowsOf(lane).length);
  const most = counts.reduce((a, b) => Math.max(a, b), 1);
  const rows = Array.from({ length: most }, (_, row): Grid[] =>
    system.job.backend.scoped(() => {
      const pointOf = (lane: number): Point | undefined => rowsOf(lane)[row];
      const solution = mixedSolution(
        system,
        setting.states((lane) => pointOf(lane)?.state),
      );
      const stable = asked ? stabilityAt(setting, pointOf) : ONE;
      const factor = setting.each((lane) => factorOf(pointOf(lane) ?? { state: system.blank }));
      return [
        factor,
        ...series.values.map(({ formula }) => system.job.gauge(formula.expression, solution, { stable })),
      ];
    }),
  );
  const [position, ...values] = rows[0].map((_, column) => stack(rows.map((row) => row[column])));
  const event = (row: number, lane: number): string =>
    rowsOf(lane)[row] === flutterOf(lane) ? 'flutter' : (eventOf(rowsOf(lane)[row]) ?? '');
  return { counts, position, values, event };
}
