// Differentiating a run-time loop.
import { type Direction, ratesAlong } from './differentiate.ts';
import type { Statement } from './graph.ts';
import { fold, type Index, type Position } from './kernel.ts';
import { held, type Real, range } from './real.ts';
import { emit, nested } from './trace.ts';

/**
 * Applies one linear map to several vectors, in a run-time loop that passes them round. Its code is then short enough to
 * stay in the processor's cache of decoded instructions, and compiles sooner.
 */
function mapInTurn(vectors: readonly Real[][], map: (vector: readonly Real[]) => Real[]): Real[][] {
  const size = vectors[0].length;
  const used = range(size).map((i) => vectors.some((vector) => vector[i].constant !== 0));
  const general = (entries: readonly Real[]): Real[] => range(size).map((i) => (used[i] ? entries[i] : vectors[0][i]));
  // Traced once outside the loop too, so that what does not depend on the vector is found there.
  const sample = general(vectors[0].map(held));
  const kept = map(sample).map((entry, i) => entry.node === sample[i].node);
  const last = fold(vectors.length, vectors.flat(), (_, all) => [...all.slice(size), ...map(general(all))]);
  return vectors.map((vector, k) => vector.map((entry, i) => (kept[i] ? entry : last[k * size + i])));
}

type Pass = (counter: Index, state: Real[]) => readonly Real[];

/**
 * `fold` that also gives the rates of the final state, `rates[direction][i]`. Each pass is differentiated alone and
 * chained, and values or rates that the loop leaves constant are not carried. The directions listed in `sharing` take
 * turns with one piece of code; they may act only through the initial state. A `sketch` is a shorter pass that changes the
 * same values, which saves tracing `pass` twice.
 */
export function foldWithRates(
  count: Position,
  initial: readonly Real[],
  directions: readonly Direction[],
  pass: Pass,
  sharing: readonly number[] = [],
  sketch?: Pass,
): { state: Real[]; rates: Real[][] } {
  const size = initial.length;
  const start = [...initial, ...directions.flatMap((direction) => ratesAlong(initial, direction))];
  const ratesIn = (all: readonly Real[], k: number): Real[] => all.slice((k + 1) * size, (k + 2) * size);
  const changing = new Set<number>();
  const run = (step: Pass): Real[] => {
    const slots = [...changing];
    const expand = (carried: readonly Real[]): Real[] => start.map((value, i) => carried[slots.indexOf(i)] ?? value);
    const initialCarried = slots.map((i) => start[i]);
    const last = fold(count, initialCarried, (counter, carried) => {
      const before = expand(carried);
      const state = before.slice(0, size).map(held);
      const next = step(counter, state);
      const chain = (rates: readonly Real[], own: Direction = []): Real[] =>
        ratesAlong(next, [...own, ...rates.map((rate, i) => [state[i], rate] as const)]);
      const shared =
        sharing.length > 0
          ? mapInTurn(
              sharing.map((k) => ratesIn(before, k)),
              chain,
            )
          : [];
      const after = [
        ...next,
        ...directions.flatMap((own, k) => shared[sharing.indexOf(k)] ?? chain(ratesIn(before, k), own)),
      ];
      for (const [i, value] of after.entries()) if (value.node !== (state[i] ?? before[i]).node) changing.add(i);
      return slots.map((i) => after[i]);
    });
    return expand(last);
  };
  // Traces are thrown away until no further value turns out to change.
  const settled = (step: Pass): [Statement[], Real[]] => {
    const known = changing.size;
    const traced = nested(() => run(step));
    return changing.size > known ? settled(step) : traced;
  };
  if (sketch) settled(sketch);
  const [statements, last] = settled(pass);
  statements.forEach(emit);
  return { state: last.slice(0, size), rates: directions.map((_, k) => ratesIn(last, k)) };
}
