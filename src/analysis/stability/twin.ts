// Flutter needs inertia, which a static system lacks. Its twin is the same model with masses, and takes over its states.
import { simoReissner } from '../../../kernels/elements/simo-reissner.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import { at, combine, div, type Grid, maxOver, perPoint, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Discretisation } from '../../model/discretisation.ts';
import { inertiaAlong } from '../../model/masses.ts';
import type { Model } from '../../model/model.ts';
import { AUTO } from '../../study/keys/element.ts';
import { type Job, Verdicts } from '../../system/job.ts';
import { needsMass } from '../../system/masses.ts';
import { mixedSystem } from '../../system/members.ts';
import { Newton, type State } from '../../system/newton.ts';
import { gridOf, type Program, runPrograms, solve } from '../../system/programs.ts';
import { mixedSolution } from '../../system/solution.ts';
import { KINDS, type MixedState, type MixedSystem } from '../../system/system.ts';

const NODES = 5;
/** Of the twin's elements, for each element of shots. */
const MOST_ELEMENTS = 32;
/** For each member, where only yes or no is asked. So many place Beck's load to six digits. */
const ENOUGH_TO_JUDGE = 8;
const SAMPLES = perPoint([0.1, 0.5, 0.9]);

/** 1 for the cases that `modal` could solve: there is some mass, and every member has one unless none has. */
export function hasMass({ members, joints, batch }: Model): Grid {
  const solid = members.filter(({ spec }) => !spec.isRigid || spec.nonstructuralMass);
  const masses = solid.flatMap((member) => {
    const inertia = inertiaAlong(member, batch, SAMPLES);
    return inertia ? [maxOver(inertia[0][0])] : [];
  });
  if (masses.length > 0 && masses.length < solid.length) return ZERO;
  return combine([...masses, ...joints.map(({ mass }) => mass)], 1, (values, out) => {
    out[0] = Number(values.some((mass) => mass > 0));
  })[0];
}

const hasShots = ({ discretisation }: Job): boolean => discretisation.formulations.some(({ kind }) => kind === 'shot');

/** Shots cannot carry a mass. On a path the elements in their place grow finer as they do, so `auto` sees the error of both. */
function withoutShots({ model, discretisation }: Job): Discretisation {
  const { formulations, divisions, splits, thorough } = discretisation;
  return {
    ...discretisation,
    formulations: formulations.map(({ theory }) => simoReissner(theory, NODES)),
    splits: formulations.map((formulation, m) => {
      if (formulation.kind !== 'shot') return splits[m];
      const refined = thorough || model.members[m].spec.element.type === AUTO;
      const ofLevel = 2 * (discretisation.spans?.[m]?.split ?? MOST_ELEMENTS);
      const elements = Math.min(MOST_ELEMENTS, ofLevel, formulation.steps / 2) / (refined ? 1 : divisions[m]);
      const enough = ENOUGH_TO_JUDGE / divisions[m];
      const isPath = model.variant.analysis.type === 'path';
      return splits[m] * Math.ceil(isPath ? elements : refined ? enough : Math.min(enough, elements));
    }),
    thorough: true,
  };
}

export class Twin {
  readonly system: MixedSystem;
  readonly #original: MixedSystem;

  /** All cases must have a mass. */
  constructor(original: MixedSystem) {
    const { job } = original;
    const { variant } = job.model;
    this.#original = original;
    this.system = needsMass(job.model)
      ? original
      : mixedSystem({
          ...job,
          model: { ...job.model, variant: { ...variant, analysis: { type: 'modal', place: variant.analysis.place } } },
          discretisation: hasShots(job) ? withoutShots(job) : job.discretisation,
          verdicts: new Verdicts(),
          wanted: { expressions: [], series: [] },
        });
  }

  /** The same equilibrium for each case that is wanted, and which of them it was found for. */
  adopt(state: MixedState, wanted: readonly boolean[]): { state: MixedState; found: readonly boolean[] } {
    const { system } = this;
    if (!hasShots(this.#original.job)) return { state, found: wanted };
    const guesses = this.#sampled(state, wanted);
    const states: (State | undefined)[] = [];
    function* settle(lane: number): Program {
      const guess = guesses[lane];
      if (!guess) return;
      const force = largestForce(lane);
      const metric = [1, 1, 1 / force ** 2, 0].map((weight) => weight / system.numbering.equations);
      const ramp = { of: 'scaled', constant: 1 } as const;
      const task = { state: guess, ramp, metric, action: 'correct', tolerance: 1e-9, reach: Number.MAX_VALUE } as const;
      states[lane] = (yield* solve(task))?.state;
    }
    const largestForce = (lane: number): number =>
      this.#original.kinds.reduce(
        (most, kind, i) => (kind === KINDS.force ? Math.max(most, Math.abs(at(state.unknowns, i, lane))) : most),
        1,
      );
    system.job.backend.scoped(() => runPrograms(system, new Newton(system, 'exact'), settle));
    return {
      state: { ...state, unknowns: gridOf(system, (lane) => states[lane]) },
      found: wanted.map((_, lane) => states[lane] !== undefined),
    };
  }

  /** The original's motion at the twin's nodes. The stresses are left to Newton's method, whose first step finds them. */
  #sampled(state: MixedState, wanted: readonly boolean[]): (number[] | undefined)[] {
    const [{ system }, original] = [this, this.#original];
    const { action } = system.job.model;
    const guesses = wanted.map((yes, lane) => (yes ? system.blank.with(-1, at(state.factors[0], 0, lane)) : undefined));
    const withScalar = (owner: MixedSystem, node: readonly number[]): readonly number[] =>
      action === 'space' ? [...node, owner.scalarOf(node)] : node;
    const [own, other] = [system, original].map((owner) => {
      const { joints, supports, releases } = owner.numbering;
      const ties = [...releases.values()].flatMap(({ node, forces }) => [...withScalar(owner, node), ...forces]);
      return [...joints.flatMap((node) => withScalar(owner, node)), ...supports.flat(), ...ties];
    });
    for (const [lane, guess] of guesses.entries()) {
      if (guess) for (const [i, place] of own.entries()) guess[place] = at(state.unknowns, other[i], lane);
    }

    const copied = new Set(own);
    const [solution, rest] = [mixedSolution(original, state), mixedSolution(system, { ...state, unknowns: ZERO })];
    for (const [m, { list }] of system.elements.entries()) {
      const nodes = list.flatMap((element) => element.nodes.slice(0, -1).map((node) => withScalar(system, node)));
      const steps = list[0].nodes.length - 1;
      const s = rest.members[m].segments.s({
        segment: perPoint(nodes.map((_, i) => Math.floor(i / steps))),
        t: perPoint(nodes.map((_, i) => (i % steps) / steps)),
      });
      const motion = solution.members[m]
        .motion(solution.members[m].segments.locate(s))
        .map((part, slot) => (SLOTS[action][slot] < 3 ? div(part, system.units.length) : part));
      for (const [lane, guess] of guesses.entries()) {
        for (const [i, node] of guess ? nodes.entries() : []) {
          if (!guess || copied.has(node[0])) continue;
          const values = motion.map((part) => at(part, i, lane));
          if (action === 'space') {
            const before = nodes[i - 1].slice(3).map((place) => guess[place]);
            values.splice(3, 3, ...quaternionBeside(values.slice(3), before));
          }
          for (const j of indices(values.length)) guess[node[j]] = values[j];
        }
      }
    }
    return guesses;
  }
}

/** A rotation vector as a node's coordinates, with that of its two signs which lies beside the neighbour's. */
function quaternionBeside(vector: readonly number[], neighbour: readonly number[]): number[] {
  const angle = Math.hypot(...vector);
  const q = [
    ...vector.map((part) => (angle > 0 ? (2 * Math.sin(angle / 2) * part) / angle : 0)),
    2 * Math.cos(angle / 2),
  ];
  const along = q.reduce((sum, part, i) => sum + part * (neighbour[i] + (i === 3 ? 2 : 0)), 0);
  return q.map((part, i) => (along < 0 ? -part : part) - (i === 3 ? 2 : 0));
}
