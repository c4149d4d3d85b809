import type { Formula } from './expression.ts';
import { StudyError } from './fault.ts';
import type { WrittenMember } from './keys/members.ts';
import type { WrittenSection } from './keys/section.ts';
import type { Notices } from './notices.ts';
import { formOf, type MaterialSpec, type PlainSectionSpec, ROTARY, type SectionSpec } from './section-spec.ts';

const PLAIN_KINDS = ['circle', 'tube', 'rectangle', 'box', 'i', 'rigidities', 'stiffness'] as const;

export function sectionSpec(written: WrittenSection): SectionSpec {
  const { origin } = written;
  origin.oneOf([...PLAIN_KINDS, 'stations']);
  if (!written.stations) return plainSection(written);

  origin.forbid(['inertia'], 'does not go beside "stations"', 'Give it in each station');
  const stations = written.stations.map((station) => {
    if (station.rigidities || station.stiffness) origin.forbid(['shearFactor'], ...SHEAR_FACTOR_NEEDS_SHAPE);
    return { s: station.s, section: plainSection({ shearFactor: written.shearFactor, ...station }) };
  });
  const first = signature(stations[0].section);
  const odd = stations.find(({ section }) => signature(section) !== first)?.section;
  if (odd) {
    const cause = `this station gives ${signature(odd)}, but the first gives ${first}`;
    throw new StudyError(odd.place, cause, 'Give every station the same kind of section and the same keys');
  }
  return { kind: 'stations', stations, place: origin.place };
}

export function materialSpec(
  written: WrittenMember['material'],
  section: SectionSpec,
  notices: Notices,
): MaterialSpec | undefined {
  const plain = formOf(section);
  if (!written) {
    if (plain.kind !== 'shape') return undefined;
    throw new StudyError(
      section.place,
      `a ${plain.shape} section needs a material`,
      'Add material: { E, nu } to the member',
    );
  }
  const { origin, ...values } = written;
  if (values.G) origin.oneOf(['nu', 'G']);
  if (plain.kind === 'matrix') {
    notices.add(
      origin.place,
      'a section given by its stiffness ignores the material',
      'Add "inertia" if weight matters',
    );
  } else if (plain.kind === 'rigidities') {
    notices.add(
      origin.place,
      'a section given by its rigidities ignores the material',
      'Put "mass" among the rigidities if weight matters',
    );
  }
  return { ...values, place: origin.place };
}

const SHEAR_FACTOR_NEEDS_SHAPE = ['goes with a shape, not with rigidities', 'Include the factor in GA'] as const;

function plainSection(written: Omit<WrittenSection, 'stations'>): PlainSectionSpec {
  const kind = written.origin.oneOf(PLAIN_KINDS);
  const place = written.origin.of(kind);
  if (written.stiffness) {
    written.origin.forbid(['shearFactor'], ...SHEAR_FACTOR_NEEDS_SHAPE);
    return { kind: 'matrix', stiffness: written.stiffness, inertia: written.inertia, place };
  }
  written.origin.forbid(
    ['inertia'],
    'goes with "stiffness"',
    'Give a density to a shape, or mass and rotary to rigidities',
  );
  if (kind !== 'rigidities' && kind !== 'stiffness') {
    return { kind: 'shape', shape: kind, sizes: formulasOf(written[kind]), shearFactor: written.shearFactor, place };
  }
  written.origin.forbid(['shearFactor'], ...SHEAR_FACTOR_NEEDS_SHAPE);
  const { EI, GA, ...values } = formulasOf(written.rigidities);
  for (const [both, value] of Object.entries({ EI, GA })) {
    if (!value) continue;
    const axes = [`${both}2`, `${both}3`];
    written.rigidities?.origin.forbid(
      axes,
      `is already set by "${both}"`,
      `Give ${both} alone, or ${axes.join(' and ')}`,
    );
    for (const axis of axes) values[axis] = value;
  }
  for (const [i, value] of (written.rigidities?.rotary ?? []).entries()) values[ROTARY[i]] = value;
  return { kind: 'rigidities', values, place };
}

/** Leaves out the origin and any list. */
function formulasOf(fields: object = {}): Record<string, Formula> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => 'expression' in value));
}

function signature(section: PlainSectionSpec): string {
  if (section.kind === 'rigidities') return Object.keys(section.values).sort().join(', ');
  if (section.kind === 'matrix') return section.inertia ? 'stiffness and inertia' : 'stiffness alone';
  return `a ${section.shape}${section.shearFactor ? ' with a shearFactor' : ''}`;
}
