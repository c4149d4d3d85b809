import { line } from '../../../kernels/model/curves.ts';
import type { Place } from '../../base/fault.ts';
import { isZero, type Vector } from '../../base/grid.ts';
import type { Batch } from '../batch.ts';
import { divideVector, norm, subtractVectors } from '../vectors.ts';
import { ENDS } from './cells.ts';
import { type Path, uniform } from './path.ts';
import { traced } from './traced.ts';

export function linePath(from: Vector, to: Vector, batch: Batch, place: Place): Path {
  const chord = subtractVectors(to, from);
  const length = norm(chord);
  batch.require(
    length,
    (value) => value > 0 && value < Infinity,
    place,
    (bad) =>
      bad === 0
        ? ['the line has no length', 'Give it two different ends']
        : ['the length of the line is not finite', 'Check its ends'],
  );
  const curve = traced('line', line, from, chord, divideVector(chord, length), length);
  return { ...uniform(curve, batch), length, flat: isZero(chord[2]), survey: () => ENDS };
}
