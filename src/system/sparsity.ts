// Where the parts' entries go in a system's matrix. It follows from the unknowns that they couple, so batches share it.
import { type EnvelopeLayout, envelopeOf } from '../base/envelope.ts';
import { SparseLayout } from '../base/sparse.ts';
import type { Numbering } from '../model/numbering.ts';
import { type PartPlaces, unknownsOf } from './parts.ts';

/** What is kept for later batches: so many shapes, whose parts' tangents have so many entries in all. Each costs some 30 bytes. */
const MOST_KEPT = { shapes: 32, entries: 700_000 };

/** All that a sparsity depends on. */
function signatureOf({ equations, condensed }: Numbering, parts: readonly PartPlaces[]): number[] {
  const signature = [equations, Number(condensed)];
  for (const { nodes, forces, extras = [] } of parts) {
    signature.push(nodes.length, forces.length, extras.length);
    for (const list of [...nodes, forces, extras]) for (const place of list) signature.push(place);
    signature.push(-1);
  }
  return signature;
}

/** Those that were used last come first. */
let recent: Sparsity[] = [];

export class Sparsity {
  readonly layout: EnvelopeLayout;
  readonly parts: readonly PartPlaces[];
  readonly #signature: Int32Array;
  /** By part: the entries of the tangents before it. */
  readonly #starts = [0];
  readonly #kept = new Map<string, unknown>();

  static of(numbering: Numbering, parts: readonly PartPlaces[]): Sparsity {
    const signature = signatureOf(numbering, parts);
    const matches = (other: Sparsity): boolean =>
      other.#signature.length === signature.length && signature.every((entry, i) => entry === other.#signature[i]);
    const sparsity = recent.find(matches) ?? new Sparsity(numbering, parts, signature);
    let entries = 0;
    recent = [sparsity, ...recent.filter((other) => other !== sparsity)].slice(0, MOST_KEPT.shapes).filter((each) => {
      entries += each.#starts[each.parts.length];
      return entries <= MOST_KEPT.entries;
    });
    return sparsity;
  }

  private constructor({ equations, condensed }: Numbering, parts: readonly PartPlaces[], signature: readonly number[]) {
    const coupled = parts.map(unknownsOf);
    this.layout = condensed ? SparseLayout.of(equations, coupled) : envelopeOf(equations, coupled, false);
    this.parts = parts;
    this.#signature = Int32Array.from(signature);
    for (const [i, { length }] of coupled.entries()) this.#starts.push(this.#starts[i] + length * length);
  }

  /** Anything else that follows from the parts' unknowns alone. Its name must say all that it depends on besides. */
  kept<T>(name: string, make: () => T): T {
    if (!this.#kept.has(name)) this.#kept.set(name, make());
    return this.#kept.get(name) as T;
  }

  /** For a part's number, the `place` of each entry of its tangent, by rows. */
  places(
    name: string,
    place: (unknowns: readonly number[], i: number, j: number) => number,
  ): (part: number) => Int32Array {
    const starts = this.#starts;
    const all = this.kept(`places ${name}`, () => {
      const places = new Int32Array(starts[this.parts.length]);
      let at = 0;
      for (const unknowns of this.parts.map(unknownsOf)) {
        for (let i = 0; i < unknowns.length; i++)
          for (let j = 0; j < unknowns.length; j++) places[at++] = place(unknowns, i, j);
      }
      return places;
    });
    return (part) => all.subarray(starts[part], starts[part + 1]);
  }
}
