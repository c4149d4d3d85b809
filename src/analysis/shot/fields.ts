// Motions and forces anywhere on shot elements, by shooting there.
import { partStepKernel, type ShotSetup, trailKernel, trailSize } from '../../../kernels/solvers/shot-kernels.ts';
import { add, combine, type Grid, mul, perPoint, pick, stack, type Vector, ZERO } from '../../algebra/grid.ts';
import { between, gather, indices, withPoints } from '../../algebra/sampling.ts';
import { applyKernel, pack, unpackAll } from '../../backends/packing.ts';
import { fromAxis, toAxis } from '../../model/planar.ts';
import { FlatSection } from '../../model/rigidities.ts';
import { integrateOver } from '../integrate.ts';
import { type MemberSolution, type Places, Segments, type Solution } from '../solution.ts';
import { loadRecord, stepRecords } from './steps.ts';
import type { Group, ShotSystem } from './system.ts';

/** The unknowns of every case, as points, with the load factors. */
export interface ShotState {
  readonly kinematics: ShotSetup['kinematics'];
  readonly unknowns: Grid;
  readonly factor: Grid;
  readonly constantFactor: Grid;
  /** With prestress: the buckling mode, whose fields are then the ones given. */
  readonly mode?: Grid;
}

const same = (grid: Grid): Grid => grid;

function valuesAt({ units }: ShotSystem, state: ShotState, freedoms: readonly number[]): Vector {
  const value = (slot: number): Grid => mul(pick(state.mode ?? state.unknowns, [freedoms[slot]]), units.motions[slot]);
  return [value(0), value(1), value(2)];
}

class ShotFields implements MemberSolution {
  readonly segments: Segments;
  readonly stops: readonly number[];
  readonly #system: ShotSystem;
  readonly #state: ShotState;
  readonly #index: number;
  readonly #group: Group;
  readonly #trailOf: (group: Group) => readonly Grid[];
  #last?: { places: Places; values: readonly Grid[] };

  constructor(system: ShotSystem, state: ShotState, index: number, trailOf: (group: Group) => readonly Grid[]) {
    this.#system = system;
    this.#state = state;
    this.#index = index;
    this.#group = system.groups.find(({ members }) => members.includes(index)) as Group;
    this.#trailOf = trailOf;
    this.segments = new Segments({ bounds: system.members[index].pieces.bounds, toS: same, fromS: same });
    this.stops = system.numbering.members[index].stops;
  }

  /** A shot integrates everywhere, so its `gauss` points are the middles of its elements' steps. */
  landmarks(kind: 'nodes' | 'gauss'): Places {
    const { list } = this.#system.members[this.#index].pieces;
    const places = list.flatMap(({ first, steps }, piece) =>
      kind === 'gauss'
        ? indices(steps).map((step) => [piece, (step + 0.5) / steps])
        : first === piece
          ? [[piece, 0]]
          : [],
    );
    if (kind === 'nodes') places.push([list.length - 1, 1]);
    return { segment: perPoint(places.map(([piece]) => piece)), t: perPoint(places.map(([, t]) => t)) };
  }

  stopMotion(stop: number): Vector {
    const { job, numbering } = this.#system;
    const { axis } = job.model.joints[job.model.jointAt[this.#index][stop]];
    return fromAxis(axis, valuesAt(this.#system, this.#state, numbering.members[this.#index].nodes[this.stops[stop]]));
  }

  /** Takes up the trail at the step that holds each place, and goes the rest of the way. */
  #shoot(places: Places): readonly Grid[] {
    if (this.#last?.places === places) return this.#last.values;
    const { job, units, members } = this.#system;
    const { member, formulation, pieces, firstSteps } = members[this.#index];
    const group = this.#group;
    const before = group.members
      .filter((m) => m < this.#index)
      .reduce((total, m) => total + (members[m].firstSteps.at(-1) ?? 0), 0);
    const { segment, t } = places;
    const [step, start, direction] = combine([segment, t], 3, (input, out) => {
      const { steps, reversed } = pieces.list[input[0]];
      const done = Math.min(steps - 1, Math.floor((reversed ? 1 - input[1] : input[1]) * steps));
      out[0] = before + firstSteps[input[0]] + done;
      out[1] = reversed ? (steps - done) / steps : done / steps;
      out[2] = reversed ? -1 : 1;
    });
    const count = step.points;
    const stations = [start, between(start, t, perPoint([0.5])), t].map(
      (fraction): Places => ({ segment, t: fraction }),
    );
    const s = stack(stations.map((station) => withPoints(this.segments.s(station), count)));
    const inside = pieces.broken
      ? stack(stations.map((station) => withPoints(this.segments.sInside(station), count)))
      : s;
    const points = [0, 1, 2].map((i) => indices(count, i * count));
    const records = stepRecords(job.model, member, formulation.theory, units, {
      s,
      inside,
      stations: points,
      direction,
    });

    const { kinematics, factor, constantFactor } = this.#state;
    const trail = this.#trailOf(group).map((field) => gather(field, step));
    const inputs = [
      ...trail,
      factor,
      constantFactor,
      ...records.geometry,
      ...records.compliances,
      ...loadRecord(records, group.loads),
    ];
    const scaled = applyKernel(job.backend, partStepKernel(group.setup(kinematics)), inputs);
    const values = scaled.map((value, i) =>
      i < 3 ? mul(value, units.motions[i]) : mul(mul(value, direction), units.forces[i - 3]),
    );
    this.#last = { places, values };
    return values;
  }

  motion(places: Places): Vector {
    const [a, b, single] = this.#shoot(places);
    return [a, b, single];
  }

  forces(places: Places): Vector {
    const [, , , a, b, single] = this.#shoot(places);
    return [a, b, single];
  }

  energy(): Grid {
    const { job, members } = this.#system;
    const { member, formulation } = members[this.#index];
    return integrateOver(member, this.segments, (places, s) => {
      const [tx, ty] = member.line.at(s).axes[0];
      const [c0, c1, c2] = new FlatSection(member, job.model.batch, s).compliance(formulation.theory);
      const local = toAxis([tx, ty], this.forces(places));
      const turn = this.#state.kinematics === 'exact' ? this.motion(places)[2] : ZERO;
      const inPlane = job.model.action === 'in-plane';
      return combine([...local, turn, c0, c1, c2], 1, (v, out) => {
        const along = v[0] * Math.cos(v[3]) + v[1] * Math.sin(v[3]);
        out[0] = (v[4] * along ** 2 + v[5] * (inPlane ? 2 * along * v[2] : v[1] ** 2) + v[6] * v[2] ** 2) / 2;
      })[0];
    });
  }
}

export function shotSolution(system: ShotSystem, state: ShotState): Solution {
  const { model, backend } = system.job;
  const trails = new Map<Group, readonly Grid[]>();
  const trailOf = (group: Group): readonly Grid[] => {
    const known =
      trails.get(group) ??
      backend.scoped(() => {
        const { lanes } = model.batch;
        const setup = group.setup(state.kinematics);
        const [unknowns, mode] = [state.unknowns, state.mode].map(
          (grid) => grid && pack(backend, [grid], system.numbering.total),
        );
        const control = pack(backend, [state.factor, state.constantFactor], 1);
        const trail = backend.allocate(trailSize(setup) * group.stepCount, lanes);
        backend.run(trailKernel(setup), lanes, group.pieceCount, {
          ...group.arguments,
          state: unknowns,
          mode,
          control,
          trail,
        });
        return unpackAll(trail, group.stepCount);
      });
    trails.set(group, known);
    return known;
  };
  const members = system.members.map((_, m) => new ShotFields(system, state, m, trailOf));
  return {
    model,
    members,
    finite: state.kinematics === 'exact',
    factor: state.factor,
    constantFactor: state.constantFactor,
    jointMotion: (joint) => valuesAt(system, state, system.numbering.joints[joint]),
    energy: () => members.map((member) => member.energy()).reduce((a, b) => add(a, b)),
  };
}
