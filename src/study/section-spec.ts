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

export type PlainSectionSpec = { readonly place: Place } & (
  | {
      readonly kind: 'shape';
      readonly shape: ShapeName;
      /** By the study's keys: `d`, `wall`, `d2`, `d3`, `web`, `flange`. */
      readonly sizes: Readonly<Record<string, Formula>>;
      readonly shearFactor?: Formula;
    }
  /** `EI` and `GA` are already spread over both axes. */
  | { readonly kind: 'rigidities'; readonly values: Readonly<Partial<Record<RigidityName, Formula>>> }
);

export type SectionSpec =
  | PlainSectionSpec
  /** All stations are of one kind and shape, with the same keys. */
  | {
      readonly kind: 'stations';
      readonly stations: readonly { readonly s: Formula; readonly section: PlainSectionSpec }[];
      readonly place: Place;
    };
