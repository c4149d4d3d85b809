import { placement, type Placement as TracedPlacement } from '../../../kernels/model/centreline.ts';
import { combine, isZero } from '../../base/grid.ts';
import type { MemberSpec } from '../../study/spec.ts';
import type { Batch } from '../batch.ts';
import { vectorFrom, vectorOf } from '../vectors.ts';
import { type Traced, traced } from './traced.ts';

export interface Placement {
  readonly traced: Traced<TracedPlacement>;
  /** True only if what is parallel to xy stays so in every case. */
  readonly keepsLevel: boolean;
}

function rotationMatrix(rotation: Float64Array, matrix: Float64Array): void {
  const angle = Math.sqrt(rotation[0] ** 2 + rotation[1] ** 2 + rotation[2] ** 2);
  const scale = angle === 0 ? 0 : Math.sin(angle / 2) / angle;
  const w = Math.cos(angle / 2);
  const x = scale * rotation[0];
  const y = scale * rotation[1];
  const z = scale * rotation[2];
  matrix[0] = 1 - 2 * (y * y + z * z);
  matrix[1] = 2 * (x * y - w * z);
  matrix[2] = 2 * (x * z + w * y);
  matrix[3] = 2 * (x * y + w * z);
  matrix[4] = 1 - 2 * (x * x + z * z);
  matrix[5] = 2 * (y * z - w * x);
  matrix[6] = 2 * (x * z - w * y);
  matrix[7] = 2 * (y * z + w * x);
  matrix[8] = 1 - 2 * (x * x + y * y);
  // Quarter and half turns must be exact, or a flat member turned over would leave its plane by rounding.
  for (let i = 0; i < 9; i++) {
    const whole = Math.round(matrix[i]);
    if (Math.abs(matrix[i] - whole) <= 2 * Number.EPSILON * angle) matrix[i] = whole;
  }
}

export function placementOf({ placement: spec }: MemberSpec, batch: Batch): Placement | undefined {
  if (!spec) return undefined;
  const matrix = combine(vectorFrom(spec.rotate, batch), 9, rotationMatrix);
  const [x, y, z] = [0, 3, 6].map((first) => vectorOf((column) => matrix[first + column]));
  return {
    traced: traced('placement', placement, x, y, z, vectorFrom(spec.move, batch)),
    keepsLevel: isZero(z[0]) && isZero(z[1]),
  };
}
