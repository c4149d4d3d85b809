// Linearised buckling ignores deflection and flutter. The true path shows whether either makes its factor far too high.
import type { Program } from '../../system/programs.ts';
import { type EventKind, eventOf, factorOf } from './arc.ts';
import { LoadPath, SNAPS, TO_A_LOAD } from './load-path.ts';
import { FlutterOnset } from './onset.ts';
import type { Setting } from './setting.ts';

/** A critical point below this share of the first buckling factor draws the warning. */
export const FAR_BELOW = 0.8;
/** Flutter is looked for up to this share. At the factor itself, a mode that only diverges would pass for it. */
const SHORT_OF_BUCKLING = 0.99;
const MOST_STEPS = 60;
/** True forces may outgrow the linear ones. The path of the exact rod then has its pieces cut, up to so many to a span. */
const MOST_PIECES = 32;
/** A path that stops within this share of the factor at which its determinant would vanish has reached a critical point. */
const WITHIN_REACH = 2e-4;

export interface Linearised {
  /** Whether it may deflect enough to matter. Else only its follower loads are in question. */
  readonly deflects: boolean;
  /** The first buckling factor if there is one, and how far it was looked for. */
  readonly factor: number | undefined;
  readonly searched: number;
  readonly coarser?: Finding;
}

/** What the path meets first: by its index here, so that a finer mesh can be handed it among numbers. */
const LOSSES = ['nothing', 'limit', 'bifurcation', 'flutter'] as const;

/** A loss of stability, its factor, and the buckling factor of the mesh whose path showed it. */
export type Finding = readonly [loss: number, factor: number, buckling: number];

/** A coarser mesh's finding stands if its buckling factor was this close. */
const SAME_FACTOR = 0.01;

function describe([loss, factor]: Finding): string {
  if (LOSSES[loss] === 'flutter') return `The structure flutters from factor ${factor.toPrecision(3)} on`;
  const event = LOSSES[loss] === 'limit' ? 'limit point' : 'bifurcation';
  const where = factor === 0 ? 'under the constant loads alone' : `at factor ${factor.toPrecision(3)}`;
  return `As it deflects, the structure reaches a ${event} ${where}`;
}

/** A critical point within reach of the last arc's start. Toward a limit point the determinant's square falls evenly. */
function eventAhead({ previous, point, continuation }: LoadPath): { event: EventKind; factor: number } | undefined {
  const fall = 1 - Math.exp(2 * (point.logDeterminant - previous.logDeterminant));
  const [from, rise] = [factorOf(previous), factorOf(point) - factorOf(previous)];
  if (!(rise > 0 && rise < fall * WITHIN_REACH * from)) return undefined;
  const [before, after] = [previous, point].map(
    ({ tangent }) => continuation.corrector.metric.size(tangent) / Math.abs(tangent[tangent.length - 1]),
  );
  return { event: after > before ? 'limit' : 'bifurcation', factor: from + rise / fall };
}

/** The first critical point well below a buckling factor, or flutter below it. */
function* lossBelow(
  setting: Setting,
  lane: number,
  buckling: number,
  withFlutter: boolean,
  mostPieces: number,
): Program<Finding> {
  const end = (withFlutter ? SHORT_OF_BUCKLING : FAR_BELOW) * buckling;
  const stepOptions = withFlutter ? TO_A_LOAD : { ...TO_A_LOAD, unseenTo: end, mostPieces, byInertia: true };
  const loadPath = yield* LoadPath.start(setting, lane, stepOptions);
  if (!loadPath) {
    const snaps = setting.system.job.verdicts.failures.get(lane)?.includes(SNAPS);
    return [LOSSES.indexOf(snaps ? 'limit' : 'nothing'), 0, buckling];
  }
  const onset = new FlutterOnset(loadPath);
  loadPath.continuation.control.target = end;
  let ahead: ReturnType<typeof eventAhead>;
  while (factorOf(loadPath.point) < end && loadPath.steps < MOST_STEPS && (yield* loadPath.advance())) {
    const flutter = yield* onset.look();
    if (flutter && factorOf(flutter) < end) return [LOSSES.indexOf('flutter'), factorOf(flutter), buckling];
    const event = eventOf(loadPath.point);
    const factor = factorOf(loadPath.point);
    // Near a zero pivot the count can dip below nothing, though no mode has changed.
    const isCounted = Math.min(loadPath.previous.instability, loadPath.point.instability) >= 0;
    if (event && isCounted && factor < FAR_BELOW * buckling) return [LOSSES.indexOf(event), factor, buckling];
    ahead = eventAhead(loadPath) ?? ahead;
  }
  // Rounding can keep the steps from passing the limit point of a very shallow structure.
  if (ahead && ahead.factor < FAR_BELOW * buckling && factorOf(loadPath.point) < (1 + WITHIN_REACH) * ahead.factor)
    return [LOSSES.indexOf(ahead.event), ahead.factor, buckling];
  return [0, 0, buckling];
}

/** Warns the cases that lose their stability well before their first buckling factor. Gives the findings by lane. */
export function checkByPath(settingOf: () => Setting, suspects: readonly (Linearised | undefined)[]): Finding[] {
  const findings: Finding[] = [];
  if (!suspects.some(Boolean)) return findings;
  const setting = settingOf();
  const { system, stability } = setting;
  const { verdicts, discretisation, model } = system.job;
  // A named element's results would change with its pieces, so its path rather ends there.
  const isExact = model.members.every((_, m) => discretisation.spans?.[m]);
  const mostPieces = isExact
    ? MOST_PIECES * model.members.reduce((most, { stops }) => Math.max(most, stops.length - 1), 0)
    : 0;
  setting.run('exact', function* (lane): Program {
    const linearised = suspects[lane];
    if (!linearised || verdicts.failures.has(lane)) return;
    const { deflects, factor, searched, coarser } = linearised;
    const end = factor ?? searched;
    if (stability.hasFollowers(lane)) yield* stability.weigh(lane);
    stability.warnIfUnchecked(lane, end);
    const withFlutter = stability.mayFlutter(lane, end);
    if (!withFlutter && !deflects) return;

    // What the path has to say of itself is not about this analysis.
    const said = verdicts.warnings.get(lane);
    // Meshes that disagreed have been extrapolated to no whole number.
    const stands =
      coarser && !withFlutter && Number.isInteger(coarser[0]) && Math.abs(coarser[2] / end - 1) < SAME_FACTOR;
    const finding = stands ? coarser : yield* lossBelow(setting, lane, end, withFlutter, mostPieces);
    findings[lane] = finding;
    verdicts.failures.delete(lane);
    verdicts.warnings.delete(lane);
    if (said) verdicts.warn(lane, said);
    if (finding[0] > 0)
      verdicts.warn(
        lane,
        `${describe(finding)}, which buckling() does not see. Use critical(factor) with analysis: path.`,
      );
  });
  return findings;
}
