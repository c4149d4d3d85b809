// A member of very many pieces, such as a spline through rounded points. A flexibility is an integral, so one span sums a run
// of them with no unknowns between. Stations are made for one run at a time, and made again where a field is read.
import { pieceStartsKernel } from '../../../kernels/assembly/span-fields.ts';
import type { SpanSetup } from '../../../kernels/assembly/span-kernels.ts';
import { SLOTS } from '../../../kernels/math/space.ts';
import { pack, unpack } from '../../backends/packing.ts';
import { type Grid, maximum, pick, stack, ZERO } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Job } from '../job.ts';
import type { Records } from '../parts.ts';
import type { Pieces } from '../shot/pieces.ts';
import type { Units } from '../units.ts';
import { actingFields, argumentsOf, type Integrals, integralsOf, type Summary } from './integrals.ts';

/** The most pieces whose stations are held at a time, and so the most in a run. Those of one case take about 8 MB. */
export const PIECES_AT_ONCE = 1024;
/** Each run has a cost of its own, which fewer pieces on average would not repay. */
const LEAST_IN_RUN = 64;
/** A ring needs three nodes. */
const LEAST_RUNS = 3;
/** Between a piece's samples in a search for peaks, as it keeps no stations. */
export const JOINED_STEPS = 8;

/** `bounds` and `counts` are those of `Pieces`, for runs. */
export interface Runs extends Pick<Pieces, 'bounds' | 'counts'> {
  /** The first piece of each, and last the count of all. */
  readonly firsts: readonly number[];
}

/** The pieces between each stop and the next, in equal runs. None if they are better left as spans of their own. */
export function runsOf({ list, bounds, counts: pieces }: Pieces): Runs | undefined {
  if (list.length <= PIECES_AT_ONCE) return undefined;
  const counts = pieces.map((count) => Math.ceil(count / Math.min(PIECES_AT_ONCE, list.length / LEAST_RUNS)));
  const firsts = [0];
  for (const [i, runs] of counts.entries()) {
    const first = firsts[firsts.length - 1];
    for (let run = 1; run <= runs; run++) firsts.push(first + Math.floor((run * pieces[i]) / runs));
  }
  return firsts.length * LEAST_IN_RUN > list.length ? undefined : { firsts, bounds: pick(bounds, firsts), counts };
}

/** A field that a run lacks is zero there. */
function stacked(runs: readonly Readonly<Record<string, Grid>>[]): Record<string, Grid> {
  const names = [...new Set(runs.flatMap((run) => Object.keys(run)))];
  return Object.fromEntries(names.map((name) => [name, stack(runs.map((run) => run[name] ?? ZERO))]));
}

type RecordsOf = (units: Units, pieces: readonly number[]) => Records;

export class JoinedSpans {
  readonly runs: Runs;
  readonly #job: Job;
  readonly #points: number;
  readonly #recordsOf: RecordsOf;
  /** Those that act anywhere. Which pieces are read together depends on the other cases, and the kernel must not. */
  readonly #fields = new Map<string, SpanSetup['fields'][number]>();

  constructor(job: Job, points: number, runs: Runs, recordsOf: RecordsOf) {
    this.runs = runs;
    this.#job = job;
    this.#points = points;
    this.#recordsOf = recordsOf;
  }

  #setup(joined: boolean, fields: SpanSetup['fields'] = [...this.#fields.values()]): SpanSetup {
    return { action: this.#job.model.action, points: this.#points, twists: 0, joined, fields };
  }

  #eachRun<T>(units: Units, work: (records: Records, pieces: number, run: number) => T): T[] {
    const { firsts } = this.runs;
    return indices(firsts.length - 1).map((run) => {
      const pieces = indices(firsts[run + 1] - firsts[run], firsts[run]);
      return this.#job.backend.scoped(() => work(this.#recordsOf(units, pieces), pieces.length, run));
    });
  }

  /** It comes before the methods below. */
  integrate(units: Units): Summary {
    const { backend, model } = this.#job;
    const runs = this.#eachRun(units, (records, pieces): Summary => {
      const fields = actingFields(model.batch, records);
      for (const field of fields) this.#fields.set(field.join(), field);
      return integralsOf(backend, this.#setup(true, fields), records, pieces).summary();
    });
    return {
      span: stacked(runs.map(({ span }) => span)),
      section: stacked(runs.map(({ section }) => section)),
      roughness: runs.map(({ roughness }) => roughness).reduce(maximum),
    };
  }

  /** From the resultants and the motion at the start of each run, both at that of each piece in turn. */
  pieceStarts(units: Units, resultants: Grid, motions: Grid): Grid {
    const { backend, model } = this.#job;
    const [setup, n] = [this.#setup(true), SLOTS[model.action].length];
    const runs = this.#eachRun(units, (records, pieces, run) => {
      const args = argumentsOf(backend, setup, records, pieces);
      const own = (all: Grid) => pack(backend, [pick(all, indices(n, n * run))], n);
      const { lanes } = resultants;
      const [values, loadSeries] = [2 * n * pieces, args.loadSeries.size].map((size) => backend.allocate(size, lanes));
      const blocks = { resultants: own(resultants), start: own(motions), values, loadSeries };
      backend.run(pieceStartsKernel(setup), lanes, 1, { ...args, ...blocks });
      return unpack(values, 0, 1, values.size);
    });
    return stack(runs);
  }

  /** Lends `read` some pieces as spans of their own. */
  apart<T>(units: Units, pieces: readonly number[], read: (spans: Integrals) => T): T {
    const { backend } = this.#job;
    return backend.scoped(() =>
      read(integralsOf(backend, this.#setup(false), this.#recordsOf(units, pieces), pieces.length)),
    );
  }
}
