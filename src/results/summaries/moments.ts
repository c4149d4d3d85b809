// Arquero aggregates each block of rows, and the blocks are merged here, so that no column is ever held whole.
import type * as Arquero from 'arquero';

const SLOTS = ['count', 'meanX', 'meanY', 'xx', 'xy', 'min', 'max'] as const;
const [COUNT, MEAN_X, MEAN_Y, XX, XY, MIN, MAX] = SLOTS.keys();

/** For each group: the count, range and spread of x, and its covariance with y. Rows where x is NaN do not count. */
export class Moments {
  readonly #arquero: typeof Arquero;
  #state = new Float64Array(0);

  constructor(arquero: typeof Arquero) {
    this.#arquero = arquero;
  }

  add(groups: Int32Array, x: Float64Array, y?: Float64Array): void {
    const kept = new Int32Array(x.length);
    let count = 0;
    for (let i = 0; i < x.length; i++) if (!Number.isNaN(x[i])) kept[count++] = i;
    if (count === 0) return;
    const keep = (column: Float64Array | Int32Array) => {
      if (count === x.length) return column;
      const out = new Float64Array(count);
      for (let i = 0; i < count; i++) out[i] = column[kept[i]];
      return out;
    };
    const { op, table } = this.#arquero;
    const rows = table({ group: keep(groups), x: keep(x), ...(y && { y: keep(y) }) });
    const part = (groups.every((group) => group === 0) ? rows : rows.groupby('group')).rollup({
      count: op.count(),
      meanX: op.mean('x'),
      xx: op.variancep('x'),
      ...(y ? { meanY: op.mean('y'), xy: op.covariancep('x', 'y') } : { min: op.min('x'), max: op.max('x') }),
    });
    const column = (name: string) => part.column(name) as ArrayLike<number | undefined> | undefined;
    const [ids, columns] = [column('group'), SLOTS.map(column)];
    const slots = new Float64Array(SLOTS.length);
    for (let row = 0; row < part.numRows(); row++) {
      for (let slot = 0; slot < slots.length; slot++) slots[slot] = columns[slot]?.[row] ?? 0;
      this.#merge(ids?.[row] ?? 0, slots);
    }
  }

  count(group: number): number {
    return this.#state[group * SLOTS.length + COUNT] ?? 0;
  }

  /** NaN where the group has too few rows for it. */
  value(aggregate: string, group: number): number {
    const count = this.count(group);
    if (count === 0) return Number.NaN;
    const slot = (index: number): number => this.#state[group * SLOTS.length + index];
    if (aggregate === 'stdev') return Math.sqrt(slot(XX) / (count - 1));
    if (aggregate === 'slope') return slot(XY) / slot(XX);
    return slot(aggregate === 'mean' ? MEAN_X : aggregate === 'min' ? MIN : MAX);
  }

  /** Chan, Golub and LeVeque's update, which loses no digits to a large mean. */
  #merge(group: number, part: Float64Array): void {
    const at = group * SLOTS.length;
    if (at >= this.#state.length) {
      const larger = new Float64Array(2 * (at + SLOTS.length));
      larger.set(this.#state);
      this.#state = larger;
    }
    const state = this.#state;
    const [before, added] = [state[at + COUNT], part[COUNT]];
    const share = added / (before + added);
    const dx = part[MEAN_X] - state[at + MEAN_X];
    const dy = part[MEAN_Y] - state[at + MEAN_Y];
    state[at + COUNT] += added;
    state[at + MEAN_X] += dx * share;
    state[at + MEAN_Y] += dy * share;
    // Arquero has no variance of a single row.
    state[at + XX] += (added > 1 ? part[XX] * added : 0) + before * share * dx * dx;
    state[at + XY] += (added > 1 ? part[XY] * added : 0) + before * share * dx * dy;
    state[at + MIN] = before > 0 ? Math.min(state[at + MIN], part[MIN]) : part[MIN];
    state[at + MAX] = before > 0 ? Math.max(state[at + MAX], part[MAX]) : part[MAX];
  }
}
