import { gaussRule } from '../../kernels/elements/gauss.ts';
import { type Grid, mul, ONE, perPoint, reducePoints, sub, ZERO } from '../algebra/grid.ts';
import { between, indices } from '../algebra/sampling.ts';
import type { Member } from '../model/member.ts';
import type { Places, Segments } from './solution.ts';

const POINTS = 8;

/** The integral over a member's undeformed length of something that is smooth within each segment. */
export function integrateOver(member: Member, segments: Segments, integrand: (places: Places, s: Grid) => Grid): Grid {
  const { points, weights } = gaussRule(POINTS);
  const each = (value: (segment: number, g: number) => number): Grid =>
    perPoint(indices(segments.count * POINTS).map((i) => value(Math.floor(i / POINTS), i % POINTS)));
  const segment = each((i) => i);
  const [from, to] = [ZERO, ONE].map((t) => segments.s({ segment, t }));
  const s = between(
    from,
    to,
    each((_, g) => (points[g] + 1) / 2),
  );
  const lengths = mul(
    mul(
      sub(to, from),
      each((_, g) => weights[g] / 2),
    ),
    member.line.at(s).speed,
  );
  return reducePoints(mul(integrand({ segment, t: segments.fraction(segment, s) }, s), lengths), (a, b) => a + b, 0);
}
