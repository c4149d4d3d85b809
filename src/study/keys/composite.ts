// The keys of a composite section.
import { BOX_WALLS, MODULI } from '../composite-spec.ts';
import {
  each,
  either,
  fields,
  identifier,
  list,
  named,
  numeric,
  type OutputOf,
  pair,
  splicedList,
  text,
} from '../grammar.ts';

const PLY = fields(
  {
    name: identifier,
    material: identifier,
    thickness: numeric,
    angle: either({ scalar: numeric, list: list(numeric, 'a list of angles, one per ply', [1, Infinity]) }),
    between: pair(numeric, '[from, to], as fractions of the chord'),
  },
  { required: ['thickness'] },
);
const LAYUP = splicedList(PLY, 'a list of plies, such as [{ thickness: t, angle: [0, 45 deg] }]', 1);
const REGION = fields({ material: identifier, angle: numeric, tilt: numeric });

export const COMPOSITE = fields(
  {
    materials: named(fields(each([...MODULI, 'density'], numeric)), '{ name: { E1, E2, G12, nu12 } }'),
    strip: fields({ d2: numeric, layup: LAYUP }, { required: ['d2', 'layup'] }),
    tube: fields({ d: numeric, layup: LAYUP }, { required: ['d', 'layup'] }),
    box: fields({ d2: numeric, d3: numeric, ...each(['layup', ...BOX_WALLS], LAYUP) }, { required: ['d2', 'd3'] }),
    i: fields(
      { d2: numeric, d3: numeric, ...each(['web', 'flange', 'left', 'right'], LAYUP) },
      { required: ['d2', 'd3', 'web'] },
    ),
    airfoil: fields(
      {
        naca: numeric,
        outline: text,
        chord: numeric,
        axis: numeric,
        ...each(['layup', 'top', 'bottom'], LAYUP),
        webs: splicedList(
          fields({ at: numeric, layup: LAYUP }, { required: ['at', 'layup'] }),
          'a list of { at, layup }',
        ),
      },
      { required: ['chord'] },
    ),
    mesh: fields(
      { file: text, scale: numeric, regions: named(REGION, '{ physical surface: { material, angle } }', text) },
      { required: ['file'] },
    ),
    rotate: numeric,
    move: pair(numeric, '[x2, x3]'),
    refine: numeric,
    order: numeric,
  },
  { required: ['materials'] },
);

export type WrittenComposite = OutputOf<typeof COMPOSITE>;
export type WrittenLayup = OutputOf<typeof LAYUP>;
