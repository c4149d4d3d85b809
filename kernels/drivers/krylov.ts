// Arnoldi's method on the shifted and inverted pencil, orthogonal in the mass. With a symmetric pencil it is Lanczos's.
// A mass that is indefinite measures no length. The vectors are then loads, orthogonal in the flexibility.
import type { Kernel } from '../language/graph.ts';
import {
  bySize,
  fold,
  type Index,
  index,
  kernel,
  loop,
  type Position,
  type Reals,
  type Signature,
} from '../language/kernel.ts';
import { type Real, range, real, select } from '../language/real.ts';
import { symmetricMatrix, unsymmetricMatrix } from '../linear/matrix.ts';
import { TILE } from '../linear/tiles.ts';
import { forActive, type PencilForm } from './pencil.ts';

/** A vector that keeps less than this of the operator's size has nothing new: the model has no more modes. */
const EXHAUSTED = 1e-13;

/** Loops over a vector take this many numbers a pass. */
export const STRIDE = 4;
/** Rows of the mass with up to this many entries have no loop. */
const UNROLLED = 9;

/**
 * A symmetric pencil has vectors x. Any other is made linear in λ, with vectors (x, λx / scale). They hold only the
 * unknowns that have inertia, which the table `moving` lists. It fills its last stride with a row past the end.
 */
class Basis {
  readonly vectors: Reals;
  /** Each vector times the mass, or times the flexibility. */
  readonly weighted: Reals;
  readonly #length: Index;
  readonly #half: Index;
  readonly #strides: Index;
  readonly #k: Signature;
  readonly #symmetric: boolean;
  readonly #sparse: boolean;
  readonly #indefinite: boolean;

  constructor(k: Signature, { symmetric, sparse, indefinite = false }: PencilForm) {
    this.#indefinite = indefinite;
    this.#sparse = sparse;
    this.#k = k;
    this.#symmetric = symmetric;
    this.#half = k.count('strides').mul(STRIDE);
    this.#strides = k.count('strides').mul(symmetric ? 1 : 2);
    this.vectors = k.output('vectors');
    this.weighted = k.output('weighted');
    this.#length = this.#strides.mul(STRIDE);
  }

  /** Runs along whole vectors. */
  each(body: (i: Index) => void): void {
    loop(this.#strides, (stride) => {
      for (const i of range(STRIDE)) body(stride.mul(STRIDE).add(i));
    });
  }

  /** Hands `use` one row of a sparse matrix times the numbers of `source` from `first` on. */
  #row(matrix: string, row: Index, source: Reals, first: Position, use: (product: Real) => void): void {
    const [rows, entries] = [this.#k.table('rows'), this.#k.table('nonzeros')];
    const add = (total: Real, i: Position): Real => {
      const at = rows(row).add(i).mul(2);
      const entry = this.#k.input(matrix).get(entries(at));
      return total.add(entry.mul(source.get(entries(at.add(1)).add(first))));
    };
    bySize(rows(row.add(1)).sub(rows(row)), UNROLLED, (count) =>
      use(
        typeof count === 'number'
          ? range(count).reduce(add, real(0))
          : fold(count, [0], (i, [total]) => [add(total, i)])[0],
      ),
    );
  }

  #eachHalf(which: Index, body: (first: Index, half: number) => void): void {
    for (const half of this.#symmetric ? [0] : [0, 1]) body(which.mul(this.#length).add(this.#half.mul(half)), half);
  }

  /** `seeds` has a number for every row, so that a case's start does not depend on which unknowns other cases move. */
  seed(which: Index): void {
    this.#eachHalf(which, (first, half) => {
      const from = which.mul(2).add(half).mul(this.#k.count('rowCount').add(1));
      loop(this.#half, (i) =>
        this.vectors.set(first.add(i), this.#k.input('seeds').get(from.add(this.#k.table('moving')(i)))),
      );
    });
  }

  #timesMass(source: Reals, from: Index, target: Reals, to: Index): void {
    loop(this.#half, (row) => this.#row('mass', row, source, from, (product) => target.set(to.add(row), product)));
  }

  /** For a symmetric pencil. It leaves all the unknowns in `work`. */
  #solve(source: Reals, from: Index, target: Reals, to: Index): void {
    const [k, work, moving] = [this.#k, this.#k.output('work'), this.#k.table('moving')];
    loop(k.count('bands'), (band) => work.write(band.mul(TILE), new Array<number>(TILE).fill(0)));
    this.each((i) => work.set(moving(i), source.get(from.add(i))));
    symmetricMatrix(k, this.#sparse).solve(work);
    this.each((i) => target.set(to.add(i), work.get(moving(i))));
  }

  weigh(which: Index): void {
    this.#eachHalf(which, (first) => {
      if (this.#indefinite) this.#solve(this.vectors, first, this.weighted, first);
      else this.#timesMass(this.vectors, first, this.weighted, first);
    });
  }

  /** Puts the operator times one vector in the place of another. With a definite mass, all its unknowns are left in `work`. */
  operate(from: Index, to: Index): void {
    const [k, half, moving] = [this.#k, this.#half, this.#k.table('moving')];
    const [work, source, target] = [k.output('work'), from.mul(this.#length), to.mul(this.#length)];
    if (this.#symmetric) {
      if (this.#indefinite) this.#timesMass(this.weighted, source, this.vectors, target);
      else this.#solve(this.weighted, source, this.vectors, target);
      return;
    }
    const [factors, shift] = [unsymmetricMatrix(k, this.#sparse), k.input('shift').get(0)];
    loop(factors.size, (i) => work.set(i, 0));
    loop(half, (i) => {
      const inertia = this.weighted.get(source.add(i)).add(this.weighted.get(source.add(half).add(i)));
      this.#row('gyroscopic', i, this.vectors, source, (product) =>
        work.set(moving(i), inertia.mul(shift).add(product).mul(shift).neg()),
      );
    });
    factors.solve(work);
    loop(half, (i) => {
      const value = work.get(moving(i));
      this.vectors.set(target.add(half).add(i), value.add(this.vectors.get(source.add(i))));
      this.vectors.set(target.add(i), value);
    });
  }

  /** One sum in order, which zeros do not change. */
  product(a: Index, b: Index): Real {
    const [first, second] = [a.mul(this.#length), b.mul(this.#length)];
    return fold(this.#strides, [0], (stride, [total]) => [
      range(STRIDE).reduce((sum, i) => {
        const at = stride.mul(STRIDE).add(i);
        return sum.add(this.weighted.get(first.add(at)).mul(this.vectors.get(second.add(at))));
      }, total),
    ])[0];
  }

  /** Gives the vector's length. One no longer than `least` becomes zero. */
  normalise(which: Index, least: Real): Real {
    this.weigh(which);
    const norm = this.product(which, which).max(0).sqrt();
    const [scale, first] = [select(least.less(norm), norm.reciprocal(), 0), which.mul(this.#length)];
    this.each((i) => {
      for (const vector of [this.vectors, this.weighted]) vector.set(first.add(i), vector.get(first.add(i)).mul(scale));
    });
    return select(least.less(norm), norm, 0);
  }

  add(to: Index, share: Real, from: Index): void {
    const [target, source] = [to.mul(this.#length), from.mul(this.#length)];
    this.each((i) => this.vectors.increase(target.add(i), share.mul(this.vectors.get(source.add(i)))));
  }
}

/**
 * Makes `count` more vectors from number `first` on. Vector j is the operator times vector j − `block`, and its
 * components along the earlier ones go to row j of the triangle `projection`. The first `block` come from `seeds`, which
 * pass through the slots before vector 0. In the unsymmetric case the shift is also the scale, and the operator is times it.
 */
export function krylovKernel(form: PencilForm, seeding: boolean): Kernel {
  const { symmetric, sparse, indefinite } = form;
  return kernel(
    `krylov ${symmetric} ${sparse} ${seeding}${indefinite ? ' indefinite' : ''}`,
    (k) =>
      forActive(k, () => {
        const basis = new Basis(k, form);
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
export function modeKernel(form: PencilForm): Kernel {
  return kernel(
    `mode ${form.symmetric} ${form.sparse}`,
    (k) =>
      forActive(k, () => {
        const basis = new Basis(k, form);
        const slot = index(0);
        basis.each((i) => basis.vectors.set(i, 0));
        loop(k.count('count'), (j) => basis.add(slot, k.input('coefficients').get(j), j.add(k.count('block'))));
        basis.weigh(slot);
        basis.operate(slot, slot);
        loop(k.count('equations'), (i) => k.output('mode').set(i, k.output('work').get(i.add(k.count('firstRow')))));
      }),
    { sequential: true },
  );
}
