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

/** A symmetric pencil has vectors x. Any other is made linear in λ, with vectors (x, λx / scale). */
class Basis {
  readonly vectors: Reals;
  /** Each vector times the mass. */
  readonly weighted: Reals;
  readonly length: Index;
  readonly #k: Signature;
  readonly #symmetric: boolean;
  readonly #factors: Envelope;

  constructor(k: Signature, symmetric: boolean) {
    this.#k = k;
    this.#symmetric = symmetric;
    this.#factors = new Envelope(k, symmetric);
    this.vectors = k.output('vectors');
    this.weighted = k.output('weighted');
    this.length = this.#factors.size.mul(symmetric ? 1 : 2);
  }

  /** One row of a sparse matrix times the numbers from `first` on. */
  #row(matrix: string, row: Index, vector: Reals, first: Position): Real {
    const [rows, entries] = [this.#k.table('rows'), this.#k.table('nonzeros')];
    return fold(rows(row.add(1)).sub(rows(row)), [0], (i, [total]) => {
      const at = rows(row).add(i).mul(2);
      return [
        total.add(
          this.#k
            .input(matrix)
            .get(entries(at))
            .mul(vector.get(entries(at.add(1)).add(first))),
        ),
      ];
    })[0];
  }

  weigh(which: Index): void {
    const { size } = this.#factors;
    for (const half of this.#symmetric ? [0] : [0, 1]) {
      const first = which.mul(this.length).add(size.mul(half));
      loop(size, (row) => this.weighted.set(first.add(row), this.#row('mass', row, this.vectors, first)));
    }
  }

  /** Puts the operator times one vector in the place of another. */
  operate(from: Index, to: Index): void {
    const { size } = this.#factors;
    const [work, source, target] = [this.#k.output('work'), from.mul(this.length), to.mul(this.length)];
    const shift = this.#symmetric ? real(0) : this.#k.input('shift').get(0);
    loop(size, (i) => {
      const own = this.weighted.get(source.add(i));
      if (this.#symmetric) work.set(i, own);
      else {
        const inertia = own.add(this.weighted.get(source.add(size).add(i))).mul(shift);
        work.set(
          i,
          inertia
            .add(this.#row('gyroscopic', i, this.vectors, source))
            .mul(shift)
            .neg(),
        );
      }
    });
    substitute(this.#factors, this.#symmetric, work);
    loop(size, (i) => {
      this.vectors.set(target.add(i), work.get(i));
      if (!this.#symmetric) this.vectors.set(target.add(size).add(i), work.get(i).add(this.vectors.get(source.add(i))));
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
          loop(block.mul(basis.length), (i) => basis.vectors.set(i, k.input('seeds').get(i)));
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
        loop(k.count('equations'), (i) => k.output('mode').set(i, basis.vectors.get(i)));
      }),
    { sequential: true },
  );
}
