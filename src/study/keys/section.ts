// The keys of a cross-section.
import { type Absent, convert, each, fields, list, numeric, type OutputOf } from '../grammar.ts';

const sizes = <Key extends string>(...keys: Key[]) => fields(each(keys, numeric), { required: keys });

const MATRIX = convert(
  list(list(numeric, 'a row of six numbers', [6, 6]), 'six rows of six numbers', [6, 6]),
  (rows, place) => ({ rows, place }),
);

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
  stiffness: MATRIX,
  inertia: MATRIX,
};

const ABSENT_SECTIONS: Absent = { composite: 'composite sections' };
const STATION = fields({ s: numeric, ...PLAIN_SECTION }, { required: ['s'], absent: ABSENT_SECTIONS });
export const SECTION = fields(
  { ...PLAIN_SECTION, stations: list(STATION, 'two or more stations', [2, Infinity]) },
  { absent: ABSENT_SECTIONS },
);

export type WrittenSection = OutputOf<typeof SECTION>;
