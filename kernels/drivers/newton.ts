// One iteration of Newton's method on the mixed equations, and the verdict on it.
import type { PartKind } from '../assembly/parts.ts';
import { above, and, atMost, below, choose, equal, type Flag, isSet, least, not, or } from '../language/flags.ts';
import { fold, loop, onlyFor, type Signature, when } from '../language/kernel.ts';
import { dot, type Real, range, real, rough, select, sum } from '../language/real.ts';
import { recordLayout, type Variables, variablesIn } from '../language/record.ts';
import { type Matrix, unsymmetricMatrix } from '../linear/matrix.ts';
import { eachPart, eachQuaternion, equationsOf, normaliseQuaternions } from './mixed.ts';

/** The record of a case's solve. */
export const NEWTON = recordLayout(
  // What is asked. Without `corrects` it only factorizes; with `probes` it also solves for `normal` as a load.
  'corrects',
  'probes',
  // The normal's entry for the path's parameter.
  'along',
  // See `Convergence`.
  'tolerance',
  'accuracy',
  'reach',
  'contraction',
  // Whether the next iteration takes its elements in f32, and whether one of this solve has; in a GPU thread, the last one.
  'single',
  'tookSingle',
  // The iterations so far: their count, and the last and the sum of their corrections.
  'iterations',
  'correction',
  'moved',
  // In a GPU thread, the last correction as a share of the one before it. Else zero.
  'rate',
  'verdict',
  // Of the last factorization: its negative pivots, and 1 / det as `mantissa` · `PIVOT_RANGE` ^ `exponent`.
  'negatives',
  'mantissa',
  'exponent',
);

export const VERDICT = { idle: 0, iterating: 1, converged: 2, failed: 3 } as const;
/** Its cube is within the range of f32. */
export const PIVOT_RANGE = 2 ** 40;
export const F32_ROUNDING = 1e-7;
/** Below this correction, f32 has nothing more to give. */
export const SINGLE_ENOUGH = 0.02;
/** Above this tolerance a solve takes one or two iterations, and a GPU would gain nothing after the first. */
export const LOOSE = 1e-3;

/**
 * A GPU thread makes a solve in f32 if its tolerance is above `tolerance`. Any other takes its residual in double-single
 * once a correction is below `correction`.
 */
const RESIDENT = { tolerance: 1e-4, correction: 1e-3 };

const MOST_ITERATIONS = 12;
/** Where the equations are linear in the translations, a correction of those leaves only rounding, and counts by this share. */
const SHIFT_SHARE = 0.03;
/** Corrections that have stopped shrinking at this size are rounding. */
const NOISE = 1e-7;

export type Solve = Variables<typeof NEWTON>;

export const solveOf = (k: Signature): Solve => variablesIn(k.output('newton'), NEWTON);

export const hasVerdict = ({ verdict }: Solve, name: keyof typeof VERDICT): Flag =>
  below(verdict.sub(VERDICT[name]).abs(), 0.5);

/** Starts a solve from the present state. */
export function beginSolve(solve: Solve): void {
  solve.iterations = solve.moved = solve.tookSingle = real(0);
  solve.verdict = real(VERDICT.iterating);
}

function rescaled([mantissa, exponent]: readonly Real[]): Real[] {
  const [small, large] = [mantissa.abs().less(1 / PIVOT_RANGE), real(PIVOT_RANGE).less(mantissa.abs())];
  return [
    mantissa.mul(select(small, PIVOT_RANGE, select(large, 1 / PIVOT_RANGE, 1))),
    exponent.add(select(small, -1, select(large, 1, 0))),
  ];
}

function summarizePivots(K: Matrix, solve: Solve): void {
  [solve.negatives, solve.mantissa, solve.exponent] = fold(K.size, [0, 1, 0], (j, [negatives, mantissa, exponent]) => {
    const reciprocal = K.entries.get(K.start(j));
    // The pivot is brought into range apart, which keeps that work off the chain of products.
    const [share, power] = rescaled([reciprocal, real(0)]);
    return [negatives.add(select(reciprocal.less(0), 1, 0)), ...rescaled([mantissa.mul(share), exponent.add(power)])];
  });
}

/** Leaves the response to the residual in `work`, and the state's rate by the path's parameter in `tangent`. */
function solveLinearised(k: Signature, kinds: readonly PartKind[], solve: Solve, resident: boolean): void {
  const { space, channels, sparse } = kinds[0].shape;
  const K = unsymmetricMatrix(k, sparse);
  const [state, factors, normal, correction, tangent] = ['state', 'factors', 'normal', 'work', 'tangent'].map((name) =>
    k.output(name),
  );
  const [values, rates] = [0, 1].map((first) => range(channels).map((channel) => factors.get(2 * channel + first)));
  const { probes } = solve;
  // Only the sum of the residual needs all its digits, not the solution for it.
  const residual = resident ? k.output('residual') : correction;

  K.clear();
  loop(K.size, (j) => {
    const loads = k.input('loads').read(j.mul(channels), channels);
    residual.set(j, dot(loads, values));
    tangent.set(j, dot(loads, rates).add(choose(probes, normal.get(j), 0)));
  });
  const assembly = { matrix: K.entries, correction: residual, tangent };
  eachPart(k, kinds, (part, kind) => kind.add(part, equationsOf(part, assembly)));
  if (resident) loop(K.size, (j) => correction.set(j, residual.get(j)));
  K.factorize([correction, tangent]);
  K.backward([correction, tangent]);
  summarizePivots(K, solve);
  loop(k.count('coordinates').sub(K.size), (j) => {
    for (const vector of [correction, tangent]) vector.set(K.size.add(j), 0);
  });
  if (!space.composes) return;
  eachQuaternion(k, (read, write) => {
    const R = read(state);
    for (const vector of [correction, tangent]) write(vector, R.rate(read(vector).vector, 'spatial'));
  });
}

/** The size of a correction, and that of its part which can change the tangent or leave an error behind. */
interface Correction {
  readonly size: Real;
  readonly nonlinear: Real;
}

/** Adds so much of the tangent to `work` that it lies in the plane of `normal`. Gives that share, and the sizes of the sum. */
function constrain(k: Signature, kinds: readonly PartKind[], solve: Solve): Correction & { advance: Real } {
  const [normal, correction, tangent, metric] = ['normal', 'work', 'tangent', 'metric'].map((name) => k.output(name));
  const count = k.count('coordinates');
  const [along, slope] = fold(count, [0, solve.along], (j, totals) =>
    [correction, tangent].map((vector, i) => totals[i].add(normal.get(j).mul(vector.get(j)))),
  );
  const advance = along.div(slope).neg();
  const sums = k.output('sums');
  sums.write(0, [0, 0, 0]);
  loop(count, (j) => {
    const change = correction.get(j).add(advance.mul(tangent.get(j)));
    correction.set(j, change);
    sums.increase(k.table('kinds')(j), change.square());
  });
  const [shifts, ...others] = [...sums.read(0, 3), advance.square()].map((total, kind) => total.mul(metric.get(kind)));
  const share = kinds.every(({ isLinearInShifts }) => isLinearInShifts) ? SHIFT_SHARE : 1;
  const [size, nonlinear] = [1, share].map((own) => sum([shifts.mul(own ** 2), ...others]).sqrt());
  return { advance, size, nonlinear };
}

interface Judgement {
  readonly converged: Flag;
  readonly failed: Flag;
}

/** `comparable` unless this correction may be the rounding that the last one has left. */
function judge(solve: Solve, correction: Real, isSmall: (rate: Real, stalled: Flag) => Flag, comparable = real(1)) {
  const previous = solve.correction;
  const count = solve.iterations.add(1);
  const later = above(count, 1);
  const stalled = and(comparable, above(count, 2), above(correction, previous.mul(0.7)));
  const slow = and(comparable, later, above(correction, real(NOISE).max(previous.mul(solve.contraction))));
  const astray = or(slow, not(atMost(solve.moved.add(correction), solve.reach)));
  const converged = and(isSmall(choose(later, correction.div(previous), 1), stalled), not(astray));
  return { converged, failed: and(not(converged), or(astray, stalled, atMost(MOST_ITERATIONS, count))) };
}

const judgeInDouble = (solve: Solve, { size: correction, nonlinear }: Correction): Judgement =>
  judge(solve, correction, (rate, stalled) => {
    // Under quadratic convergence, the error that this correction leaves.
    const left = select(rate.less(0.02), correction.mul(rate.square()), correction);
    return or(
      atMost(nonlinear, solve.tolerance),
      and(stalled, atMost(correction, NOISE)),
      atMost(left, solve.accuracy),
    );
  });

const isRough = ({ tolerance, accuracy }: Solve): Flag => and(above(tolerance, RESIDENT.tolerance), equal(accuracy, 0));

/** With a tangent in f32, convergence is only linear. A state that is reported must show its accuracy at the measured rate. */
function judgeInThread(solve: Solve, { size: correction, nonlinear }: Correction): Judgement {
  const { single, tookSingle, accuracy, tolerance } = solve;
  const isSmall = (rate: Real): Flag =>
    and(
      or(not(single), isRough(solve)),
      choose(
        accuracy,
        atMost(correction.mul(least(1, rate)), accuracy),
        atMost(choose(isRough(solve), nonlinear, correction), tolerance),
      ),
    );
  return judge(solve, correction, isSmall, or(single, not(tookSingle), above(correction, RESIDENT.tolerance)));
}

/**
 * Corrects `state` and the load factors of the cases that are iterating, within the plane that has the given `normal`.
 * `metric` weights the squares of translations, rotations, forces and the path's parameter.
 */
export function iterate(k: Signature, kinds: readonly PartKind[], resident: boolean): void {
  const { space, channels } = kinds[0].shape;
  const solve = solveOf(k);
  const iterating = hasVerdict(solve, 'iterating');
  onlyFor(isSet(iterating), () => {
    solveLinearised(k, kinds, solve, resident);
    const { advance, size, nonlinear } = constrain(k, kinds, solve);
    const { corrects, single } = solve;
    const { converged, failed } = (resident ? judgeInThread : judgeInDouble)(solve, { size, nonlinear });
    when(and(iterating, not(corrects)), () => {
      solve.correction = real(0);
      solve.verdict = real(VERDICT.converged);
    });
    // Beside the CPU, an iteration in f32 that would end the solve is made again, so every back end gives the same points.
    const again = resident ? real(0) : and(single, converged);
    when(and(iterating, corrects, not(again)), () => {
      const [state, factors] = [k.output('state'), k.output('factors')];
      loop(k.count('coordinates'), (j) => state.increase(j, k.output('work').get(j)));
      if (space.composes) normaliseQuaternions(k, state);
      for (const channel of range(channels))
        factors.increase(2 * channel, rough(advance).mul(factors.get(2 * channel + 1)));
      if (resident) solve.rate = choose(solve.iterations, least(1, size.div(solve.correction)).max(F32_ROUNDING), 1);
      solve.iterations = solve.iterations.add(1);
      solve.correction = size;
      solve.moved = solve.moved.add(size);
      solve.tookSingle = resident ? single : or(solve.tookSingle, single);
      solve.verdict = choose(converged, VERDICT.converged, choose(failed, VERDICT.failed, VERDICT.iterating));
    });
    const worthwhile = resident
      ? or(isRough(solve), above(size, RESIDENT.correction))
      : and(above(size, SINGLE_ENOUGH), atMost(solve.tolerance, LOOSE));
    solve.single = choose(iterating, and(single, not(converged), worthwhile), single);
  });
}

/** Tells the kernels that evaluate elements which cases the next iteration needs, and in which precision. */
export function scheduleElements(k: Signature): void {
  const solve = solveOf(k);
  const [iterating, single] = [hasVerdict(solve, 'iterating'), solve.single];
  k.output('inSingle').set(0, and(iterating, single));
  k.output('inDouble').set(0, and(iterating, not(single)));
}
