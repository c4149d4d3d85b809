// Small vibration about the loaded, spinning state.

import { SLOTS } from '../../../kernels/math/space.ts';
import { add, at, type Grid, maxOver, minimum, ONE, perLane, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import { mechanismsOf } from '../../model/mechanism.ts';
import type { Model } from '../../model/model.ts';
import type { Expression } from '../../study/expression.ts';
import { MODE_KINDS } from '../../study/result-names.ts';
import { hubOf } from '../../system/hub.ts';
import type { Analysed, Job } from '../../system/job.ts';
import { callsOf } from '../../system/job.ts';
import { isLoaded } from '../../system/masses.ts';
import { mixedSystem } from '../../system/members.ts';
import { gridOf } from '../../system/programs.ts';
import { mixedSolution } from '../../system/solution.ts';
import type { MixedState } from '../../system/system.ts';
import { ordinalIn, ordinalOf } from '../path/options.ts';
import { symmetryOf } from '../path/symmetry.ts';
import { GROWS } from '../stability/verdict.ts';
import { largestOf, loadedState } from './equilibrium.ts';
import { frequencyBound, magnificationOf } from './frequency-bound.ts';
import { Pencil } from './pencil.ts';
import { squaredFrequencyScale } from './scale.ts';
import { inCoordinates } from './shapes.ts';
import { ModeSearch, Spectrum } from './spectrum.ts';
import { stiffenRigidStrains } from './stand-in.ts';

/**
 * A slight flexibility stands in for a rigid strain in the tangent. Here it would show in the frequencies, so only this share
 * is kept. Its own modes lie above the ceiling, which is over the scale of ω².
 */
const STAND_IN = { share: 1e-3, ceiling: 1e12 };

/** Without a static state to find, only a few cases are worked on at a time, and wide batches share their set-up. */
const UNLOADED_ROOM = 8;

/**
 * Over the scale of ω: a mechanism's modes below this are rigid motions. Under load, a pendulum may swing
 * slowly, but the modes of a model that can slide are zero only to the rounding of its full stiffness.
 */
const STILL = { unloaded: 1e-2, loaded: 1e-5, sliding: 3e-5 };

/** Over the ω² of the softest member or spring: rounding in the stiffness is about a ten-thousandth of this. */
const FAINT = 1e-7;
const LEAST_STRESS = 1e-6;
/** What rounding leaves of the forces where a free strain meets no resistance. */
const NO_STRESS = 1e-8;

/** Of the tolerance: the error that Lanczos' method may leave in the ω² of spans. It is well within the margin of their count. */
const LANCZOS_SHARE = 1e-4;

interface Call {
  readonly ordinal: Grid;
  /** An index into `MODE_KINDS`, or −1. */
  readonly kind: number;
  readonly perRadian: number;
}

/** Whether nothing but free strains and prescribed motions acts, so that a rigid motion does no work. */
const isOnlyStrained = ({ variant: { hub, pointLoads, lineLoads } }: Model): boolean =>
  !hub &&
  pointLoads.length === 0 &&
  lineLoads.every((load) => !(load.distributed ?? load.torque ?? load.gravity ?? load.pressure));

function whyEmpty(spectrum: Spectrum, k: number, kind: number): string | undefined {
  const { outcome, modes } = spectrum;
  const mode = spectrum.mode(k, kind);
  if (mode) return mode.grows ? `it is unstable, and ${mode.squared < 0 ? 'diverges' : 'flutters'}` : undefined;
  if (kind >= 0 && spectrum.question.ofKind[kind] === 0) return 'the sections have no rotary inertia about axis 1';
  if (outcome === 'lost') return 'the search did not find as many modes as the pivots count';
  const some = modes.length === 1 ? '1 mode' : `${modes.length} modes`;
  if (kind < 0) return `the model has only ${some}`;
  return outcome === 'all' ? `it is not among the model's ${some}` : `it is not among the lowest ${some}`;
}

export function analyseModal(job: Job): Analysed {
  const { model, verdicts, backend } = job;
  const loaded = isLoaded(model);
  const system = mixedSystem(job, loaded ? 1 : UNLOADED_ROOM);
  const { batch } = model;
  const calls = new Map<Expression, Call>();
  for (const node of callsOf(job)) {
    const kind = MODE_KINDS.findIndex((word) => node.args[1]?.kind === 'number' && node.args[1].word === word);
    const perRadian = node.name === 'omega' ? 1 : 0.5 / Math.PI;
    calls.set(node, { ordinal: ordinalIn(job, node, node.args[0]), kind, perRadian });
  }
  const shapes = job.wanted.series.flatMap(({ mode }) => (mode ? [ordinalOf(batch, mode, 'mode')] : []));
  const asked = [...calls.values(), ...shapes.map((ordinal) => ({ ordinal, kind: -1 }))];

  const scale = squaredFrequencyScale(system);
  const mechanisms = mechanismsOf(model);
  const conservative = !loaded || batch.shape(symmetryOf(model))[0] === 1;
  const rest: MixedState = { kinematics: 'linear', unknowns: ZERO, factors: [ONE, ONE] };
  const { state, stable, critical, perturbed } = loaded ? loadedState(system) : { state: rest, stable: ONE };
  const speed = hubOf(model)?.speed ?? ZERO;
  const rigidStrains = stiffenRigidStrains(system, STAND_IN.share);

  const twisting = [
    ...system.elements.map(({ records }) => records.mass),
    ...system.joints.masses.map((parts) => parts?.records.part),
  ]
    .map((fields) => maxOver(fields?.rotary0 ?? ZERO))
    .reduce((a, b) => add(a, b));

  // Some elements give a rigid motion a little stiffness. Where each has a mass, they are the lowest modes, however fast.
  const strainsRigidMotions = job.discretisation.formulations.some((each) => each.kind === 'energy' && each.moderate)
    ? system.elements.map(({ records }) => maxOver(records.mass.mass ?? ZERO)).reduce(minimum)
    : ZERO;

  const searchShare = system.members.some(({ vibration }) => vibration) ? LANCZOS_SHARE / magnificationOf(job) : 0;
  const onlyStrained = isOnlyStrained(model);
  const unsupported = model.joints.every(({ holds }) => !holds.some(Boolean));
  const slides = SLOTS[model.action].some(
    (freedom, slot) => freedom < 3 && model.joints.every(({ holds }) => !holds[slot]),
  );
  const spectra = indices(batch.lanes).map((lane) => {
    const highest = [0, 0, 0, 0, 0];
    for (const { ordinal, kind } of asked) highest[kind + 1] = Math.max(highest[kind + 1], at(ordinal, 0, lane));
    if (at(twisting, 0, lane) === 0) highest[1 + MODE_KINDS.indexOf('twist')] = 0;
    const rigidMotions = mechanisms[mechanisms.length > 1 ? lane : 0]?.count ?? 0;
    // A mechanism's slowest modes have no stiffness but that which its forces give them.
    const forces = rigidMotions > 0 && loaded ? largestOf(system, state.unknowns, lane, 'forces') : 0;
    const stiffened = loaded && !(onlyStrained && (unsupported || forces < NO_STRESS));
    const stress = (stiffened && forces) || 1;
    const lowest = at(scale, 0, lane) * Math.min(1, Math.max(LEAST_STRESS, stress));
    const unloaded = at(strainsRigidMotions, 0, lane) ? Number.POSITIVE_INFINITY : STILL.unloaded;
    const stillness = stiffened ? STILL.loaded : unloaded;
    const question = {
      rank: Math.max(1, highest[0]),
      ofKind: highest.slice(1),
      shapes: shapes.map((ordinal) => at(ordinal, 0, lane)),
      scale: lowest,
      speed: at(speed, 0, lane),
      rigidMotions,
      accuracy: searchShare * at(job.discretisation.tolerances ?? ZERO, 0, lane),
      conservative,
      still: Math.max(
        stillness * Math.hypot(Math.sqrt(lowest), at(speed, 0, lane)),
        slides ? STILL.sliding * Math.sqrt(at(scale, 0, lane)) : 0,
      ),
      ceiling: rigidStrains ? STAND_IN.ceiling * at(scale, 0, lane) : Number.POSITIVE_INFINITY,
    };
    const spectrum = new Spectrum(question, model.action === 'space');
    if (verdicts.failures.has(lane)) spectrum.outcome = 'lost';
    return spectrum;
  });
  backend.scoped(() => {
    const pencil = new Pencil(system, state, conservative && !model.variant.hub);
    for (let first = 0; first < batch.lanes; first += pencil.width) {
      const some = spectra.slice(first, first + pencil.width);
      pencil.load(first, some.length);
      new ModeSearch(pencil, some).run();
    }
  });

  for (const [lane, spectrum] of spectra.entries()) {
    // Loads without a potential have had their flutter judged, by modes that the outputs do not choose.
    if (!conservative && at(stable, 0, lane) !== 0)
      spectrum.modes = spectrum.modes.map((mode) => (mode.squared > 0 ? { ...mode, grows: false } : mode));
  }
  const growing = spectra.map(({ modes, collapsing }) => collapsing > 0 || modes.some(({ grows }) => grows));
  for (const [lane, spectrum] of spectra.entries()) {
    if (spectrum.outcome === 'lost') spectrum.modes = [];
    if (growing[lane] && at(stable, 0, lane) !== 0) verdicts.warn(lane, GROWS);
    for (const { ordinal, kind } of asked) {
      const k = at(ordinal, 0, lane);
      const squared = spectrum.mode(k, kind)?.squared ?? 0;
      if (squared > 0 && squared * at(system.units.pliancy(), 0, lane) < FAINT * at(scale, 0, lane))
        verdicts.warn(
          lane,
          'A frequency is so low for the stiffness of the members that rounding has taken most of its digits.',
        );
      const reason = whyEmpty(spectrum, k, kind);
      if (reason)
        verdicts.warn(lane, `Mode ${k}${kind < 0 ? '' : ` in ${MODE_KINDS[kind]}`} has no frequency: ${reason}.`);
    }
  }

  const each = (valueFor: (lane: number) => number): Grid => {
    const values = new Float64Array(batch.lanes);
    for (let lane = 0; lane < values.length; lane++) values[lane] = valueFor(lane);
    return perLane(values);
  };
  const squares = asked.map(({ ordinal }) =>
    each((lane) => spectra[lane].mode(at(ordinal, 0, lane))?.squared ?? Number.NaN),
  );
  return {
    solution: mixedSolution(system, state),
    critical,
    perturbed,
    errorBound: frequencyBound(system, scale, squares),
    value(node) {
      if (node.kind === 'name' && node.name === 'stable')
        return each((lane) => (growing[lane] ? 0 : at(stable, 0, lane)));
      const call = calls.get(node);
      return (
        call &&
        each((lane) => {
          const mode = spectra[lane].mode(at(call.ordinal, 0, lane), call.kind);
          return mode && !mode.grows ? call.perRadian * Math.sqrt(mode.squared) : Number.NaN;
        })
      );
    },
    mode(ordinal) {
      const rankOf = (lane: number): number => Math.round(at(ordinal, 0, lane));
      const absent = system.blank.map(() => Number.NaN);
      const mode = gridOf(system, (lane) => {
        const shape = spectra[lane].shapes?.[rankOf(lane) - 1];
        return shape ? inCoordinates(system, state, lane, shape) : absent;
      });
      const squared = each((lane) => spectra[lane].mode(rankOf(lane))?.squared ?? 0);
      const kinematics = state.kinematics === 'exact' ? 'prestress' : 'linear';
      return mixedSolution(system, { ...state, kinematics, mode, movement: { squaredFrequency: squared } });
    },
  };
}
