// What the kernels need to know of each step, in units of the model's length and bending rigidity.
import { LINE_LOADS, type LineLoad, type Theory } from '../../../kernels/elements/element.ts';
import type { LoadField } from '../../../kernels/solvers/shot-kernels.ts';
import {
  add,
  combine,
  div,
  type Grid,
  isZero,
  map,
  mul,
  ONE,
  pick,
  scalar,
  sub,
  type Vector,
  ZERO,
} from '../../algebra/grid.ts';
import { extentOf, intensityOf } from '../../model/line-loads.ts';
import { flatStations, type Member } from '../../model/member.ts';
import type { Model } from '../../model/model.ts';
import { FlatSection } from '../../model/rigidities.ts';

/** What 1 stands for in the kernels. With these every unknown is of order one near buckling, and fits f32. */
export interface Units {
  readonly length: Grid;
  readonly force: Grid;
  readonly motions: Vector;
  readonly forces: Vector;
}

export function unitsOf({ members, batch, length, action }: Model, theory: Theory): Units {
  const moment = div(new FlatSection(members[0], batch, scalar(0.5)).bending(theory), length);
  const force = div(moment, length);
  return action === 'in-plane'
    ? { length, force, motions: [length, length, ONE], forces: [force, force, moment] }
    : { length, force, motions: [ONE, ONE, length], forces: [moment, moment, force] };
}

/** Some steps, by the points that are their stations. */
export interface StepPlaces {
  readonly s: Grid;
  /** The same, moved off any jump to the step's own side of it. */
  readonly inside: Grid;
  /** The points that are each step's start, middle and end. */
  readonly stations: readonly (readonly number[])[];
  /** Over the steps: 1 along the member, −1 against it. */
  readonly direction: Grid;
}

/** Fields over the steps, in the order of the kernels' records. */
export interface StepRecords {
  readonly geometry: readonly Grid[];
  readonly compliances: readonly Grid[];
  /** At the three stations, by `loadName`. Loads that are zero throughout are left out. */
  readonly loads: ReadonlyMap<string, readonly Grid[]>;
}

export const loadName = ({ load, constant }: LoadField): string => `${load} ${constant}`;
export const LOAD_FIELDS: readonly LoadField[] = [false, true].flatMap((constant) =>
  LINE_LOADS.map((load) => ({ load, constant })),
);

export function loadRecord({ loads }: StepRecords, fields: readonly LoadField[]): Grid[] {
  return [0, 1, 2].flatMap((station) => fields.map((field) => loads.get(loadName(field))?.[station] ?? ZERO));
}

export function stepRecords(
  model: Model,
  member: Member,
  theory: Theory,
  units: Units,
  places: StepPlaces,
): StepRecords {
  const { batch, action } = model;
  const { s, inside, stations, direction } = places;
  const atStations = (grid: Grid): Grid[] => stations.map((points) => pick(grid, points));
  const exact = flatStations(member, batch, s);
  const near = inside === s ? () => exact : () => member.line.at(inside);

  const span = sub(pick(s, stations[2]), pick(s, stations[0]));
  const chord = [0, 1].map((i) =>
    div(sub(pick(exact.position[i], stations[2]), pick(exact.position[i], stations[0])), units.length),
  );
  const speed = div(exact.speed, units.length);
  const [tx, ty] = [0, 1].map((i) => atStations(exact.axes[0][i]));
  const reaches = atStations(speed).flatMap((rate, i) => {
    const signed = mul(span, rate);
    return [mul(signed, tx[i]), mul(signed, ty[i]), mul(signed, direction)];
  });

  const moment = mul(units.force, units.length);
  const rigidity = mul(moment, units.length);
  const scales = action === 'in-plane' ? [units.force, moment, rigidity] : [rigidity, rigidity, units.force];
  const [first, second, third] = new FlatSection(member, batch, inside, near)
    .compliance(theory)
    .map((c, i) => atStations(mul(c, scales[i])));
  const signed = action === 'in-plane' && theory.law === 'coupled';
  const compliances = [0, 1, 2].flatMap((i) => [first[i], signed ? mul(second[i], direction) : second[i], third[i]]);

  const loads = new Map<string, Grid[]>();
  for (const load of member.loads) {
    const intensity = intensityOf(load, member, batch, action, inside, near);
    const projection = load.per === 'length' ? ONE : map(exact.axes[0][load.per === 'x' ? 0 : 1], Math.abs);
    const [acting] = !load.between
      ? [ONE]
      : combine([pick(inside, stations[1]), ...extentOf(load, batch)], 1, ([middle, from, to], out) => {
          out[0] = middle >= from && middle <= to ? 1 : 0;
        });
    const include = (name: LineLoad, value: Grid, factor: Grid): void => {
      if (isZero(value)) return;
      const key = loadName({ load: name, constant: load.constant });
      const earlier = loads.get(key);
      loads.set(
        key,
        atStations(value).map((part, i) => add(earlier?.[i] ?? ZERO, mul(part, factor))),
      );
    };
    for (const [i, force] of intensity.forces.entries()) {
      const name = load.follower && action === 'in-plane' && i < 2 ? LINE_LOADS[3 + i] : LINE_LOADS[i];
      include(name, mul(mul(force, projection), div(units.length, units.forces[i])), acting);
    }
    include('pressure', mul(intensity.pressure, div(units.length, units.force)), mul(acting, direction));
    include('strain', intensity.strain, acting);
  }
  return { geometry: [...chord, ...reaches], compliances, loads };
}
