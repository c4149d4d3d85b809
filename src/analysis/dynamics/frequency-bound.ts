// How far the frequencies of a model of spans can be from those of the exact rod.
import { combine, type Grid, maximum, ZERO } from '../../base/grid.ts';
import { isAnalysisCall } from '../../study/calls.ts';
import { nodesOf, operandsOf } from '../../study/evaluate.ts';
import type { Expression } from '../../study/expression.ts';
import type { Job } from '../../system/job.ts';
import type { MixedSystem } from '../../system/system.ts';

/** These pass a relative error on as it is. A difference of two frequencies may be a thousandth of either. */
const KEEPS_DIGITS = ['*', '/', '^', 'neg', 'abs', 'sqrt', 'min', 'max'];
const CANCELLATION = 1e3;
/** Half the bound on ω² is one on ω. It is proven, so it needs only a fifth of the margin that is kept for an estimate. */
const PROVEN = 0.1;

function mayCancel({ wanted: { expressions }, model }: Job): boolean {
  // A name that is no parameter may be that of an earlier output.
  const mayRead = (node: Expression): boolean =>
    [...nodesOf([node])].some(
      (inner) => isAnalysisCall(inner) || (inner.kind === 'name' && !model.batch.parameter(inner.name)),
    );
  return [...nodesOf(expressions)].some(
    (node) =>
      !isAnalysisCall(node) &&
      !(node.kind === 'call' && KEEPS_DIGITS.includes(node.name)) &&
      operandsOf(node).some(mayRead),
  );
}

/** How much the outputs may magnify the relative error of a frequency or a buckling factor. */
export const magnificationOf = (job: Job): number => (mayCancel(job) ? CANCELLATION : 1);

const largest = (grids: readonly Grid[]): Grid => grids.reduce(maximum);

/** As `Analysed.errorBound`, from `squaredFrequencyScale` and each ω² that is asked for, which is NaN where there is none. */
export function frequencyBound({ members, job }: MixedSystem, scale: Grid, asked: readonly Grid[]): Grid | undefined {
  const roughness = members.flatMap((member) => member.roughness ?? []);
  if (roughness.length < members.length || !members.some(({ vibration }) => vibration)) return undefined;
  const omission = largest(members.map(({ vibration }) => vibration?.omission ?? ZERO));
  const stiffness = largest(members.map(({ vibration }) => vibration?.stiffness ?? ZERO));
  const share = magnificationOf(job);
  const given = [largest(roughness), omission, stiffness, scale, ...asked];
  return combine(given, 1, ([rough, omitted, stiffest, perMass, ...squares], out) => {
    // Massless spans omit nothing, and then a mode that is missing is missing from the exact rod too.
    const found = omitted === 0 ? squares.filter((squared) => !Number.isNaN(squared)) : squares;
    const rounding = (Number.EPSILON * stiffest * perMass) / Math.min(...found.map(Math.abs));
    out[0] = share * (rough + rounding + PROVEN * omitted * Math.max(0, ...found) ** 2);
  })[0];
}
