// One member's strain elements: their geometry, stiffness and loads.

import {
  expandFactors,
  LOAD_POINTS,
  loadKernel,
  type StrainLayout,
  strainLayout,
} from '../../../kernels/assembly/strain-kernels.ts';
import type { StrainFormulation } from '../../../kernels/elements/element.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import { applyKernel } from '../../backends/packing.ts';
import { StudyError } from '../../base/fault.ts';
import {
  add,
  combine,
  div,
  type Grid,
  map,
  mul,
  ONE,
  perPoint,
  pick,
  reducePoints,
  stack,
  sub,
  ZERO,
  zip,
} from '../../base/grid.ts';
import { nullVector } from '../../base/null-vector.ts';
import { between, clamp, gather, indices, subdivide, withPoints } from '../../base/sampling.ts';
import { breaksOf } from '../../model/breaks.ts';
import { merged, rowsOf } from '../../model/curves/scan.ts';
import { valuesOf } from '../../model/freedoms.ts';
import { extentOf, formulasOfLoad, intensityOf } from '../../model/line-loads.ts';
import { flatStations, type Member, type Mesh } from '../../model/member.ts';
import type { Axis } from '../../model/planar.ts';
import { FlatSection } from '../../model/rigidities.ts';
import type { LineLoadSpec } from '../../study/spec.ts';
import type { Job } from '../job.ts';
import { Segments } from '../segments.ts';
import { stiffnessFactors } from './factors.ts';

export class StrainElements {
  readonly member: Member;
  readonly formulation: StrainFormulation;
  readonly layout: StrainLayout;
  readonly segments: Segments;
  /** Each element's own number. */
  readonly all: Grid;
  /** Over the elements, as the kernels take it. */
  readonly geometry: readonly Grid[];
  /** Where each element starts. */
  readonly origin: readonly [Grid, Grid];
  readonly factors: readonly Grid[];
  /** Of each strain, at the middle. */
  readonly rigidities: readonly Grid[];
  readonly halfChord: Grid;
  #weights?: readonly Grid[];
  /** By load, in order: where its integral is cut, so that a jump does not change its total. */
  readonly #breaks: readonly Grid[][];
  readonly #job: Job;

  constructor(job: Job, member: Member, formulation: StrainFormulation, mesh: Mesh, axes: Axis) {
    const { batch } = job.model;
    this.#job = job;
    this.member = member;
    this.formulation = formulation;
    this.layout = strainLayout(formulation);
    this.segments = new Segments(mesh);
    const { count } = this.segments;
    const elements = indices(count);
    this.all = perPoint(elements);
    this.#breaks = member.loads.map((load) => {
      if (load.curvature)
        throw new StudyError(
          load.place,
          `${member.spec.element.type} takes no free curvature`,
          'Use auto or shooting3d',
        );
      const breaks = breaksOf(member.spec, batch, member.line, formulasOfLoad(load));
      return breaks.length > 0 ? rowsOf(merged(breaks)) : [];
    });

    const nodes = flatStations(member, batch, mesh.toS(subdivide(mesh.bounds, new Array<number>(count).fill(2))));
    const [starts, middles, ends] = [0, 1, 2].map((first) => indices(count, first, 2));
    const [x, y] = [0, 1].map((i) => [starts, middles, ends].map((at) => pick(nodes.position[i], at)));
    const a = [x, y].map(([first, , last]) => mul(sub(last, first), 0.5));
    const b = [x, y].map(([first, middle, last]) => sub(sub(last, middle), sub(middle, first)));
    const tangents = [starts, ends].flatMap((at, t) =>
      member.line.hasCorners
        ? member.line.at(this.segments.sInside({ segment: this.all, t: perPoint([t]) })).tangent.slice(0, 2)
        : [0, 1].map((i) => pick(nodes.tangent[i], at)),
    );
    const frames = [elements, indices(count, 1)].flatMap((at) => axes.map((part) => pick(part, at)));
    this.geometry = [...a, ...b, ...tangents, ...frames];
    this.origin = [x[0], y[0]];

    const squared = add(mul(a[0], a[0]), mul(a[1], a[1]));
    const skew = div(add(mul(a[0], b[0]), mul(a[1], b[1])), squared);
    const bow = div(sub(mul(a[0], b[1]), mul(a[1], b[0])), squared);
    // A parabola that doubles back, or whose ends nearly meet, is no likeness of the curve.
    const fold = zip(skew, bow, (p, q) => (Math.abs(q) < 1e3 ? Math.abs(p) / (1 + Math.abs(q)) : 1));
    batch.require(
      fold,
      (value) => value < 1,
      member.spec.place,
      () => [
        `an element of member ${member.spec.name} spans too much of the curve for a parabola to follow it`,
        'Raise divisions',
      ],
    );

    const { middle, relative } = this.#sampleRigidities();
    this.rigidities = middle;
    this.halfChord = map(squared, Math.sqrt);
    const scales = { weights: job.backend.accelerator ? this.weights : [], squared };
    this.factors = stiffnessFactors(job, formulation, [skew, bow, ...relative], scales);
  }

  /** What multiplies the square of each strain's rows. */
  get weights(): readonly Grid[] {
    this.#weights ??= this.rigidities.map((rigidity) => mul(rigidity, this.halfChord));
    return this.#weights;
  }

  /** `s` at some values of ξ in every element, one value after the other. */
  #fractions(xis: readonly number[]): Grid {
    const { count } = this.segments;
    const segment = perPoint(xis.flatMap(() => indices(count)));
    return this.segments.s({ segment, t: perPoint(xis.flatMap((xi) => new Array<number>(count).fill((xi + 1) / 2))) });
  }

  #sampleRigidities(): { middle: Grid[]; relative: Grid[] } {
    const { strains, theory } = this.formulation;
    const { count } = this.segments;
    const rules = strains.map(({ gauss }) => gaussRule(gauss).points);
    // The ends are included so that a section that vanishes there is refused.
    const xis = [...new Set([0, ...rules.flat(), -1, 1])];
    const rigidities = new FlatSection(this.member, this.#job.model.batch, this.#fractions(xis)).rigidities(theory);
    const at = (strain: number, xi: number): Grid => pick(rigidities[strain], indices(count, count * xis.indexOf(xi)));
    const middle = rules.map((_, strain) => at(strain, 0));
    const relative = rules.flatMap((points, strain) =>
      points.map((xi) => (rigidities[strain].points === 1 ? ONE : div(at(strain, xi), middle[strain]))),
    );
    return { middle, relative };
  }

  /**
   * The loads on the given elements between two fractions of each: the consistent nodal loads, then the resultant about
   * the element's start. Undefined if the member has no load.
   */
  loads(segment: Grid, from: Grid, to: Grid): Grid[] | undefined {
    let total: Grid[] | undefined;
    for (const [i, load] of this.member.loads.entries()) {
      const fractionOf = (s: Grid): Grid => this.segments.fraction(segment, s);
      const extent = load.between && extentOf(load, this.#job.model.batch).map((s) => clamp(fractionOf(s), from, to));
      const [first, last] = extent ?? [from, to];
      const marks = [first, ...this.#breaks[i].map((s) => clamp(fractionOf(s), first, last)), last];
      for (let k = 1; k < marks.length; k++) {
        const part = this.#smoothLoad(load, segment, marks[k - 1], marks[k]);
        total = total ? total.map((sum, j) => add(sum, part[j])) : part;
      }
    }
    return total;
  }

  #smoothLoad(load: LineLoadSpec, segment: Grid, t0: Grid, t1: Grid): Grid[] {
    const { model, backend } = this.#job;
    const { member, segments } = this;
    const count = Math.max(segment.points, t0.points, t1.points);
    const points = gaussRule(LOAD_POINTS).points.map((xi) => between(t0, t1, perPoint([(xi + 1) / 2])));
    const s = stack(points.map((t) => withPoints(segments.s({ segment, t }), count)));
    const { force, torque } = intensityOf(load, member, model, s, () => member.line.at(s));
    const forces = valuesOf(model.action, force, torque);
    const intensities = points.flatMap((_, g) => forces.map((force) => pick(force, indices(count, g * count))));
    const inputs = [...this.geometryOf(segment), ...[t0, t1].map((t) => sub(mul(t, 2), 1)), ...intensities];
    return applyKernel(backend, loadKernel(this.formulation, load.per), inputs);
  }

  geometryOf(segment: Grid): Grid[] {
    return this.geometry.map((field) => gather(field, segment));
  }

  /** The rank of the shear rows beyond the constraints that a thin beam should have, in the worst element. */
  spuriousConstraints(): Grid {
    const shear = expandFactors(this.layout.factors, this.factors, ZERO)[2];
    const modes = shear[0].length;
    const [excess] = combine(shear.flat(), 1, (entries, out) => {
      const column = (k: number): number => Math.hypot(...shear.map((_, i) => entries[i * modes + k]));
      // A straight element's further columns hold nothing but the rounding of its coordinates.
      const scales = indices(modes).map((k) => (column(k) > 1e-10 * column(0) ? 1 / column(k) : 0));
      const rows = shear.map((_, i) => scales.map((scale, k) => entries[i * modes + k] * scale));
      out[0] = Math.max(0, nullVector(rows, modes, 1e-5).rank - this.formulation.trueConstraints);
    });
    return reducePoints(excess, Math.max, 0);
  }
}
