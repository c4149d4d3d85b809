// A whole plain path in one call. A vector of cases goes from its departure to its arrival before the next sets out, so all
// that they keep on the way is scratch space, which stays in the cache.
import type { PartKind } from '../../assembly/parts.ts';
import { isSet } from '../../language/flags.ts';
import type { Kernel } from '../../language/graph.ts';
import { inline } from '../../language/inline.ts';
import { fold, kernel } from '../../language/kernel.ts';
import { advanceKernel } from '../advance.ts';
import { arrivalKernel, departureKernel, type Goal } from './ends.ts';

/** Step control ends every path long before. */
const MOST_PASSES = 2 ** 30;

/** The arguments that the elements of all groups share, by their names in `advance`. */
const COMMON: Readonly<Record<string, string>> = { state: 'state', factors: 'factors', wanted: 'inDouble' };

export function plainPathKernel(kinds: readonly PartKind[], goal: Goal): Kernel {
  const name = `plain path ${goal} ${kinds.map(({ shape }) => shape.key).join(', ')}`;
  return kernel(
    name,
    (k) => {
      const pass = (): [] => {
        for (const [g, { evaluation }] of kinds.entries())
          if (evaluation) inline(k, evaluation.kernel, k.count(`partCount${g}`), (own) => COMMON[own] ?? own + g);
        inline(k, advanceKernel(kinds));
        return [];
      };
      inline(k, departureKernel(kinds, goal));
      fold(MOST_PASSES, [], pass, () => isSet(k.output('inDouble').get(0)));
      inline(k, arrivalKernel(kinds, goal));
    },
    { sequential: true },
  );
}
