// `element: auto`.

import type { Task } from '../analysis/attempt.ts';
import type { Lanes, Sheet } from '../analysis/sheet.ts';
import { StudyError, shown } from '../base/fault.ts';
import { type Grid, minimum, scalar } from '../base/grid.ts';
import type { Batch } from '../model/batch.ts';
import type { Variant } from '../study/spec.ts';
import { meshAsWritten, refinerOf } from './in-time.ts';
import { judgedOf } from './judged.ts';
import { isInTime, ladderOf } from './ladder.ts';
import { linearityCheck } from './linearity.ts';
import { flatnessNote, isAuto } from './theories.ts';

const TOLERANCE = 1e-6;
/** A sudden load excites every mode, and each digit takes three times the steps. */
const TOLERANCE_IN_TIME = 1e-3;
const TIGHTEST = 1e-12;
const LOOSEST = 0.1;

/** The tightest that a member asks for. */
function toleranceOf(variant: Variant, batch: Batch): Grid {
  const asked = variant.members.filter(isAuto).map(({ element }) => {
    if (!element.tolerance) return scalar(isInTime(variant) ? TOLERANCE_IN_TIME : TOLERANCE);
    const tolerance = batch.value(element.tolerance);
    batch.require(
      tolerance,
      (value) => value >= TIGHTEST && value <= LOOSEST,
      element.tolerance.place,
      (value) => [`tolerance is ${shown(value)}`, `Give a relative error from ${TIGHTEST} to ${LOOSEST}`],
    );
    return tolerance;
  });
  return asked.length > 0 ? asked.reduce(minimum) : scalar(TOLERANCE_IN_TIME);
}

/** Gives a function that fills the given lanes of a sheet, which are those of `whole`. */
export function autoSolver(task: Task): (sheet: Sheet, whole: Batch, lanes: Lanes) => void {
  const { variant, questions } = task;
  const linearity = linearityCheck(task);
  const refinement = {
    task,
    judged: judgedOf(linearity?.questions ?? questions),
    ladder: variant.members.some(isAuto) ? ladderOf(variant, 'auto') : meshAsWritten(variant),
    tolerance: (batch: Batch) => toleranceOf(variant, batch),
  };
  const note = flatnessNote(variant);
  return (sheet, whole, lanes) => {
    const batch = whole.subset(lanes);
    const refined = refinerOf(variant)(refinement, batch).sheet;
    linearity?.apply(refined, batch);
    for (const [i, message] of refined.verdicts.failures) {
      const error = refined.errors.get(i);
      if (!note || !error || !/shooting3d|in space/.test(error.cure)) continue;
      refined.verdicts.failures.set(i, message.replace(`${error.cure}.`, note));
      refined.errors.set(i, new StudyError(error.place, error.reason, note.slice(0, -1)));
    }
    for (let i = 0; i < lanes.length; i++) sheet.copy(lanes[i], refined, i);
  };
}
