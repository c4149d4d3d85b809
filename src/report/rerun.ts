// The command that solves one case again.
import { cellOf, columnOf, type Report } from './data.ts';

/** For a POSIX shell. */
const quoted = (word: string): string =>
  /^[\w.,/:+-][\w.,/:+=-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** As YAML that reads back as the same number or word. */
function asYaml(cell: number | string): string {
  if (typeof cell === 'number') return String(cell);
  return /^[a-z][\w-]*$/i.test(cell) && !/^(true|false|null)$/i.test(cell) ? cell : JSON.stringify(cell);
}

export function rerunCommand({ rerun, tables: [cases] }: Pick<Report, 'rerun' | 'tables'>, row: number): string {
  const id = cases.columns[0].values[row];
  const settings = (rerun.by ?? []).flatMap((name) => {
    const column = columnOf(cases, name);
    const cell = column ? cellOf(column, row) : null;
    return cell === null ? [] : [[name, asYaml(cell)] as const];
  });
  const isSettable = settings.length === rerun.by?.length;
  const overrides = new Map([...rerun.overrides, ...(isSettable ? settings : [])]);
  return [
    ...rerun.words,
    ...[...overrides].flatMap(([name, value]) => ['--set', `${name}=${value}`]),
    ...(isSettable ? [] : ['--case', String(id)]),
    ...['--out', `${rerun.folder}.case-${id}`],
  ]
    .map(quoted)
    .join(' ');
}
