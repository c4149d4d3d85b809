// From the values that a plot's `at` names to positions on the axes. A number takes the nearest value of the run.
import type { Study } from '../study/study.ts';
import type { ChosenFigure, Pin } from './chosen.ts';
import { cellOf, type Dataset, type Figure } from './data.ts';
import { frameOf } from './draw/frame.ts';
import type { Selection } from './gather/thinning.ts';

const BLOCK = 16_384;

class Nearest {
  position: number | undefined;
  #distance = Infinity;
  readonly #wanted: number | string;

  constructor(wanted: number | string) {
    this.#wanted = wanted;
  }

  get isExact(): boolean {
    return this.#distance === 0;
  }

  offer(cell: number | string | null, position: number): void {
    const wanted = this.#wanted;
    const distance =
      cell === wanted ? 0 : typeof cell === 'number' && typeof wanted === 'number' ? Math.abs(cell - wanted) : Infinity;
    if (distance < this.#distance) [this.#distance, this.position] = [distance, position];
  }
}

/** The positions that a reduced run must keep, found from the parameters alone. */
export function pinnedPositions(study: Study, pins: readonly Pin[]): Selection {
  const needed = study.axes.map((): number[] => []);
  for (const { column, axis, values } of pins) {
    const index = study.parameters.findIndex(({ name }) => name === column);
    const { labels } = study.parameters[index];
    const { size, stride } = study.axes[axis];
    const finders = values.map((value) => new Nearest(value));
    for (let from = 0; from < study.size && !finders.every(({ isExact }) => isExact); from += BLOCK) {
      const { count, ids, shown } = study.cases(from, from + BLOCK);
      const { data } = shown[index];
      for (let i = 0; i < Math.min(count, data.length); i++) {
        for (const finder of finders) finder.offer(labels?.[data[i]] ?? data[i], Math.floor(ids[i] / stride) % size);
      }
    }
    needed[axis].push(...finders.flatMap(({ position }) => position ?? []));
  }
  return needed;
}

export function pinned(dataset: Dataset, { figure, pins }: ChosenFigure): Figure {
  const frame = frameOf(dataset, figure.from);
  const at = frame.dimensions.map(({ positions, scale }, axis) => {
    const found = pins
      .filter((pin) => pin.axis === axis)
      .map(({ column: name, values }) => {
        const column = frame.column(name);
        const rows = Array.from({ length: frame.table.count }, (_, row) => row);
        return values.flatMap((value) => {
          const finder = new Nearest(value);
          for (const row of rows) finder.offer(cellOf(column, row), row);
          if (finder.position === undefined) return [];
          // Many rows of a case file may share a value.
          const nearest = column.values[finder.position];
          const alike = scale === 'file' ? rows.filter((row) => column.values[row] === nearest) : [finder.position];
          return [...new Set(alike.map((row) => positions[row]))];
        });
      });
    return found.length > 0 ? found.reduce((a, b) => a.filter((position) => b.includes(position))) : null;
  });
  return { ...figure, at };
}
