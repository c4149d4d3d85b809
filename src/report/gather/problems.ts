// Failed and warned cases, grouped by cause, with the part of the sweep in which each cause occurs.
import { showNumber } from '../../results/display.ts';
import type { Field, Rows } from '../../results/table.ts';
import { patternOf } from '../../results/tally.ts';
import type { Problem } from '../data.ts';
import { numberAt } from './keeper.ts';

const MOST_CAUSES = 60;
const EXAMPLES = 12;
const MOST_NAMED = 4;
const OTHERS = 'Other causes, too many to list. The message column has them.';

/** The values that one column takes in some rows. */
class Span {
  lowest = Infinity;
  highest = -Infinity;
  /** One more than are ever named. */
  readonly some = new Set<number>();

  add(value: number): void {
    if (value < this.lowest) this.lowest = value;
    if (value > this.highest) this.highest = value;
    if (this.some.size <= 64) this.some.add(value);
  }
}

interface Group {
  readonly status: Problem['status'];
  readonly message: string;
  readonly cases: number[];
  readonly spans: readonly Span[];
  count: number;
}

export class Problems {
  readonly #fields: readonly Field[];
  readonly #swept: readonly number[];
  readonly #whole: readonly Span[];
  readonly #groups = new Map<string, Group>();
  #last = { message: '', pattern: '' };

  /** `swept` are the columns of the axes. */
  constructor(fields: readonly Field[], swept: readonly number[]) {
    this.#fields = fields;
    this.#swept = swept;
    this.#whole = swept.map(() => new Span());
  }

  /** Takes every block, to know what a cause's extent is a part of. */
  survey(rows: Rows): void {
    for (const [i, column] of this.#swept.entries()) {
      for (const value of rows.columns[column]) this.#whole[i].add(value as number);
    }
  }

  /** Gives the group, and whether this case is one of its examples. */
  add(status: Problem['status'], message: string, rows: Rows, row: number) {
    if (message !== this.#last.message) this.#last = { message, pattern: patternOf(message) };
    const known = this.#groups.has(status + this.#last.pattern) || this.#groups.size < MOST_CAUSES;
    const key = known ? status + this.#last.pattern : status;
    const group = this.#groups.get(key) ?? {
      status,
      message: known ? message : OTHERS,
      cases: [],
      spans: this.#swept.map(() => new Span()),
      count: 0,
    };
    if (group.count++ === 0) this.#groups.set(key, group);
    for (let i = 0; i < this.#swept.length; i++) group.spans[i].add(numberAt(rows, this.#swept[i], row));
    const isExample = group.cases.length < EXAMPLES;
    if (isExample) group.cases.push(numberAt(rows, 0, row));
    return { group, isExample };
  }

  /** Failures first, then the commonest. */
  list(): Problem[] {
    return [...this.#groups.values()]
      .sort((a, b) => a.status.localeCompare(b.status) || b.count - a.count)
      .map(({ spans, ...group }) => ({ ...group, extent: spans.flatMap((span, i) => this.#describe(span, i)) }));
  }

  /** Nothing if the cause occurs all along the axis. */
  #describe({ lowest, highest, some }: Span, i: number): string[] {
    const [field, whole] = [this.#fields[this.#swept[i]], this.#whole[i]];
    if (some.size <= MOST_NAMED && some.size < whole.some.size) {
      const show = (value: number) =>
        Number.isNaN(value) ? 'empty' : field.type === 'label' ? field.labels[value].slice(0, 80) : showNumber(value);
      const values = [...some].sort((a, b) => a - b).map(show);
      return [`${field.name} = ${values.join(', ')}`];
    }
    if (field.type === 'label' || (lowest === whole.lowest && highest === whole.highest)) return [];
    return [`${field.name} is from ${showNumber(lowest)} to ${showNumber(highest)}`];
  }
}
