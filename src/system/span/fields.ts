// Motions and forces anywhere on linear spans: by equilibrium from each one's start, and by the series of its strains.
import {
  PRESTRESS_TERMS,
  spanMotionKernel,
  spanPrestressKernel,
  stationForcesKernel,
  stationMotionKernel,
} from '../../../kernels/assembly/span-fields.ts';
import { isLoaded, type SpanSetup } from '../../../kernels/assembly/span-kernels.ts';
import type { Theory } from '../../../kernels/elements/formulation.ts';
import { GROUP, type Kernel } from '../../../kernels/language/graph.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { legendreIntegrals } from '../../../kernels/math/legendre.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import { type Arguments, type Block, laneStart } from '../../backends/backend.ts';
import { pack, unpack, unpackAll } from '../../backends/packing.ts';
import { add, at, type Grid, ONE, perPoint, pick, spanning, type Vector, ZERO } from '../../base/grid.ts';
import { gather, indices } from '../../base/sampling.ts';
import { inSpace, type Values, valuesOf } from '../../model/freedoms.ts';
import type { Member } from '../../model/member.ts';
import {
  type Axes,
  addVectors,
  crossVectors,
  fromLocal,
  scaleVector,
  subtractVectors,
  vectorOf,
} from '../../model/vectors.ts';
import { strainEnergy } from '../integrate.ts';
import type { PartPlaces } from '../parts.ts';
import type { Places, Segments } from '../segments.ts';
import type { Pieces } from '../shot/pieces.ts';
import { nodeMotion } from '../solution.ts';
import type { MemberSolution, Prestress } from '../solved.ts';
import type { MixedState, MixedSystem } from '../system.ts';

/** One member's spans, as their fields read them. */
export interface Spans {
  readonly index: number;
  readonly member: Member;
  readonly theory: Theory;
  readonly pieces: Pieces;
  readonly segments: Segments;
  readonly setup: SpanSetup;
  /** The results of `spanKernel`, by span. */
  readonly span: Readonly<Record<string, Grid>>;
  readonly arguments: Readonly<Record<'stations' | 'laws' | 'rule' | 'scratch' | 'loadSeries', Block>>;
}

/** The integrals of each span's series from its start to the places. */
function integralsAt(series: Block, { action, points: terms }: SpanSetup, { segment, t }: Places): Grid[] {
  const components = SLOTS[action].length;
  const shape = [segment, t, { ...ONE, lanes: series.lanes }];
  const results = indices(components).map(() => spanning(shape));
  const { points, lanes } = results[0];
  const integrals = new Float64Array(terms);
  const { data } = series;
  for (let point = 0, i = 0; point < points; point++) {
    for (let lane = 0; lane < lanes; lane++, i++) {
      if (lane === 0 || t.lanes > 1) legendreIntegrals(2 * at(t, point, lane) - 1, integrals);
      const first = laneStart(series, lane) + at(segment, point, lane) * terms * components * GROUP;
      for (let c = 0; c < components; c++) {
        let total = 0;
        for (let degree = terms - 1; degree >= 0; degree--)
          total += data[first + (degree * components + c) * GROUP] * integrals[degree];
        results[c].data[i] = total;
      }
    }
  }
  return results;
}

type Wrench = readonly [linear: Vector, angular: Vector];

const gathered = (vector: Vector, segment: Grid): Vector =>
  vectorOf((i) => (vector[i] === ZERO ? ZERO : gather(vector[i], segment)));

export class SpanFields implements MemberSolution {
  readonly segments: Segments;
  readonly stops: readonly number[];
  readonly #system: MixedSystem;
  readonly #state: MixedState;
  readonly #spans: Spans;
  readonly #axes: Axes;
  /** By span, at its start: the position, and the resultants in global axes. */
  #starts?: { position: Vector; resultants: Wrench };
  #motionSeries?: Block;

  constructor(system: MixedSystem, state: MixedState, spans: Spans) {
    const axis = (i: number): Vector => vectorOf((j) => spans.span[`axis${i}${j}`] ?? ZERO);
    this.#system = system;
    this.#state = state;
    this.#spans = spans;
    this.#axes = [axis(0), axis(1), axis(2)];
    this.segments = spans.segments;
    this.stops = system.numbering.members[spans.index].stops;
  }

  landmarks(kind: 'nodes' | 'gauss'): Places {
    const { list } = this.#spans.pieces;
    const gauss = gaussRule(this.#spans.setup.points).points.map((x) => (x + 1) / 2);
    const places = list.flatMap(({ first }, span) =>
      (kind === 'gauss' ? gauss : first === span ? [0] : []).map((t) => [span, t]),
    );
    if (kind === 'nodes') places.push([list.length - 1, 1]);
    return { segment: perPoint(places.map(([span]) => span)), t: perPoint(places.map(([, t]) => t)) };
  }

  stopMotion(stop: number): Values {
    const { nodes } = this.#system.numbering.members[this.#spans.index];
    return nodeMotion(this.#system, this.#state, nodes[this.stops[stop]]);
  }

  /** Over the spans: the unknowns that `placesOf` names for each. */
  #unknowns(placesOf: (part: PartPlaces) => readonly number[]): Grid[] {
    const places = this.#system.elements[this.#spans.index].list.map(placesOf);
    return places[0].map((_, slot) =>
      pick(
        this.#state.unknowns,
        places.map((own) => own[slot]),
      ),
    );
  }

  /** From the kernels' units and the spans' axes. */
  #inGlobalAxes(values: Values, units: readonly Grid[], axes: Axes): Wrench {
    const [linear, angular] = inSpace(this.#spans.setup.action, values);
    return [scaleVector(fromLocal(axes, linear), units[0]), scaleVector(fromLocal(axes, angular), units[3])];
  }

  get #start(): { position: Vector; resultants: Wrench } {
    const { member, pieces } = this.#spans;
    this.#starts ??= {
      position: member.line.at(pick(pieces.bounds, indices(pieces.list.length))).position,
      resultants: this.#inGlobalAxes(
        this.#unknowns(({ forces }) => forces),
        this.#system.units.forces,
        this.#axes,
      ),
    };
    return this.#starts;
  }

  #arm(places: Places): Vector {
    const { position } = this.#spans.member.line.at(this.segments.s(places));
    return subtractVectors(position, gathered(this.#start.position, places.segment));
  }

  #integrated(series: Block, places: Places, units: readonly Grid[], more?: readonly Grid[]): Wrench {
    const [a, b, c] = this.#axes.map((axis) => gathered(axis, places.segment));
    const integrals = integralsAt(series, this.#spans.setup, places).map((own, i) => (more ? add(own, more[i]) : own));
    return this.#inGlobalAxes(integrals, units, [a, b, c]);
  }

  forces(places: Places): Values {
    const { setup, arguments: args } = this.#spans;
    let [force, moment] = this.#start.resultants.map((vector) => gathered(vector, places.segment));
    if (isLoaded(setup)) {
      const load = this.#integrated(args.loadSeries, places, this.#system.units.forces);
      [force, moment] = [subtractVectors(force, load[0]), subtractVectors(moment, load[1])];
    }
    return valuesOf(setup.action, force, subtractVectors(moment, crossVectors(this.#arm(places), force)));
  }

  #packedResultants(): Block {
    return pack(
      this.#system.job.backend,
      this.#unknowns(({ forces }) => forces),
      this.#spans.pieces.list.length,
    );
  }

  /** `units` are by freedom. */
  #atStations(kernel: Kernel, units: readonly Grid[], resultants: Block, more?: Arguments): Block {
    const { backend } = this.#system.job;
    const { setup, pieces, arguments: args } = this.#spans;
    const values = backend.allocate(resultants.size * (setup.points + 2), resultants.lanes);
    const own = { resultants, values, units: pack(backend, [units[0], units[3]], 1), ...more };
    backend.run(kernel, values.lanes, pieces.list.length, { ...args, ...own });
    return values;
  }

  stationForces(): Block {
    return this.#atStations(
      stationForcesKernel(this.#spans.setup),
      this.#system.units.forces,
      this.#packedResultants(),
    );
  }

  #seriesOfMotion(resultants: Block): Block {
    const { backend } = this.#system.job;
    const { setup, pieces, arguments: args } = this.#spans;
    const motionSeries = backend.allocate(resultants.size * setup.points, resultants.lanes);
    backend.run(spanMotionKernel(setup), resultants.lanes, pieces.list.length, { ...args, resultants, motionSeries });
    return motionSeries;
  }

  prestress(): Prestress {
    const { job, units } = this.#system;
    const { setup, pieces, arguments: args } = this.#spans;
    const [count, size] = [pieces.list.length, PRESTRESS_TERMS.length];
    const resultants = this.#packedResultants();
    const terms = job.backend.allocate(count * size, resultants.lanes);
    job.backend.run(spanPrestressKernel(setup), resultants.lanes, count, { ...args, resultants, terms });
    return { units, terms: indices(size).map((i) => unpack(terms, i, size, count)) };
  }

  /** `twisted` is the rigid motion from the twist of spans that warp, which their series leave out. */
  motion(places: Places, twisted?: readonly Grid[]): Values {
    const { job, units } = this.#system;
    const { setup, pieces } = this.#spans;
    const starts = this.#unknowns(({ nodes }) => nodes[0]);
    if (places === this.segments.stations && !twisted) {
      return job.backend.scoped(() => {
        const resultants = this.#packedResultants();
        const more = {
          motions: pack(job.backend, starts, pieces.list.length),
          motionSeries: this.#seriesOfMotion(resultants),
        };
        return unpackAll(
          this.#atStations(stationMotionKernel(setup), units.motions, resultants, more),
          places.t.points,
        );
      });
    }
    this.#motionSeries ??= job.backend.scoped(() => {
      const series = this.#seriesOfMotion(this.#packedResultants());
      // A copy, since the scope that asks for a motion may end before the next one does.
      return { ...series, data: series.data.slice() };
    });
    const [shift, turn] = inSpace(setup.action, starts).map((v) => gathered(v, places.segment));
    const [drift, bend] = this.#integrated(this.#motionSeries, places, units.motions, twisted);
    const rotation = addVectors(turn, bend);
    const moved = addVectors(
      addVectors(scaleVector(shift, units.length), drift),
      crossVectors(rotation, this.#arm(places)),
    );
    return valuesOf(setup.action, moved, rotation);
  }

  energy(): Grid {
    const { member, theory, setup } = this.#spans;
    return strainEnergy(this.#system.job.model, member, theory, this, false, setup.twists > 0);
  }
}
