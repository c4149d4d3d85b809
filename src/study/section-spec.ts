// A checked material and cross-section.
import type { Formula } from './expression.ts';
import type { Place } from './fault.ts';

export interface MaterialSpec {
  readonly E: Formula;
  readonly nu?: Formula;
  readonly G?: Formula;
  readonly density?: Formula;
  readonly place: Place;
}

export type ShapeName = 'circle' | 'tube' | 'rectangle' | 'box' | 'i';
export type RigidityName = 'EA' | 'GA2' | 'GA3' | 'GJ' | 'EI2' | 'EI3' | 'mass';
export const ROTARY = ['rotary[0]', 'rotary[1]', 'rotary[2]'] as const;

/** Six rows of six, in the order N, V2, V3, T, M2, M3. */
export interface MatrixSpec {
  readonly rows: readonly (readonly Formula[])[];
  readonly place: Place;
}

export type PlainSectionSpec = { readonly place: Place } & (
  | {
      readonly kind: 'shape';
      readonly shape: ShapeName;
      /** By the study's keys: `d`, `wall`, `d2`, `d3`, `web`, `flange`. */
      readonly sizes: Readonly<Record<string, Formula>>;
      readonly shearFactor?: Formula;
    }
  /** `EI` and `GA` are already spread over both axes. */
  | {
      readonly kind: 'rigidities';
      readonly values: Readonly<Partial<Record<RigidityName | (typeof ROTARY)[number], Formula>>>;
    }
  | { readonly kind: 'matrix'; readonly stiffness: MatrixSpec; readonly inertia?: MatrixSpec }
);

/** All stations are of one kind and shape, with the same keys. */
export interface StationsSpec {
  readonly kind: 'stations';
  readonly stations: readonly { readonly s: Formula; readonly section: PlainSectionSpec }[];
  readonly place: Place;
}

export type SectionSpec = PlainSectionSpec | StationsSpec;

/** The section itself, or its first station. */
export const formOf = (section: SectionSpec): PlainSectionSpec =>
  section.kind === 'stations' ? section.stations[0].section : section;
