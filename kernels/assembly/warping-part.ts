// A segment's resistance to twisting and warping: a constant stiffness on the part's extra unknowns.
import { dot, range } from '../language/real.ts';
import type { PartKind, PartShape } from './parts.ts';

export const stiffnessName = (i: number, j: number): string => `stiffness${Math.max(i, j)} ${Math.min(i, j)}`;

export function warpingKind(shape: PartShape): PartKind {
  return {
    shape,
    isLinearInShifts: true,
    add(part, equations) {
      const unknowns = part.extras();
      for (const i of range(shape.extras)) {
        const row = unknowns.map((_, j) => part.field('point', stiffnessName(i, j)));
        equations.residual(i, dot(row, unknowns));
        for (const [j, entry] of row.entries()) equations.tangent(i, j, entry);
      }
    },
  };
}
