// How a case sets out on a plain path, and what is kept of it at its end: the full load, or the first limit point.
// A finer mesh sets out from the end that a coarser one has reached, and need not follow the path again.
import type { PartKind } from '../../assembly/parts.ts';
import { above, and, atMost, below, choose, equal, type Flag, least, not, or } from '../../language/flags.ts';
import type { Kernel } from '../../language/graph.ts';
import { type Index, kernel, loop, type Position, type Reals, type Signature, when } from '../../language/kernel.ts';
import { type Real, range, real, rough } from '../../language/real.ts';
import { sizeOf, type Variables, variablesIn } from '../../language/record.ts';
import { normaliseQuaternions } from '../mixed.ts';
import { F32_ROUNDING, hasVerdict, NEWTON, scheduleElements, VERDICT } from '../newton.ts';
import { arcOf, blendAt, rateAt } from './arc.ts';
import { determinantRatio, loadAlong, Path } from './path.ts';
import { END, EVENT, PHASE, POINT, POINTS } from './records.ts';
import { GAIN, PARABOLA, RESTART, SURE_DETERMINANT } from './tuning.ts';

export type Goal = 'load' | 'limit';

/** A record of `END`. Its state follows, and at a limit point its tangent, each with the load factor last, and then all gains. */
class End {
  readonly head: Variables<typeof END>;
  readonly block: Reals;
  readonly #entries: Index;

  constructor(k: Signature, block: Reals) {
    this.head = variablesIn(block, END);
    this.block = block;
    this.#entries = k.count('entries');
  }

  /** These only steer what follows. */
  note(values: Partial<Record<keyof typeof END, Real>>): void {
    for (const [name, value] of Object.entries(values)) this.head[name as keyof typeof END] = rough(value);
  }

  statePlace(entry = this.#entries): Index {
    return entry.add(sizeOf(END));
  }

  tangentPlace(entry = this.#entries): Index {
    return this.statePlace(entry).add(this.#entries).add(1);
  }

  state(entry?: Index): Real {
    return this.block.get(this.statePlace(entry));
  }

  tangent(entry?: Index): Real {
    return this.block.get(this.tangentPlace(entry));
  }
}

/** That of the coarser state, or 1 if it is more. */
const sizeAt = (path: Path, start: End): Real => least(1, path.sums((j) => [start.state(j).square()])[0].sqrt());

/** How far from the coarser state the finer one may lie, as a share of its size. */
function allowedDrift({ head }: End): Real {
  const radius = head.turn.max(RESTART.sharp);
  return least(RESTART.mostDrift, radius.square().mul(radius).mul(RESTART.driftShare));
}

/** The state is corrected at its own load. */
function restartAtLoad(k: Signature, path: Path, start: End, isSpatial: boolean): void {
  const { setting, solve } = path;
  const size = sizeAt(path, start);
  if (isSpatial) normaliseQuaternions(k, k.output('state'));
  path.enter('solve');
  Object.assign(solve, {
    corrects: 1,
    tolerance: setting.restartTolerance.mul(size),
    accuracy: setting.finalAccuracy.mul(size),
    reach: allowedDrift(start).mul(size),
  });
}

/** The limit point is looked for between the ends of a parabola through the coarser one. */
function restartAtLimit(k: Signature, path: Path, start: End): void {
  const { curvature, reach } = start.head;
  for (const name of ['previous', 'last'] as const) {
    const sense = name === 'previous' ? 1 : -1;
    const perLoad = curvature.mul(reach).mul(-sense).reciprocal();
    loop(k.count('entries'), (j) => {
      const tangent = start.tangent(j);
      path.write(name, j, [start.state(j).sub(tangent.mul(reach).mul(sense)), tangent.mul(perLoad)]);
    });
    const [factor, negatives] = [start.state().add(curvature.mul(reach.square()).mul(0.5)), (1 - sense) / 2];
    const rest = { slope: 1, mantissa: 1, exponent: 0, easy: 1, correction: 0 };
    Object.assign(path.points[name], { factor, sense, instability: negatives, negatives, ...rest });
  }
  path.arc = arcOf(real(1), real(-1), path.products('previous', 'last'));
  path.enter('locate');
  path.own.resumes = real(1);
  path.solve.verdict = real(VERDICT.idle);
}

/** The case before may have had the same memory. Parts that are not shots keep a gain of 1. */
function forget(k: Signature, kinds: readonly PartKind[]): void {
  const fill = (name: string, count: Position, value = 0): void => loop(count, (j) => k.output(name).set(j, value));
  fill('newton', sizeOf(NEWTON));
  fill('tangent', k.count('entries'));
  fill('points', sizeOf(POINTS) * sizeOf(POINT));
  fill('kept', k.count('entries').mul(2 * sizeOf(POINTS)));
  for (const g of kinds.keys()) fill(`gains${g}`, k.count(`partCount${g}`), 1);
}

const nameOf = (what: string, kinds: readonly PartKind[], goal: Goal): string =>
  `${what} ${goal} ${kinds.map(({ shape }) => shape.key).join(', ')}`;

/** Sets the cases that `takePart` on their way: from `start` where that is reusable, and else from the unloaded state. */
export function departureKernel(kinds: readonly PartKind[], goal: Goal): Kernel {
  return kernel(nameOf('departure', kinds, goal), (k) => {
    const path = new Path(k, kinds);
    const { own, solve } = path;
    const start = new End(k, k.input('start'));
    const takesPart = k.input('takePart').get(0);
    const restarts = and(takesPart, above(start.head.reusable, 0));
    forget(k, kinds);
    path.setOut();
    own.phase = takesPart.mul(PHASE.start);
    solve.verdict = takesPart.mul(VERDICT.iterating);
    when(restarts, () => {
      loop(k.count('entries'), (j) => k.output('state').set(j, start.state(j)));
      k.output('factors').set(0, start.state());
      for (const scale of ['motion', 'force', 'parameter'] as const) own[scale] = start.head[scale];
      solve.single = real(0);
      path.weigh();
      if (goal === 'limit') restartAtLimit(k, path, start);
      else restartAtLoad(k, path, start, kinds[0].shape.space.composes);
    });
    scheduleElements(k);
  });
}

interface Arrival {
  readonly plain: Flag;
  /** See `Analysed.drift`. */
  readonly drift: Real;
}

/** The size of a change beside that of the state, in the motions or in the forces. The metric may hide either. */
function driftOf(k: Signature, end: End, change: (entry: Index) => Real): Real {
  const sums = k.output('sums');
  sums.write(0, range(6).fill(0));
  loop(k.count('coordinates'), (j) => {
    sums.increase(k.table('kinds')(j), change(j).square());
    sums.increase(k.table('kinds')(j).add(3), end.state(j).square());
  });
  const [shifted, turned, forced, shifts, turns, forces] = sums.read(0, 6);
  const share = (part: Real, whole: Real): Real => choose(below(part, whole), part.div(whole), 1);
  return share(shifted.add(turned), shifts.add(turns)).max(share(forced, forces)).sqrt();
}

/**
 * The share of the state that the rounding of a GPU thread's stations may cost. The thread notes the most that they may have
 * moved in `error`, and that counts against the motions that matter: a shallow arch's are small.
 */
const shareByStations = ({ own }: Path, end: End): Real => end.head.error.div(least(1, own.motion));

/**
 * A tangent in f32 leaves a share `rate` of the last correction. That share also tells how much the equations magnify rounding,
 * here that of double-single, unless the last correction shows the rounding to be less.
 */
function errorLeft(path: Path, end: End): Real {
  const { correction, rate } = path.solve;
  const size = path.sums((j) => [end.state(j).square()])[0].sqrt();
  const unsettled = least(correction, correction.add(size.mul(F32_ROUNDING)).mul(rate));
  return unsettled.add(size.mul(shareByStations(path, end).add(F32_ROUNDING ** 2)));
}

function arriveAtLoad(k: Signature, path: Path, start: End, end: End, restarted: Flag): Arrival {
  const { own, setting, points } = path;
  const present = path.present(real(1));
  const followed = and(equal(own.event, EVENT.paused), equal(points.last.factor, setting.target), path.holds('last'));
  const corrected = and(hasVerdict(path.solve, 'converged'), ...path.gainsWithin(GAIN.sound));
  const plain = and(choose(restarted, corrected, followed), equal(present.instability, 0));
  loop(k.count('entries'), (j) => end.block.set(end.statePlace(j), choose(plain, k.output('state').get(j), 0)));
  end.block.set(end.statePlace(), choose(plain, present.factor, 0));
  const isSure = choose(
    restarted,
    atMost(SURE_DETERMINANT.ofCoarser, determinantRatio(present, start.head)),
    atMost(SURE_DETERMINANT.ofStep, determinantRatio(present, points.previous)),
  );
  end.note({
    negatives: present.negatives,
    mantissa: choose(isSure, present.mantissa, 0),
    exponent: present.exponent,
    error: choose(path.solve.rate, errorLeft(path, end), 0),
  });
  return { plain, drift: driftOf(k, end, (j) => end.state(j).sub(start.state(j))) };
}

function arriveAtLimit(k: Signature, path: Path, start: End, end: End, restarted: Flag): Arrival {
  const { own, points, arc } = path;
  const found = and(equal(own.event, EVENT.limit), equal(points.past.instability, 1), path.holds('past'));
  const [place, rate] = [blendAt(arc, own.t), rateAt(arc, own.t)];
  const keep = (j?: Index): void => {
    end.block.set(end.statePlace(j), path.kept('previous', j)[0].add(path.blend(place, j)));
    end.block.set(end.tangentPlace(j), rough(path.blend(rate, j)));
  };
  loop(k.count('entries'), keep);
  keep();

  // Across the path alone, since a limit point's place along it is rough.
  const [squared, apart, along, coarser] = path.sums((j) => {
    const [change, tangent] = [end.state(j).sub(start.state(j)), start.tangent(j)];
    return [end.tangent(j).square(), change.square(), change.mul(tangent), tangent.square()];
  });
  const across = apart.sub(along.square().div(coarser)).abs().sqrt();
  const drift = driftOf(k, end, (j) =>
    end
      .state(j)
      .sub(start.state(j))
      .sub(start.tangent(j).mul(along.div(coarser))),
  );
  const stayed = and(atMost(across, allowedDrift(start).mul(sizeAt(path, start))), ...path.gainsWithin(GAIN.sound));
  const plain = and(found, or(not(restarted), stayed));
  const unit = own.way.div(squared.sqrt());
  loop(k.count('entries').add(1), (j) => {
    end.block.set(end.statePlace(j), choose(plain, end.state(j), 0));
    end.block.set(end.tangentPlace(j), rough(choose(plain, end.tangent(j).mul(unit), 0)));
  });

  const step = arcOf(points.before.sense, points.past.sense, path.products('before', 'past'));
  const load = loadAlong(step, points.before, points.past);
  end.note({
    mantissa: real(1),
    error: choose(path.solve.rate, shareByStations(path, end).add(PARABOLA.error), 0),
    curvature: choose(restarted, start.head.curvature, load.slope(1).sub(load.slope(0)).div(step.length.square())),
    reach: choose(restarted, start.head.reach, least(RESTART.longest, step.length).mul(0.5)),
  });
  return { plain, drift };
}

/** Fills `end` for the cases that `takePart`, once `advance` has stopped for them. Its state is zero unless it is plain. */
export function arrivalKernel(kinds: readonly PartKind[], goal: Goal): Kernel {
  return kernel(nameOf('arrival', kinds, goal), (k) => {
    const path = new Path(k, kinds);
    const { own } = path;
    const [start, end] = [new End(k, k.input('start')), new End(k, k.output('end'))];
    const restarted = above(start.head.reusable, 0);
    when(k.input('takePart').get(0), () => {
      const { plain, drift } = (goal === 'limit' ? arriveAtLimit : arriveAtLoad)(k, path, start, end, restarted);
      end.note({
        ...{ plain, motion: own.motion, force: own.force, parameter: own.parameter },
        reusable: plain,
        unsound: equal(own.event, EVENT.unsound),
        turn: choose(restarted, start.head.turn, least(1, own.sharpestRadius)),
        radius: choose(restarted, start.head.radius, own.sharpestRadius),
        radiusAt: choose(restarted, start.head.radiusAt, own.sharpestFactor),
      });
      let next = goal === 'limit' ? end.tangentPlace().add(1) : end.statePlace().add(1);
      for (const g of kinds.keys()) {
        const [first, count] = [next, k.count(`partCount${g}`)];
        loop(count, (part) => end.block.set(first.add(part), k.output(`gains${g}`).get(part)));
        next = first.add(count);
      }
      end.head.drift = choose(restarted, drift, Number.MAX_VALUE);
    });
  });
}
