// The size of an output's kind, found by moving every motion and force a little and seeing how far the output follows.
import { SLOTS } from '../../kernels/math/space.ts';
import { answerOf, type Setup } from '../analysis/attempt.ts';
import type { Questions } from '../analysis/outputs/questions.ts';
import { type Known, type Solved, stateScope } from '../analysis/outputs/scope.ts';
import type { Answer } from '../analysis/sheet.ts';
import { widest } from '../backends/packing.ts';
import { add, combine, div, type Grid, maximum, mul, ONE, perPoint, scalar, sub, ZERO, zeros } from '../base/grid.ts';
import { once } from '../base/once.ts';
import { indices } from '../base/sampling.ts';
import type { Values } from '../model/freedoms.ts';
import { lawOf } from '../model/rod-section.ts';
import { isAnalysisCall } from '../study/calls.ts';
import { evaluate } from '../study/evaluate.ts';
import type { Expression } from '../study/expression.ts';
import type { Analysed, TimeRecord } from '../system/job.ts';
import type { Solution } from '../system/solved.ts';

/** The share of its kind's size by which each quantity is moved. */
export const NUDGE = 1e-7;

const SAMPLES = perPoint(indices(12).map((i) => i / 11));
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** A rod that carries its load without moving is still allowed this share of the motion that bending would give. */
const LEAST_MOTION = 1e-5;

/** Names that only an analysis knows, and that no nudge moves. */
const ANY_STATE = { time: ONE, stable: ONE };

/** A kind that is sized alone has at least this share of the size that the others give it, which covers a coarse mesh's error. */
const LEAST_ALONE = 1e-4;

export interface Nudging {
  /** Sizes each kind by its own largest value. Else a rotation counts as a displacement too, and a force as a moment. */
  readonly alone?: boolean;
  /** Moves all by the whole `NUDGE`. Else each has its own share of it, so that they do not cancel in a difference. */
  readonly evenly?: boolean;
  /** Sizes the kinds by the nodes alone, where the solution knows that. It is far cheaper, and may come out a little low. */
  readonly nodal?: boolean;
}

type Reach = ReturnType<TimeRecord['reach']>;

function largest(grids: readonly Grid[]): Grid {
  const most = zeros(1, widest(grids));
  for (const { data, lanes } of grids) {
    for (let first = 0; first < data.length; first += lanes) {
      for (let lane = 0; lane < most.lanes; lane++)
        most.data[lane] = Math.max(most.data[lane], Math.abs(data[lanes > 1 ? first + lane : first]));
    }
  }
  return most;
}

/** For each of the model's freedoms, the size of its motions and of its forces. */
function sizesOf(
  { model, members }: Solution,
  { discretisation }: Setup,
  reach: Reach | undefined,
  alone: boolean,
): { motions: Values; forces: Values } {
  const slots = SLOTS[model.action];
  const sampled = members.map((member) => {
    const places = member.segments.locate(SAMPLES);
    return [member.motion(places), member.forces(places)];
  });
  const [u, r, F, M] = [0, 1].flatMap((kind) =>
    [false, true].map((angular) =>
      largest(sampled.flatMap((both) => both[kind].filter((_, i) => slots[i] >= 3 === angular))),
    ),
  );
  const flexibility = largest(
    model.members.flatMap((member, m) => {
      const { compliance } = lawOf(model, member, discretisation.formulations[m].theory, scalar(GOLDEN));
      return [3, 4, 5].map((i) => compliance[i][i]);
    }),
  );
  const earlier = [reach?.turn ?? ZERO, reach?.moment ?? ZERO];
  // A motion in time may be a rigid one, which says little of the forces.
  const straining = reach ? LEAST_MOTION : 1;
  const length = alone ? model.members.map(({ line }) => line.length).reduce(maximum) : model.length;
  const sizes = combine([u, r, F, M, flexibility, length, ...earlier], 4, ([u, r, F, M, c, L, turned, bent], out) => {
    const [turn, moment] = [Math.max(r, u / L, turned), Math.max(M, F * L, bent)];
    out[1] = Math.max(turn, LEAST_MOTION * moment * c * L);
    out[3] = Math.max(moment, (straining * turn) / (c * L));
    [out[0], out[2]] = [out[1] * L, out[3] / L];
    if (!alone) return;
    const least = Math.max(LEAST_ALONE * turn, LEAST_MOTION * moment * c * L);
    out.set([
      Math.max(u, least * L),
      Math.max(r, least),
      Math.max(F, LEAST_ALONE * out[2]),
      Math.max(M, LEAST_ALONE * out[3]),
    ]);
  });
  return { motions: slots.map((i) => sizes[i < 3 ? 0 : 1]), forces: slots.map((i) => sizes[i < 3 ? 2 : 3]) };
}

function nudgedSolution(
  solution: Solution,
  setup: Setup,
  reach?: Reach,
  { alone = false, evenly, nodal }: Nudging = {},
): Solution {
  const sizes = once(() => (nodal && solution.sizes?.()) || sizesOf(solution, setup, reach, alone));
  const [motions, forces] = [() => sizes().motions, () => sizes().forces];
  const { action, length } = solution.model;
  const twist = Math.max(0, SLOTS[action].indexOf(3));
  const warping = () => [div(motions()[twist], length), mul(forces()[twist], length), forces()[twist]];
  const moved = (values: Values, kinds: () => Values, source: number, s?: Grid): Values =>
    values.map((value, slot) => {
      if (evenly) return add(value, mul(kinds()[slot], NUDGE));
      const share = NUDGE * (0.4 + 0.6 * (((7 * source + slot + 1) * GOLDEN) % 1));
      return add(value, mul(kinds()[slot], s ? mul(sub(1, mul(s, 0.5)), share) : share));
    });
  return {
    ...solution,
    members: solution.members.map((member, m) => ({
      segments: member.segments,
      stops: member.stops,
      spansBreaks: member.spansBreaks,
      layerWidths: member.layerWidths?.bind(member),
      landmarks: (kind) => member.landmarks(kind),
      stopMotion: (stop) => moved(member.stopMotion(stop), motions, 31 * m + stop),
      motion: (places) => moved(member.motion(places), motions, m, member.segments.s(places)),
      forces: (places) => moved(member.forces(places), forces, m, member.segments.s(places)),
      strainForces: (places) =>
        moved(member.strainForces?.(places) ?? member.forces(places), forces, m, member.segments.s(places)),
      warping:
        member.warping && ((places) => moved(member.warping?.(places) ?? [], warping, m, member.segments.s(places))),
      energy: () => add(member.energy(), mul(mul(motions()[0], forces()[0]), NUDGE * NUDGE)),
    })),
    jointMotion: (joint) => moved(solution.jointMotion(joint), motions, 101 + joint),
    // A reaction would else have the size of its kind twice.
    jointLoad: alone ? solution.jointLoad : (joint) => moved(solution.jointLoad(joint), forces, 211 + joint),
  };
}

/** The same results, nudged. What belongs to another state of a path or a history moves as it would in the last one. */
export function nudged({ analysed, known }: Solved, setup: Setup, nudging?: Nudging): Solved {
  const solution = nudgedSolution(analysed.solution, setup, analysed.inTime?.reach(), nudging);
  const moved: Known = { ...known, outputs: new Map() };
  const shift = (expression: Expression): Grid =>
    sub(
      evaluate(expression, stateScope(solution, moved, ANY_STATE)),
      evaluate(expression, stateScope(analysed.solution, known, ANY_STATE)),
    );
  const { mode, history } = analysed;
  const result: Analysed = {
    solution,
    value(node) {
      const value = analysed.value?.(node);
      return value && node.kind === 'call' && isAnalysisCall(node) ? add(value, shift(node.args[0])) : value;
    },
    mode: mode && ((k) => nudgedSolution(mode.call(analysed, k), setup)),
    history:
      history &&
      ((series) => {
        const table = history.call(analysed, series);
        return {
          ...table,
          values: table.values.map((value, c) => add(value, shift(series.values[c].formula.expression))),
        };
      }),
  };
  moved.analysed = result;
  return { analysed: result, known: moved };
}

/** Results before and after a nudge. */
export type Nudge = readonly [before: Answer, after: Answer];

/** Cheap enough for every batch, since it searches no member. Its results are good for nothing but their difference. */
export function coarseNudge(questions: Questions, { analysed, known }: Solved, setup: Setup): Nudge {
  const coarse = { analysed, known: { ...known, outputs: new Map(), isCoarse: true } };
  return [answerOf(questions, coarse), answerOf(questions, nudged(coarse, setup, { nodal: true }))];
}
