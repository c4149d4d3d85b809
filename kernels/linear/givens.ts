// Solves BᵀW B u = f from the weighted rows, without forming the stiffness, which is where a slender beam loses its digits.
import type { Kernel } from '../language/graph.ts';
import { fold, type Index, kernel, loop, onlyFor } from '../language/kernel.ts';
import { type Real, real, select } from '../language/real.ts';
import { Envelope } from './envelope.ts';

type Turn = (kept: Real, other: Real) => [Real, Real];

const turning =
  (c: Real, s: Real): Turn =>
  (kept, other) => [c.mul(kept).add(s.mul(other)), c.mul(other).sub(s.mul(kept))];

/** The plane rotation that moves all of `other` into `kept`. */
export function rotation(kept: Real, other: Real): { c: Real; s: Real; turn: Turn } {
  const length = kept.square().add(other.square()).sqrt();
  const needed = real(0).less(length);
  const scale = length.reciprocal();
  const [c, s] = [select(needed, kept.mul(scale), 1), select(needed, other.mul(scale), 0)];
  return { c, s, turn: turning(c, s) };
}

/** The same without squaring the entries, which may be of any size and would leave the range of f32. A NaN stays. */
const scaledRotation: typeof rotation = (kept, other) => {
  const size = kept.abs().add(other.abs());
  const isNil = size.less(1e-300);
  const scale = size.reciprocal();
  const [x, y] = [select(isNil, 1, kept.mul(scale)), select(isNil, 0, other.mul(scale))];
  const perLength = x.square().add(y.square()).sqrt().reciprocal();
  const [c, s] = [x.mul(perLength), y.mul(perLength)];
  return { c, s, turn: turning(c, s) };
};

/** A row in the `order` table. Rows come by their first column, and sweep `span` columns from there. */
const ROW_FIELDS = ['stress', 'rigidity', 'size', 'entries', 'columns', 'count', 'first', 'span', 'rotations'] as const;

/** Replaces `motion` and `stresses` for the cases whose `error` is not within `tolerance`. */
export function givensKernel(tolerance: number, { scaled = false } = {}): Kernel {
  return kernel(
    `givens ${tolerance} ${scaled}`,
    (k) => {
      const R = new Envelope(k, true);
      const A = R.entries;
      const [row, z, shift, rotations, leftover] = ['row', 'work', 'shift', 'rotations', 'leftover'].map((name) =>
        k.output(name),
      );
      const [motion, stresses] = [k.output('motion'), k.output('stresses')];
      const rowCount = k.count('rowCount');
      const field = (i: Index, name: (typeof ROW_FIELDS)[number]): Index =>
        k.table('order')(i.mul(ROW_FIELDS.length).add(ROW_FIELDS.indexOf(name)));
      const rootWeight = (i: Index): Real =>
        k
          .input('rigidities')
          .get(field(i, 'rigidity'))
          .mul(k.input('shapes').get(field(i, 'size')))
          .sqrt();
      const settled = k.input('error').get(0).less(tolerance);

      onlyFor(select(settled, 1, 0).less(0.5), () => {
        R.clear();
        loop(R.size, (j) => {
          for (const vector of [row, shift]) vector.set(j, 0);
          z.set(j, k.input('loads').get(j));
        });

        loop(rowCount, (i) => {
          const root = rootWeight(i);
          // Prescribed values give the row a right-hand side, which is rotated with it.
          const target = fold(field(i, 'count'), [0], (j, [total]) => {
            const column = k.table('columns')(field(i, 'columns').add(j));
            const entry = k.input('shapes').get(field(i, 'entries').add(j)).mul(root);
            row.increase(column, entry);
            return [total.sub(entry.mul(k.input('prescribed').get(column)))];
          });
          const [rest] = fold(field(i, 'span'), target, (step, [side]) => {
            const column = field(i, 'first').add(step);
            const start = R.start(column);
            const { c, s, turn } = (scaled ? scaledRotation : rotation)(A.get(start), row.get(column));
            rotations.write(field(i, 'rotations').add(step).mul(2), [c, s]);
            loop(R.width(column).add(1), (j) => {
              const [kept, other] = turn(A.get(start.add(j)), row.get(column.add(j)));
              A.set(start.add(j), kept);
              row.set(column.add(j), other);
            });
            row.set(column, 0);
            const [kept, other] = turn(shift.get(column), side);
            shift.set(column, kept);
            return [other];
          });
          leftover.set(i, rest);
        });

        // Rᵀz = f, then R u = z + shift.
        loop(R.size, (j) => A.set(R.start(j), A.get(R.start(j)).reciprocal()));
        R.forward(z);
        loop(R.size, (j) => {
          z.set(j, z.get(j).mul(A.get(R.start(j))));
          shift.increase(j, z.get(j));
        });
        R.backward([shift]);
        loop(R.size, (j) => motion.set(j, select(settled, motion.get(j), shift.get(j))));

        // Undoing the rotations turns z into the weighted strains. B·u would lose them in cancellation.
        loop(rowCount, (counter) => {
          const i = rowCount.sub(counter).sub(1);
          const [strain] = fold(field(i, 'span'), [leftover.get(i).neg()], (back, [carried]) => {
            const step = field(i, 'span').sub(back).sub(1);
            const column = field(i, 'first').add(step);
            const [c, s] = rotations.read(field(i, 'rotations').add(step).mul(2), 2);
            const [kept, other] = turning(c, s.neg())(z.get(column), carried);
            z.set(column, kept);
            return [other];
          });
          const at = field(i, 'stress');
          stresses.set(at, select(settled, stresses.get(at), strain.mul(rootWeight(i))));
        });
      });
    },
    { sequential: true },
  );
}
