import { formula } from './parse.ts';
import { checkResult, type ResultModel } from './result-names.ts';
import type { WrittenStudy } from './schema.ts';
import type { AnalysisSpec } from './spec.ts';
import type { VariantReader } from './variant-reader.ts';

const OPTIONS = {
  linear: [],
  buckling: [],
  static: ['increments', 'branch'],
  path: ['until', 'maxSteps', 'step', 'branch'],
};

export function analysisType({ analysis = 'linear' }: WrittenStudy): keyof typeof OPTIONS {
  return typeof analysis === 'string' ? analysis : analysis.type;
}

export function analysisSpec(study: WrittenStudy, model: ResultModel, reader: VariantReader): AnalysisSpec {
  const [type, place] = [analysisType(study), study.origin.of('analysis')];
  if (typeof study.analysis !== 'object') return { type, place };

  const { increments, until, maxSteps, step, branch: written, origin } = study.analysis;
  for (const [owner, options] of Object.entries(OPTIONS)) {
    const foreign = options.filter((option) => !(OPTIONS[type] as string[]).includes(option));
    origin.forbid(foreign, `is not an option of ${type} analysis`, `Remove it, or use type: ${owner}`);
  }
  const branch = written && { at: written.at ?? formula(1, written.origin.place), toward: written.toward };
  reader.check([increments, maxSteps, step, branch?.at]);
  for (const condition of [until, branch?.toward]) {
    if (!condition) continue;
    checkResult(condition, model, { outputs: [], whileTracing: true });
    reader.dependOn(condition);
  }
  if (type === 'static') return { type, increments, branch, place };
  return type === 'path' ? { type, until, maxSteps, step, branch, place } : { type, place };
}
