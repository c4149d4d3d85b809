// One iteration of Newton's method on the mixed equations, and the verdict on it.
import type { PartKind } from '../assembly/parts.ts';
import { above, and, atMost, below, choose, type Flag, isSet, not, or } from '../language/flags.ts';
import { fold, loop, onlyFor, type Signature, when } from '../language/kernel.ts';
import { dot, type Real, range, real, select } from '../language/real.ts';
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
  'linear',
  // Whether the next iteration takes its elements from a GPU in f32, and whether one of this solve has.
  'single',
  'tookSingle',
  // The iterations so far: their count, and the first, the last and the sum of their corrections.
  'iterations',
  'first',
  'correction',
  'moved',
  'verdict',
  // Of the last factorization: its negative pivots, and 1 / det as `mantissa` · `PIVOT_RANGE` ^ `exponent`.
  'negatives',
  'mantissa',
  'exponent',
);

export const VERDICT = { idle: 0, iterating: 1, converged: 2, failed: 3 } as const;
/** Its cube is within the range of f32. */
export const PIVOT_RANGE = 2 ** 40;
/** Below this correction, f32 has nothing more to give. */
export const SINGLE_ENOUGH = 0.02;
/** Above this tolerance a solve takes one or two iterations, and a GPU would gain nothing after the first. */
export const LOOSE = 1e-3;

/** A GPU thread may finish a solve whose tolerance is above this by itself. It leaves others at a correction of this size. */
const RESIDENT_FLOOR = 1e-3;

const MOST_ITERATIONS = { nonlinear: 12, linear: 40 };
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
function solveLinearised(k: Signature, kinds: readonly PartKind[], solve: Solve): void {
  const { space, channels, sparse } = kinds[0].shape;
  const K = unsymmetricMatrix(k, sparse);
  const [state, factors, normal, correction, tangent] = ['state', 'factors', 'normal', 'work', 'tangent'].map((name) =>
    k.output(name),
  );
  const [values, rates] = [0, 1].map((first) => range(channels).map((channel) => factors.get(2 * channel + first)));
  const { probes } = solve;

  K.clear();
  loop(K.size, (j) => {
    const loads = k.input('loads').read(j.mul(channels), channels);
    correction.set(j, dot(loads, values));
    tangent.set(j, dot(loads, rates).add(choose(probes, normal.get(j), 0)));
  });
  eachPart(k, kinds, (part, kind) => kind.add(part, equationsOf(part, { matrix: K.entries, correction, tangent })));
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

/** Adds so much of the tangent to `work` that it lies in the plane of `normal`. Gives that share, and the size of the sum. */
function constrain(k: Signature, solve: Solve): { advance: Real; size: Real } {
  const [normal, correction, tangent, metric] = ['normal', 'work', 'tangent', 'metric'].map((name) => k.output(name));
  const count = k.count('coordinates');
  const [along, slope] = fold(count, [0, solve.along], (j, totals) =>
    [correction, tangent].map((vector, i) => totals[i].add(normal.get(j).mul(vector.get(j)))),
  );
  const advance = along.div(slope).neg();
  const [squares] = fold(count, [advance.square().mul(metric.get(3))], (j, [total]) => {
    const change = correction.get(j).add(advance.mul(tangent.get(j)));
    correction.set(j, change);
    return [total.add(change.square().mul(metric.get(k.table('kinds')(j))))];
  });
  return { advance, size: squares.sqrt() };
}

function judge(solve: Solve, correction: Real): { converged: Flag; failed: Flag } {
  const { correction: previous, linear } = solve;
  const count = solve.iterations.add(1);
  const later = above(count, 1);
  const stalled = and(above(count, 2), above(correction, previous.mul(0.7)));
  const rate = choose(later, correction.div(previous), 1);
  // Under quadratic convergence, the error that this correction leaves.
  const left = select(rate.less(0.02), correction.mul(rate.square()), correction);
  const slow = and(later, above(correction, real(NOISE).max(previous.mul(solve.contraction))));
  const astray = or(slow, not(atMost(solve.moved.add(correction), solve.reach)));
  const scale = choose(linear, choose(later, solve.first, correction), 1);
  const small = or(
    atMost(correction, solve.tolerance.mul(scale)),
    and(stalled, atMost(correction, scale.mul(NOISE))),
    atMost(left, solve.accuracy),
  );
  const spent = choose(
    linear,
    atMost(MOST_ITERATIONS.linear, count),
    or(stalled, atMost(MOST_ITERATIONS.nonlinear, count)),
  );
  const converged = and(small, not(astray));
  return { converged, failed: and(not(converged), or(astray, spent)) };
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
    solveLinearised(k, kinds, solve);
    const { advance, size } = constrain(k, solve);
    const { corrects, single } = solve;
    const { converged, failed } = judge(solve, size);
    when(and(iterating, not(corrects)), () => {
      solve.correction = real(0);
      solve.verdict = real(VERDICT.converged);
    });
    const rough = resident ? above(solve.tolerance, RESIDENT_FLOOR) : real(0);
    // Else an iteration in f32 that would end the solve is made again in f64, so every back end gives the same points.
    const again = and(single, converged, not(rough));
    when(and(iterating, corrects, not(again)), () => {
      const [state, factors] = [k.output('state'), k.output('factors')];
      loop(k.count('coordinates'), (j) => state.increase(j, k.output('work').get(j)));
      if (space.composes) normaliseQuaternions(k, state);
      for (const channel of range(channels)) factors.increase(2 * channel, advance.mul(factors.get(2 * channel + 1)));
      solve.first = choose(solve.iterations, solve.first, size);
      solve.iterations = solve.iterations.add(1);
      solve.correction = size;
      solve.moved = solve.moved.add(size);
      solve.tookSingle = or(solve.tookSingle, and(single, not(rough)));
      solve.verdict = choose(converged, VERDICT.converged, choose(failed, VERDICT.failed, VERDICT.iterating));
    });
    const worthwhile = resident
      ? or(rough, above(size, RESIDENT_FLOOR))
      : and(not(solve.linear), above(size, SINGLE_ENOUGH), atMost(solve.tolerance, LOOSE));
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
