// A flat model's view of vectors in space. A node's three freedoms are a pair and a single one: see `Action`.
import type { Action } from '../../kernels/elements/element.ts';
import { add, combine, type Grid, isZero, mul, ONE, sub, type Vector, ZERO } from '../algebra/grid.ts';
import type { Place } from '../study/fault.ts';
import type { Freedom } from '../study/spec.ts';
import type { Batch } from './batch.ts';

export type Axis = readonly [cosine: Grid, sine: Grid];
export const GLOBAL_AXIS: Axis = [ONE, ZERO];
export const NOTHING: Vector = [ZERO, ZERO, ZERO];

/** Directions closer than this count as the same. */
export const ALIGNED = 1e-9;

export const FREEDOMS_OF: Record<Action, readonly [Freedom, Freedom, Freedom]> = {
  'in-plane': ['ux', 'uy', 'rz'],
  'out-of-plane': ['rx', 'ry', 'uz'],
};

export const addVectors = (a: Vector, b: Vector): Vector => [add(a[0], b[0]), add(a[1], b[1]), add(a[2], b[2])];
export const scaleVector = (a: Vector, factor: Grid | number): Vector => [
  mul(a[0], factor),
  mul(a[1], factor),
  mul(a[2], factor),
];
export const dotVectors = (a: Vector, b: Vector): Grid => add(add(mul(a[0], b[0]), mul(a[1], b[1])), mul(a[2], b[2]));

/** From components along `axis` and its left normal, to x and y. The third is left alone. */
export function fromAxis(axis: Axis, v: Vector): Vector {
  if (axis === GLOBAL_AXIS) return v;
  const [c, s] = axis;
  return [sub(mul(c, v[0]), mul(s, v[1])), add(mul(s, v[0]), mul(c, v[1])), v[2]];
}

export const toAxis = (axis: Axis, v: Vector): Vector =>
  axis === GLOBAL_AXIS ? v : fromAxis([axis[0], mul(axis[1], -1)], v);

export function fromLocal(axes: readonly Vector[], v: Vector): Vector {
  return axes.map((axis, i) => scaleVector(axis, v[i])).reduce(addVectors);
}

/** A node's three values as a translation or force, and a rotation or moment. */
export function inSpace(action: Action, [a, b, single]: Vector): readonly [linear: Vector, angular: Vector] {
  const parts: [Vector, Vector] = [
    [a, b, ZERO],
    [ZERO, ZERO, single],
  ];
  return action === 'in-plane' ? parts : [parts[1], parts[0]];
}

export function lacksFreedom(action: Action, what: string): readonly [cause: string, cure: string] {
  return action === 'in-plane'
    ? [
        `${what} acts out of the xy plane, and the element has only ux, uy and rz`,
        'Keep it in the plane, or use an out-of-plane element such as cbli3',
      ]
    : [
        `${what} acts in the xy plane, and the element has only uz, rx and ry`,
        'Turn it out of the plane, or use an in-plane element such as shooting',
      ];
}

/** A force or moment as a node's three values. Cases fail where part of it has no freedom to act on. */
export function onFreedoms(batch: Batch, action: Action, kind: 'force' | 'moment', v: Vector, place: Place): Vector {
  const paired = (action === 'in-plane') === (kind === 'force');
  if (!(paired ? isZero(v[2]) : isZero(v[0]) && isZero(v[1]))) {
    // A direction written with cos(90 deg) leaves a trace of rounding, which is no load.
    const [stray] = combine(v, 1, ([x, y, z], out) => {
      const [kept, lost] = paired ? [Math.hypot(x, y), z] : [z, Math.hypot(x, y)];
      out[0] = Math.abs(lost) - 1e-12 * Math.abs(kept);
    });
    batch.require(
      stray,
      (excess) => excess <= 0,
      place,
      () => lacksFreedom(action, `the ${kind}`),
    );
  }
  return paired ? [v[0], v[1], ZERO] : [ZERO, ZERO, v[2]];
}
