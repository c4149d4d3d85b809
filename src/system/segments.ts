import { add, div, type Grid, ONE, perPoint, sub, ZERO } from '../base/grid.ts';
import { between, clamp, gather, indices, intervalOf } from '../base/sampling.ts';
import type { Mesh } from '../model/member.ts';

/** Places on a member: a segment, and the fraction of the way through it. */
export interface Places {
  readonly segment: Grid;
  readonly t: Grid;
}

export const inEachSegment = (count: number, fractions: readonly number[]): Places => ({
  segment: perPoint(indices(count).flatMap((segment) => fractions.map(() => segment))),
  t: perPoint(indices(count).flatMap(() => fractions)),
});

/** A mesh whose coordinate is `s` itself. */
export const inS = (bounds: Grid, hair: Grid): Omit<Mesh, 'counts'> => ({
  bounds,
  hair,
  toS: (s) => s,
  fromS: (s) => s,
});

/** The stretches of a member within which its fields are smooth. */
export class Segments {
  readonly count: number;
  readonly hair: Grid;
  /** Places at which the fields are cheap, and which follow all that they do. Each segment has the same, with both its ends. */
  readonly stations: Places | undefined;
  /** Without stations: the even steps in which a segment is to be sampled, if it needs more than a few. */
  readonly steps: number | undefined;
  readonly #mesh: Omit<Mesh, 'counts'>;
  #last?: { places: Places; s: Grid };

  constructor(mesh: Omit<Mesh, 'counts'>, stations?: readonly number[], steps?: number) {
    this.steps = steps;
    this.#mesh = mesh;
    this.hair = mesh.hair;
    this.count = mesh.bounds.points - 1;
    this.stations = stations && inEachSegment(this.count, stations);
  }

  #ends(segment: Grid): [Grid, Grid] {
    return [gather(this.#mesh.bounds, segment), gather(this.#mesh.bounds, add(segment, 1))];
  }

  boundsInS(): Grid {
    return this.#mesh.toS(this.#mesh.bounds);
  }

  /** The same places give the same grid, by which a centreline knows that it has their geometry already. */
  s(places: Places): Grid {
    if (this.#last?.places !== places)
      this.#last = { places, s: this.#mesh.toS(between(...this.#ends(places.segment), places.t)) };
    return this.#last.s;
  }

  /** A hair into the segment, so that a section with a step at its bound is read on the right side. */
  sInside(places: Places): Grid {
    const [from, to] = this.#ends(places.segment).map((end) => this.#mesh.toS(end));
    return clamp(this.s(places), add(from, this.hair), sub(to, this.hair));
  }

  /** How far through the given segments `s` is, from 0 to 1. */
  fraction(segment: Grid, s: Grid): Grid {
    const [from, to] = this.#ends(segment);
    return clamp(div(sub(this.#mesh.fromS(s), from), sub(to, from)), ZERO, ONE);
  }

  locate(s: Grid): Places {
    const segment = intervalOf(this.#mesh.bounds, this.#mesh.fromS(s));
    return { segment, t: this.fraction(segment, s) };
  }
}
