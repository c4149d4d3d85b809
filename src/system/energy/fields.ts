// Motions and forces anywhere on energy elements.

import { type EnergySetup, stationsPerElement } from '../../../kernels/assembly/energy-element.ts';
import {
  type BodyLoads,
  balanceKernel,
  balanceLayout,
  placeFields,
  placeKernel,
} from '../../../kernels/assembly/energy-fields.ts';
import { evenlySpaced, lagrangePolynomials } from '../../../kernels/elements/interpolation.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import type { Arguments } from '../../backends/backend.ts';
import { applyKernel, unpack } from '../../backends/packing.ts';
import { add, type Grid, map, mul, perPoint, sub, sumOver, type Vector, ZERO } from '../../base/grid.ts';
import { between, gather, indices } from '../../base/sampling.ts';
import { inSpace, type Values, valuesOf } from '../../model/freedoms.ts';
import { addVectors, crossVectors, NOTHING, vectorOf } from '../../model/vectors.ts';
import type { Records } from '../parts.ts';
import type { Places, Segments } from '../segments.ts';
import { motionOf, nodeMotion, stateArguments } from '../solution.ts';
import type { MemberSolution } from '../solved.ts';
import type { MixedState, MixedSystem } from '../system.ts';
import type { EnergyElements } from './elements.ts';
import { resultantsOf } from './recovery.ts';

const polynomialAt = (coefficients: readonly number[], xi: Grid): Grid =>
  map(xi, (x) => coefficients.reduceRight((total, c) => total * x + c, 0));

export class EnergyFields implements MemberSolution {
  readonly segments: Segments;
  readonly stops: readonly number[];
  readonly #system: MixedSystem;
  readonly #state: MixedState;
  readonly #elements: EnergyElements;
  readonly #body?: BodyLoads & { readonly arguments: Arguments };
  #balance?: readonly Grid[];
  #last?: { places: Places; records: Records; pose?: readonly Grid[] };

  /** `body` adds loads such as inertia to the balance of each element. */
  constructor(
    system: MixedSystem,
    state: MixedState,
    elements: EnergyElements,
    body?: BodyLoads & { readonly arguments: Arguments },
  ) {
    this.#system = system;
    this.#state = state;
    this.#elements = elements;
    this.#body = body;
    this.segments = elements.segments;
    this.stops = system.numbering.members[elements.index].stops;
  }

  landmarks(kind: 'nodes' | 'gauss'): Places {
    const { nodes, gauss } = this.#elements.formulation;
    const { count } = this.segments;
    const own = kind === 'nodes' ? evenlySpaced(nodes).slice(0, -1) : gaussRule(gauss).points;
    const places = indices(count).flatMap((segment) => own.map((xi) => [segment, (xi + 1) / 2]));
    if (kind === 'nodes') places.push([count - 1, 1]);
    return { segment: perPoint(places.map(([segment]) => segment)), t: perPoint(places.map(([, t]) => t)) };
  }

  stopMotion(stop: number): Values {
    const { nodes } = this.#system.numbering.members[this.#elements.index];
    return nodeMotion(this.#system, this.#state, nodes[this.stops[stop]]);
  }

  get #parts() {
    return this.#system.elements[this.#elements.index];
  }

  get #setup(): EnergySetup {
    return {
      formulation: this.#elements.formulation,
      shape: this.#system.groupOf(this.#parts).shape(this.#state.kinematics),
    };
  }

  /** Over the elements, as `balanceLayout` lists them. */
  #balanceOf(): readonly Grid[] {
    const { backend, model } = this.#system.job;
    this.#balance ??= backend.scoped(() => {
      const [setup, group] = [this.#setup, this.#system.groupOf(this.#parts)];
      const { size } = balanceLayout(setup);
      const balance = backend.allocate(size * group.count, model.batch.lanes);
      backend.run(balanceKernel(setup, this.#state.mode !== undefined, this.#body), model.batch.lanes, group.count, {
        ...group.arguments,
        ...stateArguments(this.#system, this.#state),
        ...this.#body?.arguments,
        balance,
      });
      return indices(size).map((i) =>
        unpack(balance, group.before(this.#parts).parts * size + i, size, this.segments.count),
      );
    });
    return this.#balance;
  }

  #at(places: Places) {
    if (this.#last?.places !== places)
      this.#last = { places, records: this.#elements.recordsAt(places, this.#system.units) };
    return this.#last;
  }

  /** A field of the given node of each place's element. */
  #ofNode({ segment }: Places, node: number, field: Grid): Grid {
    return gather(field, add(mul(segment, stationsPerElement(this.#elements.formulation)), node));
  }

  #evaluate(places: Places, forStrains: boolean): Grid[] {
    const [setup, system, { records }] = [this.#setup, this.#system, this.#elements];
    const { unknowns, factors, mode } = this.#state;
    const names = placeFields(setup, forStrains);
    const coordinates = (state: Grid, node: number): Grid[] =>
      indices(setup.shape.space.coordinates).map((j) => {
        const ofElements = perPoint(
          this.#parts.list.map(({ nodes }) => nodes[node][j] ?? system.scalarOf(nodes[node])),
        );
        return gather(state, gather(ofElements, places.segment));
      });
    const nodes = indices(setup.formulation.nodes);
    return applyKernel(system.job.backend, placeKernel(setup, forStrains, mode !== undefined), [
      gather(records.part.length, places.segment),
      ...indices(setup.shape.channels).map((channel) => factors[channel] ?? ZERO),
      ...nodes.flatMap((node) => [
        ...coordinates(unknowns, node),
        ...names.node.map(([block, name]) => this.#ofNode(places, node, records[block][name])),
      ]),
      ...names.place.map(([block, name]) => this.#at(places).records[block][name] ?? ZERO),
      ...(mode ? nodes.flatMap((node) => coordinates(mode, node)) : []),
    ]);
  }

  /** The coordinates in the state, followed by the mode's. */
  #pose(places: Places): readonly Grid[] {
    const known = this.#at(places);
    known.pose ??= this.#evaluate(places, false);
    return known.pose;
  }

  motion(places: Places): Values {
    return motionOf(this.#system, this.#state, this.#pose(places).slice(-this.#setup.shape.space.coordinates));
  }

  #inUnits(forces: Values): Values {
    const { job, units } = this.#system;
    return SLOTS[job.model.action].map((freedom, slot) => mul(forces[slot], units.forces[freedom]));
  }

  /** Statics from each end, blended: a theory of moderate rotations does not quite balance its own end moments. */
  #wrench({ segment, t }: Places, offset: number): [force: Vector, moment: Vector] {
    const setup = this.#setup;
    const { action, freedoms } = setup.shape.space;
    const [layout, balance] = [balanceLayout(setup), this.#balanceOf()];
    const read = (first: number): Grid[] => indices(freedoms, offset + first).map((i) => gather(balance[i], segment));
    const end = read(layout.end);
    let wrench = read(layout.start).map((start, i) => between(start, end[i], t));
    if (setup.shape.layout.loads.length === 0 && !this.#body) return [...inSpace(action, wrench)];
    const { points, weights } = gaussRule(setup.formulation.samples);
    for (const [q, polynomial] of lagrangePolynomials(points).entries()) {
      const integral = [0, ...polynomial.map((c, k) => c / (k + 1) / weights[q])];
      const passed = sub(polynomialAt(integral, sub(mul(t, 2), 1)), polynomialAt(integral, perPoint([-1])));
      wrench = read(layout.loads + q * freedoms).map((load, i) => add(wrench[i], mul(load, sub(t, passed))));
    }
    return [...inSpace(action, wrench)];
  }

  forces(places: Places): Values {
    const setup = this.#setup;
    const { action, finite, coordinates } = setup.shape.space;
    const { geometry } = this.#at(places).records;
    const place = vectorOf((i) => {
      const position = geometry[`position${i}`];
      return position ? sub(position, this.#ofNode(places, 0, this.#elements.records.geometry[`position${i}`])) : ZERO;
    });
    const moved = (first: number): Vector => (finite ? inSpace(action, this.#pose(places).slice(first))[0] : NOTHING);
    const arm = addVectors(place, moved(0));
    const [force, moment] = this.#wrench(places, 0);
    if (!this.#state.mode) return this.#inUnits(valuesOf(action, force, addVectors(moment, crossVectors(force, arm))));
    const [forceRate, momentRate] = this.#wrench(places, balanceLayout(setup).rates);
    const carried = addVectors(crossVectors(forceRate, arm), crossVectors(force, moved(coordinates)));
    return this.#inUnits(valuesOf(action, forceRate, addVectors(momentRate, carried)));
  }

  /** The stresses of the Gauss points, and the polynomial through them in between. */
  #interpolatedStresses({ segment, t }: Places): Grid[] {
    const setup = this.#setup;
    const { freedoms } = setup.shape.space;
    const { stresses, rates } = balanceLayout(setup);
    const shapes = lagrangePolynomials(gaussRule(setup.formulation.gauss).points).map((p) =>
      polynomialAt(p, sub(mul(t, 2), 1)),
    );
    return indices(freedoms, stresses + (this.#state.mode ? rates : 0)).map((i) =>
      shapes
        .map((shape, g) => mul(shape, gather(this.#balanceOf()[i + g * freedoms], segment)))
        .reduce((a, b) => add(a, b)),
    );
  }

  strainForces(places: Places): Values {
    const { space } = this.#setup.shape;
    const values = this.#evaluate(places, true).slice(-6 - space.coordinates);
    const turned = this.#state.kinematics === 'exact' && !this.#state.mode;
    return this.#inUnits(
      resultantsOf(space.action, this.#at(places).records, {
        strains: this.#elements.formulation.memory ? undefined : values.slice(0, 6),
        stresses: this.#interpolatedStresses(places),
        rotation: turned ? inSpace(space.action, motionOf(this.#system, this.#state, values.slice(6)))[1] : undefined,
      }),
    );
  }

  energy(): Grid {
    const { units } = this.#system;
    const total = sumOver(this.#balanceOf()[balanceLayout(this.#setup).energy]);
    return mul(total, mul(units.force, units.length));
  }
}
