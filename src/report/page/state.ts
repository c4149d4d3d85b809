// What the parts of the page share: the report, the theme and the chosen case.
import type { Report } from '../data.ts';
import type { Theme } from '../draw/theme.ts';

export class Page extends EventTarget {
  readonly report: Report;
  theme: Theme = 'light';
  /** The number of a case. */
  chosen: number | undefined;
  readonly #rows: ReadonlyMap<number, number>;

  constructor(report: Report) {
    super();
    this.report = report;
    this.#rows = new Map(Array.from(report.tables[0].columns[0].values, (id, row) => [id, row]));
  }

  /** In the table of cases, if the page holds it. */
  rowOf(id: number): number | undefined {
    return this.#rows.get(id);
  }

  choose(id: number): void {
    this.chosen = id;
    this.dispatchEvent(new Event('case'));
  }

  setTheme(theme: Theme): void {
    this.theme = theme;
    document.documentElement.dataset.theme = theme;
    this.dispatchEvent(new Event('theme'));
  }
}
