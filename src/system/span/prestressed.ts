// One member of the exact rod in linearised buckling: linear spans, which their resultants stiffen or soften.
import {
  MOST_STRAINING,
  prestressedSpanKind,
  STAND_IN_SHARE,
  seriesSize,
} from '../../../kernels/assembly/prestressed-span.ts';
import { spanRule } from '../../../kernels/assembly/span-kernels.ts';
import { stiffeningScratch } from '../../../kernels/assembly/span-stiffening.ts';
import type { Theory } from '../../../kernels/elements/formulation.ts';
import { pack } from '../../backends/packing.ts';
import { scratchOf } from '../../backends/stages.ts';
import { combine, type Grid, maximum, maxOver, mul, perPoint, pick, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { SpanRule } from '../../model/discretisation.ts';
import type { Mesh } from '../../model/member.ts';
import type { Model } from '../../model/model.ts';
import type { Chain, MemberNumbering } from '../../model/numbering.ts';
import { warps } from '../../model/warping.ts';
import { namesIn } from '../../study/evaluate.ts';
import { CHANNEL } from '../channels.ts';
import { ownBlock } from '../evaluations.ts';
import type { Job } from '../job.ts';
import type { PartPlaces, Parts, Records } from '../parts.ts';
import type { MemberSolution } from '../solved.ts';
import type { MixedMember, MixedState, MixedSystem } from '../system.ts';
import type { Units } from '../units.ts';
import { SpanMember } from './member.ts';

/**
 * Of the tolerance: what a span's series may leave out, by an estimate that errs high. Constant loads may use up nearly all
 * of the stiffness, which magnifies the error in a factor.
 */
export const SERIES_SHARE = { scaled: 0.3, constant: 1e-4 };

/**
 * Spans give the factors, and no shapes, of a model whose members are all the exact rod under line loads that keep their
 * direction. They serve the first level only: a case that needs more is near twisting off, which shots handle better.
 */
export function bucklesBySpans({ model, discretisation, wanted }: Job): boolean {
  const rods = [...model.members.entries()].filter(([, { spec }]) => !spec.carries && !spec.isRigid);
  return (
    rods.length > 0 &&
    !wanted.series.some(({ mode }) => mode) &&
    model.members.every(({ spec, loads }) => spec.foundation.length + (spec.isRigid ? loads.length : 0) === 0) &&
    rods.every(
      ([m, member]) =>
        discretisation.spans?.[m]?.split === 1 &&
        !member.loads.some(
          ({ follower, pressure, torque }) => follower || pressure || (torque && model.action === 'space'),
        ) &&
        !warps(model, member, discretisation.formulations[m].theory),
    )
  );
}

/** A support's formula in the factor may start away from zero, and that part comes with the constant loads. */
const mayBePreloaded = ({ variant, joints }: Model): boolean =>
  [...variant.pointLoads, ...variant.lineLoads].some(({ constant }) => constant) ||
  joints.some(({ holds }) =>
    holds.some((hold) => hold?.kind === 'held' && namesIn(hold.formula.expression).has('factor')),
  );

/** Linear spans on stations that are already known. */
class KnownSpans extends SpanMember {
  records?: Records;

  override stationRecords(units: Units): Records {
    this.records ??= super.stationRecords(units);
    return this.records;
  }
}

const chosen = (fields: Records[string], wanted: (name: string, field: Grid) => boolean): Record<string, Grid> =>
  Object.fromEntries(Object.entries(fields).filter(([name, field]) => wanted(name, field)));

/** About the size of the resultants at buckling, in the kernels' units. */
const RESULTANTS = 100;

/**
 * The largest entry of the matrix as it is eliminated. A span's own stiffness is formed only if its forces come before both
 * of its nodes. That of its resultants always is, and is large along a span that would have to bend in order to stretch.
 */
function largestStiffness(list: readonly PartPlaces[], span: Records[string], stretching: Grid): Grid {
  const formed = perPoint(list.map(({ nodes, forces }) => Number(nodes.flat().every((place) => place > forces[0]))));
  const { flexibility00 = ZERO, flexibility11, standIn = ZERO, length, gapCompliance } = span;
  const given = [formed, flexibility00, flexibility11, stretching, standIn, length, gapCompliance];
  const [stiffness] = combine(given, 1, ([isFormed, along, across, perLength, slack, size, gap], out) => {
    const bending = Math.abs(along - perLength * size) / (along + STAND_IN_SHARE * slack) ** 2 || 0;
    const straining = Math.min(MOST_STRAINING, (RESULTANTS * across) / size);
    out[0] = Math.max(isFormed ? 1 / Math.min(along, across) : 1 / gap, straining * bending, RESULTANTS / size);
  });
  return maxOver(stiffness);
}

export class PrestressedSpanMember implements MixedMember {
  readonly cost: number;
  roughness: Grid = ZERO;
  /** Once `parts` has run: the largest that the elimination forms. */
  stiffness: Grid = ZERO;
  readonly #job: Job;
  readonly #points: number;
  readonly #whole: KnownSpans;
  /** Under the loads of one channel each, if there are constant ones. */
  readonly #byChannel: readonly KnownSpans[];

  constructor(job: Job, index: number, theory: Theory, mesh: Mesh, { points }: SpanRule) {
    const rule = { split: job.discretisation.splits[index], points };
    const spans = (): KnownSpans => new KnownSpans(job, index, theory, mesh, rule, false);
    this.#job = job;
    this.#points = points;
    this.#whole = spans();
    this.#byChannel = job.model.members[index].loads.some(({ constant }) => constant) ? [spans(), spans()] : [];
    this.cost = (2 + this.#byChannel.length) * this.#whole.cost;
  }

  chain(units: Units): Chain {
    const records = this.#whole.stationRecords(units);
    for (const [channel, spans] of this.#byChannel.entries()) {
      spans.records = { ...records, loads: chosen(records.loads, (name) => name.endsWith(` ${channel}`)) };
      spans.chain(units);
    }
    const chain = this.#whole.chain(units);
    this.roughness = this.#byChannel.reduce((most, spans) => maximum(most, spans.roughness), this.#whole.roughness);
    return chain;
  }

  parts(numbering: MemberNumbering, units: Units): Parts {
    const [{ model, backend, discretisation }, points] = [this.#job, this.#points];
    const { list, records } = this.#whole.parts(numbering);
    const { span } = records;
    const isLoad = (name: string): boolean => /^(load|drift)\d/.test(name);
    const part = chosen(span, (name) => !isLoad(name));
    const loaded =
      this.#byChannel.length > 0 ? this.#byChannel.map((own) => own.parts(numbering).records.span) : [span];
    for (const [channel, fields] of loaded.entries())
      for (const [name, field] of Object.entries(chosen(fields, isLoad))) part[`${name} ${channel}`] = field;
    part.allowed = mul(discretisation.tolerances ?? ZERO, SERIES_SHARE[mayBePreloaded(model) ? 'constant' : 'scaled']);

    const { geometry, section, loads } = this.#whole.stationRecords(units);
    const stretching = pick(section.c00 ?? ZERO, indices(list.length, 1, points + 2));
    this.stiffness = largestStiffness(list, span, stretching);
    const acting = (fields: Records[string]) => chosen(fields, (_, field) => model.batch.acts(field));
    return {
      key: `prestressed span ${points}`,
      kind: (shape) => prestressedSpanKind(shape, points),
      list: list.map((own, i) => ({ ...own, firstStation: i * (points + 2) })),
      records: { part, geometry, section: acting(section), loads: acting(loads) },
      stationCount: list.length * (points + 2),
      packed: { geometryFields: this.#whole.stations },
      hasAllFields: true,
      shared: (group) => ({
        series: ownBlock(this.#job, group.count * seriesSize(group.shape('prestress'))),
        shares: pack(backend, [perPoint(spanRule(points).slice(2 * points ** 2, 3 * points ** 2))], points ** 2),
        scratch: scratchOf(backend, stiffeningScratch(points)),
      }),
    };
  }

  solution(system: MixedSystem, state: MixedState): MemberSolution {
    const { scaled, constant } = CHANNEL;
    const alone = state.factors[constant] === ZERO ? scaled : state.factors[scaled] === ZERO ? constant : -1;
    return (this.#byChannel[alone] ?? this.#whole).solution(system, state);
  }
}
