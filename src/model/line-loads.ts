import type { Action } from '../../kernels/elements/element.ts';
import { type Grid, mul, ONE, sub, type Vector, ZERO } from '../algebra/grid.ts';
import { clamp } from '../algebra/sampling.ts';
import type { Formula } from '../study/expression.ts';
import type { LineLoadSpec, VectorSpec } from '../study/spec.ts';
import { type Batch, shown } from './batch.ts';
import type { Stations } from './centreline.ts';
import type { Member } from './member.ts';
import { addVectors, fromLocal, lacksFreedom, NOTHING, onFreedoms, scaleVector } from './planar.ts';
import { FlatSection } from './rigidities.ts';

/** One load at some places, before `per` and `between` are applied. */
export interface Intensity {
  /** In global axes and the order of a node's forces. */
  readonly forces: Vector;
  /** Towards the left of the tangent, seen from +z. */
  readonly pressure: Grid;
  readonly strain: Grid;
}

export function formulasOfLoad(load: LineLoadSpec): Formula[] {
  return [load.distributed, load.torque, load.gravity, load.pressure, load.strain].flatMap((part) => part ?? []);
}

/** The `s` from which and to which a load acts. */
export function extentOf({ between, place }: LineLoadSpec, batch: Batch): readonly [Grid, Grid] {
  if (!between) return [ZERO, ONE];
  const [from, to] = between.map((end) => batch.value(end));
  const cure = 'Give two fractions of the length from 0 to 1, the smaller first';
  for (const end of [from, to]) {
    batch.require(
      end,
      (s) => s >= -1e-12 && s <= 1 + 1e-12,
      place,
      (s) => [`"between" has s = ${shown(s)}`, cure],
    );
  }
  batch.require(
    sub(to, from),
    (span) => span >= 0,
    place,
    () => ['"between" runs backwards', cure],
  );
  return [clamp(from, ZERO, ONE), clamp(to, ZERO, ONE)];
}

export function intensityOf(
  load: LineLoadSpec,
  member: Member,
  batch: Batch,
  action: Action,
  at: Grid,
  stations: () => Stations,
): Intensity {
  // Outside its extent a load's formula may have no value.
  const s = load.between ? clamp(at, ...extentOf(load, batch)) : at;
  const variables = member.line.variables(s);
  const value = (formula: Formula | undefined): Grid => (formula ? batch.value(formula, variables) : ZERO);
  const acting = (kind: 'force' | 'moment', vector: Vector): Vector =>
    onFreedoms(batch, action, kind, vector, load.place);
  const global = ([x, y, z]: VectorSpec): Vector => {
    const vector: Vector = [value(x), value(y), value(z)];
    return load.axes === 'local' ? fromLocal(stations().axes, vector) : vector;
  };

  const parts: Vector[] = [];
  if (load.distributed) parts.push(acting('force', global(load.distributed)));
  if (load.torque) parts.push(acting('moment', global(load.torque)));
  if (load.gravity)
    parts.push(
      acting('force', scaleVector(global(load.gravity), new FlatSection(member, batch, s, stations).mass('gravity'))),
    );
  let pressure = ZERO;
  if (load.pressure) {
    const { axes } = stations();
    const push = acting('force', scaleVector(axes[1], value(load.pressure)));
    if (action === 'out-of-plane') parts.push(push);
    else pressure = mul(value(load.pressure), { ...axes[2][2], data: axes[2][2].data.map(Math.sign) });
  }
  const strain = value(load.strain);
  if (action === 'out-of-plane')
    batch.require(
      strain,
      (e) => e === 0,
      load.place,
      () => lacksFreedom(action, 'the strain'),
    );
  return { forces: parts.length > 0 ? parts.reduce(addVectors) : NOTHING, pressure, strain };
}
