// One member's strain elements: their geometry, stiffness and loads.

import {
  expandFactors,
  factorSize,
  GEOMETRY_FIELDS,
  LOAD_POINTS,
  loadKernel,
  NODE_FIELDS,
  nodeFields,
  parabolaKernel,
  rowsKernel,
  type StrainLayout,
  stiffnessInputs,
  stiffnessKernel,
  strainLayout,
} from '../../../kernels/assembly/strain-kernels.ts';
import type { StrainFormulation } from '../../../kernels/elements/element.ts';
import { gaussRule } from '../../../kernels/math/gauss.ts';
import type { Block, Stage } from '../../backends/backend.ts';
import { applyKernel, pack, unpack, unpackAll, widest } from '../../backends/packing.ts';
import { runStages } from '../../backends/stages.ts';
import { StudyError } from '../../base/fault.ts';
import {
  add,
  combine,
  div,
  type Grid,
  maxOver,
  minimum,
  mul,
  ONE,
  perPoint,
  pick,
  squareRoot,
  stack,
  sub,
  ZERO,
} from '../../base/grid.ts';
import { nullVector } from '../../base/null-vector.ts';
import { between, clamp, gather, indices, subdivide, withPoints } from '../../base/sampling.ts';
import { breaksOf } from '../../model/breaks.ts';
import { merged, rowsOf } from '../../model/curves/scan.ts';
import { Samples, traced } from '../../model/curves/traced.ts';
import { valuesOf } from '../../model/freedoms.ts';
import { extentOf, formulasOfLoad, intensityOf } from '../../model/line-loads.ts';
import { flatStations, type Member, type Mesh } from '../../model/member.ts';
import type { Axis } from '../../model/planar.ts';
import { FlatSection } from '../../model/rigidities.ts';
import type { LineLoadSpec } from '../../study/spec.ts';
import type { Job } from '../job.ts';
import { inEachSegment, Segments } from '../segments.ts';
import { factorsFromDevice } from './factors.ts';

/** The blocks that the kernels hand to each other. */
type Handed = 'nodes' | 'geometry' | 'input' | 'factors';

/** The most elements whose nodes get their parameters from the host. */
const MOST_INVERTED = 16;

export class StrainElements {
  readonly member: Member;
  readonly formulation: StrainFormulation;
  readonly layout: StrainLayout;
  readonly segments: Segments;
  /** Each element's own number. */
  readonly all: Grid;
  /** How many lanes its shapes have: one, if all cases share them. */
  readonly lanes: number;
  /** Of each strain, at the middle. */
  readonly rigidities: readonly Grid[];
  /** By element, once its stages have run: under 1 if its parabola follows the curve. */
  readonly misfit: Block;
  /** The `s` of the elements' ends and middles; and if the tangent may jump, that of each element's own ends. */
  readonly #places: readonly Grid[];
  readonly #samples: readonly Samples[];
  readonly #given: Readonly<Record<'frames' | 'relative', Block>>;
  /** The stiffness factors, if a GPU has given them. */
  #fromDevice?: Block;
  #kept?: Record<Handed, readonly Grid[]>;
  #weights?: readonly Grid[];
  /** By load, in order: where its integral is cut, so that a jump does not change its total. */
  readonly #breaks: readonly Grid[][];
  readonly #job: Job;

  constructor(job: Job, member: Member, formulation: StrainFormulation, mesh: Mesh, axes: Axis) {
    const {
      backend,
      model: { batch },
    } = job;
    this.#job = job;
    this.member = member;
    this.formulation = formulation;
    this.layout = strainLayout(formulation);
    this.segments = new Segments(mesh);
    const { count } = this.segments;
    this.all = perPoint(indices(count));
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

    const { line } = member;
    const s = mesh.toS(subdivide(mesh.bounds, new Array<number>(count).fill(2)));
    if (!line.tracing.isLevel) flatStations(member, batch, s);
    // The parameters of a coarse mesh are fewer numbers than the curve's arc length, and other batches may have found them.
    const inverse = count > MOST_INVERTED ? line.tracing.inverse : undefined;
    const sampler = traced('nodes', nodeFields, line.tracing.centreline, inverse);
    this.#places = line.hasCorners ? [s, this.segments.sInside(inEachSegment(count, [0, 1]))] : [s];
    this.#samples = this.#places.map((places) => new Samples(backend, sampler, places, () => line.parameterAt(places)));
    const { middle, relative } = this.#sampleRigidities();
    this.rigidities = middle;
    this.#given = { frames: pack(backend, axes, count + 1), relative: pack(backend, relative, count) };
    this.lanes = widest([...this.#samples, ...Object.values(this.#given)]);
    this.misfit = backend.allocate(count, this.lanes);
  }

  /** For a model that does not fit a GPU's thread. What all cases share is not worth sending. */
  factorOnDevice(): void {
    if (this.lanes === 1) return;
    const { input } = this.#unpacked;
    this.requireFit();
    const [twist, bending, shear] = this.rigidities;
    const contrast = maxOver(div(mul(shear, this.#squared), minimum(twist, bending)), 1);
    const factors = factorsFromDevice(this.#job, this.formulation, input, contrast);
    if (!factors) return;
    this.#unpacked.factors = factors;
    this.#fromDevice = pack(this.#job.backend, factors, this.segments.count);
  }

  /** The kernels from the curve to the elements' factors, and the blocks of so many lanes that they fill. */
  #factorStages(lanes: number): { stages: Stage[]; blocks: Record<Handed, Block> } {
    const { formulation, layout } = this;
    const items = this.segments.count;
    const allocate = (size: number): Block => this.#job.backend.allocate(size, lanes);
    const [nodes, ends = nodes] = this.#places.map(({ points }) => allocate(points * NODE_FIELDS));
    const [geometry, input] = [GEOMETRY_FIELDS, stiffnessInputs(formulation)].map((size) => allocate(items * size));
    const factors = this.#fromDevice ?? allocate(items * factorSize(layout.factors));
    const whole = { first: 0, stride: NODE_FIELDS, columns: indices(NODE_FIELDS) };
    const stages = this.#samples.map((own, i) =>
      own.stage({ block: i ? ends : nodes, ...whole }, this.#places[i].points),
    );
    const args = { ...this.#given, nodes, ends, endGap: ends === nodes ? 2 : 1, geometry, input, misfit: this.misfit };
    stages.push({ kernel: parabolaKernel(formulation), items, args });
    if (!this.#fromDevice)
      stages.push({ kernel: stiffnessKernel(formulation).kernel, items, args: { input, output: factors } });
    return { stages, blocks: { nodes, geometry, input, factors } };
  }

  /** The kernels that write the elements' records into `shapes`, from `offset` on. `requireFit` must follow them. */
  stages(shapes: Block, offset: number): Stage[] {
    const { stages, blocks } = this.#factorStages(shapes.lanes);
    const args = { ...blocks, shapes, offset };
    return [...stages, { kernel: rowsKernel(this.formulation), items: this.segments.count, args }];
  }

  /** Fails the cases in which a parabola is no likeness of the curve. */
  requireFit(): void {
    const { data } = this.misfit;
    let sound = 0;
    while (data[sound] < 1) sound++;
    if (sound === data.length) return;
    const { spec, line } = this.member;
    for (const s of this.#places) line.tracing.blame?.(s);
    this.#job.model.batch.require(
      unpack(this.misfit, 0, 1, this.segments.count),
      (value) => value < 1,
      spec.place,
      () => [
        `an element of member ${spec.name} spans too much of the curve for a parabola to follow it`,
        'Raise divisions',
      ],
    );
  }

  /** Only fields and loads along the member need them on the host. */
  get #unpacked(): Record<Handed, readonly Grid[]> {
    const { backend } = this.#job;
    const { count } = this.segments;
    this.#kept ??= backend.scoped(() => {
      const { stages, blocks } = this.#factorStages(this.lanes);
      runStages(backend, stages, this.lanes);
      const [geometry, input, factors] = [blocks.geometry, blocks.input, blocks.factors].map((block) =>
        unpackAll(block, count),
      );
      return { nodes: unpackAll(blocks.nodes, 2 * count + 1), geometry, input, factors };
    });
    return this.#kept;
  }

  /** Of the elements' ends and middles. */
  get positions(): readonly Grid[] {
    return this.#unpacked.nodes;
  }

  /** Over the elements, as the kernels take it. */
  get geometry(): readonly Grid[] {
    return this.#unpacked.geometry;
  }

  get factors(): readonly Grid[] {
    return this.#unpacked.factors;
  }

  /** The square of half the chord. */
  get #squared(): Grid {
    const [x, y] = this.geometry;
    return add(mul(x, x), mul(y, y));
  }

  /** What multiplies the square of each strain's rows. */
  get weights(): readonly Grid[] {
    this.#weights ??= this.rigidities.map((rigidity) => mul(rigidity, squareRoot(this.#squared)));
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
    return maxOver(excess);
  }
}
