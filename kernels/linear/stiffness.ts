// Assembles K = BᵀW B, solves by LDLᵀ, and refines once against the rows, which also measures the error.
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, index, kernel, loop, type Position, type Signature } from '../language/kernel.ts';
import { dot, type Real, range, real, select, sum } from '../language/real.ts';
import { Envelope } from './envelope.ts';

/** The rows of one kind of part, such as an element or a spring. Rows of the same `strain` share a weight. */
export interface RowPattern {
  readonly freedoms: number;
  readonly rows: readonly { readonly strain: number; readonly columns: readonly number[] }[];
}

/** The pairs of freedoms in a part's upper triangle. */
export const pairsOf = ({ freedoms }: Pick<RowPattern, 'freedoms'>): [number, number][] =>
  range(freedoms).flatMap((i) => range(freedoms - i).map((d): [number, number] => [i, i + d]));

function strainsJoining({ rows }: RowPattern, [i, j]: readonly number[]): number[] {
  return [
    ...new Set(rows.filter(({ columns }) => columns.includes(i) && columns.includes(j)).map((row) => row.strain)),
  ];
}

/**
 * All of a part that no rigidity touches, which cases of one geometry share: its size, which multiplies every rigidity to
 * give a weight; the entries of its rows; then BᵀB of each strain, pair by pair.
 */
export function shapeRecord(pattern: RowPattern, size: Real, rows: readonly (readonly Real[])[]): Real[] {
  const product = (strain: number, [i, j]: readonly number[]): Real =>
    sum(rows.flatMap((row, r) => (pattern.rows[r].strain === strain ? [row[i].mul(row[j])] : [])));
  return [
    size,
    ...pattern.rows.flatMap(({ columns }, r) => columns.map((j) => rows[r][j])),
    ...pairsOf(pattern).flatMap((pair) => strainsJoining(pattern, pair).map((strain) => product(strain, pair))),
  ];
}

const entryCount = ({ rows }: RowPattern): number => rows.reduce((count, { columns }) => count + columns.length, 0);

export const shapeSize = (pattern: RowPattern): number =>
  pairsOf(pattern).reduce((count, pair) => count + strainsJoining(pattern, pair).length, 1 + entryCount(pattern));

/** One part's arithmetic, given where its shape record and its rigidities start. */
export class Part {
  readonly #pattern: RowPattern;
  readonly #shape: (i: number) => Real;
  readonly #weight: (strain: number) => Real;

  constructor(k: Signature, pattern: RowPattern, shape: Position, rigidities: Position) {
    this.#pattern = pattern;
    this.#shape = (i) => k.input('shapes').get(index(shape).add(i));
    this.#weight = (strain) => k.input('rigidities').get(index(rigidities).add(strain)).mul(this.#shape(0));
  }

  /** The rows in full, with exact zeros where the pattern has none. */
  #rows(): Real[][] {
    let next = 1;
    const { freedoms, rows } = this.#pattern;
    return rows.map(({ columns }) => range(freedoms).map((j) => (columns.includes(j) ? this.#shape(next++) : real(0))));
  }

  /** For each pair of freedoms. An entry is traced when it is called for. */
  stiffness(): (() => Real)[] {
    let next = 1 + entryCount(this.#pattern);
    return pairsOf(this.#pattern).map((pair) => {
      const terms = strainsJoining(this.#pattern, pair).map((strain) => [strain, next++]);
      return () => sum(terms.map(([strain, place]) => this.#weight(strain).mul(this.#shape(place))));
    });
  }

  stresses(motion: readonly Real[]): Real[] {
    return this.#rows().map((row, r) => dot(row, motion).mul(this.#weight(this.#pattern.rows[r].strain)));
  }

  forces(stresses: readonly Real[]): Real[] {
    const rows = this.#rows();
    return range(this.#pattern.freedoms).map((j) => sum(rows.map((row, r) => row[j].mul(stresses[r]))));
  }
}

export const END_FORCES = 6;

/** The forces on each element's two end nodes. The first one's records start at `shape`, `stress` and `end`. */
export function endForcesKernel(key: string, pattern: RowPattern): Kernel {
  return kernel(`end forces ${key}`, (k) => {
    const record = (name: string, size: number): Index => k.count(name).add(k.item.mul(size));
    const { length } = pattern.rows;
    const part = new Part(k, pattern, record('shape', shapeSize(pattern)), 0);
    const forces = part.forces(k.input('stresses').read(record('stress', length), length));
    k.output('ends').write(record('end', END_FORCES), [...forces.slice(0, 3), ...forces.slice(-3)]);
  });
}

/** What makes a freedom comparable with the others: 1 for a rotation, and one over the model's length for a deflection. */
const scaleOf = (k: Signature, freedom: Index): Real =>
  select(real(0).less(k.input('deflections').get(freedom)), k.input('perLength').get(0), 1);

/** Adds one equation to the sums behind `errorOf`. `pivot` is the reciprocal that the factors hold. */
export const tally = ([change, size, negative]: readonly Real[], step: Real, value: Real, scale: Real, pivot: Real) => [
  change.add(step.mul(scale).abs()),
  size.add(value.mul(scale).abs()),
  negative.max(pivot.neg()),
];

/** The refinement's size relative to the motion. What is left after it is about the square of that. */
export const errorOf = ([change, size, negative]: readonly Real[]): Real =>
  select(real(0).less(negative), 1, change.div(size.max(1e-300)));

/**
 * Held freedoms are numbered after the `equations`, up to `freedoms`. A part's record in its table holds where its shape,
 * rigidities and stresses start; its freedoms' equations; then where each pair's entry goes.
 */
export function stiffnessSolverKernel(patterns: readonly RowPattern[], prescribed: boolean): Kernel {
  return kernel(
    `stiffness solver ${JSON.stringify(patterns)} ${prescribed}`,
    (k) => {
      const K = new Envelope(k, true);
      const [motion, stresses, work] = ['motion', 'stresses', 'work'].map((name) => k.output(name));
      const freedoms = k.count('freedoms');
      type Places = { firstStress: Index; equations(): Index[]; entry(pair: number): Index };
      const eachPart = (body: (part: Part, places: Places) => void): void => {
        for (const [g, pattern] of patterns.entries()) {
          const table = k.table(`parts${g}`);
          const count = pattern.freedoms;
          loop(k.count(`partCount${g}`), (i) => {
            const field = (j: number): Index => table(i.mul(3 + count + pairsOf(pattern).length).add(j));
            body(new Part(k, pattern, field(0), field(1)), {
              firstStress: field(2),
              equations: () => range(count).map((j) => field(3 + j)),
              entry: (pair) => field(3 + count + pair),
            });
          });
        }
      };
      const subtractForces = (part: Part, { equations }: Places, vector: Pick<typeof work, 'get'>): Real[] => {
        const own = part.stresses(equations().map((j) => vector.get(j)));
        for (const [j, force] of part.forces(own).entries()) work.increase(equations()[j], force.neg());
        return own;
      };
      const load = (): void => loop(freedoms, (j) => work.set(j, k.input('loads').get(j)));
      const clearHeld = (): void => loop(freedoms.sub(K.size), (j) => work.set(K.size.add(j), 0));

      K.clear();
      eachPart((part, { entry }) => {
        for (const [pair, value] of part.stiffness().entries()) K.entries.increase(entry(pair), value());
      });
      load();
      if (prescribed) eachPart((part, places) => subtractForces(part, places, k.input('prescribed')));
      K.factorize([work]);
      K.backward([work]);
      clearHeld();
      loop(freedoms, (j) => motion.set(j, work.get(j).add(prescribed ? k.input('prescribed').get(j) : 0)));

      // The rounding in these stresses is in the residual too, so the correction removes it.
      load();
      eachPart((part, places) => stresses.write(places.firstStress, subtractForces(part, places, motion)));
      K.forward(work);
      K.backward([work]);
      clearHeld();
      eachPart((part, { firstStress, equations }) => {
        const changes = part.stresses(equations().map((j) => work.get(j)));
        for (const [r, change] of changes.entries()) stresses.increase(firstStress.add(r), change);
      });

      const sums = fold(K.size, [0, 0, 0], (j, totals) => {
        const step = work.get(j);
        const value = motion.get(j).add(step);
        motion.set(j, value);
        return tally(totals, step, value, scaleOf(k, j), K.entries.get(K.start(j)));
      });
      k.output('error').set(0, errorOf(sums));
    },
    { sequential: true },
  );
}
