// The kernels that every strain formulation inherits.
import type { Parabola, StrainFormulation, UnitPoint } from '../elements/element.ts';
import { jacobian } from '../language/differentiate.ts';
import type { Kernel } from '../language/graph.ts';
import { type Index, kernel } from '../language/kernel.ts';
import { type Pointwise, pointwise } from '../language/pointwise.ts';
import { dot, held, type Real, range, real, select, sum } from '../language/real.ts';
import { nested } from '../language/trace.ts';
import { rotation } from '../linear/givens.ts';
import { type RowPattern, shapeRecord } from '../linear/stiffness.ts';
import { gaussRule } from '../math/gauss.ts';
import { cross, fromFrame, minus, norm, type Pair, plus, times } from '../math/plane.ts';
import type { Centreline } from '../model/centreline.ts';

/** a, b, the two end tangents, and the axes in which the two end nodes count their freedoms. */
export const GEOMETRY_FIELDS = 12;
export const LOAD_POINTS = 3;

const freedomCount = (formulation: StrainFormulation): number => 6 + formulation.innerFreedoms;

function readGeometry(fields: readonly Real[]) {
  const [a, b, start, end, ...frames] = range(6).map((i): Pair => [fields[2 * i], fields[2 * i + 1]]);
  const parabola: Parabola = { a, b, tangents: [start, end] };
  const toGlobal = (u: readonly Real[]): Real[] => {
    const last = u.length - 3;
    return [
      ...fromFrame(frames[0], [u[0], u[1]]),
      ...u.slice(2, last),
      ...fromFrame(frames[1], [u[last], u[last + 1]]),
      u[last + 2],
    ];
  };
  return { parabola, toGlobal };
}

function unitPoint(skew: Real, bow: Real, xi: Real): UnitPoint {
  const growth = xi.mul(skew.mul(2).add(xi.mul(skew.square().add(bow.square()))));
  const J = growth.add(1).sqrt();
  return { xi, bow, jacobian: J, excess: growth.div(J.add(1)) };
}

/** A strain's factor is upper trapezoidal, and is stored row by row from the diagonal. */
export interface FactorShape {
  readonly rows: number;
  readonly modes: number;
}

export interface StrainLayout {
  readonly factors: readonly FactorShape[];
  readonly pattern: RowPattern;
}

const entryCount = ({ rows, modes }: FactorShape): number => rows * modes - (rows * (rows - 1)) / 2;
export const factorSize = (shapes: readonly FactorShape[]): number =>
  shapes.reduce((n, shape) => n + entryCount(shape), 0);

/** Full matrices from stored factors. */
export function expandFactors<T>(shapes: readonly FactorShape[], stored: readonly T[], zero: T): T[][][] {
  let next = 0;
  return shapes.map(({ rows, modes }) =>
    range(rows).map((i) => range(modes).map((k) => (k < i ? zero : stored[next++]))),
  );
}

function elementRows(
  formulation: StrainFormulation,
  geometry: readonly Real[],
  factors: readonly Real[][][],
): Real[][][] {
  const { parabola, toGlobal } = readGeometry(geometry);
  const u = range(freedomCount(formulation)).map(() => held(0));
  return formulation.strains.map((strain, s) => {
    const modes = jacobian(strain.modes(parabola, toGlobal(u)), u);
    return factors[s].map((row) => u.map((_, j) => sum(row.map((entry, k) => entry.mul(modes[k][j])))));
  });
}

const layouts = new Map<string, StrainLayout>();

export function strainLayout(formulation: StrainFormulation): StrainLayout {
  const layout =
    layouts.get(formulation.key) ??
    nested((): StrainLayout => {
      const unknown = (count: number): Real[] => range(count).map(() => held(0));
      const factors = formulation.strains.map(({ gauss, shapes }) => {
        const modes = shapes(unitPoint(held(0), held(0), held(0))).length;
        return { rows: Math.min(gauss, modes), modes };
      });
      const rows = elementRows(
        formulation,
        unknown(GEOMETRY_FIELDS),
        expandFactors(factors, unknown(factorSize(factors)), real(0)),
      );
      const columnsOf = (row: readonly Real[]): number[] => range(row.length).filter((j) => row[j].constant !== 0);
      const sparse = rows.flatMap((group, strain) => group.map((row) => ({ strain, columns: columnsOf(row) })));
      return { factors, pattern: { freedoms: freedomCount(formulation), rows: sparse } };
    })[1];
  layouts.set(formulation.key, layout);
  return layout;
}

/** How many numbers the stiffness kernel takes. */
export const stiffnessInputs = ({ strains }: StrainFormulation): number =>
  strains.reduce((count, { gauss }) => count + gauss, 2);

/** A node's record: its position, and the curve's tangent there. */
export const NODE_FIELDS = 4;

/** Without `parameterAt`, it is given the parameter. */
export const nodeFields =
  (line: Centreline, parameterAt?: (s: Real) => Real) =>
  (s: Real, parameter: Real): Real[] => {
    const { position, tangent } = line(parameterAt?.(s) ?? parameter, s);
    return [position[0], position[1], tangent[0], tangent[1]];
  };

/**
 * Fits each element's parabola through three of the `nodes`, and writes its `geometry` and the stiffness kernel's `input`.
 * Its end tangents start at the same place in `ends`, and are `endGap` apart. `frames` are by end node, and `relative`
 * rigidities by element. `misfit` is not under 1 for a parabola that doubles back, or whose ends nearly meet.
 */
export function parabolaKernel(formulation: StrainFormulation): Kernel {
  const size = stiffnessInputs(formulation);
  return kernel(`parabola ${size}`, (k) => {
    const pairAt = (name: string, place: Index): Pair => [k.input(name).get(place), k.input(name).get(place.add(1))];
    const start = k.item.mul(2);
    const [first, middle, last] = range(3).map((i) => pairAt('nodes', start.add(i).mul(NODE_FIELDS)));
    const [a, b] = [times(minus(last, first), 0.5), minus(minus(last, middle), minus(middle, first))];
    const tangents = [start, start.add(k.count('endGap'))].map((end) => pairAt('ends', end.mul(NODE_FIELDS).add(2)));
    const frames = range(2).map((end) => pairAt('frames', k.item.add(end).mul(2)));
    k.output('geometry').write(k.item.mul(GEOMETRY_FIELDS), [a, b, ...tangents, ...frames].flat());
    const [skew, bow] = [dot(a, b).div(dot(a, a)), cross(a, b).div(dot(a, a))];
    k.output('input').write(k.item.mul(size), [skew, bow, ...k.input('relative').read(k.item.mul(size - 2), size - 2)]);
    // A tangent that is no number fails this too.
    const isBounded = bow.abs().add(dot(tangents[0], tangents[1]).abs()).less(1e3);
    k.output('misfit').set(k.item, select(isBounded, skew.abs().div(bow.abs().add(1)), 1));
  });
}

/**
 * The element's stiffness in factored form: for each strain, the R with RᵀR = ∫ rigidity · shapes shapesᵀ. It takes
 * skew, bow, and each strain's rigidity at its Gauss points relative to the middle, so all its numbers are of order one.
 */
export function stiffnessKernel(formulation: StrainFormulation): Pointwise {
  return pointwise(`stiffness ${formulation.key}`, stiffnessInputs(formulation), (take) => {
    const [skew, bow] = take(2);
    return formulation.strains.flatMap((strain) => {
      const { points, weights } = gaussRule(strain.gauss);
      const factor: Real[][] = [];
      for (const [g, rigidity] of take(strain.gauss).entries()) {
        const point = unitPoint(skew, bow, real(points[g]));
        const root = rigidity
          .mul(weights[g])
          .mul(strain.measure?.(point) ?? point.jacobian)
          .sqrt();
        const row = strain.shapes(point).map((shape) => shape.mul(root));
        for (const [k, pivotRow] of factor.entries()) {
          const { turn } = rotation(pivotRow[k], row[k]);
          for (let j = k; j < row.length; j++) [pivotRow[j], row[j]] = turn(pivotRow[j], row[j]);
        }
        if (factor.length < row.length) factor.push(row);
      }
      return factor.flatMap((row, k) => row.slice(k));
    });
  });
}

/** Each element's shape record, from `geometry` and `factors`, written into `shapes` from `offset`. Always in f64. */
export function rowsKernel(formulation: StrainFormulation): Kernel {
  return kernel(`rows ${formulation.key}`, (k) => {
    const layout = strainLayout(formulation);
    const size = factorSize(layout.factors);
    const factors = expandFactors(layout.factors, k.input('factors').read(k.item.mul(size), size), real(0));
    const geometry = k.input('geometry').read(k.item.mul(GEOMETRY_FIELDS), GEOMETRY_FIELDS);
    const halfChord = norm(readGeometry(geometry).parabola.a);
    const record = shapeRecord(layout.pattern, halfChord, elementRows(formulation, geometry, factors).flat());
    k.output('shapes').write(k.count('offset').add(k.item.mul(record.length)), record);
  });
}

/**
 * Integrates a load over ξ0 to ξ1 of an element. Takes the geometry, ξ0, ξ1 and the load's three components at each Gauss
 * point. Gives the consistent nodal loads, then the load's resultant about the element's start.
 */
export function loadKernel(formulation: StrainFormulation, per: 'length' | 'x' | 'y'): Pointwise {
  return pointwise(`load ${formulation.key} ${per}`, GEOMETRY_FIELDS + 2 + 3 * LOAD_POINTS, (take) => {
    const { parabola, toGlobal } = readGeometry(take(GEOMETRY_FIELDS));
    const { a, b } = parabola;
    const [from, to] = take(2);
    const half = to.sub(from).div(2);
    const u = range(freedomCount(formulation)).map(() => held(0));
    const { points, weights } = gaussRule(LOAD_POINTS);
    const parts = points.map((point, g) => {
      const xi = from.add(half.mul(point + 1));
      const slope = plus(a, times(b, xi));
      const weight = half.mul(weights[g]).mul(per === 'length' ? norm(slope) : slope[per === 'x' ? 0 : 1].abs());
      const [mx, my, q] = take(3).map((component) => component.mul(weight));
      const arm = plus(times(a, xi.add(1)), times(b, xi.square().sub(1).div(2)));
      const work = dot(formulation.motion(parabola, toGlobal(u), xi), [mx, my, q]);
      return [...jacobian([work], u)[0], mx.add(arm[1].mul(q)), my.sub(arm[0].mul(q)), q];
    });
    return parts[0].map((_, i) => sum(parts.map((part) => part[i])));
  });
}

/** The motion at ξ. Takes the geometry, ξ and the element's freedoms. */
export function motionKernel(formulation: StrainFormulation): Pointwise {
  const count = freedomCount(formulation);
  return pointwise(`motion ${formulation.key}`, GEOMETRY_FIELDS + 1 + count, (take) => {
    const { parabola, toGlobal } = readGeometry(take(GEOMETRY_FIELDS));
    const [xi] = take(1);
    return formulation.motion(parabola, toGlobal(take(count)), xi);
  });
}

/**
 * The three strains at ξ. Takes the geometry, ξ, the freedoms, the factors and each row's strain. The modes come from the
 * rows where they can: taken from the freedoms, a slender beam's shear would be lost in rounding.
 */
export function strainKernel(formulation: StrainFormulation): Pointwise {
  const { factors: shapes, pattern } = strainLayout(formulation);
  const count = freedomCount(formulation);
  return pointwise(
    `strain ${formulation.key}`,
    GEOMETRY_FIELDS + 1 + count + factorSize(shapes) + pattern.rows.length,
    (take) => {
      const { parabola, toGlobal } = readGeometry(take(GEOMETRY_FIELDS));
      const { a, b } = parabola;
      const point = unitPoint(dot(a, b).div(dot(a, a)), cross(a, b).div(dot(a, a)), take(1)[0]);
      const u = toGlobal(take(count));
      const factors = expandFactors(shapes, take(factorSize(shapes)), real(0));
      return formulation.strains.map((strain, s) => {
        const R = factors[s];
        const rowStrains = take(R.length);
        const modes = strain.modes(parabola, u);
        for (const k of range(R.length).reverse()) {
          const column = sum(R.map((row) => row[k].abs()));
          const independent = column.mul(1e-4).max(R[0][0].abs().mul(1e-11)).less(R[k][k].abs());
          const solved = rowStrains[k].sub(dot(R[k].slice(k + 1), modes.slice(k + 1))).div(R[k][k]);
          modes[k] = select(independent, solved, modes[k]);
        }
        return dot(strain.shapes(point), modes);
      });
    },
  );
}
