// arcsweep check
import { schemasOf } from '../results/table.ts';
import { readStudy } from '../study/load.ts';
import type { Study } from '../study/study.ts';
import { estimate } from '../sweep/estimate.ts';
import { checkStudy, workersFor } from '../sweep/sweep.ts';
import { alignColumns, plural, showBytes, showCount, showDuration } from './display.ts';
import type { StudyFlags } from './run.ts';

export function check(path: string, flags: StudyFlags): void {
  const study = readStudy(path, { overrides: flags.set });
  checkStudy(study);
  const count = study.count();
  const dropped =
    count < study.size ? ` (where drops ${showCount(study.size - count)} of ${showCount(study.size)})` : '';
  console.log(`${study.name}: ${plural(count, 'case')}${dropped}`);
  if (study.axes.length > 0) {
    const rows = study.axes.map(({ name, size, scale }) => [name, showCount(size), scale]);
    console.log(alignColumns([['axis', 'values', 'kind'], ...rows], (column) => column === 1).join('\n'));
  }
  console.log(`Outputs: ${study.outputs.join(', ') || 'none'}`);
  const [, ...series] = schemasOf(study);
  if (series.length > 0) console.log(`Series: ${series.map(({ name }) => name).join(', ')}`);
  for (const notice of study.notices) console.log(`notice: ${notice}`);
  console.log(describeCost(study, workersFor(count, flags.workers)));
}

function describeCost(study: Study, workers: number): string {
  const cost = estimate(study);
  if (!cost) return 'No estimate: where keeps so few cases that the sample met none.';
  const seconds = cost.seconds / workers;
  const time = seconds < 1 ? 'under a second' : `about ${showDuration(seconds)}`;
  const failures = cost.sampledFailures > 0 ? `, of which ${showCount(cost.sampledFailures)} failed` : '';
  return [
    `Time: ${time} of solving on ${plural(workers, 'worker')}`,
    `Disk: about ${showBytes(cost.bytes.csv)} as CSV, ${showBytes(cost.bytes.arrow)} as Arrow`,
    `Estimated from ${plural(cost.sampled, 'sampled case')}${failures}.`,
  ].join('\n');
}
