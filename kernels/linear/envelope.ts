// LDLᵀ and LU without pivoting, on a matrix stored by its envelope. One kernel serves every mesh.
import {
  bySize,
  fold,
  type Index,
  index,
  loop,
  type Position,
  type Reals,
  type Signature,
} from '../language/kernel.ts';
import { type Real, range } from '../language/real.ts';

/** Rows up to this wide are eliminated without any loop. */
const UNROLLED = { symmetric: 11, unsymmetric: 8 };
/** Up to this wide, there is a loop over the rows below but none along them. */
const HALF_UNROLLED = 23;

/** Runs from `from` to `to`, both included: unrolled if they are known now, else as a run-time loop. */
function span(from: Position, to: Position, body: (i: Position) => void): void {
  if (typeof from === 'number' && typeof to === 'number') for (const i of range(to - from + 1)) body(from + i);
  else loop(index(to).sub(from).add(1), (i) => body(i.add(from)));
}

/** Loads a known position once. */
function remembered(load: (i: Position) => Real): (i: Position) => Real {
  const known: Real[] = [];
  return (i) => {
    if (typeof i !== 'number') return load(i);
    known[i] ??= load(i);
    return known[i];
  };
}

/**
 * Row k starts at `starts[k]` with its diagonal. Then comes (k, k + j) for j up to `widths[k]`, each followed by
 * (k + j, k) if the matrix is not symmetric.
 */
export class Envelope {
  readonly size: Index;
  readonly entries: Reals;
  readonly #signature: Signature;
  readonly #symmetric: boolean;

  constructor(k: Signature, symmetric: boolean) {
    this.#signature = k;
    this.#symmetric = symmetric;
    this.size = k.count('equations');
    this.entries = k.output('matrix');
  }

  get #unrolled(): number {
    return UNROLLED[this.#symmetric ? 'symmetric' : 'unsymmetric'];
  }

  start(row: Position): Index {
    return this.#signature.table('starts')(row);
  }

  width(row: Position): Index {
    return this.#signature.table('widths')(row);
  }

  clear(): void {
    loop(this.start(this.size), (i) => this.entries.set(i, 0));
  }

  #upper(start: Index, j: Position): Index {
    return this.#symmetric ? start.add(j) : start.add(index(j).mul(2)).sub(1);
  }

  #lower(start: Index, j: Position): Index {
    return this.#symmetric ? start.add(j) : start.add(index(j).mul(2));
  }

  /** Factorizes in place, leaving each pivot's reciprocal on the diagonal, and sweeps `vectors` forward on the way. */
  factorize(vectors: readonly Reals[]): void {
    const A = this.entries;
    loop(this.size, (k) => {
      const start = this.start(k);
      const reciprocal = A.get(start).reciprocal();
      A.set(start, reciprocal);
      bySize(this.width(k), this.#unrolled, (width) => {
        const upper = remembered((j) => A.get(this.#upper(start, j)));
        const lower = this.#symmetric ? upper : remembered((j) => A.get(this.#lower(start, j)));
        const leading = vectors.map((vector) => vector.get(k));
        span(1, width, (i) => {
          const row = this.start(k.add(i));
          const [l, u] = [lower(i).mul(reciprocal), upper(i).mul(reciprocal)];
          const update = (length: Position): void =>
            span(1, length, (distance) => {
              const j = typeof i === 'number' && typeof distance === 'number' ? i + distance : index(i).add(distance);
              A.increase(this.#upper(row, distance), l.mul(upper(j)).neg());
              if (!this.#symmetric) A.increase(this.#lower(row, distance), u.mul(lower(j)).neg());
            });
          A.increase(row, l.mul(upper(i)).neg());
          if (typeof width === 'number') update(width - Number(i));
          else bySize(width.sub(i), HALF_UNROLLED, update);
          for (const [v, vector] of vectors.entries()) vector.increase(k.add(i), l.mul(leading[v]).neg());
        });
      });
    });
  }

  forward(vector: Reals, unrolled = this.#unrolled): void {
    loop(this.size, (k) => {
      const start = this.start(k);
      const leading = vector.get(k).mul(this.entries.get(start));
      bySize(this.width(k), unrolled, (width) =>
        span(1, width, (i) => vector.increase(k.add(i), this.entries.get(this.#lower(start, i)).mul(leading).neg())),
      );
    });
  }

  backward(vectors: readonly Reals[], unrolled = this.#unrolled): void {
    loop(this.size, (counter) => {
      const k = this.size.sub(counter).sub(1);
      const start = this.start(k);
      bySize(this.width(k), unrolled, (width) => {
        // From the far end, so that the unknown found last is needed last.
        const subtract = (totals: readonly Real[], back: Position): Real[] => {
          const j = index(width).sub(back);
          const entry = this.entries.get(this.#upper(start, j));
          return totals.map((total, v) => total.sub(entry.mul(vectors[v].get(k.add(j)))));
        };
        const first = vectors.map((vector) => vector.get(k));
        const totals =
          typeof width === 'number'
            ? range(width).reduce(subtract, first)
            : fold(width, first, (back, state) => subtract(state, back));
        const reciprocal = this.entries.get(start);
        for (const [v, vector] of vectors.entries()) vector.set(k, totals[v].mul(reciprocal));
      });
    });
  }

  /** Wide rows are worth the time to trace and compile them unrolled only if the factors are used `often`. */
  solve(vector: Reals, { often = true } = {}): void {
    const unrolled = often ? HALF_UNROLLED : this.#unrolled;
    this.forward(vector, unrolled);
    this.backward([vector], unrolled);
  }
}
