// `maxAlong`, `minAlong` and `meanAlong` on one member.
import { FAR_BELOW } from '../../../kernels/model/stress.ts';
import type { Place } from '../../base/fault.ts';
import { add, div, type Grid, map, mul, ONE, pick, scalar, sub, ZERO, zip } from '../../base/grid.ts';
import { between, clamp, gather, indices } from '../../base/sampling.ts';
import type { Batch } from '../../model/batch.ts';
import { breaksOf, isWavy, profilesOf } from '../../model/breaks.ts';
import { featuresOf } from '../../model/curves/features.ts';
import { evenSteps, merged } from '../../model/curves/scan.ts';
import { formulasOfLoad } from '../../model/line-loads.ts';
import { enclosed, GENTLE_DEGREE } from '../../study/enclose.ts';
import { evaluate, isMathCall, operandsOf, withOperands } from '../../study/evaluate.ts';
import type { Expression, Scope } from '../../study/expression.ts';
import { COMPARISONS } from '../../study/parse.ts';
import { isSectionFunction } from '../../study/section-functions.ts';
import { POSITIONS, WARPING } from '../../study/spec.ts';
import { integrateOver } from '../../system/integrate.ts';
import type { Places, Segments } from '../../system/segments.ts';
import type { Solution } from '../../system/solved.ts';
import { type Cells, highestAlong } from './extremes.ts';
import { HIGH_STRESS, isField } from './fields.ts';

const COORDINATES: readonly string[] = ['s', ...POSITIONS];
/** Between these places and a member's breaks, every formula is close to a polynomial that `STEPS` samples follow. */
const EIGHTHS = evenSteps(scalar(8));
const STEPS = 12;
/** A linear span is long, and no finer mesh checks that its peaks were all seen. */
const SPAN_STEPS = 8;
/** Interval arithmetic takes `x`, `y` and `z` for parabolas between these places. */
const MARKS = evenSteps(scalar(16));
/** Positions are scanned to this share of the length, since their rounding would cross zero without end. */
const GRAIN = 2 ** -40;

/** An expression on one member of a solved state. */
export interface OnMember {
  readonly solution: Solution;
  readonly member: number;
  readonly expression: Expression;
  readonly place: () => Place;
  scopeAt(places: Places): Scope;
}

const isLeaf = (node: Expression): boolean => node.kind !== 'table' && !(node.kind === 'call' && isMathCall(node.name));

/** The names of what changes along the member. */
function fieldsIn(node: Expression, batch: Batch): string[] {
  if (!isLeaf(node)) return operandsOf(node).flatMap((operand) => fieldsIn(operand, batch));
  if (node.kind === 'name') return isField(node.name) && !batch.parameter(node.name) ? [node.name] : [];
  return node.kind === 'call' && (node.name === 'reference' || isSectionFunction(node.name)) ? [node.name] : [];
}

/**
 * The parts that depend on the place alone, which can be narrower than anything that the mesh follows. One that compares
 * coordinates with each other, as `abs(y - sin(x))` does, may be all rounding, and is left to the samples.
 */
function partsOfPlace(node: Expression, batch: Batch): Expression[] {
  if (isLeaf(node)) return [];
  const fields = new Set(fieldsIn(node, batch));
  if (fields.size === 0) return [];
  const marksOut = node.kind === 'call' && (COMPARISONS.includes(node.name) || node.name === 'exp');
  if ([...fields].every((name) => COORDINATES.includes(name)) && (fields.size === 1 || marksOut)) return [node];
  return operandsOf(node).flatMap((operand) => partsOfPlace(operand, batch));
}

/** Where such a part has its jumps and narrow features, and whether it may have many wider ones. */
function scan(part: Expression, { solution, member, place, scopeAt }: OnMember): { cuts: Grid; wavy: boolean } {
  const { batch, members } = solution.model;
  const variables = [...new Set(fieldsIn(part, batch))];
  const { segments } = solution.members[member];
  const known: Record<string, Grid> = {};
  const withNames = (node: Expression): Expression => {
    if (fieldsIn(node, batch).length > 0) return withOperands(node, withNames);
    if (node.kind === 'number') return node;
    const name = `(${Object.keys(known).length})`;
    known[name] = evaluate(node, scopeAt({ segment: ZERO, t: ZERO }));
    return { kind: 'name', name };
  };
  const expression = withNames(part);
  const grain = map(members[member].line.length, (length) => GRAIN * 2 ** Math.round(Math.log2(length)));
  const variablesAt = (s: Grid): Record<string, Grid> => {
    const positions = variables.filter((name) => name !== 's');
    const scope = positions.length > 0 ? scopeAt(segments.locate(s)) : undefined;
    const values: Record<string, Grid> = { ...known, s };
    for (const name of positions) {
      if (scope) values[name] = zip(scope({ kind: 'name', name }), grain, (x, step) => step * Math.round(x / step));
    }
    return values;
  };
  const formula = { expression, text: 'the expression along the member', place: place() };
  const marks = variables.some((name) => name !== 's') ? merged([MARKS, segments.boundsInS()]) : undefined;
  return {
    cuts: featuresOf([formula], variables, variablesAt, batch, marks),
    wavy: enclosed(expression, variables).degree > GENTLE_DEGREE,
  };
}

/** The places, beside the bounds of its segments, between which the expression has few peaks. */
function cutsOn(on: OnMember): Grid[] {
  const { model, members } = on.solution;
  const member = model.members[on.member];
  const scans = partsOfPlace(on.expression, model.batch).map((part) => scan(part, on));
  const loads = member.loads.flatMap(formulasOfLoad);
  return [
    ...(members[on.member].spansBreaks ? breaksOf(member.spec, model.batch, member.line, loads) : []),
    ...scans.map(({ cuts }) => cuts),
    ...(scans.some(({ wavy }) => wavy) || isWavy(member.spec, loads) ? [EIGHTHS] : []),
  ].filter((cuts) => cuts.points > 0 && model.batch.acts(cuts));
}

const endsOf = (bounds: Grid): Grid[] => [0, 1].map((first) => pick(bounds, indices(bounds.points - 1, first)));

/** The cells between `bounds`, and the way from places in them to places in the segments. */
function cellsBetween(segments: Segments, bounds: Grid, widths?: Grid): [Cells, (places: Places) => Places] {
  const [starts, ends] = endsOf(bounds);
  const homes = segments.locate(mul(add(starts, ends), 0.5)).segment;
  const [first, last] = endsOf(segments.boundsInS());
  const layerWidths = widths && div(gather(mul(widths, sub(last, first)), homes), sub(ends, starts));
  const inSegments = ({ segment: cell, t }: Places): Places => {
    const [from, to, segment] = [starts, ends, homes].map((grid) => gather(grid, cell));
    const s = clamp(between(from, to, t), add(from, segments.hair), sub(to, segments.hair));
    return { segment, t: segments.fraction(segment, s) };
  };
  return [{ count: bounds.points - 1, steps: STEPS, layerWidths }, inSegments];
}

/** The highest value of `sign` times the expression. */
export function highestOn(on: OnMember, sign: 1 | -1): Grid {
  const own = on.solution.members[on.member];
  const { segments } = own;
  const { batch } = on.solution.model;
  const heightAt = (places: Places): Grid => {
    const value = evaluate(on.expression, on.scopeAt(places));
    return sign > 0 ? value : mul(value, -1);
  };
  const { expression } = on;
  const isStress = sign > 0 && expression.kind === 'name' && fieldsIn(expression, batch)[0] === 'stress';
  const search = (cells: Cells, inSegments = (places: Places) => places): Grid => {
    const sample = (places: Places): Grid => on.scopeAt(inSegments(places))({ kind: 'name', name: HIGH_STRESS });
    const screen = isStress ? { share: FAR_BELOW, sample } : undefined;
    return highestAlong(cells, batch.lanes, (places) => heightAt(inSegments(places)), screen);
  };
  const cuts = cutsOn(on);
  // Stations are cheap for the fields alone. A section that changes must be worked out at each, so it takes fewer places.
  const { spec } = on.solution.model.members[on.member];
  const changes = spec.section.kind === 'stations' || profilesOf(spec).length > 0;
  const fields = fieldsIn(expression, batch);
  const readsSection = fields.some((name) => name === 'stress' || isSectionFunction(name));
  const layerWidths = readsSection || WARPING.some((name) => fields.includes(name)) ? own.layerWidths?.() : undefined;
  if (cuts.length > 0) return search(...cellsBetween(segments, merged([segments.boundsInS(), ...cuts]), layerWidths));
  const { count, steps, stations } = segments;
  const isCostly = changes && readsSection && stations;
  return search(isCostly ? { count, steps: SPAN_STEPS, layerWidths } : { count, steps, stations, layerWidths });
}

/** The integrals over the undeformed length of the expression, and of 1. */
export function integralsOn(on: OnMember): [Grid, Grid] {
  const member = on.solution.model.members[on.member];
  const { segments } = on.solution.members[on.member];
  const valueAt = (places: Places): Grid => evaluate(on.expression, on.scopeAt(places));
  const cuts = cutsOn(on);
  return [integrateOver(member, segments, valueAt, cuts), integrateOver(member, segments, () => ONE, cuts)];
}
