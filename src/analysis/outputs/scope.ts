// What the names and calls of an output mean in a solved state.

import { type Place, StudyError } from '../../base/fault.ts';
import { add, div, type Grid, maximum, mul, scalar } from '../../base/grid.ts';
import { isAlong, lastPart } from '../../study/calls.ts';
import { evaluate } from '../../study/evaluate.ts';
import type { Expression, Scope } from '../../study/expression.ts';
import { isCalled } from '../../study/roster.ts';
import { isSectionFunction } from '../../study/section-functions.ts';
import { massAlong } from '../../system/integrate.ts';
import type { Analysed } from '../../system/job.ts';
import type { Places } from '../../system/segments.ts';
import type { Solution } from '../../system/solved.ts';
import { BUCKLING_BOUND, bucklingBound } from '../stability/bound.ts';
import { DEFLECTION_SCREEN, deflectionScreen } from '../stability/deflects.ts';
import { highestOn, integralsOn, type OnMember } from './along.ts';
import { Fields, isField } from './fields.ts';
import { Point } from './points.ts';

/** What is known of a batch beside any one state. It grows as the work goes on. */
export interface Known {
  readonly outputs: Map<string, Grid>;
  analysed?: Analysed;
  /** Reads what ranges over a member at a few places only, which is enough to find the size of its kind. */
  readonly isCoarse?: boolean;
  placeOf(node: Expression): Place;
  /** The exact rod, if it could be solved. */
  readonly reference?: () => Solved | undefined;
}

export interface Solved {
  readonly analysed: Analysed;
  readonly known: Known;
}

type Node = Parameters<Scope>[0];
type Names = Readonly<Record<string, Grid>>;

/** What the check of a study that names no analysis reads. */
const SCREENS: Readonly<Record<string, (solution: Solution) => Grid>> = {
  [BUCKLING_BOUND]: bucklingBound,
  [DEFLECTION_SCREEN]: deflectionScreen,
};

const sum = (grids: readonly Grid[]): Grid => grids.reduce((a, b) => add(a, b));

function totalOf(name: string, solution: Solution): Grid | undefined {
  const { model, members } = solution;
  if (name === 'factor') return solution.factor;
  if (name === 'length') return model.length;
  if (name === 'dofs') return scalar(solution.freedoms);
  if (name === 'energy') return sum(members.map((member) => member.energy()));
  if (name !== 'mass') return undefined;
  const spread = model.members.map((member) => massAlong(model, member));
  return sum([...spread, ...model.variant.masses.map(({ mass }) => model.batch.value(mass))]);
}

/** The scope at places on a member. `values` are the earlier columns of a series. */
export function placesScope(
  solution: Solution,
  known: Known,
  outer: Scope,
  member: number,
  places: Places,
  values?: ReadonlyMap<string, Grid>,
): Scope {
  const fields = new Fields(solution, member, places);
  const scope: Scope = (node) => {
    if (node.kind === 'name') {
      const { name } = node;
      if (isField(name) && !solution.model.batch.parameter(name)) return fields.value(name, () => known.placeOf(node));
      return values?.get(name) ?? outer(node);
    }
    if (node.kind === 'call' && isSectionFunction(node.name)) {
      return fields.sectionValue(node.name, node.args, (argument) => evaluate(argument, scope));
    }
    if (node.kind !== 'call' || node.name !== 'reference' || !known.analysed) return outer(node);
    const exact = known.reference?.();
    if (!exact) return scalar(Number.NaN);
    const rod = exact.analysed.solution;
    const [own, other] = [solution, rod].map(({ members }) => members[member].segments);
    // Found from a hair further in, so that both are read on the same side of a jump.
    const { segment } = other.locate(own.s({ ...places, t: add(mul(places.t, 1 - 2e-9), 1e-9) }));
    const there = { segment, t: other.fraction(segment, own.s(places)) };
    return evaluate(node.args[0], placesScope(rod, exact.known, stateScope(rod, exact.known), member, there));
  };
  return scope;
}

const somePlace = ({ solution, member }: OnMember): Places => solution.members[member].segments.locate(scalar(0.382));

function along(
  name: string,
  [expression, named]: readonly Expression[],
  solution: Solution,
  known: Known,
  outer: Scope,
) {
  const chosen = solution.model.members.flatMap(({ spec }, member): OnMember[] => {
    if (named?.kind === 'name' && !isCalled(spec, named.name)) return [];
    const scopeAt = (places: Places): Scope => placesScope(solution, known, outer, member, places);
    return [{ solution, member, expression, place: () => known.placeOf(expression), scopeAt }];
  });
  if (chosen.length === 0) return scalar(Number.NaN);
  if (known.isCoarse)
    return div(sum(chosen.map((on) => evaluate(expression, on.scopeAt(somePlace(on))))), chosen.length);
  if (name === 'meanAlong') {
    const integrals = chosen.map(integralsOn);
    return div(sum(integrals.map(([value]) => value)), sum(integrals.map(([, length]) => length)));
  }
  const sign = name === 'maxAlong' ? 1 : -1;
  const highest = chosen.map((on) => highestOn(on, sign)).reduce(maximum);
  return mul(highest, sign);
}

/** `own` gives names that only the analysis knows. */
export function stateScope(solution: Solution, known: Known, own: Names = {}): Scope {
  const found = new Map<Expression, Grid>();
  const points = new Map<string, Point>();
  const pointAt = (parts: readonly string[]): Point => {
    const point = points.get(parts.join()) ?? new Point(solution, parts);
    points.set(parts.join(), point);
    return point;
  };

  const lookUp = (node: Node): Grid | undefined => {
    const place = (): Place => known.placeOf(node);
    if (node.kind === 'name') {
      const { name } = node;
      if (Object.hasOwn(own, name)) return own[name];
      if (Object.hasOwn(SCREENS, name)) return known.isCoarse ? scalar(0) : SCREENS[name](solution);
      const given = known.outputs.get(name) ?? solution.model.batch.parameter(name);
      return given ?? totalOf(name, solution) ?? known.analysed?.value?.(node);
    }
    if (node.kind === 'path') {
      const [first, quantity] = [node.parts[0], node.parts[node.parts.length - 1]];
      if (first === 'hub' && (quantity === 'angle' || quantity === 'speed')) return solution.hub?.[quantity];
      return pointAt(node.parts.slice(0, -1)).value(quantity, place);
    }
    if (isAlong(node.name)) return along(node.name, node.args, solution, known, scope);
    const name = lastPart(node.name);
    if (!isSectionFunction(name)) return known.analysed?.value?.(node);
    const side = pointAt(node.name.split('.').slice(0, -1)).side(name, place);
    return side.sectionValue(name, node.args, (argument) => evaluate(argument, scope));
  };

  const scope: Scope = (node) => {
    const value = found.get(node) ?? lookUp(node);
    if (!value) throw unknownHere(node, known);
    found.set(node, value);
    return value;
  };
  return scope;
}

function unknownHere(node: Node, { analysed, placeOf }: Known): StudyError {
  const name = node.kind === 'path' ? node.parts.join('.') : node.kind === 'call' ? `${node.name}()` : node.name;
  const [cause, cure] =
    name === 'spuriousConstraints'
      ? ['is counted only for the s3 elements and cbli3', 'Use one of them, or remove this output']
      : analysed
        ? ['is not a result of this analysis', 'Remove it, or change the analysis']
        : ['is not known until the analysis has ended', 'Use it in an output of its own'];
  return new StudyError(placeOf(node), `${name} ${cause}`, cure);
}
