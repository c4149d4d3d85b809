// The one description of a study file. The reader, the type `StudyInput` and the JSON Schema all come from it.
import { ELEMENTS } from '../../kernels/elements/index.ts';
import {
  type Absent,
  anything,
  convert,
  either,
  fields,
  flag,
  type InputOf,
  identifier,
  keyword,
  list,
  named,
  numeric,
  numerical,
  type Origin,
  type OutputOf,
  pair,
  type Rule,
  splicedList,
  text,
  unread,
  vector,
} from './grammar.ts';
import { FREEDOMS, RESULTANTS } from './spec.ts';

const each = <const Key extends string, Value>(keys: readonly Key[], value: Value) =>
  Object.fromEntries(keys.map((key) => [key, value])) as Record<Key, Value>;

const sizes = <Key extends string>(...keys: Key[]) => fields(each(keys, numeric), { required: keys });

const AXES = keyword('kind of axes', ['global', 'local']);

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

const POSITION = either({ scalar: identifier, list: vector }, 'a position [x, y, z], or the name of a point');

const CURVE = fields({
  line: fields({ from: POSITION, to: POSITION }, { required: ['from', 'to'] }),
  arc: fields({
    radius: numeric,
    angles: pair(numeric, '[first, last]'),
    center: vector,
    through: list(vector, 'three positions', [3, 3]),
  }),
  parametric: fields(
    { x: numeric, y: numeric, z: numeric, over: named(pair(numeric, '[first, last]'), '{ variable: [first, last] }') },
    { required: ['x', 'y', 'over'] },
  ),
  spline: fields(
    { through: either({ list: list(vector, 'a list of positions'), scalar: text }, 'positions, or a CSV file') },
    { required: ['through'] },
  ),
});

const PLAIN_SECTION = {
  circle: sizes('d'),
  tube: sizes('d', 'wall'),
  rectangle: sizes('d2', 'd3'),
  box: sizes('d2', 'd3', 'wall'),
  i: sizes('d2', 'd3', 'web', 'flange'),
  shearFactor: numeric,
  rigidities: fields({
    ...each(['EA', 'GA', 'GA2', 'GA3', 'GJ', 'EI', 'EI2', 'EI3', 'mass'], numeric),
    rotary: list(numeric, '[i1, i2, i3]', [3, 3]),
  }),
};

const ABSENT_SECTIONS: Absent = { ...each(['stiffness', 'inertia'], '6×6 sections'), composite: 'composite sections' };
const STATION = fields({ s: numeric, ...PLAIN_SECTION }, { required: ['s'], absent: ABSENT_SECTIONS });
const SECTION = fields(
  { ...PLAIN_SECTION, stations: list(STATION, 'two or more stations', [2, Infinity]) },
  { absent: ABSENT_SECTIONS },
);

const ELEMENT_TYPE = keyword(
  'element',
  ELEMENTS.map(({ name }) => name),
  each(['auto', 'constant-strain', 'lagrange', 'interlaced', 'shooting3d', 'simo-reissner'], 'this element'),
);

export const ELEMENT_OPTIONS = [...new Set(ELEMENTS.flatMap(({ options }) => Object.keys(options)))];

/** Options are left unread, since only the chosen element knows what each one takes. */
const ELEMENT: Rule<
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

const RELEASED = list(keyword('resultant', RESULTANTS), 'a list of resultants, such as [M3]');

const MEMBER = fields(
  {
    name: identifier,
    curve: CURVE,
    start: identifier,
    end: identifier,
    points: named(
      either({ scalar: numeric, map: named(numeric, 'a coordinate, such as { x: 15 }') }),
      '{ name: s } or { name: { x: value } }',
    ),
    up: vector,
    twist: numeric,
    material: fields(each(['E', 'nu', 'G', 'density'], numeric), { required: ['E'] }),
    section: SECTION,
    element: numerical(ELEMENT),
    divisions: numerical(numeric),
    spacing: numerical(keyword('spacing', ['length', 'parameter'])),
    releases: fields({ start: RELEASED, end: RELEASED }),
    imperfection: vector,
    place: fields({ rotate: vector, move: vector }),
  },
  { required: ['curve', 'section'], absent: { beamdyn: 'BeamDyn input' } },
);

const SUPPORT = either(
  {
    scalar: keyword('support', ['fixed', 'pinned']),
    list: list(keyword('freedom', FREEDOMS), 'a list of freedoms'),
    map: fields({ ...each(FREEDOMS, either({ scalar: numeric, map: sizes('spring') })), axes: AXES }),
  },
  'fixed, pinned, a list such as [ux, uy], or values such as { ux: 0 }',
);

const LOAD = fields(
  {
    at: identifier,
    ...each(['force', 'moment', 'gravity', 'distributed', 'torque'], vector),
    ...each(['pressure', 'strain'], numeric),
    member: identifier,
    between: pair(numeric, '[s0, s1]'),
    per: keyword('measure', ['length', 'x', 'y']),
    axes: AXES,
    follower: flag,
    constant: flag,
  },
  { absent: { history: 'load histories' } },
);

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

export const STUDY = fields(
  {
    name: text,
    parameters: named(PARAMETER, '{ name: value, ... }'),
    where: unread,
    members: splicedList(MEMBER, 'a list of members, each starting with "-"', 1),
    plane: convert(keyword('plane', ['xy']), () => true),
    supports: named(SUPPORT, '{ point: support }'),
    loads: splicedList(LOAD, 'a list of loads, each starting with "-"'),
    analysis: ANALYSIS,
    outputs: OUTPUTS,
    series: named(SERIES, '{ name: { over, values } }', text),
  },
  {
    absent: {
      sampling: 'sampled parameters',
      cases: 'case files',
      summary: 'summaries',
      hub: 'spinning hubs',
      masses: 'point masses',
      plots: 'plots',
    },
  },
);

/** The keys that make the cases. They are read once; the others are read for each variant. */
export const isSweepKey = (key: string): boolean => ['name', 'parameters', 'where'].includes(key);

/** A study written as an object. */
export type StudyInput = InputOf<typeof STUDY>;

export type WrittenStudy = OutputOf<typeof STUDY>;
export type WrittenParameter = OutputOf<typeof PARAMETER>;
export type WrittenMember = OutputOf<typeof MEMBER>;
export type WrittenCurve = OutputOf<typeof CURVE>;
export type WrittenSection = OutputOf<typeof SECTION>;
export type WrittenSupport = OutputOf<typeof SUPPORT>;
export type WrittenLoad = OutputOf<typeof LOAD>;
export type WrittenSeries = OutputOf<typeof SERIES>;
