// A solved member of joined spans. The pieces that are asked for are read as spans of their own, a few at a time.
import { SLOTS } from '../../../kernels/math/space.ts';
import { at, type Grid, map, pick, spanning, stack, zeros } from '../../base/grid.ts';
import { indices } from '../../base/sampling.ts';
import type { Values } from '../../model/freedoms.ts';
import type { Places } from '../segments.ts';
import type { Prestress } from '../solved.ts';
import type { MixedState, MixedSystem } from '../system.ts';
import { type CutMember, PieceFields } from './fields.ts';
import { type JoinedSpans, PIECES_AT_ONCE } from './joined.ts';
import { SpanReader } from './reader.ts';

const turnsOf = (pieces: readonly number[]): number[][] =>
  indices(Math.ceil(pieces.length / PIECES_AT_ONCE), 0, PIECES_AT_ONCE).map((i) => pieces.slice(i, i + PIECES_AT_ONCE));

export class JoinedFields extends PieceFields {
  readonly #joined: JoinedSpans;
  readonly #lanes: number;
  readonly #freedoms: number;
  #starts?: Grid;

  constructor(system: MixedSystem, state: MixedState, cut: CutMember, joined: JoinedSpans) {
    super(system, state, cut);
    this.#joined = joined;
    this.#lanes = state.unknowns.lanes;
    this.#freedoms = SLOTS[system.job.model.action].length;
  }

  #read<T>(pieces: readonly number[], read: (reader: SpanReader) => T): T {
    const [{ system }, n] = [this, this.#freedoms];
    this.#starts ??= this.#joined.pieceStarts(system.units, this.atStarts('forces'), this.atStarts('motion'));
    const all = this.#starts;
    const starts = (field: 'forces' | 'motion'): Grid =>
      pick(
        all,
        pieces.flatMap((piece) => indices(n, n * (2 * piece + Number(field === 'motion')))),
      );
    return this.#joined.apart(system.units, pieces, (spans) =>
      read(new SpanReader(system, this.cut.member, spans, this.#lanes, starts)),
    );
  }

  #field(field: 'forces' | 'motion', places: Places): Values {
    const { segment, t } = places;
    const s = this.segments.s(places);
    const { points, lanes } = spanning([segment, t, { ...s, lanes: Math.max(s.lanes, this.#lanes) }]);
    const values = indices(this.#freedoms).map(() => zeros(points, lanes));
    for (const pieces of turnsOf([...new Set(segment.data)])) {
      const ranks = new Map(pieces.map((piece, i) => [piece, i]));
      const everyLane = indices(lanes);
      const isHere = (point: number, lane: number): boolean => ranks.has(at(segment, point, lane));
      const rows = indices(points).filter((point) => everyLane.some((lane) => isHere(point, lane)));
      // A case whose place is in another turn reads any piece, and drops what it gets.
      const own = { segment: map(pick(segment, rows), (piece) => ranks.get(piece) ?? 0), t: pick(t, rows) };
      const found = this.#read(pieces, (reader) => reader[field](own, pick(s, rows)));
      for (const [row, point] of rows.entries()) {
        for (let lane = 0; lane < lanes; lane++) {
          if (!isHere(point, lane)) continue;
          for (let i = 0; i < values.length; i++) values[i].data[point * lanes + lane] = at(found[i], row, lane);
        }
      }
    }
    return values;
  }

  forces(places: Places): Values {
    return this.#field('forces', places);
  }

  motion(places: Places): Values {
    return this.#field('motion', places);
  }

  prestress(): Prestress {
    const turns = turnsOf(indices(this.segments.count)).map((pieces) => this.#read(pieces, (own) => own.prestress()));
    return { units: this.system.units, terms: turns[0].map((_, i) => stack(turns.map((terms) => terms[i]))) };
  }
}
