import { CBLI3 } from './cbli3.ts';
import { CONSTANT_STRAIN } from './constant-strain.ts';
import type { Element } from './element.ts';
import { INTERLACED } from './interlaced.ts';
import { LAGRANGE } from './lagrange.ts';
import { S3_ELEMENTS } from './s3.ts';
import { SHOOTING } from './shooting.ts';
import { SHOOTING_3D } from './shooting3d.ts';
import { SIMO_REISSNER } from './simo-reissner.ts';

export const ELEMENTS: readonly Element[] = [
  ...S3_ELEMENTS,
  CBLI3,
  SHOOTING,
  SHOOTING_3D,
  SIMO_REISSNER,
  CONSTANT_STRAIN,
  LAGRANGE,
  INTERLACED,
];
