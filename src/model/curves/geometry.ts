// A curve at some of its points, on the host. Each part is worked out when it is first read.
import type { Real } from '../../../kernels/language/real.ts';
import type { Centreline as TracedCentreline } from '../../../kernels/model/centreline.ts';
import { firstChange, type Level } from '../../../kernels/model/crossing.ts';
import type { Point } from '../../../kernels/model/curves.ts';
import { allFinite, type Grid, gridOf, type Lazy, ONE, sub, unsigned, type Vector, ZERO } from '../../base/grid.ts';
import type { Batch } from '../batch.ts';
import type { Stations, Tracing } from '../centreline.ts';
import { type Axes, vectorOf } from '../vectors.ts';
import { changesOf } from './scan.ts';
import { type Sampler, Samples, type Traced, traced } from './traced.ts';

type Locus = (parameter: Real, s: Real) => Point;

const samplers = new WeakMap<Traced<unknown>, Map<string, Sampler>>();

/** Some numbers of each point. `name` says which. */
export function samplerOf<P>(
  curve: Traced<(parameter: Real, s: Real) => P>,
  name: string,
  read: (point: P) => readonly Real[],
): Sampler {
  const known = samplers.get(curve) ?? new Map<string, Sampler>();
  const sampler: Sampler = known.get(name) ?? {
    ...curve,
    key: `${name} of ${curve.key}`,
    trace(inputs) {
      const at = curve.trace(inputs);
      return (parameter, s) => read(at(parameter, s));
    },
  };
  samplers.set(curve, known.set(name, sampler));
  return sampler;
}

/** `places` are those of `firstChange`. */
export const firstChangeOf = (level: Traced<Level>, { backend }: Batch, ...places: readonly Grid[]): Grid =>
  new Samples(backend, traced('first change', firstChange, level), ...places).result(0);

/** `changesOf` a traced function. */
export function changesAlong(level: Traced<Level>, samples: Grid, batch: Batch): Grid {
  const sampler = samplerOf(level, 'value', (value) => [value]);
  const levelAt = (x: Grid): Grid => new Samples(batch.backend, sampler, x).result(0);
  // Two kernels may round differently, so the one that has seen the change also says what it starts from.
  return changesOf(levelAt, samples, (from, to) => firstChangeOf(level, batch, from, to, levelAt(from)));
}

export class Geometry {
  protected readonly places: readonly Lazy[];
  readonly #batch: Batch;
  readonly #curve: Traced<Locus>;
  protected readonly blame?: () => void;
  #pose?: Samples;
  #position?: Vector;
  #curvature?: Vector;

  /** `blame` fails the cases where one of the curve's formulas is not finite. */
  constructor(batch: Batch, curve: Traced<Locus>, parameter: Lazy, s = parameter, blame?: () => void) {
    this.#batch = batch;
    this.#curve = curve;
    this.places = [parameter, s];
    this.blame = blame;
  }

  protected sample(sampler: Sampler): Samples {
    return new Samples(this.#batch.backend, sampler, ...this.places);
  }

  protected checked(vector: Vector): Vector {
    if (this.blame && !vector.every(allFinite)) this.blame();
    return vector;
  }

  #posed(first: number): Vector {
    this.#pose ??= this.sample(samplerOf(this.#curve, 'pose', ({ position, tangent }) => [...position, ...tangent]));
    return this.#pose.vector(first);
  }

  get position(): Vector {
    this.#position ??= this.checked(this.#posed(0));
    return this.#position;
  }

  get tangent(): Vector {
    return this.#posed(3);
  }

  /** Along the binormal. */
  get curvature(): Vector {
    this.#curvature ??= this.sample(samplerOf(this.#curve, 'curvature', (point) => point.curvature())).vector();
    return this.#curvature;
  }
}

export const Z: Vector = [ZERO, ZERO, ONE];

/** Turns −0 into 0, so that upright axes have the same bits as those of a batch in which only some cases are flat. */
const withoutSign = (part: Grid): Grid => (part === ZERO || part === ONE ? part : unsigned(part));

export class TracedStations extends Geometry implements Stations {
  readonly #tracing: Tracing;
  #axes?: Axes;
  #speed?: Grid;

  constructor(tracing: Tracing, s: Lazy) {
    const { batch, centreline, parameterAt, blame } = tracing;
    super(batch, centreline, () => parameterAt(gridOf(s)), s, blame && (() => blame(gridOf(s))));
    this.#tracing = tracing;
  }

  #read(name: string, read: (station: ReturnType<TracedCentreline>) => readonly Real[]): Samples {
    return this.sample(samplerOf(this.#tracing.centreline, name, read));
  }

  get isUpright(): boolean {
    return this.#tracing.isUpright;
  }

  get axes(): Axes {
    if (this.#axes) return this.#axes;
    const { tangent } = this;
    if (this.isUpright) this.#axes = [tangent, [sub(ZERO, tangent[1]), unsigned(tangent[0]), ZERO], Z];
    else {
      const across = this.#read('axes', (station) => station.axes().slice(1).flat());
      const [second, third] = [0, 3].map((first) => vectorOf((i) => withoutSign(across.result(first + i))));
      this.#axes = [tangent, this.checked(second), third];
    }
    return this.#axes;
  }

  get speed(): Grid {
    this.#speed ??= this.#read('speed', ({ speed }) => [speed]).result(0);
    return this.#speed;
  }

  override get curvature(): Vector {
    const { batch, member, blame } = this.#tracing;
    const curvature = super.curvature;
    // Only a formula, such as x^1.5 at 0, can have a tangent and yet no curvature.
    for (const component of blame && !curvature.every(allFinite) ? curvature : []) {
      batch.require(component, Number.isFinite, member.curve.place, () => [
        `the curvature of member ${member.name} is not finite everywhere`,
        'Keep the place where its second derivative blows up out of the range',
      ]);
    }
    return curvature;
  }

  get twistRate(): Grid {
    const { batch, member, isUpright } = this.#tracing;
    if (isUpright) return ZERO;
    const rate = this.#read('twist rate', (station) => [station.twistRate()]).result(0);
    if (member.twist && !allFinite(rate)) {
      this.blame?.();
      batch.require(rate, Number.isFinite, member.twist.place, () => [
        `the twist of member ${member.name} has no finite rate everywhere`,
        'Give a smooth twist, or add theory: { curvature: false, trapeze: false } to the section',
      ]);
    }
    return rate;
  }
}
