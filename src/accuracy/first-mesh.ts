// The mesh that refinement starts from. It must be fine enough that its levels cannot all miss something.

import type { Theory } from '../../kernels/elements/formulation.ts';
import { combine, type Grid, map, maximum, maxOver, mul, perPoint, reducePoints, ZERO } from '../base/grid.ts';
import { indices } from '../base/sampling.ts';
import { modulusOf } from '../model/bedding.ts';
import type { Member } from '../model/member.ts';
import type { Model } from '../model/model.ts';
import { lawOf } from '../model/rod-section.ts';
import { norm } from '../model/vectors.ts';
import { namesIn } from '../study/evaluate.ts';
import { formulasIn } from '../study/names.ts';
import type { MemberSpec, Variant } from '../study/spec.ts';

const middles = (count: number): Grid => perPoint(indices(count).map((i) => (i + 0.5) / count));

const CURVATURE_SAMPLES = middles(32);
/** How far the curve may turn in one element, and the βℓ of an element on a foundation. Shots in the plane may be longer. */
const MOST = { turn: Math.PI / 2, turnOfFlatShots: (2 * Math.PI) / 3, decay: 3, doublings: 8 };
/**
 * No power of two, so that the levels do not all sample a periodic load or taper at its zeros. Named points add one, since
 * a lopsided mesh acts on a symmetric arch as an imperfection. Linear spans need fewer where the curve alone is uneven.
 */
const UNEVEN_DIVISIONS = { spans: 5, spansOfCurve: 3, shots: 3, elements: 3 };

export class FirstMesh {
  /** Whether anything about the member changes along it. */
  readonly uneven: boolean;
  readonly #least: number;
  readonly #isShot: boolean;

  constructor(
    { lineLoads, imperfection: modeShaped, analysis }: Variant,
    spec: MemberSpec,
    index: number,
    shot: boolean,
  ) {
    const { curve, section, material, twist, imperfection, points } = spec;
    const variables = curve.kind === 'parametric' ? ['s', curve.variable] : ['s'];
    const loads = lineLoads.filter(({ member }) => member === index).map((load) => ({ ...load, history: undefined }));
    const varying = formulasIn([
      section,
      material,
      spec.foundation,
      twist,
      imperfection,
      spec.nonstructuralMass,
      loads,
    ]).filter(({ expression }) => variables.some((name) => namesIn(expression).has(name)));
    const hasProfiles = section.kind === 'stations' || varying.length > 0 || modeShaped !== undefined;
    this.uneven = hasProfiles || curve.kind === 'parametric' || curve.kind === 'spline';
    this.#isShot = shot && (analysis.type === 'static' || analysis.type === 'path');
    const isCurveAlone = analysis.type === 'linear' && !hasProfiles;
    const family = !shot ? 'elements' : this.#isShot ? 'shots' : isCurveAlone ? 'spansOfCurve' : 'spans';
    this.#least = this.uneven ? UNEVEN_DIVISIONS[family] + Math.min(1, points.length) : shot ? 1 : 2;
  }

  divisions(member: Member, model: Model, theory: Theory): number {
    const { spec } = member;
    const { batch } = model;
    if (spec.curve.kind === 'line' && !spec.imperfection && spec.foundation.length === 0) return this.#least;
    const mostTurn = this.#isShot && theory.action === 'in-plane' ? MOST.turnOfFlatShots : MOST.turn;
    const doublings = map(
      maximum(mul(turnOf(member), 1 / mostTurn), mul(decayOf(member, model, theory), 1 / MOST.decay)),
      (need) => Math.min(MOST.doublings, Math.max(0, Math.ceil(Math.log2(need / this.#least) - 0.01))) || 0,
    );
    return this.#least * 2 ** batch.shape(doublings)[0];
  }
}

/** The member's length over that in which its foundation damps a disturbance by e: βL in bending. */
function decayOf(member: Member, model: Model, theory: Theory): Grid {
  const { foundation, isRigid } = member.spec;
  if (foundation.length === 0 || isRigid) return ZERO;
  const { compliance: c } = lawOf(model, member, theory, CURVATURE_SAMPLES);
  const rates = foundation.map(({ freedom: i }, bed) => {
    const modulus = modulusOf(member, bed, model.batch, CURVATURE_SAMPLES);
    const bending = i === 1 || i === 2 ? maximum(c[4][4], c[5][5]) : ZERO;
    return combine([modulus, c[i][i], bending], 1, ([k, own, across], out) => {
      out[0] = Math.max(Math.sqrt(k * own), ((k * across) / 4) ** 0.25);
    })[0];
  });
  return mul(maxOver(rates.reduce(maximum)), member.line.length);
}

function turnOf({ line, spec }: Member): Grid {
  // Each bend of a polyline has elements of its own.
  if (spec.curve.kind === 'polyline' && !spec.imperfection) return ZERO;
  if (line.turn) return line.turn;
  const { curvature } = line.at(CURVATURE_SAMPLES);
  const bends = norm(curvature);
  return mul(
    reducePoints(bends, (total, bend) => total + bend / bends.points, 0),
    line.length,
  );
}
