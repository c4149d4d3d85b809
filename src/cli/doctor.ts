// arcsweep doctor
import { availableParallelism } from 'node:os';
import { surveyBackends } from '../backends/index.ts';
import { alignColumns, plural } from '../results/display.ts';
import { PRODUCT } from '../results/manifest.ts';

export async function doctor(): Promise<void> {
  const machine = `${process.platform} ${process.arch}, ${plural(availableParallelism(), 'core')}`;
  console.log(`arcsweep ${PRODUCT.version} on Node ${process.versions.node}, ${machine}\n`);
  const rows = (await surveyBackends()).flatMap(({ name, works, detail, cure }) => [
    [name, works ? 'works' : 'missing', detail],
    ...(cure ? [['', '', `${cure}.`]] : []),
  ]);
  console.log(alignColumns(rows).join('\n'));
}
