import { CBLI3 } from './cbli3.ts';
import type { Element } from './element.ts';
import { S3_ELEMENTS } from './s3.ts';
import { SHOOTING } from './shooting.ts';
import { SHOOTING_3D } from './shooting3d.ts';

export const ELEMENTS: readonly Element[] = [...S3_ELEMENTS, CBLI3, SHOOTING, SHOOTING_3D];
