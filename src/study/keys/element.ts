// The keys of a member's element.

import { ELEMENTS } from '../../../kernels/elements/index.ts';
import { each, either, fields, keyword, type Origin, type Rule, unread } from '../grammar.ts';

const ELEMENT_TYPE = keyword(
  'element',
  ELEMENTS.map(({ name }) => name),
  each(['auto', 'constant-strain', 'lagrange', 'interlaced', 'simo-reissner'], 'this element'),
);

export const ELEMENT_OPTIONS = [...new Set(ELEMENTS.flatMap(({ options }) => Object.keys(options)))];

/** Options are left unread, since only the chosen element knows what each one takes. */
export const ELEMENT: Rule<
  string | { readonly type: string; readonly [option: string]: string | number },
  string | { readonly type: string; readonly recovery?: 'equilibrium' | 'strain'; readonly origin: Origin }
> = either({
  scalar: ELEMENT_TYPE,
  map: fields(
    {
      ...(each(ELEMENT_OPTIONS, unread) as object),
      type: ELEMENT_TYPE,
      recovery: keyword('recovery', ['equilibrium', 'strain']),
    },
    {
      required: ['type'],
      absent: each(['membrane', 'nodes', 'interpolation', 'tolerance'], 'an element with this option'),
    },
  ),
});
