// Looking for bad input before a sweep starts, without solving anything.

import { analyse } from '../analysis/analyse.ts';
import { optionsOf } from '../analysis/path/index.ts';
import type { Backend } from '../backends/backend.ts';
import type { StudyError } from '../base/fault.ts';
import { ONE, perPoint, stack, ZERO } from '../base/grid.ts';
import { between, indices } from '../base/sampling.ts';
import { FREEDOMS_OF } from '../model/freedoms.ts';
import { extentOf, intensityOf } from '../model/line-loads.ts';
import type { Model } from '../model/model.ts';
import { sectionAt } from '../model/sections/index.ts';
import { isAnalysisCall } from '../study/calls.ts';
import type { Study } from '../study/study.ts';
import type { Analysed, Job } from '../system/job.ts';
import { inS, Segments } from '../system/segments.ts';
import type { Solution } from '../system/solved.ts';
import { isInTime } from './ladder.ts';
import { Solver } from './solver.ts';

const WINDOW = 4096;
/** A larger sweep is judged by this many windows, spread over it. */
const MOST_WINDOWS = 64;

/** Thrown in place of preparing for a kernel: by then the model has been read. */
const KERNEL_REACHED = Symbol('kernel reached');

function stateAtRest(model: Model): Solution {
  const nothing = () => FREEDOMS_OF[model.action].map(() => ZERO);
  const members = model.members.map(({ stops, line }) => ({
    segments: new Segments(inS(stack(stops.map(({ s }) => s)), line.hair)),
    stops: indices(stops.length),
    landmarks: () => ({ segment: ZERO, t: ZERO }),
    stopMotion: nothing,
    motion: nothing,
    forces: nothing,
    energy: () => ZERO,
  }));
  const hub = model.variant.hub && { angle: ZERO, speed: ZERO };
  return { model, members, finite: false, factor: ONE, freedoms: 0, hub, jointMotion: nothing, jointLoad: nothing };
}

/** What an analysis would read only after its first kernel. */
function readAlongMembers(model: Model): void {
  const s = perPoint([0.25, 0.75]);
  for (const member of model.members) {
    for (const load of member.loads) {
      const [from, to] = load.between ? extentOf(load, model.batch) : [ZERO, ONE];
      const within = between(from, to, s);
      intensityOf(load, member, model, within, () => member.line.at(within));
    }
    sectionAt(member.spec, model.batch, member.line.variables(s));
  }
}

function rehearse(job: Job): Analysed {
  const { model } = job;
  const stop = (): never => {
    throw KERNEL_REACHED;
  };
  optionsOf(job);
  // These read their options only once they have their memory. The others stop sooner, before any kernel is traced.
  const late = model.variant.analysis.type === 'modal' || isInTime(model.variant);
  const allocate: Backend['allocate'] = late ? (size, lanes) => job.backend.allocate(size, lanes) : stop;
  try {
    analyse({
      ...job,
      backend: {
        allocate,
        run: stop,
        bind: stop,
        table: (values) => Int32Array.from(values),
        scoped: (work) => work(),
      },
    });
  } catch (thrown) {
    if (thrown !== KERNEL_REACHED) throw thrown;
  }
  readAlongMembers(model);
  const solution = stateAtRest(model);
  const unknown = ['stable', 'time', job.discretisation.formulations[0].kind === 'strain' && 'spuriousConstraints'];
  return {
    solution,
    value: (node) => (isAnalysisCall(node) || (node.kind === 'name' && unknown.includes(node.name)) ? ONE : undefined),
    mode: () => solution,
    history: ({ values }) => ({ counts: [], position: ZERO, values: values.map(() => ZERO) }),
  };
}

/** The bad input that would fail every case in the same way, if there is one. */
export function commonFault(study: Study, backend: Backend): StudyError | undefined {
  if (study.misreading) return study.misreading;
  const solver = new Solver(study, backend, rehearse);
  const stride = Math.max(WINDOW, Math.ceil(study.size / MOST_WINDOWS));
  const windows = indices(Math.ceil(study.size / stride), 0, stride).map((from) => [from, from + WINDOW]);
  // Most studies are cleared by the first case that `where` keeps.
  const [first] = study.cases(0, Math.min(WINDOW, study.size)).ids;
  if (first !== undefined) windows.unshift([first, first + 1]);
  let common: StudyError | undefined;
  for (const [from, to] of [...windows, [study.size - 1, study.size]]) {
    const cases = study.cases(from, Math.min(to, study.size));
    if (cases.count === 0) continue;
    const { errors } = solver.sheetOf(cases);
    if (errors.size < cases.count) return undefined;
    common ??= errors.get(0);
    for (const { place, cure } of errors.values()) {
      if (place.line !== common?.place.line || place.key !== common?.place.key || cure !== common?.cure)
        return undefined;
    }
  }
  return common;
}
