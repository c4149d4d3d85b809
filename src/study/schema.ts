// The one description of a study file. The reader, the type `StudyInput` and the JSON Schema all come from it.
import { fields, type InputOf, type OutputOf, text } from './grammar.ts';
import { ANALYSIS_KEYS } from './keys/analysis.ts';
import { LOADING_KEYS } from './keys/loading.ts';
import { MEMBER_KEYS } from './keys/members.ts';
import { PLOT_KEYS } from './keys/plots.ts';
import { SWEEP_KEYS } from './keys/sweep.ts';

export const STUDY = fields({
  ...SWEEP_KEYS,
  ...MEMBER_KEYS,
  ...LOADING_KEYS,
  ...ANALYSIS_KEYS,
  ...PLOT_KEYS,
  $schema: text,
});

/** The keys that are read once; the others are read for each variant. */
export const isSweepKey = (key: string): boolean => Object.hasOwn(SWEEP_KEYS, key);

/** A study written as an object. */
export type StudyInput = InputOf<typeof STUDY>;

export type WrittenStudy = OutputOf<typeof STUDY>;
