// The cubic that joins two points of a path, as far as single numbers describe it.
import { and, atMost, below, choose, type Flag, least } from '../../language/flags.ts';
import { type Operand, type Real, real, select } from '../../language/real.ts';
import { SMOOTH } from './tuning.ts';

/** In the metric, of the chord (c) and the tangents at the start (p) and the end (q). */
export type Products = Readonly<Record<'cc' | 'cp' | 'cq' | 'pp' | 'qq' | 'pq', Real>>;

/** From its start at t = 0 to its end at t = 1, about evenly in length. */
export interface Arc {
  readonly length: Real;
  /** What turns the tangent at each end into the rate by t. */
  readonly startPace: Real;
  readonly endPace: Real;
}

/** A state on the cubic: its start, plus these times the chord and the tangents at the ends. */
export type Blend = readonly [ofChord: Real, ofStart: Real, ofEnd: Real];

/** Good to 1e-6 within the angles of a smooth arc, and never small beyond them. */
function arcCosine(cosine: Real): Real {
  const squared = real(2).sub(cosine.mul(2)).abs();
  return squared.sqrt().mul(squared.mul(squared.mul(3 / 640).add(1 / 24)).add(1));
}

/**
 * The senses turn the tangents toward the end. `angle` is the wider of those between the chord and the tangents. On a circle
 * the chord halves the angle between the tangents; ends on two branches sway from that.
 */
export function arcOf(startSense: Real, endSense: Real, products: Products): Arc & { angle: Real; smooth: Flag } {
  const { cc, cp, cq, pp, qq, pq } = products;
  const chord = cc.sqrt();
  const [startUnit, endUnit] = [startSense.div(pp.sqrt()), endSense.div(qq.sqrt())];
  const cosines = [cp.mul(startUnit), cq.mul(endUnit)].map((along) => choose(chord, along.div(chord), 1));
  const mean = cosines[0].add(cosines[1]).mul(0.5);
  const length = chord.mul(2).div(mean.max(0).add(1));
  const angle = arcCosine(least(cosines[0], cosines[1], 1));
  const squaredSway = pq.mul(startUnit).mul(endUnit).add(1).mul(2).sub(mean.square().mul(4));
  const smooth = and(atMost(angle, SMOOTH.angle), atMost(squaredSway, SMOOTH.sway ** 2));
  return { length, angle, smooth, startPace: length.mul(startUnit), endPace: length.mul(endUnit) };
}

export function blendAt({ startPace, endPace }: Arc, t: Real): Blend {
  const rest = real(1).sub(t);
  return [
    t.square().mul(real(3).sub(t.mul(2))),
    t.mul(rest.square()).mul(startPace),
    t.square().mul(rest).mul(endPace).neg(),
  ];
}

/** The same shares for the rate by t. */
export function rateAt({ startPace, endPace }: Arc, t: Real): Blend {
  const [rest, thrice] = [real(1).sub(t), t.mul(3)];
  return [t.mul(rest).mul(6), rest.mul(real(1).sub(thrice)).mul(startPace), t.mul(thrice.sub(2)).mul(endPace)];
}

/** The cubic on [0, 1] with given values and slopes at its ends. */
export class Cubic {
  readonly #c: readonly Real[];

  constructor(from: Real, to: Real, fromSlope: Real, toSlope: Real) {
    const rise = to.sub(from);
    this.#c = [
      from,
      fromSlope,
      rise.mul(3).sub(fromSlope.mul(2)).sub(toSlope),
      fromSlope.add(toSlope).sub(rise.mul(2)),
    ];
  }

  at(t: Operand): Real {
    return this.#c.reduceRight((total, c) => total.mul(t).add(c));
  }

  slope(t: Operand): Real {
    const [, c1, c2, c3] = this.#c;
    return c3.mul(3).mul(t).add(c2.mul(2)).mul(t).add(c1);
  }

  /** Where it has its peak (1) or its trough (−1), within the interval or not; NaN if it has none. */
  turn(kind: Real): Real {
    const [, c1, c2, c3] = this.#c;
    const root = c2.square().sub(c1.mul(c3).mul(3)).sqrt().mul(kind);
    return select(real(0).less(c2.mul(kind)), c2.add(root).div(c3.mul(-3)), c1.div(root.sub(c2)));
  }

  get inflection(): Real {
    return this.#c[2].div(this.#c[3].mul(-3));
  }
}

export const isInside = (t: Real): Flag => and(below(0, t), below(t, 1));
