// The elements that `auto` and `reference()` solve with, and how each level refines the one before.

import { CBLI3 } from '../../kernels/elements/cbli3.ts';
import type { Formulation } from '../../kernels/elements/element.ts';
import type { Theory } from '../../kernels/elements/formulation.ts';
import { CLASSICAL, EIGHTH_ORDER } from '../../kernels/elements/runge-kutta.ts';
import { exactRod } from '../../kernels/elements/shooting3d.ts';
import { simoReissner } from '../../kernels/elements/simo-reissner.ts';
import type { Action } from '../../kernels/math/space.ts';
import type { Setup } from '../analysis/attempt.ts';
import { type Grid, map, ZERO } from '../base/grid.ts';
import type { Batch } from '../model/batch.ts';
import { type Discretisation, discretisationOf, requireCompatible, type SpanRule } from '../model/discretisation.ts';
import { type Member, MOST_DIVISIONS } from '../model/member.ts';
import { buildModel, type Model } from '../model/model.ts';
import { warps } from '../model/warping.ts';
import type { Variant } from '../study/spec.ts';
import type { Convergence } from './estimate.ts';
import { FirstMesh } from './first-mesh.ts';
import { isAuto, theoriesOf } from './theories.ts';

export interface Ladder {
  /** Whether a level that has cut the members into so many segments is the last that can be afforded. */
  isLast(level: number, segments: number): boolean;
  /** Whether a level's unknowns and splits suit the next one, as they do when only the steps of shots double. */
  readonly keepsPieces: boolean;
  /** Of the levels of which this is one. */
  convergence(discretisation: Discretisation): Convergence;
  /** Whether the results that cannot be told from zero are to be found. */
  readonly findsZeros?: boolean;
  setup(batch: Batch, level: number, tolerances?: Grid): Setup;
}

/**
 * The steps of eighth order that the first level shares out among a model's pieces, each of which gets at least one. They
 * are cheap in the plane, and a path goes further than a static load.
 */
const FIRST_STEPS = { static: { flat: 4, space: 2 }, path: { flat: 12, space: 4 } };
/** Each element's, under `linear` and `buckling`, and where a member warps: its twist has a fixed degree in a piece. */
const CLASSICAL_STEPS = 4;
const NODES = 5;
/** A span's Gauss points. A reference on a member that varies takes more, which mostly spares it a second level. */
const SPAN_POINTS = { usual: 16, reference: 22 };
/** `size` counts a level's steps or elements. */
const LIMITS = {
  shots: { levels: 11, size: 40_000 },
  strain: { levels: 11, size: 10_000 },
  energy: { levels: 8, size: 1000 },
  inTime: { levels: 5, size: 100 },
};

/**
 * The spans of a frame are short, so it starts lower: with fewer steps, with fewer nodes to an element, and with fewer Gauss
 * points on members that are straight and uniform, or on all if the tolerance is loose.
 */
const FRAME = { spans: 24, firstSteps: 2, firstNodes: 3, points: 8, loose: 5e-4 };

export const isInTime = ({ analysis }: Variant): boolean =>
  analysis.type === 'transient' || analysis.type === 'dynamic-buckling';

const isFlexible = ({ spec }: Member): boolean => !spec.carries && !spec.isRigid;

const needsMass = (variant: Variant): boolean =>
  variant.hub !== undefined || variant.analysis.type === 'modal' || isInTime(variant);

/** For `auto`, members with a named element keep it and their mesh. A reference replaces them all. */
export function ladderOf(variant: Variant, purpose: 'auto' | 'reference'): Ladder {
  const { members, series } = variant;
  const theories = theoriesOf(variant);
  const free = members.map((member) => purpose === 'reference' || isAuto(member));
  const besideStrain = theories.some(({ kind }, m) => !free[m] && kind === 'strain');
  const bedded = members.some(({ foundation, isRigid }) => foundation.length > 0 && !isRigid);
  const shot = !besideStrain && !bedded && !needsMass(variant);
  const meshes = members.map((member, m) => new FirstMesh(variant, member, m, shot));
  const limits = LIMITS[shot ? 'shots' : besideStrain ? 'strain' : isInTime(variant) ? 'inTime' : 'energy'];
  const isFrame = members.reduce((spans, { points }) => spans + points.length + 1, 0) >= FRAME.spans;
  const showsNodes = purpose === 'auto' && series.some(({ at }) => at);

  const firstSteps = isFrame ? FRAME.firstSteps : CLASSICAL_STEPS;
  /** The levels that add a node to each element, before any is split. */
  const raising = isFrame && limits === LIMITS.energy ? NODES - FRAME.firstNodes : 0;
  const bySpans = shot || variant.analysis.type === 'modal';

  /** Each element's steps of eighth order on the first level. None where the classical rule serves. */
  const highOrderSteps = (model: Model, divisions: readonly number[]): number | undefined => {
    const { type } = variant.analysis;
    if (!shot || (type !== 'static' && type !== 'path')) return undefined;
    const shots = model.members.flatMap((member, m) => (free[m] && isFlexible(member) ? [{ member, m }] : []));
    if (shots.some(({ member, m }) => warps(model, member, theories[m].theory))) return undefined;
    const elements = shots.reduce((total, { member, m }) => total + Math.max(divisions[m], member.stops.length - 1), 0);
    return 2 * Math.ceil(FIRST_STEPS[type][model.action === 'space' ? 'space' : 'flat'] / (2 * Math.max(1, elements)));
  };
  const formulationAt = (theory: Theory, level: number, steps?: number): Formulation => {
    if (shot) return exactRod(theory, (steps ?? firstSteps) * 2 ** level, steps ? EIGHTH_ORDER : CLASSICAL);
    return besideStrain
      ? CBLI3.formulate({ counts: { gauss: 3 }, words: {}, plane: false })
      : simoReissner(theory, NODES - Math.max(0, raising - level));
  };
  /** Levels that are given the same cases share these. */
  const firstMeshes = new WeakMap<Batch, { model: Model; divisions: readonly number[]; steps?: number }>();
  const firstMeshOf = (batch: Batch, action: Action) => {
    const model = buildModel(variant, batch, action);
    const divisions = model.members.map((member, m) => {
      if (!free[m]) return 0;
      const asked = showsNodes ? batch.count(member.spec.divisions, 'divisions', 1, MOST_DIVISIONS) : 0;
      return asked || meshes[m].divisions(member, model, theories[m].theory);
    });
    const mesh = { model, divisions, steps: highOrderSteps(model, divisions) };
    firstMeshes.set(batch, mesh);
    return mesh;
  };
  return {
    isLast: (level, segments) =>
      level + 1 >= limits.levels + raising ||
      (level >= 2 + raising / 2 && segments * (shot ? (firstSteps / 2) * 2 ** level : 1) > limits.size),
    keepsPieces: shot,
    findsZeros: purpose === 'reference',
    convergence: ({ formulations }) => ({
      order: Math.min(...formulations.map(({ order = 2 }, m) => (free[m] ? order : Number.POSITIVE_INFINITY))),
      regular: shot && !meshes.some(({ uneven }) => uneven),
    }),
    setup(batch, level, tolerances = ZERO) {
      const written = members.map((member, m) =>
        free[m] ? undefined : discretisationOf({ ...variant, members: [member] }, batch),
      );
      const formulationsWith = (steps?: number): Formulation[] =>
        theories.map(({ theory }, m) => written[m]?.formulations[0] ?? formulationAt(theory, level, steps));
      const classical = formulationsWith();
      requireCompatible(variant, classical);
      const { model, divisions, steps } = firstMeshes.get(batch) ?? firstMeshOf(batch, classical[0].theory.action);
      const formulations = steps ? formulationsWith(steps) : classical;
      const refined = ({ stops }: Member, m: number): number =>
        besideStrain ? Math.max(divisions[m], stops.length - 1) * 2 ** level : divisions[m];
      const loose = isFrame && batch.shape(map(tolerances, (tolerance) => Number(tolerance >= FRAME.loose)))[0] === 1;
      const spanRule = (m: number): SpanRule => {
        const isPlain = isFrame && members[m].curve.kind === 'line' && !meshes[m].uneven;
        const isFine = purpose === 'reference' && variant.analysis.type === 'linear' && meshes[m].uneven;
        return {
          split: 2 ** level,
          points: loose || isPlain ? FRAME.points : SPAN_POINTS[isFine ? 'reference' : 'usual'],
        };
      };
      const discretisation = {
        formulations,
        divisions: model.members.map((member, m) => written[m]?.divisions[0] ?? refined(member, m)),
        spacings: members.map(({ spacing }, m) => (free[m] && !showsNodes ? 'length' : spacing)),
        // More divisions would leave the short elements between breaks as they were.
        splits: free.map((own) => (own && !shot && !besideStrain ? 2 ** Math.max(0, level - raising) : 1)),
        spans: free.map((own, m) => (own && bySpans ? spanRule(m) : undefined)),
        tolerances,
        thorough: purpose === 'reference' || !shot,
      };
      return { model, discretisation };
    },
  };
}
