// What the last two levels have left for the next one to start from. Cases are grouped anew on each level.
import type { Lanes } from '../analysis/sheet.ts';
import { type Grid, zeros } from '../base/grid.ts';

/** By case: the `Analysed.reusable` of its batch, and its lane there. */
interface Level {
  readonly grids: (Grid | undefined)[];
  readonly places: Int32Array;
}

export class Restarts {
  readonly #wanted: Uint8Array;
  /** The level under way, the last one, and the one before that. */
  #levels: readonly Level[] = [];

  constructor(cases: number) {
    this.#wanted = new Uint8Array(cases);
    this.nextLevel();
  }

  nextLevel(): void {
    const { length } = this.#wanted;
    const level = { grids: new Array(length).fill(undefined), places: new Int32Array(length) };
    this.#levels = [level, ...this.#levels.slice(0, 2)];
  }

  keep(lanes: Lanes, reusable: Grid | undefined): void {
    const [{ grids, places }] = this.#levels;
    for (let i = 0; i < lanes.length; i++) {
      grids[lanes[i]] = reusable && reusable.data[i] > 0 ? reusable : undefined;
      places[lanes[i]] = i;
    }
  }

  /** Once a case's level is over. */
  conclude(lane: number, isSolved: boolean, mayRestart: boolean): void {
    if (!isSolved) this.#levels[0].grids[lane] = undefined;
    this.#wanted[lane] = Number(mayRestart);
  }

  /** Where each case should end on the level under way, if changes `fall` so. Zeros if it is to follow its path. */
  guess(lanes: Lanes, points: number, fall: number): Grid {
    const [, last, before] = this.#levels;
    const guess = zeros(points, lanes.length);
    const { data } = guess;
    // Cases that have stayed neighbours on every level are copied together.
    for (let i = 0, count = 1; i < lanes.length; i += count, count = 1) {
      const lane = lanes[i];
      const grid = last.grids[lane];
      if (!this.#wanted[lane] || grid?.points !== points) continue;
      const level = before?.grids[lane]?.points === points ? before : last;
      const follows = ({ grids, places }: Level, next: number): boolean =>
        grids[next] === grids[lane] && places[next] === places[lane] + count;
      while (i + count < lanes.length && this.#wanted[lanes[i + count]]) {
        if (!follows(last, lanes[i + count]) || (before && !follows(before, lanes[i + count]))) break;
        count++;
      }
      const [latest, earlier] = [grid.data, level.grids[lane] as Grid];
      for (let point = 0; point < points; point++) {
        const [to, from] = [point * lanes.length + i, point * grid.lanes + last.places[lane]];
        const fromEarlier = point * earlier.lanes + level.places[lane];
        for (let n = 0; n < count; n++)
          data[to + n] = latest[from + n] + (latest[from + n] - earlier.data[fromEarlier + n]) / fall;
      }
    }
    return guess;
  }
}
