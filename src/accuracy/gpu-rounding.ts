// A state from a GPU has fewer digits than one from f64, and a small output or a difference may need those that are missing. So each
// output is also read from the state moved by its error, and a case is solved again in f64 if that moves one of them.
import type { Sheet } from '../analysis/sheet.ts';
import type { Backend } from '../backends/backend.ts';
import type { Fill } from './analyses.ts';
import { change } from './estimate.ts';
import { changeOfRows, largestOfRows, NO_ROWS } from './rows.ts';

/** Of an output, or of the largest value in a column of a series: a fifth of the 1e-6 to which back ends agree. */
const MOST_CHANGE = 2e-7;

const isBeyond = (moved: number, size: number): boolean => moved > 0 && !(moved <= MOST_CHANGE * size);

function isInDoubt({ columns, series }: Sheet, perturbed: Sheet, lane: number): boolean {
  for (let c = 0; c < columns.length; c++)
    if (isBeyond(change(columns[c][lane], perturbed.columns[c][lane]), Math.abs(columns[c][lane]))) return true;
  for (let k = 0; k < series.length; k++) {
    const [own = NO_ROWS, moved = NO_ROWS] = [series[k][lane], perturbed.series[k][lane]];
    if (moved.table.values.some((_, c) => isBeyond(changeOfRows(own, moved, c), largestOfRows(own, c)))) return true;
  }
  return false;
}

export function withSureDigits(fill: Fill, backend: Backend): Fill {
  return (sheet, whole, ids, lanes) => {
    fill(sheet, whole, ids, lanes);
    const { perturbed, verdicts } = sheet;
    if (!perturbed) return;
    const doubtful: number[] = [];
    for (let i = 0; i < lanes.length; i++)
      if (!verdicts.failures.has(lanes[i]) && isInDoubt(sheet, perturbed, lanes[i])) doubtful.push(lanes[i]);
    if (doubtful.length === 0) return;
    for (const lane of doubtful) verdicts.forget(lane);
    const again = (): void => fill(sheet, whole, ids, doubtful);
    if (backend.accelerator) backend.accelerator.without(again);
    else again();
  };
}
