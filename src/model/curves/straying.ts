// Whether a spline stays near its points. Beside closely spaced points, a long first or last span can swing far out.
import { CUBIC } from '../../../kernels/model/curves.ts';
import { at, type Grid, type Vector, zeros } from '../../base/grid.ts';
import { along, cross, lengthOf, type Triple, unit } from '../../base/triples.ts';

/**
 * A span may leave its chord by these shares of the chord, the second for each radian that the points turn beside it. An
 * arc through them needs a quarter of a chord for a radian. Less than the last share of the whole length is never far.
 */
const ALLOWED = { always: 0.08, perTurn: 0.5, ofWhole: 0.01 };
const PROBES = [1 / 3, 2 / 3];

/** For each span, how far it is from its chord if that is too far, and otherwise 0. */
export function strayingOf(cubics: Grid, knots: Grid, steps: Vector, total: Float64Array): Grid {
  const [count, { lanes }] = [knots.points - 1, knots];
  const result = zeros(count, lanes);
  for (let lane = 0; lane < lanes; lane++) {
    const chordOf = (i: number): Triple => [at(steps[0], i, lane), at(steps[1], i, lane), at(steps[2], i, lane)];
    for (let span = 0; span < count; span++) {
      const term = (power: number): Triple => {
        const first = span * CUBIC.size + CUBIC.terms + 3 * power;
        return [at(cubics, first, lane), at(cubics, first + 1, lane), at(cubics, first + 2, lane)];
      };
      const direction = unit(chordOf(span));
      let distance = 0;
      for (const probe of PROBES) {
        const x = probe * (at(knots, span + 1, lane) - at(knots, span, lane));
        distance = Math.max(distance, x * lengthOf(cross(direction, along(term(1), along(term(2), term(3), x), x))));
      }
      if (distance <= ALLOWED.ofWhole * total[lane]) continue;
      const turnTo = (other: number): number => lengthOf(along(direction, unit(chordOf(other)), -1));
      const turn = Math.max(turnTo(Math.max(0, span - 1)), turnTo(Math.min(count - 1, span + 1)));
      if (distance > lengthOf(chordOf(span)) * (ALLOWED.always + ALLOWED.perTurn * turn))
        result.data[span * lanes + lane] = distance;
    }
  }
  return result;
}
