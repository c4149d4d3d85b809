// Rotations in three forms with one interface: small ones, turns about z, and unit quaternions.
import { ofOne, withShortcuts } from '../language/differentiate.ts';
import { dot, held, type Real, range, real, select } from '../language/real.ts';
import { polynomial, remainder, turn } from './trigonometry.ts';
import { cross, minus, plus, plusCross, times, type Vec, vec } from './vector.ts';

/** The numbers that stand for a rotation, or their rates. All are zero for no rotation. */
export interface RotationCoordinates {
  /** Equal to the rotation vector to first order, and always along it. */
  readonly vector: Vec;
  readonly scalar: Real;
}

type RateOf = (value: Real) => Real;

const ratesOf = (v: Vec, rateOf: RateOf): Vec => vec((i) => rateOf(v[i]));

function withRates(v: Vec, rates: (rateOf: RateOf) => Vec): Vec {
  const [x, y, z] = withShortcuts(v, rates);
  return [x, y, z];
}

export abstract class Rotation implements RotationCoordinates {
  readonly vector: Vec;
  readonly scalar: Real;

  constructor(vector: Vec, scalar = real(0)) {
    this.vector = vector;
    this.scalar = scalar;
  }

  /** R v − v, which keeps its digits for a small rotation. */
  abstract swing(v: Vec): Vec;
  abstract inverse(): Rotation;
  /** This rotation applied after `first`. */
  abstract after(first: Rotation): Rotation;

  apply(v: Vec): Vec {
    return plus(v, this.swing(v));
  }

  unapply(v: Vec): Vec {
    return this.inverse().apply(v);
  }

  /** The rotation vector. */
  log(): Vec {
    return this.vector;
  }

  /** The angle about a unit axis that is left once the axis has been swung back by the shortest way. It is within ±π. */
  twist(axis: Vec): Real {
    return dot(this.log(), axis);
  }

  /** How the coordinates change under a spin that comes after the rotation (`spatial`) or before it (`material`). */
  rate(spin: Vec, _side: 'spatial' | 'material'): RotationCoordinates {
    return { vector: spin, scalar: real(0) };
  }

  /** Stand-ins whose rates are the spatial spin that goes with a change of the coordinates. */
  get spin(): Vec {
    return this.vector;
  }

  /**
   * The same vector, but with the rates that an observer sees who turns with this rotation. A law of the material can then
   * be differentiated in global axes as if the material stood still. `displaced` and `turning` take its results back.
   */
  corotated(v: Vec): Vec {
    return withRates(v, (rateOf) => plusCross(ratesOf(v, rateOf), v, ratesOf(this.spin, rateOf)));
  }

  /** A fixed vector once it is turned. To that observer it has no rates. */
  carried(v: Vec): Vec {
    const turned = this.apply(v);
    return vec((i) => turned[i].constant ?? held(turned[i]));
  }

  /** How far the tip of a fixed vector moves when it is turned and gains a `corotated` stretch. */
  displaced(v: Vec, stretch: Vec): Vec {
    const motion = plus(stretch, this.swing(v));
    const arm = plus(v, motion);
    return withRates(motion, (rateOf) => plusCross(ratesOf(stretch, rateOf), ratesOf(this.spin, rateOf), arm));
  }

  /** How the coordinates change under a `corotated` spin. */
  turning(spin: Vec): RotationCoordinates {
    return this.rate(spin, 'spatial');
  }
}

/** Right to first order only. */
export class SmallRotation extends Rotation {
  swing(v: Vec): Vec {
    return cross(this.vector, v);
  }

  inverse(): Rotation {
    return new SmallRotation(times(this.vector, -1));
  }

  after(first: Rotation): Rotation {
    return new SmallRotation(plus(this.vector, first.vector));
  }
}

/** About z, by an angle that keeps counting past a whole turn. */
export class PlaneRotation extends Rotation {
  #swing([x, y]: Vec, sign: number): Vec {
    const { sine, versine } = turn(this.vector[2]);
    return [sine.mul(y).mul(-sign).sub(versine.mul(x)), sine.mul(x).mul(sign).sub(versine.mul(y)), real(0)];
  }

  swing(v: Vec): Vec {
    return this.#swing(v, 1);
  }

  override unapply(v: Vec): Vec {
    return plus(v, this.#swing(v, -1));
  }

  inverse(): Rotation {
    return new PlaneRotation(times(this.vector, -1));
  }

  after(first: Rotation): Rotation {
    return new PlaneRotation(plus(this.vector, first.vector));
  }
}

/** atan(√x) / √x. Halving the angle twice leaves a short series. */
function atanRatio(x: Real): Real {
  const halving = (squared: Real): Real => squared.add(1).sqrt().add(1).reciprocal();
  const first = halving(x);
  const ratio = first.mul(halving(x.mul(first.square())));
  const coefficients = range(20).map((k) => (-1) ** k / (2 * k + 1));
  return polynomial(x.mul(ratio.square()), coefficients).mul(ratio).mul(4);
}

/** Stored as 2q − 2: the vector is 2 sin(θ/2) n, and the scalar 2 cos(θ/2) − 2. */
export class Quaternion extends Rotation {
  #spin?: Vec;

  /** For an angle of at most 2π. */
  static exp(v: Vec): Quaternion {
    const x = dot(v, v).mul(0.25);
    return new Quaternion(times(v, remainder(x, 1, Math.PI)), remainder(x, 2, Math.PI).mul(x).mul(-2));
  }

  static expOfAnyAngle(v: Vec): Quaternion {
    const squared = dot(v, v);
    const angle = squared.max(1).sqrt();
    const { sine, versine } = turn(angle.mul(0.5));
    const [near, isNear] = [Quaternion.exp(v), squared.less(4)];
    const far = times(v, sine.mul(2).div(angle));
    return new Quaternion(
      vec((i) => select(isNear, near.vector[i], far[i])),
      select(isNear, near.scalar, versine.mul(-2)),
    );
  }

  get #w(): Real {
    return this.scalar.mul(0.5).add(1);
  }

  get #squaredNorm(): Real {
    return this.#w.square().add(dot(this.vector, this.vector).mul(0.25));
  }

  /** Dividing by the norm keeps this a rotation within a Runge–Kutta step, which leaves the unit sphere. */
  #swing(v: Vec, sign: number): Vec {
    const V = this.vector;
    const scale = this.#squaredNorm.reciprocal();
    const [skew, half] = [times(V, this.#w.mul(scale)), times(V, scale.mul(0.5))];
    const entry = (i: number, j: number): Real => {
      if (i === j)
        return half[(i + 1) % 3]
          .mul(V[(i + 1) % 3])
          .add(half[(i + 2) % 3].mul(V[(i + 2) % 3]))
          .neg();
      return half[Math.min(i, j)].mul(V[Math.max(i, j)]).add(skew[3 - i - j].mul(j === (i + 1) % 3 ? -sign : sign));
    };
    return vec((i) =>
      dot(
        range(3).map((j) => entry(i, j)),
        v,
      ),
    );
  }

  override get spin(): Vec {
    this.#spin ??= withRates(
      vec(() => held(0)),
      (rateOf) => {
        const scale = this.#squaredNorm.reciprocal();
        const [half, change] = [times(this.vector, scale.mul(0.5)), ratesOf(this.vector, rateOf)];
        return plusCross(minus(times(change, this.#w.mul(scale)), times(half, rateOf(this.scalar))), half, change);
      },
    );
    return this.#spin;
  }

  swing(v: Vec): Vec {
    const swung = this.#swing(v, 1);
    return withRates(swung, (rateOf) =>
      plusCross(this.#swing(ratesOf(v, rateOf), 1), ratesOf(this.spin, rateOf), plus(v, swung)),
    );
  }

  override unapply(v: Vec): Vec {
    const back = (w: Vec): Vec => plus(w, this.#swing(w, -1));
    return withRates(back(v), (rateOf) => back(plusCross(ratesOf(v, rateOf), v, ratesOf(this.spin, rateOf))));
  }

  /** The rate of q κ, with κ the material spin, is δq κ + δω q for the corotated δω. */
  override turning(spin: Vec): RotationCoordinates {
    const { vector, scalar } = this.rate(spin, 'spatial');
    const half = times(plus(spin, this.#swing(spin, -1)), 0.5);
    const [x, y, z, w] = withShortcuts([...vector, scalar], (rateOf) => {
      const [own, change] = [this.rate(ratesOf(spin, rateOf), 'spatial'), ratesOf(this.vector, rateOf)];
      return [
        ...plusCross(plus(own.vector, times(half, rateOf(this.scalar))), change, half),
        half.reduce((total, part, i) => total.sub(part.mul(change[i])), own.scalar),
      ];
    });
    return { vector: [x, y, z], scalar: w };
  }

  inverse(): Rotation {
    return new Quaternion(times(this.vector, -1), this.scalar);
  }

  after(first: Rotation): Rotation {
    const [a, b] = [this, new Quaternion(first.vector, first.scalar)];
    const vector = plus(times(b.vector, a.#w), times(a.vector, b.#w), times(cross(a.vector, b.vector), 0.5));
    return new Quaternion(
      vector,
      a.scalar.add(b.scalar).add(a.scalar.mul(b.scalar).sub(dot(a.vector, b.vector)).mul(0.5)),
    );
  }

  /** Of a unit quaternion, by its own sign: the angle runs up to 2π. */
  override log(): Vec {
    const tangent = times(this.vector, this.scalar.add(4).reciprocal());
    return times(tangent, ofOne(dot(tangent, tangent), atanRatio).mul(4));
  }

  override twist(axis: Vec): Real {
    const sign = select(this.#w.less(0), -1, 1);
    const about = new Quaternion(times(axis, dot(this.vector, axis).mul(sign)), this.scalar.add(2).mul(sign).sub(2));
    return dot(about.normalised().log(), axis);
  }

  override rate(spin: Vec, side: 'spatial' | 'material'): RotationCoordinates {
    const half = times(this.vector, 0.5);
    const straight = times(spin, this.#w);
    return {
      vector: side === 'material' ? plusCross(straight, half, spin) : plusCross(straight, spin, half),
      scalar: dot(half, spin).neg(),
    };
  }

  normalised(): Quaternion {
    const excess = this.scalar.add(this.scalar.square().add(dot(this.vector, this.vector)).mul(0.25));
    const norm = excess.add(1).sqrt();
    return new Quaternion(
      times(this.vector, norm.reciprocal()),
      this.scalar.sub(excess.mul(2).div(norm.add(1))).div(norm),
    );
  }
}
