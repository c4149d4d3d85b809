// Leaves a path at a bifurcation.
import type { Expression } from '../../study/expression.ts';
import type { State } from '../mixed/newton.ts';
import { measure, type Program, type Solved } from '../mixed/programs.ts';
import { KINDS, type MixedSystem } from '../mixed/system.ts';
import { Arc, factorOf, type Point } from './arc.ts';
import type { Corrector } from './corrector.ts';
import { moved } from './metric.ts';
import type { Tracer } from './tracer.ts';

const FIRST_STEP = 0.02;

/** A load with a share in every mode. Near a singular point, the response to it is the null vector. */
export const probingLoad = ({ kinds, numbering }: MixedSystem, seed: number): State =>
  kinds.map((kind, i) => (i < numbering.equations && kind !== KINDS.force ? Math.sin((i + 1) ** 2 * (1.7 + seed)) : 0));

/** The sign of the first large displacement along the members, which does not depend on the mesh. */
function leadingSign({ numbering, kinds }: MixedSystem, mode: State): number {
  const places = numbering.members.flatMap(({ nodes }) => nodes.flat());
  const shifts = places.filter((place) => kinds[place] === KINDS.translation).map((place) => mode[place]);
  const values = shifts.some((shift) => shift !== 0) ? shifts : places.map((place) => mode[place]);
  const most = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return Math.sign(values.find((value) => Math.abs(value) > 0.3 * most) ?? 1);
}

/** Of unit length, and at right angles to the path. */
function* modeAt(corrector: Corrector, { state, tangent }: Point): Program<State> {
  const { metric, setting } = corrector;
  const beside = moved(state, 1e-10 / metric.size(tangent), tangent);
  const response = (yield* corrector.inspect(beside, probingLoad(setting.system, 0))).rate.with(-1, 0);
  const mode = moved(response, -metric.dot(response, tangent) / metric.dot(tangent, tangent), tangent);
  return moved(setting.system.blank, leadingSign(setting.system, mode) / metric.size(mode), mode);
}

/** The first arc of the other branch. The plane that it ends on is parallel to the old path, and so never meets that. */
function* firstArc(corrector: Corrector, origin: Point, mode: State, first: number): Program<Arc | undefined> {
  const { metric } = corrector;
  for (let length = first; Math.abs(length) > 1e-4 * Math.abs(first); length /= 4) {
    const guess = moved(origin.state, length, mode);
    const normal = metric.normal(origin.state, guess);
    const solved = (yield corrector.task(guess, normal, 1e-8 * Math.abs(length), 30 * Math.abs(length))) as
      | Solved
      | undefined;
    if (!solved) continue;
    const end = corrector.pointOf(solved, normal, 'step');
    const chord = moved(end.state, -1, origin.state);
    // That of the parabola with this chord and this end.
    const tangent = moved(chord, (-0.5 * metric.dot(chord, mode)) / metric.dot(end.tangent, mode), end.tangent);
    const arc = new Arc(metric, { ...origin, tangent, sense: 1, instability: end.instability }, end);
    if (arc.angle < 0.1) return arc;
  }
  return undefined;
}

/**
 * Takes the branch on which `toward` grows. Without it, the one on which the load rises, if only one does. Gives the
 * branch's first arc, and whether `toward` told the two apart.
 */
export function* takeBranch(
  tracer: Tracer,
  origin: Point,
  toward: Expression | undefined,
): Program<{ arc: Arc; decided: boolean } | undefined> {
  const { corrector } = tracer;
  const mode = yield* modeAt(corrector, origin);
  const length = FIRST_STEP * Math.min(1, tracer.travelled);
  const [one, other] = [
    yield* firstArc(corrector, origin, mode, length),
    yield* firstArc(corrector, origin, mode, -length),
  ];
  if (!one || !other) return undefined;
  let gains = [one, other].map(({ b }) => factorOf(b) - factorOf(origin));
  if (toward) {
    const values: number[] = [];
    for (const { state } of [origin, one.b, other.b]) values.push(...(yield* measure([toward], state)));
    gains = values.slice(1).map((value) => value - values[0]);
  }
  const differ = toward
    ? Math.abs(gains[0] - gains[1]) > 1e-4 * Math.abs(gains[0] + gains[1])
    : gains[0] * gains[1] < 0;
  const arc = differ && gains[1] > gains[0] ? other : one;
  tracer.divert(arc);
  return { arc, decided: !toward || Math.max(...gains) > 0 };
}
