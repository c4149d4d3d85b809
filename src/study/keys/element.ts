// The keys of a member's element.

import { ELEMENTS } from '../../../kernels/elements/index.ts';
import { each, either, fields, keyword, type Origin, type Rule, unread } from '../grammar.ts';

/** Not an element, but the request to choose one. */
export const AUTO = 'auto';

const ELEMENT_TYPE = keyword('element', [AUTO, ...ELEMENTS.map(({ name }) => name)]);

export const ELEMENT_OPTIONS = [...new Set([...ELEMENTS.flatMap(({ options }) => Object.keys(options)), 'tolerance'])];

/** Options are left unread, since only the chosen element knows what each one takes. */
export const ELEMENT: Rule<
  string | { readonly type?: string; readonly [option: string]: string | number | undefined },
  string | { readonly type?: string; readonly recovery?: 'equilibrium' | 'strain'; readonly origin: Origin }
> = either({
  scalar: ELEMENT_TYPE,
  map: fields({
    ...(each(ELEMENT_OPTIONS, unread) as object),
    type: ELEMENT_TYPE,
    recovery: keyword('recovery', ['equilibrium', 'strain']),
  }),
});
