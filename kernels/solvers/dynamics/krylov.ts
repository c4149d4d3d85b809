// Arnoldi's method on the shifted and inverted pencil, orthogonal in the mass. With a symmetric pencil it is Lanczos's.
import type { Kernel } from '../../language/graph.ts';
import {
  fold,
  type Index,
  index,
  kernel,
  loop,
  type Position,
  type Reals,
  type Signature,
} from '../../language/kernel.ts';
import { type Real, real, select } from '../../language/real.ts';
import { Envelope } from '../envelope.ts';
import { forActive } from './pencil.ts';
import { substitute } from './substitution.ts';

/** A vector that keeps less than this of the operator's size has nothing new: the model has no more modes. */
const EXHAUSTED = 1e-13;

/**
 * A symmetric pencil has vectors x. Any other is made linear in λ, with vectors (x, λx / scale). They hold only the
 * unknowns that have inertia, which the table `moving` lists.
 */
class Basis {
  readonly vectors: Reals;
  /** Each vector times the mass. */
  readonly weighted: Reals;
  readonly length: Index;
  readonly #half: Index;
  readonly #k: Signature;
  readonly #symmetric: boolean;

  constructor(k: Signature, symmetric: boolean) {
    this.#k = k;
    this.#symmetric = symmetric;
    this.#half = k.count('movingCount');
    this.vectors = k.output('vectors');
    this.weighted = k.output('weighted');
    this.length = this.#half.mul(symmetric ? 1 : 2);
  }

  /** One row of a sparse matrix times the numbers from `first` on. */
  #row(matrix: string, row: Index, first: Position): Real {
    const [rows, entries] = [this.#k.table('rows'), this.#k.table('nonzeros')];
    return fold(rows(row.add(1)).sub(rows(row)), [0], (i, [total]) => {
      const at = rows(row).add(i).mul(2);
      const entry = this.#k.input(matrix).get(entries(at));
      return [total.add(entry.mul(this.vectors.get(entries(at.add(1)).add(first))))];
    })[0];
  }

  #eachHalf(which: Index, body: (first: Index, half: number) => void): void {
    for (const half of this.#symmetric ? [0] : [0, 1]) body(which.mul(this.length).add(this.#half.mul(half)), half);
  }

  /** `seeds` has a number for every unknown, so that a case's start does not depend on which ones other cases move. */
  seed(which: Index): void {
    this.#eachHalf(which, (first, half) => {
      const from = which.mul(2).add(half).mul(this.#k.count('equations'));
      loop(this.#half, (i) =>
        this.vectors.set(first.add(i), this.#k.input('seeds').get(from.add(this.#k.table('moving')(i)))),
      );
    });
  }

  weigh(which: Index): void {
    this.#eachHalf(which, (first) =>
      loop(this.#half, (row) => this.weighted.set(first.add(row), this.#row('mass', row, first))),
    );
  }

  /** Puts the operator times one vector in the place of another, and leaves all its unknowns in `work`. */
  operate(from: Index, to: Index): void {
    const [factors, half, moving] = [new Envelope(this.#k, this.#symmetric), this.#half, this.#k.table('moving')];
    const [work, source, target] = [this.#k.output('work'), from.mul(this.length), to.mul(this.length)];
    const load = (i: Index): Real => {
      const own = this.weighted.get(source.add(i));
      if (this.#symmetric) return own;
      const shift = this.#k.input('shift').get(0);
      const inertia = own.add(this.weighted.get(source.add(half).add(i))).mul(shift);
      return inertia
        .add(this.#row('gyroscopic', i, source))
        .mul(shift)
        .neg();
    };
    loop(factors.size, (i) => work.set(i, 0));
    loop(half, (i) => work.set(moving(i), load(i)));
    substitute(factors, this.#symmetric, work);
    loop(half, (i) => {
      const value = work.get(moving(i));
      if (!this.#symmetric) this.vectors.set(target.add(half).add(i), value.add(this.vectors.get(source.add(i))));
      this.vectors.set(target.add(i), value);
    });
  }

  product(a: Index, b: Index): Real {
    const [first, second] = [a.mul(this.length), b.mul(this.length)];
    return fold(this.length, [0], (i, [total]) => [
      total.add(this.weighted.get(first.add(i)).mul(this.vectors.get(second.add(i)))),
    ])[0];
  }

  /** Gives the vector's length. One no longer than `least` becomes zero. */
  normalise(which: Index, least: Real): Real {
    this.weigh(which);
    const norm = this.product(which, which).max(0).sqrt();
    const scale = select(least.less(norm), norm.reciprocal(), 0);
    loop(this.length, (i) => {
      const at = which.mul(this.length).add(i);
      for (const vector of [this.vectors, this.weighted]) vector.set(at, vector.get(at).mul(scale));
    });
    return select(least.less(norm), norm, 0);
  }

  add(to: Index, share: Real, from: Index): void {
    const [target, source] = [to.mul(this.length), from.mul(this.length)];
    loop(this.length, (i) => this.vectors.increase(target.add(i), share.mul(this.vectors.get(source.add(i)))));
  }
}

/**
 * Makes `count` more vectors from number `first` on. Vector j is the operator times vector j − `block`, and its
 * components along the earlier ones go to row j of the triangle `projection`. The first `block` come from `seeds`, which
 * pass through the slots before vector 0. In the unsymmetric case the shift is also the scale, and the operator is times it.
 */
export function krylovKernel(symmetric: boolean, seeding: boolean): Kernel {
  return kernel(
    `krylov ${symmetric} ${seeding}`,
    (k) =>
      forActive(k, () => {
        const basis = new Basis(k, symmetric);
        const [block, H, size] = [k.count('block'), k.output('projection'), k.output('size')];
        if (seeding) {
          loop(block, (slot) => basis.seed(slot));
          loop(block, (slot) => basis.normalise(slot, real(0)));
          size.set(0, 0);
          return;
        }
        loop(k.count('count'), (i) => {
          const j = k.count('first').add(i);
          const [slot, row] = [j.add(block), k.table('triangle')(j)];
          basis.operate(j, slot);
          loop(j, (earlier) => H.set(row.add(earlier), 0));
          // The second pass removes what rounding left. In the first, a symmetric operator reaches only recent vectors.
          for (const reach of [symmetric ? k.table('recent')(j) : j, j]) {
            loop(reach, (back) => {
              const earlier = j.sub(back).sub(1);
              const share = basis.product(earlier.add(block), slot);
              basis.add(slot, share.neg(), earlier.add(block));
              H.increase(row.add(earlier), share);
            });
          }
          const [largest] = fold(j, [size.get(0)], (earlier, [most]) => [most.max(H.get(row.add(earlier)).abs())]);
          size.set(0, largest);
          H.set(row.add(j), basis.normalise(slot, largest.mul(EXHAUSTED)));
        });
      }),
    { sequential: true },
  );
}

/** Sums `count` vectors by their `coefficients` into `mode`. The operator has the last word, which mends the forces. */
export function modeKernel(symmetric: boolean): Kernel {
  return kernel(
    `mode ${symmetric}`,
    (k) =>
      forActive(k, () => {
        const basis = new Basis(k, symmetric);
        const slot = index(0);
        loop(basis.length, (i) => basis.vectors.set(i, 0));
        loop(k.count('count'), (j) => basis.add(slot, k.input('coefficients').get(j), j.add(k.count('block'))));
        basis.weigh(slot);
        basis.operate(slot, slot);
        loop(k.count('equations'), (i) => k.output('mode').set(i, k.output('work').get(i)));
      }),
    { sequential: true },
  );
}
