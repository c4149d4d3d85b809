// Climbing to one peak of something along a member, a few probes at a time.

/** A peak is climbed until its bracket drops by less than this share of its height. */
export const FLAT = 1e-11;
/** A peak at a segment's end is probed at this share of the way to the next sample. A smaller rise there is rounding. */
const NEAR_END = { share: 1 / 4096, rise: 1e-13 };
/** Newton's method has so many rounds, with differences over this share of the first bracket. */
const NEWTON = { rounds: 3, reach: 1 / 1024 };
/**
 * A kink looks the more sharply bent the closer it is probed. So a top is smooth if two rounds agree on its bend within this
 * share, and the samples found it not much flatter.
 */
const SMOOTH = { betweenRounds: 0.01, overSamples: 1.5 };

/** Minus the second derivative of the parabola through three places, of which the outer ones are so far from the middle one. */
export const bendOf = (left: number, right: number, before: number, middle: number, after: number): number =>
  (2 * ((middle - before) / left + (middle - after) / right)) / (left + right);

/** Three places in a segment, of which the middle one is highest. At the segment's end, two coincide. */
export class Peak {
  readonly lane: number;
  readonly segment: number;
  /** The height of the parabola through the samples. */
  readonly promise: number;
  // Plain fields, since a million cases each make a few peaks.
  before = 0.5;
  top = 0.5;
  after = 0.5;
  heightBefore = 0.5;
  height = 0.5;
  heightAfter = 0.5;
  isOpen = true;
  #rounds = 0;
  #isSmooth = false;
  /** Of Newton's method: where it probes next and how widely, and minus the second derivative, at first and at last. */
  #aim = 0.5;
  #reach = 0.5;
  #firstBend = 0.5;
  #lastBend = 0.5;

  constructor(lane: number, segment: number, promise: number) {
    this.lane = lane;
    this.segment = segment;
    this.promise = promise;
  }

  between(before: number, top: number, after: number, heightBefore: number, height: number, heightAfter: number): this {
    this.#setBefore(before, heightBefore);
    this.#setAfter(after, heightAfter);
    this.top = top;
    this.height = height;
    return this;
  }

  /** Minus the second derivative at the top, once that is reached. At a segment's end it is not known, and NaN. */
  get bend(): number {
    const { before, top, after } = this;
    if (this.#isSmooth) return this.#lastBend;
    return bendOf(top - before, after - top, this.heightBefore, this.height, this.heightAfter);
  }

  get #isAtEnd(): boolean {
    return this.before === this.top || this.top === this.after;
  }

  get probes(): number {
    return this.#isAtEnd ? 1 : this.#rounds < NEWTON.rounds ? 3 : 4;
  }

  /** Around the parabola's top; and once that has not been enough, halfway along the wider side too, for a kink. */
  probe(places: Float64Array, first: number, step: number): void {
    const { before: a, top: b, after: c } = this;
    const far = b - a > c - b ? a : c;
    if (this.#isAtEnd) {
      places[first] = b + (far - b) * NEAR_END.share;
      return;
    }
    const left = (b - a) * (this.height - this.heightAfter);
    const right = (c - b) * (this.height - this.heightBefore);
    const top = b + ((c - b) * right - (b - a) * left) / (2 * (left + right)) || b;
    if (this.#rounds === 0) {
      this.#aim = top;
      this.#reach = (c - a) * NEWTON.reach;
      this.#firstBend = this.#lastBend = (2 * (left + right)) / ((b - a) * (c - b) * (c - a));
    }
    if (!(this.#aim - this.#reach >= 0 && this.#aim + this.#reach <= 1) && this.#rounds < NEWTON.rounds) {
      this.#aim = Math.min(1 - this.#reach, Math.max(this.#reach, top));
    } else if (this.#rounds >= NEWTON.rounds) {
      this.#aim = top;
      this.#reach = Math.max(Math.abs(top - b) / 4, (c - a) / 256);
      places[first + 3 * step] = (b + far) / 2;
    }
    for (let i = 0; i < 3; i++) places[first + i * step] = Math.min(1, Math.max(0, this.#aim + (i - 1) * this.#reach));
  }

  /** Takes in its probes and their heights. */
  learn(places: Float64Array, heights: Float64Array): void {
    const count = this.probes;
    if (count === 1) {
      this.isOpen = heights[0] - this.height > NEAR_END.rise * Math.abs(this.height);
      this.#narrow(places[0], heights[0]);
      return;
    }
    // The highest first, or a lower one might shut it out.
    let best = 0;
    for (let i = 1; i < count; i++) if (heights[i] > heights[best]) best = i;
    this.#narrow(places[best], heights[best]);
    for (let i = 0; i < count; i++) this.#narrow(places[i], heights[i]);
    const drop = this.height - Math.min(this.heightBefore, this.heightAfter);
    this.isOpen = drop > FLAT * Math.abs(this.height) && this.after - this.before > 1e-12;
    if (this.#rounds++ < NEWTON.rounds) this.#step(heights[0], heights[1], heights[2]);
  }

  #step(below: number, middle: number, above: number): void {
    const slope = (above - below) / (2 * this.#reach);
    const bend = (middle - below + (middle - above)) / this.#reach ** 2;
    const move = slope / bend;
    const isSmooth =
      Math.abs(bend - this.#lastBend) < SMOOTH.betweenRounds * bend && bend < SMOOTH.overSamples * this.#firstBend;
    this.#aim += move;
    this.#lastBend = bend;
    if (!(bend > 0 && this.#aim >= this.before && this.#aim <= this.after)) this.#rounds = NEWTON.rounds;
    else if (isSmooth && Math.abs(move) < this.#reach / 2) {
      this.height = Math.max(this.height, middle + (slope * move) / 2);
      this.isOpen = false;
      this.#isSmooth = true;
    }
  }

  /** Takes in a probe, if that lies between the outer two places. */
  #narrow(t: number, height: number): void {
    const side = t - this.top;
    if (t < this.before || t > this.after || Math.abs(side) <= 1e-14) return;
    if (!(height > this.height)) {
      if (side < 0) this.#setBefore(t, height);
      else this.#setAfter(t, height);
      return;
    }
    if (side < 0) this.#setAfter(this.top, this.height);
    else this.#setBefore(this.top, this.height);
    this.top = t;
    this.height = height;
  }

  #setBefore(t: number, height: number): void {
    this.before = t;
    this.heightBefore = height;
  }

  #setAfter(t: number, height: number): void {
    this.after = t;
    this.heightAfter = height;
  }
}
