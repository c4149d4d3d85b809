// A pin-ended bar, which carries a normal force alone.
import { dot, sum } from '../language/real.ts';
import { minus, plus, times, vec } from '../math/vector.ts';
import { constraint } from './constraints.ts';
import type { PartKind, PartShape } from './parts.ts';

/** Holds `scale0` times the change of the `chord`'s `length`, less the free `stretch` of each channel times its factor. */
export function barKind(shape: PartShape): PartKind {
  return constraint(shape, (part, [start, end]) => {
    const field = (name: string) => part.field('part', name);
    const [chord, length, shift] = [vec((i) => field(`chord${i}`)), field('length'), minus(end.u, start.u)];
    const moved = plus(chord, shift);
    // The difference of the two lengths, in a form that keeps its digits.
    const stretch = shape.space.finite
      ? dot(plus(times(chord, 2), shift), shift).div(dot(moved, moved).sqrt().add(length))
      : dot(chord, shift).div(length);
    const free = sum(part.factors.map((factor, channel) => field(`stretch ${channel}`).mul(factor)));
    return [stretch.sub(free).mul(field('scale0'))];
  });
}
