// The stiffness solver for one open chain of like elements. It eliminates element by element, in registers, and so needs
// no assembled matrix.
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, kernel, loop, type Signature } from '../language/kernel.ts';
import { type Real, range, real, select } from '../language/real.ts';
import { errorOf, Part, pairsOf, type RowPattern, shapeSize, tally } from './stiffness.ts';

/** Freedoms that an element shares with the next. */
const NODE = 3;

/** The entries of the first `count` rows of an upper triangle. */
const triangle = (size: number, count: number): number => count * size - (count * (count - 1)) / 2;

/** The numbers that `factors` must hold. */
export const chainFactorSize = ({ freedoms }: RowPattern, elements: number): number =>
  elements * triangle(freedoms, freedoms - NODE) + triangle(NODE, NODE);

/** The freedoms that one step eliminates: an element's first node and inner ones, or the chain's last node. */
class Front {
  readonly #k: Signature;
  readonly #size: number;
  readonly #count: number;
  readonly #first: Index;
  readonly #factors: Index;

  constructor(k: Signature, { freedoms }: RowPattern, element: Index, last = false) {
    this.#k = k;
    this.#size = last ? NODE : freedoms;
    this.#count = last ? NODE : freedoms - NODE;
    this.#first = element.mul(freedoms - NODE);
    this.#factors = element.mul(triangle(freedoms, freedoms - NODE));
  }

  /** In the order of the chain, and as the model numbers it. */
  place(i: number): Index {
    return this.#first.add(i);
  }

  freedom(i: number): Index {
    return this.#k.table('freedoms')(this.place(i));
  }

  load(i: number): Real {
    return this.#k.input('loads').get(this.freedom(i));
  }

  /** Above the diagonal, a multiplier; on it, the pivot's reciprocal, or zero where the freedom is held. */
  factor(i: number, j: number): Real {
    return this.#k.output('factors').get(this.#factors.add(triangle(this.#size, i) + j - i));
  }

  /** `K[i][j]` for j ≥ i. Gives what is left for the next front: its matrix, then its loads. */
  factorize(K: readonly Real[][], carried: readonly Real[]): Real[] {
    const f = range(this.#size).map((i) => (i < this.#count ? this.load(i).add(carried[i] ?? 0) : real(0)));
    for (const i of range(this.#count)) {
      const inverse = K[i][i].reciprocal();
      const reciprocal =
        i < NODE ? select(real(0).less(this.#k.input('free').get(this.place(i))), inverse, 0) : inverse;
      const row = K[i].map((entry, j) => (j === i ? reciprocal : entry.mul(reciprocal)));
      this.#k.output('factors').write(this.#factors.add(triangle(this.#size, i)), row.slice(i));
      this.#k.output('work').set(this.place(i), f[i].mul(reciprocal));
      for (let j = i + 1; j < this.#size; j++) {
        for (let l = j; l < this.#size; l++) K[j][l] = K[j][l].sub(row[j].mul(K[i][l]));
        f[j] = f[j].sub(row[j].mul(f[i]));
      }
    }
    return [...K.slice(this.#count).flatMap((row, i) => row.slice(this.#count + i)), ...f.slice(this.#count)];
  }

  /** Sweeps the loads in `work`, and gives what is left of them for the next front. */
  forward(carried: readonly Real[]): Real[] {
    const work = this.#k.output('work');
    const f = range(this.#size).map((i) => (i < this.#count ? work.get(this.place(i)).add(carried[i] ?? 0) : real(0)));
    for (const i of range(this.#count)) {
      work.set(this.place(i), f[i].mul(this.factor(i, i)));
      for (let j = i + 1; j < this.#size; j++) f[j] = f[j].sub(this.factor(i, j).mul(f[i]));
    }
    return f.slice(this.#count);
  }

  /** All the front's motions, given those of the next node. */
  backward(next: readonly Real[]): Real[] {
    const u = [...this.#k.output('work').read(this.#first, this.#count), ...next];
    for (const i of range(this.#count).reverse()) {
      for (let j = this.#size - 1; j > i; j--) u[i] = u[i].sub(this.factor(i, j).mul(u[j]));
    }
    return u;
  }

  /** Keeps a first solution, and starts its residual. */
  keep(u: readonly Real[], forces: readonly Real[] = []): void {
    const [motion, work] = ['motion', 'work'].map((name) => this.#k.output(name));
    for (const i of range(this.#count)) {
      motion.set(this.freedom(i), u[i]);
      work.set(this.place(i), this.load(i).sub(forces[i] ?? 0));
    }
    for (let i = this.#count; i < this.#size; i++) work.increase(this.place(i), forces[i].neg());
  }

  refine(steps: readonly Real[], sums: readonly Real[]): Real[] {
    const motion = this.#k.output('motion');
    return range(this.#count).reduce(
      (totals, i) => {
        const value = motion.get(this.freedom(i)).add(steps[i]);
        motion.set(this.freedom(i), value);
        // A deflection comes last among a node's freedoms, and among the inner ones.
        const scale = i === NODE - 1 || i === this.#count - 1 ? this.#k.input('perLength').get(0) : real(1);
        return tally(totals, steps[i], value, scale, this.factor(i, i));
      },
      [...sums],
    );
  }
}

/**
 * Gives what `stiffnessSolverKernel` gives, the stresses only if `stressed` is 1. The motions that `wanted` lists are also
 * copied to `answers`, so that `motion` and `stresses` may be scratch space.
 */
export function chainSolverKernel(key: string, pattern: RowPattern): Kernel {
  return kernel(`chain solver ${key}`, (k) => {
    const elements = k.count('elements');
    const stresses = k.output('stresses');
    const last = new Front(k, pattern, elements, true);
    const frontOf = (e: Index): Front => new Front(k, pattern, e);
    const partOf = (e: Index): Part => new Part(k, pattern, e.mul(shapeSize(pattern)), e.mul(k.count('rigidityStep')));
    const nothing = (count: number): number[] => range(count).map(() => 0);
    const joined = (size: number, carried: readonly Real[], own: readonly (() => Real)[] = []): Real[][] => {
      const K = range(size).map(() => range(size).map(() => real(0)));
      for (const [pair, [i, j]] of pairsOf({ freedoms: size }).entries()) K[i][j] = own[pair]?.() ?? K[i][j];
      for (const [pair, [i, j]] of pairsOf({ freedoms: NODE }).entries()) K[i][j] = K[i][j].add(carried[pair]);
      return K;
    };

    const left = fold(elements, nothing(triangle(NODE, NODE) + NODE), (e, carried) =>
      frontOf(e).factorize(joined(pattern.freedoms, carried, partOf(e).stiffness()), carried.slice(-NODE)),
    );
    last.factorize(joined(NODE, left), left.slice(-NODE));

    // The rounding in these stresses is in the residual too, so the correction removes it.
    const end = last.backward([]);
    last.keep(end);
    fold(elements, end, (counter, next) => {
      const e = elements.sub(counter).sub(1);
      const [front, part] = [frontOf(e), partOf(e)];
      const u = front.backward(next);
      const own = part.stresses(u);
      loop(k.count('stressed'), () => stresses.write(e.mul(own.length), own));
      front.keep(u, part.forces(own));
      return u.slice(0, NODE);
    });

    last.forward(fold(elements, nothing(NODE), (e, carried) => frontOf(e).forward(carried)));
    const endSteps = last.backward([]);
    const sums = fold(elements, [...endSteps, ...last.refine(endSteps, nothing(3).map(real))], (counter, carried) => {
      const e = elements.sub(counter).sub(1);
      const front = frontOf(e);
      const steps = front.backward(carried.slice(0, NODE));
      const totals = front.refine(steps, carried.slice(NODE));
      loop(k.count('stressed'), () => {
        for (const [r, change] of partOf(e).stresses(steps).entries())
          stresses.increase(e.mul(pattern.rows.length).add(r), change);
      });
      return [...steps.slice(0, NODE), ...totals];
    });
    k.output('error').set(0, errorOf(sums.slice(NODE)));
    loop(k.count('wantedCount'), (i) => k.output('answers').set(i, k.output('motion').get(k.table('wanted')(i))));
  });
}
