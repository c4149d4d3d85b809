/** A set that may well hold every case of a batch, where a `Set` would cost more than the case. */
export class LaneSet {
  #flags = new Uint8Array(0);

  add(lane: number): void {
    if (lane >= this.#flags.length) {
      const flags = new Uint8Array(2 * lane + 64);
      flags.set(this.#flags);
      this.#flags = flags;
    }
    this.#flags[lane] = 1;
  }

  has(lane: number): boolean {
    return lane < this.#flags.length && this.#flags[lane] === 1;
  }

  delete(lane: number): void {
    if (this.has(lane)) this.#flags[lane] = 0;
  }

  /** Takes over the lanes of a subset, whose lane i is `lanes[i]` here. */
  adopt(other: LaneSet, lanes: ArrayLike<number>): void {
    const flags = other.#flags;
    for (let lane = flags.length - 1; lane >= 0; lane--) if (flags[lane]) this.add(lanes[lane]);
  }

  count(counts: (lane: number) => boolean): number {
    let total = 0;
    for (let lane = 0; lane < this.#flags.length; lane++) if (this.#flags[lane] && counts(lane)) total++;
    return total;
  }
}
