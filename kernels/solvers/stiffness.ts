// Assembles K = BᵀW B, solves by LDLᵀ, and refines once against the rows, which also measures the error.
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, kernel, loop, type Reals, type Signature } from '../language/kernel.ts';
import { dot, type Real, range, real, select, sum } from '../language/real.ts';
import { Envelope } from './envelope.ts';

/** The rows of one kind of part, such as an element or a spring. Rows of the same `strain` share a weight. */
export interface RowPattern {
  readonly freedoms: number;
  readonly rows: readonly { readonly strain: number; readonly columns: readonly number[] }[];
}

/**
 * A part's record in its table: where its rows, weights and stresses start; its freedoms' equations; then where each entry
 * of its upper triangle goes.
 */
export const recordSize = ({ freedoms }: RowPattern): number => 3 + freedoms + (freedoms * (freedoms + 1)) / 2;

class Part {
  readonly #k: Signature;
  readonly #pattern: RowPattern;
  readonly #field: (i: number) => Index;

  constructor(k: Signature, pattern: RowPattern, field: (i: number) => Index) {
    this.#k = k;
    this.#pattern = pattern;
    this.#field = field;
  }

  /** The rows in full, with exact zeros where the pattern has none. */
  #rows(): Real[][] {
    let next = 0;
    const { freedoms, rows } = this.#pattern;
    const entry = (): Real => this.#k.input('rows').get(this.#field(0).add(next++));
    return rows.map(({ columns }) => range(freedoms).map((j) => (columns.includes(j) ? entry() : real(0))));
  }

  #weights(): Real[] {
    return this.#pattern.rows.map(({ strain }) => this.#k.input('weights').get(this.#field(1).add(strain)));
  }

  assemble(matrix: Reals): void {
    const { freedoms } = this.#pattern;
    const [rows, weights] = [this.#rows(), this.#weights()];
    let next = 3 + freedoms;
    for (const i of range(freedoms)) {
      const weighted = rows.map((row, r) => row[i].mul(weights[r]));
      for (let j = i; j < freedoms; j++)
        matrix.increase(this.#field(next++), sum(rows.map((row, r) => weighted[r].mul(row[j]))));
    }
  }

  stressesOf(vector: Reals): Real[] {
    const u = range(this.#pattern.freedoms).map((j) => vector.get(this.#field(3 + j)));
    const weights = this.#weights();
    return this.#rows().map((row, r) => dot(row, u).mul(weights[r]));
  }

  get firstStress(): Index {
    return this.#field(2);
  }

  subtractForces(stresses: readonly Real[], vector: Reals): void {
    const rows = this.#rows();
    for (const j of range(this.#pattern.freedoms)) {
      vector.increase(this.#field(3 + j), sum(rows.map((row, r) => row[j].mul(stresses[r]))).neg());
    }
  }
}

/**
 * Held freedoms are numbered after the `equations`, up to `freedoms`. `error` is the refinement's size relative to the
 * motion; what is left after it is about the square of that.
 */
export function stiffnessSolverKernel(patterns: readonly RowPattern[], prescribed: boolean): Kernel {
  return kernel(
    `stiffness solver ${JSON.stringify(patterns)} ${prescribed}`,
    (k) => {
      const K = new Envelope(k, true);
      const [motion, stresses, work] = ['motion', 'stresses', 'work'].map((name) => k.output(name));
      const freedoms = k.count('freedoms');
      const eachPart = (body: (part: Part) => void): void => {
        for (const [g, pattern] of patterns.entries()) {
          const table = k.table(`parts${g}`);
          loop(k.count(`partCount${g}`), (i) =>
            body(new Part(k, pattern, (j) => table(i.mul(recordSize(pattern)).add(j)))),
          );
        }
      };
      const load = (): void => loop(freedoms, (j) => work.set(j, k.input('loads').get(j)));
      const clearHeld = (): void => loop(freedoms.sub(K.size), (j) => work.set(K.size.add(j), 0));

      K.clear();
      eachPart((part) => part.assemble(K.entries));
      load();
      if (prescribed) eachPart((part) => part.subtractForces(part.stressesOf(k.input('prescribed')), work));
      K.factorize([work]);
      K.backward([work]);
      clearHeld();
      loop(freedoms, (j) => motion.set(j, work.get(j).add(prescribed ? k.input('prescribed').get(j) : 0)));

      // The rounding in these stresses is in the residual too, so the correction removes it.
      load();
      eachPart((part) => {
        const first = part.stressesOf(motion);
        stresses.write(part.firstStress, first);
        part.subtractForces(first, work);
      });
      K.forward(work);
      K.backward([work]);
      clearHeld();
      eachPart((part) => {
        for (const [r, change] of part.stressesOf(work).entries()) stresses.increase(part.firstStress.add(r), change);
      });

      const [change, size, negative] = fold(K.size, [0, 0, 0], (j, [change, size, negative]) => {
        const [step, scale] = [work.get(j), k.input('scales').get(j)];
        const value = motion.get(j).add(step);
        motion.set(j, value);
        return [
          change.add(step.mul(scale).abs()),
          size.add(value.mul(scale).abs()),
          negative.max(K.entries.get(K.start(j)).neg()),
        ];
      });
      k.output('error').set(0, select(real(0).less(negative), 1, change.div(size.max(1e-300))));
    },
    { sequential: true },
  );
}
