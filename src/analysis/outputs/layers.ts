// Boundary layers. Restrained warping dies away within a short way of a segment's end, so a stress can have a hump there that
// is far narrower than the steps between samples. The ends that could hide the highest value are searched again, more finely.
import { at, type Grid, spanning, zeros } from '../../base/grid.ts';
import type { Places } from '../../system/segments.ts';
import { FLAT } from './peak.ts';

/** A layer is searched up to this sample from its end, unless it is wider than that. */
const REACH = 2;

/** An end of a cell, which is 0 or 1. The layer's width is a share of the cell's length. */
interface Layer {
  readonly cell: number;
  readonly end: number;
  readonly width: number;
}

/** Whether the samples beside an end could pass the `highest`, if they went on rising as steeply as they do anywhere. */
function couldWin(heightAt: (i: number) => number, t: Float64Array, highest: number): boolean {
  let [most, steepest] = [heightAt(0), 0];
  for (let i = 1; i <= REACH; i++) {
    most = Math.max(most, heightAt(i));
    steepest = Math.max(steepest, Math.abs(heightAt(i + 1) - heightAt(i)) / (t[i + 1] - t[i]));
  }
  return most + steepest * t[REACH] - highest > FLAT * Math.abs(highest);
}

/**
 * The layers to search, as `count` cells of their own in which steps grow geometrically from the end. `t` places the `samples`
 * in each cell, alike from both its ends. A case with fewer layers than the others repeats its last, or has none and is `idle`.
 */
export function layersToSearch(widths: Grid, samples: Grid, t: Float64Array, highest: Grid) {
  const { lanes } = highest;
  const found: Layer[][] = [];
  let count = 0;
  for (let lane = 0; lane < lanes; lane++) {
    found.push([]);
    for (let cell = 0; cell < widths.points; cell++) {
      const width = at(widths, cell, lane);
      for (let end = 0; end < 2 && width < t[REACH]; end++) {
        const heightAt = (i: number): number => at(samples, cell * t.length + (end ? t.length - 1 - i : i), lane);
        if (couldWin(heightAt, t, highest.data[lane])) count = Math.max(count, found[lane].push({ cell, end, width }));
      }
    }
  }
  const inCells = (places: Places): Places => {
    const { points } = spanning([places.segment, places.t]);
    const [segment, fraction] = [zeros(points, lanes), zeros(points, lanes)];
    for (let i = 0; i < points * lanes; i++) {
      const [point, lane] = [Math.floor(i / lanes), i % lanes];
      const layer = found[lane][Math.min(at(places.segment, point, lane), found[lane].length - 1)];
      if (!layer) continue;
      const distance = layer.width * Math.expm1(at(places.t, point, lane) * Math.log1p(t[REACH] / layer.width));
      segment.data[i] = layer.cell;
      fraction.data[i] = layer.end ? 1 - distance : distance;
    }
    return { segment, t: fraction };
  };
  return { count, inCells, isIdle: (lane: number): boolean => found[lane].length === 0 };
}
