// The keys of a cross-section.
import { type Absent, each, fields, list, numeric, type OutputOf } from '../grammar.ts';

const sizes = <Key extends string>(...keys: Key[]) => fields(each(keys, numeric), { required: keys });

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
export const SECTION = fields(
  { ...PLAIN_SECTION, stations: list(STATION, 'two or more stations', [2, Infinity]) },
  { absent: ABSENT_SECTIONS },
);

export type WrittenSection = OutputOf<typeof SECTION>;
