// The quantities of a state at places on a member.
import { SLOTS } from '../../../kernels/math/space.ts';
import type { Block } from '../../backends/backend.ts';
import { unpackAll } from '../../backends/packing.ts';
import { copying, runStages } from '../../backends/stages.ts';
import { type Place, StudyError } from '../../base/fault.ts';
import { div, type Grid, map, maxOver, ONE, type Vector, ZERO } from '../../base/grid.ts';
import { once } from '../../base/once.ts';
import { indices } from '../../base/sampling.ts';
import { listed } from '../../base/suggest.ts';
import type { Stations } from '../../model/centreline.ts';
import { rotated } from '../../model/finite-rotation.ts';
import { FREEDOMS_OF, inSpace, type Values } from '../../model/freedoms.ts';
import type { Member } from '../../model/member.ts';
import type { Model } from '../../model/model.ts';
import { heldInPlane } from '../../model/rod-section.ts';
import { curvingOf, type Section, sectionAt } from '../../model/sections/index.ts';
import { sectionResult } from '../../model/sections/results.ts';
import { ALIGNED, addVectors, dotVectors, norm, scaleVector, times, vectorOf } from '../../model/vectors.ts';
import type { Expression } from '../../study/expression.ts';
import type { SectionFunction } from '../../study/section-functions.ts';
import { theoryOf } from '../../study/section-spec.ts';
import { FREEDOMS, LOCAL_MOTIONS, POSITIONS, RESULTANTS, WARPING } from '../../study/spec.ts';
import { isRotation } from '../../system/joints.ts';
import type { Places } from '../../system/segments.ts';
import type { Solution } from '../../system/solved.ts';
import { counted } from '../../system/turns.ts';

/** `stress` where it comes near its highest, and elsewhere a bound that does not. No study can write this name. */
export const HIGH_STRESS = '#highStress';

const FIELDS = new Set<string>([
  's',
  'stress',
  HIGH_STRESS,
  ...POSITIONS,
  ...FREEDOMS,
  ...LOCAL_MOTIONS,
  ...RESULTANTS,
  ...WARPING,
]);
export const isField = (name: string): boolean => FIELDS.has(name);
export const indexIn = (names: readonly string[], name: string): number => names.indexOf(name);

export function lacking({ action, variant }: Model, name: string): readonly [cause: string, cure: string] {
  return [
    `there is no ${name} in a model that has only ${listed(FREEDOMS_OF[action], 'and')}`,
    `Use an element in space, such as shooting3d${variant.plane ? ', without "plane: xy"' : ''}`,
  ];
}

/** One of six global components. Only a motion that `plane: xy` holds is known to be zero. */
export function globalPart(model: Model, values: () => Values, name: string, i: number, place: () => Place): Grid {
  const slot = SLOTS[model.action].indexOf(i);
  if (slot >= 0) return values()[slot];
  if (model.variant.plane && name === FREEDOMS[i]) return ZERO;
  throw new StudyError(place(), ...lacking(model, name));
}

function inFixedFrame({ model, hub }: Solution, position: Vector): Vector {
  const spec = model.variant.hub;
  if (!spec || !hub) return position;
  const [center, axis] = [spec.center, spec.axis].map((v) => vectorOf((i) => model.batch.value(v[i])));
  const turn = scaleVector(axis, div(hub.angle, norm(axis)));
  return addVectors(center, rotated(turn, addVectors(position, scaleVector(center, -1))));
}

/** From a flat model's three resultants at each of so many places. The others are zero. */
function withAllSix({ action, batch: { backend } }: Model, own: Block, places: number): Block {
  const all = backend.allocate(6 * places, own.lanes);
  const targets = indices(places).flatMap((place) => SLOTS[action].map((slot) => 6 * place + slot));
  runStages(backend, [copying(backend, own, indices(own.size), all, targets)], own.lanes);
  return all;
}

/** Each quantity is worked out only when it is read. */
export class Fields {
  readonly #solution: Solution;
  readonly #member: Member;
  readonly s: () => Grid;
  readonly #inside: () => Grid;
  readonly #stations: () => Stations;
  readonly #motion: () => Values;
  /** The same, with the whole turns of its rotation. */
  readonly #wound: () => Values;
  /** One of N, V2, V3, T, M2 and M3. */
  readonly #resultant: (i: number) => Grid;
  /** All six, for a kernel, if another one makes them. */
  readonly #packed: (() => Block) | undefined;
  readonly #warping: () => Values;

  /** `stop` says that the one place is this stop, whose motion is known without interpolation. */
  constructor(solution: Solution, member: number, places: Places, stop?: number) {
    const { model, finite, turns } = solution;
    const own = solution.members[member];
    const { line, stops, spec } = model.members[member];
    this.#solution = solution;
    this.#member = model.members[member];
    this.s = once(() => (stop === undefined ? own.segments.s(places) : stops[stop].s));
    this.#inside = once(() => own.segments.sInside(places));
    this.#stations = once(() => line.at(spec.twist || line.hasCorners ? this.#inside() : this.s()));
    this.#motion = once(() => (stop === undefined ? own.motion(places) : own.stopMotion(stop)));
    this.#wound = once(() =>
      counted(this.#motion(), stop === undefined ? turns?.along(member, places) : turns?.atStop(member, stop)),
    );
    this.#warping = once(() => own.warping?.(places) ?? [ZERO, ZERO, ZERO]);
    const sectionForces = once(() => {
      const forces = (spec.element.recovery === 'strain' && own.strainForces?.(places)) || own.forces(places);
      const back = finite && scaleVector(inSpace(model.action, this.#motion())[1], -1);
      return inSpace(model.action, forces).map((vector) => (back ? rotated(back, vector) : vector));
    });
    const [{ backend }, { points }] = [model.batch, places.t];
    const packed = places === own.segments.stations ? own.stationForces?.bind(own) : undefined;
    const atStations =
      packed &&
      once(() =>
        inSpace(
          model.action,
          backend.scoped(() => unpackAll(packed(), points)),
        ),
      );
    this.#packed = packed && (model.action === 'space' ? packed : () => withAllSix(model, packed(), points));
    this.#resultant = atStations
      ? (i) => this.#fromStation(atStations()[i < 3 ? 0 : 1], i % 3)
      : (i) => this.#local(sectionForces(), i);
  }

  /** The section of a flat model may be turned about the tangent, out of the plane's axes. */
  #fromStation(vector: Vector, i: number): Grid {
    if (i === 0 || this.#solution.model.action === 'space' || this.#stations().isUpright) return vector[i];
    const [, [, , sine], [, , cosine]] = this.#stations().axes;
    return dotVectors(vector, i === 1 ? [ZERO, cosine, sine] : [ZERO, times(sine, -1), cosine]);
  }

  #local(vectors: readonly Vector[], i: number): Grid {
    return dotVectors(vectors[i < 3 ? 0 : 1], this.#stations().axes[i % 3]);
  }

  #section(): Section {
    const { spec, line } = this.#member;
    return sectionAt(spec, this.#solution.model.batch, line.variables(this.#inside()));
  }

  /** All that stresses the section: N, V2, V3, T, M2, M3, B and Tw. */
  #resultants(section = this.#section()): Grid[] {
    const own = RESULTANTS.map((_, i) => this.#resultant(i));
    const held = heldInPlane(this.#solution.model, this.#member, this.#inside(), section, this.#stations, own);
    return [...held, ...this.#warping().slice(1)];
  }

  /** Fails the cases in which a local axis has no part in the freedoms of a flat model. */
  #requireLocal(name: string, i: number, place: () => Place): void {
    const { model } = this.#solution;
    if (model.action === 'space') return;
    const aboutZ = i < 3 === (model.action === 'out-of-plane');
    const share = map(this.#stations().axes[i % 3][2], (z) => (aboutZ ? Math.abs(z) : 1 - Math.abs(z)));
    const most = maxOver(share);
    const sound = (value: number): boolean => !(value <= ALIGNED);
    if (!most.data.every(sound)) model.batch.require(most, sound, place(), () => lacking(model, name));
  }

  #stress(place: () => Place, onlyHighest: boolean): Grid {
    const { spec, line } = this.#member;
    const { action } = this.#solution.model;
    if (spec.isRigid) return ZERO;
    const section = this.#section();
    // The curvature may jump at a knot.
    const curving = () => curvingOf(line.knots.length > 0 ? line.at(this.#inside()) : this.#stations());
    // Holding a skew or coupled section in a plane adds resultants that no kernel knows.
    const areAll = action === 'space' || (line.tracing.isUpright && !section.compliance());
    const packed = areAll && theoryOf(spec.section).stress !== 'straight' ? this.#packed : undefined;
    const [, B, Tw] = this.#warping();
    const [N, V2, V3, T, M2, M3] = packed ? [] : this.#resultants(section);
    const six = packed ? { packed, canTwist: action === 'in-plane' ? ZERO : ONE } : { N, V2, V3, T, M2, M3 };
    const stress = section.stress({ ...six, B, Tw, onlyHighest }, curving);
    if (stress) return stress;
    const cure = 'Give it a shape, such as rectangle, or work the stress out from N, M2 and M3';
    throw new StudyError(place(), `"stress" needs a shape, and the section of member ${spec.name} has none`, cure);
  }

  /** `motion` replaces the member's own, as a joint's does beside a hinge. */
  value(name: string, place: () => Place, motion = isRotation(name) ? this.#wound : this.#motion): Grid {
    const { model } = this.#solution;
    if (name === 's') return this.s();
    if (name === 'stress' || name === HIGH_STRESS) return this.#stress(place, name === HIGH_STRESS);
    if (indexIn(WARPING, name) >= 0) return this.#warping()[indexIn(WARPING, name)];
    const [position, freedom, local, resultant] = [POSITIONS, FREEDOMS, LOCAL_MOTIONS, RESULTANTS].map((names) =>
      indexIn(names, name),
    );
    if (freedom >= 0) return globalPart(model, motion, name, freedom, place);
    if (position >= 0) {
      const moved = addVectors(this.#stations().position, inSpace(model.action, motion())[0]);
      return inFixedFrame(this.#solution, moved)[position];
    }
    if (local >= 0) {
      if (!model.variant.plane) this.#requireLocal(name, local, place);
      return this.#local(inSpace(model.action, motion()), local);
    }
    this.#requireLocal(name, resultant, place);
    return this.#resultant(resultant);
  }

  /** A section's property, or a stress in it. */
  sectionValue(name: SectionFunction, args: readonly Expression[], value: (argument: Expression) => Grid): Grid {
    const { spec, line } = this.#member;
    return sectionResult(name, args, {
      member: spec,
      batch: this.#solution.model.batch,
      variables: line.variables(this.#inside()),
      resultants: () => this.#resultants(),
      value,
    });
  }
}
