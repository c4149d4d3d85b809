// The kernels that every shot formulation inherits. A piece is one shot, from its origin node to its far node.
import type { ShotFormulation, Step } from '../elements/element.ts';
import { readStation, type Station } from '../elements/station.ts';
import { type Direction, linearPart, ratesAlong } from '../language/differentiate.ts';
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, index, kernel, type Position } from '../language/kernel.ts';
import { foldWithRates } from '../language/loop-rates.ts';
import { held, type Real, range, real, rough } from '../language/real.ts';
import { SLOTS } from '../math/space.ts';
import { cross, minus, plus, UNIT_AXES } from '../math/vector.ts';
import { evaluationKernel, Part, type PartShape } from './parts.ts';

/** A piece's nodes are its origin, its far end and, unless mirrored, the first node of its element. */
export interface ShotSetup {
  readonly formulation: ShotFormulation;
  readonly shape: PartShape;
}

/** A step's stations, under some load factors. */
type Stations = (factors: readonly Real[]) => Station[];

/** Among a piece's stations, the first of a step. It is also the last of the step before. */
export const firstStationOf = ({ places }: ShotFormulation, step: Position): Index =>
  index(step).mul(places.length - 1);

const stationsOf =
  ({ formulation }: ShotSetup, part: Part, step: Position): Stations =>
  (factors) =>
    formulation.places.map((_, i) => part.station(firstStationOf(formulation, step).add(i), factors));

/** One of the formulation's moves, linearised if the analysis is. */
function move(
  { formulation, shape }: ShotSetup,
  which: 'begin' | 'advance' | 'sketch',
  state: readonly Real[],
  stations: Stations,
  factors: readonly Real[],
  frame: Real,
): Real[] {
  const run = ([θ, ...y]: readonly Real[]): Real[] => {
    const own = y.splice(0, factors.length);
    const step: Step = {
      space: shape.space,
      stations: stations(own),
      frame: θ,
      prestress: shape.kinematics === 'prestress',
    };
    return formulation[which]?.(y, step) ?? y;
  };
  const inputs = [frame, ...factors, ...state];
  return shape.kinematics === 'linear' ? linearPart(inputs, run) : run(inputs);
}

/**
 * Under pressure in the plane the unknown force is F + ½ p J u, the conjugate of u, which keeps the tangent symmetric and
 * so its inertia meaningful. This adds that shift for the pressure given.
 */
export function shifted(forces: readonly Real[], [ux, uy]: readonly Real[], pressure: Real): Real[] {
  const half = pressure.div(2);
  return [forces[0].sub(uy.mul(half)), forces[1].add(ux.mul(half)), ...forces.slice(2)];
}

/** The force unknowns are on the face that looks the way of the shot; a state's look along the member. */
function start(setup: ShotSetup, part: Part) {
  const { space, nodes } = setup.shape;
  const [origin, forces, twists] = [part.coordinates(0), part.forces(), part.extras()];
  const frame = nodes > 2 ? part.coordinates(2)[2] : real(0);
  const sense = part.field('part', 'sense');
  const pressure = space.finite && space.action === 'in-plane' ? part.station(1).loads.pressure : real(0);
  const first = [
    ...origin,
    ...shifted(
      forces.map((force) => force.mul(sense)),
      origin,
      pressure.neg(),
    ),
    ...twists,
    ...twists.map(() => real(0)),
  ];
  return {
    origin,
    forces,
    twists,
    frame,
    sense,
    pressure,
    state: move(setup, 'begin', first, stationsOf(setup, part, 0), part.factors, frame),
  };
}

/**
 * A shot gives the coordinates at which it lands, the forces there, the pressure, and the work on each twist unknown. Each
 * is followed by its rates by the origin's freedoms, the forces, the frame, the path and the twist unknowns. The rates of a
 * rotation are spins. An entry is a constant, or a place among the piece's results.
 */
export interface ShotResults {
  readonly kernel: Kernel;
  readonly entries: readonly (readonly ({ constant: number } | { place: number })[])[];
  readonly size: number;
}

const layouts = new Map<string, Omit<ShotResults, 'kernel'>>();

/** Whether a shot simply turns with its origin, as it does unless a load along it keeps its direction. */
const isObjective = ({ space, kinematics, layout, nodes }: PartShape): boolean =>
  kinematics === 'exact' &&
  (space.composes
    ? !layout.loads.some((name) => /^(force|torque|lever)/.test(name))
    : nodes === 2 && layout.loads.length === 0);

/**
 * The rates of such a shot by the origin's spins, which saves a third of the work: turning the origin together with its
 * forces turns the whole result, and the rates by the forces are known.
 */
function bySpins(
  { formulation }: ShotSetup,
  part: Part,
  origin: readonly Real[],
  forces: readonly Real[],
  values: readonly Real[],
  byForces: readonly Real[][],
): Real[][] {
  const { space } = part.shape;
  const chord = minus(part.station(firstStationOf(formulation, part.head('count'))).position, part.station(0).position);
  const arm = plus(chord, minus(space.pose(values).u, space.pose(origin).u));
  return UNIT_AXES.slice(space.composes ? 0 : 2).map((axis) => {
    const spun = (list: readonly Real[]): Real[] => {
      const [force, moment] = space.vectors(list);
      return space.values(cross(axis, force), cross(axis, moment));
    };
    const rigid = [
      ...space.coordinatesOf(cross(axis, arm), { vector: axis, scalar: real(0) }),
      ...spun(values.slice(space.coordinates)),
      ...range(1 + part.shape.extras).map(() => real(0)),
    ];
    const turned = spun(forces);
    return rigid.map((rate, i) => turned.reduce((rest, force, j) => rest.sub(force.mul(byForces[j][i])), rate));
  });
}

export function shotKernel(setup: ShotSetup): ShotResults {
  const { key, space } = setup.shape;
  const traced = evaluationKernel('shot', setup.shape, (part) => {
    const { origin, forces, twists, frame, sense, pressure, state } = start(setup, part);
    const objective = isObjective(setup.shape);
    const [n, shifts] = [space.freedoms, space.composes ? 3 : 2];
    const directions = [
      ...space.variations(origin).map((direction, j) => (objective && j >= shifts ? [] : direction)),
      ...[...forces, frame].map((unknown): Direction => (unknown.constant === undefined ? [[unknown, 1]] : [])),
      part.path,
      ...twists.map((twist): Direction => [[twist, 1]]),
    ];
    const sharing =
      space.action === 'space'
        ? [...range(2 * n).slice(objective ? n : 3), ...twists.map((_, k) => 2 * n + 2 + k)]
        : [];
    // No step depends on where it is, so the origin's displacement and its rates stay out of the loop.
    const isShift = (i: number): boolean => SLOTS[space.action][i] < 3;
    const far = foldWithRates(
      part.head('count'),
      state.map((y, i) => (isShift(i) ? real(0) : y)),
      directions,
      (i, y) => move(setup, 'advance', y, stationsOf(setup, part, i), part.factors, frame),
      sharing,
      (i, y) => move(setup, 'sketch', y, stationsOf(setup, part, i), part.factors, frame),
    );
    const end = far.state.map(held);
    const landed = end.slice(0, space.coordinates).map((y, i) => (isShift(i) ? y.add(origin[i]) : y));
    const farForces = shifted(end.slice(space.coordinates).slice(0, space.freedoms), landed, pressure);
    const works = end.slice(end.length - twists.length);
    const values = [...landed, ...[...farForces, pressure, ...works].map((value) => value.mul(sense))];
    const { u, R } = space.pose(landed);
    const varied = [...space.coordinatesOf(u, { vector: R.spin, scalar: real(0) }), ...values.slice(landed.length)];
    const rates = directions.map((direction, d) =>
      ratesAlong(varied, [...direction, ...end.map((y, i) => [y, far.rates[d][i]] as const)]),
    );

    if (objective)
      rates.splice(shifts, n - shifts, ...bySpins(setup, part, origin, forces, values, rates.slice(n, 2 * n)));

    const stored: Real[] = [];
    // The sense is ±1, which the tracer cannot know.
    const squared = sense.square().node;
    const entries = values.map((value, i) =>
      [value, ...rates.map((column) => column[i])].map((entry, order) => {
        const constant = entry.node === squared ? 1 : entry.constant;
        return constant === undefined ? { place: stored.push(order > 0 ? rough(entry) : entry) - 1 } : { constant };
      }),
    );
    layouts.set(key, { entries, size: stored.length });
    part.output('results').write(part.at.mul(stored.length), stored);
  });
  return { kernel: traced, ...(layouts.get(key) as Omit<ShotResults, 'kernel'>) };
}

const stateSize = ({ formulation, shape: { space, extras } }: ShotSetup): number =>
  space.coordinates + space.freedoms + 2 * extras + (formulation.begin ? 1 : 0);

/** A trail holds the state and the frame. With prestress it is of a buckling mode: those, then the mode's. */
export const trailSize = (setup: ShotSetup): number =>
  (setup.shape.kinematics === 'prestress' ? 2 : 1) * (stateSize(setup) + 1);

/** Of a trail: the coordinates and forces, or those of its mode. */
export const fieldsIn = <T>(setup: ShotSetup, trail: readonly T[]): T[] =>
  trail.slice(-stateSize(setup) - 1).slice(0, setup.shape.space.coordinates + setup.shape.space.freedoms);

function advanceTrail(setup: ShotSetup, trail: readonly Real[], stations: Stations, factors: readonly Real[]): Real[] {
  const size = stateSize(setup);
  const base = trail.slice(0, size + 1).map(held);
  const next = [...move(setup, 'advance', base.slice(0, size), stations, factors, base[size]), base[size]];
  if (trail.length === base.length) return next;
  return [
    ...next,
    ...ratesAlong(
      next,
      base.map((value, i) => [value, trail[base.length + i]]),
    ),
  ];
}

/** Records the state at the bounds of each step of every piece, in the places of the stations there. */
export function trailKernel(setup: ShotSetup): Kernel {
  const { shape } = setup;
  return kernel(`trail ${shape.key}`, (k) => {
    const part = new Part(k, shape, k.item, 'input');
    const { origin, forces, twists, frame, state } = start(setup, part);
    const first = [...state, frame];
    if (shape.kinematics === 'prestress') {
      const mode = k.input('mode');
      const rates = [...part.coordinates(0, mode), ...part.forces(0, shape.forces + shape.extras, mode)];
      const direction = [...origin, ...forces, ...twists].map((unknown, j) => [unknown, rates[j]] as const);
      first.push(
        ...ratesAlong(first, shape.nodes > 2 ? [...direction, [frame, part.coordinates(2, mode)[2]]] : direction),
      );
    }
    const record = (step: Position, trail: readonly Real[]): void => {
      const station = part.head('firstStation').add(firstStationOf(setup.formulation, step));
      k.output('trail').write(station.mul(trail.length), trail);
    };
    const last = fold(part.head('count'), first, (i, trail) => {
      record(i, trail);
      return advanceTrail(setup, trail, stationsOf(setup, part, i), part.factors);
    });
    record(part.head('count'), last);
  });
}

/** Every field of a station, as block and name. */
export const stationFieldsOf = ({ layout }: PartShape): (readonly [block: string, name: string])[] =>
  Object.entries(layout).flatMap(([block, names]) =>
    block === 'part' ? [] : names.map((name) => [block, name] as const),
  );

/**
 * Coordinates and forces part of the way through a step. `input` holds each place's trail and the factors. `stations` holds
 * the first station of every shortened step, then every second one, and so on.
 */
export function partStepKernel(setup: ShotSetup): Kernel {
  const { key, space, channels } = setup.shape;
  const names = stationFieldsOf(setup.shape).map(String);
  return kernel(`part step ${key}`, (k) => {
    const [size, outputs] = [trailSize(setup), space.coordinates + space.freedoms];
    const given = k
      .input('input')
      .read(k.item.mul(size + channels), size + channels)
      .map(held);
    const stations: Stations = (factors) =>
      setup.formulation.places.map((_, i) => {
        const record = k.input('stations').read(k.count('places').mul(i).add(k.item).mul(names.length), names.length);
        return readStation(space.action, (...field) => record[names.indexOf(String(field))] ?? real(0), factors);
      });
    const end = advanceTrail(setup, given.slice(0, size), stations, given.slice(size));
    k.output('output').write(k.item.mul(outputs), fieldsIn(setup, end));
  });
}
