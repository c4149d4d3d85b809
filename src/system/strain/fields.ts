// Motions and forces anywhere on a member of strain elements.

import { motionKernel, strainKernel } from '../../../kernels/assembly/strain-kernels.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { applyKernel, readAt, unpack } from '../../backends/packing.ts';
import {
  add,
  div,
  type Grid,
  mul,
  ONE,
  perPoint,
  pick,
  reducePoints,
  sub,
  type Vector,
  ZERO,
} from '../../base/grid.ts';
import { between, gather, indices, withPoints } from '../../base/sampling.ts';
import { type Axis, fromAxis } from '../../model/planar.ts';
import { FlatSection } from '../../model/rigidities.ts';
import { addVectors, scaleVector } from '../../model/vectors.ts';
import type { Job } from '../job.ts';
import type { Places, Segments } from '../segments.ts';
import type { MemberSolution } from '../solved.ts';
import type { StrainElements } from './elements.ts';
import type { RowSystem, Run } from './rows.ts';
import type { RowSolution } from './solvers.ts';

const three = ([a, b, c]: readonly Grid[]): Vector => [a, b, c];

/** The same force system, about a point that lies at (x, y) from the old one. */
const movedBy = ([Mx, My, V]: Vector, x: Grid, y: Grid): Vector => [sub(Mx, mul(y, V)), add(My, mul(x, V)), V];

export class StrainFields implements MemberSolution {
  readonly segments: Segments;
  readonly spansBreaks = true;
  readonly stops: readonly number[];
  readonly #job: Job;
  readonly #elements: StrainElements;
  readonly #system: RowSystem;
  readonly #solved: () => RowSolution;
  readonly #member: number;
  #endForces?: readonly [Vector, Vector];

  /** The system is solved whole only if a field is read. */
  constructor(
    job: Job,
    elements: StrainElements,
    { system, solved }: { system: RowSystem; solved: () => RowSolution },
    member: number,
    stops: readonly number[],
  ) {
    this.#job = job;
    this.#elements = elements;
    this.#system = system;
    this.#solved = solved;
    this.#member = member;
    this.segments = elements.segments;
    this.stops = stops;
  }

  get #run(): Run {
    return this.#system.runs[this.#member];
  }

  landmarks(kind: 'nodes' | 'gauss'): Places {
    const { count } = this.segments;
    const ts =
      kind === 'nodes'
        ? [0, 0.5]
        : gaussRule(this.#elements.formulation.strains[2].gauss).points.map((xi) => (xi + 1) / 2);
    const places = indices(count).flatMap((segment) => ts.map((t) => [segment, t]));
    if (kind === 'nodes') places.push([count - 1, 1]);
    return { segment: perPoint(places.map(([segment]) => segment)), t: perPoint(places.map(([, t]) => t)) };
  }

  #axis(end: 0 | 1): Axis {
    const { geometry } = this.#elements;
    return [geometry[8 + 2 * end], geometry[9 + 2 * end]];
  }

  stopMotion(stop: number): Vector {
    const node = this.stops[stop];
    const end = node === this.segments.count ? 1 : 0;
    const freedoms = this.#run.freedoms[node - end];
    const values = three(
      (end ? freedoms.slice(-3) : freedoms.slice(0, 3)).map((freedom) => unpack(this.#solved().motion, freedom)),
    );
    const [c, s] = this.#axis(end);
    return fromAxis([pick(c, [node - end]), pick(s, [node - end])], values);
  }

  /** What the kernels for a place on an element take first. */
  #situation({ segment, t }: Places): Grid[] {
    const { freedoms, pattern } = this.#run;
    const u = indices(pattern.freedoms).map((j) =>
      readAt(this.#solved().motion, gather(perPoint(freedoms.map((own) => own[j])), segment)),
    );
    return [...this.#elements.geometryOf(segment), sub(mul(t, 2), 1), ...u];
  }

  motion(places: Places): Vector {
    return three(applyKernel(this.#job.backend, motionKernel(this.#elements.formulation), this.#situation(places)));
  }

  /** Each row's stress, over the elements. */
  #stresses(): Grid[] {
    const { pattern, start } = this.#run;
    return pattern.rows.map((_, r) =>
      unpack(this.#solved().stresses, start.stresses + r, pattern.rows.length, this.segments.count),
    );
  }

  #rowStrains(stresses: readonly Grid[]): Grid[] {
    const { pattern } = this.#run;
    const { weights } = this.#elements;
    return pattern.rows.map(({ strain }, r) => div(stresses[r], weights[strain]));
  }

  energy(): Grid {
    const stresses = this.#stresses();
    const work = this.#rowStrains(stresses).reduce((total, strain, r) => add(total, mul(strain, stresses[r])), ZERO);
    return reducePoints(withPoints(work, this.segments.count), (total, part) => total + part / 2, 0);
  }

  /** The resultants at both ends of each element, from the forces that its nodes put on it. */
  #ends(): readonly [Vector, Vector] {
    if (this.#endForces) return this.#endForces;
    const { start, step } = this.#run;
    const loads = this.#system.elementLoads[this.#member];
    const nodal = indices(step.ends).map((i) => {
      const force = unpack(this.#solved().ends, start.ends + i, step.ends, this.segments.count);
      return loads ? sub(force, loads[i < 3 ? i : loads.length - step.ends + i]) : force;
    });
    this.#endForces = [
      scaleVector(fromAxis(this.#axis(0), three(nodal)), -1),
      fromAxis(this.#axis(1), three(nodal.slice(-3))),
    ];
    return this.#endForces;
  }

  /** Statics from each end, blended: an element that lacks a rigid tilt does not quite balance its own end moments. */
  forces(places: Places): Vector {
    const { segment, t } = places;
    const elements = this.#elements;
    const [first, last] = this.#ends().map((forces) => three(forces.map((force) => gather(force, segment))));
    const { position } = elements.member.line.at(this.segments.s(places));
    const [x, y] = [0, 1].map((i) => sub(position[i], gather(elements.positions[i], mul(segment, 2))));
    const [backX, backY] = [0, 1].map((i) => mul(gather(elements.geometry[i], segment), -2));
    const withLoads = (forces: Vector, from: Grid, to: Grid, sign: number): Vector => {
      const resultant = elements.loads(segment, from, to)?.slice(-3);
      return movedBy(resultant ? addVectors(forces, scaleVector(three(resultant), sign)) : forces, x, y);
    };
    const [fromStart, fromEnd] = [withLoads(first, ZERO, t, -1), withLoads(movedBy(last, backX, backY), t, ONE, 1)];
    return three(fromStart.map((force, i) => between(force, fromEnd[i], t)));
  }

  strainForces(places: Places): Vector {
    const { formulation, factors, member } = this.#elements;
    const own = [...factors, ...this.#rowStrains(this.#stresses())].map((grid) => gather(grid, places.segment));
    const strains = applyKernel(this.#job.backend, strainKernel(formulation), [...this.#situation(places), ...own]);
    const section = new FlatSection(member, this.#job.model.batch, this.segments.sInside(places));
    const [x, y] = member.line.at(
      member.line.hasCorners ? this.segments.sInside(places) : this.segments.s(places),
    ).tangent;
    return fromAxis(
      [x, y],
      three(section.rigidities(formulation.theory).map((rigidity, i) => mul(rigidity, strains[i]))),
    );
  }
}
