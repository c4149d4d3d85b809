// What a solved linear span has along it. `resultants` are those at each span's start.

import { readStation } from '../elements/station.ts';
import { above, least } from '../language/flags.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, index, kernel, loop, type Signature } from '../language/kernel.ts';
import { dot, type Real, range, real, sum } from '../language/real.ts';
import { Space } from '../math/space.ts';
import { cross, fromAxes, minus, plus, times, UNIT_AXES, type Vec, vec } from '../math/vector.ts';
import { isLoaded, keyOf, Span, type SpanSetup } from './span-kernels.ts';

/** The series of the rigid motion that each length gives the rest. */
export function spanMotionKernel(setup: SpanSetup): Kernel {
  return kernel(`span motion ${keyOf(setup)}`, (k) => {
    const span = new Span(k, setup);
    const start = k.input('resultants').read(k.item.mul(span.space.freedoms), span.space.freedoms);
    span.expand(k.output('motionSeries'), (point) => {
      const load = span.loadUpTo(k.input('loadSeries'), point);
      return span.yielding(point)(
        start.map((value, i) => value.sub(load[i])),
        true,
      );
    });
  });
}

/**
 * From the `resultants` and the motion at the `start` of a joined span, what each of its `pieces` would have as a span of its
 * own. Its `values` are the resultants at each piece's start, in the axes there, and then the motion.
 */
export function pieceStartsKernel(setup: SpanSetup): Kernel {
  return kernel(`piece starts ${keyOf(setup)}`, (k) => {
    const space = new Space(setup.action, false);
    const n = space.freedoms;
    const [shift, turn] = space.vectors(k.input('start').read(0, n));
    fold(k.count('pieces'), [...k.input('resultants').read(0, n), ...range(n).fill(0)], (piece, state) => {
      const span = new Span(k, setup, piece);
      const [resultants, yielded] = [state.slice(0, n), state.slice(n)];
      const { station, force, moment } = span.section(index(-1), resultants);
      const [drift, bend] = space.vectors(yielded).map((vector) => fromAxes(span.axes, vector));
      const rotation = plus(turn, bend);
      const moved = plus(shift, drift, cross(rotation, fromAxes(span.axes, span.arm(station))));
      k.output('values').write(piece.mul(2 * n), [...space.values(force, moment), ...space.values(moved, rotation)]);

      const series = isLoaded(setup) ? k.output('loadSeries') : undefined;
      if (series) span.expand(series, (point) => span.load(point));
      return fold(span.points, state, (point, sums) => {
        const [load, own] = series ? [span.integralTo(series, point), span.load(point)] : [[], []];
        const yielding = span.yielding(point)(
          resultants.map((value, i) => value.sub(load[i] ?? 0)),
          true,
        );
        return sums.map((total, i) => (i < n ? total.sub(own[i] ?? 0) : total.add(yielding[i - n])));
      });
    });
  });
}

/**
 * `bucklingBound` says what the first five mean. The next two are the integrals of the compliance in stretching, and of the lesser
 * in bending. `turning` bounds the integral of the curvature that the resultants cause. `twisting` and `tension` are largest values.
 */
export const PRESTRESS_TERMS = [
  'bending',
  'stretching',
  'thrust',
  'coupling',
  'twisting',
  'axial',
  'leastBending',
  'turning',
  'tension',
] as const;

/** The `terms` that bound its geometric stiffness. */
export function spanPrestressKernel(setup: SpanSetup): Kernel {
  return kernel(`span prestress ${keyOf(setup)}`, (k) => {
    const span = new Span(k, setup);
    const inSpace = setup.action === 'space';
    const start = k.input('resultants').read(k.item.mul(span.space.freedoms), span.space.freedoms);
    const [length, ...terms] = fold(
      span.points,
      range(PRESTRESS_TERMS.length + 1).fill(0),
      (point, [covered, ...before]) => {
        const load = span.loadUpTo(k.input('loadSeries'), point);
        const { station, force, moment } = span.section(
          point,
          start.map((value, i) => value.sub(load[i])),
        );
        const { compliance, trapeze, loads } = station;
        const trace = (first: number): Real => sum(range(3).map((i) => compliance[first + i][first + i]));
        const size = (vector: Vec): Real => dot(vector, vector).sqrt();
        const thrust = inSpace ? size(force).sub(force[0]).mul(0.5) : force[0].neg().max(0);
        const couplings = UNIT_AXES.slice(inSpace ? 0 : 2).map((axis) => {
          const turned = [...times(cross(force, axis), 2), ...cross(moment, axis)];
          return dot(
            turned,
            compliance.map((row) => dot(row, turned)),
          );
        });
        const rates = [trace(3), trace(0), sum([thrust, ...loads.levers.map(size)]), sum(couplings)];
        const loss = dot(trapeze, [...force, ...moment])
          .mul(compliance[3][3])
          .neg();
        const curvature = compliance.slice(3).map((row) => dot(row, [...force, ...moment]));
        const leastBending = inSpace ? least(compliance[4][4], compliance[5][5]) : compliance[5][5];
        const others = [compliance[0][0], leastBending, dot(curvature, curvature)];
        return [
          covered.add(station.length),
          ...rates.map((rate, i) => before[i].add(rate.mul(station.length))),
          before[4].max(loss),
          ...others.map((rate, i) => before[5 + i].add(rate.mul(station.length))),
          before[8].max(force[0]),
        ];
      },
    );
    terms[7] = terms[7].mul(length).sqrt();
    k.output('terms').write(k.item.mul(terms.length), terms);
  });
}

/**
 * Writes `values` at every station, in the study's `units`: those of the linear parts, and of the angular ones. `of` is given
 * the station's place among the Gauss points, and the integral of a series up to there.
 */
function atStations(
  k: Signature,
  span: Span,
  name: string | undefined,
  of: (point: Index, integral: Real[]) => Vec[],
): void {
  const { space, points } = span;
  const series = name === undefined ? undefined : k.input(name);
  const units = k.input('units').read(0, 2);
  const write = (point: Index, integral: Real[] = range(space.freedoms).map(() => real(0))): void => {
    const [linear, angular] = of(point, integral).map((vector, i) => times(vector, units[i]));
    const station = k.item
      .mul(points + 2)
      .add(point)
      .add(1);
    k.output('values').write(station.mul(space.freedoms), space.values(linear, angular));
  };
  write(index(-1));
  loop(points, (point) => write(point, series && span.integralTo(series, point)));
  write(
    index(points),
    series?.read(span.term(index(0)), space.freedoms).map((mean) => mean.mul(2)),
  );
}

/** The force and the moment at each station, in its axes. */
export function stationForcesKernel(setup: SpanSetup): Kernel {
  return kernel(`station forces ${keyOf(setup)}`, (k) => {
    const span = new Span(k, setup);
    const start = k.input('resultants').read(k.item.mul(span.space.freedoms), span.space.freedoms);
    atStations(k, span, isLoaded(setup) ? 'loadSeries' : undefined, (point, load) => {
      const { force, moment } = span.section(
        point,
        start.map((value, i) => value.sub(load[i])),
      );
      return [force, moment];
    });
  });
}

/** The motion of each station in global axes, from that of the spans' `starts` and the `motionSeries`. */
export function stationMotionKernel(setup: SpanSetup): Kernel {
  return kernel(`station motion ${keyOf(setup)}`, (k) => {
    const span = new Span(k, setup);
    const { space, axes } = span;
    const [shift, turn] = space.vectors(k.input('starts').read(k.item.mul(space.freedoms), space.freedoms));
    atStations(k, span, 'motionSeries', (point, integral) => {
      const [drift, bend] = space.vectors(integral).map((vector) => fromAxes(axes, vector));
      const rotation = plus(turn, bend);
      return [plus(shift, drift, cross(rotation, fromAxes(axes, span.arm(span.station(point.add(1)))))), rotation];
    });
  });
}

/** The integral of the span's `name`d series from its start to a share t of the way along. */
function integralAt(k: Signature, name: string, { points }: SpanSetup, n: number, segment: Real, t: Real): Real[] {
  const [series, x, first] = [k.input(name), t.mul(2).sub(1), segment.mul(points * n)];
  const initial = range(n).map((i) => series.gather(first, i).mul(t.mul(2)));
  return fold(points - 1, [1, 1, x, ...initial], (_, [degree, before, own, ...sums]) => {
    const share = degree.div(degree.add(1));
    const next = x.mul(own).add(share.mul(x.mul(own).sub(before)));
    const integral = next.sub(before).div(degree.mul(2).add(1));
    const term = first.add(degree.mul(n));
    return [degree.add(1), own, next, ...sums.map((total, i) => total.add(series.gather(term, i).mul(integral)))];
  }).slice(3);
}

/** Of each of a field kernel's `places`: its span, its share of the way along that, and its position. A twisted motion may follow. */
const PLACE_FIELDS = 5;

/**
 * The forces or the motion anywhere, in global axes. An item is a place, and `starts` has the field at each span's start. Its
 * `units` are followed by that of length, and by the position from which the stations count.
 */
export function spanFieldKernel(setup: SpanSetup, field: 'forces' | 'motion'): Kernel {
  return kernel(`span ${field} anywhere ${keyOf(setup)}`, (k) => {
    const space = new Space(setup.action, false);
    const n = space.freedoms;
    const size = PLACE_FIELDS + (field === 'motion' && setup.twists > 0 ? n : 0);
    const [segment, t, x, y, z, ...twisted] = k.input('places').read(k.item.mul(size), size);
    const [linear, angular, length, ...origin] = k.input('units').read(0, 6);
    const geometry = setup.fields.flatMap(([block, name]) => (block === 'geometry' ? name : []));
    const record = segment.mul((setup.points + 2) * geometry.length);
    const { axes, position } = readStation(
      setup.action,
      (_, name) => (geometry.includes(name) ? k.input('stations').gather(record, geometry.indexOf(name)) : real(0)),
      [],
    );
    const place = vec((i) => (i < 2 || setup.action === 'space' ? [x, y, z][i].sub(origin[i]).div(length) : 0));
    // At the start itself, the arm would be nothing but rounding.
    const arm = times(minus(place, position), above(t, 0));
    const start = range(n).map((i) => k.input('starts').gather(segment.mul(n), i));
    const inGlobalAxes = (values: readonly Real[]): Vec[] => space.vectors(values).map((own) => fromAxes(axes, own));
    const forces = (): Vec[] => {
      const load = isLoaded(setup) ? integralAt(k, 'loadSeries', setup, n, segment, t) : [];
      const [force, moment] = inGlobalAxes(start.map((value, i) => value.sub(load[i] ?? 0)));
      return [force, minus(moment, cross(arm, force))];
    };
    const motion = (): Vec[] => {
      const integral = integralAt(k, 'motionSeries', setup, n, segment, t).map((own, i) => own.add(twisted[i] ?? 0));
      const [[shift, turn], [drift, bend]] = [space.vectors(start), inGlobalAxes(integral)];
      return [plus(shift, drift, cross(plus(turn, bend), arm)), plus(turn, bend)];
    };
    const [first, second] = field === 'forces' ? forces() : motion();
    k.output('values').write(k.item.mul(n), space.values(times(first, linear), times(second, angular)));
  });
}
