// The keys of the analysis and of what it gives.
import { each, either, fields, identifier, keyword, named, numeric, type OutputOf, text } from '../grammar.ts';

const ANALYSIS_TYPE = keyword(
  'analysis',
  ['linear', 'static', 'path', 'buckling'],
  each(['modal', 'transient', 'dynamic-buckling'], 'this analysis'),
);

const ANALYSIS = either({
  scalar: ANALYSIS_TYPE,
  map: fields(
    {
      type: ANALYSIS_TYPE,
      ...each(['increments', 'until', 'maxSteps', 'step'], numeric),
      branch: fields({ at: numeric, toward: numeric }),
    },
    {
      required: ['type'],
      absent: each(
        ['duration', 'scheme', 'damping', 'watch', 'between', 'exceeds'],
        'transient or dynamic-buckling analysis',
      ),
    },
  ),
});

const OUTPUTS = named(numeric, '{ column: expression }');

const SERIES = fields(
  {
    over: keyword('kind of series', ['s', 'path'], { time: 'series over time' }),
    count: numeric,
    at: keyword('kind of station', ['nodes', 'gauss']),
    member: identifier,
    mode: numeric,
    values: OUTPUTS,
  },
  { required: ['over', 'values'] },
);

export const ANALYSIS_KEYS = {
  analysis: ANALYSIS,
  outputs: OUTPUTS,
  series: named(SERIES, '{ name: { over, values } }', text),
};

export type WrittenSeries = OutputOf<typeof SERIES>;
