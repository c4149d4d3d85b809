// Solving cases that may turn out to differ in shape, to be faulty, or to need finer pieces.

import { OutOfMemory, StudyError } from '../base/fault.ts';
import { type Batch, FaultyCases, MixedShapes } from '../model/batch.ts';
import { Verdicts } from '../system/job.ts';
import { type Answer, groupLanes, type Lanes, type Sheet } from './sheet.ts';

const TOO_LARGE = 'The case ran out of memory. Use fewer divisions, ask for fewer modes, or loosen the tolerance.';

type Splits = readonly number[] | undefined;

/** Solves one batch of a single shape, or throws what stands in the way. */
export type Attempt = (batch: Batch, verdicts: Verdicts, splits: Splits, lanes: Lanes) => Answer;

/** Fills the given lanes of the sheet, in rising order, which are those of `whole`. */
export function solveLanes(sheet: Sheet, whole: Batch, lanes: Lanes, attempt: Attempt, splits?: Splits): void {
  const pending: { lanes: Lanes; splits: Splits }[] = [{ lanes, splits }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { lanes, splits } = next;
    if (lanes.length === 0) continue;
    const verdicts = new Verdicts();
    try {
      const batch = lanes.length === whole.lanes ? whole : whole.subset(lanes);
      sheet.enter(lanes, attempt(batch, verdicts, splits, lanes));
    } catch (error) {
      if (error instanceof MixedShapes) {
        const groups = groupLanes(lanes, (i) => error.keys.data[i]);
        if (groups.size < 2) throw new Error('a batch of one shape was asked to regroup');
        for (const group of groups.values()) pending.push({ lanes: group, splits });
      } else if (error instanceof FaultyCases) {
        if (error.messages.size === 0) throw new Error('a batch was refused without a faulty case');
        for (const [i, message] of error.messages) sheet.fail(lanes[i], message, error.error);
        pending.push({ lanes: Array.from(lanes).filter((_, i) => !error.messages.has(i)), splits });
      } else if (error instanceof StudyError) {
        for (let i = 0; i < lanes.length; i++) sheet.fail(lanes[i], error.message, error);
      } else if (error instanceof OutOfMemory) {
        const [all, half] = [Array.from(lanes), lanes.length >> 1];
        if (half > 0) pending.push({ lanes: all.slice(half), splits }, { lanes: all.slice(0, half), splits });
        else sheet.fail(lanes[0], TOO_LARGE);
      } else throw error;
      continue;
    }
    const unfinished = [...verdicts.splits.keys()].sort((a, b) => a - b);
    for (const group of groupLanes(unfinished, (i) => verdicts.splits.get(unfinished[i])?.join()).values()) {
      pending.push({ lanes: group.map((i) => lanes[i]), splits: verdicts.splits.get(group[0]) });
    }
    for (const i of unfinished) verdicts.forget(i);
    sheet.verdicts.adopt(verdicts, lanes);
  }
}
