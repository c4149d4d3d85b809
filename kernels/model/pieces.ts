// Lists of records that each hold for a stretch: a spline's cubics, a polyline's bends, a table's rows.
import { fold, type Index, type Reals } from '../language/kernel.ts';
import { type Real, select } from '../language/real.ts';

export interface List {
  readonly entries: Reals;
  /** How many halvings find any of its records. */
  readonly halvings: Index;
}

/** The record whose stretch holds `x`, by field. A record's first field is where its stretch starts. */
export type Pieces = (x: Real) => (field: number) => Real;

/** Each case searches its own records. `last` is the place of the last, and `jump` the first step of the search. */
export const piecesIn =
  ({ entries, halvings }: List, last: Real, jump: Real): Pieces =>
  (x) => {
    const [place] = fold(halvings, [0, jump], (_, [found, step]) => {
      const ahead = found.add(step);
      const probe = select(last.less(ahead), last, ahead);
      return [select(x.less(entries.gather(probe)), found, probe), step.mul(0.5)];
    });
    return (field) => entries.gather(place, field);
  };
