// Leaves a path at a bifurcation.

import { CLEARANCE } from '../../../kernels/drivers/continuation/tuning.ts';
import type { Expression } from '../../study/expression.ts';
import type { Solved, State } from '../../system/newton.ts';
import { measure, type Program } from '../../system/programs.ts';
import { KINDS, type MixedSystem } from '../../system/system.ts';
import { probingLoad } from '../stability/flexibility.ts';
import { Arc, factorOf, type Point } from './arc.ts';
import type { Continuation } from './continuation.ts';
import type { Corrector } from './corrector.ts';
import { forcesOf, moved } from './metric.ts';

const FIRST_STEP = 0.02;

/** The sign of the first large displacement along the members, which does not depend on the mesh. */
function leadingSign({ numbering, kinds }: MixedSystem, mode: State): number {
  const places = numbering.members.flatMap(({ nodes }) => nodes.flat());
  const shifts = places.filter((place) => kinds[place] === KINDS.translation).map((place) => mode[place]);
  const values = shifts.some((shift) => shift !== 0) ? shifts : places.map((place) => mode[place]);
  const most = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return Math.sign(values.find((value) => Math.abs(value) > 0.3 * most) ?? 1);
}

/** The first arc of the other branch. The plane that it ends on is parallel to the old path, and so never meets that. */
function* firstArc(corrector: Corrector, origin: Point, mode: State, length: number): Program<Arc | undefined> {
  const { metric } = corrector;
  const across = moved(mode, -metric.dot(mode, origin.tangent) / metric.size(origin.tangent) ** 2, origin.tangent);
  const guess = moved(origin.state, length / metric.size(across), across);
  const task = corrector.task(guess, origin.state, 1e-8 * Math.abs(length), 20 * Math.abs(length));
  const solved = (yield task) as Solved | undefined;
  if (!solved) return undefined;
  const end = corrector.pointOf(solved, 'step', origin.state, guess);
  const chord = moved(end.state, -1, origin.state);
  // That of the parabola with this chord and this end.
  const tangent = moved(chord, (-0.5 * metric.dot(chord, across)) / metric.dot(end.tangent, across), end.tangent);
  const arc = new Arc(metric, { ...origin, tangent, sense: 1, instability: end.instability }, end);
  return arc.angle < 0.1 ? arc : undefined;
}

/** The two ways along a mode. A strut has not moved so far, so the scale of its motion is sought afresh, from above. */
function* bothArcs({ corrector, travelled }: Continuation, origin: Point, mode: State): Program<Arc[]> {
  const { metric, setting } = corrector;
  const first = leadingSign(setting.system, mode) * FIRST_STEP * Math.min(1, travelled);
  for (let scale = 1; scale > 1e-4 * Math.min(1, metric.motion); scale /= 4) {
    corrector.metric = metric.widened(scale);
    const length = first * Math.min(1, scale / Math.min(1, metric.motion));
    const one = yield* firstArc(corrector, origin, mode, length);
    const other = one && (yield* firstArc(corrector, origin, mode, -length));
    if (one && other) return [one, other];
  }
  corrector.metric = metric;
  return [];
}

/** The null vector. Of a multiple one, those that forces along each global axis bring out. */
function* modesAt(corrector: Corrector, { state, tangent }: Point, multiple: boolean): Program<State[]> {
  const { metric, setting } = corrector;
  const { numbering, job, blank } = setting.system;
  const beside = moved(state, 1e-10 / metric.size(tangent), tangent);
  const whole = probingLoad(setting.system, 0);
  const nodes = numbering.members.flatMap((member) => member.nodes);
  const along = (axis: number): State => {
    const load = blank.slice();
    for (const node of nodes) load[node[axis]] = whole[node[axis]];
    return load;
  };
  const axes = job.model.action === 'space' ? [0, 1, 2] : [0, 1];
  const modes: State[] = [];
  for (const load of multiple ? axes.map(along) : [whole]) {
    modes.push((yield* corrector.inspect(beside, load)).rate.with(-1, 0));
  }
  const largest = Math.max(...modes.map((mode) => metric.size(mode)));
  return modes.filter((mode) => metric.size(mode) > 1e-3 * largest);
}

/**
 * Takes the branch on which `toward` grows. Without it, the one on which the load rises, if only one does. Gives the
 * branch's first arc, and whether `toward` told them apart.
 */
export function* takeBranch(
  continuation: Continuation,
  origin: Point,
  toward: Expression | undefined,
): Program<{ arc: Arc; decided: boolean } | undefined> {
  const { corrector } = continuation;
  const arcs: Arc[] = [];
  for (const mode of yield* modesAt(corrector, origin, corrector.neutral !== undefined)) {
    arcs.push(...(yield* bothArcs(continuation, origin, mode)));
  }
  if (arcs.length === 0) return undefined;
  let gains = arcs.map(({ b }) => Math.sign(factorOf(b) - factorOf(origin)));
  if (toward) {
    const values: number[] = [];
    for (const { state } of [origin, ...arcs.map(({ b }) => b)]) values.push(...(yield* measure([toward], state)));
    gains = values.slice(1).map((value) => value - values[0]);
  }
  // Of those that do equally well but for rounding, the first.
  const most = Math.max(...gains);
  const arc = arcs.find((_, i) => gains[i] >= most - 1e-4 * Math.abs(most)) ?? arcs[0];
  continuation.divert(arc);
  return { arc, decided: !toward || most > 0 };
}

/**
 * Where a buckled branch ends on the path that it has left, it turns back into its own mirror image. Goes on along that path
 * instead, to a higher load, at which the branch has no state nearby.
 */
export function* rejoinPath(continuation: Continuation, origin: Point): Program<Arc | undefined> {
  const { corrector, travelled } = continuation;
  const { metric, setting, neutral } = corrector;
  // With slightly smaller forces the stiffness is not singular, and the response to the load has no share of the mode.
  const { rate } = yield* corrector.inspect(moved(origin.state, -CLEARANCE, forcesOf(setting, origin.state, 0)));
  const start: Point = { ...origin, tangent: rate, role: 'bifurcation', sense: 1, instability: 0 };
  const size = Math.min(1, travelled);
  corrector.neutral = undefined;
  // From a true limit point, a longer step could land beyond a snap.
  const longest = origin.role === 'limit' ? 2 * CLEARANCE : FIRST_STEP;
  for (let length = longest * size; length > CLEARANCE * size; length /= 4) {
    const guess = moved(origin.state, length / metric.size(rate), rate);
    const solved = (yield corrector.task(guess, undefined, 1e-8 * length, length)) as Solved | undefined;
    const arc = solved && corrector.join(start, corrector.pointOf(solved, 'step'));
    if (!arc?.smooth || arc.b.instability > 0) continue;
    continuation.divert(arc);
    return arc;
  }
  corrector.neutral = neutral;
  return undefined;
}
