// The mixed equations under small displacements. One factorization gives a solution, and each further pass corrects that by
// its residual, which removes both rounding and the stand-ins for rigid strains.
import { ignore, type PartEquations, type PartKind } from '../assembly/parts.ts';
import { above, and, atMost, below, choose, type Flag, isSet, not, or } from '../language/flags.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, kernel, loop, onlyFor, type Signature, when } from '../language/kernel.ts';
import { dot, type Real, range } from '../language/real.ts';
import { recordLayout, type Variables, variablesIn } from '../language/record.ts';
import { unsymmetricMatrix } from '../linear/matrix.ts';
import { eachPart, equationsOf } from './mixed.ts';

/** The record of a case: its passes, the sizes of its first and its last correction, and 1 once it is solved. */
export const LINEAR = recordLayout('passes', 'first', 'last', 'solved');

/** These two are shares of the first correction. Corrections that have stopped shrinking at `NOISE` are rounding. */
const TOLERANCE = 1e-9;
const NOISE = 1e-7;
export const MOST_PASSES = 40;

/** Takes in a correction of this size, so much of it in the motions, and tells whether another is needed. */
function judge(own: Variables<typeof LINEAR>, size: Real, moved: Real): Flag {
  const passes = own.passes.add(1);
  const first = choose(own.passes, own.first, size);
  const stalled = and(above(passes, 2), above(size, own.last.mul(0.7)));
  const finite = below(size, Number.MAX_VALUE);
  const solved = and(finite, atMost(size, first.mul(choose(stalled, NOISE, TOLERANCE))));
  // A correction that grows is rounding. If that is too large, a later one could be small only by luck. Forces that
  // the equations leave open are exempt: they have few digits, and a warning of their own.
  const noisy = and(above(passes, 2), above(size, own.last), above(moved, first.mul(3 * NOISE)));
  [own.passes, own.first, own.last, own.solved] = [passes, first, size, solved];
  return not(or(solved, not(finite), noisy, atMost(MOST_PASSES, passes)));
}

/**
 * Solves the cases whose `again` is 1, and sets it to 0 if its `passes` are enough. Only where some parts are evaluated by a
 * kernel of their own does it end after each pass, and then it must factorize anew.
 */
export function linearKernel(kinds: readonly PartKind[]): Kernel {
  const { channels, sparse } = kinds[0].shape;
  const body = (k: Signature): void => {
    const K = unsymmetricMatrix(k, sparse);
    const [state, correction, again] = ['state', 'work', 'again'].map((name) => k.output(name));
    const own = variablesIn(k.output('record'), LINEAR);
    const factors = range(channels).map((channel) => k.output('factors').get(2 * channel));
    const assemble = (equations: Partial<PartEquations>): void => {
      loop(K.size, (j) => correction.set(j, dot(k.input('loads').read(j.mul(channels), channels), factors)));
      eachPart(k, kinds, (part, kind) =>
        kind.add(part, { ...equationsOf(part, { matrix: K.entries, correction }), ...equations }),
      );
    };
    const correct = (): void => {
      K.solve(correction, { often: false });
      when(again.get(0), () => {
        const [size, moved] = fold(K.size, [0, 0], (j, [all, ofMotions]) => {
          const change = correction.get(j);
          state.increase(j, change);
          const isMotion = k.input('isMotion').get(k.table('kinds')(j));
          return [all.add(change.square()), ofMotions.add(change.square().mul(isMotion))];
        }).map((squares) => squares.sqrt());
        again.set(0, judge(own, size, moved));
      });
    };

    onlyFor(isSet(again.get(0)), () => {
      K.clear();
      assemble({});
      K.factorize([]);
      if (kinds.some(({ evaluation }) => evaluation)) return correct();
      loop(k.count('passes'), () =>
        onlyFor(isSet(again.get(0)), () => {
          correct();
          onlyFor(isSet(again.get(0)), () => assemble({ tangent: ignore }));
        }),
      );
    });
  };
  return kernel(`linear ${kinds.map(({ shape }) => shape.key).join(', ')}`, body, { sequential: true });
}

/** Factorizes the tangent at `state`, and writes the count of its negative pivots to `negatives`. */
export function inertiaKernel(kinds: readonly PartKind[]): Kernel {
  const body = (k: Signature): void => {
    const K = unsymmetricMatrix(k, kinds[0].shape.sparse);
    K.clear();
    eachPart(k, kinds, (part, kind) =>
      kind.add(part, { ...equationsOf(part, { matrix: K.entries, correction: k.output('work') }), residual: ignore }),
    );
    K.factorize([]);
    const [negatives] = fold(K.size, [0], (j, [count]) => [count.add(below(K.entries.get(K.start(j)), 0))]);
    k.output('negatives').set(0, negatives);
  };
  return kernel(`inertia ${kinds.map(({ shape }) => shape.key).join(', ')}`, body, { sequential: true });
}
