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
    for (let i = 0; i < lanes.length; i++) {
      const lane = lanes[i];
      const grid = last.grids[lane];
      if (!this.#wanted[lane] || grid?.points !== points) continue;
      const coarser = before?.grids[lane];
      const hasTrend = coarser?.points === points;
      const { data: earlier, lanes: step } = hasTrend ? coarser : grid;
      let from = last.places[lane];
      let fromEarlier = hasTrend ? before.places[lane] : from;
      for (let to = i; to < data.length; to += lanes.length, from += grid.lanes, fromEarlier += step)
        data[to] = grid.data[from] + (grid.data[from] - earlier[fromEarlier]) / fall;
    }
    return guess;
  }
}
