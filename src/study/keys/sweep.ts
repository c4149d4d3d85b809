// The keys that make the cases.
import { anything, each, either, fields, list, named, type OutputOf, pair, text, unread } from '../grammar.ts';

const PARAMETER = either({
  scalar: unread,
  list: list(unread, 'a list of one or more values', [1, Infinity]),
  map: fields(
    {
      linear: pair(unread, '[first, last]'),
      log: pair(unread, '[first, last]'),
      count: unread,
      choices: named(anything, '{ label: value, ... }', text),
    },
    {
      absent: each(['uniform', 'logUniform', 'normal', 'logNormal'], 'sampled parameters'),
      advice: '; a whole value, such as a section, goes under { choices: { label: value } }',
    },
  ),
});

export const SWEEP_KEYS = {
  name: text,
  parameters: named(PARAMETER, '{ name: value, ... }'),
  where: unread,
};

export type WrittenParameter = OutputOf<typeof PARAMETER>;
