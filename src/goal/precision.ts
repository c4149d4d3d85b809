// How far a case's results can be trusted, which sets the steps of differences and the tolerances of searches.

import { isInTime } from '../accuracy/ladder.ts';
import { isAuto } from '../accuracy/theories.ts';
import { at, type Grid, minimum } from '../base/grid.ts';
import { remembered } from '../study/columns.ts';
import { evaluate } from '../study/evaluate.ts';
import { call, type Expression, number } from '../study/expression.ts';
import type { MemberSpec, Variant } from '../study/spec.ts';
import type { CaseSet, Study } from '../study/study.ts';
import { soundVariant } from '../study/variants.ts';
import type { Precision } from './search.ts';

const LEAST_TOLERANCE = 1e-6;
const ROUNDING = 1e-14;
/** A critical factor in time is located by halving, and so moves in steps of this size. */
const SNAP_STEP = 1e-4;
export const TIGHTENING = 1e-3;
const TIGHTEST = 1e-12;

export const valueIn = (cases: CaseSet, expression: Expression): Grid =>
  evaluate(expression, (node) => cases.values.get(node.kind === 'name' ? node.name : '') as Grid);

/** Of a member that `auto` refines. */
const toleranceOf = (variant: Variant, { element }: MemberSpec): Expression =>
  element.tolerance?.expression ?? number(isInTime(variant) ? 1e-3 : LEAST_TOLERANCE);

/** `isRefined` tells whether the mesh is `auto`'s. Of several analyses, the least precise counts. */
export function precisionsOf(study: Study, cases: CaseSet): (lane: number) => Precision & { isRefined: boolean } {
  const ofVariant = remembered((index: number) => {
    const variant = soundVariant(study, index);
    const parts = variant ? (variant.analyses?.parts ?? [variant]) : [];
    const asked = parts.flatMap((part) => {
      const own = part.members.filter(isAuto).map((member) => valueIn(cases, toleranceOf(part, member)));
      return own.length > 0 ? own.reduce(minimum) : [];
    });
    return { asked, noise: parts.some(({ analysis }) => analysis.type === 'dynamic-buckling') ? SNAP_STEP : ROUNDING };
  });
  return (lane) => {
    const { asked, noise } = ofVariant(at(cases.variants, 0, lane));
    const tolerance = Math.max(LEAST_TOLERANCE, 10 * noise, ...asked.map((grid) => at(grid, 0, lane) || 0));
    return { tolerance, noise, isRefined: asked.length > 0 };
  };
}

function tighter(variant: Variant): Variant {
  const members = variant.members.map((member) => {
    if (!isAuto(member)) return member;
    const expression = call('max', number(TIGHTEST), call('*', number(TIGHTENING), toleranceOf(variant, member)));
    const tolerance = { expression, text: 'tolerance', place: member.element.place };
    return { ...member, element: { ...member.element, tolerance } };
  });
  const analyses = variant.analyses && { ...variant.analyses, parts: variant.analyses.parts.map(tighter) };
  return { ...variant, members, analyses, series: [] };
}

/** The study without its series, and with a thousandth of its tolerance. */
export function tightened(study: Study): Study {
  const known = new WeakMap<Variant, Variant>();
  const variant = (index: number): Variant => {
    const written = study.variant(index);
    if (!known.has(written)) known.set(written, tighter(written));
    return known.get(written) as Variant;
  };
  return { ...study, series: [], variant };
}
